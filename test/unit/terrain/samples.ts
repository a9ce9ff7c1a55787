import { createHash } from 'node:crypto';
import { seededRandom } from '../../support/random.ts';

/**
 * Hashes the spawn and some stacks of volumes of one seeded world: its parameters are random or extreme, and
 * the volumes have any step, size and place. `library` has the public API, so a release can stand in for it.
 */
export function sampleWorld(library, world, onVolume = () => {}) {
  const random = seededRandom(100 + world);
  const blocks = library.addDefaultBlocks();
  const parameters = Object.fromEntries(
    Object.entries(library.TERRAIN_PARAMETERS).map(([name, { min, max, step }]) => {
      const value = min + (world % 3 === 0 && name !== 'seed' ? random.int(2) : random()) * (max - min);
      return [name, step === 1 ? Math.round(value) : value];
    }),
  );
  const generator =
    world % 8 === 7
      ? library.createIslandsGenerator({ seed: parameters.seed })
      : library.createTerrainGenerator(parameters);
  const names = Array.from({ length: blocks.count }, (_, id) => blocks.get(id).name);
  const hash = createHash('sha256').update(JSON.stringify(generator.spawn()));
  for (const level of [0, 0, 0, 1, 2, 3 + random.int(3), 6 + random.int(7)]) {
    const step = 2 ** level;
    const size = [32, 34, 1 + random.int(8), 1 + random.int(50)][random.int(4)];
    const reach = [4000, 1e7, 2 ** 30][random.int(3)];
    const [x, z] = [0, 0].map(() => Math.trunc(((random() * 2 - 1) * reach) / step) * step + 0);
    const bottom = Math.floor(((generator.seaLevel ?? 32) - 66) / step - random.int(size)) * step;
    for (let y = bottom; y < Math.min(generator.skyHeight, bottom + 200 * step); y += size * step) {
      const request = { origin: [x, y, z], size, step };
      const voxels = new Uint16Array(size ** 3);
      generator.generate(request, voxels, blocks);
      onVolume(voxels, generator.uniformBlock(request, blocks));
      let runs = '';
      for (let index = 0; index < voxels.length; index++) {
        if (voxels[index] !== voxels[index - 1]) runs += index + names[voxels[index]];
      }
      hash.update(runs);
    }
  }
  return hash.digest('hex').slice(0, 8);
}
