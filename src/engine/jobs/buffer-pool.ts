const MAX_SPARE_BYTES = 24 * 2 ** 20;

/** Recycles the buffers that travel to the workers. Fresh memory costs a page fault for every 4 KiB. */
export class BufferPool {
  readonly #spare = new Map<number, ArrayBuffer[]>();
  #spareBytes = 0;

  /** A buffer of at least `bytes`, with anything in it. */
  take(bytes: number): ArrayBuffer {
    const size = 4 ** Math.ceil(Math.log2(bytes / 2) / 2) * 2;
    const buffer = this.#spare.get(size)?.pop();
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

  clear(): void {
    this.#spare.clear();
    this.#spareBytes = 0;
  }
}
