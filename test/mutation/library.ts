// The part of the library that the world's tests need. It is imported anew for each fault, so less is faster.
export * from '../../src/blocks/index.ts';
export * from '../../src/voxels/index.ts';
export * from '../../src/terrain/index.ts';
export * from '../../src/storage/index.ts';
export * from '../../src/world/index.ts';
