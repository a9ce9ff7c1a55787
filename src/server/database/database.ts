/*
 * SQLite and PostgreSQL behind one small interface, so that the store, the leases and the links are each
 * written once. Statements use what both understand, with parameters as $1, $2, …
 */

export type Value = string | number | Buffer;

export interface Session {
  /** Blobs come as Uint8Array. */
  rows<Row>(sql: string, ...values: Value[]): Promise<Row[]>;
  /** Tells how many rows were changed. */
  run(sql: string, ...values: Value[]): Promise<number>;
}

export type Work<Result> = (session: Session) => Promise<Result>;

export interface Database extends Session {
  /** An expression for the database's own time in milliseconds, so that machines need no common clock. */
  readonly now: string;
  /** All of the work or none of it. Resolves once it is durable. */
  transaction<Result>(work: Work<Result>): Promise<Result>;
  /** Reads as of one moment, while others go on writing. */
  snapshot<Result>(work: Work<Result>): Promise<Result>;
  close(): Promise<void>;
}

/** A backup is written without a log, so that it is one file. A restore only reads it. */
export type SqliteUse = 'serve' | 'backup' | 'restore';

const SCHEMA_VERSION = 1;
/** A statement for each row would cost PostgreSQL a round trip each. */
const ROWS_PER_STATEMENT = 64;

export async function hasTables(session: Session): Promise<boolean> {
  const [found] = await session.rows<{ version: number }>('SELECT version FROM chunkwright_schema');
  if (found?.version > SCHEMA_VERSION) throw new Error('It was written by a later version of Chunkwright.');
  return found !== undefined;
}

/** A record's key is bytes, because PostgreSQL's text cannot hold all that a block's name can. */
export async function createTables(session: Session, blob: string): Promise<void> {
  await session.run('CREATE TABLE IF NOT EXISTS chunkwright_schema (version INTEGER NOT NULL)');
  if (await hasTables(session)) return;
  for (const sql of [
    `INSERT INTO chunkwright_schema VALUES (${SCHEMA_VERSION})`,
    `CREATE TABLE chunkwright_records (
      world TEXT NOT NULL, key ${blob} NOT NULL, body ${blob} NOT NULL, PRIMARY KEY (world, key))`,
    'CREATE TABLE chunkwright_worlds (world TEXT PRIMARY KEY)',
    `CREATE TABLE chunkwright_leases (
      world TEXT PRIMARY KEY, holder TEXT NOT NULL, expires DOUBLE PRECISION NOT NULL)`,
    `CREATE TABLE chunkwright_links (
      world TEXT NOT NULL, id TEXT NOT NULL, token TEXT NOT NULL, role TEXT NOT NULL, label TEXT NOT NULL,
      created DOUBLE PRECISION NOT NULL, PRIMARY KEY (world, id))`,
  ]) {
    await session.run(sql);
  }
}

/** Runs the statement that `sqlOf` makes of a list such as `($1, $2), ($3, $4)`, as often as the rows need. */
export async function runForRows(
  session: Session,
  rows: readonly (readonly Value[])[],
  sqlOf: (list: string) => string,
): Promise<number> {
  let changed = 0;
  for (let start = 0; start < rows.length; start += ROWS_PER_STATEMENT) {
    const some = rows.slice(start, start + ROWS_PER_STATEMENT);
    let count = 0;
    const list = some.map((row) => `(${row.map(() => `$${++count}`)})`).join();
    changed += await session.run(sqlOf(list), ...some.flat());
  }
  return changed;
}

/** Where a server keeps its worlds and links. */
export interface DatabaseOptions {
  /** The folder of the SQLite file, which is made if need be. Default: `chunkwright-data`. */
  readonly data?: string;
  /** A URL such as `postgres://user@host/database`, to be used instead of SQLite. */
  readonly postgres?: string;
}
