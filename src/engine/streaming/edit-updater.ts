import type { ChunkMesh } from '../../meshing/face-record.ts';
import type { BlockChange } from '../../voxels/block-store.ts';
import { cubeAt } from '../../voxels/boxes.ts';
import type { GridPoint } from '../../voxels/grid-map.ts';
import type { PackedCells } from '../../voxels/packed-cells.ts';
import type { Box, Vec3 } from '../../voxels/space.ts';
import { TouchedCubes } from '../../voxels/touched-cubes.ts';
import type { BuilderParts, NodeBuilder } from './node-builder.ts';
import type { ViewNode } from './view-node.ts';

/** Up to this many sections' worth of work is done before the next frame; more is left to the workers. */
const MAX_SECTIONS_AT_ONCE = 16;
/** Chunks of every size are made of these. */
const SMALLEST_CHUNK = 8;

/** Carries edits into the picture: it relights, and remeshes the chunks whose padded cells changed. */
export class EditUpdater {
  hasApplied = false;

  readonly #parts: BuilderParts;
  readonly #builder: NodeBuilder;
  readonly #rebuild: (node: ViewNode) => void;
  readonly #changedCubes = new TouchedCubes(SMALLEST_CHUNK, 1);
  /** The sections whose padded blocks changed, and not only their light. */
  readonly #editedSections = new TouchedCubes(32, 1);
  #isPending = false;

  constructor(parts: BuilderParts, builder: NodeBuilder, rebuild: (node: ViewNode) => void) {
    this.#parts = parts;
    this.#builder = builder;
    this.#rebuild = rebuild;
  }

  get isPending(): boolean {
    return this.#isPending;
  }

  lightChanged(x: number, y: number, z: number): void {
    this.#changedCubes.touch(x, y, z);
  }

  blockChanged(change: BlockChange): void {
    this.#isPending = true;
    this.#parts.light.blockChanged(change);
    this.#changedCubes.touch(change.x, change.y, change.z);
    this.#editedSections.touch(change.x, change.y, change.z);
  }

  sectionChanged(bounds: Box): void {
    this.#isPending = true;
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
    this.hasApplied = true;
    const { light, tree, host } = this.#parts;
    const started = performance.now();
    light.update();
    host.runner.times.light += performance.now() - started;
    this.#remeshChunks();

    const edited = this.#editedSections.take();
    const coarse = new Set(
      edited.flatMap(({ x, y, z }) => tree.coarseNodesOver(cubeAt(x * 32, y * 32, z * 32, 32))),
    );
    for (const node of coarse) this.#rebuild(node);
    for (const { x, y, z } of edited) {
      const node = tree.get(0, x, y, z);
      if (!node?.content || !node.isWanted) continue;
      if (!node.isStale) this.#recap(node);
      else if (edited.length <= MAX_SECTIONS_AT_ONCE) this.#builder.buildNear(node, true);
    }
  }

  /** Undefined unless the chunk and its padding are loaded and lit. */
  meshChunk(origin: Vec3): ChunkMesh | undefined {
    return this.#parts.host.runner.meshStored(origin, this.#builder.options, this.#blocksAt, this.#lightAt);
  }

  #remeshChunks(): void {
    const size = this.#builder.options.chunkSize;
    const touched = new TouchedCubes(size, 0);
    for (const { x, y, z } of this.#changedCubes.take()) {
      touched.touch(x * SMALLEST_CHUNK, y * SMALLEST_CHUNK, z * SMALLEST_CHUNK);
    }
    const chunks = touched.take().map(({ x, y, z }): Vec3 => [x * size, y * size, z * size]);
    const isTooMuch = chunks.length * size ** 3 > MAX_SECTIONS_AT_ONCE * 32 ** 3;
    for (const origin of chunks) {
      const node = this.#parts.tree.get(0, origin[0] >> 5, origin[1] >> 5, origin[2] >> 5);
      if (node && (isTooMuch || node.isStale || !this.#remesh(node, origin))) this.#rebuild(node);
    }
  }

  /** Returns false if the light around the chunk is not all known. */
  #remesh(node: ViewNode, origin: Vec3): boolean {
    const { runner } = this.#parts.host;
    const mesh = this.meshChunk(origin);
    if (mesh)
      this.#builder.setChunk(
        node.content!,
        chunkIndex(node, origin, mesh.size),
        origin,
        runner.geometryOf(mesh),
      );
    return mesh !== undefined;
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

function chunkIndex(section: GridPoint, [x, y, z]: Vec3, size: number): number {
  const count = 32 / size;
  return (x - section.x * 32 + count * (z - section.z * 32 + count * (y - section.y * 32))) / size;
}
