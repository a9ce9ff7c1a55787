/*
 * A chunk's four kinds of compression. The platform's streams will not do: they refuse the padding that
 * follows a chunk, and setting one up takes longer than inflating it.
 */
import { Inflate, inflateSync } from 'fflate';
import { ByteReader, concatBytes } from '../../../base/bytes.ts';
import { crc32 } from '../../../base/crc32.ts';
import { FormatError } from '../../format-error.ts';
import { checkByteLimit, FORMAT_LIMITS } from '../../limits.ts';
import { unpackLz4 } from './lz4.ts';

const METHOD = { gzip: 1, zlib: 2, none: 3, lz4: 4 };
/** Deflate expands by 1,032 times at most, so a slice passes the limit by no more than 16 MiB. */
const SLICE_BYTES = 16_000;
const USUAL_BYTES = 2 ** 19;
const ADLER_BASE = 65_521;
/** The most bytes whose sums stay within 31 bits. */
const ADLER_RUN = 3800;

let scratch: Uint8Array<ArrayBuffer> | undefined;

const checkSize = (bytes: number): void => checkByteLimit(bytes, FORMAT_LIMITS.chunkBytes, 'It unpacks to');
const damaged = (): FormatError => new FormatError('Its compressed data is truncated or damaged.');

/** Whatever follows the compressed data is ignored. */
export function unpackChunk(method: number, packed: Uint8Array): Uint8Array {
  if (method === METHOD.gzip || method === METHOD.zlib) return inflateChunk(packed, method === METHOD.gzip);
  if (method === METHOD.lz4) return unpackLz4(packed, checkSize);
  if (method !== METHOD.none) throw new FormatError(`It is compressed by an unknown method, ${method}.`);
  checkSize(packed.length);
  return packed;
}

export function inflateChunk(packed: Uint8Array, isGzip: boolean): Uint8Array {
  const body = packed.subarray(isGzip ? gzipHeaderLength(packed) : 2);
  const data = inflateUsual(body) ?? inflateInSlices(body);

  // The inflater does not tell where it stopped, so the checksum is looked for from the end.
  const sum = (isGzip ? crc32(data) : adler32(data)) >>> 0;
  const view = new DataView(body.buffer, body.byteOffset, body.length);
  for (let at = body.length - 4; at >= 0; at--) if (view.getUint32(at, isGzip) === sum) return data;
  throw damaged();
}

/** A third quicker than the stream, which takes new memory for each slice. Undefined for a large or damaged chunk. */
function inflateUsual(body: Uint8Array): Uint8Array | undefined {
  if (body.length > SLICE_BYTES) return undefined;
  try {
    // What does not fit is dropped.
    const data = inflateSync(body, { out: (scratch ??= new Uint8Array(USUAL_BYTES)) });
    return data.length < USUAL_BYTES ? data.slice() : undefined;
  } catch {
    return undefined;
  }
}

function inflateInSlices(body: Uint8Array): Uint8Array {
  const pieces: Uint8Array[] = [];
  let length = 0;
  const stream = new Inflate((piece) => {
    checkSize((length += piece.length));
    if (piece.length > 0) pieces.push(piece);
  });
  try {
    for (let at = 0; at < body.length; at += SLICE_BYTES)
      stream.push(body.subarray(at, at + SLICE_BYTES), at + SLICE_BYTES >= body.length);
  } catch (error) {
    throw error instanceof FormatError ? error : damaged();
  }
  return pieces.length === 1 ? pieces[0] : concatBytes(pieces);
}

function gzipHeaderLength(packed: Uint8Array): number {
  const reader = new ByteReader(packed, 'little-endian', 'Its compressed data');
  const flags = reader.take(10)[3];
  if (flags & 4) reader.skip(reader.uint16());
  for (const text of [8, 16]) while (flags & text && reader.uint8() !== 0);
  return reader.offset + (flags & 2);
}

function adler32(data: Uint8Array): number {
  let low = 1;
  let high = 0;
  for (let at = 0; at < data.length;) {
    for (const end = Math.min(at + ADLER_RUN, data.length); at < end; at++) {
      low = (low + data[at]) | 0;
      high = (high + low) | 0;
    }
    low %= ADLER_BASE;
    high %= ADLER_BASE;
  }
  return (high << 16) | low;
}
