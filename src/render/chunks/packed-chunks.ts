import type { ReadonlyVec3 } from '../../base/space.ts';
import { type ChunkGeometry, CLUSTER_QUADS, CLUSTER_WORDS, layerOf, SKY_LIT_BIT } from './chunk-geometry.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { SharedBuffer } from '../gpu/shared-buffer.ts';
import {
  firstTranslucentQuad,
  type PlacedChunk,
  TranslucentFaces,
  TranslucentOrder,
} from './translucent-order.ts';

const RECORD_UNIT_BYTES = 8;
/** The size of `Cluster` in shaders/clusters.wgsl, and the places of its fields. */
const TABLE_WORDS = 8;
const [SOURCE, LOW, HIGH, UNOCCLUDED] = [3, 4, 5, 6];
const BOUNDS_BITS = 0xffffff;

export interface PackedChunk extends PlacedChunk {
  readonly recordStart: number;
  readonly clusterStart: number;
  /** Its rows of the cluster table, as they are when every face is shown. */
  readonly table: Uint32Array;
  readonly translucent: TranslucentFaces | undefined;
  readonly translucentStart: number;
  readonly solidClusters: number;
  readonly wordsPerQuad: number;
  faceMask: number;
}

const faceOfRow = (table: Uint32Array, row: number): number => (table[row + HIGH] >> 24) & 7;

/** Every chunk's records in one shared buffer, and their clusters in another. */
export class PackedChunks {
  readonly records: SharedBuffer;
  readonly clusters: SharedBuffer;
  /** How many quads each layer holds, shown or not. */
  readonly layerQuads = [0, 0, 0];
  readonly #gpu: Gpu;
  readonly #translucent = new TranslucentOrder<PackedChunk>();
  #order: GPUBuffer;
  #orderCount = 0;
  /** Scratch space for `show`. */
  #rows = new Uint32Array(0);

  constructor(gpu: Gpu) {
    this.#gpu = gpu;
    this.records = new SharedBuffer(gpu, 'face records', RECORD_UNIT_BYTES, 1 << 17);
    this.clusters = new SharedBuffer(gpu, 'clusters', TABLE_WORDS * 4, 1 << 12);
    this.#order = gpu.buffer('translucent order', 4096, GPUBufferUsage.STORAGE);
  }

  get geometryBytes(): number {
    return this.records.ranges.used * RECORD_UNIT_BYTES;
  }

  /** The numbers of the shown translucent clusters, farthest first. */
  get order(): GPUBuffer {
    return this.#order;
  }

  get orderCount(): number {
    return this.#orderCount;
  }

  add(geometry: ChunkGeometry, origin: ReadonlyVec3, step: number): PackedChunk | undefined {
    const clusterCount = geometry.clusters.length / CLUSTER_WORDS;
    const recordStart = this.records.allocate(geometry.byteLength / RECORD_UNIT_BYTES);
    if (recordStart === undefined) return undefined;
    const clusterStart = this.clusters.allocate(clusterCount);
    if (clusterStart === undefined) return void this.records.ranges.free(recordStart);

    const unitsPerQuad = geometry.bytesPerQuad / RECORD_UNIT_BYTES;
    const sourceFlags = ((unitsPerQuad - 1) << 26) | (Math.log2(step) << 27);
    const table = new Uint32Array(clusterCount * TABLE_WORDS);
    for (let cluster = 0; cluster < clusterCount; cluster++) {
      const [at, row] = [cluster * CLUSTER_WORDS, cluster * TABLE_WORDS];
      const high = geometry.clusters[at + 2];
      for (let axis = 0; axis < 3; axis++) table[row + axis] = origin[axis];
      table[row + SOURCE] = (recordStart + geometry.clusters[at] * unitsPerQuad) | sourceFlags;
      table[row + LOW] = geometry.clusters[at + 1];
      table[row + HIGH] = (high & ~(3 << 27)) | (layerOf((high >> 24) & 7, (high >> 27) & 3, step) << 27);
      // A first guess for the occlusion test: the surface is seen, and caves are not.
      table[row + UNOCCLUDED] = high & SKY_LIT_BIT;
    }
    this.records.write(recordStart, geometry.records);
    this.#countQuads(table, 1);

    const solidQuads = firstTranslucentQuad(geometry);
    return {
      origin,
      step,
      recordStart,
      clusterStart,
      table,
      translucent: TranslucentFaces.of(geometry),
      translucentStart: recordStart + solidQuads * unitsPerQuad,
      solidClusters: clusterCount - Math.ceil((geometry.quadCount - solidQuads) / CLUSTER_QUADS),
      wordsPerQuad: geometry.bytesPerQuad / 4,
      faceMask: 0,
    };
  }

  show(chunk: PackedChunk, faceMask: number): void {
    if (faceMask === chunk.faceMask) return;
    chunk.faceMask = faceMask;
    const words = chunk.solidClusters * TABLE_WORDS;
    if (this.#rows.length < words) this.#rows = new Uint32Array(2 * words);
    const rows = this.#rows.subarray(0, words);
    rows.set(chunk.table.subarray(0, words));
    for (let row = 0; row < rows.length; row += TABLE_WORDS) {
      if (!((faceMask >> faceOfRow(rows, row)) & 1)) rows[row + LOW] = 0;
    }
    this.clusters.write(chunk.clusterStart, rows);
    // Translucent clusters are drawn only while they are in the order.
    if (chunk.translucent && faceMask) this.#translucent.show(chunk);
    else this.#translucent.hide(chunk);
  }

  remove(chunk: PackedChunk): void {
    this.#translucent.hide(chunk);
    this.#countQuads(chunk.table, -1);
    this.clusters.write(chunk.clusterStart, chunk.table.fill(0));
    this.clusters.ranges.free(chunk.clusterStart);
    this.records.ranges.free(chunk.recordStart);
  }

  sortTranslucent(eyeCell: ReadonlyVec3): void {
    const before = this.#translucent.chunks;
    this.#translucent.update(eyeCell, (chunk) => this.#sortFaces(chunk, eyeCell));
    if (this.#translucent.chunks === before) return;
    const order: number[] = [];
    for (const { clusterStart, solidClusters, table } of this.#translucent.chunks) {
      for (let cluster = solidClusters; cluster < table.length / TABLE_WORDS; cluster++) {
        order.push(clusterStart + cluster);
      }
    }
    this.#order = this.#gpu.atLeast(this.#order, order.length * 4);
    this.#gpu.write(this.#order, 0, new Uint32Array(order));
    this.#orderCount = order.length;
  }

  #sortFaces(chunk: PackedChunk, eyeCell: ReadonlyVec3): void {
    const sorted = chunk.translucent!.sort(eyeCell, chunk, chunk.faceMask);
    if (!sorted) return;
    this.records.write(chunk.translucentStart, sorted);
    const rows = chunk.table.slice(chunk.solidClusters * TABLE_WORDS);
    let left = sorted.length / chunk.wordsPerQuad;
    for (let row = 0; row < rows.length; row += TABLE_WORDS) {
      const count = Math.min(left, CLUSTER_QUADS);
      rows[row + LOW] = (rows[row + LOW] & BOUNDS_BITS) | (count << 24);
      left -= count;
    }
    this.clusters.write(chunk.clusterStart + chunk.solidClusters, rows);
  }

  #countQuads(table: Uint32Array, sign: number): void {
    for (let row = 0; row < table.length; row += TABLE_WORDS) {
      this.layerQuads[(table[row + HIGH] >> 27) & 3] += sign * (table[row + LOW] >> 24);
    }
  }
}
