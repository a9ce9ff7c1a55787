import { resourcePackOf, setResourcePack, showResourcePack } from 'chunkwright';
import { type FolderEntry, isResourcePack } from 'chunkwright/formats';
import type { Playground } from '../context.ts';
import { askWorker } from './ask-worker.ts';
import { type DroppedFile, pickFiles } from './drop-zone.ts';

/** Puts a dropped resource pack on the open world. */
export async function openResourcePack(
  playground: Playground,
  entries: readonly FolderEntry[],
  dropped: readonly DroppedFile[],
): Promise<boolean> {
  if (!isResourcePack(entries)) return false;
  const isZip = dropped.length === 1 && entries[0].path !== dropped[0].path;
  const pack = await askWorker(playground, 'Reading the resource pack', (tasks, onProgress) =>
    tasks.readPack(isZip ? dropped[0].file : dropped, onProgress),
  );
  if (!pack) return true;
  setResourcePack(playground.engine.world, pack);
  playground.notify(`This world now has the textures of ${pack.name}. You can take them off under Files.`);
  for (const warning of pack.warnings) playground.notify(warning, 'warning');
  return true;
}

/** Shows each world with its pack, and adds the buttons that put one on and take it off. */
export function mountResourcePack(playground: Playground, receive: (files: DroppedFile[]) => void): void {
  const { engine } = playground;
  showResourcePack(engine.world);
  const folder = playground.section('Files');
  folder.addButton({ title: 'Use a resource pack…' }).on('click', () => pickFiles(receive));
  const remove = folder.addButton({ title: '', hidden: true });
  remove.on('click', () => setResourcePack(engine.world, undefined));
  let skin: unknown;
  engine.on('frame', () => {
    if (skin === engine.blocks.skin) return;
    skin = engine.blocks.skin;
    const pack = resourcePackOf(engine.world);
    remove.hidden = !pack;
    remove.title = `Take off ${pack?.name}`;
  });
}
