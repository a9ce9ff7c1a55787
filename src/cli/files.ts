import { randomUUID } from 'node:crypto';
import {
  accessSync,
  constants,
  createReadStream,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { concatBytes } from '../base/bytes.ts';
import { FormatError, namingFile } from '../formats/format-error.ts';
import { checkByteLimit, FORMAT_LIMITS } from '../formats/limits.ts';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'There is no such file or folder.',
  ENOTDIR: 'There is no such file or folder.',
  EISDIR: 'It is a folder.',
  EACCES: 'Permission is denied.',
  EPERM: 'Permission is denied.',
  EROFS: 'The disk is read-only.',
  ENOSPC: 'The disk is full.',
};
const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** Reports a failure of the file system by the path and a plain cause. */
export async function explainingFaults<T>(path: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    throw code === undefined ? cause : new FormatError(`${path}: ${CAUSES[code] ?? message}`, { cause });
  }
}

function onFile<T>(path: string, work: () => T | Promise<T>): Promise<T> {
  return explainingFaults(path, () => namingFile(path, work));
}

export function readInput(path: string): Promise<Uint8Array> {
  const checkSize = (bytes: number): void => checkByteLimit(bytes, FORMAT_LIMITS.fileBytes, 'It is');
  return onFile(path, async () => {
    const stats = statSync(path);
    checkSize(stats.size);
    if (stats.isFile()) return readFileSync(path);
    // A pipe does not tell its size.
    const pieces: Uint8Array[] = [];
    let length = 0;
    for await (const piece of createReadStream(path)) {
      checkSize((length += piece.length));
      pieces.push(piece);
    }
    return concatBytes(pieces);
  });
}

/** Reads a file in the model's folder or below. Case is ignored if need be, as on the systems that made most models. */
export async function readSideFile(modelPath: string, relativePath: string): Promise<Uint8Array | undefined> {
  const fold = (name: string): string => name.normalize().toLowerCase();
  let path = dirname(modelPath);
  for (const part of relativePath.split('/')) {
    const names = statSync(path, { throwIfNoEntry: false })?.isDirectory()
      ? await onFile(path, () => readdirSync(path))
      : [];
    const name = names.includes(part) ? part : names.find((other) => fold(other) === fold(part));
    if (name === undefined) return undefined;
    path = join(path, name);
  }
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return undefined;
  // A link in an unpacked archive could lead anywhere.
  const folders = [dirname(modelPath), dirname(realpathSync(modelPath))].map((folder) =>
    join(realpathSync(folder), sep),
  );
  return folders.some((folder) => realpathSync(path).startsWith(folder)) ? readInput(path) : undefined;
}

/** Fails before the work is done, instead of after. */
export function checkWritable(path: string): Promise<void> {
  return onFile(path, () => {
    accessSync(dirname(path), constants.W_OK);
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw new FormatError(CAUSES.EISDIR);
  });
}

/** Writes beside the target and then renames, so that the target is either whole or as it was. */
export function writeOutput(path: string, data: Uint8Array): Promise<void> {
  const temporary = join(dirname(path), `.chunkwright-${randomUUID()}.tmp`);
  // While a listener is set, Ctrl-C cannot stop the write half-way and leave the temporary file behind.
  const finishFirst = (): void => undefined;
  return onFile(path, () => {
    for (const signal of STOP_SIGNALS) process.on(signal, finishFirst);
    try {
      writeFileSync(temporary, data, { flag: 'wx', flush: true });
      renameSync(temporary, path);
    } finally {
      rmSync(temporary, { force: true });
      for (const signal of STOP_SIGNALS) process.off(signal, finishFirst);
    }
  });
}
