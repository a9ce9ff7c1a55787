/*
 * Floods light as sets of bits, in AssemblyScript, one channel at a time and from level 15 down:
 *
 *   cells of level n  =  (neighbours of the cells of level n + 1,  and sources of level n)  not reached before
 *
 * A step handles 128 cells at once, and only in layers next to one that the last step lit. Light of level n
 * matters only within n − 1 of the padded section, so the field shrinks as the light dims.
 */
import { COVERS_SHIFT, LIGHT, SECTIONS, STOPS_BIT } from '../kernel-memory';
import {
  DONE,
  findCells,
  findSky,
  FIRST,
  FRONTS,
  LAST,
  LAYER,
  nextSection,
  PLANE,
  ROW,
  SOURCES,
  STOPS,
  traitsAt,
  WALLS,
} from './planes';

const SKY_SHIFT = 12;
const COLOUR_BITS = 0xfff;
const MAX_REACH = 14;

/** A bit for each layer within `reach` of the padded section. */
// @inline
function layersWithin(reach: i32): u64 {
  return (u64(-1) << u64(FIRST - reach)) & (u64(-1) >> u64(63 - LAST - reach));
}

/** A wall stands between two cells if either covers the face that they share. */
function findWalls(): void {
  for (let axis = 0; axis < 3; axis++) {
    const walls = WALLS + axis * PLANE;
    const upper = 1 << (COVERS_SHIFT + 2 * axis);
    findCells(walls, upper, upper, MAX_REACH);
    findCells(SOURCES, upper << 1, upper << 1, MAX_REACH);
    const next = SOURCES + (axis === 1 ? LAYER : axis === 2 ? ROW : 0);
    for (let at = 0; at < PLANE - LAYER; at += 16) {
      const beyond = i64x2.shr_u(v128.load(next + at), i32(axis === 0));
      v128.store(walls + at, v128.or(v128.load(walls + at), beyond));
    }
  }
}

/** Takes the rows from `at` to `end` one step on from `front`, into `next`. Returns whether any cell was lit. */
// @inline
function spread(front: i32, next: i32, at: i32, end: i32, hasWalls: bool): bool {
  let any = i64x2.splat(0);
  for (; at < end; at += 2 * ROW) {
    const from = front + at - LAYER;
    const own = v128.load(from, LAYER);
    let east = own;
    let west = i64x2.shr_u(own, 1);
    let up = v128.load(from);
    let down = v128.load(from, 2 * LAYER);
    let south = v128.load(from, LAYER - ROW);
    let north = v128.load(from, LAYER + ROW);
    if (hasWalls) {
      east = v128.andnot(east, v128.load(at, WALLS));
      west = v128.andnot(west, v128.load(at, WALLS));
      up = v128.andnot(up, v128.load(at, WALLS + PLANE - LAYER));
      down = v128.andnot(down, v128.load(at, WALLS + PLANE));
      south = v128.andnot(south, v128.load(at, WALLS + 2 * PLANE - ROW));
      north = v128.andnot(north, v128.load(at, WALLS + 2 * PLANE));
    }
    const reached = v128.or(
      v128.or(v128.or(i64x2.shl(east, 1), west), v128.or(up, down)),
      v128.or(south, north),
    );
    const done = v128.load(at, DONE);
    const lit = v128.andnot(reached, done);
    v128.store(at, v128.or(done, reached), DONE);
    v128.store(next + at, lit);
    any = v128.or(any, lit);
  }
  return v128.any_true(any);
}

/** Adds the SOURCES that are not brighter already to `next`, and returns the layers that have some. */
function addSources(next: i32, reach: i32): u64 {
  let layers: u64 = 0;
  for (let y = FIRST - reach; y <= LAST + reach; y++) {
    let any = i64x2.splat(0);
    for (let at = y * LAYER; at < (y + 1) * LAYER; at += 2 * ROW) {
      const done = v128.load(at, DONE);
      const lit = v128.andnot(v128.load(at, SOURCES), v128.andnot(done, v128.load(at, STOPS)));
      v128.store(at, v128.or(done, lit), DONE);
      v128.store(next + at, v128.or(v128.load(next + at), lit));
      any = v128.or(any, lit);
    }
    layers |= u64(v128.any_true(any)) << u64(y);
  }
  return layers;
}

/** Adds `light` to those of eight cells that have their bit set in `cells`. */
// @inline
function addToEight(out: i32, cells: v128, bits: v128, light: v128): void {
  v128.store(out, v128.or(v128.load(out), v128.and(i16x8.eq(v128.and(cells, bits), bits), light)));
}

/** Adds `value` to the cells of the padded section that are set in some layers of `plane`. */
function record(plane: i32, layers: u64, value: i32): void {
  const light = i16x8.splat(i16(value));
  const lowBits = i16x8(1, 2, 4, 8, 16, 32, 64, 128);
  const highBits = i16x8.shl(lowBits, 8);
  for (layers &= layersWithin(0); layers !== 0; layers &= layers - 1) {
    const y = i32(ctz(layers));
    let out = LIGHT + (y - FIRST) * 34 * 34 * 2;
    for (let z = FIRST; z <= LAST; z++, out += 34 * 2) {
      const cells = (load<u64>(plane + y * LAYER + z * ROW) >> FIRST) & ((u64(1) << 34) - 1);
      if (cells === 0) continue;
      const left = i16x8.splat(i16(cells));
      const right = i16x8.splat(i16(cells >> 16));
      addToEight(out, left, lowBits, light);
      addToEight(out + 16, left, highBits, light);
      addToEight(out + 32, right, lowBits, light);
      addToEight(out + 48, right, highBits, light);
      const lastTwo = (i32(cells >> 32) * 0x8001) & 0x10001;
      store<i32>(out, load<i32>(out, 64) | (lastTwo * value), 64);
    }
  }
}

/**
 * Floods the channel at `shift`, which has sources at each level whose bit is set in `levels`.
 * With `hasSources` there is one such level, and SOURCES holds its cells already.
 */
function flood(shift: i32, levels: i32, hasWalls: bool, hasSources: bool): void {
  memory.copy(DONE, STOPS, PLANE);
  memory.fill(FRONTS, 0, 2 * PLANE);
  // The layers that hold any cell, in `front` and in `next`.
  let frontLayers: u64 = 0;
  let oldLayers: u64 = 0;
  for (let level = 15; level > 0; level--) {
    const front = FRONTS + (level & 1) * PLANE;
    const next = FRONTS + (~level & 1) * PLANE;
    const reach = level - 1;
    const near = (frontLayers | (frontLayers << 1) | (frontLayers >> 1)) & layersWithin(reach);
    for (let stale = oldLayers & ~near & layersWithin(reach); stale !== 0; stale &= stale - 1)
      memory.fill(next + i32(ctz(stale)) * LAYER, 0, LAYER);

    let nextLayers: u64 = 0;
    for (let left = near; left !== 0; left &= left - 1) {
      const at = i32(ctz(left)) * LAYER + (FIRST - reach) * ROW;
      const end = at + (34 + 2 * reach) * ROW;
      // The constants give each case a loop of its own.
      if (hasWalls ? spread(front, next, at, end, true) : spread(front, next, at, end, false))
        nextLayers |= left & -left;
    }
    if ((levels >> level) & 1) {
      if (!hasSources) findCells(SOURCES, 15 << shift, level << shift, reach);
      nextLayers |= addSources(next, reach);
    }
    record(next, nextLayers, level << shift);
    oldLayers = frontLayers;
    frontLayers = nextLayers;
  }
}

/** Fills LIGHT from SECTIONS and HEIGHTS, for the section whose lowest cell is at the height `bottom`. */
export function light(bottom: i32): void {
  let allTraits = 0;
  // The bits that all colours share.
  let commonColour = COLOUR_BITS;
  // Sixteen bits for each colour: the levels at which some block gives it.
  let levels: u64 = 0;
  for (let place = 0, section = SECTIONS; place < 27; place++, section = nextSection(section)) {
    for (let slot = 0; slot < load<i32>(section); slot++) {
      const traits = traitsAt(section, slot);
      allTraits |= traits;
      if (traits & COLOUR_BITS) commonColour &= traits;
      for (let shift = 0; shift < SKY_SHIFT; shift += 4)
        levels |= u64(1) << u64(4 * shift + ((traits >> shift) & 15));
    }
  }
  const hasWalls = allTraits >> COVERS_SHIFT !== 0;
  if (hasWalls) findWalls();
  findCells(STOPS, STOPS_BIT, STOPS_BIT, MAX_REACH);

  memory.fill(LIGHT, 0, 34 * 34 * 34 * 2);
  if (findSky(bottom - 16)) flood(SKY_SHIFT, 1 << 15, hasWalls, true);
  // Mostly all that shines is one kind of ore, which is then looked for once and not for each channel.
  const isOneColour = (allTraits & COLOUR_BITS) === commonColour;
  if (isOneColour) findCells(SOURCES, COLOUR_BITS, commonColour, MAX_REACH);
  for (let shift = 0; shift < SKY_SHIFT; shift += 4)
    if ((allTraits >> shift) & 15) flood(shift, i32(levels >> u64(4 * shift)), hasWalls, isOneColour);
}
