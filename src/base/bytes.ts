export type ByteOrder = 'little-endian' | 'big-endian';

const ENCODER = /* @__PURE__ */ new TextEncoder();
const DECODER = /* @__PURE__ */ new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

export const encodeText = (text: string): Uint8Array => ENCODER.encode(text);
export const encodeJson = (value: unknown): Uint8Array => encodeText(JSON.stringify(value));

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function decodeJsonObject(bytes: Uint8Array): Record<string, unknown> {
  const value: unknown = JSON.parse(DECODER.decode(bytes));
  if (!isObject(value)) throw new Error('A record is not a JSON object.');
  return value;
}

export function sameBytes(first: Uint8Array | undefined, second: Uint8Array | undefined): boolean {
  if (!first || !second) return first === second;
  return first.length === second.length && first.every((byte, index) => byte === second[index]);
}

/** Writes numbers as LEB128 varints, and bytes and text with their length in front. */
export class ByteWriter {
  #bytes = new Uint8Array(64);
  #length = 0;

  number(value: number): void {
    this.#reserve(5);
    for (; value > 127; value >>>= 7) this.#bytes[this.#length++] = value | 128;
    this.#bytes[this.#length++] = value;
  }

  /** Numbers near zero take few bytes, whatever their sign. */
  signed(value: number): void {
    this.number(((value << 1) ^ (value >> 31)) >>> 0);
  }

  bytes(bytes: Uint8Array): void {
    this.number(bytes.length);
    this.#reserve(bytes.length);
    this.#bytes.set(bytes, this.#length);
    this.#length += bytes.length;
  }

  text(text: string): void {
    this.bytes(encodeText(text));
  }

  get length(): number {
    return this.#length;
  }

  finish(): Uint8Array<ArrayBuffer> {
    return this.#bytes.slice(0, this.#length);
  }

  #reserve(count: number): void {
    if (this.#length + count <= this.#bytes.length) return;
    const grown = new Uint8Array(Math.max(this.#bytes.length * 2, this.#length + count));
    grown.set(this.#bytes);
    this.#bytes = grown;
  }
}

export function concatBytes(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    bytes.set(part, offset);
    offset += part.length;
  }
  return bytes;
}

/** Bytes that are not what their format promises. */
export class DamagedDataError extends RangeError {}

/**
 * Reads values in turn, and never past the end: the fixed-width fields of other programs' files, and
 * what a `ByteWriter` wrote. Each of the latter has a limit, so that none can lead to a large allocation.
 */
export class ByteReader {
  readonly #bytes: Uint8Array;
  readonly #littleEndian: boolean;
  readonly #subject: string;
  #offset = 0;

  /** `subject` starts the message when the bytes run out, as in 'The XYZI chunk'. */
  constructor(bytes: Uint8Array, byteOrder: ByteOrder = 'little-endian', subject = 'The data') {
    this.#bytes = bytes;
    this.#littleEndian = byteOrder === 'little-endian';
    this.#subject = subject;
  }

  get offset(): number {
    return this.#offset;
  }

  get remaining(): number {
    return this.#bytes.length - this.#offset;
  }

  /** Moves on, and returns the offset where it stood. */
  skip(length: number): number {
    if (length > this.remaining) {
      const [wanted, found] = [length, this.remaining].map((count) => count.toLocaleString('en-US'));
      throw new DamagedDataError(
        `${this.#subject} is truncated or gives a false size: ${wanted} more bytes should follow, but ${found} do.`,
      );
    }
    this.#offset += length;
    return this.#offset - length;
  }

  /** The next `length` bytes: a view, not a copy. */
  take(length: number): Uint8Array {
    return this.#bytes.subarray(this.skip(length), this.#offset);
  }

  uint8(): number {
    return this.#bytes[this.skip(1)];
  }

  uint16(): number {
    const first = this.#bytes[this.skip(2)];
    const second = this.#bytes[this.#offset - 1];
    return this.#littleEndian ? first | (second << 8) : (first << 8) | second;
  }

  int32(): number {
    const bytes = this.#bytes;
    const at = this.skip(4);
    return this.#littleEndian
      ? bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)
      : bytes[at + 3] | (bytes[at + 2] << 8) | (bytes[at + 1] << 16) | (bytes[at] << 24);
  }

  uint32(): number {
    return this.int32() >>> 0;
  }

  float32(): number {
    return new Float32Array(Int32Array.of(this.int32()).buffer)[0];
  }

  /** The four letters that name a chunk. */
  tag(): string {
    return String.fromCharCode(...this.take(4)).replace(/[^ -~]/g, '?');
  }

  /** A varint. */
  number(what: string, max: number): number {
    let value = 0;
    for (let scale = 1; scale <= 2 ** 28 && this.remaining > 0; scale *= 128) {
      const byte = this.#bytes[this.#offset++];
      value += (byte & 127) * scale;
      if (value > max) throw new DamagedDataError(`${what} is over ${max}.`);
      if (byte < 128) return value;
    }
    throw new DamagedDataError(`${what} is cut off.`);
  }

  /** A varint from −`max` to `max`. */
  signed(what: string, max: number): number {
    const value = this.number(what, 2 * max);
    return (value >>> 1) ^ -(value & 1);
  }

  /** Bytes with their length in front: a view, not a copy. */
  bytes(what: string, maxLength = Infinity): Uint8Array {
    return this.take(this.#length(what, maxLength));
  }

  /** UTF-8 with its length in front. */
  text(what: string, maxLength: number): string {
    const length = this.#length(what, maxLength);
    const start = this.#offset;
    const end = (this.#offset += length);
    // Opening a world reads many short names, for which a call to the decoder costs more than this loop.
    let text = '';
    for (let at = start; at < end; at++) {
      if (this.#bytes[at] > 127) return DECODER.decode(this.#bytes.subarray(start, end));
      text += String.fromCharCode(this.#bytes[at]);
    }
    return text;
  }

  end(): void {
    if (this.remaining > 0) throw new DamagedDataError(`${this.remaining} bytes follow the end of the data.`);
  }

  #length(what: string, max: number): number {
    const length = this.number(what, max);
    if (length > this.remaining) throw new DamagedDataError(`${what} is more than the bytes that are left.`);
    return length;
  }
}
