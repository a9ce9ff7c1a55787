import {
  createBox,
  createColumns,
  createHouse,
  createIcosphere,
  createTileGrid,
  createWall,
  overlapBoxes,
  voxelize,
} from 'chunkwright';
import { Matrix4, Quaternion, Vector3 } from 'three';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../support/random.ts';
import {
  areaOf,
  dot,
  expectClose,
  expectWatertight,
  faceNormal,
  randomRotation,
  rowsOf,
  sum,
  trianglesOf,
  volumeOf,
} from './measure.ts';

/** With v pointing down, an unmirrored texture runs clockwise in UV space. */
const isUnmirrored = (uvs) => faceNormal(uvs.map(([u, v]) => [u, v, 0]))[2] < 0;

describe('box', () => {
  test('has 24 vertices, any size, and a sub-mesh for each face', () => {
    const box = createBox({ size: [1, 2.5, 4] });
    expect([box.vertexCount, box.indices.length]).toEqual([24, 36]);
    expect(box.bounds).toEqual({ min: [-0.5, -1.25, -2], max: [0.5, 1.25, 2] });
    expect(volumeOf(box)).toBeCloseTo(10);
    expectWatertight(box);
    const normals = box.subMeshes.map(({ name, start }) => [name, box.getVertex(box.indices[start]).normal]);
    expect(Object.fromEntries(normals)).toEqual({
      px: [1, 0, 0],
      nx: [-1, 0, 0],
      py: [0, 1, 0],
      ny: [0, -1, 0],
      pz: [0, 0, 1],
      nz: [0, 0, -1],
    });
  });

  test('its textures are upright and unmirrored', () => {
    const box = createBox();
    expect(trianglesOf(box, 'uv').every(isUnmirrored)).toBe(true);
    for (let index = 0; index < 24; index++) {
      const { position, normal, uv } = box.getVertex(index);
      if (normal[1] === 0) expect(uv[1]).toBe(0.5 - position[1]);
    }
    const tiled = trianglesOf(createBox({ size: [2, 4, 6], textureSize: 2 }), 'uv');
    expect(sum(tiled.map((uvs) => -faceNormal(uvs.map(([u, v]) => [u, v, 0]))[2] / 2))).toBeCloseTo(88 / 4);
  });

  test('the overlap of two boxes matches a count of cells', () => {
    const random = seededRandom(4);
    const randomBox = () => {
      const min = [0, 1, 2].map(() => random.int(3));
      return { min, max: min.map((low) => low + 1 + random.int(3)) };
    };
    const cells = Array.from({ length: 125 }, (_, index) => [
      index % 5,
      Math.floor(index / 5) % 5,
      Math.floor(index / 25),
    ]);
    for (let round = 0; round < 60; round++) {
      const boxes = [randomBox(), randomBox()];
      const shared = cells.filter((cell) =>
        boxes.every(({ min, max }) => cell.every((part, axis) => part >= min[axis] && part < max[axis])),
      );
      const overlap = overlapBoxes(...boxes);
      expect(overlap?.volume).toBe(shared.length || undefined);
      if (!overlap) continue;
      expect(volumeOf(overlap.mesh)).toBeCloseTo(shared.length);
      expect(overlap.corners.map(String).sort()).toEqual(
        [...new Set(rowsOf(overlap.mesh).map(String))].sort(),
      );
      expect(overlap.corners[0]).toEqual(shared[0]);
      expectWatertight(overlap.mesh);
    }
  });
});

describe('wall and house', () => {
  test('a wall lacks exactly its openings, even ones that overlap or reach its edge', () => {
    const random = seededRandom(5);
    for (let round = 0; round < 15; round++) {
      const openings = Array.from({ length: random.int(4) }, () => ({
        x: random.int(7),
        y: random.int(3),
        width: 1 + random.int(2),
        height: 1 + random.int(3),
      }));
      const open = new Set(
        openings.flatMap(({ x, y, width, height }) =>
          Array.from(
            { length: width * height },
            (_, index) => `${x + (index % width)} ${y + Math.floor(index / width)}`,
          ),
        ),
      );
      const wall = createWall({ size: [8, 5, 0.25], openings });
      expect(volumeOf(wall)).toBeCloseTo((40 - open.size) * 0.25);
      expectWatertight(wall);
    }
  });

  test.each([0, 2.5])('a house with a roof of %d is closed and has the right volume', (roofHeight) => {
    const openings = ['front', 'back', 'left', 'right'].map((wall) => ({
      wall,
      x: 0.7,
      y: 0.1,
      width: 1.1,
      height: 2,
    }));
    const house = createHouse({ size: [6, 3, 5], thickness: 0.3, overhang: 0.5, roofHeight, openings });
    const walls = (30 - 5.4 * 4.4) * 3 - 4 * 2.2 * 0.3;
    expect(volumeOf(house)).toBeCloseTo(walls + 30 * 0.3 + 42 * (0.3 + roofHeight / 2), 4);
    expect(house.subMeshes.map(({ name }) => name)).toEqual(['walls', 'floor', 'roof']);
    expect(trianglesOf(house, 'uv').every(isUnmirrored)).toBe(true);
    expectWatertight(house);
  });

  test.each([
    ['front', 1, 6],
    ['right', 8, 5],
    ['back', 7, 0],
    ['left', 0, 1],
  ])('an opening in the %s wall is measured from the left, seen from outside', (wall, x, z) => {
    const model = voxelize(createHouse({ overhang: 0, openings: [{ wall, x: 1, width: 1, height: 2 }] }));
    expect([0, 1, 2, 3].map((y) => model.get(x, y, z) > 0)).toEqual([true, false, false, true]);
  });

  test('the default openings fit a house of any size', () => {
    for (const size of [
      [9, 4, 7],
      [0.3, 0.1, 0.7],
      [100, 2, 3],
    ])
      expectWatertight(createHouse({ size }));
  });
});

describe('icosphere', () => {
  test.each([0, 1, 2, 3])('with %d subdivisions has 10·4ⁿ + 2 points, all at the radius', (subdivisions) => {
    const sphere = createIcosphere({ radius: 3, subdivisions });
    const points = rowsOf(sphere);
    expect(new Set(points.map(String)).size).toBe(10 * 4 ** subdivisions + 2);
    expect(sphere.triangleCount).toBe(20 * 4 ** subdivisions);
    expectClose(
      points.map((point) => Math.hypot(...point)),
      points.map(() => 3),
    );
    expect(trianglesOf(sphere).every((corners) => dot(faceNormal(corners), corners[0]) > 0)).toBe(true);
    expect(trianglesOf(sphere, 'uv').every(isUnmirrored)).toBe(true);
    expectWatertight(sphere);
  });
});

describe('tile grid', () => {
  test('a ray picks the tile that it meets, wherever the grid is drawn', () => {
    const random = seededRandom(6);
    const grid = createTileGrid({ columns: 5, rows: 3, tileSize: 2 });
    expect(grid.bounds).toEqual({ min: [0, 0, 0], max: [10, 0, 6] });
    for (let round = 0; round < 100; round++) {
      const transform = { position: [1e7, 5, -9], rotation: randomRotation(random), scale: [2, 1, 0.5] };
      const matrix = new Matrix4().compose(
        new Vector3(...transform.position),
        new Quaternion(...transform.rotation).normalize(),
        new Vector3(...transform.scale),
      );
      const [column, row] = [random.int(7) - 1, random.int(5) - 1];
      const target = new Vector3(
        (column + 0.1 + random() * 0.8) * 2,
        0,
        (row + 0.1 + random() * 0.8) * 2,
      ).applyMatrix4(matrix);
      const origin = new Vector3(random() * 9, round % 2 ? 4 : -4, random() * 9).applyMatrix4(matrix);
      const direction = target.clone().sub(origin);
      const inside = column >= 0 && column < 5 && row >= 0 && row < 3;
      const point = target.toArray().map((part) => expect.closeTo(part));
      expect(grid.pick(origin.toArray(), direction.toArray(), transform)).toEqual(
        inside ? { column, row, point, distance: expect.closeTo(direction.length()) } : undefined,
      );
      expect(grid.pick(origin.toArray(), direction.negate().toArray(), transform)).toBeUndefined();
    }
    expect(grid.pick([1, 1, 1], [1, 0, 0])).toBeUndefined();
  });

  test('a tile has four vertices and a colour of its own', () => {
    const grid = createTileGrid({ columns: 3, rows: 2 }).setColor(2, 1, '#f00').validate();
    const colors = rowsOf(grid, 'color');
    const red = rowsOf(grid).filter((_, vertex) => colors[vertex][1] === 0);
    expect(red.map(String).sort()).toEqual(['2,0,1', '2,0,2', '3,0,1', '3,0,2']);
  });
});

describe('columns', () => {
  const random = seededRandom(7);
  const heights = Array.from({ length: 256 }, () => random.int(6));

  test('16 × 16 heights give 5,120 vertices and 7,680 indices', () => {
    const columns = createColumns({ heights }).validate();
    expect([columns.vertexCount, columns.indices.length]).toEqual([5120, 7680]);
    const closed = createColumns({ heights, bottom: true, cellSize: 2 });
    expect(volumeOf(closed)).toBeCloseTo(sum(heights) * 4);
    expectWatertight(closed);
  });

  test('without hidden sides, only the steps between neighbours are left', () => {
    const at = (x, z) => (x < 0 || x > 31 || z < 0 || z > 7 ? 0 : heights[x + 32 * z]);
    let steps = 0;
    for (let z = -1; z < 8; z++) {
      for (let x = -1; x < 32; x++)
        steps += Math.abs(at(x, z) - at(x + 1, z)) + Math.abs(at(x, z) - at(x, z + 1));
    }
    const columns = createColumns({ heights, width: 32, dropHiddenSides: true }).validate();
    expect(areaOf(columns)).toBeCloseTo(256 + steps);
  });
});

test.each([
  [() => createBox({ size: [1, -1, 1] }), /size\[1\] must be a number/],
  [() => createBox({ width: 2 }), /createBox has no option "width"/],
  [() => createIcosphere({ subdivisions: 20 }), /subdivisions must be a whole number from 0 to 8/],
  [() => createIcosphere({ radius: NaN }), /radius must be/],
  [() => createWall({ openings: [{ x: 7, width: 2, height: 1 }] }), /openings\[0\] runs from x = 7 to 9/],
  [() => createHouse({ openings: [{ wall: 'top', x: 2, width: 1, height: 1 }] }), /openings\[0\].wall/],
  [() => createHouse({ thickness: 4 }), /leave no room/],
  [() => createColumns({ heights: [1, 2, 3] }), /3 heights do not make a square/],
  [() => createColumns({ heights: [1, 2, NaN, 4] }), /heights\[2\]/],
  [() => createTileGrid({ columns: 1e6 }), /columns must be a whole number from 1 to 512/],
  [() => overlapBoxes({ min: [1, 0, 0], max: [0, 1, 1] }, {}), /first box's min must not be above/],
])('bad parameters are named %#', (create, message) => {
  expect(create).toThrow(message);
});
