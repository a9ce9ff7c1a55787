import type { BlockDefinition } from '../blocks/block-definition.ts';
import type { VoxelModel } from '../voxels/voxel-model.ts';
import type { FileFormat } from './detect-format.ts';

/** Receives the share of the work that is done, from 0 to 1. */
export type ProgressListener = (fraction: number) => void;

/**
 * Maps Minecraft's names, with or without 'minecraft:' and a '[state]', to a built-in block's name,
 * a '#rrggbb' colour, a definition, or null for empty space.
 *
 * @example
 * const blockTable = { 'create:shaft': 'log', 'create:brass_block': '#d8a850', barrier: null };
 */
export type BlockTable = Readonly<Record<string, string | BlockDefinition | null>>;

/** The kinds of Minecraft build, by their usual extensions: Sponge, Litematica, MCEdit, and Java's and Bedrock's structures. */
export type SchematicDialect = 'schem' | 'litematic' | 'schematic' | 'nbt' | 'mcstructure';

export const HEIGHT_ENCODINGS = ['brightness', 'terrain-rgb', 'terrarium'] as const;
export type HeightEncoding = (typeof HEIGHT_ENCODINGS)[number];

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
  /** Minecraft builds: entries that extend or override the built-in table of block names. */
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
  /** Minecraft builds, whose `format` is 'schem': which kind of file it is. */
  readonly dialect?: SchematicDialect;
  readonly model: VoxelModel;
  /** What was left out or changed, as sentences for the user. */
  readonly warnings: readonly string[];
  /** .vox: the number of animation frames. */
  readonly frames?: number;
  /** Minecraft builds: the number of block states that the file declares, air included. */
  readonly paletteEntries?: number;
  /** Minecraft builds: its blocks under their own names, commonest first. */
  readonly sourceBlocks?: readonly BlockCount[];
  /** Minecraft builds: those of `sourceBlocks` that no table knows, and that got a stand-in. */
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
