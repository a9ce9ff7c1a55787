// Small files of each format, written without the code under test.
import { gzipSync } from 'node:zlib';
import { VoxelModel } from 'chunkwright';
import { encode } from 'fast-png';
import { zipSync } from 'fflate';
import { Int16, Int32, write } from 'nbtify';

const int32 = (value) => Buffer.from(Int32Array.of(value).buffer);

function voxField(field) {
  if (typeof field === 'number') return int32(field);
  if (field instanceof Uint8Array) return field;
  const strings = Object.entries(field).flat().map(String);
  return Buffer.concat([
    int32(strings.length / 2),
    ...strings.flatMap((text) => [int32(text.length), Buffer.from(text)]),
  ]);
}

/** Numbers become 32-bit integers, and objects dictionaries. */
export function voxChunk(tag, ...fields) {
  const content = Buffer.concat(fields.map(voxField));
  return Buffer.concat([Buffer.from(tag), int32(content.length), int32(0), content]);
}

export const vox = {
  file(...chunks) {
    const body = Buffer.concat(chunks);
    return Buffer.concat([
      Buffer.from('VOX '),
      int32(200),
      Buffer.from('MAIN'),
      int32(0),
      int32(body.length),
      body,
    ]);
  },
  model: (size, voxels) =>
    Buffer.concat([
      voxChunk('SIZE', ...size),
      voxChunk('XYZI', voxels.length, Uint8Array.from(voxels.flat())),
    ]),
  transform: (id, child, keys = [{}], attributes = {}, layer = -1) =>
    voxChunk('nTRN', id, attributes, child, -1, layer, keys.length, ...keys),
  group: (id, children) => voxChunk('nGRP', id, {}, children.length, ...children),
  shape: (id, model) => voxChunk('nSHP', id, {}, 1, model, {}),
};

/** Uncompressed NBT. Whole numbers become ints. */
export async function nbt(root, rootName = '', endian = 'big') {
  const typed = (value) => {
    if (Number.isInteger(value)) return new Int32(value);
    if (Array.isArray(value)) return value.map(typed);
    if (Object.getPrototypeOf(value) !== Object.prototype) return value;
    return Object.fromEntries(Object.entries(value).map(([key, child]) => [key, typed(child)]));
  };
  return write(typed(root), { rootName, endian, compression: null, bedrockLevel: false });
}

const varint = (value) => (value < 128 ? [value] : [(value & 127) | 128, ...varint(value >> 7)]);

export function schemTags({ size, palette, cells, version = 2 }) {
  const [Width, Height, Length] = size.map((side) => new Int16((side << 16) >> 16));
  const data = Int8Array.from(cells.flatMap(varint));
  const blocks =
    version < 3
      ? { Palette: palette, PaletteMax: 1, BlockData: data }
      : { Blocks: { Palette: palette, Data: data } };
  const tags = { ...(version > 1 && { Version: version }), Width, Height, Length, ...blocks };
  return version < 3 ? tags : { Schematic: tags };
}

export const schem = async (description) => gzipSync(await nbt(schemTags(description)));

/** One block of each name, in a row along x. */
export const schemRow = (names) =>
  schem({
    size: [names.length, 1, 1],
    palette: Object.fromEntries(names.map((name, index) => [name, index])),
    cells: [...names.keys()],
  });

/** From rows of pixels, each a number or a list of channels. */
export function png(rows, depth = 8) {
  const data = (depth === 16 ? Uint16Array : Uint8Array).from(rows.flat(2));
  const [width, height] = [rows[0].length, rows.length];
  return encode({ width, height, data, depth, channels: data.length / width / height });
}

/** A closed box of 4 × 2 × 1, with a red top and the rest blue. */
export const BOX_OBJ = `mtllib box.mtl
v 0 0 0
v 4 0 0
v 4 2 0
v 0 2 0
v 0 0 1
v 4 0 1
v 4 2 1
v 0 2 1
usemtl blue
f 4 3 2 1
f 5 6 7 8
f 1 2 6 5
f 2 3 7 6
f 4 1 5 8
usemtl red
f 3 4 8 7
`;
export const BOX_MTL = 'newmtl blue\nKd 0 0 1\nnewmtl red\nKd 1.0 0.0 0.0\n';

/** `blockAt` gives a colour, a block or nothing. */
export function modelOf(size, blockAt) {
  const model = new VoxelModel(size);
  for (let y = 0; y < size[1]; y++) {
    for (let z = 0; z < size[2]; z++) {
      for (let x = 0; x < size[0]; x++) {
        const block = blockAt(x, y, z);
        if (block)
          model.set(
            x,
            y,
            z,
            model.addBlock(typeof block === 'string' ? { name: block, color: block } : block),
          );
      }
    }
  }
  return model;
}

/** Each voxel's block name by 'x,y,z'. */
export function voxelsOf(model) {
  const voxels = {};
  model.forEach((x, y, z, value) => (voxels[`${x},${y},${z}`] = model.palette[value - 1].name));
  return voxels;
}

/** Red, green, blue and yellow pixels, written without loss by libwebp. */
export const QUARTERS_WEBP = Buffer.from(
  'UklGRiwAAABXRUJQVlA4TB8AAAAvAUAAAB8gEEjaH3qN+RcQFPk/2vwHXyTgBwgR/Q8BAA==',
  'base64',
);

/** A PNG of square frames from the top down, each of one colour. */
export const stripOf = (colors, side = 2) =>
  png(colors.flatMap((color) => Array(side).fill(Array(side).fill(color))));

/** A zipped resource pack. A name without a slash is a block texture's, and anything but bytes is JSON. */
export function packZip(files, root = '') {
  const pathOf = (name) =>
    name.includes('/') || name.startsWith('pack.')
      ? name
      : `assets/minecraft/textures/block/${name.replace(/^\w+$/, '$&.png')}`;
  const bytesOf = (content) => (ArrayBuffer.isView(content) ? content : Buffer.from(JSON.stringify(content)));
  return zipSync(
    Object.fromEntries(
      Object.entries(files).map(([name, content]) => [root + pathOf(name), bytesOf(content)]),
    ),
  );
}
