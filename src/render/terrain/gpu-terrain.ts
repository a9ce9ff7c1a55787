import { fullFloraTable } from '../../terrain/flora.ts';
import type { VolumeRequest } from '../../terrain/generator.ts';
import { materialIds } from '../../terrain/materials.ts';
import type { TerrainParameters } from '../../terrain/parameters.ts';
import { type Recipe, recipeOf } from '../../terrain/recipe.ts';
import { checkRequest } from '../../terrain/volume.ts';
import type { BlockRegistry } from '../../blocks/block-registry.ts';
import { checkInteger } from '../../base/check.ts';
import {
  type Batch,
  batchLength,
  CAVE_POINTS,
  type GpuVolume,
  LATTICE_POINTS,
  MAX_BATCH,
  MAX_SIZE,
  OUTPUT_BYTES,
  packBatch,
  STACK_COLUMNS,
  unpackVolumes,
  WORKGROUP,
} from './gpu-terrain-batch.ts';
import { terrainCode } from './gpu-terrain-code.ts';

const PASSES = ['sampleLand', 'describeColumns', 'sampleCaves', 'fillVolumes'];
/** Buffers are freed after this long without a batch, so that a view at rest does not pay for them. */
const REST_MS = 1000;
const BINDING_COUNT = 6;

interface Workspace {
  readonly bindGroup: GPUBindGroup;
  readonly input: GPUBuffer;
  readonly output: GPUBuffer;
  /** The queue runs batches in order, so they can share every buffer but the one they are read from. */
  readonly idleReadbacks: GPUBuffer[];
}

/**
 * Generates the default terrain in a compute shader, many volumes at a time.
 *
 *   requests ─► sampleLand ─► describeColumns ─► sampleCaves ─► fillVolumes ─► a byte a cell, read back
 */
export class GpuTerrain {
  readonly maxBatch: number = MAX_BATCH;
  readonly #device: GPUDevice;
  readonly #pipelines: readonly GPUComputePipeline[];
  readonly #layout: GPUBindGroupLayout;
  readonly #buffers: GPUBuffer[] = [];
  readonly #recipes = new WeakMap<TerrainParameters, Recipe>();
  #workspace: Workspace | undefined;
  #batchesUnderWay = 0;
  #restTimer: ReturnType<typeof setTimeout> | undefined;
  #isDestroyed = false;

  static async create(device: GPUDevice): Promise<GpuTerrain> {
    const module = device.createShaderModule({ label: 'terrain', code: terrainCode() });
    const bindings = device.createBindGroupLayout({
      label: 'terrain',
      entries: Array.from({ length: BINDING_COUNT }, (_, binding) => ({
        binding,
        visibility: GPUShaderStage.COMPUTE,
        buffer: { type: binding < 2 ? 'read-only-storage' : 'storage' } as const,
      })),
    });
    const layout = device.createPipelineLayout({ label: 'terrain', bindGroupLayouts: [bindings] });
    const pipelines = PASSES.map((entryPoint) =>
      device.createComputePipelineAsync({
        label: `terrain ${entryPoint}`,
        layout,
        compute: { module, entryPoint },
      }),
    );
    return new GpuTerrain(device, bindings, await Promise.all(pipelines));
  }

  private constructor(device: GPUDevice, layout: GPUBindGroupLayout, pipelines: GPUComputePipeline[]) {
    this.#device = device;
    this.#pipelines = pipelines;
    this.#layout = layout;
  }

  /** The GPU memory that it holds. */
  get byteLength(): number {
    return this.#buffers.reduce((sum, buffer) => sum + buffer.size, 0);
  }

  /** The volumes are valid until `read` has finished. Calls may overlap; they reject if the device is lost. */
  async generate<Result>(
    parameters: TerrainParameters,
    blocks: BlockRegistry,
    requests: readonly VolumeRequest[],
    read: (volumes: GpuVolume[]) => Result | Promise<Result>,
  ): Promise<Result> {
    if (this.#isDestroyed) throw new Error('The terrain shader has been destroyed.');
    checkInteger('The number of requests', requests.length, 0, MAX_BATCH);
    for (const request of requests) checkRequest(request, MAX_SIZE);
    if (requests.length === 0) return read([]);
    const recipe = this.#recipes.get(parameters) ?? recipeOf(parameters);
    this.#recipes.set(parameters, recipe);
    const ids = materialIds(blocks);
    const batch = packBatch(recipe, ids, requests);

    clearTimeout(this.#restTimer);
    const workspace = (this.#workspace ??= this.#createWorkspace());
    const readback =
      workspace.idleReadbacks.pop() ??
      this.#createBuffer('readback', OUTPUT_BYTES, GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST);
    this.#batchesUnderWay++;
    try {
      this.#submit(batch, workspace, readback);
      await readback.mapAsync(GPUMapMode.READ, 0, batch.outputBytes);
      return await read(
        unpackVolumes(new Uint8Array(readback.getMappedRange(0, batch.outputBytes)), ids, requests),
      );
    } finally {
      readback.unmap();
      workspace.idleReadbacks.push(readback);
      if (--this.#batchesUnderWay === 0) this.#restTimer = setTimeout(() => this.#free(), REST_MS);
    }
  }

  destroy(): void {
    this.#isDestroyed = true;
    clearTimeout(this.#restTimer);
    this.#free();
  }

  #free(): void {
    this.#workspace = undefined;
    for (const buffer of this.#buffers.splice(0)) buffer.destroy();
  }

  #createWorkspace(): Workspace {
    const { STORAGE, COPY_DST, COPY_SRC } = GPUBufferUsage;
    const floraTable = fullFloraTable();
    const input = this.#createBuffer('batch', batchLength() * 4, STORAGE | COPY_DST);
    const flora = this.#createBuffer('flora', floraTable.byteLength, STORAGE | COPY_DST);
    this.#device.queue.writeBuffer(flora, 0, floraTable);
    this.#createBuffer('lattice', MAX_BATCH * LATTICE_POINTS * 16, STORAGE);
    this.#createBuffer('columns', MAX_BATCH * STACK_COLUMNS * 8, STORAGE);
    this.#createBuffer('cave lattice', MAX_BATCH * CAVE_POINTS * 16, STORAGE);
    const output = this.#createBuffer('voxels', OUTPUT_BYTES, STORAGE | COPY_SRC);
    const entries = this.#buffers.map((buffer, binding) => ({ binding, resource: { buffer } }));
    const bindGroup = this.#device.createBindGroup({ label: 'terrain', layout: this.#layout, entries });
    return { bindGroup, input, output, idleReadbacks: [] };
  }

  #submit(
    { words, work, outputBytes }: Batch,
    { bindGroup, input, output }: Workspace,
    readback: GPUBuffer,
  ): void {
    this.#device.queue.writeBuffer(input, 0, words);
    const encoder = this.#device.createCommandEncoder({ label: 'terrain' });
    const pass = encoder.beginComputePass({ label: 'terrain' });
    pass.setBindGroup(0, bindGroup);
    work.forEach(([threads, items], index) => {
      if (threads === 0) return;
      pass.setPipeline(this.#pipelines[index]);
      pass.dispatchWorkgroups(Math.ceil(threads / WORKGROUP), items);
    });
    pass.end();
    encoder.copyBufferToBuffer(output, 0, readback, 0, outputBytes);
    this.#device.queue.submit([encoder.finish({ label: 'terrain' })]);
  }

  #createBuffer(name: string, size: number, usage: GPUBufferUsageFlags): GPUBuffer {
    const buffer = this.#device.createBuffer({ label: `terrain ${name}`, size, usage });
    this.#buffers.push(buffer);
    return buffer;
  }
}
