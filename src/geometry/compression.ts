/*
 * A compressed mesh is "CWMESH", a version byte, a zero byte, and then parts, each after its length
 * as a little-endian 32-bit number:
 *
 *   1. JSON: { layout, vertexCount, triangleCount, subMeshes }
 *   2. the indices, by meshoptimizer's triangle codec
 *   3. two bits a triangle that undo the turn which that codec may give its corners
 *   4. each stream, by meshoptimizer's vertex codec
 */
import { checkInteger, checkKeys } from '../base/check.ts';
import { checkMeshSize, indexArrayFor, type IndexArray, type SubMesh } from './mesh-data.ts';
import { checkMesh, Mesh } from './mesh.ts';
import { type LayoutDescription, VertexLayout } from './vertex-layout.ts';

const MAGIC = 'CWMESH';
const VERSION = 1;
const HEADER_BYTES = 8;
const VERTEX_CODEC_VERSION = 1;
/** The vertex codec spends at least one byte on every 1,024. */
const MAX_VERTEX_RATIO = 1024;

type Decoder = (typeof import('meshoptimizer/decoder'))['MeshoptDecoder'];

export interface CompressOptions {
  /** Converts to this layout first, which is how precision is reduced. A value that does not fit is an error. */
  readonly layout?: VertexLayout | LayoutDescription;
  /** From 0 (fastest) to 3 (smallest). Default: 2. */
  readonly level?: number;
}

interface Description {
  readonly layout: LayoutDescription;
  readonly vertexCount: number;
  readonly triangleCount: number;
  readonly subMeshes: readonly SubMesh[];
}

/**
 * Lossless: `decompressMesh` gives back the same layout, bytes, indices and sub-meshes. The codecs are
 * meshoptimizer's, and load at first use. To store positions as `snorm16x4`, scale the mesh into ±1 and draw
 * it with the opposite scale.
 *
 * @example
 * const bytes = await compressMesh(mesh, {
 *   layout: { position: 'float16x4', normal: 'snorm8x4', uv: 'float16x2' },
 * });
 */
export async function compressMesh(
  mesh: Mesh,
  options: CompressOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  checkMesh("compressMesh's first argument", mesh);
  checkKeys('compressMesh', options, ['layout', 'level']);
  const level = checkInteger('level', options.level ?? 2, 0, 3);
  // A copy either way, since the caller may change the mesh while the codecs load.
  const { layout, vertexCount, triangleCount, subMeshes, streams, indices } = options.layout
    ? mesh.toLayout(options.layout)
    : mesh.clone();
  const [{ MeshoptEncoder: encoder }, decoder] = await Promise.all([
    import('meshoptimizer/encoder'),
    loadDecoder(),
  ]);
  await encoder.ready;

  const description: Description = { layout: layout.description, vertexCount, triangleCount, subMeshes };
  const triangles = encoder.encodeIndexBuffer(
    new Uint8Array(indices.buffer),
    indices.length,
    indices.BYTES_PER_ELEMENT,
  );
  return joinParts([
    new TextEncoder().encode(JSON.stringify(description)),
    triangles,
    findTurns(indices, decodeTriangles(decoder, triangles, description)),
    ...streams.map((stream, index) =>
      encoder.encodeVertexBufferLevel(
        new Uint8Array(stream),
        vertexCount,
        layout.strides[index],
        level,
        VERTEX_CODEC_VERSION,
      ),
    ),
  ]);
}

/**
 * Reads what `compressMesh` wrote.
 *
 * @example
 * const copy = await decompressMesh(await compressMesh(mesh));
 */
export async function decompressMesh(bytes: Uint8Array): Promise<Mesh> {
  if (!(bytes instanceof Uint8Array) || String.fromCharCode(...bytes.subarray(0, MAGIC.length)) !== MAGIC) {
    throw new TypeError('decompressMesh takes the Uint8Array that compressMesh made, and this is not one.');
  }
  const version = bytes[MAGIC.length];
  if (version > VERSION) {
    throw new RangeError(`The compressed mesh is of version ${version}, but only ${VERSION} can be read.`);
  }
  const decoder = await loadDecoder();
  try {
    return decodeParts(decoder, splitParts(bytes));
  } catch (cause) {
    throw new Error(`The compressed mesh is damaged: ${(cause as Error).message}`, { cause });
  }
}

async function loadDecoder(): Promise<Decoder> {
  const { MeshoptDecoder } = await import('meshoptimizer/decoder');
  await MeshoptDecoder.ready;
  return MeshoptDecoder;
}

function decodeParts(decoder: Decoder, [json, triangles, turns, ...encoded]: Uint8Array[]): Mesh {
  const description: Description = JSON.parse(new TextDecoder().decode(json));
  const { vertexCount, triangleCount, subMeshes } = description;
  const layout = new VertexLayout(description.layout);
  checkMeshSize(vertexCount, triangleCount);
  const holdsAll =
    layout.strides.every(
      (stride, index) => vertexCount * stride <= encoded[index]?.length * MAX_VERTEX_RATIO,
    ) && turns.length === Math.ceil(triangleCount / 4);
  if (!holdsAll) throw new RangeError('it holds less than it says.');

  const streams = layout.strides.map((stride, index) => {
    const stream = new Uint8Array(vertexCount * stride);
    decoder.decodeVertexBuffer(stream, vertexCount, stride, encoded[index]);
    return stream.buffer;
  });
  const indices = decodeTriangles(decoder, triangles, description).map((_, corner, turned) => {
    const triangle = Math.floor(corner / 3);
    const turn = (turns[triangle >> 2] >> ((triangle & 3) * 2)) & 3;
    return turned[triangle * 3 + ((corner + turn) % 3)];
  });
  return new Mesh({ layout, streams, indices, subMeshes });
}

function decodeTriangles(
  decoder: Decoder,
  bytes: Uint8Array,
  { vertexCount, triangleCount }: Description,
): IndexArray {
  const indices = new (indexArrayFor(vertexCount))(triangleCount * 3);
  decoder.decodeIndexBuffer(new Uint8Array(indices.buffer), indices.length, indices.BYTES_PER_ELEMENT, bytes);
  return indices;
}

/** A triangle's first corner matters: flat interpolation takes its values. */
function findTurns(indices: IndexArray, turned: IndexArray): Uint8Array {
  const turns = new Uint8Array(Math.ceil(indices.length / 12));
  const fits = (start: number, turn: number): boolean =>
    turned[start + turn] === indices[start] && turned[start + ((turn + 1) % 3)] === indices[start + 1];
  for (let triangle = 0; triangle < indices.length / 3; triangle++) {
    const turn = fits(triangle * 3, 0) ? 0 : fits(triangle * 3, 1) ? 1 : 2;
    turns[triangle >> 2] |= turn << ((triangle & 3) * 2);
  }
  return turns;
}

function joinParts(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(parts.reduce((sum, part) => sum + 4 + part.length, HEADER_BYTES));
  bytes.set([...new TextEncoder().encode(MAGIC), VERSION]);
  let offset = HEADER_BYTES;
  for (const part of parts) {
    new DataView(bytes.buffer).setUint32(offset, part.length, true);
    bytes.set(part, offset + 4);
    offset += 4 + part.length;
  }
  return bytes;
}

function splitParts(bytes: Uint8Array): Uint8Array[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const parts: Uint8Array[] = [];
  for (let offset = HEADER_BYTES; offset < bytes.length || parts.length < 4;) {
    const end = offset + 4 <= bytes.length ? offset + 4 + view.getUint32(offset, true) : Infinity;
    if (end > bytes.length) throw new RangeError('it is cut short.');
    if (end === offset + 4 && parts.length !== 2) throw new RangeError('a part of it is empty.');
    parts.push(bytes.subarray(offset + 4, end));
    offset = end;
  }
  return parts;
}
