/* Which of a folder's files are a world's regions. It is asked of every drop, so it loads no decoder. */
import type { FolderEntry } from '../../folder.ts';
import { isRegion } from './region-table.ts';

/** Enough to see a region's table and its first chunks. */
export const START_BYTES = 2 ** 15;
/** Among more files than this, only their names tell regions. */
const MAX_SNIFFED_FILES = 16;

export const nameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1);
export const folderOf = (path: string): string => path.slice(0, path.lastIndexOf('/') + 1);

/** Of all dimensions. The folders 'entities' and 'poi' have files of the same form, without blocks. */
export async function findRegions(entries: readonly FolderEntry[]): Promise<FolderEntry[]> {
  const candidates = entries.filter(({ path }) => !/(^|\/)(entities|poi)\/[^/]*$/.test(path));
  const named = candidates.filter(({ path }) => /\.mca$/i.test(path));
  if (entries.length > MAX_SNIFFED_FILES || named.some(({ path }) => /(^|\/)region\//.test(path)))
    return named;
  const found: FolderEntry[] = [];
  for (const entry of candidates) {
    const start = await entry.start(START_BYTES).catch(() => new Uint8Array());
    // A model that was given the wrong extension is still a model; an empty or damaged region starts with zeros.
    if (isRegion(start) || (named.includes(entry) && (named.length > 1 || !start[0]))) found.push(entry);
  }
  return found;
}
