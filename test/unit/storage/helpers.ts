import { onTestFinished } from 'vitest';
import { Saves } from '../../../src/engine/saves/saves.ts';
import { MemoryStore } from '../../../src/storage/memory-store.ts';
import { createFlatGenerator } from '../../../src/terrain/flat.ts';
import { addDefaultBlocks } from '../../../src/blocks/default-blocks.ts';
import { UNEDITED } from '../../../src/voxels/runs.ts';

export const flat = (height = 0) => createFlatGenerator({ height });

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

  write(id, records) {
    const write = this.#lastWrite.then(async () => {
      await this.#enter('write');
      this.writes.push({ id, keys: [...records.keys()] });
      return super.write(id, records);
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

/** Saves with the little of an engine that they need: a camera, settings and the shown world's edits. */
export async function openGame({ blocks = addDefaultBlocks(), ...options } = {}) {
  const game = {
    blocks,
    camera: { position: [0, 0, 0] },
    settings: {},
    notices: [],
    shown: [],
    put: (x, y, z, name) => game.edits.set(x, y, z, typeof name === 'string' ? blocks.id(name) : name),
    idAt: (x, y, z) => game.edits.get(x, y, z),
    at: (x, y, z) => (game.idAt(x, y, z) === UNEDITED ? undefined : blocks.get(game.idAt(x, y, z)).name),
    names: async () => (await game.saves.list()).map(({ name }) => name).sort(),
  };
  const host = {
    blocks,
    snapshot: () => ({ camera: game.camera, settings: game.settings }),
    showWorld({ generator, edits, camera = { position: [0, 0, 0] }, settings = game.settings }) {
      Object.assign(game, { generator, edits, camera, settings });
      game.shown.push(generator);
    },
    notify: (kind, message) => game.notices.push(`${kind}: ${message}`),
  };
  game.saves = await Saves.open(host, options);
  onTestFinished(() => game.saves.dispose());
  return game;
}

/** Disposes of a game without waiting, as users do, and opens the next. */
export function reopen(game, options) {
  game.saves.dispose();
  return openGame(options);
}
