import {
  cellOf,
  type ChunkMesh,
  FACE_GROUPS,
  faceOf,
  HEIGHT_AXIS,
  heightOf,
  TWO_SIDED,
  WIDTH_AXIS,
  widthOf,
} from '../../meshing/face-record.ts';
import { splitForSorting } from './translucent-quads.ts';

export const CLUSTER_QUADS = 64;
/** Small boxes cull better, so a cluster of this many quads ends with its octant, or its eighth of that. */
const ENOUGH_FOR_OCTANT = 4;
const ENOUGH_FOR_BUCKET = 20;

/*
 * A cluster is a run of records of one group, described by three words:
 *
 *   word 0   the number of its first quad
 *   word 1   lowest cell x:8 y:8 z:8   count:7
 *   word 2   cell after the highest x:8 y:8 z:8   face:3  transparency:2  skyLit:1
 */
export const CLUSTER_WORDS = 3;
export const OPAQUE = 0;
export const CUTOUT = 1;
export const TRANSLUCENT = 2;
export const SKY_LIT_BIT = 1 << 29;

/** A chunk's records in the order in which they are drawn. Plain data, made in a worker. */
export interface ChunkGeometry {
  readonly size: number;
  /** After translucent faces were split for sorting. */
  readonly quadCount: number;
  readonly bytesPerQuad: 8 | 16;
  /** What the records take in the shared buffer. */
  readonly byteLength: number;
  readonly records: Uint32Array<ArrayBuffer>;
  readonly groupEnds: readonly number[];
  readonly clusters: Uint32Array<ArrayBuffer>;
}

/** Far leaves are drawn solid, and only the cut-out pipeline draws both sides of a quad. */
export function layerOf(face: number, transparency: number, step: number): number {
  if (transparency === TRANSLUCENT) return TRANSLUCENT;
  if (face === TWO_SIDED) return CUTOUT;
  return step > 1 ? OPAQUE : transparency;
}

export function geometryTransferables(geometry: ChunkGeometry): ArrayBuffer[] {
  return [geometry.records.buffer, geometry.clusters.buffer];
}

/** Sorts a mesher's output into clusters with tight bounds, and splits translucent faces so that they can be ordered. */
export function prepareGeometry(mesh: ChunkMesh): ChunkGeometry {
  const words = mesh.bytesPerQuad / 4;
  const solidGroups = TRANSLUCENT * FACE_GROUPS;
  const solidCount = mesh.groupEnds[solidGroups - 1];
  const groupEnds = mesh.groupEnds.slice(0, solidGroups);
  const split: number[] = [];
  for (let group = solidGroups; group < mesh.groupEnds.length; group++) {
    for (let quad = mesh.groupEnds[group - 1]; quad < mesh.groupEnds[group]; quad++) {
      splitForSorting(mesh.data, quad * words, words, split);
    }
    groupEnds.push(solidCount + split.length / words);
  }

  const records = new Uint32Array(solidCount * words + split.length);
  records.set(split, solidCount * words);
  const quadCount = records.length / words;
  const clusters: number[] = [];

  const buckets = new Uint8Array(solidCount);
  for (let group = 0; group < solidGroups; group++) {
    const [start, end] = [groupEnds[group - 1] ?? 0, groupEnds[group]];
    if (start === end) continue;
    sortByPlace(mesh, start, end, records, buckets);
    const tags = ((group % FACE_GROUPS) << 24) | (Math.floor(group / FACE_GROUPS) << 27);
    for (let first = start, next = start + 1; first < end; next++) {
      const change = next < end ? buckets[next] ^ buckets[next - 1] : UNLIT_BUCKET;
      const count = next - first;
      const endingChange = count < ENOUGH_FOR_OCTANT ? UNLIT_BUCKET : count < ENOUGH_FOR_BUCKET ? 8 : 1;
      if (count < CLUSTER_QUADS && change < endingChange) continue;
      const [low, high] = boundsOf(records, words, first, next);
      clusters.push(
        first,
        low | (count << 24),
        high | tags | (buckets[first] < UNLIT_BUCKET ? SKY_LIT_BIT : 0),
      );
      first = next;
    }
  }

  // Translucent records move between their clusters at each sort, so all share one box.
  if (quadCount > solidCount) {
    const [low, high] = boundsOf(records, words, solidCount, quadCount);
    for (let first = solidCount; first < quadCount; first += CLUSTER_QUADS) {
      const count = Math.min(CLUSTER_QUADS, quadCount - first);
      clusters.push(first, low | (count << 24), high | (TWO_SIDED << 24) | (TRANSLUCENT << 27));
    }
  }

  const { size, bytesPerQuad } = mesh;
  const { byteLength } = records;
  return {
    size,
    quadCount,
    bytesPerQuad,
    byteLength,
    records,
    groupEnds,
    clusters: Uint32Array.from(clusters),
  };
}

const UNLIT_BUCKET = 64;
const SKY_LIGHT_BITS = 0xf000f000;

/** Interleaves the two highest bits of a cell's coordinates: its octant, then the octant within that. */
function placeBucket(place: number, shift: number): number {
  const x = cellOf(place, 0) >> shift;
  const y = cellOf(place, 1) >> shift;
  const z = cellOf(place, 2) >> shift;
  return ((y & 2) << 4) | ((z & 2) << 3) | ((x & 2) << 2) | ((y & 1) << 2) | ((z & 1) << 1) | (x & 1);
}

/** A counting sort by place. Faces without sky light go last, so that caves never share a cluster with the surface. */
function sortByPlace(
  mesh: ChunkMesh,
  start: number,
  end: number,
  into: Uint32Array,
  buckets: Uint8Array,
): void {
  const { data } = mesh;
  const words = mesh.bytesPerQuad / 4;
  const shift = Math.log2(mesh.size) - 2;
  const bucketAt = (at: number): number => {
    const unlit = words === 4 && ((data[at + 2] | data[at + 3]) & SKY_LIGHT_BITS) === 0;
    return placeBucket(data[at], shift) + (unlit ? UNLIT_BUCKET : 0);
  };
  const starts = new Uint32Array(2 * UNLIT_BUCKET + 1);
  starts[0] = start;
  for (let quad = start; quad < end; quad++) starts[bucketAt(quad * words) + 1]++;
  for (let bucket = 1; bucket < starts.length; bucket++) starts[bucket] += starts[bucket - 1];
  for (let quad = start; quad < end; quad++) {
    const bucket = bucketAt(quad * words);
    const target = starts[bucket]++;
    buckets[target] = bucket;
    for (let word = 0; word < words; word++) into[target * words + word] = data[quad * words + word];
  }
}

/** The packed box around the cells of some quads. */
function boundsOf(records: Uint32Array, words: number, first: number, end: number): [number, number] {
  let [low, high] = [0, 0];
  for (let axis = 0; axis < 3; axis++) {
    let [min, max] = [32, 0];
    for (let quad = first; quad < end; quad++) {
      const place = records[quad * words];
      const face = faceOf(place);
      let extent = 1;
      if (face !== TWO_SIDED && axis === WIDTH_AXIS[face]) extent = widthOf(place);
      if (face !== TWO_SIDED && axis === HEIGHT_AXIS[face]) extent = heightOf(place);
      min = Math.min(min, cellOf(place, axis));
      max = Math.max(max, cellOf(place, axis) + extent);
    }
    low |= min << (axis * 8);
    high |= max << (axis * 8);
  }
  return [low, high];
}
