// Turns block ids into planes of bits.
import { TRAITS, VOXELS } from '../kernel-memory';
import { KIND_MASK, OPAQUE_CUBE } from '../traits';
import {
  blockAt,
  CELL_X,
  CELL_Y,
  CELL_Z,
  cellAt,
  IRREGULAR,
  LAYER_BITS,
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

/**
 * Cuts the masks of four rows out of their 17 bytes in LAYER_BITS. Lane i needs the 32 bits from
 * bit 2i + `skip` of its own word. Lanes cannot shift by different amounts, but they can multiply.
 */
// @inline
function fourRows(bytes: i32, skip: i32): v128 {
  const factors = i32x4.shr_u(i32x4(256, 64, 16, 4), skip);
  const low = i32x4.shr_u(i32x4.mul(v128.load(bytes), factors), 8);
  return v128.or(low, i32x4.mul(v128.load(bytes, 1), factors));
}

// @inline
function cutIntoRows(layer: i32, side: i32): void {
  // The last step runs two rows into the next layer, which is marked after this one.
  for (let row = layer, bits = LAYER_BITS; row < layer + side * ROW_Z; row += 4 * ROW_Z, bits += 17) {
    v128.store(row, fourRows(bits, 0), OPAQUE - PLANE);
    v128.store(row, fourRows(bits, 1), OPAQUE);
    v128.store(row, fourRows(bits, 2), OPAQUE + PLANE);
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
  let found = 0;
  for (let layer = 0; layer < side * ROW_Y; layer += ROW_Y) {
    const first = cellAt(layer, -1);
    let highestHere = i8x16.splat(0);
    for (let cell = first, bits = LAYER_BITS; cell < first + side * CELL_Z; cell += 128, bits += 8) {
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
    }
    cutIntoRows(layer, side);
    highest = i8x16.max_u(highest, highestHere);
    // All but air is now marked as opaque, which is right unless there are higher ids.
    if (!v128.any_true(i8x16.sub_sat_u(highestHere, lastPlainByte))) continue;
    if (!found) memory.fill(IRREGULAR - PLANE, 0, 9 * PLANE);
    found |= (1 << OPAQUE_CUBE) | sortLayer(layer, side, firstIrregularId, blockCount);
  }
  const top = highestId(highest);
  const mixed = top >= 127 || v128.any_true(i8x16.lt_s(lowest, i8x16.splat(i8(top + 127))));
  return (found & ~(1 << OPAQUE_CUBE)) | (mixed ? 0 : HAS_ONE_BLOCK);
}
