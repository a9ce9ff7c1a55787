import { describe } from '../base/check.ts';
import { HeldWorld, PREVIEW_SLOT } from './held-world.ts';
import { describeDamage, unsealHeader, unsealWorld, type WorldData } from './world-data.ts';
import type { WorldHeader } from './world-header.ts';
import { HEADER_KEY, type Unlock, type WorldStore } from './world-store.ts';

/** How long a page that is reloading or closing gets to let go of its world. */
const LOCK_PATIENCE = 1500;

/** The store answered, and the world cannot be opened. Any other error means that the store failed. */
export class RefusedError extends Error {}

/** Every world: those in the store, and those in memory because they are in use or not yet saved. */
export class WorldLibrary {
  readonly #store: WorldStore;
  readonly #onDamage: (message: string) => void;
  /** The worlds in memory, with the number of their users. */
  readonly #held = new Map<HeldWorld, number>();
  #knownHeaders = new Map<string, WorldHeader | Error>();

  constructor(store: WorldStore, onDamage: (message: string) => void) {
    this.#store = store;
    this.#onDamage = onDamage;
  }

  get held(): HeldWorld[] {
    return [...this.#held.keys()];
  }

  /** Each world's header, or why it cannot be read. While the store fails, it gives what it last saw there. */
  async headers(): Promise<Map<string, WorldHeader | Error>> {
    // A world that is saved and let go while the store is being read must not fall between the two.
    const heldBefore = this.held;
    this.#knownHeaders = await this.#readHeaders().catch(() => this.#knownHeaders);
    const headers = new Map(this.#knownHeaders);
    for (const world of [...heldBefore, ...this.held]) {
      const isLatest = world.access === 'owner' || !headers.has(world.id);
      if (isLatest && !world.isPreview) headers.set(world.id, world.header);
    }
    return headers;
  }

  /** A copy of a world as it is now, without taking its lock. */
  async read(id: string): Promise<WorldData> {
    const data = this.#find(id) ?? (await this.#readStored(id));
    if (!data) throw missing(id);
    return { header: data.header, records: new Map(data.records) };
  }

  /** Holds a world until `release`. If there is none, it begins as `blank`. */
  async acquire(id: string, blank?: WorldData): Promise<HeldWorld> {
    const held = this.#find(id);
    // A guest without edits is read again, to catch up with the other tab.
    if (held && (held.access === 'owner' || held.hasUnsavedEdits)) return this.use(held);

    let unlock: Unlock | undefined;
    try {
      unlock = await this.#store.lock(id, LOCK_PATIENCE);
      const stored = await this.#readStored(id);
      const data = stored ?? blank;
      if (!data) throw missing(id);
      const access = unlock ? 'owner' : 'guest';
      return this.use(new HeldWorld(this.#store, data, { id, access, isStored: data === stored, unlock }));
    } catch (error) {
      unlock?.();
      if (!blank || error instanceof RefusedError) throw error;
      return this.use(new HeldWorld(this.#store, blank, { id, access: 'unchecked' }));
    }
  }

  /** Makes a new world, and holds it until `release`. */
  add({ header, records }: WorldData): HeldWorld {
    const data = { header: { ...header, opened: 0, revision: 1 }, records };
    const world = new HeldWorld(this.#store, data, { id: '', access: 'owner' });
    world.takeFreshId();
    return this.use(world);
  }

  /** Holds a world once more. */
  use(world: HeldWorld): HeldWorld {
    this.#held.set(world, (this.#held.get(world) ?? 0) + 1);
    return world;
  }

  /** The world stays in memory, with its lock, until it is saved. */
  release(world: HeldWorld): void {
    const users = this.#held.get(world);
    if (users === undefined) return;
    this.#held.set(world, users - 1);
    this.#dropIfDone(world);
  }

  /** Saves every world. One that fails does not hold up the others. */
  async save(urgent: boolean): Promise<void> {
    const saving = this.held.map((world) => world.save(urgent).finally(() => this.#dropIfDone(world)));
    for (const result of await Promise.allSettled(saving)) {
      if (result.status === 'rejected') throw result.reason;
    }
  }

  async rename(id: string, name: string): Promise<HeldWorld> {
    const held = this.#find(id);
    const world = held ? this.use(held) : await this.acquire(id);
    await world.tryToOwn().catch(() => {});
    const isMine = world.access !== 'guest' || world.hasUnsavedEdits;
    if (isMine) world.revise({ name, edited: world.header.edited });
    this.release(world);
    if (!isMine) throw inOtherTab();
    return world;
  }

  /** `leave` is called once nothing stands in the way, to stop using the world. */
  async delete(id: string, leave: () => Promise<void>): Promise<void> {
    const held = this.#find(id);
    const needsLock = !held || held.access === 'guest';
    const unlock = needsLock ? await this.#store.lock(id, LOCK_PATIENCE) : undefined;
    if (needsLock && !unlock) throw inOtherTab();
    if (held) this.use(held);
    try {
      await leave();
      if (held?.id === id) await this.#deleteHeld(held);
      if (needsLock) await this.#store.delete(id);
      this.#knownHeaders.delete(id);
    } finally {
      unlock?.();
      if (held) this.release(held);
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.held.map((world) => world.whenQuiet().then(() => world.close())));
  }

  async #deleteHeld(world: HeldWorld): Promise<void> {
    // Out of the map, no later save can bring it back.
    const users = this.#held.get(world)!;
    this.#held.delete(world);
    try {
      while (world.isWriting) await world.whenQuiet();
      if (world.isStored && world.access === 'owner') await this.#store.delete(world.id);
      await world.close();
    } catch (error) {
      this.#held.set(world, users);
      throw error;
    }
  }

  async #readHeaders(): Promise<Map<string, WorldHeader | Error>> {
    const headers = new Map<string, WorldHeader | Error>();
    for (const [id, sealed] of await this.#store.headers()) {
      const header = unsealHeader(HEADER_KEY, sealed);
      const data = header instanceof Error ? unsealWorld(await this.#store.read(id)) : { header };
      headers.set(id, data instanceof Error ? data : data.header);
    }
    return headers;
  }

  async #readStored(id: string): Promise<WorldData | undefined> {
    const stored = await this.#store.read(id);
    if (stored.size === 0) return undefined;
    const data = unsealWorld(stored);
    if (data instanceof Error)
      throw new RefusedError(`The world ${describe(id)} cannot be opened. ${data.message}`);
    if (data.damaged?.size && id !== PREVIEW_SLOT)
      this.#onDamage(describeDamage(data.header, [...data.damaged.keys()]));
    return data;
  }

  #find(id: string): HeldWorld | undefined {
    return this.held.findLast((world) => world.id === id);
  }

  #dropIfDone(world: HeldWorld): void {
    if (this.#held.get(world) !== 0 || world.isBusy) return;
    this.#held.delete(world);
    if (world.isStored) this.#knownHeaders.set(world.id, world.header);
    void world.close();
  }
}

function inOtherTab(): RefusedError {
  return new RefusedError('That world is open in another tab. Close it there first.');
}

function missing(id: string): RefusedError {
  return new RefusedError(`There is no world with the id ${describe(id)}.`);
}
