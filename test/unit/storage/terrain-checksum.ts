import { createHash } from 'node:crypto';
import { addDefaultBlocks } from '../../../src/blocks/default-blocks.ts';

/** A hash of the names of the blocks in a column of sections, which does not depend on their ids. */
export function terrainChecksum(generator, [x, z], [bottom, top]) {
  const blocks = addDefaultBlocks();
  const hash = createHash('sha256');
  for (let y = bottom; y < top; y += 32) {
    const voxels = new Uint16Array(32 ** 3);
    generator.generate({ origin: [x, y, z], size: 32, step: 1 }, voxels, blocks);
    for (let start = 0, end = 1; start < voxels.length; end++) {
      if (voxels[end] === voxels[start]) continue;
      hash.update(`${end - start} ${blocks.get(voxels[start]).name}\n`);
      start = end;
    }
  }
  return hash.digest('hex').slice(0, 16);
}
