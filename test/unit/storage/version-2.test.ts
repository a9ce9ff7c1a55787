// These fixtures stand for the worlds that users have saved. Never make them again: change the code instead.
import { copyFileSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { FileStore, MemoryStore } from 'chunkwright';
import { expect, onTestFinished, test } from 'vitest';
import { around, testWorld } from '../world/support.ts';

const fixture = (name) => new URL(`../../fixtures/world-v2.${name}`, import.meta.url);
const open = (store, id) => testWorld({ store, id, generator: undefined, load: false });

async function fromFile() {
  const world = await open(false);
  await world.saves.open((await world.saves.import(readFileSync(fixture('chunkworld')))).id);
  return world;
}

async function fromRecords() {
  const [store, { storedRecords }] = [new MemoryStore(), JSON.parse(readFileSync(fixture('json')))];
  const records = Object.entries(storedRecords).map(([key, text]) => [key, Buffer.from(text, 'base64')]);
  await store.write('fixture', new Map(records));
  return open(store, 'fixture');
}

function fromFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'chunkwright-v2-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  copyFileSync(fixture('chunklog'), join(folder, 'fixture.chunklog'));
  return open(new FileStore(folder), 'fixture');
}

test.for([fromFile, fromRecords, fromFolder])('a version 2 world opens whole (%#)', async (openFixture) => {
  const world = await openFixture();
  const { current, userData, playerData } = world.saves;
  expect([current.name, world.generator.parameters.seed, userData, playerData]).toEqual([
    'Second format',
    7,
    { score: 7 },
    { slot: 2 },
  ]);
  expect([world.nameAt(8, 300, 8), world.getData(8, 300, 8), world.getData(40, -50, 40)]).toEqual([
    'chest[facing=px,open=true]',
    { items: ['map', '雪'] },
    'buried',
  ]);
  expect([5, 6].map((y) => world.blocks.get(world.getBlock(-70_000, y, 9)).light)).toEqual([
    [0, 0, 0],
    [9, 9, 0],
  ]);

  // It was saved in the middle of a flood.
  await world.loadRegion(around(20, [0, 300, 0]));
  const row = () => [-2, 2, 4, 5].map((x) => world.nameAt(x, 300, 0));
  expect(row()).toEqual(['fence[px=true]', 'water[level=6]', 'water[level=4]', 'air']);
  expect(world.getFluid(-2, 300, 0)).toBe(world.blocks.id('water[level=7]'));
  world.put([0, 300, 0], 'air');
  world.settle();
  expect(row()).toEqual(['fence[px=true]', 'red_flower', 'air', 'air']);

  world.entities.define('sheep', { body: { width: 0.8, height: 1 } });
  world.tick();
  expect(world.entities.near([-8.5, 300, 8.5], 1).map(({ data }) => data)).toEqual([{ wool: 3 }]);
  expect(world.notices).toEqual([]);
});
