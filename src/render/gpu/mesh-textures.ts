import type { Pixels } from '../../blocks/block-definition.ts';
import { Derived, type Gpu } from './gpu.ts';
import { MAX_IMAGE_SIDE } from './images.ts';
import { buildMipmaps, sideFor, uploadMipmaps } from './mipmaps.ts';

/** The textures of meshes, each at its own size and shared by all meshes that use it. */
export class MeshTextures {
  readonly layout: GPUBindGroupLayout;
  readonly #gpu: Gpu;
  readonly #held = new Map<Pixels, { texture: GPUTexture; group: Derived<GPUBindGroup> }>();

  constructor(gpu: Gpu) {
    this.#gpu = gpu;
    this.layout = gpu.layout('mesh texture', [
      { visibility: GPUShaderStage.FRAGMENT, texture: { viewDimension: '2d-array' } },
      { visibility: GPUShaderStage.FRAGMENT, sampler: {} },
    ]);
  }

  /** Uploads those that are new, and frees all others. */
  keepOnly(images: ReadonlySet<Pixels>): void {
    for (const [image, { texture }] of this.#held) {
      if (images.has(image)) continue;
      this.#gpu.release(texture);
      this.#held.delete(image);
    }
    for (const image of images) {
      if (!this.#held.has(image))
        this.#held.set(image, { texture: this.#upload(image), group: new Derived() });
    }
  }

  group(image: Pixels, sampler: GPUSampler): GPUBindGroup {
    const { texture, group } = this.#held.get(image)!;
    return group.get([sampler], () =>
      this.#gpu.bind(this.layout, [texture.createView({ dimension: '2d-array' }), sampler]),
    );
  }

  #upload(image: Pixels): GPUTexture {
    const [width, height] = [image.width, image.height].map((length) => sideFor(length, MAX_IMAGE_SIDE));
    const mipmaps = buildMipmaps(image, width, height, true);
    const texture = this.#gpu.texture({
      label: 'mesh texture',
      size: [width, height],
      mipLevelCount: mipmaps.length,
      format: 'rgba8unorm-srgb',
      usage: GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST,
    });
    uploadMipmaps(this.#gpu.device, texture, 0, mipmaps);
    return texture;
  }
}
