import type { ReadonlyVec3 } from '../base/space.ts';
import { BRICK_SIZE, MAX_MODEL_BRICKS, MAX_MODEL_SIDE } from '../voxels/voxel-model.ts';
import { FormatError } from './format-error.ts';
import { checkLimit, formatCount } from './limits.ts';

/**
 * Makes sure that voxels fit a model before it takes any memory: a small file of scattered voxels
 * could otherwise take hundreds of MiB and then fail. `walk` runs only where the size leaves a doubt.
 */
export function checkModelFits(
  size: ReadonlyVec3,
  walk: (visit: (x: number, y: number, z: number) => void) => void,
): void {
  if (size.some((side) => side > MAX_MODEL_SIDE)) {
    throw new FormatError(
      `It spans ${size.join(' × ')} voxels, but the limit is ${formatCount(MAX_MODEL_SIDE)} a side.`,
    );
  }
  const [across, high, deep] = size.map((side) => Math.ceil(side / BRICK_SIZE));
  if (across * high * deep <= MAX_MODEL_BRICKS) return;
  const touched = new Set<number>();
  let recent = -1;
  walk((x, y, z) => {
    const brick =
      Math.floor(x / BRICK_SIZE) + across * (Math.floor(z / BRICK_SIZE) + deep * Math.floor(y / BRICK_SIZE));
    if (brick === recent) return;
    touched.add((recent = brick));
    checkLimit(touched.size, MAX_MODEL_BRICKS, 'cubes of 16³ with voxels in them');
  });
}
