/*
 * The words that every folder shares. Space is right-handed with Y up, and block (x, y, z) fills the unit
 * cube that starts at that point. It is cut into sections of 32³ blocks, so a shift gives a block's section
 * and a mask its place inside, for negative coordinates too.
 */
/*
 * Space is right-handed, and the block (x, y, z) fills the unit cube above that corner.
 *
 *        +y (py)
 *         |              Every volume is indexed  x + side * (z + side * y).
 *         |____ +x (px)  A section is the 32³ cube in which blocks are generated, lit and stored.
 *        /               A chunk is the cube of 8, 16 or 32 that is meshed and drawn.
 *      +z (pz)           A padded chunk adds one layer of its neighbours on every side.
 */

/** A point, a size or a direction. */
export type Vec3 = [x: number, y: number, z: number];
export type ReadonlyVec3 = readonly [x: number, y: number, z: number];

/**
 * An axis-aligned box. As a region of blocks it includes `min` and excludes `max`.
 *
 * @example
 * const floor: Box = { min: [0, 40, 0], max: [16, 41, 16] }; // 16 × 1 × 16 blocks
 */
export interface Box {
  readonly min: ReadonlyVec3;
  readonly max: ReadonlyVec3;
}

/** Faces in the order of their numbers: `face >> 1` is the axis, and `face ^ 1` the opposite face. */
export const FACE_NAMES = ['px', 'nx', 'py', 'ny', 'pz', 'nz'] as const;
export type FaceName = (typeof FACE_NAMES)[number];

export const FACE_NORMALS: readonly ReadonlyVec3[] = [
  [1, 0, 0],
  [-1, 0, 0],
  [0, 1, 0],
  [0, -1, 0],
  [0, 0, 1],
  [0, 0, -1],
];

export const CHUNK_SIZES = [8, 16, 32] as const;
/** The side of the cubes that are meshed and drawn, in blocks. */
export type ChunkSize = (typeof CHUNK_SIZES)[number];

export const SECTION_SHIFT = 5;
export const SECTION_SIZE = 1 << SECTION_SHIFT;
export const SECTION_VOLUME = SECTION_SIZE ** 3;

/**
 * Coordinates stay within ± this, so that they and their differences fit 32-bit integers on the GPU.
 *
 * @example
 * const isInside = Math.abs(x) < WORLD_LIMIT;
 */
export const WORLD_LIMIT = 1_000_000_000;

export const EVERYWHERE: Box = {
  min: [-Infinity, -Infinity, -Infinity],
  max: [Infinity, Infinity, Infinity],
};

/** The distance between two points. `Math.hypot` would allocate. */
export const apart = (a: ReadonlyVec3, b: ReadonlyVec3): number =>
  Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);

/** The turn from −π to π that ends where this one does. */
export const shortestTurn = (turn: number): number => turn - Math.round(turn / (2 * Math.PI)) * (2 * Math.PI);

/** Where a block lies inside its section, from world coordinates. */
export function indexInSection(x: number, y: number, z: number): number {
  return (x & 31) | ((z & 31) << 5) | ((y & 31) << 10);
}

/** A map key from section coordinates. */
export function sectionKey(x: number, y: number, z: number): string {
  return `${x},${y},${z}`;
}
