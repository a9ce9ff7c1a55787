import { addDefaultBlocks, createFlatGenerator, MemoryStore, openWorld } from 'chunkwright';
import { onTestFinished } from 'vitest';

export const flat = (height = 0) => createFlatGenerator({ height });

/** Fields as docs/saving.md lays them out: numbers in 7 bits a byte, and text, bytes and arrays after their length. */
export function bytesOf(...fields) {
  const varint = (value) => (value > 127 ? [(value & 127) | 128, ...varint(value >>> 7)] : [value]);
  const encode = (field) => {
    if (typeof field === 'number') return varint(field);
    const bytes = Array.isArray(field) ? field.flatMap(encode) : [...Buffer.from(field)];
    return [...varint(bytes.length), ...bytes];
  };
  return Uint8Array.from(fields.flatMap(encode));
}

/** A store that can be made to fail or to stall, and that never makes a test wait for a lock. */
export class TestStore extends MemoryStore {
  /** The methods that reject. */
  failing = [];
  /** Awaited before each call takes effect. */
  delay = () => undefined;
  writes = [];
  persistCalls = 0;

  async #enter(method) {
    await this.delay(method);
    if (this.failing.includes(method)) throw new DOMException('No room.', 'QuotaExceededError');
  }

  #lastWrite = Promise.resolve();

  write(id, records, guard) {
    const write = this.#lastWrite.then(async () => {
      await this.#enter('write');
      this.writes.push({ id, keys: [...records.keys()] });
      return super.write(id, records, guard);
    });
    this.#lastWrite = write.catch(() => {});
    return write;
  }

  async read(id) {
    await this.#enter('read');
    return super.read(id);
  }

  async headers() {
    await this.#enter('headers');
    return super.headers();
  }

  lock(name, patience) {
    return super.lock(name, name === '(closing)' ? patience : 0);
  }

  async persist() {
    return ++this.persistCalls > 0;
  }

  async damage(id, key) {
    const bytes = (await this.read(id)).get(key).slice();
    bytes[bytes.length - 1] ^= 1;
    await this.write(id, new Map([[key, bytes]]));
    return bytes;
  }
}

/** A world with the little of an engine that saving needs: a camera and settings. Nothing is loaded. */
export async function openGame({ blocks = addDefaultBlocks(), ...options } = {}) {
  const world = await openWorld({ blocks, ...options });
  const game = {
    world,
    blocks,
    saves: world.saves,
    settings: world.saves.shown.state.settings ?? {},
    shown: [],
    get notices() {
      return world.notices.map(({ kind, message }) => `${kind}: ${message}`);
    },
    put: (x, y, z, name) => world.setBlock(x, y, z, typeof name === 'string' ? blocks.id(name) : name),
    idAt: (x, y, z) => world.sections.blockAt(x, y, z),
    at: (x, y, z) => (game.idAt(x, y, z) === undefined ? undefined : blocks.get(game.idAt(x, y, z)).name),
    names: async () => (await game.saves.list()).map(({ name }) => name).sort(),
  };
  function replaced() {
    game.camera = world.saves.shown.state.camera ?? { position: [0, 0, 0] };
    game.shown.push((game.generator = world.generator));
  }
  replaced();
  world.attach({ snapshot: () => ({ camera: game.camera, settings: game.settings }), edited() {}, replaced });
  onTestFinished(() => world.close().catch(() => {}));
  return game;
}

/** Closes a game without waiting, as users do, and opens the next. */
export function reopen(game, options) {
  game.world.close().catch(() => {});
  return openGame(options);
}
