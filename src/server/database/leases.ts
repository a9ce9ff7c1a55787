/*
 * One process owns a world at a time, by a row that names it. Others may take the row once it has not been
 * renewed for a while, or once they see that its process is gone.
 *
 * Safety rests on neither guess. Every write begins by updating that row if it still names the writer, in
 * the same transaction. So a write lands before a successor reads the world, or not at all.
 */
import { hostname } from 'node:os';
import { type Database, runForRows, type Session } from './database.ts';

const LEASE_MILLISECONDS = 4000;
const RENEWALS_PER_LEASE = 4;

/** This process does not own the world, or does so no longer. */
export class LostLockError extends Error {
  override readonly name = 'LostLockError';

  constructor() {
    super('The world is not owned by this process.');
  }
}

/** After a kill on this machine, there is no need to wait for the lease to end. */
function hasEnded(holder: string): boolean {
  const [, pid, host] = holder.split(' ');
  try {
    return host === hostname() && !process.kill(Number(pid), 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

/** Calls for one world must not overlap, which the store sees to. */
export class Leases {
  /** Told of a world that another process has taken. */
  onLost: (world: string) => void = () => {};

  readonly #database: Database;
  readonly #holder = `${crypto.randomUUID()} ${process.pid} ${hostname()}`;
  readonly #expiry: string;
  /** A lost lease stays until it is released, so that its stale world cannot write under a new one. */
  readonly #taken = new Map<string, { isLost: boolean }>();
  readonly #timer: NodeJS.Timeout;
  #isRenewing = false;

  constructor(database: Database, milliseconds = LEASE_MILLISECONDS) {
    this.#database = database;
    this.#expiry = `${database.now} + ${milliseconds}`;
    this.#timer = setInterval(() => this.#renew(), milliseconds / RENEWALS_PER_LEASE).unref();
  }

  async take(world: string): Promise<boolean> {
    if (this.#taken.has(world)) return false;
    const [found] = await this.#database.rows<{ holder: string }>(
      'SELECT holder FROM chunkwright_leases WHERE world = $1',
      world,
    );
    const changed = await this.#database.run(
      `INSERT INTO chunkwright_leases AS old VALUES ($1, $2, ${this.#expiry})
        ON CONFLICT (world) DO UPDATE SET holder = excluded.holder, expires = excluded.expires
        WHERE old.holder = $3 OR old.expires < ${this.#database.now}`,
      world,
      this.#holder,
      found && hasEnded(found.holder) ? found.holder : this.#holder,
    );
    if (changed > 0) this.#taken.set(world, { isLost: false });
    return changed > 0;
  }

  /** Throws unless the world is ours, and keeps it so until the session's transaction ends. */
  async fence(session: Session, world: string): Promise<void> {
    const lease = this.#taken.get(world);
    const sql = `UPDATE chunkwright_leases SET expires = ${this.#expiry} WHERE world = $1 AND holder = $2`;
    if (lease?.isLost === false && (await session.run(sql, world, this.#holder)) > 0) return;
    this.#lose(world, lease);
    throw new LostLockError();
  }

  /** If the database fails, the lease simply runs out. */
  async release(world: string): Promise<void> {
    this.#taken.delete(world);
    const sql = 'DELETE FROM chunkwright_leases WHERE world = $1 AND holder = $2';
    await this.#database.run(sql, world, this.#holder).catch(() => {});
  }

  stop(): void {
    clearInterval(this.#timer);
  }

  async #renew(): Promise<void> {
    if (this.#isRenewing || this.#taken.size === 0) return;
    this.#isRenewing = true;
    const leases = [...this.#taken];
    try {
      const renewed = await runForRows(
        this.#database,
        leases.map(([world]) => [world, this.#holder]),
        (list) =>
          `UPDATE chunkwright_leases SET expires = ${this.#expiry} WHERE (world, holder) IN (VALUES ${list})`,
      );
      if (renewed === leases.length) return;
      const sql = 'SELECT world FROM chunkwright_leases WHERE holder = $1';
      const rows = await this.#database.rows<{ world: string }>(sql, this.#holder);
      for (const [world, lease] of leases)
        if (!rows.some((row) => row.world === world)) this.#lose(world, lease);
    } catch {
      // A lease that has run out is still ours until someone takes it.
    } finally {
      this.#isRenewing = false;
    }
  }

  #lose(world: string, lease: { isLost: boolean } | undefined): void {
    if (!lease || lease.isLost || this.#taken.get(world) !== lease) return;
    lease.isLost = true;
    this.onLost(world);
  }
}
