import { CAVE_DEPTH } from './caves.ts';
import { Column, columnAt, type ColumnGrid } from './column-grid.ts';
import type { Recipe } from './fields.ts';
import type { Canvas } from './layers.ts';
import { Material } from './materials.ts';
import { hash } from './noise.ts';

/** A vein is some of the cells of a 3³ cube, by y + 3x + 9z: never its corners, and always its centre. */
export const VEIN_CELLS = 0b010_111_010_111_111_111_010_111_010;
export const VEIN_CENTER = 1 << 13;

function oreOf(roll: number, depth: number): number {
  if (roll < 5) return Material.COAL_ORE;
  if (roll < 9) return depth > 0 ? Material.IRON_ORE : Material.STONE;
  if (roll < 11) return depth > 32 ? Material.GOLD_ORE : Material.STONE;
  return roll < 14 && depth > 8 ? Material.CRYSTAL_ORE : Material.STONE;
}

/** Puts at most one vein in each cube of 8 blocks; `placeOres` in shaders/terrain-fill.wgsl is its twin. */
export function placeOres({ voxels, size, bottom, ids }: Canvas, grid: ColumnGrid, recipe: Recipe): void {
  const left = grid.left + grid.margin;
  const back = grid.back + grid.margin;
  const floor = recipe.seaLevel - CAVE_DEPTH;
  const stone = ids[Material.STONE];
  for (let cubeY = Math.max(bottom, floor) >> 3; cubeY <= (bottom + size - 1) >> 3; cubeY++) {
    for (let cubeZ = back >> 3; cubeZ <= (back + size - 1) >> 3; cubeZ++) {
      for (let cubeX = left >> 3; cubeX <= (left + size - 1) >> 3; cubeX++) {
        const bits = hash(cubeX, cubeY, cubeZ, ~recipe.seed);
        const ore = oreOf(bits & 15, recipe.seaLevel - (cubeY << 3));
        if (ore === Material.STONE) continue;
        const veinX = (cubeX << 3) + ((((bits >> 8) & 255) * 6) >> 8) - left;
        const veinY = (cubeY << 3) + ((((bits >> 16) & 255) * 6) >> 8) - bottom;
        const veinZ = (cubeZ << 3) + ((((bits >> 24) & 255) * 6) >> 8) - back;
        const cells = (hash(bits, 0, 0, 0) & VEIN_CELLS) | VEIN_CENTER;
        for (let cell = 0; cell < 27; cell++) {
          if (((cells >> cell) & 1) === 0) continue;
          const x = veinX + (((cell / 3) | 0) % 3);
          const y = veinY + (cell % 3);
          const z = veinZ + ((cell / 9) | 0);
          if (Math.min(x, y, z, bottom + y - floor) < 0 || Math.max(x, y, z) >= size) continue;
          const index = x + size * (z + size * y);
          if (voxels[index] === stone && bottom + y < grid.columns[columnAt(grid, x, z) + Column.ROOF]) {
            voxels[index] = ids[ore];
          }
        }
      }
    }
  }
}
