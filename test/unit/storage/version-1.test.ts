// These fixtures stand for the worlds that users have saved. Never make them again: change the code, or
// give the format or the generator a new version and keep the old one working.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { builtInGenerator } from '../../../src/terrain/built-in.ts';
import { openGame, TestStore } from './helpers.ts';
import { terrainChecksum } from './terrain-checksum.ts';

const fixture = (name) => readFileSync(new URL(`../../fixtures/${name}`, import.meta.url));
const expected = JSON.parse(fixture('world-v1.json'));

function expectTerrain(generator, columns) {
  const found = columns.map(({ at, heights }) => terrainChecksum(generator, at, heights));
  expect(found).toEqual(columns.map(({ checksum }) => checksum));
}

function expectWorld(game) {
  expect(game.saves.current).toMatchObject({ name: expected.name, editedChunks: expected.editedChunks });
  expect([game.camera, game.saves.userData]).toEqual([expected.camera, expected.userData]);
  expect(expected.blocks.map(([x, y, z]) => [x, y, z, game.at(x, y, z) ?? null])).toEqual(expected.blocks);
  const banner = game.blocks.get(game.blocks.id('bannière'));
  expect([[...banner.textures[2].data], banner.textures[3], banner.light]).toEqual([
    expected.pixels,
    'planks',
    [4, 0, 9],
  ]);
  expect(game.blocks.get(game.blocks.id('#3366cc80')).color).toEqual([0x33, 0x66, 0xcc, 0x80]);
  expect(game.notices).toEqual([]);
}

test('a version 1 file opens with its edits, blocks and player, on the same terrain', async () => {
  const game = await openGame({ store: new TestStore() });
  await game.saves.open((await game.saves.import(fixture('world-v1.chunkworld'))).id);
  expectWorld(game);
  expectTerrain(game.generator, expected.terrain);
});

test('the same world opens from the records of a version 1 store', async () => {
  const store = new TestStore();
  const records = Object.entries(expected.storedRecords).map(([key, text]) => [
    key,
    Buffer.from(text, 'base64'),
  ]);
  await store.write('fixture', new Map(records));
  const game = await openGame({ store });
  expectWorld(game);
  expect(game.settings).toEqual(expected.settings);
});

test.for(expected.otherTerrain)(
  'version 1 of the generator $generator.name is unchanged',
  ({ generator, columns }) => {
    expectTerrain(builtInGenerator(generator), columns);
  },
);
