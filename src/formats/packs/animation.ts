/* A pack's animation plays frames in any order, each for its own time. Ours is a strip at an even pace. */
import { concatBytes, isObject } from '../../base/bytes.ts';
import { describe } from '../../base/check.ts';
import type { Pixels } from '../../blocks/block-definition.ts';
import { FormatError } from '../format-error.ts';
import { type Raster, toPixels } from '../image/raster.ts';

const TICK_SECONDS = 1 / 20;
const MAX_TICKS = 72_000;
const MAX_STEPS = 4096;

interface Step {
  readonly index: number;
  readonly ticks: number;
}

export interface Animation {
  readonly ticks: number;
  /** Default: every frame in turn. */
  readonly steps?: readonly Step[];
  readonly interpolate?: boolean;
  /** Of a frame. Default: a square. */
  readonly width?: number;
  readonly height?: number;
}

/** For a strip without a .mcmeta. */
const USUAL: Animation = { ticks: 2 };

function count(name: string, value: unknown, least: number): number {
  const number = typeof value === 'string' && value.trim() !== '' ? Number(value) : value;
  if (typeof number === 'number' && number >= least) return Math.min(Math.floor(number), MAX_TICKS);
  throw new FormatError(`Its ${name} must be a number from ${least}, but is ${describe(value)}.`);
}

export function parseAnimation({ animation }: Record<string, unknown>): Animation | undefined {
  if (!isObject(animation)) return undefined;
  const { frametime = 1, frames, interpolate, width, height } = animation;
  const ticks = count('frametime', frametime, 1);
  const stepOf = (frame: unknown): Step =>
    isObject(frame)
      ? { index: count('index', frame.index, 0), ticks: count('time', frame.time ?? ticks, 1) }
      : { index: count('frame', frame, 0), ticks };
  return {
    ticks,
    interpolate: String(interpolate) === 'true',
    ...(Array.isArray(frames) && { steps: frames.slice(0, MAX_STEPS).map(stepOf) }),
    ...(width !== undefined && { width: count('width', width, 1) }),
    ...(height !== undefined && { height: count('height', height, 1) }),
  };
}

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/** A square, or a strip of at most `maxFrames` squares of half the size. */
export function toTexture(
  raster: Raster,
  animation = USUAL,
  maxSide: number,
  maxFrames: number,
): Pixels & { frameSeconds?: number } {
  const square = Math.min(raster.width, raster.height);
  const width = Math.min(animation.width ?? (animation.height ? raster.width : square), raster.width);
  const height = Math.min(animation.height ?? (animation.width ? raster.height : square), raster.height);
  // Without a .mcmeta, a wide picture is no animation.
  const columns = animation === USUAL ? 1 : Math.floor(raster.width / width);
  const length = columns * Math.floor(raster.height / height);
  const listed = animation.steps?.filter(({ index }) => index < length) ?? [];
  const steps =
    listed.length > 0
      ? listed
      : Array.from({ length: Math.min(length, MAX_STEPS) }, (_, index) => ({
          index,
          ticks: animation.ticks,
        }));
  const isStill = steps.every(({ index }) => index === steps[0].index);

  const side = Math.min(width, height, isStill ? maxSide : maxSide / 2);
  const made = new Map<number, Pixels>();
  const frameAt = (step: number): Pixels => {
    const { index } = steps[step % steps.length];
    const [left, top] = [(index % columns) * width, Math.floor(index / columns) * height];
    if (!made.has(index)) made.set(index, toPixels(cut(raster, left, top, Math.min(width, height)), side));
    return made.get(index)!;
  };
  if (isStill) return frameAt(0);

  const total = steps.reduce((sum, { ticks }) => sum + ticks, 0);
  const pace = animation.interpolate ? 1 : steps.reduce((common, { ticks }) => gcd(common, ticks), 0);
  const frames = Math.min(total / pace, maxFrames);
  let [step, start] = [0, 0];
  const strip = Array.from({ length: frames }, (_, frame) => {
    const tick = (frame * total) / frames;
    while (tick >= start + steps[step].ticks) start += steps[step++].ticks;
    const { data } = frameAt(step);
    if (!animation.interpolate) return data as Uint8Array;
    const [next, share] = [frameAt(step + 1).data, (tick - start) / steps[step].ticks];
    return Uint8Array.from(data, (byte, at) => Math.round(byte + (next[at] - byte) * share));
  });
  return {
    width: side,
    height: side * frames,
    data: concatBytes(strip),
    frameSeconds: (total / frames) * TICK_SECONDS,
  };
}

function cut(raster: Raster, left: number, top: number, side: number): Raster {
  const { width, channels, data } = raster;
  const part = new (data instanceof Uint16Array ? Uint16Array : Uint8Array)(side * side * channels);
  for (let row = 0; row < side; row++) {
    const start = ((top + row) * width + left) * channels;
    part.set(data.subarray(start, start + side * channels), row * side * channels);
  }
  return { ...raster, width: side, height: side, data: part };
}
