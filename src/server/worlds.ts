import { randomBytes } from 'node:crypto';
import { checkKeys, describe, messageOf } from '../base/check.ts';
import { deflate, inflate } from '../base/compression.ts';
import { MAX_PACK_BYTES, PACK_TOO_LARGE } from '../net/admin.ts';
import { seal, unseal } from '../storage/checksum.ts';
import { decodePack, PACK_KEY } from '../storage/pack-record.ts';
import { Records, SPARE_HEADER_KEY, unsealHeader, unsealWorld, type WorldData } from '../storage/records.ts';
import { decodeWorldFile, encodeWorldFile, isWorldFile } from '../storage/world-file.ts';
import { blankHeader, checkWorldName, encodeHeader, type WorldHeader } from '../storage/world-header.ts';
import { WorldLibrary } from '../storage/world-library.ts';
import { HEADER_KEY } from '../storage/world-store.ts';
import { createTerrainGenerator } from '../terrain/terrain.ts';
import { checkedIdentityOf, makes, WorldChooser } from '../world/saving/choosing.ts';
import type { SqlStore } from './database/sql-store.ts';
import { HttpError } from './http-error.ts';
import type { Monitor } from './monitor.ts';
import type { Game } from './room/index.ts';
import type { NewWorld } from './server-types.ts';

/** Less than a page may import, because the other worlds wait while it is checked. */
const MAX_UNPACKED_BYTES = 128 * 2 ** 20;
/** Where a file states what it unpacks to. Its reader holds it to that. */
const UNPACKED_SIZE_AT = 16;

const freshId = (): string => randomBytes(9).toString('base64url');

/** Worlds as wholes: made, uploaded and downloaded. What happens inside one is its room's matter. */
export class Worlds {
  readonly #store: SqlStore;
  readonly #game: Game;
  readonly #monitor: Monitor;
  readonly #limit: number;
  readonly #packReads = new Map<string, Promise<Uint8Array | undefined>>();

  constructor(store: SqlStore, game: Game, monitor: Monitor, limit = 100) {
    this.#store = store;
    this.#game = game;
    this.#monitor = monitor;
    this.#limit = limit;
  }

  async header(id: string): Promise<WorldHeader | undefined> {
    const header = unsealHeader(HEADER_KEY, await this.#store.header(id));
    return header instanceof Error ? undefined : header;
  }

  /** Gives the world's id. One that exists stays as it is. */
  async add(world: NewWorld): Promise<string> {
    checkKeys('A new world', world, ['id', 'name', 'generator']);
    const { id = freshId(), name, generator = this.#game.generator ?? createTerrainGenerator() } = world;
    if (typeof id !== 'string' || !/^[\w-]{1,64}$/.test(id))
      throw new RangeError(
        `A shared world's id must be 1 to 64 letters, digits, - and _, but is ${describe(id)}.`,
      );
    const blank = blankHeader(checkedIdentityOf(generator));
    const header = { ...blank, name: checkWorldName(name ?? blank.name) };
    this.#checkGenerator(header);
    // A server whose disk is full must still be able to start.
    const found = await this.header(id);
    if (!found) await this.#create(id, { header, records: new Records() });
    else if (world.generator && !makes(generator, found.generator))
      this.#monitor.log(
        `World ${id} exists already, and keeps its terrain. For other terrain, give another id.`,
      );
    return id;
  }

  async checkRoom(): Promise<void> {
    if ((await this.#store.count()) >= this.#limit)
      throw new HttpError(409, `The server has reached its limit of ${this.#limit} worlds.`);
  }

  /** Gives the new world's id. A file is taken whole or not at all. */
  async upload(file: Buffer): Promise<string> {
    const size =
      isWorldFile(file) && file.length >= UNPACKED_SIZE_AT + 4 ? file.readUInt32LE(UNPACKED_SIZE_AT) : 0;
    if (size > MAX_UNPACKED_BYTES)
      throw new HttpError(413, `The world unpacks to ${size} bytes, and the limit is ${MAX_UNPACKED_BYTES}.`);
    let data: WorldData;
    try {
      data = await decodeWorldFile(new Uint8Array(file.buffer, file.byteOffset, file.length));
      this.#checkGenerator(data.header);
    } catch (error) {
      throw new HttpError(422, `The file cannot be shared. ${messageOf(error)}`);
    }
    const id = freshId();
    await this.#create(id, data);
    return id;
  }

  /** From the store, so any process can answer, and every confirmed edit is in it. */
  async download(id: string): Promise<Uint8Array> {
    const data = unsealWorld(await this.#store.read(id));
    if (data instanceof Error) throw new HttpError(500, `The world cannot be read. ${data.message}`);
    return encodeWorldFile(data);
  }

  /** Deflated. Those who ask at the same time share one copy. */
  pack(id: string): Promise<Uint8Array | undefined> {
    const read = async (): Promise<Uint8Array | undefined> => {
      const body = unseal(PACK_KEY, await this.#store.record(id, PACK_KEY));
      if (body && body.length > MAX_PACK_BYTES) throw new HttpError(413, PACK_TOO_LARGE);
      return body && deflate(body, 'deflate');
    };
    if (!this.#packReads.has(id))
      this.#packReads.set(
        id,
        read().finally(() => this.#packReads.delete(id)),
      );
    return this.#packReads.get(id)!;
  }

  async setPack(id: string, deflated: Uint8Array | undefined): Promise<void> {
    let body: Uint8Array | undefined;
    try {
      body = deflated && (await inflate(deflated, 'deflate', MAX_PACK_BYTES));
      if (body) decodePack(body);
    } catch (error) {
      throw new HttpError(422, `The resource pack is damaged. ${messageOf(error)}`);
    }
    if (deflated && !body) throw new HttpError(413, PACK_TOO_LARGE);
    await this.#store.setRecord(id, PACK_KEY, body && seal(PACK_KEY, body));
  }

  #checkGenerator(header: WorldHeader): void {
    const { generator, generators } = this.#game;
    const found = new WorldChooser(new WorldLibrary(this.#store), { generator, generators }).generatorOf(
      header,
    );
    if (found instanceof Error) throw found;
  }

  #create(id: string, { header, records }: WorldData): Promise<void> {
    // Revision 0 would mark a preview, which is never stored as a world.
    const body = encodeHeader({ ...header, revision: 1 });
    const all = [...records, [HEADER_KEY, body], [SPARE_HEADER_KEY, body]] as const;
    return this.#store.create(id, new Map(all.map(([key, bytes]) => [key, seal(key, bytes)])));
  }
}
