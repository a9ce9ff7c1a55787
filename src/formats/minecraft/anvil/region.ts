import { ByteReader } from '../../../base/bytes.ts';
import { FormatError } from '../../format-error.ts';
import { readRange } from '../../input.ts';
import { checkByteLimit, FORMAT_LIMITS } from '../../limits.ts';
import { HEADER_BYTES, OUTSIDE, SECTOR, type Span, spansOf } from './region-table.ts';
import { unpackChunk } from './unpack.ts';

/** A read costs as much as this many bytes, so chunks that lie closer are read together. */
const GAP_BYTES = 2 ** 16;
const BATCH_BYTES = 2 ** 19;

/** A chunk as it lies in its region: a length, a method of compression, and the data. */
export interface StoredChunk {
  readonly slot: number;
  readonly bytes: Uint8Array;
}

/** A region file, of which only the table is kept in memory. */
export class Region {
  readonly spans: ReadonlyMap<number, Span>;
  readonly #file: Blob;

  static async open(file: Blob): Promise<Region> {
    return new Region(file, await readRange(file, 0, SECTOR));
  }

  private constructor(file: Blob, table: Uint8Array) {
    this.#file = file;
    this.spans = spansOf(table);
  }

  /** Those of the chunks that it has, in the order of the file. */
  async *read(slots: Iterable<number>): AsyncGenerator<StoredChunk> {
    const spans = [...slots].flatMap((slot) => this.spans.get(slot) ?? []).sort((a, b) => a.start - b.start);
    for (let first = 0, next = 0; first < spans.length; first = next) {
      const { start } = spans[next];
      let { end } = spans[next++];
      while (spans[next]?.start <= end + GAP_BYTES && end - start < BATCH_BYTES)
        end = Math.max(end, spans[next++].end);
      const batch = await readRange(this.#file, start, end - start + 1);
      for (const span of spans.slice(first, next)) {
        const isInFile = span.start >= HEADER_BYTES;
        yield {
          slot: span.slot,
          bytes: batch.subarray(span.start - start, isInFile ? span.end - start + 1 : 0),
        };
      }
    }
  }
}

/** A chunk's NBT. `outside` gives the file of one that was too large for its region. */
export async function unpackStored(
  bytes: Uint8Array,
  outside: () => Promise<Blob | undefined>,
): Promise<Uint8Array> {
  if (bytes.length < 5) throw new FormatError('It lies outside its region file, which may be cut off.');
  const reader = new ByteReader(bytes, 'big-endian', 'It');
  const [length, method] = [reader.uint32(), reader.uint8()];
  if (method & OUTSIDE) {
    const file = await outside();
    if (!file) throw new FormatError('It lies in a .mcc file of its own, which is missing.');
    checkByteLimit(file.size, FORMAT_LIMITS.chunkBytes, 'Its .mcc file has');
    return unpackChunk(method - OUTSIDE, await readRange(file, 0, file.size));
  }
  if (length < 2) throw new FormatError('It is empty.');
  reader.skip(length - 1);
  // The length counts the method's byte, which some writers forget. So one byte more is taken.
  return unpackChunk(method, bytes.subarray(5, 5 + length));
}
