import { BlockRegistry, addDefaultBlocks, MemoryStore, VoxelModel } from 'chunkwright';
import { expect, test, vi } from 'vitest';
import { MAX_WRITES_PER_TICK } from '../../../src/world/fluids.ts';
import { seededRandom } from '../../support/random.ts';
import { around, cellsOf, generatorOf, record, testWorld, withTar } from './support.ts';

const shore = generatorOf((x, y) => y < 0 && (x < 0 && y >= -3 ? 'water' : 'stone'));
const FAR = [5000, 0, 16];

test('on flat ground the level falls by one with each step from the source, a step in six ticks', async () => {
  const world = await testWorld();
  world.put([0, 0, 0], 'water');
  expect(world.settle()).toBe(1 + 6 * 6);
  for (const [x, y, z] of cellsOf({ min: [-9, 0, -9], max: [10, 2, 10] })) {
    expect(world.levelAt(x, y, z)).toBe(y === 0 ? Math.max(0, 8 - Math.abs(x) - Math.abs(z)) : 0);
  }
});

test('it flows into a hole beside the sea, falls, and drains when the hole is closed', async () => {
  const world = await testWorld({ generator: shore });
  for (let y = -6; y < 0; y++) world.put([1, y, 0], 'air');
  world.settle();
  expect(world.levelAt(1, -6, 0)).toBe(0);
  world.put([0, -1, 0], 'air');
  world.settle();
  expect([0, -1, -2, -6].map((y) => world.levelAt(1, y, 0))).toEqual([0, 6, 7, 7]);
  world.put([0, -1, 0], 'stone');
  world.settle();
  expect([-1, -2, -6].map((y) => world.nameAt(1, y, 0))).toEqual(['air', 'air', 'air']);
});

test('bulk edits flood and drain', async () => {
  const world = await testWorld({ generator: shore });
  world.fill({ min: [0, -1, 0], max: [10, 0, 3] }, 0);
  world.settle();
  expect([0, 3, 6, 7].map((x) => world.levelAt(x, -1, 1))).toEqual([7, 4, 1, 0]);
  world.fill({ min: [0, -1, 0], max: [1, 0, 3] }, world.blocks.id('stone'));
  world.settle();
  expect(world.levelAt(3, -1, 1)).toBe(0);
});

test('dry edits cause no work, however large or far apart', async () => {
  const world = await testWorld();
  const model = new VoxelModel([8193, 1, 8193]);
  for (const at of [0, 8192]) model.set(at, 0, at, model.addBlock({ name: 'stone' }));
  world.stamp(model, [0, 0, 0]);
  world.put([0, -1, 0], 'air');
  world.fill(around(30), 0);
  expect(world.isSettled).toBe(true);
});

test('after a large edit, only sections near fluid are read', async () => {
  const world = await testWorld({ load: { min: [-32, -32, 0], max: [320, 32, 32] } });
  world.put([-1, -5, 16], 'water');
  world.settle();
  const reads = vi.spyOn(world.sections, 'blockAt');
  world.fill({ min: [0, -5, 16], max: [320, -4, 17] }, 0);
  world.settle();
  expect(reads.mock.calls.filter(([x]) => x > 40)).toEqual([]);
  expect([0, 6, 7].map((x) => world.levelAt(x, -5, 16))).toEqual([7, 1, 0]);
});

test('a flood spares what it covers, through a reopening, and leaves no edit behind', async () => {
  const generator = generatorOf((x, y) => (y < 0 ? 'stone' : y === 0 && x < -1 && 'tall_grass'));
  const options = { store: new MemoryStore(), id: 'home', generator };
  const first = await testWorld(options);
  first.put([2, 0, 0], 'red_flower', { data: 'a gift' });
  first.put([-3, 0, 0], 'air');
  first.put([0, 0, 0], 'water');
  first.settle();
  const row = (world) => [-3, -2, 1, 2].map((x) => world.nameAt(x, 0, 0));
  expect(row(first)).toEqual([5, 6, 7, 6].map((level) => `water[level=${level}]`));
  await first.close();

  const second = await testWorld(options);
  second.put([0, 0, 0], 'air');
  second.settle();
  expect([row(second), second.getData(2, 0, 0)]).toEqual([
    ['air', 'tall_grass', 'air', 'red_flower'],
    'a gift',
  ]);

  const third = await testWorld();
  third.put([0, 0, 0], 'water');
  third.settle();
  third.history.undo();
  third.settle();
  expect([third.saves.current.editedChunks, third.history.canUndo]).toEqual([0, false]);
});

test('a flow that a reload interrupts goes on', async () => {
  const options = { store: new MemoryStore(), id: 'home' };
  const first = await testWorld(options);
  first.put([0, 0, 0], 'water');
  for (let tick = 0; tick < 8; tick++) first.tick();
  expect([2, 3].map((x) => first.levelAt(x, 0, 0))).toEqual([6, 0]);
  await first.close();
  const second = await testWorld(options);
  second.settle();
  expect(second.levelAt(7, 0, 0)).toBe(1);
});

test('a fill in unloaded space floods when it loads, and its undoing there drains', async () => {
  const world = await testWorld({ load: false });
  world.fill({ min: FAR, max: [5002, 1, 18] }, world.blocks.id('water'));
  const levelAfterLoading = async () => {
    const release = await world.loadRegion(around(20, FAR));
    world.settle();
    release();
    return world.levelAt(4999, 0, 16);
  };
  expect(await levelAfterLoading()).toBe(7);
  world.history.undo();
  expect([await levelAfterLoading(), world.saves.current.editedChunks]).toEqual([0, 0]);
});

test('it stops before unloaded space, counts as settled, and goes on once that has loaded', async () => {
  const world = await testWorld();
  world.put([29, 0, 0], 'water');
  world.settle();
  expect([30, 31].map((x) => world.levelAt(x, 0, 0))).toEqual([7, 0]);
  await world.loadRegion(around(8, [40, 0, 0]));
  world.settle();
  expect([32, 36].map((x) => world.levelAt(x, 0, 0))).toEqual([5, 1]);
});

const ROOM = { min: [-4, -2, -2], max: [4, 2, 3] };
const walls = generatorOf(
  (...cell) => cell.some((at, axis) => at < ROOM.min[axis] || at >= ROOM.max[axis]) && 'stone',
);

/** The resting state by its definition: layer by layer from the top, and level by level from the sources. */
function poured(placed) {
  const fluids = new Map();
  const isFree = (key) => !['stone', 'water', 'tar'].includes(placed.get(key));
  for (let y = ROOM.max[1] - 1; y >= ROOM.min[1]; y--) {
    const layer = [...cellsOf({ min: ROOM.min.with(1, y), max: ROOM.max.with(1, y + 1) })];
    for (const [x, , z] of layer) {
      const [key, above] = [`${x},${y},${z}`, fluids.get(`${x},${y + 1},${z}`)];
      if (!isFree(key) && placed.get(key) !== 'stone') fluids.set(key, [placed.get(key), 8]);
      else if (isFree(key) && above) fluids.set(key, [above[0], 7]);
    }
    for (let level = 8; level > 1; level--) {
      for (const name of ['tar', 'water']) {
        for (const [x, , z] of layer.filter((cell) => isFree(cell.join()) && !fluids.has(cell.join()))) {
          const feeds = ([sx, sz]) =>
            fluids.get(`${sx},${y},${sz}`)?.join() === `${name},${level}` &&
            (level === 8 || y === ROOM.min[1] || placed.get(`${sx},${y - 1},${sz}`) === 'stone');
          if (
            [
              [x - 1, z],
              [x + 1, z],
              [x, z - 1],
              [x, z + 1],
            ].some(feeds)
          )
            fluids.set(`${x},${y},${z}`, [name, level - 1]);
        }
      }
    }
  }
  return [...cellsOf(ROOM)].map((cell) => {
    const [name, level] = fluids.get(cell.join()) ?? [
      placed.get(cell.join())?.replace(/.*\[.*/, 'air') ?? 'air',
      8,
    ];
    return level === 8 ? name : `${name}[level=${level}]`;
  });
}

test.for([0, 1])(
  'two fluids, edited in mid-flow, come to the one resting state (order of ids %i)',
  async (order) => {
    const blocks = order ? withTar() : addDefaultBlocks(withTar(new BlockRegistry()));
    const world = await testWorld({ generator: walls, blocks });
    const random = seededRandom(order);
    const names = [
      'stone',
      'stone',
      'stone',
      'air',
      'air',
      'air',
      'air',
      'red_flower',
      'water',
      'tar',
      'water[level=5]',
    ];
    const placed = new Map();
    for (let edit = 1; edit <= 400; edit++) {
      const min = ROOM.min.map((low, axis) => low + random.int(ROOM.max[axis] - low));
      const box = {
        min,
        max: min.map((low, axis) => Math.min(ROOM.max[axis], low + 1 + Number(random() < 0.2))),
      };
      const name = names[random.int(names.length)];
      const isPlaced =
        random() < 0.5
          ? world.fill(box, blocks.id(name))
          : world.put(min, name) && (box.max = min.map((low) => low + 1));
      if (isPlaced) for (const cell of cellsOf(box)) placed.set(cell.join(), name);
      for (let ticks = random.int(9); ticks > 0; ticks--) world.tick();
      if (edit % 10 > 0) continue;
      world.settle();
      expect(
        [...cellsOf(ROOM)].map((cell) => world.nameAt(...cell)),
        `edit ${edit}`,
      ).toEqual(poured(placed));
    }
  },
);

test('a tick makes a bounded number of writes, none of them undoable', async () => {
  const world = await testWorld({ generator: generatorOf((_, y) => (y < 1 ? 'stone' : y === 1 && 'water')) });
  world.fill({ min: [0, 0, 0], max: [15, 1, 15] }, 0, { undoable: false });
  const changes = record(world, 'blockChanged');
  for (let tick = 1; !world.isSettled; tick++) {
    world.tick();
    expect(changes.length).toBe(Math.min(tick * MAX_WRITES_PER_TICK, 225));
  }
  expect([changes.length, world.history.canUndo]).toEqual([225, false]);
});

const DIRECTIONS = [
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
];

test.for(DIRECTIONS)(
  'fluid in the next section is noticed by a fill and by a load (%i, %i)',
  async ([dx, dz]) => {
    const wet = [dx, dz].map((step) => (step > 0 ? 32 : step < 0 ? -1 : 9));
    const dry = [wet[0] - dx, -5, wet[1] - dz];
    const generator = generatorOf((x, y, z) =>
      x === wet[0] && y === -5 && z === wet[1] ? 'water' : 'stone',
    );
    for (const isLoaded of [true, false]) {
      const world = await testWorld({ generator, load: { min: dry, max: dry.map((at) => at + 1) } });
      if (isLoaded) await world.loadRegion(around(2, dry));
      world.fill({ min: dry, max: dry.map((at) => at + 1) }, 0);
      world.settle();
      await world.loadRegion(around(2, dry));
      world.settle();
      expect(world.levelAt(...dry)).toBe(7);
    }
  },
);

test('a sea that is one block throughout pours into the section below, and only once that above is loaded', async () => {
  const generator = {
    name: 'sea',
    generate() {},
    uniformBlock: ({ origin }, blocks) => blocks.id(origin[1] < 0 ? 'stone' : 'water'),
  };
  const world = await testWorld({ generator, load: { min: [0, -1, 0], max: [1, 0, 1] } });
  world.fill({ min: [5, -2, 5], max: [6, 0, 6] }, 0);
  world.put([9, -1, 9], 'post');
  expect(world.isSettled).toBe(true);
  await world.loadRegion({ min: [0, 0, 0], max: [1, 1, 1] });
  world.settle();
  expect([
    world.levelAt(5, -2, 5),
    world.getFluid(9, -1, 9),
    world.getFluid(9, 0, 9),
    world.getFluid(9, -2, 9),
  ]).toEqual([7, ...Array(2).fill(world.blocks.id('water')), 0]);
});

test('fluid waits to spread until the ground under it is loaded', async () => {
  const world = await testWorld({ load: { min: [0, 0, 0], max: [1, 1, 1] } });
  world.put([9, 0, 9], 'water');
  world.put([11, 0, 9], 'post');
  world.settle();
  const levels = () => [
    world.levelAt(8, 0, 9),
    world.levelAt(7, 0, 9),
    world.blocks.get(world.getFluid(11, 0, 9)).fluidLevel,
  ];
  expect(levels()).toEqual([7, 0, 0]);
  await world.loadRegion(around(1));
  world.settle();
  expect(levels()).toEqual([7, 6, 7]);
});

test('a shape is soaked from above and from the side, but not from below, by falling fluid or through a whole face', async () => {
  const world = await testWorld({ blocks: withTar() });
  const fluidAt = (...cell) => world.blocks.get(world.getFluid(...cell)).name;
  world.put([0, 3, 0], 'water');
  for (const cell of [
    [0, 4, 0],
    [1, 3, 0],
    [2, 3, 0],
    [-1, 1, 0],
    [-2, 1, 0],
    [0, 2, 0],
  ])
    world.put(cell, 'post');
  world.put([-1, 1, 0], 'air');
  world.put([0, 2, 1], 'plank_slab[half=top]');
  world.put([0, 2, -1], 'plank_slab');
  world.put([0, 1, -1], 'post');
  world.put([20, 0, 0], 'post');
  world.put([21, 0, 0], 'water');
  world.put([19, 0, 0], 'tar');
  world.put([20, 0, 9], 'post');
  world.put([19, 0, 9], 'water');
  world.put([21, 0, 9], 'tar');
  world.settle();
  expect([fluidAt(0, 4, 0), fluidAt(1, 3, 0), fluidAt(2, 3, 0), fluidAt(0, 2, 0), fluidAt(-2, 1, 0)]).toEqual(
    ['air', 'water', 'water[level=7]', 'water', 'air'],
  );
  expect([fluidAt(0, 2, -1), fluidAt(0, 1, -1), fluidAt(20, 0, 0), fluidAt(20, 0, 9)]).toEqual([
    'water[level=7]',
    'air',
    'tar',
    'tar',
  ]);
});

test('fluid passes plants and invisible blocks, but no solid plant', async () => {
  const blocks = addDefaultBlocks();
  blocks.add({ name: 'thorn', shape: 'cross', solid: true });
  blocks.add({ name: 'mist', solid: false });
  const world = await testWorld({ blocks });
  world.put([0, 0, 0], 'water');
  ['thorn', 'mist', 'red_flower', 'water[level=2]'].forEach((name, at) =>
    world.put([DIRECTIONS[at][0], 0, DIRECTIONS[at][1]], name),
  );
  world.settle();
  expect(DIRECTIONS.map(([x, z]) => world.nameAt(x, 0, z))).toEqual([
    'thorn',
    'mist',
    'water[level=7]',
    'water[level=7]',
  ]);
});

test('a tick looks at a bounded number of cells', async () => {
  const world = await testWorld();
  world.put([0, 31, 0], 'water');
  world.on('beforeEdit', ({ cause, cancel }) => cause === 'flow' && cancel());
  world.settle();
  world.fill({ min: [0, -32, 0], max: [32, 0, 32] }, 1);
  expect(world.settle()).toBe(32 ** 3 / 8192 + 1);
});
