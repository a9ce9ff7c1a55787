import { addDefaultBlocks } from '../../../src/blocks/default-blocks.ts';
import { Emitter } from '../../../src/base/emitter.ts';

export const blocks = addDefaultBlocks();
blocks.add({ name: 'lava', shape: 'fluid', color: '#f60' });

/** A world of edits over `terrain(x, y, z)`, which names a block or returns nothing for air. */
export function smallWorld(terrain = (x, y) => y < 0 && 'stone') {
  const edits = new Map();
  const events = new Emitter();
  const world = {
    blocks,
    edits,
    isLoaded: () => true,
    on: (name, listener) => events.on(name, listener),
    getBlock(...point) {
      const cell = point.map(Math.floor);
      return edits.get(cell.join()) ?? blocks.id(terrain(...cell) || 'air');
    },
    nameAt: (...cell) => blocks.get(world.getBlock(...cell)).name,
    setBlock(x, y, z, id) {
      const previous = world.getBlock(x, y, z);
      if (previous === id) return false;
      edits.set([x, y, z].join(), id);
      events.emit('blockChanged', { x, y, z, id, previous });
      return true;
    },
    put: (cell, name) => world.setBlock(...cell, blocks.id(name)),
    fill(box, name) {
      for (const cell of cellsOf(box)) edits.set(cell.join(), blocks.id(name));
      events.emit('regionChanged', box);
    },
  };
  return world;
}

export function* cellsOf({ min, max }) {
  for (let y = Math.floor(min[1]); y < max[1]; y++) {
    for (let z = Math.floor(min[2]); z < max[2]; z++) {
      for (let x = Math.floor(min[0]); x < max[0]; x++) yield [x, y, z];
    }
  }
}
