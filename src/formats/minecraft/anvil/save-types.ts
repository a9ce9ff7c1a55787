import type { TerrainGenerator } from '../../../terrain/generator.ts';
import type { BlockCount, ProgressListener } from '../../reading.ts';
import type { ModelSummary } from '../../model-summary.ts';
import type { ReadonlyVec3 } from '../../../base/space.ts';
import type { SaveFiles } from './save-files.ts';

export const DIMENSIONS = ['overworld', 'nether', 'end'] as const;
export type MinecraftDimension = (typeof DIMENSIONS)[number];

export interface MinecraftSaveOptions {
  /** The file's or folder's name, for messages, and for a save without a level.dat. */
  readonly name?: string;
  /** Default: the first of 'overworld', 'nether' and 'end' that is there. */
  readonly dimension?: MinecraftDimension;
}

/** A Java save that has been opened. */
export interface MinecraftSave {
  /** The world's own name, or else its folder's. */
  readonly name: string;
  /** Tells it from other saves, and from itself after more play. */
  readonly fingerprint: string;
  /** The cell in which a new player's feet stand. */
  readonly spawn: ReadonlyVec3;
  /** Reads from the files that were given, which must stay as they are. */
  readonly generator: TerrainGenerator;
  /** What a copy must hold for `minecraftTerrain` to read it, the nearest to the spawn first. */
  readonly files: readonly string[];
  readonly read: SaveFiles;
  /** What was left out, as sentences for the user. Damage is found later, and becomes a notice of the world's. */
  readonly warnings: readonly string[];
  /** Reads every chunk, and counts the blocks of the finished ones. */
  survey(onProgress?: ProgressListener): Promise<SaveSurvey>;
}

/** What a save holds. `size` and `centroid` are those of the box around its blocks. */
export interface SaveSurvey extends ModelSummary {
  readonly regions: number;
  /** Those that are finished and whole. */
  readonly chunks: number;
  readonly unfinishedChunks: number;
  /** Of the blocks, in the world's coordinates. */
  readonly bounds: { readonly min: ReadonlyVec3; readonly maxExclusive: ReadonlyVec3 };
  readonly worldCentroid: ReadonlyVec3;
  /** The number of block states, air included. */
  readonly paletteEntries: number;
  /** Its blocks under their own names, commonest first. */
  readonly sourceBlocks: readonly BlockCount[];
  readonly unknownBlocks: readonly BlockCount[];
  /** Of damaged and unfinished chunks, and of unknown blocks. */
  readonly warnings: readonly string[];
}
