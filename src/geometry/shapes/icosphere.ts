import { checkInteger, checkKeys } from '../../base/check.ts';
import type { UnpackedMesh } from '../mesh-data.ts';
import { Mesh } from '../mesh.ts';
import { subdivide } from '../remesh.ts';
import { normalizeAll } from '../vector.ts';
import { checkLength } from './shape-builder.ts';

const MAX_SUBDIVISIONS = 8;
const [NORTH, SOUTH] = [0, 1];

export interface IcosphereOptions {
  /** Default: 1. */
  readonly radius?: number;
  /** From 0 to 8. Default: 2. */
  readonly subdivisions?: number;
}

/**
 * A sphere around the origin with 10 × 4ⁿ + 2 distinct points and the UVs of a world map. Points on the map's
 * seam and at its poles have more than one vertex.
 *
 * @example
 * const moon = createIcosphere({ radius: 10, subdivisions: 4 });
 */
export function createIcosphere(options: IcosphereOptions = {}): Mesh {
  checkKeys('createIcosphere', options, ['radius', 'subdivisions']);
  const radius = checkLength('radius', options.radius ?? 1);
  const subdivisions = checkInteger('subdivisions', options.subdivisions ?? 2, 0, MAX_SUBDIVISIONS);
  let sphere = icosahedron();
  for (let round = 0; round < subdivisions; round++) {
    sphere = subdivide(sphere);
    normalizeAll(sphere.attributes.position, 3, [0, 1, 0]);
  }
  const { normal, uv, indices } = unwrap(sphere);
  return new Mesh({ attributes: { position: normal.map((part) => part * radius), normal, uv }, indices });
}

/** Two poles, and a ring of ten points that lie above and below the equator in turn. */
function icosahedron(): UnpackedMesh {
  const points = [0, 1, 0, 0, -1, 0];
  const indices: number[] = [];
  const ring = (index: number): number => 2 + (index % 10);
  for (let index = 0; index < 10; index++) {
    const angle = (index * Math.PI) / 5;
    const isLow = index % 2 === 1;
    points.push(
      ...[2 * Math.sin(angle), isLow ? -1 : 1, 2 * Math.cos(angle)].map((part) => part / Math.sqrt(5)),
    );
    const [a, b, c] = [ring(index), ring(index + 1), ring(index + 2)];
    indices.push(...(isLow ? [SOUTH, c, a, a, c, b] : [NORTH, a, c, a, b, c]));
  }
  return {
    attributes: { position: new Float32Array(points) },
    indices: new Uint32Array(indices),
    subMeshes: [],
  };
}

function unwrap({
  attributes: { position },
  indices,
}: UnpackedMesh): Record<'normal' | 'uv' | 'indices', number[]> {
  const normal = Array.from(position);
  const uv: number[] = [];
  for (let start = 0; start < position.length; start += 3) {
    uv.push(
      0.5 + Math.atan2(position[start], position[start + 2]) / (2 * Math.PI),
      Math.acos(position[start + 1]) / Math.PI,
    );
  }
  const used = new Set<number>();
  const copies = new Map<string, number>();
  const vertexAt = (point: number, u: number): number => {
    // A pole has no longitude of its own, so it takes that of the first triangle that asks.
    if (point <= SOUTH && !used.has(point)) uv[point * 2] = u;
    if (point <= SOUTH) used.add(point);
    if (uv[point * 2] === u) return point;
    const key = `${point} ${u}`;
    if (!copies.has(key)) {
      copies.set(key, uv.length / 2);
      normal.push(...position.subarray(point * 3, point * 3 + 3));
      uv.push(u, uv[point * 2 + 1]);
    }
    return copies.get(key)!;
  };

  const unwrapped: number[] = [];
  for (let start = 0; start < indices.length; start += 3) {
    const points = [indices[start], indices[start + 1], indices[start + 2]];
    const largest = Math.max(...points.map((point) => (point > SOUTH ? uv[point * 2] : 0)));
    // A triangle across the seam carries on past 1, and does not run back over the whole map.
    const us = points.map((point) => uv[point * 2] + (largest - uv[point * 2] > 0.5 ? 1 : 0));
    points.forEach((point, corner) => {
      const u = point > SOUTH ? us[corner] : (us[(corner + 1) % 3] + us[(corner + 2) % 3]) / 2;
      unwrapped.push(vertexAt(point, u));
    });
  }
  return { normal, uv, indices: unwrapped };
}
