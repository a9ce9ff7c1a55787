import atmosphereCode from '../../../shaders/atmosphere.wgsl?raw';
import frameCode from '../../../shaders/frame.wgsl?raw';
import { type Preset, PRESETS, type View, VIEWS } from '../frame.ts';
import { Derived, type Gpu } from './gpu.ts';

type Constants = Readonly<Record<string, number | boolean>>;

export interface RenderRecipe {
  /** Follows the frame's declarations and the atmosphere. */
  readonly code: string;
  readonly vertex: string;
  readonly fragment?: string;
  /** The bind groups after the frame's. */
  readonly layouts: readonly GPUBindGroupLayout[];
  readonly buffers?: GPUVertexBufferLayout[];
  readonly constants?: Constants;
  /** In pixels' worth of depth, towards the eye. */
  readonly slopeBias?: number;
  readonly primitive?: GPUPrimitiveState;
  /** 'solid' and 'cutout' write depth, 'depth' and 'shadow' nothing else; 'blend' and 'backdrop' only test it. */
  readonly mode: 'solid' | 'cutout' | 'depth' | 'shadow' | 'blend' | 'backdrop' | 'overlay';
}

const DIMMED: GPUBlendComponent = { srcFactor: 'zero', dstFactor: 'one-minus-src-alpha' };
export const PREMULTIPLIED: GPUBlendComponent = { srcFactor: 'one', dstFactor: 'one-minus-src-alpha' };

/** Written into the code, because Safari refuses a pipeline with an override that one of its stages does not use. */
export function declare(constants: Constants): string {
  return Object.entries(constants)
    .map(([name, value]) => `const ${name} = ${typeof value === 'number' ? `${value}u` : value};\n`)
    .join('');
}

/**
 * Compiles pipelines in the background, for the preset and view in use. Asking for one starts that,
 * and gives undefined until it is there, or for good if it has failed.
 */
export class Pipelines {
  /** Whether all that was asked for since `use` had finished compiling. */
  isComplete = true;
  /** Why something that was asked for since `use` did not compile. */
  failure: Error | undefined;
  /** If cleared, asking starts nothing until the next `use`. */
  startsMore = true;
  readonly #gpu: Gpu;
  readonly #format: GPUTextureFormat;
  readonly #frameLayout: GPUBindGroupLayout;
  readonly #modules = new Map<string, GPUShaderModule>();
  readonly #pipelines = new Map<string, GPUPipelineBase | Error | undefined>();
  readonly #compiling = new Set<Promise<unknown>>();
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

  get isCompiling(): boolean {
    return this.#compiling.size > 0;
  }

  async whenCompiled(): Promise<void> {
    await Promise.all(this.#compiling);
  }

  use(preset: Preset, view: View): void {
    this.#preset = preset;
    this.#view = view;
    this.#style = `${preset.samples} ${preset.cascades.length} ${preset.fine} ${view}`;
    this.isComplete = this.startsMore = true;
    this.failure = undefined;
  }

  /** `label` must tell this recipe from every other. */
  render(label: string, recipe: () => RenderRecipe): GPURenderPipeline | undefined {
    return this.#get(label, this.#style, () => this.#compile(label, recipe()));
  }

  /** One triangle over a whole target, with a layout of its own. `variant` must change with the code. */
  screen(
    entryPoint: string,
    code: string,
    target: GPUColorTargetState,
    variant = 0,
  ): GPURenderPipeline | undefined {
    return this.#get(entryPoint, variant, () => {
      const module = this.#module(entryPoint, code);
      return this.#gpu.device.createRenderPipelineAsync({
        label: entryPoint,
        layout: 'auto',
        vertex: { module },
        fragment: { module, entryPoint, targets: [target] },
      });
    });
  }

  /** With a `layout`, it follows the frame's declarations and bind group. `variant` must change with the code. */
  compute(
    entryPoint: string,
    code: string,
    layout?: GPUBindGroupLayout,
    variant = 0,
  ): GPUComputePipeline | undefined {
    return this.#get(entryPoint, variant, () =>
      this.#gpu.device.createComputePipelineAsync({
        label: entryPoint,
        layout: layout ? this.#layout(entryPoint, [layout]) : 'auto',
        compute: { module: this.#module(entryPoint, layout ? frameCode + code : code), entryPoint },
      }),
    );
  }

  #get<Pipeline extends GPUPipelineBase>(
    label: string,
    variant: string | number,
    compile: () => Promise<Pipeline>,
  ): Pipeline | undefined {
    const key = `${label} ${variant}`;
    if (this.startsMore && !this.#pipelines.has(key)) {
      this.#pipelines.set(key, undefined);
      const compiling: Promise<unknown> = compile()
        .catch((cause: Error) => {
          const message = `The pipeline "${label}" did not compile: ${cause.message}`;
          this.#gpu.report(message);
          return new Error(message, { cause });
        })
        .then((result) => this.#pipelines.set(key, result) && this.#compiling.delete(compiling));
      this.#compiling.add(compiling);
    }
    const pipeline = this.#pipelines.get(key);
    if (pipeline instanceof Error) return void (this.failure ??= pipeline);
    if (!pipeline) this.isComplete = false;
    return pipeline as Pipeline | undefined;
  }

  #compile(label: string, recipe: RenderRecipe): Promise<GPURenderPipeline> {
    const { mode } = recipe;
    const isShadow = mode === 'shadow';
    const constants = declare({
      FINE: this.#preset.fine,
      CASCADES: this.#preset.cascades.length,
      MIRROR_STEPS: this.#preset.mirrorSteps,
      VIEW: VIEWS.indexOf(this.#view),
      ...recipe.constants,
    });
    const module = this.#module(label, constants + frameCode + atmosphereCode + recipe.code);
    const blend =
      mode === 'blend' || mode === 'overlay'
        ? { color: PREMULTIPLIED, alpha: this.samples > 1 ? DIMMED : PREMULTIPLIED }
        : undefined;
    // The target's alpha is glow, while a cut-out's is coverage.
    const keepsGlow = this.samples > 1 && (mode === 'cutout' || this.#view !== 'shaded');
    const writeMask = mode === 'depth' ? 0 : GPUColorWrite.ALL - (keepsGlow ? GPUColorWrite.ALPHA : 0);
    const targets = isShadow ? [] : [{ format: this.#format, blend, writeMask }];
    return this.#gpu.device.createRenderPipelineAsync({
      label,
      layout: this.#layout(label, recipe.layouts),
      vertex: { module, entryPoint: recipe.vertex, buffers: recipe.buffers },
      fragment: recipe.fragment ? { module, entryPoint: recipe.fragment, targets } : undefined,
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
