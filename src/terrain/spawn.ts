import { addDefaultBlocks } from '../blocks/default-blocks.ts';
import { BLOCK, DESERT_HEAT } from './constants.ts';
import type { Spawn } from './generator.ts';
import type { Landscape } from './landscape.ts';
import type { Recipe } from './recipe.ts';
import { COMPASS, type Direction, standingPlace } from './standing-place.ts';
import { type Land, twinFor } from './twin-host.ts';
import { EYE_HEIGHT } from './volume.ts';

/** A survey has this many points each way, this many blocks apart. */
const SIDE = 44;
const SPACING = 24;
/** How many points ahead a view is judged. */
const REACH = 7;
const SHORTLIST = 24;
const MAX_SURVEYS = 64;

interface Viewpoint {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly direction: Direction;
  readonly score: number;
}

/** How much a point wants to be stood on: a low rise in open, green land. */
function judgeGround(land: Land, point: number): number {
  const altitude = altitudeAt(land, point);
  const isOpen = land.moisture[point] < -500;
  const isGreen = land.heat[point] < DESERT_HEAT - 400;
  return Math.min(altitude, 9) * 2 - Math.max(altitude - 14, 0) * 2 + (isOpen ? 16 : 0) + (isGreen ? 40 : 0);
}

/** Favours water and woods near enough for a short view distance, with mountains behind them. */
function judgeView(land: Land, from: number, x: number, z: number): number {
  const ground = altitudeAt(land, from);
  const spacing = SPACING * Math.sqrt(x * x + z * z);
  let water = 0;
  let woods = 0;
  let peak = 0;
  let blocked = 0;
  for (let ahead = 1; ahead <= REACH; ahead++) {
    const distance = ahead * spacing;
    for (let side = -1; side <= 1; side++) {
      const point = from + ahead * (x + z * SIDE) + side * (x * SIDE - z);
      const altitude = altitudeAt(land, point);
      if (distance < 70 && altitude < -1) water += side === 0 ? 2 : 1;
      if (distance < 90 && altitude > 2 && land.moisture[point] > 300) woods++;
      if (distance < 50) blocked += Math.max(altitude - ground + 2, 0) * (side === 0 ? 3 : 0.5);
      // A peak counts for less when it is too close to fit the picture.
      else peak = Math.max(peak, Math.min(altitude - ground, distance * 1.3 - (altitude - ground)));
    }
  }
  return Math.min(water, 5) * 8 + Math.min(woods, 4) * 6 + peak * 0.6 - blocked;
}

function altitudeAt(land: Land, point: number): number {
  return land.altitude[point] / BLOCK;
}

/** The best viewpoints in a square of land that lies `offset` blocks along x. */
function survey(recipe: Recipe, offset: number): Viewpoint[] {
  const blockAt = (index: number): number => (index - SIDE / 2) * SPACING;
  const land = twinFor(recipe).sample(offset + blockAt(0), blockAt(0), SPACING, SIDE);
  const viewpoints: Viewpoint[] = [];
  for (let row = REACH + 1; row < SIDE - REACH - 1; row++) {
    for (let column = REACH + 1; column < SIDE - REACH - 1; column++) {
      const point = column + row * SIDE;
      if (altitudeAt(land, point) < 1) continue;
      let best = -Infinity;
      let direction = COMPASS[0];
      for (let turn = 0; turn < COMPASS.length; turn++) {
        const view = judgeView(land, point, COMPASS[turn][0], COMPASS[turn][1]);
        if (view <= best) continue;
        best = view;
        direction = COMPASS[turn];
      }
      viewpoints.push({
        x: offset + blockAt(column),
        y: recipe.seaLevel + Math.round(altitudeAt(land, point)),
        z: blockAt(row),
        direction,
        score: best + judgeGround(land, point),
      });
    }
  }
  return viewpoints.sort((a, b) => b.score - a.score).slice(0, SHORTLIST);
}

export function findSpawn(landscape: Landscape, skyHeight: number): Spawn {
  const blocks = addDefaultBlocks();
  for (let attempt = 0; attempt < MAX_SURVEYS; attempt++) {
    for (const { x, y, z, direction } of survey(landscape.recipe, attempt * SIDE * SPACING)) {
      const spawn = standingPlace(landscape.generate.bind(landscape), [x, y, z], direction, blocks);
      if (spawn) return spawn;
    }
  }
  return { position: [0.5, skyHeight + EYE_HEIGHT, 0.5], yaw: 0, pitch: 0 };
}
