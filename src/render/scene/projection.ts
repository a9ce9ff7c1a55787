import type { ReadonlyVec3, Vec3 } from '../../base/space.ts';
import { dot } from '../../geometry/vector.ts';
import type { Camera } from './camera.ts';

const NEAR = 0.05;

/** Takes positions relative to the camera's origin to clip space. Depth is reversed: 1 is nearest. */
export interface Projection {
  readonly matrix: Float32Array;
  /** The direction of view if it is orthographic. */
  readonly parallel?: ReadonlyVec3;
}

export interface CameraProjection extends Projection {
  /** The eye; or, for the isometric camera, whose eye is far away, the point that it looks at. */
  readonly origin: ReadonlyVec3;
  /** The cell from which translucent faces are ordered. */
  readonly sortCell: ReadonlyVec3;
  /** Half the height of the picture: in blocks, or in perspective at a distance of one block. */
  readonly halfHeight: number;
  /** Turns depth into distance: the near plane in perspective, else the whole range. */
  readonly depthScale: number;
}

/** One clip coordinate: how far a position lies along `direction`, times `scale`, plus `offset`. */
export type Row = readonly [direction: ReadonlyVec3, scale: number, offset: number];

/** From the rows x, y, z and w, for positions that are first moved by `shift`. */
export function matrixOf(rows: readonly Row[], shift: ReadonlyVec3 = [0, 0, 0]): Float32Array {
  const matrix = new Float32Array(16);
  rows.forEach(([direction, scale, offset], row) => {
    for (let axis = 0; axis < 3; axis++) matrix[4 * axis + row] = direction[axis] * scale;
    matrix[12 + row] = dot(direction, shift) * scale + offset;
  });
  return matrix;
}

/** The rows z and w of an orthographic view. */
export const parallelDepth = (forward: ReadonlyVec3, near: number, far: number): Row[] => [
  [forward, -1 / (far - near), far / (far - near)],
  [forward, 0, 1],
];

export function projectCamera(camera: Camera, viewDistance: number): CameraProjection {
  const forward = camera.forward();
  const picture = (halfHeight: number): Row[] => [
    [camera.right(), 1 / (halfHeight * camera.aspect), 0],
    [camera.up(), 1 / halfHeight, 0],
  ];
  const slope = Math.tan(camera.fov / 2);
  if (camera.mode !== 'isometric') {
    const origin = camera.eye();
    const matrix = matrixOf([...picture(slope), [forward, 0, NEAR], [forward, 1, 0]]);
    return { matrix, origin, sortCell: origin.map(Math.floor) as Vec3, halfHeight: slope, depthScale: NEAR };
  }
  const halfHeight = slope * camera.distance;
  const [near, far] = [-Math.min(camera.standoff, viewDistance), viewDistance];
  return {
    matrix: matrixOf([...picture(halfHeight), ...parallelDepth(forward, near, far)]),
    parallel: forward,
    origin: [...camera.position],
    sortCell: forward.map((part) => (part > 0 ? -(2 ** 31) : 2 ** 31 - 1)) as Vec3,
    halfHeight,
    depthScale: far - near,
  };
}

/** The six planes that bound a projection, facing inwards, as 24 numbers. */
export function frustumPlanes(matrix: Float32Array): number[] {
  const plane = (row: number, sign: number, weight = 1): number[] =>
    [0, 4, 8, 12].map((column) => matrix[column + 3] * weight + matrix[column + row] * sign);
  return [plane(0, 1), plane(0, -1), plane(1, 1), plane(1, -1), plane(2, 1, 0), plane(2, -1)].flat();
}

export function isBoxInFrustum(planes: readonly number[], centre: ReadonlyVec3, radius: number): boolean {
  for (let at = 0; at < planes.length; at += 4) {
    let reach = planes[at + 3];
    for (let axis = 0; axis < 3; axis++)
      reach += planes[at + axis] * centre[axis] + Math.abs(planes[at + axis]) * radius;
    if (reach < 0) return false;
  }
  return true;
}
