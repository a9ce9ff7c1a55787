import { FormatError } from './format-error.ts';

const MIB = 2 ** 20;

/**
 * What the readers and writers accept. Each limit is checked before the memory that it guards is taken.
 *
 * @example
 * if (file.size > FORMAT_LIMITS.fileBytes) alert('That file is too large.');
 */
export const FORMAT_LIMITS = {
  /** One file, as given. */
  fileBytes: 512 * MIB,
  /** Compressed data, once inflated. */
  inflatedBytes: 256 * MIB,
  /** One chunk of a Minecraft save, unpacked. */
  chunkBytes: 32 * MIB,
  /** All regions of a Minecraft save, unzipped. */
  saveBytes: 65_536 * MIB,
  /** Files in a zip or a folder. */
  files: 200_000,
  /** Filled voxels, counting every instance in a scene. */
  voxels: 2 ** 27,
  /** Nodes in a scene graph, counting every instance. */
  sceneNodes: 250_000,
  /** Levels of a scene graph or of nested NBT tags. */
  depth: 512,
  /** Triangles in a mesh file, counting every instance. */
  triangles: 4_000_000,
  /** Voxels along the longest side of a voxelized mesh or a heightmap. */
  resolution: 2048,
  /** Vertices in an animated model, counting every frame. */
  modelVertices: 1_000_000,
  /** Parts in an animated model, and frames in its clips. */
  modelParts: 4000,
  /** Merged faces in a GLB that is written. */
  quads: 4_000_000,
} as const;

export function formatCount(count: number): string {
  return count.toLocaleString('en-US');
}

export function checkLimit(count: number, limit: number, things: string): void {
  if (count > limit)
    throw new FormatError(`It has more than ${formatCount(limit)} ${things}, which is the limit.`);
}

export function checkByteLimit(bytes: number, limit: number, subject: string): void {
  if (bytes > limit)
    throw new FormatError(`${subject} more than ${formatCount(limit / MIB)} MiB, which is the limit.`);
}
