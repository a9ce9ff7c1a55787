import { Accessor, BufferUtils, type GLTF } from '@gltf-transform/core';
import { describe } from '../../base/check.ts';
import { ByteReader } from '../../base/bytes.ts';
import { blamingFile, FormatError } from '../format-error.ts';
import { checkByteLimit, checkLimit, FORMAT_LIMITS } from '../limits.ts';
import { listSome } from '../reading.ts';
import { decodeText } from '../text.ts';
import { absence, type SideFiles } from './side-files.ts';

export const MESHOPT = 'EXT_meshopt_compression';
/** The ratified successor, which the same decoder reads. */
const KHRONOS_MESHOPT = 'KHR_meshopt_compression';
export const DRACO = 'KHR_draco_mesh_compression';
export const INSTANCING = 'EXT_mesh_gpu_instancing';
/** Extensions that are read, or that change neither shape nor colour. Textures speak for themselves. */
const COVERED =
  /^(KHR_materials_(pbrSpecularGlossiness|transmission|unlit|ior|specular|emissive_strength)|(KHR|EXT)_(texture|lights|xmp|meshopt)\w*|KHR_mesh_quantization|KHR_node_visibility|KHR_draco_mesh_compression|EXT_mesh_gpu_instancing)$/;
/** Others that change no triangle, and so can be passed over even where they are required. */
const HARMLESS = /^KHR_(materials|animation)_/;

interface Span {
  readonly buffer: number;
  readonly byteOffset?: number;
  readonly byteLength: number;
}

/** A glTF file with its buffers at hand, whose sizes and node tree are known to be sound. */
export interface GltfFile {
  readonly json: GLTF.IGLTF;
  readonly buffers: readonly (Uint8Array | undefined)[];
}

export async function loadGltfFile(data: Uint8Array, files: SideFiles): Promise<GltfFile> {
  const isBinary = String.fromCharCode(...data.subarray(0, 4)) === 'glTF';
  const [text, binary] = isBinary ? splitGlb(data) : [data];
  const json: GLTF.IGLTF = await blamingFile('Its JSON is truncated or damaged:', () =>
    JSON.parse(decodeText(text)),
  );
  const version = json?.asset?.version;
  if (version === undefined) throw new FormatError('It is JSON, but not glTF: it has no asset.version.');
  if (!String(version).startsWith('2.'))
    throw new FormatError(`It is glTF ${describe(version)}, but only 2.0 is read.`);

  return blamingFile('It is damaged glTF:', async () => {
    const unknown = json.extensionsRequired?.find((name) => !COVERED.test(name) && !HARMLESS.test(name));
    if (unknown)
      throw new FormatError(
        `It needs the extension ${describe(unknown)}, which is not read. Export it without.`,
      );
    const buffers: (Uint8Array | undefined)[] = [];
    for (const [index, { uri }] of (json.buffers ?? []).entries()) {
      const bytes = uri === undefined ? (index === 0 ? binary : undefined) : await loadUri(uri, files);
      if (uri !== undefined && !bytes) throw new FormatError(`Its buffer ${describe(uri)} ${absence(uri)}.`);
      buffers.push(bytes);
    }
    checkSizes({ json, buffers });
    checkNodeTree(json);
    return { json, buffers };
  });
}

function splitGlb(data: Uint8Array): [json: Uint8Array, binary?: Uint8Array] {
  const header = new ByteReader(data, 'little-endian', 'The file');
  const [, version, length] = [header.tag(), header.uint32(), header.uint32()];
  if (version !== 2) throw new FormatError(`It is a version ${version} GLB, but only version 2 is read.`);
  const chunks = new ByteReader(
    header.take(Math.max(0, length - header.offset)),
    'little-endian',
    'The file',
  );
  const nextChunk = (): Uint8Array => chunks.take(chunks.uint32() + 4).subarray(4);
  return [nextChunk(), chunks.remaining > 0 ? nextChunk() : undefined];
}

export async function loadUri(
  uri: string,
  files: SideFiles,
  kind?: 'texture',
): Promise<Uint8Array | undefined> {
  if (uri.startsWith('data:')) return BufferUtils.createBufferFromDataURI(uri);
  // The format asks for escapes such as %20, but some exporters write names as they are.
  const unescaped = uri.replace(/(%[\da-f]{2})+/gi, (escapes) =>
    decodeText(Uint8Array.from(escapes.slice(1).split('%'), (digits) => parseInt(digits, 16))),
  );
  const found = await files.find(unescaped, '', kind);
  return (found ?? (unescaped === uri ? undefined : await files.find(uri, '', kind)))?.data;
}

export function bytesOfSpan({ buffers }: GltfFile, { buffer, byteOffset = 0, byteLength }: Span): Uint8Array {
  const bytes = buffers[buffer];
  if (!bytes || !(byteOffset >= 0 && byteLength >= 0 && byteOffset + byteLength <= bytes.length)) {
    throw new FormatError(
      `It is truncated or gives a false size: a view reaches past the end of buffer ${buffer}.`,
    );
  }
  return bytes.subarray(byteOffset, byteOffset + byteLength);
}

/** The library allocates whatever the counts say, so they are held against the bytes that are there. */
function checkSizes(file: GltfFile): void {
  const { bufferViews = [], accessors = [] } = file.json;
  let inflated = 0;
  const viewLengths = bufferViews.map((view) => {
    const packed = (view.extensions?.[MESHOPT] ?? view.extensions?.[KHRONOS_MESHOPT]) as
      (Span & { count: number; byteStride: number }) | undefined;
    const { length } = bytesOfSpan(file, packed ?? view);
    if (!packed) return length;
    view.extensions = { [MESHOPT]: packed };
    inflated += Math.abs(packed.count * packed.byteStride);
    checkByteLimit(inflated, FORMAT_LIMITS.inflatedBytes, 'It inflates to');
    return packed.count * packed.byteStride;
  });

  let copied = 0;
  accessors.forEach(({ bufferView, byteOffset = 0, count, type, componentType, sparse }, index) => {
    const itemBytes = Accessor.getElementSize(type) * Accessor.getComponentSize(componentType);
    const stride = bufferViews[bufferView ?? -1]?.byteStride ?? itemBytes;
    const fits =
      bufferView === undefined || byteOffset + (count - 1) * stride + itemBytes <= viewLengths[bufferView];
    if (!fits || !(byteOffset >= 0 && (sparse?.count ?? 0) <= count && count >= 0)) {
      throw new FormatError(
        `Its accessor ${index} gives a false size: its ${count} items do not fit its data.`,
      );
    }
    checkByteLimit((copied += count * itemBytes), FORMAT_LIMITS.inflatedBytes, 'Its vertex data takes');
  });
}

function checkNodeTree({ nodes = [] }: GLTF.IGLTF): void {
  checkLimit(nodes.length, FORMAT_LIMITS.sceneNodes, 'scene nodes');
  const parents = new Map<number, number>();
  nodes.forEach(({ children = [] }, parent) => {
    for (const child of children) {
      if (!nodes[child])
        throw new FormatError(`Its scene graph refers to node ${describe(child)}, which is missing.`);
      if (parents.has(child))
        throw new FormatError(`Its scene graph has a cycle or a shared branch at node ${child}.`);
      parents.set(child, parent);
    }
  });
  for (const start of parents.keys()) {
    for (let node = parents.get(start), depth = 1; node !== undefined; node = parents.get(node), depth++) {
      if (node === start)
        throw new FormatError(`Its scene graph has a cycle: node ${start} contains itself.`);
      checkLimit(depth, FORMAT_LIMITS.depth, 'levels in its scene graph (or a cycle)');
    }
  }
}

/** What a viewer would show of the file, and voxels do not. */
export function omissions({ json }: GltfFile): string[] {
  const { extensionsUsed = [], animations = [], materials = [], scenes = [] } = json;
  const unread = extensionsUsed.filter((name) => !COVERED.test(name));
  return [
    unread.length > 0 &&
      `These extensions are not read, so it may look different: ${listSome(unread.map(describe))}.`,
    materials.some(({ emissiveFactor }) => emissiveFactor?.some((part) => part > 0)) &&
      'Emission was left out: glowing parts have their base colour.',
    animations.length > 0 && 'Animations were left out: it stands as it does before them.',
    scenes.length > 1 && `Of its ${scenes.length} scenes, only the default one was read.`,
  ].filter((sentence) => sentence !== false);
}

/** What the library needs for triangles and their movement. Materials stay as empty places, so that they keep their numbers. */
export function geometryOnly(
  { json, buffers }: GltfFile,
  extensionsUsed: string[],
): {
  json: GLTF.IGLTF;
  resources: Record<string, Uint8Array<ArrayBuffer>>;
} {
  const { accessors, bufferViews, meshes, nodes, scenes, scene, skins, cameras, materials } = json;
  const uriOf = (index: number): string => `${index}.bin`;
  return {
    json: {
      asset: { version: '2.0' },
      extensionsUsed,
      accessors,
      bufferViews,
      meshes,
      nodes,
      scenes,
      scene,
      skins,
      animations: json.animations,
      cameras,
      materials: materials?.map(() => ({})),
      buffers: buffers.map((bytes, index) => ({ byteLength: bytes?.length ?? 0, uri: uriOf(index) })),
    },
    resources: Object.fromEntries(
      buffers.map((bytes, index) => [uriOf(index), (bytes ?? new Uint8Array()) as Uint8Array<ArrayBuffer>]),
    ),
  };
}
