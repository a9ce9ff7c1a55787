import { MAX_TEXTURE_SIDE } from '../../blocks/block-definition.ts';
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

/** Of an animation, the first frame. */
async function decodeWebp(bytes: Uint8Array): Promise<Raster> {
  const damaged = new FormatError('It is a WebP image that is truncated or damaged.');
  // The library would fill what is missing with noise.
  if (new DataView(bytes.buffer, bytes.byteOffset).getUint32(4, true) + 7 > bytes.length) throw damaged;
  const { WebPDecoder } = await import('image-in-browser/lib/src/formats/webp-decoder.js');
  return blamingFile('It is a damaged WebP image:', () => {
    const decoder = new WebPDecoder();
    const header = decoder.startDecode(bytes);
    if (header) checkImageSize(header.width, header.height);
    const image = header && decoder.decodeFrame(0);
    if (!image) throw damaged;
    const { width, height, numChannels: channels } = image;
    return { width, height, channels, white: 255, data: image.toUint8Array() };
  });
}
