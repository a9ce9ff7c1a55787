import { decodeText } from './text.ts';

const STRING = String.raw`"(?:[^"\\]|\\.)*"?`;
const COMMENT = new RegExp(String.raw`(${STRING})|(?://|#)[^\r\n]*|/\*[^]*?(?:\*/|$)`, 'g');
const LAST_COMMA = new RegExp(String.raw`(${STRING})|,(?=\s*[\]}])`, 'g');

/** JSON as people write it by hand: with comments, a comma before a closing bracket, and line breaks in strings. */
export function parseLooseJson(bytes: Uint8Array): unknown {
  const text = decodeText(bytes).replace(COMMENT, '$1');
  return JSON.parse(text.replace(/[\s\p{Cc}]+/gu, ' ').replace(LAST_COMMA, '$1'));
}
