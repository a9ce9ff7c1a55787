import { type Canvas, type ColumnArea, columnAt } from './column-grid.ts';
import { CAVE_DEPTH, Material, VEIN_CELLS, VEIN_CENTER } from './constants.ts';
import type { Recipe } from './recipe.ts';
import { hash } from './twin/noise.ts';

/** Caves and ores stay below their column's roof. */
export interface Roofs extends ColumnArea {
  readonly roofs: Int16Array;
  readonly highestRoof: number;
}

function oreOf(roll: number, depth: number): number {
  if (roll < 5) return Material.COAL_ORE;
  if (roll < 9) return depth > 0 ? Material.IRON_ORE : Material.STONE;
  if (roll < 11) return depth > 32 ? Material.GOLD_ORE : Material.STONE;
  return roll < 14 && depth > 8 ? Material.CRYSTAL_ORE : Material.STONE;
}

/** Puts at most one vein in each cube of 8 blocks; `placeOres` in shaders/terrain-fill.wgsl is its twin. */
export function placeOres({ voxels, size, bottom, ids }: Canvas, grid: Roofs, recipe: Recipe): void {
  const { roofs, highestRoof } = grid;
  const left = grid.left + grid.margin;
  const back = grid.back + grid.margin;
  const floor = recipe.seaLevel - CAVE_DEPTH;
  const stone = ids[Material.STONE];
  for (let cubeY = Math.max(bottom, floor) >> 3; cubeY << 3 < Math.min(bottom + size, highestRoof); cubeY++) {
    for (let cubeZ = back >> 3; cubeZ <= (back + size - 1) >> 3; cubeZ++) {
      for (let cubeX = left >> 3; cubeX <= (left + size - 1) >> 3; cubeX++) {
        const bits = hash(cubeX, cubeY, cubeZ, ~recipe.seed);
        const ore = oreOf(bits & 15, recipe.seaLevel - (cubeY << 3));
        if (ore === Material.STONE) continue;
        const veinX = (cubeX << 3) + ((((bits >> 8) & 255) * 6) >> 8) - left;
        const veinY = (cubeY << 3) + ((((bits >> 16) & 255) * 6) >> 8) - bottom;
        const veinZ = (cubeZ << 3) + ((((bits >> 24) & 255) * 6) >> 8) - back;
        for (let cells = (hash(bits, 0, 0, 0) & VEIN_CELLS) | VEIN_CENTER; cells !== 0; cells &= cells - 1) {
          const cell = 31 - Math.clz32(cells & -cells);
          const x = veinX + (((cell / 3) | 0) % 3);
          const y = veinY + (cell % 3);
          const z = veinZ + ((cell / 9) | 0);
          if (Math.min(x, y, z, bottom + y - floor) < 0 || Math.max(x, y, z) >= size) continue;
          const index = x + size * (z + size * y);
          if (voxels[index] === stone && bottom + y < roofs[columnAt(grid, x, z)]) {
            voxels[index] = ids[ore];
          }
        }
      }
    }
  }
}
