/*
 * Cells of a grid are drawn back to front by sorting them on their distance from the eye's cell
 * along y, then z, then x. A face takes its place in that order if it stays within one slot of it:
 * a horizontal face may be any size, a ±z face one strip along x, and a ±x face one cell.
 */
import {
  cellOf,
  faceOf,
  HEIGHT_AXIS,
  heightOf,
  isFluid,
  packPlace,
  partOf,
  WIDTH_AXIS,
  widthOf,
} from '../../meshing/face-record.ts';
import type { ReadonlyVec3 } from '../../base/space.ts';

const SIZE_BITS = packPlace(0, 0, 0, 32, 32, 0);

/** Blends one field of four corners, `stride` bits apart in two halves, at a point of the quad. */
function blend(lower: number, upper: number, stride: number, mask: number, u: number, v: number): number {
  const below = (lower & mask) * (1 - u) + ((lower >>> stride) & mask) * u;
  const above = (upper & mask) * (1 - u) + ((upper >>> stride) & mask) * u;
  return Math.round(below * (1 - v) + above * v);
}

/** Appends the record at `at` to `into`, cut into pieces that can be sorted exactly. */
export function splitForSorting(data: Uint32Array, at: number, words: number, into: number[]): void {
  const place = data[at];
  const look = data[at + 1];
  const face = faceOf(place);
  const [width, height] = [widthOf(place), heightOf(place)];
  const columns = face < 2 ? width : 1;
  const rows = face >> 1 === 1 ? 1 : height;
  if (columns * rows === 1) {
    for (let word = 0; word < words; word++) into.push(data[at + word]);
    return;
  }
  // A fluid keeps drops where other blocks keep occlusion.
  const bits = isFluid(place) ? 4 : 2;
  const piece = (place & ~SIZE_BITS) | packPlace(0, 0, 0, width / columns, 1, 0);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      let [pieceLook, lowerLight, upperLight] = [look & 0xffff, 0, 0];
      for (let corner = 0; corner < 4; corner++) {
        const u = (column + (corner & 1)) / columns;
        const v = (row + (corner >> 1)) / rows;
        const lowered = isFluid(place) && v < 1 ? 0 : 1;
        const field = blend(look >>> 16, look >>> (16 + 2 * bits), bits, (1 << bits) - 1, u, v);
        pieceLook |= (field * lowered) << (16 + corner * bits);
        for (let shift = 0; words === 4 && shift < 16; shift += 4) {
          const level = blend(data[at + 2] >>> shift, data[at + 3] >>> shift, 16, 15, u, v);
          if (corner < 2) lowerLight |= level << (shift + corner * 16);
          else upperLight |= level << (shift + (corner - 2) * 16);
        }
      }
      into.push(piece + (column << (5 * WIDTH_AXIS[face])) + (row << (5 * HEIGHT_AXIS[face])), pieceLook);
      if (words === 4) into.push(lowerLight, upperLight);
    }
  }
}

const isWholeFace = (place: number, look: number): boolean => isFluid(place) || partOf(look) === 0;

/** Whether all quads lie in one plane, like the open sea, so that their order never matters. */
export function liesInOnePlane(records: Uint32Array, words: number): boolean {
  const face = faceOf(records[0]);
  const layer = cellOf(records[0], face >> 1);
  for (let at = 0; at < records.length; at += words) {
    const place = records[at];
    if (faceOf(place) !== face || !isWholeFace(place, records[at + 1])) return false;
    if (cellOf(place, face >> 1) !== layer) return false;
  }
  return true;
}

const SORT_AXES = [1, 2, 0];
const QUAD_LIMIT = 2 ** 24;

/** The quads whose face is in `faceMask`, farthest first, for an eye in a cell from −1 to 32 on each axis. */
export function sortBackToFront(
  records: Uint32Array,
  words: number,
  eyeCell: ReadonlyVec3,
  faceMask: number,
): Uint32Array<ArrayBuffer> {
  const keys = new Float64Array(records.length / words);
  let count = 0;
  for (let quad = 0; quad < keys.length; quad++) {
    const place = records[quad * words];
    const face = faceOf(place);
    if (!((faceMask >> face) & 1)) continue;
    const normalAxis = isWholeFace(place, records[quad * words + 1]) ? face >> 1 : -1;
    let key = 0;
    let pastPlane = false;
    // In half cells, so that the plane of a face lies between two layers of cells.
    for (const axis of SORT_AXES) {
      const cell = cellOf(place, axis) - eyeCell[axis];
      const offset = axis === normalAxis ? 1 - 2 * (face & 1) : 0;
      key = key * 256 + (pastPlane ? 0 : Math.abs(2 * cell + offset) * 2);
      // Of two faces back to back, the one that looks towards the eye belongs to the farther cell.
      if (cell * offset < 0) key++;
      pastPlane ||= axis === normalAxis;
    }
    keys[count++] = key * QUAD_LIMIT + quad;
  }
  const order = keys.subarray(0, count).toSorted();
  const sorted = new Uint32Array(count * words);
  for (let rank = 0; rank < count; rank++) {
    const from = (order[count - 1 - rank] % QUAD_LIMIT) * words;
    for (let word = 0; word < words; word++) sorted[rank * words + word] = records[from + word];
  }
  return sorted;
}
