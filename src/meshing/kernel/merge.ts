/*
 * Covers the faces in OPEN with rectangles: each as wide as it can be, and then as high. On shaded
 * terrain most faces join no other, so masks sort those out first, for a loop that measures nothing.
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
  OTHER_ROWS,
  outward,
  placeOf,
  ROW_Y,
  ROW_Z,
  rowOf,
  ROWS,
  up,
  X,
  Y,
  Z,
} from './rows';

// As in ../face-record.ts.
const WIDTH_UNIT = 1 << 15;
const HEIGHT_UNIT = 1 << 20;
const FACE_SHIFT = 25;
const FLUID_BIT = 1 << 28;

/** The ends of ROWS and OTHER_ROWS, which list the rows of ALONE and of what is left in OPEN. */
let aloneEnd = 0;
let joinedEnd = 0;

/** Moves the faces that join no other from OPEN to ALONE. */
// @inline
function sortFaces(axis: i32, openEnd: i32): void {
  let aloneRows = ROWS;
  let joinedRows = OTHER_ROWS;
  for (let at = OPEN_FOURS; at < openEnd; at += 4) {
    const entry = load<i32>(at);
    const row = rowOf(entry);
    const before = v128.load(row, JOINS_ACROSS);
    const after = axis === X ? v128.load(row, JOINS_ACROSS + ROW_Z) : i32x4.shr_u(before, 1);
    const upright = v128.or(v128.load(row, JOINS_UP), v128.load(row + up(axis, ROW_Y, ROW_Z), JOINS_UP));
    const joined = v128.or(v128.or(before, after), upright);
    const alone = v128.andnot(v128.load(row, OPEN), joined);
    v128.store(row, alone, ALONE);
    v128.store(row, joined, OPEN);
    aloneRows = appendRows(aloneRows, entry, alone);
    joinedRows = appendRows(joinedRows, entry, joined);
  }
  aloneEnd = aloneRows;
  joinedEnd = joinedRows;
}

/** Writes one record. `front` is the step from its cell to the one that it looks into. */
// @inline
function emit(out: i32, place: i32, row: i32, x: i32, front: i32, shading: i32): i32 {
  const cell = cellAt(row, x);
  const block = blockAt(cell);
  let corners = NO_OCCLUSION;
  if (shading & WITH_AO) corners = aoAt(row, x);
  else if (shading & WITH_DROPS) corners = load<u16>(cell, FACE_DROPS);
  store<i32>(out, place);
  store<u16>(out, block, 4);
  store<u16>(out, corners, 6);
  if (!(shading & WITH_LIGHT)) return out + 8;
  store<u64>(out, lightAt(row, x, cell, front, block), 8);
  return out + 16;
}

// @inline
function emitAlone(out: i32, flags: i32, front: i32, shading: i32): i32 {
  for (let at = ROWS, end = aloneEnd; at < end; at += 4) {
    const entry = load<i32>(at);
    const row = rowOf(entry);
    const first = placeOf(entry) | flags;
    let faces = load<i32>(row, ALONE);
    do {
      out = emit(out, first + ctz(faces), row, ctz(faces), front, shading);
      faces &= faces - 1;
    } while (faces);
  }
  return out;
}

/**
 * For faces along y and z, whose width runs along the bits of a row. A quad that covers a face
 * above a run would cover the run too, so growing upwards need not look at OPEN.
 */
// @inline
function mergeWithinRows(out: i32, step: i32, flags: i32, front: i32, shading: i32): i32 {
  for (let at = OTHER_ROWS, end = joinedEnd; at < end; at += 4) {
    const entry = load<i32>(at);
    const row = rowOf(entry);
    let faces = load<i32>(row, OPEN);
    const joins = faces & load<i32>(row, JOINS_ACROSS);
    while (faces) {
      const x = ctz(faces);
      const start = faces & -faces;
      const run = (joins | start) & ~((joins | start) + start);
      faces ^= run;
      let place = (placeOf(entry) | flags) + x + (popcnt(run) - 1) * WIDTH_UNIT;
      for (let next = row + step; (load<i32>(next, JOINS_UP) & run) === run; next += step) {
        store<i32>(next, load<i32>(next, OPEN) ^ run, OPEN);
        place += HEIGHT_UNIT;
      }
      out = emit(out, place, row, x, front, shading);
    }
  }
  return out;
}

/** For faces along x, where each bit of a row lies in another plane. */
// @inline
function mergeAcrossRows(out: i32, flags: i32, front: i32, shading: i32): i32 {
  for (let at = OTHER_ROWS, rowsEnd = joinedEnd; at < rowsEnd; at += 4) {
    const entry = load<i32>(at);
    const row = rowOf(entry);
    for (let faces = load<i32>(row, OPEN); faces; faces &= faces - 1) {
      const bit = faces & -faces;
      let place = (placeOf(entry) | flags) + ctz(faces);
      let end = row + ROW_Z;
      let rises = bit & load<i32>(row, JOINS_UP + ROW_Y);
      for (; bit & load<i32>(end, OPEN) & load<i32>(end, JOINS_ACROSS); end += ROW_Z) {
        store<i32>(end, load<i32>(end, OPEN) ^ bit, OPEN);
        rises &= load<i32>(end, JOINS_UP + ROW_Y);
        place += WIDTH_UNIT;
      }
      for (let lift = ROW_Y; rises; lift += ROW_Y) {
        let next = row + lift;
        // Walls are wide, so they go four rows at a time.
        for (; next + 4 * ROW_Z < end + lift; next += 4 * ROW_Z) {
          const bits = i32x4.splat(bit);
          v128.store(next, v128.xor(v128.load(next, OPEN), bits), OPEN);
          rises &= -i32(i32x4.all_true(v128.and(v128.load(next, JOINS_UP + ROW_Y), bits)));
        }
        do {
          store<i32>(next, load<i32>(next, OPEN) ^ bit, OPEN);
          rises &= load<i32>(next, JOINS_UP + ROW_Y);
          next += ROW_Z;
        } while (next < end + lift);
        place += HEIGHT_UNIT;
      }
      out = emit(out, place, row, ctz(faces), front, shading);
    }
  }
  return out;
}

// @inline
function emitAll(out: i32, face: i32, shading: i32): i32 {
  const flags = (face << FACE_SHIFT) | (shading & WITH_DROPS ? FLUID_BIT : 0);
  const front = outward(face, CELL_X, CELL_Y, CELL_Z);
  out = emitAlone(out, flags, front, shading);
  if (face >> 1 === X) return mergeAcrossRows(out, flags, front, shading);
  if (face >> 1 === Y) return mergeWithinRows(out, ROW_Z, flags, front, shading);
  return mergeWithinRows(out, ROW_Y, flags, front, shading);
}

/** Writes one direction's records from `out` on, and returns their end. */
export function merge(out: i32, openEnd: i32, face: i32, shading: i32): i32 {
  if (face >> 1 === X) sortFaces(X, openEnd);
  else if (face >> 1 === Y) sortFaces(Y, openEnd);
  else sortFaces(Z, openEnd);
  // The common cases get loops of their own, in which the flags cost nothing.
  if (shading === 0) return emitAll(out, face, 0);
  if (shading === WITH_AO) return emitAll(out, face, WITH_AO);
  if (shading === (WITH_AO | WITH_LIGHT)) return emitAll(out, face, WITH_AO | WITH_LIGHT);
  return emitAll(out, face, shading);
}
