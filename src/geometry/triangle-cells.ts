import type { ReadonlyVec3, Vec3 } from '../base/space.ts';
import { cross, edgeVector } from './vector.ts';

/** A triangle that reaches no further than this into a column of cells merely touches it. */
const TOUCH = 1e-7;
/** Triangles sink backwards by this much, so that one exactly between two cells fills the cell behind it. */
const SINK = 4 * TOUCH;
/** Four cuts give a triangle up to seven corners, and rounding can add more. */
const MAX_CORNERS = 16;

/** The part of a triangle inside one column of cells. The same object is reused for every call. */
export interface TrianglePiece {
  /** The cells that it passes through: `count` of them from `cell` along `axis`. */
  readonly cell: Vec3;
  axis: number;
  count: number;
  /** The share of the column's cross-section that it covers. */
  area: number;
  /** How much each corner of the triangle counts at the middle of the piece. */
  readonly weights: Vec3;
}

/**
 * Finds the unit cells that triangles pass through. Each triangle is cut into rows, and the rows into
 * columns that it faces, so the work follows the cells that it touches and not its bounding box.
 */
export class TriangleCells {
  readonly #positions: Float64Array;
  readonly #size: ReadonlyVec3;
  readonly #piece: TrianglePiece = { cell: [0, 0, 0], axis: 0, count: 0, area: 0, weights: [0, 0, 0] };
  readonly #first: Vec3 = [0, 0, 0];
  readonly #second: Vec3 = [0, 0, 0];
  readonly #normal: Vec3 = [0, 0, 0];
  readonly #triangle = new Outline();
  readonly #row = new Outline();
  readonly #column = new Outline();
  readonly #spare = new Outline();

  /** `positions` are in cells, from 0 to `size`. */
  constructor(positions: Float64Array, size: ReadonlyVec3) {
    this.#positions = positions;
    this.#size = size;
  }

  /** Returns false for a triangle without area, which has no pieces. */
  visit(a: number, b: number, c: number, onPiece: (piece: TrianglePiece) => void): boolean {
    const positions = this.#positions;
    const normal = cross(
      edgeVector(positions, a, b, this.#first),
      edgeVector(positions, a, c, this.#second),
      this.#normal,
    );
    let axis = Math.abs(normal[1]) >= Math.abs(normal[0]) ? 1 : 0;
    if (Math.abs(normal[2]) > Math.abs(normal[axis])) axis = 2;
    if (normal[axis] === 0) return false;
    const across = (axis + 1) % 3;
    const along = (axis + 2) % 3;
    const piece = this.#piece;
    const triangle = this.#triangle;
    const row = this.#row;
    piece.axis = axis;
    triangle.length = 0;
    triangle.add(positions[a * 3 + across], positions[a * 3 + along]);
    triangle.add(positions[b * 3 + across], positions[b * 3 + along]);
    triangle.add(positions[c * 3 + across], positions[c * 3 + along]);

    const rowEnd = triangle.endCell(1);
    for (let v = triangle.firstCell(1); v < rowEnd; v++) {
      triangle.cutToCell(1, v, this.#spare, row);
      const columnEnd = row.endCell(0);
      for (let u = row.firstCell(0); u < columnEnd; u++) {
        row.cutToCell(0, u, this.#spare, this.#column);
        if (this.#column.length === 0) continue;
        piece.cell[across] = this.#inGrid(across, u);
        piece.cell[along] = this.#inGrid(along, v);
        this.#measure(positions[a * 3 + axis], across, along);
        onPiece(piece);
      }
    }
    return true;
  }

  #inGrid(axis: number, place: number): number {
    return Math.min(this.#size[axis] - 1, Math.max(0, Math.floor(place)));
  }

  #measure(startDepth: number, across: number, along: number): void {
    const { points, length } = this.#column;
    const start = this.#triangle.points;
    const piece = this.#piece;
    const normal = this.#normal;
    const facing = normal[piece.axis];
    let low = Infinity;
    let high = -Infinity;
    let sumU = 0;
    let sumV = 0;
    let area = 0;
    for (let at = 0, before = length - 2; at < length; before = at, at += 2) {
      const u = points[at] - start[0];
      const v = points[at + 1] - start[1];
      const depth = startDepth - (normal[across] * u + normal[along] * v) / facing - Math.sign(facing) * SINK;
      low = Math.min(low, depth);
      high = Math.max(high, depth);
      sumU += u;
      sumV += v;
      area += (points[before] - start[0]) * v - u * (points[before + 1] - start[1]);
    }

    piece.cell[piece.axis] = this.#inGrid(piece.axis, low);
    piece.count = this.#inGrid(piece.axis, high) - piece.cell[piece.axis] + 1;
    piece.area = Math.abs(area) / 2;
    const scale = 2 / (length * facing);
    piece.weights[1] = (sumU * this.#second[along] - sumV * this.#second[across]) * scale;
    piece.weights[2] = (sumV * this.#first[across] - sumU * this.#first[along]) * scale;
    piece.weights[0] = 1 - piece.weights[1] - piece.weights[2];
  }
}

/** A convex polygon in two dimensions. */
class Outline {
  readonly points = new Float64Array(MAX_CORNERS * 2);
  /** The numbers in use: two for each corner. */
  length = 0;

  add(u: number, v: number): void {
    this.points[this.length++] = u;
    this.points[this.length++] = v;
  }

  firstCell(axis: number): number {
    let low = Infinity;
    for (let at = axis; at < this.length; at += 2) low = Math.min(low, this.points[at]);
    return Math.floor(low + TOUCH);
  }

  endCell(axis: number): number {
    let high = -Infinity;
    for (let at = axis; at < this.length; at += 2) high = Math.max(high, this.points[at]);
    return Math.ceil(high - TOUCH);
  }

  cutToCell(axis: number, cell: number, spare: Outline, result: Outline): void {
    this.#cut(axis, cell + TOUCH, 1, spare);
    spare.#cut(axis, cell + 1 - TOUCH, -1, result);
  }

  /** Keeps what lies on the `side` of `limit`. */
  #cut(axis: number, limit: number, side: number, result: Outline): void {
    const { points, length } = this;
    result.length = 0;
    for (let at = 0, before = length - 2; at < length; before = at, at += 2) {
      const from = (points[before + axis] - limit) * side;
      const to = (points[at + axis] - limit) * side;
      if (from < 0 !== to < 0) {
        const share = from / (from - to);
        result.add(
          points[before] + (points[at] - points[before]) * share,
          points[before + 1] + (points[at + 1] - points[before + 1]) * share,
        );
      }
      if (to >= 0) result.add(points[at], points[at + 1]);
    }
  }
}
