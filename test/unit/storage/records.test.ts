// Each kind of record, built by hand from docs/saving.md: what is accepted at its limit, and how the rest is refused.
import { crc32 as zlibCrc32 } from 'node:zlib';
import { expect, test } from 'vitest';
import { blockNameOf, decodeBlock, encodeBlock, fetchesTextures } from '../../../src/storage/block-record.ts';
import { crc32 } from '../../../src/base/crc32.ts';
import { fingerprint, seal, unseal } from '../../../src/storage/checksum.ts';
import { describeDamage, Records, unsealWorld } from '../../../src/storage/records.ts';
import { decodeSection, sectionPlace } from '../../../src/storage/section-record.ts';
import { SectionTable } from '../../../src/storage/section-table.ts';
import { blankHeader, decodeHeader, decodeState, encodeHeader } from '../../../src/storage/world-header.ts';
import { bytesOf } from './helpers.ts';

const HEADER = {
  name: 'Home',
  generator: { name: 'own', version: 1, parameters: {} },
  created: 1,
  edited: 2,
  opened: 3,
  revision: 4,
  mark: 5,
  sections: 6,
};
const json = (value) => new TextEncoder().encode(JSON.stringify(value));
const pixel = (red) => ({ width: 1, height: 1, data: Uint8Array.of(red, 0, 0, 255) });

test("checksums are zlib's, and a seal covers the key and every byte", () => {
  const samples = Array.from({ length: 64 }, (_, length) =>
    Uint8Array.from({ length }, (_, at) => at * length),
  );
  expect(samples.map((bytes) => crc32(bytes, 7))).toEqual(samples.map((bytes) => zlibCrc32(bytes, 7)));
  expect(samples.map((bytes) => parseInt(fingerprint(bytes), 16))).toEqual(
    samples.map((bytes) => zlibCrc32(bytes)),
  );
  expect(fingerprint(samples[0])).toBe('00000000');
  for (const body of samples.slice(0, 3)) {
    const sealed = seal('key', body);
    expect([unseal('key', sealed), unseal('other', sealed), unseal('key', [...sealed])]).toEqual([
      body,
      undefined,
      undefined,
    ]);
  }
  expect(unseal('', new Uint8Array(3))).toBeUndefined();
});

test('only the plain spelling of a place in the world names a section', () => {
  expect(['0,0,0', '-12,345,-6789', '31250000,-31250000,31250000'].map(sectionPlace)).toEqual([
    { x: 0, y: 0, z: 0 },
    { x: -12, y: 345, z: -6789 },
    { x: 31_250_000, y: -31_250_000, z: 31_250_000 },
  ]);
  for (const odd of ['-0', '01', '1.5', '31250001', '-31250001', 'a1', '1a', '']) {
    for (const axis of [0, 1, 2]) expect(sectionPlace([1, 1, 1].with(axis, odd).join())).toBeUndefined();
  }
  expect(['block:a', 'a block:a', 'state'].map(blockNameOf)).toEqual(['a', undefined, undefined]);
});

test.for([
  [[65_536], 'The number of block names is over 65535'],
  [[1, 'n'.repeat(4097)], "A block name's length is over 4096"],
  [[1, 'n', 2, 0, 0, 0], 'The number of runs is over 1'],
  [[1, 'n', 1, 32_768, 0, 0], 'The gap before a run is over 32767'],
  [[1, 'n', 2, 7, 2, 0, 32_758, 0, 0], 'The gap before a run is over 32757'],
  [[1, 'n', 1, 7, 32_761, 0], "A run's length is over 32760"],
  [[1, 'n', 1, 0, 0, 1], "A run's block is over 0"],
  [[0, 0, 0, 32_769], 'The number of cells with data is over 32768'],
  [[0, 0, 0, 1, 32_768, '1'], "A cell's index is over 32767"],
  [[0, 0, 0, 1, 0, '1'.repeat(65_537)], "The length of a cell's data is over 65536"],
  [[0, 0, 0, 1, 0, '{'], 'JSON'],
  [[0, 0, 0, 0, 0], /./],
])('a bad section is refused with its cause (%#)', ([fields, cause]) => {
  expect(() => decodeSection(bytesOf(...fields))).toThrow(cause);
});

test('a section may reach its last cell', () => {
  expect(decodeSection(bytesOf(2, 'a', 'b', 1, 32_767, 0, 1, 1, 0, 32_767, 0, 1, 32_767, '7'))).toEqual({
    names: ['a', 'b'],
    runs: Uint16Array.of(32_767, 1, 1),
    flow: Uint16Array.of(0, 32_768, 0),
    data: new Map([[32_767, '7']]),
  });
});

test('a block is its sorted fields and each of its images once, whatever its name', () => {
  const [top, side] = [pixel(1), pixel(2)];
  const definition = {
    textures: { top, side, bottom: 'dirt' },
    name: 'a',
    variants: [{ when: { half: 'top' }, textures: top }],
    shape: 'slab',
    color: '#123',
  };
  const fields =
    '{"color":"#123","shape":"slab","textures":[0,0,1,"dirt",0,0],"variants":[{"when":{"half":"top"},"textures":[1,1,1,1,1,1]}]}';
  const body = bytesOf(fields, 1, 1, side.data, 1, 1, top.data);
  expect(encodeBlock(definition)).toEqual(body);
  expect(decodeBlock('b', body)).toMatchObject({
    name: 'b',
    textures: { px: side, py: top, ny: 'dirt' },
    variants: [{ textures: { nz: top } }],
  });
  expect(decodeBlock('c', bytesOf('{"textures":"dirt"}'))).toStrictEqual({ name: 'c', textures: 'dirt' });
});

test.for([
  [[2 ** 24 + 1], "A definition's length is over 16777216"],
  [['{}', 65_536], "A texture's width is over 65535"],
  [['{}', 1, 65_536], "A texture's height is over 65535"],
  [['{}', 1, 1, 9], "A texture's length"],
  [
    ['{"textures":[0,0,0,0,0,1]}', 1, 1, pixel(1).data],
    "A texture's number must be a whole number from 0 to 0",
  ],
  [['{}', ...Array.from({ length: 5000 }, () => [1, 1, pixel(1).data]).flat()], /./],
  [['{"shape":"blob"}'], 'a.shape'],
])('a bad block is refused with its cause (%#)', ([fields, cause]) => {
  expect(() => decodeBlock('a', bytesOf(...fields))).toThrow(cause);
});

test('only names of our own art and embedded pictures are sure to fetch nothing', () => {
  const sources = [
    'dirt',
    'data:image/png;base64,AA',
    pixel(1),
    'a.png',
    '/dirt',
    'dirt/',
    'a?data:image/',
    'data:text/html,',
  ];
  const expected = [false, false, false, true, true, true, true, true];
  expect(sources.map((textures) => fetchesTextures({ name: 'a', textures }))).toEqual(expected);
  expect(
    sources.map((top) =>
      fetchesTextures({ name: 'a', variants: [{ textures: { top, side: 'dirt', bottom: 'dirt' } }] }),
    ),
  ).toEqual(expected);
  expect(fetchesTextures({ name: 'a' })).toBe(false);
});

test('a header comes back whole, and names the field that is wrong', () => {
  expect(decodeHeader(encodeHeader(HEADER))).toEqual(HEADER);
  for (const key of ['format', 'created', 'edited', 'opened', 'revision', 'mark', 'sections'])
    expect(() => decodeHeader(json({ format: 2, ...HEADER, [key]: -1 }))).toThrow(
      `The header's ${key} must be`,
    );
  expect(() => decodeHeader(json({ format: 3 }))).toThrow(
    'It was saved in format version 3, and this program reads up to 2.',
  );
  expect([decodeState(undefined), decodeState(json({ camera: {}, settings: 7, userData: [] }))]).toEqual([
    {},
    { camera: {} },
  ]);
  const names = ['Own', 'Own (2)', 'Own (3)'];
  expect(names.map((_, count) => blankHeader(HEADER.generator, names.slice(0, count)).name)).toEqual(names);
  expect(blankHeader({ name: 'n'.repeat(200), parameters: {} })).toMatchObject({
    name: `N${'n'.repeat(99)}`,
    opened: 0,
    revision: 0,
  });
});

test('a newer header is not passed over for its spare, and whatever is no record is kept as damage', () => {
  const sealed = (key, body) => [key, seal(key, body)];
  const spare = sealed('spare header', encodeHeader(HEADER));
  expect(unsealWorld(new Map([sealed('header', json({ format: 3 })), spare])).message).toMatch(
    'format version 3',
  );
  const stored = new Map([
    sealed('header', json({})),
    spare,
    sealed('state', json({})),
    ['odd', 12],
    ['1,2,3', Uint8Array.of(1)],
    ['damaged:1:old', 0],
  ]);
  const { header, records, damaged } = unsealWorld(stored);
  expect([header, [...records], [...damaged]]).toEqual([
    HEADER,
    [['state', json({})]],
    [
      ['odd', json(12)],
      ['1,2,3', Uint8Array.of(1)],
    ],
  ]);
  const told = (...keys) => describeDamage(HEADER, keys);
  expect(told('1,2,3', 'odd', 'block:a')).toBe(
    'Part of "Home" is damaged and was set aside: the chunk at (32, 64, 96), the record "odd", the block "a". The rest is whole.',
  );
  expect(told('a', 'b', 'c', 'd', 'e')).toMatch(/"c" and 2 more\. /);
});

test('records are a map of their own bytes, whose copy goes its own way', () => {
  const body = Uint8Array.of(1);
  const records = new Records([
    ['state', body],
    ['1,2,3', body],
  ]);
  const copy = records.copy();
  body[0] = 2;
  for (const key of ['state', '1,2,3']) records.set(key, undefined);
  records.set('block:a', body);
  expect([records.size, [...records], records.get('state')]).toEqual([1, [['block:a', body]], undefined]);
  expect([copy.size, copy.get('state'), copy.get('1,2,3')]).toEqual([2, Uint8Array.of(1), Uint8Array.of(1)]);
});

test('a table keeps its pages small and even, so that a change copies little', () => {
  const entries = Array.from({ length: 3000 }, (_, z) => ({
    x: 0,
    y: 0,
    z,
    body: new Uint8Array(z % 500 === 250 ? 3000 : 20),
  }));
  const grown = new SectionTable();
  for (const entry of entries) grown.set(entry, entry.body);
  for (const table of [grown, new SectionTable([...entries])]) {
    const sizes = [...new Set([...table].map(({ body }) => body.buffer))].map(({ byteLength }) => byteLength);
    // A large record has a page to itself: its bytes, a place of 4 and a length of 2.
    expect(sizes.filter((size) => size > 2048)).toEqual(Array(6).fill(3006));
    expect(sizes.length).toBeLessThan(6 + (3000 * 25) / 900);
  }
});
