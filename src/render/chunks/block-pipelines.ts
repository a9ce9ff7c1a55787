import surfaceCode from '../../../shaders/block-surface.wgsl?raw';
import lightingCode from '../../../shaders/lighting.wgsl?raw';
import plainCode from '../../../shaders/plain-blocks.wgsl?raw';
import translucentCode from '../../../shaders/translucent.wgsl?raw';
import { TRANSPARENCIES } from '../../blocks/block-definition.ts';
import type { BlockMaterials } from './block-materials.ts';
import { CUTOUT, OPAQUE, TRANSLUCENT } from './chunk-geometry.ts';
import type { Drawing } from '../gpu/drawing.ts';
import { Derived, type Gpu } from '../gpu/gpu.ts';
import type { Pipelines, RenderRecipe } from '../gpu/pipelines.ts';
import type { RenderTargets } from '../gpu/render-targets.ts';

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
  readonly #gpu: Gpu;
  readonly #pipelines: Pipelines;
  readonly #materials: BlockMaterials;
  readonly #targets: RenderTargets;
  readonly #depthGroup = new Derived<GPUBindGroup>();

  constructor(gpu: Gpu, pipelines: Pipelines, materials: BlockMaterials, targets: RenderTargets) {
    this.#gpu = gpu;
    this.#pipelines = pipelines;
    this.#materials = materials;
    this.#targets = targets;
  }

  /** Sets the pipeline of one layer, and every bind group but the source's. */
  use({ pass, viewpoint }: Drawing, source: CornerSource, layer: number): void {
    const pipelines = this.#pipelines;
    const isShadow = viewpoint.shadowMap !== undefined;
    const label = `${source.name} ${TRANSPARENCIES[layer]}${isShadow ? ' shadow' : ''}`;
    pass.setPipeline(pipelines.render(label, () => this.#recipe(source, layer, isShadow)));
    pass.setBindGroup(1, this.#materials.group(pipelines.sampler));
    if (layer !== TRANSLUCENT) return;
    const { depth } = this.#targets;
    pass.setBindGroup(
      3,
      this.#depthGroup.get([depth], () => this.#gpu.bind(pipelines.depthLayout, [depth])),
    );
  }

  #recipe(source: CornerSource, layer: number, isShadow: boolean): RenderRecipe {
    const { depthAlias, depthLayout, view, isFine } = this.#pipelines;
    const shared = {
      code: depthAlias + lightingCode + surfaceCode + translucentCode + plainCode + source.code,
      vertex: source.vertex,
      buffers: source.buffers,
      layouts: [this.#materials.layout, source.layout, ...(layer === TRANSLUCENT ? [depthLayout] : [])],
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
