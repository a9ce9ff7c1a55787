import type { ReadonlyVec3 } from '../../base/space.ts';
import type { Entity } from './entity.ts';

/** Columns are 2 blocks wide. They wrap after `SIDE`, so a list may also hold entities from far away. */
const SIDE = 128;
const columnOf = (at: number): number => Math.floor(at / 2);
const indexOf = (x: number, z: number): number => (x & (SIDE - 1)) + (z & (SIDE - 1)) * SIDE;

/** The share of an overlap that is undone in one tick. Being soft, a crowd lets a walker through. */
const FIRMNESS = 0.25;
const MIN_OVERLAP = 0.01;

/** Entities by where they stand, so that finding neighbours does not take longer in a fuller world. */
export class Crowd {
  /** The half width of the widest type. */
  margin = 0.3;
  /** The first of each column's list. The entities themselves are its links, which spares a crowd memory. */
  #firsts: (Entity | undefined)[] = [];

  /** Files an entity where it now is, or nowhere if it has been removed. */
  file(entity: Entity): void {
    const { position, column, next } = entity;
    const index = entity.isRemoved ? -1 : indexOf(columnOf(position[0]), columnOf(position[2]));
    if (index === column) return;
    if (this.#firsts.length === 0) this.#firsts = Array.from({ length: SIDE * SIDE });
    const firsts = this.#firsts;
    if (column >= 0) {
      let before = firsts[column]!;
      if (before === entity) firsts[column] = next;
      else {
        while (before.next !== entity) before = before.next!;
        before.next = next;
      }
    }
    entity.column = index;
    entity.next = index < 0 ? undefined : firsts[index];
    if (index >= 0) firsts[index] = entity;
  }

  /** Writes into a list at least all entities within `reach` of a point along x and z, and tells how many. */
  gather(point: ReadonlyVec3, reach: number, into: Entity[]): number {
    const half = Math.min(reach, 2 * SIDE);
    const lowX = columnOf(point[0] - half);
    const lowZ = columnOf(point[2] - half);
    const endX = Math.min(lowX + SIDE, columnOf(point[0] + half) + 1);
    const endZ = Math.min(lowZ + SIDE, columnOf(point[2] + half) + 1);
    let count = 0;
    for (let z = lowZ; z < endZ; z++) {
      for (let x = lowX; x < endX; x++)
        for (let entity = this.#firsts[indexOf(x, z)]; entity; entity = entity.next) into[count++] = entity;
    }
    return count;
  }
}

/**
 * The share of its way from `from` to `to` after which a box of this size meets an entity, or ∞ if it does
 * not. Meanwhile the entity goes from `start` to its position. A ray is a box without size.
 */
export function meeting(
  from: ReadonlyVec3,
  to: ReadonlyVec3,
  size: { readonly width: number; readonly height: number },
  entity: Entity,
  start: ReadonlyVec3,
): number {
  const { position, options } = entity.body;
  const half = (size.width + options.width) / 2;
  let enter = 0;
  let leave = 1;
  for (let axis = 0; axis < 3 && enter <= leave; axis++) {
    const apart = from[axis] - start[axis];
    const motion = to[axis] - position[axis] - apart;
    const low = (axis === 1 ? -size.height : -half) - apart;
    const high = (axis === 1 ? options.height : half) - apart;
    if (motion === 0 && (low > 0 || high < 0)) return Infinity;
    if (motion === 0) continue;
    enter = Math.max(enter, (motion > 0 ? low : high) / motion);
    leave = Math.min(leave, (motion > 0 ? high : low) / motion);
  }
  return enter <= leave ? enter : Infinity;
}

/** Adds to the shoves of two entities that overlap. */
export function shoveApart(first: Entity, second: Entity): void {
  const a = first.body.options;
  const b = second.body.options;
  const dx = first.position[0] - second.position[0];
  const dz = first.position[2] - second.position[2];
  const overlap = (a.width + b.width) / 2 - Math.max(Math.abs(dx), Math.abs(dz));
  if (overlap < MIN_OVERLAP) return;
  // A little askew, so that two who meet head-on get past each other.
  const angle = dx === 0 && dz === 0 ? first.order + 2.4 * second.order : Math.atan2(dz, dx) + 0.3;
  const weight = first.definition!.body?.fixed ? 1e9 : a.width * a.width * a.height;
  const otherWeight = second.definition!.body?.fixed ? 1e9 : b.width * b.width * b.height;
  const strength = (overlap * FIRMNESS) / (weight + otherWeight);
  const x = Math.cos(angle) * strength;
  const z = Math.sin(angle) * strength;
  first.isShoved = second.isShoved = true;
  first.shove[0] += x * otherWeight;
  first.shove[2] += z * otherWeight;
  second.shove[0] -= x * weight;
  second.shove[2] -= z * weight;
}
