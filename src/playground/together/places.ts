import {
  type BlockSource,
  type BlockState,
  type Box,
  raycast,
  type ReadonlyVec3,
  type Vec3,
} from 'chunkwright';
import { subtract } from '../tools/ground.ts';

const EYE_HEIGHT = 1.62;
/** How far off a place is looked for, in blocks, and how far above or below. */
const REACH = 7;
const CLIMB = 3;
/** Far enough to see all of someone, and near enough to talk. */
const BEST_DISTANCE = 5;
const ELBOW_ROOM = 1.5;

export const eyesOf = ([x, y, z]: ReadonlyVec3): Vec3 => [x, y + EYE_HEIGHT, z];
export const feetOf = ([x, y, z]: ReadonlyVec3): Vec3 => [x, y - EYE_HEIGHT, z];

const distance = (from: ReadonlyVec3, to: ReadonlyVec3): number => Math.hypot(...subtract(to, from));

export const isCrowded = (feet: ReadonlyVec3, taken: readonly ReadonlyVec3[]): boolean =>
  taken.some((other) => distance(feet, other) < ELBOW_ROOM);

/** What `placeNear` needs loaded. */
export function aroundOf(feet: ReadonlyVec3): Box {
  const corner = (offset: number): Vec3 => feet.map((part) => Math.floor(part) + offset) as Vec3;
  return { min: corner(-REACH), max: corner(REACH + 1) };
}

/** The angles that look from one point at another. */
export function facing(from: ReadonlyVec3, to: ReadonlyVec3): { yaw: number; pitch: number } {
  const [x, y, z] = subtract(to, from);
  return { yaw: Math.atan2(-x, -z), pitch: Math.atan2(y, Math.hypot(x, z)) };
}

/**
 * A free place from which someone can be seen: on dry ground if there is any, and as nearly in the direction
 * `yaw` from them as it can be. Only someone who is walled in must share their own place.
 */
export function placeNear(
  world: BlockSource,
  someone: ReadonlyVec3,
  yaw: number,
  taken: readonly ReadonlyVec3[],
): { feet: Vec3; hasGround: boolean } {
  const stateAt = (x: number, y: number, z: number): BlockState => world.blocks.get(world.getBlock(x, y, z));
  const best: Vec3 = [
    someone[0] - Math.sin(yaw) * BEST_DISTANCE,
    someone[1],
    someone[2] - Math.cos(yaw) * BEST_DISTANCE,
  ];
  const [cx, cy, cz] = someone.map((part) => Math.floor(part + 1e-3));
  const places: { feet: Vec3; hasGround: boolean; cost: number }[] = [];
  for (let y = cy - CLIMB; y <= cy + CLIMB; y++) {
    for (let z = cz - REACH; z <= cz + REACH; z++) {
      for (let x = cx - REACH; x <= cx + REACH; x++) {
        const feet: Vec3 = [x + 0.5, y, z + 0.5];
        const [legs, head] = [stateAt(x, y, z), stateAt(x, y + 1, z)];
        if (legs.solid || head.solid || isCrowded(feet, [someone, ...taken])) continue;
        const hasGround = stateAt(x, y - 1, z).solid;
        const discomfort = (hasGround ? 0 : 1) + (head.fluidLevel > 0 ? 2 : 0);
        places.push({ feet, hasGround, cost: distance(feet, best) + discomfort * 4 * REACH });
      }
    }
  }
  const isInSight = ({ feet }: { feet: Vec3 }): boolean =>
    !raycast(world, eyesOf(feet), subtract(someone, feet), distance(feet, someone));
  const { feet, hasGround } = places.sort((a, b) => a.cost - b.cost).find(isInSight) ?? {
    feet: [...someone] as Vec3,
    hasGround: stateAt(cx, cy - 1, cz).solid,
  };
  return { feet, hasGround };
}
