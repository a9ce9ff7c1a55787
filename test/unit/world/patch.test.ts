import { crc32 } from 'node:zlib';
import { addDefaultBlocks, BlockRegistry, MemoryStore } from 'chunkwright';
import { expect, test } from 'vitest';
import { seededRandom } from '../../support/random.ts';
import { bytesOf } from '../storage/helpers.ts';
import { around, record, testWorld } from './support.ts';

const TILE = {
  name: 'tile',
  orientation: 'axis',
  textures: { width: 1, height: 1, data: Uint8Array.of(9, 8, 7, 255) },
};

/** A patch as docs/saving.md describes it. */
const patchOf = (...fields) => sealed(bytesOf(...fields));

function sealed(body) {
  const bytes = Buffer.from([0, 0, 0, 0, ...body]);
  bytes.writeUInt32LE(crc32(bytes.subarray(4), crc32('patch')));
  return new Uint8Array(bytes);
}

const HEAD = [1, 0, 'ada'];
const oneCell = (name, ...tail) => [1, name, 1, 33, 0, 0, ...tail];

test('a patch is laid out as documented', async () => {
  const world = await testWorld();
  const patches = record(world, 'patch');
  world.setBlock(-31, 0, 65, world.blocks.add({ name: 'gem', color: '#0f0' }), { origin: 'ada', data: [1] });
  world.history.undo();
  expect(patches.map(({ bytes }) => bytes)).toEqual([
    patchOf(...HEAD, 0, 'gem', ['{"color":"#0f0"}'], 1, 1, 0, 4, oneCell('gem', 0, 1, 33, '[1]')),
    patchOf(...HEAD, 1, 1, 0, 4, oneCell('')),
  ]);
});

test('a stream brings its blocks along once, to each new listener, and the mirror saves them', async () => {
  const world = await testWorld();
  const tile = world.blocks.add(TILE);
  const early = record(world, 'patch');
  world.setBlock(0, 0, 0, tile);
  world.setBlock(1, 0, 0, tile);
  expect(early[1].bytes.length).toBeLessThan(early[0].bytes.length - 20);

  const options = { store: new MemoryStore(), id: 'mirror', load: false };
  const mirror = await testWorld({ ...options, blocks: new BlockRegistry() });
  world.on('patch', ({ bytes }) => mirror.applyPatch(bytes));
  world.setBlock(2, 0, 0, tile + 1);
  world.put([3, 0, 0], 'water');
  expect([mirror.getBlock(2, 0, 0), mirror.levelAt(3, 0, 0), mirror.history.canUndo]).toEqual([2, 8, false]);
  await mirror.close();
  const { name, textures } = await testWorld(options).then((again) =>
    again.blocks.get(again.getBlock(2, 0, 0)),
  );
  expect([name, ...textures[0].data]).toEqual(['tile[axis=x]', 9, 8, 7, 255]);
});

test("the receiver's own definition wins, and a block that would fetch an address is a placeholder", async () => {
  const [world, blocks] = [await testWorld(), addDefaultBlocks()];
  const own = blocks.add({ name: 'tile', color: '#f00' });
  const mirror = await testWorld({ blocks });
  world.on('patch', ({ bytes }) => mirror.applyPatch(bytes));
  world.setBlock(0, 0, 0, world.blocks.add(TILE));
  world.setBlock(1, 0, 0, world.blocks.add({ name: 'remote', textures: 'pictures/remote.png' }));
  world.setBlock(2, 0, 0, world.blocks.idOrPlaceholder('lost'));
  expect([mirror.getBlock(0, 0, 0), mirror.nameAt(1, 0, 0), mirror.nameAt(2, 0, 0)]).toEqual([
    own,
    'remote',
    'lost',
  ]);
  expect([1, 2].map((x) => blocks.isPlaceholder(mirror.getBlock(x, 0, 0)))).toEqual([true, true]);
});

test('two worlds mirror each other without an echo, and a patch can be a step under another origin', async () => {
  const [first, second] = [await testWorld(), await testWorld()];
  const heard = record(second, 'patch');
  first.on('patch', ({ bytes }) => second.applyPatch(bytes));
  second.on('patch', ({ bytes }) => first.applyPatch(bytes, { origin: 'guest', undoable: true }));
  first.put([0, 0, 0], 'sand', { origin: 'ada' });
  second.put([0, 0, 0], 'sand', { data: 1 });
  expect(first.getData(0, 0, 0)).toBe(1);
  first.history.undo({ origin: 'guest' });
  expect(heard.map(({ sequence, origin, cause }) => `${sequence} ${origin} ${cause}`)).toEqual([
    '1 ada patch',
    '2 local edit',
    '3 guest patch',
  ]);
  expect([second.nameAt(0, 0, 0), second.getData(0, 0, 0)]).toEqual(['sand', undefined]);
});

test('an edit that only displaces flowing water is replayed too, and flow is never a step', async () => {
  const [world, mirror] = [await testWorld(), await testWorld()];
  world.put([1, 0, 0], 'sand');
  world.on('patch', ({ bytes }) => mirror.applyPatch(bytes, { undoable: true }));
  world.put([1, 0, 0], 'air');
  world.put([0, 0, 0], 'water');
  mirror.history.clear();
  world.settle();
  expect([mirror.levelAt(1, 0, 0), mirror.history.canUndo]).toEqual([7, false]);
  world.put([1, 0, 0], 'air');
  expect(mirror.levelAt(1, 0, 0)).toBe(0);
});

test('an edit of more sections than a patch may hold goes on in a second', async () => {
  const [world, mirror] = [await testWorld({ load: false }), await testWorld({ load: false })];
  world.history.group(() =>
    [0, 64].forEach((y) => world.fill({ min: [0, y, 0], max: [32 * 8200, y + 1, 1] }, 1)),
  );
  world.history.undo();
  const patches = record(world, 'patch');
  world.history.redo();
  expect(patches.map(({ sequence, bytes }) => [sequence, mirror.applyPatch(bytes)])).toEqual([
    [4, true],
    [5, true],
  ]);
  expect(mirror.saves.current.editedChunks).toBe(16_400);
});

test('many single cells are announced as a region', async () => {
  const world = await testWorld();
  const [cells, regions] = [record(world, 'blockChanged'), record(world, 'regionChanged')];
  world.applyPatch(patchOf(...HEAD, 1, 0, 0, 0, [1, 'sand', 1, 0, 4095, 0]));
  world.applyPatch(patchOf(...HEAD, 1, 0, 0, 0, [1, 'snow', 1, 0, 4096, 0]));
  expect([cells.length, regions]).toEqual([4096, [{ min: [0, 0, 0], max: [32, 5, 32] }]]);
});

test('a damaged or oversized patch is refused whole, with the cause', async () => {
  const world = await testWorld();
  const [count, patches] = [world.blocks.count, record(world, 'patch')];
  const good = [0, 'gem', ['{}'], 1, 0, 0, 0, oneCell('gem')];
  const manyNames = [65_535, ...Array.from({ length: 65_535 }, (_, index) => `n${index}`), 1, 0, 0, 0];
  const manySections = Array.from({ length: 16_384 }, (_, x) => [1, 2 * x + 2, 0, 0, oneCell('air')]).flat();
  const cases = [
    ['text', 'must be a Uint8Array'],
    [new Uint8Array(2 ** 26 + 1), 'the limit is 67108864'],
    [patchOf(2, 0, 'ada', ...good), 'version 2'],
    [patchOf(), 'The patch was refused. '],
    [patchOf(1, 0, 'a'.repeat(769)), "Its origin's length is over 768"],
    [patchOf(...HEAD, 0, 'n'.repeat(4097)), "A block name's length is over 4096"],
    [patchOf(...HEAD, 0, 'gem', 9), "A definition's length"],
    [patchOf(...HEAD, 1, 0, 0, 0, 9), "A section's length"],
    [new Uint8Array(2 ** 26), 'its checksum does not match'],
    [patchOf(1, 3, 'ada', ...good), 'Its kind is over 2'],
    [patchOf(...HEAD, ...good, 2), 'kind of an entry'],
    [patchOf(...HEAD, ...good, 0, 'odd', ['{"shape":"blob"}']), 'odd.shape'],
    [patchOf(...HEAD, ...good, 1, 0, 0, 0, oneCell('sand')), '(0, 0, 0) is malformed'],
    [patchOf(...HEAD, ...good, 1, 62_500_002, 0, 0, oneCell('sand')), 'coordinate is over'],
    [patchOf(...HEAD, ...good, 1, 2, 0, 0, [0, 0]), 'malformed'],
    [patchOf(...HEAD, ...good, 1, 2, 0, 0, oneCell('sand', 1, 0, 0, 0, 0)), 'malformed'],
    [patchOf(...HEAD, ...good, 1, 2, 0, 0, oneCell('sand', 0, 1, 34, '1')), 'malformed'],
    [patchOf(...HEAD, ...good, 1, 2, 0, 0, oneCell('sand', 0, 1, 33, '{')), 'JSON'],
    [patchOf(1, 2, 'ada', 1, 0, 0, 0, oneCell('water', 0, 1, 33, '1')), 'malformed'],
    [patchOf(1, 2, 'ada', 1, 0, 0, 0, [1, 'water', 1, 0, 4096, 0]), 'more than 4096 cells'],
    [patchOf(...HEAD, ...good, 1, 2, 0, 0, manyNames), 'do not fit'],
    [
      sealed([
        ...patchOf(...HEAD, ...good).subarray(4),
        ...Array.from({ length: 16_384 }, (_, x) => [
          ...patchOf(...manySections.slice(5 * x, 5 * x + 5)).subarray(4),
        ]).flat(),
      ]),
      'more than 16384 sections',
    ],
  ];
  for (const [bytes, cause] of cases) expect(() => world.applyPatch(bytes), cause).toThrow(cause);
  const whole = patchOf(...HEAD, ...good);
  for (let at = 0; at < whole.length; at++) {
    expect(() => world.applyPatch(whole.with(at, whole[at] ^ 16))).toThrow('refused');
    expect(() => world.applyPatch(whole.subarray(0, at))).toThrow('refused');
  }
  expect([world.blocks.count, patches, world.saves.current.isPreview]).toEqual([count, [], true]);
  expect([world.applyPatch(whole), world.nameAt(1, 0, 1)]).toEqual([true, 'gem']);
});

test('mutated patches under a good checksum are refused whole, or apply and can be saved', async () => {
  const source = await testWorld();
  const patches = record(source, 'patch');
  source.history.group(() => {
    source.fill(around(2), source.blocks.add(TILE));
    source.put([1, 1, 1], 'water', { data: { a: 1 } });
  });
  source.history.undo();
  source.on('patch', () => {});
  source.history.redo();
  const world = await testWorld();
  const [random, outcomes] = [seededRandom(1), { applied: 0, refused: 0 }];
  for (let round = 0; round < 400; round++) {
    const body = [...patches.at(-1).bytes.subarray(4)];
    body.splice(
      random.int(body.length),
      random.int(4) ? 1 : 0,
      random.int(2) ? random.int(4) : random.int(256),
    );
    const before = [world.blocks.count, world.history.bytes];
    try {
      world.applyPatch(sealed(body), { undoable: true });
      outcomes.applied++;
    } catch (error) {
      expect([error.message.slice(0, 22), world.blocks.count, world.history.bytes]).toEqual([
        'The patch was refused.',
        ...before,
      ]);
      outcomes.refused++;
    }
    world.tick();
  }
  expect(Math.min(outcomes.applied, outcomes.refused)).toBeGreaterThan(40);
  expect((await world.saves.import(await world.saves.export())).editedChunks).toBe(
    world.saves.current.editedChunks,
  );
});

test('a patch is taken up to its limits, and its origin is cut to size', async () => {
  const world = await testWorld();
  const [patches, cells] = [record(world, 'patch'), record(world, 'blockChanged')];
  world.applyPatch(
    patchOf(1, 2, 'a'.repeat(768), 1, 0, 0, 0, [1, 'water[level=7]', 2, 0, 2047, 0, 9, 2047, 0]),
  );
  expect([patches[0].origin, cells.length]).toEqual(['a'.repeat(256), 4096]);
  expect(world.applyPatch(patches[0].bytes)).toBe(false);
  const cause = (() => {
    try {
      world.applyPatch(patchOf(2));
    } catch (error) {
      return error.cause;
    }
  })();
  expect(cause.message).toBe('It has version 2, and this program reads 1.');
});

test('a patch is news if any of its sections is, and air and placeholders come without a definition', async () => {
  const world = await testWorld();
  world.put([1, 0, 1], 'sand');
  const patches = record(world, 'patch');
  expect(world.applyPatch(patchOf(...HEAD, 1, 0, 0, 0, oneCell('sand'), 1, 2, 0, 0, oneCell('lost')))).toBe(
    true,
  );
  world.put([1, 0, 1], 'air', { origin: 'ada' });
  world.put([33, 0, 1], 'air');
  world.history.undo();
  expect(patches[1].bytes).toEqual(patchOf(...HEAD, 1, 0, 0, 0, oneCell('air')));
  expect(patches[3].bytes).toEqual(patchOf(1, 0, 'local', 1, 2, 0, 0, oneCell('lost')));
});

test('the first definition of a name stays, also when the sender changes the bytes afterwards', async () => {
  const options = { store: new MemoryStore(), id: 'home' };
  const world = await testWorld(options);
  const gem = (color, x) =>
    patchOf(...HEAD, 0, 'gem', [`{"color":"${color}"}`], 1, 2 * x, 0, 0, oneCell('gem'));
  for (const bytes of [gem('#f00', 0), gem('#00f', 1)]) {
    world.applyPatch(bytes);
    bytes.fill(0);
  }
  await world.close();
  const again = await testWorld(options);
  expect([1, 33].map((x) => again.blocks.get(again.getBlock(x, 0, 1)).color)).toEqual(
    Array(2).fill([255, 0, 0, 255]),
  );
});

test("a patch's own 'lantern' comes before the built-in one, unless the world has used that", async () => {
  const patch = patchOf(...HEAD, 0, 'lantern', ['{"color":"#f00"}'], 1, 0, 0, 0, oneCell('lantern'));
  const [fresh, lit] = [await testWorld(), await testWorld()];
  lit.put([5, 0, 5], 'lantern');
  expect(lit.saves.current.editedChunks).toBe(1);
  const shapes = [fresh, lit].map(
    (world) => (world.applyPatch(patch), world.blocks.get(world.getBlock(1, 0, 1)).shape),
  );
  expect(shapes).toEqual(['cube', 'boxes']);
});

test('definitions count towards the limit of ids, each state of them, and known blocks do not', async () => {
  const world = await testWorld({ load: false });
  const room = 65_534 - world.blocks.count;
  const section = (count) => [
    count + 2,
    '',
    'stone',
    ...Array.from({ length: count }, (_, index) => `n${index}`),
    1,
    0,
    0,
    0,
  ];
  // The malformed entry at the end is reached only if the blocks fit.
  const outcome =
    (...fields) =>
    () =>
      world.applyPatch(patchOf(...HEAD, ...fields, 2));
  expect(outcome(1, 0, 0, 0, section(room))).toThrow('kind of an entry');
  expect(outcome(1, 0, 0, 0, section(room + 1))).toThrow('Its blocks do not fit the 65534 ids.');
  expect(outcome(1, 0, 0, 0, section(room - 2), 0, 'beam', ['{"orientation":"axis"}'])).toThrow('do not fit');
});
