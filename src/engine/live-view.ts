import type { Renderer } from '../render/renderer.ts';
import type { TerrainGenerator } from '../terrain/generator.ts';
import type { ReadonlyVec3 } from '../base/space.ts';
import { zeroStageTimes } from './jobs/job.ts';
import { MIN_DETAIL_DISTANCE, MIN_VIEW_DISTANCE, type Settings } from './settings.ts';
import type { ChunkSink, StreamHost } from './streaming/stream-host.ts';
import { Streamer, type StreamOptions } from './streaming/streamer.ts';

const SHRINK_FACTOR = 0.7;
/** A change of these gives a view that has shrunk another chance. */
const SETTINGS_THAT_COST_MEMORY = [
  'viewDistance',
  'detailDistance',
  'mesher',
  'vertexFormat',
  'chunkSize',
] as const;

/** Streams whichever world is open, at the largest reach that fits in memory. */
export class LiveView {
  streamer: Streamer;

  readonly #host: StreamHost;
  #sink: ChunkSink;
  #settings: Settings;
  #shrunkTo = 1;
  #checkedBudget = Infinity;
  #isPumpDue = false;
  #isPaused = true;

  constructor(host: StreamHost, sink: ChunkSink, settings: Settings) {
    this.#host = host;
    this.#sink = sink;
    this.#settings = settings;
    this.streamer = this.#stream();
  }

  get generator(): TerrainGenerator {
    return this.#host.store.world.generator;
  }

  get options(): StreamOptions {
    const { viewDistance, detailDistance } = this.#settings;
    return {
      ...this.#settings,
      viewDistance: Math.max(Math.floor(viewDistance * this.#shrunkTo), MIN_VIEW_DISTANCE),
      detailDistance: Math.max(detailDistance * this.#shrunkTo, MIN_DETAIL_DISTANCE),
    };
  }

  /** Starts again, after another world has taken the place of this one. */
  restart(): void {
    this.streamer.dispose();
    this.streamer = this.#stream();
  }

  configure(settings: Settings): void {
    if (SETTINGS_THAT_COST_MEMORY.some((name) => settings[name] !== this.#settings[name])) this.#shrunkTo = 1;
    this.#settings = settings;
    this.streamer.configure(this.options);
  }

  redisplay(sink: ChunkSink): void {
    this.#sink = sink;
    this.streamer.redisplay(sink);
  }

  /** Notices what no new chunk would: that the GPU has dropped some, or that render targets have taken their room. */
  checkMemory(renderer: Renderer): void {
    const { memoryBudget } = this.#host;
    const isOver =
      memoryBudget < this.#checkedBudget &&
      renderer.stats.geometryBytes + this.streamer.voxelBytes > memoryBudget;
    this.#checkedBudget = memoryBudget;
    if (renderer.takeDropped() || isOver) this.streamer.builder.display.isFull = true;
  }

  update(centre: ReadonlyVec3): void {
    this.#isPaused = false;
    this.#shrinkIfFull();
    this.streamer.update(centre);
    this.#shrinkIfFull();
  }

  /** Takes in no results until the next `update`. */
  pause(): void {
    this.#isPaused = true;
  }

  dispose(): void {
    this.pause();
    this.streamer.dispose();
  }

  #stream(): Streamer {
    this.#host.runner.times = zeroStageTimes();
    return new Streamer(this.#host, this.generator, this.#sink, this.options, () => this.#pumpSoon());
  }

  // Waiting for the next frame would leave the workers idle.
  #pumpSoon(): void {
    if (this.#isPumpDue) return;
    this.#isPumpDue = true;
    queueMicrotask(() => {
      this.#isPumpDue = false;
      if (!this.#isPaused) this.streamer.pump();
    });
  }

  #shrinkIfFull(): void {
    const { display } = this.streamer.builder;
    if (!display.isFull || this.options.viewDistance === MIN_VIEW_DISTANCE) return;
    this.#shrunkTo *= SHRINK_FACTOR;
    const { viewDistance } = this.options;
    this.streamer.configure(this.options);
    this.streamer.redisplay(this.#sink);
    const outlook = viewDistance === MIN_VIEW_DISTANCE ? ' Parts of it may still be missing.' : '';
    this.#host.notify(
      'memory',
      `The view does not fit in memory, so it was shortened to ${viewDistance} blocks.${outlook}`,
    );
  }
}
