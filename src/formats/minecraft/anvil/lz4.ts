/* LZ4 as Java's LZ4BlockOutputStream frames it, which no JavaScript library reads. */
import { ByteReader, concatBytes } from '../../../base/bytes.ts';
import { FormatError } from '../../format-error.ts';

const STORED = 0x10;
const SEED = 0x9747b28c;
const CHECKSUM_BITS = 0x0fffffff;
const PRIMES = [0x9e3779b1, 0x85ebca77, 0xc2b2ae3d, 0x27d4eb2f, 0x165667b1];

const damaged = (): FormatError => new FormatError('Its LZ4 data is damaged.');

/** `checkSize` hears each new total before its memory is taken. */
export function unpackLz4(packed: Uint8Array, checkSize: (bytes: number) => void): Uint8Array {
  const reader = new ByteReader(packed, 'little-endian', 'Its LZ4 data');
  const blocks: Uint8Array[] = [];
  // One byte may be left over: see `Region`.
  for (let total = 0; reader.remaining > 1;) {
    if (reader.tag() + reader.tag() !== 'LZ4Block') throw damaged();
    const method = reader.uint8() & 0xf0;
    const [packedLength, length, checksum] = [
      reader.uint32(),
      reader.uint32(),
      reader.uint32() & CHECKSUM_BITS,
    ];
    if (length === 0) break;
    checkSize((total += length));
    const data = reader.take(packedLength);
    const block = method === STORED ? data : unpackBlock(data, length);
    if (block.length !== length || (checksum !== 0 && (xxHash(block) & CHECKSUM_BITS) !== checksum))
      throw damaged();
    blocks.push(block);
  }
  return blocks.length === 1 ? blocks[0] : concatBytes(blocks);
}

/** A block is a row of literal bytes and a copy of earlier ones, over and over. */
function unpackBlock(data: Uint8Array, length: number): Uint8Array {
  const block = new Uint8Array(length);
  let from = 0;
  let to = 0;
  const extended = (count: number): number => {
    for (let more = count === 15; more && from < data.length; more = data[from++] === 255)
      count += data[from];
    return count;
  };
  while (from < data.length) {
    const token = data[from++];
    const literals = extended(token >> 4);
    if (from + literals > data.length || to + literals > length) throw damaged();
    for (const end = to + literals; to < end;) block[to++] = data[from++];
    if (from === data.length) break;
    const distance = data[from++] | (data[from++] << 8);
    const end = to + extended(token & 15) + 4;
    if (distance === 0 || distance > to || end > length) throw damaged();
    for (; to < end; to++) block[to] = block[to - distance];
  }
  return block.subarray(0, to);
}

const rotated = (value: number, bits: number): number => (value << bits) | (value >>> (32 - bits));
const mixed = (state: number, word: number, inner: number, bits: number, outer: number): number =>
  Math.imul(rotated((state + Math.imul(word, PRIMES[inner])) | 0, bits), PRIMES[outer]);

function xxHash(data: Uint8Array): number {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  const lanes = Int32Array.of(SEED + PRIMES[0] + PRIMES[1], SEED + PRIMES[1], SEED, SEED - PRIMES[0]);
  let at = 0;
  for (const end = data.length & ~15; at < end; at += 4)
    lanes[(at >> 2) & 3] = mixed(lanes[(at >> 2) & 3], view.getInt32(at, true), 1, 13, 0);
  let hash =
    at > 0
      ? [1, 7, 12, 18].reduce((sum, bits, lane) => sum + rotated(lanes[lane], bits), 0)
      : SEED + PRIMES[4];
  hash = (hash + data.length) | 0;
  for (; at + 4 <= data.length; at += 4) hash = mixed(hash, view.getInt32(at, true), 2, 17, 3);
  for (; at < data.length; at++) hash = mixed(hash, data[at], 4, 11, 0);
  hash = Math.imul(hash ^ (hash >>> 15), PRIMES[1]);
  hash = Math.imul(hash ^ (hash >>> 13), PRIMES[2]);
  return hash ^ (hash >>> 16);
}
