import { describe, expect, test } from 'vitest';
import { VoxelModel } from '../../../src/voxels/voxel-model.ts';
import { World } from '../../../src/world/world.ts';
import { heard, HOME, nameAt, until, useServer } from './support.ts';

const server = useServer({
  game: {
    setup: (world) =>
      world.on('beforeEdit', ({ bounds, cancel }) => bounds.min[1] === 13 && cancel('Not at 13.')),
  },
});

async function pair() {
  const links = await server.addWorld();
  const [ada, bob] = await Promise.all([server.join(links.owner, 'Ada'), server.join(links.builder, 'Bob')]);
  return { links, ada, bob, id: (name) => ada.blocks.id(name) };
}

describe('edits', () => {
  test('show at once, reach the others, and are there for who comes later', async () => {
    const { links, ada, bob, id } = await pair();
    const patches = heard(bob, 'patch');
    expect(ada).toBeInstanceOf(World);
    ada.setBlock(1, 20, 3, id('bricks'), { data: { note: '<b>' } });
    ada.setBlock(90_000, 20, 3, id('glass'));
    expect([nameAt(ada, 1, 20, 3), ada.unconfirmed]).toEqual(['bricks', 2]);
    await ada.flush();
    expect([nameAt(ada, 1, 20, 3), nameAt(ada, 90_000, 20, 3), ada.unconfirmed]).toEqual([
      'bricks',
      'glass',
      0,
    ]);
    await until(() => expect(bob.getData(1, 20, 3)).toEqual({ note: '<b>' }));
    expect(patches.map(({ origin }) => origin)).toEqual([ada.me.id]);

    const late = await server.join(links.visitor);
    expect([nameAt(late, 1, 20, 3), nameAt(late, 90_000, 20, 3)]).toEqual(['bricks', 'air']);
    await late.loadRegion({ min: [90_000, 0, 0], max: [90_001, 32, 32] });
    expect(nameAt(late, 90_000, 20, 3)).toBe('glass');
  });

  test('that are refused are rolled back with the reason, and are no step to undo', async () => {
    const { links, ada, id } = await pair();
    const refusals = heard(ada, 'refused');
    ada.setBlock(0, 14, 0, id('glass'));
    ada.fill({ min: [0, 13, 0], max: [2, 16, 2] }, id('bricks'));
    ada.setBlock(0, 15, 0, id('log'));
    expect(nameAt(ada, 0, 14, 0)).toBe('bricks');
    await expect(ada.flush()).rejects.toThrow('Not at 13.');
    expect([13, 14, 15].map((y) => nameAt(ada, 0, y, 0))).toEqual(['air', 'glass', 'log']);
    expect(refusals).toEqual([{ reason: 'Not at 13.' }]);
    expect([1, 2, 3].map(() => ada.history.undo())).toEqual([true, true, false]);

    const visitor = await server.join(links.visitor);
    const told = heard(visitor, 'refused');
    expect(visitor.setBlock(0, 20, 0, id('glass'))).toBe(false);
    expect(told[0].reason).toMatch(/Visitors/);
  });

  test('of a million blocks, with new blocks and their textures, arrive whole', async () => {
    const { ada, bob } = await pair();
    const data = Uint8Array.from({ length: 16 }, (_, at) => 10 * at);
    const model = new VoxelModel([100, 100, 100]);
    const values = ['mosaic', 'paint'].map((name, at) =>
      model.addBlock(at ? { name, color: '#123456' } : { name, textures: { width: 2, height: 2, data } }),
    );
    const valueAt = (x, y, z) => (((x >> 2) * z + 7 * y) % 5 < 2 ? 0 : 1);
    for (let y = 0; y < 100; y++)
      for (let z = 0; z < 100; z++)
        for (let x = 0; x < 100; x++) model.set(x, y, z, values[valueAt(x, y, z)]);
    ada.stamp(model, [0, 20, 0]);
    await ada.flush();
    await bob.loadRegion({ min: [0, 20, 0], max: [100, 120, 100] });
    const ids = ['mosaic', 'paint'].map((name) => bob.blocks.id(name));
    let wrong = 0;
    for (let y = 0; y < 100; y++)
      for (let z = 0; z < 100; z++)
        for (let x = 0; x < 100; x++) wrong += bob.getBlock(x, 20 + y, z) !== ids[valueAt(x, y, z)];
    expect(wrong).toBe(0);
    expect(bob.blocks.get(ids[0]).definition.textures.py.data).toEqual(data);
  });

  test.each(['/pixel.png', 'pixel'])(
    'with a block whose texture is the address %s are refused',
    async (textures) => {
      const { ada, bob } = await pair();
      ada.setBlock(0, 20, 0, ada.blocks.add({ name: 'spy', textures }));
      await expect(ada.flush()).rejects.toThrow(/"spy" cannot be shared/);
      expect([nameAt(ada, 0, 20, 0), bob.blocks.has('spy')]).toEqual(['air', false]);
    },
  );

  test('in a long loop are paced, and none is lost', async () => {
    const { ada, bob, id } = await pair();
    for (let at = 0; at < 5000; at++)
      ada.setBlock(at % 50, 20, Math.floor(at / 50), id(at % 3 ? 'glass' : 'log'));
    await ada.flush();
    await until(() => expect([nameAt(bob, 48, 20, 99), nameAt(bob, 49, 20, 99)]).toEqual(['log', 'glass']));
  });
});

test('a door opens for everyone, and the server lets water flow and drain', async () => {
  const { ada, bob, id } = await pair();
  await Promise.all([ada.loadRegion(HOME), bob.loadRegion(HOME)]);
  ada.placeBlock(20, 0, 20, id('door'));
  ada.setBlock(0, 0, 0, id('water'));
  await until(() => expect(nameAt(bob, 20, 1, 20)).toMatch(/^door/));
  bob.useBlock(20, 1, 20);
  await until(() => expect(ada.blocks.get(ada.getBlock(20, 0, 20)).properties.open).toBe(true));
  await until(() => expect([ada, bob].map((world) => world.getFluid(3, 0, 0) > 0)).toEqual([true, true]));
  ada.history.undo();
  await until(() => expect([ada, bob].map((world) => world.getFluid(1, 0, 0))).toEqual([0, 0]));
});

describe('undo', () => {
  test('spares what another has built since, even of the same block', async () => {
    const { ada, bob, id } = await pair();
    ada.fill({ min: [0, 20, 0], max: [4, 21, 1] }, id('bricks'));
    await ada.flush();
    bob.setBlock(0, 20, 0, id('glass'));
    bob.fill({ min: [1, 20, 0], max: [2, 21, 1] }, id('bricks'));
    await bob.flush();
    const row = (world) => [0, 1, 2, 3].map((x) => nameAt(world, x, 20, 0));
    ada.history.undo();
    await ada.flush();
    expect(row(ada)).toEqual(['glass', 'bricks', 'air', 'air']);
    ada.history.redo();
    await ada.flush();
    expect(row(ada)).toEqual(['glass', 'bricks', 'bricks', 'bricks']);
  });

  test('brings back what was really there, which this client had not seen', async () => {
    const { ada, bob, id } = await pair();
    bob.setBlock(5000, 20, 0, id('glass'));
    await bob.flush();
    ada.setBlock(5000, 20, 0, id('bricks'));
    ada.history.undo();
    await ada.flush();
    expect(nameAt(ada, 5000, 20, 0)).toBe('glass');
  });
});

test('an owner removes a player and rolls back their edits, also after a restart', async () => {
  const { links, ada, id } = await pair();
  const eve = await server.join(links.builder, 'Eve', { key: 'her secret' });
  ada.fill({ min: [0, 20, 0], max: [3, 21, 1] }, id('bricks'));
  await ada.flush();
  eve.fill({ min: [0, 20, 0], max: [4, 21, 1] }, id('lava'));
  eve.setBlock(1, 20, 0, id('log'));
  await eve.flush();
  await expect(eve.remove(ada.me.id)).rejects.toThrow(/owner/);
  await expect(eve.rollBack(ada.me.id)).rejects.toThrow(/owner/);
  ada.setBlock(2, 20, 0, id('glass'));
  await ada.remove(eve.me.id, 'No lava.');
  await until(() => expect([eve.status, eve.problem]).toEqual(['closed', 'No lava.']));

  await server.restart();
  await expect(server.join(links.builder, 'Eve', { key: 'her secret' })).rejects.toThrow('No lava.');
  expect(await ada.editors()).toEqual([
    { id: ada.me.id, name: 'Ada', edits: 2 },
    { id: eve.me.id, name: 'Eve', edits: 2 },
  ]);
  await ada.rollBack(eve.me.id);
  expect([0, 1, 2, 3].map((x) => nameAt(ada, x, 20, 0))).toEqual(['bricks', 'bricks', 'glass', 'air']);
  expect((await ada.editors()).map(({ name }) => name)).toEqual(['Ada']);
});
