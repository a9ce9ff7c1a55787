import type { WorldStore } from '../../storage/world-store.ts';
import type { GeneratorIdentity } from '../../terrain/built-in.ts';
import type { TerrainGenerator } from '../../terrain/generator.ts';
import type { BlockRegistry } from '../../blocks/block-registry.ts';
import type { EditLayer } from '../../voxels/edit-layer.ts';

/** 'saving' means that there are edits which are not durable yet, and 'off' that there is no store. */
export type SaveStatus = 'saved' | 'saving' | 'failed' | 'off';

/** A generator, or a function that rebuilds one from what a save knows of it. */
export type GeneratorSource = TerrainGenerator | ((saved: GeneratorIdentity) => TerrainGenerator | undefined);

export interface WorldInfo {
  readonly id: string;
  readonly name: string;
  /** Absent if the world cannot be read at all. */
  readonly generator: GeneratorIdentity | undefined;
  /** Milliseconds since 1970. */
  readonly created: number;
  readonly edited: number;
  /** How many cubes of 32³ blocks have edits. */
  readonly editedChunks: number;
  /** A preview has never been edited, and is in no list. */
  readonly isPreview: boolean;
  /** Another tab has the world, so the first edit here starts a copy. */
  readonly isGuest: boolean;
  readonly hasUnsavedEdits: boolean;
  /** Why the world cannot be opened, if it cannot. */
  readonly problem: string | undefined;
}

export interface SavesEvents {
  /** `status` has changed. */
  status: SaveStatus;
  /** `current` or the list of worlds has changed. */
  worlds: undefined;
}

export interface SavesOptions {
  /** Default: IndexedDB. With false, worlds last only as long as the engine. */
  readonly store?: WorldStore | false;
  /** The id of the world to open, which is made if it does not exist. */
  readonly world?: string;
  /** Default: that of the world opened last, or else the default terrain. */
  readonly generator?: TerrainGenerator;
  /** The program's own generators, with which their worlds can be opened again. */
  readonly generators?: readonly GeneratorSource[];
}

export interface ShownWorld {
  readonly generator: TerrainGenerator;
  readonly edits: EditLayer;
  /** Unchecked, since it may come from a file; absent in a new world. */
  readonly camera?: object;
  /** Unchecked too. Given only at the start, since changing worlds leaves the settings alone. */
  readonly settings?: object;
}

/** What saving needs from the engine. */
export interface SaveHost {
  readonly blocks: BlockRegistry;
  snapshot(): { camera: object; settings: object };
  showWorld(world: ShownWorld): void;
  notify(kind: 'storage' | 'otherTab' | 'damaged' | 'generator', message: string): void;
}
