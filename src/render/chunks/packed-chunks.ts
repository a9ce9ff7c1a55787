import type { ReadonlyVec3 } from '../../base/space.ts';
import { type ChunkGeometry, CLUSTER_QUADS, CLUSTER_WORDS, layerOf, SKY_LIT_BIT } from './chunk-geometry.ts';
import { compactRecords, plainFormat, shortestFormat, wordsOf } from './compact-records.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { SharedBuffer } from '../gpu/shared-buffer.ts';
import {
  firstTranslucentQuad,
  type PlacedChunk,
  TranslucentFaces,
  TranslucentOrder,
} from './translucent-order.ts';

/** Culling lists quads in runs of this many: longer ones would save memory, but draw more quads that are not there. */
export const RUN_QUADS = 4;
/** The size of `Cluster` in shaders/clusters.wgsl, and the places of its fields. */
const TABLE_WORDS = 8;
const [SOURCE, LOW, HIGH, SEEN, FORMAT] = [3, 4, 5, 6, 7];
/** The order of the shared buffers. The list comes last. */
const [RECORDS, CLUSTERS] = [0, 1];
const BOUNDS_BITS = 0xffffff;

export interface PackedChunk extends PlacedChunk {
  /** Where its ranges start in the records, the clusters and the list, and where they end. */
  readonly starts: readonly number[];
  readonly ends: readonly number[];
  /** Its rows of the cluster table, as they are when every face is shown. */
  readonly table: Uint32Array;
  readonly translucent: TranslucentFaces | undefined;
  readonly translucentStart: number;
  readonly solidClusters: number;
  readonly wordsPerQuad: number;
  faceMask: number;
}

const faceOfRow = (table: Uint32Array, row: number): number => (table[row + HIGH] >> 24) & 7;

/** Every chunk's records in one shared buffer, their clusters in another, and room to list them all in a third. */
export class PackedChunks {
  readonly records: SharedBuffer;
  readonly clusters: SharedBuffer;
  readonly runList: SharedBuffer;
  /** How many runs of quads each layer holds, shown or not. */
  readonly layerRuns = [0, 0, 0];
  /** Set when chunks were dropped because a buffer could not grow. Whoever shrinks the view clears it. */
  hasDropped = false;
  readonly #gpu: Gpu;
  readonly #buffers: readonly SharedBuffer[];
  readonly #chunks = new Set<PackedChunk>();
  readonly #translucent = new TranslucentOrder<PackedChunk>();
  #order: GPUBuffer;
  #orderCount = 0;
  #scratch = new Uint32Array(0);

  constructor(gpu: Gpu) {
    this.#gpu = gpu;
    this.records = new SharedBuffer(gpu, 'face records', 4, 1 << 17);
    this.clusters = new SharedBuffer(gpu, 'clusters', TABLE_WORDS * 4, 1 << 12);
    this.runList = new SharedBuffer(gpu, 'run list', 4, 1 << 15);
    this.#buffers = [this.records, this.clusters, this.runList];
    for (const buffer of this.#buffers) buffer.onRefused = () => this.#dropHomeless();
    this.#order = gpu.buffer('translucent order', 4096, GPUBufferUsage.STORAGE);
  }

  get geometryBytes(): number {
    return this.records.ranges.used * 4;
  }

  /** False while some chunk waits for a buffer to grow. */
  get isReady(): boolean {
    return this.#buffers.every(({ isReady }) => isReady);
  }

  /** The numbers of the shown translucent clusters, farthest first. */
  get order(): GPUBuffer {
    return this.#order;
  }

  get orderCount(): number {
    return this.#orderCount;
  }

  async whenResized(): Promise<void> {
    for (const buffer of this.#buffers) while (buffer.resizing) await buffer.resizing;
  }

  trim(): void {
    for (const buffer of this.#buffers) buffer.trim();
  }

  add(geometry: ChunkGeometry, origin: ReadonlyVec3, step: number): PackedChunk | undefined {
    const { records, clusters } = geometry;
    const words = geometry.bytesPerQuad / 4;
    const clusterCount = clusters.length / CLUSTER_WORDS;
    const translucentQuads = geometry.quadCount - firstTranslucentQuad(geometry);
    const solidClusters = clusterCount - Math.ceil(translucentQuads / CLUSTER_QUADS);

    const table = new Uint32Array(clusterCount * TABLE_WORDS);
    const compact = this.#scratchOf(records.length);
    let [length, runs] = [0, 0];
    for (let cluster = 0; cluster < clusterCount; cluster++) {
      const at = cluster * CLUSTER_WORDS;
      const row = cluster * TABLE_WORDS;
      const first = clusters[at];
      const count = clusters[at + 1] >> 24;
      const high = clusters[at + 2];
      const isSolid = cluster < solidClusters;
      // Translucent records move between their clusters at each sort, so they stay as they are.
      const format = isSolid ? shortestFormat(records, words, first, first + count) : plainFormat(words);
      compactRecords(records, words, first, first + count, wordsOf(format), compact, length);
      for (let axis = 0; axis < 3; axis++) table[row + axis] = origin[axis];
      table[row + SOURCE] = length | (Math.log2(step) << 27);
      table[row + LOW] = clusters[at + 1];
      table[row + HIGH] = (high & ~(3 << 27)) | (layerOf((high >> 24) & 7, (high >> 27) & 3, step) << 27);
      // A first guess for the occlusion test: the surface is seen, and caves are not.
      table[row + SEEN] = high & SKY_LIT_BIT;
      table[row + FORMAT] = format;
      length += count * wordsOf(format);
      runs += Math.ceil(count / RUN_QUADS);
    }

    const sizes = [length, clusterCount, runs];
    const starts = this.#allocate(sizes);
    if (!starts) return undefined;
    for (let row = 0; row < table.length; row += TABLE_WORDS) table[row + SOURCE] += starts[RECORDS];
    this.records.write(starts[RECORDS], compact.subarray(0, length));
    this.#countRuns(table, 1);
    const chunk = {
      origin,
      step,
      starts,
      ends: starts.map((start, index) => start + sizes[index]),
      table,
      translucent: TranslucentFaces.of(geometry),
      translucentStart: starts[RECORDS] + length - translucentQuads * words,
      solidClusters,
      wordsPerQuad: words,
      faceMask: 0,
    };
    this.#chunks.add(chunk);
    return chunk;
  }

  show(chunk: PackedChunk, faceMask: number): void {
    if (faceMask === chunk.faceMask || !this.#chunks.has(chunk)) return;
    chunk.faceMask = faceMask;
    const rows = this.#scratchOf(chunk.solidClusters * TABLE_WORDS);
    rows.set(chunk.table.subarray(0, rows.length));
    for (let row = 0; row < rows.length; row += TABLE_WORDS) {
      if (!((faceMask >> faceOfRow(rows, row)) & 1)) rows[row + LOW] = 0;
    }
    this.clusters.write(chunk.starts[CLUSTERS], rows);
    // Translucent clusters are drawn only while they are in the order.
    if (chunk.translucent && faceMask) this.#translucent.show(chunk);
    else this.#translucent.hide(chunk);
  }

  remove(chunk: PackedChunk): void {
    if (!this.#chunks.delete(chunk)) return;
    this.#translucent.hide(chunk);
    this.#countRuns(chunk.table, -1);
    this.clusters.write(chunk.starts[CLUSTERS], chunk.table.fill(0));
    this.#free(chunk.starts);
  }

  sortTranslucent(eyeCell: ReadonlyVec3): void {
    const before = this.#translucent.chunks;
    this.#translucent.update(eyeCell, (chunk) => this.#sortFaces(chunk, eyeCell));
    if (this.#translucent.chunks === before) return;
    const order: number[] = [];
    for (const { starts, solidClusters, table } of this.#translucent.chunks) {
      for (let cluster = solidClusters; cluster < table.length / TABLE_WORDS; cluster++) {
        order.push(starts[CLUSTERS] + cluster);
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
    this.clusters.write(chunk.starts[CLUSTERS] + chunk.solidClusters, rows);
  }

  #countRuns(table: Uint32Array, sign: number): void {
    for (let row = 0; row < table.length; row += TABLE_WORDS) {
      this.layerRuns[(table[row + HIGH] >> 27) & 3] += sign * Math.ceil((table[row + LOW] >> 24) / RUN_QUADS);
    }
  }

  /** A range in each of the buffers, or in none. */
  #allocate(sizes: readonly number[]): number[] | undefined {
    const starts: number[] = [];
    for (const buffer of this.#buffers) {
      const start = buffer.allocate(sizes[starts.length]);
      if (start === undefined) return void this.#free(starts);
      starts.push(start);
    }
    return starts;
  }

  #free(starts: readonly number[]): void {
    starts.forEach((start, index) => this.#buffers[index].ranges.free(start));
  }

  #dropHomeless(): void {
    for (const chunk of this.#chunks) {
      if (this.#buffers.every((buffer, index) => buffer.resizing || buffer.holds(chunk.ends[index])))
        continue;
      this.remove(chunk);
      this.hasDropped = true;
    }
  }

  #scratchOf(words: number): Uint32Array {
    if (this.#scratch.length < words) this.#scratch = new Uint32Array(2 * words);
    return this.#scratch.subarray(0, words);
  }
}
