import { addDefaultBlocks } from '../voxels/default-blocks.ts';

import { FIELD_COUNT, type Recipe, sampleFields } from './fields.ts';
import type { Spawn } from './generator.ts';
import { BLOCK, DESERT_HEAT, Land, shapeLand } from './landform.ts';
import type { Landscape } from './landscape.ts';
import { COMPASS, type Direction, PLOT, standingPlace } from './standing-place.ts';
import { EYE_HEIGHT } from './volume.ts';

/** A survey has this many points each way, this many blocks apart. */
const SIDE = 44;
const SPACING = 24;
/** How many points ahead a view is judged. */
const REACH = 7;
const SHORTLIST = 8;
const MAX_SURVEYS = 64;

interface Viewpoint {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly direction: Direction;
  readonly score: number;
}

/** Favours a low rise in open, green land that looks over water towards woods and mountains. */
function judge(land: Int32Array, from: number, stride: number, sideways: number, distance: number): number {
  const altitudeAt = (point: number): number => land[point * 4 + Land.ALTITUDE] / BLOCK;
  const eyes = altitudeAt(from) + 2;
  let [water, peak, woods, blocked] = [0, 0, 0, 0];
  for (let ahead = 1; ahead <= REACH; ahead++) {
    const blocks = ahead * distance;
    for (let side = -1; side <= 1; side++) {
      const point = from + ahead * stride + (ahead > 1 ? side * sideways : 0);
      const altitude = altitudeAt(point);
      if (blocks < 80 && altitude < -1) water++;
      if (blocks < 100 && altitude > 2 && altitude < 50 && land[point * 4 + Land.MOISTURE] > 500) woods++;
      if (blocks < 50) blocked += Math.max(altitude - eyes + 3, 0);
      else peak = Math.max(peak, Math.min((altitude - eyes) / blocks, 0.55) * Math.min(altitude, 100));
    }
  }
  const isOpen = land[from * 4 + Land.MOISTURE] < 100;
  const isGreen = land[from * 4 + Land.HEAT] < DESERT_HEAT - 400;
  const perch = Math.min(eyes, 14) - Math.max(eyes - 24, 0);
  return (
    Math.min(water, 4) * 7 +
    Math.min(woods, 4) * 4 +
    peak +
    perch -
    blocked +
    (isOpen ? 15 : 0) +
    (isGreen ? 30 : 0)
  );
}

/** The best viewpoints in a square of land that lies `offset` blocks along x. */
function survey(recipe: Recipe, offset: number): Viewpoint[] {
  const land = new Int32Array(SIDE * SIDE * 4);
  const fields = new Int32Array(FIELD_COUNT);
  const blockAt = (index: number): number => (index - SIDE / 2) * SPACING;
  for (let point = 0; point < SIDE * SIDE; point++) {
    sampleFields(recipe, offset + blockAt(point % SIDE), blockAt(Math.floor(point / SIDE)), fields);
    shapeLand(recipe, fields, land, point * 4);
  }
  const viewpoints: Viewpoint[] = [];
  for (let row = REACH + 1; row < SIDE - REACH - 1; row++) {
    for (let column = REACH + 1; column < SIDE - REACH - 1; column++) {
      const point = column + row * SIDE;
      if (land[point * 4 + Land.ALTITUDE] < BLOCK / 2) continue;
      const y = recipe.seaLevel + Math.round(land[point * 4 + Land.ALTITUDE] / BLOCK);
      const views = COMPASS.map((direction): Viewpoint => {
        const [x, z] = direction;
        const score = judge(land, point, x + z * SIDE, x * SIDE - z, SPACING * Math.sqrt(x * x + z * z));
        return { x: offset + blockAt(column), y, z: blockAt(row), direction, score };
      });
      viewpoints.push(views.reduce((best, view) => (view.score > best.score ? view : best)));
    }
  }
  return viewpoints.sort((a, b) => b.score - a.score).slice(0, SHORTLIST);
}

export function findSpawn(landscape: Landscape, skyHeight: number): Spawn {
  const blocks = addDefaultBlocks();
  for (let attempt = 0; attempt < MAX_SURVEYS; attempt++) {
    for (const { x, y, z, direction } of survey(landscape.recipe, attempt * SIDE * SPACING)) {
      const origin = [x - PLOT / 2, y - PLOT / 4, z - PLOT / 2] as const;
      const voxels = new Uint16Array(PLOT ** 3);
      landscape.generate({ origin, size: PLOT, step: 1 }, voxels, blocks);
      const spawn = standingPlace(voxels, origin, direction, blocks);
      if (spawn) return spawn;
    }
  }
  return { position: [0.5, skyHeight + EYE_HEIGHT, 0.5], yaw: 0, pitch: 0 };
}
