import type { WorldLight } from '../../lighting/world-light.ts';
import type { ChunkGeometry } from '../../render/chunks/chunk-geometry.ts';
import type { VolumeRequest } from '../../terrain/generator.ts';
import { chunkCorners, cubeAt } from '../../voxels/boxes.ts';
import type { Vec3 } from '../../base/space.ts';
import type { JobResults, MeshOptions, NodeGeometry, Volume } from '../jobs/job.ts';
import type { Outcome } from '../jobs/worker-pool.ts';
import type { FrameBudget } from './frame-budget.ts';
import { NodeContent, type UploadedGeometry } from './node-content.ts';
import type { StreamHost } from './stream-host.ts';
import type { TerrainLoader } from './terrain-loader.ts';
import type { ViewNode } from './view-node.ts';
import type { ViewTree } from './view-tree.ts';

/** How many nodes may wait for their surroundings before the queue is read no further. */
const MAX_WAITING_NODES = 768;
/** Where a far node takes seconds, more would leave no room for the ground that the player walks onto. */
const MAX_SLOW_FAR_JOBS = 8;
const NO_GEOMETRY: NodeGeometry = { chunks: [], caps: undefined };

export interface BuilderParts {
  readonly host: StreamHost;
  readonly budget: FrameBudget;
  readonly loader: TerrainLoader;
  readonly light: WorldLight;
  readonly tree: ViewTree;
}

/** Takes nodes from their blocks to geometry on the GPU, the most urgent first. A result for an older revision is dropped. */
export class NodeBuilder {
  options: MeshOptions;
  uploaded: UploadedGeometry;
  /** Chunks meshed with at least one face. */
  meshedChunks = 0;

  readonly #parts: BuilderParts;
  /** Nodes to build, the most urgent last. Finished ones are cleared out as they are passed. */
  #queue: ViewNode[] = [];
  /** Nodes that were built, and have gone out of date since. They go before the queue. */
  readonly #outdated = new Set<ViewNode>();
  #nearJobs = 0;
  #farJobs = 0;

  constructor(parts: BuilderParts, options: MeshOptions, uploaded: UploadedGeometry) {
    this.#parts = parts;
    this.options = options;
    this.uploaded = uploaded;
  }

  get pending(): number {
    return this.#queue.length + this.#outdated.size;
  }

  replaceQueue(nodes: ViewNode[]): void {
    this.#queue = nodes;
  }

  rebuild(node: ViewNode | undefined): void {
    if (!node) return;
    const isQueued = node.needsBuild;
    node.invalidate();
    if (!isQueued && node.needsBuild) this.#outdated.add(node);
  }

  /** Starts on nodes, and orders what they lack, until the workers have enough or the frame's budget is spent. */
  startBuilds(): void {
    const { host, budget, loader } = this.#parts;
    const queue = this.#queue;
    for (const node of [...this.#outdated].sort((first, second) => second.distance - first.distance))
      queue.push(node);
    this.#outdated.clear();

    const [jobCapacity, volumeCapacity] = [host.pool.capacity, loader.capacity];
    const unfinished: ViewNode[] = [];
    for (let waiting = 0; queue.length > 0 && this.#nearJobs < jobCapacity && waiting < MAX_WAITING_NODES;) {
      const node = queue.pop()!;
      if (!node.needsBuild) continue;
      unfinished.push(node);
      if (node.isBuilding) continue;
      if (node.awaited?.hasCome !== false) {
        // A node that has waited for sections needs few more, and must not be held up by later ones.
        if (!node.awaited && loader.underWay + this.#farJobs >= volumeCapacity) break;
        if (node.level === 0) this.buildNear(node);
        else if (this.#farJobs < MAX_SLOW_FAR_JOBS || !host.store.world.generator.nearestFirst)
          this.#buildFar(node);
        else break;
        if (!node.needsBuild) unfinished.pop();
        if (!budget.hasTime()) break;
      }
      if (node.awaited) waiting++;
    }
    while (unfinished.length > 0) queue.push(unfinished.pop()!);
  }

  /** Starts on a section, or asks for what it lacks. With `atOnce` the work is done on this thread. */
  buildNear(node: ViewNode, atOnce = false): void {
    const { host, budget, loader, light } = this.#parts;
    const surroundings = light.surroundings(node, loader.load);
    node.awaited = surroundings ? undefined : loader.awaited;
    if (!surroundings) return;
    const accept = (result: JobResults['near']): void => {
      host.store.sections.get(node.x, node.y, node.z)!.light = result.light;
      this.#setContent(node, result);
    };
    const plainLight = light.plainLight(node, surroundings);
    if (plainLight !== undefined) return accept({ ...NO_GEOMETRY, light: plainLight });

    const job = { surroundings, options: this.options };
    const finish = this.#begin(node, accept);
    if (atOnce) return finish(host.pool.runHere('near', job));
    this.#nearJobs++;
    host.pool.run('near', job, node, (outcome) =>
      budget.add(() => {
        this.#nearJobs--;
        finish(outcome);
      }),
    );
  }

  #buildFar(node: ViewNode): void {
    const { host, loader, tree, budget } = this.#parts;
    const ceiling = host.store.world.generator.skyHeight ?? Infinity;
    const request = paddedRequest(node.origin, node.step);
    const edits = host.store.world.seenFromAfar(cubeAt(...request.origin, request.size * node.step));
    const [x, y, z] = node.origin;
    const isInRock = tree.parentOf(node)?.isSolid;
    if (isInRock && edits.length === 0) {
      node.isSolid = true;
      return this.#setContent(node, NO_GEOMETRY);
    }
    const uniform = y - node.step >= ceiling ? 0 : loader.uniformBlock(request);
    // Rock just under the surface still needs its caps.
    const isBuried = (): boolean =>
      loader.uniformBlock(paddedRequest([x, y + node.side, z], node.step)) === uniform;
    if (edits.length === 0 && uniform !== undefined && (uniform === 0 || isBuried())) {
      return this.#setContent(node, NO_GEOMETRY);
    }

    const finish = this.#begin(node, (result: JobResults['far']) => {
      node.isSolid = result.isSolid;
      this.#setContent(node, result);
    });
    const mesh = (volume: Volume): void =>
      host.pool.run('far', { request, volume, edits, options: this.options }, node, (outcome) =>
        budget.add(() => {
          this.#farJobs--;
          finish(outcome);
        }),
      );
    this.#farJobs++;
    if (uniform === undefined) loader.order(request, mesh);
    else mesh(uniform);
  }

  /** Replaces one chunk of a node that has content. */
  setChunk(
    node: ViewNode,
    index: number,
    corner: Vec3,
    geometry: ChunkGeometry | undefined,
    hadFaces = node.content!.hasChunk(index),
  ): void {
    if (!node.content!.setChunk(index, corner, geometry)) return;
    if (geometry) this.meshedChunks++;
    if (node.level === 0 && (geometry || hadFaces)) {
      const [x, y, z] = corner;
      const quadCount = geometry?.quadCount ?? 0;
      this.#parts.host.events.emit('chunkMeshed', { x, y, z, size: this.options.chunkSize, quadCount });
    }
  }

  #begin<Result extends NodeGeometry>(
    node: ViewNode,
    accept: (result: Result) => void,
  ): (outcome: Result | Exclude<Outcome<'near'>, NodeGeometry>) => void {
    const { revision } = node;
    node.isBuilding = true;
    return (outcome) => {
      if (node.revision !== revision) return;
      node.isBuilding = false;
      if (outcome === 'lost' || !node.needsBuild) return;
      if (!(outcome instanceof Error)) return accept(outcome);
      this.#parts.host.notify(
        'worker',
        `The chunks at (${node.origin.join(', ')}) could not be meshed: ${outcome.message}`,
      );
      this.#setContent(node, NO_GEOMETRY);
    };
  }

  #setContent(node: ViewNode, { chunks, caps }: NodeGeometry): void {
    const started = performance.now();
    const { origin, content: old } = node;
    const hasChunks = chunks.length > 0 || old !== undefined;
    const corners = hasChunks ? chunkCorners(node.level === 0 ? this.options.chunkSize : 32, origin) : [];
    const hadFaces = corners.map((_, index) => old?.hasChunk(index) ?? false);
    const content = (node.content = new NodeContent(this.uploaded, origin, node.step));
    content.setCaps(caps);
    if (old) content.replace(old);
    node.isStale = false;
    this.#parts.tree.announce(node);
    corners.forEach((corner, index) => this.setChunk(node, index, corner, chunks[index], hadFaces[index]));
    this.#parts.host.runner.times.upload += performance.now() - started;
  }
}

function paddedRequest([x, y, z]: Vec3, step: number): VolumeRequest {
  return { origin: [x - step, y - step, z - step], size: 34, step };
}
