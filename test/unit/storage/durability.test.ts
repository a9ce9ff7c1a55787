// `flush()` never resolves over data that is not durable, and no page writes over another's work.
import { addDefaultBlocks } from 'chunkwright';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { seal } from '../../../src/storage/checksum.ts';
import { flat, openGame, reopen, TestStore } from './helpers.ts';

let store;
beforeEach(() => void (store = new TestStore()));
afterEach(() => void (vi.useRealTimers(), vi.unstubAllGlobals()));

/** Holds the next writes up until the returned function is called. */
function stall() {
  let resume;
  const stalled = new Promise((resolve) => (resume = resolve));
  store.delay = (method) => method === 'write' && stalled;
  return resume;
}
const soon = () => new Promise((resolve) => setTimeout(resolve));

async function home(...cells) {
  const game = await openGame({ store, id: 'home' });
  for (const x of cells) game.put(x, 0, 0, 'stone');
  await game.saves.flush();
  return game;
}

test('an edit of the same section during a write is not taken for saved', async () => {
  const game = await home(0);
  const resume = stall();
  game.put(1, 0, 0, 'sand');
  const flushing = game.saves.flush();
  await soon();
  game.put(2, 0, 0, 'snow');
  expect(game.saves.current.hasUnsavedEdits).toBe(true);
  resume();
  await flushing;
  expect(game.saves.status).toBe('saving');
  await game.saves.flush();
  const reader = await openGame({ store, id: 'home' });
  expect([0, 1, 2].map((x) => reader.at(x, 0, 0))).toEqual(['stone', 'sand', 'snow']);
});

describe('userData', () => {
  test("makes a second tab's world a copy, and outlives a takeover", async () => {
    const first = await home(0);
    const [second, third] = [await openGame({ store, id: 'home' }), await openGame({ store, id: 'home' })];
    second.saves.userData = { gold: 5 };
    await second.saves.flush();
    first.saves.userData.gold = 100;
    await first.world.close();
    third.put(1, 0, 0, 'sand');
    await third.saves.flush();
    const copy = await reopen(second, { store, id: second.saves.current.id });
    expect([(await home()).saves.userData, copy.saves.userData, copy.at(0, 0, 0)]).toEqual([
      { gold: 100 },
      { gold: 5 },
      'stone',
    ]);
    expect(second.notices[1]).toBe(
      `otherTab: You are now building in "Terrain 1 (copy)", so that the other tab's world stays as it is.`.replace(
        'Terrain 1',
        first.saves.current.name,
      ),
    );
    expect(() => (copy.saves.userData = [])).toThrow('must be an object');
  });

  test('makes a preview a world, which playerData does not', async () => {
    const game = await openGame({ store, generator: flat(0) });
    game.saves.playerData.slot = 3;
    const next = await reopen(game, { store });
    expect([next.saves.playerData, await next.names()]).toEqual([{ slot: 3 }, []]);
    next.saves.userData.score = 7;
    await next.world.setGenerator(flat(1));
    expect(next.saves.userData).toEqual({});
    const last = await reopen(next, { store, generator: flat(0) });
    expect([last.saves.userData, await last.names()]).toEqual([{ score: 7 }, ['Flat']]);
  });

  test('that format 1 left in a preview is kept', async () => {
    await (await openGame({ store, generator: flat(0) })).world.close();
    await store.write(
      '(preview)',
      new Map([['state', seal('state', Buffer.from('{"userData":{"score":7}}'))]]),
    );
    const game = await openGame({ store });
    await game.world.setGenerator(flat(1));
    expect((await reopen(game, { store, generator: flat(0) })).saves.userData).toEqual({ score: 7 });
  });

  test('that cannot be stored stops a change of world, and one changed after closing fails the flush', async () => {
    const game = await home(0);
    game.saves.userData.text = 'a'.repeat(2 ** 24);
    await expect(game.world.setGenerator(flat(1))).rejects.toThrow('over 16777216 bytes');
    expect(game.saves.current.id).toBe('home');
    game.saves.userData.text = 'a';
    await game.world.close();
    await game.saves.flush();
    game.saves.userData.text = 'b';
    await expect(game.saves.flush()).rejects.toThrow('closed');
  });
});

test('close rejects when the last save fails, and the world can still be exported', async () => {
  const game = await home(0);
  game.put(1, 0, 0, 'sand');
  store.failing = ['write'];
  await expect(game.world.close()).rejects.toThrow('The storage is full');
  await expect(game.saves.flush()).rejects.toThrow('The storage is full');
  store.failing = [];
  const next = await home();
  await next.saves.open((await next.saves.import(await game.saves.export())).id);
  expect(next.at(1, 0, 0)).toBe('sand');
});

describe('a store that cannot be read', () => {
  function failReads(count) {
    store.delay = (method) => method === 'read' && count-- > 0 && Promise.reject(new Error('busy'));
  }

  test('is asked again, and then refuses a world that is known to exist', async () => {
    await (await home(0)).world.close();
    failReads(2);
    await expect(home()).rejects.toThrow('busy');
    failReads(1);
    const game = await home();
    expect([game.at(0, 0, 0), game.saves.current.isGuest]).toEqual(['stone', false]);
  });

  test('never passes for an empty world or for another tab, and the world can be opened again', async () => {
    await (await home(0)).world.close();
    failReads(2);
    const game = await openGame({ store });
    expect([game.at(0, 0, 0), game.saves.status]).toEqual([undefined, 'failed']);
    expect(game.notices).toEqual([expect.stringMatching(/^storage: .*"home" could not be read/)]);
    await game.saves.open('home');
    await game.saves.flush();
    expect([game.at(0, 0, 0), game.saves.status]).toEqual(['stone', 'saved']);
  });

  test('at first, takes a new world once it can', async () => {
    store.failing = ['read', 'headers'];
    const game = await openGame({ store, id: 'home' });
    game.put(0, 0, 0, 'stone');
    store.failing = [];
    await game.saves.flush();
    expect([game.saves.current.id, (await reopen(game, { store })).at(0, 0, 0)]).toEqual(['home', 'stone']);
  });
});

test('a page that has lost its lock overwrites nothing, and builds on in a copy', async () => {
  // Both pages then count to the same revision at the same time.
  vi.useFakeTimers({ toFake: ['Date'] });
  store.lock = async () => () => {};
  const first = await home(0);
  await (await home(1)).world.close();
  first.camera = { yaw: 1 };
  await first.saves.flush();
  expect(first.saves.current).toMatchObject({ id: 'home', isGuest: true });

  const second = await home();
  await (await home(2)).world.close();
  second.put(3, 0, 0, 'stone');
  await second.world.close();
  const row = (game) => [0, 1, 2, 3].map((x) => game.at(x, 0, 0) ?? '-').join(' ');
  const copy = await openGame({ store, id: second.saves.current.id });
  expect([row(await home()), row(copy)]).toEqual(['stone stone stone -', 'stone stone - stone']);
});

test('a write that reported failure but went through is still recognised as our own', async () => {
  const game = await home(0);
  const write = store.write.bind(store);
  store.write = (...parts) => write(...parts).then(() => Promise.reject(new Error('timed out')));
  game.put(1, 0, 0, 'sand');
  await expect(game.saves.flush()).rejects.toThrow('Saving failed. timed out');
  store.write = write;
  game.put(2, 0, 0, 'sand');
  await game.saves.flush();
  expect(await game.saves.list()).toMatchObject([{ id: 'home' }]);
});

test('a hidden or closing page saves at once, past a write that hangs', async () => {
  const [page, window] = [Object.assign(new EventTarget(), { hidden: false }), new EventTarget()];
  vi.stubGlobal('document', page).stubGlobal('addEventListener', window.addEventListener.bind(window));
  const game = await home(0);
  const [resume, sent] = [stall(), vi.spyOn(store, 'write')];
  const after = (target, name) => (
    game.put(32 * sent.mock.calls.length + 32, 0, 0, 'sand'),
    target.dispatchEvent(new Event(name)),
    sent.mock.calls.length
  );
  expect([
    after(page, 'visibilitychange'),
    after(window, 'pagehide'),
    after(Object.assign(page, { hidden: true }), 'visibilitychange'),
  ]).toEqual([0, 1, 2]);
  const [, records, { isUrgent }] = sent.mock.lastCall;
  expect([records.has('1,0,0'), records.has('2,0,0'), records.has('0,0,0'), isUrgent]).toEqual([
    true,
    true,
    false,
    true,
  ]);
  resume();
  await game.world.close();
  const count = sent.mock.calls.length;
  game.camera = { yaw: 3 };
  window.dispatchEvent(new Event('pagehide'));
  expect(sent.mock.calls.length).toBe(count);
});

test('saves come 0.2 s after an edit, every 2 s for the player, and ever less often after failures', async () => {
  vi.useFakeTimers();
  const game = await home(0);
  await vi.advanceTimersByTimeAsync(200);
  const [start, times] = [Date.now(), []];
  store.delay = (method) => void (method === 'write' && times.push(Date.now() - start));
  game.camera = { yaw: 1 };
  await vi.advanceTimersByTimeAsync(2500);
  store.failing = ['write'];
  game.put(1, 0, 0, 'sand');
  await vi.advanceTimersByTimeAsync(500);
  game.put(2, 0, 0, 'sand');
  await vi.advanceTimersByTimeAsync(44_000);
  store.failing = [];
  await vi.advanceTimersByTimeAsync(1000);
  store.failing = ['write'];
  game.put(3, 0, 0, 'sand');
  await vi.advanceTimersByTimeAsync(1500);
  expect(times).toEqual([2000, 2700, 3700, 5700, 9700, 17_700, 32_700, 47_700, 48_200, 49_200]);
});

test('a loss that the store reports is told', async () => {
  store.takeLoss = vi.fn().mockReturnValueOnce(true);
  expect((await home(0)).notices).toEqual([expect.stringMatching(/^damaged: The browser has erased/)]);
});

test('a record that is no section is found when it is used, told, and kept aside', async () => {
  await (await home(0, 32)).world.close();
  const bad = (key) => [key, seal(key, Uint8Array.of(9))];
  await store.write('home', new Map([bad('1,0,0')]));
  const game = await home();
  expect([game.notices, game.at(32, 0, 0), game.at(0, 0, 0)]).toEqual([[], undefined, 'stone']);
  await game.world.close();
  expect(game.notices).toEqual([expect.stringContaining('the chunk at (32, 0, 0)')]);

  await store.write('home', new Map(['state', 'block:a', 'block:b', 'block:c'].map(bad)));
  expect((await home()).notices).toEqual([
    expect.stringMatching(/the player's place and settings, the block "a", the block "b" and 1 more\./),
  ]);
  expect([...(await store.read('home')).keys()].map((key) => key.replace(/:\d+/, '')).sort()).toEqual([
    '0,0,0',
    ...['1,0,0', 'block:a', 'block:b', 'block:c', 'state'].map((key) => `damaged:${key}`),
    'header',
    'spare header',
    'state',
  ]);
});

test('each tab comes back to its own world', async () => {
  const tab = () => ({
    text: null,
    getItem() {
      return this.text;
    },
    setItem(_, text) {
      this.text = text;
    },
  });
  const [left, right] = [tab(), tab()];
  vi.stubGlobal('sessionStorage', left);
  const first = await openGame({ store, id: 'unused', generator: flat(0) });
  const { id } = await first.saves.create({ name: 'Left' });
  await first.world.close();
  vi.stubGlobal('sessionStorage', right);
  await (await openGame({ store, id: 'right' })).world.close();
  vi.stubGlobal('sessionStorage', left);
  expect([(await openGame({ store })).saves.current.name, left.text]).toEqual(['Left', JSON.stringify([id])]);
});

describe('carrying a world', () => {
  const caves = (version) => ({
    name: 'caves',
    version,
    generate() {},
    uniformBlock: ({ origin }) => (origin[1] < 0 ? version : 0),
  });

  async function buildOnVersion1(options) {
    const game = await openGame({ store, generator: caves(1), ...options });
    await game.world.loadRegion({ min: [-9, -1, -9], max: [9, 1, 9] });
    game.world.setBlock(0, 0, 0, game.blocks.add({ name: 'oil', shape: 'fluid' }), { data: 'well' });
    while (!game.world.isSettled) game.world.tick();
    game.saves.userData.score = 7;
    return game;
  }
  const looksOf = ({ world, at, saves }) => [
    world.generator.version,
    at(0, 0, 0),
    at(-1, 0, 0),
    world.getData(0, 0, 0),
    saves.userData.score,
    saves.current.editedChunks,
  ];
  const [ORIGINAL, CARRIED] = [
    [1, 'oil', 'oil[level=7]', 'well', 7, 4],
    [2, 'oil', undefined, 'well', 7, 1],
  ];

  test('makes a copy on other terrain, and leaves the original', async () => {
    const game = await buildOnVersion1({ id: 'home' });
    const copy = await game.saves.carry('home', caves(2), 'Moved');
    expect([looksOf(game), copy]).toMatchObject([
      ORIGINAL,
      { name: 'Moved', editedChunks: 1, generator: { version: 2 } },
    ]);
    expect(looksOf(await reopen(game, { store, generator: caves(2), blocks: addDefaultBlocks() }))).toEqual(
      CARRIED,
    );
  });

  test.for([{ id: 'home' }, {}])(
    'lets a game start on a raised version, once, and keeps what was (%o)',
    async (options) => {
      const updated = { store, generator: caves(2), generators: [caves(1)], carry: true, ...options };
      const game = await reopen(await reopen(await buildOnVersion1(options), updated), updated);
      expect([looksOf(game), game.notices, await game.names()]).toEqual([
        CARRIED,
        [],
        ['Caves', 'Caves (on its old terrain)'],
      ]);
      await game.saves.open((await game.saves.list()).find(({ generator }) => generator.version === 1).id);
      expect(looksOf(game)).toEqual(ORIGINAL);
    },
  );

  test('changes nothing if the copy cannot be saved, or another tab has the world', async () => {
    const game = await buildOnVersion1({ id: 'home' });
    await game.saves.flush();
    const updated = { store, id: 'home', generator: caves(2), carry: true };
    await expect(openGame(updated)).rejects.toThrow('another tab');
    await game.world.close();
    store.failing = ['write'];
    await expect(openGame(updated)).rejects.toThrow('No room');
    store.failing = [];
    expect(looksOf(await openGame({ store, id: 'home', generator: caves(1) }))).toEqual(ORIGINAL);
  });
});
