import pyramidCode from '../../../shaders/depth-pyramid.wgsl?raw';
import type { Gpu } from '../gpu/gpu.ts';
import { declare, type Pipelines } from '../gpu/pipelines.ts';
import type { RenderTargets } from '../gpu/render-targets.ts';

/** The side of the square of pixels under one texel of the finest level. */
export const TILE_PIXELS = 4;
/** Coarser levels would save few reads, and each costs a dispatch. */
const LEVELS = 5;

interface Step {
  readonly pipeline: GPUComputePipeline;
  readonly group: GPUBindGroup;
  readonly size: readonly number[];
}

/** The farthest depth of ever larger squares of the screen, against which boxes are tested for occlusion. */
export class DepthPyramid {
  readonly #gpu: Gpu;
  readonly #pipelines: Pipelines;
  #steps: Step[] = [];
  #depth: GPUTextureView | undefined;
  #texture: GPUTexture;

  constructor(gpu: Gpu, pipelines: Pipelines) {
    this.#gpu = gpu;
    this.#pipelines = pipelines;
    this.#texture = this.#create([1, 1]);
  }

  /** Replaced when the targets are. */
  get texture(): GPUTexture {
    return this.#texture;
  }

  compile(): GPUComputePipeline[] | undefined {
    const { samples, depthAlias } = this.#pipelines;
    const code = depthAlias + declare({ SAMPLES: samples, TILE_PIXELS }) + pyramidCode;
    const fromDepth = this.#pipelines.compute('fromDepth', code, undefined, samples);
    const fromFiner = this.#pipelines.compute('fromFiner', code);
    return fromDepth && fromFiner && [fromDepth, fromFiner];
  }

  /** Returns whether it can be built. */
  fit(targets: RenderTargets): boolean {
    const reducers = this.compile();
    if (!reducers) return false;
    if (targets.depth !== this.#depth) this.#steps = this.#plan(targets, reducers);
    this.#depth = targets.depth;
    return true;
  }

  build(pass: GPUComputePassEncoder): void {
    for (const { pipeline, group, size } of this.#steps) {
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, group);
      pass.dispatchWorkgroups(Math.ceil(size[0] / 8), Math.ceil(size[1] / 8));
    }
  }

  #plan({ width, height, depth }: RenderTargets, [fromDepth, fromFiner]: GPUComputePipeline[]): Step[] {
    this.#gpu.release(this.#texture);
    this.#texture = this.#create([width, height]);
    const viewOf = (level: number): GPUTextureView =>
      this.#texture.createView({ baseMipLevel: level, mipLevelCount: 1 });
    return Array.from({ length: LEVELS }, (_, level) => {
      const pipeline = level === 0 ? fromDepth : fromFiner;
      const sources = level === 0 ? [depth] : [undefined, viewOf(level - 1)];
      return {
        pipeline,
        group: this.#gpu.bind(pipeline.getBindGroupLayout(0), [viewOf(level), ...sources]),
        size: [this.#texture.width >> level, this.#texture.height >> level],
      };
    });
  }

  /** Padded so that every level halves exactly. */
  #create(pixels: number[]): GPUTexture {
    const multiple = 1 << (LEVELS - 1);
    return this.#gpu.texture({
      label: 'depth pyramid',
      size: pixels.map((side) => Math.ceil(side / TILE_PIXELS / multiple) * multiple),
      mipLevelCount: LEVELS,
      format: 'r32float',
      usage: GPUTextureUsage.STORAGE_BINDING | GPUTextureUsage.TEXTURE_BINDING,
    });
  }
}
