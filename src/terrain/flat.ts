import type { BlockRegistry } from '../blocks/block-registry.ts';
import { checkInteger, checkKeys, describe } from '../base/check.ts';
import { markBuiltIn } from './built-in-mark.ts';
import type { TerrainGenerator } from './generator.ts';
import { blockId } from './materials.ts';
import { cellsBelow } from './twin/biomes.ts';
import { checkVolume, EYE_HEIGHT, levelOf } from './volume.ts';

export interface FlatOptions {
  /** The ground fills everything below this height. Default: 0. */
  readonly height?: number;
  /** The name of the top block. Default: 'grass'. */
  readonly surface?: string;
  /** The name of the three blocks under it. Default: 'dirt'. */
  readonly soil?: string;
  /** The name of all blocks further down. Default: 'stone'. */
  readonly rock?: string;
}

const SOIL_DEPTH = 4;
const MAX_HEIGHT = 4096;

/** Endless level ground. */
export function createFlatGenerator(options: FlatOptions = {}): TerrainGenerator {
  checkKeys('The flat generator', options, ['height', 'surface', 'soil', 'rock']);
  const { height = 0, surface = 'grass', soil = 'dirt', rock = 'stone' } = options;
  checkInteger('height', height, -MAX_HEIGHT, MAX_HEIGHT);
  for (const [option, name] of Object.entries({ surface, soil, rock })) {
    if (typeof name !== 'string' || name === '') {
      throw new TypeError(`${option} must be the name of a block, but is ${describe(name)}.`);
    }
  }

  const depthAt = (y: number, step: number): number => cellsBelow(height, levelOf(step)) - y / step;
  const layer = (depth: number, step: number, blocks: BlockRegistry): number => {
    if (depth <= 0) return 0;
    return blockId(blocks, depth === 1 ? surface : depth * step <= SOIL_DEPTH ? soil : rock);
  };

  return markBuiltIn<TerrainGenerator>({
    name: 'flat',
    version: 1,
    parameters: Object.freeze({ height, surface, soil, rock }),
    skyHeight: height,
    generate(request, voxels, blocks) {
      checkVolume(request, voxels);
      const { origin, size, step } = request;
      const depth = depthAt(origin[1], step);
      for (let y = 0; y < size; y++) {
        voxels.fill(layer(depth - y, step, blocks), y * size * size, (y + 1) * size * size);
      }
    },
    uniformBlock({ origin, size, step }, blocks) {
      const depth = depthAt(origin[1], step);
      return depth <= 0 || depth - size >= SOIL_DEPTH ? layer(depth, step, blocks) : undefined;
    },
    spawn: () => ({ position: [0.5, height + EYE_HEIGHT, 0.5], yaw: 0, pitch: 0 }),
  });
}
