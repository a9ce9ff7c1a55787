import { FACE_GROUPS } from '../../meshing/face-record.ts';
import type { ReadonlyVec3, Vec3 } from '../../base/space.ts';
import { type ChunkGeometry, TRANSLUCENT } from './chunk-geometry.ts';
import { liesInOnePlane, sortBackToFront } from './translucent-quads.ts';

export interface PlacedChunk {
  readonly origin: ReadonlyVec3;
  readonly step: number;
}

/** The number of a chunk's first translucent quad. */
export const firstTranslucentQuad = (geometry: ChunkGeometry): number =>
  geometry.groupEnds[TRANSLUCENT * FACE_GROUPS - 1];

/** One chunk's translucent records, and the cell of the eye that they were last sorted for. */
export class TranslucentFaces {
  readonly #records: Uint32Array;
  readonly #words: number;
  readonly #low: number;
  readonly #high: number;
  readonly #isFlat: boolean;
  #sortedFor = -1;

  private constructor(geometry: ChunkGeometry) {
    this.#words = geometry.bytesPerQuad / 4;
    this.#records = geometry.records.slice(firstTranslucentQuad(geometry) * this.#words);
    [this.#low, this.#high] = geometry.clusters.subarray(-2);
    this.#isFlat = liesInOnePlane(this.#records, this.#words);
  }

  static of(geometry: ChunkGeometry): TranslucentFaces | undefined {
    return geometry.quadCount > firstTranslucentQuad(geometry) ? new TranslucentFaces(geometry) : undefined;
  }

  /** The records in a new order, or undefined if the last one still holds. */
  sort(
    eye: ReadonlyVec3,
    { origin, step }: PlacedChunk,
    faceMask: number,
  ): Uint32Array<ArrayBuffer> | undefined {
    let key = 0;
    // Beyond the faces' box, the order no longer depends on how far the eye is.
    for (let axis = 2; axis >= 0 && !this.#isFlat; axis--) {
      const cell = Math.floor((eye[axis] - origin[axis]) / step);
      const [low, high] = [(this.#low >> (axis * 8)) & 255, (this.#high >> (axis * 8)) & 255];
      key = key * 64 + Math.min(Math.max(cell, low - 1), high) + 1;
    }
    if (this.#sortedFor === key * 128 + faceMask) return undefined;
    this.#sortedFor = key * 128 + faceMask;
    const eyeCell = [0, 6, 12].map((shift) => ((key >> shift) & 63) - 1) as Vec3;
    return sortBackToFront(this.#records, this.#words, eyeCell, faceMask);
  }
}

/**
 * Negative if `a` is to be drawn before `b`. Chunks of every size are nodes of one octree, so the
 * highest bit in which two origins differ names a plane between them: the side of the eye comes last.
 */
export function compareFarToNear(a: ReadonlyVec3, b: ReadonlyVec3, eye: ReadonlyVec3): number {
  let [axis, leadingZeros] = [0, 32];
  for (let candidate = 0; candidate < 3; candidate++) {
    const zeros = Math.clz32(a[candidate] ^ b[candidate]);
    if (zeros < leadingZeros) [axis, leadingZeros] = [candidate, zeros];
  }
  const bit = 31 - leadingZeros;
  const plane = (Math.max(a[axis], b[axis]) >> bit) << bit;
  return eye[axis] >= plane ? a[axis] - b[axis] : b[axis] - a[axis];
}

/** Planes between chunks lie on multiples of the smallest chunk size. */
const SMALLEST_CHUNK_SHIFT = 3;

/** Keeps the shown chunks with translucent faces in order. It does nothing while the eye stays in one cell. */
export class TranslucentOrder<Chunk extends PlacedChunk> {
  readonly #members = new Set<Chunk>();
  readonly #unsorted = new Set<Chunk>();
  #chunks: Chunk[] = [];
  #eyeCell: ReadonlyVec3 = [NaN, NaN, NaN];
  #membersChanged = false;

  /** Farthest first. It is a new array whenever the order may have changed. */
  get chunks(): readonly Chunk[] {
    return this.#chunks;
  }

  show(chunk: Chunk): void {
    this.#membersChanged ||= !this.#members.has(chunk);
    this.#members.add(chunk);
    this.#unsorted.add(chunk);
  }

  hide(chunk: Chunk): void {
    if (this.#members.delete(chunk)) this.#membersChanged = true;
    this.#unsorted.delete(chunk);
  }

  /** Calls `sortFaces` for each chunk whose own faces may be out of order. */
  update(eyeCell: ReadonlyVec3, sortFaces: (chunk: Chunk) => void): void {
    const last = this.#eyeCell;
    const moved = eyeCell.some((part, axis) => part !== last[axis]);
    for (const chunk of moved ? this.#members : this.#unsorted) sortFaces(chunk);
    const crossed = eyeCell.some((part, axis) => (part ^ last[axis]) >> SMALLEST_CHUNK_SHIFT !== 0);
    if (this.#membersChanged || crossed) {
      // Starting from the last order leaves the sort little to do.
      const kept = this.#chunks.filter((chunk) => this.#members.has(chunk) && !this.#unsorted.has(chunk));
      this.#chunks = [...kept, ...this.#unsorted].sort((a, b) =>
        compareFarToNear(a.origin, b.origin, eyeCell),
      );
    }
    this.#unsorted.clear();
    this.#membersChanged = false;
    this.#eyeCell = eyeCell;
  }
}
