import type { ChunkMesh } from '../meshing/face-record.ts';
import type { BlockRegistry } from '../blocks/block-registry.ts';
import { CHUNK_LAYOUT, chunkVertices } from './chunk-vertices.ts';
import { Mesh } from './mesh.ts';

/**
 * A chunk's faces as ordinary triangles, from 0 to its size, with four vertices to a quad. There is a
 * sub-mesh for each transparency that occurs: 'opaque', 'cutout' and 'translucent'.
 *
 * @example
 * const mesher = await createMesher('greedy', { blocks });
 * const positions = chunkToMesh(mesher.mesh({ size: 32, voxels }), blocks).getAttribute('position');
 */
export function chunkToMesh(chunk: ChunkMesh, blocks: BlockRegistry): Mesh {
  return new Mesh({ layout: CHUNK_LAYOUT, ...chunkVertices(chunk, blocks) });
}
