/*
 * Each world is one file, to which every write appends a frame. A kill can tear only the last frame,
 * which then counts as never written. When the file has doubled, it is rewritten beside itself and renamed.
 *
 *   frame:  length │ checksum of the length │ checksum of the rest │ id, then keys and their bytes
 */
import type * as FileSystem from 'node:fs/promises';
import { ByteReader, ByteWriter, concatBytes, encodeText } from '../base/bytes.ts';
import { describe } from '../base/check.ts';
import { crc32 } from '../base/crc32.ts';
import { fingerprint } from './checksum.ts';
import { HEADER_KEY, type Unlock, type WorldStore, type WriteGuard } from './world-store.ts';

const EXTENSION = '.chunklog';
const FRAME_HEAD = 12;
const MIN_BYTES_TO_COMPACT = 2 ** 20;
const LOCK_POLL_MILLISECONDS = 25;

type Changes = ReadonlyMap<string, Uint8Array | undefined>;

/** What a write must know of a file. It holds for as long as the file's `version` is the same. */
interface Summary {
  readonly version: string;
  /** Where its last whole frame ends, and its first. */
  readonly end: number;
  readonly compactEnd: number;
  readonly header: Uint8Array | undefined;
}

/** Taken at run time, so that a bundler for the browser sees no import. */
const fs = (): typeof FileSystem => process.getBuiltinModule('node:fs/promises');
const unless =
  (code: string) =>
  (error: { code?: string }): undefined => {
    if (error.code !== code) throw error;
  };

/**
 * Keeps worlds in a folder, in Node: durably, and apart from other processes on the machine.
 * @example
 * const world = await openWorld({ store: new FileStore('worlds'), id: 'home' });
 * world.setBlock(0, 80, 0, world.blocks.id('lamp'));
 * await world.close();
 */
export class FileStore implements WorldStore {
  readonly #folder: string;
  readonly #summaries = new Map<string, Summary>();
  #queue: Promise<unknown> = Promise.resolve();

  /** The folder is made when it is first needed. */
  constructor(folder: string) {
    if (typeof folder !== 'string' || folder === '')
      throw new TypeError(`folder must be a path, but is ${describe(folder)}.`);
    if (!globalThis.process?.getBuiltinModule) throw new Error('A FileStore needs Node 20.19 or later.');
    this.#folder = process.getBuiltinModule('node:path').resolve(folder);
  }

  headers(): Promise<Map<string, Uint8Array>> {
    return this.#inTurn(async () => {
      const headers = new Map<string, Uint8Array>();
      for (const name of (await fs().readdir(this.#folder).catch(unless('ENOENT'))) ?? []) {
        if (!name.endsWith(EXTENSION)) continue;
        // A file that cannot be read must not hide the others. An empty header lists it as damaged.
        const { id, records } = await this.#load(`${this.#folder}/${name}`).catch(() => ({
          id: name.slice(0, -EXTENSION.length),
          records: undefined,
        }));
        headers.set(id, new Uint8Array(records?.get(HEADER_KEY) ?? []));
      }
      return headers;
    });
  }

  read(id: string): Promise<Map<string, Uint8Array>> {
    return this.#inTurn(async () => (await this.#load(this.#pathOf(id))).records);
  }

  write(id: string, changes: Changes, guard?: WriteGuard): Promise<boolean> {
    const [path, frame] = [this.#pathOf(id), frameOf(id, changes)];
    return this.#inTurn(async () => {
      if (this.#summaries.get(path)?.version !== (await versionOf(path))) await this.#load(path);
      const { end, compactEnd, header } = this.#summaries.get(path)!;
      guard?.check(header);
      const isAppended = end > 0 && end < Math.max(2 * compactEnd, MIN_BYTES_TO_COMPACT);
      const bytes =
        isAppended || end === 0 ? frame : frameOf(id, replay((await this.#load(path)).records, changes));
      await (isAppended ? writeAt(path, end, bytes) : this.#replace(path, bytes));
      this.#summaries.set(path, {
        version: await versionOf(path),
        end: isAppended ? end + bytes.length : bytes.length,
        compactEnd: isAppended ? compactEnd : bytes.length,
        header: changes.has(HEADER_KEY) ? changes.get(HEADER_KEY) : header,
      });
      return end > 0;
    });
  }

  delete(id: string): Promise<void> {
    return this.#inTurn(() => fs().rm(this.#pathOf(id), { force: true }));
  }

  /** A lock is a file that holds its process's id, so one that a killed process left behind is seen to be void. */
  async lock(name: string, patience: number): Promise<Unlock | undefined> {
    const path = `${this.#pathOf(name)}.lock`;
    const { linkSync, rmSync, writeFileSync } = process.getBuiltinModule('node:fs');
    await fs().mkdir(this.#folder, { recursive: true });
    for (const deadline = Date.now() + patience; ;) {
      // Linked into place, so that nobody finds it still empty.
      const draft = `${path}.${crypto.randomUUID()}`;
      try {
        writeFileSync(draft, String(process.pid));
        linkSync(draft, path);
        return () => rmSync(path, { force: true });
      } catch (error) {
        unless('EEXIST')(error as object);
      } finally {
        rmSync(draft, { force: true });
      }
      if (isVoid(path)) rmSync(path, { force: true });
      else if (Date.now() >= deadline) return undefined;
      else await new Promise((resolve) => setTimeout(resolve, LOCK_POLL_MILLISECONDS));
    }
  }

  #inTurn<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = this.#queue.then(task);
    this.#queue = result.catch(() => {});
    return result;
  }

  /** Any id gives a plain file name inside the folder, also where names ignore case. */
  #pathOf(id: string): string {
    const plain = id.toLowerCase().replace(/[^a-z\d_-]/g, '_');
    return `${this.#folder}/${plain === id ? id : `${plain}.${fingerprint(encodeText(id))}`}${EXTENSION}`;
  }

  async #load(path: string): Promise<{ id: string; records: Map<string, Uint8Array> }> {
    const version = await versionOf(path);
    const file = (await fs().readFile(path).catch(unless('ENOENT'))) ?? new Uint8Array(0);
    const records = new Map<string, Uint8Array>();
    let [id, end, compactEnd] = ['', 0, 0];
    try {
      for (let frame; (frame = frameAt(file, end)); compactEnd ||= end) {
        const reader = new ByteReader(frame);
        id = reader.text("The id's length", 1024);
        while (reader.remaining > 0) {
          const key = reader.text("A key's length", 2048);
          if (reader.number('The kind of change', 1)) records.set(key, reader.bytes("A record's length"));
          else records.delete(key);
        }
        end += FRAME_HEAD + frame.length;
      }
    } catch (cause) {
      throw new Error(`The file ${path} is damaged after byte ${end}, and was left as it is.`, { cause });
    }
    const header = records.get(HEADER_KEY);
    this.#summaries.set(path, { version, end, compactEnd, header: header && new Uint8Array(header) });
    return { id, records };
  }

  async #replace(path: string, bytes: Uint8Array): Promise<void> {
    await fs().mkdir(this.#folder, { recursive: true });
    await writeAt(`${path}.new`, 0, bytes);
    await fs().rename(`${path}.new`, path);
    // The new name is durable only once its folder is. Windows has no such step.
    if (process.platform === 'win32') return;
    const folder = await fs().open(this.#folder);
    await folder.sync().finally(() => folder.close());
  }
}

function replay(records: Map<string, Uint8Array>, changes: Changes): Changes {
  return new Map([...new Map([...records, ...changes])].filter(([, bytes]) => bytes));
}

function frameOf(id: string, changes: Changes): Uint8Array {
  const writer = new ByteWriter();
  writer.text(id);
  for (const [key, bytes] of changes) {
    writer.text(key);
    writer.number(bytes ? 1 : 0);
    if (bytes) writer.bytes(bytes);
  }
  const [head, body] = [new Uint8Array(FRAME_HEAD), writer.finish()];
  const view = new DataView(head.buffer);
  view.setUint32(0, body.length, true);
  view.setUint32(4, crc32(head.subarray(0, 4)), true);
  view.setUint32(8, crc32(body), true);
  return concatBytes([head, body]);
}

/** The body of a frame; nothing at the end of the file or of its whole frames. Throws for any other damage. */
function frameAt(file: Uint8Array, start: number): Uint8Array | undefined {
  const rest = file.subarray(start);
  // The first frame came by renaming, so it is never torn. A power cut can leave zeros in place of a later one.
  const mayBeTorn = start > 0;
  if (rest.length === 0 || (mayBeTorn && (rest.length < FRAME_HEAD || !rest.some(Boolean)))) return undefined;
  const reader = new ByteReader(rest);
  const [length, lengthChecksum, checksum] = [reader.uint32(), reader.uint32(), reader.uint32()];
  if (lengthChecksum !== crc32(rest.subarray(0, 4))) throw new Error("A frame's length is damaged.");
  if (mayBeTorn && length > reader.remaining) return undefined;
  const body = reader.take(length);
  // Damage inside an earlier frame is left to the records' own checksums, so that it costs only those records.
  return mayBeTorn && reader.remaining === 0 && checksum !== crc32(body) ? undefined : body;
}

/** Cuts the file off at `offset`, appends, and waits for the disk. */
async function writeAt(path: string, offset: number, bytes: Uint8Array): Promise<void> {
  const file = await fs().open(path, offset > 0 ? 'r+' : 'w');
  try {
    await file.truncate(offset);
    for (let done = 0; done < bytes.length;)
      done += (await file.write(bytes, done, bytes.length - done, offset + done)).bytesWritten;
    await file.sync();
  } finally {
    await file.close();
  }
}

async function versionOf(path: string): Promise<string> {
  const facts = await fs().stat(path).catch(unless('ENOENT'));
  return `${facts?.ino} ${facts?.size} ${facts?.mtimeMs}`;
}

/** Whether the process that made a lock has gone. In a container, its successor may have the same id. */
function isVoid(path: string): boolean {
  const { readFileSync, statSync } = process.getBuiltinModule('node:fs');
  try {
    const owner = Number(readFileSync(path, 'utf8'));
    if (owner === process.pid) return statSync(path).mtimeMs < Date.now() - 1000 * process.uptime();
    return !(owner > 0 && process.kill(owner, 0));
  } catch (error) {
    return (error as { code?: string }).code === 'ESRCH';
  }
}
