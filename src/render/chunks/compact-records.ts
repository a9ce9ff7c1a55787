/*
 * A lit face record has four words, of which two are light (see src/meshing/face-record.ts). Most
 * of that light repeats, so in the shared buffer each cluster takes the shortest form that loses nothing:
 *
 *   2 words   every corner has the same light: open sky, or a dark cave
 *   3 words   the corners differ only in sky light, which takes 4 bits each of the third word
 *   4 words   as they came: near lamps and lava
 *
 * A cluster's format is the light that its corners share, and from bit 16 the number of words.
 */
import { FULL_SKY_LIGHT } from '../../meshing/face-record.ts';

const LAMP_BITS = 0x0fff0fff;

export const wordsOf = (format: number): number => format >> 16;

/** The format of records as they come from a mesher. */
export const plainFormat = (words: number): number => (words << 16) | (words === 2 ? FULL_SKY_LIGHT : 0);

/** The shortest format for the quads from `first` to `end`. */
export function shortestFormat(records: Uint32Array, words: number, first: number, end: number): number {
  if (words === 2) return plainFormat(words);
  const light = records[first * 4 + 2] & 0xffff;
  const pair = light | (light << 16);
  let differences = 0;
  for (let at = first * 4; at < end * 4; at += 4) {
    differences |= (records[at + 2] ^ pair) | (records[at + 3] ^ pair);
  }
  if (differences & LAMP_BITS) return plainFormat(words);
  return differences ? (3 << 16) | (light & LAMP_BITS) : (2 << 16) | light;
}

const skyPair = (lights: number): number => ((lights >>> 12) & 15) | ((lights >>> 24) & 0xf0);

/** Writes the quads from `first` to `end` at `to`, with `kept` words each. */
export function compactRecords(
  records: Uint32Array,
  words: number,
  first: number,
  end: number,
  kept: number,
  into: Uint32Array,
  to: number,
): void {
  for (let at = first * words; at < end * words; at += words, to += kept) {
    into[to] = records[at];
    into[to + 1] = records[at + 1];
    if (kept === 3) into[to + 2] = skyPair(records[at + 2]) | (skyPair(records[at + 3]) << 8);
    else if (kept === 4) {
      into[to + 2] = records[at + 2];
      into[to + 3] = records[at + 3];
    }
  }
}
