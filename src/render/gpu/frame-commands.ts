import type { Gpu } from './gpu.ts';

const MAX_TIMED_PASSES = 48;
const TIMES_BYTES = MAX_TIMED_PASSES * 16;
const COUNTERS_BYTES = 256;

export interface FrameResults {
  /** The words that `copyCounters` asked for, in order. */
  readonly counters: Uint32Array;
  /** Milliseconds by pass name, if they were measured. */
  readonly passTimes: Record<string, number> | undefined;
}

/** Records one frame after another, times its passes where the device can, and reads its counters back. */
export class FrameCommands {
  readonly #gpu: Gpu;
  readonly #idleReadbacks: GPUBuffer[] = [];
  #timing: { queries: GPUQuerySet; times: GPUBuffer } | undefined;
  #encoder!: GPUCommandEncoder;
  #readback!: GPUBuffer;
  #counterBytes = 0;
  #timedPasses: string[] | undefined;

  constructor(gpu: Gpu) {
    this.#gpu = gpu;
  }

  begin(measure: boolean): void {
    const { device } = this.#gpu;
    this.#encoder = device.createCommandEncoder({ label: 'frame' });
    this.#readback =
      this.#idleReadbacks.pop() ??
      this.#gpu.buffer('frame readback', TIMES_BYTES + COUNTERS_BYTES, GPUBufferUsage.MAP_READ);
    this.#counterBytes = 0;
    this.#timedPasses = measure && device.features.has('timestamp-query') ? [] : undefined;
    if (!this.#timedPasses) return;
    this.#timing ??= {
      queries: device.createQuerySet({ label: 'pass times', type: 'timestamp', count: MAX_TIMED_PASSES * 2 }),
      times: this.#gpu.buffer(
        'pass times',
        TIMES_BYTES,
        GPUBufferUsage.QUERY_RESOLVE | GPUBufferUsage.COPY_SRC,
      ),
    };
  }

  /** Passes of one name have their times added up. */
  computePass(label: string): GPUComputePassEncoder {
    return this.#encoder.beginComputePass({ label, timestampWrites: this.#timestampsFor(label) });
  }

  renderPass(label: string, descriptor: GPURenderPassDescriptor): GPURenderPassEncoder {
    return this.#encoder.beginRenderPass({
      label,
      ...descriptor,
      timestampWrites: this.#timestampsFor(label),
    });
  }

  /** A pass that draws one triangle over a whole target. */
  cover(
    label: string,
    view: GPUTextureView,
    loadOp: GPULoadOp,
    pipeline: GPURenderPipeline,
    group: GPUBindGroup,
  ): void {
    const pass = this.renderPass(label, { colorAttachments: [{ view, loadOp, storeOp: 'store' }] });
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, group);
    pass.draw(3);
    pass.end();
  }

  copyCounters(buffer: GPUBuffer): void {
    this.#encoder.copyBufferToBuffer(
      buffer,
      0,
      this.#readback,
      TIMES_BYTES + this.#counterBytes,
      buffer.size,
    );
    this.#counterBytes += buffer.size;
  }

  /** Submits at once. Resolves when the results have come back; with undefined if the device was lost first. */
  async submit(): Promise<FrameResults | undefined> {
    const [readback, names, counterBytes] = [this.#readback, this.#timedPasses, this.#counterBytes];
    if (names) {
      const { queries, times } = this.#timing!;
      this.#encoder.resolveQuerySet(queries, 0, names.length * 2, times, 0);
      this.#encoder.copyBufferToBuffer(times, 0, readback, 0, TIMES_BYTES);
    } else {
      // Mapping waits only for frames that use the buffer.
      this.#encoder.clearBuffer(readback, 0, 4);
    }
    this.#gpu.device.queue.submit([this.#encoder.finish()]);
    let bytes: ArrayBuffer;
    try {
      await readback.mapAsync(GPUMapMode.READ);
      bytes = readback.getMappedRange().slice(0);
    } catch {
      return undefined;
    }
    readback.unmap();
    this.#idleReadbacks.push(readback);

    const stamps = new BigInt64Array(bytes);
    const passTimes: Record<string, number> = {};
    names?.forEach((name, pass) => {
      passTimes[name] =
        (passTimes[name] ?? 0) + Math.max(Number(stamps[pass * 2 + 1] - stamps[pass * 2]), 0) / 1e6;
    });
    return { counters: new Uint32Array(bytes, TIMES_BYTES, counterBytes / 4), passTimes: names && passTimes };
  }

  #timestampsFor(label: string): GPUComputePassTimestampWrites | undefined {
    if (!this.#timedPasses) return undefined;
    const first = (this.#timedPasses.push(label) - 1) * 2;
    return {
      querySet: this.#timing!.queries,
      beginningOfPassWriteIndex: first,
      endOfPassWriteIndex: first + 1,
    };
  }
}
