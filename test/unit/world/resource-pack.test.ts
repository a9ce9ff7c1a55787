import { MemoryStore, resourcePackOf, setResourcePack, showResourcePack } from 'chunkwright';
import { readResourcePack } from 'chunkwright/formats';
import { expect, test } from 'vitest';
import { packZip, stripOf } from '../../support/model-files.ts';
import { record, testWorld } from './support.ts';

const readPack = () =>
  readResourcePack(
    packZip({
      stone: stripOf([
        [200, 0, 0],
        [0, 0, 200],
      ]),
    }),
    { name: 'Rubies.zip' },
  );
/** Our texture's name, or the pack's red and pace. */
function stoneOf({ blocks }) {
  const { textures, definition } = blocks.skin(blocks.get(blocks.id('stone')));
  return textures[0].data ? [textures[0].data[0], definition.frameSeconds] : textures[0];
}
async function shown(store) {
  const world = await testWorld({ store, id: 'home', load: false });
  showResourcePack(world);
  return world;
}

test('a pack is saved with its world, and can be taken off for good', async () => {
  const store = new MemoryStore();
  let world = await shown(store);
  const patches = record(world, 'patch');
  setResourcePack(world, await readPack());
  expect([stoneOf(world), world.saves.hasUnsavedEdits, patches]).toEqual([[200, 0.1], true, []]);
  await world.close();

  world = await shown(store);
  expect([stoneOf(world), resourcePackOf(world).name]).toEqual([[200, 0.1], 'Rubies']);
  setResourcePack(world, undefined);
  expect(stoneOf(world)).toBe('stone');
  await world.close();
  expect(resourcePackOf(await shown(store))).toBeUndefined();
});

test('each world shows its own pack, also one that came from a file', async () => {
  const world = await shown(new MemoryStore());
  setResourcePack(world, await readPack());
  const file = await world.saves.export();
  await world.saves.create();
  expect(stoneOf(world)).toBe('stone');
  await world.saves.open((await world.saves.import(file)).id);
  expect(stoneOf(world)).toEqual([200, 0.1]);

  showResourcePack(world)();
  await world.saves.open('home');
  expect([stoneOf(world), resourcePackOf(world).name]).toEqual(['stone', 'Rubies']);
});

test('what is no pack is refused, and leaves the one before', async () => {
  const world = await shown(false);
  const pack = await readPack();
  setResourcePack(world, pack);
  const short = new Map([['stone', { width: 2, height: 2, data: new Uint8Array(3) }]]);
  expect(() => setResourcePack(world, null)).toThrow('must come from readResourcePack');
  expect(() => setResourcePack(world, { ...pack, textures: short })).toThrow('must hold 16 bytes');
  expect(stoneOf(world)).toEqual([200, 0.1]);
});

test('a damaged pack is set aside with a notice, and the world opens', async () => {
  const world = await shown(new MemoryStore());
  setResourcePack(world, await readPack());
  world.put([0, 0, 0], 'bricks');
  const { records } = world.saves.shown.world;
  records.set('extra:resource pack', records.get('extra:resource pack').slice(0, -1));
  const notices = record(world.saves, 'notice');
  await world.saves.open((await world.saves.import(await world.saves.export())).id);
  await world.loadRegion({ min: [0, 0, 0], max: [1, 1, 1] });
  await world.flush();
  expect([stoneOf(world), world.nameAt(0, 0, 0)]).toEqual(['stone', 'bricks']);
  expect(notices.map(({ message }) => message)).toEqual([expect.stringMatching(/damaged.*resource pack/)]);
});
