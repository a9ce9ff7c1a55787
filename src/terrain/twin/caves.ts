/*
 * Caves; the twin of shaders/terrain-caves.wgsl and of `carve` in shaders/terrain-fill.wgsl.
 *
 * Three noises lie on a lattice of 4 blocks. Tunnels follow the lines where the first two are both zero,
 * and caverns open where the third is high.
 */
import { CAVE_DEPTH, TREE_RADIUS } from '../constants.ts';
import { squaresUnder } from './biomes.ts';
import { between } from './ground.ts';
import {
  above,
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
  most,
  mul,
  or,
  setCells,
  setWords,
  shl,
  shr,
  sub,
  when,
} from './lanes.ts';
import {
  BACK,
  CAVE_NOISES,
  CAVERN_THRESHOLD,
  HEIGHT,
  HIGHEST_ROOF,
  LEFT,
  PLANE,
  ROOF,
  SEA_LEVEL,
  SEED,
  SIDE,
  TUNNEL_WIDTH,
  VOXELS,
} from './memory.ts';
import { noise3 } from './noise.ts';

/** Bits of a lattice point: two for each tunnel noise, set if it is below and above the band, and this one. */
const CAVERN = 16;
const TUNNEL = CAVERN - 1;
const SIGNS = CAVE_NOISES + 3 * PLANE;

/** The noises are sheared and stretched, so that no axis shows. */
// @inline
function caveNoise(kind: Int, x: Lanes, y: Lanes, z: Lanes, salt: Int): Lanes {
  const cosine = 1100 - kind * 310;
  const sine = 330 + kind * 290;
  const u = add(add(mul(x, cosine), mul(z, sine)), add(mul(y, 170), salt));
  const v = add(sub(mul(z, cosine), mul(x, sine)), add(mul(y, -130), salt >> 7));
  const lean = add(mul(x, 140), mul(z, kind * 150 - 110));
  return noise3(u, add(lean, add(mul(y, 1600 + kind * 210), salt >> 13)), v, salt);
}

/** Samples `layers` squares of `points` each way, from a corner that is given in blocks. */
function sampleCaves(left: Int, low: Int, back: Int, points: Int, layers: Int): void {
  const width = intAt(TUNNEL_WIDTH);
  for (let point = 0; point < points * points * layers; point += LANES) {
    const row = divide(countFrom(point), points);
    const layer = divide(row, points);
    const x = add(shl(sub(countFrom(point), mul(row, points)), 2), left);
    const z = add(shl(sub(row, mul(layer, points)), 2), back);
    const y = add(shl(layer, 2), low);
    let signs = all(0);
    for (let kind = 0; kind < 3; kind++) {
      const value = caveNoise(kind, x, y, z, (intAt(SEED) + (kind + 1) * 0x3c6ef372) | 0);
      setWords(CAVE_NOISES + kind * PLANE + point * 4, value);
      if (kind === 2) signs = or(signs, and(above(value, intAt(CAVERN_THRESHOLD)), CAVERN));
      else signs = or(shl(signs, 2), or(and(below(value, width), 1), and(above(value, -width), 2)));
    }
    setWords(SIGNS + point * 4, signs);
  }
}

// @inline
function signsAround(point: Int, row: Int): Int {
  const at = SIGNS + point;
  return intAt(at) | intAt(at + 4) | intAt(at + row) | intAt(at + row + 4);
}

/** Blends the four corners of a lattice square, in 16ths. */
// @inline
function across(kind: Int, point: Int, row: Int, u: Lanes, v: Int): Lanes {
  const at = CAVE_NOISES + kind * PLANE + point;
  const left = intAt(at) * (4 - v) + intAt(at + row) * v;
  const right = intAt(at + 4) * (4 - v) + intAt(at + row + 4) * v;
  return add(mul(u, right - left), left * 4);
}

// @inline
function upward(lower: Lanes, upper: Lanes, y: Int): Lanes {
  return shr(add(shl(lower, 2), mul(sub(upper, lower), y & 3)), 6);
}

/** A column's own roof, lowered under any water beside it, so that the sea never meets a cave. */
// @inline
function roofAt(column: Int, side: Int): Lanes {
  const at = column + HEIGHT;
  const lowest = least(
    least(cellsAt(at - 2), cellsAt(at + 2)),
    least(cellsAt(at - side * 2), cellsAt(at + side * 2)),
  );
  const roof = cellsAt(column + ROOF);
  return when(below(lowest, intAt(SEA_LEVEL)), least(roof, sub(lowest, 2)), roof);
}

/** Hollows out the volume that `layGround` made, which must be at step 1. */
export function carveCaves(stack: Int, bottom: Int): void {
  const side = intAt(stack + SIDE);
  const size = side - 2 * TREE_RADIUS;
  const floor = intAt(SEA_LEVEL) - CAVE_DEPTH;
  const low = between(floor, bottom, bottom + size);
  const high = between(intAt(stack + HIGHEST_ROOF), bottom, bottom + size);
  const tunnelWidth = intAt(TUNNEL_WIDTH);
  const threshold = intAt(CAVERN_THRESHOLD);
  if (low >= high || tunnelWidth === 0) return;

  const left = intAt(stack + LEFT) + TREE_RADIUS;
  const back = intAt(stack + BACK) + TREE_RADIUS;
  const points = squaresUnder(left, back, size, 2) + 1;
  const row = points * 4;
  const layer = points * row;
  sampleCaves(left & ~3, low & ~3, back & ~3, points, ((high - 1) >> 2) - (low >> 2) + 2);

  // Cubes are placed from the volume's corner along x and z, and may reach over its sides.
  for (let cubeY = low & ~3; cubeY < high; cubeY += 4) {
    for (let cubeZ = 0 - (back & 3); cubeZ < size; cubeZ += 4) {
      let point = ((cubeY >> 2) - (low >> 2)) * layer + ((cubeZ + 3) >> 2) * row;
      for (let cubeX = 0 - (left & 3); cubeX < size; cubeX += 4, point += 4) {
        // No cave passes between the corners of most cubes.
        if ((signsAround(point, row) | signsAround(point + layer, row)) < TUNNEL) continue;

        for (let place = 0; place < 16; place += LANES) {
          const v = place >> 2;
          const u = countFrom(place & 3);
          const x = cubeX + (place & 3);
          const z = cubeZ + v;
          if (z < 0 || z >= size) continue;
          const isInside = and(above(u, -1 - cubeX), below(u, size - cubeX));
          const roof = when(
            isInside,
            roofAt(stack + (x + TREE_RADIUS + (z + TREE_RADIUS) * side) * 2, side),
            floor,
          );
          const end = between(highestLane(roof), low, between(cubeY + 4, low, high));
          if (end <= cubeY) continue;
          const firstLower = across(0, point, row, u, v);
          const firstUpper = across(0, point + layer, row, u, v);
          const secondLower = across(1, point, row, u, v);
          const secondUpper = across(1, point + layer, row, u, v);
          const cavernLower = across(2, point, row, u, v);
          const cavernUpper = across(2, point + layer, row, u, v);
          for (let y = between(cubeY, low, high); y < end; y++) {
            const first = upward(firstLower, firstUpper, y);
            const second = upward(secondLower, secondUpper, y);
            // Caves narrow towards their limits, and are not cut off flat.
            const room = least(sub(roof, y), (y - floor + 1) * 2);
            const width = shr(mul(least(room, 4), tunnelWidth), 2);
            const isTunnel = below(add(mul(first, first), mul(second, second)), mul(width, width));
            const limit = add(mul(most(sub(16, room), 0), 160), threshold);
            const isCavern = above(upward(cavernLower, cavernUpper, y), limit);
            const at = VOXELS + (x + (z + (y - bottom) * size) * size) * 2;
            setCells(at, andNot(cellsAt(at), and(or(isTunnel, isCavern), above(room, 0))));
          }
        }
      }
    }
  }
}
