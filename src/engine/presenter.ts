import { FULL_SKY, SKY_SHIFT } from '../lighting/light-tables.ts';
import type { Camera } from '../render/scene/camera.ts';
import { BREEZE, type Frame } from '../render/frame.ts';
import type { Effect } from '../render/passes/effect.ts';
import type { Picture, Renderer } from '../render/renderer.ts';
import type { BlockRegistry } from '../blocks/block-registry.ts';
import { type BlockState, fluidHeight } from '../blocks/block-state.ts';
import { cellAt } from '../voxels/packed-cells.ts';
import { indexInSection, type Vec3 } from '../base/space.ts';
import type { Eased } from './governor.ts';
import type { Settings } from './settings.ts';
import type { Streamer } from './streaming/streamer.ts';
import { ViewSection, type ViewSections } from './streaming/view-sections.ts';

/** How long the eyes take to follow a change of sky light. */
const ADAPTATION_SECONDS = 0.4;
/** While a software adapter loads a still view, drawing gets one part in this many of its time. */
const LOADING_DRAW_SHARE = 8;
/** It also waits this long, in which most views are finished, because the next picture will cost more than the last. */
const LOADING_REST_MILLISECONDS = 2000;
/** With this much geometry and still no ground in the picture, the camera is looking at the sky. */
const STARTING_BYTES = 2 ** 20;

/** Keeps the clocks, and decides when a picture is worth drawing. */
export class Presenter {
  timeOfDay = 0;
  frames = 0;
  frameTime = 0;
  /** Until the first picture of the ground, nothing is compiled that it can do without. */
  isStarting = true;

  readonly #camera: Camera;
  readonly #store: ViewSections;
  readonly #blocks: BlockRegistry;
  #effects: readonly Effect[] = [];
  #seconds = 0;
  #skyExposure = 1;
  #drawnPose = '';
  #drawnAt = 0;
  /** The lesser of the last two, since a driver takes long over the first use of a pipeline. */
  #usualFrameTime = 0;
  #isUrgent = true;

  constructor(camera: Camera, store: ViewSections, blocks: BlockRegistry) {
    this.#camera = camera;
    this.#store = store;
    this.#blocks = blocks;
  }

  /** Asks for a picture as soon as the GPU can take one. */
  invalidate(): void {
    this.#isUrgent = true;
  }

  /** Returns a function that takes the effect away. */
  addEffect(effect: Effect): () => void {
    const use = (effects: readonly Effect[]): void => {
      this.#effects = effects;
      this.invalidate();
    };
    use([...this.#effects, effect]);
    return () => use(this.#effects.filter((other) => other !== effect));
  }

  advance(seconds: number, { animate, dayLength }: Settings): void {
    if (animate) this.#seconds += seconds;
    if (animate && dayLength > 0) this.timeOfDay = (this.timeOfDay + seconds / dayLength) % 1;

    const [x, y, z] = this.#camera.mode === 'first-person' ? this.#camera.position : this.#camera.eye();
    const exposure = (this.#lightAt(x, y, z) >> SKY_SHIFT) / 15;
    const change = exposure - this.#skyExposure;
    const limit = animate ? seconds / ADAPTATION_SECONDS : 1;
    this.#skyExposure = Math.abs(change) <= limit ? exposure : this.#skyExposure + Math.sign(change) * limit;
    if (change !== 0 && !animate) this.invalidate();
  }

  /**
   * Starts a picture if one is due, and resolves when the GPU has finished it. One that `isAwaited`
   * leaves nothing out. `interval` is the time since the picture before.
   */
  draw(
    renderer: Renderer,
    streamer: Streamer,
    settings: Eased,
    isAwaited: boolean,
  ): Promise<Picture & { interval: number }> | undefined {
    const { isIdle, pending, tree } = streamer;
    if (isIdle) renderer.trim();
    if (isAwaited) this.isStarting = false;
    if (isIdle && this.isStarting) this.invalidate();
    const started = performance.now();
    const interval = started - this.#drawnAt;
    const { position, yaw, pitch, mode, fov, distance } = this.#camera;
    const pose = [position, yaw, pitch, mode, fov, distance].join();
    if (!this.#isUrgent && !isAwaited && pose === this.#drawnPose) {
      if (!settings.animate && !renderer.needsFrame) return undefined;
      const isResting = this.isStarting
        ? !renderer.hasNewChunks
        : interval < Math.max(this.#usualFrameTime * LOADING_DRAW_SHARE, LOADING_REST_MILLISECONDS);
      if (renderer.isSoftware && (pending > 0 || tree.hasNews) && isResting) return undefined;
    }
    const extent = this.isStarting ? 'essential' : settings.animate && !isAwaited ? 'available' : 'all';
    const drawing = renderer.render(this.#describe(streamer, settings), extent, this.#effects);
    if (!drawing) return undefined;
    this.#isUrgent = false;
    this.#drawnPose = pose;
    this.#drawnAt = started;
    const recording = performance.now() - started;
    return drawing.then((picture) => {
      const { drawnQuads, geometryBytes } = renderer.stats;
      if (isIdle || drawnQuads > 0 || geometryBytes > STARTING_BYTES) this.isStarting = false;
      this.#usualFrameTime = Math.min(this.frameTime, recording + picture.gpuTime);
      this.frameTime = recording + picture.gpuTime;
      this.frames++;
      return { ...picture, interval };
    });
  }

  #describe({ reach }: Streamer, settings: Eased): Frame {
    const { quality, maxPixels, resolution, view, occlusionCulling, measurePasses } = settings;
    return {
      camera: this.#camera,
      seconds: this.#seconds,
      timeOfDay: this.timeOfDay,
      wind: settings.reducedMotion ? 0 : BREEZE,
      viewDistance: reach.viewDistance,
      seaLevel: this.#store.world.generator.seaLevel,
      fluid: this.#fluidAt(this.#camera.eye()),
      skyExposure: this.#skyExposure,
      lightAt: this.#lightAt,
      lightVersion: ViewSection.lightVersion,
      isOpaqueAt: (x, y, z) => {
        const { shape, transparency } = this.#blocks.get(this.#store.world.blockAt(x, y, z) ?? 0);
        return shape === 'cube' && transparency === 'opaque';
      },
      chunkBorders: settings.chunkBorders ? settings.chunkSize : 0,
      quality,
      maxPixels,
      resolution,
      view,
      occlusionCulling,
      measurePasses,
    };
  }

  #fluidAt(point: Vec3): BlockState | undefined {
    const [x, y, z] = point.map(Math.floor);
    const fillingAt = (height: number): BlockState => {
      const block = this.#blocks.get(this.#store.world.blockAt(x, height, z) ?? 0);
      return block.soaked ? this.#blocks.get(block.soaked.fluidId) : block;
    };
    const state = fillingAt(y);
    if (state.fluidLevel === 0) return undefined;
    const isCovered = fillingAt(y + 1).baseId === state.baseId;
    return isCovered || point[1] - y < fluidHeight(state.fluidLevel) / 16 ? state : undefined;
  }

  readonly #lightAt = (pointX: number, pointY: number, pointZ: number): number => {
    const [x, y, z] = [Math.floor(pointX), Math.floor(pointY), Math.floor(pointZ)];
    const light = this.#store.sectionOf(x, y, z)?.light;
    return light === undefined ? FULL_SKY : cellAt(light, indexInSection(x, y, z));
  };
}
