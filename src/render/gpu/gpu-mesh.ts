import type { DrawableMesh } from '../../geometry/chunk-vertices.ts';
import type { SubMesh } from '../../geometry/mesh-data.ts';
import type { Gpu } from './gpu.ts';

/** The three edges of every triangle, as a line list. */
function edgesOf(indices: ArrayLike<number>): Uint32Array {
  return new Uint32Array(indices.length * 2).map((_, at) => {
    const first = Math.floor(at / 6) * 3;
    return indices[first + ((((at % 6) + 1) >> 1) % 3)];
  });
}

/** A mesh's streams and indices on the GPU. */
export class GpuMesh {
  readonly #gpu: Gpu;
  /** The indices, then the streams. */
  #buffers: GPUBuffer[] = [];
  #indexFormat: GPUIndexFormat = 'uint16';
  #subMeshes: readonly SubMesh[] = [];

  constructor(gpu: Gpu) {
    this.#gpu = gpu;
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
    this.#subMeshes = mesh.subMeshes;
  }

  bind(pass: GPURenderPassEncoder): void {
    pass.setIndexBuffer(this.#buffers[0], this.#indexFormat);
    for (let slot = 1; slot < this.#buffers.length; slot++)
      pass.setVertexBuffer(slot - 1, this.#buffers[slot]);
  }

  destroy(): void {
    for (const buffer of this.#buffers) this.#gpu.release(buffer);
  }
}
