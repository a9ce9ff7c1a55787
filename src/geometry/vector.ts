import type { ReadonlyVec3, Vec3 } from '../base/space.ts';

export const dot = (a: ReadonlyVec3, b: ReadonlyVec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export const lengthOf = (vector: ReadonlyVec3): number => Math.sqrt(dot(vector, vector));

export function cross(a: ReadonlyVec3, b: ReadonlyVec3, out: Vec3 = [0, 0, 0]): Vec3 {
  const x = a[1] * b[2] - a[2] * b[1];
  const y = a[2] * b[0] - a[0] * b[2];
  out[2] = a[0] * b[1] - a[1] * b[0];
  out[1] = y;
  out[0] = x;
  return out;
}

/** Reads three numbers from a flat list. */
export function vectorAt(values: ArrayLike<number>, start: number, out: Vec3 = [0, 0, 0]): Vec3 {
  for (let axis = 0; axis < 3; axis++) out[axis] = values[start + axis];
  return out;
}

/** The way from one vertex to another. */
export function edgeVector(
  positions: ArrayLike<number>,
  from: number,
  to: number,
  out: Vec3 = [0, 0, 0],
): Vec3 {
  for (let axis = 0; axis < 3; axis++) out[axis] = positions[to * 3 + axis] - positions[from * 3 + axis];
  return out;
}

/** Gives the first three of every `size` numbers a length of 1. A zero vector becomes `fallback`. */
export function normalizeAll(
  values: { [index: number]: number; length: number },
  size: number,
  fallback: ReadonlyVec3,
): void {
  const vector: Vec3 = [0, 0, 0];
  for (let start = 0; start < values.length; start += size) {
    const length = lengthOf(vectorAt(values, start, vector));
    for (let axis = 0; axis < 3; axis++)
      values[start + axis] = length ? vector[axis] / length : fallback[axis];
  }
}

/** The place in an index list of the corner that follows this one in its triangle. */
export const nextCorner = (corner: number): number => (corner % 3 === 2 ? corner - 2 : corner + 1);
