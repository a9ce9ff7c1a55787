import { beforeEach, expect, test } from 'vitest';
import { BlockRegistry } from '../../../src/blocks/block-registry.ts';
import { addDefaultBlocks } from '../../../src/blocks/default-blocks.ts';
import { flat, openGame, reopen, TestStore } from './helpers.ts';

let store;
beforeEach(() => void (store = new TestStore()));

const pixel = (...rgba) => ({ width: 1, height: 1, data: Uint8Array.from(rgba) });
const [RED, BLUE] = [pixel(255, 0, 0, 255), pixel(0, 0, 255, 255)];
const VOID = { name: 'void', generate() {} };

function withBlocks(...definitions) {
  const blocks = new BlockRegistry();
  for (const definition of definitions) blocks.add(definition);
  return addDefaultBlocks(blocks);
}

const stateAt = (game, x) => game.blocks.get(game.idAt(x, 0, 0));
const redOf = (game, x) => stateAt(game, x).textures[0].data[0];

test('blocks survive a reordered and extended registry', async () => {
  const game = await openGame({ store });
  const names = Array.from({ length: game.blocks.count }, (_, id) => game.blocks.get(id).name);
  names.forEach((name, x) => game.put(x, 0, 0, name));
  const blocks = withBlocks({ name: 'extra' }, { name: 'water', shape: 'fluid' });
  const next = await reopen(game, { store, blocks });
  expect(names.map((_, x) => next.at(x, 0, 0))).toEqual(names);
  expect([...(await store.read(next.saves.current.id)).keys()].join()).not.toContain('block:');
});

test('custom blocks come back with their pixels, shape and light, but unused ones are not stored', async () => {
  const textures = { top: RED, side: BLUE, bottom: 'dirt' };
  const custom = { name: 'étage', textures, shape: 'stairs', light: [1, 2, 3], color: '#80ff40' };
  const game = await openGame({ store, blocks: withBlocks(custom, { name: 'unused' }) });
  game.put(0, 0, 0, 'étage[facing=px,half=top]');
  const { id: _id, baseId: _baseId, definition: _definition, ...looks } = stateAt(game, 0);

  const next = await reopen(game, { store });
  expect(stateAt(next, 0)).toMatchObject(looks);
  expect(next.blocks.has('unused')).toBe(false);
});

test('blocks that shared an image share it again', async () => {
  const game = await openGame({ store });
  [RED, RED, BLUE].forEach((textures, x) =>
    game.put(x, 0, 0, game.blocks.add({ name: `tile ${x}`, textures })),
  );
  const next = await reopen(game, { store });
  expect(new Set([0, 1, 2].flatMap((x) => stateAt(next, x).textures)).size).toBe(2);
});

test('unknown blocks and states show as placeholders, and are written back unchanged', async () => {
  const game = await openGame({ store, generator: VOID });
  game.put(0, 0, 0, 'log[axis=x]');
  game.put(1, 0, 0, 'bricks');

  const blocks = new BlockRegistry();
  blocks.add({ name: 'log' });
  const bare = await reopen(game, { store, generator: VOID, blocks });
  expect([0, 1].map((x) => blocks.isPlaceholder(bare.idAt(x, 0, 0)))).toEqual([true, true]);
  bare.put(2, 0, 0, 'log');

  const full = await reopen(bare, { store, generator: VOID });
  expect([0, 1, 2].map((x) => full.at(x, 0, 0))).toEqual(['log[axis=x]', 'bricks', 'log']);
  expect([0, 1].map((x) => full.blocks.isPlaceholder(full.idAt(x, 0, 0)))).toEqual([false, false]);
});

test("the program's definition wins, and replaces the saved one", async () => {
  const game = await openGame({ store, blocks: withBlocks({ name: 'tile', textures: RED }) });
  game.put(0, 0, 0, 'tile');
  const updated = await reopen(game, { store, blocks: withBlocks({ name: 'tile', textures: BLUE }) });
  expect(redOf(updated, 0)).toBe(0);
  expect(redOf(await reopen(updated, { store }), 0)).toBe(0);
});

test('two worlds that define one name differently each keep their own, in any order', async () => {
  for (const [height, textures] of [RED, BLUE].entries()) {
    const game = await openGame({
      store,
      generator: flat(height),
      blocks: withBlocks({ name: 'tile', textures }),
    });
    game.put(0, 0, 0, 'tile');
    await game.world.close();
  }
  const game = await openGame({ store, generator: flat(0) });
  const red = game.idAt(0, 0, 0);
  await game.world.setGenerator(flat(1));
  game.put(1, 0, 0, red);
  expect([redOf(game, 0), redOf(game, 1)]).toEqual([0, 255]);

  const next = await reopen(game, { store, generator: flat(1) });
  expect([next.at(0, 0, 0), redOf(next, 0), redOf(next, 1)]).toEqual(['tile', 0, 255]);
  await next.saves.useGenerator(flat(0));
  expect(redOf(next, 0)).toBe(255);
});

test('a game may add its blocks after the world has opened, unchanged or changed', async () => {
  const game = await openGame({ store });
  game.put(0, 0, 0, game.blocks.add({ name: 'tile', textures: RED }));

  const same = await reopen(game, { store });
  expect(same.blocks.add({ name: 'tile', textures: RED })).toBe(same.idAt(0, 0, 0));
  expect(() => same.blocks.add({ name: 'tile', textures: RED })).toThrow('already');
  expect(same.shown).toHaveLength(1);

  const changed = await reopen(same, { store });
  changed.camera = { yaw: 1 };
  const tile = changed.blocks.add({ name: 'tile', textures: BLUE, shape: 'slab' });
  changed.put(1, 0, 0, tile + 1);
  await Promise.resolve();
  expect([changed.idAt(0, 0, 0), changed.idAt(1, 0, 0), changed.camera]).toEqual([
    tile,
    tile + 1,
    { yaw: 1 },
  ]);
  expect(changed.blocks.list().filter(({ name }) => name === 'tile')).toHaveLength(1);

  const last = await reopen(changed, { store });
  expect([redOf(last, 0), last.at(1, 0, 0)]).toEqual([0, 'tile[half=top]']);
});

test('a damaged definition leaves a placeholder, until the game adds the block', async () => {
  const game = await openGame({ store, id: 'home' });
  game.put(0, 0, 0, game.blocks.add({ name: 'tile', textures: RED }));
  await game.world.close();
  await store.damage('home', 'block:tile');

  const next = await openGame({ store });
  expect(next.notices).toEqual([expect.stringContaining('the block "tile"')]);
  expect(next.blocks.isPlaceholder(next.idAt(0, 0, 0))).toBe(true);
  const tile = next.blocks.add({ name: 'tile', textures: RED });
  await Promise.resolve();
  expect(next.idAt(0, 0, 0)).toBe(tile);
});
