import {
  cellOf,
  type ChunkMesh,
  FACE_GROUPS,
  faceOf,
  heightOf,
  TWO_SIDED,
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

  if (buckets.length < solidCount) buckets = new Uint8Array(solidCount);
  for (let group = 0, start = 0; group < solidGroups; start = groupEnds[group++]) {
    const end = groupEnds[group];
    if (start === end) continue;
    sortByPlace(mesh, start, end, records);
    const tags = ((group % FACE_GROUPS) << 24) | (Math.floor(group / FACE_GROUPS) << 27);
    // The sort leaves the end of each bucket in `bucketEnds`.
    let first = start;
    let previous = 0;
    const endCluster = (next: number): void => {
      clusters.push(first, (next - first) << 24, tags | (previous < UNLIT_BUCKET ? SKY_LIT_BIT : 0));
      addBounds(clusters, records, words, first, next);
      first = next;
    };
    for (let bucket = 0, next = start; next < end; bucket++) {
      if (bucketEnds[bucket] === next) continue;
      const count = next - first;
      const endingChange = count < ENOUGH_FOR_OCTANT ? UNLIT_BUCKET : count < ENOUGH_FOR_BUCKET ? 8 : 1;
      if (count > 0 && (bucket ^ previous) >= endingChange) endCluster(next);
      previous = bucket;
      next = bucketEnds[bucket];
      while (next - first >= CLUSTER_QUADS) endCluster(first + CLUSTER_QUADS);
    }
    if (first < end) endCluster(end);
  }

  // Translucent records move between their clusters at each sort, so all share one box.
  if (quadCount > solidCount) {
    const box = [0, 0];
    addBounds(box, records, words, solidCount, quadCount);
    for (let first = solidCount; first < quadCount; first += CLUSTER_QUADS) {
      const count = Math.min(CLUSTER_QUADS, quadCount - first);
      clusters.push(first, box[0] | (count << 24), box[1] | (TWO_SIDED << 24) | (TRANSLUCENT << 27));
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
    clusters: new Uint32Array(clusters),
  };
}

const UNLIT_BUCKET = 64;
const SKY_LIGHT_BITS = 0xf000f000;

/** Scratch space of the sort: each quad's bucket, and where each bucket ends. */
let buckets = new Uint8Array(4096);
const bucketEnds = new Int32Array(2 * UNLIT_BUCKET);

/** For the two highest bits of each of x, y and z, five apart: the octant, then the octant within that. */
const BUCKET_OF_PLACE = Uint8Array.from({ length: 1 << 12 }, (_, place) => {
  const [x, y, z] = [place, place >> 5, place >> 10];
  return ((y & 2) << 4) | ((z & 2) << 3) | ((x & 2) << 2) | ((y & 1) << 2) | ((z & 1) << 1) | (x & 1);
});

/** A counting sort by place. Faces without sky light go last, so that caves never share a cluster with the surface. */
function sortByPlace(
  { data, bytesPerQuad, size }: ChunkMesh,
  start: number,
  end: number,
  into: Uint32Array,
): void {
  const words = bytesPerQuad >> 2;
  const shift = 29 - Math.clz32(size);
  const bucketOf = buckets;
  bucketEnds.fill(0);
  for (let quad = start, at = start * words; quad < end; quad++, at += words) {
    let bucket = BUCKET_OF_PLACE[(data[at] >> shift) & 0xc63];
    if (words === 4 && ((data[at + 2] | data[at + 3]) & SKY_LIGHT_BITS) === 0) bucket += UNLIT_BUCKET;
    bucketOf[quad] = bucket;
    bucketEnds[bucket]++;
  }
  for (let bucket = 0, next = start; bucket < bucketEnds.length; bucket++) {
    const count = bucketEnds[bucket];
    bucketEnds[bucket] = next;
    next += count;
  }
  for (let quad = start, at = start * words; quad < end; quad++, at += words) {
    const to = bucketEnds[bucketOf[quad]]++ * words;
    into[to] = data[at];
    into[to + 1] = data[at + 1];
    if (words === 2) continue;
    into[to + 2] = data[at + 2];
    into[to + 3] = data[at + 3];
  }
}

const lowestBit = (bits: number): number => 31 - Math.clz32(bits & -bits);
const afterHighestBit = (bits: number): number => 32 - Math.clz32(bits);

/** Puts the box around the cells of some quads into the last two of `clusters`' words. */
function addBounds(
  clusters: number[],
  records: Uint32Array,
  words: number,
  first: number,
  end: number,
): void {
  // Along each axis, a bit for every cell that a quad covers.
  let xs = 0;
  let ys = 0;
  let zs = 0;
  for (let at = first * words; at < end * words; at += words) {
    const place = records[at];
    const axis = faceOf(place) >> 1;
    const across = -1 >>> (32 - widthOf(place));
    const up = -1 >>> (32 - heightOf(place));
    xs |= (axis === 0 ? 1 : across) << cellOf(place, 0);
    ys |= (axis === 1 ? 1 : up) << cellOf(place, 1);
    zs |= (axis === 0 ? across : axis === 1 ? up : 1) << cellOf(place, 2);
  }
  clusters[clusters.length - 2] |= lowestBit(xs) | (lowestBit(ys) << 8) | (lowestBit(zs) << 16);
  clusters[clusters.length - 1] |=
    afterHighestBit(xs) | (afterHighestBit(ys) << 8) | (afterHighestBit(zs) << 16);
}
