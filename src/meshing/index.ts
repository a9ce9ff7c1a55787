export type { ChunkMesh } from './face-record.ts';
export { createMesher, type Mesher, type MesherKind, type MesherOptions } from './mesher.ts';
export type { PaddedChunk } from './padded-chunk.ts';
