import { expect, test } from 'vitest';
import { likenessOf, roughen } from '../../../src/net/wire/rough.ts';
import { applyCoarseEdits } from '../../../src/terrain/coarse-edits.ts';
import { openWorld } from '../../../src/world/open-world.ts';
import { seededRandom } from '../../support/random.ts';
import { nameAt, until, useServer } from './support.ts';

const server = useServer();
const cube = (x, side) => ({ min: [x, 0, 0], max: [x + side, side, side] });

/** What the far view makes of edits in a cube, over rock in its lower half. */
function coarse(edits, blocks, x, side, step) {
  const size = side / step;
  const voxels = new Uint16Array(size ** 3).fill(blocks.id('stone'), 0, size * size * (size >> 1));
  applyCoarseEdits({ origin: [x, 0, 0], size, step }, voxels, edits, blocks);
  return [...voxels].map((id) => blocks.get(id).name);
}

test.each([2, 4, 8, 16, 32])(
  'a rough section at step %i looks as the exact one does from there',
  async (step) => {
    const [random, world] = [seededRandom(step), await openWorld({ store: false })];
    for (let count = 0; count < 60; count++) {
      const min = [0, 1, 2].map(() => random.int(48));
      const max = min.map((low) => low + 1 + random.int(random() < 0.4 ? 1 : 16));
      world.fill({ min, max }, world.blocks.id(['air', 'bricks', 'log', 'tall_grass'][count % 4]));
    }
    const exact = world.sections.edits.within(cube(0, 64));
    const rough = exact.map((part) => ({
      ...part,
      runs: likenessOf(roughen(part.runs, step, world.blocks), step),
    }));
    const seen = coarse(rough, world.blocks, 0, 64, step);
    expect(seen).toEqual(coarse(exact, world.blocks, 0, 64, step));
    expect(seen).not.toEqual(coarse([], world.blocks, 0, 64, step));
  },
);

test('joining costs what is in view; far builds come roughly, and exactly as one comes near', async () => {
  const links = await server.addWorld();
  const [ada, random] = [await server.join(links.builder), seededRandom(1)];
  const costOfJoining = async () => {
    const wire = await server.wire(links.visitor);
    return { world: await server.join(wire.link), bytes: wire.bytes.down, wire };
  };
  const empty = await costOfJoining();
  ada.fill(cube(2048, 32), ada.blocks.id('bricks'));
  for (let count = 0; count < 1500; count++)
    ada.setBlock(2048 + random.int(32), random.int(32), random.int(32), ada.blocks.id('log'));
  ada.fill({ min: [50_000, 0, 0], max: [50_320, 320, 320] }, ada.blocks.id('glass'));
  await ada.flush();
  await empty.world.close();
  const { world, wire, bytes } = await costOfJoining();
  expect(bytes).toBeLessThan(empty.bytes + 200);

  const fromAfar = (viewer) =>
    coarse(viewer.sections.seenFromAfar(cube(2048, 32)), viewer.blocks, 2048, 32, 8);
  world.sync.watch.setView({ viewDistance: 4096, detailDistance: 256 });
  await until(() => expect(world.isSettled).toBe(true));
  expect(fromAfar(world)).toEqual(Array(64).fill('bricks'));
  expect(wire.bytes.down - bytes).toBeLessThan(1000);
  expect(world.getBlock(2048, 0, 0)).toBe(0);

  ada.fill(cube(2048, 16), ada.blocks.id('planks'));
  await until(() => expect(fromAfar(world).filter((name) => name === 'planks').length).toBe(8));
  world.setPose({ position: [2000, 0, 0] });
  await until(() => expect(nameAt(world, 2048, 0, 0)).toBe('planks'));
  expect(world.sections.seenFromAfar(cube(2048, 32)).length).toBe(1);
  world.setPose({ position: [-20_000, 0, 0] });
  await until(() => expect(world.sections.seenFromAfar(cube(2048, 32))).toEqual([]));
});
