import { checkChoice, checkInteger, checkKeys, describe } from '../base/check.ts';
import { detectFormat, type FileFormat, wrongFormat } from './detect-format.ts';
import { namingFile } from './format-error.ts';
import { MAX_HEIGHTMAP_HEIGHT, readHeightmap } from './image/read-heightmap.ts';
import { bytesOf, type FileData, nameOf } from './input.ts';
import { FORMAT_LIMITS } from './limits.ts';
import { HEIGHT_ENCODINGS, type Reading, type ReadOptions, type ReadResult } from './reading.ts';
import { readVox } from './vox/read-vox.ts';

const OPTION_NAMES = [
  'name',
  'frame',
  'resolution',
  'fill',
  'height',
  'encoding',
  'range',
  'blockTable',
  'sideFile',
  'onProgress',
];

/**
 * Reads any supported file as voxels, telling its format by its content. Rejects with a FormatError for a bad file.
 *
 * @example
 * const { model, warnings } = await readModel(file, { resolution: 128 });
 * world.stamp(model, [0, 40, 0]);
 */
export async function readModel(data: FileData, options: ReadOptions = {}): Promise<ReadResult> {
  checkOptions(options);
  return namingFile(nameOf(data, options.name), async () => {
    const bytes = await bytesOf(data);
    const format = detectFormat(bytes);
    if (!format) throw wrongFormat(bytes, 'a .vox, Minecraft, glTF, OBJ, PNG or JPEG file');
    const reading = await readAs(format, bytes, options);
    options.onProgress?.(1);
    return { format, ...reading };
  });
}

async function readAs(format: FileFormat, bytes: Uint8Array, options: ReadOptions): Promise<Reading> {
  switch (format) {
    case 'vox':
      return readVox(bytes, options);
    case 'schem':
      return (await import('./minecraft/read-schematic.ts')).readSchematic(bytes, options);
    case 'glb':
    case 'gltf':
      return (await import('./mesh/read-gltf.ts')).readGltf(bytes, options);
    case 'obj':
      return (await import('./mesh/read-obj.ts')).readObj(bytes, options);
    case 'png':
    case 'jpeg':
      return readHeightmap(bytes, options);
  }
}

function checkOptions(options: ReadOptions): void {
  checkKeys("readModel's options", options, OPTION_NAMES);
  const { frame, resolution, fill, height, encoding, range } = options;
  if (frame !== undefined) checkInteger('frame', frame, 0, 1_000_000);
  if (resolution !== undefined) checkInteger('resolution', resolution, 1, FORMAT_LIMITS.resolution);
  if (fill !== undefined) checkChoice('fill', fill, ['surface', 'solid']);
  if (height !== undefined) checkInteger('height', height, 1, MAX_HEIGHTMAP_HEIGHT);
  if (encoding !== undefined) checkChoice('encoding', encoding, HEIGHT_ENCODINGS);
  const isSpan =
    Array.isArray(range) && range.length === 2 && range.every(Number.isFinite) && range[0] < range[1];
  if (range !== undefined && range !== 'auto' && !isSpan) {
    throw new RangeError(`range must be "auto" or two rising numbers, but is ${describe(range)}.`);
  }
  for (const name of ['sideFile', 'onProgress'] as const) {
    if (options[name] !== undefined && typeof options[name] !== 'function') {
      throw new TypeError(`${name} must be a function, but is ${describe(options[name])}.`);
    }
  }
}
