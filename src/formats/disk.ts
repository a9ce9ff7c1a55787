/* Files on Node's disk, as Blobs that are read only where they are asked. Nothing is imported, so pages can bundle it. */
import type { PlacedFile } from './folder.ts';
import { checkLimit, FORMAT_LIMITS } from './limits.ts';

/** A file, or all the files in a folder, with its name in front. Links inside a folder are not followed. */
export async function filesAt(path: string): Promise<Blob | PlacedFile[]> {
  if (!globalThis.process?.getBuiltinModule)
    throw new TypeError('A path can be opened only in Node 20.19 or later. In a page, give the files.');
  const { openAsBlob, readdirSync, statSync } = process.getBuiltinModule('node:fs');
  const { basename, join, resolve } = process.getBuiltinModule('node:path');
  if (!statSync(path).isDirectory()) return openAsBlob(path) as Promise<Blob>;

  const files: PlacedFile[] = [];
  const collect = async (folder: string, place: string): Promise<void> => {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      const [onDisk, within] = [join(folder, entry.name), `${place}/${entry.name}`];
      if (entry.isDirectory()) await collect(onDisk, within);
      else if (entry.isFile()) files.push({ path: within, file: (await openAsBlob(onDisk)) as Blob });
      checkLimit(files.length, FORMAT_LIMITS.files, 'files');
    }
  };
  await collect(path, basename(resolve(path)));
  return files;
}
