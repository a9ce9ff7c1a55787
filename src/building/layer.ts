import type { Box, Vec3 } from '../base/space.ts';
import type { BlockRegistry } from '../blocks/block-registry.ts';
import type { Json } from '../voxels/cell-data.ts';

export const AXES = ['x', 'y', 'z'] as const;
export type Axis = (typeof AXES)[number];

/** A layer's answer for a cell that it leaves alone. */
export const KEEP = -1;

/** What a tool reads: a world, its mirror image, or a model. */
export interface Cells {
  readonly blocks: BlockRegistry;
  getBlock(x: number, y: number, z: number): number;
  getData(x: number, y: number, z: number): Json | undefined;
}

/** What a tool wants in each cell of a box. It only reads, so all its layers see the world as it was. */
export interface Layer {
  readonly bounds: Box;
  /** What must be loaded besides `bounds`. */
  readonly reads?: Box;
  /** An id, or KEEP. */
  blockAt(x: number, y: number, z: number, present: number): number;
  /** Without it, a block that stays keeps its data. */
  dataAt?(x: number, y: number, z: number): Json | undefined;
}

export const sizeOf = ({ min, max }: Box): Vec3 => max.map((high, axis) => high - min[axis]) as Vec3;

export const volumeOf = (...boxes: Box[]): number =>
  boxes.reduce((sum, box) => sum + sizeOf(box).reduce((volume, side) => volume * side), 0);

export function boxAround(boxes: readonly Box[]): Box {
  return {
    min: [0, 1, 2].map((axis) => Math.min(...boxes.map(({ min }) => min[axis]))) as Vec3,
    max: [0, 1, 2].map((axis) => Math.max(...boxes.map(({ max }) => max[axis]))) as Vec3,
  };
}
