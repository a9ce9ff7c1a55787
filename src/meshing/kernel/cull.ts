// Finds the faces that can be seen, four rows at a time.
import { SHAPE_COUNT, SHAPE_PLACES, VOXELS } from '../kernel-memory';
import { COVERS_SHIFT, FAMILY_SHIFT, FLUID, OPAQUE_CUBE, SHAPE } from '../traits';
import { filledLayers } from './classify';
import {
  appendFour,
  appendRows,
  CELL_X,
  CELL_Y,
  CELL_Z,
  cellAt,
  entryOf,
  EXPOSED_FOURS,
  IRREGULAR,
  KIND_LIST_BYTES,
  FOURS_BY_KIND,
  OPAQUE,
  OPEN,
  OPEN_FOURS,
  outward,
  placeOf,
  PLANE,
  planeOfKind,
  ROW_Y,
  ROW_Z,
  rowOf,
  ROWS,
  SAME_X,
  SAME_Y,
  SAME_Z,
  traitsAt,
} from './rows';

/** The bits of a row that are not padding. */
// @inline
function insideOf(size: i32): i32 {
  return -1 >>> (32 - size);
}

/**
 * Lists the rows that hold more than air and buried cubes, and fills in their SAME planes.
 * Returns the end of EXPOSED_FOURS.
 */
export function findExposedRows(size: i32, anyIrregular: bool, oneBlock: bool): i32 {
  const inside = i32x4.splat(insideOf(size));
  const irregularInside = i32x4.splat(anyIrregular ? insideOf(size) : 0);
  let rowsEnd = ROWS;
  let foursEnd = EXPOSED_FOURS;
  for (let y = 0; y < size; y++) {
    if (!((filledLayers >> (y + 1)) & 1)) continue;
    const end = entryOf(y, size);
    let entry = entryOf(y, 0);
    do {
      const row = rowOf(entry);
      const alongX = v128.and(v128.load(row, OPAQUE - PLANE), v128.load(row, OPAQUE + PLANE));
      const alongY = v128.and(v128.load(row, OPAQUE - ROW_Y), v128.load(row, OPAQUE + ROW_Y));
      const alongZ = v128.and(v128.load(row, OPAQUE - ROW_Z), v128.load(row, OPAQUE + ROW_Z));
      const cubes = v128.andnot(v128.load(row, OPAQUE), v128.and(alongX, v128.and(alongY, alongZ)));
      const exposed = v128.or(v128.and(cubes, inside), v128.and(v128.load(row, IRREGULAR), irregularInside));
      if (!oneBlock) rowsEnd = appendRows(rowsEnd, entry, exposed);
      foursEnd = appendFour(foursEnd, entry, exposed);
      entry += entryOf(0, 4) - entryOf(0, 0);
    } while (entry !== end);
  }
  if (foursEnd === EXPOSED_FOURS) return foursEnd;
  if (oneBlock) memory.fill(SAME_X, 0xff, 3 * PLANE);
  else compareNeighbours(size, rowsEnd);
  return foursEnd;
}

/** Which of 16 cells hold the same ids as 16 others. */
// @inline
function matches(first: v128, second: v128, otherFirst: v128, otherSecond: v128): i32 {
  return i8x16.bitmask(i8x16.narrow_i16x8_s(i16x8.eq(first, otherFirst), i16x8.eq(second, otherSecond)));
}

/** Fills 16 bits of each SAME plane. */
// @inline
function compareHalfRow(at: i32, cell: i32): void {
  const a = v128.load(cell, VOXELS);
  const b = v128.load(cell, VOXELS + 16);
  const x = matches(a, b, v128.load(cell, VOXELS - CELL_X), v128.load(cell, VOXELS - CELL_X + 16));
  const y = matches(a, b, v128.load(cell, VOXELS - CELL_Y), v128.load(cell, VOXELS - CELL_Y + 16));
  const z = matches(a, b, v128.load(cell, VOXELS - CELL_Z), v128.load(cell, VOXELS - CELL_Z + 16));
  store<u16>(at, x, SAME_X);
  store<u16>(at, y, SAME_Y);
  store<u16>(at, z, SAME_Z);
}

function compareNeighbours(size: i32, rowsEnd: i32): void {
  // `openFaces` also reads these rows of padding, and leaves what they do not hide to `closeHiddenFaces`.
  for (let along = 0; along < size; along++) {
    store<i32>(rowOf(entryOf(size, along)), 0, SAME_Y);
    store<i32>(rowOf(entryOf(along, size)), 0, SAME_Z);
  }
  for (let at = ROWS; at < rowsEnd; at += 4) {
    const row = rowOf(load<i32>(at));
    compareHalfRow(row, cellAt(row, 0));
    compareHalfRow(row + 2, cellAt(row, 16));
  }
}

/** Fills one list of FOURS_BY_KIND. */
export function listKind(foursEnd: i32, kind: i32): void {
  const own = planeOfKind(kind);
  let end = FOURS_BY_KIND + kind * KIND_LIST_BYTES;
  for (let at = EXPOSED_FOURS; at < foursEnd; at += 4) {
    const entry = load<i32>(at);
    end = appendFour(end, entry, v128.load(own + rowOf(entry)));
  }
  store<i32>(end, 0);
}

export function listShapes(size: i32, foursEnd: i32): void {
  let count = 0;
  for (let at = EXPOSED_FOURS; at < foursEnd; at += 4) {
    for (let lane = 0; lane < 4; lane++) {
      const entry = load<i32>(at) + entryOf(0, lane) - entryOf(0, 0);
      let cells = load<i32>(planeOfKind(SHAPE) + rowOf(entry)) & insideOf(size);
      for (; cells; cells &= cells - 1) store<i32>(count++ << 2, placeOf(entry) | ctz(cells), SHAPE_PLACES);
    }
  }
  store<i32>(SHAPE_COUNT, count);
}

/** A fluid's lowered surface shows below a block that covers its cell, so shading decides on those. */
// @inline
function isCoverable(kind: i32, face: i32): bool {
  return kind < FLUID || face !== 2;
}

// @inline
function openFour(end: i32, entry: i32, faces: v128): i32 {
  v128.store(rowOf(entry), faces, OPEN);
  return appendFour(end, entry, faces);
}

// @inline
function openCubes(size: i32, foursEnd: i32, front: i32): i32 {
  const inside = i32x4.splat(insideOf(size));
  let end = OPEN_FOURS;
  let at = EXPOSED_FOURS;
  do {
    const entry = load<i32>(at);
    const cubes = v128.and(v128.load(rowOf(entry), OPAQUE), inside);
    end = openFour(end, entry, v128.andnot(cubes, v128.load(front + rowOf(entry))));
    at += 4;
  } while (at < foursEnd);
  return end;
}

/**
 * Opens one kind's faces of one direction, unless an opaque cube or the same block hides them.
 * Returns the end of OPEN_FOURS.
 */
export function openFaces(size: i32, foursEnd: i32, kind: i32, face: i32): i32 {
  const step = outward(face, PLANE, ROW_Y, ROW_Z);
  if (foursEnd === EXPOSED_FOURS) return OPEN_FOURS;
  if (kind === OPAQUE_CUBE) return openCubes(size, foursEnd, OPAQUE + step);
  const inside = i32x4.splat(insideOf(size));
  const coverable = i32x4.splat(-i32(isCoverable(kind, face)));
  const own = planeOfKind(kind);
  // A plane compares cells with those before them, so looking forward takes the neighbour's answer.
  const same = SAME_X + (face >> 1) * PLANE + max(outward(face, 0, ROW_Y, ROW_Z), 0);
  let end = OPEN_FOURS;
  let at = FOURS_BY_KIND + kind * KIND_LIST_BYTES;
  if (!load<i32>(at)) return end;
  do {
    const entry = load<i32>(at);
    const row = rowOf(entry);
    const covered = v128.and(v128.load(row + step + OPAQUE), coverable);
    const sameBeyond = i32x4.shr_u(v128.load(same + row), i32(face === 0));
    const hidden = v128.or(covered, v128.and(v128.load(row + step + IRREGULAR), sameBeyond));
    end = openFour(end, entry, v128.andnot(v128.and(v128.load(own + row), inside), hidden));
    at += 4;
  } while (load<i32>(at));
  return end;
}

/** Closes the faces that look at their own family or a covering shape. */
export function closeHiddenFaces(openEnd: i32, kind: i32, face: i32): void {
  const front = IRREGULAR + outward(face, PLANE, ROW_Y, ROW_Z);
  const step = outward(face, CELL_X, CELL_Y, CELL_Z);
  const coverBit = i32(isCoverable(kind, face)) << (COVERS_SHIFT + face);
  let rowsEnd = ROWS;
  for (let at = OPEN_FOURS; at < openEnd; at += 4) {
    const entry = load<i32>(at);
    const row = rowOf(entry);
    rowsEnd = appendRows(rowsEnd, entry, v128.and(v128.load(row, OPEN), v128.load(front + row)));
  }
  for (let at = ROWS; at < rowsEnd; at += 4) {
    const row = rowOf(load<i32>(at));
    let faces = load<i32>(row, OPEN);
    for (let left = faces & load<i32>(front + row); left; left &= left - 1) {
      const cell = cellAt(row, ctz(left));
      const other = traitsAt(cell + step);
      const sameFamily = (other ^ traitsAt(cell)) >>> FAMILY_SHIFT === 0;
      faces ^= left & -left & -(i32(sameFamily) | i32((other & coverBit) !== 0));
    }
    store<i32>(row, faces, OPEN);
  }
}
