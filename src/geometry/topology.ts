import { nextCorner } from './vector.ts';

function hash(a: number, b: number, c: number): number {
  const mixed = Math.imul(a, 0x9e3779b1) ^ Math.imul(b, 0x85ebca6b) ^ Math.imul(c, 0xc2b2ae35);
  return Math.imul(mixed ^ (mixed >>> 15), 0x2c1b3c6d) >>> 6;
}

/** Empty hash buckets, a power of two of them. A `Map` would be several times slower, and holds fewer keys. */
function bucketsFor(count: number): Int32Array {
  return new Int32Array(2 ** Math.ceil(Math.log2(count + 1))).fill(-1);
}

/**
 * For each vertex, an earlier one within `tolerance` on every axis that passes `matches`, or else itself.
 */
export function findTwins(
  positions: ArrayLike<number>,
  tolerance: number,
  matches: (a: number, b: number) => boolean = () => true,
): Uint32Array {
  const count = positions.length / 3;
  const twins = new Uint32Array(count);
  const buckets = bucketsFor(count);
  const next = new Int32Array(count);
  // Cells much wider than the tolerance mean that most searches look into one cell only.
  const cellSize = Math.max(tolerance * 8, largestMagnitude(positions) * 2 ** -24) || 1;
  const cell = (index: number, shift: number): number => Math.round((positions[index] + shift) / cellSize);
  const bucket = (x: number, y: number, z: number): number => hash(x, y, z) & (buckets.length - 1);
  const isNear = (a: number, b: number): boolean => Math.abs(positions[a] - positions[b]) <= tolerance;

  const search = (vertex: number): number => {
    const at = vertex * 3;
    for (let x = cell(at, -tolerance); x <= cell(at, tolerance); x++) {
      for (let y = cell(at + 1, -tolerance); y <= cell(at + 1, tolerance); y++) {
        for (let z = cell(at + 2, -tolerance); z <= cell(at + 2, tolerance); z++) {
          for (let other = buckets[bucket(x, y, z)]; other >= 0; other = next[other]) {
            const near =
              isNear(at, other * 3) && isNear(at + 1, other * 3 + 1) && isNear(at + 2, other * 3 + 2);
            if (near && matches(vertex, other)) return other;
          }
        }
      }
    }
    return vertex;
  };

  for (let vertex = 0; vertex < count; vertex++) {
    twins[vertex] = search(vertex);
    if (twins[vertex] !== vertex) continue;
    const home = bucket(cell(vertex * 3, 0), cell(vertex * 3 + 1, 0), cell(vertex * 3 + 2, 0));
    next[vertex] = buckets[home];
    buckets[home] = vertex;
  }
  return twins;
}

export function largestMagnitude(values: ArrayLike<number>): number {
  let largest = 0;
  for (let index = 0; index < values.length; index++) largest = Math.max(largest, Math.abs(values[index]));
  return largest;
}

export interface Edges {
  /** The two vertices of each edge. */
  readonly ends: Uint32Array;
  /** For each place in the index list, the edge from that corner to the next. */
  readonly ofCorner: Uint32Array;
}

/** Numbers the edges, whichever way they run. */
export function findEdges(indices: ArrayLike<number>): Edges {
  const ends = new Uint32Array(indices.length * 2);
  const ofCorner = new Uint32Array(indices.length);
  const buckets = bucketsFor(indices.length);
  const next = new Int32Array(indices.length);
  let count = 0;
  for (let corner = 0; corner < indices.length; corner++) {
    const low = Math.min(indices[corner], indices[nextCorner(corner)]);
    const high = Math.max(indices[corner], indices[nextCorner(corner)]);
    // Edges of neighbouring vertices share cache lines, and a fan's edges still spread over many buckets.
    const home = (low * 4 + (high - low)) & (buckets.length - 1);
    let edge = buckets[home];
    while (edge >= 0 && (ends[edge * 2] !== low || ends[edge * 2 + 1] !== high)) edge = next[edge];
    if (edge < 0) {
      edge = count++;
      ends[edge * 2] = low;
      ends[edge * 2 + 1] = high;
      next[edge] = buckets[home];
      buckets[home] = edge;
    }
    ofCorner[corner] = edge;
  }
  return { ends: ends.subarray(0, count * 2), ofCorner };
}
