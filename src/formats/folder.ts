/* A folder, whether it came as loose files or as a zip. Nothing in it is read until it is asked for. */
import { describe } from '../base/check.ts';
import { namingFile } from './format-error.ts';
import { blobOf, type FileData, nameOf } from './input.ts';
import { checkByteLimit, checkLimit, FORMAT_LIMITS } from './limits.ts';
import { listZip } from './zip.ts';

/** A file with its place among others, such as 'region/r.0.0.mca'. */
export interface PlacedFile {
  readonly path: string;
  readonly file: FileData;
}

/** A zip, or files with their paths. A `File` from a folder picker brings its own. */
export type FolderData = FileData | readonly (PlacedFile | File)[];

export interface FolderEntry {
  /** With '/' between folders, and none in front. It may hold anything, so never write to it. */
  readonly path: string;
  /** In bytes, unpacked, as declared. */
  readonly size: number;
  /** Rejects with a FormatError if the file is damaged, or has more than `limit` bytes. Default: `FORMAT_LIMITS.inflatedBytes`. */
  read(limit?: number): Promise<Uint8Array>;
}

/** What archivers and file managers leave behind. */
const LITTER = /(^|\/)(__MACOSX\/|\._|\.DS_Store$)/;

/**
 * Lists the files of a zip or a folder. Rejects with a FormatError for a bad zip.
 *
 * @example
 * const entries = await openFolder(file);
 * const icon = await entries.find(({ path }) => path.endsWith('pack.png'))?.read();
 */
export async function openFolder(data: FolderData): Promise<FolderEntry[]> {
  if (Array.isArray(data)) checkLimit(data.length, FORMAT_LIMITS.files, 'files');
  const entries = Array.isArray(data)
    ? data.map(looseEntry)
    : await namingFile(nameOf(data as FileData), () => listZip(blobOf(data as FileData)));
  return entries
    .map(({ path: given, size, read }) => {
      const path = given.replaceAll('\\', '/').replace(/^(\.?\/)+/, '');
      const readChecked = (limit: number = FORMAT_LIMITS.inflatedBytes): Promise<Uint8Array> =>
        namingFile(path, () => {
          checkByteLimit(size, limit, 'It holds');
          return read(limit);
        });
      return { path, size, read: readChecked };
    })
    .filter(({ path }) => path !== '' && !path.endsWith('/') && !LITTER.test(path));
}

function looseEntry(item: PlacedFile | File): FolderEntry {
  const { path, file } =
    item instanceof Blob ? { path: item.webkitRelativePath || item.name, file: item } : item;
  if (typeof path !== 'string') throw new TypeError(`A file's path must be text, but is ${describe(path)}.`);
  const blob = blobOf(file);
  return { path, size: blob.size, read: async () => new Uint8Array(await blob.arrayBuffer()) };
}
