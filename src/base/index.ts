export { type Box, type ChunkSize, type ReadonlyVec3, type Vec3, WORLD_LIMIT } from './space.ts';
