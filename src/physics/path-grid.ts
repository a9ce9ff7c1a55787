import type { BlockSource } from '../voxels/block-source.ts';
import { describe } from '../base/check.ts';
import { VoxelModel } from '../voxels/voxel-model.ts';

/** A body fits here. */
export const OPEN = 0;
/** It can be stood on. */
export const SOLID = 1;
/** Neither: a fluid that is avoided, or beyond the edge of a model. */
export const BARRED = 2;
export const NOT_LOADED = 3;

export type CellReader = (x: number, y: number, z: number) => number;

export function cellReader(
  scene: BlockSource | VoxelModel,
  height: number,
  entersFluids: boolean,
): CellReader {
  const kindOf = (solid: boolean, shape: unknown): number => {
    if (solid) return SOLID;
    return shape === 'fluid' && !entersFluids ? BARRED : OPEN;
  };

  if (scene instanceof VoxelModel) {
    const [width, top, depth] = scene.size;
    const kinds = [
      OPEN,
      ...scene.palette.map(({ shape, solid }) =>
        kindOf(solid ?? (shape !== 'cross' && shape !== 'fluid'), shape),
      ),
    ];
    // Just enough air around the model to get round it, so that a hopeless search ends.
    return (x, y, z) => {
      const isNear = x >= -1 && z >= -1 && y >= -height && x <= width && z <= depth && y < top + height;
      return isNear ? kinds[scene.get(x, y, z)] : BARRED;
    };
  }
  if (typeof scene?.getBlock !== 'function') {
    throw new TypeError(`findPath searches a world or a VoxelModel, but got ${describe(scene)}.`);
  }
  return (x, y, z) => {
    if (!scene.isLoaded(x, y, z)) return NOT_LOADED;
    const { solid, shape } = scene.blocks.get(scene.getBlock(x, y, z));
    return kindOf(solid, shape);
  };
}
