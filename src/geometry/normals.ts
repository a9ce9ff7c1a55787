import type { Vec3 } from '../base/space.ts';
import type { UnpackedMesh } from './mesh-data.ts';
import { cross, dot, edgeVector, lengthOf, nextCorner, normalizeAll, vectorAt } from './vector.ts';

/** In a triangle thinner than this share of its coordinates, float32 rounding decides which way it faces. */
const SLIVER = 2 ** -21;

/** Faces count by their angle at the vertex, so the result does not depend on how they were cut up. */
export function smoothNormals({ attributes: { position }, indices }: UnpackedMesh): Float32Array {
  const sums = new Float32Array(position.length);
  const [first, second, face]: Vec3[] = [
    [0, 0, 0],
    [0, 0, 0],
    [0, 0, 0],
  ];
  for (let corner = 0; corner < indices.length; corner++) {
    const vertex = indices[corner];
    edgeVector(position, vertex, indices[nextCorner(corner)], first);
    edgeVector(position, vertex, indices[nextCorner(nextCorner(corner))], second);
    const length = lengthOf(cross(first, second, face));
    if (length === 0) continue;
    const weight = Math.atan2(length, dot(first, second)) / length;
    for (let axis = 0; axis < 3; axis++) sums[vertex * 3 + axis] += face[axis] * weight;
  }
  normalizeAll(sums, 3, [0, 1, 0]);
  return sums;
}

/** As in glTF: xyz is where u grows, and cross(normal, xyz) × w points up the texture, where v shrinks. */
export function tangentsOf({ attributes, indices }: UnpackedMesh, uvName: string): Float32Array {
  const { position, normal: normals, [uvName]: uv } = attributes;
  const [rights, ups] = [new Float64Array(position.length), new Float64Array(position.length)];
  const [first, second, normal, tangent]: Vec3[] = [
    [0, 0, 0],
    [0, 0, 0],
    [0, 0, 0],
    [0, 0, 0],
  ];
  for (let corner = 0; corner < indices.length; corner++) {
    const a = indices[corner];
    const b = indices[nextCorner(corner)];
    const c = indices[nextCorner(nextCorner(corner))];
    edgeVector(position, a, b, first);
    edgeVector(position, a, c, second);
    const u1 = uv[b * 2] - uv[a * 2];
    const u2 = uv[c * 2] - uv[a * 2];
    const v1 = uv[b * 2 + 1] - uv[a * 2 + 1];
    const v2 = uv[c * 2 + 1] - uv[a * 2 + 1];
    const sign = Math.sign(u1 * v2 - u2 * v1);
    for (let axis = 0; axis < 3; axis++) {
      rights[a * 3 + axis] += (first[axis] * v2 - second[axis] * v1) * sign;
      ups[a * 3 + axis] += (first[axis] * u2 - second[axis] * u1) * sign;
    }
  }

  const tangents = new Float32Array((position.length / 3) * 4);
  for (let vertex = 0; vertex < position.length / 3; vertex++) {
    vectorAt(normals, vertex * 3, normal);
    cross(normal, vectorAt(rights, vertex * 3, first), second);
    // Where the UVs give no direction, any across the normal will do.
    if (lengthOf(second) === 0) {
      first.fill(0)[Math.abs(normal[0]) < 0.9 ? 0 : 1] = 1;
      cross(normal, first, second);
    }
    const length = lengthOf(cross(second, normal, tangent)) || 1;
    for (let axis = 0; axis < 3; axis++) tangents[vertex * 4 + axis] = tangent[axis] / length;
    tangents[vertex * 4 + 3] = dot(second, vectorAt(ups, vertex * 3, first)) < 0 ? -1 : 1;
  }
  return tangents;
}

export function checkWinding({ attributes: { position, normal }, indices }: UnpackedMesh): void {
  const [first, second, face]: Vec3[] = [
    [0, 0, 0],
    [0, 0, 0],
    [0, 0, 0],
  ];
  const wrong: number[] = [];
  for (let start = 0; start < indices.length; start += 3) {
    edgeVector(position, indices[start], indices[start + 1], first);
    edgeVector(position, indices[start], indices[start + 2], second);
    const side = Math.max(lengthOf(first), lengthOf(second));
    const doubledArea = lengthOf(cross(first, second, face));
    if (doubledArea <= SLIVER * side * (side + lengthOf(vectorAt(position, indices[start] * 3, first))))
      continue;
    let agreement = 0;
    for (let corner = start; corner < start + 3; corner++) {
      agreement += dot(face, vectorAt(normal, indices[corner] * 3, first));
    }
    if (agreement < 0) wrong.push(start);
  }
  if (wrong.length === 0) return;
  const vertices = indices.subarray(wrong[0], wrong[0] + 3).join(', ');
  throw new RangeError(
    `The winding of triangle ${wrong[0] / 3} (vertices ${vertices}) disagrees with its normal: ` +
      `it runs clockwise seen from that side. This holds for ${wrong.length} of ${indices.length / 3} ` +
      'triangles. Use flipWinding() or computeNormals().',
  );
}
