import { encodeText } from '../base/bytes.ts';
import { describe } from '../base/check.ts';
import { sectionKey } from '../base/space.ts';
import { blockNameOf } from './block-record.ts';
import { unseal } from './checksum.ts';
import { sectionPlace } from './section-record.ts';
import { type SectionEntry, SectionTable } from './section-table.ts';
import { decodeHeader, NewerFormatError, type WorldHeader } from './world-header.ts';
import { HEADER_KEY } from './world-store.ts';

export const STATE_KEY = 'state';
/** A second header, since without one nothing tells which terrain lies under the edits. */
export const SPARE_HEADER_KEY = 'spare header';
/** Of records that an optional export keeps in a world, and checks as it reads them. */
export const EXTRA_PREFIX = 'extra:';
export const SET_ASIDE_PREFIX = 'damaged:';
/** What a server keeps beside a world about its players. It is no part of the world. */
export const SERVER_PREFIX = 'server:';

/** A world's state, blocks and sections by key, still encoded and without their checksums. */
export class Records {
  sections: SectionTable;
  readonly others = new Map<string, Uint8Array>();

  constructor(records: Iterable<[string, Uint8Array]> = []) {
    const sections: SectionEntry[] = [];
    for (const [key, body] of records) {
      const place = sectionPlace(key);
      if (place) sections.push({ x: place.x, y: place.y, z: place.z, body });
      // A view would keep the whole file in memory.
      else this.others.set(key, new Uint8Array(body));
    }
    this.sections = new SectionTable(sections);
  }

  get size(): number {
    return this.sections.size + this.others.size;
  }

  get(key: string): Uint8Array | undefined {
    const place = sectionPlace(key);
    return place ? this.sections.get(place) : this.others.get(key);
  }

  set(key: string, body: Uint8Array | undefined): void {
    const place = sectionPlace(key);
    if (place) this.sections.set(place, body);
    else if (body) this.others.set(key, body);
    else this.others.delete(key);
  }

  copy(): Records {
    return Object.assign(new Records(this.others), { sections: this.sections.copy() });
  }

  *[Symbol.iterator](): Generator<[string, Uint8Array]> {
    yield* this.others;
    for (const { x, y, z, body } of this.sections) yield [sectionKey(x, y, z), body];
  }
}

export interface WorldData {
  readonly header: WorldHeader;
  readonly records: Records;
  /** Records that failed their checksum, as they were found. */
  readonly damaged?: ReadonlyMap<string, Uint8Array>;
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

  const whole: [string, Uint8Array][] = [];
  const damaged = new Map<string, Uint8Array>();
  for (const [key, sealed] of stored) {
    if (key === HEADER_KEY || key === SPARE_HEADER_KEY || key.startsWith(SET_ASIDE_PREFIX)) continue;
    if (key.startsWith(SERVER_PREFIX)) continue;
    const body = unseal(key, sealed);
    if (body) whole.push([key, body]);
    else damaged.set(key, sealed instanceof Uint8Array ? sealed : encodeText(String(sealed)));
  }
  return { header, records: new Records(whole), damaged };
}

function describeRecord(key: string): string {
  const [place, block] = [sectionPlace(key), blockNameOf(key)];
  if (place) return `the chunk at (${32 * place.x}, ${32 * place.y}, ${32 * place.z})`;
  if (block) return `the block ${describe(block)}`;
  return key === STATE_KEY ? "the player's place and settings" : `the record ${describe(key)}`;
}

/** Tells the user which records of a world are damaged. */
export function describeDamage({ name }: WorldHeader, keys: readonly string[]): string {
  const named = keys.slice(0, 3).map(describeRecord).join(', ');
  const more = keys.length > 3 ? ` and ${keys.length - 3} more` : '';
  return `Part of ${describe(name)} is damaged and was set aside: ${named}${more}. The rest is whole.`;
}
