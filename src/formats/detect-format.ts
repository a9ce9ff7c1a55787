import { FormatError } from './format-error.ts';
import { decodeText } from './text.ts';

/** A format that is read. 'schem' is any Minecraft build. Images are read as heightmaps, textures or the faces of a block. */
export type FileFormat = 'vox' | 'schem' | 'glb' | 'gltf' | 'obj' | 'png' | 'jpeg';

const SNIFFED_TEXT_BYTES = 2 ** 20;
const WEBP = /^RIFF....WEBP/s;

/* oxlint-disable no-control-regex -- signatures are made of control characters */
/** A root without a name, and then a first tag whose name has its length low byte first. */
const BEDROCK_NBT = /^\x0a\x00\x00[\x01-\x0c][\x01-\x40]\x00/;
const SIGNATURES: readonly (readonly [RegExp, FileFormat])[] = [
  [/^VOX /, 'vox'],
  [/^glTF/, 'glb'],
  [/^\x89PNG/, 'png'],
  [/^\xff\xd8\xff/, 'jpeg'],
  // NBT, gzipped or bare. Which kind of build it holds shows only when it is read.
  [BEDROCK_NBT, 'schem'],
  [/^\x1f\x8b|^\x0a\x00(\x00[\x01-\x0c]\x00|\x09Schematic)/, 'schem'],
];

const OTHER_SIGNATURES: readonly (readonly [RegExp, string])[] = [
  [/^PK\x03\x04/, 'a ZIP archive; unpack it first'],
  [/^Kaydara FBX|^; FBX/, 'an FBX scene'],
  [/^BLENDER/, 'a Blender file'],
  [/^ply\s/, 'a PLY mesh'],
  [/^solid\b/, 'an STL mesh'],
  [/^GOX /, 'a Goxel file'],
  [/^QBCL|^QB 2|^\x01\x01\x00\x00/, 'a Qubicle file'],
  [/^GIF8/, 'a GIF image'],
  [WEBP, 'a WebP image, which is read only as a texture'],
  [/^....ftypavi[fs]/s, 'an AVIF image'],
  [/^BM....\x00{4}/s, 'a BMP image'],
  [/^DDS /, 'a DDS texture'],
  [/^8BPS/, 'a Photoshop file'],
  [/^DRACO/, 'a bare Draco mesh, which is read only inside a glTF file'],
  [/^II\*\x00|^MM\x00\*/, 'a TIFF image'],
  [/^\xabKTX 2/, 'a KTX2 texture'],
  [/^\xabKTX/, 'a KTX texture'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer, not the file itself'],
  [/^\s*<(!doctype html|html)/i, 'a web page, not the file itself'],
];
/* oxlint-enable no-control-regex */

function matchSignature<T>(data: Uint8Array, signatures: readonly (readonly [RegExp, T])[]): T | undefined {
  const start = String.fromCharCode(...data.subarray(0, 32));
  return signatures.find(([pattern]) => pattern.test(start))?.[1];
}

export function isBedrockNbt(data: Uint8Array): boolean {
  return matchSignature(data, [[BEDROCK_NBT, true]]) ?? false;
}

export function isWebp(data: Uint8Array): boolean {
  return matchSignature(data, [[WEBP, true]]) ?? false;
}

/**
 * Tells a file's format by its content; undefined for one that is not read by itself.
 *
 * @example
 * detectFormat(new Uint8Array(await file.slice(0, 65_536).arrayBuffer())); // 'vox'
 */
export function detectFormat(data: Uint8Array): FileFormat | undefined {
  if (matchSignature(data, OTHER_SIGNATURES)) return undefined;
  const binary = matchSignature(data, SIGNATURES);
  if (binary) return binary;
  const text = decodeText(data.subarray(0, SNIFFED_TEXT_BYTES));
  if (/^\s*\{\s*"/.test(text)) return 'gltf';
  return /^[^\S\r\n]*v[^\S\r\n]+[-+.\d]\S*[^\S\r\n]+[-+.\d]/m.test(text) ? 'obj' : undefined;
}

/** The error for a file that is none of the `wanted` formats. It says what the file is, where that is known. */
export function wrongFormat(data: Uint8Array, wanted: string): FormatError {
  if (data.length === 0) return new FormatError('The file is empty.');
  const isMaterials = /^[ \t]*newmtl\s/m.test(decodeText(data.subarray(0, SNIFFED_TEXT_BYTES)));
  const known = isMaterials
    ? 'an MTL material library, which comes with an OBJ file'
    : matchSignature(data, OTHER_SIGNATURES);
  return new FormatError(known ? `It is ${known}. What can be read: ${wanted}.` : `It is not ${wanted}.`);
}
