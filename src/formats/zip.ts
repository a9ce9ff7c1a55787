/*
 * A zip is read from its directory at the end, and then one file at a time. The libraries either want the
 * whole archive in memory, or trust the sizes that it declares; a zipped world may well have gigabytes.
 */
import { ByteReader, concatBytes } from '../base/bytes.ts';
import { inflate } from '../base/compression.ts';
import { blamingFile, FormatError } from './format-error.ts';
import { readRange } from './input.ts';
import { checkByteLimit, checkLimit, FORMAT_LIMITS } from './limits.ts';

const SIGNATURE = {
  file: 0x04034b50,
  entry: 0x02014b50,
  end: 0x06054b50,
  end64: 0x06064b50,
  locator: 0x07064b50,
};
const BYTES = { file: 30, end: 22, end64: 56, locator: 20, comment: 65_535, directory: 64 * 2 ** 20 };
const METHOD = { stored: 0, deflated: 8 };
/** This much inflates to 4 MiB at most. */
const SLICE_BYTES = 4000;
/** Stands for a number that is too large for its field, and is given in the entry's extra data. */
const ELSEWHERE = 0xffffffff;
const GZIP_HEADER = /* @__PURE__ */ Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 255);

export interface ZipEntry {
  readonly path: string;
  readonly size: number;
  read(): Promise<Uint8Array>;
  start(length: number): Promise<Uint8Array>;
}

const readerOf = (bytes: Uint8Array): ByteReader => new ByteReader(bytes, 'little-endian', 'The zip');
/** Deflate adds a few bytes to what it cannot shrink. */
const deflatedAtMost = (size: number): number => Math.ceil(size * 1.2) + 1024;
const uint64 = (reader: ByteReader): number => reader.uint32() + reader.uint32() * 2 ** 32;

export async function listZip(zip: Blob): Promise<ZipEntry[]> {
  const { length, offset } = await findDirectory(zip);
  checkByteLimit(length, BYTES.directory, 'Its list of files takes');
  const reader = readerOf(await readRange(zip, offset, length));
  const entries: ZipEntry[] = [];
  // Some archivers let the count of files overflow, so the directory is read to its end.
  while (reader.remaining > 0 && reader.uint32() === SIGNATURE.entry)
    checkLimit(entries.push(nextEntry(zip, reader)), FORMAT_LIMITS.files, 'files');
  if (length > 0 && entries.length === 0) throw new FormatError('Its list of files is damaged.');
  return entries;
}

async function findDirectory(zip: Blob): Promise<{ length: number; offset: number }> {
  const start = Math.max(0, zip.size - BYTES.locator - BYTES.end - BYTES.comment);
  const tail = await readRange(zip, start, zip.size - start);
  const view = new DataView(tail.buffer);
  let at = tail.length - BYTES.end;
  while (at >= 0 && view.getUint32(at, true) !== SIGNATURE.end) at--;
  if (at < 0) throw new FormatError('It is not a zip, or is cut off: its list of files is missing.');
  if (at < BYTES.locator || view.getUint32(at - BYTES.locator, true) !== SIGNATURE.locator)
    return { length: view.getUint32(at + 12, true), offset: view.getUint32(at + 16, true) };

  const end = readerOf(await readRange(zip, uint64(readerOf(tail.subarray(at - 12))), BYTES.end64));
  if (end.uint32() !== SIGNATURE.end64) throw new FormatError('Its list of files is damaged.');
  end.skip(36);
  return { length: uint64(end), offset: uint64(end) };
}

function nextEntry(zip: Blob, reader: ByteReader): ZipEntry {
  reader.skip(4);
  const [flags, method] = [reader.uint16(), reader.uint16()];
  reader.skip(4);
  const checksum = reader.take(4);
  let [packedSize, size] = [reader.uint32(), reader.uint32()];
  const [nameLength, extraLength, commentLength] = [reader.uint16(), reader.uint16(), reader.uint16()];
  reader.skip(8);
  let offset = reader.uint32();
  const path = new TextDecoder().decode(reader.take(nameLength));
  const extra = readerOf(reader.take(extraLength));
  reader.skip(commentLength);
  while (extra.remaining >= 4) {
    const [kind, length] = [extra.uint16(), extra.uint16()];
    const field = readerOf(extra.take(Math.min(length, extra.remaining)));
    if (kind !== 1) continue;
    [size, packedSize, offset] = [size, packedSize, offset].map((value) =>
      value === ELSEWHERE ? uint64(field) : value,
    );
  }

  async function readPacked(length: number): Promise<Uint8Array> {
    if (flags & 1) throw new FormatError('It is locked with a password. Unpack the zip first.');
    if (method !== METHOD.stored && method !== METHOD.deflated)
      throw new FormatError(
        `It is packed by method ${method}, and only Deflate is read. Unpack the zip first.`,
      );
    const header = readerOf(await readRange(zip, offset, BYTES.file));
    const mayTake = method === METHOD.stored ? size : deflatedAtMost(size);
    if (header.uint32() !== SIGNATURE.file || packedSize > mayTake)
      throw new FormatError('Its entry in the zip is damaged.');
    header.skip(22);
    return readRange(zip, offset + BYTES.file + header.uint16() + header.uint16(), length);
  }

  async function read(): Promise<Uint8Array> {
    const packed = await readPacked(packedSize);
    if (method === METHOD.stored) return readerOf(packed).take(size);
    // Dressed as gzip, so that the platform verifies the checksum and the size.
    const trailer = Uint8Array.of(...checksum, size, size >> 8, size >> 16, size >> 24);
    const bytes = await inflate(concatBytes([GZIP_HEADER, packed, trailer]), 'gzip', size);
    if (!bytes) throw new FormatError('It inflates to more than the zip declares.');
    return bytes;
  }

  async function start(length: number): Promise<Uint8Array> {
    if (size <= length) return read();
    const packed = await readPacked(Math.min(packedSize, deflatedAtMost(length)));
    const bytes = new Uint8Array(Math.min(length, size));
    if (method === METHOD.stored) return readerOf(packed).take(bytes.length);
    // A platform's stream that is cut short may drop what it has made.
    const { Inflate } = await import('fflate');
    let filled = 0;
    const stream = new Inflate((piece) => {
      bytes.set(piece.subarray(0, bytes.length - filled), filled);
      filled = Math.min(filled + piece.length, bytes.length);
    });
    await blamingFile('Its compressed data is damaged:', () => {
      for (let at = 0; at < packed.length && filled < bytes.length; at += SLICE_BYTES)
        stream.push(packed.subarray(at, at + SLICE_BYTES));
    });
    return bytes.subarray(0, filled);
  }
  return { path, size, read, start };
}
