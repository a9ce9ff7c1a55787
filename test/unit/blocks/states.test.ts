import { addDefaultBlocks, BlockRegistry, createMesher } from 'chunkwright';
import { expect, test } from 'vitest';
import { choicesOf } from '../../../src/blocks/state-values.ts';
import { applyCoarseEdits } from '../../../src/terrain/coarse-edits.ts';
import { chunkOf } from '../meshing/volumes.ts';

function everyState(blocks, name) {
  const first = blocks.id(name);
  return Object.entries(choicesOf(blocks.get(first).definition)).reduce(
    (ids, [key, values]) => ids.flatMap((id) => values.map((value) => blocks.with(id, { [key]: value }))),
    [first],
  );
}

test('released blocks keep their ids, and all built-in ones fit a byte', () => {
  const blocks = addDefaultBlocks();
  const ids = ['plank_slab', 'plank_stairs[facing=px,half=top]', 'water', 'blossom_leaves'].map((name) =>
    blocks.id(name),
  );
  expect(ids).toEqual([47, 56, 78, 88]);
  expect(blocks.count).toBeLessThan(256);
});

test.each(['door', 'trapdoor', 'gate', 'fence', 'ladder', 'torch', 'chest', 'brick_stairs', 'stone_slab'])(
  'every state of %s turns and mirrors as its boxes do, and is found by its name',
  (name) => {
    const blocks = addDefaultBlocks();
    const random = [...Array(400).keys()].map((n) =>
      [0.7549, 0.5698, 0.3247].map((step) => (0.01234 + n * step) % 1),
    );
    const filled = (id, move = (point) => point) =>
      random
        .map(move)
        .map((point) =>
          blocks
            .get(id)
            .boxes.some(({ min, max }) => point.every((at, axis) => at > min[axis] && at < max[axis])),
        )
        .join();
    for (const id of everyState(blocks, name)) {
      expect(blocks.id(blocks.get(id).name)).toBe(id);
      expect(filled(blocks.turned(id, 1), ([x, y, z]) => [z, y, 1 - x])).toBe(filled(id));
      expect(filled(blocks.mirrored(id, 'x'), ([x, y, z]) => [1 - x, y, z])).toBe(filled(id));
      expect(filled(blocks.mirrored(id, 'z'), ([x, y, z]) => [x, y, 1 - z])).toBe(filled(id));
      if ('half' in blocks.get(id).properties)
        expect(filled(blocks.mirrored(id, 'y'), ([x, y, z]) => [x, 1 - y, z])).toBe(filled(id));
    }
  },
);

test('states take ids only when asked for, and another registry can repeat them', () => {
  const blocks = addDefaultBlocks();
  const { count } = blocks;
  const names = [
    'door[open=true]',
    'post[in=water[level=3]]',
    'door[open=ajar]',
    'door[]',
    'post[in=stone]',
    'door[in=door[in=water]]',
  ];
  expect([names.map((name) => blocks.has(name)), blocks.count]).toEqual([
    [true, true, false, false, false, false],
    count,
  ]);
  expect(blocks.id('door[open=false,facing=nz]')).toBe(blocks.id('door'));
  for (const name of names) blocks.idOrPlaceholder(name);
  const copy = new BlockRegistry();
  for (const recipe of structuredClone(blocks.recipesFrom(1))) copy.repeat(recipe);
  expect(names.map((_, index) => copy.get(count + index).name)).toEqual(names);
  expect(() => blocks.with(blocks.id('door'), { open: 3 })).toThrow(/door\.open must be one of/);
});

test.each([
  [{ states: { lit: [] } }, /a\.states\.lit\.length/],
  [{ states: { lit: ['a,b'] } }, /different words/],
  [{ states: { lit: [1, '1'] } }, /different words/],
  [{ shape: 'slab', states: { half: [1] } }, /built-in property/],
  [{ variants: [{ when: { lit: true } }] }, /when has no option "lit"/],
  [{ variants: [{ when: {}, shape: 'fluid' }] }, /variants\[0\]\.shape/],
  [{ variants: [{ when: {}, textures: 3 }] }, /variants\[0\]\.textures/],
  [{ toggles: 'open' }, /a\.toggles/],
  [{ upright: true, orientation: 'axis' }, /a\.orientation/],
  [{ shape: 'fluid', tall: true }, /is a fluid/],
  [{ slippery: 2 }, /a\.slippery/],
  [{ onUse: 'ring' }, /a\.onUse must be a function/],
])('refuses %j', (fields, message) => {
  expect(() => new BlockRegistry().add({ name: 'a', ...fields })).toThrow(message);
});

test('an invisible block is solid, has no faces and hides none', async () => {
  const blocks = addDefaultBlocks();
  const barrier = blocks.get(blocks.add({ name: 'barrier', invisible: true }));
  const chunk = chunkOf(blocks, [
    [1, 1, 1, 'barrier'],
    [2, 1, 1, 'stone'],
  ]);
  for (const kind of ['greedy', 'culled'])
    expect((await createMesher(kind, { blocks })).mesh(chunk).quadCount).toBe(6);
  expect([barrier.solid, barrier.boxes.length]).toEqual([true, 1]);
});

test.each([2, 4, 8, 16])(
  'at a step of %i a pole stays, a torch on it shines, and a carpet does not grow',
  (step) => {
    const blocks = addDefaultBlocks();
    const [stone, torch, carpet] = ['stone', 'torch', 'red_carpet'].map((name) => blocks.id(name));
    const pole = [...Array(17).keys()].flatMap((y) => [y * 1024, 1, y < 16 ? stone : torch]);
    const edits = [
      { x: 0, y: 0, z: 0, runs: Uint16Array.from(pole) },
      { x: 1, y: 0, z: 0, runs: Uint16Array.of(0, 1024, carpet) },
    ];
    const voxels = new Uint16Array(34 ** 3);
    const light = applyCoarseEdits({ origin: [0, 0, 0], size: 34, step }, voxels, edits, blocks);
    expect([...voxels].filter(Boolean)).toEqual([...Array(16 / step).fill(stone), torch]);
    expect([light[(16 / step) * 34 ** 2], light.at(-1)]).toEqual([0xfeb6, 0xf000]);
  },
);

test('a coarse cell is emptied once more than half of it is dug out', () => {
  const blocks = addDefaultBlocks();
  const after = (dug) => {
    const voxels = new Uint16Array(34 ** 3).fill(3);
    const runs = Uint16Array.from([0, 1, 32, 33, 1024].slice(0, dug).flatMap((index) => [index, 1, 0]));
    applyCoarseEdits({ origin: [0, 0, 0], size: 34, step: 2 }, voxels, [{ x: 0, y: 0, z: 0, runs }], blocks);
    return voxels[0];
  };
  expect([4, 5].map(after)).toEqual([3, 0]);
});
