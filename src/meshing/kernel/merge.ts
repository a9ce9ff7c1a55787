/*
 * Covers the faces in OPEN with rectangles: each as wide as it can be, and then as high. Only faces with
 * joins can start a larger one. On shaded terrain most are left over, for a loop that measures nothing.
 */
import { aoAt, NO_OCCLUSION, WITH_AO, WITH_DROPS, WITH_LIGHT } from './joins';
import { lightAt } from './light';
import {
  ALONE,
  appendRows,
  blockAt,
  CELL_X,
  CELL_Y,
  CELL_Z,
  cellAt,
  FACE_DROPS,
  JOINS_ACROSS,
  JOINS_UP,
  OPEN,
  OPEN_FOURS,
  outward,
  placeOf,
  ROW_Y,
  ROW_Z,
  rowOf,
  ROWS,
  X,
  Y,
} from './rows';

// As in ../face-record.ts.
const WIDTH_UNIT = 1 << 15;
const HEIGHT_UNIT = 1 << 20;
const FACE_SHIFT = 25;
const FLUID_BIT = 1 << 28;

/** Writes the record of the face at `bit`. `front` is the step from its cell to the one that it looks into. */
// @inline
function emit(out: i32, place: i32, row: i32, x: i32, bit: i32, front: i32, shading: i32): i32 {
  const cell = cellAt(row, x);
  const block = blockAt(cell);
  let corners = NO_OCCLUSION;
  if (shading & WITH_AO) corners = aoAt(row, bit);
  else if (shading & WITH_DROPS) corners = load<u16>(cell, FACE_DROPS);
  store<i32>(out, place + x);
  store<u16>(out, block, 4);
  store<u16>(out, corners, 6);
  if (!(shading & WITH_LIGHT)) return out + 8;
  store<u64>(out, lightAt(row, x, cell, front, block), 8);
  return out + 16;
}

/**
 * For faces along y and z, whose width runs along the bits of a row. A quad that covers a face
 * above a run would cover the run too, so growing upwards need not look at OPEN.
 */
// @inline
function mergeWithinRows(out: i32, rowsEnd: i32, step: i32, flags: i32, front: i32, shading: i32): i32 {
  for (let at = rowsEnd - 4; at >= ROWS; at -= 4) {
    const entry = load<i32>(at);
    const row = rowOf(entry);
    let faces = load<i32>(row, OPEN);
    const links = load<i32>(row, JOINS_ACROSS) & (faces >>> 1);
    let starts = faces & (links | load<i32>(row, JOINS_UP));
    if (!starts) continue;
    do {
      const x = ctz(starts);
      const bit = starts & -starts;
      const run = (links + bit) ^ links;
      starts &= ~run;
      faces ^= run;
      let place = (placeOf(entry) | flags) + (popcnt(run) - 1) * WIDTH_UNIT;
      for (let top = row; (load<i32>(top, JOINS_UP) & run) === run; place += HEIGHT_UNIT) {
        top += step;
        store<i32>(top, load<i32>(top, OPEN) ^ run, OPEN);
      }
      out = emit(out, place, row, x, bit, front, shading);
    } while (starts);
    store<i32>(row, faces, OPEN);
  }
  return out;
}

/** For faces along x, where each bit of a row lies in another plane. */
// @inline
function mergeAcrossRows(out: i32, rowsEnd: i32, flags: i32, front: i32, shading: i32): i32 {
  for (let at = rowsEnd - 4; at >= ROWS; at -= 4) {
    const entry = load<i32>(at);
    const row = rowOf(entry);
    let starts = load<i32>(row, OPEN) & (load<i32>(row, JOINS_ACROSS) | load<i32>(row, JOINS_UP));
    store<i32>(row, load<i32>(row, OPEN) ^ starts, OPEN);
    for (; starts; starts &= starts - 1) {
      const bit = starts & -starts;
      let place = placeOf(entry) | flags;
      let last = row;
      let rises = bit & load<i32>(row, JOINS_UP);
      while (bit & load<i32>(last, JOINS_ACROSS) & load<i32>(last, OPEN + ROW_Z)) {
        last += ROW_Z;
        store<i32>(last, load<i32>(last, OPEN) ^ bit, OPEN);
        rises &= load<i32>(last, JOINS_UP);
        place += WIDTH_UNIT;
      }
      for (let lift = ROW_Y; rises; lift += ROW_Y) {
        let next = row + lift;
        // Walls are wide, so they go four rows at a time.
        for (; next + 4 * ROW_Z <= last + lift; next += 4 * ROW_Z) {
          const bits = i32x4.splat(bit);
          v128.store(next, v128.xor(v128.load(next, OPEN), bits), OPEN);
          rises &= -i32(i32x4.all_true(v128.and(v128.load(next, JOINS_UP), bits)));
        }
        do {
          store<i32>(next, load<i32>(next, OPEN) ^ bit, OPEN);
          rises &= load<i32>(next, JOINS_UP);
          next += ROW_Z;
        } while (next <= last + lift);
        place += HEIGHT_UNIT;
      }
      out = emit(out, place, row, ctz(starts), bit, front, shading);
    }
  }
  return out;
}

/** Moves the faces that are left from OPEN to ALONE, and lists their rows. Returns the end of ROWS. */
function takeLeftovers(openEnd: i32): i32 {
  let rowsEnd = ROWS;
  for (let at = OPEN_FOURS; at < openEnd; at += 4) {
    const entry = load<i32>(at);
    const faces = v128.load(rowOf(entry), OPEN);
    v128.store(rowOf(entry), faces, ALONE);
    v128.store(rowOf(entry), i32x4.splat(0), OPEN);
    rowsEnd = appendRows(rowsEnd, entry, faces);
  }
  return rowsEnd;
}

// @inline
function emitAlone(out: i32, rowsEnd: i32, flags: i32, front: i32, shading: i32): i32 {
  for (let at = ROWS; at < rowsEnd; at += 4) {
    const entry = load<i32>(at);
    const row = rowOf(entry);
    const first = placeOf(entry) | flags;
    let faces = load<i32>(row, ALONE);
    do {
      const others = faces & (faces - 1);
      out = emit(out, first, row, ctz(faces), faces ^ others, front, shading);
      faces = others;
    } while (faces);
  }
  return out;
}

// @inline
function emitAll(out: i32, openEnd: i32, joinedEnd: i32, face: i32, shading: i32): i32 {
  const flags = (face << FACE_SHIFT) | (shading & WITH_DROPS ? FLUID_BIT : 0);
  const front = outward(face, CELL_X, CELL_Y, CELL_Z);
  if (face >> 1 === X) out = mergeAcrossRows(out, joinedEnd, flags, front, shading);
  else out = mergeWithinRows(out, joinedEnd, face >> 1 === Y ? ROW_Z : ROW_Y, flags, front, shading);
  return emitAlone(out, takeLeftovers(openEnd), flags, front, shading);
}

/** Writes one direction's records from `out` on, and returns their end. `joinedEnd` is what `join` gave. */
export function merge(out: i32, openEnd: i32, joinedEnd: i32, face: i32, shading: i32): i32 {
  // The common cases get loops of their own, in which the flags cost nothing.
  if (shading === 0) return emitAll(out, openEnd, joinedEnd, face, 0);
  if (shading === WITH_AO) return emitAll(out, openEnd, joinedEnd, face, WITH_AO);
  if (shading === (WITH_AO | WITH_LIGHT)) return emitAll(out, openEnd, joinedEnd, face, WITH_AO | WITH_LIGHT);
  return emitAll(out, openEnd, joinedEnd, face, shading);
}
