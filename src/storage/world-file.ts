import { MAX_BLOCK_ID } from '../blocks/block-registry.ts';
import { checkInteger, describe, messageOf } from '../base/check.ts';
import { blockNameOf, decodeBlock, fetchesTextures } from './block-record.ts';
import { ByteReader, ByteWriter, encodeText } from '../base/bytes.ts';
import { deflate, inflate } from '../base/compression.ts';
import { crc32 } from '../base/crc32.ts';
import { decodeEntities, ENTITIES_PREFIX, MAX_ENTITIES } from './entity-record.ts';
import { decodeSection, MAX_NAME_BYTES, sectionPlace } from './section-record.ts';
import { EXTRA_PREFIX, Records, STATE_KEY, type WorldData } from './records.ts';
import {
  decodeHeader,
  decodeState,
  encodeHeader,
  FORMAT_VERSION,
  MAX_JSON_BYTES,
  NewerFormatError,
} from './world-header.ts';

const MAGIC = 'CHUNKWLD';
const VERSION_AT = 8;
const PACKED_SIZE_AT = 12;
const SIZE_AT = 16;
const CHECKSUM_AT = 20;
const BODY_AT = 24;

const MAX_WORLD_BYTES = 512 * 2 ** 20;
/** Deflate adds a little to data that it cannot shrink. */
const MAX_FILE_BYTES = 513 * 2 ** 20;
const MAX_RECORDS = 1_000_000;

/**
 * Whether the bytes begin like an exported world. The first eight are enough.
 * @example
 * isWorldFile(await world.saves.export()); // true
 */
export function isWorldFile(bytes: Uint8Array): boolean {
  return encodeText(MAGIC).every((byte, index) => bytes[index] === byte);
}

export async function encodeWorldFile({ header, records }: WorldData): Promise<Uint8Array<ArrayBuffer>> {
  const writer = new ByteWriter();
  writer.bytes(encodeHeader(header));
  writer.number(records.size);
  for (const [key, body] of records) {
    writer.text(key);
    writer.bytes(body);
  }
  const contents = writer.finish();
  if (contents.length > MAX_WORLD_BYTES || records.size > MAX_RECORDS) {
    throw new RangeError(
      `${describe(header.name)} is over a file's limit of ${MAX_WORLD_BYTES} bytes or ${MAX_RECORDS} records.`,
    );
  }
  const packed = await deflate(contents, 'deflate');

  const file = new Uint8Array(BODY_AT + packed.length);
  const view = new DataView(file.buffer);
  file.set(encodeText(MAGIC));
  view.setUint32(VERSION_AT, FORMAT_VERSION, true);
  view.setUint32(PACKED_SIZE_AT, packed.length, true);
  view.setUint32(SIZE_AT, contents.length, true);
  view.setUint32(CHECKSUM_AT, crc32(packed, crc32(file.subarray(0, CHECKSUM_AT))), true);
  file.set(packed, BODY_AT);
  return file;
}

/** Checks every record, so that a file is taken whole or not at all. */
export async function decodeWorldFile(file: Blob | Uint8Array | ArrayBuffer): Promise<WorldData> {
  const { packed, size } = openEnvelope(await bytesOf(file));
  try {
    const contents = await inflate(packed, 'deflate', size);
    if (!contents) throw new Error(`It inflates past the ${size} bytes that it states.`);
    if (contents.length < size) throw new Error(`It holds less than the ${size} bytes that it states.`);
    return readContents(new ByteReader(contents));
  } catch (cause) {
    throw cause instanceof NewerFormatError
      ? cause
      : new Error(`It is damaged. ${messageOf(cause)}`, { cause });
  }
}

async function bytesOf(file: Blob | Uint8Array | ArrayBuffer): Promise<Uint8Array> {
  if (file instanceof Uint8Array) return file;
  if (file instanceof ArrayBuffer) return new Uint8Array(file);
  if (!(file instanceof Blob)) throw new TypeError(`It must be a Blob or bytes, but is ${describe(file)}.`);
  const start = new Uint8Array(await file.slice(0, BODY_AT).arrayBuffer());
  if (!isWorldFile(start)) return start;
  if (file.size > MAX_FILE_BYTES)
    throw new Error(`It has ${file.size} bytes, and the limit is ${MAX_FILE_BYTES}.`);
  return new Uint8Array(await file.arrayBuffer());
}

function openEnvelope(file: Uint8Array): { packed: Uint8Array; size: number } {
  if (!isWorldFile(file)) throw new Error('It is not a Chunkwright world.');
  if (file.length < BODY_AT) throw new Error(`It is truncated: it has only ${file.length} bytes.`);
  const view = new DataView(file.buffer, file.byteOffset);
  const field = (offset: number): number => view.getUint32(offset, true);
  if (field(VERSION_AT) > FORMAT_VERSION) throw new NewerFormatError(field(VERSION_AT));

  const length = BODY_AT + field(PACKED_SIZE_AT);
  if (file.length < length) throw new Error(`It is truncated: it has ${file.length} of ${length} bytes.`);
  const packed = file.subarray(BODY_AT);
  if (crc32(packed, crc32(file.subarray(0, CHECKSUM_AT))) !== field(CHECKSUM_AT)) {
    throw new Error('It is damaged. Its checksum does not match.');
  }
  if (field(SIZE_AT) > MAX_WORLD_BYTES) {
    throw new Error(`It unpacks to ${field(SIZE_AT)} bytes, and the limit is ${MAX_WORLD_BYTES}.`);
  }
  return { packed, size: field(SIZE_AT) };
}

function readContents(reader: ByteReader): WorldData {
  const header = decodeHeader(reader.bytes("The header's length", MAX_JSON_BYTES));
  const records = new Map<string, Uint8Array>();
  const names = new Set<string>();
  let entities = 0;
  for (let left = reader.number('The number of records', MAX_RECORDS); left > 0; left--) {
    const key = reader.text("A key's length", MAX_NAME_BYTES);
    const body = reader.bytes("A record's length", key === STATE_KEY ? MAX_JSON_BYTES : Infinity);
    if (records.has(key)) throw new Error(`The record ${describe(key)} comes twice.`);
    const block = blockNameOf(key);
    if (block !== undefined) {
      // A stranger's file must not make the page fetch an address; such a block shows as a placeholder.
      if (fetchesTextures(decodeBlock(block, body))) continue;
    } else if (sectionPlace(key)) {
      for (const name of decodeSection(body).names) names.add(name);
      checkInteger('The number of kinds of block', names.size, 0, MAX_BLOCK_ID);
    } else if (key.startsWith(ENTITIES_PREFIX)) {
      checkInteger('The number of entities', (entities += decodeEntities(body).length), 0, MAX_ENTITIES);
    } else if (key === STATE_KEY) decodeState(body);
    else if (!key.startsWith(EXTRA_PREFIX))
      throw new Error(`The record ${describe(key)} is of no known kind.`);
    records.set(key, body);
  }
  reader.end();
  const packed = new Records(records);
  return { header: { ...header, sections: packed.sections.size }, records: packed };
}
