import type { FolderApi } from 'tweakpane';
import type { AddressBar } from '../address-bar.ts';
import { runBenchmark } from '../benchmark.ts';
import type { Playground } from '../context.ts';
import { messageOf } from '../dom.ts';
import { CAMERA_NAMES } from '../options.ts';
import { fillControlsFolder } from './controls-folder.ts';
import { fillFiguresFolder } from './figures-folder.ts';
import { addLiveControl, addSetting, type SettingName } from './settings-controls.ts';
import { fillTerrainFolder } from './terrain-folder.ts';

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
  { engine, player, notify }: Playground,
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
    const { position = [0, 2, 0], yaw = 0, pitch = 0 } = engine.generator.spawn?.() ?? {};
    engine.teleport(...position);
    if (engine.camera.mode === 'first-person') Object.assign(engine.camera, { yaw, pitch });
  });
  folder.addButton({ title: 'Copy a link to this view' }).on('click', async () => {
    try {
      await navigator.clipboard.writeText(addressBar.write());
      notify('Link copied. It holds the terrain and the view, but not what you have built.');
    } catch {
      notify('The browser did not allow copying. The link is in the address bar.', 'warning');
    }
  });
}

/** Fills the folders for the terrain, the view and the engine's workings. */
export function mount(playground: Playground, addressBar: AddressBar): void {
  const { engine, section, notify } = playground;
  fillTerrainFolder(section('Terrain'), playground);
  fillViewFolder(section('View'), playground, addressBar);
  fillControlsFolder(section('Controls'), playground);
  for (const name of CHUNK_SETTINGS) addSetting(section('Chunks'), engine, name);
  section('Chunks')
    .addButton({ title: 'Reset all settings' })
    .on('click', () => engine.resetSettings());
  fillFiguresFolder(section('Figures'), engine);
  section('Figures')
    .addButton({ title: 'Run benchmark' })
    .on('click', () => runBenchmark(playground).catch((error) => notify(messageOf(error), 'error')));
}
