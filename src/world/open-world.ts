import { checkBoolean, checkKeys, describe } from '../base/check.ts';
import { BlockRegistry } from '../blocks/block-registry.ts';
import { addDefaultBlocks } from '../blocks/default-blocks.ts';
import { FileStore } from '../storage/file-store.ts';
import { IndexedDbStore } from '../storage/indexed-db-store.ts';
import { checkWorldId } from '../storage/world-header.ts';
import { checkStore, type WorldStore } from '../storage/world-store.ts';
import { isBuiltIn } from '../terrain/built-in.ts';
import { createTerrainGenerator } from '../terrain/terrain.ts';
import type { Wish } from './saving/choosing.ts';
import { Saves } from './saving/saves.ts';
import { World } from './world.ts';

const DEFAULT_FOLDER = 'chunkwright-worlds';

export interface WorldOptions extends Wish {
  /** Default: the built-in blocks. A built-in generator adds those that it needs. */
  readonly blocks?: BlockRegistry;
  /** Short for `generator: createTerrainGenerator({ seed })`. */
  readonly seed?: number;
  /**
   * With false, nothing is saved. Default: IndexedDB in a browser. In Node, a world with an `id` goes into
   * the folder `chunkwright-worlds`, and one without is not saved.
   */
  readonly store?: WorldStore | false;
}

export const WORLD_OPTIONS = ['blocks', 'seed', 'store', 'generator', 'generators', 'carry'] as const;

export function registryOf({ blocks = addDefaultBlocks(), generator }: WorldOptions): BlockRegistry {
  if (!(blocks instanceof BlockRegistry))
    throw new TypeError(`blocks must be a BlockRegistry, but is ${describe(blocks)}.`);
  return !generator || isBuiltIn(generator) ? addDefaultBlocks(blocks) : blocks;
}

/**
 * Opens a world without a DOM or a GPU. Nothing is loaded until a region or an engine holds it.
 * @example
 * const world = await openWorld({ id: 'home', generator: createFlatGenerator() });
 * await world.loadRegion({ min: [-16, -16, -16], max: [16, 16, 16] });
 * world.setBlock(0, 0, 0, world.blocks.id('water'));
 * while (!world.isSettled) world.tick();
 * await world.close();
 */
export function openWorld(options: WorldOptions = {}): Promise<World> {
  const isNode = typeof indexedDB === 'undefined' && globalThis.process?.getBuiltinModule !== undefined;
  return openIn(
    () => (isNode ? options.id !== undefined && new FileStore(DEFAULT_FOLDER) : new IndexedDbStore()),
    options,
  );
}

/** Takes the default store from its caller, so that an app with only an engine ships no `FileStore`. */
export async function openIn(defaultStore: () => WorldStore | false, options: WorldOptions): Promise<World> {
  checkKeys('The options of openWorld', options, ['id', ...WORLD_OPTIONS]);
  const blocks = registryOf(options);
  const { seed, id, carry = false, generators } = options;
  if (seed !== undefined && options.generator !== undefined) {
    throw new TypeError('Give either seed or generator: the seed is a parameter of the generator.');
  }
  if (id !== undefined) checkWorldId(id);
  const generator = seed === undefined ? options.generator : createTerrainGenerator({ seed });
  const wish = { id, generator, generators, carry: checkBoolean('carry', carry) };

  const store = options.store ?? defaultStore();
  const saves = new Saves(
    blocks,
    store === false ? undefined : checkStore(store),
    wish,
    store !== options.store,
  );
  await saves.start(wish);
  return new World(blocks, saves);
}
