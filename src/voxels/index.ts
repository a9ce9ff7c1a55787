/*
 * Containers for cells, which know nothing of a world: a section as a palette with a few bits a cell
 * (packed-cells), some of its cells as runs (runs), a sparse model (voxel-model), and rays through any of them.
 */
export type { BlockSource } from './block-source.ts';
export type { Json } from './cell-data.ts';
export { raycast, type RaycastHit, type RaycastOptions } from './raycast.ts';
export { type ModelBlock, VoxelModel, type VoxelModelData } from './voxel-model.ts';
