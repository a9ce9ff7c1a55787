import { addDefaultBlocks } from '../../../src/blocks/default-blocks.ts';

export const blocks = addDefaultBlocks();

/** Generates a volume, with `at` and `nameAt` by cell, and `ground` for the height of a column's top cell. */
export function volume(generator, origin, size = 32, step = 1, registry = blocks) {
  const voxels = new Uint16Array(size ** 3);
  generator.generate({ origin, size, step }, voxels, registry);
  const at = (x, y, z) => voxels[x + size * (z + size * y)];
  return { voxels, at, nameAt: (x, y, z) => registry.get(at(x, y, z)).name };
}

const COVER = /^air$|^water$|leaves$|log$|cactus|cobblestone|tall_grass|flower|bush/;
const isGround = Array.from({ length: blocks.count }, (_, id) => !COVER.test(blocks.get(id).name));

/** The height of the highest ground in the column of cells at a place, and its block. */
export function surface(generator, x, z, step = 1) {
  for (let y = Math.ceil(generator.skyHeight / step) * step; y > -400; y -= 4 * step) {
    const origin = [x, y, z];
    if (generator.uniformBlock({ origin, size: 4, step }, blocks) === 0) continue;
    const { at, nameAt } = volume(generator, origin, 4, step);
    for (let cell = 3; cell >= 0; cell--) {
      if (isGround[at(0, cell, 0)]) return { height: y + (cell + 1) * step, name: nameAt(0, cell, 0) };
    }
  }
}
