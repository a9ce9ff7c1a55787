import type { GpuTerrain } from '../../render/terrain/gpu-terrain.ts';
import type { Renderer } from '../../render/renderer.ts';
import type { BlockRegistry } from '../../blocks/block-registry.ts';
import type { Emitter } from '../../base/emitter.ts';
import type { JobRunner } from '../jobs/job-runner.ts';
import type { WorkerPool } from '../jobs/worker-pool.ts';
import type { ViewSections } from './view-sections.ts';

/** A chunk, by its low corner in blocks. */
export interface ChunkEvent {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly size: number;
}

export interface ChunkEvents {
  /** Its blocks can be read from now on. */
  chunkLoaded: ChunkEvent;
  /** It has new faces, or has lost its last. */
  chunkMeshed: ChunkEvent & { readonly quadCount: number };
  chunkUnloaded: ChunkEvent;
}

/** Where finished geometry goes. */
export type ChunkSink = Pick<Renderer, 'addChunk' | 'showChunk' | 'removeChunk' | 'takeDropped'> & {
  readonly stats: { readonly geometryBytes: number };
};

/** What streaming borrows from the engine. All of it outlives a change of world. */
export interface StreamHost {
  readonly blocks: BlockRegistry;
  readonly store: ViewSections;
  readonly pool: WorkerPool;
  readonly runner: JobRunner;
  readonly events: Pick<Emitter<ChunkEvents>, 'emit'>;
  /** Bytes for geometry, blocks and light together. */
  readonly memoryBudget: number;
  /** Absent while there is no device, or when generation is left to the workers. */
  gpuTerrain(): GpuTerrain | undefined;
  notify(kind: string, message: string): void;
}
