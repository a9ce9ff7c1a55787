import { MAX_TEXTURE_SIDE, type Pixels } from '../../blocks/block-definition.ts';
import { FormatError } from '../format-error.ts';
import { formatCount } from '../limits.ts';

/** Pixels at the depth of their file: grey, grey and alpha, RGB or RGBA, row by row from the top. */
export interface Raster {
  readonly width: number;
  readonly height: number;
  readonly channels: number;
  /** The value of full white: 255 or 65,535. */
  readonly white: number;
  readonly data: Uint8Array | Uint16Array;
}

/** The limit is on the area, because an animated texture is a very tall strip. */
export function checkImageSize(width: number, height: number): void {
  if (width * height <= MAX_TEXTURE_SIDE ** 2) return;
  const side = formatCount(MAX_TEXTURE_SIDE);
  throw new FormatError(`It is ${width} × ${height} pixels, but the limit is as many as ${side} × ${side}.`);
}

/** Eight-bit RGBA of at most `maxSide` a side. A larger image is averaged down, weighted by alpha. */
export function toPixels({ width, height, channels, white, data }: Raster, maxSide: number): Pixels {
  const scale = Math.min(1, maxSide / Math.max(width, height));
  const [columns, rows] = [width, height].map((side) => Math.max(1, Math.round(side * scale)));
  const colorStep = channels >= 3 ? 1 : 0;
  const hasAlpha = channels % 2 === 0;
  const pixels = new Uint8ClampedArray(columns * rows * 4);
  const sums = new Float64Array(3);
  for (let pixel = 0; pixel < columns * rows; pixel++) {
    const column = pixel % columns;
    const row = Math.floor(pixel / columns);
    const left = Math.floor((column * width) / columns);
    const right = Math.floor(((column + 1) * width) / columns);
    const top = Math.floor((row * height) / rows);
    const bottom = Math.floor(((row + 1) * height) / rows);
    let cover = 0;
    sums.fill(0);
    for (let y = top; y < bottom; y++) {
      for (
        let start = (y * width + left) * channels;
        start < (y * width + right) * channels;
        start += channels
      ) {
        // A clear pixel keeps a trace of weight, so that its colour survives where all are clear.
        const weight = hasAlpha ? data[start + channels - 1] / white + 1e-9 : 1;
        for (let channel = 0; channel < 3; channel++)
          sums[channel] += data[start + channel * colorStep] * weight;
        cover += weight;
      }
    }
    for (let channel = 0; channel < 3; channel++)
      pixels[pixel * 4 + channel] = (sums[channel] * 255) / cover / white;
    pixels[pixel * 4 + 3] = (cover * 255) / ((right - left) * (bottom - top));
  }
  return { width: columns, height: rows, data: new Uint8Array(pixels.buffer) };
}
