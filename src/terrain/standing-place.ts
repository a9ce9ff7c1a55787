import type { BlockRegistry } from '../blocks/block-registry.ts';
import type { BlockState } from '../blocks/block-state.ts';
import type { ReadonlyVec3, Vec3 } from '../base/space.ts';
import type { Spawn, VolumeRequest } from './generator.ts';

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

/** The side of the cube that is searched. It lies mostly ahead, so that the view can be checked. */
const PLOT = 40;
const LEAD = 12;
/** How far from the wanted place one may stand, sideways and up or down. */
const LEEWAY = 4;
const NEARBY = 5;
const GROUND = ['grass', 'forest_grass', 'snowy_grass', 'sand', 'snow', 'stone'];

type Generate = (request: VolumeRequest, voxels: Uint16Array, blocks: BlockRegistry) => void;

/** A plot as seen from above. Columns are looked at when asked for, since most places are refused early. */
class Tops {
  readonly #voxels: Uint16Array;
  readonly #blocks: BlockRegistry;
  readonly #heights = new Uint8Array(PLOT * PLOT);

  constructor(voxels: Uint16Array, blocks: BlockRegistry) {
    this.#blocks = blocks;
    this.#voxels = voxels;
  }

  height(column: number): number {
    if (this.#heights[column] === 0) {
      let y = PLOT - 1;
      while (y > 0 && this.#voxels[column + y * PLOT * PLOT] === 0) y--;
      this.#heights[column] = y + 1;
    }
    return this.#heights[column];
  }

  block(column: number): BlockState {
    return this.#blocks.get(this.#voxels[column + (this.height(column) - 1) * PLOT * PLOT]);
  }
}

/** Whether neither a tree nor a hill stands in the wedge ahead, within `reach` blocks along each axis. */
function hasView(tops: Tops, u: number, v: number, direction: Direction, reach: number): boolean {
  const [dx, dz] = direction;
  const length = Math.sqrt(dx * dx + dz * dz);
  const ground = tops.height(u + v * PLOT);
  const [right, front] = [Math.min(reach, PLOT - 1 - u), Math.min(reach, PLOT - 1 - v)];
  for (let z = -Math.min(reach, v); z <= front; z++) {
    for (let x = -Math.min(reach, u); x <= right; x++) {
      const ahead = (x * dx + z * dz) / length;
      if (ahead < -1 || Math.abs(x * dz - z * dx) / length > 3 + ahead / 2) continue;
      const column = u + x + (v + z) * PLOT;
      const rise = tops.height(column) - ground;
      if (rise <= -5) continue;
      const { name, solid } = tops.block(column);
      if (solid && (rise > 0.5 + ahead / 6 || name.endsWith('leaves'))) return false;
    }
  }
  return true;
}

/** The highest place near a point that has dry ground, open sky, and a free view in the direction. */
export function standingPlace(
  generate: Generate,
  [x, y, z]: ReadonlyVec3,
  direction: Direction,
  blocks: BlockRegistry,
): Spawn | undefined {
  const [dx, dz] = direction;
  const [wantedX, wantedZ] = [PLOT / 2 - dx * LEAD, PLOT / 2 - dz * LEAD];
  const origin = [x - wantedX, y - PLOT / 3, z - wantedZ].map(Math.floor) as Vec3;
  const voxels = new Uint16Array(PLOT ** 3);
  generate({ origin, size: PLOT, step: 1 }, voxels, blocks);
  const tops = new Tops(voxels, blocks);

  let best: Vec3 | undefined;
  for (let v = wantedZ - LEEWAY; v <= wantedZ + LEEWAY; v++) {
    for (let u = wantedX - LEEWAY; u <= wantedX + LEEWAY; u++) {
      const column = u + v * PLOT;
      const feet = origin[1] + tops.height(column);
      if (Math.abs(feet - y) > LEEWAY || (best && feet <= best[1])) continue;
      if (!GROUND.includes(tops.block(column).name)) continue;
      // Most views are blocked close by, which is quick to see.
      if (hasView(tops, u, v, direction, NEARBY) && hasView(tops, u, v, direction, PLOT)) {
        best = [origin[0] + u, feet, origin[2] + v];
      }
    }
  }
  if (!best) return undefined;
  return {
    position: [best[0] + 0.5, best[1] + EYE_HEIGHT, best[2] + 0.5],
    yaw: Math.atan2(0 - dx, -dz),
    pitch: -0.04,
  };
}
