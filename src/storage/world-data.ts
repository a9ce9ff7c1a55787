import { describe } from '../base/check.ts';
import { blockNameOf } from './block-record.ts';
import { encodeText } from '../base/bytes.ts';
import { unseal } from './checksum.ts';
import { sectionOrigin } from './section-record.ts';
import { decodeHeader, NewerFormatError, type WorldHeader } from './world-header.ts';
import { HEADER_KEY } from './world-store.ts';

export const STATE_KEY = 'state';
/** A second header, since without one nothing tells which terrain lies under the edits. */
export const SPARE_HEADER_KEY = 'spare header';
const SET_ASIDE_PREFIX = 'damaged:';

/** A whole world, with its records still encoded and without their checksums. */
export interface WorldData {
  readonly header: WorldHeader;
  /** The state, blocks and sections. */
  readonly records: Map<string, Uint8Array>;
  /** Records that failed their checksum, as they were found. */
  readonly damaged?: ReadonlyMap<string, Uint8Array>;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message || error.name : String(error);
}

/** Where a damaged record is kept, out of the way of new edits. */
export function setAsideKey(key: string): string {
  return `${SET_ASIDE_PREFIX}${Date.now()}:${key}`;
}

/** The header in a sealed record, or why there is none. */
export function unsealHeader(key: string, sealed: unknown): WorldHeader | Error {
  try {
    const body = unseal(key, sealed);
    return body ? decodeHeader(body) : new Error('Its header is damaged.');
  } catch (error) {
    return error as Error;
  }
}

/** Checks what a store returned. Gives the cause instead if the world cannot be opened. */
export function unsealWorld(stored: ReadonlyMap<string, unknown>): WorldData | Error {
  let header = unsealHeader(HEADER_KEY, stored.get(HEADER_KEY));
  if (header instanceof Error && !(header instanceof NewerFormatError)) {
    header = unsealHeader(SPARE_HEADER_KEY, stored.get(SPARE_HEADER_KEY));
  }
  if (header instanceof Error) return header;

  const records = new Map<string, Uint8Array>();
  const damaged = new Map<string, Uint8Array>();
  for (const [key, sealed] of stored) {
    if (key === HEADER_KEY || key === SPARE_HEADER_KEY || key.startsWith(SET_ASIDE_PREFIX)) continue;
    const body = unseal(key, sealed);
    if (body) records.set(key, body);
    else damaged.set(key, sealed instanceof Uint8Array ? sealed : encodeText(String(sealed)));
  }
  return { header, records, damaged };
}

function describeRecord(key: string): string {
  const [origin, block] = [sectionOrigin(key), blockNameOf(key)];
  if (origin) return `the chunk at (${origin.join(', ')})`;
  if (block) return `the block ${describe(block)}`;
  return key === STATE_KEY ? "the player's place and settings" : `the record ${describe(key)}`;
}

/** Tells the user which records of a world are damaged. */
export function describeDamage({ name }: WorldHeader, keys: readonly string[]): string {
  const named = keys.slice(0, 3).map(describeRecord).join(', ');
  const more = keys.length > 3 ? ` and ${keys.length - 3} more` : '';
  return `Part of ${describe(name)} is damaged and was set aside: ${named}${more}. The rest is whole.`;
}
