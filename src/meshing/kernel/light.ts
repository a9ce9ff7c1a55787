/*
 * Smooth light. Most faces lie wholly in the sun or in the dark, which masks tell for 128 at a time.
 * The others are smoothed one by one, from the ring of cells around the one that they look into:
 *
 *     6  3  7
 *     0  ·  1    → width
 *     4  2  5
 */
import { GLOW, LIGHT } from '../kernel-memory';
import { cutIntoRows } from './classify';
import {
  across,
  appendRows,
  blockAt,
  CELL_BITS,
  CELL_X,
  CELL_Y,
  CELL_Z,
  cellAt,
  EVEN_ACROSS,
  EVEN_UP,
  FACE_LIGHT,
  LAYER_BYTES,
  LIGHT_OF_ROW,
  masksWithout,
  NOT_DARK,
  NOT_SUNLIT,
  OPAQUE,
  OPEN,
  OPEN_FOURS,
  OTHER_CELL_BITS,
  outward,
  PLANE,
  ROW_Y,
  ROW_Z,
  rowOf,
  ROWS,
  SMOOTHED,
  up,
  WEIGHTS_BY_RING,
  X,
  Y,
  Z,
} from './rows';

/**
 * For each ring of open cells: masks that keep the cells which light each corner, in the lanes in which
 * `smoothLight` loads them; and then for each corner, twice, 256 divided by the number of those cells.
 */
export function fillWeightTable(): void {
  for (let ring = 0; ring < 256; ring++) {
    for (let corner = 0; corner < 4; corner++) {
      const at = WEIGHTS_BY_RING + (ring << 6) + (corner << 1);
      const beside = (ring >> (corner & 1)) & 1;
      const above = (ring >> (2 + (corner >> 1))) & 1;
      const diagonal = (ring >> (4 + corner)) & (beside | above);
      const own = corner ^ 3;
      store<u16>(at + own * 8, 0x0f0f);
      store<u16>(at + (own ^ 1) * 8, 0x0f0f * beside);
      store<u16>(at + (own ^ 2) * 8, 0x0f0f * above);
      store<u16>(at + corner * 8, 0x0f0f * diagonal);
      const share = 256 / (1 + beside + above + diagonal);
      store<u16>(at, share, 32);
      store<u16>(at, share, 40);
    }
  }
}

// @inline
function markSixteen(bits: i32, cell: i32, sunlight: v128): void {
  const first = v128.load(cell, LIGHT);
  const second = v128.load(cell, LIGHT + 16);
  const sunlit = i8x16.narrow_i16x8_s(i16x8.eq(first, sunlight), i16x8.eq(second, sunlight));
  const dark = i8x16.eq(i8x16.narrow_i16x8_s(first, second), i8x16.splat(0));
  store<u16>(bits, i8x16.bitmask(sunlit), CELL_BITS);
  store<u16>(bits, i8x16.bitmask(dark), OTHER_CELL_BITS);
}

const SUNLIGHT = memory.data<u16>([0xf000]);

/** Fills NOT_SUNLIT and NOT_DARK for the layers from `low` to before `high`. */
export function classifyLight(low: i32, high: i32, side: i32): void {
  const sunlight = v128.load16_splat(SUNLIGHT);
  for (let y = low; y < high; y++) {
    let cell = y * CELL_Y;
    let bits = y * LAYER_BYTES;
    const end = cell + side * CELL_Z - 32;
    do {
      markSixteen(bits, cell, sunlight);
      markSixteen(bits + 2, cell + 32, sunlight);
      markSixteen(bits + 4, cell + 64, sunlight);
      markSixteen(bits + 6, cell + 96, sunlight);
      cell += 128;
      bits += 8;
    } while (cell < end);
    markSixteen(bits, cell, sunlight);
  }
  cutIntoRows(CELL_BITS, NOT_SUNLIT, low, high, side, true);
  cutIntoRows(OTHER_CELL_BITS, NOT_DARK, low, high, side, true);
}

// @inline
function loadFour(a: i32, b: i32, c: i32, d: i32): v128 {
  return v128.load32_lane(d, v128.load32_lane(c, v128.load32_lane(b, v128.load32_zero(a), 1), 2), 3);
}

// @inline
function sidesAround(axis: i32, mask: i32): v128 {
  const width = across(axis, PLANE, ROW_Z);
  const height = up(axis, ROW_Y, ROW_Z);
  return loadFour(mask - width, mask + width, mask - height, mask + height);
}

// @inline
function diagonalsAround(axis: i32, mask: i32): v128 {
  const width = across(axis, PLANE, ROW_Z);
  const height = up(axis, ROW_Y, ROW_Z);
  return loadFour(mask - height - width, mask - height + width, mask + height - width, mask + height + width);
}

/** In the lowest two lanes, the light of a cell and of the next along the width. */
// @inline
function pairAt(axis: i32, cell: i32): v128 {
  const pair = v128.load32_zero(cell, LIGHT);
  return axis === X ? v128.load16_lane(cell, pair, 1, LIGHT + CELL_Z) : pair;
}

// @inline
function fourPairs(a: v128, b: v128, c: v128, d: v128): v128 {
  return v128.shuffle<u64>(v128.shuffle<u32>(a, b, 0, 4, 1, 5), v128.shuffle<u32>(c, d, 0, 4, 1, 5), 0, 2);
}

/** The four corners' light: each the mean of the cells around it that light can reach it from. */
// @inline
function smoothLight(axis: i32, front: i32, ring: i32): u64 {
  const width = across(axis, CELL_X, CELL_Z);
  const height = up(axis, CELL_Y, CELL_Z);
  // Each corner lies among 2 × 2 cells. These hold the lower two and the upper two, for all corners.
  const left = pairAt(axis, front - width);
  const right = pairAt(axis, front);
  const lower = fourPairs(pairAt(axis, front - height - width), left, pairAt(axis, front - height), right);
  const upper = fourPairs(left, pairAt(axis, front + height - width), right, pairAt(axis, front + height));
  const keepLower = v128.load(ring << 6, WEIGHTS_BY_RING);
  const keepUpper = v128.load(ring << 6, WEIGHTS_BY_RING + 16);
  const shares = v128.load(ring << 6, WEIGHTS_BY_RING + 32);

  // Each channel is summed in a byte of its own: first the low half of every byte, then the high.
  const low = i8x16.add(v128.and(lower, keepLower), v128.and(upper, keepUpper));
  const high = i8x16.add(
    v128.and(i16x8.shr_u(lower, 4), keepLower),
    v128.and(i16x8.shr_u(upper, 4), keepUpper),
  );
  const sums = i8x16.add(v128.shuffle<u64>(low, high, 0, 2), v128.shuffle<u64>(low, high, 1, 3));
  const lowBytes = meansOf(i16x8.shr_u(i16x8.shl(sums, 8), 8), shares);
  const means = v128.or(lowBytes, i16x8.shl(meansOf(i16x8.shr_u(sums, 8), shares), 8));
  return i64x2.extract_lane(means, 0) | (i64x2.extract_lane(means, 1) << 4);
}

// @inline
function meansOf(sums: v128, shares: v128): v128 {
  return i16x8.avgr_u(i16x8.shr_u(i16x8.mul(sums, shares), 7), i16x8.splat(0));
}

/** Makes each channel of four corners at least as bright as a block's own light. */
// @inline
function withGlow(corners: u64, glow: i32): u64 {
  const lights = i64x2.splat(corners);
  const glows = i16x8.splat(i16(glow));
  const halves = i32x4(0x0f0f0f0f, 0x0f0f0f0f, 0xf0f0f0f0, 0xf0f0f0f0);
  const brighter = i8x16.max_u(v128.and(lights, halves), v128.and(glows, halves));
  return i64x2.extract_lane(brighter, 0) | i64x2.extract_lane(brighter, 1);
}

// @inline
function glowOf(block: i32): i32 {
  return load<u16>(block << 1, GLOW);
}

/** Whether four corner values of `bits` each do not change across. */
// @inline
export function isEvenAcross(corners: u64, bits: u64): bool {
  const one = (u64(1) << bits) - 1;
  return ((corners ^ (corners >> bits)) & (one | (one << (2 * bits)))) === 0;
}

// @inline
export function isEvenUp(corners: u64, bits: u64): bool {
  return u32(corners >> (2 * bits)) === u32(corners & ((u64(1) << (2 * bits)) - 1));
}

// @inline
function cornerLight(axis: i32, cell: i32, step: i32, ring: i32): u64 {
  const light = smoothLight(axis, cell + step, ring);
  const glow = glowOf(blockAt(cell));
  return glow ? withGlow(light, glow) : light;
}

/** One face's light, from `step` bytes away and `mask` in OPAQUE. */
export function lightFace(axis: i32, mask: i32, bit: i32, cell: i32, step: i32): u64 {
  const ring = masksWithout(sidesAround(axis, mask), diagonalsAround(axis, mask), bit);
  return cornerLight(axis, cell, step, ring);
}

/** The light words of a face's record. */
// @inline
export function lightAt(row: i32, x: i32, cell: i32, step: i32, block: i32): u64 {
  const smoothedSoFar = load<i32>(row, SMOOTHED) << ~x;
  const smooth = load<u64>(load<i32>(row, LIGHT_OF_ROW) + (popcnt(smoothedSoFar) << 3), FACE_LIGHT - 8);
  const flat = u64(load<u16>(cell + step, LIGHT) | glowOf(block)) * 0x0001000100010001;
  return select<u64>(smooth, flat, smoothedSoFar < 0);
}

// @inline
function anyOfThree(mask: i32, stride: i32): v128 {
  return v128.or(v128.load(mask), v128.or(v128.load(mask - stride), v128.load(mask + stride)));
}

// @inline
function anyOfNine(axis: i32, mask: i32): v128 {
  const width = across(axis, PLANE, ROW_Z);
  const height = up(axis, ROW_Y, ROW_Z);
  return v128.or(
    anyOfThree(mask, width),
    v128.or(anyOfThree(mask - height, width), anyOfThree(mask + height, width)),
  );
}

// @inline
function lightAlong(axis: i32, openEnd: i32, rowStep: i32, step: i32): void {
  let rowsEnd = ROWS;
  for (let at = OPEN_FOURS; at < openEnd; at += 4) {
    const entry = load<i32>(at);
    const row = rowOf(entry);
    const faces = v128.load(row, OPEN);
    const front = row + rowStep;
    const smoothed = v128.and(
      faces,
      v128.and(anyOfNine(axis, NOT_SUNLIT + front), anyOfNine(axis, NOT_DARK + front)),
    );
    v128.store(row, smoothed, SMOOTHED);
    v128.store(row, v128.xor(faces, smoothed), EVEN_ACROSS);
    v128.store(row, v128.xor(faces, smoothed), EVEN_UP);
    rowsEnd = appendRows(rowsEnd, entry, smoothed);
  }
  for (let at = ROWS, to = 0; at < rowsEnd; at += 4) {
    const row = rowOf(load<i32>(at));
    store<i32>(row, to, LIGHT_OF_ROW);
    const sides = sidesAround(axis, OPAQUE + row + rowStep);
    const diagonals = diagonalsAround(axis, OPAQUE + row + rowStep);
    let evenAcross = load<i32>(row, EVEN_ACROSS);
    let evenUp = evenAcross;
    let faces = load<i32>(row, SMOOTHED);
    do {
      const bit = faces & -faces;
      const light = cornerLight(axis, cellAt(row, ctz(faces)), step, masksWithout(sides, diagonals, bit));
      store<u64>(to, light, FACE_LIGHT);
      to += 8;
      evenAcross |= select(bit, 0, isEvenAcross(light, 16));
      evenUp |= select(bit, 0, isEvenUp(light, 16));
      faces ^= bit;
    } while (faces);
    store<i32>(row, evenAcross, EVEN_ACROSS);
    store<i32>(row, evenUp, EVEN_UP);
  }
}

/** Fills SMOOTHED, FACE_LIGHT and the EVEN planes for the faces of cubes in OPEN. */
export function lightCubes(openEnd: i32, face: i32): void {
  const rowStep = outward(face, PLANE, ROW_Y, ROW_Z);
  const step = outward(face, CELL_X, CELL_Y, CELL_Z);
  if (face >> 1 === X) lightAlong(X, openEnd, rowStep, step);
  else if (face >> 1 === Y) lightAlong(Y, openEnd, rowStep, step);
  else lightAlong(Z, openEnd, rowStep, step);
}
