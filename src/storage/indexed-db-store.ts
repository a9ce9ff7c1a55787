import { describe } from '../base/check.ts';
import { HEADER_KEY, type Unlock, type WorldStore, type WriteGuard } from './world-store.ts';

/** Headers, by world id. They lie apart so that listing the worlds touches nothing else. */
const HEADERS = 'headers';
/** All other records, by [world id, key]. */
const RECORDS = 'records';
const OPEN_TIMEOUT = 20_000;

/**
 * Keeps worlds in the browser's IndexedDB, and keeps tabs apart with Web Locks.
 * @example
 * const store = new IndexedDbStore('my game');
 * const world = await openWorld({ store });
 */
export class IndexedDbStore implements WorldStore {
  readonly #name: string;
  /** The locks that this page holds, and has no cause to doubt. */
  readonly #intactLocks = new Set<string>();
  #connection: Promise<IDBDatabase> | undefined;
  #wasErased = false;

  /** Stores with different database names share no worlds. */
  constructor(name = 'chunkwright') {
    if (typeof name !== 'string' || name === '') {
      throw new TypeError(`The database name must be some text, but is ${describe(name)}.`);
    }
    this.#name = name;
  }

  async headers(): Promise<Map<string, Uint8Array>> {
    const store = (await this.#transaction('readonly')).objectStore(HEADERS);
    const [ids, headers] = await Promise.all([resultOf(store.getAllKeys()), resultOf(store.getAll())]);
    return new Map(ids.map((id, index) => [String(id), headers[index]]));
  }

  async read(id: string): Promise<Map<string, Uint8Array>> {
    const transaction = await this.#transaction('readonly');
    const [header, keys, values] = await Promise.all([
      resultOf(transaction.objectStore(HEADERS).get(id)),
      resultOf(transaction.objectStore(RECORDS).getAllKeys(recordsOf(id))),
      resultOf(transaction.objectStore(RECORDS).getAll(recordsOf(id))),
    ]);
    const records = new Map(keys.map((key, index) => [(key as string[])[1], values[index]]));
    return header === undefined ? records : records.set(HEADER_KEY, header);
  }

  write(
    id: string,
    records: ReadonlyMap<string, Uint8Array | undefined>,
    guard?: WriteGuard,
  ): Promise<boolean> {
    // The check needs an answer from the database, which a closing page never gets.
    const isTrusted = guard?.isUrgent && this.#intactLocks.has(id);
    return this.#change(id, isTrusted ? undefined : guard, (headers, others) => {
      for (const [key, bytes] of records) {
        const [store, place] = key === HEADER_KEY ? [headers, id] : [others, [id, key]];
        if (bytes) store.put(bytes, place);
        else store.delete(place);
      }
    });
  }

  async delete(id: string): Promise<void> {
    await this.#change(id, undefined, (headers, others) => {
      headers.delete(id);
      others.delete(recordsOf(id));
    });
  }

  async lock(name: string, patience: number): Promise<Unlock | undefined> {
    const request = (options: LockOptions): Promise<Unlock | undefined> =>
      new Promise((resolve, reject) => {
        let doubt: (() => void) | undefined;
        const hold = (release: () => void): void => {
          const watching = new AbortController();
          doubt = () => void (watching.signal.aborted || (watching.abort(), this.#intactLocks.delete(name)));
          // Safari takes a page's locks away, unannounced, while it lies in the back/forward cache.
          addEventListener('pageshow', ({ persisted }) => persisted && doubt!(), watching);
          this.#intactLocks.add(name);
          resolve(() => (doubt!(), release()));
        };
        navigator.locks
          .request(`${this.#name}/${name}`, options, (lock) =>
            lock ? new Promise<void>(hold) : resolve(undefined),
          )
          .catch((error) => (doubt?.(), options.signal?.aborted ? resolve(undefined) : reject(error)));
      });
    // On a busy page the timer can overtake the grant, so a timeout alone proves nothing.
    return (
      (await request({ ifAvailable: true })) ??
      (await request({ signal: AbortSignal.timeout(patience) })) ??
      request({ ifAvailable: true })
    );
  }

  takeLoss(): boolean {
    const wasErased = this.#wasErased;
    this.#wasErased = false;
    return wasErased;
  }

  persist(): Promise<boolean> {
    return navigator.storage.persist();
  }

  /** Closes the connection once its transactions are done. A later call opens it again. */
  async close(): Promise<void> {
    const connection = this.#connection;
    this.#connection = undefined;
    (await connection?.catch(() => undefined))?.close();
  }

  /** Runs one durable transaction, and tells whether the world had a header before it. */
  async #change(
    id: string,
    guard: WriteGuard | undefined,
    change: (headers: IDBObjectStore, others: IDBObjectStore) => void,
  ): Promise<boolean> {
    const transaction = await this.#transaction('readwrite');
    return new Promise((resolve, reject) => {
      const before = transaction.objectStore(HEADERS).get(id);
      const orAbort = (step: () => void): void => {
        try {
          step();
        } catch (error) {
          reject(error);
          transaction.abort();
        }
      };
      before.onsuccess = () => orAbort(() => guard?.check(before.result));
      transaction.onabort = () => reject(transaction.error ?? new Error('The browser gave up the write.'));
      transaction.oncomplete = () => {
        if (!id.startsWith('(')) hasMark(this.#name, 'set');
        resolve(before.result !== undefined);
      };
      orAbort(() => {
        change(transaction.objectStore(HEADERS), transaction.objectStore(RECORDS));
        // Left to itself, a transaction commits only after the page has heard back.
        if (!guard) transaction.commit();
      });
    });
  }

  async #transaction(mode: IDBTransactionMode): Promise<IDBTransaction> {
    try {
      const database = await (this.#connection ??= this.#connect());
      return database.transaction([HEADERS, RECORDS], mode, { durability: 'strict' });
    } catch (error) {
      this.#connection = undefined;
      throw error;
    }
  }

  /**
   * Chromium appends to the log that a crash has torn, takes the result for corruption at the start after
   * that, and then wipes all of the site's databases. Deleting a database makes it begin a new log,
   * except about once in 200 times, when that request meets another write. So it is done twice.
   */
  async #retireLog(): Promise<void> {
    const name = `${this.#name}/scratch`;
    for (let time = 0; time < 2; time++) {
      (await this.#open(name, ['empty'])).close();
      await resultOf(indexedDB.deleteDatabase(name));
    }
  }

  #open(name: string, stores: readonly string[]): Promise<IDBDatabase> {
    const request = indexedDB.open(name, 1);
    request.onupgradeneeded = (event) => {
      for (const store of stores) request.result.createObjectStore(store);
      // Chromium tells only the first to open a database after a wipe, which may have been another page.
      if (Reflect.get(event, 'dataLoss') === 'total') this.#wasErased = true;
      if (name === this.#name && hasMark(name, 'clear')) this.#wasErased = true;
    };
    return resultOf(request);
  }

  async #connect(): Promise<IDBDatabase> {
    // On a full disk this fails, and the worlds must still open.
    const retiring = this.#retireLog().catch(() => {});
    const opening = retiring.then(async () => {
      const database = await this.#open(this.#name, [HEADERS, RECORDS]);
      database.onversionchange = database.onclose = () => {
        database.close();
        this.#connection = undefined;
      };
      return database;
    });
    // Some browsers never answer, and play must go on.
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => reject(new Error('IndexedDB does not answer.')), OPEN_TIMEOUT);
      opening.then(resolve, reject).finally(() => clearTimeout(timer));
    });
  }
}

function resultOf<Result>(request: IDBRequest<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** A mark outside IndexedDB says that the database has held a world, so that finding it gone means a loss. */
function hasMark(database: string, change?: 'set' | 'clear'): boolean {
  try {
    const key = `${database} has worlds`;
    const isMarked = localStorage.getItem(key) !== null;
    if (change === 'clear') localStorage.removeItem(key);
    else if (change && !isMarked) localStorage.setItem(key, '');
    return isMarked;
  } catch {
    return false;
  }
}

/** Arrays sort after all strings, so this range holds every key of one world. */
function recordsOf(id: string): IDBKeyRange {
  return IDBKeyRange.bound([id], [id, []]);
}
