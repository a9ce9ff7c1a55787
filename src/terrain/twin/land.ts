// The fractal heightmap and the climate, on a lattice; the twin of shaders/terrain-land.wgsl.
import {
  BLOCK,
  DESERT_HEAT,
  Field,
  HEADROOM,
  MAX_OCTAVES,
  NOMINAL_HEIGHT,
  ONE,
  RIVER_BED,
  SEA_DEPTH,
  SUMMIT,
} from '../constants.ts';
import {
  above,
  abs,
  add,
  all,
  countFrom,
  divide,
  fillCells,
  type Int,
  intAt,
  type Lanes,
  LANES,
  least,
  most,
  mul,
  setWords,
  shl,
  shr,
  sub,
  when,
  wordsAt,
} from './lanes.ts';
import {
  ALTITUDE,
  FIELDS,
  HEAT,
  LAND_HEIGHT,
  MOISTURE,
  OCTAVES,
  PLACE_X,
  PLACE_Z,
  PLANE,
  RIDGE_WEIGHTS,
  ROUGHNESS,
  ZEROS,
} from './memory.ts';
import { blend, noise2, part, ramp, rise } from './noise.ts';

/** Sets the places of a square of points, row by row. Positions are in blocks. */
export function placePoints(left: Int, back: Int, spacing: Int, side: Int): void {
  for (let z = 0; z < side; z++) {
    for (let x = 0; x < side; x += LANES) {
      setWords(PLACE_X + (x + z * side) * 4, add(mul(countFrom(x), spacing), left));
      setWords(PLACE_Z + (x + z * side) * 4, all(back + z * spacing));
    }
  }
}

/** Fills a field's plane for the first `count` places. Ridges run from 0 to `ONE`; the others lie around 0. */
export function sampleField(field: Int, count: Int): void {
  const sums = FIELDS + field * PLANE;
  const warpsX = field > Field.WARP_X && field < Field.CRAGS ? FIELDS + Field.WARP_X * PLANE : ZEROS;
  const warpsZ = field > Field.WARP_Z && field < Field.CRAGS ? FIELDS + Field.WARP_Z * PLANE : ZEROS;
  fillCells(sums, sums + count * 4, 0);
  for (let index = 0; index < MAX_OCTAVES; index++) {
    const octave = OCTAVES + (field * MAX_OCTAVES + index) * 16;
    if (intAt(octave + 12) === 0) break;
    const cosine = all(intAt(octave));
    const sine = all(intAt(octave + 4));
    const salt = intAt(octave + 8);
    const amplitude = all(intAt(octave + 12));
    for (let at = 0; at < count * 4; at += LANES * 4) {
      const x = wordsAt(PLACE_X + at);
      const z = wordsAt(PLACE_Z + at);
      let u = add(add(mul(x, cosine), mul(z, sine)), salt);
      let v = add(sub(mul(z, cosine), mul(x, sine)), salt >> 11);
      if (warpsX !== ZEROS) {
        const warpX = shr(wordsAt(warpsX + at), 4);
        const warpZ = shr(wordsAt(warpsZ + at), 4);
        u = add(u, shr(add(mul(warpX, cosine), mul(warpZ, sine)), 4));
        v = add(v, shr(sub(mul(warpZ, cosine), mul(warpX, sine)), 4));
      }
      let value = noise2(u, v, salt);
      if (field === Field.RIDGES) {
        // Folding makes crests. Each octave is damped by the last, which leaves the valleys smooth.
        const crest = most(sub(ONE, shr(mul(abs(value), 3), 1)), 0);
        value = part(part(crest, crest), index === 0 ? all(ONE) : wordsAt(RIDGE_WEIGHTS + at));
        setWords(RIDGE_WEIGHTS + at, least(shl(value, 1), ONE));
      }
      setWords(sums + at, add(wordsAt(sums + at), part(value, amplitude)));
    }
  }
}

// @inline
export function fieldAt(field: Int, at: Int): Lanes {
  return wordsAt(FIELDS + field * PLANE + at);
}

// @inline
function blocks(count: Int): Lanes {
  return all(count * BLOCK);
}

function shapeLand(at: Int): void {
  const coast = add(fieldAt(Field.CONTINENT, at), 850);
  const uplift = fieldAt(Field.UPLIFT, at);
  const hills = fieldAt(Field.HILLS, at);
  const heat = fieldAt(Field.HEAT, at);
  const inland = ramp(coast, -100, 1200);
  const mountains = part(ramp(uplift, -1500, 2700), ramp(coast, -1100, 1600));
  const desert = part(ramp(heat, DESERT_HEAT, DESERT_HEAT + 500), inland);

  const shelf = blend(blocks(-SEA_DEPTH), blocks(0), ramp(coast, -1800, 300));
  const plain = add(part(blocks(3), ramp(coast, -100, 700)), part(blocks(9), ramp(coast, 0, 3000)));
  const hilliness = blend(blocks(3), blend(blocks(9), blocks(24), ramp(uplift, -2200, 400)), inland);
  const mesas = shr(add(mul(ramp(hills, 700, 1100), 15), mul(ramp(hills, 1900, 2300), 12)), 6);
  const peaks = part(blend(blocks(46), blocks(245), fieldAt(Field.RIDGES, at)), mountains);
  const relief = add(add(part(hilliness, add(hills, 500)), part(mesas, desert)), peaks);
  let altitude = add(add(shelf, plain), relief);

  const bank = rise(abs(fieldAt(Field.RIVERS, at)), add(most(shr(altitude, 2), 0), 300));
  altitude = when(above(altitude, RIVER_BED), blend(all(RIVER_BED), altitude, bank), altitude);

  // Summits near their limit without ever being cut flat by it.
  const excess = most(sub(altitude, SUMMIT - HEADROOM), 0);
  altitude = add(altitude, sub(divide(mul(excess, HEADROOM), add(excess, HEADROOM)), excess));

  // Spurs and gullies break up all high ground. At their highest they lift a summit to `NOMINAL_HEIGHT`.
  const ruggedness = ramp(altitude, 14 * BLOCK, 110 * BLOCK);
  altitude = add(altitude, part(part(blocks(35), ruggedness), sub(1400, abs(fieldAt(Field.SPURS, at)))));
  const roughness = ramp(altitude, 4 * BLOCK, 64 * BLOCK);
  const height = intAt(LAND_HEIGHT);
  altitude = when(above(altitude, 0), divide(mul(altitude, height), NOMINAL_HEIGHT), altitude);

  setWords(ALTITUDE + at, most(altitude, -SEA_DEPTH * BLOCK));
  setWords(ROUGHNESS + at, least(divide(mul(roughness, height), NOMINAL_HEIGHT), ONE));
  setWords(HEAT + at, sub(heat, shr(mountains, 2)));
  setWords(MOISTURE + at, add(fieldAt(Field.MOISTURE, at), shr(sub(ONE, bank), 3)));
}

/** Fills the planes from `ALTITUDE` to `MOISTURE` for a square of at most `MAX_SIDE` points each way. */
export function sampleLand(left: Int, back: Int, spacing: Int, side: Int): void {
  placePoints(left, back, spacing, side);
  for (let field = 0; field < Field.CRAGS; field++) sampleField(field, side * side);
  for (let at = 0; at < side * side * 4; at += LANES * 4) shapeLand(at);
}
