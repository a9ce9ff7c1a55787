/*
 * Each column's height, cover and growth; the twin of shaders/terrain-biomes.wgsl.
 *
 * The land is sampled only every few cells. Columns are a B-spline through those points, which is smooth
 * and spares most of the noise.
 */
import {
  BLOCK,
  CANOPY_HEIGHT,
  CRAG_HEIGHT,
  DESERT_HEAT,
  FAR_SNOW_CELLS,
  Field,
  FIELD_COUNT,
  Flora,
  FOREST_TREES,
  Material,
  MAX_SOIL_DEPTH,
  ONE,
  TREE_LEVELS,
} from '../constants.ts';
import { fieldAt, placePoints, sampleField, sampleLand } from './land.ts';
import {
  above,
  abs,
  add,
  all,
  and,
  andNot,
  below,
  cellsAt,
  countFrom,
  divide,
  highestLane,
  type Int,
  intAt,
  type Lanes,
  LANES,
  least,
  lookUp,
  lowestLane,
  most,
  mul,
  or,
  setCells,
  setInt,
  setWords,
  shl,
  shr,
  sub,
  when,
  wordsAt,
} from './lanes.ts';
import {
  ALTITUDE,
  BACK,
  CANOPIES,
  FLORA,
  HEIGHT,
  HIGHEST_COVER,
  HIGHEST_ROOF,
  LAND_HEIGHT,
  LEFT,
  LEVEL,
  LOWEST_SOIL,
  MARGIN,
  MAX_SIDE,
  PLACE_X,
  PLACE_Z,
  PLANE,
  PLANT,
  ROOF,
  ROWS,
  SEA_LEVEL,
  SEED,
  SIDE,
  SOIL,
  SOIL_START,
  TOP,
  TREES,
  VEGETATION,
} from './memory.ts';
import { clamp, hash, part, ramp } from './noise.ts';

/** Lattice points are 2 to the power of this many cells apart. */
// @inline
export function latticeShift(level: Int): Int {
  return level === 0 ? 2 : 1;
}

/** How many squares of a lattice, each way, hold `side` columns from a corner on. */
export function squaresUnder(left: Int, back: Int, side: Int, shift: Int): Int {
  const mask = (1 << shift) - 1;
  const lead = (left & mask) > (back & mask) ? left & mask : back & mask;
  return ((lead + side - 1) >> shift) + 1;
}

/** The first cell above the sea. A cell is wet if any of it is, so that seas never vanish from afar. */
// @inline
export function seaCells(level: Int): Int {
  return 0 - (-intAt(SEA_LEVEL) >> level);
}

/** A height in cells of 2^`level` blocks. Halves round to even, so that far ground is not raised. */
// @inline
export function cellsBelow(height: Lanes, level: Int): Lanes {
  if (level === 0) return height;
  return shr(add(add(height, (1 << (level - 1)) - 1), and(shr(height, level), 1)), level);
}

/** A cell's centre, in eighths of the way across its lattice square. */
// @inline
function eighths(cell: Lanes, shift: Int): Lanes {
  return shl(add(shl(and(cell, (1 << shift) - 1), 1), 1), 2 - shift);
}

/** The spline through three points, in 128ths. */
// @inline
function spline(before: Lanes, middle: Lanes, after: Lanes, t: Lanes): Lanes {
  const rest = sub(8, t);
  return add(
    shl(middle, 7),
    add(mul(sub(before, middle), mul(rest, rest)), mul(sub(after, middle), mul(t, t))),
  );
}

// @inline
function splineSlope(before: Lanes, middle: Lanes, after: Lanes, t: Lanes): Lanes {
  return add(mul(sub(middle, before), sub(8, t)), mul(sub(after, middle), t));
}

const ROW = MAX_SIDE * 4;
const SLOPES = 4;

/** The first half of the spline: along x, for each row of the lattice. */
function blendRows(left: Int, side: Int, shift: Int, points: Int): void {
  for (let x = 0; x < side; x += LANES) {
    const t = eighths(countFrom(left + x), shift);
    const first = sub(shr(countFrom(left + x), shift), left >> shift);
    for (let plane = 0; plane < 4; plane++) {
      for (let row = 0; row < points; row++) {
        const source = ALTITUDE + plane * PLANE + row * points * 4;
        const before = lookUp(source, first);
        const middle = lookUp(source + 4, first);
        const after = lookUp(source + 8, first);
        const target = ROWS + row * ROW + x * 4;
        setWords(target + plane * PLANE, spline(before, middle, after, t));
        if (plane === 0) setWords(target + SLOPES * PLANE, splineSlope(before, middle, after, t));
      }
    }
  }
}

/** The second half: along z, from the three rows that start at `row`. */
// @inline
function blendedAt(plane: Int, row: Int, t: Lanes): Lanes {
  const at = row + plane * PLANE;
  return spline(wordsAt(at), wordsAt(at + ROW), wordsAt(at + 2 * ROW), t);
}

// @inline
function forestFlora(warmth: Lanes, grove: Lanes): Lanes {
  const pale = when(below(grove, -1900), Flora.AUTUMN, Flora.BIRCHES);
  const broad = when(above(grove, 1800), Flora.BLOSSOM, Flora.OAKS);
  return when(below(warmth, -1150), Flora.PINES, when(below(grove, -1000), pale, broad));
}

/** Flowers grow in drifts of one colour. */
// @inline
export function meadowPlant(roll: Lanes, patch: Lanes, grove: Lanes): Lanes {
  const cool = when(below(grove, -700), Material.BLUE_FLOWER, Material.YELLOW_FLOWER);
  const flower = when(above(grove, 700), Material.RED_FLOWER, cool);
  const grass = and(above(roll, sub(238, shr(patch, 8))), Material.TALL_GRASS);
  return when(below(roll, shr(sub(-900, patch), 5)), flower, grass);
}

/** Describes the columns from number `index` on. `row` and `t` are their place on the spline. */
// @inline
function describe(stack: Int, level: Int, index: Int, row: Int, t: Lanes): void {
  const at = index * 4;
  const slopeX = abs(blendedAt(SLOPES, row, t));
  const slopeZ = abs(splineSlope(wordsAt(row), wordsAt(row + ROW), wordsAt(row + 2 * ROW), t));
  const slope = shr(
    add(most(slopeX, slopeZ), shr(least(slopeX, slopeZ), 1)),
    10 + latticeShift(level) + level,
  );
  const climate = shr(blendedAt(2, row, t), 14);

  // Noise that is finer than the cells would only speckle them.
  const crag = level < 2 ? fieldAt(Field.CRAGS, at) : all(0);
  const patch = level < 4 ? fieldAt(Field.PATCHES, at) : all(0);
  const grove = level < 6 ? fieldAt(Field.GROVES, at) : all(0);
  const bits = level === 0 ? hash(wordsAt(PLACE_X + at), 0, wordsAt(PLACE_Z + at), intAt(SEED)) : all(0x8080);
  const roll = and(bits, 255);
  // Ragged at the scale of a few blocks, so that biomes fray into each other.
  const fray = add(add(shr(patch, 4), shr(crag, 4)), sub(and(shr(bits, 9), 127), 64));

  const relief = part(clamp(add(shr(crag, 1), patch), -ONE, ONE), shr(blendedAt(1, row, t), 14));
  const altitude = add(shr(blendedAt(0, row, t), 14), part(relief, all(CRAG_HEIGHT * BLOCK)));
  let height = add(shr(add(altitude, BLOCK >> 1), 6), intAt(SEA_LEVEL));
  const heat = add(climate, shr(fray, 2));
  const chill = divide(mul(most(altitude, 0), 94), most(intAt(LAND_HEIGHT), 96));
  const warmth = add(sub(add(shr(climate, 2), 400), chill), fray);
  const steepness = add(add(slope, shr(fray, 4)), shr(mul(add(crag, patch), least(slope, 128)), 14));
  const forest = ramp(add(shr(blendedAt(3, row, t), 14), fray), -700, 1000);
  const isGentle = below(steepness, 50);

  // The first of sea, desert, beach, summit and green land that fits a column takes it. The rest is bare rock.
  const isSea = below(height, intAt(SEA_LEVEL));
  const isDesert = andNot(and(above(heat, DESERT_HEAT), above(warmth, -1500)), isSea);
  let isTaken = or(isSea, isDesert);
  const isBeach = andNot(and(below(add(altitude, shr(patch, 6)), 105), isGentle), isTaken);
  isTaken = or(isTaken, isBeach);
  const isSummit = andNot(below(warmth, -2500), isTaken);
  const isGreen = andNot(below(steepness, add(shr(warmth, 6), 104)), or(isTaken, isSummit));

  const bed = when(below(add(altitude, shr(patch, 4)), -13 * BLOCK), Material.GRAVEL, Material.SAND);
  let soil = when(and(isSea, below(steepness, 80)), bed, when(isBeach, Material.SAND, Material.STONE));
  soil = when(and(isSummit, below(steepness, add(shr(sub(-2500, warmth), 4), 92))), Material.SNOW, soil);
  soil = when(isDesert, Material.SANDSTONE, soil);
  let soilDepth = when(isDesert, clamp(shr(altitude, 6), 4, MAX_SOIL_DEPTH), 4);
  if (level > 0) soilDepth = when(isSummit, FAR_SNOW_CELLS << level, soilDepth);

  const isDune = and(isDesert, isGentle);
  const isOasis = below(altitude, 3 * BLOCK);
  let top = when(isDune, Material.SAND, soil);
  let flora = when(isDune, when(isOasis, Flora.PALMS, Flora.CACTI), and(isBeach, Flora.PALMS));
  const hasPalms = and(isBeach, and(above(heat, 0), above(altitude, BLOCK >> 1)));
  let trees = when(isDune, when(isOasis, 40, 26), and(hasPalms, 34));
  let plant = and(and(isDune, below(roll, 2)), Material.DRY_BUSH);

  const isSnowy = below(warmth, -2100);
  const isDense = above(forest, ONE >> 1);
  const isWooded = or(above(forest, ONE >> 4), below(warmth, -1150));
  const grass = when(isSnowy, Material.SNOWY_GRASS, when(isDense, Material.FOREST_GRASS, Material.GRASS));
  top = when(isGreen, grass, top);
  soil = when(and(isGreen, below(steepness, 64)), Material.DIRT, soil);
  trees = when(isGreen, when(isSnowy, add(shr(forest, 6), 12), add(part(forest, all(200)), 7)), trees);
  flora = when(and(isGreen, isWooded), forestFlora(warmth, add(grove, shl(fray, 1))), flora);
  plant = when(andNot(isGreen, isSnowy), meadowPlant(roll, andNot(patch, isDense), grove), plant);

  // Caves may break the surface in patches of dry land. Nothing grows there, so nothing is left hanging.
  const opening = and(above(altitude, 5 * BLOCK), clamp(shr(sub(patch, 1500), 6), 0, 12));
  const isClosed = below(opening, 4);
  plant = and(plant, and(isClosed, below(and(shr(bits, 16), 255), level === 0 ? intAt(VEGETATION) : 0)));
  trees = and(isClosed, shr(mul(trees, intAt(VEGETATION)), 8));
  if (level >= TREE_LEVELS) {
    const isForest = above(trees, FOREST_TREES);
    top = when(isForest, lookUp(CANOPIES, flora), top);
    height = add(height, and(isForest, CANOPY_HEIGHT));
  }

  // Ground is never rounded across the sea's surface, so that coasts stay in place.
  const rounded = cellsBelow(height, level);
  const cells = when(isSea, least(rounded, seaCells(level) - 1), most(rounded, seaCells(level)));
  const column = stack + index * 2;
  setCells(column + HEIGHT, cells);
  setCells(column + TOP, top);
  setCells(column + SOIL, soil);
  setCells(column + SOIL_START, sub(cells, most(shr(soilDepth, level), 1)));
  setCells(column + PLANT, plant);
  setCells(column + ROOF, add(sub(height, 4), opening));
  setCells(column + TREES, trees);
  setCells(column + FLORA, flora);
}

/** Notes the stack's extremes, which spare work on its volumes. */
function measure(stack: Int, side: Int, margin: Int): void {
  let soil = all(0x7fff);
  let cover = all(seaCells(intAt(stack + LEVEL)));
  let roof = all(-0x7fff);
  const end = side - margin;
  for (let z = margin; z < end; z++) {
    for (let x = margin; x < end; x += LANES) {
      const column = stack + ((x + LANES > end ? end - LANES : x) + z * side) * 2;
      soil = least(soil, cellsAt(column + SOIL_START));
      cover = most(cover, add(cellsAt(column + HEIGHT), least(cellsAt(column + PLANT), 1)));
      roof = most(roof, cellsAt(column + ROOF));
    }
  }
  setInt(stack + LOWEST_SOIL, lowestLane(soil));
  setInt(stack + HIGHEST_COVER, highestLane(cover));
  setInt(stack + HIGHEST_ROOF, highestLane(roof));
}

/** Fills in the stack at this address, whose place is set. */
export function describeColumns(stack: Int): void {
  const level = intAt(stack + LEVEL);
  const left = intAt(stack + LEFT);
  const back = intAt(stack + BACK);
  const side = intAt(stack + SIDE);
  const shift = latticeShift(level);
  const points = squaresUnder(left, back, side, shift) + 2;
  const spacing = 1 << (level + shift);
  const lead = spacing >> 1;
  sampleLand((left >> shift) * spacing - lead, (back >> shift) * spacing - lead, spacing, points);
  blendRows(left, side, shift, points);

  const step = 1 << level;
  placePoints(left * step + (step >> 1), back * step + (step >> 1), step, side);
  for (let field = Field.CRAGS + (level >> 1); field < FIELD_COUNT; field++) sampleField(field, side * side);
  for (let z = 0; z < side; z++) {
    const row = ROWS + (((back + z) >> shift) - (back >> shift)) * ROW;
    const t = eighths(all(back + z), shift);
    for (let x = 0; x < side; x += LANES) describe(stack, level, x + z * side, row + x * 4, t);
  }
  measure(stack, side, intAt(stack + MARGIN));
}
