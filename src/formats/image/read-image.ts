import { MAX_TEXTURE_SIDE, type Pixels } from '../../blocks/block-definition.ts';
import { checkInteger, checkKeys } from '../../base/check.ts';
import { namingFile } from '../format-error.ts';
import { bytesOf, type FileData, nameOf } from '../input.ts';
import { decodeImage } from './decode-image.ts';
import { toPixels } from './raster.ts';

export interface ImageOptions {
  /** The file's name, for messages only. */
  readonly name?: string;
  /** A larger image is averaged down to this many pixels on its longer side. Default: 256. */
  readonly maxSide?: number;
}

/** Reads a PNG or JPEG image as a block's texture. Unlike a URL, pixels are saved with a world. */
export async function readImage(data: FileData, options: ImageOptions = {}): Promise<Pixels> {
  checkKeys("readImage's options", options, ['name', 'maxSide']);
  const maxSide = checkInteger('maxSide', options.maxSide ?? 256, 1, MAX_TEXTURE_SIDE);
  return namingFile(nameOf(data, options.name), async () =>
    toPixels(await decodeImage(await bytesOf(data)), maxSide),
  );
}
