import { type Camera, CAMERA_MODES } from '../render/scene/camera.ts';
import type { Spawn, TerrainGenerator } from '../terrain/generator.ts';
import { EYE_HEIGHT } from '../terrain/volume.ts';
import type { BlockRegistry } from '../blocks/block-registry.ts';
import { checkChoice, checkNumber, checkVec3 } from '../base/check.ts';
import { WORLD_LIMIT } from '../base/space.ts';
import { DEFAULT_SKY_HEIGHT } from './streaming/streamer.ts';

const SEARCHED_SECTIONS = 16;

export type Pose = Pick<Camera, 'position' | 'yaw' | 'pitch'> & Partial<Pick<Camera, 'mode' | 'distance'>>;

export function poseOf({ position: [x, y, z], yaw, pitch, mode, distance }: Camera): Pose {
  return { position: [x, y, z], yaw, pitch, mode, distance };
}

function checkPose({ position, yaw, pitch, mode, distance }: Spawn & Partial<Pose>): Pose {
  return {
    position: checkVec3('position', position, -WORLD_LIMIT, WORLD_LIMIT),
    yaw: checkNumber('yaw', yaw, -1e9, 1e9),
    pitch: checkNumber('pitch', pitch, -1e9, 1e9),
    ...(mode !== undefined && { mode: checkChoice('mode', mode, CAMERA_MODES) }),
    ...(distance !== undefined && { distance: checkNumber('distance', distance, 0.01, 100_000) }),
  };
}

/** A pose from a save, unless it is damaged. */
export function usablePose(saved: object | undefined): Pose | undefined {
  try {
    return saved && checkPose(saved as Pose);
  } catch {
    return undefined;
  }
}

/** Where the generator wants a new player, or else on the highest block at the origin. */
export function spawnOf(generator: TerrainGenerator, blocks: BlockRegistry): Pose {
  try {
    if (generator.spawn) return checkPose(generator.spawn() as Pose);
    return standingOn(groundAtOrigin(generator, blocks));
  } catch {
    // A generator that throws is reported when streaming meets the same fault.
    return standingOn(0);
  }
}

function standingOn(ground: number): Pose {
  return { position: [0.5, ground + EYE_HEIGHT, 0.5], yaw: 0, pitch: 0 };
}

function groundAtOrigin(generator: TerrainGenerator, blocks: BlockRegistry): number {
  const top = Math.ceil((generator.skyHeight ?? DEFAULT_SKY_HEIGHT) / 32) * 32;
  for (let bottom = top - 32; bottom >= top - 32 * SEARCHED_SECTIONS; bottom -= 32) {
    const voxels = new Uint16Array(32 ** 3);
    const pending = generator.generate({ origin: [0, bottom, 0], size: 32, step: 1 }, voxels, blocks);
    if (pending instanceof Promise) {
      pending.catch(() => {});
      return generator.skyHeight ?? 0;
    }
    for (let y = 31; y >= 0; y--) if (voxels[y << 10] !== 0) return bottom + y + 1;
  }
  return 0;
}
