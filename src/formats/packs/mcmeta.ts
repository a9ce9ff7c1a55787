import { isObject } from '../../base/bytes.ts';
import { blamingFile, FormatError } from '../format-error.ts';
import { parseLooseJson } from '../loose-json.ts';

const MAX_DEPTH = 16;

/** Minecraft has mostly read these leniently. */
export async function parseMcmeta(bytes: Uint8Array): Promise<Record<string, unknown>> {
  const json = await blamingFile('It is not JSON:', () => parseLooseJson(bytes));
  if (!isObject(json)) throw new FormatError('It is not a JSON object.');
  return json;
}

/** Minecraft's rich text, without its styles. */
export function plainText(text: unknown, depth = 0): string {
  if (typeof text === 'string') return text.replace(/§.?/g, '').replace(/\s+/g, ' ');
  const parts = Array.isArray(text) ? text : isObject(text) ? [text.text ?? text.fallback, text.extra] : [];
  return depth < MAX_DEPTH ? parts.map((part) => plainText(part, depth + 1)).join('') : '';
}
