import { deleteDB, type IDBPDatabase, openDB, unwrap } from 'idb';
import { describe } from '../base/check.ts';
import { HEADER_KEY, type Unlock, type WorldStore } from './world-store.ts';

/** Headers, by world id. They lie apart so that listing the worlds touches nothing else. */
const HEADERS = 'headers';
/** All other records, by [world id, key]. */
const RECORDS = 'records';
const OPEN_TIMEOUT = 20_000;

/** Keeps worlds in the browser's IndexedDB, and keeps tabs apart with Web Locks. */
export class IndexedDbStore implements WorldStore {
  readonly #name: string;
  #connection: Promise<IDBPDatabase> | undefined;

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

  write(id: string, records: ReadonlyMap<string, Uint8Array | undefined>): Promise<boolean> {
    return this.#change(id, (headers, others) => {
      for (const [key, bytes] of records) {
        const [store, place] = key === HEADER_KEY ? [headers, id] : [others, [id, key]];
        if (bytes) store.put(bytes, place);
        else store.delete(place);
      }
    });
  }

  async delete(id: string): Promise<void> {
    await this.#change(id, (headers, others) => {
      headers.delete(id);
      others.delete(recordsOf(id));
    });
  }

  async lock(name: string, patience: number): Promise<Unlock | undefined> {
    const request = (options: LockOptions): Promise<Unlock | undefined> =>
      new Promise((resolve, reject) => {
        const hold = (lock: Lock | null): Promise<void> | void =>
          lock ? new Promise<void>((release) => resolve(() => release())) : resolve(undefined);
        navigator.locks
          .request(`${this.#name}/${name}`, options, hold)
          .catch((error) => (options.signal?.aborted ? resolve(undefined) : reject(error)));
      });
    // On a busy page the timer can overtake the grant, so a timeout alone proves nothing.
    return (
      (await request({ ifAvailable: true })) ??
      (await request({ signal: AbortSignal.timeout(patience) })) ??
      request({ ifAvailable: true })
    );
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
    change: (headers: IDBObjectStore, others: IDBObjectStore) => void,
  ): Promise<boolean> {
    const transaction = await this.#transaction((database) =>
      database.transaction([HEADERS, RECORDS], 'readwrite', { durability: 'strict' }),
    );
    // Plain requests, because a promise for each of thousands of records would double the cost.
    const plain: IDBTransaction = unwrap(transaction);
    try {
      const before = plain.objectStore(HEADERS).count(id);
      change(plain.objectStore(HEADERS), plain.objectStore(RECORDS));
      // Left to itself, a transaction commits only after the page has heard back, which a closing page never does.
      plain.commit();
      await transaction.done;
      return before.result > 0;
    } catch (error) {
      transaction.done.catch(() => {});
      try {
        plain.abort();
      } catch {
        // It has ended already.
      }
      throw plain.error ?? error;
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
      (await openDB(name, 1, { upgrade: (database) => void database.createObjectStore('empty') })).close();
      await deleteDB(name);
    }
  }

  async #connect(): Promise<IDBPDatabase> {
    const forget = (): void => void (this.#connection = undefined);
    // On a full disk this fails, and the worlds must still open.
    const retiring = this.#retireLog().catch(() => {});
    const opening = retiring.then(() =>
      openDB(this.#name, 1, {
        upgrade(database) {
          database.createObjectStore(HEADERS);
          database.createObjectStore(RECORDS);
        },
        blocking(_version, _wanted, event) {
          (event.target as IDBDatabase).close();
          forget();
        },
        terminated: forget,
      }),
    );
    // Some browsers never answer, and play must go on.
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => reject(new Error('IndexedDB does not answer.')), OPEN_TIMEOUT);
      opening.then(resolve, reject).finally(() => clearTimeout(timer));
    });
  }
}

/** Arrays sort after all strings, so this range holds every key of one world. */
function recordsOf(id: string): IDBKeyRange {
  return IDBKeyRange.bound([id], [id, []]);
}
