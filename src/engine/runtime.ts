import { FluidFlow } from '../physics/fluid-flow.ts';
import { Camera } from '../render/scene/camera.ts';
import { isBuiltIn } from '../terrain/built-in.ts';
import type { BlockRegistry } from '../blocks/block-registry.ts';
import { BlockStore } from '../voxels/block-store.ts';
import { addDefaultBlocks } from '../blocks/default-blocks.ts';
import type { Emitter } from '../base/emitter.ts';
import { StoredWorld } from '../voxels/world.ts';
import type { CheckedOptions } from './engine-options.ts';
import type { EngineEvents, EngineStats } from './engine-types.ts';
import { FrameLoop, TICK_SECONDS } from './frame-loop.ts';
import type { Graphics } from './graphics.ts';
import type { JobRunner } from './jobs/job-runner.ts';
import { WorkerPool } from './jobs/worker-pool.ts';
// oxlint-disable-next-line import/default -- the bundler makes this export
import JobWorker from './jobs/worker.ts?worker&inline';
import { LiveView } from './live-view.ts';
import { type Pose, poseOf, spawnOf, usablePose } from './placing.ts';
import { Presenter } from './presenter.ts';
import type { Saves, ShownWorld } from './saves/saves.ts';
import { defaultSettings, type Settings, usableSettings } from './settings.ts';
import type { StreamHost } from './streaming/stream-host.ts';
import { Waiters } from './waiters.ts';

export interface RuntimeParts {
  readonly options: CheckedOptions;
  readonly graphics: Graphics;
  readonly runner: JobRunner;
  readonly saves: Saves;
  readonly events: Emitter<EngineEvents>;
  readonly notify: (kind: string, message: string) => void;
}

const TICK = { seconds: TICK_SECONDS };

/** Runs an engine: each frame it ticks, streams and draws. `Engine` is its public face. */
export class Runtime {
  readonly camera = new Camera();
  readonly store = new BlockStore();
  readonly waiters = new Waiters();
  readonly world: StoredWorld;
  readonly view: LiveView;
  readonly presenter: Presenter;
  readonly graphics: Graphics;
  readonly runner: JobRunner;
  settings: Settings;

  readonly #blocks: BlockRegistry;
  readonly #events: Emitter<EngineEvents>;
  readonly #saves: Saves;
  readonly #pool: WorkerPool;
  readonly #flow: FluidFlow;
  readonly #loop: FrameLoop;
  /** Only what someone chose is saved, so that the defaults can follow the adapter. */
  #chosen: Partial<Settings>;
  #mainThreadTime = 0;
  #streamingTime = 0;

  constructor({ options, graphics, runner, saves, events, notify }: RuntimeParts, shown: ShownWorld) {
    const { blocks, memoryBudget, workers } = options;
    const { store } = this;
    this.#blocks = blocks;
    this.#events = events;
    this.#saves = saves;
    this.graphics = graphics;
    this.runner = runner;
    this.#chosen = { ...usableSettings(shown.settings), ...options.settings };
    this.settings = Object.freeze({ ...defaultSettings(graphics.renderer.isSoftware), ...this.#chosen });
    this.world = new StoredWorld(blocks, store);
    this.presenter = new Presenter(this.camera, store, blocks);
    this.presenter.timeOfDay = this.settings.timeOfDay;
    this.#flow = new FluidFlow(this.world, store);
    const spawn = (): Worker => new JobWorker({ name: 'Chunkwright' });
    this.#pool = new WorkerPool({
      size: workers,
      blocks,
      runner,
      spawn,
      notify: (message) => notify('worker', message),
    });

    const host: StreamHost = {
      blocks,
      store,
      runner,
      memoryBudget,
      notify,
      pool: this.#pool,
      gpuTerrain: () => (this.settings.generation === 'gpu' ? graphics.terrain : undefined),
      // Listeners may reconfigure or dispose the engine, so they are called once streaming has finished its step.
      events: {
        has: (name) => events.has(name),
        emit: (name, event) => events.has(name) && queueMicrotask(() => events.emit(name, event as never)),
      },
    };
    if (isBuiltIn(shown.generator)) addDefaultBlocks(blocks);
    graphics.renderer.setVertexFormat(this.settings.vertexFormat);
    this.view = new LiveView(host, graphics.renderer, this.settings, shown.generator, shown.edits);
    this.place(usablePose(shown.camera) ?? spawnOf(shown.generator, blocks));

    store.events.on('blockChanged', (change) => events.emit('blockChanged', change));
    store.events.on('regionChanged', (region) => events.emit('regionChanged', region));
    graphics.listener = {
      restored: () => {
        this.#redisplay();
        notify('device', 'The GPU device was lost, and has been replaced.');
      },
      failed: (error) => {
        this.waiters.fail(error);
        notify('device', error.message);
      },
    };
    this.#loop = new FrameLoop({
      tick: () => this.#tick(),
      frame: (seconds, blend) => this.#frame(seconds, blend),
      isBusy: () => !this.waiters.isEmpty || !this.view.streamer.isIdle,
    });
  }

  get stats(): EngineStats {
    const { streamer, options } = this.view;
    const { display, meshedChunks } = streamer.builder;
    const stageTimes = { ...this.runner.times };
    const { renderer, terrain } = this.graphics;
    return {
      ...renderer.stats,
      gpuBytes: renderer.stats.gpuBytes + (terrain?.byteLength ?? 0),
      stageTimes,
      meshedChunks,
      chunks: display.chunks,
      quads: display.quads,
      loadedVoxels: this.store.sections.size * 32 ** 3,
      voxelBytes: streamer.voxelBytes,
      viewDistance: options.viewDistance,
      pending: streamer.pending,
      progress: streamer.tree.size === 0 ? 0 : Math.max(1 - streamer.pending / streamer.tree.size, 0),
      frames: this.presenter.frames,
      meshTime: stageTimes.meshing / Math.max(meshedChunks, 1),
      frameTime: this.presenter.frameTime,
      mainThreadTime: this.#mainThreadTime,
      streamingTime: this.#streamingTime,
    };
  }

  snapshot(): { camera: Pose; settings: Partial<Settings> } {
    return {
      camera: poseOf(this.camera),
      settings: { ...this.#chosen, timeOfDay: this.presenter.timeOfDay },
    };
  }

  show({ generator, edits, camera }: ShownWorld): void {
    const before = this.view.generator;
    if (isBuiltIn(generator)) addDefaultBlocks(this.#blocks);
    this.view.show(generator, edits);
    this.world.history.clear();
    this.#flow.reset();
    this.presenter.invalidate();
    // Staying in place lets you watch the land change under a slider; another seed is another land.
    const isSameLand =
      generator.name === before.name && generator.parameters?.seed === before.parameters?.seed;
    const pose = usablePose(camera) ?? (isSameLand ? undefined : spawnOf(generator, this.#blocks));
    if (pose) this.place(pose);
    this.#events.emit('worldChanged', { generator });
  }

  place(pose: Partial<Pose>): void {
    Object.assign(this.camera, pose);
    this.#events.emit('teleport', { position: [...this.camera.position] });
  }

  configure(changes: Partial<Settings>): void {
    const before = this.settings;
    this.#chosen = { ...this.#chosen, ...changes };
    this.settings = Object.freeze({ ...before, ...changes });
    this.presenter.timeOfDay = changes.timeOfDay ?? this.presenter.timeOfDay;
    this.view.configure(this.settings);
    if (this.settings.vertexFormat !== before.vertexFormat && !this.graphics.isLost) this.#redisplay();
    this.presenter.invalidate();
    this.#events.emit('settingsChanged', this.settings);
  }

  dispose(): void {
    this.#loop.stop();
    this.#flow.dispose();
    this.view.dispose();
    this.#pool.dispose();
    this.graphics.dispose();
    this.store.events.clear();
    this.world.history.clear();
    this.waiters.fail(new Error('The engine has been disposed.'));
  }

  #redisplay(): void {
    this.view.redisplay(this.graphics.renderer);
    this.graphics.renderer.setVertexFormat(this.settings.vertexFormat);
    this.presenter.invalidate();
  }

  #tick(): void {
    this.#flow.tick();
    this.#events.emit('tick', TICK);
  }

  #frame(seconds: number, blend: number): void {
    this.#events.emit('frame', { seconds, blend });
    const started = performance.now();
    const { graphics, view, presenter, settings } = this;
    if (settings.generation === 'gpu' && view.generator.name === 'terrain') graphics.prepareTerrain();
    if (graphics.isLost) return view.pause();

    this.#streamingTime = view.streamer.work.spent;
    view.update(this.camera.position);
    if (view.streamer.takeEdited()) presenter.invalidate();
    presenter.advance(seconds, settings);
    if (this.#draw()) this.#mainThreadTime = performance.now() - started;
  }

  /** Returns whether a picture was started. */
  #draw(): boolean {
    const { graphics, view, presenter, waiters } = this;
    const { renderer } = graphics;
    const isSettled =
      view.streamer.isIdle && this.#flow.settled && !this.#saves.isSwitching && !graphics.isCompilingTerrain;
    const endsWait = isSettled && waiters.has('idle');
    if (endsWait || waiters.has('frame')) presenter.invalidate();
    const drawing = presenter.draw(renderer, view, this.settings);
    if (!drawing) return false;

    const endFrameWaits = waiters.take('frame');
    const endIdleWaits = endsWait ? waiters.take('idle') : undefined;
    void drawing.then(async () => {
      const isShown = !graphics.isLost && renderer === graphics.renderer;
      if (isShown) this.#events.emit('drawn', { frameTime: presenter.frameTime });
      endFrameWaits(isShown);
      if (!endIdleWaits) return;
      await renderer.whenReady();
      // Textures or pipelines that came late are in no picture yet.
      if (isShown && renderer.needsFrame) await waiters.wait('frame').catch(() => {});
      endIdleWaits(isShown);
    });
    return true;
  }
}
