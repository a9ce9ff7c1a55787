import { describe } from '../base/check.ts';
import { unsealHeader, unsealWorld, type WorldData } from './records.ts';
import { SavedWorld } from './saved-world.ts';
import type { WorldHeader } from './world-header.ts';
import { HEADER_KEY, type Unlock, type WorldStore } from './world-store.ts';

/** How long a page that is reloading or closing gets to let go of its world. */
const LOCK_PATIENCE = 1500;

/** Each world's header by its id, or why it cannot be read. */
export type Headers = Map<string, WorldHeader | Error>;

/** The store answered, and the world cannot be opened. Any other error means that the store failed. */
export class RefusedError extends Error {}

export const inOtherTab = (): Error =>
  new RefusedError('That world is open in another tab. Close it there first.');
const missing = (id: string): Error => new RefusedError(`There is no world with the id ${describe(id)}.`);

/** A store that is busy for a moment must not look like an empty one. */
const twice = <Result>(attempt: () => Promise<Result>): Promise<Result> => attempt().catch(attempt);

/** Every world: those in the store, and those in memory because they are in use or not yet saved. */
export class WorldLibrary {
  readonly held = new Set<SavedWorld>();
  readonly #store: WorldStore;
  #knownHeaders: Headers = new Map();

  constructor(store: WorldStore) {
    this.#store = store;
  }

  find(id: string): SavedWorld | undefined {
    return [...this.held].findLast((world) => world.id === id);
  }

  /** While the store fails, it gives what it last saw there. */
  async headers(): Promise<Headers> {
    // A world that is saved and let go while the store is being read must not fall between the two.
    const heldBefore = [...this.held];
    this.#knownHeaders = await twice(() => this.#readHeaders()).catch(() => this.#knownHeaders);
    const headers = new Map(this.#knownHeaders);
    for (const world of [...heldBefore, ...this.held]) {
      const isLatest = world.access === 'owner' || !headers.has(world.id);
      if (isLatest && !world.isPreview) headers.set(world.id, world.header);
    }
    return headers;
  }

  /** A copy of a world as it is now, without taking its lock. */
  async read(id: string): Promise<WorldData> {
    const data = this.find(id) ?? (await this.#readStored(id));
    if (!data) throw missing(id);
    return { header: data.header, records: data.records.copy() };
  }

  /** Holds a world until `tidy`. If there is none, or the store fails, it begins as `blank`. */
  async acquire(id: string, blank?: WorldData): Promise<SavedWorld> {
    const held = this.find(id);
    // A guest without edits is read again, to catch up with the other tab.
    if (held && (held.access === 'owner' || held.hasUnsavedEdits)) return held;

    let unlock: Unlock | undefined;
    try {
      unlock = await this.#store.lock(id, LOCK_PATIENCE);
      const stored = await this.#readStored(id);
      const data = stored ?? blank;
      if (!data) throw missing(id);
      const access = unlock ? 'owner' : 'guest';
      return this.#hold(new SavedWorld(this.#store, data, { id, access, isStored: data === stored, unlock }));
    } catch (error) {
      unlock?.();
      if (!blank || error instanceof RefusedError) throw error;
      return this.#hold(new SavedWorld(this.#store, blank, { id, access: 'unread' }));
    }
  }

  /** Makes a new world, and holds it until `tidy`. */
  add({ header, records }: WorldData): SavedWorld {
    const data = { header: { ...header, opened: 0, revision: 1 }, records };
    const world = new SavedWorld(this.#store, data, { id: '', access: 'owner' });
    world.takeFreshId();
    return this.#hold(world);
  }

  /** Lets go of the worlds that are saved and no longer `isNeeded`. */
  tidy(isNeeded: (world: SavedWorld) => boolean): void {
    for (const world of this.held) {
      if (world.isBusy || isNeeded(world)) continue;
      this.held.delete(world);
      if (world.isStored) this.#knownHeaders.set(world.id, world.header);
      void world.close();
    }
  }

  /** `leave` is called once nothing stands in the way, to stop using the world. */
  async delete(id: string, leave: () => Promise<void>): Promise<void> {
    const held = this.find(id);
    const needsLock = held?.access !== 'owner';
    const unlock = needsLock ? await this.#store.lock(id, LOCK_PATIENCE).catch(() => () => {}) : undefined;
    if (needsLock && !unlock) throw inOtherTab();
    try {
      await leave();
      // Out of the set, no later save can bring it back.
      if (held?.id === id) this.held.delete(held);
      const remove = async (): Promise<void> => {
        if (!held || held.isStored) await this.#store.delete(id);
      };
      await (held?.id === id ? held.close(remove) : remove());
      this.#knownHeaders.delete(id);
    } catch (error) {
      if (held) this.#hold(held);
      throw error;
    } finally {
      unlock?.();
    }
  }

  #hold(world: SavedWorld): SavedWorld {
    this.held.add(world);
    return world;
  }

  async #readHeaders(): Promise<Headers> {
    const headers: Headers = new Map();
    for (const [id, sealed] of await this.#store.headers()) {
      const header = unsealHeader(HEADER_KEY, sealed);
      const data = header instanceof Error ? unsealWorld(await this.#store.read(id)) : { header };
      headers.set(id, data instanceof Error ? data : data.header);
    }
    return headers;
  }

  async #readStored(id: string): Promise<WorldData | undefined> {
    const stored = await twice(() => this.#store.read(id));
    if (stored.size === 0) return undefined;
    const data = unsealWorld(stored);
    if (data instanceof Error)
      throw new RefusedError(`The world ${describe(id)} cannot be opened. ${data.message}`);
    return data;
  }
}
