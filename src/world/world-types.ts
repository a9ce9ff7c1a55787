import type { Box, Vec3 } from '../base/space.ts';
import type { Placement } from '../blocks/block-registry.ts';
import type { BlockEvent } from '../blocks/reactions.ts';
import type { TerrainGenerator } from '../terrain/generator.ts';
import type { Json } from '../voxels/cell-data.ts';
import type { Notice } from './saving/news.ts';

export interface EditOptions {
  /** Whether the edit becomes a step of `history`. Default: true. */
  readonly undoable?: boolean;
  /** Who or what makes the edit, in at most 256 characters. Default: 'local'. Flowing fluid has 'fluid'. */
  readonly origin?: string;
}

export interface SetBlockOptions extends EditOptions {
  /** What the new block carries, as with `setData`. */
  readonly data?: Json;
}

export interface PlaceOptions extends SetBlockOptions {
  /** Chooses how the block is turned. Without it, it lies as its id says. */
  readonly placement?: Placement;
  /** Asked about each cell that the block would take, so that it is not put into a body. */
  readonly fits?: (cell: Vec3, id: number) => boolean;
}

export interface StampOptions extends EditOptions {
  /** Counter-clockwise, seen from above. Default: 0. */
  readonly quarterTurns?: number;
}

/** How a change came about. An undo or redo has the origin of its step. */
export type EditCause = 'edit' | 'undo' | 'redo' | 'flow' | 'patch';

export interface BlockChange {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly id: number;
  /** 0 where the block was neither loaded nor edited. */
  readonly previous: number;
}

/** One change of a world, for `applyPatch` on another. */
export interface Patch {
  /** Counts the world's changes since it was opened, from 1. */
  readonly sequence: number;
  readonly origin: string;
  readonly cause: EditCause;
  /** Blocks go by name. Each is defined in the first patch with it that a listener hears. */
  readonly bytes: Uint8Array;
}

/**
 * An edit that has not happened yet.
 * @example
 * world.on('beforeEdit', ({ origin, bounds, cancel }) => {
 *   if (origin === 'visitor' && bounds.min[1] < 0) cancel();
 * });
 */
export interface ProposedEdit {
  readonly origin: string;
  readonly cause: EditCause;
  readonly bounds: Box;
  /** Visits each cell with its new block, which is undefined where what lay underneath comes back. */
  forEach(visit: (x: number, y: number, z: number, id: number | undefined) => void): void;
  /** Stops all of the edit. On a server, the player who made it is told the reason. */
  cancel(reason?: string): void;
}

/** A change that a listener makes takes effect at once, and is announced after the one under way. */
export interface WorldEvents {
  /** Before every change, undoing and flowing fluid included. */
  beforeEdit: ProposedEdit;
  /** After every change. */
  patch: Patch;
  /** One cell changed: by `setBlock`, `setData`, flowing fluid, or their undoing. */
  blockChanged: BlockChange;
  /** A block was used here, as by a click on a door or chest. */
  blockUsed: BlockEvent & { readonly data: Json | undefined };
  /** A bulk edit or its undoing changed blocks inside these bounds. */
  regionChanged: Box;
  /** Another world was opened, or the terrain's parameters changed. No patch tells of that. */
  worldChanged: { readonly generator: TerrainGenerator };
  notice: Notice;
}

export const WORLD_EVENTS: readonly (keyof WorldEvents)[] = [
  'beforeEdit',
  'patch',
  'blockChanged',
  'blockUsed',
  'regionChanged',
  'worldChanged',
  'notice',
];
