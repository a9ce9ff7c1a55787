import type { GeneratorIdentity } from '../terrain/built-in.ts';
import { checkInteger, describe } from '../base/check.ts';
import { decodeJsonObject, encodeJson, isObject } from '../base/bytes.ts';
import { fingerprint } from './checksum.ts';

export const FORMAT_VERSION = 1;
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
  /** Grows with every edit. 0 marks a preview, which is not stored as a world. */
  readonly revision: number;
  /** How many sections have edits. */
  readonly sections: number;
}

/** The player and whatever else is kept beside the blocks. Its readers check what is inside. */
export interface WorldState {
  readonly camera?: object;
  readonly settings?: object;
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
    sections: whole('sections'),
  };
}

export function decodeState(body: Uint8Array | undefined): WorldState {
  const { camera, settings, userData } = body ? decodeJsonObject(body) : ({} as Record<string, unknown>);
  const objects = Object.entries({ camera, settings, userData }).filter(([, value]) => isObject(value));
  return Object.fromEntries(objects);
}

/** Refuses what would not come back the same from JSON, since such a world could never be found again. */
export function checkIdentity(identity: unknown): GeneratorIdentity {
  const { name, version, parameters } = isObject(identity) ? identity : ({} as Record<string, unknown>);
  if (typeof name !== 'string' || !Number.isFinite(version) || !isObject(parameters)) {
    throw new TypeError('A generator needs a name, a numeric version and an object of parameters.');
  }
  for (const [key, value] of Object.entries(parameters)) {
    if (typeof value !== 'string' && typeof value !== 'boolean' && !Number.isFinite(value)) {
      throw new TypeError(
        `The generator's parameter ${describe(key)} must be a finite number, a string or a boolean, but is ${describe(value)}.`,
      );
    }
  }
  return { name, version, parameters } as GeneratorIdentity;
}

/** Equal for two generators exactly when they make the same terrain. */
export function identityKey({ name, version, parameters }: GeneratorIdentity): string {
  return JSON.stringify([name, version, Object.entries(parameters).sort(([a], [b]) => (a < b ? -1 : 1))]);
}

/** The id of a terrain's preview. Two tabs that preview one terrain meet at its lock. */
export function previewIdOf(identity: GeneratorIdentity): string {
  return fingerprint(encodeJson(identityKey(identity)));
}

export function freshId(): string {
  return crypto.randomUUID();
}
