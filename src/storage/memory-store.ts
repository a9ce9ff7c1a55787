import { HEADER_KEY, type Unlock, type WorldStore, type WriteGuard } from './world-store.ts';

/**
 * Keeps worlds for as long as it lives: for tests and demos. Worlds may share one.
 * @example
 * const store = new MemoryStore();
 * await (await openWorld({ store, id: 'home' })).close();
 * const again = await openWorld({ store, id: 'home' });
 */
export class MemoryStore implements WorldStore {
  readonly #worlds = new Map<string, Map<string, Uint8Array>>();
  /** For each lock that is held, those who wait for it, in order. */
  readonly #locks = new Map<string, Set<() => void>>();

  async headers(): Promise<Map<string, Uint8Array>> {
    const headers = new Map<string, Uint8Array>();
    for (const [id, records] of this.#worlds) {
      const header = records.get(HEADER_KEY);
      if (header) headers.set(id, header);
    }
    return headers;
  }

  async read(id: string): Promise<Map<string, Uint8Array>> {
    return new Map(this.#worlds.get(id));
  }

  async write(
    id: string,
    records: ReadonlyMap<string, Uint8Array | undefined>,
    guard?: WriteGuard,
  ): Promise<boolean> {
    const existing = this.#worlds.get(id);
    guard?.check(existing?.get(HEADER_KEY));
    const world = existing ?? new Map<string, Uint8Array>();
    for (const [key, bytes] of records) {
      if (bytes) world.set(key, bytes);
      else world.delete(key);
    }
    this.#worlds.set(id, world);
    return existing !== undefined;
  }

  async delete(id: string): Promise<void> {
    this.#worlds.delete(id);
  }

  async lock(name: string, patience: number): Promise<Unlock | undefined> {
    const unlock = (): void => this.#passOn(name);
    const waiting = this.#locks.get(name);
    if (!waiting) {
      this.#locks.set(name, new Set());
      return unlock;
    }
    return new Promise((resolve) => {
      const grant = (): void => {
        clearTimeout(timer);
        resolve(unlock);
      };
      const timer = setTimeout(() => {
        waiting.delete(grant);
        resolve(undefined);
      }, patience);
      waiting.add(grant);
    });
  }

  #passOn(name: string): void {
    const waiting = this.#locks.get(name);
    const [next] = waiting ?? [];
    if (next && waiting?.delete(next)) next();
    else this.#locks.delete(name);
  }
}
