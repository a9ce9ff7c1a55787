import { encodeText } from '../base/bytes.ts';
import { describe } from '../base/check.ts';

export type Json =
  null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json | undefined };

/** The JSON that some cells of a section carry, as text, by the cells' indices. */
export type CellData = ReadonlyMap<number, string>;

export const NO_DATA: CellData = /* @__PURE__ */ new Map();
export const MAX_CELL_DATA_BYTES = 65_536;

/** Kept as text, so that nobody can change it in place. Refuses what would not come back the same. */
export function encodeCellData(data: unknown, owner = 'A cell'): string {
  const json = JSON.stringify(data, function (this: Record<string, unknown>, key) {
    const value = this[key];
    const isPlain =
      typeof value === 'object'
        ? value === null ||
          Array.isArray(value) ||
          Object.prototype.toString.call(value) === '[object Object]'
        : Number.isFinite(value) || ['string', 'boolean', 'undefined'].includes(typeof value);
    if (isPlain) return value;
    throw new TypeError(
      `${owner}'s data must be JSON, but ${key ? describe(key) : 'it'} is ${describe(value)}.`,
    );
  });
  const bytes = encodeText(json).length;
  if (bytes <= MAX_CELL_DATA_BYTES) return json;
  throw new RangeError(`${owner}'s data may have ${MAX_CELL_DATA_BYTES} bytes as JSON, but has ${bytes}.`);
}

export function decodeCellData(json: string | undefined): Json | undefined {
  return json === undefined ? undefined : JSON.parse(json);
}
