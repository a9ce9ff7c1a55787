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

test('a store is asked once to persist, and one that cannot is taken to refuse', async () => {
  const answers = [async () => true, async () => false, () => Promise.reject(new Error()), undefined];
  const persists = async (persist) =>
    (await openGame({ store: Object.assign(new MemoryStore(), { persist }) })).saves.persist();
  expect(await Promise.all(answers.map(persists))).toEqual([true, false, false, false]);
});

test('an unreadable world is listed with what little is known, and the others go on being listed while the store fails', async () => {
  await store.write('torn', new Map([['header', Uint8Array.of(1)]]));
  await store.write('headless', new Map([['state', Uint8Array.of(1)]]));
  const game = await openGame({ store, id: 'home' });
  await game.saves.create({ name: 'Second' });
  const torn = {
    id: 'torn',
    name: 'Unreadable world',
    generator: undefined,
    created: 0,
    edited: 0,
    editedChunks: 0,
  };
  const flags = {
    isPreview: false,
    isGuest: false,
    hasUnsavedEdits: false,
    problem: 'Its header is damaged.',
  };
  expect((await game.saves.list()).slice(2)).toEqual([{ ...torn, ...flags }]);
  await game.saves.create({ name: 'Third' });
  await game.saves.rename('home', 'First');
  await game.saves.delete('torn');
  store.failing = ['headers'];
  expect(await game.names()).toEqual(['First', 'Second', 'Third']);
});

test("a second tab's list shows the first tab's newest name, and opening the world again catches up", async () => {
  const first = await openGame({ store, id: 'home' });
  await first.saves.flush();
  const second = await openGame({ store, id: 'home' });
  first.put(0, 0, 0, 'stone');
  await first.saves.rename('home', 'Renamed');
  expect(await second.saves.list()).toMatchObject([{ name: 'Renamed', isGuest: true }]);
  await second.saves.open('home');
  expect([second.at(0, 0, 0), second.notices.length]).toEqual(['stone', 2]);

  second.put(1, 0, 0, 'sand');
  await second.saves.open('home');
  expect([second.at(1, 0, 0), second.shown.length]).toEqual(['sand', 2]);
  await second.saves.rename('home', 'Mine');
  expect(await first.names()).toEqual(['Mine (copy)', 'Renamed']);
});

test('a guest may rename or delete a world once its owner has left, and leaves no lock behind', async () => {
  const first = await openGame({ store, id: 'home' });
  await first.saves
    .create({ name: 'Spare' })
    .then(({ id }) => first.saves.open('home').then(() => first.saves.rename(id, 'Old')));
  const second = await openGame({ store, id: 'home' });
  await first.world.close();
  await second.saves.rename('home', 'Mine');
  expect(second.saves.current).toMatchObject({ id: 'home', name: 'Mine', isGuest: false });
  expect(await store.lock('home', 0)).toBeUndefined();

  const { id } = (await second.saves.list()).find(({ name }) => name === 'Old');
  await second.saves.delete(id);
  await expect(second.saves.open('nowhere')).rejects.toThrow('no world');
  expect([
    second.shown.length,
    typeof (await store.lock(id, 0)),
    typeof (await store.lock('nowhere', 0)),
  ]).toEqual([1, 'function', 'function']);
});

test('a store whose locks fail still opens, saves and deletes', async () => {
  await (await openGame({ store, id: 'old' })).world.close();
  store.lock = () => Promise.reject(new Error('no locks'));
  const game = await openGame({ store, generator: flat(1) });
  await game.saves.delete('old');
  await game.saves.create({ name: 'New' });
  expect((await store.headers()).has('old')).toBe(false);
  expect(await game.names()).toEqual(['New']);
});

test('a tab remembers its last eight worlds, and none in which it is a guest', async () => {
  const memory = new Map();
  vi.stubGlobal('sessionStorage', {
    getItem: (key) => memory.get(key),
    setItem: (key, text) => memory.set(key, text),
  });
  const ids = [...'abcdefghij'];
  for (const id of ids) await openGame({ store, id }).then(({ saves }) => saves.flush());
  const remembered = () => JSON.parse(memory.get('chunkwright worlds'));
  expect(remembered()).toEqual(ids.slice(2));
  await openGame({ store, id: 'a' });
  await openGame({ store, id: 'c' });
  expect(remembered()).toEqual(ids.slice(3));
});

test('a reloaded tab returns to its preview, though another tab has opened a world since', async () => {
  const memory = new Map();
  vi.stubGlobal('sessionStorage', {
    getItem: (key) => memory.get(key),
    setItem: (key, text) => memory.set(key, text),
  });
  await (await openGame({ store, generator: flat(4) })).world.close();
  const own = new Map(memory);
  await (await openGame({ store, id: 'other', generator: flat(5) })).world.close();
  own.forEach((text, key) => memory.set(key, text));
  expect((await openGame({ store })).generator.parameters.height).toBe(4);
});

test("a preview of a generator that has gone is passed over in silence, and is no older version's world", async () => {
  const own = (version) => ({ name: 'own', version, generate() {} });
  const first = await openGame({ store, generator: own(1) });
  const second = await reopen(first, { store, generator: own(2), carry: true });
  expect([second.notices, await second.names()]).toEqual([[], []]);
  const third = await reopen(second, { store });
  expect([third.generator.name, third.notices]).toEqual(['terrain', []]);
});

test('the refusals and warnings about terrain say which world, version and parameters', async () => {
  const own = (version) => ({ name: 'own', version, parameters: { depth: 4 }, generate() {} });
  const first = await openGame({ store, id: 'home', generator: own(1) });
  const second = await reopen(first, { store, generator: own(2) });
  expect(second.notices).toEqual([
    'generator: "Own" was built on version 1 of the generator "own", not version 2. It is kept, but was not opened.',
  ]);
  await expect(openGame({ store, id: 'home', generator: own(2) })).rejects.toThrow(
    '"Own" was built on version 1 of the generator "own" with the parameters {"depth":4}, and cannot be opened on other terrain without the option carry.',
  );
  await expect(second.saves.open('home')).rejects.toThrow(
    '"Own" needs version 1 of the generator "own" with its parameters, which this program does not have.',
  );
  expect(await store.lock('home', 0)).toBeTypeOf('function');
});

test('of several builders, the one that makes the saved terrain is taken, and a new world may bring its own', async () => {
  const own = (version) => ({ name: 'own', version, generate() {} });
  const first = await openGame({ store, id: 'home', generator: own(2) });
  const game = await reopen(first, {
    store,
    id: 'home',
    generators: [() => undefined, () => own(1), () => own(2)],
  });
  const { id } = await game.saves.duplicate('home');
  await game.saves.open((await game.saves.carry(id, own(3))).id);
  expect([game.shown.map(({ version }) => version), game.saves.current.name]).toEqual([
    [2, 3],
    'Own (copy) (copy)',
  ]);
});

test('a deleted world gives way to the one on its terrain that was opened last, or else edited last', async () => {
  vi.useFakeTimers({ now: 1000, toFake: ['Date'] });
  const game = await openGame({ store, id: 'home', generator: flat(0) });
  for (const name of ['Early', 'Late']) {
    vi.setSystemTime(Date.now() + 1000);
    game.put(0, 0, 0, name === 'Early' ? 'sand' : 'snow');
    await game.saves.duplicate('home', name);
  }
  await game.saves.delete('home');
  expect(game.saves.current.name).toBe('Late');
});

test('a world that is closed while it changes worlds stays as it was, and frees both', async () => {
  await (await openGame({ store, id: 'other' })).world.close();
  const game = await openGame({ store, id: 'home' });
  store.delay = (method) => method === 'read' && void game.world.close();
  await game.saves.open('other');
  await game.world.close();
  expect([
    game.saves.current.id,
    typeof (await store.lock('other', 0)),
    typeof (await store.lock('home', 0)),
  ]).toEqual(['home', 'function', 'function']);
});

test('errors of saving and importing keep their causes', async () => {
  const game = await openGame({ store, id: 'home' });
  const causeOf = (work) =>
    work.then(
      () => undefined,
      ({ cause }) => cause,
    );
  expect((await causeOf(game.saves.import(7))).message).toMatch('must be a Blob');
  game.saves.userData.big = 1n;
  expect((await causeOf(game.saves.flush())).cause).toBeInstanceOf(TypeError);
  expect(game.notices).toEqual([
    expect.stringMatching(
      /^storage: Saving failed\. The edits are safe, .* Edits stay in memory, and can be exported\.$/,
    ),
  ]);
  store.write = () => Promise.reject(undefined);
  game.put(0, 0, 0, 'stone');
  await expect(game.saves.flush()).rejects.toThrow(/^Saving failed\. /);
});

test('only a waiting edit keeps a script alive, and a closed world leaves no timer', async () => {
  const timers = vi.spyOn(globalThis, 'setTimeout');
  const game = await openGame({ store, id: 'home' });
  await game.saves.flush();
  const made = timers.mock.calls.map(([, delay], call) => [delay, timers.mock.results[call].value.hasRef()]);
  timers.mockRestore();
  expect(made).toEqual([
    [200, true],
    [2000, false],
  ]);
  vi.useFakeTimers();
  game.put(0, 0, 0, 'stone');
  await game.world.close();
  expect(vi.getTimerCount()).toBe(0);
});
