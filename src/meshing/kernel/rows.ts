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

/** The faces that look just like the one before them along the width, and along the height. */
export const ALIKE_ACROSS = EVEN_UP + PLANE;
export const ALIKE_UP = ALIKE_ACROSS + PLANE;

/** Lists of rows: those that may show any face, and those with a face in OPEN. */
export const EXPOSED_ROWS = ALIKE_UP + PLANE;
export const OPEN_ROWS = EXPOSED_ROWS + PLANE;

export const AO_BY_RING = OPEN_ROWS + PLANE;

/** Per face of the current direction: the upper half of the record's second word, and its light. */
export const FACE_CORNERS = AO_BY_RING + 512;
export const FACE_LIGHT = FACE_CORNERS + SIDE * SIDE * 32 * 2;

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

/** The number of a face in FACE_CORNERS and FACE_LIGHT. */
// @inline
export function faceAt(row: i32, x: i32): i32 {
  return row * (32 / ROW_Z) + x;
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

/** Which of the 32 cells from `cell` on hold the same block as those from `other` on. */
// @inline
export function sameBlocks(cell: i32, other: i32): i32 {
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
