import { expect } from 'vitest';

export const minus = (a, b) => a.map((part, axis) => part - b[axis]);
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const cross = (a, b) => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
export const faceNormal = ([a, b, c]) => cross(minus(b, a), minus(c, a));
export const sum = (values) => values.reduce((total, value) => total + value, 0);

/** An attribute as one list per vertex. */
export function rowsOf(mesh, name = 'position') {
  const values = mesh.getAttribute(name);
  const size = values.length / mesh.vertexCount;
  return Array.from({ length: mesh.vertexCount }, (_, vertex) => [
    ...values.subarray(vertex * size, (vertex + 1) * size),
  ]);
}

/** An attribute at the three corners of every triangle. */
export function trianglesOf(mesh, name = 'position') {
  const rows = rowsOf(mesh, name);
  return Array.from({ length: mesh.triangleCount }, (_, triangle) =>
    [0, 1, 2].map((corner) => rows[mesh.indices[triangle * 3 + corner]]),
  );
}

export const areaOf = (mesh) =>
  sum(trianglesOf(mesh).map((corners) => Math.hypot(...faceNormal(corners)) / 2));

/** Positive for a closed mesh that faces outward. */
export const volumeOf = (mesh) => sum(trianglesOf(mesh).map(([a, b, c]) => dot(a, cross(b, c)) / 6));

/** Every edge is run along equally often in both directions, and the normals agree with the winding. */
export function expectWatertight(mesh) {
  const balance = new Map();
  for (const corners of trianglesOf(mesh)) {
    corners.forEach((corner, index) => {
      const [from, to] = [String(corner), String(corners[(index + 1) % 3])];
      if (from === to) return;
      const key = from < to ? `${from} ${to}` : `${to} ${from}`;
      balance.set(key, (balance.get(key) ?? 0) + (from < to ? 1 : -1));
    });
  }
  expect([...balance].filter(([, count]) => count !== 0)).toEqual([]);
  mesh.validate();
}

export function expectClose(actual, expected, tolerance = 1e-5) {
  const [found, wanted] = [[...actual].flat(2), [...expected].flat(2)];
  expect(found.length).toBe(wanted.length);
  const wrong = found.findIndex((value, index) => !(Math.abs(value - wanted[index]) <= tolerance));
  expect(wrong, `${found[wrong]} is not near ${wanted[wrong]}`).toBe(-1);
}

export const randomRotation = (random) => Array.from({ length: 4 }, () => random() * 2 - 1);
