import type { BlockRegistry } from '../blocks/block-registry.ts';
import { checkBoolean, checkChoice, checkKeys } from '../base/check.ts';
import { checkRegistry } from './block-table.ts';
import type { ChunkMesh } from './face-record.ts';
import { GreedyMesher } from './greedy-mesher.ts';
import type { PaddedChunk } from './padded-chunk.ts';
import { PlainMesher } from './plain-mesher.ts';

export const MESHER_KINDS = ['greedy', 'culled', 'naive'] as const;
export type MesherKind = (typeof MESHER_KINDS)[number];

export interface MesherOptions {
  /** Blocks that are added to it later are picked up. */
  readonly blocks: BlockRegistry;
  /** Whether corners beside opaque blocks are darkened. Default: true. */
  readonly ambientOcclusion?: boolean;
}

export interface Mesher {
  /** Turns a padded chunk into face records. It neither changes nor keeps its input. */
  mesh(chunk: PaddedChunk): ChunkMesh;
}

/**
 * `naive` emits every face, `culled` those that can be seen, and `greedy` merges these into rectangles.
 *
 * @example
 * const mesher = await createMesher('greedy', { blocks });
 * const { data, quadCount } = mesher.mesh({ size: 32, voxels: new Uint16Array(34 ** 3) });
 */
export async function createMesher(kind: MesherKind, options: MesherOptions): Promise<Mesher> {
  checkChoice('The mesher', kind, MESHER_KINDS);
  checkKeys('The second argument of createMesher', options, ['blocks', 'ambientOcclusion']);
  const { blocks, ambientOcclusion = true } = options;
  checkRegistry(blocks);
  checkBoolean('ambientOcclusion', ambientOcclusion);
  return startMesher(kind, blocks, ambientOcclusion);
}

/** `createMesher` for the engine, whose arguments are checked already and which cannot wait. */
export function startMesher(kind: MesherKind, blocks: BlockRegistry, ambientOcclusion: boolean): Mesher {
  if (kind === 'greedy') return new GreedyMesher(blocks, ambientOcclusion);
  return new PlainMesher(blocks, { ambientOcclusion, cull: kind === 'culled' });
}
