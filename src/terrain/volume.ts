import { checkInteger, checkVec3, describe } from '../base/check.ts';
import type { VolumeRequest } from './generator.ts';

/** How far above the ground a spawn puts the eyes. */
export const EYE_HEIGHT = 1.62;

const MAX_STEP = 4096;
export const MAX_SIZE = 1024;
/** A little beyond the world's edge, for far cells that straddle it. */
const MAX_COORDINATE = 2 ** 30;

/** The power of two that `step` is. */
export function levelOf(step: number): number {
  return 31 - Math.clz32(step);
}

export function checkRequest({ origin, size, step }: VolumeRequest, maxSize = MAX_SIZE): void {
  checkInteger('size', size, 1, maxSize);
  checkInteger('step', step, 1, MAX_STEP);
  if (step & (step - 1)) throw new RangeError(`step must be a power of two, but is ${step}.`);
  if (checkVec3('origin', origin, -MAX_COORDINATE, MAX_COORDINATE, checkInteger).some((at) => at % step)) {
    throw new RangeError(`origin must be a multiple of the step, ${step}, but is ${describe(origin)}.`);
  }
}

export function checkVolume(request: VolumeRequest, voxels: Uint16Array): void {
  checkRequest(request);
  if (voxels.length !== request.size ** 3) {
    throw new RangeError(`voxels must hold ${request.size ** 3} blocks, but holds ${voxels.length}.`);
  }
}
