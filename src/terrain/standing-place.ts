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
const GROUND = ['grass', 'forest_grass', 'snowy_grass', 'sand', 'snow', 'stone'];

type Generate = (request: VolumeRequest, voxels: Uint16Array, blocks: BlockRegistry) => void;

/** Each column of a plot as seen from above. */
interface Tops {
  readonly heights: Int16Array;
  readonly states: readonly BlockState[];
}

function topsOf(voxels: Uint16Array, blocks: BlockRegistry): Tops {
  const heights = new Int16Array(PLOT * PLOT);
  const states = Array.from(heights, (_, column) => {
    let y = PLOT - 1;
    while (y > 0 && voxels[column + y * PLOT * PLOT] === 0) y--;
    heights[column] = y + 1;
    return blocks.get(voxels[column + y * PLOT * PLOT]);
  });
  return { heights, states };
}

/** Whether neither a tree nor a hill stands in the wedge ahead. */
function hasView({ heights, states }: Tops, from: number, [dx, dz]: Direction): boolean {
  const length = Math.sqrt(dx * dx + dz * dz);
  return states.every(({ name, solid }, column) => {
    const x = (column % PLOT) - (from % PLOT);
    const z = Math.floor(column / PLOT) - Math.floor(from / PLOT);
    const ahead = (x * dx + z * dz) / length;
    if (!solid || ahead < -1 || Math.abs(x * dz - z * dx) / length > 3 + ahead / 2) return true;
    return heights[column] - heights[from] <= (name.endsWith('leaves') ? -5 : 0.5 + ahead / 6);
  });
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
  const tops = topsOf(voxels, blocks);

  let best: Vec3 | undefined;
  for (let v = wantedZ - LEEWAY; v <= wantedZ + LEEWAY; v++) {
    for (let u = wantedX - LEEWAY; u <= wantedX + LEEWAY; u++) {
      const column = u + v * PLOT;
      const feet = origin[1] + tops.heights[column];
      if (Math.abs(feet - y) > LEEWAY || (best && feet <= best[1])) continue;
      if (GROUND.includes(tops.states[column].name) && hasView(tops, column, direction)) {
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
