/*
 * The renderer knows nothing of worlds. It is handed chunks of face records, a scene and a `Frame`,
 * and the GPU itself works out what is visible, so a frame costs the CPU the same for any view.
 *
 *   addChunk ─► records ───────────────────────────┐
 *            └► clusters ─► cull ─► list of quads ─┴► one indirect draw a layer
 *
 *   shadows ─► solid ─► depth pyramid ─► solid that came into view ─► sky, water, glass, effects ─► glow
 *
 * Each folder imports only from those above it:
 *
 *   scene/     camera, meshes, daylight: what is to be seen, without any GPU object
 *   gpu/       the device, its buffers, textures and pipelines
 *   chunks/    how chunks are stored, ordered and shaded
 *   passes/    one class for each step of a frame
 *   terrain/   the terrain's compute shader, which only shares the device
 */
import type { Pixels } from '../blocks/block-definition.ts';
import type { BlockRegistry } from '../blocks/block-registry.ts';
import type { ReadonlyVec3 } from '../base/space.ts';
import { BlockMaterials } from './chunks/block-materials.ts';
import { BlockPipelines } from './chunks/block-pipelines.ts';
import { type ChunkGeometry, CUTOUT, OPAQUE, TRANSLUCENT } from './chunks/chunk-geometry.ts';
import { ChunkPass } from './passes/chunk-pass.ts';
import { type CullJob, CullPass, type Phase, readCounters } from './passes/cull-pass.ts';
import type { Drawing, Tally } from './gpu/drawing.ts';
import type { Effect, EffectPass } from './passes/effect.ts';
import { FrameBindings, type Viewpoint } from './gpu/frame-bindings.ts';
import { FrameCommands } from './gpu/frame-commands.ts';
import { type Frame, PRESETS } from './frame.ts';
import { GlowPass } from './passes/glow-pass.ts';
import { Gpu } from './gpu/gpu.ts';
import { paintNoise } from './gpu/noise-texture.ts';
import { Images } from './gpu/images.ts';
import { MeshPass } from './passes/mesh-pass.ts';
import { OutlinePass } from './passes/outline-pass.ts';
import { type PackedChunk, PackedChunks } from './chunks/packed-chunks.ts';
import { Pipelines } from './gpu/pipelines.ts';
import { projectCamera } from './scene/projection.ts';
import { pixelsWithin, RenderTargets } from './gpu/render-targets.ts';
import type { Scene } from './scene/scene.ts';
import { SolidCopy } from './passes/solid-copy.ts';
import { starsAt } from './scene/daylight.ts';
import { FramePacer } from './gpu/frame-pacer.ts';
import { compileSky, drawSky } from './passes/sky-pass.ts';
import { type VertexChunk, VertexChunks } from './chunks/vertex-chunks.ts';

/** Occlusion culling learns from each frame. It has settled when less than this share of the quads was misjudged. */
const SETTLED_SHARE = 0.15;
const MAX_SETTLING_FRAMES = 2;

export interface RendererOptions {
  readonly canvas: HTMLCanvasElement;
  readonly blocks: BlockRegistry;
  readonly scene: Scene;
  readonly onNotice: (message: string) => void;
  /** Frames are drawn smaller if their targets would take more than half of these bytes. */
  readonly memoryBudget?: number;
}

/**
 * Which pipelines a picture is drawn with: `all` that it needs, those that are `available` while the
 * rest compile, or only the `essential` ones, which then have the compiler to themselves.
 */
export type Extent = 'all' | 'available' | 'essential';

/** What became of a frame. */
export interface Picture {
  /** False if a pipeline that it needed was still compiling, or if the device was lost. */
  readonly isWhole: boolean;
  /** Why something was left out for good. */
  readonly failure: Error | undefined;
  /** The milliseconds from its submission until the GPU had finished it. */
  readonly gpuTime: number;
}

export interface RenderStats {
  readonly geometryBytes: number;
  /** The capacity of what holds the geometry. */
  readonly bufferBytes: number;
  readonly gpuBytes: number;
  /** The part of `gpuBytes` that frames are drawn into. */
  readonly targetBytes: number;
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
  readonly #blockPipelines: BlockPipelines;
  readonly #chunkPass: ChunkPass;
  readonly #solidCopy: SolidCopy;
  readonly #meshes: MeshPass;
  readonly #outlines: OutlinePass;
  readonly #glow: GlowPass;
  readonly #effects = new Map<Effect, EffectPass>();
  readonly #pacer: FramePacer;
  readonly #memoryBudget: number;
  /** Of the last frame. */
  #style: Pick<Frame, 'quality' | 'view'> | undefined;
  #wasWhole = true;
  #isPacked = true;
  #chunksChanged = true;
  #casterRevision = 0;
  #settlingFrames = 0;
  #lastFrame: Pick<RenderStats, 'drawCalls' | 'drawnQuads' | 'passTimes'> = {
    drawCalls: 0,
    drawnQuads: 0,
    passTimes: undefined,
  };

  static async create(options: RendererOptions): Promise<Renderer> {
    // The noise is painted while the adapter starts.
    const [gpu, noise] = await Promise.all([Gpu.open(options.onNotice), paintNoise()]);
    try {
      return new Renderer(gpu, noise, options);
    } catch (error) {
      gpu.dispose();
      throw error;
    }
  }

  private constructor(
    gpu: Gpu,
    noise: Pixels[],
    { canvas, blocks, scene, onNotice, memoryBudget = Infinity }: RendererOptions,
  ) {
    this.#gpu = gpu;
    this.#targets = new RenderTargets(gpu, canvas);
    this.#images = new Images(onNotice);
    this.#bindings = new FrameBindings(gpu, noise);
    this.#pipelines = new Pipelines(gpu, this.#targets.format, this.#bindings.layout);
    this.#commands = new FrameCommands(gpu);
    this.#materials = new BlockMaterials(gpu, blocks, this.#images, onNotice);
    this.#solidCopy = new SolidCopy(gpu, this.#pipelines);
    this.#blockPipelines = new BlockPipelines(this.#pipelines, this.#materials, this.#solidCopy.layout);
    this.#packed = new PackedChunks(gpu);
    this.#vertices = new VertexChunks(gpu, blocks, this.#blockPipelines);
    this.#culling = new CullPass(gpu, this.#pipelines, this.#packed);
    this.#chunkPass = new ChunkPass(gpu, this.#blockPipelines, this.#culling.drawLayout);
    this.#meshes = new MeshPass(gpu, this.#pipelines, scene, this.#images);
    this.#outlines = new OutlinePass(gpu, this.#pipelines, scene);
    this.#glow = new GlowPass(gpu, this.#pipelines, this.#targets);
    this.#pacer = new FramePacer(gpu.device.queue, gpu.isSoftware ? 1 : 2);
    this.#memoryBudget = memoryBudget;
  }

  get device(): GPUDevice {
    return this.#gpu.device;
  }

  get isSoftware(): boolean {
    return this.#gpu.isSoftware;
  }

  /** Whether that is why its device was lost. */
  get isOutOfMemory(): boolean {
    return this.#gpu.isOutOfMemory;
  }

  get stats(): RenderStats {
    const geometryBytes = this.#packed.geometryBytes + this.#vertices.geometryBytes;
    const bufferBytes = this.#isPacked ? this.#packed.records.buffer.size : geometryBytes;
    const { bytes: gpuBytes, targetBytes } = this.#gpu;
    return { geometryBytes, bufferBytes, gpuBytes, targetBytes, ...this.#lastFrame };
  }

  /** Since the last picture. */
  get hasNewChunks(): boolean {
    return this.#chunksChanged;
  }

  /** Whether the same `Frame` would now give another picture, or cull better. */
  get needsFrame(): boolean {
    return this.isOutOfDate || (this.#settlingFrames > 0 && this.#settlingFrames <= MAX_SETTLING_FRAMES);
  }

  /** Whether the last picture lacks something. While culling settles it does not: it only drew more than it needed. */
  get isOutOfDate(): boolean {
    const parts = [this.#materials, this.#meshes, this.#outlines, ...this.#effects.values()];
    const isStale = parts.some((part) => part.isStale);
    return this.#chunksChanged || !this.#wasWhole || isStale || this.#targets.wasResized;
  }

  /** Resolves when every texture URL, pipeline and buffer that was asked for is there, or has failed. */
  async whenReady(): Promise<void> {
    await Promise.all([
      this.#images.whenLoaded(),
      this.#pipelines.whenCompiled(),
      this.#packed.whenResized(),
    ]);
  }

  /** Gives back spare memory. Call it when no more chunks are on their way. */
  trim(): void {
    this.#packed.trim();
  }

  /** Whether chunks were dropped since the last call, because the GPU ran out of memory. */
  takeDropped(): boolean {
    const { hasDropped } = this.#packed;
    this.#packed.hasDropped = false;
    return hasDropped;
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

  /**
   * Starts a picture, unless the GPU is still busy, or a pipeline or buffer is not there yet.
   * Resolves when the GPU has finished and `stats` describe the picture, or when the device is lost.
   */
  render(
    wanted: Frame,
    extent: Extent = 'all',
    effects: readonly Effect[] = [],
  ): Promise<Picture> | undefined {
    if (this.#gpu.isDisposed || !this.#pacer.admit()) return undefined;
    for (const effect of effects) wanted = effect.alter?.(wanted) ?? wanted;
    const frame = this.#drawable(wanted, extent);
    if (!frame || !this.#packed.isReady) return undefined;
    const isRestyled = frame.quality !== this.#style?.quality || frame.view !== this.#style.view;
    if (this.#chunksChanged || !this.#wasWhole || this.#materials.isStale || isRestyled)
      this.#casterRevision++;
    this.#style = { quality: frame.quality, view: frame.view };
    this.#pipelines.startsMore = extent !== 'essential';

    const tally = { calls: 0, quads: 0 };
    const [camera, ...cascades] = this.#prepare(frame, extent === 'all' || isRestyled);
    const occludes = frame.occlusionCulling && this.#isPacked && this.#culling.pyramid.fit(this.#targets);
    this.#commands.begin(frame.measurePasses);
    this.#updateEffects(effects, frame, camera);
    for (const cascade of frame.view === 'shaded' ? cascades : []) this.#drawShadows(cascade, tally);
    const job = this.#drawSolid(camera, occludes, tally);
    this.#drawBlended(camera, job, starsAt(frame.timeOfDay) > 0, tally);
    this.#glow.draw(this.#commands, tally);
    this.#wasWhole =
      this.#pipelines.isComplete && frame.quality === wanted.quality && frame.view === wanted.view;
    return this.#submit(tally);
  }

  dispose(): void {
    this.#targets.dispose();
    this.#gpu.dispose();
  }

  /** Asks for the pipelines of the world, and returns whether they are there. */
  #compile(frame: Frame, extent: 'essential' | 'all'): boolean {
    const preset = PRESETS[frame.quality];
    const source = this.#isPacked ? this.#chunkPass.source : this.#vertices.source;
    const compileBlocks = (layers: number[], isShadow = false): void =>
      layers.forEach((layer) => this.#blockPipelines.compile(source, layer, isShadow));
    this.#pipelines.use(preset, frame.view);
    compileBlocks([OPAQUE]);
    compileSky(this.#pipelines, starsAt(frame.timeOfDay) > 0);
    if (this.#isPacked) this.#culling.compile('cull');
    this.#glow.compile();
    if (extent === 'essential') return this.#pipelines.isComplete;

    compileBlocks([CUTOUT, TRANSLUCENT]);
    if (preset.cascades.length > 0 && frame.view === 'shaded') compileBlocks([OPAQUE, CUTOUT], true);
    this.#solidCopy.compile();
    if (this.#isPacked) this.#culling.compile('listInOrder');
    if (this.#isPacked && frame.occlusionCulling) this.#culling.pyramid.compile();
    return this.#pipelines.isComplete;
  }

  /** The frame, or the nearest to it that can be drawn now. Another style takes over only when it is complete. */
  #drawable(frame: Frame, extent: Extent): Frame | undefined {
    if (extent === 'all')
      return this.#compile(frame, 'all') && !this.#pipelines.isCompiling ? frame : undefined;
    if (extent === 'available' && this.#compile(frame, 'all')) return frame;
    const standIn = { ...frame, ...(extent === 'available' && this.#style) };
    return this.#compile(standIn, 'essential') ? standIn : undefined;
  }

  /** Everything that may replace a buffer or texture happens here, before any command refers to one. */
  #prepare(frame: Frame, isUrgent: boolean): Viewpoint[] {
    const preset = PRESETS[frame.quality];
    const targets = this.#targets;
    const pixels = Math.min(frame.maxPixels, pixelsWithin(this.#memoryBudget / 2, preset));
    targets.fit(preset, pixels, frame.resolution);
    this.#solidCopy.fit(targets);
    frame.camera.aspect = targets.width / targets.height;
    const projection = projectCamera(frame.camera, frame.viewDistance);
    this.#materials.update(frame.seconds);
    this.#packed.sortTranslucent(projection.sortCell);
    this.#vertices.sortTranslucent(projection.sortCell);
    this.#chunksChanged = false;
    this.#culling.beginFrame();
    this.#meshes.update(frame);
    this.#outlines.update(frame);
    return this.#bindings.update(
      frame,
      preset,
      projection,
      targets,
      frame.fluid && this.#materials.meanColor(frame.fluid),
      { revision: this.#casterRevision, isUrgent },
    );
  }

  #updateEffects(effects: readonly Effect[], frame: Frame, viewpoint: Viewpoint): void {
    const passes = this.#effects;
    for (const [effect, pass] of passes)
      if (!effects.includes(effect) && passes.delete(effect)) pass.dispose();
    const tools = { gpu: this.#gpu, pipelines: this.#pipelines, materials: this.#materials };
    for (const effect of effects) {
      if (!passes.has(effect)) passes.set(effect, effect.createPass(tools));
      passes.get(effect)!.update(frame, this.#commands, viewpoint);
    }
  }

  #drawShadows(viewpoint: Viewpoint, tally: Tally): void {
    const job = this.#cull(viewpoint, 'shadow');
    this.#meshes.cull(this.#commands, viewpoint);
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
    if (!viewpoint.isKept) this.#meshes.drawSolid(drawing);
    drawing.pass.end();
  }

  get #hasTranslucent(): boolean {
    return !this.#isPacked || this.#packed.orderCount > 0;
  }

  /** Returns the last job of culling, which also lists the translucent quads. */
  #drawSolid(viewpoint: Viewpoint, occludes: boolean, tally: Tally): CullJob | undefined {
    let job: CullJob | undefined;
    this.#meshes.cull(this.#commands, viewpoint);
    for (const phase of occludes ? (['early', 'late'] as const) : (['everything'] as const)) {
      const isFirst = phase !== 'late';
      job = this.#cull(viewpoint, phase);
      const mirrored = phase !== 'early' && this.#hasTranslucent ? this.#solidCopy.color : undefined;
      const attachments = this.#targets.attachments({ isFirst }, mirrored);
      const drawing = this.#beginPass('solid', viewpoint, tally, attachments);
      if (isFirst) this.#meshes.drawSolid(drawing);
      this.#drawChunks(drawing, job, OPAQUE, CUTOUT);
      drawing.pass.end();
    }
    return job;
  }

  #drawBlended(viewpoint: Viewpoint, job: CullJob | undefined, hasStars: boolean, tally: Tally): void {
    const solid = this.#hasTranslucent && this.#solidCopy.draw(this.#commands);
    const attachments = this.#targets.attachments({ isLast: true });
    const drawing = this.#beginPass('sky and translucent', viewpoint, tally, attachments);
    drawSky(drawing, this.#pipelines, hasStars);
    if (solid) {
      drawing.pass.setBindGroup(3, solid);
      this.#drawChunks(drawing, job, TRANSLUCENT);
    }
    this.#meshes.drawBlended(drawing);
    for (const effect of this.#effects.values()) effect.draw(drawing);
    this.#outlines.draw(drawing);
    drawing.pass.end();
  }

  async #submit(tally: Tally): Promise<Picture> {
    const [isWhole, { failure }] = [this.#wasWhole, this.#pipelines];
    const [results, gpuTime] = await Promise.all([this.#commands.submit(), this.#pacer.follow()]);
    const { drawn, misjudged } = readCounters(results?.counters ?? new Uint32Array(0));
    this.#settlingFrames = misjudged > drawn * SETTLED_SHARE ? this.#settlingFrames + 1 : 0;
    if (results) {
      this.#lastFrame = {
        drawCalls: tally.calls,
        drawnQuads: drawn + tally.quads,
        passTimes: results.passTimes,
      };
    }
    return { isWhole: isWhole && results !== undefined, failure, gpuTime };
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
