import { Column, COLUMN_LENGTH, type ColumnArea, type ColumnGrid } from './column-grid.ts';
import { maskIndex, Stamp, stampOf } from './flora.ts';
import type { Canvas } from './layers.ts';
import { hash } from './noise.ts';

/** Each square of this many blocks has one site where a tree may stand. */
export const SITE_SPACING = 6;

/**
 * Visits the sites in an area, given by their cell and random bits. The order is fixed, because it
 * decides which of two trees gets a cell that both reach.
 */
export function forEachSite(
  { level, left, back, side }: ColumnArea,
  seed: number,
  visit: (cellX: number, cellZ: number, bits: number) => void,
): void {
  const squareOf = (cell: number): number => Math.floor((cell << level) / SITE_SPACING);
  for (let squareZ = squareOf(back); squareZ <= squareOf(back + side); squareZ++) {
    for (let squareX = squareOf(left); squareX <= squareOf(left + side); squareX++) {
      const bits = hash(squareX, 1, squareZ, seed);
      // One row of each square stays free, so that trunks never touch.
      const cellX = (squareX * SITE_SPACING + ((((bits >> 16) & 255) * 5) >> 8)) >> level;
      const cellZ = (squareZ * SITE_SPACING + ((((bits >> 24) & 255) * 5) >> 8)) >> level;
      if (cellX >= left && cellX < left + side && cellZ >= back && cellZ < back + side)
        visit(cellX, cellZ, bits);
    }
  }
}

export function hasTree(columns: Int16Array, at: number, bits: number): boolean {
  return (bits & 255) < columns[at + Column.TREES];
}

/** Stamps every tree that reaches into the volume. Wood replaces anything, and leaves only air. */
export function plantTrees(canvas: Canvas, grid: ColumnGrid, flora: Int32Array, seed: number): void {
  const { voxels, size, bottom, ids } = canvas;
  const { columns, level, margin, left, back, side } = grid;
  forEachSite(grid, seed, (cellX, cellZ, bits) => {
    const at = (cellX - left + (cellZ - back) * side) * COLUMN_LENGTH;
    if (!hasTree(columns, at, bits)) return;
    const stamp = stampOf(flora, columns[at + Column.FLORA], bits, level);
    const foot = columns[at + Column.HEIGHT] - bottom;
    const lowest = Math.max(0, -foot);
    const highest = Math.min(flora[stamp + Stamp.HEIGHT], size - foot);
    if (lowest >= highest) return;
    const wood = ids[flora[stamp + Stamp.WOOD]];
    const leaf = ids[flora[stamp + Stamp.LEAF]];
    const trunkX = cellX - left - margin;
    const trunkZ = cellZ - back - margin;
    const mirrorX = 1 - ((bits >> 12) & 2);
    const mirrorZ = 1 - ((bits >> 13) & 2);
    for (let z = Math.max(trunkZ - margin, 0); z <= Math.min(trunkZ + margin, size - 1); z++) {
      for (let x = Math.max(trunkX - margin, 0); x <= Math.min(trunkX + margin, size - 1); x++) {
        const masks = stamp + maskIndex((x - trunkX) * mirrorX, (z - trunkZ) * mirrorZ);
        const woodMask = flora[masks];
        const leafMask = flora[masks + 1];
        for (let y = lowest; y < highest && (woodMask | leafMask) >> y !== 0; y++) {
          const index = x + size * (z + size * (foot + y));
          if ((woodMask >> y) & 1) voxels[index] = wood;
          else if ((leafMask >> y) & 1 && voxels[index] === 0) voxels[index] = leaf;
        }
      }
    }
  });
}
