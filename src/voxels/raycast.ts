import type { BlockSource } from './block-source.ts';
import { aimedBoxes, fluidHeight } from '../blocks/block-state.ts';
import { checkNumber, checkVec3 } from '../base/check.ts';
import { type Box, FACE_NORMALS, type ReadonlyVec3, type Vec3, WORLD_LIMIT } from '../base/space.ts';

export const MAX_RAY_DISTANCE = 100_000;

export interface RaycastOptions {
  /** Whether fluids stop the ray. Default: false. */
  readonly fluids?: boolean;
}

export interface RaycastHit {
  /** The cell that was hit. A block placed against it goes at `block + normal`. */
  readonly block: Vec3;
  readonly id: number;
  readonly normal: Vec3;
  readonly point: Vec3;
  readonly distance: number;
}

/**
 * The first block whose shape the ray meets, within at most 100,000 blocks. A ray that starts inside a
 * shape hits it at distance 0.
 * @example
 * const ground = raycast(world, [0.5, 200, 0.5], [0, -1, 0], 300)?.point;
 */
export function raycast(
  source: BlockSource,
  origin: ReadonlyVec3,
  direction: ReadonlyVec3,
  maxDistance: number,
  { fluids = false }: RaycastOptions = {},
): RaycastHit | undefined {
  const start = checkVec3('origin', origin, -2 * WORLD_LIMIT, 2 * WORLD_LIMIT);
  const length = Math.hypot(...checkVec3('direction', direction, -1e150, 1e150));
  if (length === 0) throw new RangeError('direction must not be [0, 0, 0].');
  checkNumber('maxDistance', maxDistance, 0, MAX_RAY_DISTANCE);

  const unit = direction.map((part) => part / length) as Vec3;
  const cell = start.map(Math.floor) as Vec3;
  const exitAlong = (axis: number): number =>
    unit[axis] === 0 ? Infinity : (cell[axis] + Number(unit[axis] > 0) - start[axis]) / unit[axis];
  const exits = [exitAlong(0), exitAlong(1), exitAlong(2)];

  for (let travelled = 0; travelled <= maxDistance;) {
    const id = source.getBlock(cell[0], cell[1], cell[2]);
    if (id !== 0) {
      const entry = nearestEntry(boxesAt(source, id, cell, fluids), cell, start, unit);
      if (entry && entry.distance <= maxDistance) {
        const point = start.map((part, axis) => part + unit[axis] * entry.distance) as Vec3;
        return { block: cell, id, normal: [...FACE_NORMALS[entry.face]], point, distance: entry.distance };
      }
    }
    const axis = exits[0] <= exits[1] && exits[0] <= exits[2] ? 0 : exits[1] <= exits[2] ? 1 : 2;
    travelled = exits[axis];
    cell[axis] += Math.sign(unit[axis]);
    exits[axis] = exitAlong(axis);
  }
  return undefined;
}

function boxesAt(source: BlockSource, id: number, [x, y, z]: Vec3, fluids: boolean): readonly Box[] {
  const state = source.blocks.get(id);
  const { fluidLevel, baseId } = state;
  if (!fluids || fluidLevel === 0) return aimedBoxes(state);
  const isCovered = source.blocks.get(source.getBlock(x, y + 1, z)).baseId === baseId;
  return [{ min: [0, 0, 0], max: [1, isCovered ? 1 : fluidHeight(fluidLevel) / 16, 1] }];
}

function nearestEntry(
  boxes: readonly Box[],
  cell: Vec3,
  start: Vec3,
  unit: Vec3,
): { distance: number; face: number } | undefined {
  let nearest: { distance: number; face: number } | undefined;
  for (const { min, max } of boxes) {
    let enter = -Infinity;
    let leave = Infinity;
    let face = 0;
    for (let axis = 0; axis < 3; axis++) {
      const low = cell[axis] - start[axis] + min[axis];
      const high = cell[axis] - start[axis] + max[axis];
      if (unit[axis] === 0) {
        if (low > 0 || high <= 0) leave = -Infinity;
        continue;
      }
      const forwards = unit[axis] > 0;
      const near = (forwards ? low : high) / unit[axis];
      leave = Math.min(leave, (forwards ? high : low) / unit[axis]);
      if (near > enter) [enter, face] = [near, axis * 2 + Number(forwards)];
    }
    const distance = Math.max(enter, 0);
    if (enter <= leave && leave > 0 && distance < (nearest?.distance ?? Infinity))
      nearest = { distance, face };
  }
  return nearest;
}
