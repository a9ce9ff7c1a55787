import { describe, expect, test } from 'vitest';
import { createMesher } from '../../../src/meshing/index.ts';
import { BlockRegistry } from '../../../src/index.ts';
import { BruteForce, decode, firstDifference, isSmeared, unitFaces } from './brute-force.ts';
import { chunkOf, everyKind, indexOf, padded, randomChunk, statesOf } from './volumes.ts';

const KINDS = ['greedy', 'culled', 'naive'];
const SEED = Number(process.env.SEED ?? 1) * 1000;
const blocks = everyKind();
const meshersWith = async (ambientOcclusion) =>
  Object.fromEntries(
    await Promise.all(
      KINDS.map(async (kind) => [kind, await createMesher(kind, { blocks, ambientOcclusion })]),
    ),
  );

// Shared by all tests, so that anything left over from an earlier chunk would show.
const shaded = await meshersWith(true);
const unshaded = await meshersWith(false);

describe('on random volumes, the meshers agree with brute force', () => {
  const MIXES = {
    'opaque cubes': statesOf(blocks, 'stone', 'dirt', 'lamp'),
    'water and rock': [
      ...statesOf(blocks, 'water'),
      ...Array(8).fill(blocks.id('water')),
      ...Array(12).fill(1),
    ],
    'see-through cubes': statesOf(blocks, 'stone', 'leaves', 'glass', 'ice', 'crystal'),
    'every kind': statesOf(blocks),
  };

  test.each(Object.keys(MIXES))('%s', (mix) => {
    const offset = Object.keys(MIXES).indexOf(mix);
    [32, 8, 16, 8, 8, 8, 8, 8].forEach((size, round) => {
      const [lit, ambientOcclusion] = [((round + offset) & 1) === 1, ((round + offset) & 2) === 0];
      const speckShare = size === 8 && round > 4 ? 0.5 : 0.01;
      const chunk = randomChunk({ seed: SEED + offset * 10 + round, size, ids: MIXES[mix], lit, speckShare });
      const truth = new BruteForce(chunk, blocks);
      const visible = truth.faces({ ambientOcclusion });
      expect(visible.length).toBeGreaterThan(0);

      for (const kind of round < 6 ? ['greedy', 'culled'] : KINDS) {
        const mesh = (ambientOcclusion ? shaded : unshaded)[kind].mesh(chunk);
        const expected = kind === 'naive' ? truth.faces({ ambientOcclusion, cull: false }) : visible;
        expect(firstDifference(unitFaces(mesh), expected), `${kind}, round ${round}`).toBeUndefined();
        expect(mesh.data.byteLength).toBe(mesh.quadCount * (lit ? 16 : 8));
        const groupOf = ({ block, face }) =>
          ['opaque', 'cutout', 'translucent'].indexOf(blocks.get(block).transparency) * 7 + face;
        expect(decode(mesh).find((quad) => quad.group !== groupOf(quad) || isSmeared(quad))).toBeUndefined();
      }
    });
  });
});

describe('greedy', () => {
  const inside = (size, id) => (x, y, z) => (Math.min(x, y, z) >= 0 && Math.max(x, y, z) < size ? id : 0);

  test.each([8, 16, 32])('makes six quads of a full chunk of %i', (size) => {
    for (const name of ['stone', 'log', 'leaves', 'ice']) {
      const chunk = {
        size,
        voxels: padded(size, inside(size, blocks.id(name))),
        light: padded(size, () => 0xa123),
      };
      expect(decode(shaded.greedy.mesh(chunk)).map(({ width, height }) => width * height)).toEqual(
        Array(6).fill(size * size),
      );
    }
  });

  test.each([32, 16])('lights a few layers of a chunk of %i, whatever the last chunk left', (size) => {
    const ids = statesOf(blocks, 'stone', 'lamp', 'glass');
    for (const low of [0, 7, size - 2]) {
      shaded.greedy.mesh(randomChunk({ seed: SEED + low, size: 32, ids, lit: true }));
      const { voxels } = randomChunk({ seed: SEED + low + 1, size, ids, speckShare: 0.3 });
      const chunk = {
        size,
        voxels: padded(size, (x, y, z) => (y === low || y === low + 1 ? voxels[indexOf(size, x, y, z)] : 0)),
        // Sun beside darkness, and values that are one bit from either.
        light: padded(
          size,
          (x, y, z) => [0xf000, 0, 0xf001, 0x8000, 0x100][((x + 9) >> 2) % (z < y ? 2 : 5)],
        ),
      };
      const expected = new BruteForce(chunk, blocks).faces();
      expect(expected.length).toBeGreaterThan(0);
      expect(firstDifference(unitFaces(shaded.greedy.mesh(chunk)), expected)).toBeUndefined();
    }
  });

  test('makes one lowered quad of the open sea', () => {
    const voxels = padded(32, (_x, y) => (y < 20 ? blocks.id('water') : 0));
    expect(decode(shaded.greedy.mesh({ size: 32, voxels, light: padded(32, () => 0xf000) }))).toMatchObject([
      { cell: [0, 19, 0], face: 2, width: 32, height: 32, drops: [2, 2, 2, 2] },
    ]);
  });
});

describe.each(['greedy', 'culled'])('%s', (kind) => {
  const quadsOf = (cells) => decode(shaded[kind].mesh(chunkOf(blocks, cells)));
  const facesBetween = (left, right) =>
    quadsOf([
      [3, 3, 3, left],
      [4, 3, 3, right],
    ])
      .filter(({ cell, face }) => (face === 0 && cell[0] === 3) || (face === 1 && cell[0] === 4))
      .map(({ block }) => blocks.get(block).name)
      .sort();

  test.each([
    ['stone', 'dirt', []],
    ['stone', 'glass', ['stone']],
    ['stone', 'water', ['stone']],
    ['glass', 'glass', []],
    ['leaves', 'leaves', []],
    ['crystal', 'crystal[axis=x]', []],
    ['water', 'water[level=3]', []],
    ['glass', 'leaves', ['glass', 'leaves']],
    ['ice', 'water', ['ice', 'water']],
    ['lava', 'water', ['lava', 'water']],
    ['stone', 'slab', ['stone']],
    ['slab', 'slab', []],
    ['slab', 'slab[half=top]', ['slab', 'slab[half=top]']],
    ['stone', 'stairs[facing=nx]', []],
    ['stone', 'glass_stairs[facing=nx]', ['stone']],
  ])('between %s and %s draws %j', (left, right, expected) => {
    expect(facesBetween(left, right)).toEqual(expected);
  });

  test('gives a flooded cave no surface', () => {
    const voxels = padded(8, (x, y) => blocks.id(y < 4 && x > 1 ? 'water' : 'stone'));
    expect(decode(shaded[kind].mesh({ size: 8, voxels })).filter(({ drops }) => drops)).toEqual([]);
  });

  test('lets no light through the edge between two blocks', () => {
    const chunk = chunkOf(blocks, [
      [3, 3, 3, 'stone'],
      [4, 4, 3, 'stone'],
      [3, 4, 4, 'stone'],
    ]);
    const light = new Uint16Array(1000);
    light[indexOf(8, 4, 4, 4)] = 0xffff;
    const top = decode(shaded[kind].mesh({ ...chunk, light })).find(
      ({ cell, face }) => face === 2 && cell[1] === 3,
    );
    expect(top.ao).toEqual([3, 2, 2, 0]);
    expect(top.light.flat()).toEqual(Array(16).fill(0));
  });

  test('lights a lamp in the dark with its own colour', () => {
    const mesh = shaded[kind].mesh({ ...chunkOf(blocks, [[3, 3, 3, 'lamp']]), light: new Uint16Array(1000) });
    expect(decode(mesh).flatMap(({ light }) => light)).toEqual(
      Array.from({ length: 24 }, () => [0, 15, 9, 2]),
    );
  });

  test.each([
    ['stone', 'air', 98_304],
    ['glass', 'ice', 196_608],
  ])('has room for a checkerboard of %s and %s', (black, white, quadCount) => {
    const ids = [blocks.id(black), blocks.id(white)];
    const voxels = padded(32, (x, y, z) => ids[(x + y + z) & 1]);
    const mesh = shaded[kind].mesh({ size: 32, voxels, light: padded(32, () => 0x1234) });
    const places = mesh.data.filter((_, word) => word % 4 === 0).sort();
    expect(mesh.quadCount).toBe(quadCount);
    expect(places.some((place, quad) => place === places[quad - 1])).toBe(false);
    expect(mesh.data.at(-1)).toBe(0x12341234);
  });
});

describe.each(KINDS)('%s as an interface', (kind) => {
  const mesher = shaded[kind];

  test('leaves its input alone, and hands over memory that it never touches again', () => {
    const chunk = randomChunk({ seed: 1, size: 8, ids: statesOf(blocks), lit: true });
    const before = structuredClone(chunk);
    for (const input of [chunk, chunkOf(blocks, [[0, 0, 0, 'stone']])]) {
      const first = mesher.mesh(input);
      const copy = structuredClone(first);
      mesher.mesh(randomChunk({ seed: 2, size: 16, ids: [1, 2] }));
      expect(first.data.buffer.byteLength).toBe(first.data.byteLength);
      expect(structuredClone(first, { transfer: [first.data.buffer] })).toEqual(copy);
      expect(mesher.mesh(input)).toEqual(copy);
    }
    expect(chunk).toEqual(before);
  });

  test('makes nothing of air', () => {
    expect(mesher.mesh(chunkOf(blocks, []))).toMatchObject({ quadCount: 0, groupEnds: Array(21).fill(0) });
  });

  test('names what is wrong with a chunk, and works afterwards', () => {
    const voxels = new Uint16Array(1000);
    expect(() => mesher.mesh()).toThrow('A chunk must be { size, voxels }');
    expect(() => mesher.mesh({ size: 12, voxels })).toThrow('size must be one of 8, 16, 32, but is 12.');
    expect(() => mesher.mesh({ size: 16, voxels })).toThrow(/voxels must hold 18³ = 5832 .* but holds 1000/);
    expect(() => mesher.mesh({ size: 8, voxels: new Uint8Array(1000) })).toThrow(/Uint16Array.*Uint8Array/);
    expect(() => mesher.mesh({ size: 8, voxels, light: new Uint16Array(512) })).toThrow('light must hold');
    for (const size of [32, 8]) {
      for (const [cell, id] of [
        [[-1, -1, -1], blocks.count],
        [[2, 3, 4], 0x8000],
        [[size, size, size], 0xffff],
      ]) {
        const unknown = new Uint16Array((size + 2) ** 3);
        unknown[indexOf(size, ...cell)] = id;
        expect(() => mesher.mesh({ size, voxels: unknown })).toThrow(
          `(${cell.join(', ')}), holds the unknown block id ${id}.`,
        );
      }
    }
    expect(mesher.mesh(chunkOf(blocks, [[7, 7, 7, 'stone']])).quadCount).toBe(6);
  });
});

test('blocks that are registered later are picked up, also with ids that need all 16 bits', async () => {
  const growing = new BlockRegistry();
  const meshers = await Promise.all(
    ['greedy', 'culled'].map((kind) => createMesher(kind, { blocks: growing })),
  );
  for (const mesher of meshers) expect(mesher.mesh(chunkOf(growing, [])).quadCount).toBe(0);
  while (growing.count < 0x8000) growing.add({ name: `fluid${growing.count}`, shape: 'fluid' });
  const ids = [
    256,
    growing.add({ name: 'stone' }),
    growing.add({ name: 'ice', transparency: 'translucent' }),
  ];
  const chunk = randomChunk({
    seed: SEED,
    size: 8,
    ids: [...ids, growing.add({ name: 'oil', shape: 'fluid' })],
    speckShare: 0.3,
  });
  const expected = new BruteForce(chunk, growing).faces();
  for (const mesher of meshers)
    expect(firstDifference(unitFaces(mesher.mesh(chunk)), expected)).toBeUndefined();
});

test('greedy tells ids apart on both sides of the one-byte limit of its first pass', async () => {
  const many = new BlockRegistry();
  while (many.count < 300)
    many.add({ name: `cube${many.count}`, transparency: many.count === 290 ? 'cutout' : 'opaque' });
  for (const ids of [[1], [126], [125, 126], [126, 127], [127, 128], [128, 256], [289, 290], [290]]) {
    // A new mesher each time, since ids left over from another chunk can turn off the shortcut for a single id.
    const mesher = await createMesher('greedy', { blocks: many });
    const chunk = randomChunk({ seed: SEED + ids[0], size: 8, ids, speckShare: 0.1 });
    const expected = new BruteForce(chunk, many).faces();
    expect(firstDifference(unitFaces(mesher.mesh(chunk)), expected), `${ids}`).toBeUndefined();
  }
});

test('createMesher names a bad argument', async () => {
  await expect(createMesher('fast', { blocks })).rejects.toThrow('one of "greedy", "culled", "naive"');
  await expect(createMesher('greedy', {})).rejects.toThrow('blocks must be a BlockRegistry');
  await expect(createMesher('greedy', { blocks, ao: true })).rejects.toThrow('no option "ao"');
  await expect(createMesher('culled', { blocks, ambientOcclusion: 1 })).rejects.toThrow('ambientOcclusion');
});
