/*
 * The NBT libraries build the whole tree, with an object for each list item and no bound on depth: from
 * a gzipped file of 4 KB, nbtify takes 284 MiB. This reader keeps nothing that is not asked for.
 */
import { type ByteOrder, ByteReader } from '../../base/bytes.ts';
import { FormatError } from '../format-error.ts';
import { checkLimit, FORMAT_LIMITS } from '../limits.ts';

export const TAG = {
  end: 0,
  byte: 1,
  short: 2,
  int: 3,
  long: 4,
  float: 5,
  byteArray: 7,
  string: 8,
  list: 9,
  compound: 10,
  intArray: 11,
  longArray: 12,
} as const;
/** Bytes in a number, and in an item of an array, by tag type. */
const NUMBER_BYTES = [0, 1, 2, 4, 8, 4, 8, 0, 0, 0, 0, 0, 0];
const ITEM_BYTES = [0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 4, 8];
export const MAX_PALETTE_ENTRIES = 65_534;
const SHORT_TEXT = 12;
const DECODER = /* @__PURE__ */ new TextDecoder();

function readString(reader: ByteReader): string {
  const bytes = reader.take(reader.uint16());
  // A save has millions of short names, for which a call to the decoder costs more than this loop.
  if (bytes.length > SHORT_TEXT) return DECODER.decode(bytes);
  let text = '';
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] > 127) return DECODER.decode(bytes);
    text += String.fromCharCode(bytes[at]);
  }
  return text;
}

function skipTag(reader: ByteReader, type: number, depth: number): void {
  checkLimit(depth, FORMAT_LIMITS.depth, 'levels of nested tags');
  if (NUMBER_BYTES[type]) reader.skip(NUMBER_BYTES[type]);
  else if (ITEM_BYTES[type]) reader.skip(reader.uint32() * ITEM_BYTES[type]);
  else if (type === TAG.string) reader.skip(reader.uint16());
  else if (type === TAG.list) {
    const [itemType, length] = [reader.uint8(), Math.max(0, reader.int32())];
    if (NUMBER_BYTES[itemType]) reader.skip(length * NUMBER_BYTES[itemType]);
    else for (let item = 0; item < length; item++) skipTag(reader, itemType, depth + 1);
  } else if (type === TAG.compound) {
    for (let entryType = reader.uint8(); entryType !== TAG.end; entryType = reader.uint8()) {
      reader.skip(reader.uint16());
      skipTag(reader, entryType, depth + 1);
    }
  } else throw new FormatError(`Its NBT data is damaged: there is no tag type ${type}.`);
}

/** A tag that is decoded only as far as it is asked. A getter gives undefined for a tag of another type. */
export class Nbt {
  readonly #type: number;
  readonly #bytes: Uint8Array;
  readonly #byteOrder: ByteOrder;
  #entries: Map<string, Nbt> | undefined;

  /** Undefined unless the data starts as NBT does. Java's is big-endian, and Bedrock's little-endian. */
  static root(data: Uint8Array, byteOrder: ByteOrder): Nbt | undefined {
    if (data[0] !== TAG.compound) return undefined;
    const reader = new Nbt(TAG.compound, data.subarray(1), byteOrder).#reader();
    reader.skip(reader.uint16());
    return new Nbt(TAG.compound, reader.take(reader.remaining), byteOrder);
  }

  private constructor(type: number, bytes: Uint8Array, byteOrder: ByteOrder) {
    this.#type = type;
    this.#bytes = bytes;
    this.#byteOrder = byteOrder;
  }

  get isCompound(): boolean {
    return this.#type === TAG.compound;
  }

  /** Its content, as it lies in the file. */
  get bytes(): Uint8Array {
    return this.#bytes;
  }

  /** A compound's tags by name; none for another type. */
  entries(): ReadonlyMap<string, Nbt> {
    if (this.#entries) return this.#entries;
    const entries = new Map<string, Nbt>();
    const reader = this.#reader();
    for (let count = 1, type; this.isCompound && (type = reader.uint8()) !== TAG.end; count++) {
      checkLimit(count, MAX_PALETTE_ENTRIES, 'entries in a palette or other compound');
      entries.set(readString(reader), this.#next(reader, type));
    }
    return (this.#entries = entries);
  }

  get(name: string): Nbt | undefined {
    return this.entries().get(name);
  }

  /** The number of a list's items; 0 for another type. */
  get length(): number {
    return this.#type === TAG.list ? Math.max(0, this.#reader(1).int32()) : 0;
  }

  /** A list's items, one at a time. */
  *items(): Generator<Nbt, undefined> {
    const reader = this.#reader(5);
    for (let left = this.length; left > 0; left--) yield this.#next(reader, this.#bytes[0]);
  }

  /** An int with its sign, or a byte or a short without, since sizes use their full range. */
  integer(): number | undefined {
    if (this.#type === TAG.byte) return this.#bytes[0];
    if (this.#type === TAG.short) return this.#reader().uint16();
    return this.#type === TAG.int ? this.#reader().int32() : undefined;
  }

  float(): number | undefined {
    return this.#type === TAG.float ? this.#reader().float32() : undefined;
  }

  /** An array or a list of ints. */
  integers(): Int32Array | undefined {
    const isList = this.#type === TAG.list && this.#bytes[0] === TAG.int;
    if (!isList && this.#type !== TAG.intArray) return undefined;
    const reader = this.#reader(isList ? 5 : 4);
    return new Int32Array(reader.remaining / 4).map(() => reader.int32());
  }

  string(): string | undefined {
    return this.#type === TAG.string ? readString(this.#reader()) : undefined;
  }

  byteArray(): Uint8Array | undefined {
    return this.#type === TAG.byteArray ? this.#bytes.subarray(4) : undefined;
  }

  /** Eight bytes for each long, as they lie in the file. */
  longArray(): Uint8Array | undefined {
    return this.#type === TAG.longArray ? this.#bytes.subarray(4) : undefined;
  }

  #reader(offset = 0): ByteReader {
    return new ByteReader(
      offset ? this.#bytes.subarray(offset) : this.#bytes,
      this.#byteOrder,
      'Its NBT data',
    );
  }

  #next(reader: ByteReader, type: number): Nbt {
    const start = reader.remaining;
    skipTag(reader, type, 1);
    const { length } = this.#bytes;
    return new Nbt(type, this.#bytes.subarray(length - start, length - reader.remaining), this.#byteOrder);
  }
}
