/*
 * Meshing turns one padded chunk of block ids into face records, with no DOM and no GPU.
 *
 *     ids, light → kernel/: classify → cull → light, fluid → join → merge → records of cubes and fluids
 *                              └→ shape-writer.ts                         → records of crosses and boxes
 *
 * plain-mesher.ts draws the same faces one by one, without WebAssembly.
 */
export type { ChunkMesh } from './face-record.ts';
export { createMesher, type Mesher, type MesherKind, type MesherOptions } from './mesher.ts';
export type { PaddedChunk } from './padded-chunk.ts';
