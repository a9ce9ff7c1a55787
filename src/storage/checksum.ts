import { encodeText } from '../base/bytes.ts';
import { crc32 } from '../base/crc32.ts';

const CHECKSUM_BYTES = 4;

/** Eight hexadecimal digits that depend on all the bytes. */
export function fingerprint(bytes: Uint8Array): string {
  return crc32(bytes).toString(16).padStart(8, '0');
}

/** Puts a checksum in front of a record. It covers the key too, so a record under the wrong key is caught. */
export function seal(key: string, body: Uint8Array): Uint8Array {
  const sealed = new Uint8Array(CHECKSUM_BYTES + body.length);
  const checksum = crc32(body, crc32(encodeText(key)));
  for (let index = 0; index < CHECKSUM_BYTES; index++) sealed[index] = checksum >>> (8 * index);
  sealed.set(body, CHECKSUM_BYTES);
  return sealed;
}

/** The body of a sealed record, or nothing if it is damaged. */
export function unseal(key: string, sealed: unknown): Uint8Array | undefined {
  if (!(sealed instanceof Uint8Array) || sealed.length < CHECKSUM_BYTES) return undefined;
  const body = sealed.subarray(CHECKSUM_BYTES);
  const stated = (sealed[0] | (sealed[1] << 8) | (sealed[2] << 16) | (sealed[3] << 24)) >>> 0;
  return stated === crc32(body, crc32(encodeText(key))) ? body : undefined;
}
