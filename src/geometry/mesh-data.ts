import { checkInteger, checkKeys, describe } from '../base/check.ts';
import { AttributeAccess, checkList } from './attribute-access.ts';
import type { AttributeArray, VertexFormat } from './vertex-format.ts';
import {
  isColor,
  type LayoutDescription,
  standardComponents,
  toVertexLayout,
  VertexLayout,
} from './vertex-layout.ts';

export const MAX_VERTICES = 16_777_216;
export const MAX_TRIANGLES = 33_554_432;

/** A run of `count` indices from `start`, which can have a texture of its own. */
export interface SubMesh {
  readonly name?: string;
  readonly start: number;
  readonly count: number;
}

/** What a mesh is made from: either `attributes`, or `streams` with their `layout`. */
export interface MeshData {
  /** Default: one float32 stream of the standard attributes that are given. */
  readonly layout?: VertexLayout | LayoutDescription;
  /** A flat list of numbers for each attribute. They are copied. */
  readonly attributes?: Readonly<Record<string, ArrayLike<number>>>;
  /** Interleaved vertices, one buffer for each stream of the layout. The mesh takes them over. */
  readonly streams?: readonly ArrayBuffer[];
  /** Three for each triangle, counter-clockwise seen from the front. Default: every vertex in turn. */
  readonly indices?: ArrayLike<number>;
  /** Default: one, with all triangles. */
  readonly subMeshes?: readonly SubMesh[];
}

export type IndexArray = Uint16Array<ArrayBuffer> | Uint32Array<ArrayBuffer>;

/** A mesh's checked contents. */
export interface PackedMesh {
  readonly layout: VertexLayout;
  readonly streams: readonly ArrayBuffer[];
  readonly vertexCount: number;
  readonly indices: IndexArray;
  readonly subMeshes: readonly SubMesh[];
}

/** A mesh with one array per attribute, which is the form that operations work on. */
export interface UnpackedMesh {
  readonly attributes: Record<string, AttributeArray>;
  readonly indices: IndexArray;
  readonly subMeshes: readonly SubMesh[];
}

export function checkMeshSize(vertexCount: number, triangleCount: number): void {
  checkInteger("The number of a mesh's vertices", vertexCount, 0, MAX_VERTICES);
  checkInteger("The number of a mesh's triangles", triangleCount, 0, MAX_TRIANGLES);
}

/** The index 65,535 is avoided, since glTF and strip topologies reserve it. */
export function indexArrayFor(vertexCount: number): Uint16ArrayConstructor | Uint32ArrayConstructor {
  return vertexCount <= 0xffff ? Uint16Array : Uint32Array;
}

/** Checks and interleaves. Without a layout of its own, the data keeps the formats of `previous`. */
export function packMesh(data: MeshData, previous?: VertexLayout): PackedMesh {
  checkKeys("A mesh's data", data, ['layout', 'attributes', 'streams', 'indices', 'subMeshes']);
  if (!data.attributes === !data.streams) throw new TypeError('A mesh takes either attributes or streams.');
  const layout = data.layout ? toVertexLayout(data.layout) : impliedLayout(data.attributes, previous);
  layout.attribute('position');
  const streams = data.attributes ? interleave(layout, data.attributes) : checkStreams(layout, data.streams!);
  const vertexCount = streams[0].byteLength / layout.strides[0];
  const indices = packIndices(data, vertexCount);
  return { layout, streams, vertexCount, indices, subMeshes: checkSubMeshes(data.subMeshes, indices.length) };
}

export function unpackMesh({ layout, streams, vertexCount, indices, subMeshes }: PackedMesh): UnpackedMesh {
  const entries = layout.attributes.map(({ name }) => [
    name,
    new AttributeAccess(layout, streams, name).read(0, vertexCount),
  ]);
  return { attributes: Object.fromEntries(entries), indices, subMeshes };
}

/** An array of the same type as `values`, with room for `length` numbers. */
export function arrayLike(values: AttributeArray, length: number): AttributeArray {
  return new (values.constructor as new (length: number) => AttributeArray)(length);
}

/** The attributes of the listed vertices, in the order of the list. */
export function pickVertices(
  attributes: UnpackedMesh['attributes'],
  vertices: ArrayLike<number>,
): UnpackedMesh['attributes'] {
  const vertexCount = attributes.position.length / 3;
  const entries = Object.entries(attributes).map(([name, values]) => {
    const size = values.length / vertexCount || 0;
    const picked = arrayLike(values, vertices.length * size);
    for (let index = 0; index < vertices.length; index++) {
      for (let part = 0; part < size; part++)
        picked[index * size + part] = values[vertices[index] * size + part];
    }
    return [name, picked];
  });
  return Object.fromEntries(entries);
}

function impliedLayout(attributes: MeshData['attributes'], previous?: VertexLayout): VertexLayout {
  if (!attributes) {
    if (previous) return previous;
    throw new TypeError('Streams need a layout, which says what their bytes mean.');
  }
  const positions = checkList('position', attributes.position);
  const streams = (previous?.description ?? [{}]).map((formats) =>
    Object.entries(formats).filter(([name]) => Object.hasOwn(attributes, name)),
  );
  for (const [name, values] of Object.entries(attributes)) {
    if (previous?.has(name)) continue;
    const components = standardComponents(name);
    if (!components) {
      throw new TypeError(
        `The attribute ${describe(name)} needs a format in a layout. ` +
          'Only position, normal, tangent, color, color1, …, uv, uv1, … do without.',
      );
    }
    const hasAlpha = isColor(name) && checkList(name, values).length !== positions.length;
    streams.at(-1)!.push([name, `float32x${hasAlpha ? 4 : components}` as VertexFormat]);
  }
  const layout = new VertexLayout(streams.filter((entries) => entries.length).map(Object.fromEntries));
  return layout.key === previous?.key ? previous : layout;
}

function interleave(layout: VertexLayout, attributes: NonNullable<MeshData['attributes']>): ArrayBuffer[] {
  for (const name of Object.keys(attributes)) layout.attribute(name);
  const { length } = checkList('position', attributes.position);
  if (length % 3) throw new RangeError(`position has ${length} numbers, which is not 3 for each vertex.`);
  const vertexCount = length / 3;
  checkMeshSize(vertexCount, 0);
  const streams = layout.strides.map((stride) => new ArrayBuffer(stride * vertexCount));
  for (const { name } of layout.attributes) {
    const access = new AttributeAccess(layout, streams, name);
    access.check(attributes[name], 0, vertexCount);
    access.write(attributes[name], 0, vertexCount);
  }
  return streams;
}

function checkStreams(layout: VertexLayout, streams: readonly ArrayBuffer[]): ArrayBuffer[] {
  const { strides, description } = layout;
  if (streams.length !== strides.length) {
    throw new RangeError(`streams must be a list of ${strides.length}, one for each stream of the layout.`);
  }
  streams.forEach((stream, index) => {
    const name = `Stream ${index} (${Object.keys(description[index]).join(', ')})`;
    if (!(stream instanceof ArrayBuffer)) throw new TypeError(`${name} must be an ArrayBuffer.`);
    const [count, firstCount] = [stream.byteLength / strides[index], streams[0].byteLength / strides[0]];
    if (!Number.isInteger(count)) {
      throw new RangeError(
        `${name} has ${stream.byteLength} bytes, which does not fit its stride of ${strides[index]}.`,
      );
    }
    if (count !== firstCount) {
      throw new RangeError(`${name} has ${count} vertices, but stream 0 has ${firstCount}.`);
    }
    checkMeshSize(count, 0);
  });
  for (const { name } of layout.attributes) new AttributeAccess(layout, streams, name).checkStored();
  return [...streams];
}

function packIndices({ indices, streams }: MeshData, vertexCount: number): IndexArray {
  const Indices = indexArrayFor(vertexCount);
  if (indices === undefined) {
    if (vertexCount % 3 === 0) return new Indices(vertexCount).map((_, index) => index);
    throw new RangeError(`Without indices, every 3 vertices are a triangle, but there are ${vertexCount}.`);
  }
  const { length } = checkList('indices', indices);
  if (length % 3) throw new RangeError(`indices has ${length} numbers, which is not 3 for each triangle.`);
  checkMeshSize(vertexCount, length / 3);
  for (let place = 0; place < length; place++) {
    const index = indices[place];
    if (Number.isInteger(index) && index >= 0 && index < vertexCount) continue;
    throw new RangeError(
      `indices[${place}], in triangle ${Math.floor(place / 3)}, is ${describe(index)}, ` +
        `but there are ${vertexCount} vertices, numbered from 0.`,
    );
  }
  const canTakeOver =
    streams && indices instanceof Indices && indices.byteLength === indices.buffer.byteLength;
  return canTakeOver ? (indices as IndexArray) : new Indices(indices);
}

function checkSubMeshes(subMeshes: readonly SubMesh[] | undefined, indexCount: number): SubMesh[] {
  if (subMeshes === undefined) return [{ start: 0, count: indexCount }];
  if (!Array.isArray(subMeshes) || (subMeshes.length === 0 && indexCount > 0)) {
    throw new TypeError(`subMeshes must be a list of { start, count }, but is ${describe(subMeshes)}.`);
  }
  return subMeshes.map((subMesh: SubMesh, index) => {
    const name = `subMeshes[${index}]`;
    checkKeys(name, subMesh, ['name', 'start', 'count']);
    const start = checkInteger(`${name}.start`, subMesh.start, 0, indexCount);
    const count = checkInteger(`${name}.count`, subMesh.count, 0, indexCount - start);
    if (start % 3 || count % 3) {
      throw new RangeError(`${name} splits a triangle: its start and count must be multiples of 3.`);
    }
    return { ...subMesh };
  });
}
