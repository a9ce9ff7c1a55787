import type { WorldLight } from '../../lighting/world-light.ts';
import type { ChunkGeometry } from '../../render/chunks/chunk-geometry.ts';
import type { VolumeRequest } from '../../terrain/generator.ts';
import { chunkCorners, cubeAt } from '../../voxels/boxes.ts';
import type { Vec3 } from '../../base/space.ts';
import { flattenSurroundings } from '../jobs/flat-surroundings.ts';
import type { JobResults, MeshOptions, NodeGeometry, Volume } from '../jobs/job.ts';
import type { Outcome } from '../jobs/worker-pool.ts';
import { type Display, NodeContent } from './node-content.ts';
import type { SectionLoader } from './section-loader.ts';
import type { StreamHost } from './stream-host.ts';
import type { ViewNode } from './view-node.ts';
import type { ViewTree } from './view-tree.ts';
import type { VolumeSource } from './volume-source.ts';
import type { WorkQueue } from './work-queue.ts';

const NO_GEOMETRY: NodeGeometry = { chunks: [], caps: undefined };

export interface BuilderParts {
  readonly host: StreamHost;
  readonly work: WorkQueue;
  readonly volumes: VolumeSource;
  readonly loader: SectionLoader;
  readonly light: WorldLight;
  readonly tree: ViewTree;
  /** Nothing is generated from this height up. */
  readonly ceiling: number;
}

/** Takes a node from its blocks to geometry on the GPU. A result for an older revision is dropped. */
export class NodeBuilder {
  options: MeshOptions;
  display: Display;

  nearJobs = 0;
  farJobs = 0;
  /** Chunks meshed with at least one face. */
  meshedChunks = 0;

  readonly #parts: BuilderParts;

  constructor(parts: BuilderParts, options: MeshOptions, display: Display) {
    this.#parts = parts;
    this.options = options;
    this.display = display;
  }

  /** Starts on a section, or asks for what it lacks. With `atOnce` the work is done on this thread. */
  buildNear(node: ViewNode, atOnce = false): void {
    const { host, loader, light } = this.#parts;
    if (node.awaited && loader.isGenerating(node.awaited)) return;
    const surroundings = light.surroundings(node, loader.load);
    node.awaited = surroundings ? undefined : loader.awaited;
    if (!surroundings) return;
    const accept = (result: JobResults['near']): void => {
      host.store.sections.get(node.x, node.y, node.z)!.light = result.light;
      this.#setContent(node, result);
    };
    const plainLight = light.plainLight(node, surroundings);
    if (plainLight !== undefined) return accept({ ...NO_GEOMETRY, light: plainLight });

    const job = { surroundings: flattenSurroundings(surroundings, host.pool.buffers), options: this.options };
    const finish = this.#begin(node, accept);
    if (atOnce) return finish(host.pool.runHere('near', job));
    this.nearJobs++;
    host.pool.run('near', job, (outcome) =>
      this.#parts.work.add(() => {
        this.nearJobs--;
        finish(outcome);
      }),
    );
  }

  buildFar(node: ViewNode): void {
    const { host, volumes, tree, work, ceiling } = this.#parts;
    const request = paddedRequest(node.origin, node.step);
    const edits = host.store.world.edits.within(cubeAt(...request.origin, request.size * node.step));
    const [x, y, z] = node.origin;
    const isInRock = tree.parentOf(node)?.isSolid;
    if (isInRock && edits.length === 0) {
      node.isSolid = true;
      return this.#setContent(node, NO_GEOMETRY);
    }
    const uniform = y - node.step >= ceiling ? 0 : volumes.uniformBlock(request);
    // Rock just under the surface still needs its caps.
    const isBuried = (): boolean =>
      volumes.uniformBlock(paddedRequest([x, y + node.side, z], node.step)) === uniform;
    if (edits.length === 0 && uniform !== undefined && (uniform === 0 || isBuried())) {
      return this.#setContent(node, NO_GEOMETRY);
    }

    const finish = this.#begin(node, (result: JobResults['far']) => {
      node.isSolid = result.isSolid;
      this.#setContent(node, result);
    });
    const mesh = (volume: Volume): void =>
      host.pool.run('far', { request, volume, edits, options: this.options }, (outcome) =>
        work.add(() => {
          this.farJobs--;
          finish(outcome);
        }),
      );
    this.farJobs++;
    if (uniform === undefined) volumes.order(request, mesh);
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
    old?.release();
    const content = (node.content = new NodeContent(this.display, origin, node.step));
    content.setCaps(caps);
    node.isStale = false;
    this.#parts.tree.announce(node);
    corners.forEach((corner, index) => this.setChunk(node, index, corner, chunks[index], hadFaces[index]));
    this.#parts.host.runner.times.upload += performance.now() - started;
  }
}

function paddedRequest([x, y, z]: Vec3, step: number): VolumeRequest {
  return { origin: [x - step, y - step, z - step], size: 34, step };
}
