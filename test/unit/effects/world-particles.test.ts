import { createFlatGenerator, openWorld } from 'chunkwright';
import { expect, test } from 'vitest';
import { WorldParticles } from '../../../src/effects/world-particles.ts';

async function watch() {
  const world = await openWorld({ generator: createFlatGenerator(), store: false });
  await world.loadRegion({ min: [-31, -8, -31], max: [63, 30, 31] });
  const bursts = [];
  const causes = new WorldParticles(world, { position: [0, 2, 0] }, (kind, position, { block }) =>
    bursts.push({ kind, position, block }),
  );
  world.on('blockChanged', (change) => causes.noteChange(change));
  const after = (ticks, dropsLeaves = true) => {
    for (let tick = 0; tick < ticks; tick++) {
      world.tick();
      causes.tick(dropsLeaves);
    }
    return bursts.splice(0);
  };
  return { world, after, fill: (min, max, name) => world.fill({ min, max }, world.blocks.id(name)) };
}

test('only a block that is broken nearby bursts, and only a few in a tick', async () => {
  const { world, after } = await watch();
  const [grass, stone] = ['grass', 'stone'].map((name) => world.blocks.id(name));
  world.setBlock(1, 0, 1, stone);
  world.setBlock(2, -1, 2, stone);
  world.setBlock(60, -1, 0, 0);
  world.setBlock(3, -1, 3, 0);
  expect(after(1)).toEqual([{ kind: 'break', position: [3.5, -0.5, 3.5], block: grass }]);
  for (let x = 0; x < 30; x++) world.setBlock(x, -1, 9, 0);
  expect(after(1)).toHaveLength(8);
});

test('a body that falls into water splashes once, at the surface, and one that lands does not', async () => {
  const { world, after, fill } = await watch();
  fill([2, -4, 2], [8, 0, 8], 'water');
  world.entities.define('diver', { body: { width: 0.6, height: 1.8 } });
  for (const x of [-5, 5]) world.entities.spawn('diver', { position: [x, 6, 5] });
  expect(after(240).map(({ kind, position }) => [kind, ...position])).toEqual([
    ['splash', 5, 0, 5],
    ['bubble', 5, -1, 5],
  ]);
});

test('leaves fall from under crowns, and from nothing else', async () => {
  const { world, after, fill } = await watch();
  fill([-20, 6, -20], [0, 9, 20], 'birch_leaves');
  fill([0, 6, -20], [20, 9, 20], 'glass');
  expect(after(400, false)).toEqual([]);
  const leaves = after(400);
  expect(leaves.length).toBeGreaterThan(10);
  for (const { kind, position, block } of leaves)
    expect([kind, position[0] < 0, Math.floor(position[1]), block]).toEqual([
      'leaf',
      true,
      5,
      world.blocks.id('birch_leaves'),
    ]);
});
