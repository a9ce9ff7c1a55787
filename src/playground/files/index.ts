import { isWorldFile } from 'chunkwright';
import { detectFormat, type FileFormat, type FolderEntry, openFolder } from 'chunkwright/formats';
import type { Playground } from '../context.ts';
import { messageOf } from '../dom.ts';
import { importWorldFile } from '../worlds/index.ts';
import { askWorker } from './ask-worker.ts';
import { acceptDrops, type DroppedFile, pickFiles } from './drop-zone.ts';
import { EXPORT_KINDS, exportSelection } from './export.ts';
import type { ExportKind } from './file-tasks.ts';
import { showImageDialog } from './image-block.ts';
import { Importer } from './importer.ts';
import { openDroppedSave } from './minecraft-save.ts';
import { mountResourcePack, openResourcePack } from './resource-pack.ts';
import './files.css';

const SAMPLE = 'lighthouse.vox';
const SNIFFED_BYTES = 65_536;
const MAX_FACE_IMAGES = 24;

/** Takes a zip or a folder if it is of its kind, and says whether it was. */
export type FolderOpener = (
  playground: Playground,
  entries: readonly FolderEntry[],
  dropped: readonly DroppedFile[],
) => Promise<boolean>;

const FOLDER_OPENERS: readonly FolderOpener[] = [openDroppedSave, openResourcePack];

async function entriesOf(files: readonly DroppedFile[]): Promise<FolderEntry[]> {
  const isZip = files.length === 1 && (await files[0].file.slice(0, 4).text()) === 'PK\x03\x04';
  return openFolder(isZip ? files[0].file : files);
}

async function kindOf({ file }: DroppedFile): Promise<FileFormat | 'world' | 'image' | undefined> {
  const start = new Uint8Array(await file.slice(0, SNIFFED_BYTES).arrayBuffer());
  const format = detectFormat(start);
  const isWebp = /^RIFF....WEBP/s.test(String.fromCharCode(...start.subarray(0, 12)));
  if (format === 'png' || format === 'jpeg' || isWebp) return 'image';
  return isWorldFile(start) ? 'world' : format;
}

async function fetchSample(): Promise<DroppedFile[]> {
  const response = await fetch(`samples/${SAMPLE}`);
  if (!response.ok) throw new Error(`${SAMPLE} could not be loaded (HTTP ${response.status}).`);
  return [{ path: SAMPLE, file: new File([await response.blob()], SAMPLE) }];
}

/** Adds the Files section, and takes dropped files. */
export function mount(playground: Playground): void {
  const importer = new Importer(playground);

  /** Beside a model, other files are its materials and textures. Images alone make a block or terrain. */
  async function open(files: readonly DroppedFile[]): Promise<void> {
    const entries = await entriesOf(files);
    for (const opener of FOLDER_OPENERS) if (await opener(playground, entries, files)) return;
    const kinds = await Promise.all(files.map(kindOf));
    const openModel = (source: DroppedFile): Promise<void> =>
      importer.open({ source, sideFiles: files, options: {} });
    const [first, ...others] = files.filter((_, index) => kinds[index] && kinds[index] !== 'image');
    const images = files.filter((_, index) => kinds[index] === 'image').slice(0, MAX_FACE_IMAGES);
    if (others.length > 0)
      playground.notify(`One model opens at a time: this is ${first.file.name}.`, 'warning');

    if (first)
      await (kinds[files.indexOf(first)] === 'world'
        ? importWorldFile(playground, first.file)
        : openModel(first));
    else if (images.length > 0) {
      const pixels = await askWorker(playground, 'Reading images', (tasks, onProgress) =>
        tasks.readImages(
          images.map(({ file }) => file),
          onProgress,
        ),
      );
      const named = pixels?.map((image, index) => ({ name: images[index].file.name, pixels: image }));
      if (named) showImageDialog(playground, named, () => void openModel(images[0]));
    } else if (files.length > 0) {
      // The reader says what is wrong with it.
      await openModel(files[0]);
    }
  }

  const receive = (files: DroppedFile[] | Promise<DroppedFile[]>): void =>
    void Promise.resolve(files)
      .then(open)
      .catch((error) => playground.notify(messageOf(error), 'error'));
  acceptDrops(receive);

  const folder = playground.section('Files');
  folder.addButton({ title: 'Open a model or images…' }).on('click', () => pickFiles(receive));
  folder.addButton({ title: 'Open a folder…' }).on('click', () => pickFiles(receive, 'folder'));
  folder.addButton({ title: 'Try the sample model' }).on('click', () => receive(fetchSample()));
  mountResourcePack(playground, receive);
  for (const [kind, { label }] of Object.entries(EXPORT_KINDS)) {
    folder
      .addButton({ title: `Export the selection as ${label}` })
      .on('click', () => exportSelection(playground, kind as ExportKind));
  }
}
