import { type ReadonlyVec3, type Vec3, WORLD_LIMIT } from '../../base/space.ts';
import { EYE_HEIGHT } from '../../terrain/volume.ts';

const inWorld = (part: number): number => Math.max(-WORLD_LIMIT, Math.min(part, WORLD_LIMIT)) || 0;

/** A camera and a spawn are at a player's eyes, and a pose at the feet. */
export const feetOf = ([x, y, z]: ReadonlyVec3): Vec3 => [inWorld(x), inWorld(y - EYE_HEIGHT), inWorld(z)];
export const eyesOf = ([x, y, z]: ReadonlyVec3): Vec3 => [x, inWorld(y + EYE_HEIGHT), z];
