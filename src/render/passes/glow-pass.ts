import glowCode from '../../../shaders/glow.wgsl?raw';
import type { Tally } from '../gpu/drawing.ts';
import type { FrameCommands } from '../gpu/frame-commands.ts';
import { Derived, type Gpu } from '../gpu/gpu.ts';
import { type Pipelines, PREMULTIPLIED } from '../gpu/pipelines.ts';
import type { RenderTargets } from '../gpu/render-targets.ts';

/** The coarsest level is about this many texels high, so a halo covers the same share of any screen. */
const COARSEST_TEXELS = 20;
const HALO_FORMAT = 'rgba16float';

interface Step {
  readonly pipeline: GPURenderPipeline;
  readonly group: GPUBindGroup;
  /** The canvas if absent. */
  readonly target?: GPUTextureView;
  readonly loadOp: GPULoadOp;
}

/** Takes the resolved scene to the canvas, adding a halo: what glows is blurred down a chain of levels and up again. */
export class GlowPass {
  readonly #gpu: Gpu;
  readonly #targets: RenderTargets;
  readonly #steps = new Derived<Step[]>();
  readonly #pipelines: Pipelines;
  #halo: GPUTexture | undefined;

  constructor(gpu: Gpu, pipelines: Pipelines, targets: RenderTargets) {
    this.#pipelines = pipelines;
    this.#gpu = gpu;
    this.#targets = targets;
  }

  compile(): GPURenderPipeline[] | undefined {
    if (this.#pipelines.samples === 1) return undefined;
    const targets: Record<string, GPUColorTargetState> = {
      shrink: { format: HALO_FORMAT },
      spread: { format: HALO_FORMAT, blend: { color: PREMULTIPLIED, alpha: PREMULTIPLIED } },
      compose: { format: this.#targets.format },
    };
    const all = Object.entries(targets).map(([name, target]) =>
      this.#pipelines.screen(name, glowCode, target),
    );
    return all.every((pipeline) => pipeline !== undefined) ? all : undefined;
  }

  /** Does nothing under a preset that draws straight to the canvas. */
  draw(commands: FrameCommands, tally: Tally): void {
    const { resolved } = this.#targets;
    const pipelines = this.compile();
    const steps = this.#steps.get([resolved], () => this.#plan(resolved, pipelines));
    for (const { pipeline, group, target, loadOp } of steps) {
      commands.cover('glow', target ?? this.#targets.screen(), loadOp, pipeline, group);
      tally.calls++;
    }
  }

  #plan(scene: GPUTexture | undefined, pipelines: GPURenderPipeline[] | undefined): Step[] {
    this.#gpu.release(this.#halo);
    if (!scene || !pipelines) return [];
    const [shrink, spread, compose] = pipelines;
    const count = Math.max(Math.round(Math.log2(scene.height / COARSEST_TEXELS)), 1);
    const halo = (this.#halo = this.#gpu.texture({
      label: 'halo',
      size: [Math.ceil(scene.width / 2), Math.ceil(scene.height / 2)],
      mipLevelCount: count,
      format: HALO_FORMAT,
      usage: GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING,
    }));
    const levels = Array.from({ length: count }, (_, baseMipLevel) =>
      halo.createView({ baseMipLevel, mipLevelCount: 1 }),
    );
    const sampler = this.#gpu.device.createSampler({
      label: 'halo',
      minFilter: 'linear',
      magFilter: 'linear',
    });
    const sceneView = scene.createView();
    const step = (pipeline: GPURenderPipeline, source: GPUTextureView, target?: GPUTextureView): Step => ({
      pipeline,
      target,
      loadOp: pipeline === spread ? 'load' : 'clear',
      group: this.#gpu.bind(pipeline.getBindGroupLayout(0), [
        source,
        sampler,
        target ? undefined : sceneView,
      ]),
    });
    return [
      ...levels.map((level, index) => step(shrink, levels[index - 1] ?? sceneView, level)),
      ...levels
        .slice(1)
        .map((level, index) => step(spread, level, levels[index]))
        .reverse(),
      step(compose, levels[0]),
    ];
  }
}
