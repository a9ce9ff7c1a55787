import type { GpuVolume } from '../../render/terrain/gpu-terrain-batch.ts';
import type { GpuTerrain } from '../../render/terrain/gpu-terrain.ts';
import { type GeneratorIdentity, identityOf, isBuiltIn } from '../../terrain/built-in.ts';
import type { TerrainGenerator, VolumeRequest } from '../../terrain/generator.ts';
import type { TerrainParameters } from '../../terrain/index.ts';
import type { Volume } from '../jobs/job.ts';
import type { StreamHost } from './stream-host.ts';
import type { WorkQueue } from './work-queue.ts';

const MAX_BATCHES_UNDER_WAY = 2;
const GENERATOR_TIMEOUT_SECONDS = 30;

interface Order {
  readonly request: VolumeRequest;
  readonly deliver: (volume: Volume) => void;
}

/** Gets volumes from the compute shader, from the workers, or from a user's generator on the main thread. */
export class VolumeSource {
  readonly #generator: TerrainGenerator;
  readonly #builtIn: GeneratorIdentity | undefined;
  readonly #host: StreamHost;
  readonly #work: WorkQueue;
  readonly #gpuOrders: Order[] = [];
  #batchesUnderWay = 0;
  #hasReported = false;

  constructor(generator: TerrainGenerator, host: StreamHost, work: WorkQueue) {
    this.#generator = generator;
    this.#builtIn = isBuiltIn(generator) ? identityOf(generator) : undefined;
    this.#host = host;
    this.#work = work;
  }

  /** How many orders are worth having under way, besides those that the workers have. */
  get capacity(): number {
    return (this.#gpu?.maxBatch ?? 0) * MAX_BATCHES_UNDER_WAY;
  }

  get #gpu(): GpuTerrain | undefined {
    return this.#builtIn?.name === 'terrain' ? this.#host.gpuTerrain() : undefined;
  }

  /** The one block that fills a volume, where the generator knows that without making it. */
  uniformBlock(request: VolumeRequest): number | undefined {
    try {
      const id = this.#generator.uniformBlock?.(request, this.#host.blocks);
      return id === undefined ? id : this.#host.blocks.get(id).id;
    } catch (error) {
      this.#report(request, error);
      return undefined;
    }
  }

  /** Always delivers: air, with a notice, if the generator fails twice. */
  order(request: VolumeRequest, deliver: Order['deliver']): void {
    if (this.#gpu) this.#gpuOrders.push({ request, deliver });
    else if (this.#builtIn) deliver(this.#builtIn);
    else this.#work.add(() => this.#generateHere({ request, deliver }, 1));
  }

  /** Sends the orders that have gathered to the GPU. */
  dispatch(): void {
    if (this.#gpuOrders.length > 0 && this.#batchesUnderWay < MAX_BATCHES_UNDER_WAY) {
      void this.#runBatch(this.#gpuOrders.splice(0, this.#gpu?.maxBatch ?? Infinity));
    }
  }

  async #runBatch(batch: readonly Order[]): Promise<void> {
    const identity = this.#builtIn!;
    const parameters = identity.parameters as unknown as TerrainParameters;
    const requests = batch.map(({ request }) => request);
    const started = performance.now();
    const handOut = (volumes: readonly GpuVolume[]): Promise<void> => {
      this.#host.runner.times.generation += (performance.now() - started) / this.#batchesUnderWay;
      batch.forEach(({ deliver }, index) =>
        // If the device was lost meanwhile, the shader's twin in the workers gives the same blocks.
        this.#work.add(() => deliver(volumes[index]?.length ? this.#copyOf(volumes[index]) : identity)),
      );
      return this.#work.whenDone();
    };
    this.#batchesUnderWay++;
    const reading = this.#gpu?.generate(parameters, this.#host.blocks, requests, handOut) ?? handOut([]);
    await reading.catch(() => handOut([]));
    this.#batchesUnderWay--;
  }

  #spareCells(cells: number): Uint16Array {
    return new Uint16Array(this.#host.pool.buffers.take(2 * cells), 0, cells);
  }

  #copyOf(volume: GpuVolume): Uint16Array {
    const copy = this.#spareCells(volume.length);
    copy.set(volume);
    return copy;
  }

  #generateHere(order: Order, retries: number): void {
    const voxels = this.#spareCells(order.request.size ** 3).fill(0);
    const fail = (error: unknown): void => {
      if (retries > 0) return this.#work.add(() => this.#generateHere(order, retries - 1));
      this.#report(order.request, error);
      this.#work.add(() => order.deliver(0));
    };
    const finish = (): void => {
      let highest = 0;
      for (let index = 0; index < voxels.length; index++)
        if (voxels[index] > highest) highest = voxels[index];
      if (highest < this.#host.blocks.count) order.deliver(voxels);
      else fail(`it gave the block id ${highest}, which is not in the registry`);
    };

    const started = performance.now();
    try {
      const pending = this.#generator.generate(order.request, voxels, this.#host.blocks);
      this.#host.runner.times.generation += performance.now() - started;
      if (pending instanceof Promise) withTimeout(pending).then(() => this.#work.add(finish), fail);
      else finish();
    } catch (error) {
      fail(error);
    }
  }

  #report({ origin }: VolumeRequest, error: unknown): void {
    if (this.#hasReported) return;
    this.#hasReported = true;
    const place = origin.join(', ');
    this.#host.notify(
      'generator',
      `The generator "${this.#generator.name}" failed at (${place}): ${error}. Such places stay empty.`,
    );
  }
}

function withTimeout(pending: Promise<void>): Promise<void> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void => reject(new Error(`no answer in ${GENERATOR_TIMEOUT_SECONDS} seconds`));
    const timer = setTimeout(giveUp, GENERATOR_TIMEOUT_SECONDS * 1000);
    pending.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
