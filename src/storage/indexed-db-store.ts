import { deleteDB, type IDBPDatabase, openDB, unwrap } from 'idb';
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
  #connection: Promise<IDBPDatabase> | undefined;
  #wasErased = false;

  /** Stores with different database names share no worlds. */
  constructor(name = 'chunkwright') {
    if (typeof name !== 'string' || name === '') {
      throw new TypeError(`The database name must be some text, but is ${describe(name)}.`);
    }
    this.#name = name;
  }

  async headers(): Promise<Map<string, Uint8Array>> {
    const { store, done } = await this.#transaction((database) => database.transaction(HEADERS));
    const [ids, headers] = await Promise.all([store.getAllKeys(), store.getAll(), done]);
    return new Map(ids.map((id, index) => [String(id), headers[index]]));
  }

  async read(id: string): Promise<Map<string, Uint8Array>> {
    const transaction = await this.#transaction((database) => database.transaction([HEADERS, RECORDS]));
    const [header, keys, values] = await Promise.all([
      transaction.objectStore(HEADERS).get(id),
      transaction.objectStore(RECORDS).getAllKeys(recordsOf(id)),
      transaction.objectStore(RECORDS).getAll(recordsOf(id)),
      transaction.done,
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
    const transaction = await this.#transaction((database) =>
      database.transaction([HEADERS, RECORDS], 'readwrite', { durability: 'strict' }),
    );
    // Plain requests, because a promise for each of thousands of records would double the cost.
    const plain: IDBTransaction = unwrap(transaction);
    let refusal: unknown;
    try {
      const before = plain.objectStore(HEADERS).get(id);
      before.onsuccess = () => {
        try {
          guard?.check(before.result);
        } catch (error) {
          refusal = error;
          plain.abort();
        }
      };
      change(plain.objectStore(HEADERS), plain.objectStore(RECORDS));
      if (!guard) plain.commit();
      await transaction.done;
      if (!id.startsWith('(')) hasMark(this.#name, 'set');
      return before.result !== undefined;
    } catch (error) {
      transaction.done.catch(() => {});
      try {
        plain.abort();
      } catch {
        // It has ended already.
      }
      throw refusal ?? plain.error ?? error;
    }
  }

  async #transaction<Transaction>(begin: (database: IDBPDatabase) => Transaction): Promise<Transaction> {
    try {
      return begin(await (this.#connection ??= this.#connect()));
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
      await deleteDB(name);
    }
  }

  #open(name: string, stores: readonly string[]): Promise<IDBPDatabase> {
    const forget = (): void => void (name === this.#name && (this.#connection = undefined));
    return openDB(name, 1, {
      upgrade: (database, _from, _to, _transaction, event) => {
        for (const store of stores) database.createObjectStore(store);
        // Chromium tells only the first to open a database after a wipe, which may have been another page.
        if (Reflect.get(event, 'dataLoss') === 'total') this.#wasErased = true;
        if (name === this.#name && hasMark(name, 'clear')) this.#wasErased = true;
      },
      blocking(_version, _wanted, event) {
        (event.target as IDBDatabase).close();
        forget();
      },
      terminated: forget,
    });
  }

  async #connect(): Promise<IDBPDatabase> {
    // On a full disk this fails, and the worlds must still open.
    const retiring = this.#retireLog().catch(() => {});
    const opening = retiring.then(() => this.#open(this.#name, [HEADERS, RECORDS]));
    // Some browsers never answer, and play must go on.
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => reject(new Error('IndexedDB does not answer.')), OPEN_TIMEOUT);
      opening.then(resolve, reject).finally(() => clearTimeout(timer));
    });
  }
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
