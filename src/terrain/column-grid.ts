import { TREE_RADIUS } from './constants.ts';
import type { VolumeRequest } from './generator.ts';
import { levelOf } from './volume.ts';

/** Where a volume lies in cells, and the columns under it, with a margin for trees that lean in. */
export interface ColumnArea {
  readonly level: number;
  readonly margin: number;
  /** The first column's cell, and the number of columns each way. */
  readonly left: number;
  readonly back: number;
  readonly side: number;
}

/** What trees need to know of an area's columns, row by row. */
export interface ColumnGrid extends ColumnArea {
  /** The first cell above the ground. */
  readonly heights: Int16Array;
  /** The chance, in 256ths, that a tree site here has a tree. */
  readonly trees: Int16Array;
  readonly flora: Int16Array;
}

/** A volume that is being generated. */
export interface Canvas {
  readonly voxels: Uint16Array;
  readonly size: number;
  /** The height of the lowest cells, in cells. */
  readonly bottom: number;
  /** Block ids by material. */
  readonly ids: Uint16Array;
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

/** The number of the column under the volume's cell (`x`, `z`). */
export function columnAt({ margin, side }: ColumnArea, x: number, z: number): number {
  return x + margin + (z + margin) * side;
}
