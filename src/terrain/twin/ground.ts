// Stone, soil, the top block, plants and water; the twin of `layGround` in shaders/terrain-fill.wgsl.
import { Material, RED_STRATA } from '../constants.ts';
import { seaCells } from './biomes.ts';
import {
  above,
  all,
  and,
  cellsAt,
  equal,
  fillCells,
  highestLane,
  type Int,
  intAt,
  LANES,
  lookUp,
  lowestLane,
  setCells,
  when,
} from './lanes.ts';
import {
  HEIGHT,
  IDS,
  LEVEL,
  LOWEST_SOIL,
  MARGIN,
  PLANT,
  SIDE,
  SOIL,
  SOIL_START,
  TOP,
  VOXELS,
} from './memory.ts';

// @inline
function idOf(material: Int): Int {
  return intAt(IDS + material * 4);
}

// @inline
export function between(value: Int, low: Int, high: Int): Int {
  return value < low ? low : value > high ? high : value;
}

/** Writes every cell of the volume in a stack whose lowest cells are at the height `bottom`. */
export function layGround(stack: Int, bottom: Int): void {
  const level = intAt(stack + LEVEL);
  const margin = intAt(stack + MARGIN);
  const side = intAt(stack + SIDE);
  const size = side - 2 * margin;
  const layer = size * size * 2;
  const sea = seaCells(level);
  const stone = idOf(Material.STONE);

  // Whole layers first, so that columns need only be written from the bedrock to their tops.
  const bedrock = between(intAt(stack + LOWEST_SOIL) - bottom, 0, size);
  const sky = between(sea - bottom, bedrock, size);
  fillCells(VOXELS, VOXELS + bedrock * layer, stone);
  fillCells(VOXELS + bedrock * layer, VOXELS + sky * layer, idOf(Material.WATER));
  fillCells(VOXELS + sky * layer, VOXELS + size * layer, 0);
  if (bedrock === size) return;

  for (let z = 0; z < size; z++) {
    for (let next = 0; next < size; next += LANES) {
      const x = between(next, 0, size - LANES);
      const column = stack + (x + margin + (z + margin) * side) * 2;
      const height = cellsAt(column + HEIGHT);
      const soilStart = cellsAt(column + SOIL_START);
      const rockEnd = between(lowestLane(soilStart), bottom, bottom + size);
      const end = between(highestLane(height) + 1, bottom, bottom + size);
      let y = bottom + bedrock;
      let at = VOXELS + (x + z * size) * 2 + bedrock * layer;
      for (; y < rockEnd; y++, at += layer) setCells(at, all(stone));
      if (y >= end) continue;

      const top = lookUp(IDS, cellsAt(column + TOP));
      const soil = lookUp(IDS, cellsAt(column + SOIL));
      const plant = lookUp(IDS, cellsAt(column + PLANT));
      for (; y < end; y++, at += layer) {
        const open = y < sea ? all(idOf(Material.WATER)) : and(equal(height, y), plant);
        let ground = when(above(soilStart, y), stone, when(equal(height, y + 1), top, soil));
        if ((RED_STRATA >> (y << level)) & 1) {
          ground = when(equal(ground, idOf(Material.SANDSTONE)), idOf(Material.RED_SANDSTONE), ground);
        }
        setCells(at, when(above(height, y), ground, open));
      }
    }
  }
}
