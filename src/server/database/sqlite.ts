import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import Connection from 'libsql/promise';
import {
  createTables,
  type Database,
  hasTables,
  type Session,
  type SqliteUse,
  type Value,
  type Work,
} from './database.ts';

/** How long to wait for another process, such as a restore, that is writing. */
const BUSY_MILLISECONDS = 5000;
/** The driver has few threads, and one that waits long may be the one that the other writer needs. */
const BLOCK_MILLISECONDS = 20;

interface Statement {
  all(values: Value[]): Promise<Record<string, unknown>[]>;
  run(values: Value[]): { changes: number };
}

/** One connection, used in turns. It waits for the disk on another thread, so that play goes on meanwhile. */
export async function openSqlite(path: string, purpose: SqliteUse): Promise<Database> {
  if (purpose !== 'restore' && !existsSync(path)) {
    // The file holds the links, so it is for its owner alone.
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    writeFileSync(path, '', { flag: 'a', mode: 0o600 });
  }
  const connection = new Connection(path, {});
  const statements = new Map<string, Statement>();
  let queue: Promise<unknown> = Promise.resolve();
  let isClosed = false;

  async function execPatiently(sql: string): Promise<void> {
    for (const deadline = performance.now() + BUSY_MILLISECONDS; ; await setTimeout(1)) {
      try {
        return await connection.exec(sql);
      } catch (error) {
        if (!(error as { code?: string }).code?.startsWith('SQLITE_BUSY') || performance.now() > deadline)
          throw error;
      }
    }
  }

  async function use<Result>(sql: string, action: (statement: Statement) => Result): Promise<Result> {
    const statement: Statement = statements.get(sql) ?? (await connection.prepare(sql.replaceAll('$', '?')));
    // One that fails is left half-way, and must not be used again.
    statements.delete(sql);
    const result = await action(statement);
    statements.set(sql, statement);
    return result;
  }

  const session: Session = {
    async rows<Row>(sql: string, ...values: Value[]) {
      const rows = await use(sql, (statement) => statement.all(values));
      for (const row of rows) {
        for (const name in row) if (row[name] instanceof ArrayBuffer) row[name] = new Uint8Array(row[name]);
      }
      return rows as Row[];
    },
    run: (sql, ...values) => use(sql, (statement) => statement.run(values).changes),
  };

  function inTurn<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = queue.then(() =>
      isClosed ? Promise.reject(new Error('The database is closed.')) : task(),
    );
    queue = result.catch(() => {});
    return result;
  }

  function between<Result>(begin: string, work: Work<Result>): Promise<Result> {
    return inTurn(async () => {
      try {
        await execPatiently(begin);
        const result = await work(session);
        await connection.exec('COMMIT');
        return result;
      } catch (error) {
        // After a full disk, SQLite has rolled back by itself.
        await connection.exec('ROLLBACK').catch(() => {});
        throw error;
      }
    });
  }

  const database: Database = {
    now: "(julianday('now') * 86400000)",
    rows: (sql, ...values) => inTurn(() => session.rows(sql, ...values)),
    run: (sql, ...values) => database.transaction(() => session.run(sql, ...values)),
    transaction: (work) => between('BEGIN IMMEDIATE', work),
    snapshot: (work) => between('BEGIN', work),
    close: () =>
      inTurn(async () => {
        isClosed = true;
        // Leaves everything in the one file. If there is no room for that, the log beside it still has it.
        await connection.exec('PRAGMA busy_timeout = 0; PRAGMA wal_checkpoint(TRUNCATE)').catch(() => {});
        statements.clear();
        connection.close();
      }),
  };
  try {
    await connection.exec(`PRAGMA busy_timeout = ${BLOCK_MILLISECONDS}`);
    if (purpose === 'serve') await execPatiently('PRAGMA journal_mode = WAL');
    await execPatiently('PRAGMA synchronous = FULL; PRAGMA fullfsync = ON');
    if (purpose === 'restore') await database.snapshot(hasTables);
    else await database.transaction((inside) => createTables(inside, 'BLOB'));
  } catch (error) {
    connection.close();
    throw error;
  }
  return database;
}
