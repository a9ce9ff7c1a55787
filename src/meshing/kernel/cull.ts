// Finds the faces that can be seen, four rows at a time.
import { SHAPE_COUNT, SHAPE_PLACES } from '../kernel-memory';
import { COVERS_SHIFT, FAMILY_SHIFT, FLUID, OPAQUE_CUBE, SHAPE } from '../traits';
import {
  across,
  CELL_X,
  CELL_Y,
  CELL_Z,
  cellAt,
  entryOf,
  EXPOSED_FOURS,
  EXPOSED_ROWS,
  IRREGULAR,
  JOINS_ACROSS,
  JOINS_UP,
  OPAQUE,
  OPEN,
  OPEN_ROWS,
  outward,
  placeOf,
  PLANE,
  planeOfKind,
  ROW_Y,
  ROW_Z,
  rowOf,
  SAME_X,
  SAME_Y,
  SAME_Z,
  sameBlocks,
  STEPS_BY_LANES,
  traitsAt,
  up,
} from './rows';

/** For each choice among four rows, what to add to the first one's entry to get those of the chosen. */
export function fillStepTable(): void {
  for (let lanes = 0; lanes < 16; lanes++) {
    for (let left = lanes, at = lanes << 4; left; left &= left - 1, at += 4) {
      store<i32>(at, entryOf(0, ctz(left)) - entryOf(0, 0), STEPS_BY_LANES);
    }
  }
}

/** Appends those of four rows whose mask is not zero to a list, without a branch. Returns its new end. */
// @inline
function appendRows(end: i32, firstEntry: i32, masks: v128): i32 {
  const lanes = i32x4.bitmask(i32x4.eq(masks, i32x4.splat(0))) ^ 15;
  v128.store(end, i32x4.add(i32x4.splat(firstEntry), v128.load(lanes << 4, STEPS_BY_LANES)));
  return end + (popcnt(lanes) << 2);
}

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
  let rowsEnd = EXPOSED_ROWS;
  let foursEnd = EXPOSED_FOURS;
  for (let y = 0; y < size; y++) {
    const end = entryOf(y, size);
    for (let entry = entryOf(y, 0); entry !== end; entry += entryOf(0, 4) - entryOf(0, 0)) {
      const row = rowOf(entry);
      const alongX = v128.and(v128.load(row, OPAQUE - PLANE), v128.load(row, OPAQUE + PLANE));
      const alongY = v128.and(v128.load(row, OPAQUE - ROW_Y), v128.load(row, OPAQUE + ROW_Y));
      const alongZ = v128.and(v128.load(row, OPAQUE - ROW_Z), v128.load(row, OPAQUE + ROW_Z));
      const cubes = v128.andnot(v128.load(row, OPAQUE), v128.and(alongX, v128.and(alongY, alongZ)));
      const exposed = v128.or(v128.and(cubes, inside), v128.and(v128.load(row, IRREGULAR), irregularInside));
      rowsEnd = appendRows(rowsEnd, entry, exposed);
      store<i32>(foursEnd, entry);
      foursEnd += i32(v128.any_true(exposed)) << 2;
    }
  }
  if (oneBlock) memory.fill(SAME_X, 0xff, 3 * PLANE);
  else compareNeighbours(size, rowsEnd);
  return foursEnd;
}

function compareNeighbours(size: i32, rowsEnd: i32): void {
  // `openFaces` also reads these rows of padding, and leaves what they do not hide to `closeHiddenFaces`.
  for (let along = 0; along < size; along++) {
    store<i32>(rowOf(entryOf(size, along)), 0, SAME_Y);
    store<i32>(rowOf(entryOf(along, size)), 0, SAME_Z);
  }
  for (let at = EXPOSED_ROWS; at < rowsEnd; at += 4) {
    const row = rowOf(load<i32>(at));
    const cell = cellAt(row, 0);
    const sameX = sameBlocks(cell, -CELL_X);
    const sameY = sameBlocks(cell, -CELL_Y);
    const sameZ = sameBlocks(cell, -CELL_Z);
    store<i32>(row, sameX, SAME_X);
    store<i32>(row, sameY, SAME_Y);
    store<i32>(row, sameZ, SAME_Z);
  }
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

/** For four rows, the irregular cells beyond a face that are known to hold the same block. */
// @inline
function sameBeyond(row: i32, face: i32): v128 {
  const plane = face < 2 ? SAME_X : face < 4 ? SAME_Y : SAME_Z;
  // A plane compares cells with those before them, so looking forward takes the neighbour's answer.
  const same = v128.load(plane + row + max(outward(face, 0, ROW_Y, ROW_Z), 0));
  const irregular = v128.load(IRREGULAR + row + outward(face, PLANE, ROW_Y, ROW_Z));
  return v128.and(irregular, i32x4.shr_u(same, i32(face === 0)));
}

/**
 * Opens one kind's faces of one direction, unless an opaque cube or the same block hides them.
 * Returns the end of OPEN_ROWS.
 */
// @inline
export function openFaces(size: i32, foursEnd: i32, kind: i32, face: i32): i32 {
  const inside = i32x4.splat(insideOf(size));
  const coverable = i32x4.splat(-i32(isCoverable(kind, face)));
  const own = planeOfKind(kind);
  const front = OPAQUE + outward(face, PLANE, ROW_Y, ROW_Z);
  const sameAcross = across(face, SAME_X, SAME_Z);
  const sameUp = up(face, SAME_Y, SAME_Z);
  let end = OPEN_ROWS;
  for (let at = EXPOSED_FOURS; at < foursEnd; at += 4) {
    const entry = load<i32>(at);
    const row = rowOf(entry);
    let faces = v128.andnot(
      v128.and(v128.load(own + row), inside),
      v128.and(v128.load(front + row), coverable),
    );
    if (kind !== OPAQUE_CUBE) faces = v128.andnot(faces, sameBeyond(row, face));
    v128.store(row, faces, OPEN);
    v128.store(row, v128.load(sameAcross + row), JOINS_ACROSS);
    v128.store(row, v128.and(faces, v128.load(sameUp + row)), JOINS_UP);
    end = appendRows(end, entry, faces);
  }
  return end;
}

/** Closes the faces that look at their own family or a covering shape. Returns the new end of OPEN_ROWS. */
export function closeHiddenFaces(openEnd: i32, kind: i32, face: i32): i32 {
  const front = IRREGULAR + outward(face, PLANE, ROW_Y, ROW_Z);
  const step = outward(face, CELL_X, CELL_Y, CELL_Z);
  const coverBit = i32(isCoverable(kind, face)) << (COVERS_SHIFT + face);
  let end = OPEN_ROWS;
  for (let at = OPEN_ROWS; at < openEnd; at += 4) {
    const entry = load<i32>(at);
    const row = rowOf(entry);
    let faces = load<i32>(row, OPEN);
    if (faces & load<i32>(front + row)) {
      faces &= ~sameBlocks(cellAt(row, 0), step);
      for (let left = faces & load<i32>(front + row); left; left &= left - 1) {
        const cell = cellAt(row, ctz(left));
        const other = traitsAt(cell + step);
        const sameFamily = (other ^ traitsAt(cell)) >>> FAMILY_SHIFT === 0;
        faces ^= left & -left & -(i32(sameFamily) | i32((other & coverBit) !== 0));
      }
      store<i32>(row, faces, OPEN);
      store<i32>(row, faces & load<i32>(row, JOINS_UP), JOINS_UP);
    }
    store<i32>(end, entry);
    end += i32(faces !== 0) << 2;
  }
  return end;
}
