import type { Pixels, TextureSource } from '../../blocks/block-definition.ts';
import { describe } from '../../base/check.ts';
import { builtInTexture } from '../../blocks/textures/index.ts';

export const MAX_IMAGE_SIDE = 2048;
const BUILT_IN_FRAMES = 24;
const LOAD_TIMEOUT_MS = 30_000;

const LOADING: Pixels = { width: 1, height: 1, data: new Uint8Array([150, 150, 150, 255]) };

async function loadPixels(url: string): Promise<Pixels> {
  const image = new Image();
  image.crossOrigin = 'anonymous';
  image.src = url;
  // Taking the source away makes `decode` reject.
  const timeout = setTimeout(() => (image.src = ''), LOAD_TIMEOUT_MS);
  await image.decode().finally(() => clearTimeout(timeout));
  // A tall image shrinks evenly if it may be a strip of square frames.
  const frames = image.height % image.width === 0 ? Math.min(image.height / image.width, MAX_IMAGE_SIDE) : 0;
  const width = Math.min(image.width, Math.floor(MAX_IMAGE_SIDE / (frames || 1)));
  const height = frames * width || Math.min(image.height, MAX_IMAGE_SIDE);
  const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true })!;
  context.imageSmoothingQuality = 'high';
  context.drawImage(image, 0, 0, width, height);
  return context.getImageData(0, 0, width, height);
}

/** Finds the pixels of texture sources, and loads those that are URLs. */
export class Images {
  readonly #named = new Map<string, Pixels>();
  readonly #builtIn = new Set<Pixels>();
  readonly #frames = new WeakMap<Pixels, Pixels[]>();
  readonly #loads = new Set<Promise<void>>();
  readonly #onNotice: (message: string) => void;
  #arrivals = 0;

  constructor(onNotice: (message: string) => void) {
    this.#onNotice = onNotice;
  }

  /** Grows whenever `get` has a new answer for some URL. */
  get arrivals(): number {
    return this.#arrivals;
  }

  /** Grey while a URL is loading, and the 'missing' texture if it fails. */
  get(source: TextureSource): Pixels {
    if (typeof source !== 'string') return source;
    if (!this.#named.has(source)) {
      const builtIn = builtInTexture(source);
      this.#named.set(source, builtIn ?? LOADING);
      if (builtIn) this.#builtIn.add(builtIn);
      else this.#load(source);
    }
    return this.#named.get(source)!;
  }

  /** One frame of a built-in texture's loop, or of a strip of squares from the top down. Frames repeat. */
  frame(source: TextureSource, number: number): Pixels {
    const strip = this.get(source);
    const { width, height, data } = strip;
    const isBuiltIn = this.#builtIn.has(strip);
    const at = number % (isBuiltIn ? BUILT_IN_FRAMES : height % width === 0 ? height / width : 1);
    if (!this.#frames.has(strip)) this.#frames.set(strip, []);
    return (this.#frames.get(strip)![at] ??= isBuiltIn
      ? (builtInTexture(source as string, at / BUILT_IN_FRAMES) ?? strip)
      : height % width === 0
        ? { width, height: width, data: data.subarray(at * width * width * 4, (at + 1) * width * width * 4) }
        : strip);
  }

  async whenLoaded(): Promise<void> {
    while (this.#loads.size > 0) await Promise.all(this.#loads);
  }

  #load(url: string): void {
    const load = loadPixels(url)
      .catch(() => {
        this.#onNotice(`The texture ${describe(url)} is neither built in nor an image that could be loaded.`);
        return this.get('missing');
      })
      .then((pixels) => {
        this.#named.set(url, pixels);
        this.#arrivals++;
      })
      .finally(() => this.#loads.delete(load));
    this.#loads.add(load);
  }
}
