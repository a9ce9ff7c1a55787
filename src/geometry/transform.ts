import { checkKeys, checkNumber, checkVec3, describe } from '../base/check.ts';
import type { ReadonlyVec3, Vec3 } from '../base/space.ts';
import type { IndexArray, UnpackedMesh } from './mesh-data.ts';
import { cross, dot, normalizeAll, vectorAt } from './vector.ts';
import type { AttributeArray } from './vertex-format.ts';

/** A column-major 4 × 4 matrix, or a scale, then a rotation (a quaternion x, y, z, w), then a move. */
export type MeshTransform =
  | ArrayLike<number>
  | {
      readonly position?: ReadonlyVec3;
      readonly rotation?: ArrayLike<number>;
      readonly scale?: number | ReadonlyVec3;
    };

const LARGEST = 1e30;

export function transformMesh(mesh: UnpackedMesh, transform: MeshTransform): UnpackedMesh {
  const [x, y, z, move] = columnsOf(transform);
  const determinant = dot(x, cross(y, z));
  if (determinant === 0) throw new RangeError('The transform flattens the mesh: its determinant is 0.');
  const mirrors = determinant < 0;

  const { position, normal, tangent } = mesh.attributes;
  multiply(position, 3, [x, y, z, move]);
  if (normal) {
    // The inverse transpose, which keeps normals upright on a surface that is stretched unevenly.
    const columns = [cross(y, z), cross(z, x), cross(x, y)].map((axis) =>
      axis.map((part) => part / determinant),
    );
    multiply(normal, 3, [...columns, [0, 0, 0]]);
    normalizeAll(normal, 3, [0, 0, 0]);
  }
  if (tangent) {
    multiply(tangent, 4, [x, y, z, [0, 0, 0]]);
    normalizeAll(tangent, 4, [0, 0, 0]);
    if (mirrors) flipBitangents(tangent);
  }
  return mirrors ? { ...mesh, indices: reversed(mesh.indices) } : mesh;
}

export function flipMesh(mesh: UnpackedMesh, normals: boolean): UnpackedMesh {
  const { normal, tangent } = mesh.attributes;
  if (normals && normal)
    for (let index = 0; index < normal.length; index++) normal[index] = 0 - normal[index];
  if (normals && tangent) flipBitangents(tangent);
  return { ...mesh, indices: reversed(mesh.indices) };
}

function reversed(indices: IndexArray): IndexArray {
  const result = indices.slice();
  for (let start = 0; start < indices.length; start += 3) {
    result[start + 1] = indices[start + 2];
    result[start + 2] = indices[start + 1];
  }
  return result;
}

function flipBitangents(tangents: AttributeArray): void {
  for (let index = 3; index < tangents.length; index += 4) tangents[index] = -tangents[index];
}

function multiply(values: AttributeArray, size: number, [x, y, z, move]: number[][]): void {
  const old: Vec3 = [0, 0, 0];
  for (let start = 0; start < values.length; start += size) {
    vectorAt(values, start, old);
    for (let axis = 0; axis < 3; axis++) {
      values[start + axis] = old[0] * x[axis] + old[1] * y[axis] + old[2] * z[axis] + move[axis];
    }
  }
}

function checkNumbers(name: string, values: ArrayLike<number>, length: number): number[] {
  if (values?.length !== length)
    throw new TypeError(`${name} must be ${length} numbers, but is ${describe(values)}.`);
  return Array.from(values, (value, index) => checkNumber(`${name}[${index}]`, value, -LARGEST, LARGEST));
}

/** Where the three axes and the origin go. */
export function columnsOf(transform: MeshTransform): Vec3[] {
  if (typeof transform === 'object' && transform !== null && 'length' in transform) {
    const matrix = checkNumbers('matrix', transform, 16);
    if (matrix[3] || matrix[7] || matrix[11] || Math.abs(matrix[15] - 1) > 1e-6) {
      throw new RangeError(
        'matrix must be column-major and affine: entries 3, 7, 11 and 15 are 0, 0, 0 and 1.',
      );
    }
    return [0, 4, 8, 12].map((start) => vectorAt(matrix, start));
  }
  checkKeys('A transform', transform, ['position', 'rotation', 'scale']);
  const { position = [0, 0, 0], rotation = [0, 0, 0, 1], scale = 1 } = transform;
  const scales = checkVec3(
    'scale',
    typeof scale === 'number' ? [scale, scale, scale] : scale,
    -LARGEST,
    LARGEST,
  );
  const quaternion = checkNumbers('rotation', rotation, 4);
  const length = Math.hypot(...quaternion);
  if (length === 0) throw new RangeError('rotation must be a quaternion, but is all zeros.');
  const [x, y, z, w] = quaternion.map((part) => part / length);
  const axes = [
    [1 - 2 * (y * y + z * z), 2 * (x * y + z * w), 2 * (x * z - y * w)],
    [2 * (x * y - z * w), 1 - 2 * (x * x + z * z), 2 * (y * z + x * w)],
    [2 * (x * z + y * w), 2 * (y * z - x * w), 1 - 2 * (x * x + y * y)],
  ];
  return [
    ...axes.map((column, axis) => column.map((part) => part * scales[axis]) as Vec3),
    checkVec3('position', position, -LARGEST, LARGEST),
  ];
}
