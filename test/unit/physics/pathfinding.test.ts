import { addDefaultBlocks, createHouse, findPath, VoxelModel, voxelize } from 'chunkwright';
import { expect, test } from 'vitest';
import { seededRandom } from '../../support/random.ts';

const blocks = addDefaultBlocks();
const stone = blocks.id('stone');
const SIDE = 8;
const world = (getBlock, isLoaded = () => true) => ({ blocks, getBlock, isLoaded });
const range = (low, high) => Array.from({ length: high - low + 1 }, (_, index) => low + index);
const cellsBetween = (a, b) => {
  const [xs, ys, zs] = [0, 1, 2].map((axis) => range(Math.min(a[axis], b[axis]), Math.max(a[axis], b[axis])));
  return xs.flatMap((x) => ys.flatMap((y) => zs.map((z) => [x, y, z])));
};

/** The rules of movement, stated as the boxes that a move sweeps. Gives the cost, or undefined. */
function moveCost(isSolid, from, to, { mode, height, maxStep, maxDrop, diagonals }) {
  const [dx, dy, dz] = to.map((part, axis) => part - from[axis]);
  const sweeps = (a, b) =>
    cellsBetween(a, b).every(([x, y, z]) => range(y, y + height - 1).every((level) => !isSolid(x, level, z)));
  if (Math.abs(dx) > 1 || Math.abs(dz) > 1) return undefined;
  if (mode === 'fly') {
    const length = Math.hypot(dx, dy, dz);
    return Math.abs(dy) <= 1 && (diagonals || length === 1) && sweeps(from, to) ? length : undefined;
  }
  const across = Math.hypot(dx, dz);
  if (across === 0 || (across > 1 && !diagonals) || dy > maxStep || -dy > maxDrop) return undefined;
  const [up, over] = [from, to].map(([x, , z]) => [x, Math.max(from[1], to[1]), z]);
  return sweeps(from, up) && sweeps(up, over) && sweeps(over, to) ? across + Math.abs(dy) : undefined;
}

function dijkstra(places, start, costOf) {
  const costs = new Map(places.map((place) => [place, place === start ? 0 : Infinity]));
  const waiting = new Set(places);
  while (waiting.size > 0) {
    const nearest = [...waiting].reduce((best, place) => (costs.get(place) < costs.get(best) ? place : best));
    waiting.delete(nearest);
    for (const place of waiting) {
      if (Math.abs(place[0] - nearest[0]) > 1 || Math.abs(place[2] - nearest[2]) > 1) continue;
      costs.set(place, Math.min(costs.get(place), costs.get(nearest) + (costOf(nearest, place) ?? Infinity)));
    }
  }
  return costs;
}

test.each([
  ['walk', 24],
  ['fly', 6],
])("A* costs equal Dijkstra's, by legal moves only (%s)", (mode, rounds) => {
  const random = seededRandom(12);
  const statuses = new Set();
  for (let round = 0; round < rounds; round++) {
    const filled = Array.from(
      { length: SIDE ** 3 },
      (_, index) => random() < (mode === 'fly' ? 0.45 : index < 128 ? 0.6 : 0.12),
    );
    const isSolid = (...cell) =>
      cell.some((part) => part < 0 || part >= SIDE) || filled[cell[0] + SIDE * (cell[2] + SIDE * cell[1])];
    const options = {
      mode,
      height: 1 + (round % 2),
      diagonals: round % 3 > 0,
      ...(mode === 'walk' && { maxStep: random.int(3), maxDrop: random.int(4) }),
    };
    const places = cellsBetween([0, 0, 0], [7, 7, 7]).filter(
      ([x, y, z]) =>
        range(y, y + options.height - 1).every((level) => !isSolid(x, level, z)) &&
        (mode === 'fly' || isSolid(x, y - 1, z)),
    );
    const start = places[random.int(places.length)];
    const costs = dijkstra(places, start, (from, to) => moveCost(isSolid, from, to, options));

    for (const goal of places.filter(() => random() < 0.1)) {
      const result = findPath(
        world((...cell) => (isSolid(...cell) ? stone : 0)),
        start,
        goal,
        options,
      );
      statuses.add(result.status);
      if (costs.get(goal) === Infinity) {
        expect(result).toMatchObject({ status: 'no-path', reason: 'unreachable' });
        continue;
      }
      const { cells, points, cost } = result;
      const walked = cells
        .slice(1)
        .reduce((sum, cell, index) => sum + moveCost(isSolid, cells[index], cell, options), 0);
      const length = points
        .slice(1)
        .reduce(
          (sum, point, index) => sum + Math.hypot(...point.map((part, axis) => part - points[index][axis])),
          0,
        );
      expect([cells[0], cells.at(-1)]).toEqual([start, goal]);
      for (const figure of [cost, walked, length]) expect(figure).toBeCloseTo(costs.get(goal), 7);
    }
  }
  expect([...statuses].sort()).toEqual(['found', 'no-path']);
});

test('nothing slips between blocks that meet at an edge', () => {
  const diagonalWall = world((x, y, z) =>
    y < 0 || y > 2 || x === z || Math.abs(x) + Math.abs(z) > 6 ? stone : 0,
  );
  for (const mode of ['walk', 'fly']) {
    expect(findPath(diagonalWall, [1, 0, 0], [0, 0, 1], { mode })).toMatchObject({
      status: 'no-path',
      reason: 'unreachable',
    });
  }
});

test('tells a spent budget from no path, and says why there is none', () => {
  const ground = (_x, y) => (y < 0 ? stone : 0);
  const far = findPath(world(ground), [1e7, 0, 0], [1e7 + 300, 0, -100]);
  expect(far).toMatchObject({ status: 'found', visited: 300, cost: expect.closeTo(200 + 100 * Math.SQRT2) });
  expect(findPath(world(ground), [0, 0, 0], [300, 0, 0], { budget: 299 })).toEqual({
    status: 'budget-spent',
    visited: 299,
  });
  expect(findPath(world(ground), [0, -1, 0], [3, 0, 0]).reason).toBe('start-blocked');
  expect(findPath(world(ground), [0, 0, 0], [3, 1, 0]).reason).toBe('goal-blocked');
  expect(
    findPath(
      world(ground, (x, _y, z) => Math.abs(x) !== 2 && Math.abs(z) < 3),
      [0, 0, 0],
      [4, 0, 0],
    ).reason,
  ).toBe('not-loaded');
});

test('plants are walked through, and water only when asked', () => {
  const corridor = (name) =>
    world((x, y, z) =>
      y < 0 || z !== 0 || Math.abs(x) > 4 ? stone : x === 2 && y === 0 ? blocks.id(name) : 0,
    );
  expect(findPath(corridor('tall_grass'), [0, 0, 0], [4, 0, 0]).cost).toBe(4);
  expect(findPath(corridor('water'), [0, 0, 0], [4, 0, 0]).status).toBe('no-path');
  expect(findPath(corridor('water'), [0, 0, 0], [4, 0, 0], { throughFluids: true }).cost).toBe(4);
});

test('a flyer enters a voxelized house by its door, and cannot enter a closed one', () => {
  const search = (openings) =>
    findPath(voxelize(createHouse({ overhang: 0, openings })), [4, 1, -1], [4, 1, 3], { mode: 'fly' });
  expect(search([{ wall: 'front', x: 2, width: 1, height: 1 }]).cells).toContainEqual([2, 1, 6]);
  expect(search([])).toMatchObject({ status: 'no-path', reason: 'unreachable' });
});

test('bad arguments are named', () => {
  const model = new VoxelModel([2, 2, 2]);
  const search = (options) => () => findPath(model, [0, 0, 0], [1, 0, 0], options);
  expect(search({ mode: 'swim' })).toThrow(/mode must be one of "walk", "fly"/);
  expect(search({ mode: 'fly', maxStep: 2 })).toThrow(/flyer's path has no option "maxStep"/);
  expect(search({ budget: Infinity })).toThrow(/budget must be a whole number from 1 to 2000000/);
  expect(() => findPath(model, [0, NaN, 0], [0, 0, 0])).toThrow(/from\[1\]/);
  expect(() => findPath({}, [0, 0, 0], [0, 0, 0])).toThrow(/a world or a VoxelModel/);
});
