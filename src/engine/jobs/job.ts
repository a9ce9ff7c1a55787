import type { MesherKind } from '../../meshing/index.ts';
import type { ChunkGeometry } from '../../render/chunks/chunk-geometry.ts';
import type { GeneratorIdentity } from '../../terrain/built-in.ts';
import type { VolumeRequest } from '../../terrain/generator.ts';
import type { BlockDefinition } from '../../blocks/block-definition.ts';
import type { SectionRuns } from '../../voxels/runs.ts';
import type { PackedCells } from '../../voxels/packed-cells.ts';
import type { ChunkSize } from '../../base/space.ts';

/** The cells of a request: ready made, all one block, or left to the worker's copy of a built-in generator. */
export type Volume = Uint16Array | number | GeneratorIdentity;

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
  /** Lights a section and meshes its chunks, from its flattened surroundings. */
  near: { surroundings: Int32Array; options: MeshOptions };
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

/** The large buffer of a job, which is moved to the worker and back instead of being copied. */
export function bufferOf(job: Jobs[JobKind]): ArrayBuffer | undefined {
  const cells = 'volume' in job ? job.volume : job.surroundings;
  return ArrayBuffer.isView(cells) ? (cells.buffer as ArrayBuffer) : undefined;
}

export interface JobMessage {
  readonly jobs: readonly { kind: JobKind; job: Jobs[JobKind] }[];
  /** The blocks that the worker's registry still lacks; a bare name is a placeholder. */
  readonly newBlocks: readonly (BlockDefinition | string)[];
}

/** Workers answer each job on its own, in the order in which they were asked. */
export type JobReply =
  { result: JobResults[JobKind]; times: StageTimes; spent: ArrayBuffer | undefined } | { error: string };
