import type { DecodedPng } from 'fast-png';
import { ByteReader, concatBytes } from '../../base/bytes.ts';
import { blamingFile, FormatError } from '../format-error.ts';
import { inflatedLength } from '../../base/compression.ts';
import { checkByteLimit, FORMAT_LIMITS } from '../limits.ts';
import { checkImageSize, type Raster } from './raster.ts';

const SIGNATURE_BYTES = 8;
/** The others hold nothing that we use, and some of them inflate without bound. */
const PIXEL_CHUNKS = ['IHDR', 'PLTE', 'tRNS', 'IDAT', 'IEND'];
const CHANNELS_BY_COLOR_TYPE = [1, 0, 3, 1, 2, 0, 4];
/** The passes of an interlaced image: the first column and row, and the steps between columns and rows. */
const INTERLACED_PASSES = ['0088', '4088', '0448', '2044', '0224', '1022', '0112'];

/** The library takes an image's word for its size, so the size and the data are checked against each other first. */
export async function decodePng(file: Uint8Array): Promise<Raster> {
  const reader = new ByteReader(file, 'big-endian', 'The image');
  const kept = [reader.take(SIGNATURE_BYTES)];
  const compressed: Uint8Array[] = [];
  let header: Uint8Array | undefined;
  for (let tag = ''; tag !== 'IEND';) {
    const [start, length] = [reader.offset, reader.uint32()];
    tag = reader.tag();
    const content = reader.take(length + 4).subarray(0, length);
    if ((tag === 'IHDR') !== (header === undefined)) throw new FormatError('Its PNG header is damaged.');
    header ??= content;
    if (tag === 'IDAT') compressed.push(content);
    if (PIXEL_CHUNKS.includes(tag)) kept.push(file.subarray(start, reader.offset));
  }

  const expected = filteredLength(header!);
  const found = await inflatedLength(concatBytes(compressed), 'deflate', expected);
  if (found !== expected) {
    throw new FormatError(`It holds ${found > expected ? 'more' : 'fewer'} pixels than its header says.`);
  }

  const { decode } = await import('fast-png');
  return toRaster(
    await blamingFile('It is a damaged PNG image:', () => decode(concatBytes(kept), { checkCrc: true })),
  );
}

/** The bytes that the pixel data must inflate to: each row has a filter byte in front. */
function filteredLength(header: Uint8Array): number {
  const reader = new ByteReader(header, 'big-endian', 'Its PNG header');
  const [width, height] = [reader.uint32(), reader.uint32()];
  const [depth, colorType, , , interlaced] = reader.take(5);
  const bits = depth * (CHANNELS_BY_COLOR_TYPE[colorType] ?? 0);
  if (bits * width * height === 0) throw new FormatError('Its PNG header is damaged.');
  checkImageSize(width, height);
  checkByteLimit((width * height * bits) / 8, FORMAT_LIMITS.inflatedBytes, 'It inflates to');
  if (interlaced && depth < 8) {
    throw new FormatError(
      'It is interlaced with under 8 bits a pixel, which is not read. Save it without interlacing.',
    );
  }
  return (interlaced ? INTERLACED_PASSES : ['0011']).reduce((sum, pass) => {
    const [left, top, columnStep, rowStep] = [...pass].map(Number);
    const [columns, rows] = [Math.ceil((width - left) / columnStep), Math.ceil((height - top) / rowStep)];
    return columns > 0 ? sum + rows * (1 + Math.ceil((columns * bits) / 8)) : sum;
  }, 0);
}

/** Expands palettes, packed pixels and a colour that stands for clear. */
function toRaster({ width, height, channels, depth, data, palette, transparency }: DecodedPng): Raster {
  const colors = channels === 1 ? palette : undefined;
  const highest = 2 ** depth - 1;
  if (depth >= 8 && !colors && !transparency) {
    return { width, height, channels, white: highest, data: data as Raster['data'] };
  }

  const white = Math.max(255, highest);
  const rgba = new (depth > 8 ? Uint16Array : Uint8Array)(width * height * 4);
  const rowBytes = Math.ceil((width * depth) / 8);
  const sample = (pixel: number, channel: number): number => {
    if (depth >= 8) return data[pixel * channels + channel];
    const bit = (pixel % width) * depth;
    return (data[Math.floor(pixel / width) * rowBytes + (bit >> 3)] >> (8 - depth - (bit & 7))) & highest;
  };
  for (let pixel = 0; pixel < width * height; pixel++) {
    const color = colors?.[sample(pixel, 0)];
    if (colors && !color) throw new FormatError('It uses a colour that its palette lacks.');
    let isClear = transparency !== undefined;
    for (let channel = 0; channel < 3; channel++) {
      const value = sample(pixel, channel % channels);
      rgba[pixel * 4 + channel] = color ? color[channel] : (value * white) / highest;
      isClear &&= value === transparency![channel % channels];
    }
    rgba[pixel * 4 + 3] = color?.[3] ?? (isClear ? 0 : white);
  }
  return { width, height, channels: 4, white, data: rgba };
}
