import type { BlockSource } from '../voxels/block-source.ts';
import type { Box } from '../base/space.ts';
import { copyBox, isBuried, looseBox, shift, sweep } from './collision.ts';

const NUDGE = 1 / 8;
const MAX_NUDGE = 1;
const MAX_CLIMB = 128;

/** Axis and sign, with up first so that it wins a tie. */
const DIRECTIONS = [
  [1, 1],
  [0, 1],
  [0, -1],
  [2, 1],
  [2, -1],
  [1, -1],
] as const;

/**
 * Where a buried box should go: the shortest way out within one block, or else the first room above it.
 * Under deep rock the result is only higher up, and the next call goes on from there.
 */
export function escape(source: BlockSource, box: Box): Box {
  const tryMove = (axis: number, distance: number): Box | undefined => {
    const moved = shift(copyBox(looseBox(), box), axis, distance);
    if (isBuried(source, moved)) return undefined;
    return shift(moved, axis, sweep(source, moved, axis, -distance, 'empty'));
  };

  for (let distance = NUDGE; distance <= MAX_NUDGE; distance += NUDGE) {
    for (const [axis, sign] of DIRECTIONS) {
      const free = tryMove(axis, sign * distance);
      if (free) return free;
    }
  }
  const toWholeBlock = Math.ceil(box.min[1]) - box.min[1];
  for (let climb = 1; climb < MAX_CLIMB; climb += 0.5) {
    const free = tryMove(1, toWholeBlock + climb);
    if (free) return free;
  }
  return shift(copyBox(looseBox(), box), 1, MAX_CLIMB);
}
