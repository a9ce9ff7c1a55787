import { deflateSync, gzipSync } from 'node:zlib';
import { addDefaultBlocks, MemoryStore, openWorld } from 'chunkwright';
import {
  FORMAT_LIMITS,
  FormatError,
  isMinecraftSave,
  minecraftTerrain,
  openMinecraftSave,
  summarizeModel,
} from 'chunkwright/formats';
import { describe, expect, test } from 'vitest';
import { formatSourceBlock } from '../../../src/formats/minecraft/source-block.ts';
import { sourceBlockOf } from '../../../src/formats/minecraft/source-of.ts';
import { modelBlockOf } from '../../../src/voxels/voxel-model.ts';
import {
  chunkOf,
  levelOf,
  loose,
  meadowSave,
  placesBetween,
  regionOf,
  regionsOf,
  zipped,
} from '../../support/minecraft-saves.ts';
import { schemRow } from '../../support/model-files.ts';

const MEADOW = await meadowSave();
const floor = (_x, y) => (y < 4 ? 'tuff' : 'air');
const FLOOR_VOXELS = 4 * 256;
const floorAt = async (place, options) => ({ place, data: await chunkOf(place, floor, options) });
const scramble = (x, y, z) => Math.imul(x * 7919 + y * 104_729 + z * 1_299_709, 0x9e3779b1) >>> 8;

async function worldOn(data, region) {
  const world = await openWorld({ generator: (await openMinecraftSave(data)).generator, store: false });
  await world.loadRegion(region);
  return world;
}
const nameAt = (world, ...cell) => world.blocks.get(world.getBlock(...cell)).name;
const sourceAt = (world, ...cell) =>
  formatSourceBlock(sourceBlockOf(modelBlockOf(world.blocks, world.getBlock(...cell))));
const surveyOf = async (data) => (await openMinecraftSave(data)).survey();

describe('every cell is where it was written', () => {
  // Indices of 4, 5, 7 and 9 bits, of which the last three cross longs or leave padding.
  const kindsAt = (x, z) => [3, 20, 100, 300][((x >> 4) & 1) + 2 * ((z >> 4) & 1)];
  const named = (x, y, z) =>
    y < -8 ? 'mod:fill' : scramble(x, y, z) % 5 ? `mod:kind_${scramble(z, x, y) % kindsAt(x, z)}` : 'air';
  const numeric = (x, y, z) => [0, '35:14', '1:3', 41, 300][scramble(x, y, z) % 5];
  const NUMERIC_NAMES = {
    0: 'air',
    '35:14': 'minecraft:red_wool',
    '1:3': 'minecraft:diorite',
    41: 'minecraft:gold_block',
    300: 'minecraft:id_300',
  };

  test.each(['1.12', '1.13', '1.15', '1.16', '1.21'])('in the layout of %s', async (version) => {
    const [bottom, top] = version === '1.21' ? [-32, 16] : [16, 32];
    const blockAt = version === '1.12' ? numeric : named;
    const files = await regionsOf(placesBetween([-1, 31], [1, 33]), blockAt, {
      version,
      heights: [bottom, top],
    });
    const world = await worldOn(loose(files), { min: [-32, -64, 480], max: [32, 64, 544] });
    const names = new Map([[0, 'air']]);
    const wrong = [];
    let voxels = 0;
    for (let y = bottom - 1; y <= top; y++) {
      for (let z = 495; z <= 528; z++) {
        for (let x = -17; x <= 16; x++) {
          const isInside = y >= bottom && y < top && z >= 496 && z < 528 && x >= -16 && x < 16;
          const written = isInside ? blockAt(x, y, z) : 'air';
          const id = world.getBlock(x, y, z);
          if (!names.has(id)) names.set(id, sourceAt(world, x, y, z));
          if (names.get(id) !== (NUMERIC_NAMES[written] ?? written))
            wrong.push([x, y, z, names.get(id), written]);
          if (id) voxels++;
        }
      }
    }
    expect(wrong.slice(0, 3)).toEqual([]);
    const survey = await surveyOf(loose(files));
    const bounds = { min: [-16, bottom, 496], maxExclusive: [16, top, 528] };
    expect(survey).toMatchObject({ voxels, bounds, regions: 4, chunks: 4 });
    expect(survey.faces).toBe(
      summarizeModel(world.copy({ min: bounds.min, max: bounds.maxExclusive })).faces,
    );
  });
});

test('old fences join across a region’s edge, and water stands in what is waterlogged', async () => {
  const fence = (x, y, z) => (y === 0 && z === 3 && (x === -1 || x === 0) ? 85 : 0);
  const old = await worldOn(
    loose(
      await regionsOf(
        [
          [-1, 0],
          [0, 0],
        ],
        fence,
        { version: '1.12' },
      ),
    ),
    { min: [-1, 0, 0], max: [1, 1, 4] },
  );
  expect(sourceAt(old, -1, 0, 3)).toMatch(/oak_fence\[east=true,north=false,south=false,.*west=false/);
  expect(sourceAt(old, 0, 0, 3)).toMatch(/oak_fence\[east=false,north=false,south=false,.*west=true/);

  const slab = (_x, y) => (y === 0 ? 'birch_slab[type=top,waterlogged=true]' : 'air');
  const wet = await worldOn(loose(await regionsOf([[0, 0]], slab)), { min: [0, 0, 0], max: [1, 1, 1] });
  expect(wet.blocks.get(wet.getFluid(0, 0, 0)).name).toBe('water');
});

/** Stored and compressed blocks as Java frames them. */
function lz4Of(data) {
  const block = (method, packed, length) => {
    const header = Buffer.alloc(21);
    header.write('LZ4Block');
    header[8] = method;
    header.writeUInt32LE(packed.length, 9);
    header.writeUInt32LE(length, 13);
    return Buffer.concat([header, packed]);
  };
  const lengthBytes = (count) =>
    count < 15 ? [] : [...Array(Math.floor((count - 15) / 255)).fill(255), (count - 15) % 255];
  const run = Buffer.from(data).indexOf(Buffer.alloc(300));
  const [head, tail] = [data.subarray(10, run + 1), data.subarray(run + 300)];
  const packed = Buffer.from([
    0xff,
    ...lengthBytes(head.length),
    ...head,
    1,
    0,
    ...lengthBytes(299 - 4),
    0xf0,
    ...lengthBytes(tail.length),
    ...tail,
  ]);
  return Buffer.concat([
    block(0x16, data.subarray(0, 10), 10),
    block(0x26, packed, data.length - 10),
    block(0x16, Buffer.alloc(0), 0),
  ]);
}

test('reads each compression, outside files, and lengths that are one short', async () => {
  const chunks = await Promise.all(placesBetween([0, 0], [6, 1]).map((place) => floorAt(place)));
  const ways = [
    (data) => ({ method: 1, packed: gzipSync(data) }),
    () => ({ short: 1 }),
    (data) => ({ method: 3, packed: data }),
    (data) => ({ method: 4, packed: lz4Of(data) }),
    () => ({ method: 130, packed: Buffer.alloc(0) }),
    (data) => ({ method: 1, packed: gzipSync(data), short: 1 }),
  ];
  const region = regionOf(chunks.map((chunk, at) => ({ ...chunk, ...ways[at](chunk.data) })));
  const files = { 'region/r.0.0.mca': region, 'region/c.4.0.mcc': deflateSync(chunks[4].data) };
  expect(await surveyOf(loose(files))).toMatchObject({ voxels: 6 * FLOOR_VOXELS, warnings: [] });
});

test('unfinished chunks are left out, and counted', async () => {
  const statuses = ['full', 'minecraft:full', 'fullchunk', 'minecraft:carvers', 'features'];
  const region = regionOf(await Promise.all(statuses.map((status, x) => floorAt([x, 0], { status }))));
  expect(await surveyOf(region)).toMatchObject({ voxels: 3 * FLOOR_VOXELS, chunks: 3, unfinishedChunks: 2 });
});

describe('a damaged chunk costs itself and a warning', async () => {
  const [left, middle, right] = await Promise.all([0, 1, 2].map((x) => floorAt([x, 0])));
  const flipped = deflateSync(middle.data);
  flipped[flipped.length - 1] ^= 1;
  const hugeLz4 = lz4Of(middle.data);
  hugeLz4.writeUInt32LE(2 ** 31, 13);
  const stripes = await chunkOf([1, 0], (x) => ['tuff', 'dirt', 'sand'][x % 3]);
  stripes[Buffer.from(stripes).indexOf('data') + 20] = 0x30;
  const wide = await chunkOf([1, 0], (x, y) => `mod:kind_${x + (y === 0 ? 1 : 0)}`);
  wide[Buffer.from(wide).indexOf('data') + 15] = 17;

  test.each([
    ['a false checksum', { packed: flipped }, /truncated or damaged/],
    ['cut-off data', { packed: deflateSync(middle.data).subarray(0, 40) }, /truncated or damaged/],
    ['cut-off NBT', { data: middle.data.subarray(0, 300) }, /NBT data is truncated/],
    ['an unknown method', { method: 9 }, /unknown method, 9/],
    ['a missing outside file', { method: 130 }, /\.mcc file/],
    ['an index past its palette', { data: stripes }, /index that its palette lacks/],
    ['a wide index past its palette', { data: wide }, /index that its palette lacks/],
    ['too much data', { data: Buffer.alloc(FORMAT_LIMITS.chunkBytes + 1) }, /more than 32 MiB/],
    ['too much LZ4 data', { method: 4, packed: hugeLz4 }, /more than 32 MiB/],
  ])('%s', async (_, flaw, cause) => {
    const region = regionOf([left, { ...middle, ...flaw }, right]);
    const { voxels, warnings } = await surveyOf(region);
    expect(voxels).toBe(2 * FLOOR_VOXELS);
    expect(warnings).toEqual([expect.stringMatching(/chunks were left out: 1\. The chunk at x 16, z 0/)]);
    expect(warnings[0]).toMatch(cause);
  });

  test('in a world, as one notice', async () => {
    const world = await worldOn(regionOf([left, { ...middle, packed: flipped }, right]), {
      min: [0, -32, 0],
      max: [48, 64, 16],
    });
    expect([15, 16, 32].map((x) => nameAt(world, x, 0, 0))).toEqual([
      'minecraft:tuff',
      'air',
      'minecraft:tuff',
    ]);
    expect(world.notices).toEqual([
      { kind: 'generator', message: expect.stringMatching(/x 16, z 0 .* left out/) },
    ]);
  });

  test('wherever a byte is changed, or the file is cut', async () => {
    const whole = regionOf([left, { ...middle, method: 3, packed: middle.data }, right]);
    for (let round = 0; round < 30; round++) {
      const region = Buffer.from(whole);
      region[3 * 4096 + (round % 2 ? round * 7 : middle.data.length - round * 2)] ^=
        scramble(round, 0, 0) | 1;
      expect((await surveyOf(region)).voxels).toBeGreaterThanOrEqual(2 * FLOOR_VOXELS);
    }
    expect(await surveyOf(whole.subarray(0, 4 * 4096))).toMatchObject({
      voxels: 2 * FLOOR_VOXELS,
      warnings: [expect.stringMatching(/cut off/)],
    });
  });

  test('and a region that inflates past what its zip declares costs that region', async () => {
    const zip = Buffer.from(
      zipped({
        'r.1.0.mca': Buffer.concat([regionOf([await floorAt([32, 0])]), Buffer.alloc(2 ** 20)]),
        'r.0.0.mca': regionOf([left]),
      }),
    );
    zip.writeUInt32LE(40_000, zip.indexOf('PK\x01\x02') + 24);
    expect(await surveyOf(zip)).toMatchObject({
      voxels: FLOOR_VOXELS,
      warnings: [expect.stringMatching(/more than the zip declares/)],
    });
    zip.writeUInt32LE(FORMAT_LIMITS.inflatedBytes + 1, zip.indexOf('PK\x01\x02') + 24);
    expect((await surveyOf(zip)).warnings).toEqual([expect.stringMatching(/more than 256 MiB/)]);
  });
});

test('a folder and its zip are one save, which worlds find again by this fingerprint', async () => {
  // Without compression, so that the bytes do not depend on zlib's version.
  const { data } = await floorAt([0, 0]);
  const region = Buffer.concat([
    regionOf([{ place: [0, 0], method: 3, packed: data }]),
    Buffer.alloc(50_000, 7),
  ]);
  const files = { 'a/level.dat': await levelOf('§aPinned', [5, 64, 6], 90), 'a/region/r.0.0.mca': region };
  for (const given of [loose(files), zipped(files)]) {
    const { name, generator } = await openMinecraftSave(given);
    expect(name).toBe('Pinned');
    expect(generator).toMatchObject({ name: 'minecraft', version: 1 });
    expect(generator.parameters).toEqual({
      save: 'db47aef6764b325ea1860bd053481662',
      x: 5,
      y: 4,
      z: 6,
      yaw: 90,
      bottom: -64,
      top: 320,
    });
  }
});

test('the spawn is on open ground: near that of level.dat, or amid the finished chunks', async () => {
  const { generator } = await openMinecraftSave(loose(MEADOW));
  expect(generator.spawn()).toEqual({ position: [3.5, 8 + 1.62, 4.5], yaw: 0, pitch: 0 });
  const elsewhere = { ...MEADOW, 'world/level.dat': await levelOf('Far', [9000, 64, 0]) };
  expect((await openMinecraftSave(loose(elsewhere))).spawn).toEqual([31, 8, 0]);
  const broken = await openMinecraftSave(
    loose({ ...MEADOW, 'world/level.dat': MEADOW['world/level.dat'].subarray(0, 30) }),
  );
  expect(broken).toMatchObject({ name: 'world', warnings: [expect.stringMatching(/level\.dat is damaged/)] });
  const row = await Promise.all(
    placesBetween([64, 0], [73, 1]).map((place) =>
      floorAt(place, { status: place[0] > 69 ? 'full' : 'noise' }),
    ),
  );
  expect((await openMinecraftSave(new File([regionOf(row)], 'renamed.bin'))).spawn).toEqual([
    71 * 16 + 8,
    4,
    8,
  ]);
});

test('one dimension opens at a time, and entities are no terrain', async () => {
  const roofed = (_x, y) => (y === 31 ? 'bedrock' : y < 3 || y > 20 ? 'netherrack' : 'air');
  const files = loose({
    ...MEADOW,
    ...(await regionsOf([[0, 0]], roofed, { folder: 'world/DIM-1/region', heights: [0, 32] })),
    ...(await regionsOf([[40, 0]], floor, { folder: 'world/entities' })),
  });
  const save = await openMinecraftSave(files);
  expect(save.warnings).toEqual([expect.stringMatching(/world\/DIM-1\/region\.$/)]);
  expect((await save.survey()).chunks).toBe(16);
  expect((await openMinecraftSave(files, { dimension: 'nether' })).spawn).toEqual([8, 3, 8]);
  await expect(openMinecraftSave(files, { dimension: 'end' })).rejects.toThrow(/no regions of the end/);
});

test('a refusal names its cause, and a model is no save', async () => {
  const level = { 'w/level.dat': MEADOW['world/level.dat'] };
  for (const [files, cause] of [
    [{ ...level, 'w/db/CURRENT': Buffer.from('x') }, /Bedrock Edition/],
    [{ ...level, 'w/region/r.0.0.mcr': Buffer.from('x') }, /before Minecraft 1\.2/],
    [{ ...level, 'w/icon.png': Buffer.from('x') }, /no Minecraft region/],
    [
      await regionsOf([[0, 0]], floor, { status: 'noise' }),
      /no chunk with blocks that Minecraft has finished/,
    ],
  ]) {
    expect(await isMinecraftSave(loose(files))).toBe(true);
    const refusal = await openMinecraftSave(loose(files), { name: 'Mine' }).catch((error) => error);
    expect(refusal).toBeInstanceOf(FormatError);
    expect(refusal.message).toMatch(/^Mine: /);
    expect(refusal.message).toMatch(cause);
  }
  expect(await isMinecraftSave(new File([await schemRow(['stone'])], 'r.0.0.mca'))).toBe(false);
  expect(
    await isMinecraftSave(Buffer.from(Array.from({ length: 40_000 }, (_, at) => scramble(at, 0, 0)))),
  ).toBe(false);
});

test('what is built comes back over a copy of the files, of which only the near are read', async () => {
  const save = await openMinecraftSave(loose(MEADOW));
  const store = new MemoryStore();
  const first = await openWorld({ id: 'meadow', store, generator: save.generator });
  first.setBlock(1, 8, 1, first.blocks.id('lamp'));
  first.setBlock(2, 7, 1, 0);
  await first.close();
  await expect(openWorld({ id: 'meadow', store })).rejects.toThrow(/generator "minecraft"/);

  const asked = [];
  const again = await openWorld({
    id: 'meadow',
    store,
    generators: [minecraftTerrain((name) => (asked.push(name), save.read(name)))],
  });
  await again.loadRegion({ min: [0, 0, 0], max: [16, 16, 16] });
  expect(
    [
      [1, 8, 1],
      [2, 7, 1],
      [1, 7, 1],
    ].map((cell) => nameAt(again, ...cell)),
  ).toEqual(['lamp', 'air', 'grass']);
  expect(asked.map((name) => name.slice(33))).toEqual(['index.json', 'r.0.0.mca']);
  await again.close();
});

test('from afar the ground keeps its height and its top, and a lake and a wall stay', async () => {
  const blockAt = (x, y, z) => {
    if (x === 21 && y >= 32 && y < 48) return 'gold_block';
    if (y >= 32) return y === 32 ? 'poppy' : 'air';
    return x < 16 && y > 29
      ? 'water'
      : y === 31
        ? 'grass_block'
        : y > 8 && y < 20 && z > 3
          ? 'cave_air'
          : 'stone';
  };
  const { generator } = await openMinecraftSave(
    loose(await regionsOf(placesBetween([0, 0], [4, 1]), blockAt, { heights: [0, 48] })),
  );
  for (const step of [2, 4, 8, 16]) {
    const [blocks, size] = [addDefaultBlocks(), 64 / step];
    const voxels = new Uint16Array(size ** 3);
    await generator.generate({ origin: [0, 0, 0], size, step }, voxels, blocks);
    const at = (...cell) => {
      const [x, y, z] = cell.map((part) => Math.floor(part / step));
      return blocks.get(voxels[x + size * (z + size * y)]).name;
    };
    expect(
      [at(50, 32, 8), at(50, 31, 8), at(50, 14, 8), at(8, 31, 8), at(50, 31, 16)],
      `step ${step}`,
    ).toEqual(['air', 'grass', 'stone', 'water', 'air']);
    if (step < 16) expect(at(21, 40, 8)).toBe('minecraft:gold_block');
  }
});
