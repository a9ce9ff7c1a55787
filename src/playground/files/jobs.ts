import type { MeshData, Pixels, TextureSource, VoxelModelData } from 'chunkwright';
import type { ReadOptions, ReadResult, WrittenFile } from 'chunkwright/formats';

export type ImportOptions = Pick<ReadOptions, 'frame' | 'resolution' | 'fill' | 'height'>;

export const EXPORT_KINDS = {
  glb: { label: 'GLB', extension: 'glb' },
  compressedGlb: { label: 'meshopt GLB', extension: 'glb' },
  vox: { label: '.vox', extension: 'vox' },
} as const;
export type ExportKind = keyof typeof EXPORT_KINDS;

/** A file with its place among those that were dropped, such as 'textures/wood.png'. */
export interface DroppedFile {
  readonly path: string;
  readonly file: File;
}

export interface Preview {
  readonly mesh: MeshData;
  readonly texture: readonly TextureSource[];
  /** Voxels for each unit of the mesh: more than 1 for a model that is too large to show in full. */
  readonly scale: number;
}

/** What the worker can be asked, and what it answers. */
export interface Jobs {
  read: {
    request: { source: DroppedFile; sideFiles: readonly DroppedFile[]; options: ImportOptions };
    result: Omit<ReadResult, 'model'> & { model: VoxelModelData; preview: Preview };
  };
  images: { request: { files: readonly File[] }; result: Pixels[] };
  write: { request: { model: VoxelModelData; kind: ExportKind }; result: WrittenFile };
}

export type JobMessage = { [Name in keyof Jobs]: { name: Name; request: Jobs[Name]['request'] } }[keyof Jobs];
export type Answer<Result> = { progress: number } | { error: string } | { result: Result };
