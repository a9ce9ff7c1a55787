import { WorldLight } from '../../lighting/world-light.ts';
import type { ChunkMesh } from '../../meshing/face-record.ts';
import type { TerrainGenerator } from '../../terrain/generator.ts';
import { packedBytes } from '../../voxels/packed-cells.ts';
import type { ReadonlyVec3, Vec3 } from '../../base/space.ts';
import type { MeshOptions } from '../jobs/job.ts';
import { EditUpdater } from './edit-updater.ts';
import { NodeBuilder } from './node-builder.ts';
import { Display } from './node-content.ts';
import { PlanSchedule, type Steps } from './plan-schedule.ts';
import { SectionLoader } from './section-loader.ts';
import type { ChunkSink, StreamHost } from './stream-host.ts';
import type { ViewNode } from './view-node.ts';
import { type Reach, SLACK_CELLS, ViewTree } from './view-tree.ts';
import { VolumeSource } from './volume-source.ts';
import { WorkQueue } from './work-queue.ts';

export const DEFAULT_SKY_HEIGHT = 256;
const SECTION_DIAGONAL = 32 * Math.sqrt(3);
/** How many nodes may wait for their surroundings before the queue is read no further. */
const MAX_WAITING_NODES = 192;

export interface StreamOptions extends Reach, Omit<MeshOptions, 'caps'> {}

/** Keeps one world's chunks around a centre generated, lit, meshed and shown. */
export class Streamer {
  readonly work: WorkQueue;
  readonly builder: NodeBuilder;
  readonly tree: ViewTree;
  readonly loader: SectionLoader;
  readonly updater: EditUpdater;

  readonly #host: StreamHost;
  readonly #volumes: VolumeSource;
  readonly #light: WorldLight;
  readonly #schedule: PlanSchedule;
  #options: StreamOptions;
  /** Nodes to build, the most urgent last. Finished ones are cleared out as they are passed. */
  #queue: ViewNode[] = [];
  readonly #outdated = new Set<ViewNode>();

  constructor(
    host: StreamHost,
    generator: TerrainGenerator,
    sink: ChunkSink,
    options: StreamOptions,
    wake: () => void,
  ) {
    const { store } = host;
    this.#host = host;
    this.#options = options;
    this.work = new WorkQueue(wake);
    this.#schedule = new PlanSchedule(this.work, (centre) => this.#plan(centre));
    this.#volumes = new VolumeSource(generator, host, this.work);
    this.loader = new SectionLoader(host, this.#volumes, this.work);
    this.tree = new ViewTree(({ level, x, y, z }) => {
      const section = level === 0 ? store.sections.get(x, y, z) : undefined;
      if (section) section.light = undefined;
    });
    this.#light = new WorldLight(store, host.runner.tables, generator.skyHeight ?? DEFAULT_SKY_HEIGHT, {
      changed: (x, y, z) => this.updater.lightChanged(x, y, z),
      invalidated: ({ x, y, z }) => this.#rebuild(this.tree.get(0, x, y, z)),
    });
    const { work, tree } = this;
    const ceiling = generator.skyHeight ?? Infinity;
    const parts = {
      host,
      work,
      tree,
      ceiling,
      volumes: this.#volumes,
      loader: this.loader,
      light: this.#light,
    };
    this.builder = new NodeBuilder(parts, meshOptionsOf(options), new Display(sink));
    this.updater = new EditUpdater(parts, this.builder, (node) => this.#rebuild(node));
  }

  /** Nodes that still need building. */
  get pending(): number {
    return this.#queue.length + this.#outdated.size;
  }

  get isIdle(): boolean {
    const isSettled = this.#schedule.isCurrent && !this.tree.hasNews;
    return (
      isSettled &&
      this.pending === 0 &&
      !this.updater.isPending &&
      this.loader.underWay === 0 &&
      this.work.isEmpty
    );
  }

  /** The memory that blocks and light take. */
  get voxelBytes(): number {
    let bytes = this.#light.columns.size * 4096;
    for (const { blocks, light } of this.#host.store.sections) {
      bytes += packedBytes(blocks) + (light === undefined ? 0 : packedBytes(light));
    }
    return bytes;
  }

  configure(options: StreamOptions): void {
    const [before, after] = [this.builder.options, meshOptionsOf(options)];
    const isReachSame =
      options.viewDistance === this.#options.viewDistance &&
      options.detailDistance === this.#options.detailDistance;
    const isMeshSame = (Object.keys(after) as (keyof MeshOptions)[]).every(
      (key) => before[key] === after[key],
    );
    this.#options = options;
    this.builder.options = after;
    if (!isMeshSame) this.tree.forEach((node) => node.invalidate());
    if (!isMeshSame || !isReachSame) this.#schedule.reset();
  }

  /** Drops all geometry, to build it again for `sink`. The blocks stay. */
  redisplay(sink: ChunkSink): void {
    this.tree.clear();
    this.builder.display = new Display(sink);
    this.#schedule.reset();
  }

  /** Whether edits have reached the geometry since the last call. */
  takeEdited(): boolean {
    const { hasApplied } = this.updater;
    this.updater.hasApplied = false;
    return hasApplied;
  }

  meshChunk(origin: Vec3): ChunkMesh | undefined {
    this.updater.apply();
    const node = this.tree.get(0, origin[0] >> 5, origin[1] >> 5, origin[2] >> 5);
    return node && this.updater.meshChunks(node, [origin])?.[0];
  }

  /** Call before each frame. A still, finished view costs the same however large it is. */
  update(centre: ReadonlyVec3): void {
    this.work.renew();
    this.work.slice(() => {
      this.updater.apply();
      // What cannot be put off comes first, so that the rest can stop in time.
      this.#refresh();
      this.#schedule.update(centre);
    });
    this.pump();
  }

  /** Takes in results and starts more work, as far as the frame's budget allows. */
  pump(): void {
    if (!this.#schedule.isUsable) return;
    this.work.slice(() => {
      if (!this.work.hasTime) return;
      this.#volumes.dispatch();
      this.updater.apply();
      this.work.runTasks();
      this.updater.apply();
      this.#startBuilds();
      this.#host.pool.send();
    });
  }

  dispose(): void {
    this.work.drop();
    this.tree.clear();
    this.loader.dispose();
  }

  /** Shows what is ready, in the memory that blocks and light leave. */
  #refresh(): void {
    if (this.pending > 0) this.builder.display.allowance = this.#host.memoryBudget - this.voxelBytes;
    this.tree.refresh();
  }

  *#plan(centre: ReadonlyVec3): Steps {
    const { viewDistance, detailDistance } = this.#options;
    this.#outdated.clear();
    this.#queue = (yield* this.tree.plan(centre, this.#options)).reverse();

    // A section is split from its parent together with its siblings, and needs its neighbours as well.
    const furthestNode = viewDistance > detailDistance ? detailDistance + SECTION_DIAGONAL : viewDistance;
    yield* this.loader.sweep(centre, furthestNode + SLACK_CELLS + SECTION_DIAGONAL + 1, this.#light);
    yield;
    this.#refresh();
  }

  #rebuild(node: ViewNode | undefined): void {
    if (!node) return;
    const isQueued = node.needsBuild;
    node.invalidate();
    if (!isQueued && node.needsBuild) this.#outdated.add(node);
  }

  #startBuilds(): void {
    const { builder, work } = this;
    const { pool } = this.#host;
    const queue = this.#queue;
    for (const node of [...this.#outdated].sort((first, second) => second.distance - first.distance))
      queue.push(node);
    this.#outdated.clear();
    const capacity = pool.capacity + this.#volumes.capacity;
    const canGenerate = (): boolean => this.loader.underWay + builder.farJobs < capacity;

    const unfinished: ViewNode[] = [];
    let waiting = 0;
    while (
      queue.length > 0 &&
      work.hasTime &&
      builder.nearJobs < pool.capacity &&
      waiting < MAX_WAITING_NODES
    ) {
      const node = queue.pop()!;
      if (node.needsBuild && !node.isBuilding) {
        if (node.level === 0) builder.buildNear(node);
        else if (canGenerate()) builder.buildFar(node);
      }
      if (!node.needsBuild) continue;
      unfinished.push(node);
      if (!node.isBuilding) waiting = canGenerate() ? waiting + 1 : Infinity;
    }
    queue.push(...unfinished.reverse());
  }
}

function meshOptionsOf({
  chunkSize,
  mesher,
  ambientOcclusion,
  viewDistance,
  detailDistance,
}: StreamOptions): MeshOptions {
  return { chunkSize, mesher, ambientOcclusion, caps: viewDistance > detailDistance };
}
