import { isMinecraftSave, type MinecraftSave, minecraftSaveOf, openMinecraftSave } from 'chunkwright/formats';
import type { Playground } from '../context.ts';
import { messageOf } from '../dom.ts';
import { showJob } from '../hud/job-chip.ts';
import { addOriginal, copyFile, keptMinecraftTerrain } from '../worlds/minecraft-copies.ts';
import type { FolderOpener } from './index.ts';

/** Opens a Java save as a world of its own, or goes back to the world that was built on it. */
export const openDroppedSave: FolderOpener = async (playground, _, dropped) => {
  const data = dropped.length === 1 && !dropped[0].path.includes('/', 1) ? dropped[0].file : dropped;
  if (!(await isMinecraftSave(data))) return false;
  const { engine, statusBar, notify, shared } = playground;
  if (shared)
    throw new Error(
      'A Minecraft save is a world of its own. Drop it on one of your own worlds, not on a shared one.',
    );
  const name = dropped[0].path.split('/')[1];
  const cancelling = new AbortController();
  const job = showJob(statusBar, 'Keeping the save', () => cancelling.abort());
  const askToStay = (event: Event): void => event.preventDefault();
  addEventListener('beforeunload', askToStay);
  try {
    const save = await openMinecraftSave(data, { name });
    if (cancelling.signal.aborted) return true;
    addOriginal(save);
    await enter(playground, save);
    for (const warning of save.warnings) notify(warning, 'warning');
    const world = `“${engine.saves.current.name}”`;
    try {
      for (const [done, file] of save.files.entries()) {
        cancelling.signal.throwIfAborted();
        await copyFile(save, file, (message) => notify(message, 'warning'));
        job.onProgress((done + 1) / save.files.length);
      }
      notify(`${world} and a copy of its land are kept in this browser. Your own files are never changed.`);
    } catch (error) {
      const cause = cancelling.signal.aborted ? '' : ` ${messageOf(error)}`;
      notify(
        `The land of ${world} was not copied whole into this browser.${cause} What you build is saved, but after a reload you must drop the save again.`,
        'warning',
      );
    }
    return true;
  } finally {
    job.remove();
    removeEventListener('beforeunload', askToStay);
  }
};

async function enter({ engine, player }: Playground, save: MinecraftSave): Promise<void> {
  const { saves } = engine;
  const known = (await saves.list()).find(({ generator }) => minecraftSaveOf(generator) === save.fingerprint);
  const { name, version = 1, parameters = {} } = known?.generator ?? save.generator;
  const generator = keptMinecraftTerrain({ name, version, parameters })!;
  // A fresh generator also reads again what an earlier one found missing.
  if (known) return engine.setGenerator(generator);
  await saves.create({ name: save.name, generator });
  player.character.flying = false;
}
