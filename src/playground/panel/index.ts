import type { FolderApi } from 'tweakpane';
import type { AddressBar } from '../address-bar.ts';
import { runBenchmark } from '../benchmark.ts';
import type { Playground } from '../context.ts';
import { element, messageOf } from '../dom.ts';
import { CAMERA_NAMES } from '../options.ts';
import { fillControlsFolder } from './controls-folder.ts';
import { fillFiguresFolder } from './figures-folder.ts';
import { addLiveControl, addSetting, type SettingName } from './settings-controls.ts';
import { fillTerrainFolder } from './terrain-folder.ts';

const FIXED_TERRAIN = 'A shared world’s terrain is the same for everyone, so it cannot be changed here.';
const VIEW_SETTINGS: readonly SettingName[] = [
  'dayLength',
  'viewDistance',
  'quality',
  'maxPixels',
  'targetFrameRate',
  'animate',
  'reducedMotion',
];
const CHUNK_SETTINGS: readonly SettingName[] = [
  'chunkSize',
  'mesher',
  'vertexFormat',
  'ambientOcclusion',
  'view',
  'chunkBorders',
  'detailDistance',
  'occlusionCulling',
  'generation',
  'measurePasses',
];

function fillViewFolder(
  folder: FolderApi,
  { engine, player, notify, shared }: Playground,
  addressBar: AddressBar,
): void {
  const cameras = Object.fromEntries(Object.entries(CAMERA_NAMES).map(([mode, label]) => [label, mode]));
  addLiveControl(
    folder,
    engine,
    { get: () => engine.camera.mode, set: (mode) => player.setCameraMode(mode) },
    { label: 'Camera', options: cameras },
  );
  addLiveControl(
    folder,
    engine,
    { get: () => engine.timeOfDay * 24, set: (hour) => engine.configure({ timeOfDay: hour / 24 }) },
    { label: 'Time of day', min: 0, max: 24, format: (hour: number) => hour.toFixed(1) },
  );
  for (const name of VIEW_SETTINGS) addSetting(folder, engine, name);

  folder.addButton({ title: 'Go to the spawn' }).on('click', () => {
    const { position = [0, 2, 0], yaw = 0, pitch = 0 } = shared?.spawn ?? engine.generator.spawn?.() ?? {};
    engine.teleport(...position);
    if (engine.camera.mode === 'first-person') Object.assign(engine.camera, { yaw, pitch });
  });
  folder.addButton({ title: 'Copy a link to this view' }).on('click', async () => {
    try {
      // Where nothing can be stored, a shared world's secret is still in the address.
      await navigator.clipboard.writeText(addressBar.write().replace(/#join=([\w-]+).*/, '#world=$1'));
      notify(
        shared
          ? 'Link copied. It shows this view to those who have joined, and lets nobody else in.'
          : 'Link copied. It holds the terrain and the view, but not what you have built.',
      );
    } catch {
      notify('The browser did not allow copying. The link is in the address bar.', 'warning');
    }
  });
}

/** A shared world's clock is everyone's, and no setting of this player's. */
function resetSettings({ engine, shared }: Playground): void {
  if (!shared) return engine.resetSettings();
  const changed = Object.entries(engine.defaultSettings).filter(
    ([name, value]) =>
      name !== 'timeOfDay' && name !== 'dayLength' && value !== engine.settings[name as SettingName],
  );
  engine.configure(Object.fromEntries(changed));
}

/** Fills the folders for the terrain, the view and the engine's workings. */
export function mount(playground: Playground, addressBar: AddressBar): void {
  const { engine, section, notify, shared } = playground;
  if (shared)
    section('Terrain').element.lastElementChild!.append(element('p', { className: 'note' }, FIXED_TERRAIN));
  else fillTerrainFolder(section('Terrain'), playground);
  fillViewFolder(section('View'), playground, addressBar);
  fillControlsFolder(section('Controls'), playground);
  for (const name of CHUNK_SETTINGS) addSetting(section('Chunks'), engine, name);
  section('Chunks')
    .addButton({ title: 'Reset all settings' })
    .on('click', () => resetSettings(playground));
  fillFiguresFolder(section('Figures'), engine);
  section('Figures')
    .addButton({ title: 'Run benchmark' })
    .on('click', () => runBenchmark(playground).catch((error) => notify(messageOf(error), 'error')));
}
