import type { Pixels } from '../../blocks/block-definition.ts';
import { linearToSrgb, srgbToLinear } from '../../blocks/color.ts';

/** Linear colour multiplied by alpha, so that averaging gives hidden texels no weight. */
interface Level {
  readonly width: number;
  readonly height: number;
  readonly values: Float32Array;
}

/** A level may cover this much more than the image does; beyond it, a thin frame would become a wall. */
const MAX_EXTRA_COVERAGE = 0.6;

export const nextPowerOfTwo = (value: number): number => 2 ** Math.ceil(Math.log2(value));

/** Each texel is the mean of those that it covers, or the nearest one when the image is enlarged. */
function resample(
  source: { width: number; height: number },
  width: number,
  height: number,
  addTexel: (sums: Float32Array, to: number, from: number, weight: number) => void,
): Level {
  const values = new Float32Array(width * height * 4);
  const edgesOf = (count: number, sourceCount: number): number[] =>
    Array.from({ length: count + 1 }, (_, index) =>
      Math.floor(((index + (count > sourceCount ? 0.5 : 0)) * sourceCount) / count),
    );
  const [columns, rows] = [edgesOf(width, source.width), edgesOf(height, source.height)];
  for (let y = 0; y < height; y++) {
    const bottom = Math.max(rows[y + 1], rows[y] + 1);
    for (let x = 0; x < width; x++) {
      const right = Math.max(columns[x + 1], columns[x] + 1);
      const weight = 1 / ((bottom - rows[y]) * (right - columns[x]));
      for (let row = rows[y]; row < bottom; row++) {
        for (let column = columns[x]; column < right; column++) {
          addTexel(values, (y * width + x) * 4, (row * source.width + column) * 4, weight);
        }
      }
    }
  }
  return { width, height, values };
}

let linearBytes: Float32Array | undefined;

function toLevel(image: Pixels, width: number, height: number): Level {
  const linear = (linearBytes ??= Float32Array.from({ length: 256 }, (_, byte) => srgbToLinear(byte / 255)));
  const { data } = image;
  return resample(image, width, height, (sums, to, from, weight) => {
    const alpha = (data[from + 3] / 255) * weight;
    for (let channel = 0; channel < 3; channel++) sums[to + channel] += linear[data[from + channel]] * alpha;
    sums[to + 3] += alpha;
  });
}

function halve(level: Level): Level {
  return resample(
    level,
    Math.max(level.width >> 1, 1),
    Math.max(level.height >> 1, 1),
    (sums, to, from, weight) => {
      for (let channel = 0; channel < 4; channel++)
        sums[to + channel] += level.values[from + channel] * weight;
    },
  );
}

const alphasOf = ({ values }: Level): Float32Array => values.filter((_, index) => index % 4 === 3);

/** The factor for alpha with which as much of a level passes the test against one half as of the image. */
function coverageScale(level: Level, coverage: number): number {
  const alphas = alphasOf(level).sort();
  const threshold = alphas[alphas.length - Math.ceil(coverage * alphas.length)];
  if (!threshold) return 1;
  const covered = 1 - alphas.indexOf(threshold) / alphas.length;
  return (covered > coverage + MAX_EXTRA_COVERAGE ? 0.49 : 0.56) / threshold;
}

/**
 * Mipmaps of an image at a size in powers of two, largest first, averaged in linear light.
 * With `cutout`, each level keeps the share of texels that pass an alpha test.
 */
export function buildMipmaps(image: Pixels, width: number, height: number, cutout: boolean): Pixels[] {
  const levels = [toLevel(image, width, height)];
  while (levels.at(-1)!.values.length > 4) levels.push(halve(levels.at(-1)!));
  const coverage = cutout ? alphasOf(levels[0]).filter((alpha) => alpha >= 0.5).length / (width * height) : 1;

  const mipmaps: Pixels[] = [];
  for (const level of levels.toReversed()) {
    const scale = coverage < 1 && level !== levels[0] ? coverageScale(level, coverage) : 1;
    const data = new Uint8ClampedArray(level.values.length);
    const coarser: Pixels | undefined = mipmaps[0];
    for (let at = 0; at < data.length; at += 4) {
      const alpha = level.values[at + 3];
      data[at + 3] = alpha * scale * 255;
      // A hole takes the colour around it, so that filtering draws no dark fringe.
      const around =
        (((at / 4 / level.width) >> 1) * (coarser?.width ?? 0) + (((at / 4) % level.width) >> 1)) * 4;
      for (let channel = 0; channel < 3; channel++) {
        data[at + channel] =
          alpha > 0
            ? linearToSrgb(level.values[at + channel] / alpha) * 255
            : coarser?.data[around + channel];
      }
    }
    mipmaps.unshift({ width: level.width, height: level.height, data });
  }
  return mipmaps;
}

/** Twice the size, with every texel repeated. */
export function doubled({ width, height, data }: Pixels): Pixels {
  const from = new Uint32Array(data.buffer, data.byteOffset, width * height);
  const to = new Uint32Array(width * height * 4);
  for (let y = 0; y < height * 2; y++) {
    for (let x = 0; x < width * 2; x++) to[y * width * 2 + x] = from[(y >> 1) * width + (x >> 1)];
  }
  return { width: width * 2, height: height * 2, data: new Uint8Array(to.buffer) };
}

/** The power of two at which to keep one side of an image. Odd sizes get room, so that their texels stay even. */
export function sideFor(length: number, limit: number): number {
  const side = nextPowerOfTwo(length);
  return Math.min(side === length || length > 64 ? side : side * 4, limit);
}

export function uploadMipmaps(
  device: GPUDevice,
  texture: GPUTexture,
  layer: number,
  mipmaps: Pixels[],
): void {
  mipmaps.forEach(({ width, height, data }, mipLevel) => {
    const target = { texture, mipLevel, origin: [0, 0, layer] };
    device.queue.writeTexture(target, data as Uint8Array<ArrayBuffer>, { bytesPerRow: width * 4 }, [
      width,
      height,
    ]);
  });
}
