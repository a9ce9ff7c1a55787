import atmosphereCode from '../../../shaders/atmosphere.wgsl?raw';
import frameCode from '../../../shaders/frame.wgsl?raw';
import { type Preset, PRESETS, type View, VIEWS } from '../frame.ts';
import { Derived, type Gpu } from './gpu.ts';

export interface RenderRecipe {
  /** Follows the frame's declarations and the atmosphere. */
  readonly code: string;
  readonly vertex: string;
  readonly fragment?: string;
  /** The bind groups after the frame's. */
  readonly layouts: readonly GPUBindGroupLayout[];
  readonly buffers?: GPUVertexBufferLayout[];
  readonly constants?: Readonly<Record<string, number>>;
  /** In pixels' worth of depth, towards the eye. */
  readonly slopeBias?: number;
  readonly primitive?: GPUPrimitiveState;
  /** 'solid' and 'cutout' write depth, 'depth' and 'shadow' nothing else; 'blend' and 'backdrop' only test it. */
  readonly mode: 'solid' | 'cutout' | 'depth' | 'shadow' | 'blend' | 'backdrop' | 'overlay';
}

const DIMMED: GPUBlendComponent = { srcFactor: 'zero', dstFactor: 'one-minus-src-alpha' };
export const PREMULTIPLIED: GPUBlendComponent = { srcFactor: 'one', dstFactor: 'one-minus-src-alpha' };

/** Compiles each pipeline when a frame first needs it, for the preset and view of that frame. */
export class Pipelines {
  readonly #gpu: Gpu;
  readonly #format: GPUTextureFormat;
  readonly #frameLayout: GPUBindGroupLayout;
  readonly #modules = new Map<string, GPUShaderModule>();
  readonly #pipelines = new Map<string, GPURenderPipeline>();
  readonly #depthLayouts: Record<number, GPUBindGroupLayout> = {};
  readonly #sampler = new Derived<GPUSampler>();
  #preset = PRESETS.low;
  #view: View = 'shaded';
  #style = '';

  constructor(gpu: Gpu, format: GPUTextureFormat, frameLayout: GPUBindGroupLayout) {
    this.#gpu = gpu;
    this.#format = format;
    this.#frameLayout = frameLayout;
  }

  get view(): View {
    return this.#view;
  }

  /** For the textures of blocks and meshes. Fine shaders repeat them themselves, so that no edge wraps around. */
  get sampler(): GPUSampler {
    const { fine } = this.#preset;
    const smooth = { minFilter: 'linear', magFilter: 'linear', mipmapFilter: 'linear' } as const;
    return this.#sampler.get([fine], () =>
      this.#gpu.device.createSampler({
        label: 'textures',
        ...(fine ? { ...smooth, maxAnisotropy: 8 } : { addressModeU: 'repeat', addressModeV: 'repeat' }),
      }),
    );
  }

  get isFine(): boolean {
    return this.#preset.fine;
  }

  get samples(): number {
    return this.#preset.samples;
  }

  /** Declares `SceneDepth`, the type of the depth buffer. */
  get depthAlias(): string {
    return `alias SceneDepth = texture_depth${this.samples > 1 ? '_multisampled' : ''}_2d;\n`;
  }

  /** Of a bind group that holds only the depth buffer. */
  get depthLayout(): GPUBindGroupLayout {
    return (this.#depthLayouts[this.samples] ??= this.#gpu.layout('scene depth', [
      {
        visibility: GPUShaderStage.FRAGMENT,
        texture: { sampleType: 'depth', multisampled: this.samples > 1 },
      },
    ]));
  }

  use(preset: Preset, view: View): void {
    this.#preset = preset;
    this.#view = view;
    this.#style = `${preset.samples} ${preset.cascades.length} ${preset.fine} ${view}`;
  }

  /** `label` must tell this recipe from every other. */
  render(label: string, recipe: () => RenderRecipe): GPURenderPipeline {
    const key = `${label} ${this.#style}`;
    let pipeline = this.#pipelines.get(key);
    if (!pipeline) this.#pipelines.set(key, (pipeline = this.#compile(label, recipe())));
    return pipeline;
  }

  compute(entryPoint: string, code: string, layout: GPUBindGroupLayout): GPUComputePipeline {
    return this.#gpu.device.createComputePipeline({
      label: entryPoint,
      layout: this.#layout(entryPoint, [layout]),
      compute: { module: this.#module(entryPoint, frameCode + code), entryPoint },
    });
  }

  #compile(label: string, recipe: RenderRecipe): GPURenderPipeline {
    const { mode } = recipe;
    const isShadow = mode === 'shadow';
    const module = this.#module(label, frameCode + atmosphereCode + recipe.code);
    const constants = {
      FINE: Number(this.#preset.fine),
      CASCADES: this.#preset.cascades.length,
      VIEW: VIEWS.indexOf(this.#view),
      ...recipe.constants,
    };
    const blend =
      mode === 'blend' || mode === 'overlay'
        ? { color: PREMULTIPLIED, alpha: this.samples > 1 ? DIMMED : PREMULTIPLIED }
        : undefined;
    // The target's alpha is glow, while a cut-out's is coverage.
    const keepsGlow = this.samples > 1 && (mode === 'cutout' || this.#view !== 'shaded');
    const writeMask = mode === 'depth' ? 0 : GPUColorWrite.ALL - (keepsGlow ? GPUColorWrite.ALPHA : 0);
    const targets = isShadow ? [] : [{ format: this.#format, blend, writeMask }];
    return this.#gpu.device.createRenderPipeline({
      label,
      layout: this.#layout(label, recipe.layouts),
      vertex: { module, constants, entryPoint: recipe.vertex, buffers: recipe.buffers },
      fragment: recipe.fragment ? { module, constants, entryPoint: recipe.fragment, targets } : undefined,
      primitive: recipe.primitive,
      depthStencil: {
        format: isShadow ? 'depth16unorm' : 'depth32float',
        depthWriteEnabled: !blend && mode !== 'backdrop',
        depthBiasSlopeScale: recipe.slopeBias,
        depthCompare: mode === 'overlay' ? 'always' : 'greater-equal',
      },
      multisample: {
        count: isShadow ? 1 : this.samples,
        alphaToCoverageEnabled: mode === 'cutout' && this.samples > 1,
      },
    });
  }

  #layout(label: string, layouts: readonly GPUBindGroupLayout[]): GPUPipelineLayout {
    return this.#gpu.device.createPipelineLayout({
      label,
      bindGroupLayouts: [this.#frameLayout, ...layouts],
    });
  }

  #module(label: string, code: string): GPUShaderModule {
    if (!this.#modules.has(code))
      this.#modules.set(code, this.#gpu.device.createShaderModule({ label, code }));
    return this.#modules.get(code)!;
  }
}
