import { basename, extname } from 'node:path';
import { blamingFile, namingFile } from '../formats/format-error.ts';
import { MAX_HEIGHTMAP_HEIGHT } from '../formats/image/read-heightmap.ts';
import {
  type BlockTable,
  type FileFormat,
  FORMAT_LIMITS,
  readModel,
  type ReadOptions,
  type ReadResult,
  type ResourcePack,
  writeGlb,
  writeLitematic,
  writeSchem,
  writeVox,
  type WrittenFile,
} from '../formats/index.ts';
import { formatCount } from '../formats/limits.ts';
import { parseLooseJson } from '../formats/loose-json.ts';
import { HEIGHT_ENCODINGS, type ProgressListener } from '../formats/reading.ts';
import { BlockMapper } from '../formats/minecraft/block-mapper.ts';
import type { VoxelModel } from '../voxels/voxel-model.ts';
import {
  choiceOption,
  numberOption,
  type Option,
  type OptionValues,
  type Outcome,
  UsageError,
} from './command.ts';
import { checkWritable, readInput, readSideFile, writeOutput } from './files.ts';
import { packOption } from './resource-packs.ts';

export const READ_OPTIONS: Readonly<Record<string, Option>> = {
  frame: { value: 'N', help: '.vox: the animation frame, from 0' },
  blocks: { value: 'FILE', help: 'Minecraft builds: a JSON table that maps more block names' },
  resolution: { value: 'N', help: 'meshes and heightmaps: voxels along the longest side (meshes: 64)' },
  fill: { value: 'MODE', help: 'meshes: surface (default) or solid' },
  height: { value: 'N', help: 'heightmaps: the height of a white pixel (64)' },
  encoding: { value: 'NAME', help: 'heightmaps: brightness, terrain-rgb (Mapbox) or terrarium' },
  range: { value: 'LOW,HIGH', help: 'heightmaps: the values of the lowest and highest ground, or auto' },
};

export const WRITE_OPTIONS: Readonly<Record<string, Option>> = {
  compress: { help: '.glb: quantise, and compress with meshopt' },
  pack: { value: 'PATH', help: '.glb and .chunkworld: a resource pack for its textures, or none' },
};

const OPTIONS_BY_FORMAT: Readonly<Record<FileFormat, readonly string[]>> = {
  vox: ['frame'],
  schem: ['blocks'],
  glb: ['resolution', 'fill'],
  gltf: ['resolution', 'fill'],
  obj: ['resolution', 'fill'],
  png: ['resolution', 'height', 'encoding', 'range'],
  jpeg: ['resolution', 'height', 'encoding', 'range'],
};

/** Checks the options at once, and returns the function that reads the file's bytes. */
export async function prepareInput(
  path: string,
  values: OptionValues,
): Promise<(bytes: Uint8Array, onProgress: ProgressListener) => Promise<ReadResult>> {
  const options = {
    frame: numberOption(values, 'frame', 0, 1_000_000),
    resolution: numberOption(values, 'resolution', 1, FORMAT_LIMITS.resolution),
    fill: choiceOption(values, 'fill', ['surface', 'solid']),
    height: numberOption(values, 'height', 1, MAX_HEIGHTMAP_HEIGHT),
    encoding: choiceOption(values, 'encoding', HEIGHT_ENCODINGS),
    range: rangeOption(values),
    blockTable: typeof values.blocks === 'string' ? await loadBlockTable(values.blocks) : undefined,
  };
  const sideFile = (relativePath: string): Promise<Uint8Array | undefined> =>
    readSideFile(path, relativePath);
  return async (bytes, onProgress) => {
    const result = await readModel(bytes, { ...options, name: path, sideFile, onProgress });
    const idle = Object.keys(READ_OPTIONS).filter(
      (name) => name in values && !OPTIONS_BY_FORMAT[result.format].includes(name),
    );
    const warnings = idle.map(
      (name) => `--${name} has no effect on ${result.dialect ?? result.format} files.`,
    );
    return { ...result, warnings: [...warnings, ...result.warnings] };
  };
}

function rangeOption({ range }: OptionValues): ReadOptions['range'] {
  if (range === undefined || range === 'auto') return range;
  const [low, high, ...rest] = String(range)
    .split(',')
    .map((part) => (part.trim() === '' ? NaN : Number(part)));
  if (low < high && Number.isFinite(high - low) && rest.length === 0) return [low, high];
  throw new UsageError(`--range must be auto or two rising numbers such as 200,510, but is "${range}".`);
}

async function loadBlockTable(path: string): Promise<BlockTable> {
  const bytes = await readInput(path);
  return namingFile(path, () =>
    blamingFile('It is not a block table:', () => {
      const table = parseLooseJson(bytes) as BlockTable;
      // Checked here, so that a mistake is blamed on this file and not on the schematic.
      new BlockMapper(table);
      return table;
    }),
  );
}

/** Checks the output's name and place at once, and returns the function that writes it. */
export async function prepareOutput(
  path: string,
  values: OptionValues,
  stage: (label: string) => ProgressListener,
): Promise<(model: VoxelModel, ownPack?: ResourcePack) => Promise<Outcome>> {
  const format = extname(path).slice(1).toLowerCase();
  const compress = values.compress === true;
  const title = basename(path, extname(path));
  const writers = new Map<
    string,
    (
      model: VoxelModel,
      onProgress: ProgressListener,
      pack?: ResourcePack,
    ) => WrittenFile | Promise<WrittenFile>
  >([
    ['vox', (model, onProgress) => writeVox(model, { onProgress })],
    ['glb', (model, onProgress, pack) => writeGlb(model, { compress, pack, onProgress })],
    ['schem', (model, onProgress) => writeSchem(model, { title, onProgress })],
    ['litematic', (model, onProgress) => writeLitematic(model, { title, onProgress })],
  ]);
  const write = writers.get(format);
  if (!write)
    throw new UsageError(`The output must end in .vox, .glb, .schem or .litematic, but is "${path}".`);
  if (compress && format !== 'glb') throw new UsageError('--compress needs a .glb output.');
  if (values.pack && format !== 'glb') throw new UsageError('--pack needs a .glb or .chunkworld output.');
  await checkWritable(path);
  const pack = await packOption(values, stage);

  return async (model, ownPack) => {
    const { data, warnings } = await namingFile(path, () =>
      write(model, stage('Writing'), values.pack ? pack : ownPack),
    );
    await writeOutput(path, data);
    const { size, voxelCount: voxels } = model;
    return {
      facts: { output: path, format, bytes: data.length, size, voxels },
      lines: [
        `Wrote ${path}: ${size.join(' × ')}, ${formatCount(voxels)} voxels, ${formatCount(data.length)} bytes.`,
      ],
      warnings: [...(pack?.warnings ?? []), ...warnings],
    };
  };
}
