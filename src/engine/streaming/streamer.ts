/*
 * Keeps one world's chunks around a centre generated, lit, meshed and shown, in a few milliseconds a frame:
 *
 *   centre ─► ViewTree ──── nodes to build ────► NodeBuilder ─► NodeContent ─► renderer
 *                                                 ▲    ▲ │
 *   shader, workers ─► TerrainLoader ─ sections ──┘    │ └─► workers: light, mesh
 *   edits ───────────► EditUpdater ─ relit chunks ─────┘
 *
 * The streamer itself decides when to plan the view, and how far a view fits in memory.
 */
import type { ReadonlyVec3, Vec3 } from '../../base/space.ts';
import { WorldLight } from '../../lighting/world-light.ts';
import type { ChunkMesh } from '../../meshing/face-record.ts';
import { type MeshOptions, zeroStageTimes } from '../jobs/job.ts';
import { MIN_DETAIL_DISTANCE, MIN_VIEW_DISTANCE, type Settings } from '../settings.ts';
import { EditUpdater } from './edit-updater.ts';
import { FrameBudget, type Steps } from './frame-budget.ts';
import { NodeBuilder } from './node-builder.ts';
import { UploadedGeometry } from './node-content.ts';
import type { ChunkSink, StreamHost } from './stream-host.ts';
import { TerrainLoader } from './terrain-loader.ts';
import { type Reach, SLACK_CELLS, ViewTree } from './view-tree.ts';

export const DEFAULT_SKY_HEIGHT = 256;
const SECTION_DIAGONAL = 32 * Math.sqrt(3);
/** The view is planned again when the camera has moved this far. */
const REPLAN_DISTANCE = 4;
/** After a longer jump, little of the last plan is worth building. */
const JUMP_DISTANCE = 64;
const TASKS_A_TURN = 32;
const SHRINK_FACTOR = 0.7;
/** Loading adds less than this in a frame, so memory need not be counted in every one. */
const MAX_BYTES_A_FRAME = 8 * 2 ** 20;
/** A change of these gives a view that has shrunk another chance. */
const SETTINGS_THAT_COST_MEMORY = [
  'viewDistance',
  'detailDistance',
  'mesher',
  'vertexFormat',
  'chunkSize',
] as const;

export type StreamSettings = Pick<Settings, (typeof SETTINGS_THAT_COST_MEMORY)[number] | 'ambientOcclusion'>;

export class Streamer {
  readonly budget = new FrameBudget(() => this.#pumpSoon());
  readonly tree: ViewTree;
  readonly loader: TerrainLoader;
  readonly builder: NodeBuilder;
  readonly updater: EditUpdater;

  readonly #host: StreamHost;
  readonly #light: WorldLight;
  #settings: StreamSettings;
  #shrunkTo: number;
  #checkedMemoryBudget = Infinity;
  #framesUntilCount = 0;

  /** Where the latest plan was made; absent when the next one is due wherever the camera is. */
  #centre: ReadonlyVec3 | undefined;
  /** While the tree is being planned, nothing is built or shown. */
  #planning: Steps | undefined;
  /** What the plan left behind is freed while the new nodes are built. */
  #clearing: Steps | undefined;
  #hasMoved = false;
  #hasJumped = true;
  /** From a jump until the view is whole or the camera travels. */
  #isHurried = true;
  /** Building gets as many frames as planning took, so that a fast flight cannot starve it. */
  #framesOwed = 0;
  #isPumpDue = false;
  #isPaused = true;

  constructor(host: StreamHost, sink: ChunkSink, settings: StreamSettings, shrunkTo = 1) {
    const { store, runner } = host;
    this.#host = host;
    this.#settings = settings;
    this.#shrunkTo = shrunkTo;
    runner.times = zeroStageTimes();
    this.tree = new ViewTree(({ level, x, y, z }) => {
      const section = level === 0 ? store.sections.get(x, y, z) : undefined;
      if (section) section.light = undefined;
    }, store.world.generator.nearestFirst);
    this.loader = new TerrainLoader(host, this.budget);
    this.#light = new WorldLight(
      store,
      runner.tables,
      store.world.generator.skyHeight ?? DEFAULT_SKY_HEIGHT,
      {
        changed: (x, y, z) => this.updater.lightChanged(x, y, z),
        invalidated: ({ x, y, z }) => this.builder.rebuild(this.tree.get(0, x, y, z)),
      },
    );
    const parts = { host, budget: this.budget, tree: this.tree, loader: this.loader, light: this.#light };
    this.builder = new NodeBuilder(parts, this.#meshOptions, new UploadedGeometry(sink));
    this.updater = new EditUpdater(parts, this.builder);
  }

  /** That of the settings, or less if the view had to shrink. */
  get reach(): Reach {
    const { viewDistance, detailDistance } = this.#settings;
    return {
      viewDistance: Math.max(Math.floor(viewDistance * this.#shrunkTo), MIN_VIEW_DISTANCE),
      detailDistance: Math.max(detailDistance * this.#shrunkTo, MIN_DETAIL_DISTANCE),
    };
  }

  /** Nodes that still need building. After a jump, all count until the plan is made. */
  get pending(): number {
    return this.#hasJumped ? Math.max(this.tree.size, 1) : this.builder.pending;
  }

  get isIdle(): boolean {
    const isPlanned = this.#centre !== undefined && !this.#hasMoved && !this.#planning && !this.#clearing;
    const isBuilt = this.pending === 0 && !this.updater.isPending && !this.tree.hasNews;
    return isPlanned && isBuilt && this.loader.underWay === 0 && this.budget.isEmpty;
  }

  /** The memory that blocks and light take. */
  get voxelBytes(): number {
    return this.#light.columns.size * 4096 + this.#host.store.byteLength;
  }

  get #meshOptions(): MeshOptions {
    const { chunkSize, mesher, ambientOcclusion } = this.#settings;
    const { viewDistance, detailDistance } = this.reach;
    return { chunkSize, mesher, ambientOcclusion, caps: viewDistance > detailDistance };
  }

  configure(settings: StreamSettings): void {
    const costsOtherMemory = SETTINGS_THAT_COST_MEMORY.some(
      (name) => settings[name] !== this.#settings[name],
    );
    if (costsOtherMemory) [this.#shrunkTo, this.#centre] = [1, undefined];
    this.#settings = settings;
    if (JSON.stringify(this.#meshOptions) === JSON.stringify(this.builder.options)) return;
    this.builder.options = this.#meshOptions;
    this.tree.forEach((node) => node.invalidate());
    this.#centre = undefined;
  }

  /** Drops all geometry, to build it again for `sink`. The blocks stay. */
  redisplay(sink: ChunkSink): void {
    this.tree.clear();
    this.builder.uploaded = new UploadedGeometry(sink);
    this.#centre = this.#planning = this.#clearing = undefined;
    this.#framesUntilCount = 0;
  }

  /** Ends this streamer and starts the next, after another world has taken the place of this one. */
  restart(): Streamer {
    this.dispose();
    return new Streamer(this.#host, this.builder.uploaded.sink, this.#settings, this.#shrunkTo);
  }

  meshChunk(origin: Vec3): ChunkMesh | undefined {
    this.updater.apply();
    const node = this.tree.get(0, origin[0] >> 5, origin[1] >> 5, origin[2] >> 5);
    return node && this.updater.meshChunks(node, [origin])?.[0];
  }

  /** Call before each frame. A still, finished view costs the same however large it is. */
  update(centre: ReadonlyVec3): void {
    this.#isPaused = false;
    this.#isHurried = this.#hasJumped || (this.#isHurried && !this.isIdle);
    this.budget.renew(this.#isHurried);
    this.budget.slice(() => {
      // What cannot be put off comes first, so that the rest can stop in time.
      this.updater.apply();
      this.#fitInMemory();
      if (!this.#planning) this.tree.refresh();
      this.#plan(centre);
    });
    this.#pump();
    if (this.builder.uploaded.isFull) this.#shrink();
  }

  /** Takes in no results until the next `update`. */
  pause(): void {
    this.#isPaused = true;
  }

  dispose(): void {
    this.pause();
    this.tree.clear();
    this.loader.dispose();
    this.#host.store.releaseAll();
  }

  #plan(centre: ReadonlyVec3): void {
    const moved = this.#centre
      ? Math.max(...this.#centre.map((part, axis) => Math.abs(part - centre[axis])))
      : Infinity;
    this.#hasMoved = moved >= REPLAN_DISTANCE;
    this.#hasJumped ||= moved >= JUMP_DISTANCE;
    const mayStart = !this.#planning && !this.#clearing && (this.#framesOwed === 0 || this.#hasJumped);
    if (this.#hasMoved && mayStart) {
      this.#isHurried = this.#hasJumped;
      this.#centre = [...centre];
      this.#planning = this.#planSteps(this.#centre, this.reach);
      this.#hasMoved = false;
      this.#framesOwed = 0;
    }
    this.#framesOwed = Math.max(this.#framesOwed + (this.#planning ? 1 : -1), 0);
    this.#planning &&= this.budget.advance(this.#planning);
    // Clearing hurries when it holds up the next plan, or when the new nodes may need the memory.
    const isUrgent = this.#hasMoved || this.#framesUntilCount < 8 || this.builder.pending === 0;
    this.#clearing &&= this.budget.advance(this.#clearing, isUrgent ? 1 : 1 / 3);
  }

  *#planSteps(centre: ReadonlyVec3, reach: Reach): Steps {
    this.builder.replaceQueue(yield* this.tree.plan(centre, reach));
    this.#hasJumped = false;
    this.#clearing = this.#clearSteps(centre, reach);
  }

  *#clearSteps(centre: ReadonlyVec3, { viewDistance, detailDistance }: Reach): Steps {
    yield* this.tree.prune();
    // A section is split from its parent together with its siblings, and needs its neighbours as well.
    const furthestNode = viewDistance > detailDistance ? detailDistance + SECTION_DIAGONAL : viewDistance;
    yield* this.#host.store.sweep(centre, furthestNode + SLACK_CELLS + SECTION_DIAGONAL + 1, this.#light);
  }

  /** Takes in results and starts more work, as far as the frame's budget allows. */
  #pump(): void {
    if (this.#isPaused || this.#planning || !this.#centre) return;
    this.budget.slice(() => {
      if (!this.budget.hasTime()) return;
      this.updater.apply();
      // In turns, so that a heap of results does not keep new jobs from the workers.
      do {
        this.budget.runTasks(TASKS_A_TURN);
        this.builder.startBuilds();
      } while (!this.budget.isEmpty && this.budget.hasTime());
      this.loader.dispatch();
      this.#host.pool.send();
    });
  }

  // Waiting for the next frame would leave the workers idle.
  #pumpSoon(): void {
    if (this.#isPumpDue) return;
    this.#isPumpDue = true;
    queueMicrotask(() => {
      this.#isPumpDue = false;
      this.#pump();
    });
  }

  /** Gives geometry the memory that blocks and light leave. */
  #fitInMemory(): void {
    const { uploaded } = this.builder;
    const { memoryBudget } = this.#host;
    // No new chunk would notice that the GPU has dropped some, or that render targets have taken their room.
    const hasLessRoom = memoryBudget < this.#checkedMemoryBudget;
    this.#checkedMemoryBudget = memoryBudget;
    if (hasLessRoom || (this.pending > 0 && --this.#framesUntilCount <= 0)) {
      uploaded.allowance = memoryBudget - this.voxelBytes;
      const room = uploaded.allowance - uploaded.sink.stats.geometryBytes;
      this.#framesUntilCount = Math.min(room / MAX_BYTES_A_FRAME, 60);
      uploaded.isFull ||= hasLessRoom && room < 0;
    }
    if (uploaded.sink.takeDropped()) uploaded.isFull = true;
  }

  #shrink(): void {
    if (this.reach.viewDistance === MIN_VIEW_DISTANCE) return;
    this.#shrunkTo *= SHRINK_FACTOR;
    this.builder.options = this.#meshOptions;
    this.redisplay(this.builder.uploaded.sink);
    const { viewDistance } = this.reach;
    const outlook = viewDistance === MIN_VIEW_DISTANCE ? ' Parts of it may still be missing.' : '';
    this.#host.notify(
      'memory',
      `The view does not fit in memory, so it was shortened to ${viewDistance} blocks.${outlook}`,
    );
  }
}
