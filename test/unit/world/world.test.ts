import { BlockRegistry, createTerrainGenerator, MemoryStore, openWorld, VoxelModel } from 'chunkwright';
import { describe, expect, test, vi } from 'vitest';
import { seededRandom } from '../../support/random.ts';
import { around, cellsOf, record, STONE_GROUND, testWorld } from './support.ts';

const STONE = 3;

test('events tell of each change once, with its bounds', async () => {
  const world = await testWorld();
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
  async (quarterTurns) => {
    const random = seededRandom(quarterTurns);
    const world = await testWorld();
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

test('bad arguments are named, and change nothing', async () => {
  const world = await testWorld();
  expect(() => world.setBlock(0, NaN, 0, 1)).toThrow(/y must be a number from -1000000000 to 1000000000/);
  expect(() => world.setBlock(0, 0, 0, 9999)).toThrow(/block id must be a whole number from 0 to/);
  expect(() => world.fill({ min: [0, 0, 0], max: [1e6, 1e6, 1] }, 1)).toThrow(/at most 16384 sections/);
  expect(() => world.fill({ min: [2, 0, 0], max: [1, 1, 1] }, 1)).toThrow(/min must not be above max/);
  expect(() => world.copy({ min: [0, 0, 0], max: [40, 1, 1] })).toThrow(/not loaded near \[32, 0, 0\]/);
  expect(() => world.setBlock(0, 0, 0, 1, { origin: 7 })).toThrow('origin must be text');
  expect(() => world.setBlock(0, 0, 0, 1, { origin: 'a'.repeat(257) })).toThrow('at most 256 characters');
  expect(() => world.stamp({}, [0, 0, 0])).toThrow('model must be a VoxelModel');
  expect(() => world.stamp(new VoxelModel([9, 1, 1]), [1e9 - 8, 0, 0])).toThrow('origin[0]');
  expect(() => world.on('changed', () => {})).toThrow('must be one of');
  await expect(world.loadRegion(around(300))).rejects.toThrow('at most 4096 sections');
  expect([world.fill(around(0), 1), world.stamp(new VoxelModel([1, 1, 1]), [0, 0, 0])]).toEqual([
    false,
    false,
  ]);
  expect([world.saves.current.editedChunks, world.history.canUndo]).toEqual([0, false]);
});

test('a change made inside a listener is announced after the one under way, to every listener', async () => {
  const world = await testWorld();
  const heard = [];
  world.on('blockChanged', ({ x, y, z, id }) => id !== 0 && world.setBlock(x, y, z, 0));
  world.on('blockChanged', ({ id }) => heard.push(id));
  world.on('patch', ({ sequence, origin, cause }) => heard.push(`${sequence} ${origin} ${cause}`));
  world.setBlock(0, 5, 0, STONE, { origin: 'ada' });
  expect(heard).toEqual(['1 ada edit', STONE, '2 local edit', 0]);
});

test('a listener can cancel an edit, an undo and a flow, and sees what each would do', async () => {
  const world = await testWorld();
  world.put([0, 0, 0], 'water');
  const [proposals, patches] = [[], record(world, 'patch')];
  const allow = world.on('beforeEdit', ({ origin, cause, bounds, forEach, cancel }) => {
    const cells = [];
    forEach((...cell) => cells.push(cell));
    proposals.push({ origin, cause, bounds, cells });
    cancel();
  });
  const region = { min: [31, -1, -4], max: [33, 0, -3] };
  expect([
    world.put([5, 0, 0], 'sand'),
    world.fill(region, 1, { origin: 'ada' }),
    world.history.undo(),
  ]).toEqual([false, false, false]);
  world.settle();
  expect(proposals.slice(1, 3)).toEqual([
    {
      origin: 'ada',
      cause: 'edit',
      bounds: region,
      cells: [
        [31, -1, -4, 1],
        [32, -1, -4, 1],
      ],
    },
    {
      origin: 'local',
      cause: 'undo',
      bounds: { min: [0, 0, 0], max: [1, 1, 1] },
      cells: [[0, 0, 0, undefined]],
    },
  ]);
  expect(proposals.slice(3).map(({ origin, cause }) => origin + cause)).toEqual(Array(4).fill('fluidflow'));
  expect([patches, world.nameAt(5, 0, 0), world.nameAt(1, 0, 0)]).toEqual([[], 'air', 'air']);
  allow();
  expect([world.history.undo(), world.nameAt(0, 0, 0), world.history.canUndo]).toEqual([true, 'air', false]);
});

test('an edit made before its place loaded undoes and redoes without a ghost', async () => {
  const world = await testWorld({ load: false });
  world.put([900, -5, 0], 'bricks');
  await world.loadRegion(around(1, [900, -5, 0]));
  const after = (action) => (action(), world.nameAt(900, -5, 0));
  const { history } = world;
  const actions = [
    () => history.undo(),
    () => history.redo(),
    () => history.undo(),
    () => world.put([900, -5, 0], 'bricks'),
  ];
  expect(actions.map(after)).toEqual(['stone', 'bricks', 'stone', 'bricks']);
});

describe('data', () => {
  const CHEST = { items: ['map', '☃'], locked: null, gold: 3.5, isOpen: false };

  test('is a copy, and goes with its block through undo, fills and reopening', async () => {
    const options = { store: new MemoryStore(), id: 'home' };
    const world = await testWorld(options);
    expect(world.put([1, 2, 3], 'planks', { data: CHEST })).toBe(true);
    world.getData(1, 2, 3).items.pop();
    expect([world.put([1, 2, 3], 'planks'), world.setData(1, 2, 3, CHEST), world.getData(1.5, 2, 3)]).toEqual(
      [false, false, CHEST],
    );
    world.setData(-1, -1, -1, 0);
    world.fill(around(8), STONE);
    expect([world.getData(1, 2, 3), world.getData(-1, -1, -1)]).toEqual([undefined, undefined]);
    world.history.undo();
    world.setData(1, 2, 3, undefined);
    expect([world.getData(1, 2, 3), world.nameAt(1, 2, 3)]).toEqual([undefined, 'planks']);
    world.history.undo();
    await world.close();

    const again = await testWorld({ ...options, load: false });
    expect([again.getData(1, 2, 3), again.getData(-1, -1, -1), again.nameAt(-1, -1, -1)]).toEqual([
      CHEST,
      0,
      'air',
    ]);
  });

  test('is copied, carried to a worker and turned with a model', async () => {
    const world = await testWorld();
    world.put([2, 1, 3], 'planks', { data: CHEST });
    world.put([0, 0, 0], 'planks');
    const model = VoxelModel.fromData(
      structuredClone(world.copy({ min: [0, 0, 0], max: [3, 2, 5] }).toData()),
    );
    world.stamp(model, [-100, 7, 31], { quarterTurns: 1 });
    expect([model.getData(2, 1, 3), model.getData(0, 0, 0), world.getData(-97, 8, 31)]).toEqual([
      CHEST,
      undefined,
      CHEST,
    ]);
    model.set(2, 1, 3, 1);
    expect(model.getData(2, 1, 3)).toBeUndefined();
    expect(() => model.setData(1, 1, 1, 5)).toThrow('is empty');
  });

  test.for([
    [{ a: [NaN] }, '"0" is NaN'],
    [{ when: new Date() }, '"when" is an object'],
    [() => {}, 'must be JSON'],
    [{ big: 1n }, '"big" is 1'],
    ['é'.repeat(32_768), 'may have 65536 bytes as JSON, but has 65538'],
  ])('that would not come back the same is refused (%#)', async ([data, message]) => {
    const world = await testWorld({ load: false });
    expect(() => world.setData(0, 0, 0, data)).toThrow(message);
    expect(world.history.canUndo).toBe(false);
  });
});

describe('loading', () => {
  test("a region has the generator's blocks", async () => {
    const generator = createTerrainGenerator({ seed: 3 });
    const world = await testWorld({ generator, load: false });
    const origin = generator.spawn().position.map((part) => Math.floor(part) - 20);
    const box = around(
      20,
      origin.map((part) => part + 20),
    );
    await world.loadRegion(box);
    const voxels = new Uint16Array(40 ** 3);
    generator.generate({ origin, size: 40, step: 1 }, voxels, world.blocks);
    expect(new Set(voxels).size).toBeGreaterThan(3);
    expect([...cellsOf(box)].map((cell) => world.getBlock(...cell)).join()).toBe(voxels.join());
  });

  test('a section stays while any region holds it, also through a change of world', async () => {
    const world = await testWorld();
    const loading = world.loadRegion({ min: [31, -1, 0], max: [33, 0, 1] });
    expect(world.isSettled).toBe(false);
    const release = await loading;
    world.unload();
    world.unload();
    const loaded = () => [-1, 0, 32, 64].map((x) => world.isLoaded(x, -1, 0));
    expect(loaded()).toEqual([false, true, true, false]);

    const changes = record(world, 'worldChanged');
    const generator = { ...STONE_GROUND, name: 'sand', uniformBlock: (_, blocks) => blocks.id('sand') };
    world.put([0, 0, 0], 'water');
    await world.setGenerator(generator);
    await vi.waitFor(() => expect(world.isSettled).toBe(true));
    expect([loaded(), world.nameAt(32, -1, 0), changes]).toEqual([
      [false, true, true, false],
      'sand',
      [{ generator }],
    ]);
    expect([world.history.canUndo, world.generator]).toEqual([false, generator]);
    release();
    expect(loaded()).toEqual([false, false, false, false]);
  });

  test('an edit during an asynchronous generator is not missed', async () => {
    const generate = async (_, voxels) =>
      void voxels.fill(await new Promise((resolve) => setTimeout(resolve, 1, STONE)));
    const world = await testWorld({ generator: { name: 'slow', generate }, load: false });
    const loading = Promise.all([world.loadRegion(around(1)), world.loadRegion(around(1))]);
    world.put([0, 0, 0], 'sand');
    const [first] = await loading;
    first();
    expect([world.nameAt(0, 0, 0), world.nameAt(-1, -1, -1)]).toEqual(['sand', 'stone']);
  });

  test.for([
    [() => JSON.parse('{'), /"bad" failed at \(-32, 0, -32\): .*JSON/],
    [(_, voxels) => void voxels.fill(2, 9, 10), /block id 2,/],
    [() => Promise.reject(new Error('offline')), /offline/],
  ])('a generator that fails refuses the region, with the cause (%#)', async ([generate, message]) => {
    const blocks = new BlockRegistry();
    blocks.add({ name: 'only' });
    const world = await testWorld({ generator: { name: 'bad', generate }, blocks, load: false });
    await expect(world.loadRegion(around(1))).rejects.toThrow(message);
    expect([world.isLoaded(0, 0, 0), world.isSettled, blocks.count]).toEqual([false, true, 2]);
  });

  test('a closed world refuses edits and loads, and ends those under way', async () => {
    const world = await testWorld();
    world.put([0, 0, 0], 'water');
    const loading = world.loadRegion(around(64));
    const closing = world.close();
    await expect(loading).rejects.toThrow('closed');
    await closing;
    world.tick();
    expect(() => world.put([0, 1, 0], 'sand')).toThrow('closed');
    await expect(world.loadRegion(around(1))).rejects.toThrow('closed');
    expect([world.isLoaded(0, 0, 0), world.nameAt(0, 0, 0), world.isSettled]).toEqual([false, 'water', true]);
  });
});

test('openWorld needs no option, and names a bad one', async () => {
  const world = await openWorld();
  expect([world.generator.name, world.saves.status, world.blocks.has('grass')]).toEqual([
    'terrain',
    'off',
    true,
  ]);
  expect((await openWorld({ seed: 4 })).generator.parameters.seed).toBe(4);
  await expect(openWorld({ name: 'a' })).rejects.toThrow('no option "name"');
  await expect(openWorld({ blocks: {} })).rejects.toThrow('blocks must be a BlockRegistry');
  await expect(openWorld({ seed: 1, generator: STONE_GROUND })).rejects.toThrow('either seed or generator');
  await expect(openWorld({ carry: 1 })).rejects.toThrow('carry must be');
  await expect(openWorld({ generator: {} })).rejects.toThrow('generate function');
  await expect(openWorld({ generators: {} })).rejects.toThrow('must be an array');
});
