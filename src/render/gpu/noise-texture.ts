import type { Pixels } from '../../blocks/block-definition.ts';
import type { Gpu } from './gpu.ts';
import { uploadMipmaps } from './mipmaps.ts';

const SIDE = 256;

function angleAt(x: number, y: number, period: number): number {
  let bits =
    Math.imul(x % period, 0x632be5ab) ^ Math.imul(y % period, 0x85157af5) ^ Math.imul(period, 0x2545f491);
  bits = Math.imul(bits ^ (bits >>> 15), 0x2c1b3c6d);
  return ((bits ^ (bits >>> 13)) & 1023) * (Math.PI / 512);
}

const ease = (value: number): number => value * value * value * (value * (value * 6 - 15) + 10);

/** Octaves of gradient noise that tile, given as pairs of period and strength. */
function tilingNoise(octaves: readonly (readonly [number, number])[]): Float32Array {
  const field = new Float32Array(SIDE * SIDE);
  for (const [period, strength] of octaves) {
    const span = SIDE / period;
    const side = period + 1;
    const angles = new Float64Array(side * side).map((_, at) =>
      angleAt(at % side, Math.floor(at / side), period),
    );
    const [cos, sin] = [angles.map(Math.cos), angles.map(Math.sin)];
    const eased = new Float64Array(span).map((_, at) => ease(at / span));
    for (let at = 0; at < field.length; at++) {
      const x = at % SIDE;
      const y = (at - x) / SIDE;
      const top = Math.floor(y / span) * side + Math.floor(x / span);
      const low = top + side;
      const u = (x % span) / span;
      const v = (y % span) / span;
      const across = eased[x % span];
      const upper =
        (cos[top] * u + sin[top] * v) * (1 - across) + (cos[top + 1] * (u - 1) + sin[top + 1] * v) * across;
      const lower =
        (cos[low] * u + sin[low] * (v - 1)) * (1 - across) +
        (cos[low + 1] * (u - 1) + sin[low + 1] * (v - 1)) * across;
      field[at] += (upper + (lower - upper) * eased[y % span]) * strength;
    }
  }
  return field;
}

/** Red is the density of clouds, green and blue the slope of waves, and alpha their height. Largest level first. */
export function paintNoise(): Pixels[] {
  // prettier-ignore
  const clouds = tilingNoise([[4, 0.45], [8, 0.38], [16, 0.2], [32, 0.11], [64, 0.05]]);
  // prettier-ignore
  const waves = tilingNoise([[16, 0.6], [32, 0.22]]);
  const data = new Uint8ClampedArray(SIDE * SIDE * 4);
  for (let at = 0; at < SIDE * SIDE; at++) {
    const beside = at - (at % SIDE) + ((at + 1) % SIDE);
    data[at * 4] = 128 + clouds[at] * 255;
    data[at * 4 + 1] = 127.5 + (waves[beside] - waves[at]) * 1400;
    data[at * 4 + 2] = 127.5 + (waves[(at + SIDE) % waves.length] - waves[at]) * 1400;
    data[at * 4 + 3] = 128 + waves[at] * 255;
  }

  const levels = [{ width: SIDE, height: SIDE, data }];
  for (let side = SIDE / 2; side >= 1; side /= 2) {
    const finer = levels.at(-1)!.data;
    const averaged = new Uint8ClampedArray(side * side * 4).map((_, at) => {
      const from = Math.floor(at / 4 / side) * side * 16 + ((at >> 2) % side) * 8 + (at & 3);
      return (finer[from] + finer[from + 4] + finer[from + side * 8] + finer[from + side * 8 + 4]) / 4;
    });
    levels.push({ width: side, height: side, data: averaged });
  }
  return levels;
}

export function createNoiseTexture(gpu: Gpu, levels: Pixels[]): GPUTexture {
  const texture = gpu.texture({
    label: 'noise',
    size: [SIDE, SIDE],
    mipLevelCount: levels.length,
    format: 'rgba8unorm',
    usage: GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST,
  });
  uploadMipmaps(gpu.device, texture, 0, levels);
  return texture;
}
