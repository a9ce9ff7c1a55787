import { expect, test } from 'vitest';
import { compactRecords, shortestFormat, wordsOf } from '../../../src/render/chunks/compact-records.ts';
import { seededRandom } from '../../support/random.ts';

test.each([
  [0x0000, 2],
  [0xf000, 3],
  [0x0010, 4],
  [0xffff, 4],
])('where the light bits %i vary, a quad takes %i words and keeps all its light', (varying, words) => {
  const random = seededRandom(varying);
  const shared = random.int(0x10000) & ~varying;
  const lights = Array.from({ length: 40 }, () => shared | (random.int(0x10000) & varying));
  const records = new Uint32Array(40).map((_, at) =>
    at % 4 < 2 ? at : lights[(at & ~3) + (at & 1) * 2] | (lights[(at & ~3) + (at & 1) * 2 + 1] << 16),
  );
  const format = shortestFormat(records, 4, 2, 10);
  expect(wordsOf(format)).toBe(words);

  const compact = new Uint32Array(8 * words);
  compactRecords(records, 4, 2, 10, words, compact, 0);
  for (let quad = 0; quad < 8; quad++) {
    const [place, look, ...own] = compact.subarray(quad * words, (quad + 1) * words);
    const corners = [0, 1, 2, 3].map((corner) => {
      const bits = [0, (own[0] >> (corner * 4)) << 12, own[corner >> 1] >> ((corner & 1) * 16)][words - 2];
      return (format | bits) & 0xffff;
    });
    const first = (quad + 2) * 4;
    expect([place, look, corners]).toEqual([first, first + 1, lights.slice(first, first + 4)]);
  }
});
