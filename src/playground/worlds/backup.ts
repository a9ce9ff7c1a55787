import { openDB } from 'idb';
import type { Playground } from '../context.ts';
import { messageOf } from '../dom.ts';
import { fileNameOf, uniqueEnding } from './world-files.ts';

/** A copy is a whole world, so it is written less often than a save. */
const DELAY = 10_000;
const ACCESS = { mode: 'readwrite' };

/** The parts of the File System Access API that only some browsers have. */
interface Folder extends FileSystemDirectoryHandle {
  queryPermission(access: object): Promise<PermissionState>;
  requestPermission(access: object): Promise<PermissionState>;
}
const picking = window as { showDirectoryPicker?(access: object): Promise<Folder> };

async function remembered(change?: { folder: Folder | undefined }): Promise<Folder | undefined> {
  const database = await openDB('chunkwright/backup', 1, {
    upgrade: (made) => void made.createObjectStore('folder'),
  });
  try {
    if (change) await database.put('folder', change.folder, 0);
    return await database.get('folder', 0);
  } finally {
    database.close();
  }
}

/**
 * Keeps a file of each world up to date in a folder of the user's, which a browser's wipe does not reach.
 * The file of a world that has gone is never touched.
 */
export class Backup {
  readonly isPossible = picking.showDirectoryPicker !== undefined;
  folder: Folder | undefined;
  /** After a failure, and when the browser wants to ask the user again. */
  isPaused = false;

  readonly #playground: Playground;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #copying: Promise<void> = Promise.resolve();

  constructor(playground: Playground) {
    this.#playground = playground;
    if (!this.isPossible) return;
    for (const name of ['status', 'worlds'] as const) playground.engine.saves.on(name, () => this.#soon());
    document.addEventListener('visibilitychange', () => document.hidden && this.#timer && this.#copyOrTell());
    remembered().then(
      (folder) => {
        this.folder ??= folder;
        this.#copyOrTell();
      },
      () => {},
    );
  }

  /** Call it from a click. */
  async start(): Promise<void> {
    if ((await this.folder?.requestPermission(ACCESS)) !== 'granted') {
      const folder = await picking.showDirectoryPicker!(ACCESS).catch((error: Error) => {
        if (error.name !== 'AbortError') throw error;
      });
      if (!folder) return;
      this.folder = folder;
      // Copies matter most when the browser's own storage is failing.
      await remembered({ folder }).catch(() => {});
    }
    this.isPaused = false;
    await this.#copy();
  }

  async stop(): Promise<void> {
    [this.folder, this.isPaused] = [undefined, false];
    await remembered({ folder: undefined });
  }

  #soon(): void {
    if (this.folder && !this.isPaused) this.#timer ??= setTimeout(() => this.#copyOrTell(), DELAY);
  }

  #copyOrTell(): void {
    this.#copy().catch((error) =>
      this.#playground.notify(
        `Your second copies are paused. ${messageOf(error)} Resume them in the list of worlds.`,
        'warning',
      ),
    );
  }

  #copy(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const copying = this.#copying.then(() => this.folder && this.#copyInto(this.folder));
    this.#copying = copying.catch(() => void (this.isPaused = true));
    return copying;
  }

  async #copyInto(folder: Folder): Promise<void> {
    if ((await folder.queryPermission(ACCESS)) !== 'granted')
      throw new Error('The browser needs your leave again.');
    const { saves } = this.#playground.engine;
    const names: string[] = [];
    for await (const name of folder.keys()) names.push(name);
    for (const world of await saves.list()) {
      if (!world.generator || world.isGuest) continue;
      const handle = await folder.getFileHandle(fileNameOf(world), { create: true });
      const { size, lastModified } = await handle.getFile();
      // An edit made while the last copy was being written is older than that file.
      if (size > 0 && lastModified > world.edited + DELAY / 2) continue;
      const bytes = await saves.export(world.id);
      // The browser writes beside the file, and replaces it only on closing.
      const stream = await handle.createWritable();
      await stream.write(bytes);
      await stream.close();
      for (const name of names)
        if (name !== handle.name && name.endsWith(uniqueEnding(world))) await folder.removeEntry(name);
    }
  }
}
