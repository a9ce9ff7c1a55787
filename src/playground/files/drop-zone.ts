import { FORMAT_LIMITS } from 'chunkwright/formats';
import { element } from '../dom.ts';

/** A file with its place among those that were dropped, such as 'textures/wood.png'. */
export interface DroppedFile {
  readonly path: string;
  readonly file: File;
}

async function collect(entry: FileSystemEntry, files: DroppedFile[]): Promise<void> {
  if (entry.name.startsWith('.')) return;
  if (files.length >= FORMAT_LIMITS.files)
    throw new Error(`That is more than ${FORMAT_LIMITS.files} files. Drop only the folder that you mean.`);
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) =>
      (entry as FileSystemFileEntry).file(resolve, reject),
    );
    files.push({ path: entry.fullPath, file });
    return;
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const nextBatch = (): Promise<FileSystemEntry[]> =>
    new Promise((resolve, reject) => reader.readEntries(resolve, reject));
  for (let batch = await nextBatch(); batch.length > 0; batch = await nextBatch()) {
    await Promise.all(batch.map((child) => collect(child, files)));
  }
}

async function filesOf({ items }: DataTransfer): Promise<DroppedFile[]> {
  // The items can be read only before the event's handler returns.
  const dropped = Array.from(items, (item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  const order = dropped.map(({ entry, file }) => (entry ?? file)?.name);
  const files: DroppedFile[] = [];
  for (const { entry, file } of dropped) {
    if (entry?.isDirectory) await collect(entry, files);
    else if (file) files.push({ path: `/${file.name}`, file });
  }
  return files.sort(
    (a, b) =>
      order.indexOf(a.path.split('/')[1]) - order.indexOf(b.path.split('/')[1]) || (a.path < b.path ? -1 : 1),
  );
}

/** Takes files and folders that are dropped anywhere on the page. */
export function acceptDrops(receive: (files: Promise<DroppedFile[]>) => void): void {
  const veil = element(
    'div',
    { className: 'drop-veil', hidden: true },
    element('strong', {}, 'Drop to bring it in'),
    '.vox, Minecraft builds, saves and resource packs, glTF, OBJ, images or a saved world',
  );
  document.body.append(veil);
  const hasFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes('Files') ?? false;
  let depth = 0;
  addEventListener('dragenter', (event) => {
    depth++;
    veil.hidden = !hasFiles(event);
  });
  addEventListener('dragleave', () => {
    depth = Math.max(0, depth - 1);
    veil.hidden ||= depth === 0;
  });
  addEventListener('dragover', (event) => hasFiles(event) && event.preventDefault());
  addEventListener('drop', (event) => {
    depth = 0;
    veil.hidden = true;
    if (!hasFiles(event) || event.defaultPrevented) return;
    event.preventDefault();
    receive(filesOf(event.dataTransfer!));
  });
}

/** Opens the picker. It has no filter, since files are told by their content. */
export function pickFiles(receive: (files: DroppedFile[]) => void, what: 'files' | 'folder' = 'files'): void {
  const input = element('input', { type: 'file', multiple: true, webkitdirectory: what === 'folder' });
  input.onchange = () =>
    receive(Array.from(input.files!, (file) => ({ path: `/${file.webkitRelativePath || file.name}`, file })));
  input.click();
}
