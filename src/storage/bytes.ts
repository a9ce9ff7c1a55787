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

  bytes(bytes: Uint8Array): void {
    this.number(bytes.length);
    this.#reserve(bytes.length);
    this.#bytes.set(bytes, this.#length);
    this.#length += bytes.length;
  }

  text(text: string): void {
    this.bytes(encodeText(text));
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

/** Reads what a `ByteWriter` wrote. Every number has a limit, so that none can lead to a large allocation. */
export class ByteReader {
  readonly #bytes: Uint8Array;
  #offset = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  get remaining(): number {
    return this.#bytes.length - this.#offset;
  }

  number(what: string, max: number): number {
    let value = 0;
    for (let scale = 1; scale <= 2 ** 28 && this.remaining > 0; scale *= 128) {
      const byte = this.#bytes[this.#offset++];
      value += (byte & 127) * scale;
      if (value > max) throw new RangeError(`${what} is over ${max}.`);
      if (byte < 128) return value;
    }
    throw new RangeError(`${what} is cut off.`);
  }

  /** A view, not a copy. */
  bytes(what: string, maxLength = Infinity): Uint8Array {
    const length = this.#length(what, maxLength);
    return this.#bytes.subarray(this.#offset, (this.#offset += length));
  }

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
    if (this.remaining > 0) throw new RangeError(`${this.remaining} bytes follow the end of the data.`);
  }

  #length(what: string, max: number): number {
    const length = this.number(what, max);
    if (length > this.remaining) throw new RangeError(`${what} is more than the bytes that are left.`);
    return length;
  }
}
