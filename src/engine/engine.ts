import type { ChunkMesh } from '../meshing/face-record.ts';
import type { Camera } from '../render/scene/camera.ts';
import { Scene } from '../render/scene/scene.ts';
import type { TerrainGenerator } from '../terrain/generator.ts';
import type { BlockRegistry } from '../blocks/block-registry.ts';
import { checkChoice, checkNumber } from '../base/check.ts';
import { Emitter } from '../base/emitter.ts';
import { raycast, type RaycastHit, type RaycastOptions } from '../voxels/raycast.ts';
import { type Box, type ReadonlyVec3, type Vec3, WORLD_LIMIT } from '../base/space.ts';
import type { World } from '../voxels/world.ts';
import { checkOptions } from './engine-options.ts';
import type { EngineEvents, EngineOptions, EngineStats, Notice } from './engine-types.ts';
import { Graphics } from './graphics.ts';
import { JobRunner } from './jobs/job-runner.ts';
import { Runtime } from './runtime.ts';
import { type SaveHost, Saves, type ShownWorld } from './saves/saves.ts';
import { checkSettings, defaultSettings, type Settings } from './settings.ts';

const MAX_NOTICES = 32;
const EVENT_NAMES: readonly (keyof EngineEvents)[] = [
  ...([
    'tick',
    'frame',
    'drawn',
    'teleport',
    'worldChanged',
    'settingsChanged',
    'notice',
    'dispose',
  ] as const),
  ...(['chunkLoaded', 'chunkMeshed', 'chunkUnloaded', 'blockChanged', 'regionChanged'] as const),
];

function checkPoint(x: number, y: number, z: number): Vec3 {
  return [x, y, z].map((value, axis) => checkNumber('xyz'[axis], value, -WORLD_LIMIT, WORLD_LIMIT)) as Vec3;
}

/** An endless, saved, editable world on a canvas. */
export class Engine {
  readonly canvas: HTMLCanvasElement;
  readonly blocks: BlockRegistry;
  readonly world: World;
  /** The world streams in around `camera.position`. */
  readonly camera: Camera;
  /** Meshes and outlines that are drawn with the world. */
  readonly scene: Scene;
  readonly saves: Saves;
  /** The latest notices, also those from before anyone could listen. */
  readonly notices: readonly Notice[];

  readonly #runtime: Runtime;
  readonly #events: Emitter<EngineEvents>;
  #isDisposed = false;

  static async create(engineOptions: EngineOptions): Promise<Engine> {
    const options = checkOptions(engineOptions);
    const { canvas, blocks } = options;
    const events = new Emitter<EngineEvents>();
    const scene = new Scene();
    const notices: Notice[] = [];
    const notify = (kind: string, message: string): void => {
      if (notices.push({ kind, message }) > MAX_NOTICES) notices.shift();
      // Never in the middle of the work that ran into the trouble.
      queueMicrotask(() => events.emit('notice', { kind, message }));
    };

    let runtime: Runtime | undefined;
    let shown: ShownWorld | undefined;
    const host: SaveHost = {
      blocks,
      notify,
      snapshot: () => runtime?.snapshot() ?? { camera: shown?.camera ?? {}, settings: shown?.settings ?? {} },
      showWorld: (world) => (runtime ? runtime.show(world) : (shown = world)),
    };
    // The save is read while the GPU starts.
    const starting = [
      Saves.open(host, options.saves),
      Graphics.create({ canvas, blocks, scene, onNotice: (message) => notify('graphics', message) }),
      JobRunner.create(blocks),
    ] as const;
    try {
      const [saves, graphics, runner] = await Promise.all(starting);
      runtime = new Runtime({ options, graphics, runner, saves, events, notify }, shown!);
      shown = undefined;
      return new Engine({ canvas, blocks, scene, saves, notices }, runtime, events);
    } catch (error) {
      await Promise.allSettled([starting[0], starting[1]].map(async (part) => (await part).dispose()));
      throw error;
    }
  }

  private constructor(
    parts: Pick<Engine, 'canvas' | 'blocks' | 'scene' | 'saves' | 'notices'>,
    runtime: Runtime,
    events: Emitter<EngineEvents>,
  ) {
    this.canvas = parts.canvas;
    this.blocks = parts.blocks;
    this.scene = parts.scene;
    this.saves = parts.saves;
    this.notices = parts.notices;
    this.world = runtime.world;
    this.camera = runtime.camera;
    this.#runtime = runtime;
    this.#events = events;
  }

  /** The present device. After a loss it is another one. */
  get device(): GPUDevice {
    return this.#runtime.graphics.renderer.device;
  }

  /** Whether the adapter draws on the CPU, for which the defaults are lighter. */
  get isSoftware(): boolean {
    return this.#runtime.graphics.renderer.isSoftware;
  }

  get generator(): TerrainGenerator {
    return this.#runtime.view.generator;
  }

  get settings(): Settings {
    return this.#runtime.settings;
  }

  /** What the settings are on this adapter when nobody chooses. */
  get defaultSettings(): Settings {
    return defaultSettings(this.isSoftware);
  }

  /** The running clock: 0 is midnight and 0.5 noon. Set it with `configure`. */
  get timeOfDay(): number {
    return this.#runtime.presenter.timeOfDay;
  }

  /** A snapshot of the present figures. */
  get stats(): EngineStats {
    return this.#runtime.stats;
  }

  /** Changes settings. If one of them is bad, none changes. */
  configure(settings: Partial<Settings>): void {
    this.#running().configure(checkSettings(settings));
  }

  /** Goes to the world last built on this generator's terrain, or to a fresh one. What was built stays saved. */
  async setGenerator(generator: TerrainGenerator): Promise<void> {
    await this.saves.useGenerator(generator);
  }

  /** Moves the camera, and with it a `Player`'s eyes. */
  teleport(x: number, y: number, z: number): void {
    this.#running().place({ position: checkPoint(x, y, z) });
  }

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
    const { view, settings } = this.#running();
    const size = settings.chunkSize;
    return view.streamer.meshChunk(checkPoint(x, y, z).map((part) => Math.floor(part / size) * size) as Vec3);
  }

  /** Resolves when all in view is generated, meshed and drawn, and water has come to rest. */
  whenIdle(): Promise<void> {
    return this.#runtime.waiters.wait('idle');
  }

  /** Resolves when a picture that is started after this call has been drawn. */
  nextFrame(): Promise<void> {
    return this.#runtime.waiters.wait('frame');
  }

  /** Loads a region wherever it is, and keeps it loaded until the function that this resolves to is called. */
  async loadRegion(region: Box): Promise<() => void> {
    const { waiters, view } = this.#running();
    return waiters.guard(view.pin(region));
  }

  /** Resolves when a region is loaded. If it is out of view, it stays only until the camera moves. */
  async whenLoaded(region: Box): Promise<void> {
    (await this.loadRegion(region))();
  }

  /** Resolves when all edits so far are durable, and rejects if they cannot be stored. */
  flush(): Promise<void> {
    return this.saves.flush();
  }

  /** Returns a function that removes the listener. */
  on<Name extends keyof EngineEvents>(name: Name, listener: (event: EngineEvents[Name]) => void): () => void {
    checkChoice('The event', name, EVENT_NAMES);
    return this.#events.on(name, listener);
  }

  /** Saves what is unsaved, and frees the workers, the listeners and the GPU. */
  dispose(): void {
    if (this.#isDisposed) return;
    this.#isDisposed = true;
    this.#events.emit('dispose', undefined);
    this.#events.clear();
    void this.saves.dispose();
    this.#runtime.dispose();
  }

  #running(): Runtime {
    if (this.#isDisposed) throw new Error('The engine has been disposed.');
    return this.#runtime;
  }
}
