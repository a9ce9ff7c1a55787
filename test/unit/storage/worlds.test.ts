import { beforeEach, expect, test } from 'vitest';
import { seededRandom } from '../../support/random.ts';
import { flat, openGame, reopen, TestStore } from './helpers.ts';

let store;
beforeEach(() => void (store = new TestStore()));

const caves = (version, parameters = {}) => ({ name: 'caves', version, parameters, generate() {} });

test('previews leave no clutter, yet the last one brings back its player', async () => {
  const game = await openGame({ store });
  for (let height = 1; height <= 20; height++) {
    await game.world.setGenerator(flat(height));
    game.camera = { yaw: height };
    await game.saves.flush();
  }
  expect(await game.saves.list()).toEqual([]);
  expect((await store.headers()).size).toBe(1);

  const reloaded = await reopen(game, { store });
  expect([reloaded.generator.parameters.height, reloaded.camera]).toEqual([20, { yaw: 20 }]);
  const linked = await reopen(reloaded, { store, generator: flat(20) });
  expect(linked.camera).toEqual({ yaw: 20 });
  const other = await reopen(linked, { store, generator: flat(21) });
  expect(other.camera.yaw).toBeUndefined();
});

test('a link to other terrain neither shows nor harms a build', async () => {
  const game = await openGame({ store, generator: flat(1) });
  game.put(0, 0, 0, 'stone');
  const linked = await reopen(game, { store, generator: flat(2) });
  expect(linked.at(0, 0, 0)).toBeUndefined();
  linked.put(0, 0, 0, 'sand');
  await linked.saves.useGenerator(flat(1));
  expect(linked.at(0, 0, 0)).toBe('stone');
  expect(await linked.names()).toEqual(['Flat', 'Flat (2)']);
});

test('of overlapping switches only the last is shown, and edits meanwhile stay in the old world', async () => {
  const game = await openGame({ store, generator: flat(0) });
  const switches = [1, 2, 3, 4].map((height) => game.world.setGenerator(flat(height)));
  game.put(0, 0, 0, 'stone');
  await Promise.all(switches);
  expect(game.shown.map(({ parameters }) => parameters.height)).toEqual([0, 4]);
  expect(game.at(0, 0, 0)).toBeUndefined();
  await game.world.setGenerator(flat(0));
  expect(game.at(0, 0, 0)).toBe('stone');
});

test('a switch does not wait for a write that hangs', async () => {
  const game = await openGame({ store, generator: flat(0) });
  let resume;
  const stalled = new Promise((resolve) => (resume = resolve));
  store.delay = (method) => method === 'write' && stalled;
  game.put(0, 0, 0, 'stone');
  const flushing = game.saves.flush();
  await game.world.setGenerator(flat(1));
  await game.world.setGenerator(flat(0));
  expect([game.at(0, 0, 0), game.saves.status]).toEqual(['stone', 'saving']);
  resume();
  await flushing;
});

test.for(Array.from({ length: 25 }, (_, seed) => seed))(
  'random edits, switches, reloads and failures lose and misplace nothing (seed %i)',
  async (seed) => {
    const random = seededRandom(seed);
    const pause = async () => {
      for (let turns = random.int(12); turns > 0; turns--) await undefined;
    };
    store.delay = pause;
    let game = await openGame({ store, generator: flat(0) });
    const expected = [new Map(), new Map(), new Map()];
    const pending = [];

    for (let step = 0; step < 80; step++) {
      const choice = random.int(20);
      if (choice < 8) {
        const [x, name] = [random.int(6) * 20, ['stone', 'sand', 'air'][random.int(3)]];
        game.put(x, 0, 0, name);
        expected[game.generator.parameters.height].set(x, name);
      } else if (choice < 14) pending.push(game.world.setGenerator(flat(random.int(3))));
      else if (choice < 17) pending.push(game.saves.flush().catch(() => {}));
      else if (choice < 19) store.failing = random() < 0.6 ? ['write'] : [];
      else {
        store.failing = [];
        pending.splice(0).forEach((work) => work.catch(() => {}));
        game = await reopen(game, { store });
      }
      await pause();
    }
    await Promise.all(pending);
    store.failing = [];
    await game.saves.flush();
    expect(game.saves.status).toBe('saved');

    game = await reopen(game, { store });
    expect(await game.saves.list()).toHaveLength(expected.filter(({ size }) => size > 0).length);
    for (const [height, blocks] of expected.entries()) {
      await game.world.setGenerator(flat(height));
      for (let x = 0; x < 120; x += 20) expect(game.at(x, 0, 0)).toBe(blocks.get(x));
    }
    expect(game.notices).toEqual([]);
  },
);

test('with no storage at all, worlds can still be switched, listed, exported and imported', async () => {
  store.failing = ['read', 'write', 'headers'];
  const game = await openGame({ store, generator: flat(0) });
  game.put(0, 0, 0, 'stone');
  await game.world.setGenerator(flat(1));
  const [left] = await game.saves.list();
  expect(left.hasUnsavedEdits).toBe(true);
  const imported = await game.saves.import(await game.saves.export(left.id));
  await game.saves.open(imported.id);
  expect(game.at(0, 0, 0)).toBe('stone');
  await game.saves.open(left.id);
  expect(game.at(0, 0, 0)).toBe('stone');
  await game.saves.delete(imported.id);
  expect(await game.saves.list()).toHaveLength(1);
});

test('worlds are created, renamed, duplicated and deleted', async () => {
  const game = await openGame({ store, generator: flat(0) });
  const { saves } = game;
  const castle = await saves.create({ name: 'Castle' });
  game.put(0, 0, 0, 'stone');
  const copy = await saves.duplicate(castle.id);
  game.put(0, 0, 0, 'sand');
  expect(await game.names()).toEqual(['Castle', 'Castle (copy)']);
  await saves.rename(copy.id, ' <b>Ruin</b> ');

  const next = await reopen(game, { store, generator: flat(0) });
  expect([next.saves.current.name, next.at(0, 0, 0)]).toEqual(['Castle', 'sand']);
  next.put(1, 0, 0, 'snow');
  await Promise.all([next.saves.flush(), next.saves.delete(castle.id)]);
  expect([next.saves.current.name, next.at(0, 0, 0)]).toEqual(['<b>Ruin</b>', 'stone']);
  await next.saves.delete(copy.id);
  expect([next.saves.current.isPreview, next.at(0, 0, 0)]).toEqual([true, undefined]);
  await next.world.close();
  expect([...(await store.headers()).keys()]).toEqual(['(preview)']);
});

test('naming a preview keeps it', async () => {
  const game = await openGame({ store });
  await game.saves.rename(game.saves.current.id, 'A good view');
  expect(await (await reopen(game, { store })).names()).toEqual(['A good view']);
});

test('a world is never opened over other terrain', async () => {
  const game = await openGame({ store, generator: caves(1, { depth: 4 }), id: 'mine' });
  game.put(0, 0, 0, 'stone');

  const stranger = await reopen(game, { store });
  expect([stranger.generator.name, stranger.at(0, 0, 0)]).toEqual(['terrain', undefined]);
  expect(stranger.notices).toEqual([expect.stringContaining('needs version 1 of the generator "caves"')]);
  await expect(stranger.saves.open('mine')).rejects.toThrow(
    '"Caves" needs version 1 of the generator "caves"',
  );
  const file = await stranger.saves.export('mine');
  await expect(stranger.saves.import(file, 'mine.chunkworld')).rejects.toThrow(/"mine.chunkworld".*"caves"/);
  expect(await stranger.saves.list()).toMatchObject([{ problem: expect.stringContaining('"caves"') }]);

  const updated = await reopen(stranger, { store, generator: caves(2, { depth: 4 }) });
  expect(updated.at(0, 0, 0)).toBeUndefined();
  expect(updated.notices).toEqual([expect.stringContaining('not version 2')]);
  const wrong = { store, id: 'mine', generator: caves(1, { depth: 5 }) };
  await expect(reopen(updated, wrong)).rejects.toThrow('cannot be opened on other terrain');
  await expect(openGame({ store, id: 'mine', generators: [() => caves(2)] })).rejects.toThrow(
    'needs version 1',
  );

  const generators = [({ version, parameters }) => caves(version, parameters)];
  expect((await openGame({ store, id: 'mine', generators })).at(0, 0, 0)).toBe('stone');
});
