import { MAX_TEXTURE_SIDE } from '../../blocks/block-definition.ts';
import { ByteReader } from '../../base/bytes.ts';
import { detectFormat, isWebp, wrongFormat } from '../detect-format.ts';
import { blamingFile, FormatError } from '../format-error.ts';
import { FORMAT_LIMITS } from '../limits.ts';
import { decodePng } from './decode-png.ts';
import { checkImageSize, type Raster } from './raster.ts';

export async function decodeImage(data: Uint8Array): Promise<Raster> {
  const format = detectFormat(data);
  if (format === 'png') return decodePng(data);
  if (format === 'jpeg') return decodeJpeg(data);
  if (isWebp(data)) return decodeWebp(data);
  throw wrongFormat(data, 'a PNG, JPEG or WebP image');
}

async function decodeJpeg(data: Uint8Array): Promise<Raster> {
  const { default: jpeg } = await import('jpeg-js');
  const limits = {
    maxResolutionInMP: MAX_TEXTURE_SIDE ** 2 / 2e6,
    maxMemoryUsageInMB: (2 * FORMAT_LIMITS.inflatedBytes) / 2 ** 20,
  };
  const image = await blamingFile('It is a JPEG image that is truncated, damaged or too large:', () =>
    jpeg.decode(data, { useTArray: true, formatAsRGBA: false, ...limits }),
  );
  return { width: image.width, height: image.height, channels: 3, white: 255, data: image.data };
}

/** The library takes each frame's word for its size, and would fill what is cut off with noise. */
function checkFrames(chunks: Uint8Array, isOutermost: boolean): void {
  const reader = new ByteReader(chunks, 'little-endian', 'The image');
  const field = (content: Uint8Array, at: number): number =>
    new ByteReader(content.subarray(at), 'little-endian', 'The image').uint32();
  while (reader.remaining >= 8) {
    const [tag, content] = [reader.tag(), reader.take(reader.uint32())];
    reader.skip(Math.min(reader.remaining, content.length & 1));
    if (tag === 'VP8 ') checkImageSize(field(content, 6) & 0x3fff, (field(content, 6) >> 16) & 0x3fff);
    if (tag === 'VP8L')
      checkImageSize((field(content, 1) & 0x3fff) + 1, ((field(content, 1) >> 14) & 0x3fff) + 1);
    if (tag === 'ANMF' && isOutermost) checkFrames(content.subarray(16), false);
  }
}

/** Of an animation, the first frame. */
async function decodeWebp(bytes: Uint8Array): Promise<Raster> {
  const file = new ByteReader(bytes, 'little-endian', 'The image');
  file.skip(4);
  checkFrames(file.take(file.uint32()).subarray(4), true);
  const { WebPDecoder } = await import('image-in-browser/lib/src/formats/webp-decoder.js');
  return blamingFile('It is a damaged WebP image:', () => {
    const decoder = new WebPDecoder();
    const header = decoder.startDecode(bytes);
    if (header) checkImageSize(header.width, header.height);
    const image = header && decoder.decodeFrame(0);
    if (!image) throw new FormatError('It is a damaged WebP image.');
    const { width, height, numChannels: channels } = image;
    return { width, height, channels, white: 255, data: image.toUint8Array() };
  });
}
