import copyCode from '../../../shaders/depth-copy.wgsl?raw';
import type { FrameCommands } from '../gpu/frame-commands.ts';
import { Derived, type Gpu } from '../gpu/gpu.ts';
import type { Pipelines } from '../gpu/pipelines.ts';
import type { RenderTargets } from '../gpu/render-targets.ts';

const FORMAT = 'r32float';

/**
 * The solid world as water needs it: the depth, from which it takes its colour, and the picture, which it mirrors.
 * A pass could read its own depth by attaching it read-only, but Safari then neither loads nor keeps what is in it.
 */
export class SolidCopy {
  /** Of a bind group that holds only the two copies. */
  readonly layout: GPUBindGroupLayout;
  /** For the last solid pass to resolve into. Absent without multisampling, where water mirrors no land. */
  color: GPUTextureView | undefined;
  readonly #gpu: Gpu;
  readonly #pipelines: Pipelines;
  readonly #source = new Derived<GPUBindGroup>();
  #depth: GPUTextureView | undefined;
  #textures: GPUTexture[] = [];
  #copy: { view: GPUTextureView; group: GPUBindGroup } | undefined;

  constructor(gpu: Gpu, pipelines: Pipelines) {
    this.#gpu = gpu;
    this.#pipelines = pipelines;
    const copy = {
      visibility: GPUShaderStage.FRAGMENT,
      texture: { sampleType: 'unfilterable-float' },
    } as const;
    this.layout = gpu.layout('solid world', [copy, copy]);
  }

  compile(): GPURenderPipeline | undefined {
    const { depthAlias, samples } = this.#pipelines;
    return this.#pipelines.screen('copyDepth', depthAlias + copyCode, { format: FORMAT }, samples);
  }

  fit({ depth, resolved, width, height }: RenderTargets): void {
    if (depth === this.#depth) return;
    this.#depth = depth;
    for (const texture of this.#textures) this.#gpu.release(texture);
    const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING;
    const formats: GPUTextureFormat[] = resolved ? [FORMAT, resolved.format] : [FORMAT];
    this.#textures = formats.map((format) =>
      this.#gpu.texture({ label: 'solid world', size: [width, height], format, usage }),
    );
    const [view, color] = this.#textures.map((texture) => texture.createView());
    this.color = color;
    this.#copy = { view, group: this.#gpu.bind(this.layout, [view, color ?? view]) };
  }

  /** Returns the bind group of the copies, if they could be made. */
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
