import type { VoxelModel } from '../voxels/voxel-model.ts';
import type { FileFormat } from './detect-format.ts';
import type { HeightEncoding } from './image/elevation.ts';
import type { BlockTable } from './schem/block-table.ts';

/** Receives the share of the work that is done, from 0 to 1. */
export type ProgressListener = (fraction: number) => void;

export interface ReadOptions {
  /** The file's name, for messages only. */
  readonly name?: string;
  /** .vox: the animation frame, from 0. */
  readonly frame?: number;
  /** Meshes and heightmaps: voxels along the longest side. Default: 64, or a column a pixel up to 512. */
  readonly resolution?: number;
  /** Meshes: whether the inside is filled. Default: 'surface'. */
  readonly fill?: 'surface' | 'solid';
  /** Heightmaps: the height of a white pixel; a black one is 1 high. Default: 64. */
  readonly height?: number;
  /** Heightmaps: what the pixels hold. Default: 'brightness', or 'terrain-rgb' where they are plainly Mapbox's. */
  readonly encoding?: HeightEncoding;
  /**
   * Heightmaps: the values that become the lowest and the highest ground, or 'auto' for the image's own.
   * Default: black and white for brightness, and 'auto' for metres.
   */
  readonly range?: 'auto' | readonly [low: number, high: number];
  /** .schem: entries that extend or override the built-in table of block names. */
  readonly blockTable?: BlockTable;
  /** Supplies a buffer, material library or image that a mesh names, by a relative path without '..'. */
  readonly sideFile?: (path: string) => Uint8Array | undefined | Promise<Uint8Array | undefined>;
  readonly onProgress?: ProgressListener;
}

export interface BlockCount {
  readonly name: string;
  readonly count: number;
}

export interface ReadResult {
  readonly format: FileFormat;
  readonly model: VoxelModel;
  /** What was left out or changed, as sentences for the user. */
  readonly warnings: readonly string[];
  /** .vox: the number of animation frames. */
  readonly frames?: number;
  /** .schem: the number of block states that the file declares, air included. */
  readonly paletteEntries?: number;
  /** .schem: its blocks under their own names, commonest first. */
  readonly sourceBlocks?: readonly BlockCount[];
  /** .schem: those of `sourceBlocks` that no table knows, and that got a stand-in. */
  readonly unknownBlocks?: readonly BlockCount[];
}

export type Reading = Omit<ReadResult, 'format'>;

export interface WrittenFile {
  readonly data: Uint8Array<ArrayBuffer>;
  /** What the format could not keep, as sentences for the user. */
  readonly warnings: readonly string[];
}

/** A listener for one part of the work, which runs from `start` to `end` of the whole. */
export function progressBetween(
  listener: ProgressListener | undefined,
  start: number,
  end: number,
): ProgressListener {
  return (fraction) => listener?.(start + fraction * (end - start));
}

/** Names the first few items, and counts the rest. */
export function listSome(items: readonly string[], shown = 8): string {
  const rest = items.length > shown ? ` and ${items.length - shown} more` : '';
  return items.slice(0, shown).join(', ') + rest;
}
