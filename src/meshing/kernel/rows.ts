/*
 * The kernel sees a chunk as 34 × 34 rows along x, whatever its size. A plane holds one 32-bit mask
 * for each row, whose bit x stands for the cell x. A `row` is the byte offset of that mask in a plane.
 *
 * Functions after an `@inline` comment are inlined by scripts/build-kernel.mjs.
 */
import { SCRATCH, TRAITS, VOXELS } from '../kernel-memory';

export const SIDE = 34;
export const ROW_Z = 4;
export const ROW_Y = SIDE * ROW_Z;
export const PLANE = SIDE * ROW_Y + 48;

/** Byte strides between neighbours in VOXELS and LIGHT. */
export const CELL_X = 2;
export const CELL_Z = SIDE * CELL_X;
export const CELL_Y = SIDE * CELL_Z;

// These two come in threes: the plane before shows each cell's neighbour at x − 1, the one after at x + 1.
export const OPAQUE = SCRATCH + PLANE;
/** Neither air nor an opaque cube. */
export const IRREGULAR = OPAQUE + 3 * PLANE;

/** One plane for each kind from 1 to SHAPE; the slot of kind 0 is the last plane of IRREGULAR. */
const KINDS = IRREGULAR + PLANE;

/** Per axis, the cells that hold the same block as the one before them. */
export const SAME_X = KINDS + 7 * PLANE;
export const SAME_Y = SAME_X + PLANE;
export const SAME_Z = SAME_Y + PLANE;

/** The faces of the current direction that no quad covers yet. Merging leaves it clear. */
export const OPEN = SAME_Z + PLANE;

/** The faces whose corner values do not change along the width, and along the height. */
export const EVEN_ACROSS = OPEN + PLANE;
export const EVEN_UP = EVEN_ACROSS + PLANE;

/** The faces that look like the one before them along the width, and the height. Merging clears the second. */
export const JOINS_ACROSS = EVEN_UP + PLANE;
export const JOINS_UP = JOINS_ACROSS + PLANE;

/** Lists: the rows that may show a face, the fours of rows that hold them, and the rows with one in OPEN. */
export const EXPOSED_ROWS = JOINS_UP + PLANE;
export const EXPOSED_FOURS = EXPOSED_ROWS + PLANE;
export const OPEN_ROWS = EXPOSED_FOURS + PLANE;

/** One bit for each cell of a layer, not yet cut into rows. */
export const LAYER_BITS = OPEN_ROWS + PLANE;

export const STEPS_BY_LANES = LAYER_BITS + 256;

/** Shading of the current direction: eight masks a row; and by cell, 2 bytes of drops and 8 of light. */
export const OCCLUSION = STEPS_BY_LANES + 256;
export const FACE_DROPS = OCCLUSION + 8 * PLANE;
export const FACE_LIGHT = FACE_DROPS + SIDE * CELL_Y;

// @inline
export function planeOfKind(kind: i32): i32 {
  return kind === 0 ? OPAQUE : KINDS + kind * PLANE;
}

/** A list entry holds the row in its low half and, in its high half, the y and z of a record's place. */
// @inline
export function entryOf(y: i32, z: i32): i32 {
  return ((y + 1) * ROW_Y + (z + 1) * ROW_Z) | (y << 21) | (z << 26);
}

// @inline
export function rowOf(entry: i32): i32 {
  return entry & 0xffff;
}

// @inline
export function placeOf(entry: i32): i32 {
  return entry >>> 16;
}

/** The byte offset of a cell in VOXELS and LIGHT. */
// @inline
export function cellAt(row: i32, x: i32): i32 {
  return row * (CELL_Z / ROW_Z) + (x + 1) * CELL_X;
}

// @inline
export function blockAt(cell: i32): i32 {
  return load<u16>(cell, VOXELS);
}

// @inline
export function traitsAt(cell: i32): i32 {
  return load<i32>(blockAt(cell) << 2, TRAITS);
}

/** Gathers 32 lanes of 16 bits, each all ones or all zeros, into a mask. */
// @inline
export function maskOf(a: v128, b: v128, c: v128, d: v128): i32 {
  return i8x16.bitmask(i8x16.narrow_i16x8_s(a, b)) | (i8x16.bitmask(i8x16.narrow_i16x8_s(c, d)) << 16);
}

/** Which of the 32 cells from `cell` on hold the same block as the one `step` bytes away. */
// @inline
export function sameBlocks(cell: i32, step: i32): i32 {
  const other = cell + step;
  return maskOf(
    i16x8.eq(v128.load(cell, VOXELS), v128.load(other, VOXELS)),
    i16x8.eq(v128.load(cell, VOXELS + 16), v128.load(other, VOXELS + 16)),
    i16x8.eq(v128.load(cell, VOXELS + 32), v128.load(other, VOXELS + 32)),
    i16x8.eq(v128.load(cell, VOXELS + 48), v128.load(other, VOXELS + 48)),
  );
}

/** Of three strides along x, y and z, the one that leads out through a face. */
// @inline
export function outward(face: i32, x: i32, y: i32, z: i32): i32 {
  const stride = face < 2 ? x : face < 4 ? y : z;
  return face & 1 ? -stride : stride;
}

/** Of two values for x and z, the one for a face's width axis. */
// @inline
export function across(face: i32, x: i32, z: i32): i32 {
  return face < 2 ? z : x;
}

/** Of two values for y and z, the one for a face's height axis. */
// @inline
export function up(face: i32, y: i32, z: i32): i32 {
  return face >> 1 === 1 ? z : y;
}
