import { Flora, TREE_HEIGHT } from './constants.ts';
import { hash } from './twin/noise.ts';

export interface Island {
  readonly x: number;
  readonly z: number;
  /** The height of its rim. */
  readonly y: number;
  /** Nothing of its ground lies further from the centre. */
  readonly radius: number;
  /** With its trees, it lies from `bottom` up to `top`. */
  readonly bottom: number;
  readonly top: number;
  readonly flora: number;
  readonly hasPond: boolean;
}

/** Each square of a tier holds at most one island, and lies inside a square of the tier before. */
export const TIERS = [
  { square: 160, chance: 0.8, radius: [44, 66], height: [56, 104] },
  { square: 80, chance: 0.75, radius: [17, 30], height: [36, 160] },
  { square: 40, chance: 0.22, radius: [6, 11], height: [20, 170] },
] as const;

export const ISLANDS_SKY_HEIGHT = 200;

/** Shares of an island's radius. */
export const HILL_HEIGHT = 0.3;
export const ROOT_DEPTH = 1.05;

/** Keeps islands apart, with room for their trees. */
const GAP = 5;
const FLORAS = [
  Flora.OAKS,
  Flora.OAKS,
  Flora.BIRCHES,
  Flora.AUTUMN,
  Flora.BLOSSOM,
  Flora.BLOSSOM,
  Flora.PINES,
];

export function islandIn(tier: number, squareX: number, squareZ: number, seed: number): Island | undefined {
  const { square, chance, radius: radii, height } = TIERS[tier];
  const roll = (which: number): number => (hash(squareX, tier * 8 + which, squareZ, seed) >>> 0) / 2 ** 32;
  const between = (which: number, low: number, high: number): number =>
    Math.floor(low + roll(which) * (high - low));
  const isHome = tier === 0 && squareX === 0 && squareZ === 0;
  if (roll(0) > chance && !isHome) return undefined;

  const radius = between(1, radii[0], radii[1]);
  const y = between(2, height[0], height[1]);
  const island = {
    x: squareX * square + between(3, radius + GAP, square - radius - GAP),
    z: squareZ * square + between(4, radius + GAP, square - radius - GAP),
    y,
    radius,
    bottom: Math.floor(y - radius * ROOT_DEPTH) - 1,
    top: Math.ceil(y + radius * HILL_HEIGHT) + 3 + TREE_HEIGHT,
    flora: FLORAS[between(5, 0, FLORAS.length)],
    hasPond: tier === 0 && (isHome || roll(6) < 0.5),
  };
  for (let larger = 0; larger < tier; larger++) {
    const other = islandIn(larger, squareX >> (tier - larger), squareZ >> (tier - larger), seed);
    if (other && collide(island, other)) return undefined;
  }
  return island;
}

function collide(a: Island, b: Island): boolean {
  const [dx, dz, reach] = [a.x - b.x, a.z - b.z, a.radius + b.radius + GAP];
  return a.bottom < b.top && b.bottom < a.top && dx * dx + dz * dz < reach * reach;
}

/** The islands of a tier that may reach into a cube of `span` blocks. */
export function islandsNear(
  tier: number,
  [left, bottom, back]: readonly number[],
  span: number,
  seed: number,
): Island[] {
  const { square } = TIERS[tier];
  const found: Island[] = [];
  for (let z = Math.floor(back / square); z * square < back + span; z++) {
    for (let x = Math.floor(left / square); x * square < left + span; x++) {
      const island = islandIn(tier, x, z, seed);
      if (!island || island.top <= bottom || island.bottom >= bottom + span) continue;
      const distance = Math.max(Math.abs(left + span / 2 - island.x), Math.abs(back + span / 2 - island.z));
      if (distance <= span / 2 + island.radius + GAP) found.push(island);
    }
  }
  return found;
}
