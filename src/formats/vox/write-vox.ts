import { checkKeys } from '../../base/check.ts';
import type { ReadonlyVec3, Vec3 } from '../../base/space.ts';
import type { VoxelModel } from '../../voxels/voxel-model.ts';
import type { PlainLook } from '../block-looks.ts';
import { concatBytes } from '../../base/bytes.ts';
import { checkModel } from '../model-summary.ts';
import type { ProgressListener, WrittenFile } from '../reading.ts';
import { choosePalette } from './choose-palette.ts';
import { MAX_VOX_SIDE } from './vox-file.ts';
import { materialOf } from './vox-palette.ts';

const VERSION = 150;
const VOXELS_PER_REPORT = 1 << 18;

/** A part of the model that fits one of the file's models, in the file's Z-up space. */
interface Tile {
  readonly origin: ReadonlyVec3;
  count: number;
  voxels: Uint8Array;
}

type Field = number | Uint8Array | Record<string, string>;

/**
 * Writes a MagicaVoxel file. Textures become their mean colour, and shapes become cubes.
 *
 * @example
 * const { data, warnings } = writeVox(model);
 */
export function writeVox(model: VoxelModel, options: { onProgress?: ProgressListener } = {}): WrittenFile {
  checkModel(model);
  checkKeys("writeVox's options", options, ['onProgress']);
  const { looks, indices, warnings } = choosePalette(model);
  const size = [0, 2, 1].map((axis) => Math.max(1, model.size[axis])) as Vec3;
  const tiles = cutIntoTiles(model, indices, options.onProgress);

  const chunks = [
    ...tiles.flatMap((tile) => [
      ...chunk('SIZE', ...tileSize(tile, size)),
      ...chunk('XYZI', tile.count, tile.voxels),
    ]),
    ...sceneChunks(tiles, size),
    ...paletteChunks(looks),
  ];
  const childBytes = chunks.reduce((sum, part) => sum + part.length, 0);
  const header = [ascii('VOX '), VERSION, ascii('MAIN'), 0, childBytes].map(encode);
  return { data: concatBytes([...header, ...chunks]), warnings };
}

function cutIntoTiles(model: VoxelModel, indices: Uint8Array, onProgress?: ProgressListener): Tile[] {
  const lastRow = model.size[2] - 1;
  const tiles = new Map<number, Tile>();
  const tileAt = (x: number, y: number, z: number): Tile => {
    const key = (x >> 8) | ((y >> 8) << 8) | ((z >> 8) << 16);
    let tile = tiles.get(key);
    if (!tile)
      tiles.set(key, (tile = { origin: [x & ~255, y & ~255, z & ~255], count: 0, voxels: new Uint8Array() }));
    return tile;
  };

  model.forEach((x, y, z) => tileAt(x, lastRow - z, y).count++);
  // A file needs one model, even an empty one.
  if (tiles.size === 0) tileAt(0, 0, 0);
  for (const tile of tiles.values()) [tile.voxels, tile.count] = [new Uint8Array(tile.count * 4), 0];
  let done = 0;
  model.forEach((x, y, z, value) => {
    const tile = tileAt(x, lastRow - z, y);
    const start = tile.count++ * 4;
    tile.voxels[start] = x & 255;
    tile.voxels[start + 1] = (lastRow - z) & 255;
    tile.voxels[start + 2] = y & 255;
    tile.voxels[start + 3] = indices[value];
    if (++done % VOXELS_PER_REPORT === 0) onProgress?.(done / model.voxelCount);
  });
  onProgress?.(1);
  return [...tiles.values()];
}

function tileSize({ origin }: Tile, size: ReadonlyVec3): number[] {
  return size.map((side, axis) => Math.min(MAX_VOX_SIDE, side - origin[axis]));
}

/** A root transform, one group, and a transform and a shape for each tile; all centred on the ground. */
function sceneChunks(tiles: readonly Tile[], size: ReadonlyVec3): Uint8Array[] {
  const centre = [size[0] >> 1, size[1] >> 1, 0];
  const nodeOf = (tile: number): number => 2 + tile * 2;
  const children = new Uint8Array(Int32Array.from(tiles, (_, tile) => nodeOf(tile)).buffer);
  return [
    ...chunk('nTRN', 0, {}, 1, -1, -1, 1, {}),
    ...chunk('nGRP', 1, {}, tiles.length, children),
    ...tiles.flatMap((tile, id) => {
      const pivot = tileSize(tile, size).map((side, axis) => tile.origin[axis] + (side >> 1) - centre[axis]);
      return [
        ...chunk('nTRN', nodeOf(id), {}, nodeOf(id) + 1, -1, 0, 1, { _t: pivot.join(' ') }),
        ...chunk('nSHP', nodeOf(id) + 1, {}, 1, id, {}),
      ];
    }),
    ...chunk('LAYR', 0, {}, -1),
  ];
}

function paletteChunks(looks: readonly PlainLook[]): Uint8Array[] {
  const rgba = new Uint8Array(256 * 4);
  looks.forEach(({ color: [r, g, b] }, entry) => rgba.set([r, g, b, 255], entry * 4));
  const materials = looks.flatMap((look, entry) => {
    const material = materialOf(look);
    return material ? chunk('MATL', entry + 1, material) : [];
  });
  return [...chunk('RGBA', rgba), ...materials];
}

function chunk(tag: string, ...fields: Field[]): Uint8Array[] {
  const content = fields.map(encode);
  const length = content.reduce((sum, part) => sum + part.length, 0);
  return [ascii(tag), encode(length), encode(0), ...content];
}

function encode(field: Field): Uint8Array {
  if (field instanceof Uint8Array) return field;
  if (typeof field === 'number') return new Uint8Array(Int32Array.of(field).buffer);
  const strings = Object.entries(field).flatMap((pair) => pair.flatMap((text) => [text.length, ascii(text)]));
  return concatBytes([Object.keys(field).length, ...strings].map(encode));
}

function ascii(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}
