import packedCode from '../../../shaders/packed-chunk.wgsl?raw';
import type { BlockPipelines, CornerSource } from '../chunks/block-pipelines.ts';
import { BATCH_QUADS, CLUSTER_DECLARATIONS, type CullJob, DRAW_BYTES } from './cull-pass.ts';
import type { Drawing } from '../gpu/drawing.ts';
import type { Gpu } from '../gpu/gpu.ts';

/** The first four differ, so that a software adapter shades a quad's corners side by side. */
const QUAD_INDICES = [0, 1, 2, 3, 2, 1];

/** Draws the packed quads that culling listed, with one indirect draw a layer. */
export class ChunkPass {
  readonly source: CornerSource;
  readonly #pipelines: BlockPipelines;
  readonly #indices: GPUBuffer;

  constructor(gpu: Gpu, pipelines: BlockPipelines, layout: GPUBindGroupLayout) {
    this.#pipelines = pipelines;
    this.source = {
      name: 'packed',
      code: CLUSTER_DECLARATIONS + packedCode,
      vertex: 'packedVertex',
      layout,
    };
    const indices = new Uint16Array(BATCH_QUADS * 6).map(
      (_, at) => Math.floor(at / 6) * 4 + QUAD_INDICES[at % 6],
    );
    this.#indices = gpu.buffer('quad indices', indices.byteLength, GPUBufferUsage.INDEX);
    gpu.write(this.#indices, 0, indices);
  }

  draw(drawing: Drawing, job: CullJob, layer: number): void {
    const { pass } = drawing;
    if (!this.#pipelines.use(drawing, this.source, layer)) return;
    pass.setBindGroup(2, job.drawGroup);
    pass.setIndexBuffer(this.#indices, 'uint16');
    pass.drawIndexedIndirect(job.draws, layer * DRAW_BYTES);
    drawing.tally.calls++;
  }
}
