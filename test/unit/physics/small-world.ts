import { addDefaultBlocks } from '../../../src/blocks/default-blocks.ts';

export const blocks = addDefaultBlocks();
blocks.add({ name: 'lava', shape: 'fluid', color: '#f60' });

/** A world of edits over `terrain(x, y, z)`, which names a block or returns nothing for air. */
export function smallWorld(terrain = (x, y) => y < 0 && 'stone') {
  const edits = new Map();
  const world = {
    blocks,
    edits,
    isLoaded: () => true,
    getBlock(...point) {
      const cell = point.map(Math.floor);
      return edits.get(cell.join()) ?? blocks.id(terrain(...cell) || 'air');
    },
    nameAt: (...cell) => blocks.get(world.getBlock(...cell)).name,
    setBlock(x, y, z, id) {
      if (world.getBlock(x, y, z) === id) return false;
      edits.set([x, y, z].join(), id);
      return true;
    },
    put: (cell, name) => world.setBlock(...cell, blocks.id(name)),
  };
  return world;
}
