/*
 * The NBT libraries build the whole tree, with an object for each list item and no bound on depth,
 * so a few gzipped kilobytes can take gigabytes. This reader keeps nothing that is not asked for.
 */
import { ByteReader } from '../../base/bytes.ts';
import { FormatError } from '../format-error.ts';
import { checkLimit, FORMAT_LIMITS } from '../limits.ts';

const TAG = { end: 0, byte: 1, short: 2, int: 3, byteArray: 7, string: 8, list: 9, compound: 10 } as const;
/** Bytes in a number, and in an item of an array, by tag type. */
const NUMBER_BYTES: Readonly<Record<number, number>> = { 1: 1, 2: 2, 3: 4, 4: 8, 5: 4, 6: 8 };
const ITEM_BYTES: Readonly<Record<number, number>> = { 7: 1, 11: 4, 12: 8 };
const MAX_COMPOUND_ENTRIES = 65_534;

const readerOf = (bytes: Uint8Array): ByteReader => new ByteReader(bytes, 'big-endian', 'Its NBT data');

function skipTag(reader: ByteReader, type: number, depth: number): void {
  checkLimit(depth, FORMAT_LIMITS.depth, 'levels of nested tags');
  if (type in NUMBER_BYTES) reader.skip(NUMBER_BYTES[type]);
  else if (type in ITEM_BYTES) reader.skip(reader.uint32() * ITEM_BYTES[type]);
  else if (type === TAG.string) reader.skip(reader.uint16());
  else if (type === TAG.list) {
    const [itemType, length] = [reader.uint8(), Math.max(0, reader.int32())];
    if (itemType in NUMBER_BYTES) reader.skip(length * NUMBER_BYTES[itemType]);
    else for (let item = 0; item < length; item++) skipTag(reader, itemType, depth + 1);
  } else if (type === TAG.compound) {
    for (let entryType = reader.uint8(); entryType !== TAG.end; entryType = reader.uint8()) {
      reader.skip(reader.uint16());
      skipTag(reader, entryType, depth + 1);
    }
  } else throw new FormatError(`Its NBT data is damaged: there is no tag type ${type}.`);
}

/** Named tags. Each getter returns undefined for a tag that is absent or of another type. */
export class NbtCompound {
  readonly #tags = new Map<string, { type: number; bytes: Uint8Array }>();

  /** Undefined unless the data starts as NBT does. */
  static root(data: Uint8Array): NbtCompound | undefined {
    if (data[0] !== TAG.compound) return undefined;
    const reader = readerOf(data.subarray(1));
    reader.skip(reader.uint16());
    return new NbtCompound(reader.take(reader.remaining));
  }

  constructor(data: Uint8Array) {
    const reader = readerOf(data);
    for (let type = reader.uint8(), entries = 1; type !== TAG.end; type = reader.uint8(), entries++) {
      checkLimit(entries, MAX_COMPOUND_ENTRIES, 'entries in a palette or other compound');
      const name = new TextDecoder().decode(reader.take(reader.uint16()));
      const start = reader.offset;
      skipTag(reader, type, 1);
      this.#tags.set(name, { type, bytes: data.subarray(start, reader.offset) });
    }
  }

  names(): string[] {
    return [...this.#tags.keys()];
  }

  has(name: string): boolean {
    return this.#tags.has(name);
  }

  /** A byte, a short or an int, read as unsigned. */
  integer(name: string): number | undefined {
    const bytes = this.#bytes(name, TAG.byte) ?? this.#bytes(name, TAG.short) ?? this.#bytes(name, TAG.int);
    return bytes?.reduce((value, byte) => value * 256 + byte, 0);
  }

  byteArray(name: string): Uint8Array | undefined {
    return this.#bytes(name, TAG.byteArray)?.subarray(4);
  }

  listLength(name: string): number | undefined {
    const bytes = this.#bytes(name, TAG.list);
    return bytes && readerOf(bytes.subarray(1)).int32();
  }

  compound(name: string): NbtCompound | undefined {
    const bytes = this.#bytes(name, TAG.compound);
    return bytes && new NbtCompound(bytes);
  }

  #bytes(name: string, type: number): Uint8Array | undefined {
    const tag = this.#tags.get(name);
    return tag?.type === type ? tag.bytes : undefined;
  }
}
