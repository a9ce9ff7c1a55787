const MAX_SPARE_BYTES = 24 * 2 ** 20;

/** Recycles the buffers that travel to the workers. Fresh memory costs a page fault for every 4 KiB. */
export class BufferPool {
  readonly #spare = new Map<number, ArrayBuffer[]>();
  #spareBytes = 0;
  #wasUsed = false;

  /** A buffer of at least `bytes`, with anything in it. */
  take(bytes: number): ArrayBuffer {
    const size = 4 ** Math.ceil(Math.log2(bytes / 2) / 2) * 2;
    const buffer = this.#spare.get(size)?.pop();
    this.#wasUsed = true;
    if (buffer) this.#spareBytes -= size;
    return buffer ?? new ArrayBuffer(size);
  }

  give(buffer: ArrayBuffer): void {
    const size = buffer.byteLength;
    if (this.#spareBytes + size > MAX_SPARE_BYTES) return;
    this.#spareBytes += size;
    this.#spare.set(size, this.#spare.get(size) ?? []);
    this.#spare.get(size)!.push(buffer);
  }

  /** Lets the spare buffers go if none was asked for since the last call, so that a finished view keeps none. */
  trim(): void {
    if (!this.#wasUsed) this.clear();
    this.#wasUsed = false;
  }

  clear(): void {
    this.#spare.clear();
    this.#spareBytes = 0;
  }
}
