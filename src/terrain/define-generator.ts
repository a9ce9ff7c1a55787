import type { BlockRegistry } from '../voxels/block-registry.ts';
import { checkInteger, checkKeys, describe } from '../voxels/check.ts';
import type { TerrainGenerator } from './generator.ts';

export interface GeneratorDefinition extends Omit<TerrainGenerator, 'generate'> {
  /** The id of the block at a place; 0 is air. */
  block(x: number, y: number, z: number, blocks: BlockRegistry): number;
}

const KEYS = ['name', 'version', 'parameters', 'skyHeight', 'seaLevel', 'block', 'uniformBlock', 'spawn'];

/** Makes a generator from a function of one block. It serves the far view too. */
export function defineGenerator(definition: GeneratorDefinition): TerrainGenerator {
  checkKeys('A generator definition', definition, KEYS);
  const { block, ...rest } = definition;
  if (typeof rest.name !== 'string' || rest.name === '') {
    throw new TypeError(`A generator needs a name, but has ${describe(rest.name)}.`);
  }
  if (typeof block !== 'function') {
    throw new TypeError(`${rest.name}.block must be a function, but is ${describe(block)}.`);
  }

  const blockAt = (x: number, y: number, z: number, blocks: BlockRegistry): number => {
    const id = block.call(definition, x, y, z, blocks);
    if (Number.isInteger(id) && id >= 0 && id < blocks.count) return id;
    return checkInteger(`${rest.name}.block(${x}, ${y}, ${z})`, id, 0, blocks.count - 1);
  };

  /** Bisects for the block that lies just under `cover`, so that far hills show grass and not their core. */
  const surface = (
    x: number,
    low: number,
    z: number,
    step: number,
    cover: number,
    blocks: BlockRegistry,
  ): number => {
    for (let reach = step >> 1; reach > 0; reach >>= 1) {
      if (blockAt(x, low + reach, z, blocks) !== cover) low += reach;
    }
    return blockAt(x, low, z, blocks);
  };

  return {
    ...rest,
    generate({ origin, size, step }, voxels, blocks) {
      const [left, bottom, back] = origin.map((low) => low + (step >> 1));
      for (let column = 0; column < size * size; column++) {
        const x = left + (column % size) * step;
        const z = back + Math.floor(column / size) * step;
        let above = step > 1 ? blockAt(x, bottom + size * step, z, blocks) : 0;
        for (let cell = size - 1; cell >= 0; cell--) {
          const y = bottom + cell * step;
          const id = blockAt(x, y, z, blocks);
          const exposed = step > 1 && id !== 0 && id !== above && !blocks.get(above).solid;
          const top = exposed ? surface(x, y, z, step, above, blocks) : id;
          // A flower on the ground must not stand in for a whole cell of it.
          voxels[column + cell * size * size] = top === id || blocks.get(top).shape === 'cube' ? top : id;
          above = id;
        }
      }
    },
  };
}
