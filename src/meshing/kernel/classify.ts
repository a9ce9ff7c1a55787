// Turns block ids into planes of bits.
import { TRAITS, VOXELS } from '../kernel-memory';
import { KIND_MASK, OPAQUE_CUBE } from '../traits';
import {
  blockAt,
  CELL_BITS,
  CELL_X,
  CELL_Y,
  CELL_Z,
  cellAt,
  IRREGULAR,
  LAYER_BYTES,
  maskOf,
  OPAQUE,
  PLANE,
  planeOfKind,
  ROW_Y,
  ROW_Z,
  sameBlocks,
} from './rows';

/** The result of `classify` has a bit for each kind but opaque cubes, and these flags. */
export const IRREGULAR_KINDS = 0xff;
export const HAS_UNKNOWN_BLOCK = 1 << 8;
export const HAS_ONE_BLOCK = 1 << 9;

/** After `classify`, bit y is set if that layer, counted from the padding, may hold more than air. */
export let filledLayers: u64 = 0;

/** Moves the rows of a small chunk apart, to where those of a full-sized one lie. */
export function spreadRows(cells: i32, side: i32): void {
  const rowBytes = side * CELL_X;
  for (let y = side - 1; y >= 0; y--) {
    for (let z = side - 1; z >= 0; z--) {
      const from = cells + (y * side + z) * rowBytes;
      const to = cells + y * CELL_Y + z * CELL_Z;
      // A row of 10 or 18 cells is one or two vectors and one word.
      const first = v128.load(from);
      const second = v128.load(from + rowBytes - 20);
      const last = load<i32>(from + rowBytes - 4);
      for (let offset = 20; offset < CELL_Z; offset += 16) v128.store(to + offset, i32x4.splat(0));
      v128.store(to, first);
      v128.store(to + rowBytes - 20, second);
      store<i32>(to + rowBytes - 4, last);
    }
  }
}

/** Stores 34 bits, for the cells from −1 to 32, in a plane and its two shifted twins. */
// @inline
function storeShifted(at: i32, cells: u64): void {
  store<i32>(at - PLANE, i32(cells));
  store<i32>(at, i32(cells >> 1));
  store<i32>(at + PLANE, i32(cells >> 2));
}

/**
 * Sixteen cells as signed bytes. Air is 127, and the ids from 1 on count up from −128, so the sign
 * tells them from air. All ids from 127 on look alike: they come out as −2 or −1.
 */
// @inline
function bytesAt(cell: i32): v128 {
  const ids = i8x16.narrow_i16x8_s(v128.load(cell, VOXELS), v128.load(cell, VOXELS + 16));
  return i8x16.add_sat_u(ids, i8x16.splat(127));
}

/** The highest id of some `bytesAt`. */
// @inline
function highestId(bytes: v128): i32 {
  bytes = i8x16.max_u(bytes, v128.shuffle<u64>(bytes, bytes, 1, 0));
  bytes = i8x16.max_u(bytes, i64x2.shr_u(bytes, 32));
  bytes = i8x16.max_u(bytes, i64x2.shr_u(bytes, 16));
  return i32(i8x16.extract_lane_u(i8x16.max_u(bytes, i64x2.shr_u(bytes, 8)), 0)) - 127;
}

/** Lanes cannot shift by different amounts, but they can multiply. In memory, V8 loads these only once. */
const SHIFT_FACTORS = memory.data<i32>([64, 16, 4, 1]);

/**
 * Cuts the layers from `low` to before `high` out of their bits, into a plane and its two twins. Four
 * rows are 17 bytes, and lane i needs the 34 bits from bit 2i of its own word. Planes `ofLight`
 * get the cells that have no bit and are not opaque.
 */
// @inline
export function cutIntoRows(bits: i32, plane: i32, low: i32, high: i32, side: i32, ofLight: bool): void {
  const factors = v128.load(SHIFT_FACTORS);
  for (let y = low; y < high; y++) {
    let from = bits + y * LAYER_BYTES;
    let to = plane - PLANE + y * ROW_Y;
    const end = to + side * ROW_Z;
    // The last step runs two rows into the next layer, which is cut after this one.
    do {
      const head = i32x4.mul(v128.load(from), factors);
      const tail = i32x4.mul(v128.load(from, 1), factors);
      let before = v128.or(i32x4.shr_u(head, 6), i32x4.shl(tail, 2));
      let after = v128.or(i32x4.shr_u(head, 8), tail);
      if (ofLight) {
        before = v128.not(v128.or(before, v128.load(to + OPAQUE - plane)));
        after = v128.not(v128.or(after, v128.load(to + OPAQUE - plane, 2 * PLANE)));
      }
      v128.store(to, before);
      v128.store(to, v128.or(i32x4.shr_u(before, 1), i32x4.shl(after, 1)), PLANE);
      v128.store(to, after, 2 * PLANE);
      from += 17;
      to += 4 * ROW_Z;
    } while (to < end);
  }
}

/** The 34 cells of a row whose id is `limit` or more. */
// @inline
function cellsFrom(limit: i32, first: i32): u64 {
  const limits = i16x8.splat(i16(limit));
  const most = maskOf(
    i16x8.ge_u(v128.load(first, VOXELS), limits),
    i16x8.ge_u(v128.load(first, VOXELS + 16), limits),
    i16x8.ge_u(v128.load(first, VOXELS + 32), limits),
    i16x8.ge_u(v128.load(first, VOXELS + 48), limits),
  );
  const end = i16x8.bitmask(i16x8.ge_u(v128.load32_zero(first, VOXELS + 64), limits));
  return u64(u32(most)) | (u64(u32(end)) << 32);
}

/** Looks up the ids from `limit` on, once for each run of equal blocks, and moves them to their planes. */
function sortLayer(layer: i32, side: i32, limit: i32, blockCount: i32): i32 {
  let found = 0;
  for (let row = layer; row < layer + side * ROW_Z; row += ROW_Z) {
    const first = cellAt(row, -1);
    let left = cellsFrom(limit, first);
    if (!left) continue;
    const repeats = u64(u32(sameBlocks(first, CELL_X))) << 1;
    let irregular: u64 = 0;
    do {
      const block = blockAt(first + i32(ctz(left)) * CELL_X);
      const start = left & -left;
      const run = (repeats | start) & ~((repeats | start) + start);
      left ^= run;
      if (block >= blockCount) return HAS_UNKNOWN_BLOCK;
      const kind = load<i32>(block << 2, TRAITS) & KIND_MASK;
      if (kind === OPAQUE_CUBE) continue;
      found |= 1 << kind;
      irregular |= run;
      const at = planeOfKind(kind) + row;
      store<i32>(at, load<i32>(at) | i32(run >> 1));
    } while (left);
    const filled = u64(load<u32>(row, OPAQUE - PLANE)) | (u64(load<u32>(row, OPAQUE + PLANE)) << 2);
    storeShifted(OPAQUE + row, filled & ~irregular);
    storeShifted(IRREGULAR + row, irregular);
  }
  return found;
}

/** Fills OPAQUE and, if it finds other kinds, IRREGULAR and their planes. */
export function classify(size: i32, firstIrregularId: i32, blockCount: i32): i32 {
  const side = size + 2;
  const lastPlainByte = i8x16.splat(i8(126 + min(firstIrregularId, 127)));
  let lowest = i8x16.splat(127);
  let highest = lowest;
  let layersToSort: u64 = 0;
  filledLayers = 0;
  for (let y = 0; y < side; y++) {
    let cell = y * CELL_Y;
    let bits = CELL_BITS + y * LAYER_BYTES;
    const end = cell + side * CELL_Z - 32;
    let highestHere = i8x16.splat(0);
    do {
      const a = bytesAt(cell);
      const b = bytesAt(cell + 32);
      const c = bytesAt(cell + 64);
      const d = bytesAt(cell + 96);
      lowest = i8x16.min_s(lowest, i8x16.min_s(i8x16.min_s(a, b), i8x16.min_s(c, d)));
      highestHere = i8x16.max_u(highestHere, i8x16.max_u(i8x16.max_u(a, b), i8x16.max_u(c, d)));
      store<u16>(bits, i8x16.bitmask(a));
      store<u16>(bits, i8x16.bitmask(b), 2);
      store<u16>(bits, i8x16.bitmask(c), 4);
      store<u16>(bits, i8x16.bitmask(d), 6);
      cell += 128;
      bits += 8;
    } while (cell < end);
    const last = bytesAt(cell);
    store<u16>(bits, i8x16.bitmask(last));
    lowest = i8x16.min_s(lowest, last);
    highestHere = i8x16.max_u(highestHere, last);
    highest = i8x16.max_u(highest, highestHere);
    filledLayers |= u64(i8x16.bitmask(highestHere) !== 0) << y;
    layersToSort |= u64(v128.any_true(i8x16.sub_sat_u(highestHere, lastPlainByte))) << y;
  }
  // This marks all but air as opaque, which is right except in the layers with higher ids.
  cutIntoRows(CELL_BITS, OPAQUE, 0, side, side, false);
  let found = 0;
  if (layersToSort) memory.fill(IRREGULAR - PLANE, 0, 9 * PLANE);
  for (; layersToSort; layersToSort &= layersToSort - 1) {
    found |= sortLayer(i32(ctz(layersToSort)) * ROW_Y, side, firstIrregularId, blockCount);
  }
  const top = highestId(highest);
  const mixed = top >= 127 || v128.any_true(i8x16.lt_s(lowest, i8x16.splat(i8(top + 127))));
  return found | (mixed ? 0 : HAS_ONE_BLOCK);
}
