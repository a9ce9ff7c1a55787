import { Column, columnAt, type ColumnGrid } from './column-grid.ts';
import { Material } from './materials.ts';

/** A volume that is being generated. */
export interface Canvas {
  readonly voxels: Uint16Array;
  readonly size: number;
  /** The height of the lowest cells, in cells. */
  readonly bottom: number;
  /** Block ids by material. */
  readonly ids: Uint16Array;
}

/** Bit n is set where sandstone at height n, modulo 32, is red. */
export const RED_STRATA = 0x1cf0_e6dc;

/** Fills in stone, soil, the top block, plants, and water below the cell `sea`. */
export function layGround({ voxels, size, bottom, ids }: Canvas, grid: ColumnGrid, sea: number): void {
  const { columns, level } = grid;
  const area = size * size;
  let bedrock = size;
  for (let z = 0; z < size; z++) {
    for (let x = 0; x < size; x++) {
      const at = columnAt(grid, x, z);
      bedrock = Math.min(bedrock, columns[at + Column.HEIGHT] - columns[at + Column.SOIL_DEPTH] - bottom);
    }
  }
  bedrock = Math.max(bedrock, 0);
  const stone = ids[Material.STONE];
  voxels.fill(stone, 0, bedrock * area);
  voxels.fill(ids[Material.WATER], bedrock * area, Math.max(sea - bottom, 0) * area);

  for (let z = 0; z < size; z++) {
    for (let x = 0; x < size; x++) {
      const at = columnAt(grid, x, z);
      const height = columns[at + Column.HEIGHT] - bottom;
      const soilStart = Math.min(height - columns[at + Column.SOIL_DEPTH], size);
      let y = bedrock;
      let index = x + z * size + y * area;
      for (; y < soilStart; y++, index += area) voxels[index] = stone;
      for (; y < height && y < size; y++, index += area) {
        const material = columns[at + (y === height - 1 ? Column.TOP : Column.SOIL)];
        const isRed = material === Material.SANDSTONE && (RED_STRATA >> ((bottom + y) << level)) & 1;
        voxels[index] = ids[isRed ? Material.RED_SANDSTONE : material];
      }
      const plant = columns[at + Column.PLANT];
      if (plant !== Material.AIR && y === height && y < size) voxels[index] = ids[plant];
    }
  }
}
