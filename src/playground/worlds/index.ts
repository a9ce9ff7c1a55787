import type { Playground } from '../context.ts';
import { Backup } from './backup.ts';
import { saveIndicator } from './indicator.ts';
import { dropUnusedCopies } from './minecraft-copies.ts';
import { WorldsDialog } from './worlds-dialog.ts';
import './worlds.css';

export { keptMinecraftTerrain } from './minecraft-copies.ts';
export { importWorldFile } from './world-files.ts';

/** Adds the indicator of saving, which opens the list of worlds. */
export function mount(playground: Playground): void {
  const { saves } = playground.engine;
  const backup = new Backup(playground);
  playground.statusBar.append(saveIndicator(saves, () => new WorldsDialog(playground, backup).show()));
  saves.on('worlds', () => void dropUnusedCopies(saves).catch(() => {}));
  addEventListener('beforeunload', (event) => {
    if (saves.status === 'failed' && saves.hasUnsavedEdits) event.preventDefault();
  });
}
