/* A backup is an SQLite file with the server's own tables, so backing up and restoring are the same copy. */
import { randomUUID } from 'node:crypto';
import { closeSync, existsSync, openSync, readSync, renameSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { StartError, starting } from '../start-error.ts';
import { type Database, type DatabaseOptions, runForRows, type Value } from './database.ts';
import { openDatabase, openSqliteFile, sqlitePathOf } from './open-database.ts';

const ROWS_PER_PAGE = 256;
const SQLITE_MAGIC = 'SQLite format 3';
/** Each table's primary key, and a value below all of them. Leases belong to running processes, and stay behind. */
const TABLES: Readonly<Record<string, Readonly<Record<string, Value>>>> = {
  worlds: { world: '' },
  records: { world: '', key: Buffer.alloc(0) },
  links: { world: '', id: '' },
};

/** How much a backup holds. */
export interface BackupSummary {
  readonly worlds: number;
  readonly records: number;
  readonly links: number;
}

const valueOf = (value: unknown): Value =>
  value instanceof Uint8Array ? Buffer.from(value) : (value as Value);

/** Page by page, so that memory does not limit it; as of one moment; and whole or not at all. */
function copy(from: Database, to: Database): Promise<BackupSummary> {
  return from.snapshot((source) =>
    to.transaction(async (target) => {
      if ((await target.rows('SELECT world FROM chunkwright_worlds LIMIT 1')).length > 0)
        throw new Error('The database already has worlds. Restore into an empty one.');
      const counts = { worlds: 0, records: 0, links: 0 };
      for (const table of Object.keys(counts) as (keyof typeof counts)[]) {
        const keys = Object.keys(TABLES[table]);
        const sql = `SELECT * FROM chunkwright_${table} WHERE (${keys}) > (${keys.map((_, index) => `$${index + 1}`)})
          ORDER BY ${keys} LIMIT ${ROWS_PER_PAGE}`;
        for (let last: Record<string, unknown> | undefined = TABLES[table]; last;) {
          const page: Record<string, unknown>[] = await source.rows(
            sql,
            ...keys.map((key) => valueOf(last![key])),
          );
          const rows = page.map((row) => Object.values(row).map(valueOf));
          counts[table] += await runForRows(
            target,
            rows,
            (list) => `INSERT INTO chunkwright_${table} VALUES ${list}`,
          );
          last = page.at(-1);
        }
      }
      if (counts.worlds === 0) throw new Error('There are no worlds in it.');
      return counts;
    }),
  );
}

async function copyBetween(
  openFrom: () => Promise<Database>,
  openTo: () => Promise<Database>,
): Promise<BackupSummary> {
  const from = await openFrom();
  try {
    const to = await openTo();
    return await copy(from, to).finally(() => to.close());
  } finally {
    await from.close();
  }
}

/**
 * Copies all worlds and links into a new file, as of one moment. The server may be running.
 * @example
 * const { worlds } = await backUp('monday.sqlite', { data: 'chunkwright-data' });
 */
export async function backUp(file: string, options: DatabaseOptions = {}): Promise<BackupSummary> {
  if (options.postgres === undefined && !existsSync(sqlitePathOf(options)))
    throw new StartError(`There is nothing to back up: ${sqlitePathOf(options)} does not exist.`);
  if (existsSync(file)) throw new StartError(`${file} exists already, and a backup replaces nothing.`);
  const draft = resolve(`${file}.${randomUUID()}.tmp`);
  return starting('The backup failed', async () => {
    const summary = await copyBetween(
      () => openDatabase(options),
      () => openSqliteFile(draft, 'backup'),
    );
    renameSync(draft, file);
    return summary;
  }).finally(() => rmSync(draft, { force: true }));
}

/**
 * Fills an empty database from a backup, which may have come from the other kind.
 * @example
 * await restore('monday.sqlite', { postgres: 'postgres://localhost/worlds' });
 */
export function restore(file: string, options: DatabaseOptions = {}): Promise<BackupSummary> {
  return starting(`${file} cannot be restored`, async () => {
    const [handle, start] = [openSync(file, 'r'), Buffer.alloc(SQLITE_MAGIC.length)];
    try {
      readSync(handle, start);
    } finally {
      closeSync(handle);
    }
    if (start.toString() !== SQLITE_MAGIC) throw new Error('It is not a backup.');
    return copyBetween(
      () => openSqliteFile(resolve(file), 'restore'),
      () => openDatabase(options),
    );
  });
}
