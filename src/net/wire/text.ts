import { describe } from '../../base/check.ts';
import { MAX_REASON } from './limits.ts';

/** Text as one line, without the characters that would break a log or turn the text after it around. */
export function toLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069]+/gu, ' ').trim();
}

export function checkLine(name: string, value: unknown, max: number): string {
  const line = typeof value === 'string' && value.length <= max ? toLine(value) : '';
  if (line !== '') return line;
  throw new RangeError(`${name} must be text of 1 to ${max} characters, but is ${describe(value)}.`);
}

/** Any text as a reason that may be sent. */
export const toReason = (text: unknown, otherwise: string): string =>
  toLine(String(text ?? '').slice(0, MAX_REASON)) || otherwise;
