import type { BlockSource } from '../voxels/block-source.ts';
import { checkVec3 } from '../base/check.ts';
import { type Box, type ReadonlyVec3, type Vec3, WORLD_LIMIT } from '../base/space.ts';

/** Overlaps shallower than this count as touching. Rounding stays well below it up to the world's limit. */
export const TOUCH = 1e-6;

/** Axes are swept in turn, so a long move is cut into pieces that stay close to its straight line. */
const MAX_PIECE = 0.25;
const MAX_MOTION = 4096;
const MAX_BOX_SIDE = 64;
const AXIS_ORDER = [1, 0, 2];

export const UNIT_CUBE: readonly Box[] = [{ min: [0, 0, 0], max: [1, 1, 1] }];
const NOTHING: readonly Box[] = [];

/** What space that has not loaded counts as. */
export type Unloaded = 'solid' | 'empty';

/** A box that is moved in place, so that a step allocates nothing. */
export interface LooseBox {
  readonly min: Vec3;
  readonly max: Vec3;
}

export interface Movement {
  /** Where the box ended up. */
  readonly box: Box;
  /** Per axis, whether a block cut the motion short. */
  readonly blocked: readonly [x: boolean, y: boolean, z: boolean];
}

export const looseBox = (): LooseBox => ({ min: [0.5, 0.5, 0.5], max: [0.5, 0.5, 0.5] });

export function copyBox(into: LooseBox, { min, max }: Box): LooseBox {
  for (let axis = 0; axis < 3; axis++) {
    into.min[axis] = min[axis];
    into.max[axis] = max[axis];
  }
  return into;
}

/** Sets a box to that of a body with its soles at a point. */
export function standBox(
  into: LooseBox,
  x: number,
  y: number,
  z: number,
  size: { readonly width: number; readonly height: number },
): LooseBox {
  const { min, max } = into;
  min[0] = x - size.width / 2;
  max[0] = x + size.width / 2;
  min[1] = y;
  max[1] = y + size.height;
  min[2] = z - size.width / 2;
  max[2] = z + size.width / 2;
  return into;
}

export function shift(box: LooseBox, axis: number, distance: number): LooseBox {
  box.min[axis] += distance;
  box.max[axis] += distance;
  return box;
}

/** Grows a box to all that it passes on a move. */
export function stretch(box: LooseBox, axis: number, distance: number): LooseBox {
  (distance > 0 ? box.max : box.min)[axis] += distance;
  return box;
}

const cell: Vec3 = [0, 0, 0];
const swept = /* @__PURE__ */ looseBox();
const lifted = /* @__PURE__ */ looseBox();
/** The cell that cut the last `sweep` short. */
export const struck: Vec3 = [0, 0, 0];

function obstaclesAt(source: BlockSource, unloaded: Unloaded): readonly Box[] {
  if (!source.isLoaded(cell[0], cell[1], cell[2])) return unloaded === 'solid' ? UNIT_CUBE : NOTHING;
  const { solid, boxes } = source.blocks.get(source.getBlock(cell[0], cell[1], cell[2]));
  return solid ? boxes : NOTHING;
}

function overlapsOn(axis: number, box: Box, obstacle: Box, at: ReadonlyVec3): boolean {
  return (
    box.max[axis] - at[axis] > obstacle.min[axis] + TOUCH &&
    box.min[axis] - at[axis] < obstacle.max[axis] - TOUCH
  );
}

/** Whether `box` overlaps a block's box, which is given inside its cell. */
export function overlapsInCell(box: Box, obstacle: Box, at: ReadonlyVec3): boolean {
  return (
    overlapsOn(0, box, obstacle, at) && overlapsOn(1, box, obstacle, at) && overlapsOn(2, box, obstacle, at)
  );
}

/** The top of the highest obstacle inside a box; −∞ if there is none. */
export function highestIn(source: BlockSource, box: Box, unloaded: Unloaded): number {
  const { min, max } = box;
  let top = -Infinity;
  for (cell[1] = Math.floor(min[1] + TOUCH); cell[1] < max[1] - TOUCH; cell[1]++) {
    for (cell[2] = Math.floor(min[2] + TOUCH); cell[2] < max[2] - TOUCH; cell[2]++) {
      for (cell[0] = Math.floor(min[0] + TOUCH); cell[0] < max[0] - TOUCH; cell[0]++) {
        const obstacles = obstaclesAt(source, unloaded);
        for (let index = 0; index < obstacles.length; index++) {
          if (overlapsInCell(box, obstacles[index], cell))
            top = Math.max(top, cell[1] + obstacles[index].max[1]);
        }
      }
    }
  }
  return top;
}

/** Whether the box is inside any loaded solid block. */
export function isBuried(source: BlockSource, box: Box): boolean {
  return highestIn(source, box, 'empty') > -Infinity;
}

/** The least rise that takes a box clear of all obstacles; over `limit` if that is not enough. */
export function liftClear(source: BlockSource, box: Box, limit: number): number {
  copyBox(lifted, box);
  let lift = 0;
  while (lift <= limit) {
    const rise = highestIn(source, lifted, 'solid') - lifted.min[1];
    if (rise < 0) break;
    shift(lifted, 1, rise);
    lift += rise;
  }
  return lift;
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
  const { min, max } = stretch(copyBox(swept, box), axis, distance + Math.sign(distance) * 2 * TOUCH);
  // Cells behind the leading face cannot stop it.
  if (distance > 0) min[axis] = box.max[axis] - 2 * TOUCH;
  else max[axis] = box.min[axis] + 2 * TOUCH;

  let free = Math.abs(distance);
  // From the top down, since most sweeps look for the ground and can end at once.
  for (cell[1] = Math.ceil(max[1] - TOUCH) - 1; cell[1] + 1 > min[1] + TOUCH; cell[1]--) {
    if (axis === 1 && distance < 0 && cell[1] + 1 < box.min[1] - free + TOUCH / 4) break;
    for (cell[2] = Math.floor(min[2] + TOUCH); cell[2] < max[2] - TOUCH; cell[2]++) {
      for (cell[0] = Math.floor(min[0] + TOUCH); cell[0] < max[0] - TOUCH; cell[0]++) {
        const obstacles = obstaclesAt(source, unloaded);
        for (let index = 0; index < obstacles.length; index++) {
          const obstacle = obstacles[index];
          if (!overlapsOn((axis + 1) % 3, box, obstacle, cell)) continue;
          if (!overlapsOn((axis + 2) % 3, box, obstacle, cell)) continue;
          const gap =
            distance > 0
              ? cell[axis] + obstacle.min[axis] - box.max[axis]
              : box.min[axis] - (cell[axis] + obstacle.max[axis]);
          if (gap < -TOUCH || gap >= free) continue;
          for (let part = 0; part < 3; part++) struck[part] = cell[part];
          if (gap < TOUCH / 2) return 0;
          free = gap;
        }
      }
    }
  }
  return distance > 0 ? free : -free;
}

/**
 * Moves a box in place, and gives a bit for each axis on which it was stopped. On an axis of `halts`,
 * that ends the whole move.
 */
export function slide(
  source: BlockSource,
  box: LooseBox,
  motion: ReadonlyVec3,
  unloaded: Unloaded,
  halts = 0,
): number {
  const longest = Math.max(Math.abs(motion[0]), Math.abs(motion[1]), Math.abs(motion[2]));
  const pieces = Math.ceil(longest / MAX_PIECE);
  let blocked = 0;
  for (let turn = 0; turn < 3 * pieces && !(blocked & halts); turn++) {
    const axis = AXIS_ORDER[turn % 3];
    const wanted = motion[axis] / pieces;
    const distance = sweep(source, box, axis, wanted, unloaded);
    if (distance !== wanted) blocked |= 1 << axis;
    shift(box, axis, distance);
  }
  return blocked;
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
  const bits = slide(source, { min, max }, checkVec3('motion', motion, -MAX_MOTION, MAX_MOTION), 'solid');
  return { box: { min, max }, blocked: [(bits & 1) > 0, (bits & 2) > 0, (bits & 4) > 0] };
}
