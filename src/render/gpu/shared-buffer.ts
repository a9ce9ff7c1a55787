import type { Gpu } from './gpu.ts';
import { RangeAllocator } from '../scene/range-allocator.ts';

/** Sizes, as multiples of what is in use: when to grow and to what, and when to trim and to what. */
const [GROW_BELOW, GROW_TO, TRIM_ABOVE, TRIM_TO] = [1.02, 1.5, 1.12, 1.05];
/** How long the device is taken at its word that it has no more memory. */
const REFUSAL_MILLISECONDS = 60_000;

/**
 * A storage buffer that is handed out in ranges of whole units, and follows their end up and down.
 * A device tells only later whether it had room for a buffer, so the old one stays until it has.
 * Ranges beyond the old one's end are handed out meanwhile, and what is written to them waits.
 */
export class SharedBuffer {
  readonly ranges: RangeAllocator;
  /** Called after the device has refused to grow it. Ranges that it does not `hold` must then be freed. */
  onRefused = (): void => {};
  readonly #gpu: Gpu;
  readonly #unitBytes: number;
  readonly #leastUnits: number;
  #buffer: GPUBuffer;
  readonly #waiting: [start: number, data: Uint32Array][] = [];
  #resizing: Promise<void> | undefined;
  #refusedAt = -Infinity;

  constructor(gpu: Gpu, label: string, unitBytes: number, units: number) {
    this.#gpu = gpu;
    this.#unitBytes = unitBytes;
    this.#leastUnits = units;
    this.ranges = new RangeAllocator(Math.floor(gpu.maxStorageBytes / unitBytes));
    this.#buffer = gpu.buffer(label, units * unitBytes, GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC);
  }

  /** Replaced when its size changes. */
  get buffer(): GPUBuffer {
    return this.#buffer;
  }

  /** Whether all that was written is in `buffer`. */
  get isReady(): boolean {
    return this.#waiting.length === 0 && this.holds(this.ranges.end);
  }

  /** While the device has not yet answered about a new buffer. */
  get resizing(): Promise<void> | undefined {
    return this.#resizing;
  }

  get #isRefused(): boolean {
    return performance.now() - this.#refusedAt < REFUSAL_MILLISECONDS;
  }

  holds(units: number): boolean {
    return units * this.#unitBytes <= this.#buffer.size;
  }

  /** The first unit of the range, or undefined if the device has no room for it. */
  allocate(units: number): number | undefined {
    const start = this.ranges.allocate(units);
    if (!this.holds(this.ranges.end) && this.#isRefused) return void this.ranges.free(start!);
    if (!this.holds(this.#unitsFor(GROW_BELOW))) this.#resize(GROW_TO);
    return start;
  }

  /** Gives back the room that growing left. */
  trim(): void {
    if (this.holds(this.#unitsFor(TRIM_ABOVE) + 2 * this.#leastUnits)) this.#resize(TRIM_TO);
  }

  write(start: number, data: Uint32Array): void {
    const offset = start * this.#unitBytes;
    const room = Math.max(this.#buffer.size - offset, 0) / 4;
    // Writes keep their order, so none may pass one that waits.
    if (this.#resizing && (data.length > room || this.#waiting.length > 0)) {
      this.#waiting.push([start, data.slice()]);
    } else if (room > 0) this.#gpu.write(this.#buffer, offset, data.subarray(0, room));
  }

  #unitsFor(factor: number): number {
    return Math.min(Math.ceil(this.ranges.end * factor), this.ranges.capacity);
  }

  #resize(factor: number): void {
    if (this.#resizing || this.#isRefused) return;
    const { label, size, usage } = this.#buffer;
    const bytes = Math.min(this.#unitsFor(factor) + this.#leastUnits, this.ranges.capacity) * this.#unitBytes;
    this.#resizing = this.#gpu.tryBuffer(label, bytes, usage).then((buffer) => {
      this.#resizing = undefined;
      const isEnough = buffer && bytes >= this.ranges.end * this.#unitBytes;
      if (buffer && (isEnough || bytes > size)) this.#moveTo(buffer);
      else this.#gpu.release(buffer);
      if (!buffer) this.#refusedAt = performance.now();
      else if (!this.holds(this.ranges.end)) this.#resize(GROW_TO);
      for (const [start, data] of this.#waiting.splice(0)) this.write(start, data);
      if (!buffer) this.onRefused();
    });
  }

  #moveTo(buffer: GPUBuffer): void {
    const { device } = this.#gpu;
    const old = this.#buffer;
    const encoder = device.createCommandEncoder({ label: `move ${old.label}` });
    encoder.copyBufferToBuffer(old, 0, buffer, 0, Math.min(old.size, buffer.size));
    device.queue.submit([encoder.finish()]);
    this.#gpu.release(old);
    this.#buffer = buffer;
  }
}
