import type { Vec3 } from '../base/space.ts';
import { type CellReader, OPEN, SOLID } from './path-grid.ts';

/**
 * The length of a step along 0 to 3 axes at once. They are rounded so that sums are exact: equally good
 * paths then tie, and the search follows one of them and not all.
 */
const STEP_LENGTHS = [0, 1, 6074001000 / 2 ** 32, 7439101574 / 2 ** 32];

type Visit = (x: number, y: number, z: number, cost: number) => void;

/** How a body gets about. Its place is the cell that holds its feet. */
export interface Moves {
  fits(x: number, y: number, z: number): boolean;
  forEachMove(x: number, y: number, z: number, visit: Visit): void;
  /** The cost of covering these distances with nothing in the way. */
  estimate(dx: number, dy: number, dz: number): number;
  /** A bend that the body needs between two places to stay clear of blocks. */
  bend(from: Vec3, to: Vec3): Vec3 | undefined;
}

export interface Body {
  readonly height: number;
  readonly maxStep: number;
  readonly maxDrop: number;
  readonly diagonals: boolean;
}

function isClear(cellAt: CellReader, x: number, y: number, z: number, height: number): boolean {
  for (let level = y; level < y + height; level++) if (cellAt(x, level, z) !== OPEN) return false;
  return true;
}

function gridDistance(dx: number, dy: number, dz: number, diagonals: boolean): number {
  if (!diagonals) return dx + dy + dz;
  const most = Math.max(dx, dy, dz);
  const least = Math.min(dx, dy, dz);
  const middle = dx + dy + dz - most - least;
  return most - middle + (middle - least) * STEP_LENGTHS[2] + least * STEP_LENGTHS[3];
}

/** A walker climbs before it moves over, and drops after. Both count as distance. */
export function walkerMoves(cellAt: CellReader, { height, maxStep, maxDrop, diagonals }: Body): Moves {
  const canCross = (x: number, level: number, z: number, dx: number, dz: number): boolean =>
    isClear(cellAt, x + dx, level, z + dz, height) &&
    (dx === 0 ||
      dz === 0 ||
      (isClear(cellAt, x + dx, level, z, height) && isClear(cellAt, x, level, z + dz, height)));

  return {
    fits: (x, y, z) => cellAt(x, y - 1, z) === SOLID && isClear(cellAt, x, y, z, height),
    forEachMove(x, y, z, visit) {
      let climb = 0;
      while (climb < maxStep && cellAt(x, y + height + climb, z) === OPEN) climb++;
      for (let dz = -1; dz <= 1; dz++) {
        for (let dx = -1; dx <= 1; dx++) {
          const axes = Math.abs(dx) + Math.abs(dz);
          if (axes === 0 || (axes === 2 && !diagonals)) continue;
          for (let level = y; level <= y + climb; level++) {
            if (level > y && cellAt(x + dx, level - 1, z + dz) !== SOLID) continue;
            if (!canCross(x, level, z, dx, dz)) continue;
            let landing = level;
            while (y - landing < maxDrop && cellAt(x + dx, landing - 1, z + dz) === OPEN) landing--;
            if (cellAt(x + dx, landing - 1, z + dz) !== SOLID) continue;
            visit(x + dx, landing, z + dz, STEP_LENGTHS[axes] + Math.abs(landing - y));
          }
        }
      }
    },
    estimate: (dx, dy, dz) => gridDistance(dx, 0, dz, diagonals) + dy,
    bend(from, to) {
      if (from[1] === to[1]) return undefined;
      return to[1] > from[1] ? [from[0], to[1], from[2]] : [to[0], from[1], to[2]];
    },
  };
}

export function flyerMoves(cellAt: CellReader, { height, diagonals }: Body): Moves {
  const reachable = new Uint8Array(27);
  const slot = (dx: number, dy: number, dz: number): number => 13 + dx + dz * 3 + dy * 9;
  // Straight steps come first, since a diagonal is open only if each step with one axis fewer is.
  const steps = Array.from({ length: 27 }, (_, index) => {
    const [dx, dz, dy] = [1, 3, 9].map((unit) => (Math.floor(index / unit) % 3) - 1);
    return { dx, dy, dz, axes: Math.abs(dx) + Math.abs(dy) + Math.abs(dz) };
  })
    .filter(({ axes }) => axes === 1 || (axes > 1 && diagonals))
    .sort((a, b) => a.axes - b.axes);

  return {
    fits: (x, y, z) => isClear(cellAt, x, y, z, height),
    forEachMove(x, y, z, visit) {
      reachable.fill(1);
      for (const { dx, dy, dz, axes } of steps) {
        const passes = reachable[slot(0, dy, dz)] && reachable[slot(dx, 0, dz)] && reachable[slot(dx, dy, 0)];
        if (passes && isClear(cellAt, x + dx, y + dy, z + dz, height))
          visit(x + dx, y + dy, z + dz, STEP_LENGTHS[axes]);
        else reachable[slot(dx, dy, dz)] = 0;
      }
    },
    estimate: (dx, dy, dz) => gridDistance(dx, dy, dz, diagonals),
    bend: () => undefined,
  };
}
