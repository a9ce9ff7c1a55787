import { resourcePackOf, type VoxelModel } from 'chunkwright';
import type { Playground } from '../context.ts';
import { element, messageOf } from '../dom.ts';
import { askWorker } from './ask-worker.ts';
import type { ExportKind } from './file-tasks.ts';

export const EXPORT_KINDS: Readonly<Record<ExportKind, { label: string; extension: string }>> = {
  glb: { label: 'GLB', extension: 'glb' },
  compressedGlb: { label: 'meshopt GLB', extension: 'glb' },
  vox: { label: '.vox', extension: 'vox' },
  schem: { label: '.schem', extension: 'schem' },
  litematic: { label: '.litematic', extension: 'litematic' },
};

/** Time enough for a browser to start the download. */
const DOWNLOAD_LIFETIME = 60_000;

export async function exportModel(
  playground: Playground,
  model: VoxelModel,
  baseName: string,
  kind: ExportKind,
): Promise<void> {
  const name = `${baseName}.${EXPORT_KINDS[kind].extension}`;
  const written = await askWorker(playground, `Writing ${name}`, (tasks, onProgress) =>
    tasks.write(model.toData(), kind, baseName, resourcePackOf(playground.engine.world), onProgress),
  );
  if (!written) return;
  const href = URL.createObjectURL(new Blob([written.data], { type: 'application/octet-stream' }));
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_LIFETIME);
  for (const warning of written.warnings) playground.notify(warning, 'warning');
}

export async function exportSelection(playground: Playground, kind: ExportKind): Promise<void> {
  const { engine, selection, notify } = playground;
  if (!selection) return notify('Select a region first, in the Tools section.', 'warning');
  try {
    const release = await engine.loadRegion(selection);
    let model: VoxelModel;
    try {
      model = engine.world.copy(selection);
    } finally {
      release();
    }
    if (model.voxelCount === 0) notify('The selection holds only air.', 'warning');
    else await exportModel(playground, model, 'selection', kind);
  } catch (error) {
    notify(`The selection was not exported. ${messageOf(error)}`, 'error');
  }
}
