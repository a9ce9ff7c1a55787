import { join, resolve } from 'node:path';
import { needPeers } from '../peers.ts';
import { StartError, starting } from '../start-error.ts';
import type { Database, DatabaseOptions, SqliteUse } from './database.ts';

const DEFAULT_DATA_FOLDER = 'chunkwright-data';

export const sqlitePathOf = ({ data = DEFAULT_DATA_FOLDER }: DatabaseOptions): string =>
  resolve(join(data, 'worlds.sqlite'));

export async function openSqliteFile(path: string, use: SqliteUse = 'serve'): Promise<Database> {
  needPeers('sqlite');
  return starting(`${path} cannot be opened`, async () =>
    (await import('./sqlite.ts')).openSqlite(path, use),
  );
}

/** Loads only the driver that is needed. Errors never quote the URL, which may hold a password. */
export async function openDatabase(options: DatabaseOptions): Promise<Database> {
  const { postgres } = options;
  if (postgres === undefined) return openSqliteFile(sqlitePathOf(options));
  if (options.data !== undefined) throw new StartError('Give a data folder or PostgreSQL, but not both.');
  needPeers('postgres');
  return starting('PostgreSQL cannot be used', async () => {
    if (!/^postgres(ql)?:\/\//.test(postgres)) throw new Error('Its URL must begin with postgres://.');
    return (await import('./postgres.ts')).openPostgres(postgres);
  });
}
