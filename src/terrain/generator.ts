import type { BlockRegistry } from '../blocks/block-registry.ts';
import type { ReadonlyVec3 } from '../base/space.ts';

/** A cube of cells to generate. */
export interface VolumeRequest {
  /** The low corner, in blocks; a multiple of `step`. */
  readonly origin: ReadonlyVec3;
  /** Cells along each side. */
  readonly size: number;
  /** Blocks along the side of one cell: 1 nearby, and a higher power of two in the far view. */
  readonly step: number;
}

export type GeneratorParameters = Readonly<Record<string, number | string | boolean>>;

/** Where to put a new player. */
export interface Spawn {
  /** The position of the eyes. */
  readonly position: ReadonlyVec3;
  readonly yaw: number;
  readonly pitch: number;
}

/** Makes the blocks of a world. Its output must depend on nothing but its name, version and parameters. */
export interface TerrainGenerator {
  /** With `version` and `parameters`, tells a save which terrain lies under its edits. */
  readonly name: string;
  readonly version?: number;
  readonly parameters?: GeneratorParameters;
  /** Nothing is generated from this height up. Without it, only blocks below 256 keep out the sky's light. */
  readonly skyHeight?: number;
  /** The height of the sea's surface, if there is one; the far view draws its water there. */
  readonly seaLevel?: number;
  /** For terrain that is read, whose horizon costs more than all the rest: the view then grows outwards. */
  readonly nearestFirst?: boolean;

  /** Fills `voxels`, which starts as air and is indexed x + size * (z + size * y). */
  generate(request: VolumeRequest, voxels: Uint16Array, blocks: BlockRegistry): void | Promise<void>;

  /** Optional shortcut: the one block that fills the whole volume, where that is cheap to know. */
  uniformBlock?(request: VolumeRequest, blocks: BlockRegistry): number | undefined;

  spawn?(): Spawn;

  /** Its world listens here, and makes a notice of each message. Returns a function that removes the listener. */
  onWarning?(listener: (message: string) => void): () => void;
}
