/*
 * An engine is a view of a world. Each animation frame it ticks the world, brings the picture up to date
 * with the camera and the edits, and draws:
 *
 *   World ── sections, edits ──► Streamer: light → mesh ──► Renderer: shared buffer → canvas
 *     ▲                             │
 *     └──── terrain, made by the compute shader and the workers
 */
import { checkChoice, checkNumber } from '../base/check.ts';
import { Emitter } from '../base/emitter.ts';
import { type Box, type ReadonlyVec3, type Vec3, WORLD_LIMIT } from '../base/space.ts';
import type { BlockRegistry } from '../blocks/block-registry.ts';
import type { ChunkMesh } from '../meshing/face-record.ts';
import type { Effect } from '../render/passes/effect.ts';
import { Camera } from '../render/scene/camera.ts';
import { Scene } from '../render/scene/scene.ts';
import { IndexedDbStore } from '../storage/indexed-db-store.ts';
import type { TerrainGenerator } from '../terrain/generator.ts';
import { checkRegion, chunkCorners, gridRange } from '../voxels/boxes.ts';
import type { GridPoint } from '../voxels/grid-map.ts';
import { raycast, type RaycastHit, type RaycastOptions } from '../voxels/raycast.ts';
import { openIn, registryOf } from '../world/open-world.ts';
import { MAX_NOTICES, type Notice } from '../world/saving/news.ts';
import type { Saves } from '../world/saving/saves.ts';
import { MAX_REGION_SECTIONS, type View, World } from '../world/world.ts';
import { type CheckedOptions, checkOptions } from './engine-options.ts';
import type { EngineEvents, EngineOptions, EngineStats } from './engine-types.ts';
import { FrameLoop, TICK_SECONDS } from './frame-loop.ts';
import { Governor } from './governor.ts';
import { Graphics } from './graphics.ts';
import { JobRunner } from './jobs/job-runner.ts';
import { spawnWorker } from './jobs/spawn-worker.ts';
import { WorkerPool } from './jobs/worker-pool.ts';
import { type Pose, poseOf, spawnOf, usablePose } from './placing.ts';
import { Presenter } from './presenter.ts';
import {
  checkSettings,
  defaultSettings,
  lighterSettings,
  type Settings,
  usableSettings,
} from './settings.ts';
import type { StreamHost } from './streaming/stream-host.ts';
import { Streamer } from './streaming/streamer.ts';
import { ViewSections } from './streaming/view-sections.ts';
import { Waiters } from './waiters.ts';

const TICK = { seconds: TICK_SECONDS };
const NO_KERNELS =
  `WebAssembly with SIMD is missing or forbidden (a content security policy needs 'wasm-unsafe-eval'), ` +
  `so the 'culled' mesher stands in for 'greedy', and loading is slower.`;
const WORLD_EVENTS = ['blockChanged', 'regionChanged', 'worldChanged'] as const;
const EVENT_NAMES: readonly (keyof EngineEvents)[] = [
  ...(['tick', 'frame', 'drawn', 'teleport', 'settingsChanged', 'notice', 'dispose'] as const),
  ...(['chunkLoaded', 'chunkMeshed', 'chunkUnloaded', ...WORLD_EVENTS] as const),
];

function checkPoint(x: number, y: number, z: number): Vec3 {
  return [x, y, z].map((value, axis) => checkNumber('xyz'[axis], value, -WORLD_LIMIT, WORLD_LIMIT)) as Vec3;
}

/** What is made before the engine itself, because it takes time or can report trouble. */
interface Parts {
  readonly world: World;
  readonly graphics: Graphics;
  readonly scene: Scene;
  readonly events: Emitter<EngineEvents>;
  readonly notices: readonly Notice[];
  readonly notify: (kind: string, message: string) => void;
}

/**
 * Shows an endless, saved, editable world on a canvas. A bad argument throws an error that names it and
 * its range, and changes nothing. An unknown option is an error too.
 * @example
 * const engine = await Engine.create({ canvas, seed: 7 });
 * new Player(engine);
 * engine.on('blockChanged', ({ x, y, z, id }) => console.log(x, y, z, engine.blocks.get(id).name));
 */
export class Engine {
  readonly canvas: HTMLCanvasElement;
  readonly blocks: BlockRegistry;
  /** It stays the same object when another world is opened. */
  readonly world: World;
  /** The world streams in around `camera.position`. */
  readonly camera = new Camera();
  /** Meshes and outlines that are drawn with the world. */
  readonly scene: Scene;
  readonly saves: Saves;
  /** The last 32 things that the user should be told, also those from before anyone could listen. */
  readonly notices: readonly Notice[];

  readonly #events: Emitter<EngineEvents>;
  readonly #graphics: Graphics;
  readonly #runner: JobRunner;
  readonly #pool: WorkerPool;
  readonly #sections: ViewSections;
  readonly #presenter: Presenter;
  readonly #governor: Governor;
  readonly #loop: FrameLoop;
  readonly #waiters = new Waiters();
  readonly #subscriptions: (() => void)[];
  readonly #ownsWorld: boolean;
  #streamer: Streamer;
  #generator: TerrainGenerator;
  #settings: Settings;
  /** Only what someone chose is saved, so that the defaults can follow the adapter. */
  #chosen: Partial<Settings>;
  #mainThreadTime = 0;
  #streamingTime = 0;
  #isDisposed = false;

  readonly #asView: View = {
    engine: this,
    makeSection: (place) => this.#streamer.loader.make(place),
    snapshot: () => ({
      camera: poseOf(this.camera),
      settings: { ...this.#chosen, timeOfDay: this.timeOfDay },
    }),
    edited: (edit, cells) => this.#streamer.updater.note(edit, cells),
    replaced: () => this.#showOtherWorld(),
  };

  static async create(engineOptions: EngineOptions): Promise<Engine> {
    const options = checkOptions(engineOptions);
    const [events, scene, notices] = [new Emitter<EngineEvents>(), new Scene(), [] as Notice[]];
    const notify = (kind: string, message: string): void => {
      if (notices.push({ kind, message }) > MAX_NOTICES) notices.shift();
      // Never in the middle of the work that ran into the trouble.
      queueMicrotask(() => events.emit('notice', { kind, message }));
    };
    const given = options.world;
    const blocks = given instanceof World ? given.blocks : registryOf(given);
    // The save is read while the GPU starts.
    const opening = given instanceof World ? given : openIn(() => new IndexedDbStore(), { ...given, blocks });
    const onNotice = (message: string): void => notify('graphics', message);
    const { canvas, memoryBudget } = options;
    const starting = Graphics.create({ canvas, memoryBudget, blocks, scene, onNotice });
    try {
      const [world, graphics] = await Promise.all([opening, starting]);
      return new Engine(options, { world, graphics, scene, events, notices, notify });
    } catch (error) {
      const closing = opening instanceof Promise && opening.then((world) => world.close());
      await Promise.allSettled([closing, starting.then((graphics) => graphics.dispose())]);
      throw error;
    }
  }

  private constructor(options: CheckedOptions, { world, graphics, scene, events, notices, notify }: Parts) {
    const { blocks, saves } = world;
    const { camera, settings } = saves.shown.state;
    this.canvas = options.canvas;
    this.blocks = blocks;
    this.world = world;
    this.scene = scene;
    this.saves = saves;
    this.notices = notices;
    this.#events = events;
    this.#graphics = graphics;
    const runner = (this.#runner = new JobRunner(blocks));
    this.#ownsWorld = options.world !== world;
    this.#generator = world.generator;
    this.#chosen = { ...usableSettings(settings), ...options.settings };
    this.#settings = Object.freeze({ ...this.defaultSettings, ...this.#chosen });
    this.#governor = new Governor(this.#settings, this.#chosen);
    this.#sections = new ViewSections(world.sections);
    this.#presenter = new Presenter(this.camera, this.#sections, blocks);
    this.#presenter.timeOfDay = this.#settings.timeOfDay;
    this.#pool = new WorkerPool({
      size: options.workers,
      blocks,
      runner,
      spawn: () => spawnWorker(options.workerUrl),
      notify: (message) => notify('worker', message),
    });
    const host: StreamHost = {
      blocks,
      runner,
      notify,
      store: this.#sections,
      pool: this.#pool,
      get memoryBudget() {
        return options.memoryBudget - graphics.renderer.stats.targetBytes;
      },
      gpuTerrain: () => (this.#settings.generation === 'gpu' ? graphics.terrain : undefined),
      events: { emit: (name, event) => this.#emitLater(name, event as never) },
    };
    graphics.renderer.setVertexFormat(this.#settings.vertexFormat);
    this.#streamer = new Streamer(host, graphics.renderer, this.#settings);
    this.#place(usablePose(camera) ?? spawnOf(world.generator, blocks));

    if (!runner.hasKernels && this.#settings.mesher === 'greedy') notify('mesher', NO_KERNELS);
    for (const { kind, message } of world.notices) notify(kind, message);
    this.#subscriptions = [
      world.attach(this.#asView),
      world.on('notice', ({ kind, message }) => notify(kind, message)),
      world.sections.events.on('loaded', (section) => this.#announceChunks('chunkLoaded', section)),
      world.sections.events.on('unloaded', (section) => this.#announceChunks('chunkUnloaded', section)),
      ...WORLD_EVENTS.map((name) => world.on(name, (event) => events.emit(name, event))),
    ];
    graphics.listener = {
      restored: (isStrained) => {
        this.#redisplay();
        const relief = isStrained ? ' The settings were lowered to spare it.' : '';
        notify('device', `The GPU device was lost, and has been replaced.${relief}`);
        if (isStrained) this.#apply(lighterSettings(this.#settings, this.canvas.width * this.canvas.height));
      },
      failed: (error) => {
        this.#waiters.fail(error);
        notify('device', error.message);
      },
    };
    this.#loop = new FrameLoop({
      tick: () => this.#tick(),
      frame: (seconds, blend) => this.#frame(seconds, blend),
      spare: () => graphics.isLost || this.#streamer.update(this.camera.position),
      isBusy: () => !this.#waiters.isEmpty || !this.#streamer.isIdle,
    });
  }

  /** The present device. After a loss it is another one. */
  get device(): GPUDevice {
    return this.#graphics.renderer.device;
  }

  /** Whether the adapter draws on the CPU, for which the defaults are lighter. */
  get isSoftware(): boolean {
    return this.#graphics.renderer.isSoftware;
  }

  get generator(): TerrainGenerator {
    return this.world.generator;
  }

  get settings(): Settings {
    return this.#settings;
  }

  /** What the settings are on this device when nobody chooses. */
  get defaultSettings(): Settings {
    return defaultSettings(this.isSoftware);
  }

  /** The running clock: 0 is midnight and 0.5 noon. Set it with `configure`. */
  get timeOfDay(): number {
    return this.#presenter.timeOfDay;
  }

  /** A snapshot of the present figures. */
  get stats(): EngineStats {
    const streamer = this.#streamer;
    const { uploaded, meshedChunks } = streamer.builder;
    const stageTimes = { ...this.#runner.times };
    const { renderer, terrain } = this.#graphics;
    return {
      ...renderer.stats,
      gpuBytes: renderer.stats.gpuBytes + (terrain?.byteLength ?? 0),
      stageTimes,
      meshedChunks,
      volumes: { shader: streamer.loader.shaderVolumes, all: streamer.loader.volumes },
      chunks: uploaded.chunks,
      quads: uploaded.quads,
      loadedVoxels: this.world.sections.loaded.size * 32 ** 3,
      voxelBytes: streamer.voxelBytes,
      viewDistance: streamer.reach.viewDistance,
      resolution: this.#governor.eased.resolution,
      quality: this.#governor.eased.quality,
      pending: streamer.pending,
      progress: streamer.tree.size === 0 ? 0 : Math.max(1 - streamer.pending / streamer.tree.size, 0),
      frames: this.#presenter.frames,
      meshTime: stageTimes.meshing / Math.max(meshedChunks, 1),
      frameTime: this.#presenter.frameTime,
      mainThreadTime: this.#mainThreadTime,
      streamingTime: this.#streamingTime,
    };
  }

  /**
   * Changes settings. If one of them is bad, none changes.
   * @example
   * engine.configure({ viewDistance: 512, timeOfDay: 0.75 });
   */
  configure(settings: Partial<Settings>): void {
    this.#checkRunning();
    const changes = checkSettings(settings);
    this.#chosen = { ...this.#chosen, ...changes };
    this.#presenter.timeOfDay = changes.timeOfDay ?? this.timeOfDay;
    this.#apply({ ...this.#settings, ...changes });
  }

  /** Forgets every choice of a setting, so that the defaults hold again, and may give way to the frame rate. */
  resetSettings(): void {
    this.#checkRunning();
    this.#chosen = {};
    this.#presenter.timeOfDay = this.defaultSettings.timeOfDay;
    this.#apply(this.defaultSettings);
  }

  /** Goes to the world last built on this generator's terrain, or to a fresh one. What was built stays saved. */
  setGenerator(generator: TerrainGenerator): Promise<void> {
    return this.world.setGenerator(generator);
  }

  /** Moves the camera, and with it a `Player`'s eyes. */
  teleport(x: number, y: number, z: number): void {
    this.#checkRunning();
    this.#place({ position: checkPoint(x, y, z) });
  }

  /** The first block whose shape a ray meets. */
  raycast(
    origin: ReadonlyVec3,
    direction: ReadonlyVec3,
    maxDistance: number,
    options?: RaycastOptions,
  ): RaycastHit | undefined {
    return raycast(this.world, origin, direction, maxDistance, options);
  }

  /** The faces of the chunk that holds a point, meshed anew with its light; undefined if it is not in view. */
  inspectChunk(x: number, y: number, z: number): ChunkMesh | undefined {
    this.#checkRunning();
    const size = this.#settings.chunkSize;
    return this.#streamer.meshChunk(
      checkPoint(x, y, z).map((part) => Math.floor(part / size) * size) as Vec3,
    );
  }

  /** Resolves when all in view is generated, meshed and drawn, and water has come to rest. Rejects if it cannot be drawn. */
  whenIdle(): Promise<void> {
    return this.#waiters.wait('idle');
  }

  /** Resolves when a picture that is started after this call has been drawn. */
  nextFrame(): Promise<void> {
    return this.#waiters.wait('frame');
  }

  /** Like `world.loadRegion`, but once it is let go, the region stays until the camera moves. */
  async loadRegion(region: Box): Promise<() => void> {
    this.#checkRunning();
    const range = gridRange(checkRegion('region', region, MAX_REGION_SECTIONS));
    const release = await this.#waiters.guard(this.world.loadRegion(region));
    return () => {
      const sections = this.#isDisposed ? [] : this.world.sections.loaded.within(...range);
      for (const section of sections) this.#sections.hold(section, section.terrain);
      release();
    };
  }

  /** Resolves when a region is loaded. If it is out of view, it stays only until the camera moves. */
  async whenLoaded(region: Box): Promise<void> {
    (await this.loadRegion(region))();
  }

  /** Resolves when all edits so far are durable, and rejects if they cannot be stored. */
  flush(): Promise<void> {
    return this.world.flush();
  }

  /** @internal Returns a function that takes the effect away. */
  addEffect(effect: Effect): () => void {
    return this.#presenter.addEffect(effect);
  }

  /** Returns a function that removes the listener. */
  on<Name extends keyof EngineEvents>(name: Name, listener: (event: EngineEvents[Name]) => void): () => void {
    checkChoice('The event', name, EVENT_NAMES);
    return this.#events.on(name, listener);
  }

  /** Frees the workers, the listeners and the GPU, and closes a world that it opened. Promises that still wait reject. */
  dispose(): void {
    if (this.#isDisposed) return;
    this.#isDisposed = true;
    this.#events.emit('dispose', undefined);
    this.#events.clear();
    this.#waiters.fail(new Error('The engine has been disposed.'));
    for (const unsubscribe of this.#subscriptions) unsubscribe();
    // `flush` tells how the last save went.
    if (this.#ownsWorld) this.world.close().catch(() => {});
    this.#loop.stop();
    this.#streamer.dispose();
    this.#pool.dispose();
    this.#graphics.dispose();
  }

  #checkRunning(): void {
    if (this.#isDisposed) throw new Error('The engine has been disposed.');
  }

  /** Listeners may reconfigure or dispose the engine, so they are called once streaming has finished its step. */
  #emitLater<Name extends keyof EngineEvents>(name: Name, event: EngineEvents[Name]): void {
    if (this.#events.has(name)) queueMicrotask(() => this.#events.emit(name, event));
  }

  #announceChunks(name: 'chunkLoaded' | 'chunkUnloaded', section: GridPoint): void {
    if (!this.#events.has(name)) return;
    const size = this.#settings.chunkSize;
    for (const [x, y, z] of chunkCorners(size, [section.x * 32, section.y * 32, section.z * 32])) {
      this.#emitLater(name, { x, y, z, size });
    }
  }

  #apply(settings: Settings): void {
    const before = this.#settings;
    this.#settings = Object.freeze(settings);
    this.#governor.configure(settings, this.#chosen);
    this.#streamer.configure(this.#governor.eased);
    if (settings.vertexFormat !== before.vertexFormat && !this.#graphics.isLost) this.#redisplay();
    this.#presenter.invalidate();
    this.#events.emit('settingsChanged', settings);
  }

  #place(pose: Partial<Pose>): void {
    Object.assign(this.camera, pose);
    this.#events.emit('teleport', { position: [...this.camera.position] });
  }

  #showOtherWorld(): void {
    const [before, generator] = [this.#generator, (this.#generator = this.world.generator)];
    this.#streamer = this.#streamer.restart();
    this.#presenter.invalidate();
    // Staying in place lets you watch the land change under a slider; another seed or save is another land.
    const isSameLand =
      generator.name === before.name &&
      ['seed', 'save'].every((key) => generator.parameters?.[key] === before.parameters?.[key]);
    const pose =
      usablePose(this.saves.shown.state.camera) ?? (isSameLand ? undefined : spawnOf(generator, this.blocks));
    if (pose) this.#place(pose);
  }

  #redisplay(): void {
    this.#streamer.redisplay(this.#graphics.renderer);
    this.#graphics.renderer.setVertexFormat(this.#settings.vertexFormat);
    this.#presenter.invalidate();
  }

  #tick(): void {
    if (this.world.views[0] === this.#asView) this.world.tick();
    this.#events.emit('tick', TICK);
  }

  #frame(seconds: number, blend: number): void {
    this.#events.emit('frame', { seconds, blend });
    const started = performance.now();
    const [graphics, streamer, presenter] = [this.#graphics, this.#streamer, this.#presenter];
    if (graphics.isLost) return streamer.pause();

    this.#streamingTime = streamer.budget.spent;
    streamer.update(this.camera.position);
    // Until the ground shows, the workers make the terrain, and the compiler is left to the first picture.
    const usesShader = this.#settings.generation === 'gpu' && this.generator.name === 'terrain';
    if (usesShader && !presenter.isStarting) graphics.prepareTerrain();
    if (streamer.updater.takeApplied()) presenter.invalidate();
    presenter.advance(seconds, this.#settings);
    if (this.#draw()) this.#mainThreadTime = performance.now() - started;
  }

  /** Returns whether a picture was started. */
  #draw(): boolean {
    const [graphics, presenter, waiters] = [this.#graphics, this.#presenter, this.#waiters];
    const { renderer } = graphics;
    const isSettled =
      this.#streamer.isIdle && this.world.isSettled && !presenter.isStarting && !graphics.isCompilingTerrain;
    const endsWait = isSettled && waiters.has('idle');
    const drawing = presenter.draw(
      renderer,
      this.#streamer,
      this.#governor.eased,
      endsWait || waiters.has('frame'),
    );
    if (!drawing) return false;

    const endFrameWaits = waiters.take('frame');
    const endIdleWaits = endsWait ? waiters.take('idle') : undefined;
    void drawing.then(async ({ isWhole, failure, interval, gpuTime }) => {
      const isShown = !graphics.isLost && renderer === graphics.renderer;
      if (isShown) this.#events.emit('drawn', { frameTime: presenter.frameTime });
      const isPaced = isShown && !this.#isDisposed && !document.hidden;
      if (isPaced && this.#governor.record(interval, gpuTime)) this.#streamer.configure(this.#governor.eased);
      const outcome = isShown && (failure ?? isWhole);
      endFrameWaits(outcome);
      if (!endIdleWaits) return;
      await renderer.whenReady();
      // Textures that came late are in no picture yet. Culling settles by itself if pictures keep coming.
      const needsFrame = this.#settings.animate ? renderer.isOutOfDate : renderer.needsFrame;
      if (outcome === true && needsFrame) await waiters.wait('frame').catch(() => {});
      endIdleWaits(outcome);
    });
    return true;
  }
}
