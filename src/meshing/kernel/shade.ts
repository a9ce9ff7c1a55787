/*
 * Light and fluid drops, face by face. As in occlusion.ts, faces may merge only where both are even.
 *
 * The ring is the eight cells around the one that a face looks into, in this order:
 *
 *     6  3  7
 *     0  ·  1    → width
 *     4  2  5
 */
import { GLOW, LIGHT } from '../kernel-memory';
import { COVERS_SHIFT, KIND_MASK, OPAQUE_CUBE } from '../traits';
import { fluidDrops } from './fluid';
import {
  across,
  blockAt,
  CELL_X,
  CELL_Y,
  CELL_Z,
  cellAt,
  EVEN_ACROSS,
  EVEN_UP,
  FACE_DROPS,
  FACE_LIGHT,
  JOINS_ACROSS,
  JOINS_UP,
  OPAQUE,
  OPEN,
  OPEN_ROWS,
  outward,
  PLANE,
  ROW_Y,
  ROW_Z,
  rowOf,
  traitsAt,
  up,
} from './rows';

// @inline
function loadFour(a: i32, b: i32, c: i32, d: i32): v128 {
  return v128.load32_lane(d, v128.load32_lane(c, v128.load32_lane(b, v128.load32_zero(a), 1), 2), 3);
}

// @inline
function loadRing(centre: i32, width: i32, height: i32): v128 {
  let ring = v128.load16_splat(centre - width);
  ring = v128.load16_lane(centre + width, ring, 1);
  ring = v128.load16_lane(centre - height, ring, 2);
  ring = v128.load16_lane(centre + height, ring, 3);
  ring = v128.load16_lane(centre - height - width, ring, 4);
  ring = v128.load16_lane(centre - height + width, ring, 5);
  ring = v128.load16_lane(centre + height - width, ring, 6);
  return v128.load16_lane(centre + height + width, ring, 7);
}

/** Gives each of the lower four lanes' channels a byte: first the low half of every byte, then the high. */
// @inline
function channelsOf(lights: v128): v128 {
  return v128.and(v128.shuffle<u64>(lights, i16x8.shr_u(lights, 4), 0, 2), i8x16.splat(15));
}

// @inline
function besideCorners(ring: v128): v128 {
  return v128.shuffle<u16>(ring, ring, 0, 1, 0, 1, 0, 1, 0, 1);
}

// @inline
function aboveCorners(ring: v128): v128 {
  return v128.shuffle<u16>(ring, ring, 2, 2, 3, 3, 2, 2, 3, 3);
}

// @inline
function diagonalToCorners(ring: v128): v128 {
  return v128.shuffle<u64>(ring, ring, 1, 1);
}

/** The four corners' light: each the mean of the cells around it that light can reach it from. */
// @inline
function cornerLight(front: i32, face: i32, opaque: v128, glow: i32): u64 {
  const own = v128.load16_splat(front, LIGHT);
  const lights = loadRing(LIGHT + front, across(face, CELL_X, CELL_Z), up(face, CELL_Y, CELL_Z));
  const ring = v128.andnot(lights, opaque);
  // Under the open sky and in the dark there is nothing to smooth.
  if (!glow && !v128.any_true(v128.andnot(v128.xor(lights, own), opaque))) return i64x2.extract_lane(own, 0);

  const beside = besideCorners(opaque);
  const above = aboveCorners(opaque);
  const diagonal = v128.or(diagonalToCorners(opaque), v128.and(beside, above));
  const sums = i8x16.add(
    i8x16.add(channelsOf(own), channelsOf(v128.andnot(diagonalToCorners(ring), diagonal))),
    i8x16.add(channelsOf(besideCorners(ring)), channelsOf(aboveCorners(ring))),
  );
  // Opaque lanes are −1, so this counts the open cells from 0 to 3. It then picks 2¹⁵ / (count + 1).
  const open = i16x8.add(i16x8.add(beside, above), i16x8.add(diagonal, i16x8.splat(3)));
  const picks = i16x8.add(i16x8.mul(open, i16x8.splat(0x0202)), i16x8.splat(0x0100));
  const shares = i8x16.swizzle(i16x8(32767, 16384, 10923, 8192, 0, 0, 0, 0), picks);
  const lowBytes = i16x8.q15mulr_sat_s(v128.and(sums, i16x8.splat(0xff)), shares);
  const highBytes = i16x8.q15mulr_sat_s(i16x8.shr_u(sums, 8), shares);
  const means = i8x16.max_u(v128.or(lowBytes, i16x8.shl(highBytes, 8)), channelsOf(i16x8.splat(i16(glow))));
  return i64x2.extract_lane(means, 0) | (i64x2.extract_lane(means, 1) << 4);
}

/** For four corner values of `bits` each: bit 0 if they do not change across, bit 1 if they do not change up. */
// @inline
function evennessOf(corners: u64, bits: u64): i32 {
  const one = (u64(1) << bits) - 1;
  const evenAcross = ((corners ^ (corners >> bits)) & (one | (one << (2 * bits)))) === 0;
  const evenUp = ((corners ^ (corners >> (2 * bits))) & (one | (one << bits))) === 0;
  return i32(evenAcross) | (i32(evenUp) << 1);
}

/** Keeps only those joins of a row where the faces on both sides are even. */
// @inline
function linkRow(row: i32, face: i32, evenAcross: i32, evenUp: i32): void {
  store<i32>(row, evenAcross, EVEN_ACROSS);
  store<i32>(row, evenUp, EVEN_UP);
  const evenBefore = across(face, evenAcross << 1, load<i32>(row, EVEN_ACROSS - ROW_Z));
  const evenBelow = load<i32>(row + EVEN_UP - up(face, ROW_Y, ROW_Z));
  store<i32>(row, evenAcross & evenBefore & load<i32>(row, JOINS_ACROSS), JOINS_ACROSS);
  store<i32>(row, evenUp & evenBelow & load<i32>(row, JOINS_UP), JOINS_UP);
}

/** Lanes of all ones where the ring around cell x of a mask in OPAQUE is opaque. */
// @inline
function opaqueRing(sides: v128, diagonals: v128, x: i32): v128 {
  return i16x8.shr_s(i16x8.narrow_i32x4_s(i32x4.shl(sides, 31 - x), i32x4.shl(diagonals, 31 - x)), 15);
}

// @inline
function sidesAround(mask: i32, face: i32): v128 {
  const width = across(face, PLANE, ROW_Z);
  const height = up(face, ROW_Y, ROW_Z);
  return loadFour(mask - width, mask + width, mask - height, mask + height);
}

// @inline
function diagonalsAround(mask: i32, face: i32): v128 {
  const width = across(face, PLANE, ROW_Z);
  const height = up(face, ROW_Y, ROW_Z);
  return loadFour(mask - height - width, mask - height + width, mask + height - width, mask + height + width);
}

// @inline
function glowAt(cell: i32): i32 {
  return load<u16>(blockAt(cell) << 1, GLOW);
}

export function lightCubes(openEnd: i32, face: i32): void {
  for (let at = OPEN_ROWS; at < openEnd; at += 4) {
    const row = rowOf(load<i32>(at));
    const front = OPAQUE + row + outward(face, PLANE, ROW_Y, ROW_Z);
    const sides = sidesAround(front, face);
    const diagonals = diagonalsAround(front, face);
    let evenAcross = 0;
    let evenUp = 0;
    let faces = load<i32>(row, OPEN);
    do {
      const x = ctz(faces);
      const cell = cellAt(row, x);
      const opaque = opaqueRing(sides, diagonals, x);
      const light = cornerLight(cell + outward(face, CELL_X, CELL_Y, CELL_Z), face, opaque, glowAt(cell));
      store<u64>(cell << 2, light, FACE_LIGHT);
      const even = evennessOf(light, 16);
      evenAcross |= (even & 1) << x;
      evenUp |= (even >> 1) << x;
      faces &= faces - 1;
    } while (faces);
    linkRow(row, face, evenAcross, evenUp);
  }
}

/** Also takes out of OPEN the tops that reach up to a block that covers them. */
export function shadeFluid(openEnd: i32, face: i32, lit: bool): void {
  const step = outward(face, CELL_X, CELL_Y, CELL_Z);
  for (let at = OPEN_ROWS; at < openEnd; at += 4) {
    const row = rowOf(load<i32>(at));
    let evenAcross = 0;
    let evenUp = 0;
    for (let faces = load<i32>(row, OPEN); faces; faces &= faces - 1) {
      const x = ctz(faces);
      const cell = cellAt(row, x);
      const other = traitsAt(cell + step);
      const drops = fluidDrops(cell, face);
      if (!drops && (other >> (COVERS_SHIFT + face)) & 1) {
        store<i32>(row, load<i32>(row, OPEN) ^ (1 << x), OPEN);
        continue;
      }
      let even = evennessOf(drops, 4);
      store<u16>(cell, drops, FACE_DROPS);
      if (lit) {
        // A surface under a roof takes the light of its own layer, and so may not match its neighbours.
        const roofed = (other & KIND_MASK) === OPAQUE_CUBE;
        const front = OPAQUE + row + (roofed ? 0 : outward(face, PLANE, ROW_Y, ROW_Z));
        const opaque = opaqueRing(sidesAround(front, face), diagonalsAround(front, face), x);
        const light = cornerLight(roofed ? cell : cell + step, face, opaque, glowAt(cell));
        store<u64>(cell << 2, light, FACE_LIGHT);
        even &= roofed ? 0 : evennessOf(light, 16);
      }
      evenAcross |= (even & 1) << x;
      evenUp |= (even >> 1) << x;
    }
    linkRow(row, face, evenAcross, evenUp);
  }
}
