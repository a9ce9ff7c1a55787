import { addDefaultBlocks, defineGenerator, openWorld } from 'chunkwright';
import { expect, onTestFinished } from 'vitest';

export function* cellsOf({ min, max }) {
  const low = min.map(Math.floor);
  for (let y = low[1]; y < max[1]; y++) {
    for (let z = low[2]; z < max[2]; z++) for (let x = low[0]; x < max[0]; x++) yield [x, y, z];
  }
}

export const around = (reach, [x, y, z] = [0, 0, 0]) => ({
  min: [x - reach, y - reach, z - reach],
  max: [x + reach, y + reach, z + reach],
});

/** `terrain(x, y, z)` names a block, or gives nothing for air. */
export const generatorOf = (terrain) =>
  defineGenerator({ name: 'test', block: (x, y, z, blocks) => blocks.id(terrain(x, y, z) || 'air') });

/** Stone below y = 0, which costs nothing to load. */
export const STONE_GROUND = {
  name: 'ground',
  generate() {},
  uniformBlock: ({ origin }, blocks) => (origin[1] < 0 ? blocks.id('stone') : 0),
};

export function withTar(blocks = addDefaultBlocks()) {
  blocks.add({ name: 'tar', shape: 'fluid', color: '#111' });
  return blocks;
}

/** A world that is not saved unless `options` say so, with helpers that go by block name. */
export async function testWorld({ load = around(32), ...options } = {}) {
  const world = await openWorld({ generator: STONE_GROUND, store: false, ...options });
  onTestFinished(() => world.close().catch(() => {}));
  return Object.assign(world, {
    unload: load ? await world.loadRegion(load) : undefined,
    put: (cell, name, editOptions) => world.setBlock(...cell, world.blocks.id(name), editOptions),
    nameAt: (...cell) => world.blocks.get(world.getBlock(...cell)).name,
    levelAt: (...cell) => world.blocks.get(world.getBlock(...cell)).fluidLevel,
    /** Returns how many ticks it took. */
    settle() {
      let ticks = 0;
      for (; ticks < 5000 && !world.isSettled; ticks++) world.tick();
      expect(world.isSettled).toBe(true);
      return ticks;
    },
  });
}

export function record(world, name) {
  const events = [];
  world.on(name, (event) => events.push(event));
  return events;
}
