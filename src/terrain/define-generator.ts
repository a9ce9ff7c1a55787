import type { BlockRegistry } from '../blocks/block-registry.ts';
import { checkInteger, checkKeys, describe } from '../base/check.ts';
import type { TerrainGenerator, VolumeRequest } from './generator.ts';
import { checkVolume } from './volume.ts';

export interface GeneratorDefinition extends Omit<TerrainGenerator, 'generate'> {
  /** The id of the block at a place; 0 is air. */
  block(x: number, y: number, z: number, blocks: BlockRegistry): number;
}

type BlockAt = GeneratorDefinition['block'];

const KEYS =
  'name version parameters skyHeight seaLevel nearestFirst block uniformBlock spawn onWarning'.split(' ');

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

  const blockAt: BlockAt = (x, y, z, blocks) => {
    const id = block.call(definition, x, y, z, blocks);
    if (Number.isInteger(id) && id >= 0 && id < blocks.count) return id;
    return checkInteger(`${rest.name}.block(${x}, ${y}, ${z})`, id, 0, blocks.count - 1);
  };
  // A flower must not stand in for a whole far cell.
  const farBlockAt: BlockAt = (x, y, z, blocks) => {
    const id = blockAt(x, y, z, blocks);
    return blocks.get(id).shape === 'cross' ? 0 : id;
  };

  return {
    ...rest,
    generate(request, voxels, blocks) {
      checkVolume(request, voxels);
      if (request.step === 1) fillNear(request, voxels, blocks, blockAt);
      else fillFar(request, voxels, blocks, farBlockAt);
    },
  };
}

function fillNear(
  { origin, size }: VolumeRequest,
  voxels: Uint16Array,
  blocks: BlockRegistry,
  blockAt: BlockAt,
): void {
  for (let z = 0; z < size; z++) {
    for (let x = 0; x < size; x++) {
      for (let y = 0; y < size; y++) {
        voxels[x + size * (z + size * y)] = blockAt(origin[0] + x, origin[1] + y, origin[2] + z, blocks);
      }
    }
  }
}

/** A cell takes the block at its centre, or, under air or fluid, the surface block: far hills show grass. */
function fillFar(
  { origin, size, step }: VolumeRequest,
  voxels: Uint16Array,
  blocks: BlockRegistry,
  blockAt: BlockAt,
): void {
  const [left, bottom, back] = origin.map((low) => low + step / 2);
  for (let column = 0; column < size * size; column++) {
    const x = left + (column % size) * step;
    const z = back + Math.floor(column / size) * step;
    let above = blockAt(x, bottom + size * step, z, blocks);
    for (let cell = size - 1; cell >= 0; cell--) {
      let y = bottom + cell * step;
      const center = blockAt(x, y, z, blocks);
      let shown = center;
      if (center !== 0 && center !== above && !blocks.get(above).solid) {
        // Bisects for the highest block under the cover.
        for (let reach = step >> 1; reach > 0; reach >>= 1) {
          const id = blockAt(x, y + reach, z, blocks);
          if (id === above || (blocks.get(center).solid && !blocks.get(id).solid)) continue;
          y += reach;
          shown = id;
        }
      }
      voxels[column + cell * size * size] = shown;
      above = center;
    }
  }
}
