import type { Vec3 } from '../base/space.ts';
import { findEdges, findTwins } from './topology.ts';
import { cross, edgeVector, lengthOf } from './vector.ts';

/**
 * A vertex on the rim of a hole, or undefined if the surface is closed. Seams between vertices in one
 * place are closed, and so are T-junctions, where one long edge meets several short ones.
 */
export function findHole(
  positions: Float32Array | Float64Array,
  indices: ArrayLike<number>,
  tolerance: number,
): number | undefined {
  const twins = findTwins(positions, tolerance);
  const joined = new Uint32Array(indices).map((vertex) => twins[vertex]);
  const { ends, ofCorner } = findEdges(joined);
  const isUnpaired = new Uint8Array(ends.length / 2);
  for (const edge of ofCorner) isUnpaired[edge] ^= 1;

  const [first, second, product]: Vec3[] = [
    [0, 0, 0],
    [0, 0, 0],
    [0, 0, 0],
  ];
  const areInLine = (vertex: number, a: number, b: number): boolean => {
    cross(edgeVector(positions, vertex, a, first), edgeVector(positions, vertex, b, second), product);
    return lengthOf(product) <= tolerance * Math.max(lengthOf(first), lengthOf(second));
  };

  // Unpaired edges cover each other exactly if, at every vertex, they can be paired up along straight lines.
  const looseEnds = new Map<number, number[]>();
  for (let end = 0; end < ends.length; end++) {
    const vertex = ends[end];
    const other = ends[end ^ 1];
    if (!isUnpaired[end >> 1] || vertex === other) continue;
    const waiting = looseEnds.get(vertex) ?? [];
    const partner = waiting.findIndex((candidate) => areInLine(vertex, other, candidate));
    if (partner < 0) waiting.push(other);
    else waiting.splice(partner, 1);
    if (waiting.length > 0) looseEnds.set(vertex, waiting);
    else looseEnds.delete(vertex);
  }
  return looseEnds.keys().next().value;
}
