import type { Surroundings } from '../../lighting/section-light.ts';
import type { MesherKind } from '../../meshing/index.ts';
import type { ChunkGeometry } from '../../render/chunks/chunk-geometry.ts';
import type { GeneratorIdentity } from '../../terrain/built-in.ts';
import type { VolumeRequest } from '../../terrain/generator.ts';
import type { BlockRecipe } from '../../blocks/block-registry.ts';
import type { SectionRuns } from '../../voxels/runs.ts';
import type { PackedCells } from '../../voxels/packed-cells.ts';
import type { ChunkSize } from '../../base/space.ts';
import type { SurroundingsBySlot } from './kept-copies.ts';

/** The cells of a request: ready made, all one block, or left to the worker's copy of a built-in generator. */
export type Volume = Uint8Array | Uint16Array | number | GeneratorIdentity;

export interface MeshOptions {
  readonly chunkSize: ChunkSize;
  readonly mesher: MesherKind;
  readonly ambientOcclusion: boolean;
  /** Whether to make the faces that close the cut against another level of detail. */
  readonly caps: boolean;
}

export interface Jobs {
  /** Compresses a generated section. */
  pack: { request: VolumeRequest; volume: Volume };
  /** Lights a section and meshes its chunks. */
  near: { surroundings: Surroundings; options: MeshOptions };
  /** Meshes a padded coarse volume. */
  far: { request: VolumeRequest; volume: Volume; edits: readonly SectionRuns[]; options: MeshOptions };
}

export interface NodeGeometry {
  /** In index order; absent where a chunk has no faces. */
  readonly chunks: readonly (ChunkGeometry | undefined)[];
  readonly caps: ChunkGeometry | undefined;
}

export interface JobResults {
  pack: { blocks: PackedCells };
  near: NodeGeometry & { light: PackedCells };
  far: NodeGeometry & { isSolid: boolean };
}

export type JobKind = keyof Jobs;

/** Milliseconds of work in each stage of the pipeline. */
export type StageTimes = Record<'generation' | 'padding' | 'light' | 'meshing' | 'upload', number>;

export function zeroStageTimes(): StageTimes {
  return { generation: 0, padding: 0, light: 0, meshing: 0, upload: 0 };
}

/** A job as a worker gets it. It keeps a copy of a packed section in `slot`. */
export type SentJob =
  | ({ kind: 'pack'; slot: number } & Jobs['pack'])
  | { kind: 'near'; surroundings: SurroundingsBySlot; options: MeshOptions }
  | ({ kind: 'far' } & Jobs['far']);

export interface JobMessage {
  /** A message without any tells the worker to drop its copies. */
  readonly jobs: readonly SentJob[];
  /** The blocks that the worker's registry still lacks; a bare name is a placeholder. */
  readonly newBlocks: readonly BlockRecipe[];
}

export interface JobReply {
  /** In the order in which the jobs were sent. A string is what a job threw. */
  readonly results: (JobResults[JobKind] | string)[];
  readonly times: StageTimes;
}
