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
  maskOf,
  OPAQUE,
  PLANE,
  planeOfKind,
  ROW_Y,
  ROW_Z,
  sameBlocks,
} from './rows';

/** In the result of `classify`, beside one bit for each kind. */
export const HAS_UNKNOWN_BLOCK = 1 << 8;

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

/** Marks all but air in one layer as opaque. Returns whether that is right, since every id is below `limit`. */
// @inline
function markFilled(layer: i32, side: i32, limit: i32): bool {
  const zero = i32x4.splat(0);
  let highest = zero;
  let cell = cellAt(layer, -1);
  for (let row = layer; row < layer + side * ROW_Z; row += ROW_Z, cell += CELL_Z) {
    const a = v128.load(cell, VOXELS);
    const b = v128.load(cell, VOXELS + 16);
    const c = v128.load(cell, VOXELS + 32);
    const d = v128.load(cell, VOXELS + 48);
    const last = v128.load32_zero(cell, VOXELS + 64);
    highest = i16x8.max_u(i16x8.max_u(highest, last), i16x8.max_u(i16x8.max_u(a, b), i16x8.max_u(c, d)));
    const low = i8x16.bitmask(i8x16.eq(i8x16.narrow_i16x8_s(a, b), zero));
    const high = i8x16.bitmask(i8x16.eq(i8x16.narrow_i16x8_s(c, d), zero));
    const end = i8x16.bitmask(i8x16.eq(i8x16.narrow_i16x8_s(last, last), zero));
    storeShifted(OPAQUE + row, ~(u64(u32(low | (high << 16))) | (u64(u32(end)) << 32)));
  }
  return !v128.any_true(i16x8.ge_u(highest, i16x8.splat(i16(limit))));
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

/** Fills OPAQUE and, if it finds other kinds, IRREGULAR and their planes. Returns a bit for each other kind. */
export function classify(size: i32, firstIrregularId: i32, blockCount: i32): i32 {
  const side = size + 2;
  let found = 0;
  for (let layer = 0; layer < side * ROW_Y; layer += ROW_Y) {
    if (markFilled(layer, side, firstIrregularId)) continue;
    if (!found) memory.fill(IRREGULAR - PLANE, 0, 9 * PLANE);
    found |= (1 << OPAQUE_CUBE) | sortLayer(layer, side, firstIrregularId, blockCount);
  }
  return found & ~(1 << OPAQUE_CUBE);
}
