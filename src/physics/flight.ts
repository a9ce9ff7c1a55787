import type { BlockSource } from '../voxels/block-source.ts';
import { type Moves, STEP_LENGTHS } from './path-search.ts';

/** A flyer fills whole cells, and so does every solid block in its way. */
export function flight(
  source: BlockSource,
  height: number,
  diagonals: boolean,
): Moves & { fits(x: number, y: number, z: number): boolean } {
  const reachable = new Uint8Array(27);
  const slot = (dx: number, dy: number, dz: number): number => 13 + dx + dz * 3 + dy * 9;
  // Straight steps come first, since a diagonal is open only if each step with one axis fewer is.
  const steps = Array.from({ length: 27 }, (_, index) => {
    const [dx, dz, dy] = [1, 3, 9].map((unit) => (Math.floor(index / unit) % 3) - 1);
    return { dx, dy, dz, axes: Math.abs(dx) + Math.abs(dy) + Math.abs(dz) };
  })
    .filter(({ axes }) => axes === 1 || (axes > 1 && diagonals))
    .sort((a, b) => a.axes - b.axes);

  function fits(x: number, y: number, z: number): boolean {
    for (let level = y; level < y + height; level++) {
      if (!source.isLoaded(x, level, z) || source.blocks.get(source.getBlock(x, level, z)).solid)
        return false;
    }
    return true;
  }

  return {
    fits,
    forEachMove(x, y, z, visit) {
      reachable.fill(1);
      for (const { dx, dy, dz, axes } of steps) {
        const passes = reachable[slot(0, dy, dz)] && reachable[slot(dx, 0, dz)] && reachable[slot(dx, dy, 0)];
        if (passes && fits(x + dx, y + dy, z + dz)) visit(x + dx, y + dy, z + dz, STEP_LENGTHS[axes], y + dy);
        else reachable[slot(dx, dy, dz)] = 0;
      }
    },
    estimate(dx, dy, dz) {
      if (!diagonals) return dx + dy + dz;
      const most = Math.max(dx, dy, dz);
      const least = Math.min(dx, dy, dz);
      const middle = dx + dy + dz - most - least;
      return most - middle + (middle - least) * STEP_LENGTHS[2] + least * STEP_LENGTHS[3];
    },
  };
}
