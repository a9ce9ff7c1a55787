import pg from 'pg';
import { createTables, type Database, type Session, type Value, type Work } from './database.ts';

const CONNECTIONS = 10;
const CONNECT_MILLISECONDS = 5000;
/** A database that has gone silent must come to an error, so that the write is tried again. */
const QUERY_MILLISECONDS = 30_000;
/** A process that stalls inside a transaction would keep its world's lease locked against a successor. */
const BEGIN_WRITING =
  "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = '3s'; " +
  'SET LOCAL synchronous_commit = on';
const BEGIN_READING = 'BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY';

const sessionOf = (target: pg.Pool | pg.PoolClient): Session => ({
  rows: async <Row>(sql: string, ...values: Value[]) => (await target.query(sql, values)).rows as Row[],
  run: async (sql, ...values) => (await target.query(sql, values)).rowCount ?? 0,
});

export async function openPostgres(url: string): Promise<Database> {
  const pool = new pg.Pool({
    connectionString: url,
    application_name: 'chunkwright',
    max: CONNECTIONS,
    connectionTimeoutMillis: CONNECT_MILLISECONDS,
    query_timeout: QUERY_MILLISECONDS,
    keepAlive: true,
  });
  // A connection that breaks between queries fails the next one. Unheard, the event would end the process.
  pool.on('error', () => {}).on('connect', (client) => client.on('error', () => {}));

  async function between<Result>(begin: string, work: Work<Result>): Promise<Result> {
    const client = await pool.connect();
    try {
      await client.query(begin);
      const result = await work(sessionOf(client));
      await client.query('COMMIT');
      client.release();
      return result;
    } catch (error) {
      // Ending the connection rolls back, whatever state it is in.
      client.release(true);
      throw error;
    }
  }

  try {
    await between(BEGIN_WRITING, async (session) => {
      // Processes that start together would all make the tables.
      await session.rows("SELECT pg_advisory_xact_lock(hashtext('chunkwright'))");
      await createTables(session, 'BYTEA');
    });
  } catch (error) {
    await pool.end();
    throw error;
  }
  return {
    ...sessionOf(pool),
    now: '(extract(epoch FROM clock_timestamp()) * 1000)',
    transaction: (work) => between(BEGIN_WRITING, work),
    snapshot: (work) => between(BEGIN_READING, work),
    close: () => pool.end(),
  };
}
