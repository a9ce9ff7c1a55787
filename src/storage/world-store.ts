/** Gives a lock back. */
export type Unlock = () => void;

/** The key of the record that names a world. Every world has one. */
export const HEADER_KEY = 'header';

/** Keeps a page that has lost its lock from writing over another's work. A store may do without it. */
export interface WriteGuard {
  /** Call it inside the write with the header as it was before. If it throws, write nothing and reject with that. */
  check(header: Uint8Array | undefined): void;
  /** The page may be about to close. A store that knows its lock to be intact may then skip the check. */
  readonly isUrgent: boolean;
}

/**
 * Where worlds are kept. To a store, a world is an id and a set of byte records under string keys.
 * @example
 * const inner = new MemoryStore();
 * const logging: WorldStore = {
 *   headers: () => inner.headers(),
 *   read: (id) => inner.read(id),
 *   write: (id, records, guard) => (console.log(id, records.size), inner.write(id, records, guard)),
 *   delete: (id) => inner.delete(id),
 *   lock: (name, patience) => inner.lock(name, patience),
 * };
 */
export interface WorldStore {
  /** The record under the key 'header' of every world, by the world's id. */
  headers(): Promise<Map<string, Uint8Array>>;

  /** All of a world's records as of one moment; none if there is no such world. */
  read(id: string): Promise<Map<string, Uint8Array>>;

  /**
   * Sets records, and removes those given as undefined: all of them or none, and in the order of
   * the calls. Resolves once they are durable, telling whether the world was there before.
   */
  write(
    id: string,
    records: ReadonlyMap<string, Uint8Array | undefined>,
    guard?: WriteGuard,
  ): Promise<boolean>;

  delete(id: string): Promise<void>;

  /** Takes the sole right to a name, or gives nothing if another keeps it for `patience` milliseconds. */
  lock(name: string, patience: number): Promise<Unlock | undefined>;

  /** Asks that the worlds are never evicted to make room, and tells whether that is granted. */
  persist?(): Promise<boolean>;

  /** Whether the store has found, since it was last asked, that its worlds were erased from outside. */
  takeLoss?(): boolean;
}

export function checkStore(store: WorldStore): WorldStore {
  const methods = ['headers', 'read', 'write', 'delete', 'lock'] as const;
  const missing = methods.find((name) => typeof store?.[name] !== 'function');
  if (missing) throw new TypeError(`store must be false or a WorldStore, but has no method ${missing}.`);
  return store;
}
