import { type Pixels, type TextureSource, WHITE } from '../../blocks/block-definition.ts';
import { srgbToLinear } from '../../blocks/color.ts';
import type { Gpu } from './gpu.ts';
import type { Images } from './images.ts';
import { buildMipmaps, doubled, sideFor, uploadMipmaps } from './mipmaps.ts';

const MAX_SIDE = 256;
/** Layers are halved in size until together they stay under this. */
const MAX_TEXELS = 2 ** 24;
/** The block table has 12 bits for a layer. */
const MAX_LAYERS = 4096;
const LAYER_STEP = 32;
const MISSING_LAYER = 1;

interface Layer {
  readonly source: TextureSource;
  cutout: boolean;
  /** Set if it is animated: the next frame then takes its place in the same layer. */
  readonly frameSeconds?: number;
  /** What the GPU holds. */
  uploaded?: Pixels;
  meanColor?: number[];
}

/** Every block texture as one layer of an array. Plain colours share layer 0, which is white. */
export class TextureArray {
  readonly #gpu: Gpu;
  readonly #images: Images;
  readonly #onNotice: (message: string) => void;
  readonly #layers: Layer[] = [];
  readonly #numbers = new Map<TextureSource, number>();
  readonly #limit: number;
  #texture: GPUTexture | undefined;
  #hasOverflowed = false;

  constructor(gpu: Gpu, images: Images, onNotice: (message: string) => void) {
    this.#gpu = gpu;
    this.#images = images;
    this.#onNotice = onNotice;
    this.#limit = Math.min(gpu.device.limits.maxTextureArrayLayers, MAX_LAYERS);
  }

  /** Starts afresh, as it must before its first use. */
  clear(): void {
    this.#layers.length = 0;
    this.#numbers.clear();
    this.layerOf(WHITE, false);
    this.layerOf('missing', false);
  }

  /** Replaced when it has to grow. */
  get texture(): GPUTexture {
    return this.#texture!;
  }

  layerOf(source: TextureSource, cutout: boolean, frameSeconds?: number): number {
    const known = this.#numbers.get(source);
    if (known !== undefined) {
      const layer = this.#layers[known];
      if ((cutout && !layer.cutout) || (frameSeconds && !layer.frameSeconds))
        this.#layers[known] = {
          source,
          cutout: cutout || layer.cutout,
          frameSeconds: layer.frameSeconds ?? frameSeconds,
        };
      return known;
    }
    if (this.#layers.length < this.#limit) {
      this.#numbers.set(source, this.#layers.length);
      return this.#layers.push({ source, cutout, frameSeconds }) - 1;
    }
    if (!this.#hasOverflowed) {
      this.#onNotice(`This device holds ${this.#limit} block textures. Further ones show as missing.`);
    }
    this.#hasOverflowed = true;
    return MISSING_LAYER;
  }

  /** In linear light. */
  meanColor(source: TextureSource): number[] {
    return this.#layers[this.#numbers.get(source) ?? MISSING_LAYER].meanColor!;
  }

  /** Whether an animated layer has another frame by now. */
  isBehind(seconds: number): boolean {
    return this.#layers.some(
      (layer) => layer.frameSeconds && layer.uploaded !== this.#imageOf(layer, seconds),
    );
  }

  #imageOf({ source, frameSeconds }: Layer, seconds: number): Pixels {
    return frameSeconds
      ? this.#images.frame(source, Math.floor(seconds / frameSeconds))
      : this.#images.get(source);
  }

  /** Brings the GPU up to date with new layers, loaded images and the clock. */
  upload(seconds: number): void {
    const images = this.#layers.map((layer) => this.#imageOf(layer, seconds));
    const capacity = Math.min(Math.ceil(images.length / LAYER_STEP) * LAYER_STEP, this.#limit);
    const sides = images.map(({ width, height }) =>
      Math.max(sideFor(width, MAX_SIDE), sideFor(height, MAX_SIDE)),
    );
    let side = Math.max(...sides);
    while (side * side * capacity > MAX_TEXELS) side /= 2;

    const isNew = this.#texture?.width !== side || this.#texture.depthOrArrayLayers !== capacity;
    if (isNew) {
      this.#gpu.release(this.#texture);
      this.#texture = this.#gpu.texture({
        label: 'block textures',
        size: [side, side, capacity],
        mipLevelCount: Math.log2(side) + 1,
        format: 'rgba8unorm-srgb',
        usage: GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST,
      });
    }
    this.#layers.forEach((layer, number) => {
      if (!isNew && layer.uploaded === images[number]) return;
      const ownSide = Math.min(sides[number], side);
      const mipmaps = buildMipmaps(images[number], ownSide, ownSide, layer.cutout);
      while (mipmaps[0].width < side) mipmaps.unshift(doubled(mipmaps[0]));
      uploadMipmaps(this.#gpu.device, this.texture, number, mipmaps);
      layer.uploaded = images[number];
      layer.meanColor = Array.from(mipmaps.at(-1)!.data, (byte) => srgbToLinear(byte / 255));
    });
  }
}
