import { concatBytes, encodeText } from '../../base/bytes.ts';
import { TAG } from './nbt.ts';

/** A number is an int, an array a list of compounds, and an object a compound. A `Tag` is anything else. */
export type NbtValue = number | string | Tag | readonly Compound[] | Compound;
export interface Compound {
  readonly [name: string]: NbtValue;
}

const bigEndian = (value: number, length: number): Uint8Array =>
  Uint8Array.from({ length }, (_, place) => Math.floor(value / 256 ** (length - 1 - place)) & 255);

export class Tag {
  readonly type: number;
  readonly parts: readonly Uint8Array[];

  constructor(type: number, parts: readonly Uint8Array[]) {
    this.type = type;
    this.parts = parts;
  }
}

export const short = (value: number): Tag => new Tag(TAG.short, [bigEndian(value, 2)]);
export const long = (value: number): Tag => new Tag(TAG.long, [bigEndian(value, 8)]);
export const byteArray = (bytes: Uint8Array): Tag =>
  new Tag(TAG.byteArray, [bigEndian(bytes.length, 4), bytes]);
export const longArray = (bytes: Uint8Array): Tag =>
  new Tag(TAG.longArray, [bigEndian(bytes.length / 8, 4), bytes]);
export const intArray = (values: readonly number[]): Tag =>
  new Tag(
    TAG.intArray,
    [values.length, ...values].map((value) => bigEndian(value, 4)),
  );

function tagOf(value: NbtValue): Tag {
  if (value instanceof Tag) return value;
  if (typeof value === 'number') return new Tag(TAG.int, [bigEndian(value, 4)]);
  if (typeof value === 'string')
    return new Tag(TAG.string, [bigEndian(encodeText(value).length, 2), encodeText(value)]);
  if (Array.isArray(value)) {
    return new Tag(TAG.list, [
      Uint8Array.of(TAG.compound),
      bigEndian(value.length, 4),
      ...value.flatMap((item) => tagOf(item).parts),
    ]);
  }
  return new Tag(TAG.compound, [
    ...Object.entries(value).flatMap(([name, child]) => named(name, child)),
    Uint8Array.of(TAG.end),
  ]);
}

function named(name: string, value: NbtValue): Uint8Array[] {
  const { type, parts } = tagOf(value);
  return [Uint8Array.of(type), ...tagOf(name).parts, ...parts];
}

/** Java's NBT, without compression. */
export function writeNbt(rootName: string, root: Compound): Uint8Array {
  return concatBytes(named(rootName, root));
}
