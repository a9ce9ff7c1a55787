// Where the packing kernel and its caller meet in WebAssembly memory, in bytes. The kernel compiles this too.

/** The words of packed cells start with 1,024 row numbers of 16 bits. */
export const ROW_TABLE_WORDS = 512;

/** Plain cells of 16 bits: a section, or a padded one. */
export const CELLS = 1024;
/** Packed cells: 16-bit values, and the words. */
export const PALETTE = CELLS + 0x14000;
export const WORDS = PALETTE + 0x20000;
/** Out: how many entries `pack` left in each, as two 32-bit words. */
export const LENGTHS = WORDS + ROW_TABLE_WORDS * 4 + 0x10000;

/** The kernel's working memory. */
export const SCRATCH = LENGTHS + 64;
export const MEMORY_BYTES = SCRATCH + 0x32000;
