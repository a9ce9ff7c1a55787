export { type ModelBlock, VoxelModel, type VoxelModelData } from './voxel-model.ts';
export type { BlockSource } from './block-source.ts';
export type { BlockChange } from './block-store.ts';
export type { History } from './history.ts';
export { raycast, type RaycastHit, type RaycastOptions } from './raycast.ts';
export type { EditOptions, StampOptions, World, WorldEvents } from './world.ts';
