import type { Gpu } from './gpu.ts';
import { RangeAllocator } from './range-allocator.ts';

const GROWTH = 1.5;

/** A storage buffer that is handed out in ranges of whole units, and grows up to the device's limit. */
export class SharedBuffer {
  readonly ranges: RangeAllocator;
  readonly #gpu: Gpu;
  readonly #unitBytes: number;
  #buffer: GPUBuffer;

  constructor(gpu: Gpu, label: string, unitBytes: number, units: number) {
    this.#gpu = gpu;
    this.#unitBytes = unitBytes;
    this.ranges = new RangeAllocator(units);
    this.#buffer = gpu.buffer(label, units * unitBytes, GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC);
  }

  /** Replaced when it grows. */
  get buffer(): GPUBuffer {
    return this.#buffer;
  }

  /** The first unit of the range, or undefined if the device has no room for it. */
  allocate(units: number): number | undefined {
    const start = this.ranges.allocate(units);
    if (start !== undefined) return start;
    const needed = this.ranges.end + units;
    const limit = Math.floor(this.#gpu.maxStorageBytes / this.#unitBytes);
    if (needed > limit) return undefined;
    this.#grow(Math.min(Math.max(needed, Math.ceil(this.ranges.capacity * GROWTH)), limit));
    return this.ranges.allocate(units);
  }

  write(start: number, data: Uint32Array): void {
    this.#gpu.write(this.#buffer, start * this.#unitBytes, data);
  }

  #grow(units: number): void {
    const { device } = this.#gpu;
    const old = this.#buffer;
    this.#buffer = this.#gpu.buffer(old.label, units * this.#unitBytes, old.usage);
    const encoder = device.createCommandEncoder({ label: `grow ${old.label}` });
    encoder.copyBufferToBuffer(old, 0, this.#buffer, 0, this.ranges.end * this.#unitBytes);
    device.queue.submit([encoder.finish()]);
    this.#gpu.release(old);
    this.ranges.grow(units);
  }
}
