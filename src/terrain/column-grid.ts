import { TREE_RADIUS } from './tree-shapes.ts';
import type { VolumeRequest } from './generator.ts';
import { levelOf } from './volume.ts';

/** What is known of one column of cells. Heights are in cells. */
export const Column = {
  /** The first cell above the ground. */
  HEIGHT: 0,
  TOP: 1,
  SOIL: 2,
  /** Cells of `TOP` and `SOIL` together; stone lies below. */
  SOIL_DEPTH: 3,
  PLANT: 4,
  /** Caves stay below this height. */
  ROOF: 5,
  /** The chance, in 256ths, that a tree site here has a tree. */
  TREES: 6,
  FLORA: 7,
} as const;
export const COLUMN_LENGTH = 8;

/** Where a volume lies in cells, and the columns under it, with a margin for trees that lean in. */
export interface ColumnArea {
  readonly level: number;
  readonly margin: number;
  /** The first column's cell, and the number of columns each way. */
  readonly left: number;
  readonly back: number;
  readonly side: number;
}

export interface ColumnGrid extends ColumnArea {
  readonly columns: Int16Array;
}

export function columnArea({ origin, size, step }: VolumeRequest): ColumnArea {
  const level = levelOf(step);
  const margin = TREE_RADIUS >> level;
  const [left, back] = [(origin[0] >> level) - margin, (origin[2] >> level) - margin];
  return { level, margin, left, back, side: size + 2 * margin };
}

/** Requests that differ only in height share their columns, and this key. */
export function columnKey({ origin, size, step }: VolumeRequest): string {
  return `${origin[0]},${origin[2]},${size},${step}`;
}

/** Where the column under the volume's cell (`x`, `z`) starts. */
export function columnAt({ margin, side }: ColumnArea, x: number, z: number): number {
  return (x + margin + (z + margin) * side) * COLUMN_LENGTH;
}
