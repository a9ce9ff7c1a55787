import { expect, test } from 'vitest';
import { createFlatGenerator, createIslandsGenerator, createTerrainGenerator } from 'chunkwright';
import { percentile } from '../../../src/playground/benchmark.ts';
import { formatLink, parseLink } from '../../../src/playground/link.ts';

test.each([
  createTerrainGenerator(),
  createTerrainGenerator({ seed: 4_000_000_000, persistence: 0.37, seaLevel: -5 }),
  createIslandsGenerator({ seed: 9 }),
  createFlatGenerator(),
])('a link to $name terrain reads back as it was written', (generator) => {
  const settings = { chunkSize: 8, mesher: 'naive', ambientOcclusion: false, timeOfDay: 0.725 };
  const view = { position: [-1e7, 3.125, 0], yaw: -2, pitch: 0, mode: 'orbit', distance: 12.5, flying: true };
  const link = parseLink(formatLink({ generator, settings, view }));
  expect(link).toMatchObject({
    generator: { name: generator.name, parameters: generator.parameters },
    settings,
    view: { ...view, yaw: expect.closeTo(-2, 3) },
    problems: [],
  });
});

test('a link that names no terrain leaves the choice of world to the saves', () => {
  expect(parseLink('?viewDistance=64&utm_source=x')).toMatchObject({ generator: undefined, problems: [] });
});

test('terrain that a link cannot make again is not named', () => {
  const generator = createFlatGenerator({ height: 7 });
  expect(formatLink({ generator, settings: {}, view: {} })).toBe('?');
});

test.each([
  ['seed=1.5', 'a whole number from 0 to 4294967295'],
  ['seed=', 'a whole number'],
  ['chunkSize=7', 'one of 8, 16, 32'],
  ['viewDistance=Infinity', 'a number from 16'],
  ['mesher=fast', 'greedy'],
  ['generator=constructor', 'one of terrain, islands, flat'],
  ['at=1,2', 'x,y,z'],
  ['at=1,2,1e99', 'x,y,z'],
  ['pitch=91', 'from -90 to 90'],
])('%s is left out, with a reason', (query, reason) => {
  const { generator, settings, view, problems } = parseLink(`?${query}&octaves=3`);
  expect(problems).toEqual([expect.stringContaining(reason)]);
  expect(problems[0]).toContain(query.split('=')[0]);
  expect(generator.parameters).toEqual(createTerrainGenerator({ octaves: 3 }).parameters);
  expect([settings, view]).toEqual([{}, {}]);
});

test('percentiles go by nearest rank', () => {
  const values = Array.from({ length: 200 }, (_, index) => 200 - index);
  expect([50, 99, 100].map((percent) => percentile(values, percent))).toEqual([100, 198, 200]);
  expect(percentile([7], 50)).toBe(7);
});
