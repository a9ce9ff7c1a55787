/* What a heightmap's pixels mean: a brightness, or metres that a map service has spread over three bytes. */
import { formatCount } from '../limits.ts';
import type { HeightEncoding, ReadOptions } from '../reading.ts';
import type { Warnings } from '../warnings.ts';
import type { Raster } from './raster.ts';

/** Values within this share of the scale make ground that looks flat. */
const NARROW = 1 / 8;

const DECODERS: Readonly<Record<HeightEncoding, (r: number, g: number, b: number) => number>> = {
  brightness: (r, g, b) => (r + g + b) / 3,
  'terrain-rgb': (r, g, b) => (r * 65_536 + g * 256 + b) / 10 - 10_000,
  terrarium: (r, g, b) => r * 256 + g + b / 256 - 32_768,
};

/** Mapbox's red is 1 or 2 for all land on Earth, while its blue runs through every value. */
function looksLikeTerrainRgb({ channels, white, data }: Raster): boolean {
  if (channels < 3 || white !== 255) return false;
  let isColorful = false;
  for (let start = 0; start < data.length; start += channels) {
    if (data[start] !== 1 && data[start] !== 2) return false;
    isColorful ||= Math.abs(data[start + 2] - data[2]) > 16;
  }
  return isColorful;
}

/** Gives the function from a pixel's number to its share of the full height, from 0 to 1. */
export function levelsOf(
  raster: Raster,
  options: ReadOptions,
  height: number,
  warnings: Warnings,
): (pixel: number) => number {
  const { channels, white, data } = raster;
  const { encoding = looksLikeTerrainRgb(raster) ? 'terrain-rgb' : 'brightness', range } = options;
  if (!options.encoding && encoding !== 'brightness') {
    warnings.add(
      `Its colours were read as Mapbox Terrain-RGB. Set the encoding to "brightness" if they are not.`,
    );
  }
  const [decode, step] = [DECODERS[encoding], channels < 3 ? 0 : 1];
  const valueOf = (pixel: number): number =>
    decode(data[pixel * channels], data[pixel * channels + step], data[pixel * channels + 2 * step]);
  let [least, most] = [Infinity, -Infinity];
  for (let pixel = 0; pixel < raster.width * raster.height; pixel++) {
    const value = valueOf(pixel);
    least = Math.min(least, value);
    most = Math.max(most, value);
  }

  let fits = range === 'auto' || encoding !== 'brightness';
  const share = (most - least) / white;
  if (!range && !fits && share > 0 && share < NARROW) {
    // Survey data holds metres in 16 bits, of which it uses a sliver.
    fits = white > 255 && share * height < 2;
    const values = [least, most, white].map((value) => formatCount(Math.round(value)));
    warnings.add(
      `Its values span only the narrow range from ${values[0]} to ${values[1]} of ${values[2]}` +
        (fits
          ? ', which was stretched to the full height. Set the range option to choose another.'
          : ', so it is nearly flat. Set the range option to "auto" to stretch it.'),
    );
  }
  const [low, high] = typeof range === 'object' ? range : fits ? [least, most] : [0, white];
  return (pixel) => Math.min(1, Math.max(0, (valueOf(pixel) - low) / (high - low || 1)));
}
