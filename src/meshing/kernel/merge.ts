// Covers the faces in OPEN with rectangles: each as wide as it can be, and then as high.
import {
  blockAt,
  cellAt,
  FACE_CORNERS,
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
import { NO_OCCLUSION } from './shade';

const WIDTH_UNIT = 1 << 15;
const HEIGHT_UNIT = 1 << 20;

/** From this many faces in a row, it pays to give those that cannot merge a loop without branches. */
const CROWDED = 6;

/** What the records take from the shading pass. Each case is compiled on its own. */
export const UNSHADED = 0;
export const SHADED = 1;
export const LIT = 2;

// @inline
function emit(out: i32, place: i32, cell: i32, shading: i32): i32 {
  const corners: i32 = shading === UNSHADED ? NO_OCCLUSION : load<u16>(cell, FACE_CORNERS);
  store<i32>(out, place);
  store<i32>(out, blockAt(cell) | (corners << 16), 4);
  if (shading === LIT) store<u64>(out, load<u64>(cell << 2, FACE_LIGHT), 8);
  return out + (shading === LIT ? 16 : 8);
}

// @inline
function emitEach(out: i32, first: i32, row: i32, faces: i32, shading: i32): i32 {
  for (; faces; faces &= faces - 1) out = emit(out, first + ctz(faces), cellAt(row, ctz(faces)), shading);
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
      out = emit(out, place, cellAt(row, x), shading);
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
      out = emit(out, place, cellAt(row, ctz(faces)), shading);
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
  if (shading === UNSHADED) return mergeFace(out, openEnd, face, flags, UNSHADED);
  if (shading === SHADED) return mergeFace(out, openEnd, face, flags, SHADED);
  return mergeFace(out, openEnd, face, flags, LIT);
}
