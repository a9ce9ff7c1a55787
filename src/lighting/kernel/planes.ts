/*
 * The field is the 64³ cells with the section in their middle, at 16 to 47. No source outside it can reach
 * the padded section. A plane holds one bit for each cell: a row along x is 64 bits, and a vector two rows.
 */
import { HEADER_WORDS, HEIGHTS, SCRATCH, SECTIONS } from '../kernel-memory';
import { ROW_TABLE_WORDS } from '../../voxels/kernel-memory';

export const ROW = 8;
export const LAYER = 64 * ROW;
export const PLANE = 64 * LAYER;

/** The padded section lies from FIRST to LAST on each axis. */
export const FIRST = 15;
export const LAST = 48;

/** The cells that light cannot enter. */
export const STOPS = SCRATCH;
/** The cells that the channel's light cannot enter or has reached. */
export const DONE = STOPS + PLANE;
/** Two planes that take turns: the cells of the last level, and those of the next. */
export const FRONTS = DONE + PLANE;
export const SOURCES = FRONTS + 2 * PLANE;
/** For x, y and z, the cells from which a shape bars the step up that axis, and the step back. */
export const WALLS = SOURCES + PLANE;

/** For each line, the layer of its highest shading cell, as a signed byte. */
const TOPS = WALLS + 3 * PLANE;
/** For one section: which cells of each distinct row match, and which entries of a short palette. */
const ROW_MASKS = TOPS + 4096;
const MATCHES = ROW_MASKS + 4096;

// @inline
export function nextSection(section: i32): i32 {
  return section + (HEADER_WORDS + load<i32>(section) + load<i32>(section, 8)) * 4;
}

// @inline
export function traitsAt(section: i32, slot: i32): i32 {
  return load<i32>(section + slot * 4, HEADER_WORDS * 4);
}

/** Fills ROW_MASKS from `rows` to `end`. With four bits a cell, one shuffle looks up half a row. */
function matchRows(section: i32, rows: i32, end: i32, mask: i32, value: i32): void {
  const bitsLog = load<i32>(section, 4);
  const matches = v128.load(MATCHES);
  for (let out = ROW_MASKS; rows < end; rows += 4 << bitsLog, out += 4) {
    let found = 0;
    if (bitsLog === 2) {
      for (let half = 0; half < 16; half += 8) {
        const pairs = v128.load8x8_u(rows + half);
        const slots = v128.and(v128.or(pairs, i16x8.shl(pairs, 4)), i8x16.splat(15));
        found |= i8x16.bitmask(i8x16.swizzle(matches, slots)) << (half << 1);
      }
    } else {
      for (let x = 0; x < 32; x++) {
        const bit = x << bitsLog;
        const slot = (load<i32>(rows + (bit >> 3)) >> (bit & 7)) & ((1 << (1 << bitsLog)) - 1);
        found |= i32((traitsAt(section, slot) & mask) === value) << x;
      }
    }
    store<i32>(out, found);
  }
}

/** Sets `plane` to the cells whose traits have `value` under `mask`, as far as `reach` from the padded section. */
export function findCells(plane: i32, mask: i32, value: i32, reach: i32): void {
  memory.fill(plane, 0, PLANE);
  for (let place = 0, section = SECTIONS; place < 27; place++, section = nextSection(section)) {
    const paletteLength = load<i32>(section);
    let matching = 0;
    for (let slot = 0; slot < paletteLength; slot++) {
      const isMatch = i32((traitsAt(section, slot) & mask) === value);
      store<i8>(slot & 15, -isMatch, MATCHES);
      matching += isMatch;
    }
    if (matching === 0) continue;
    const isAll = matching === paletteLength;
    const table = section + (HEADER_WORDS + paletteLength) * 4;
    if (!isAll) matchRows(section, table + ROW_TABLE_WORDS * 4, nextSection(section), mask, value);

    // The field takes the upper half of a left row, a middle row, and the lower half of a right one.
    const side = place % 3;
    const back = ((place / 3) % 3) * 32 - 16;
    const bottom = (place / 9) * 32 - 16;
    const firstZ = max(back, FIRST - reach);
    const depth = min(back + 31, LAST + reach) + 1 - firstZ;
    const masks = ROW_MASKS + (side === 0 ? 2 : 0);
    for (let y = max(bottom, FIRST - reach); y <= min(bottom + 31, LAST + reach); y++) {
      let out = plane + y * LAYER + firstZ * ROW + (side === 0 ? 0 : side * 4 - 2);
      let number = table + ((y - bottom) * 32 + firstZ - back) * 2;
      const end = out + depth * ROW;
      if (isAll && side === 1) for (; out < end; out += ROW) store<i32>(out, -1);
      else if (isAll) for (; out < end; out += ROW) store<i16>(out, -1);
      else if (side === 1)
        for (; out < end; out += ROW, number += 2) store<i32>(out, load<i32>(masks + load<u16>(number) * 4));
      else
        for (; out < end; out += ROW, number += 2) store<i16>(out, load<i16>(masks + load<u16>(number) * 4));
    }
  }
}

/** Eight heights, counted from the field's bottom. */
// @inline
function loadHeights(at: i32, bottom: v128): v128 {
  return i16x8.narrow_i32x4_s(i32x4.sub(v128.load(at), bottom), i32x4.sub(v128.load(at, 16), bottom));
}

/** Sets SOURCES to the cells under open sky. Returns false, with nothing set, if there are none. */
export function findSky(fieldBottom: i32): bool {
  const bottom = i32x4.splat(fieldBottom);
  let open = i8x16.splat(0);
  for (let line = 0; line < 4096; line += 16) {
    const x = (line & 63) + 16;
    const z = (line >> 6) + 16;
    const at = HEIGHTS + (((x >> 5) + 3 * (z >> 5)) * 1024 + (x & 31) + (z & 31) * 32) * 4;
    const tops = i8x16.narrow_i16x8_s(loadHeights(at, bottom), loadHeights(at + 32, bottom));
    v128.store(line, tops, TOPS);
    open = v128.or(open, i8x16.lt_s(tops, i8x16.splat(63)));
  }
  if (!v128.any_true(open)) return false;

  for (let z = 0; z < 64; z++) {
    const line = TOPS + z * 64;
    // From the top down, the open cells of a row only get fewer.
    let found: i64 = -1;
    for (let y = 63; y >= 0; y--) {
      const row = y * LAYER + z * ROW;
      if (found !== 0) {
        const layer = i8x16.splat(i8(y));
        found =
          i64(i8x16.bitmask(i8x16.gt_s(layer, v128.load(line)))) |
          (i64(i8x16.bitmask(i8x16.gt_s(layer, v128.load(line, 16)))) << 16) |
          (i64(i8x16.bitmask(i8x16.gt_s(layer, v128.load(line, 32)))) << 32) |
          (i64(i8x16.bitmask(i8x16.gt_s(layer, v128.load(line, 48)))) << 48);
      }
      store<i64>(row, found & ~load<i64>(row, STOPS), SOURCES);
    }
  }
  return true;
}
