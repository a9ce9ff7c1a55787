import type { Vec3 } from '../../base/space.ts';
import type { GpuTerrain } from '../../render/terrain/gpu-terrain.ts';
import { type GeneratorIdentity, identityOf, isBuiltIn } from '../../terrain/built-in.ts';
import type { TerrainGenerator, VolumeRequest } from '../../terrain/generator.ts';
import type { TerrainParameters } from '../../terrain/index.ts';
import { GridMap, type GridPoint } from '../../voxels/grid-map.ts';
import type { PackedCells } from '../../voxels/packed-cells.ts';
import { generateChecked } from '../../world/generate.ts';
import type { Volume } from '../jobs/job.ts';
import type { FrameBudget } from './frame-budget.ts';
import type { StreamHost } from './stream-host.ts';
import type { ViewSection } from './view-sections.ts';

const MAX_BATCHES_UNDER_WAY = 2;
/** A smaller batch would measure the wait for the GPU more than its speed. */
const WORTHWHILE_BATCH = 16;
/** However slow the shader has been, it gets this share, and a batch after this long a rest, and so stays measured. */
const MIN_SHADER_SHARE = 1 / 32;
const REST_MILLISECONDS = 500;
/** After this long, workers with nothing else to do take over a batch, which may be stuck behind a frame. */
const OVERDUE_MILLISECONDS = 50;

interface Order {
  readonly request: VolumeRequest;
  readonly deliver: (volume: Volume) => void;
}

/** A section on its way. */
export interface Arrival extends GridPoint {
  hasCome: boolean;
}

/** Gets a world's terrain: from the compute shader, from the workers, or from a user's generator on this thread. */
export class TerrainLoader {
  /** How many volumes have been ordered, and how many of them the shader has made. */
  volumes = 0;
  shaderVolumes = 0;
  /** The section that `load` last had to refuse. */
  awaited: Arrival | undefined;

  readonly #generator: TerrainGenerator;
  readonly #builtIn: GeneratorIdentity | undefined;
  readonly #host: StreamHost;
  readonly #budget: FrameBudget;
  readonly #arrivals = new GridMap<Arrival>();
  readonly #promised = new Set<(terrain: PackedCells | undefined) => void>();
  /** Orders that the shader or its twin can fill, the most urgent first. */
  readonly #gathered: Order[] = [];
  readonly #batches = new Set<{ readonly orders: Order[]; readonly started: number }>();
  /** How many volumes the shader is owed. */
  #shaderCredit = 0;
  /** Of its latest batches, the older ones counting less. */
  readonly #shaderPace = { milliseconds: 0, volumes: 0 };
  #lastBatchEnd = -Infinity;
  #hasReported = false;

  constructor(host: StreamHost, budget: FrameBudget) {
    this.#generator = host.store.world.generator;
    this.#builtIn = isBuiltIn(this.#generator) ? identityOf(this.#generator) : undefined;
    this.#host = host;
    this.#budget = budget;
  }

  /** Sections that have been ordered and have not come. */
  get underWay(): number {
    return this.#arrivals.size + this.#promised.size;
  }

  /** How many volumes are worth having under way. A user's generator makes one at a time, in the order asked. */
  get capacity(): number {
    return this.#builtIn ? this.#host.pool.capacity + (this.#shader?.maxBatch ?? 0) : 48;
  }

  get #shader(): GpuTerrain | undefined {
    return this.#builtIn?.name === 'terrain' ? this.#host.gpuTerrain() : undefined;
  }

  /** The section, if it is loaded or plain enough to load at once. Otherwise orders it. */
  readonly load = (x: number, y: number, z: number): ViewSection | undefined => {
    const { store } = this.#host;
    const section = store.sections.get(x, y, z);
    if (section) return section;
    let arrival = this.#arrivals.get(x, y, z);
    if (!arrival) {
      const place = { x, y, z, hasCome: false };
      const known = store.world.loaded.get(x, y, z)?.terrain ?? this.uniformBlock(requestFor(place));
      if (known !== undefined) return store.hold(place, known);
      arrival = this.#arrivals.add(place);
      this.#orderSection(place, (terrain) => {
        place.hasCome = true;
        this.#arrivals.delete(place);
        store.hold(place, terrain);
      });
    }
    this.awaited = arrival;
    return undefined;
  };

  /** Makes terrain for the world's own regions, as a `SectionMaker`. */
  make(place: GridPoint): Promise<PackedCells | undefined> {
    return new Promise((resolve) => {
      const deliver = (terrain: PackedCells): void => {
        this.#promised.delete(resolve);
        resolve(terrain);
      };
      this.#promised.add(resolve);
      this.#budget.add(() => {
        const uniform = this.uniformBlock(requestFor(place));
        if (uniform === undefined) this.#orderSection(place, deliver);
        else deliver(uniform);
      });
    });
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
    this.volumes++;
    if (this.#shader) this.#gathered.push({ request, deliver });
    else if (this.#builtIn) deliver(this.#builtIn);
    else this.#budget.add(() => this.#generateHere({ request, deliver }, 1));
  }

  /** Shares out the orders that have gathered. The shader answers later than a worker, so it gets the last. */
  dispatch(): void {
    const [orders, shader] = [this.#gathered.splice(0), this.#shader];
    if (shader && orders.length > 0) {
      if (performance.now() - this.#lastBatchEnd > REST_MILLISECONDS && this.#batches.size === 0)
        this.#shaderCredit = Math.max(this.#shaderCredit, WORTHWHILE_BATCH);
      this.#shaderCredit = Math.min(this.#shaderCredit + orders.length * this.#shaderShare, shader.maxBatch);
      if (this.#shaderCredit >= WORTHWHILE_BATCH && this.#batches.size < MAX_BATCHES_UNDER_WAY)
        void this.#runBatch(shader, orders.splice(-Math.floor(this.#shaderCredit)));
    }
    for (const batch of this.#batches) {
      if (this.#host.pool.isIdle && performance.now() - batch.started > OVERDUE_MILLISECONDS)
        orders.push(...batch.orders.splice(0));
    }
    for (const { deliver } of orders) {
      if (this.#host.pool.size > 0) deliver(this.#builtIn!);
      else this.#budget.add(() => deliver(this.#builtIn!));
    }
  }

  dispose(): void {
    for (const resolve of this.#promised) resolve(undefined);
  }

  /** The faster gets more than in proportion, because an emulated shader takes the workers' own cores. */
  get #shaderShare(): number {
    const { milliseconds, volumes } = this.#shaderPace;
    const twinPace = this.#host.pool.generationPace;
    if (volumes === 0 || twinPace === undefined) return MIN_SHADER_SHARE;
    return Math.max(1 / (1 + (milliseconds / volumes / twinPace) ** 2), MIN_SHADER_SHARE);
  }

  async #runBatch(shader: GpuTerrain, orders: Order[]): Promise<void> {
    const parameters = this.#builtIn!.parameters as unknown as TerrainParameters;
    const requests = orders.map(({ request }) => request);
    const batch = { orders, started: performance.now() };
    this.#shaderCredit -= orders.length;
    this.#batches.add(batch);
    const volumes = await shader
      .generate(parameters, this.#host.blocks, requests, (mapped) =>
        orders.map((_, at) => mapped[at].slice()),
      )
      // The device is lost. The shader's twin in the workers gives the same blocks.
      .catch(() => []);
    this.#batches.delete(batch);

    const milliseconds = performance.now() - Math.max(batch.started, this.#lastBatchEnd);
    this.#lastBatchEnd = performance.now();
    this.#shaderPace.milliseconds = this.#shaderPace.milliseconds / 2 + milliseconds;
    this.#shaderPace.volumes = this.#shaderPace.volumes / 2 + requests.length;
    this.#host.runner.times.generation += milliseconds;
    this.shaderVolumes += volumes.length;
    orders.forEach(({ deliver }, at) => this.#budget.add(() => deliver(volumes[at] ?? this.#builtIn)));
  }

  #orderSection(place: GridPoint, deliver: (terrain: PackedCells) => void): void {
    const request = requestFor(place);
    this.order(request, (volume) =>
      this.#host.pool.run('pack', { request, volume }, place, (outcome) =>
        this.#budget.add(() => {
          if (outcome === 'lost') return this.#orderSection(place, deliver);
          if (outcome instanceof Error)
            this.#host.notify('worker', `Terrain could not be made: ${outcome.message}`);
          deliver(outcome instanceof Error ? 0 : outcome.blocks);
        }),
      ),
    );
  }

  #generateHere(order: Order, retries: number): void {
    const voxels = new Uint16Array(order.request.size ** 3);
    const fail = (error: unknown): void => {
      if (retries > 0) return this.#budget.add(() => this.#generateHere(order, retries - 1));
      this.#report(order.request, error);
      this.#budget.add(() => order.deliver(0));
    };
    const started = performance.now();
    try {
      const pending = generateChecked(this.#generator, order.request, voxels, this.#host.blocks);
      this.#host.runner.times.generation += performance.now() - started;
      if (pending) pending.then(() => this.#budget.add(() => order.deliver(voxels)), fail);
      else order.deliver(voxels);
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

function requestFor({ x, y, z }: GridPoint): VolumeRequest {
  return { origin: [x * 32, y * 32, z * 32] as Vec3, size: 32, step: 1 };
}
