import type { ChunkGeometry } from '../../render/chunks/chunk-geometry.ts';
import type { Vec3 } from '../../base/space.ts';
import type { ChunkSink } from './stream-host.ts';

type ChunkHandle = NonNullable<ReturnType<ChunkSink['addChunk']>>;

const ALL_FACES = 127;

/** The geometry that the nodes have handed to a renderer. */
export class Display {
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
  readonly #display: Display;
  readonly #origin: Vec3;
  readonly #step: number;
  readonly #chunks: ({ handle: ChunkHandle; quadCount: number } | undefined)[] = [];
  /** Few nodes border on another level, so caps are uploaded only while they are needed. */
  #caps: ChunkGeometry | undefined;
  #capsHandle: ChunkHandle | undefined;
  #capSides = 0;
  #isShown = false;

  constructor(display: Display, origin: Vec3, step: number) {
    this.#display = display;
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
    const display = this.#display;
    const old = this.#chunks[index];
    if (old) {
      display.sink.removeChunk(old.handle);
      display.chunks--;
      display.quads -= old.quadCount;
      this.#chunks[index] = undefined;
    }
    if (!geometry) return true;
    const handle = display.add(geometry, origin, this.#step);
    if (handle === undefined) return false;
    this.#chunks[index] = { handle, quadCount: geometry.quadCount };
    display.chunks++;
    display.quads += geometry.quadCount;
    if (this.#isShown) display.sink.showChunk(handle, ALL_FACES);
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
    const { sink } = this.#display;
    if (sides !== 0 && this.#caps)
      this.#capsHandle ??= this.#display.add(this.#caps, this.#origin, this.#step);
    if (this.#capsHandle === undefined) return;
    if (sides !== 0) return sink.showChunk(this.#capsHandle, sides);
    sink.removeChunk(this.#capsHandle);
    this.#capsHandle = undefined;
  }

  show(): void {
    if (this.#isShown) return;
    this.#isShown = true;
    for (const chunk of this.#chunks) if (chunk) this.#display.sink.showChunk(chunk.handle, ALL_FACES);
  }

  release(): void {
    this.showCaps(0);
    this.#chunks.forEach((_, index) => this.setChunk(index, this.#origin, undefined));
  }
}
