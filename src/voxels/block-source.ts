import type { BlockRegistry } from '../blocks/block-registry.ts';

/** What picking, collision and pathfinding need of a world. */
export interface BlockSource {
  readonly blocks: BlockRegistry;
  getBlock(x: number, y: number, z: number): number;
  /** The id of the fluid in a cell, also of that around a shape, or 0. Without it, shapes are dry. */
  getFluid?(x: number, y: number, z: number): number;
  isLoaded(x: number, y: number, z: number): boolean;
}
