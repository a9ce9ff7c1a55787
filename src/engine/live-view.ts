import type { TerrainGenerator } from '../terrain/generator.ts';
import { checkRegion } from '../voxels/boxes.ts';
import type { EditLayer } from '../voxels/edit-layer.ts';
import type { Box, ReadonlyVec3 } from '../base/space.ts';
import { zeroStageTimes } from './jobs/job.ts';
import { MIN_DETAIL_DISTANCE, MIN_VIEW_DISTANCE, type Settings } from './settings.ts';
import { PinnedRegion } from './streaming/section-loader.ts';
import type { ChunkSink, StreamHost } from './streaming/stream-host.ts';
import { Streamer, type StreamOptions } from './streaming/streamer.ts';

export const MAX_PINNED_SECTIONS = 4096;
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
  generator: TerrainGenerator;

  readonly #host: StreamHost;
  readonly #pinned = new Set<PinnedRegion>();
  #sink: ChunkSink;
  #settings: Settings;
  #shrunkTo = 1;
  #isPumpDue = false;
  #isPaused = true;

  constructor(
    host: StreamHost,
    sink: ChunkSink,
    settings: Settings,
    generator: TerrainGenerator,
    edits: EditLayer,
  ) {
    this.#host = host;
    this.#sink = sink;
    this.#settings = settings;
    this.generator = generator;
    this.streamer = this.#stream(edits);
  }

  get options(): StreamOptions {
    const { viewDistance, detailDistance } = this.#settings;
    return {
      ...this.#settings,
      viewDistance: Math.max(Math.floor(viewDistance * this.#shrunkTo), MIN_VIEW_DISTANCE),
      detailDistance: Math.max(detailDistance * this.#shrunkTo, MIN_DETAIL_DISTANCE),
    };
  }

  show(generator: TerrainGenerator, edits: EditLayer): void {
    this.streamer.dispose();
    this.generator = generator;
    this.streamer = this.#stream(edits);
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

  /** Resolves, when the region is loaded, to a function that lets it go. */
  pin(region: Box): Promise<() => void> {
    const checked = checkRegion('region', region, MAX_PINNED_SECTIONS);
    return new Promise((resolve) => {
      const pinned: PinnedRegion = new PinnedRegion(checked, () =>
        resolve(() => {
          this.#pinned.delete(pinned);
          this.streamer.unpin(pinned);
        }),
      );
      this.#pinned.add(pinned);
      this.streamer.pin(pinned);
    });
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

  #stream(edits: EditLayer): Streamer {
    this.#host.store.edits = edits;
    this.#host.runner.times = zeroStageTimes();
    const streamer = new Streamer(this.#host, this.generator, this.#sink, this.options, () =>
      this.#pumpSoon(),
    );
    for (const region of this.#pinned) streamer.pin(region);
    return streamer;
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
