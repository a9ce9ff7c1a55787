import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { type Role, worldOfToken } from '../../net/link.ts';
import type { Database, Session } from './database.ts';

const SECRET_BYTES = 24;
const COLUMNS = 'world, id, token, role, label, created';

export interface StoredLink {
  readonly world: string;
  /** Names the link without giving it away. */
  readonly id: string;
  readonly token: string;
  readonly role: Role;
  readonly label: string;
  readonly created: number;
}

/** Looking up a hash keeps the database's timing from telling anything about a token. */
const idOf = (token: string): string => createHash('sha256').update(token).digest('hex').slice(0, 16);

async function insert(session: Session, world: string, role: Role, label: string): Promise<StoredLink> {
  const token = `${world}.${randomBytes(SECRET_BYTES).toString('base64url')}`;
  const link = { world, id: idOf(token), token, role, label, created: Date.now() };
  await session.run(
    `INSERT INTO chunkwright_links (${COLUMNS}) VALUES ($1, $2, $3, $4, $5, $6)`,
    ...Object.values(link),
  );
  return link;
}

/** Tokens are kept whole, so that an owner can copy a link again and a restart prints the same one. */
export class Links {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  async find(token: unknown): Promise<StoredLink | undefined> {
    const world = worldOfToken(token);
    if (world === undefined) return undefined;
    const sql = `SELECT ${COLUMNS} FROM chunkwright_links WHERE world = $1 AND id = $2`;
    const [link] = await this.#database.rows<StoredLink>(sql, world, idOf(token as string));
    return link && timingSafeEqual(Buffer.from(link.token), Buffer.from(token as string)) ? link : undefined;
  }

  /** Oldest first. */
  list(world: string, session: Session = this.#database): Promise<StoredLink[]> {
    const sql = `SELECT ${COLUMNS} FROM chunkwright_links WHERE world = $1 ORDER BY created, id`;
    return session.rows<StoredLink>(sql, world);
  }

  /** As a transaction it is durable whatever the database's settings. */
  create(world: string, role: Role, label = ''): Promise<StoredLink> {
    return this.#database.transaction((session) => insert(session, world, role, label));
  }

  /** The world's link with this role and label, which is made if there is none. */
  async labelled(world: string, role: Role, label: string): Promise<StoredLink> {
    const find = async (session?: Session): Promise<StoredLink | undefined> =>
      (await this.list(world, session)).find((link) => link.role === role && link.label === label);
    return (
      (await find()) ??
      this.#database.transaction(async (session) => {
        // Processes that start together take turns, and so print the same links.
        await session.run('UPDATE chunkwright_worlds SET world = world WHERE world = $1', world);
        return (await find(session)) ?? insert(session, world, role, label);
      })
    );
  }

  /** Refuses, with false, to leave the world without an owner. A link that is gone already counts as revoked. */
  revoke(world: string, id: string): Promise<boolean> {
    return this.#database.transaction(async (session) => {
      // Locks the owners' links, so that two cannot revoke each other at once.
      const owned = "world = $1 AND role = 'owner'";
      await session.run(`UPDATE chunkwright_links SET role = role WHERE ${owned}`, world);
      const owners = await session.rows<{ id: string }>(
        `SELECT id FROM chunkwright_links WHERE ${owned}`,
        world,
      );
      if (owners.length === 1 && owners[0].id === id) return false;
      await session.run('DELETE FROM chunkwright_links WHERE world = $1 AND id = $2', world, id);
      return true;
    });
  }
}
