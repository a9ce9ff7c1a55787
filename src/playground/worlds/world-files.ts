import type { Saves, WorldInfo } from 'chunkwright';
import type { Playground } from '../context.ts';
import { element, messageOf } from '../dom.ts';

/** Time enough for a browser to start the download. */
const DOWNLOAD_LIFETIME = 60_000;

export async function downloadWorld(saves: Saves, { id, name }: WorldInfo): Promise<void> {
  const href = URL.createObjectURL(new Blob([await saves.export(id)], { type: 'application/octet-stream' }));
  element('a', { href, download: `${name}.chunkworld` }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_LIFETIME);
}

export async function importAndOpen(playground: Playground, file: File): Promise<void> {
  const { saves } = playground.engine;
  const world = await saves.import(file);
  await saves.open(world.id);
  playground.notify(`Imported “${world.name}”.`);
}

/** Imports a dropped world and opens it, or tells why not. */
export async function importWorldFile(playground: Playground, file: File): Promise<void> {
  await importAndOpen(playground, file).catch((error) => playground.notify(messageOf(error), 'error'));
}
