import { expect, test } from 'vitest';
import { SectionTable } from '../../../src/storage/section-table.ts';
import { seededRandom } from '../../support/random.ts';

const keyOf = ({ x, y, z }) => `${x},${y},${z}`;
const listed = (entries) =>
  [...entries].map((entry) => `${keyOf(entry)} ${entry.body.length} ${entry.body.at(-1)}`).sort();

test.for([1, 2, 3])('a table agrees with a map, and its copy stays as it was (seed %i)', (seed) => {
  const random = seededRandom(seed);
  const coordinate = (reach) =>
    (random() < 0.02 ? 31_250_000 * (random.int(3) - 1) : random.int(2 * reach) - reach) | 0;
  const place = () => ({ x: coordinate(seed * 2), y: coordinate(3), z: coordinate(60) });
  const body = () => new Uint8Array(1 + random.int(random() < 0.02 ? 5000 : 60)).fill(random.int(256));
  const map = new Map(
    Array.from({ length: (seed - 1) * 400 }, () => ({ ...place(), body: body() })).map((entry) => [
      keyOf(entry),
      entry,
    ]),
  );
  const table = new SectionTable([...map.values()]);
  const [copy, before] = [table.copy(), listed(map.values())];

  for (let step = 0; step < 2500; step++) {
    const entry = { ...place(), body: random() < 0.3 ? undefined : body() };
    expect(table.get(entry)?.join()).toBe(map.get(keyOf(entry))?.body.join());
    table.set(entry, entry.body);
    if (entry.body) map.set(keyOf(entry), entry);
    else map.delete(keyOf(entry));
    if (step % 25 > 0) continue;
    const low = Object.values(place()).with(1, random() < 0.3 ? -Infinity : -1);
    const high = [low[0] + random.int(3), random.int(3), low[2] + random.int(20)];
    const isInside = ({ x, y, z }) => [x, y, z].every((at, axis) => at >= low[axis] && at <= high[axis]);
    expect(listed(table.within(low, high))).toEqual(listed([...map.values()].filter(isInside)));
  }
  expect([listed(table), table.size]).toEqual([listed(map.values()), map.size]);
  expect([listed(copy), copy.size]).toEqual([before, before.length]);
  for (const entry of map.values()) table.set(entry, undefined);
  expect([[...table], table.size]).toEqual([[], 0]);
});
