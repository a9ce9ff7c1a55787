import { MAX_TEXTURE_SIDE, type Pixels } from '../../blocks/block-definition.ts';
import { checkInteger, checkKeys } from '../../base/check.ts';
import { FormatError, namingFile } from '../format-error.ts';
import { bytesOf, type FileData, nameOf } from '../input.ts';
import { decodeImage } from './decode-image.ts';
import { type Raster, toPixels } from './raster.ts';

/** A column of this many squares is an animation, and no picture for one face. */
const FEWEST_STRIP_FRAMES = 8;

export interface ImageOptions {
  /** The file's name, for messages only. */
  readonly name?: string;
  /** A larger image is averaged down to this many pixels on its longer side. Default: 256. */
  readonly maxSide?: number;
  /**
   * One square of an animated texture, which is a tall strip of them, from 0 at the top. Default: the first
   * of a strip that has eight or more and is taller than `maxSide`, and otherwise the whole image.
   */
  readonly frame?: number;
}

/**
 * Reads a PNG, JPEG or WebP image as a block's texture. Unlike a URL, pixels are saved with a world.
 *
 * @example
 * engine.blocks.add({ name: 'crate', textures: await readImage(file) });
 */
export async function readImage(data: FileData, options: ImageOptions = {}): Promise<Pixels> {
  checkKeys("readImage's options", options, ['name', 'maxSide', 'frame']);
  const maxSide = checkInteger('maxSide', options.maxSide ?? 256, 1, MAX_TEXTURE_SIDE);
  if (options.frame !== undefined) checkInteger('frame', options.frame, 0, 1_000_000);
  return namingFile(nameOf(data, options.name), async () => {
    const raster = await decodeImage(await bytesOf(data));
    const squares = raster.height / raster.width;
    const isStrip = Number.isInteger(squares) && squares >= FEWEST_STRIP_FRAMES && raster.height > maxSide;
    return toPixels(
      isStrip || options.frame !== undefined ? frameOf(raster, options.frame ?? 0) : raster,
      maxSide,
    );
  });
}

function frameOf(raster: Raster, frame: number): Raster {
  const { width, channels, data } = raster;
  const height = Math.min(width, raster.height);
  const frames = Math.floor(raster.height / height);
  if (frame >= frames) throw new FormatError(`It has no frame ${frame}: its frames are 0 to ${frames - 1}.`);
  const length = width * height * channels;
  return { ...raster, height, data: data.subarray(frame * length, (frame + 1) * length) };
}
