import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { flat, openGame, reopen, TestStore } from './helpers.ts';

let store;
beforeEach(() => void (store = new TestStore()));
afterEach(() => void vi.useRealTimers());

const sectionsWritten = () => store.writes.flatMap(({ keys }) => keys.filter((key) => key.includes(',')));

describe('saving', () => {
  test('edits, player, settings and user data come back, without a flush before dispose', async () => {
    const first = await openGame({ store, generator: flat(3) });
    first.put(-1, 1e9 - 1, -1e9, 'log[axis=x]');
    first.put(5, 5, 5, 'air');
    Object.assign(first, { camera: { yaw: 2 }, settings: { chunkSize: 8 } });
    first.saves.userData.score = 7;

    const second = await reopen(first, { store });
    expect([second.at(-1, 1e9 - 1, -1e9), second.at(5, 5, 5)]).toEqual(['log[axis=x]', 'air']);
    expect(second.at(5, 5, 6)).toBeUndefined();
    expect([second.camera, second.settings]).toEqual([{ yaw: 2 }, { chunkSize: 8 }]);
    expect(second.saves.userData).toEqual({ score: 7 });
    expect(second.generator.parameters.height).toBe(3);
    expect(second.notices).toEqual([]);
  });

  test('the next engine waits for a slow last save, and gets the lock', async () => {
    const first = await openGame({ store });
    store.delay = (method) => method === 'write' && new Promise((resolve) => setTimeout(resolve, 10));
    first.put(0, 0, 0, 'stone');
    const flushing = first.saves.flush();
    first.put(1, 0, 0, 'sand');
    const second = await reopen(first, { store });
    expect([second.at(0, 0, 0), second.at(1, 0, 0)]).toEqual(['stone', 'sand']);
    expect(second.saves.current.isGuest).toBe(false);
    await flushing;
  });

  test('an edit is saved within a second, even in a steady stream of edits', async () => {
    vi.useFakeTimers();
    const game = await openGame({ store });
    const statuses = [];
    game.saves.on('status', (status) => statuses.push(status));
    expect(store.persistCalls).toBe(0);
    for (let x = 0; x < 20; x++) {
      game.put(x * 32, 0, 0, 'stone');
      await vi.advanceTimersByTimeAsync(50);
    }
    expect(sectionsWritten()).toContain('10,0,0');
    await vi.advanceTimersByTimeAsync(500);
    expect([statuses[0], statuses.at(-1), store.persistCalls]).toEqual(['saving', 'saved', 1]);

    const writes = store.writes.length;
    await vi.advanceTimersByTimeAsync(60_000);
    expect(store.writes.length).toBe(writes);
  });

  test('only changed sections are written, and one whose edits are taken back is removed', async () => {
    const game = await openGame({ store });
    for (let x = 0; x < 50; x++) game.put(x * 32, 0, 0, 'stone');
    await game.saves.flush();
    store.writes = [];
    game.world.history.undo();
    game.put(64, 1, 0, 'sand');
    await game.saves.flush();
    expect(sectionsWritten()).toEqual(['49,0,0', '2,0,0']);
    expect((await store.read(game.saves.current.id)).has('49,0,0')).toBe(false);
    expect(game.saves.current.editedChunks).toBe(49);
  });

  test('flush rejects while the store fails, the user is told once, and saving resumes by itself', async () => {
    vi.useFakeTimers();
    const game = await openGame({ store });
    store.failing = ['write'];
    game.put(0, 0, 0, 'stone');
    await expect(game.saves.flush()).rejects.toThrow('The storage is full');
    game.put(99, 0, 0, 'sand');
    await vi.advanceTimersByTimeAsync(60_000);
    expect([game.saves.status, game.notices.length]).toEqual(['failed', 1]);

    store.failing = [];
    await vi.advanceTimersByTimeAsync(15_000);
    expect(game.saves.status).toBe('saved');
    expect(sectionsWritten().sort()).toEqual(['0,0,0', '3,0,0']);
  });

  test('a store that cannot be read at first is not overwritten once it can', async () => {
    const first = await openGame({ store, id: 'home' });
    first.put(0, 0, 0, 'stone');
    await first.world.close();

    store.failing = ['read', 'headers', 'write'];
    const blind = await openGame({ store, id: 'home' });
    await expect(blind.saves.flush()).rejects.toThrow('Saving failed');
    blind.put(1, 0, 0, 'sand');
    store.failing = [];
    await blind.saves.flush();
    const { id } = blind.saves.current;

    const last = await reopen(blind, { store, id: 'home' });
    expect([last.at(0, 0, 0), last.at(1, 0, 0)]).toEqual(['stone', undefined]);
    await last.saves.open(id);
    expect(last.at(1, 0, 0)).toBe('sand');
  });

  test('a world that is cleared from the store during play is written again in full', async () => {
    const game = await openGame({ store });
    game.put(0, 0, 0, 'stone');
    await game.saves.flush();
    await store.delete(game.saves.current.id);
    game.put(99, 0, 0, 'sand');
    await game.saves.flush();
    const next = await reopen(game, { store });
    expect([next.at(0, 0, 0), next.at(99, 0, 0)]).toEqual(['stone', 'sand']);
  });

  test('user data that is not JSON is reported, and does not hold up the edits', async () => {
    const game = await openGame({ store });
    game.saves.userData.big = 1n;
    game.put(0, 0, 0, 'stone');
    await expect(game.saves.flush()).rejects.toThrow('userData');
    expect(sectionsWritten()).toEqual(['0,0,0']);
  });

  test('without a store, flush does not pretend', async () => {
    const game = await openGame({ store: false });
    expect(game.saves.status).toBe('off');
    await expect(game.saves.flush()).rejects.toThrow('store: false');
  });

  test('bad arguments are named', async () => {
    await expect(openGame({ store: {} })).rejects.toThrow('no method headers');
    await expect(openGame({ store, id: '' })).rejects.toThrow("A world's id");
    const { saves } = await openGame({ store });
    await expect(saves.create({ name: ' ' })).rejects.toThrow('1 to 100 characters');
    await expect(saves.open('nowhere')).rejects.toThrow('no world with the id "nowhere"');
    const generator = { name: 'odd', parameters: { size: NaN }, generate() {} };
    await expect(saves.useGenerator(generator)).rejects.toThrow('parameter "size"');
    await saves.close();
    await expect(saves.create()).rejects.toThrow('disposed');
  });
});

describe('two tabs', () => {
  test.for([
    ['a saved world', true],
    ['a preview', false],
  ])('in %s, the second is told and builds in a copy', async ([, isEdited]) => {
    const first = await openGame({ store });
    if (isEdited) first.put(0, 0, 0, 'stone');
    await first.saves.flush();
    const second = await openGame({ store });
    expect(second.notices).toEqual([expect.stringMatching(/^otherTab: .* is open in another tab/)]);
    await expect(second.saves.delete(first.saves.current.id)).rejects.toThrow('another tab');
    await expect(second.saves.rename(first.saves.current.id, 'Mine')).rejects.toThrow('another tab');

    first.put(1, 0, 0, 'sand');
    second.put(1, 0, 0, 'snow');
    await Promise.all([first.saves.flush(), second.saves.flush()]);
    const copy = second.saves.current;
    expect(copy.name).toBe(`${first.saves.current.name} (copy)`);
    await second.world.close();

    const last = await reopen(first, { store });
    expect(last.at(1, 0, 0)).toBe('sand');
    await last.saves.open(copy.id);
    expect([last.at(0, 0, 0), last.at(1, 0, 0)]).toEqual([isEdited ? 'stone' : undefined, 'snow']);
  });

  test.for([
    ['takes over a world that the first left unchanged', false, 1],
    ['still makes a copy if the first changed the world before it left', true, 2],
  ])('the second %s', async ([, isChanged, worlds]) => {
    const first = await openGame({ store, id: 'home' });
    await first.saves.flush();
    const second = await openGame({ store, id: 'home' });
    if (isChanged) first.put(0, 0, 0, 'stone');
    await first.world.close();
    second.put(1, 0, 0, 'sand');
    await second.saves.flush();
    expect(await second.saves.list()).toHaveLength(worlds);
    expect(second.saves.current.id === 'home').toBe(!isChanged);
  });
});

describe('damage', () => {
  async function twoSections() {
    const game = await openGame({ store, id: 'home' });
    game.put(0, 0, 0, 'stone');
    game.put(64, 0, -1, 'sand');
    await game.world.close();
  }

  test('a damaged section is reported once and kept aside, and the rest opens', async () => {
    await twoSections();
    const bytes = await store.damage('home', '2,0,-1');
    const game = await openGame({ store });
    expect(game.notices).toEqual([expect.stringContaining('the chunk at (64, 0, -32)')]);
    expect([game.at(0, 0, 0), game.at(64, 0, -1)]).toEqual(['stone', undefined]);
    game.put(64, 0, -1, 'snow');

    const next = await reopen(game, { store });
    expect([next.notices, next.at(64, 0, -1)]).toEqual([[], 'snow']);
    const [[, kept]] = [...(await store.read('home'))].filter(([key]) => key.startsWith('damaged:'));
    expect(kept.subarray(4)).toEqual(bytes);
  });

  test('a record under the wrong key is damage, not a misplaced build', async () => {
    await twoSections();
    await store.write('home', new Map([['7,7,7', (await store.read('home')).get('0,0,0')]]));
    const game = await openGame({ store });
    expect([game.at(224, 224, 224), game.notices.length]).toEqual([undefined, 1]);
  });

  test('a damaged header is mended from its spare; with both gone, the world is listed and left alone', async () => {
    await twoSections();
    await store.damage('home', 'header');
    await (await openGame({ store })).world.close();
    await store.damage('home', 'spare header');
    const mended = await openGame({ store });
    expect(mended.at(0, 0, 0)).toBe('stone');
    await mended.world.close();

    for (const key of ['header', 'spare header']) await store.damage('home', key);
    const before = await store.read('home');
    const game = await openGame({ store });
    expect(await game.saves.list()).toMatchObject([{ id: 'home', problem: 'Its header is damaged.' }]);
    await expect(game.saves.open('home')).rejects.toThrow('"home" cannot be opened');
    await game.saves.flush();
    expect(await store.read('home')).toEqual(before);
    await game.saves.delete('home');
    expect(await game.saves.list()).toEqual([]);
  });
});
