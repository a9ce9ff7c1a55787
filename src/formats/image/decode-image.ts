import { MAX_TEXTURE_SIDE } from '../../blocks/block-definition.ts';
import { detectFormat, wrongFormat } from '../detect-format.ts';
import { blamingFile } from '../format-error.ts';
import { FORMAT_LIMITS } from '../limits.ts';
import { decodePng } from './decode-png.ts';
import type { Raster } from './raster.ts';

export async function decodeImage(data: Uint8Array): Promise<Raster> {
  const format = detectFormat(data);
  if (format === 'png') return decodePng(data);
  if (format !== 'jpeg') throw wrongFormat(data, 'a PNG or JPEG image');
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
