import type { Saves, WorldInfo } from 'chunkwright';
import type { Playground } from '../context.ts';
import { element, messageOf } from '../dom.ts';

/** Time enough for a browser to start the download. */
const DOWNLOAD_LIFETIME = 60_000;
const MAX_ZIP_BYTES = 2 ** 30;
export const EXTENSION = '.chunkworld';

export function download(bytes: Uint8Array<ArrayBuffer>, name: string): void {
  const href = URL.createObjectURL(new Blob([bytes], { type: 'application/octet-stream' }));
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_LIFETIME);
}

/** Ends in something that only this world has, even among those that a browser has erased. */
export const uniqueEnding = ({ created, id }: WorldInfo): string =>
  ` ${created.toString(36)}-${id.replace(/\W/g, '').slice(0, 8)}${EXTENSION}`;

/** A name that every file system takes. */
export const fileNameOf = (world: WorldInfo): string =>
  world.name.replace(/[^\p{L}\p{N} ()-]/gu, '_').slice(0, 50) + uniqueEnding(world);

export async function downloadWorld(saves: Saves, { id, name }: WorldInfo): Promise<void> {
  download(await saves.export(id), name + EXTENSION);
}

/** One zip of every world that can be read. */
export async function downloadAllWorlds(saves: Saves): Promise<void> {
  const files: Record<string, Uint8Array> = {};
  for (const world of await saves.list())
    if (world.generator) files[fileNameOf(world)] = await saves.export(world.id);
  if (Object.keys(files).length === 0) throw new Error('There is no world to export yet.');
  const { zipSync } = await import('fflate');
  download(zipSync(files, { level: 0 }) as Uint8Array<ArrayBuffer>, 'Chunkwright worlds.zip');
}

/** The file itself, or the worlds in it if it is a zip. */
async function worldsIn(file: File): Promise<File[]> {
  if ((await file.slice(0, 2).text()) !== 'PK') return [file];
  const tooLarge = new Error(
    `“${file.name}” holds over ${MAX_ZIP_BYTES} bytes. Unpack it, and import the worlds.`,
  );
  if (file.size > MAX_ZIP_BYTES) throw tooLarge;
  const { unzipSync } = await import('fflate');
  let bytes = 0;
  const entries = unzipSync(new Uint8Array(await file.arrayBuffer()), {
    filter({ name, originalSize }) {
      if (name.endsWith(EXTENSION) && (bytes += originalSize) > MAX_ZIP_BYTES) throw tooLarge;
      return name.endsWith(EXTENSION);
    },
  });
  if (bytes === 0) throw new Error(`“${file.name}” holds no ${EXTENSION} file.`);
  return Object.entries(entries).map(
    ([name, contents]) => new File([contents as Uint8Array<ArrayBuffer>], name),
  );
}

/** Opens the first. A file that is refused does not hold up the others. */
export async function importAndOpen(playground: Playground, files: readonly File[]): Promise<void> {
  const { saves } = playground.engine;
  const [worlds, problems]: [WorldInfo[], string[]] = [[], []];
  for (const file of (await Promise.all(files.map(worldsIn))).flat()) {
    await saves.import(file).then(
      (world) => worlds.push(world),
      (error) => problems.push(messageOf(error)),
    );
  }
  if (worlds.length > 0) {
    await saves.open(worlds[0].id);
    playground.notify(`Imported ${worlds.length > 1 ? `${worlds.length} worlds` : `“${worlds[0].name}”`}.`);
  }
  if (problems.length > 0) throw new Error(problems.join(' '));
}

/** Imports a dropped world and opens it, or tells why not. */
export async function importWorldFile(playground: Playground, file: File): Promise<void> {
  if (playground.shared)
    return playground.notify(
      `A world file cannot be opened inside a shared world. Click “${playground.shared.name}” at the top left: from there you can go to your own worlds, and an owner can upload it.`,
      'warning',
    );
  await importAndOpen(playground, [file]).catch((error) => playground.notify(messageOf(error), 'error'));
}
