import { describe } from '../base/check.ts';
import { formatColor } from '../blocks/color.ts';
import type { ReadonlyVec3, Vec3 } from '../base/space.ts';
import { type ModelBlock, VoxelModel } from '../voxels/voxel-model.ts';
import { plainLooksOf } from './block-looks.ts';

export interface ModelSummary {
  readonly size: ReadonlyVec3;
  readonly voxels: number;
  /** Unit faces next to empty space. */
  readonly faces: number;
  /** The number of different blocks in use. */
  readonly blocks: number;
  /** The mean of the voxels' centres, from the low corner. Absent for an empty model, like the colour. */
  readonly centroid?: ReadonlyVec3;
  /** '#rrggbb' */
  readonly commonestColor?: string;
}

export function checkModel(model: unknown): void {
  if (!(model instanceof VoxelModel))
    throw new TypeError(`The model must be a VoxelModel, but is ${describe(model)}.`);
}

/** The number of voxels with each value. */
export function countValues(model: VoxelModel): Uint32Array {
  const counts = new Uint32Array(model.palette.length + 1);
  model.forEach((_x, _y, _z, value) => counts[value]++);
  return counts;
}

export function commonestColorOf(blocks: readonly ModelBlock[], countOf: (entry: number) => number): string {
  const byColor = new Map<string, number>();
  plainLooksOf(blocks).forEach((look, entry) => {
    const color = formatColor(look.color).slice(0, 7);
    byColor.set(color, (byColor.get(color) ?? 0) + countOf(entry));
  });
  return [...byColor].reduce((best, entry) => (entry[1] > best[1] ? entry : best))[0];
}

/**
 * Counts a model's voxels, faces and blocks.
 *
 * @example
 * const { size, voxels, commonestColor } = summarizeModel(model);
 */
export function summarizeModel(model: VoxelModel): ModelSummary {
  checkModel(model);
  const { size, voxelCount: voxels, palette } = model;
  if (voxels === 0) return { size, voxels, faces: 0, blocks: 0 };

  const sums = new Float64Array(3);
  let joins = 0;
  model.forEach((x, y, z) => {
    sums[0] += x;
    sums[1] += y;
    sums[2] += z;
    if (model.get(x + 1, y, z)) joins++;
    if (model.get(x, y + 1, z)) joins++;
    if (model.get(x, y, z + 1)) joins++;
  });

  const counts = countValues(model);
  return {
    size,
    voxels,
    faces: 6 * voxels - 2 * joins,
    blocks: counts.filter((count) => count > 0).length,
    centroid: [...sums].map((sum) => Math.round((sum / voxels + 0.5) * 1000) / 1000) as Vec3,
    commonestColor: commonestColorOf(palette, (entry) => counts[entry + 1]),
  };
}
