import { type Vec3, VoxelModel } from 'chunkwright';
import { modelToMesh, readImage, readModel, summarizeModel, writeGlb, writeVox } from 'chunkwright/formats';
import type { Answer, DroppedFile, JobMessage, Jobs } from './jobs.ts';

const MAX_PREVIEW_FACES = 200_000;
/** The share of the progress that reading takes; the preview takes the rest. */
const READING_SHARE = 0.8;

function answer(message: Answer<unknown>, transfer: Transferable[] = []): void {
  postMessage(message, { transfer });
}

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

async function read({ source, sideFiles, options }: Jobs['read']['request']): Promise<void> {
  const { model, ...facts } = await readModel(source.file, {
    ...options,
    sideFile: (path) => findSideFile(sideFiles, source, path),
    onProgress: (fraction) => answer({ progress: fraction * READING_SHARE }),
  });
  const scale = Math.max(1, Math.ceil(Math.sqrt(summarizeModel(model).faces / MAX_PREVIEW_FACES)));
  const { mesh, texture } = await modelToMesh(scale > 1 ? shrink(model, scale) : model);
  const { data, transfer } = mesh.detach();
  const result: Jobs['read']['result'] = {
    ...facts,
    model: model.toData(),
    preview: { mesh: data, texture, scale },
  };
  answer({ result }, [...transfer, ...[...result.model.bricks.values()].map(({ buffer }) => buffer)]);
}

async function readImages({ files }: Jobs['images']['request']): Promise<void> {
  const result: Jobs['images']['result'] = [];
  for (const file of files) answer({ progress: result.push(await readImage(file)) / files.length });
  answer({ result });
}

async function write({ model: data, kind }: Jobs['write']['request']): Promise<void> {
  const model = VoxelModel.fromData(data);
  const onProgress = (progress: number): void => answer({ progress });
  const result = await (kind === 'vox'
    ? writeVox(model, { onProgress })
    : writeGlb(model, { compress: kind === 'compressedGlb', onProgress }));
  answer({ result }, [result.data.buffer]);
}

addEventListener('message', async ({ data: job }: MessageEvent<JobMessage>) => {
  try {
    if (job.name === 'read') await read(job.request);
    else if (job.name === 'images') await readImages(job.request);
    else await write(job.request);
  } catch (error) {
    answer({ error: error instanceof Error ? error.message : String(error) });
  }
});
