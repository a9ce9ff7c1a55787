import { FormatError } from './format-error.ts';
import { formatCount } from './limits.ts';

/** Reads values in turn, and never past the end. */
export class ByteReader {
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #littleEndian: boolean;
  readonly #subject: string;
  #offset = 0;

  /** `subject` starts the message when the bytes run out, as in 'The XYZI chunk'. */
  constructor(bytes: Uint8Array, byteOrder: 'little-endian' | 'big-endian', subject: string) {
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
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
      throw new FormatError(
        `${this.#subject} is truncated or gives a false size: ${formatCount(length)} more bytes should follow, ` +
          `but ${formatCount(this.remaining)} do.`,
      );
    }
    this.#offset += length;
    return this.#offset - length;
  }

  uint8(): number {
    return this.#bytes[this.skip(1)];
  }

  uint16(): number {
    return this.#view.getUint16(this.skip(2), this.#littleEndian);
  }

  uint32(): number {
    return this.#view.getUint32(this.skip(4), this.#littleEndian);
  }

  int32(): number {
    return this.uint32() | 0;
  }

  float32(): number {
    return this.#view.getFloat32(this.skip(4), this.#littleEndian);
  }

  /** A view, not a copy. */
  bytes(length: number): Uint8Array {
    return this.#bytes.subarray(this.skip(length), this.#offset);
  }

  /** The four letters that name a chunk. */
  tag(): string {
    return String.fromCharCode(...this.bytes(4)).replace(/[^ -~]/g, '?');
  }

  text(length: number): string {
    return new TextDecoder().decode(this.bytes(length));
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
