import { BlockRegistry, createFlatGenerator, MemoryStore, openWorld, VoxelModel } from 'chunkwright';
import { expect, test, vi } from 'vitest';
import { around, cellsOf, record, STONE_GROUND, testWorld } from './support.ts';

const READERS = ['getBlock', 'getFluid', 'getData', 'isLoaded'];
const WRITERS = ['setBlock', 'setData', 'placeBlock', 'breakBlock', 'useBlock'];

test('a bad coordinate is named, and reading reaches further than writing', async () => {
  const world = await testWorld({ load: false });
  for (const [axis, name] of ['x', 'y', 'z'].entries()) {
    const at = (value) => [0, 0, 0].with(axis, value);
    for (const sign of [1, -1]) {
      for (const method of READERS) {
        expect(world[method](...at(sign * 2.1e9))).toBeFalsy();
        expect(() => world[method](...at(sign * 2.2e9))).toThrow(
          `${name} must be a number from -2100000000 to 2100000000`,
        );
      }
      for (const method of WRITERS)
        expect(() => world[method](...at(sign * (1e9 + 1)), 1)).toThrow(
          `${name} must be a number from -1000000000 to 1000000000`,
        );
      expect([world.setBlock(...at(sign * 1e9), 2), world.getBlock(...at(sign * 1e9))]).toEqual([true, 2]);
    }
  }
});

test('other bad arguments are named too', async () => {
  const world = await testWorld({ load: false });
  const model = new VoxelModel([1, 1, 3]);
  for (const method of ['fill', 'copy']) expect(() => world[method](7, 1)).toThrow(/^region /);
  await expect(world.loadRegion(7)).rejects.toThrow(/^region /);
  expect(() => world.stamp(model, [0, 0, 0], { quarterTurns: 0.5 })).toThrow(
    /^quarterTurns must be a whole number/,
  );
  expect(() => world.stamp(model, [0, 0, 1e9 - 2])).toThrow('origin[2]');
  expect(() => world.stamp(model, [0, -1e9 - 1, 0])).toThrow('origin[1]');
  expect(() => world.on('nothing', () => {})).toThrow(/^The event must be one of/);
  expect(() => world.setBlock(0, 0, 0, 1, { origin: ['a'] })).toThrow('origin must be text');
  expect(world.setBlock(0, 0, 0, 1, { origin: 'a'.repeat(256) })).toBe(true);
  await expect(openWorld({ title: 1 })).rejects.toThrow(/^The options of openWorld/);
  await expect(world.saves.create({ title: 1 })).rejects.toThrow(/^The options of create/);
  await expect(world.saves.carry('home', {})).rejects.toThrow('generate function');
  await expect(world.saves.create({ generator: null })).rejects.toThrow('generate function');
  await expect(openWorld({ store: 0 })).rejects.toThrow('no method headers');
  for (const method of ['headers', 'read', 'write', 'delete', 'lock'])
    await expect(openWorld({ store: Object.assign(new MemoryStore(), { [method]: 1 }) })).rejects.toThrow(
      `no method ${method}.`,
    );
});

test('a stamp turns its blocks with it, either way, and leaves what its gaps cover', async () => {
  const world = await testWorld();
  world.put([0, -1, 0], 'log[axis=x]');
  const copied = world.copy({ min: [0, -1, 0], max: [1, 1, 2] });
  const [regions, cells] = [record(world, 'regionChanged'), record(world, 'blockChanged')];
  world.stamp(copied, [5, -2, 5], { quarterTurns: -1 });
  expect([world.nameAt(6, -2, 5), world.nameAt(6, -1, 5), regions, cells]).toEqual([
    'log[axis=z]',
    'stone',
    [{ min: [5, -2, 5], max: [7, -1, 6] }],
    [],
  ]);
});

test('a fill and a copy cover exactly their box, wherever it lies in the sections', async () => {
  const world = await testWorld();
  const box = { min: [-2, 1, -3], max: [3, 4, 2] };
  world.fill(box, 1);
  expect([...cellsOf(around(6, [0, 6, 0]))].filter((cell) => world.getBlock(...cell) === 1)).toEqual([
    ...cellsOf(box),
  ]);
  world.setData(1, 2, -1, 'mark');
  const copy = world.copy({ min: [-1, 2, -2], max: [2, 5, 1] });
  expect([copy.size, copy.voxelCount, copy.palette.length, copy.getData(2, 0, 1)]).toEqual([
    [3, 3, 3],
    18,
    1,
    'mark',
  ]);
  const flat = [0, 1, 2].map((axis) => ({ min: [1, 1, 1], max: [5, 5, 5].with(axis, 1) }));
  expect(flat.map((empty) => world.fill(empty, 2))).toEqual([false, false, false]);
});

test('a paused world stands still and counts as settled', async () => {
  const world = await testWorld();
  const ticks = vi.spyOn(world.entities, 'tick');
  world.put([0, 0, 0], 'water');
  world.paused = true;
  world.tick();
  expect([world.isSettled, world.levelAt(1, 0, 0), ticks.mock.calls.length]).toEqual([true, 0, 0]);
  world.paused = false;
  world.tick();
  expect([world.isSettled, world.levelAt(1, 0, 0), ticks.mock.calls.length]).toEqual([false, 7, 1]);
  await world.close();
  world.tick();
  expect(ticks).toHaveBeenCalledTimes(1);
  expect(() => world.applyPatch(new Uint8Array(0))).toThrow('closed');
});

test('another world starts without the flow, the entities or the defined blocks of the last', async () => {
  const world = await testWorld({ store: new MemoryStore() });
  const [patches, gem] = [record(world, 'patch'), world.blocks.add({ name: 'gem', color: '#0f0' })];
  world.entities.define('stone', {});
  world.entities.spawn('stone', { position: [0, 0, 0] });
  world.setBlock(0, 5, 0, gem);
  world.put([0, 0, 0], 'water');
  world.fill({ min: [1, 0, 0], max: [2, 1, 1] }, 0);
  world.unload();
  const switching = world.saves.create();
  expect(world.isSettled).toBe(false);
  await switching;
  expect([world.isSettled, world.entities.near([0, 0, 0], 9)]).toEqual([true, []]);
  world.setBlock(0, 5, 0, gem);
  expect(patches.at(-1).bytes).toEqual(patches[0].bytes);
});

test('patches are numbered while nobody listens, and a listener of something else defines nothing anew', async () => {
  const world = await testWorld();
  const gem = world.blocks.add({ name: 'gem', color: '#0f0' });
  world.setBlock(0, 0, 0, 1);
  const patches = record(world, 'patch');
  world.setBlock(1, 0, 0, gem);
  world.on('notice', () => {});
  world.setBlock(2, 0, 0, gem);
  expect(patches.map(({ sequence, bytes }) => [sequence, Buffer.from(bytes).includes('#0f0')])).toEqual([
    [2, true],
    [3, false],
  ]);
});

test('a world keeps its last 32 notices, and announces each', async () => {
  const world = await testWorld({ load: false });
  const heard = record(world, 'notice');
  for (let count = 0; count < 40; count++) world.saves.news.notify('worker', String(count));
  expect([heard.length, world.notices]).toEqual([40, heard.slice(8)]);
});

test('only a built-in generator adds the built-in blocks', async () => {
  const hasStone = async (generator) =>
    (await testWorld({ generator, blocks: new BlockRegistry(), load: false })).blocks.has('stone');
  expect([
    await hasStone(undefined),
    await hasStone(createFlatGenerator()),
    await hasStone(STONE_GROUND),
  ]).toEqual([true, true, false]);
  const world = await testWorld({ blocks: new BlockRegistry(), load: false });
  await world.setGenerator(createFlatGenerator());
  expect(world.blocks.has('stone')).toBe(true);
});

test('a generator starts each section from air, is asked once for it, and leaves no timer behind', async () => {
  const asked = [];
  const generate = async ({ origin, size, step }, voxels) => {
    asked.push([...origin, size, step]);
    voxels[origin[0] / 32] = 1;
  };
  const world = await testWorld({ generator: { name: 'dots', generate }, load: false });
  const [set, cleared] = [vi.spyOn(globalThis, 'setTimeout'), vi.spyOn(globalThis, 'clearTimeout')];
  const box = { min: [0, 32, 64], max: [64, 33, 65] };
  await world.loadRegion(box);
  await world.loadRegion(box);
  const timers = set.mock.results
    .filter((_, call) => set.mock.calls[call][1] === 30_000)
    .map(({ value }) => value);
  expect(cleared.mock.calls.flat()).toEqual(expect.arrayContaining(timers));
  vi.restoreAllMocks();
  expect([timers.length, asked]).toEqual([
    2,
    [
      [0, 32, 64, 32, 1],
      [32, 32, 64, 32, 1],
    ],
  ]);
  expect([0, 1, 32, 33].map((x) => world.getBlock(x, 32, 64))).toEqual([1, 0, 0, 1]);
});

test('a region is generated column by column, and its sections are announced as they come and go', async () => {
  const world = await testWorld({ load: false });
  const events = [];
  for (const name of ['loaded', 'unloaded'])
    world.sections.events.on(name, ({ x, z }) => events.push(`${name} ${x} ${z}`));
  const release = await world.loadRegion(around(1));
  const columns = ['-1 -1', '-1 0', '0 -1', '0 0'].flatMap((column) => [column, column]);
  expect(events.splice(0)).toEqual(columns.map((column) => `loaded ${column}`));
  release();
  expect(events).toEqual(columns.map((column) => `unloaded ${column}`));
});

test("a failure keeps the generator's own error as its cause", async () => {
  const cause = new Error('offline');
  const world = await testWorld({
    generator: { name: 'bad', generate: () => Promise.reject(cause) },
    load: false,
  });
  expect((await world.loadRegion(around(1)).catch((error) => error)).cause).toBe(cause);
  const wrong = await testWorld({
    generator: { name: 'bad', generate: async (_, voxels) => void (voxels[32_767] = 60_000) },
    load: false,
  });
  await expect(wrong.loadRegion(around(1))).rejects.toThrow('block id 60000, which is not in the registry');
});
