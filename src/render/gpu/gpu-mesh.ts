import type { DrawableMesh } from '../../geometry/chunk-vertices.ts';
import type { SubMesh } from '../../geometry/mesh-data.ts';
import type { ReadonlyVec3 } from '../../base/space.ts';
import type { Drawing } from './drawing.ts';
import type { Gpu } from './gpu.ts';

/** The size of `Placement` in shaders/placement.wgsl. */
const PLACEMENT_FLOATS = 28;

export function createPlacementLayout(gpu: Gpu): GPUBindGroupLayout {
  return gpu.layout('placement', [
    { visibility: GPUShaderStage.VERTEX | GPUShaderStage.FRAGMENT, buffer: {} },
  ]);
}

/** The three edges of every triangle, as a line list. */
function edgesOf(indices: ArrayLike<number>): Uint32Array {
  return new Uint32Array(indices.length * 2).map((_, at) => {
    const first = Math.floor(at / 6) * 3;
    return indices[first + ((((at % 6) + 1) >> 1) % 3)];
  });
}

/** A mesh's streams and indices on the GPU, and its place in the world. */
export class GpuMesh {
  readonly #gpu: Gpu;
  readonly #placement: GPUBuffer;
  readonly #group: GPUBindGroup;
  /** The indices, then the streams. */
  #buffers: GPUBuffer[] = [];
  #indexFormat: GPUIndexFormat = 'uint16';
  #indexScale = 1;
  #subMeshes: readonly SubMesh[] = [];

  constructor(gpu: Gpu, placementLayout: GPUBindGroupLayout) {
    this.#gpu = gpu;
    this.#placement = gpu.buffer('placement', PLACEMENT_FLOATS * 4, GPUBufferUsage.UNIFORM);
    this.#group = gpu.bind(placementLayout, [this.#placement]);
  }

  get subMeshes(): readonly SubMesh[] {
    return this.#subMeshes;
  }

  get byteLength(): number {
    return this.#buffers.reduce((sum, buffer) => sum + buffer.size, 0);
  }

  /** Writes into the same buffers while the data fits. With `asLines`, the indices are those of the edges. */
  upload(mesh: DrawableMesh, asLines = false): void {
    const indices = asLines ? edgesOf(mesh.indices) : mesh.indices;
    const parts = [indices, ...mesh.streams.map((stream) => new Uint8Array(stream))];
    for (const spare of this.#buffers.splice(parts.length)) this.#gpu.release(spare);
    this.#buffers = parts.map((data, index) => {
      const [label, usage] =
        index === 0 ? ['mesh indices', GPUBufferUsage.INDEX] : ['mesh vertices', GPUBufferUsage.VERTEX];
      const old = this.#buffers[index];
      const buffer = old
        ? this.#gpu.atLeast(old, data.byteLength)
        : this.#gpu.buffer(label, data.byteLength, usage);
      this.#gpu.write(buffer, 0, data);
      return buffer;
    });
    this.#indexFormat = indices.BYTES_PER_ELEMENT === 2 ? 'uint16' : 'uint32';
    this.#indexScale = asLines ? 2 : 1;
    this.#subMeshes = mesh.subMeshes;
  }

  /** `matrix` is three columns of four numbers; `look` is the colour and then the light levels. */
  place(position: ReadonlyVec3, matrix: ArrayLike<number>, look: readonly number[] = []): void {
    const cell = position.map(Math.floor);
    const values = new Float32Array(PLACEMENT_FLOATS);
    new Int32Array(values.buffer).set(cell);
    values.set(
      position.map((part, axis) => part - cell[axis]),
      4,
    );
    values.set(matrix, 8);
    values.set(look, 20);
    this.#gpu.write(this.#placement, 0, values);
  }

  draw({ pass, tally }: Drawing, { start, count }: SubMesh): void {
    if (count === 0) return;
    pass.setBindGroup(2, this.#group);
    pass.setIndexBuffer(this.#buffers[0], this.#indexFormat);
    for (let slot = 1; slot < this.#buffers.length; slot++)
      pass.setVertexBuffer(slot - 1, this.#buffers[slot]);
    pass.drawIndexed(count * this.#indexScale, 1, start * this.#indexScale);
    tally.calls++;
  }

  destroy(): void {
    for (const buffer of [this.#placement, ...this.#buffers]) this.#gpu.release(buffer);
  }
}
