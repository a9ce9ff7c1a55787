import vertexChunkCode from '../../../shaders/vertex-chunk.wgsl?raw';
import { chunkBufferLayout, chunkVertices } from '../../geometry/chunk-vertices.ts';
import { FACE_GROUPS, faceOf, GROUP_COUNT, TWO_SIDED } from '../../meshing/face-record.ts';
import { TRANSPARENCIES } from '../../blocks/block-definition.ts';
import type { BlockRegistry } from '../../blocks/block-registry.ts';
import type { ReadonlyVec3, Vec3 } from '../../base/space.ts';
import type { BlockPipelines, CornerSource } from './block-pipelines.ts';
import { type ChunkGeometry, CUTOUT, layerOf, OPAQUE, TRANSLUCENT } from './chunk-geometry.ts';
import type { Drawing } from '../gpu/drawing.ts';
import { GpuMesh } from '../gpu/gpu-mesh.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { isBoxInFrustum } from '../scene/projection.ts';
import { type PlacedChunk, TranslucentFaces, TranslucentOrder } from './translucent-order.ts';

const ALL_FACES = 127;

export interface VertexChunk extends PlacedChunk {
  readonly geometry: ChunkGeometry;
  /** Its origin and step. */
  readonly place: GPUBuffer;
  readonly group: GPUBindGroup;
  readonly solid: GpuMesh;
  readonly translucent: { readonly faces: TranslucentFaces; readonly mesh: GpuMesh } | undefined;
  /** The faces that `solid` holds. */
  uploadedMask: number;
  faceMask: number;
  byteLength: number;
}

/** Chunks as ordinary meshes from `chunkToMesh`, culled on the CPU and drawn one by one. */
export class VertexChunks {
  readonly source: CornerSource;
  readonly #gpu: Gpu;
  readonly #blocks: BlockRegistry;
  readonly #pipelines: BlockPipelines;
  readonly #shown = new Set<VertexChunk>();
  readonly #translucent = new TranslucentOrder<VertexChunk>();
  #bytes = 0;

  constructor(gpu: Gpu, blocks: BlockRegistry, pipelines: BlockPipelines) {
    this.#gpu = gpu;
    this.#blocks = blocks;
    this.#pipelines = pipelines;
    this.source = {
      name: 'vertices',
      code: vertexChunkCode,
      vertex: 'chunkVertex',
      buffers: [chunkBufferLayout()],
      layout: gpu.layout('chunk place', [{ visibility: GPUShaderStage.VERTEX, buffer: {} }]),
    };
  }

  get geometryBytes(): number {
    return this.#bytes;
  }

  add(geometry: ChunkGeometry, origin: ReadonlyVec3, step: number): VertexChunk | undefined {
    if (this.#bytes >= this.#gpu.maxStorageBytes) return undefined;
    const place = this.#gpu.buffer('chunk place', 16, GPUBufferUsage.UNIFORM);
    this.#gpu.write(place, 0, Int32Array.of(...origin, step));
    const faces = TranslucentFaces.of(geometry);
    const translucent = faces && { faces, mesh: new GpuMesh(this.#gpu) };
    const chunk = {
      origin,
      step,
      geometry,
      place,
      group: this.#gpu.bind(this.source.layout, [place]),
      solid: new GpuMesh(this.#gpu),
      translucent,
      uploadedMask: 0,
      faceMask: 0,
      byteLength: 0,
    };
    this.#uploadSolid(chunk, ALL_FACES);
    return chunk;
  }

  show(chunk: VertexChunk, faceMask: number): void {
    chunk.faceMask = faceMask;
    if (faceMask && faceMask !== chunk.uploadedMask) this.#uploadSolid(chunk, faceMask);
    if (faceMask) this.#shown.add(chunk);
    else this.#shown.delete(chunk);
    if (faceMask && chunk.translucent) this.#translucent.show(chunk);
    else this.#translucent.hide(chunk);
  }

  remove(chunk: VertexChunk): void {
    this.show(chunk, 0);
    this.#bytes -= chunk.byteLength;
    this.#gpu.release(chunk.place);
    chunk.solid.destroy();
    chunk.translucent?.mesh.destroy();
  }

  sortTranslucent(eyeCell: ReadonlyVec3): void {
    this.#translucent.update(eyeCell, (chunk) => {
      const records = chunk.translucent!.faces.sort(eyeCell, chunk, chunk.faceMask);
      if (!records) return;
      const words = chunk.geometry.bytesPerQuad / 4;
      const count = records.length / words;
      const twoSided = records.filter((word, at) => at % words === 0 && faceOf(word) === TWO_SIDED).length;
      // Sorted records are in no group; `chunkVertices` needs only their number, and how many are two-sided.
      const groupEnds = [...Array<number>(GROUP_COUNT - 2).fill(0), count - twoSided, count];
      this.#upload(chunk, chunk.translucent!.mesh, records, groupEnds);
    });
  }

  draw(drawing: Drawing, layer: number): void {
    if (!this.#pipelines.use(drawing, this.source, layer)) return;
    const { planes, origin, shadowMap } = drawing.viewpoint;
    for (const chunk of layer === TRANSLUCENT ? this.#translucent.chunks : this.#shown) {
      const half = (chunk.geometry.size * chunk.step) / 2;
      const centre = chunk.origin.map((part, axis) => part + half - origin[axis]) as Vec3;
      if (!isBoxInFrustum(planes, centre, half + chunk.step)) continue;
      const mesh = layer === TRANSLUCENT ? chunk.translucent!.mesh : chunk.solid;
      for (const subMesh of mesh.subMeshes) {
        if (subMesh.name !== TRANSPARENCIES[layer] || subMesh.count === 0) continue;
        drawing.pass.setBindGroup(2, chunk.group);
        mesh.bind(drawing.pass);
        drawing.pass.drawIndexed(subMesh.count, 1, subMesh.start);
        drawing.tally.calls++;
        if (!shadowMap) drawing.tally.quads += subMesh.count / 6;
      }
    }
  }

  /** Regroups the shown records by the layer in which they are drawn. */
  #uploadSolid(chunk: VertexChunk, faceMask: number): void {
    const { records, groupEnds, bytesPerQuad } = chunk.geometry;
    const words = bytesPerQuad / 4;
    const kept = new Uint32Array(records.length);
    const ends: number[] = [];
    let count = 0;
    for (let group = 0; group < GROUP_COUNT; group++) {
      const face = group % FACE_GROUPS;
      for (const transparency of [OPAQUE, CUTOUT]) {
        const belongs = layerOf(face, transparency, chunk.step) === Math.floor(group / FACE_GROUPS);
        if (!belongs || !((faceMask >> face) & 1)) continue;
        const from = transparency * FACE_GROUPS + face;
        const part = records.subarray((groupEnds[from - 1] ?? 0) * words, groupEnds[from] * words);
        kept.set(part, count * words);
        count += part.length / words;
      }
      ends.push(count);
    }
    chunk.uploadedMask = faceMask;
    this.#upload(chunk, chunk.solid, kept.subarray(0, count * words), ends);
  }

  #upload(chunk: VertexChunk, target: GpuMesh, data: Uint32Array<ArrayBuffer>, groupEnds: number[]): void {
    const { size, bytesPerQuad } = chunk.geometry;
    const mesh = chunkVertices(
      { size, bytesPerQuad, data, groupEnds, quadCount: groupEnds.at(-1)! },
      this.#blocks,
    );
    const before = target.byteLength;
    target.upload(mesh);
    chunk.byteLength += target.byteLength - before;
    this.#bytes += target.byteLength - before;
  }
}
