import { crc32, deflateSync, inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { decodeSection, encodeSection } from '../../../src/storage/section-record.ts';
import { decodeWorldFile, encodeWorldFile, isWorldFile } from '../../../src/storage/world-file.ts';
import { encodeRuns, NO_RUNS, UNEDITED } from '../../../src/voxels/runs.ts';
import { seededRandom } from '../../support/random.ts';
import { bytesOf, flat, openGame, TestStore } from './helpers.ts';

/** The envelope as docs/saving.md describes it, made with zlib. */
function envelope(contents, { version = 1, size = contents.length } = {}) {
  const packed = deflateSync(contents);
  const start = Buffer.alloc(24);
  start.write('CHUNKWLD');
  [version, packed.length, size].forEach((value, index) => start.writeUInt32LE(value, 8 + 4 * index));
  start.writeUInt32LE(crc32(packed, crc32(start.subarray(0, 20))), 20);
  return Buffer.concat([start, packed]);
}

async function smallWorld(textures = { width: 1, height: 1, data: new Uint8Array([1, 2, 3, 255]) }) {
  const game = await openGame({ store: new TestStore(), generator: flat(2) });
  game.put(-33, 2, 3, game.blocks.add({ name: 'tile', textures }));
  for (let x = 0; x < 40; x++) game.put(x, x % 3, 0, x % 2 ? 'stone' : 'log[axis=z]');
  game.camera = { yaw: 1 };
  const file = await game.saves.export();
  return { game, file, contents: inflateSync(file.subarray(24)) };
}

test('any runs survive their encoding', () => {
  const span = fc.tuple(fc.nat(32_767), fc.oneof(fc.nat(3), fc.constant(32_768)), fc.nat(300));
  fc.assert(
    fc.property(fc.array(span, { maxLength: 200 }), (spans) => {
      const cells = new Uint16Array(32_768).fill(UNEDITED);
      for (const [start, length, id] of spans) cells.fill(id, start, start + length + 1);
      const runs = encodeRuns(cells);
      const decoded = decodeSection(
        encodeSection({ runs, flow: NO_RUNS, data: new Map() }, (id) => `${id} ☃`),
      );
      expect(
        decoded.runs.map((value, at) => (at % 3 === 2 ? parseInt(decoded.names[value]) : value)),
      ).toEqual(runs);
    }),
    { numRuns: 50 },
  );
});

test('the file is laid out as documented, and imports into another store', async () => {
  const { file, contents } = await smallWorld();
  const view = Buffer.from(file);
  expect([view.toString('latin1', 0, 8), view.readUInt32LE(8)]).toEqual(['CHUNKWLD', 2]);
  expect([view.readUInt32LE(12), view.readUInt32LE(16)]).toEqual([file.length - 24, contents.length]);
  expect(view.readUInt32LE(20)).toBe(crc32(file.subarray(24), crc32(file.subarray(0, 20))));
  // The key, then one name and one run, at index 31 + 3 × 32 + 2 × 1024 = 2175.
  expect(contents.includes(Buffer.from('\x06-2,0,0\x0b\x01\x04tile\x01\xff\x10\x00\x00', 'latin1'))).toBe(
    true,
  );
  expect([isWorldFile(file), isWorldFile(file.subarray(0, 7))]).toEqual([true, false]);

  const other = await openGame({ store: new TestStore() });
  const imported = await other.saves.import(new File([envelope(contents)], 'a.chunkworld'));
  expect(other.generator.name).toBe('terrain');
  await other.saves.open(imported.id);
  expect([other.at(-33, 2, 3), other.at(38, 2, 0), other.camera]).toEqual([
    'tile',
    'log[axis=z]',
    { yaw: 1 },
  ]);
  expect([...other.blocks.get(other.blocks.id('tile')).textures[0].data]).toEqual([1, 2, 3, 255]);
  expect([other.generator.parameters.height, imported.editedChunks]).toEqual([2, 3]);
});

test('a bad file is refused by name and cause, and changes nothing', async () => {
  const { file, contents } = await smallWorld();
  const store = new TestStore();
  const game = await openGame({ store });
  const blockCount = game.blocks.count;
  const cases = [
    [new Uint8Array(0), 'not a Chunkwright world'],
    [file.subarray(0, 12), 'truncated'],
    [file.subarray(0, -1), `truncated: it has ${file.length - 1} of ${file.length} bytes`],
    [file.with(40, file[40] ^ 4), 'checksum'],
    [Buffer.concat([file, Buffer.of(0)]), 'checksum'],
    [envelope(contents, { version: 3 }), 'format version 3'],
    [envelope(contents, { size: 2 ** 32 - 1 }), 'the limit is 536870912'],
    [envelope(contents, { size: 2 ** 29 }), 'less than'],
    [envelope(Buffer.alloc(2 ** 22), { size: 100 }), 'inflates past the 100 bytes'],
    [envelope(contents.subarray(0, -3)), 'damaged'],
  ];
  for (const [bytes, cause] of cases) {
    const refusal = game.saves.import(new File([bytes], 'bad.chunkworld'));
    await expect(refusal).rejects.toThrow(new RegExp(`^"bad.chunkworld" cannot be imported.*${cause}`));
  }
  expect([await game.saves.list(), game.blocks.count, game.shown.length]).toEqual([[], blockCount, 1]);
});

test('an imported block cannot make the page fetch an address', async () => {
  const { file } = await smallWorld('textures/tile.png');
  const game = await openGame({ store: new TestStore() });
  await game.saves.open((await game.saves.import(file)).id);
  expect(game.blocks.isPlaceholder(game.idAt(-33, 2, 3))).toBe(true);
});

test('every changed byte and every truncation of a file is noticed', async () => {
  const { file } = await smallWorld();
  const random = seededRandom(1);
  for (let at = 0; at < file.length; at++) {
    await expect(decodeWorldFile(file.with(at, file[at] ^ (1 + random.int(255))))).rejects.toThrow(/^It /);
    await expect(decodeWorldFile(file.subarray(0, at))).rejects.toThrow(/^It /);
  }
});

test('mutated contents under a good checksum are refused or open cleanly', async () => {
  const { contents } = await smallWorld();
  const game = await openGame({ store: new TestStore() });
  const random = seededRandom(2);
  const outcomes = { opened: 0, refused: 0 };
  for (let round = 0; round < 400; round++) {
    const bytes = [...contents];
    const value = [random.int(256), random.int(10), 48 + random.int(10), 255][random.int(4)];
    bytes.splice(random.int(bytes.length), random.int(4) ? 1 : random.int(3), value);
    const world = await game.saves.import(envelope(Buffer.from(bytes))).catch((error) => {
      expect(error.message).toMatch(
        /^The file cannot be imported\. (It is damaged|It was saved in|".*" needs)/,
      );
    });
    outcomes[world ? 'opened' : 'refused']++;
    if (!world) continue;
    await game.saves.open(world.id);
    for (const { runs } of game.world.sections.edits.within({
      min: [-1e9, -1e9, -1e9],
      max: [1e9, 1e9, 1e9],
    })) {
      for (let at = 0, end = 0; at < runs.length; end = runs[at] + runs[at + 1], at += 3) {
        const fits = runs[at] >= end && runs[at + 1] > 0 && runs[at] + runs[at + 1] <= 32_768;
        if (!fits || runs[at + 2] >= game.blocks.count) throw new Error(`A bad run in round ${round}.`);
      }
    }
    await game.saves.delete(world.id);
  }
  expect(game.notices).toEqual([]);
  expect(Math.min(outcomes.opened, outcomes.refused)).toBeGreaterThan(20);
});

test('1,000 scattered edits export to under 50 KB', async () => {
  const game = await openGame({ store: false });
  const random = seededRandom(3);
  const far = () => random.int(2e6) - 1e6;
  for (let edit = 0; edit < 1000; edit++)
    game.put(far(), random.int(256), far(), random.int(game.blocks.count));
  expect((await game.saves.export()).length).toBeLessThan(50_000);
});

const HEADER = {
  format: 2,
  name: 'Home',
  generator: { name: 'own', version: 1, parameters: {} },
  created: 1,
  edited: 1,
  opened: 1,
  revision: 1,
  sections: 9,
};
const fileOf = (...fields) => envelope(bytesOf(JSON.stringify(HEADER), ...fields));
const sectionOf = (prefix, count) => [
  count,
  ...Array.from({ length: count }, (_, index) => prefix + index),
  0,
];

test.for([
  [() => envelope(bytesOf(2 ** 24 + 1)), "The header's length is over 16777216"],
  [() => envelope(bytesOf('{"format":3}')), /^It was saved in format version 3/],
  [() => envelope(bytesOf('')).subarray(0, 23), 'It is truncated: it has only 23 bytes.'],
  [() => envelope(bytesOf('')).subarray(0, 24), 'It is truncated: it has 24 of'],
  [() => fileOf(1_000_001), 'The number of records is over 1000000'],
  [() => fileOf(1, 'k'.repeat(4097)), "A key's length is over 4096"],
  [() => fileOf(1, 'state', 2 ** 24 + 1), "A record's length is over 16777216"],
  [() => fileOf(1, '0,0,0', 2 ** 24 + 1), /^(?!.*is over 16777216)/],
  [() => fileOf(1, 'state', '['), /^It is damaged\./],
  [() => fileOf(2, 'state', '{}', 'state', '{}'), 'The record "state" comes twice.'],
  [() => fileOf(1, 'odd', '{}'), 'The record "odd" is of no known kind.'],
  [() => fileOf(1, 'entities:0,0,0', '?'), /^It is damaged\.(?!.*no known kind)/],
  [
    () => fileOf(2, '0,0,0', sectionOf('a', 40_000), '0,0,1', sectionOf('b', 30_000)),
    'The number of kinds of block must be',
  ],
  [() => fileOf(0, 0), /^It is damaged\./],
])('bad contents are refused with their cause (%#)', async ([file, cause]) => {
  await expect(decodeWorldFile(file())).rejects.toThrow(cause);
});

test("a file's count of sections is taken from its records, wherever its bytes lie in their buffer", async () => {
  const file = fileOf(1, '1,2,3', sectionOf('a', 1));
  const { header, records } = await decodeWorldFile(Uint8Array.from([9, ...file]).subarray(1));
  expect([header.sections, records.size]).toEqual([1, 1]);
});

test('a file that is too large, or no world, is refused unread, and too large a world is not exported', async () => {
  const blobOf = (bytes, size) => {
    const blob = Object.defineProperty(new Blob([bytes]), 'size', { value: size });
    return Object.assign(blob, {
      arrayBuffer: vi.fn(blob.arrayBuffer),
      slice: (...range) => new Blob([bytes]).slice(...range),
    });
  };
  const [large, other] = [blobOf(fileOf(0), 513 * 2 ** 20 + 1), blobOf('Some other file', 15)];
  await expect(decodeWorldFile(large)).rejects.toThrow('It has 537919489 bytes, and the limit is 537919488.');
  await expect(decodeWorldFile(other)).rejects.toThrow('not a Chunkwright world');
  expect([large.arrayBuffer.mock.calls, other.arrayBuffer.mock.calls]).toEqual([[], []]);
  expect((await decodeWorldFile(blobOf(fileOf(0), 513 * 2 ** 20))).header.name).toBe('Home');

  const worldOf = (size) => ({ header: HEADER, records: Object.assign([], { size }) });
  await expect(encodeWorldFile(worldOf(1_000_001))).rejects.toThrow(
    '"Home" is over a file\'s limit of 536870912 bytes or 1000000 records.',
  );
  expect(isWorldFile(await encodeWorldFile(worldOf(1_000_000)))).toBe(true);
});
