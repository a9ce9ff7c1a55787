import { expect, test, vi } from 'vitest';
import { FluidFlow, MAX_WRITES_PER_TICK } from '../../../src/physics/fluid-flow.ts';
import { BlockStore } from '../../../src/voxels/block-store.ts';
import { StoredWorld } from '../../../src/voxels/world.ts';
import { seededRandom } from '../../support/random.ts';
import { blocks, cellsOf, smallWorld } from './small-world.ts';

const levelAt = (world, ...cell) => blocks.get(world.getBlock(...cell)).fluidLevel;
const shore = (x, y) => y < 0 && (x < 0 && y >= -3 ? 'water' : 'stone');

function flowing(terrain) {
  const world = smallWorld(terrain);
  const flow = new FluidFlow(world);
  const settle = () => {
    for (let tick = 0; tick < 5000 && !flow.settled; tick++) flow.tick();
    expect(flow.settled).toBe(true);
  };
  return { world, flow, settle };
}

test('on flat ground the level falls by one with each step from the source', () => {
  const { world, settle } = flowing();
  world.put([0, 0, 0], 'water');
  settle();
  for (const [x, y, z] of cellsOf({ min: [-9, 0, -9], max: [10, 2, 10] })) {
    expect(levelAt(world, x, y, z)).toBe(y === 0 ? Math.max(0, 8 - Math.abs(x) - Math.abs(z)) : 0);
  }
});

test('it flows into a hole beside the sea, falls, and drains when the hole is closed', () => {
  const { world, settle } = flowing(shore);
  for (let y = -6; y < 0; y++) world.put([1, y, 0], 'air');
  settle();
  expect(levelAt(world, 1, -6, 0)).toBe(0);
  world.put([0, -1, 0], 'air');
  settle();
  expect([0, -1, -2, -6].map((y) => levelAt(world, 1, y, 0))).toEqual([0, 6, 7, 7]);
  world.put([0, -1, 0], 'stone');
  settle();
  expect([-1, -2, -6].map((y) => levelAt(world, 1, y, 0))).toEqual([0, 0, 0]);
});

test('bulk edits flood and drain, also when the fluid lies deep inside them', () => {
  const { world, settle } = flowing(shore);
  world.fill({ min: [0, -1, 0], max: [10, 0, 3] }, 'air');
  settle();
  expect([0, 3, 6, 7].map((x) => levelAt(world, x, -1, 1))).toEqual([7, 4, 1, 0]);
  world.fill({ min: [0, -1, 0], max: [1, 0, 3] }, 'stone');
  settle();
  expect(levelAt(world, 3, -1, 1)).toBe(0);

  world.edits.set('30,2,30', blocks.id('water'));
  world.fill({ min: [25, 3, 25], max: [35, 4, 35] }, 'air');
  settle();
  expect(levelAt(world, 30, 0, 30)).toBe(7);
});

test('after a large edit, only sections that hold fluid are read', () => {
  const store = new BlockStore();
  for (const section of cellsOf({ min: [-1, -1, -1], max: [5, 5, 5] }))
    store.insert(...section, blocks.id('stone'));
  const world = new StoredWorld(blocks, store);
  world.setBlock(-1, 0, 50, blocks.id('water'));
  const flow = new FluidFlow(world, store);
  let reads = 0;
  const getBlock = world.getBlock.bind(world);
  world.getBlock = (...cell) => (reads++, getBlock(...cell));
  world.fill({ min: [0, 0, 0], max: [100, 100, 100] }, 0);
  for (let tick = 0; tick < 100; tick++) flow.tick();
  expect([flow.settled, levelAt(world, 0, 0, 50), levelAt(world, 6, 0, 50)]).toEqual([true, 7, 1]);
  expect(reads).toBeLessThan(10_000);
});

test('plants come back when the flood drains', () => {
  const { world, settle } = flowing();
  world.put([2, 0, 0], 'red_flower');
  world.put([0, 0, 0], 'water');
  settle();
  expect(world.nameAt(2, 0, 0)).toBe('water[level=6]');
  world.put([0, 0, 0], 'air');
  settle();
  expect([world.nameAt(1, 0, 0), world.nameAt(2, 0, 0)]).toEqual(['air', 'red_flower']);
});

/** The resting state, found by pouring outwards from every source. */
function poured(world, room) {
  const levels = new Map();
  const isFree = (...cell) => /^(air|water\[)/.test(world.nameAt(...cell));
  const pour = (x, y, z, level) => {
    if (level <= (levels.get([x, y, z].join()) ?? 0) || (level < 8 && !isFree(x, y, z))) return;
    levels.set([x, y, z].join(), level);
    pour(x, y - 1, z, 7);
    if (level < 8 && world.nameAt(x, y - 1, z) !== 'stone') return;
    for (const side of [-1, 1]) {
      pour(x + side, y, z, level - 1);
      pour(x, y, z + side, level - 1);
    }
  };
  for (const cell of cellsOf(room)) if (world.nameAt(...cell) === 'water') pour(...cell, 8);
  return [...cellsOf(room)].map((cell) => levels.get(cell.join()) ?? 0);
}

const ROOM = { min: [0, 0, 0], max: [8, 4, 5] };
const walls = (...cell) => cell.some((value, axis) => value < 0 || value >= ROOM.max[axis]) && 'stone';

function editAtRandom({ world, flow, settle }, seed, names) {
  const random = seededRandom(seed);
  for (let edit = 0; edit < 30; edit++) {
    const min = ROOM.max.map(random.int);
    const max = min.map((low, axis) => Math.min(ROOM.max[axis], low + 1 + random.int(2)));
    const name = names[random.int(names.length)];
    if (random() < 0.3) world.fill({ min, max }, name);
    else world.put(min, name);
    for (let ticks = random.int(9); ticks > 0; ticks--) flow.tick();
  }
  settle();
}

test('random edits in mid-flow settle to the state found by pouring from scratch', () => {
  for (let seed = 0; seed < 15; seed++) {
    const setup = flowing(walls);
    editAtRandom(setup, seed, ['stone', 'stone', 'stone', 'air', 'air', 'water', 'water[level=5]']);
    const levels = [...cellsOf(ROOM)].map((cell) => levelAt(setup.world, ...cell));
    expect(levels, `seed ${seed}`).toEqual(poured(setup.world, ROOM));
  }
});

test('two fluids that meet settle, and leave nothing once their sources are gone', () => {
  for (let seed = 0; seed < 4; seed++) {
    const setup = flowing(walls);
    editAtRandom(setup, seed, ['stone', 'air', 'water', 'lava']);
    for (const cell of cellsOf(ROOM)) if (levelAt(setup.world, ...cell) === 8) setup.world.put(cell, 'air');
    setup.settle();
    expect([...cellsOf(ROOM)].filter((cell) => levelAt(setup.world, ...cell) > 0)).toEqual([]);
  }
});

test('it stops before unloaded space, counts as settled, and goes on once that has loaded', () => {
  const { world, flow, settle } = flowing();
  world.isLoaded = (x) => x < 32;
  world.put([29, 0, 0], 'water');
  settle();
  expect([30, 32].map((x) => levelAt(world, x, 0, 0))).toEqual([7, 0]);
  world.isLoaded = () => true;
  flow.tick();
  settle();
  expect([32, 36].map((x) => levelAt(world, x, 0, 0))).toEqual([5, 1]);
});

test('a tick makes a bounded number of writes, none of them undoable', () => {
  const { world, flow } = flowing((x, y) => (y < 0 ? 'stone' : y === 1 ? 'water' : y === 0 && 'stone'));
  world.fill({ min: [0, 0, 0], max: [15, 1, 15] }, 'air');
  const setBlock = vi.spyOn(world, 'setBlock');
  for (let tick = 1; !flow.settled; tick++) {
    flow.tick();
    expect(setBlock.mock.calls.length).toBeLessThanOrEqual(tick * MAX_WRITES_PER_TICK);
  }
  expect(setBlock.mock.calls.map((call) => call[4])).toEqual(Array(225).fill({ undoable: false }));
});

test('dry edits cause no work, and neither does anything after reset or dispose', () => {
  const { world, flow } = flowing();
  world.put([0, -1, 0], 'air');
  expect(flow.settled).toBe(true);
  world.put([0, 0, 0], 'water');
  expect(flow.settled).toBe(false);
  flow.reset();
  expect(flow.settled).toBe(true);
  flow.dispose();
  world.put([5, 0, 0], 'water');
  expect(flow.settled).toBe(true);
});
