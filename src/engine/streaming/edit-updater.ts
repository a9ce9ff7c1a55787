import type { ChunkMesh } from '../../meshing/face-record.ts';
import { boundsOf, type Edit } from '../../world/edit.ts';
import type { BlockChange } from '../../world/world-types.ts';
import { cubeAt } from '../../voxels/boxes.ts';
import type { PackedCells } from '../../voxels/packed-cells.ts';
import type { Box, Vec3 } from '../../base/space.ts';
import { TouchedCubes } from '../../voxels/touched-cubes.ts';
import type { BuilderParts, NodeBuilder } from './node-builder.ts';
import type { ViewNode } from './view-node.ts';

/** Up to this many sections' worth of work is done before the next frame; more is left to the workers. */
const MAX_SECTIONS_AT_ONCE = 16;
/** Chunks of every size are made of these. */
const SMALLEST_CHUNK = 8;

/** Carries edits into the picture: it relights, and remeshes the chunks whose padded cells changed. */
export class EditUpdater {
  readonly #parts: BuilderParts;
  readonly #builder: NodeBuilder;
  readonly #changedCubes = new TouchedCubes(SMALLEST_CHUNK, 1);
  /** The sections whose padded blocks changed, and not only their light. */
  readonly #editedSections = new TouchedCubes(32, 1);
  #isPending = false;
  #hasApplied = false;

  constructor(parts: BuilderParts, builder: NodeBuilder) {
    this.#parts = parts;
    this.#builder = builder;
  }

  get isPending(): boolean {
    return this.#isPending;
  }

  /** Whether edits have reached the geometry since the last call. */
  takeApplied(): boolean {
    const hasApplied = this.#hasApplied;
    this.#hasApplied = false;
    return hasApplied;
  }

  lightChanged(x: number, y: number, z: number): void {
    this.#changedCubes.touch(x, y, z);
  }

  note(edit: Edit, cells: readonly BlockChange[]): void {
    this.#isPending = true;
    if (edit.kind === 'region') for (const part of edit.sections) this.#noteBounds(boundsOf([part]));
    for (const change of cells) {
      this.#parts.light.blockChanged(change);
      this.#changedCubes.touch(change.x, change.y, change.z);
      this.#editedSections.touch(change.x, change.y, change.z);
    }
  }

  #noteBounds(bounds: Box): void {
    this.#parts.light.sectionChanged(bounds);
    const { min, max } = bounds;
    for (let corner = 0; corner < 8; corner++) {
      const [x, y, z] = min.map((low, axis) => (corner & (1 << axis) ? max[axis] - 1 : low));
      this.#editedSections.touch(x, y, z);
    }
  }

  apply(): void {
    if (!this.#isPending) return;
    this.#isPending = false;
    this.#hasApplied = true;
    const { light, tree, host } = this.#parts;
    const started = performance.now();
    light.update();
    host.runner.times.light += performance.now() - started;
    this.#remeshChunks();

    const edited = this.#editedSections.take();
    const coarse = new Set(
      edited.flatMap(({ x, y, z }) => tree.coarseNodesOver(cubeAt(x * 32, y * 32, z * 32, 32))),
    );
    for (const node of coarse) this.#builder.rebuild(node);
    for (const { x, y, z } of edited) {
      const node = tree.get(0, x, y, z);
      if (!node?.content || !node.isWanted) continue;
      if (!node.isStale) this.#recap(node);
      else if (edited.length <= MAX_SECTIONS_AT_ONCE) this.#builder.buildNear(node, true);
    }
  }

  /** Meshes chunks of a section, given by their low corners; undefined if its surroundings are not loaded. */
  meshChunks(node: ViewNode, corners: readonly Vec3[]): ChunkMesh[] | undefined {
    const { host, light } = this.#parts;
    const { options } = this.#builder;
    const meshes = corners.map((corner) =>
      host.runner.meshStored(corner, options, this.#blocksAt, this.#lightAt),
    );
    if (meshes.every((mesh) => mesh !== undefined)) return meshes;
    // At the edge of the view, a neighbour that the padding reaches into has no stored light.
    const surroundings = light.surroundings(node, (x, y, z) => host.store.sections.get(x, y, z));
    const inSection = corners.map((corner) => corner.map((part) => part & 31) as Vec3);
    return surroundings && host.runner.meshAfresh(surroundings, inSection, options);
  }

  #remeshChunks(): void {
    const size = this.#builder.options.chunkSize;
    const touched = new TouchedCubes(size, 0);
    for (const { x, y, z } of this.#changedCubes.take()) {
      touched.touch(x * SMALLEST_CHUNK, y * SMALLEST_CHUNK, z * SMALLEST_CHUNK);
    }
    const byNode = new Map<ViewNode, Vec3[]>();
    for (const { x, y, z } of touched.take()) {
      const node = this.#parts.tree.get(0, (x * size) >> 5, (y * size) >> 5, (z * size) >> 5);
      if (node) byNode.set(node, [...(byNode.get(node) ?? []), [x * size, y * size, z * size]]);
    }

    for (const [node, corners] of byNode) {
      const isLeftToWorkers = node.isStale || byNode.size > MAX_SECTIONS_AT_ONCE;
      const meshes = isLeftToWorkers ? undefined : this.meshChunks(node, corners);
      if (!meshes) this.#builder.rebuild(node);
      meshes?.forEach((mesh, at) => {
        const geometry = this.#parts.host.runner.geometryOf(mesh);
        this.#builder.setChunk(node, chunkIndex(corners[at], size), corners[at], geometry);
      });
    }
  }

  #recap(node: ViewNode): void {
    if (!this.#builder.options.caps) return;
    node.content!.setCaps(this.#parts.host.runner.capsOfStored(node.origin, this.#blocksAt));
    this.#parts.tree.announce(node);
  }

  readonly #blocksAt = (x: number, y: number, z: number): PackedCells | undefined =>
    this.#parts.host.store.sections.get(x, y, z)?.blocks;

  readonly #lightAt = (x: number, y: number, z: number): PackedCells | undefined =>
    this.#parts.host.store.sections.get(x, y, z)?.light;
}

function chunkIndex([x, y, z]: Vec3, size: number): number {
  const count = 32 / size;
  return ((x & 31) + count * ((z & 31) + count * (y & 31))) / size;
}
