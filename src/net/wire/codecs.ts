/*
 * The means to describe messages. A batch is a row of them, each a kind and a payload:
 *
 *   batch:  kind length payload │ kind length payload │ …
 */
import { ByteReader, ByteWriter, decodeJsonObject, encodeJson, isObject } from '../../base/bytes.ts';
import { checkChoice, checkInteger, checkNumber, checkVec3, describe } from '../../base/check.ts';
import { type ReadonlyVec3, WORLD_LIMIT } from '../../base/space.ts';
import type { Json } from '../../voxels/cell-data.ts';
import { checkLine } from './text.ts';

export type Check<Value> = (name: string, value: unknown) => Value;
type Shape = Record<string, Check<unknown>>;
type Checked<Fields extends Shape> = { [Name in keyof Fields]: ReturnType<Fields[Name]> };

export const between =
  (min: number, max: number): Check<number> =>
  (name, value) =>
    checkNumber(name, value, min, max);
export const upTo =
  (max: number): Check<number> =>
  (name, value) =>
    checkInteger(name, value, 0, max);
export const line =
  (max: number): Check<string> =>
  (name, value) =>
    checkLine(name, value, max);
export const oneOf =
  <Value>(choices: readonly Value[]): Check<Value> =>
  (name, value) =>
    checkChoice(name, value, choices);
export const optional =
  <Value>(check: Check<Value>): Check<Value | undefined> =>
  (name, value) =>
    value === undefined ? value : check(name, value);
export const point: Check<ReadonlyVec3> = (name, value) => checkVec3(name, value, -WORLD_LIMIT, WORLD_LIMIT);
export const gridPoint =
  (max: number): Check<ReadonlyVec3> =>
  (name, value) =>
    checkVec3(name, value, -max, max, checkInteger);
export const anyJson: Check<Json> = (_, value) => (value ?? null) as Json;
export const anyObject: Check<object> = (name, value) => {
  if (isObject(value)) return value;
  throw new TypeError(`${name} must be an object, but is ${describe(value)}.`);
};
export const listOf =
  <Value>(check: Check<Value>, max: number): Check<Value[]> =>
  (name, value) => {
    if (Array.isArray(value) && value.length <= max) return value.map((item) => check(name, item));
    throw new TypeError(`${name} must be a list of at most ${max}.`);
  };
export const fields =
  <Fields extends Shape>(shape: Fields): Check<Checked<Fields>> =>
  (name, value) => {
    const given = anyObject(name, value) as Record<string, unknown>;
    return Object.fromEntries(
      Object.entries(shape).map(([key, check]) => [key, check(key, given[key])]),
    ) as Checked<Fields>;
  };

export interface Codec<Body> {
  write(body: Body): Uint8Array;
  read(payload: Uint8Array, maxJsonBytes: number): Body;
}

export function json<Fields extends Shape>(shape: Fields): Codec<Checked<Fields>> {
  const check = fields(shape);
  return {
    write: encodeJson,
    read(payload, maxBytes) {
      checkInteger("A message's length", payload.length, 0, maxBytes);
      return check('A message', decodeJsonObject(payload));
    },
  };
}

export function binary<Body>(
  write: (writer: ByteWriter, body: Body) => void,
  read: (reader: ByteReader) => Body,
): Codec<Body> {
  return {
    write(body) {
      const writer = new ByteWriter();
      write(writer, body);
      return writer.finish();
    },
    read(payload) {
      const reader = new ByteReader(payload);
      const body = read(reader);
      reader.end();
      return body;
    },
  };
}

export type MessageOf<Codecs> = {
  [Kind in keyof Codecs]: Codecs[Kind] extends Codec<infer Body> ? { readonly kind: Kind } & Body : never;
}[keyof Codecs];

/** The messages that go one way. */
export class Direction<Message extends { readonly kind: string }> {
  readonly #kinds: string[];
  readonly #codecs: Codec<object>[];
  readonly #maxJsonBytes: number;

  constructor(codecs: Record<Message['kind'], Codec<object>>, maxJsonBytes: number) {
    this.#kinds = Object.keys(codecs);
    this.#codecs = Object.values(codecs);
    this.#maxJsonBytes = maxJsonBytes;
  }

  /** A batch is such encoded messages back to back, so one that goes to many is encoded once. */
  encode({ kind, ...body }: Message): Uint8Array {
    const index = this.#kinds.indexOf(kind);
    const writer = new ByteWriter();
    writer.number(index);
    writer.bytes(this.#codecs[index].write(body));
    return writer.finish();
  }

  /** Gives each message to `take` with its size, until that returns false. Throws at a malformed one. */
  decode(batch: Uint8Array, take: (message: Message, bytes: number) => unknown): void {
    for (const reader = new ByteReader(batch); reader.remaining > 0;) {
      const index = reader.number("A message's kind", this.#kinds.length - 1);
      const payload = reader.bytes("A message's length");
      const body = this.#codecs[index].read(payload, this.#maxJsonBytes);
      if (take(Object.assign(body, { kind: this.#kinds[index] }) as Message, payload.length) === false)
        return;
    }
  }
}
