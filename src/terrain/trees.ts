import type { Canvas, ColumnGrid } from './column-grid.ts';
import { SITE_SPACING, Stamp } from './constants.ts';
import { floraTable, maskIndex, stampOf } from './flora.ts';
import { hash } from './twin/noise.ts';

export interface Tree {
  /** The foot of the trunk, in cells: from the volume's corner along x and z, and from zero along y. */
  readonly x: number;
  readonly y: number;
  readonly z: number;
  /** The first cell above the crown. */
  readonly top: number;
  readonly stamp: number;
  readonly bits: number;
}

/** The trees in an area. Their order is fixed, because it decides which of two gets a cell that both reach. */
export function findTrees(grid: ColumnGrid, seed: number): Tree[] {
  const { level, margin, left, back, side } = grid;
  const squareOf = (cell: number): number => Math.floor((cell << level) / SITE_SPACING);
  const [firstX, lastX, lastZ] = [squareOf(left), squareOf(left + side), squareOf(back + side)];
  const found: Tree[] = [];
  for (let squareZ = squareOf(back); squareZ <= lastZ; squareZ++) {
    for (let squareX = firstX; squareX <= lastX; squareX++) {
      const bits = hash(squareX, 1, squareZ, seed);
      // One row of each square stays free, so that trunks never touch.
      const x = ((squareX * SITE_SPACING + ((((bits >> 16) & 255) * 5) >> 8)) >> level) - left;
      const z = ((squareZ * SITE_SPACING + ((((bits >> 24) & 255) * 5) >> 8)) >> level) - back;
      const column = x + z * side;
      if (x < 0 || x >= side || z < 0 || z >= side || (bits & 255) >= grid.trees[column]) continue;
      const stamp = stampOf(grid.flora[column], bits, level);
      const y = grid.heights[column];
      const top = y + floraTable()[stamp + Stamp.HEIGHT];
      if (top > y) found.push({ x: x - margin, y, z: z - margin, top, stamp, bits: bits & 0xffff });
    }
  }
  return found;
}

/** Stamps the trees, which reach `radius` cells from their trunks. Wood replaces anything, and leaves only air. */
export function plantTrees(
  { voxels, size, bottom, ids }: Canvas,
  trees: readonly Tree[],
  radius: number,
): void {
  const flora = floraTable();
  for (const { x: trunkX, y, z: trunkZ, top, stamp, bits } of trees) {
    if (top <= bottom || y >= bottom + size) continue;
    const foot = y - bottom;
    const inside = (-1 << Math.max(-foot, 0)) & ~(-1 << Math.min(top - y, size - foot));
    const wood = ids[flora[stamp + Stamp.WOOD]];
    const leaf = ids[flora[stamp + Stamp.LEAF]];
    const mirrorX = 1 - ((bits >> 12) & 2);
    const mirrorZ = 1 - ((bits >> 13) & 2);
    const right = Math.min(trunkX + radius, size - 1);
    const front = Math.min(trunkZ + radius, size - 1);
    for (let z = Math.max(trunkZ - radius, 0); z <= front; z++) {
      for (let x = Math.max(trunkX - radius, 0); x <= right; x++) {
        const masks = stamp + maskIndex(((x - trunkX) * mirrorX) | 0, ((z - trunkZ) * mirrorZ) | 0);
        const woodMask = flora[masks];
        for (let cells = (woodMask | flora[masks + 1]) & inside; cells !== 0; cells &= cells - 1) {
          const up = 31 - Math.clz32(cells & -cells);
          const index = x + size * (z + size * (foot + up));
          if ((woodMask >> up) & 1) voxels[index] = wood;
          else if (voxels[index] === 0) voxels[index] = leaf;
        }
      }
    }
  }
}
