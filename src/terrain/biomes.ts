import { Column } from './column-grid.ts';
import { Field, plainField, type Recipe } from './fields.ts';
import { canopyOf, Flora, TREE_LEVELS } from './flora.ts';
import { BLOCK, DESERT_HEAT, Land, type Lattice } from './landform.ts';
import { Material } from './materials.ts';
import { clamp, hash, ONE, ramp } from './noise.ts';
import { cellsBelow } from './volume.ts';

/** The most that crags add to or take from the smooth land, in blocks. */
export const CRAG_HEIGHT = 7;
/** How far the leaf-coloured top of a distant forest stands above its ground. */
export const CANOPY_HEIGHT = 6;
export const MAX_SOIL_DEPTH = 32;
/** Far snow lies this deep, or the rock under it would show at every step of a slope. */
export const FAR_SNOW_CELLS = 3;

/** With more trees than this, a place counts as forest from afar. */
export const FOREST_TREES = 110;

/** The first cell above the sea. A cell is wet if any of it is, so that seas never vanish from afar. */
export function seaCells(seaLevel: number, level: number): number {
  return -(-seaLevel >> level) | 0;
}

/** Rounds ground to cells, but never across the sea's surface, so that coasts stay in place. */
export function groundCells(height: number, seaLevel: number, level: number): number {
  const cells = cellsBelow(height, 1 << level);
  const sea = seaCells(seaLevel, level);
  return height < seaLevel ? Math.min(cells, sea - 1) : Math.max(cells, sea);
}

function forestFlora(warmth: number, grove: number): number {
  if (warmth < -1150) return Flora.PINES;
  if (grove < -1000) return grove < -1900 ? Flora.AUTUMN : Flora.BIRCHES;
  return grove > 1800 ? Flora.BLOSSOM : Flora.OAKS;
}

/** Flowers grow in drifts of one colour. */
export function meadowPlant(roll: number, patch: number, grove: number): number {
  if (roll < (-patch - 900) >> 5) {
    return grove > 700 ? Material.RED_FLOWER : grove < -700 ? Material.BLUE_FLOWER : Material.YELLOW_FLOWER;
  }
  return roll > 238 - (patch >> 8) ? Material.TALL_GRASS : Material.AIR;
}

/** Decides each column's height, cover and growth; shaders/terrain-biomes.wgsl is its twin. */
export class Biomes {
  readonly #recipe: Recipe;
  readonly #flora: Int32Array;
  readonly #land = new Int32Array(4);

  constructor(recipe: Recipe, flora: Int32Array) {
    this.#recipe = recipe;
    this.#flora = flora;
  }

  /** Writes the `Column` numbers of a cell at `at`. */
  describe(lattice: Lattice, cellX: number, cellZ: number, columns: Int16Array, at: number): void {
    const recipe = this.#recipe;
    const { level } = lattice;
    const slope = this.#interpolate(lattice, cellX, cellZ);
    const land = this.#land;
    const x = (cellX << level) + ((1 << level) >> 1);
    const z = (cellZ << level) + ((1 << level) >> 1);
    // Noise that is finer than the cells would only speckle them.
    const crag = level < 2 ? plainField(recipe, Field.CRAGS, x, z) : 0;
    const patch = level < 4 ? plainField(recipe, Field.PATCHES, x, z) : 0;
    const grove = level < 6 ? plainField(recipe, Field.GROVES, x, z) : 0;
    const bits = level === 0 ? hash(x, 0, z, recipe.seed) : 0x8080;
    const roll = bits & 255;
    // Ragged at the scale of a few blocks, so that biomes fray into each other.
    const fray = (patch >> 4) + (crag >> 4) + (((bits >> 8) & 255) >> 1) - 64;

    const relief = clamp((crag >> 1) + patch, -ONE, ONE);
    const altitude =
      land[Land.ALTITUDE] + ((((relief * land[Land.ROUGHNESS]) >> 12) * CRAG_HEIGHT * BLOCK) >> 12);
    let height = recipe.seaLevel + ((altitude + BLOCK / 2) >> 6);
    const heat = land[Land.HEAT] + (fray >> 2);
    const chill = ((Math.max(altitude, 0) * 94) / Math.max(recipe.height, 96)) | 0;
    const warmth = (land[Land.HEAT] >> 2) + 400 - chill + fray;
    const steepness = slope + (fray >> 4) + (((crag + patch) * Math.min(slope, 128)) >> 14);
    const forest = ramp(land[Land.MOISTURE] + fray, -700, 1000);

    let top: number = Material.STONE;
    let soil: number = Material.STONE;
    let soilDepth = 4;
    let plant: number = Material.AIR;
    let trees = 0;
    let flora: number = Flora.MEADOW;
    if (height < recipe.seaLevel) {
      if (steepness < 80)
        top = soil = altitude + (patch >> 4) < -13 * BLOCK ? Material.GRAVEL : Material.SAND;
    } else if (heat > DESERT_HEAT && warmth > -1500) {
      top = steepness < 50 ? Material.SAND : Material.SANDSTONE;
      soil = Material.SANDSTONE;
      soilDepth = clamp(altitude >> 6, 4, MAX_SOIL_DEPTH);
      if (top === Material.SAND) {
        const isOasis = altitude < 3 * BLOCK;
        flora = isOasis ? Flora.PALMS : Flora.CACTI;
        trees = isOasis ? 40 : 26;
        if (roll < 2) plant = Material.DRY_BUSH;
      }
    } else if (altitude + (patch >> 6) < 105 && steepness < 50) {
      top = soil = Material.SAND;
      flora = Flora.PALMS;
      if (heat > 0 && altitude > BLOCK / 2) trees = 34;
    } else if (warmth < -2500) {
      if (steepness < 92 + ((-2500 - warmth) >> 4)) top = soil = Material.SNOW;

      if (level > 0) soilDepth = FAR_SNOW_CELLS << level;
    } else if (steepness < 104 + (warmth >> 6)) {
      const isSnowy = warmth < -2100;
      top = isSnowy ? Material.SNOWY_GRASS : forest > ONE / 2 ? Material.FOREST_GRASS : Material.GRASS;
      soil = steepness < 64 ? Material.DIRT : Material.STONE;
      trees = isSnowy ? 12 + (forest >> 6) : 7 + ((forest * 200) >> 12);
      if (forest > ONE / 16 || warmth < -1150) flora = forestFlora(warmth, grove + fray * 2);
      if (!isSnowy) plant = meadowPlant(roll, forest > ONE / 2 ? 0 : patch, grove);
    }

    // Caves may break the surface in patches of dry land. Nothing grows there, so nothing is left hanging.
    const opening = altitude > 5 * BLOCK ? clamp((patch - 1500) >> 6, 0, 12) : 0;
    if (opening > 3) trees = plant = 0;
    if (level > 0 || ((bits >> 16) & 255) >= recipe.vegetation) plant = Material.AIR;
    trees = (trees * recipe.vegetation) >> 8;
    if (level >= TREE_LEVELS && trees > FOREST_TREES) {
      top = canopyOf(this.#flora, flora);
      height += CANOPY_HEIGHT;
    }

    columns[at + Column.HEIGHT] = groundCells(height, recipe.seaLevel, level);
    columns[at + Column.TOP] = top;
    columns[at + Column.SOIL] = soil;
    columns[at + Column.SOIL_DEPTH] = Math.max(soilDepth >> level, 1);
    columns[at + Column.PLANT] = plant;
    columns[at + Column.ROOF] = height - 4 + opening;
    columns[at + Column.TREES] = trees;
    columns[at + Column.FLORA] = flora;
  }

  /** Sets `#land` from the nine nearest lattice points, and returns the slope in 64ths. */
  #interpolate({ level, shift, side, left, back, points }: Lattice, cellX: number, cellZ: number): number {
    // The cell's centre, in eighths of the way across its lattice square.
    const u = ((cellX & ((1 << shift) - 1)) * 2 + 1) << (2 - shift);
    const v = ((cellZ & ((1 << shift) - 1)) * 2 + 1) << (2 - shift);
    const first = ((cellX >> shift) - 1 - left + ((cellZ >> shift) - 1 - back) * side) * 4;
    const before = (8 - u) * (8 - u);
    const after = u * u;
    const middle = 128 - before - after;
    let altitude = 0;
    let roughness = 0;
    let heat = 0;
    let moisture = 0;
    let slopeX = 0;
    let slopeZ = 0;
    for (let row = 0; row < 3; row++) {
      const at = first + row * side * 4;
      const weight = row === 0 ? (8 - v) * (8 - v) : row === 2 ? v * v : 128 - (8 - v) * (8 - v) - v * v;
      const rowAltitude = points[at] * before + points[at + 4] * middle + points[at + 8] * after;
      altitude += rowAltitude * weight;
      roughness += (points[at + 1] * before + points[at + 5] * middle + points[at + 9] * after) * weight;
      heat += (points[at + 2] * before + points[at + 6] * middle + points[at + 10] * after) * weight;
      moisture += (points[at + 3] * before + points[at + 7] * middle + points[at + 11] * after) * weight;
      slopeX += (points[at] * (u - 8) + points[at + 4] * (8 - 2 * u) + points[at + 8] * u) * weight;
      slopeZ += rowAltitude * (row === 0 ? v - 8 : row === 2 ? v : 8 - 2 * v);
    }
    this.#land[Land.ALTITUDE] = altitude >> 14;
    this.#land[Land.ROUGHNESS] = roughness >> 14;
    this.#land[Land.HEAT] = heat >> 14;
    this.#land[Land.MOISTURE] = moisture >> 14;
    const steeper = Math.max(Math.abs(slopeX), Math.abs(slopeZ));
    const gentler = Math.min(Math.abs(slopeX), Math.abs(slopeZ));
    return (steeper + (gentler >> 1)) >> (10 + shift + level);
  }
}
