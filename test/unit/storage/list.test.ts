import { MemoryStore } from 'chunkwright';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { flat, openGame, reopen, TestStore } from './helpers.ts';

let store;
beforeEach(() => void (store = new TestStore()));
afterEach(() => void (vi.useRealTimers(), vi.unstubAllGlobals()));

test('the list tells of each world, the one edited last first, and each change of it is announced', async () => {
  vi.useFakeTimers({ now: 1000, toFake: ['Date'] });
  const { saves, put } = await openGame({ store, generator: flat(1) });
  let changes = 0;
  saves.on('worlds', () => changes++);
  const isAnnounced = async (change) => ((changes = 0), await change(), changes > 0);
  expect(await isAnnounced(() => (put(0, 0, 0, 'stone'), saves.flush()))).toBe(true);
  expect(await isAnnounced(() => (put(32, 0, 0, 'stone'), saves.flush()))).toBe(false);
  const { id } = saves.current;
  vi.setSystemTime(2000);
  const second = await saves.create({ generator: flat(2) });
  vi.setSystemTime(3000);
  expect(await isAnnounced(() => saves.rename(id, 'Old'))).toBe(true);
  const common = { isPreview: false, isGuest: false, hasUnsavedEdits: false, problem: undefined };
  const generator = (height) => ({ name: 'flat', version: 1, parameters: flat(height).parameters });
  expect(await saves.list()).toEqual([
    {
      ...common,
      id: second.id,
      name: 'Flat (2)',
      generator: generator(2),
      created: 2000,
      edited: 2000,
      editedChunks: 0,
    },
    { ...common, id, name: 'Old', generator: generator(1), created: 1000, edited: 1000, editedChunks: 2 },
  ]);
  expect(await saves.duplicate(id, ' Twin ')).toMatchObject({ name: 'Twin', created: 3000, editedChunks: 2 });
  expect(await isAnnounced(() => saves.open(second.id))).toBe(false);
  expect(await isAnnounced(() => saves.open(id))).toBe(true);
});

test('names and ids have their limits, and a copy of a long name still fits', async () => {
  const { saves } = await openGame({ store, id: 'a'.repeat(100), seed: 7 });
  expect(saves.current.name).toBe('Terrain 7');
  await saves.rename(saves.current.id, 'n'.repeat(100));
  expect((await saves.duplicate(saves.current.id)).name).toBe(`${'n'.repeat(93)} (copy)`);
  for (const name of ['n'.repeat(101), 7])
    await expect(saves.create({ name })).rejects.toThrow('1 to 100 characters');
  for (const id of ['a'.repeat(101), '(preview)', 7]) {
    for (const method of ['open', 'delete', 'export', 'duplicate'])
      await expect(saves[method](id)).rejects.toThrow("A world's id");
  }
  await expect(saves.create({ title: 'a' })).rejects.toThrow('no option "title"');
  await expect(saves.duplicate('nowhere')).rejects.toThrow('no world with the id "nowhere"');
  await expect(saves.import(7)).rejects.toThrow(
    'The file cannot be imported. It must be a Blob or bytes, but is 7.',
  );
  expect((await saves.import((await saves.export()).buffer)).name).toBe('n'.repeat(100));
  expect((await saves.create({ generator: { name: '', generate() {} } })).name).toBe('World');
});

test('the world opened last comes back, even if the clock was set back', async () => {
  vi.useFakeTimers({ now: 5000, toFake: ['Date'] });
  const first = await openGame({ store, id: 'first' });
  vi.setSystemTime(1000);
  const second = await reopen(first, { store, id: 'second' });
  await second.saves.duplicate('first');
  expect((await reopen(second, { store })).saves.current.id).toBe('second');
});

test('a world that was left gives up its lock once it is saved, and not before', async () => {
  const game = await openGame({ store, id: 'home' });
  store.failing = ['write'];
  game.put(0, 0, 0, 'stone');
  await game.saves.create();
  expect(await store.lock('home', 0)).toBeUndefined();
  store.failing = [];
  await game.saves.flush();
  expect(await store.lock('home', 0)).toBeTypeOf('function');
});

test('a world that cannot be deleted stays, with its unsaved edits', async () => {
  const game = await openGame({ store, id: 'home' });
  await game.saves.flush();
  vi.spyOn(store, 'delete').mockRejectedValueOnce(new Error('busy'));
  game.put(0, 0, 0, 'stone');
  await expect(game.saves.delete('home')).rejects.toThrow('busy');
  expect((await reopen(game, { store, id: 'home' })).at(0, 0, 0)).toBe('stone');
});

test('without a store, the worlds that were left last until the end', async () => {
  const game = await openGame({ store: false, generator: flat(0) });
  game.put(0, 0, 0, 'stone');
  await game.saves.create({ name: 'Other', generator: flat(1) });
  await new Promise((resolve) => game.saves.on('worlds', resolve) && setTimeout(resolve, 250));
  await game.world.setGenerator(flat(0));
  expect([game.at(0, 0, 0), await game.names(), await game.saves.persist()]).toEqual([
    'stone',
    ['Flat', 'Other'],
    false,
  ]);
});

test('the same terrain again changes nothing, unless it comes as another generator of the program', async () => {
  const own = () => ({ name: 'own', generate() {} });
  const game = await openGame({ store, generator: flat(0) });
  await game.world.setGenerator(flat(0));
  const [first, second] = [own(), own()];
  for (const generator of [first, first]) await game.world.setGenerator(generator);
  game.put(0, 0, 0, 'stone');
  const { userData } = game.saves;
  await game.world.setGenerator(second);
  expect([
    game.shown.length,
    game.generator === second,
    game.saves.userData === userData,
    game.at(0, 0, 0),
  ]).toEqual([3, true, true, 'stone']);

  const { id } = game.saves.current;
  await game.world.setGenerator(flat(0));
  await game.saves.open(id);
  expect(game.generator).toBe(second);
});

test('a generator that refuses the saved parameters is named as the problem', async () => {
  const game = await openGame({ store, id: 'home', generator: { name: 'own', generate() {} } });
  const next = await reopen(game, { store, generators: [() => JSON.parse('{')] });
  expect((await next.saves.list())[0].problem).toMatch(
    /^"Own" needs version 1 of the generator "own", which refuses its parameters\. .*JSON/,
  );
});

test('of the worlds that a tab had open, a second engine gets the one that is free', async () => {
  const memory = new Map();
  vi.stubGlobal('sessionStorage', {
    getItem: (key) => memory.get(key),
    setItem: (key, text) => memory.set(key, text),
  });
  const games = [await openGame({ store, id: 'left' }), await openGame({ store, id: 'right' })];
  await Promise.all(games.map(({ world }) => world.close()));
  const opened = [];
  for (let count = 0; count < 3; count++) opened.push((await openGame({ store })).saves.current);
  expect(opened.map(({ isGuest }) => isGuest)).toEqual([false, false, true]);
  expect(opened.slice(0, 2).map(({ id }) => id)).toEqual(['right', 'left']);
});

test("a memory store's lock passes to those who still wait, in order", async () => {
  vi.useFakeTimers();
  const memory = new MemoryStore();
  const unlock = await memory.lock('a', 0);
  const [impatient, second, third] = [10, 100, 100].map((patience) => memory.lock('a', patience));
  await vi.advanceTimersByTimeAsync(50);
  unlock();
  (await second)();
  expect([await impatient, vi.getTimerCount()]).toEqual([undefined, 0]);
  (await third)();
  expect(await memory.lock('a', 0)).toBeTypeOf('function');
});
