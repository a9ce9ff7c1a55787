import type { BlockRegistry } from '../voxels/block-registry.ts';
import type { ReadonlyVec3 } from '../voxels/space.ts';
import type { Spawn } from './generator.ts';
import { TREE_HEIGHT } from './tree-shapes.ts';
import { EYE_HEIGHT } from './volume.ts';

export type Direction = readonly [x: number, z: number];

export const COMPASS: readonly Direction[] = [
  [0, -1],
  [1, -1],
  [1, 0],
  [1, 1],
  [0, 1],
  [-1, 1],
  [-1, 0],
  [-1, -1],
];

/** The side of the cube that is searched. */
export const PLOT = 32;

/** The view must be free for this many blocks ahead, and this many to each side. */
const AHEAD = 9;
const ASIDE = 3;
const GROUND = ['grass', 'forest_grass', 'snowy_grass', 'sand', 'snow', 'stone'];

/** The highest place in the middle of a plot that has dry ground, open sky, and nothing in the way ahead. */
export function standingPlace(
  voxels: Uint16Array,
  origin: ReadonlyVec3,
  [dx, dz]: Direction,
  blocks: BlockRegistry,
): Spawn | undefined {
  const ground = GROUND.map((name) => blocks.id(name));
  const blockAt = (x: number, y: number, z: number): number => voxels[x + PLOT * (z + PLOT * y)];
  const heightAt = (x: number, z: number): number => {
    let y = PLOT;
    while (y > 0 && blockAt(x, y - 1, z) === 0) y--;
    return y;
  };
  const hasView = (x: number, feet: number, z: number): boolean => {
    for (let ahead = 0; ahead <= AHEAD; ahead++) {
      for (let side = -ASIDE; side <= ASIDE; side++) {
        if (heightAt(x + ahead * dx - side * dz, z + ahead * dz + side * dx) > feet + 1) return false;
      }
    }
    return true;
  };

  let best: ReadonlyVec3 | undefined;
  for (let z = AHEAD + ASIDE; z < PLOT - AHEAD - ASIDE; z++) {
    for (let x = AHEAD + ASIDE; x < PLOT - AHEAD - ASIDE; x++) {
      const feet = heightAt(x, z);
      if (feet <= (best?.[1] ?? 0) || feet > PLOT - TREE_HEIGHT) continue;
      if (ground.includes(blockAt(x, feet - 1, z)) && hasView(x, feet, z)) best = [x, feet, z];
    }
  }
  if (!best) return undefined;
  return {
    position: [origin[0] + best[0] + 0.5, origin[1] + best[1] + EYE_HEIGHT, origin[2] + best[2] + 0.5],
    yaw: Math.atan2(0 - dx, -dz),
    pitch: 0.05,
  };
}
