/* What the page can ask of its file worker, through `askWorker`. */
import {
  type MeshData,
  type Pixels,
  type TextureSource,
  type Vec3,
  VoxelModel,
  type VoxelModelData,
} from 'chunkwright';
import {
  type FolderData,
  modelToMesh,
  type ProgressListener,
  readImage,
  readModel,
  type ReadOptions,
  readResourcePack,
  type ReadResult,
  type ResourcePack,
  summarizeModel,
  writeGlb,
  writeLitematic,
  writeSchem,
  writeVox,
  type WrittenFile,
} from 'chunkwright/formats';
import { expose, transfer } from 'comlink';
import type { DroppedFile } from './drop-zone.ts';

export type ImportOptions = Pick<
  ReadOptions,
  'frame' | 'resolution' | 'fill' | 'height' | 'encoding' | 'range'
>;
export type ExportKind = 'glb' | 'compressedGlb' | 'vox' | 'schem' | 'litematic';

export interface ImportRequest {
  readonly source: DroppedFile;
  readonly sideFiles: readonly DroppedFile[];
  readonly options: ImportOptions;
}

export interface Preview {
  readonly mesh: MeshData;
  readonly texture: readonly TextureSource[];
  /** Voxels for each unit of the mesh: more than 1 for a model that is too large to show in full. */
  readonly scale: number;
}

export type ImportedModel = Omit<ReadResult, 'model'> & { model: VoxelModelData; preview: Preview };

const MAX_PREVIEW_FACES = 200_000;
/** The share of the progress that reading takes; the preview takes the rest. */
const READING_SHARE = 0.8;

/** By its path from the model's folder, or else by its name alone, since a picker gives no folders. */
async function findSideFile(
  files: readonly DroppedFile[],
  source: DroppedFile,
  path: string,
): Promise<Uint8Array | undefined> {
  const fold = (name: string): string => name.normalize().toLowerCase();
  const fullPath = fold(source.path.replace(/[^/]*$/, '') + path);
  const found =
    files.find((other) => fold(other.path) === fullPath) ??
    files.find(({ file }) => fold(file.name) === fold(path));
  return found && new Uint8Array(await found.file.arrayBuffer());
}

function shrink(model: VoxelModel, scale: number): VoxelModel {
  const small = new VoxelModel(model.size.map((side) => Math.ceil(side / scale)) as Vec3);
  for (const block of model.palette) small.addBlock(block);
  model.forEach((x, y, z, value) =>
    small.set(Math.floor(x / scale), Math.floor(y / scale), Math.floor(z / scale), value),
  );
  return small;
}

async function read(
  { source, sideFiles, options }: ImportRequest,
  pack: ResourcePack | undefined,
  onProgress: ProgressListener,
): Promise<ImportedModel> {
  const { model, ...facts } = await readModel(source.file, {
    ...options,
    sideFile: (path) => findSideFile(sideFiles, source, path),
    onProgress: (fraction) => onProgress(fraction * READING_SHARE),
  });
  const scale = Math.max(1, Math.ceil(Math.sqrt(summarizeModel(model).faces / MAX_PREVIEW_FACES)));
  const { mesh, texture } = await modelToMesh(scale > 1 ? shrink(model, scale) : model, { pack });
  const detached = mesh.detach();
  const imported = { ...facts, model: model.toData(), preview: { mesh: detached.data, texture, scale } };
  const bricks = [...imported.model.bricks.values()].map(({ buffer }) => buffer);
  return transfer(imported, [...detached.transfer, ...bricks]);
}

async function readImages(files: readonly File[], onProgress: ProgressListener): Promise<Pixels[]> {
  const images: Pixels[] = [];
  for (const file of files) onProgress(images.push(await readImage(file)) / files.length);
  return images;
}

async function write(
  data: VoxelModelData,
  kind: ExportKind,
  title: string,
  pack: ResourcePack | undefined,
  onProgress: ProgressListener,
): Promise<WrittenFile> {
  const model = VoxelModel.fromData(data);
  const file = await {
    glb: () => writeGlb(model, { pack, onProgress }),
    compressedGlb: () => writeGlb(model, { compress: true, pack, onProgress }),
    vox: () => writeVox(model, { onProgress }),
    schem: () => writeSchem(model, { title, onProgress }),
    litematic: () => writeLitematic(model, { title, onProgress }),
  }[kind]();
  return transfer(file, [file.data.buffer]);
}

async function readPack(
  files: FolderData,
  onProgress: ProgressListener,
): ReturnType<typeof readResourcePack> {
  return readResourcePack(files, { onProgress });
}

const tasks = { read, readPack, readImages, write };
export type FileTasks = typeof tasks;
expose(tasks);
