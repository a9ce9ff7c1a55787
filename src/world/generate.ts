import type { BlockRegistry } from '../blocks/block-registry.ts';
import { isBuiltIn } from '../terrain/built-in.ts';
import type { TerrainGenerator, VolumeRequest } from '../terrain/generator.ts';

const TIMEOUT_SECONDS = 30;

/**
 * Runs a generator, and throws or rejects if it does, stays silent or gives an id that is no block.
 * It returns a promise only if the generator does.
 */
export function generateChecked(
  generator: TerrainGenerator,
  request: VolumeRequest,
  voxels: Uint16Array,
  blocks: BlockRegistry,
): Promise<void> | undefined {
  const check = (): void => {
    if (isBuiltIn(generator)) return;
    let highest = 0;
    for (let index = 0; index < voxels.length; index++) if (voxels[index] > highest) highest = voxels[index];
    if (highest >= blocks.count)
      throw new Error(`it gave the block id ${highest}, which is not in the registry`);
  };
  const pending = generator.generate(request, voxels, blocks);
  if (!(pending instanceof Promise)) return void check();
  return new Promise((resolve, reject) => {
    const timer = setTimeout(
      () => reject(new Error(`no answer in ${TIMEOUT_SECONDS} seconds`)),
      TIMEOUT_SECONDS * 1000,
    );
    pending.then(resolve, reject).finally(() => clearTimeout(timer));
  }).then(check);
}
