import type { FolderApi } from 'tweakpane';
import type { Playground } from '../context.ts';
import { showKeyDialog } from '../hud/key-dialog.ts';
import { addLiveControl } from './settings-controls.ts';

const DEGREE = Math.PI / 180;

export function fillControlsFolder(folder: FolderApi, playground: Playground): void {
  const { engine, player, preferences } = playground;
  const add = <Value>(get: () => Value, set: (value: Value) => void, parameters: object): void =>
    addLiveControl(
      folder,
      engine,
      { get, set: (value) => (set(value), preferences.save()) },
      { ...parameters },
    );
  add(
    () => player.input.sensitivity,
    (factor) => (player.input.sensitivity = factor),
    { label: 'Sensitivity', min: 0.1, max: 4, format: (factor: number) => factor.toFixed(2) },
  );
  add(
    () => player.input.invertY,
    (isOn) => (player.input.invertY = isOn),
    { label: 'Invert up and down' },
  );
  add(
    () => Math.round(engine.camera.fov / DEGREE),
    (degrees) => (engine.camera.fov = degrees * DEGREE),
    { label: 'Field of view', min: 30, max: 110, step: 1 },
  );
  folder.addButton({ title: 'Change keys…' }).on('click', () => showKeyDialog(playground));
  folder.addButton({ title: 'Reset the controls' }).on('click', () => preferences.reset());
}
