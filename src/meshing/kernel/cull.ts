// Finds the faces that can be seen.
import { SHAPE_COUNT, SHAPE_PLACES } from '../kernel-memory';
import { COVERS_SHIFT, FAMILY_SHIFT, FLUID, SHAPE } from '../traits';
import {
  CELL_X,
  CELL_Y,
  CELL_Z,
  cellAt,
  entryOf,
  EXPOSED_ROWS,
  IRREGULAR,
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
  traitsAt,
} from './rows';

/** The bits of a row that are not padding. */
// @inline
function insideOf(size: i32): i32 {
  return -1 >>> (32 - size);
}

/** Lists the rows that hold more than air and buried cubes, four at a time. Returns the list's length in bytes. */
export function listExposedRows(size: i32, anyIrregular: bool): i32 {
  const inside = i32x4.splat(insideOf(size));
  let length = 0;
  for (let y = 0; y < size; y++) {
    let rows = 0;
    for (let z = 0; z < size; z += 4) {
      const row = rowOf(entryOf(y, z));
      const alongX = v128.and(v128.load(row, OPAQUE - PLANE), v128.load(row, OPAQUE + PLANE));
      const alongY = v128.and(v128.load(row, OPAQUE - ROW_Y), v128.load(row, OPAQUE + ROW_Y));
      const alongZ = v128.and(v128.load(row, OPAQUE - ROW_Z), v128.load(row, OPAQUE + ROW_Z));
      let exposed = v128.andnot(v128.load(row, OPAQUE), v128.and(alongX, v128.and(alongY, alongZ)));
      if (anyIrregular) exposed = v128.or(exposed, v128.load(row, IRREGULAR));
      rows |= i32x4.bitmask(i32x4.ne(v128.and(exposed, inside), i32x4.splat(0))) << z;
    }
    for (; rows; rows &= rows - 1, length += 4) store<i32>(length, entryOf(y, ctz(rows)), EXPOSED_ROWS);
  }
  return length;
}

export function compareNeighbours(exposedLength: i32): void {
  for (let at = 0; at < exposedLength; at += 4) {
    const row = rowOf(load<i32>(at, EXPOSED_ROWS));
    const cell = cellAt(row, 0);
    store<i32>(row, sameBlocks(cell, cell - CELL_X), SAME_X);
    store<i32>(row, sameBlocks(cell, cell - CELL_Y), SAME_Y);
    store<i32>(row, sameBlocks(cell, cell - CELL_Z), SAME_Z);
  }
}

export function listShapes(size: i32, exposedLength: i32): void {
  let count = 0;
  for (let at = 0; at < exposedLength; at += 4) {
    const entry = load<i32>(at, EXPOSED_ROWS);
    let cells = load<i32>(planeOfKind(SHAPE) + rowOf(entry)) & insideOf(size);
    for (; cells; cells &= cells - 1) store<i32>(count++ << 2, placeOf(entry) | ctz(cells), SHAPE_PLACES);
  }
  store<i32>(SHAPE_COUNT, count);
}

/** Which of the `faces`, all of which look at an irregular block, that block hides. */
// @inline
function hiddenByIrregular(row: i32, faces: i32, face: i32, coverBit: i32): i32 {
  const step = outward(face, CELL_X, CELL_Y, CELL_Z);
  let hidden = faces & sameBlocks(cellAt(row, 0), cellAt(row, 0) + step);
  for (let left = faces ^ hidden; left; left &= left - 1) {
    const cell = cellAt(row, ctz(left));
    const other = traitsAt(cell + step);
    const sameFamily = (other ^ traitsAt(cell)) >>> FAMILY_SHIFT === 0;
    hidden |= left & -left & -(i32(sameFamily) | i32((other & coverBit) !== 0));
  }
  return hidden;
}

/** Puts one kind's visible faces of one direction in OPEN. Returns the length of OPEN_ROWS in bytes. */
// @inline
export function findFaces(size: i32, exposedLength: i32, kind: i32, face: i32, anyIrregular: bool): i32 {
  const inside = insideOf(size);
  const plane = planeOfKind(kind);
  const front = outward(face, PLANE, ROW_Y, ROW_Z);
  // A lowered surface shows below a block that covers its cell, so shading decides on these.
  const coverable = kind >= FLUID && face === 2 ? 0 : -1;
  let length = 0;
  for (let at = 0; at < exposedLength; at += 4) {
    const entry = load<i32>(at, EXPOSED_ROWS);
    const row = rowOf(entry);
    let faces = load<i32>(plane + row) & inside & ~(load<i32>(row + front + OPAQUE) & coverable);
    if (anyIrregular) {
      const doubtful = faces & load<i32>(row + front + IRREGULAR);
      if (doubtful) faces ^= hiddenByIrregular(row, doubtful, face, (1 << (COVERS_SHIFT + face)) & coverable);
    }
    store<i32>(row, faces, OPEN);
    store<i32>(length, entry, OPEN_ROWS);
    length += i32(faces !== 0) << 2;
  }
  return length;
}
