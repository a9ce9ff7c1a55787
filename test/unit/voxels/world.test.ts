import { addDefaultBlocks, raycast, VoxelModel } from 'chunkwright';
import { describe, expect, test } from 'vitest';
import { BlockStore } from '../../../src/voxels/block-store.ts';
import { forEachPoint } from '../../../src/voxels/grid-map.ts';
import { StoredWorld } from '../../../src/voxels/world.ts';
import { seededRandom } from '../../support/random.ts';

const STONE = 3;
const groundOf = (y) => (y < 0 ? STONE : 0);

/** Stone below y = 0, loaded from −32 to 32 on each axis. */
function makeWorld(historyBytes) {
  const store = new BlockStore();
  const load = () => forEachPoint([-1, -1, -1], [0, 0, 0], (x, y, z) => store.insert(x, y, z, groundOf(y)));
  load();
  store.events.on('sectionOutdated', ({ x, y, z }) => outdated.push([x, y, z]));
  const outdated = [];
  const regenerate = () => outdated.splice(0).forEach(([x, y, z]) => store.insert(x, y, z, groundOf(y)));
  return { store, load, regenerate, world: new StoredWorld(addDefaultBlocks(), store, historyBytes) };
}

function blocksOf(getBlock) {
  const ids = [];
  forEachPoint([-8, -8, -8], [7, 7, 7], (x, y, z) => ids.push(getBlock(x, y, z)));
  return ids.join();
}

test.each([1, 2, 3])('random edits, undos, redos and unloading agree with a plain map (seed %i)', (seed) => {
  const random = seededRandom(seed);
  const { world, store, load, regenerate } = makeWorld();
  const point = () => [0, 1, 2].map(() => random.int(16) - 8);
  let states = [new Map()];
  let position = 0;
  const edit = (change) => {
    const next = new Map(states[position]);
    change((x, y, z, id) => next.set(`${x},${y},${z}`, id));
    states = [...states.slice(0, ++position), next];
  };

  for (let step = 0; step < 80; step++) {
    const isUnloaded = random() < 0.25;
    if (isUnloaded) store.sections.clear();
    const [action, id, min] = [random.int(5), random.int(5), point()];
    if (action === 0 && world.setBlock(...min, id)) edit((set) => set(...min, id));
    if (action === 1) {
      const last = min.map((low) => low + random.int(6));
      world.fill({ min, max: last.map((high) => high + 1) }, id);
      edit((set) => forEachPoint(min, last, (x, y, z) => set(x, y, z, id)));
    }
    if (action === 2 || action === 3) expect(world.history.undo()).toBe(position > 0 && position-- > 0);
    if (action === 4) expect(world.history.redo()).toBe(position < states.length - 1 && ++position > 0);
    if (isUnloaded) load();
    regenerate();
    expect(blocksOf((x, y, z) => world.getBlock(x, y, z))).toBe(
      blocksOf((x, y, z) => states[position].get(`${x},${y},${z}`) ?? groundOf(y)),
    );
  }
  while (world.history.undo());
  expect(store.edits.keys().flatMap((key) => [...store.edits.runs(key)])).toEqual([]);
});

test('history keeps to its bound by forgetting the oldest steps', () => {
  const { world } = makeWorld(20_000);
  for (let x = -30; x < 30; x++) {
    world.setBlock(x, 0, 0, 1);
    expect(world.history.bytes).toBeLessThanOrEqual(20_000);
  }
  while (world.history.undo());
  expect([world.getBlock(-30, 0, 0), world.getBlock(29, 0, 0)]).toEqual([1, 0]);
});

test('events tell of each change once, with its bounds', () => {
  const { world } = makeWorld();
  const events = [];
  world.on('blockChanged', (change) => events.push(change));
  world.on('regionChanged', (region) => events.push(region));
  const region = { min: [-3, 1, -40], max: [5, 2, 9] };
  world.setBlock(-0.5, -0.5, 2.9, 1);
  world.setBlock(-1, -1, 2, 1);
  world.fill(region, 2);
  world.history.undo();
  world.history.undo();
  const place = { x: -1, y: -1, z: 2 };
  expect(events).toEqual([
    { ...place, id: 1, previous: STONE },
    region,
    region,
    { ...place, id: STONE, previous: 1 },
  ]);
});

test.each([0, 1, 2, 3])(
  'a stamp with %i quarter turns lands where turning each voxel puts it',
  (quarterTurns) => {
    const random = seededRandom(quarterTurns);
    const { world } = makeWorld();
    const model = new VoxelModel([19, 3, 35]);
    const value = model.addBlock({ name: '#123456', color: '#123456' });
    for (let count = 0; count < 200; count++) model.set(random.int(19), random.int(3), random.int(35), value);
    world.stamp(model, [-20, 4, -9], { quarterTurns });

    const expected = [];
    model.forEach((x, y, z) => {
      let [width, depth] = [19, 35];
      for (let turn = 0; turn < quarterTurns; turn++) [x, z, width, depth] = [z, width - 1 - x, depth, width];
      expected.push(`${x},${y},${z}`);
    });
    const found = [];
    const copy = world.copy({ min: [-20, 4, -9], max: [30, 30, 30] });
    copy.forEach((x, y, z) => found.push(`${x},${y},${z}`));
    expect(found.sort()).toEqual(expected.sort());
    expect(copy.palette).toEqual([{ name: '#123456', color: '#123456' }]);
  },
);

test('bad arguments are named, and change nothing', () => {
  const { world, store } = makeWorld();
  expect(() => world.setBlock(0, NaN, 0, 1)).toThrow(/y must be a number from -1000000000 to 1000000000/);
  expect(() => world.setBlock(0, 0, 0, 9999)).toThrow(/block id must be a whole number from 0 to/);
  expect(() => world.fill({ min: [0, 0, 0], max: [1e6, 1e6, 1] }, 1)).toThrow(/at most 16384 sections/);
  expect(() => world.fill({ min: [2, 0, 0], max: [1, 1, 1] }, 1)).toThrow(/min must not be above max/);
  expect(() => world.copy({ min: [0, 0, 0], max: [40, 1, 1] })).toThrow(/not loaded near \[32, 0, 0\]/);
  expect(store.edits.keys()).toEqual([]);
});

describe('raycast', () => {
  test('agrees with small steps along the ray, for every shape', () => {
    const random = seededRandom(4);
    const { world } = makeWorld();
    for (let count = 0; count < 500; count++) {
      world.setBlock(random.int(16) - 8, random.int(8), random.int(16) - 8, random.int(world.blocks.count));
    }
    const isInside = (point) =>
      world.blocks
        .get(world.getBlock(...point))
        .boxes.some(({ min, max }) =>
          point.every((part, axis) => ((at) => at >= min[axis] && at <= max[axis])(part - Math.floor(part))),
        );
    let hits = 0;
    for (let count = 0; count < 100; count++) {
      const origin = [random() * 8 - 4, 8 + random(), random() * 8 - 4];
      const direction = [random() - 0.5, -random(), random() - 0.5];
      const at = (distance) =>
        origin.map((part, axis) => part + (direction[axis] / Math.hypot(...direction)) * distance);
      const hit = raycast(world, origin, direction, 12);
      const free = Array.from({ length: 300 }, (_, step) => ((hit?.distance ?? 12) * step) / 300);
      expect(free.some((distance) => isInside(at(distance)))).toBe(false);
      if (!hit) continue;
      hits++;
      expect(isInside(at(hit.distance + 1e-7))).toBe(true);
      expect(isInside(hit.point.map((part, axis) => part + hit.normal[axis] * 1e-7))).toBe(false);
    }
    expect(hits).toBeGreaterThan(50);
  });

  test('passes through water unless asked not to', () => {
    const { world } = makeWorld();
    world.setBlock(0, 0, 0, world.blocks.id('water'));
    const down = (options) => raycast(world, [0.5, 3, 0.5], [0, -2, 0], 10, options);
    expect(down()).toMatchObject({ block: [0, -1, 0], normal: [0, 1, 0], distance: 3 });
    expect(down({ fluids: true })).toMatchObject({ block: [0, 0, 0], distance: 3 - 14 / 16 });
  });
});
