import copyCode from '../../../shaders/depth-copy.wgsl?raw';
import type { FrameCommands } from '../gpu/frame-commands.ts';
import { Derived, type Gpu } from '../gpu/gpu.ts';
import type { Pipelines } from '../gpu/pipelines.ts';
import type { RenderTargets } from '../gpu/render-targets.ts';

const FORMAT = 'r32float';

/**
 * The depth of the solid world, from which water takes its colour. A pass could read its own depth
 * buffer by attaching it read-only, but Safari then neither loads nor keeps what is in it.
 */
export class DepthCopy {
  /** Of a bind group that holds only the copy. */
  readonly layout: GPUBindGroupLayout;
  readonly #gpu: Gpu;
  readonly #pipelines: Pipelines;
  readonly #source = new Derived<GPUBindGroup>();
  #depth: GPUTextureView | undefined;
  #copy: { texture: GPUTexture; view: GPUTextureView; group: GPUBindGroup } | undefined;

  constructor(gpu: Gpu, pipelines: Pipelines) {
    this.#gpu = gpu;
    this.#pipelines = pipelines;
    this.layout = gpu.layout('solid depth', [
      { visibility: GPUShaderStage.FRAGMENT, texture: { sampleType: 'unfilterable-float' } },
    ]);
  }

  compile(): GPURenderPipeline | undefined {
    const { depthAlias, samples } = this.#pipelines;
    return this.#pipelines.screen('copyDepth', depthAlias + copyCode, { format: FORMAT }, samples);
  }

  fit({ depth, width, height }: RenderTargets): void {
    if (depth === this.#depth) return;
    this.#depth = depth;
    this.#gpu.release(this.#copy?.texture);
    const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING;
    const texture = this.#gpu.texture({ label: 'solid depth', size: [width, height], format: FORMAT, usage });
    const view = texture.createView();
    this.#copy = { texture, view, group: this.#gpu.bind(this.layout, [view]) };
  }

  /** Returns the bind group of the copy, if it could be made. */
  draw(commands: FrameCommands): GPUBindGroup | undefined {
    const pipeline = this.compile();
    if (!pipeline) return undefined;
    const { view, group } = this.#copy!;
    const source = this.#source.get([this.#depth], () =>
      this.#gpu.bind(pipeline.getBindGroupLayout(0), [this.#depth]),
    );
    commands.cover('sky and translucent', view, 'clear', pipeline, source);
    return group;
  }
}
