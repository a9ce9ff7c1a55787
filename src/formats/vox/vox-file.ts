import { describe } from '../../base/check.ts';
import type { ReadonlyVec3, Vec3 } from '../../base/space.ts';
import { ByteReader } from '../../base/bytes.ts';
import { FormatError } from '../format-error.ts';
import { checkLimit, FORMAT_LIMITS } from '../limits.ts';
import type { Warnings } from '../warnings.ts';

/** Coordinates are single bytes. */
export const MAX_VOX_SIDE = 256;

export type Attributes = ReadonlyMap<string, string>;

export interface VoxShape {
  readonly size: ReadonlyVec3;
  /** Four bytes a voxel: x, y, z and the colour index. */
  readonly voxels: Uint8Array;
}

export type VoxNode =
  | {
      kind: 'transform';
      name: string | undefined;
      hidden: boolean;
      child: number;
      layer: number;
      keys: Attributes[];
    }
  | { kind: 'group'; hidden: boolean; children: number[] }
  | { kind: 'shape'; hidden: boolean; shapeIds: number[]; keys: Attributes[] };

/** The chunks of a MagicaVoxel file, in its own Z-up space. */
export interface VoxFile {
  readonly version: number;
  readonly shapes: VoxShape[];
  readonly nodes: Map<number, VoxNode>;
  readonly hiddenLayers: Set<number>;
  /** By colour index. */
  readonly materials: Map<number, Attributes>;
  rgba?: Uint8Array;
}

/** The materials of old files, by their number in a MATT chunk. */
const OLD_MATERIAL_TYPES = ['_diffuse', '_metal', '_glass', '_emit'];

export function parseVoxFile(data: Uint8Array, warnings: Warnings): VoxFile {
  const reader = new ByteReader(data, 'little-endian', 'The file');
  reader.skip(4);
  const version = reader.int32();
  if (reader.tag() !== 'MAIN') throw new FormatError('It starts like a .vox file, but has no MAIN chunk.');
  const [ownBytes, childBytes] = [reader.uint32(), reader.uint32()];
  reader.skip(ownBytes);
  // Some exporters leave this size at zero.
  const chunks = new ByteReader(reader.take(childBytes || reader.remaining), 'little-endian', 'The file');

  const file: VoxFile = {
    version,
    shapes: [],
    nodes: new Map(),
    hiddenLayers: new Set(),
    materials: new Map(),
  };
  let size: Vec3 | undefined;
  while (chunks.remaining > 0) {
    const [tag, contentBytes, nestedBytes] = [chunks.tag(), chunks.uint32(), chunks.uint32()];
    const chunk = new ByteReader(chunks.take(contentBytes), 'little-endian', `Its ${tag} chunk`);
    chunks.skip(nestedBytes);
    if (tag === 'SIZE') size = readSize(chunk);
    else if (tag === 'XYZI') {
      if (!size) throw new FormatError('It has voxels without a SIZE chunk before them.');
      file.shapes.push({ size, voxels: readVoxels(chunk, size, warnings) });
      size = undefined;
    } else if (tag === 'TDCZ') {
      throw new FormatError(
        "Its voxels are in Teardown's compressed TDCZ chunk, which is not read. Use the file that it was compressed from.",
      );
    } else readSceneChunk(tag, chunk, file);
    checkLimit(Math.max(file.nodes.size, file.shapes.length), FORMAT_LIMITS.sceneNodes, 'scene nodes');
  }
  if (size) throw new FormatError('It is truncated: its last SIZE chunk has no voxels after it.');
  if (file.shapes.length === 0) throw new FormatError('It holds no model.');
  return file;
}

function readSize(chunk: ByteReader): Vec3 {
  const size: Vec3 = [chunk.int32(), chunk.int32(), chunk.int32()];
  if (size.some((side) => side < 0 || side > MAX_VOX_SIDE)) {
    throw new FormatError(
      `It gives a model's size as ${size.join(' × ')}, but a side is at most ${MAX_VOX_SIDE}.`,
    );
  }
  return size;
}

/** Voxels outside the size get the colour 0, which is empty. */
function readVoxels(chunk: ByteReader, size: Vec3, warnings: Warnings): Uint8Array {
  const stored = chunk.take(chunk.uint32() * 4);
  let voxels = stored;
  for (let at = 0; at < voxels.length; at += 4) {
    if (
      voxels[at + 3] === 0 ||
      (voxels[at] < size[0] && voxels[at + 1] < size[1] && voxels[at + 2] < size[2])
    )
      continue;
    const place = voxels.subarray(at, at + 3).join(', ');
    warnings.flaw(
      'voxels',
      `It gives a model's size as ${size.join(' × ')}, but its voxels reach (${place}).`,
    );
    if (voxels === stored) voxels = Uint8Array.from(stored);
    voxels[at + 3] = 0;
  }
  return voxels;
}

function readSceneChunk(tag: string, chunk: ByteReader, file: VoxFile): void {
  switch (tag) {
    case 'RGBA':
      file.rgba = chunk.take(Math.min(255 * 4, chunk.remaining));
      break;
    case 'MATL':
      file.materials.set(chunk.int32() & 255, readAttributes(chunk));
      break;
    case 'MATT': {
      const [index, type, weight] = [chunk.int32(), OLD_MATERIAL_TYPES[chunk.int32()], chunk.float32()];
      file.materials.set(index & 255, new Map(Object.entries({ _type: type, _weight: String(weight) })));
      break;
    }
    case 'LAYR': {
      const layer = chunk.int32();
      if (isHidden(readAttributes(chunk))) file.hiddenLayers.add(layer);
      break;
    }
    case 'nTRN':
    case 'nGRP':
    case 'nSHP':
      file.nodes.set(chunk.int32(), readNode(tag, chunk));
  }
}

function readNode(tag: string, chunk: ByteReader): VoxNode {
  const attributes = readAttributes(chunk);
  const hidden = isHidden(attributes);
  if (tag === 'nGRP') return { kind: 'group', hidden, children: readList(chunk, () => chunk.int32()) };
  if (tag === 'nSHP') {
    const entries = readList(chunk, () => ({ id: chunk.int32(), key: readAttributes(chunk) }));
    return {
      kind: 'shape',
      hidden,
      shapeIds: entries.map(({ id }) => id),
      keys: entries.map(({ key }) => key),
    };
  }
  const [child, , layer] = [chunk.int32(), chunk.int32(), chunk.int32()];
  const keys = readList(chunk, () => readAttributes(chunk));
  return { kind: 'transform', name: attributes.get('_name'), hidden, child, layer, keys };
}

/** Grows item by item, so that a false count runs out of bytes instead of taking memory. */
function readList<T>(chunk: ByteReader, readItem: () => T): T[] {
  const items: T[] = [];
  for (let left = chunk.uint32(); left > 0; left--) {
    checkLimit(items.push(readItem()), FORMAT_LIMITS.sceneNodes, 'entries in one chunk');
  }
  return items;
}

function readAttributes(chunk: ByteReader): Attributes {
  const readString = (): string => new TextDecoder().decode(chunk.take(chunk.uint32()));
  return new Map(readList(chunk, () => [readString(), readString()] as const));
}

function isHidden(attributes: Attributes): boolean {
  return attributes.get('_hidden') === '1';
}

/** An attribute that holds whole numbers as decimal text, such as '4' or '-3 0 12'. */
export function wholeNumbers(
  attributes: Attributes,
  key: string,
  fallback: readonly number[],
): readonly number[] {
  const text = attributes.get(key);
  if (text === undefined) return fallback;
  const parts = text.trim().split(/\s+/);
  if (parts.length !== fallback.length || !parts.every((part) => /^[-+]?\d{1,9}$/.test(part))) {
    throw new FormatError(`Its scene graph has a damaged ${key} value: ${describe(text)}.`);
  }
  return parts.map(Number);
}
