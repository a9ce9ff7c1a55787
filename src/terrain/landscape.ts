import { checkInteger } from '../base/check.ts';
import type { BlockRegistry } from '../blocks/block-registry.ts';
import { columnKey } from './column-grid.ts';
import { CAVE_DEPTH, CRAG_HEIGHT, FAR_SNOW_CELLS, SEA_DEPTH, TREE_HEIGHT } from './constants.ts';
import type { VolumeRequest } from './generator.ts';
import { blockId, materialIds } from './materials.ts';
import type { TerrainParameters } from './parameters.ts';
import { Recent } from './recent.ts';
import type { Recipe } from './recipe.ts';
import { type Limits, twinFor } from './twin-host.ts';
import { MAX_TILE, MIN_TILE } from './twin/memory.ts';
import { levelOf, MAX_SIZE } from './volume.ts';

const WIDE_STEP = 8;

/** Nothing but air lies at or above this height, at step 1. */
export function skyHeightOf({ seaLevel, height }: TerrainParameters): number {
  return seaLevel + height + CRAG_HEIGHT + TREE_HEIGHT;
}

/** Visits cubes of a size that the twin can make, which cover `layers` cells of a volume's height. */
function forEachTile(
  { origin, size, step }: VolumeRequest,
  layers: number,
  visit: (tile: VolumeRequest, x: number, y: number, z: number) => void,
): void {
  const side = Math.max(Math.ceil(size / Math.ceil(size / MAX_TILE)), MIN_TILE);
  for (let z = 0; z < size; z += side) {
    for (let x = 0; x < size; x += side) {
      for (let y = 0; y < layers; y += side) {
        visit(
          { origin: [origin[0] + x * step, origin[1] + y * step, origin[2] + z * step], size: side, step },
          x,
          y,
          z,
        );
      }
    }
  }
}

/** The default terrain on the CPU: what the compute shader makes, block for block. */
export class Landscape {
  readonly recipe: Recipe;
  readonly #skyHeight: number;
  readonly #limits = new Recent<Limits>(4096);

  constructor(recipe: Recipe, skyHeight: number) {
    this.recipe = recipe;
    this.#skyHeight = skyHeight;
  }

  generate(request: VolumeRequest, voxels: Uint16Array, blocks: BlockRegistry): void {
    const ids = materialIds(blocks);
    const { size } = request;
    forEachTile(request, size, (tile, left, bottom, back) => {
      const cells = twinFor(this.recipe).generate(tile, ids);
      if (tile.size === size) return voxels.set(cells);
      const width = Math.min(tile.size, size - left);
      for (let y = 0; y < tile.size && bottom + y < size; y++) {
        for (let z = 0; z < tile.size && back + z < size; z++) {
          const from = (z + y * tile.size) * tile.size;
          voxels.set(cells.subarray(from, from + width), left + (back + z + (bottom + y) * size) * size);
        }
      }
    });
  }

  uniformBlock(request: VolumeRequest, blocks: BlockRegistry): number | undefined {
    const { origin, size, step } = request;
    const { seaLevel } = this.recipe;
    const bottom = origin[1] >> levelOf(step);
    // Whole bands are settled without looking at the land.
    if (origin[1] >= this.#skyHeight + 2 * (step - 1)) return 0;
    if ((bottom + size) * step <= seaLevel - CAVE_DEPTH - FAR_SNOW_CELLS * (step - 1))
      return blockId(blocks, 'stone');
    // Below the sea's surface, near rock has caves, and a wide volume nearly always meets a sea bed.
    const mayMeetSeaBed = step >= WIDE_STEP && (bottom + size) * step > seaLevel - SEA_DEPTH;
    if (origin[1] < seaLevel && (step === 1 || mayMeetSeaBed)) return undefined;

    const limits = this.#limits.get(columnKey(request), () => this.#measure(request));
    if (bottom >= limits.air) return 0;
    return step > 1 && bottom + size <= limits.stone ? blockId(blocks, 'stone') : undefined;
  }

  #measure(request: VolumeRequest): Limits {
    checkInteger('size', request.size, 1, MAX_SIZE);
    const limits = { stone: Infinity, air: -Infinity };
    forEachTile(request, 1, (tile) => {
      const { stone, air } = twinFor(this.recipe).stack(tile);
      limits.stone = Math.min(limits.stone, stone);
      limits.air = Math.max(limits.air, air);
    });
    return limits;
  }
}
