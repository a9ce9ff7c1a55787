import { describe, expect, test } from 'vitest';
import { chunkToMesh } from '../../../src/geometry/chunk-to-mesh.ts';
import { createMesher } from '../../../src/meshing/index.ts';
import { BlockRegistry } from '../../../src/index.ts';
import { add, BruteForce, NORMALS } from './brute-force.ts';
import { chunkOf, everyKind, padded, randomChunk, statesOf } from './volumes.ts';

const blocks = everyKind();
const greedy = await createMesher('greedy', { blocks });
const meshOf = (chunk) => chunkToMesh(greedy.mesh(chunk), blocks);

const minus = (a, b) => a.map((value, axis) => value - b[axis]);
const dot = (a, b) => a.reduce((sum, value, axis) => sum + value * b[axis], 0);
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];

function verticesOf(mesh) {
  const attributes = mesh.layout.attributes.map(({ name, components }) => [
    name,
    components,
    mesh.getAttribute(name),
  ]);
  return Array.from({ length: mesh.vertexCount }, (_, index) =>
    Object.fromEntries(
      attributes.map(([name, count, values]) => [
        name,
        [...values.subarray(index * count, (index + 1) * count)],
      ]),
    ),
  );
}

function trianglesOf(mesh) {
  const vertices = verticesOf(mesh);
  return Array.from({ length: mesh.triangleCount }, (_, triangle) =>
    [0, 1, 2].map((corner) => vertices[mesh.indices[triangle * 3 + corner]]),
  );
}

/** Twice the area, along the normal that counter-clockwise winding gives. */
const areaVector = ([a, b, c]) => cross(minus(b.position, a.position), minus(c.position, a.position));
const aoOf = ({ surface }) => surface[1] >> 3;

test.each(['greedy', 'culled', 'naive'])(
  'one block gives 24 vertices and 36 indices with %s',
  async (kind) => {
    const mesher = await createMesher(kind, { blocks });
    const mesh = chunkToMesh(mesher.mesh(chunkOf(blocks, [[7, 0, 2, 'stone']])), blocks);
    expect([mesh.vertexCount, mesh.indices.length]).toEqual([24, 36]);
    expect(mesh.bounds).toEqual({ min: [7, 0, 2], max: [8, 1, 3] });
    expect(mesh.subMeshes).toEqual([{ name: 'opaque', start: 0, count: 36 }]);
  },
);

describe('on a random volume of every kind of block', () => {
  const mesh = meshOf(randomChunk({ seed: 5, size: 8, ids: statesOf(blocks), speckShare: 0.1 }));
  const triangles = trianglesOf(mesh);

  test('triangles wind counter-clockwise about unit normals', () => {
    expect(triangles.find((triangle) => dot(areaVector(triangle), triangle[0].normal) <= 0)).toBeUndefined();
    expect(triangles.find(([{ normal }]) => Math.abs(Math.hypot(...normal) - 1) > 1e-6)).toBeUndefined();
  });

  test('sub-meshes sort the triangles by transparency', () => {
    expect(mesh.subMeshes.flatMap(({ name, count }) => Array(count / 3).fill(name))).toEqual(
      triangles.map(([{ surface }]) => blocks.get(surface[0]).transparency),
    );
    expect(mesh.subMeshes).toHaveLength(3);
  });

  test('textures repeat once a block, are never mirrored, and stand upright on the sides', () => {
    for (const [a, b, c] of triangles) {
      const { shape, textureTurns } = blocks.get(a.surface[0]);
      if (shape === 'cross') continue;
      const [first, second] = [minus(b.uv, a.uv), minus(c.uv, a.uv)];
      // With v pointing down, an unmirrored texture has the opposite orientation to the triangle.
      expect(first[1] * second[0] - first[0] * second[1]).toBeCloseTo(dot(areaVector([a, b, c]), a.normal));
      if (a.normal[1] !== 0 || textureTurns[a.surface[1] & 7]) continue;
      const heights = [a, b, c].map(({ uv, position }) => uv[1] + position[1]);
      expect(heights).toEqual(Array(3).fill(Math.round(heights[0])));
    }
  });
});

test('each vertex has the occlusion of its place, and the cut joins the brighter corners', () => {
  const chunk = randomChunk({ seed: 6, size: 8, ids: [1], speckShare: 0.3 });
  const truth = new BruteForce(chunk, blocks);
  const mesh = meshOf(chunk);
  const vertices = verticesOf(mesh);
  const levels = new Set();
  for (let quad = 0; quad < mesh.vertexCount / 4; quad++) {
    const corners = vertices.slice(quad * 4, quad * 4 + 4);
    const face = NORMALS.findIndex((normal) => dot(normal, corners[0].normal) === 1);
    const front = add(
      corners[0].position,
      NORMALS[face].map((part) => Math.min(part, 0)),
    );
    expect(corners.map(aoOf)).toEqual([0, 1, 2, 3].map((corner) => truth.ao(front, face, corner)));
    const indices = [...mesh.indices.subarray(quad * 6, quad * 6 + 6)];
    const cut = indices.filter((index, at) => indices.indexOf(index) !== at);
    const total = corners.reduce((sum, vertex) => sum + aoOf(vertex), 0);
    expect(2 * (aoOf(vertices[cut[0]]) + aoOf(vertices[cut[1]]))).toBeGreaterThanOrEqual(total);
    for (const vertex of corners) levels.add(aoOf(vertex));
  }
  expect(levels.size).toBe(4);
});

test('a body of flowing water is closed', async () => {
  const levels = statesOf(blocks, 'water');
  const voxels = padded(8, (x, y, z) =>
    Math.min(x, y, z) > 0 && Math.max(x, z) < 7 && y < 2 + ((x * z) % 3)
      ? levels[(x * 3 + z * 5 + y) % 8]
      : 0,
  );
  const culled = await createMesher('culled', { blocks });
  const edges = trianglesOf(chunkToMesh(culled.mesh({ size: 8, voxels }), blocks)).flatMap((triangle) =>
    triangle.map(({ position }, corner) => [position, triangle[(corner + 1) % 3].position]),
  );
  expect(edges.some(([from]) => !Number.isInteger(from[1]))).toBe(true);
  expect(edges.map(([from, to]) => `${from} ${to}`).sort()).toEqual(
    edges.map(([from, to]) => `${to} ${from}`).sort(),
  );
});

test('a plant has both sides of both blades', () => {
  const triangles = trianglesOf(meshOf(chunkOf(blocks, [[0, 0, 0, 'flower']])));
  const directions = triangles.map(
    (triangle) => `${areaVector(triangle).map((part) => Math.round(part) + 0)}`,
  );
  expect(directions.sort()).toEqual(['-1,0,-1', '-1,0,1', '1,0,-1', '1,0,1'].flatMap((side) => [side, side]));
});

test('a lying log has its grain along its axis', () => {
  for (const [name, axis] of [
    ['log[axis=x]', 0],
    ['log', 1],
    ['log[axis=z]', 2],
  ]) {
    const bark = trianglesOf(meshOf(chunkOf(blocks, [[0, 0, 0, name]]))).filter(
      ([{ normal }]) => normal[axis] === 0,
    );
    expect(bark).toHaveLength(8);
    for (const [a, b] of bark)
      expect(Math.abs(a.uv[1] - b.uv[1])).toBe(Math.abs(a.position[axis] - b.position[axis]));
  }
});

test('colour is linear, and light is red, green, blue and sky', async () => {
  const tinted = new BlockRegistry();
  tinted.add({ name: 'tint', color: '#ff800080' });
  const mesher = await createMesher('greedy', { blocks: tinted });
  const chunk = chunkOf(tinted, [[0, 0, 0, 'tint']]);
  const bytes = (input, name) =>
    chunkToMesh(mesher.mesh(input), tinted)
      .getVertex(23)
      [name].map((part) => Math.round(part * 255));
  expect(bytes(chunk, 'color')).toEqual([255, 55, 0, 128]);
  expect(bytes(chunk, 'light')).toEqual([0, 0, 0, 255]);
  expect(bytes({ ...chunk, light: padded(8, () => 0xe123) }, 'light')).toEqual([17, 34, 51, 238]);
});

test('an empty chunk gives an empty mesh, and a wrong argument a clear error', () => {
  expect(meshOf(chunkOf(blocks, [])).vertexCount).toBe(0);
  const chunk = greedy.mesh(chunkOf(blocks, [[0, 0, 0, 'stone']]));
  expect(() => chunkToMesh(chunkOf(blocks, []), blocks)).toThrow("what a mesher's mesh() returned");
  expect(() => chunkToMesh(chunk)).toThrow('blocks must be a BlockRegistry');
  expect(() => chunkToMesh(chunk, new BlockRegistry())).toThrow('The block id');
  structuredClone(chunk, { transfer: [chunk.data.buffer] });
  expect(() => chunkToMesh(chunk, blocks)).toThrow('Was it transferred?');
});
