// Covers the faces in OPEN with rectangles: each as wide as it can be, and then as high.
import {
  blockAt,
  cellAt,
  FACE_DROPS,
  FACE_LIGHT,
  JOINS_ACROSS,
  JOINS_UP,
  OPEN,
  OPEN_ROWS,
  placeOf,
  ROW_Y,
  ROW_Z,
  rowOf,
} from './rows';
import { aoAt, NO_OCCLUSION } from './occlusion';

const WIDTH_UNIT = 1 << 15;
const HEIGHT_UNIT = 1 << 20;

/** From this many faces in a row, it pays to give those that cannot merge a loop without branches. */
const CROWDED = 6;

/** Flags for what the records take from shading. */
export const WITH_AO = 1;
export const WITH_DROPS = 2;
export const WITH_LIGHT = 4;

// @inline
function emit(out: i32, place: i32, row: i32, x: i32, shading: i32): i32 {
  const cell = cellAt(row, x);
  let corners = NO_OCCLUSION;
  if (shading & WITH_AO) corners = aoAt(row, x);
  else if (shading & WITH_DROPS) corners = load<u16>(cell, FACE_DROPS);
  store<i32>(out, place);
  store<i32>(out, blockAt(cell) | (corners << 16), 4);
  if (!(shading & WITH_LIGHT)) return out + 8;
  store<u64>(out, load<u64>(cell << 2, FACE_LIGHT), 8);
  return out + 16;
}

// @inline
function emitEach(out: i32, first: i32, row: i32, faces: i32, shading: i32): i32 {
  for (; faces; faces &= faces - 1) out = emit(out, first + ctz(faces), row, ctz(faces), shading);
  return out;
}

/**
 * For faces along y and z, whose width runs along the bits of a row. A quad that covers a face
 * above a run would cover the run too, so growing upwards need not look at OPEN.
 */
// @inline
function mergeWithinRows(out: i32, openEnd: i32, step: i32, flags: i32, shading: i32): i32 {
  for (let at = OPEN_ROWS; at < openEnd; at += 4) {
    const entry = load<i32>(at);
    const row = rowOf(entry);
    const first = placeOf(entry) | flags;
    let faces = load<i32>(row, OPEN);
    store<i32>(row, 0, OPEN);
    store<i32>(row, 0, JOINS_UP);
    const joins = faces & load<i32>(row, JOINS_ACROSS);
    if (popcnt(faces) >= CROWDED) {
      const alone = faces & ~((joins & (faces << 1)) | (joins >>> 1) | load<i32>(row + step, JOINS_UP));
      out = emitEach(out, first, row, alone, shading);
      faces ^= alone;
    }
    while (faces) {
      const x = ctz(faces);
      const start = faces & -faces;
      const run = (joins | start) & ~((joins | start) + start);
      faces ^= run;
      let place = first + x + (popcnt(run) - 1) * WIDTH_UNIT;
      for (let next = row + step; (load<i32>(next, JOINS_UP) & run) === run; next += step) {
        store<i32>(next, load<i32>(next, OPEN) ^ run, OPEN);
        place += HEIGHT_UNIT;
      }
      out = emit(out, place, row, x, shading);
    }
  }
  return out;
}

/** For faces along x, where each bit of a row lies in another plane. */
// @inline
function mergeAcrossRows(out: i32, openEnd: i32, flags: i32, shading: i32): i32 {
  for (let at = OPEN_ROWS; at < openEnd; at += 4) {
    const entry = load<i32>(at);
    const row = rowOf(entry);
    const first = placeOf(entry) | flags;
    let faces = load<i32>(row, OPEN);
    store<i32>(row, 0, OPEN);
    store<i32>(row, 0, JOINS_UP);
    if (popcnt(faces) >= CROWDED) {
      const widens = load<i32>(row, OPEN + ROW_Z) & load<i32>(row, JOINS_ACROSS + ROW_Z);
      const alone = faces & ~(widens | load<i32>(row, JOINS_UP + ROW_Y));
      out = emitEach(out, first, row, alone, shading);
      faces ^= alone;
    }
    for (; faces; faces &= faces - 1) {
      const bit = faces & -faces;
      let place = first + ctz(faces);
      let end = row + ROW_Z;
      let rises = bit & load<i32>(row, JOINS_UP + ROW_Y);
      for (; bit & load<i32>(end, OPEN) & load<i32>(end, JOINS_ACROSS); end += ROW_Z) {
        store<i32>(end, load<i32>(end, OPEN) ^ bit, OPEN);
        rises &= load<i32>(end, JOINS_UP + ROW_Y);
        place += WIDTH_UNIT;
      }
      for (let lift = ROW_Y; rises; lift += ROW_Y) {
        for (let next = row + lift; next < end + lift; next += ROW_Z) {
          store<i32>(next, load<i32>(next, OPEN) ^ bit, OPEN);
          rises &= load<i32>(next, JOINS_UP + ROW_Y);
        }
        place += HEIGHT_UNIT;
      }
      out = emit(out, place, row, ctz(faces), shading);
    }
  }
  return out;
}

// @inline
function mergeFace(out: i32, openEnd: i32, face: i32, flags: i32, shading: i32): i32 {
  if (face < 2) return mergeAcrossRows(out, openEnd, flags, shading);
  if (face < 4) return mergeWithinRows(out, openEnd, ROW_Z, flags, shading);
  return mergeWithinRows(out, openEnd, ROW_Y, flags, shading);
}

/** Writes records from `out` on, with `flags` set in their first word, and returns their end. */
export function merge(out: i32, openEnd: i32, face: i32, flags: i32, shading: i32): i32 {
  // The simplest cases get loops of their own, in which the flags cost nothing.
  if (shading === 0) return mergeFace(out, openEnd, face, flags, 0);
  if (shading === WITH_AO) return mergeFace(out, openEnd, face, flags, WITH_AO);
  return mergeFace(out, openEnd, face, flags, shading);
}
