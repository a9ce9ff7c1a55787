import { resourcePackOf, setResourcePack, showResourcePack } from 'chunkwright';
import { type FolderEntry, isResourcePack, type ResourcePack } from 'chunkwright/formats';
import type { Playground } from '../context.ts';
import { messageOf } from '../dom.ts';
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
  await changePack(playground, pack);
  for (const warning of pack.warnings) playground.notify(warning, 'warning');
  return true;
}

/** In a shared world, only an owner changes it for the others. */
async function changePack({ engine, shared, admin, notify }: Playground, pack?: ResourcePack): Promise<void> {
  setResourcePack(engine.world, pack);
  const textures = pack ? `the textures of ${pack.name}` : 'its own textures again';
  if (!shared)
    return notify(`This world now has ${textures}.${pack ? ' You can take them off under Files.' : ''}`);
  const forOne = `This world has ${textures} only for you, until you leave.`;
  if (shared.me.role !== 'owner') return notify(forOne);
  await admin!.setResourcePack(pack).then(
    () => notify(`This world now has ${textures}. The others see that when they next join.`),
    (error) => notify(`${forOne} ${messageOf(error)}`, 'warning'),
  );
}

/** Shows each world with its pack, and adds the buttons that put one on and take it off. */
export function mountResourcePack(playground: Playground, receive: (files: DroppedFile[]) => void): void {
  const { engine, admin, notify } = playground;
  showResourcePack(engine.world);
  admin
    ?.resourcePack()
    // One that the player has dropped in the meantime stays.
    .then((pack) => pack && !resourcePackOf(engine.world) && setResourcePack(engine.world, pack))
    .catch((error) => notify(`This world's resource pack did not load. ${messageOf(error)}`, 'warning'));
  const folder = playground.section('Files');
  folder.addButton({ title: 'Use a resource pack…' }).on('click', () => pickFiles(receive));
  const remove = folder.addButton({ title: '', hidden: true });
  remove.on('click', () => changePack(playground));
  let skin: unknown;
  engine.on('frame', () => {
    if (skin === engine.blocks.skin) return;
    skin = engine.blocks.skin;
    const pack = resourcePackOf(engine.world);
    remove.hidden = !pack;
    remove.title = `Take off ${pack?.name}`;
  });
}
