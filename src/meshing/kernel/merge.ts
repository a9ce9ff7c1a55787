// Covers the faces in OPEN with rectangles: each as wide as it can be, and then as high.
import {
  ALIKE_ACROSS,
  ALIKE_UP,
  blockAt,
  cellAt,
  FACE_CORNERS,
  FACE_LIGHT,
  faceAt,
  OPEN,
  OPEN_ROWS,
  placeOf,
  ROW_Y,
  ROW_Z,
  rowOf,
  SAME_X,
  SAME_Y,
  SAME_Z,
  up,
} from './rows';
import { NO_OCCLUSION } from './shade';

const WIDTH_UNIT = 1 << 15;
const HEIGHT_UNIT = 1 << 20;

/** What the records take from the shading pass. Each case is compiled on its own. */
export const UNSHADED = 0;
export const SHADED = 1;
export const LIT = 2;

// @inline
function emit(out: i32, place: i32, row: i32, x: i32, shading: i32): i32 {
  const corners: i32 = shading === UNSHADED ? NO_OCCLUSION : load<u16>(faceAt(row, x) << 1, FACE_CORNERS);
  store<i32>(out, place | x);
  store<i32>(out, blockAt(cellAt(row, x)) | (corners << 16), 4);
  if (shading !== LIT) return out + 8;
  store<u64>(out, load<u64>(faceAt(row, x) << 3, FACE_LIGHT), 8);
  return out + 16;
}

/** For faces along y and z, whose width runs along the bits of a row. */
// @inline
function mergeWithinRows(out: i32, openLength: i32, face: i32, flags: i32, shading: i32): i32 {
  const step = up(face, ROW_Y, ROW_Z);
  const alikeUp = shading === UNSHADED ? up(face, SAME_Y, SAME_Z) : ALIKE_UP;
  for (let at = 0; at < openLength; at += 4) {
    const entry = load<i32>(at, OPEN_ROWS);
    const row = rowOf(entry);
    const faces = load<i32>(row, OPEN);
    store<i32>(row, 0, OPEN);
    const joined = faces & (faces << 1) & load<i32>(row + (shading === UNSHADED ? SAME_X : ALIKE_ACROSS));
    const continued = load<i32>(row + step, OPEN) & load<i32>(row + step + alikeUp);
    let ends = faces & ~(joined >>> 1);
    for (let starts = faces ^ joined; starts; starts &= starts - 1, ends &= ends - 1) {
      const x = ctz(starts);
      const last = ctz(ends);
      const run = (2 << last) - (1 << x);
      let place = (placeOf(entry) | flags) + (last - x) * WIDTH_UNIT;
      if (!(run & ~continued)) {
        let next = row + step;
        do {
          store<i32>(next, load<i32>(next, OPEN) ^ run, OPEN);
          place += HEIGHT_UNIT;
          next += step;
        } while (!(run & ~(load<i32>(next, OPEN) & load<i32>(next + alikeUp))));
      }
      out = emit(out, place, row, x, shading);
    }
  }
  return out;
}

/** For faces along x, where each bit of a row lies in another plane. */
// @inline
function mergeAcrossRows(out: i32, openLength: i32, flags: i32, shading: i32): i32 {
  const alikeAcross = shading === UNSHADED ? SAME_Z : ALIKE_ACROSS;
  const alikeUp = shading === UNSHADED ? SAME_Y : ALIKE_UP;
  for (let at = 0; at < openLength; at += 4) {
    const entry = load<i32>(at, OPEN_ROWS);
    const row = rowOf(entry);
    let faces = load<i32>(row, OPEN);
    store<i32>(row, 0, OPEN);
    for (; faces; faces &= faces - 1) {
      const bit = faces & -faces;
      let place = placeOf(entry) | flags;
      let end = row + ROW_Z;
      let rises = bit & load<i32>(row, OPEN + ROW_Y) & load<i32>(row + ROW_Y + alikeUp);
      for (; bit & load<i32>(end, OPEN) & load<i32>(end + alikeAcross); end += ROW_Z) {
        store<i32>(end, load<i32>(end, OPEN) ^ bit, OPEN);
        rises &= load<i32>(end, OPEN + ROW_Y) & load<i32>(end + ROW_Y + alikeUp);
        place += WIDTH_UNIT;
      }
      for (let lift = ROW_Y; rises; lift += ROW_Y) {
        for (let next = row + lift; next < end + lift; next += ROW_Z) {
          store<i32>(next, load<i32>(next, OPEN) ^ bit, OPEN);
          rises &= load<i32>(next, OPEN + ROW_Y) & load<i32>(next + ROW_Y + alikeUp);
        }
        place += HEIGHT_UNIT;
      }
      out = emit(out, place, row, ctz(faces), shading);
    }
  }
  return out;
}

/** Writes records from `out` on, with `flags` set in their first word, and returns their end. */
export function merge(out: i32, openLength: i32, face: i32, flags: i32, shading: i32): i32 {
  if (face < 2) {
    if (shading === UNSHADED) return mergeAcrossRows(out, openLength, flags, UNSHADED);
    if (shading === SHADED) return mergeAcrossRows(out, openLength, flags, SHADED);
    return mergeAcrossRows(out, openLength, flags, LIT);
  }
  if (shading === UNSHADED) return mergeWithinRows(out, openLength, face, flags, UNSHADED);
  if (shading === SHADED) return mergeWithinRows(out, openLength, face, flags, SHADED);
  return mergeWithinRows(out, openLength, face, flags, LIT);
}
