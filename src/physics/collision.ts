import type { BlockSource } from '../voxels/block-source.ts';
import { checkVec3 } from '../base/check.ts';
import { type Box, type ReadonlyVec3, type Vec3, WORLD_LIMIT } from '../base/space.ts';

/** Overlaps shallower than this count as touching. Rounding stays well below it up to the world's limit. */
export const TOUCH = 1e-6;

/** Axes are swept in turn, so a long move is cut into pieces that stay close to its straight line. */
const MAX_PIECE = 0.25;
const MAX_MOTION = 4096;
const MAX_BOX_SIDE = 64;

const UNIT_CUBE: readonly Box[] = [{ min: [0, 0, 0], max: [1, 1, 1] }];
const NOTHING: readonly Box[] = [];

/** What space that has not loaded counts as. */
export type Unloaded = 'solid' | 'empty';

export interface Movement {
  /** Where the box ended up. */
  readonly box: Box;
  /** Per axis, whether a block cut the motion short. */
  readonly blocked: readonly [x: boolean, y: boolean, z: boolean];
}

function obstaclesAt(
  source: BlockSource,
  x: number,
  y: number,
  z: number,
  unloaded: Unloaded,
): readonly Box[] {
  if (!source.isLoaded(x, y, z)) return unloaded === 'solid' ? UNIT_CUBE : NOTHING;
  const { solid, boxes } = source.blocks.get(source.getBlock(x, y, z));
  return solid ? boxes : NOTHING;
}

function overlapsOn(axis: number, box: Box, obstacle: Box, cell: ReadonlyVec3): boolean {
  return (
    box.max[axis] - cell[axis] > obstacle.min[axis] + TOUCH &&
    box.min[axis] - cell[axis] < obstacle.max[axis] - TOUCH
  );
}

/** Whether `box` overlaps a block's box, which is given inside its cell. */
export function overlapsInCell(box: Box, obstacle: Box, cell: ReadonlyVec3): boolean {
  return (
    overlapsOn(0, box, obstacle, cell) &&
    overlapsOn(1, box, obstacle, cell) &&
    overlapsOn(2, box, obstacle, cell)
  );
}

/** Whether `test` holds for any cell that the box reaches into. */
export function someCell({ min, max }: Box, test: (cell: ReadonlyVec3) => boolean): boolean {
  const cell: Vec3 = [0, 0, 0];
  for (cell[1] = Math.floor(min[1] + TOUCH); cell[1] < max[1] - TOUCH; cell[1]++) {
    for (cell[2] = Math.floor(min[2] + TOUCH); cell[2] < max[2] - TOUCH; cell[2]++) {
      for (cell[0] = Math.floor(min[0] + TOUCH); cell[0] < max[0] - TOUCH; cell[0]++) {
        if (test(cell)) return true;
      }
    }
  }
  return false;
}

/** Whether the box is inside any loaded solid block. */
export function isBuried(source: BlockSource, box: Box): boolean {
  return someCell(box, (cell) =>
    obstaclesAt(source, ...cell, 'empty').some((obstacle) => overlapsInCell(box, obstacle, cell)),
  );
}

export function shifted({ min, max }: Box, axis: number, distance: number): Box {
  const box = { min: [...min] as Vec3, max: [...max] as Vec3 };
  box.min[axis] += distance;
  box.max[axis] += distance;
  return box;
}

/** How much of `distance` the box can move along one axis. Blocks that it is already inside do not hold it. */
export function sweep(
  source: BlockSource,
  box: Box,
  axis: number,
  distance: number,
  unloaded: Unloaded,
): number {
  if (distance === 0) return 0;
  const path = { min: [...box.min] as Vec3, max: [...box.max] as Vec3 };
  if (distance > 0) path.max[axis] += distance + 2 * TOUCH;
  else path.min[axis] += distance - 2 * TOUCH;

  let free = Math.abs(distance);
  someCell(path, (cell) => {
    for (const obstacle of obstaclesAt(source, ...cell, unloaded)) {
      if (!overlapsOn((axis + 1) % 3, box, obstacle, cell)) continue;
      if (!overlapsOn((axis + 2) % 3, box, obstacle, cell)) continue;
      const gap =
        distance > 0
          ? cell[axis] + obstacle.min[axis] - box.max[axis]
          : box.min[axis] - (cell[axis] + obstacle.max[axis]);
      if (gap >= -TOUCH) free = Math.min(free, gap < TOUCH / 2 ? 0 : gap);
    }
    return free === 0;
  });
  return distance > 0 ? free : -free;
}

/** `moveBox` without the checks. */
export function slide(source: BlockSource, start: Box, motion: ReadonlyVec3, unloaded: Unloaded): Movement {
  const pieces = Math.ceil(Math.max(...motion.map(Math.abs)) / MAX_PIECE);
  const blocked: [boolean, boolean, boolean] = [false, false, false];
  let box = start;
  for (let piece = 0; piece < pieces; piece++) {
    for (const axis of [1, 0, 2]) {
      const wanted = motion[axis] / pieces;
      const distance = sweep(source, box, axis, wanted, unloaded);
      if (distance !== wanted) blocked[axis] = true;
      if (distance !== 0) box = shifted(box, axis, distance);
    }
  }
  return { box, blocked };
}

/**
 * Moves a box as far as the blocks allow, sliding along them. Space that has not loaded stops it too. The box
 * may be 64 blocks a side, and the motion 4,096 blocks an axis.
 *
 * @example
 * const { box, blocked } = moveBox(world, { min: [0, 80, 0], max: [1, 81, 1] }, [0, -200, 0]);
 * if (blocked[1]) console.log('It landed at', box.min[1]);
 */
export function moveBox(source: BlockSource, box: Box, motion: ReadonlyVec3): Movement {
  const min = checkVec3('box.min', box?.min, -WORLD_LIMIT, WORLD_LIMIT);
  const max = checkVec3('box.max', box?.max, -WORLD_LIMIT, WORLD_LIMIT);
  const size = max.map((high, axis) => high - min[axis]);
  checkVec3('The size of the box', size, 0.001, MAX_BOX_SIDE);
  return slide(source, { min, max }, checkVec3('motion', motion, -MAX_MOTION, MAX_MOTION), 'solid');
}
