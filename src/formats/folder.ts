/* A folder, whether it came as loose files or as a zip. Nothing in it is read until it is asked for. */
import { describe } from '../base/check.ts';
import { namingFile } from './format-error.ts';
import { blobOf, type FileData, nameOf, readRange } from './input.ts';
import { checkByteLimit, checkLimit, FORMAT_LIMITS } from './limits.ts';
import { listZip, type ZipEntry } from './zip.ts';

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
  /** The file, to be read in parts. Only one in a zip is taken into memory for that. */
  open(): Promise<Blob>;
  /** Its first bytes, for which no more is unpacked. */
  start(length: number): Promise<Uint8Array>;
}

type Listed = ZipEntry & { readonly blob?: Blob };

/** What archivers and file managers leave behind. */
const LITTER = /(^|\/)(__MACOSX\/|\._|\.DS_Store$)/;

/**
 * Lists the files of a zip or a folder. Rejects with a FormatError for a bad zip, which it calls `name`.
 *
 * @example
 * const entries = await openFolder(file);
 * const icon = await entries.find(({ path }) => path.endsWith('pack.png'))?.read();
 */
export async function openFolder(data: FolderData, name?: string): Promise<FolderEntry[]> {
  if (Array.isArray(data)) checkLimit(data.length, FORMAT_LIMITS.files, 'files');
  const entries: Listed[] = Array.isArray(data)
    ? data.map(looseEntry)
    : await namingFile(nameOf(data as FileData, name), () => listZip(blobOf(data as FileData)));
  return entries
    .map(({ path: given, size, read, start, blob }) => {
      const path = given.replaceAll('\\', '/').replace(/^(\.?\/)+/, '');
      const readChecked = (limit: number = FORMAT_LIMITS.inflatedBytes): Promise<Uint8Array> =>
        namingFile(path, () => {
          checkByteLimit(size, limit, 'It holds');
          return read();
        });
      const open = async (): Promise<Blob> => blob ?? blobOf(await readChecked());
      return {
        path,
        size,
        read: readChecked,
        open,
        start: (length: number) => namingFile(path, () => start(length)),
      };
    })
    .filter(({ path }) => path !== '' && !path.endsWith('/') && !LITTER.test(path));
}

function looseEntry(item: PlacedFile | File): Listed {
  const { path, file } =
    item instanceof Blob ? { path: item.webkitRelativePath || item.name, file: item } : item;
  if (typeof path !== 'string') throw new TypeError(`A file's path must be text, but is ${describe(path)}.`);
  const blob = blobOf(file);
  const start = (length: number): Promise<Uint8Array> => readRange(blob, 0, length);
  return { path, size: blob.size, blob, start, read: () => start(blob.size) };
}
