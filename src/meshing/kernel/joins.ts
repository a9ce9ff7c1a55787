/*
 * Which faces look like their neighbours, and ambient occlusion, for 128 faces at a time. A corner's
 * occlusion, from 0 to 3, is kept in two masks: one of its low bits and one of its high bits.
 *
 * Faces that share an edge agree on the corners there. So two of one block look alike exactly when
 * both are even, which is to say that neither changes in the direction of the other.
 */
import {
  across,
  appendRows,
  masksWithout,
  ROWS,
  EVEN_ACROSS,
  EVEN_UP,
  JOINS_ACROSS,
  JOINS_UP,
  OCCLUSION,
  OPAQUE,
  OPEN,
  OPEN_FOURS,
  outward,
  PLANE,
  ROW_Y,
  ROW_Z,
  rowOf,
  SAME_X,
  SAME_Y,
  SAME_Z,
  up,
  X,
  Y,
  Z,
} from './rows';

/** Flags for what shades the faces. */
export const WITH_AO = 1;
export const WITH_DROPS = 2;
export const WITH_LIGHT = 4;

export const NO_OCCLUSION = 0xff;

/** OCCLUSION has eight masks a row, side by side, in the order of the bits of a record's `ao`. */
const ROW_BYTES = 32;

// @inline
function occlusionAt(row: i32): i32 {
  return row * (ROW_BYTES / ROW_Z);
}

/** The record's `ao` byte for the face at `bit`. */
// @inline
export function aoAt(row: i32, bit: i32): i32 {
  const at = occlusionAt(row);
  return masksWithout(v128.load(at, OCCLUSION), v128.load(at, OCCLUSION + 16), bit);
}

// The two bits of side + side + diagonal, except that two sides count as 3.
// @inline
function lowBits(side: v128, otherSide: v128, diagonal: v128): v128 {
  return v128.or(v128.and(side, otherSide), v128.xor(v128.or(side, otherSide), diagonal));
}

// @inline
function highBits(side: v128, otherSide: v128, diagonal: v128): v128 {
  return v128.or(v128.and(side, otherSide), v128.and(v128.or(side, otherSide), diagonal));
}

/** Turns four masks of four rows each into four masks side by side in each row. */
// @inline
function storeByRow(at: i32, a: v128, b: v128, c: v128, d: v128): void {
  const nearAb = v128.shuffle<u32>(a, b, 0, 4, 1, 5);
  const nearCd = v128.shuffle<u32>(c, d, 0, 4, 1, 5);
  const farAb = v128.shuffle<u32>(a, b, 2, 6, 3, 7);
  const farCd = v128.shuffle<u32>(c, d, 2, 6, 3, 7);
  v128.store(at, v128.shuffle<u64>(nearAb, nearCd, 0, 2), OCCLUSION);
  v128.store(at, v128.shuffle<u64>(nearAb, nearCd, 1, 3), OCCLUSION + ROW_BYTES);
  v128.store(at, v128.shuffle<u64>(farAb, farCd, 0, 2), OCCLUSION + 2 * ROW_BYTES);
  v128.store(at, v128.shuffle<u64>(farAb, farCd, 1, 3), OCCLUSION + 3 * ROW_BYTES);
}

// @inline
function differences(low: v128, high: v128, otherLow: v128, otherHigh: v128): v128 {
  return v128.or(v128.xor(low, otherLow), v128.xor(high, otherHigh));
}

/** For each of four rows, the mask of the one after it along z. */
// @inline
function rowsAfter(four: v128, nextFour: v128): v128 {
  return v128.shuffle<u32>(four, nextFour, 1, 2, 3, 4);
}

/** Goes backwards, since a row's joins depend on the rows after it. */
// @inline
function joinAlong(axis: i32, openEnd: i32, front: i32, shading: i32): i32 {
  const width = across(axis, PLANE, ROW_Z);
  const height = up(axis, ROW_Y, ROW_Z);
  // Where the last four rows were not the neighbours of these, the neighbours have no faces to join.
  let lastEven = i32x4.splat(0);
  let rowsEnd = ROWS;
  for (let at = openEnd - 4; at >= OPEN_FOURS; at -= 4) {
    const entry = load<i32>(at);
    const row = rowOf(entry);
    let evenAcross = v128.load(row, OPEN);
    let evenUp = evenAcross;
    if (shading & (WITH_DROPS | WITH_LIGHT)) {
      evenAcross = v128.load(row, EVEN_ACROSS);
      evenUp = v128.load(row, EVEN_UP);
    }
    if (shading & WITH_AO) {
      const centre = front + row;
      const left = v128.load(centre - width);
      const right = v128.load(centre + width);

      const below = v128.load(centre - height);
      const belowLeft = v128.load(centre - height - width);
      const belowRight = v128.load(centre - height + width);
      const low0 = lowBits(left, below, belowLeft);
      const high0 = highBits(left, below, belowLeft);
      const low1 = lowBits(right, below, belowRight);
      const high1 = highBits(right, below, belowRight);
      storeByRow(occlusionAt(row), low0, high0, low1, high1);

      const above = v128.load(centre + height);
      const aboveLeft = v128.load(centre + height - width);
      const aboveRight = v128.load(centre + height + width);
      const low2 = lowBits(left, above, aboveLeft);
      const high2 = highBits(left, above, aboveLeft);
      const low3 = lowBits(right, above, aboveRight);
      const high3 = highBits(right, above, aboveRight);
      storeByRow(occlusionAt(row) + 16, low2, high2, low3, high3);

      evenAcross = v128.andnot(evenAcross, differences(low0, high0, low1, high1));
      evenAcross = v128.andnot(evenAcross, differences(low2, high2, low3, high3));
      evenUp = v128.andnot(evenUp, differences(low0, high0, low2, high2));
      evenUp = v128.andnot(evenUp, differences(low1, high1, low3, high3));
    }
    let joinsAcross = evenAcross;
    let joinsUp = evenUp;
    if (axis !== X) {
      joinsAcross = v128.and(evenAcross, i32x4.shr_u(v128.and(evenAcross, v128.load(row, SAME_X)), 1));
    }
    if (axis !== Y) {
      const same = v128.and(v128.load(row, SAME_Y + ROW_Y), v128.load(row, OPEN + ROW_Y));
      joinsUp = v128.and(v128.and(evenUp, v128.load(row, EVEN_UP + ROW_Y)), same);
      v128.store(row, evenUp, EVEN_UP);
    }
    if (axis !== Z) {
      const even = axis === X ? evenAcross : evenUp;
      const same = v128.and(v128.load(row, SAME_Z + ROW_Z), v128.load(row, OPEN + ROW_Z));
      const joins = v128.and(v128.and(even, rowsAfter(even, lastEven)), same);
      if (axis === X) joinsAcross = joins;
      else joinsUp = joins;
      lastEven = even;
    }
    v128.store(row, joinsAcross, JOINS_ACROSS);
    v128.store(row, joinsUp, JOINS_UP);
    rowsEnd = appendRows(rowsEnd, entry, v128.or(joinsAcross, joinsUp));
  }
  return rowsEnd;
}

/**
 * Fills JOINS_ACROSS and JOINS_UP for one direction and, if asked, OCCLUSION. Lists the rows that have
 * joins in ROWS, from last to first, and returns the end of that.
 */
export function join(openEnd: i32, face: i32, shading: i32): i32 {
  const front = OPAQUE + outward(face, PLANE, ROW_Y, ROW_Z);
  if (face >> 1 === X) return joinAlong(X, openEnd, front, shading);
  if (face >> 1 === Y) return joinAlong(Y, openEnd, front, shading);
  return joinAlong(Z, openEnd, front, shading);
}
