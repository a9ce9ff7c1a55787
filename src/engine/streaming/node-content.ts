import type { ChunkGeometry } from '../../render/chunks/chunk-geometry.ts';
import type { Vec3 } from '../../base/space.ts';
import type { ChunkSink } from './stream-host.ts';

type ChunkHandle = NonNullable<ReturnType<ChunkSink['addChunk']>>;

const ALL_FACES = 127;

/** The geometry that the nodes have handed to a renderer. */
export class UploadedGeometry {
  chunks = 0;
  quads = 0;
  /** Set when something did not fit; whoever shrinks the view clears it. */
  isFull = false;
  /** Bytes of geometry that may be held. */
  allowance = Infinity;
  readonly sink: ChunkSink;

  constructor(sink: ChunkSink) {
    this.sink = sink;
  }

  add(geometry: ChunkGeometry, origin: Vec3, step: number): ChunkHandle | undefined {
    const fits = this.sink.stats.geometryBytes + geometry.byteLength <= this.allowance;
    const handle = fits ? this.sink.addChunk(geometry, origin, step) : undefined;
    if (handle === undefined) this.isFull = true;
    return handle;
  }
}

/** The chunks of one node on the GPU. */
export class NodeContent {
  readonly #uploaded: UploadedGeometry;
  readonly #origin: Vec3;
  readonly #step: number;
  readonly #chunks: ({ handle: ChunkHandle; quadCount: number } | undefined)[] = [];
  /** Few nodes border on another level, so caps are uploaded only while they are needed. */
  #caps: ChunkGeometry | undefined;
  #capsHandle: ChunkHandle | undefined;
  #capSides = 0;
  #isShown = false;

  constructor(uploaded: UploadedGeometry, origin: Vec3, step: number) {
    this.#uploaded = uploaded;
    this.#origin = origin;
    this.#step = step;
  }

  get hasCaps(): boolean {
    return this.#caps !== undefined;
  }

  hasChunk(index: number): boolean {
    return this.#chunks[index] !== undefined;
  }

  /** Replaces a chunk. Returns false, leaving it empty, if the new geometry does not fit. */
  setChunk(index: number, origin: Vec3, geometry: ChunkGeometry | undefined): boolean {
    const uploaded = this.#uploaded;
    const old = this.#chunks[index];
    if (old) {
      uploaded.sink.removeChunk(old.handle);
      uploaded.chunks--;
      uploaded.quads -= old.quadCount;
      this.#chunks[index] = undefined;
    }
    if (!geometry) return true;
    const handle = uploaded.add(geometry, origin, this.#step);
    if (handle === undefined) return false;
    this.#chunks[index] = { handle, quadCount: geometry.quadCount };
    uploaded.chunks++;
    uploaded.quads += geometry.quadCount;
    if (this.#isShown) uploaded.sink.showChunk(handle, ALL_FACES);
    return true;
  }

  setCaps(caps: ChunkGeometry | undefined): void {
    const sides = this.#capSides;
    this.showCaps(0);
    this.#caps = caps;
    this.showCaps(sides);
  }

  /** Takes one bit for each side. */
  showCaps(sides: number): void {
    if (sides === this.#capSides) return;
    this.#capSides = sides;
    const { sink } = this.#uploaded;
    if (sides !== 0 && this.#caps)
      this.#capsHandle ??= this.#uploaded.add(this.#caps, this.#origin, this.#step);
    if (this.#capsHandle === undefined) return;
    if (sides !== 0) return sink.showChunk(this.#capsHandle, sides);
    sink.removeChunk(this.#capsHandle);
    this.#capsHandle = undefined;
  }

  show(): void {
    if (this.#isShown) return;
    this.#isShown = true;
    for (const chunk of this.#chunks) if (chunk) this.#uploaded.sink.showChunk(chunk.handle, ALL_FACES);
  }

  /** Takes the place of other content at once, so that no frame has a hole. */
  replace(old: NodeContent): void {
    const sides = old.#capSides;
    old.release();
    this.#isShown = old.#isShown;
    this.showCaps(sides);
  }

  release(): void {
    this.showCaps(0);
    this.#chunks.forEach((_, index) => this.setChunk(index, this.#origin, undefined));
  }
}
