import surfaceCode from '../../../shaders/block-surface.wgsl?raw';
import lightingCode from '../../../shaders/lighting.wgsl?raw';
import plainCode from '../../../shaders/plain-blocks.wgsl?raw';
import translucentCode from '../../../shaders/translucent.wgsl?raw';
import { TRANSPARENCIES } from '../../blocks/block-definition.ts';
import type { BlockMaterials } from './block-materials.ts';
import { CUTOUT, OPAQUE, TRANSLUCENT } from './chunk-geometry.ts';
import type { Drawing } from '../gpu/drawing.ts';
import type { Pipelines, RenderRecipe } from '../gpu/pipelines.ts';

const FRAGMENTS = {
  fine: ['solidFragment', 'translucentFragment'],
  plain: ['plainSolidFragment', 'plainTranslucentFragment'],
};

/** One way to get the corners of blocks' faces into the shader. */
export interface CornerSource extends Pick<RenderRecipe, 'code' | 'vertex' | 'buffers'> {
  readonly name: string;
  /** Of bind group 2. */
  readonly layout: GPUBindGroupLayout;
}

/** The shading of blocks. Both vertex formats go through it, which is why they give the same picture. */
export class BlockPipelines {
  readonly #pipelines: Pipelines;
  readonly #materials: BlockMaterials;
  readonly #solidLayout: GPUBindGroupLayout;

  /** `solidLayout` is that of bind group 3, in which the translucent layer finds the solid world. */
  constructor(pipelines: Pipelines, materials: BlockMaterials, solidLayout: GPUBindGroupLayout) {
    this.#pipelines = pipelines;
    this.#materials = materials;
    this.#solidLayout = solidLayout;
  }

  compile(source: CornerSource, layer: number, isShadow: boolean): GPURenderPipeline | undefined {
    const label = `${source.name} ${TRANSPARENCIES[layer]}${isShadow ? ' shadow' : ''}`;
    return this.#pipelines.render(label, () => this.#recipe(source, layer, isShadow));
  }

  /** Sets the pipeline of one layer and the materials, and returns whether there is one yet. */
  use({ pass, viewpoint }: Drawing, source: CornerSource, layer: number): boolean {
    const pipeline = this.compile(source, layer, viewpoint.shadowMap !== undefined);
    if (!pipeline) return false;
    pass.setPipeline(pipeline);
    pass.setBindGroup(1, this.#materials.group(this.#pipelines.sampler));
    return true;
  }

  #recipe(source: CornerSource, layer: number, isShadow: boolean): RenderRecipe {
    const { view, isFine } = this.#pipelines;
    const shared = {
      code: lightingCode + surfaceCode + translucentCode + plainCode + source.code,
      vertex: source.vertex,
      buffers: source.buffers,
      layouts: [this.#materials.layout, source.layout, ...(layer === TRANSLUCENT ? [this.#solidLayout] : [])],
      constants: { LAYER: layer },
      // The other layers hold quads that are seen from both sides, so their shader drops back faces itself.
      primitive: { cullMode: layer === OPAQUE ? 'back' : 'none' } as const,
    };
    if (isShadow)
      return { ...shared, mode: 'shadow', fragment: layer === CUTOUT ? 'cutoutShadowFragment' : undefined };
    const shaded = FRAGMENTS[isFine ? 'fine' : 'plain'][Number(layer === TRANSLUCENT)];
    const mode = (['solid', 'cutout', 'blend'] as const)[layer];
    return { ...shared, mode, fragment: view === 'shaded' ? shaded : 'debugFragment' };
  }
}
