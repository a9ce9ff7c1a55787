import clustersCode from '../../../shaders/clusters.wgsl?raw';
import cullCode from '../../../shaders/cull.wgsl?raw';
import { DepthPyramid, TILE_PIXELS } from './depth-pyramid.ts';
import type { Viewpoint } from '../gpu/frame-bindings.ts';
import type { FrameCommands } from '../gpu/frame-commands.ts';
import { Derived, type Gpu } from '../gpu/gpu.ts';
import { type PackedChunks, RUN_QUADS } from '../chunks/packed-chunks.ts';
import { declare, type Pipelines } from '../gpu/pipelines.ts';

/** An instance draws this many quads of the list, since instances are dear and quads are cheap. */
export const BATCH_QUADS = 256;
export const CLUSTER_DECLARATIONS = declare({ BATCH_QUADS, RUN_QUADS }) + clustersCode;
const CODE = declare({ TILE_PIXELS }) + CLUSTER_DECLARATIONS + cullCode;

/** `Job` in shaders/cull.wgsl: three draws, then four words. */
const DRAW_WORDS = 8;
export const DRAW_BYTES = DRAW_WORDS * 4;
const JOB_WORDS = 3 * DRAW_WORDS + 4;
const QUADS_WORD = 5;

/**
 * Without occlusion culling the camera takes `everything` at once. With it, `early` lists what was
 * visible before, and `late` lists whatever else shows in the depth that those have left.
 */
const PHASES = ['everything', 'early', 'late', 'shadow'] as const;
export type Phase = (typeof PHASES)[number];

/** The result of one culling run: the arguments of three indirect draws, and what their shader reads. */
export interface CullJob {
  readonly draws: GPUBuffer;
  readonly drawGroup: GPUBindGroup;
}

/** What the camera's jobs counted, from the words of `FrameCommands.copyCounters`. */
export function readCounters(words: Uint32Array): { drawn: number; misjudged: number } {
  const quadsOf = (job: number, layer: number): number =>
    words[job * JOB_WORDS + layer * DRAW_WORDS + QUADS_WORD] ?? 0;
  const late = quadsOf(1, 0) + quadsOf(1, 1);
  return {
    drawn: quadsOf(0, 0) + quadsOf(0, 1) + quadsOf(0, 2) + late + quadsOf(1, 2),
    misjudged: late + (words[2 * JOB_WORDS - 1] ?? 0),
  };
}

/** Turns the cluster table into lists of quads. The lists are reused, so draw each job before running the next. */
export class CullPass {
  readonly drawLayout: GPUBindGroupLayout;
  /** Fit it before the frame's first `run`: it may not be replaced while commands refer to it. */
  readonly pyramid: DepthPyramid;
  readonly #gpu: Gpu;
  readonly #chunks: PackedChunks;
  readonly #layout: GPUBindGroupLayout;
  readonly #pipelines: Pipelines;
  readonly #slots: { draws: GPUBuffer; groups: Derived<GPUBindGroup[]> }[] = [];
  readonly #words = new Uint32Array(JOB_WORDS);
  #nextSlot = 0;

  constructor(gpu: Gpu, pipelines: Pipelines, chunks: PackedChunks) {
    const { COMPUTE, VERTEX } = GPUShaderStage;
    const written = { visibility: COMPUTE, buffer: { type: 'storage' } } as const;
    const drawn = { visibility: VERTEX, buffer: { type: 'read-only-storage' } } as const;
    this.#gpu = gpu;
    this.#chunks = chunks;
    this.#layout = gpu.layout('culling', [
      written,
      written,
      written,
      { ...drawn, visibility: COMPUTE },
      { visibility: COMPUTE, texture: { sampleType: 'unfilterable-float' } },
    ]);
    this.drawLayout = gpu.layout('culled quads', [drawn, drawn, drawn, drawn]);
    this.#pipelines = pipelines;
    this.pyramid = new DepthPyramid(gpu, pipelines);
  }

  compile(entryPoint: 'cull' | 'listInOrder'): GPUComputePipeline | undefined {
    return this.#pipelines.compute(entryPoint, CODE, this.#layout);
  }

  beginFrame(): void {
    const [opaque, cutout] = this.#chunks.layerRuns;
    [0, opaque, opaque + cutout].forEach((listStart, layer) => {
      this.#words.set([BATCH_QUADS * 6, 0, 0, 0, 0, 0, listStart], layer * DRAW_WORDS);
    });
    this.#nextSlot = 0;
  }

  run(commands: FrameCommands, viewpoint: Viewpoint, phase: Phase): CullJob | undefined {
    const { clusters, records, runList, order, orderCount } = this.#chunks;
    const cull = this.compile('cull');
    if (!cull) return undefined;
    const { draws, groups } = (this.#slots[this.#nextSlot++] ??= {
      draws: this.#gpu.buffer(
        'indirect draws',
        JOB_WORDS * 4,
        GPUBufferUsage.STORAGE | GPUBufferUsage.INDIRECT | GPUBufferUsage.COPY_SRC,
      ),
      groups: new Derived(),
    });
    this.#words.set([PHASES.indexOf(phase), clusters.ranges.end, orderCount], 3 * DRAW_WORDS);
    this.#gpu.write(draws, 0, this.#words);

    if (phase === 'late') {
      const pyramidPass = commands.computePass('depth pyramid');
      this.pyramid.build(pyramidPass);
      pyramidPass.end();
    }
    const shared = [draws, clusters.buffer, runList.buffer];
    const { texture } = this.pyramid;
    const [cullGroup, drawGroup] = groups.get([...shared, order, records.buffer, texture], () => [
      this.#gpu.bind(this.#layout, [...shared, order, texture.createView()]),
      this.#gpu.bind(this.drawLayout, [...shared, records.buffer]),
    ]);
    const pass = commands.computePass(phase === 'shadow' ? 'shadows' : 'culling');
    pass.setBindGroup(0, viewpoint.group);
    pass.setBindGroup(1, cullGroup);
    pass.setPipeline(cull);
    pass.dispatchWorkgroups(Math.ceil(clusters.ranges.end / 64) || 1);
    const blends = orderCount > 0 && (phase === 'everything' || phase === 'late');
    const listInOrder = blends && this.compile('listInOrder');
    if (listInOrder) {
      pass.setPipeline(listInOrder);
      pass.dispatchWorkgroups(1);
    }
    pass.end();
    if (phase !== 'shadow') commands.copyCounters(draws);
    return { draws, drawGroup };
  }
}
