import { createPolygon } from 'chunkwright';
import { expect, test } from 'vitest';
import { seededRandom } from '../../support/random.ts';
import {
  areaOf,
  expectClose,
  expectWatertight,
  faceNormal,
  rowsOf,
  sum,
  trianglesOf,
  volumeOf,
} from './measure.ts';

const square = (low, high) => [
  [low, low],
  [high, low],
  [high, high],
  [low, high],
];
const edgesOf = (paths) =>
  paths.flatMap((path) => path.map((point, index) => [point, path[(index + 1) % path.length]]));

/** Where the outline passes the height y, from left to right. */
function crossingsAt(paths, y) {
  return edgesOf(paths)
    .filter(([a, b]) => a[1] > y !== b[1] > y)
    .map(([a, b]) => a[0] + ((y - a[1]) / (b[1] - a[1])) * (b[0] - a[0]))
    .sort((a, b) => a - b);
}

/** Exact: between the heights of corners and crossings, the inside is a set of trapezoids. */
function evenOddArea(paths) {
  const edges = edgesOf(paths);
  const levels = edges.flatMap(([a, b]) => [
    a[1],
    ...edges.map(([c, d]) => {
      const share =
        ((c[0] - a[0]) * (d[1] - c[1]) - (c[1] - a[1]) * (d[0] - c[0])) /
        ((b[0] - a[0]) * (d[1] - c[1]) - (b[1] - a[1]) * (d[0] - c[0]));
      return share > 0 && share < 1 ? a[1] + share * (b[1] - a[1]) : a[1];
    }),
  ]);
  const sorted = [...new Set(levels)].sort((a, b) => a - b);
  return sum(
    sorted
      .slice(1)
      .map(
        (top, index) =>
          (top - sorted[index]) *
          sum(crossingsAt(paths, (top + sorted[index]) / 2).map((x, order) => (order % 2 ? x : -x))),
      ),
  );
}

/** Points on a coarse grid repeat, line up and cross at corners all the time. */
function randomPaths(random, step) {
  const coordinate = () => (step ? random.int(5) * step : random() * 4);
  return Array.from({ length: 1 + random.int(3) }, () =>
    Array.from({ length: 1 + random.int(8) }, () => [coordinate(), coordinate()]),
  );
}

const ROUNDS = Number(process.env.ROUNDS ?? 60);

test.each([0, 1, 0.7])('area, coverage and extrusion follow the even-odd rule (grid step %d)', (step) => {
  const random = seededRandom(8);
  for (let round = 0; round < ROUNDS; round++) {
    const paths = randomPaths(random, step);
    const polygon = createPolygon({ paths }).validate();
    const area = evenOddArea(paths);
    const prism = polygon.extrude(2);
    expectClose([polygon.area, areaOf(polygon), volumeOf(prism) / 2], [area, area, area]);
    expectWatertight(prism);

    const triangles = trianglesOf(polygon);
    const points = Array.from({ length: 20 }, () => [random() * 4, random() * 4, 0]);
    const inside = points.map(
      ([x, y]) => crossingsAt(paths, y).filter((crossing) => crossing > x).length % 2,
    );
    const covers = (corners, point) =>
      corners.every((corner, index) => faceNormal([corner, corners[(index + 1) % 3], point])[2] > 0);
    expect(points.map((point) => triangles.filter((corners) => covers(corners, point)).length)).toEqual(
      inside,
    );
    expect(points.map(([x, y]) => Number(polygon.contains(x, y)))).toEqual(inside);
  }
});

test.each([
  '2,4 0,3 2,1 4,3 1,1 3,0 2,2 | 3,3 4,2 0,4 | 1,3 1,0 0,4 3,1',
  '2,2 3,0 4,4 0,2 0,0 | 1,0 1,0 2,4 1,0 0,3 3,1 | 3,1 3,4 2,2 1,1 3,4 4,2 2,3',
  '3,3 2,2 3,4 1,2 0,3 3,3 0,2 2,0 | 3,4 1,3 0,1',
])('an outline that misleads a single sweep of libtess comes out right: %s', (text) => {
  for (const step of [1, 1 / 3]) {
    const paths = text
      .split(' | ')
      .map((ring) => ring.split(' ').map((point) => point.split(',').map((part) => part * step)));
    expect(createPolygon({ paths }).area).toBeCloseTo(evenOddArea(paths), 5);
  }
});

test('holes, parts and either winding', () => {
  const paths = [square(0, 6), square(1, 5), square(2, 3).reverse(), square(10, 12).reverse()];
  const polygon = createPolygon({ paths }).validate();
  expect(polygon.area).toBe(36 - 16 + 1 + 4);
  expect(areaOf(polygon.extrude(3))).toBeCloseTo(2 * 25 + 3 * (24 + 16 + 4 + 8));
  expect(polygon.extrude(3).subMeshes.map(({ name }) => name)).toEqual(['front', 'back', 'sides']);
});

test('the texture stays put while points are moved, added and removed', () => {
  const polygon = createPolygon({ paths: [square(0, 4)], textureSize: 2 });
  const areas = [
    () => polygon.movePoint(0, 2, [4, 8]),
    () => polygon.insertPoint(0, 1, [2, -3]),
    () => polygon.removePoint(0, 3),
  ].map((change) => {
    change();
    expectClose(
      rowsOf(polygon, 'uv'),
      rowsOf(polygon).map(([x, y]) => [x / 2, -y / 2]),
    );
    return areaOf(polygon);
  });
  expectClose(areas, [24, 30, 14]);
  expect([polygon.version, polygon.paths]).toEqual([
    3,
    [
      [
        [0, 0],
        [2, -3],
        [4, 0],
        [0, 4],
      ],
    ],
  ]);
});

test('an outline without area gives an empty mesh', () => {
  for (const paths of [
    [],
    [[]],
    [
      [
        [1, 1],
        [2, 2],
      ],
    ],
    [
      [
        [0, 0],
        [1, 1],
        [2, 2],
      ],
    ],
    [square(0, 1), square(0, 1)],
  ]) {
    expect(areaOf(createPolygon({ paths }).extrude(1))).toBe(0);
  }
});

test('a bad outline is named and changes nothing', () => {
  const polygon = createPolygon({ paths: [square(0, 1)] });
  expect(() => polygon.movePoint(0, 2, [NaN, 0])).toThrow(/paths\[0\]\[2\] must be \[x, y\]/);
  expect(() => polygon.removePoint(0, 4)).toThrow(/index must be a whole number from 0 to 3/);
  expect(() => polygon.setPaths(square(0, 1))).toThrow(/paths\[0\]\[0\] must be \[x, y\]/);
  expect(() => polygon.extrude(0)).toThrow(/depth must be/);
  expect([polygon.area, polygon.version, polygon.paths]).toEqual([1, 0, [square(0, 1)]]);
});
