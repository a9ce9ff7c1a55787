/*
 * Ordinary triangles, for all that is not a chunk. A mesh keeps its vertices as the GPU wants them, in the
 * bytes that its layout declares. Operations never see those bytes: they are pure functions over one plain
 * array for each attribute, and their result is checked as it is packed again.
 *
 *    shapes/, chunkToMesh ─►  Mesh  ─► scene.addMesh, voxelize, compressMesh
 *                            │    ▲
 *                     unpack ▼    │ check, pack
 *              weld, subdivide, transform, normals
 */
import { checkBoolean, checkChoice, checkInteger, checkKeys, checkNumber, describe } from '../base/check.ts';
import type { Box, Vec3 } from '../base/space.ts';
import { AttributeAccess } from './attribute-access.ts';
import { mergeMeshes } from './merge.ts';
import {
  checkMeshSize,
  type IndexArray,
  type MeshData,
  type PackedMesh,
  packMesh,
  type SubMesh,
  type UnpackedMesh,
  unpackMesh,
} from './mesh-data.ts';
import { checkWinding, smoothNormals, tangentsOf } from './normals.ts';
import { subdivide, unweld, weld } from './remesh.ts';
import { flipMesh, type MeshTransform, transformMesh } from './transform.ts';
import type { AttributeArray } from './vertex-format.ts';
import {
  type LayoutDescription,
  type StandardAttribute,
  toVertexLayout,
  type VertexLayout,
} from './vertex-layout.ts';

const AXES = ['x', 'y', 'z'] as const;
const MAX_SUBDIVISIONS = 12;

/**
 * Indexed triangles in a declared vertex layout. Every change is checked first, and then happens whole or not
 * at all. An engine draws it in the next frame. The methods that return `this` change the mesh in place.
 *
 * The checks find unequal lengths, NaN and infinity, indices out of range, buffers that do not fit their
 * stride, and values that their format cannot hold. Nothing is clamped. A mesh has at most 16,777,216
 * vertices and 33,554,432 triangles.
 *
 * @example
 * const triangle = new Mesh({
 *   attributes: { position: [0, 0, 0, 1, 0, 0, 0, 1, 0], uv: [0, 1, 1, 1, 0, 0] },
 * }).computeNormals();
 * engine.scene.addMesh(triangle, { position: [0, 40, 0], texture: 'bricks' });
 */
export class Mesh {
  #packed: PackedMesh;
  #version = 0;
  #bounds: Box | undefined;

  constructor(data: MeshData) {
    this.#packed = packMesh(data);
  }

  /**
   * A new mesh in the layout of the first, with the sub-meshes of all. They must have the same attributes.
   *
   * @example
   * const both = Mesh.merge([createBox(), createIcosphere().transform({ position: [0, 2, 0] })]);
   */
  static merge(meshes: readonly Mesh[]): Mesh {
    if (!Array.isArray(meshes) || meshes.length === 0) {
      throw new TypeError(`Mesh.merge takes a list of at least one mesh, but got ${describe(meshes)}.`);
    }
    const namesOf = (mesh: Mesh): string =>
      mesh.layout.attributes
        .map(({ name }) => name)
        .sort()
        .join(', ');
    const parts = meshes.map((mesh: Mesh, index) => {
      checkMesh(`meshes[${index}]`, mesh);
      const { layout } = meshes[0];
      if (mesh.layout.key === layout.key) return mesh.#packed;
      if (namesOf(mesh) === namesOf(meshes[0])) return mesh.toLayout(layout).#packed;
      throw new RangeError(`meshes[${index}] has ${namesOf(mesh)}, but meshes[0] has ${namesOf(meshes[0])}.`);
    });
    return new Mesh(mergeMeshes(parts));
  }

  get layout(): VertexLayout {
    return this.#packed.layout;
  }

  /** The interleaved vertices. After writing into them or into `indices`, call `markChanged`. */
  get streams(): readonly ArrayBuffer[] {
    return this.#packed.streams;
  }

  /** 16 bits each for up to 65,535 vertices, and 32 bits beyond. */
  get indices(): IndexArray {
    return this.#packed.indices;
  }

  get subMeshes(): readonly SubMesh[] {
    return this.#packed.subMeshes;
  }

  get vertexCount(): number {
    return this.#packed.vertexCount;
  }

  get triangleCount(): number {
    return this.indices.length / 3;
  }

  /** The size of the vertices and indices together. */
  get byteLength(): number {
    return this.streams.reduce((sum, stream) => sum + stream.byteLength, this.indices.byteLength);
  }

  /** Grows with every change, which is how a renderer knows when to upload again. */
  get version(): number {
    return this.#version;
  }

  /** The box around all vertices, recomputed after each change. */
  get bounds(): Box {
    return (this.#bounds ??= boundsOf(this.getAttribute('position')));
  }

  /** A copy of an attribute's values. Only your own attributes of an integer format stay integers. */
  getAttribute(name: StandardAttribute): Float32Array<ArrayBuffer>;
  getAttribute(name: string): AttributeArray;
  getAttribute(name: string): AttributeArray {
    return this.#access(name).read(0, this.vertexCount);
  }

  /** Replaces an attribute's values. A standard attribute that the layout lacks is added as float32. */
  setAttribute(name: string, values: ArrayLike<number>): this {
    if (this.layout.has(name)) return this.#write({ [name]: values }, 0, this.vertexCount);
    const mesh = this.#unpack();
    return this.setData({ ...mesh, attributes: { ...mesh.attributes, [name]: values } });
  }

  getVertex(index: number): Record<string, number[]> {
    checkInteger('The vertex index', index, 0, this.vertexCount - 1);
    return Object.fromEntries(
      this.layout.attributes.map(({ name }) => [name, [...this.#access(name).read(index, 1)]]),
    );
  }

  /**
   * Changes the named attributes of one vertex.
   *
   * @example
   * mesh.setVertex(0, { position: [0, 2, 0] });
   */
  setVertex(index: number, values: Readonly<Record<string, ArrayLike<number>>>): this {
    return this.#write(values, checkInteger('The vertex index', index, 0, this.vertexCount - 1), 1);
  }

  /** Replaces vertices, indices and sub-meshes in one step. Attributes keep their formats unless a layout is given. */
  setData(data: MeshData): this {
    this.#packed = packMesh(data, this.layout);
    return this.#changed();
  }

  /** Checks what was written straight into `streams` or `indices`, and has it drawn. */
  markChanged(): this {
    return this.setData(this.#data());
  }

  /**
   * Repeats the checks that every change passes, and also throws if the winding disagrees with the normals.
   * Real files often get that wrong.
   */
  validate(): this {
    packMesh(this.#data());
    if (this.layout.has('normal')) checkWinding(this.#unpack());
    return this;
  }

  clone(): Mesh {
    return Mesh.merge([this]);
  }

  /** A copy in another layout, without the attributes that it leaves out. A value that does not fit is an error. */
  toLayout(description: VertexLayout | LayoutDescription): Mesh {
    const layout = toVertexLayout(description);
    const attributes = Object.fromEntries(
      layout.attributes.map(({ name }) => [name, this.getAttribute(name)]),
    );
    return new Mesh({ layout, attributes, indices: this.indices, subMeshes: this.subMeshes });
  }

  /**
   * Empties the mesh into arguments for `postMessage(data, transfer)`. The receiver calls `new Mesh(data)`.
   *
   * @example
   * const { data, transfer } = mesh.detach();
   * worker.postMessage(data, transfer);
   */
  detach(): { data: MeshData; transfer: ArrayBuffer[] } {
    const data = { ...this.#data(), layout: this.layout.description };
    const transfer = [...this.streams, this.indices.buffer];
    this.setData({ streams: this.streams.map(() => new ArrayBuffer(0)) });
    return { data, transfer };
  }

  /**
   * Weighted by angle, and smooth wherever triangles share a vertex. With `flat`, each triangle first gets
   * vertices of its own.
   */
  computeNormals(options: { readonly flat?: boolean } = {}): this {
    checkKeys('computeNormals', options, ['flat']);
    const mesh = checkBoolean('flat', options.flat ?? false) ? unweld(this.#unpack()) : this.#unpack();
    mesh.attributes.normal = smoothNormals(mesh);
    return this.setData(mesh);
  }

  /** From the normals and one UV set. They are not MikkTSpace tangents. */
  computeTangents(uv: `uv${'' | number}` = 'uv'): this {
    this.layout.attribute('normal');
    checkInteger(`The number of components of ${uv}`, this.layout.attribute(uv).components, 2, 2);
    return this.setAttribute('tangent', tangentsOf(this.#unpack(), uv));
  }

  /** Moves positions, normals and tangents. A mirroring transform also flips the winding, so the front stays outside. */
  transform(transform: MeshTransform): this {
    return this.setData(transformMesh(this.#unpack(), transform));
  }

  /** Turns clockwise triangles counter-clockwise and the reverse. With `normals`, the mesh turns inside out. */
  flipWinding(options: { readonly normals?: boolean } = {}): this {
    checkKeys('flipWinding', options, ['normals']);
    return this.setData(flipMesh(this.#unpack(), checkBoolean('normals', options.normals ?? false)));
  }

  /** Converts between left- and right-handed space by negating one axis. Default: 'z'. */
  flipHandedness(axis: (typeof AXES)[number] = 'z'): this {
    checkChoice('axis', axis, AXES);
    return this.transform({ scale: AXES.map((name) => (name === axis ? -1 : 1)) as Vec3 });
  }

  /**
   * Joins vertices whose position and other `attributes` (default: all) agree within `tolerance` (default:
   * 10⁻⁶), and drops the triangles that collapse.
   *
   * @example
   * mesh.weld({ attributes: [] }).computeNormals(); // smooth across every edge
   */
  weld(options: { readonly tolerance?: number; readonly attributes?: readonly string[] } = {}): this {
    checkKeys('weld', options, ['tolerance', 'attributes']);
    const { tolerance = 1e-6, attributes = this.layout.attributes.map(({ name }) => name) } = options;
    checkNumber('tolerance', tolerance, 0, 1e9);
    for (const name of attributes) this.layout.attribute(name);
    return this.setData(weld(this.#unpack(), tolerance, attributes));
  }

  /** Cuts every triangle into four, `times` over. The shape stays the same. */
  subdivide(times = 1): this {
    checkMeshSize(0, this.triangleCount * 4 ** checkInteger('times', times, 0, MAX_SUBDIVISIONS));
    let mesh = this.#unpack();
    for (let round = 0; round < times; round++) mesh = subdivide(mesh);
    return this.setData(mesh);
  }

  #access(name: string): AttributeAccess {
    return new AttributeAccess(this.layout, this.streams, name);
  }

  #data(): MeshData {
    return { layout: this.layout, streams: this.streams, indices: this.indices, subMeshes: this.subMeshes };
  }

  #unpack(): UnpackedMesh {
    return unpackMesh(this.#packed);
  }

  #write(attributes: Readonly<Record<string, ArrayLike<number>>>, firstVertex: number, count: number): this {
    const entries = Object.entries(attributes);
    for (const [name, values] of entries) this.#access(name).check(values, firstVertex, count);
    for (const [name, values] of entries) this.#access(name).write(values, firstVertex, count);
    return this.#changed();
  }

  #changed(): this {
    this.#version++;
    this.#bounds = undefined;
    return this;
  }
}

export function checkMesh(name: string, mesh: unknown): void {
  if (!(mesh instanceof Mesh)) throw new TypeError(`${name} must be a Mesh, but is ${describe(mesh)}.`);
}

function boundsOf(positions: Float32Array): Box {
  const min: Vec3 = [positions[0] ?? 0, positions[1] ?? 0, positions[2] ?? 0];
  const max: Vec3 = [...min];
  for (let start = 0; start < positions.length; start += 3) {
    for (let axis = 0; axis < 3; axis++) {
      min[axis] = Math.min(min[axis], positions[start + axis]);
      max[axis] = Math.max(max[axis], positions[start + axis]);
    }
  }
  return { min, max };
}
