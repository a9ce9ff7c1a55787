import { describe } from '../base/check.ts';
import type { BlockDefinition } from './block-definition.ts';

/** A block that something has happened to. */
export interface BlockEvent {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  /** Its state now; for a broken block, the state that it had. */
  readonly id: number;
  /** Who did it. */
  readonly origin: string;
}

/**
 * Code that runs after a world's `useBlock`, `placeBlock` or `breakBlock`, and so after a player's clicks.
 * Its edits belong to the same undo step. It stays in the program: saves and patches carry only its results.
 *
 * @example
 * blocks.add({
 *   name: 'sprout',
 *   shape: 'cross',
 *   textures: 'tall_grass',
 *   onUse: ({ x, y, z, origin }) => world.setBlock(x, y, z, blocks.id('log'), { origin }),
 * });
 */
export interface BlockReactions {
  onUse?(event: BlockEvent): void;
  onPlace?(event: BlockEvent): void;
  /** Also when it goes with what held it. */
  onBreak?(event: BlockEvent): void;
  /** One of the six blocks around it was placed, broken or changed by use. */
  onNeighbour?(event: BlockEvent & { readonly neighbour: BlockEvent }): void;
}

const NAMES = ['onUse', 'onPlace', 'onBreak', 'onNeighbour'] as const;

/** Parts a definition into plain data, which can travel, and code. */
export function splitReactions(given: BlockDefinition & BlockReactions): [BlockDefinition, BlockReactions] {
  const names = NAMES.filter((name) => name in Object(given));
  if (names.length === 0) return [given, {}];
  const definition = { ...given };
  for (const name of names) {
    if (given[name] !== undefined && typeof given[name] !== 'function')
      throw new TypeError(`${given.name}.${name} must be a function, but is ${describe(given[name])}.`);
    delete definition[name];
  }
  return [definition, given];
}
