// Where the kernel and its caller meet in WebAssembly memory, in bytes. The kernel compiles this file too.

const TABLE_SLOTS = 0x10000;
const PADDED_CELLS = 34 * 34 * 34;
const CELLS = 32 * 32 * 32;

/** In: the arrays of a BlockTable. Below them lie the kernel's own constants, from 1024 on. */
export const TRAITS = 2048;
export const GLOW = TRAITS + TABLE_SLOTS * 4;

/** In: the padded chunk, 16 bits a cell. The gaps let vector loads run over the end. */
export const VOXELS = GLOW + TABLE_SLOTS * 2;
export const LIGHT = VOXELS + PADDED_CELLS * 2 + 176;

/** Out, as 32-bit words: the range of cells whose light the kernel will read. */
export const LIGHT_START = LIGHT + PADDED_CELLS * 2 + 176;
export const LIGHT_END = LIGHT_START + 4;

/** Out, as 32-bit words: the end of each group, then a count and the places of the cells that hold shapes. */
export const GROUP_ENDS = LIGHT_END + 4;
export const SHAPE_COUNT = GROUP_ENDS + 116;
export const SHAPE_PLACES = SHAPE_COUNT + 4;

/** The kernel's working memory. */
export const SCRATCH = SHAPE_PLACES + CELLS * 4;

/** Out: room for six lit faces a cell, which two see-through blocks in a checkerboard need. */
export const RECORDS = SCRATCH + 0x98000;
export const MEMORY_BYTES = RECORDS + CELLS * 6 * 16 + 64;
