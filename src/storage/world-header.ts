import { checkIdentity, type GeneratorIdentity } from '../terrain/built-in.ts';
import { checkInteger, describe } from '../base/check.ts';
import { decodeJsonObject, encodeJson, isObject } from '../base/bytes.ts';

export const FORMAT_VERSION = 2;
export const MAX_WORLD_NAME = 100;
/** The limit of a header or a state record, in bytes of JSON. */
export const MAX_JSON_BYTES = 1 << 24;
const MAX_DATE = 8.64e15;

/** What a list needs to know of a world. Times are in milliseconds since 1970. */
export interface WorldHeader {
  readonly name: string;
  readonly generator: GeneratorIdentity;
  readonly created: number;
  readonly edited: number;
  /** 0 for a copy or an import, which must not take its original's place until it is chosen. */
  readonly opened: number;
  /** Grows with every change of the blocks, the name or `userData`. 0 marks a preview, which is not stored as a world. */
  readonly revision: number;
  /** Random for each revision, since two pages can count to the same number. Format 1 has none. */
  readonly mark?: number;
  /** How many sections have edits. */
  readonly sections: number;
}

/** The player and whatever else is kept beside the blocks. Its readers check what is inside. */
export interface WorldState {
  readonly camera?: object;
  readonly settings?: object;
  readonly playerData?: Record<string, unknown>;
  readonly userData?: Record<string, unknown>;
}

export class NewerFormatError extends Error {
  constructor(version: number) {
    super(`It was saved in format version ${version}, and this program reads up to ${FORMAT_VERSION}.`);
  }
}

export function checkWorldName(name: unknown): string {
  const trimmed = typeof name === 'string' ? name.trim() : '';
  if (trimmed !== '' && trimmed.length <= MAX_WORLD_NAME) return trimmed;
  throw new RangeError(`A world's name must be 1 to ${MAX_WORLD_NAME} characters, but is ${describe(name)}.`);
}

/** Ids that begin with a bracket are kept for the store's own use. */
export function checkWorldId(id: unknown): string {
  if (typeof id === 'string' && /^[^(].{0,99}$/s.test(id)) return id;
  throw new RangeError(
    `A world's id must be 1 to 100 characters and not begin with "(", but is ${describe(id)}.`,
  );
}

/** A name with a suffix, shortened to fit. */
export function suffixedName(name: string, suffix: string): string {
  return name.slice(0, MAX_WORLD_NAME - suffix.length) + suffix;
}

/** The header of a preview, named for its terrain and unlike the names that are taken. */
export function blankHeader(generator: GeneratorIdentity, taken: readonly string[] = []): WorldHeader {
  const { name, parameters } = generator;
  const title = `${name.charAt(0).toUpperCase()}${name.slice(1)} ${parameters.seed ?? ''}`.trim() || 'World';
  let free = suffixedName(title, '');
  for (let count = 2; taken.includes(free); count++) free = suffixedName(title, ` (${count})`);
  const now = Date.now();
  return { name: free, generator, created: now, edited: now, opened: 0, revision: 0, sections: 0 };
}

export function encodeHeader(header: WorldHeader): Uint8Array {
  return encodeJson({ format: FORMAT_VERSION, ...header });
}

export function decodeHeader(body: Uint8Array): WorldHeader {
  const fields = decodeJsonObject(body);
  const whole = (key: string): number => checkInteger(`The header's ${key}`, fields[key], 0, MAX_DATE);
  if (whole('format') > FORMAT_VERSION) throw new NewerFormatError(whole('format'));
  return {
    name: checkWorldName(fields.name),
    generator: checkIdentity(fields.generator),
    created: whole('created'),
    edited: whole('edited'),
    opened: whole('opened'),
    revision: whole('revision'),
    mark: fields.mark === undefined ? undefined : whole('mark'),
    sections: whole('sections'),
  };
}

export function decodeState(body: Uint8Array | undefined): WorldState {
  const fields = Object.entries(body ? decodeJsonObject(body) : {});
  return Object.fromEntries(fields.filter(([, value]) => isObject(value)));
}
