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

/** The visible faces of the current direction. Merging leaves it empty. */
export const OPEN = SAME_Z + PLANE;

/** The faces that look like the next one along the height. */
export const JOINS_UP = OPEN + PLANE;

/** The same along the width. */
export const JOINS_ACROSS = JOINS_UP + PLANE;

/** The faces whose corner values do not change along the width, and along the height. */
export const EVEN_ACROSS = JOINS_ACROSS + PLANE;
export const EVEN_UP = EVEN_ACROSS + PLANE;

/** The faces that no larger quad covers. */
export const ALONE = EVEN_UP + PLANE;

/** In threes, like OPAQUE: the cells that are not opaque, and not in full sky light; and not in the dark. */
export const NOT_SUNLIT = ALONE + 2 * PLANE;
export const NOT_DARK = NOT_SUNLIT + 3 * PLANE;

/** The faces whose light is in FACE_LIGHT. The others have that of the cell in front of them. */
export const SMOOTHED = NOT_DARK + 2 * PLANE;

/** For each row, where its smoothed faces begin in FACE_LIGHT. */
export const LIGHT_OF_ROW = SMOOTHED + PLANE;

/** Lists of fours of rows: those that may show a face, and those with one in OPEN. */
export const EXPOSED_FOURS = LIGHT_OF_ROW + PLANE;
export const OPEN_FOURS = EXPOSED_FOURS + PLANE;

/** For each kind of cube and fluid, a list of the exposed fours that hold it. A zero ends it. */
export const KIND_LIST_BYTES = 1040;
export const FOURS_BY_KIND = OPEN_FOURS + PLANE;

/** A list of single rows, for any step to use. */
export const ROWS = FOURS_BY_KIND + 6 * KIND_LIST_BYTES;

/** Two sets of one bit for each cell, layer by layer, not yet cut into rows. */
export const LAYER_BYTES = 160;
export const CELL_BITS = ROWS + PLANE;
export const OTHER_CELL_BITS = CELL_BITS + SIDE * LAYER_BYTES;

/** Tables that are filled at the start. */
const STEPS_BY_LANES = OTHER_CELL_BITS + SIDE * LAYER_BYTES;
export const WEIGHTS_BY_RING = STEPS_BY_LANES + 512;

/** Shading of the current direction: eight masks a row; 2 bytes of drops a cell; 8 of light a face. */
export const OCCLUSION = WEIGHTS_BY_RING + 256 * 64;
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

/**
 * For each choice of rows to leave out of four: what to add to the first one's entry to get the others',
 * from last to first; and 256 bytes later, their length in a list.
 */
export function fillStepTable(): void {
  for (let empty = 0; empty < 16; empty++) {
    let length = 0;
    for (let lane = 3; lane >= 0; lane--) {
      if ((empty >> lane) & 1) continue;
      store<i32>((empty << 4) + length, entryOf(0, lane) - entryOf(0, 0), STEPS_BY_LANES);
      length += 4;
    }
    store<i32>(empty << 4, length, STEPS_BY_LANES + 256);
  }
}

/** Appends those of four rows whose mask is not zero to a list, last first. Returns its new end. */
// @inline
export function appendRows(end: i32, firstEntry: i32, masks: v128): i32 {
  const empty = i32x4.bitmask(i32x4.eq(masks, i32x4.splat(0))) << 4;
  v128.store(end, i32x4.add(i32x4.splat(firstEntry), v128.load(empty, STEPS_BY_LANES)));
  return end + load<i32>(empty, STEPS_BY_LANES + 256);
}

/** Appends four rows as one entry, unless all their masks are zero. */
// @inline
export function appendFour(end: i32, entry: i32, masks: v128): i32 {
  store<i32>(end, entry);
  return select(end + 4, end, v128.any_true(masks));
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

/** Of eight masks, a bit for each that lacks `bit`. */
// @inline
export function masksWithout(first: v128, second: v128, bit: i32): i32 {
  const bits = i32x4.splat(bit);
  const none = i32x4.splat(0);
  const lacking = i16x8.narrow_i32x4_s(
    i32x4.eq(v128.and(first, bits), none),
    i32x4.eq(v128.and(second, bits), none),
  );
  return i8x16.bitmask(i8x16.narrow_i16x8_s(lacking, none));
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

/** The axis that a face looks along. Loops take it as a constant, so that their strides cost nothing. */
export const X = 0;
export const Y = 1;
export const Z = 2;

/** Of two values for x and z, the one for the width of the faces that look along `axis`. */
// @inline
export function across(axis: i32, x: i32, z: i32): i32 {
  return axis === X ? z : x;
}

/** Of two values for y and z, the one for their height. */
// @inline
export function up(axis: i32, y: i32, z: i32): i32 {
  return axis === Y ? z : y;
}
