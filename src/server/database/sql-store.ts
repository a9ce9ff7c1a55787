import { setTimeout } from 'node:timers/promises';
import { HEADER_KEY, type Unlock, type WorldStore } from '../../storage/world-store.ts';
import { type Database, runForRows, type Session, type Value, type Work } from './database.ts';
import { Leases, LostLockError } from './leases.ts';

const LOCK_POLL_MILLISECONDS = 100;

type Changes = ReadonlyMap<string, Uint8Array | undefined>;

const bufferOf = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** Tells whether the world is new. */
const list = async (session: Session, id: string): Promise<boolean> =>
  (await session.run('INSERT INTO chunkwright_worlds VALUES ($1) ON CONFLICT DO NOTHING', id)) > 0;

async function apply(session: Session, id: string, changes: Changes): Promise<void> {
  const [set, removed]: Value[][][] = [[], []];
  // Keys that differ only in broken surrogates are one key as bytes, and a statement may change a row only once.
  for (const [key, bytes] of new Map(Array.from(changes, ([key, bytes]) => [`${Buffer.from(key)}`, bytes]))) {
    if (bytes) set.push([id, Buffer.from(key), bufferOf(bytes)]);
    else removed.push([id, Buffer.from(key)]);
  }
  await runForRows(
    session,
    set,
    (rows) =>
      `INSERT INTO chunkwright_records VALUES ${rows} ON CONFLICT (world, key) DO UPDATE SET body = excluded.body`,
  );
  for (const row of removed)
    await session.run('DELETE FROM chunkwright_records WHERE world = $1 AND key = $2', ...row);
}

/**
 * Keeps worlds in SQLite or PostgreSQL, a row for each record. A lock is a lease, and only its holder can
 * write. That fences off a stale owner whatever the header says, so a write needs no guard.
 */
export class SqlStore implements WorldStore {
  readonly leases: Leases;

  readonly #database: Database;
  readonly #queues = new Map<string, Promise<unknown>>();
  readonly #failing = new Set<string>();

  constructor(database: Database, leaseMilliseconds?: number) {
    this.#database = database;
    this.leases = new Leases(database, leaseMilliseconds);
  }

  /** Whether the last write of a world that is still open has failed. */
  get isFailing(): boolean {
    return this.#failing.size > 0;
  }

  async headers(): Promise<Map<string, Uint8Array>> {
    const rows = await this.#database.rows<{ world: string; body: Uint8Array }>(
      `SELECT listed.world, body FROM chunkwright_worlds AS listed
        CROSS JOIN chunkwright_records AS records WHERE records.world = listed.world AND key = $1`,
      Buffer.from(HEADER_KEY),
    );
    return new Map(rows.map(({ world, body }) => [world, new Uint8Array(body)]));
  }

  header(id: string): Promise<Uint8Array | undefined> {
    return this.record(id, HEADER_KEY);
  }

  async record(id: string, key: string): Promise<Uint8Array | undefined> {
    const sql = 'SELECT body FROM chunkwright_records WHERE world = $1 AND key = $2';
    return (await this.#database.rows<{ body: Uint8Array }>(sql, id, Buffer.from(key)))[0]?.body;
  }

  /** For a record that no other depends on. A room writes only those that it has changed, so this needs no lock. */
  setRecord(id: string, key: string, body: Uint8Array | undefined): Promise<void> {
    return this.#database.transaction((session) => apply(session, id, new Map([[key, body]])));
  }

  async count(): Promise<number> {
    const sql = 'SELECT count(*) AS count FROM chunkwright_worlds';
    return Number((await this.#database.rows<{ count: unknown }>(sql))[0].count);
  }

  read(id: string): Promise<Map<string, Uint8Array>> {
    return this.#inTurn(id, async () => {
      const sql = 'SELECT key, body FROM chunkwright_records WHERE world = $1';
      const rows = await this.#database.rows<Record<'key' | 'body', Uint8Array>>(sql, id);
      // A Buffer's `slice` makes no copy, which readers of records do not expect.
      return new Map(rows.map(({ key, body }) => [bufferOf(key).toString(), new Uint8Array(body)]));
    });
  }

  /** Adds a world, unless its id is taken. Nobody can own it yet, so this needs no lock. */
  create(id: string, records: Changes): Promise<void> {
    return this.#database.transaction(async (session) => {
      if (await list(session, id)) await apply(session, id, records);
    });
  }

  write(id: string, changes: Changes): Promise<boolean> {
    return this.#asOwner(id, async (session) => {
      const isNew = await list(session, id);
      await apply(session, id, changes);
      return !isNew;
    });
  }

  delete(id: string): Promise<void> {
    return this.#asOwner(id, async (session) => {
      for (const table of ['records', 'links', 'worlds'])
        await session.run(`DELETE FROM chunkwright_${table} WHERE world = $1`, id);
    });
  }

  async lock(name: string, patience: number): Promise<Unlock | undefined> {
    // Such a name is no world. It orders a page's closing and opening, which here each world's lease does.
    if (name.startsWith('(')) return () => {};
    const deadline = performance.now() + patience;
    while (!(await this.#inTurn(name, () => this.leases.take(name)))) {
      if (performance.now() >= deadline) return undefined;
      await setTimeout(LOCK_POLL_MILLISECONDS);
    }
    let release: Promise<void> | undefined;
    const letGo = (): Promise<void> => (this.#failing.delete(name), this.leases.release(name));
    return () => void (release ??= this.#inTurn(name, letGo));
  }

  /** Waits for what is under way. The database stays open. */
  async close(): Promise<void> {
    await Promise.all(this.#queues.values());
    this.leases.stop();
  }

  #asOwner<Result>(id: string, work: Work<Result>): Promise<Result> {
    return this.#inTurn(id, async () => {
      try {
        const result = await this.#database.transaction(async (session) => {
          await this.leases.fence(session, id);
          return work(session);
        });
        this.#failing.delete(id);
        return result;
      } catch (error) {
        if (!(error instanceof LostLockError)) this.#failing.add(id);
        throw error;
      }
    });
  }

  /** One world's calls run in order, and other worlds' beside them. */
  #inTurn<Result>(id: string, task: () => Promise<Result>): Promise<Result> {
    const result = (this.#queues.get(id) ?? Promise.resolve()).then(task);
    const forget = (): unknown => this.#queues.get(id) === queue && this.#queues.delete(id);
    const queue: Promise<unknown> = result.then(forget, forget);
    this.#queues.set(id, queue);
    return result;
  }
}
