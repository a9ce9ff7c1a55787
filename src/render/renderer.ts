import type { BlockRegistry } from '../blocks/block-registry.ts';
import type { ReadonlyVec3 } from '../base/space.ts';
import { BlockMaterials } from './chunks/block-materials.ts';
import { BlockPipelines } from './chunks/block-pipelines.ts';
import { type ChunkGeometry, CUTOUT, OPAQUE, TRANSLUCENT } from './chunks/chunk-geometry.ts';
import { ChunkPass } from './passes/chunk-pass.ts';
import { type CullJob, CullPass, type Phase, readCounters } from './passes/cull-pass.ts';
import type { Drawing, Tally } from './gpu/drawing.ts';
import { FrameBindings, type Viewpoint } from './gpu/frame-bindings.ts';
import { FrameCommands } from './gpu/frame-commands.ts';
import { type Frame, PRESETS } from './frame.ts';
import { GlowPass } from './passes/glow-pass.ts';
import { createPlacementLayout } from './scene/gpu-mesh.ts';
import { Gpu } from './gpu/gpu.ts';
import { Images } from './gpu/images.ts';
import { MeshPass } from './passes/mesh-pass.ts';
import { OutlinePass } from './passes/outline-pass.ts';
import { type PackedChunk, PackedChunks } from './chunks/packed-chunks.ts';
import { Pipelines } from './gpu/pipelines.ts';
import { projectCamera } from './scene/projection.ts';
import { RenderTargets } from './gpu/render-targets.ts';
import type { Scene } from './scene/scene.ts';
import { drawSky } from './passes/sky-pass.ts';
import { type VertexChunk, VertexChunks } from './chunks/vertex-chunks.ts';

/** Occlusion culling learns from each frame. It has settled when less than this share of the quads was misjudged. */
const SETTLED_SHARE = 0.15;
const MAX_SETTLING_FRAMES = 2;

export interface RendererOptions {
  readonly canvas: HTMLCanvasElement;
  readonly blocks: BlockRegistry;
  readonly scene: Scene;
  readonly onNotice: (message: string) => void;
}

export interface RenderStats {
  readonly geometryBytes: number;
  /** The capacity of what holds the geometry. */
  readonly bufferBytes: number;
  readonly gpuBytes: number;
  readonly drawCalls: number;
  /** What culling left for the camera in the last finished frame. */
  readonly drawnQuads: number;
  readonly passTimes: Record<string, number> | undefined;
}

/** A chunk without quads holds nothing. */
export interface ChunkHandle {
  readonly packed?: PackedChunk;
  readonly vertices?: VertexChunk;
}

/** Draws chunks, a scene and the sky on one canvas, with one device. */
export class Renderer {
  readonly #gpu: Gpu;
  readonly #targets: RenderTargets;
  readonly #images: Images;
  readonly #bindings: FrameBindings;
  readonly #pipelines: Pipelines;
  readonly #commands: FrameCommands;
  readonly #materials: BlockMaterials;
  readonly #packed: PackedChunks;
  readonly #vertices: VertexChunks;
  readonly #culling: CullPass;
  readonly #chunkPass: ChunkPass;
  readonly #meshes: MeshPass;
  readonly #outlines: OutlinePass;
  readonly #glow: GlowPass;
  #isPacked = true;
  #chunksChanged = true;
  #settlingFrames = 0;
  #isDisposed = false;
  #lastFrame: Pick<RenderStats, 'drawCalls' | 'drawnQuads' | 'passTimes'> = {
    drawCalls: 0,
    drawnQuads: 0,
    passTimes: undefined,
  };

  static async create(options: RendererOptions): Promise<Renderer> {
    const gpu = await Gpu.open();
    try {
      return new Renderer(gpu, options);
    } catch (error) {
      gpu.dispose();
      throw error;
    }
  }

  private constructor(gpu: Gpu, { canvas, blocks, scene, onNotice }: RendererOptions) {
    this.#gpu = gpu;
    this.#targets = new RenderTargets(gpu, canvas);
    this.#images = new Images(onNotice);
    this.#bindings = new FrameBindings(gpu);
    this.#pipelines = new Pipelines(gpu, this.#targets.format, this.#bindings.layout);
    this.#commands = new FrameCommands(gpu);
    this.#materials = new BlockMaterials(gpu, blocks, this.#images, onNotice);
    const blockPipelines = new BlockPipelines(gpu, this.#pipelines, this.#materials, this.#targets);
    const placementLayout = createPlacementLayout(gpu);
    this.#packed = new PackedChunks(gpu);
    this.#vertices = new VertexChunks(gpu, blocks, blockPipelines, placementLayout);
    this.#culling = new CullPass(gpu, this.#pipelines, this.#packed);
    this.#chunkPass = new ChunkPass(gpu, blockPipelines, this.#culling.drawLayout);
    this.#meshes = new MeshPass(gpu, this.#pipelines, scene, this.#images, placementLayout);
    this.#outlines = new OutlinePass(gpu, this.#pipelines, scene);
    this.#glow = new GlowPass(gpu, this.#targets);
  }

  get device(): GPUDevice {
    return this.#gpu.device;
  }

  get isSoftware(): boolean {
    return this.#gpu.isSoftware;
  }

  get maxGeometryBytes(): number {
    return this.#gpu.maxStorageBytes;
  }

  get stats(): RenderStats {
    const geometryBytes = this.#packed.geometryBytes + this.#vertices.geometryBytes;
    const bufferBytes = this.#isPacked ? this.#packed.records.buffer.size : geometryBytes;
    return { geometryBytes, bufferBytes, gpuBytes: this.#gpu.bytes, ...this.#lastFrame };
  }

  /** Whether the same `Frame` would now give another picture, or cull better. */
  get needsFrame(): boolean {
    const isSettling = this.#settlingFrames > 0 && this.#settlingFrames <= MAX_SETTLING_FRAMES;
    const isStale = this.#materials.isStale || this.#meshes.isStale || this.#outlines.isStale;
    return this.#chunksChanged || isSettling || isStale || this.#targets.wasResized;
  }

  /** Resolves when every texture URL has loaded or failed. */
  whenReady(): Promise<void> {
    return this.#images.whenLoaded();
  }

  /** Only while it holds no chunks. */
  setVertexFormat(format: 'packed' | 'vertices'): void {
    this.#isPacked = format === 'packed';
  }

  /** The chunk starts hidden. Its origin is a multiple of its side. Returns undefined if it does not fit. */
  addChunk(geometry: ChunkGeometry, origin: ReadonlyVec3, step: number): ChunkHandle | undefined {
    if (geometry.quadCount === 0) return {};
    const packed = this.#isPacked ? this.#packed.add(geometry, [...origin], step) : undefined;
    const vertices = this.#isPacked ? undefined : this.#vertices.add(geometry, [...origin], step);
    return packed || vertices ? { packed, vertices } : undefined;
  }

  /** `faceMask` has one bit for each of the seven face groups: 0 hides the chunk, and 127 shows all of it. */
  showChunk({ packed, vertices }: ChunkHandle, faceMask: number): void {
    if (packed) this.#packed.show(packed, faceMask);
    if (vertices) this.#vertices.show(vertices, faceMask);
    this.#chunksChanged = true;
  }

  removeChunk({ packed, vertices }: ChunkHandle): void {
    if (packed) this.#packed.remove(packed);
    if (vertices) this.#vertices.remove(vertices);
    this.#chunksChanged = true;
  }

  /** Resolves when the GPU has finished the frame and `stats` describe it, or when the device is lost. */
  async render(frame: Frame): Promise<void> {
    if (this.#isDisposed) return;
    const tally = { calls: 0, quads: 0 };
    const [camera, ...cascades] = this.#prepare(frame);
    this.#commands.begin(frame.measurePasses);
    for (const cascade of frame.view === 'shaded' ? cascades : []) this.#drawShadows(cascade, tally);
    this.#drawWorld(camera, frame.occlusionCulling && this.#isPacked, tally);

    const results = await this.#commands.submit();
    const { drawn, misjudged } = readCounters(results?.counters ?? new Uint32Array(0));
    this.#settlingFrames = misjudged > drawn * SETTLED_SHARE ? this.#settlingFrames + 1 : 0;
    if (!results) return;
    this.#lastFrame = {
      drawCalls: tally.calls,
      drawnQuads: drawn + tally.quads,
      passTimes: results.passTimes,
    };
  }

  dispose(): void {
    this.#isDisposed = true;
    this.#targets.dispose();
    this.#gpu.dispose();
  }

  /** Everything that may replace a buffer or texture happens here, before any command refers to one. */
  #prepare(frame: Frame): Viewpoint[] {
    const preset = PRESETS[frame.quality];
    const targets = this.#targets;
    targets.fit(preset);
    frame.camera.aspect = targets.width / targets.height;
    const projection = projectCamera(frame.camera, frame.viewDistance);
    this.#pipelines.use(preset, frame.view);
    this.#materials.update();
    this.#packed.sortTranslucent(projection.sortCell);
    this.#vertices.sortTranslucent(projection.sortCell);
    this.#chunksChanged = false;
    this.#culling.beginFrame();
    if (frame.occlusionCulling) this.#culling.fitPyramid(targets);
    this.#meshes.update(frame);
    this.#outlines.update(frame);
    return this.#bindings.update(
      frame,
      preset,
      projection,
      targets,
      frame.fluid && this.#materials.meanColor(frame.fluid),
    );
  }

  #drawShadows(viewpoint: Viewpoint, tally: Tally): void {
    const job = this.#cull(viewpoint, 'shadow');
    const drawing = this.#beginPass('shadows', viewpoint, tally, {
      colorAttachments: [],
      depthStencilAttachment: {
        view: viewpoint.shadowMap!,
        depthClearValue: 0,
        depthLoadOp: 'clear',
        depthStoreOp: 'store',
      },
    });
    this.#drawChunks(drawing, job, OPAQUE, CUTOUT);
    this.#meshes.drawSolid(drawing);
    drawing.pass.end();
  }

  #drawWorld(viewpoint: Viewpoint, occlusionCulling: boolean, tally: Tally): void {
    const begin = (label: string, role: Parameters<RenderTargets['attachments']>[0]): Drawing =>
      this.#beginPass(label, viewpoint, tally, this.#targets.attachments(role));

    let job = this.#cull(viewpoint, occlusionCulling ? 'early' : 'everything');
    let drawing = begin('solid', { isFirst: true });
    this.#meshes.drawSolid(drawing);
    this.#drawChunks(drawing, job, OPAQUE, CUTOUT);
    if (occlusionCulling) {
      drawing.pass.end();
      job = this.#cull(viewpoint, 'late');
      drawing = begin('solid', {});
      this.#drawChunks(drawing, job, OPAQUE, CUTOUT);
    }
    drawing.pass.end();

    const { hasBlended } = this.#meshes;
    drawing = begin('sky and translucent', { readsDepth: true, isLast: !hasBlended });
    drawSky(drawing, this.#pipelines, this.#bindings.hasStars);
    this.#drawChunks(drawing, job, TRANSLUCENT);
    if (hasBlended) {
      drawing.pass.end();
      drawing = begin('blended meshes', { isLast: true });
      this.#meshes.drawBlended(drawing);
    }
    this.#outlines.draw(drawing);
    drawing.pass.end();
    this.#glow.draw(this.#commands, tally);
  }

  #cull(viewpoint: Viewpoint, phase: Phase): CullJob | undefined {
    return this.#isPacked ? this.#culling.run(this.#commands, viewpoint, phase) : undefined;
  }

  #beginPass(
    label: string,
    viewpoint: Viewpoint,
    tally: Tally,
    descriptor: GPURenderPassDescriptor,
  ): Drawing {
    const pass = this.#commands.renderPass(label, descriptor);
    pass.setBindGroup(0, viewpoint.group);
    return { pass, viewpoint, tally };
  }

  #drawChunks(drawing: Drawing, job: CullJob | undefined, ...layers: number[]): void {
    for (const layer of layers) {
      if (job) this.#chunkPass.draw(drawing, job, layer);
      else this.#vertices.draw(drawing, layer);
    }
  }
}
