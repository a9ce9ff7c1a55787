/* A .mcmeta is JSON that people write by hand, and that Minecraft has mostly read leniently. */
import { isObject } from '../../base/bytes.ts';
import { messageOf } from '../../base/check.ts';
import { FormatError } from '../format-error.ts';
import { decodeText } from '../text.ts';

const STRING = String.raw`"(?:[^"\\]|\\.)*"?`;
const COMMENT = new RegExp(String.raw`(${STRING})|(?://|#)[^\r\n]*|/\*[^]*?(?:\*/|$)`, 'g');
const LAST_COMMA = new RegExp(String.raw`(${STRING})|,(?=\s*[\]}])`, 'g');
const MAX_DEPTH = 16;

/** Allows comments, a comma before a closing bracket, and line breaks in strings. */
export function parseMcmeta(bytes: Uint8Array): Record<string, unknown> {
  const text = decodeText(bytes)
    .replace(COMMENT, '$1')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .replace(LAST_COMMA, '$1');
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (cause) {
    throw new FormatError(`It is not JSON: ${messageOf(cause)}`, { cause });
  }
  if (!isObject(json)) throw new FormatError('It is not a JSON object.');
  return json;
}

/** Minecraft's rich text, without its styles. */
export function plainText(text: unknown, depth = 0): string {
  if (typeof text === 'string') return text.replace(/§.?/g, '').replace(/\s+/g, ' ');
  const parts = Array.isArray(text) ? text : isObject(text) ? [text.text ?? text.fallback, text.extra] : [];
  return depth < MAX_DEPTH ? parts.map((part) => plainText(part, depth + 1)).join('') : '';
}
