import { gzipSync } from 'node:zlib';
import { addDefaultBlocks } from 'chunkwright';
import { FormatError, readModel, summarizeModel } from 'chunkwright/formats';
import { Float32, Int16 } from 'nbtify';
import { expect, test } from 'vitest';
import { pixelsOf } from '../../../src/formats/block-looks.ts';
import { FLOWERS, FURNISHINGS, MATERIALS, PLANTS } from '../../../src/formats/minecraft/looks/colors.ts';
import { registerPalette } from '../../../src/voxels/voxel-model.ts';
import { nbt, schem, schemRow, schemTags, voxelsOf } from '../../support/model-files.ts';

/** The states that a row of names becomes in a world. */
async function statesOf(names, options) {
  const { model } = await readModel(await schemRow(names), options);
  const blocks = addDefaultBlocks();
  const ids = registerPalette(model, blocks);
  return names.map((_, x) => blocks.get(ids[model.get(x, 0, 0)]));
}
const namesOf = async (names, options) => (await statesOf(names, options)).map(({ name }) => name);
const fills = ({ boxes }, ...point) =>
  boxes.some(({ min, max }) => point.every((place, axis) => place > min[axis] && place < max[axis]));

test.each([1, 2, 3])('reads version %i, with gaps and two-byte indices in its palette', async (version) => {
  const palette = { 'minecraft:air': 0, stone: 300, 'minecraft:sand': 7, 'minecraft:structure_void': 8 };
  const cells = [300, 0, 0, 0, 0, 7, 0, 8, 7, 0, 0, 0];
  const result = await readModel(await schem({ size: [2, 2, 3], palette, cells, version }));
  expect(voxelsOf(result.model)).toEqual({ '0,0,0': 'stone', '1,0,2': 'sand', '0,1,1': 'sand' });
  expect(result).toMatchObject({ format: 'schem', paletteEntries: 4, unknownBlocks: [], warnings: [] });
  expect(result.sourceBlocks).toEqual([
    { name: 'minecraft:sand', count: 2 },
    { name: 'minecraft:stone', count: 1 },
  ]);
});

test('sizes are unsigned, and the gzip and the blocks may be missing', async () => {
  const { Schematic } = schemTags({ size: [40_000, 1, 2], palette: {}, cells: [], version: 3 });
  delete Schematic.Blocks;
  const { model } = await readModel(await nbt(Schematic, 'Schematic'));
  expect([model.size, model.voxelCount]).toEqual([[40_000, 1, 2], 0]);
});

test('names become our blocks, lying the same way', async () => {
  const cases = {
    'grass_block[snowy=false]': 'grass',
    'oak_log[axis=x]': 'log[axis=x]',
    'cherry_log[axis=z]': 'minecraft:cherry_log[axis=z]',
    'oak_slab[type=top]': 'plank_slab[half=top]',
    'oak_stairs[facing=east,half=top,shape=straight]': 'plank_stairs[facing=px,half=top]',
    'water[level=0]': 'water',
    'water[level=3]': 'water[level=5]',
    cave_air: 'air',
  };
  expect(await namesOf(Object.keys(cases))).toEqual(Object.values(cases));
});

test('shapes follow their properties', async () => {
  const [fence, pane, corner, door, openDoor, hatch, double] = await statesOf([
    'birch_fence[east=true,south=true,north=false,west=false]',
    'red_stained_glass_pane[west=true]',
    'oak_stairs[facing=south,half=bottom,shape=outer_left]',
    'iron_door[facing=east,open=false]',
    'oak_door[facing=north,open=true,hinge=left]',
    'oak_trapdoor[half=top,open=false]',
    'oak_slab[type=double]',
  ]);
  const sides = (state, y) =>
    [
      [0.5, 0.1],
      [0.9, 0.5],
      [0.5, 0.9],
      [0.1, 0.5],
    ].map(([x, z]) => +fills(state, x, y, z));
  expect(sides(fence, 0.45)).toEqual([0, 1, 1, 0]);
  expect([sides(pane, 0.5), pane.transparency]).toEqual([[0, 0, 0, 1], 'translucent']);
  expect([fills(corner, 0.8, 0.8, 0.8), fills(corner, 0.2, 0.8, 0.8), fills(corner, 0.8, 0.8, 0.2)]).toEqual([
    true,
    false,
    false,
  ]);
  expect([sides(door, 0.5), sides(openDoor, 0.5)]).toEqual([
    [0, 0, 0, 1],
    [0, 0, 0, 1],
  ]);
  expect([fills(hatch, 0.5, 0.9, 0.5), fills(hatch, 0.5, 0.1, 0.5)]).toEqual([true, false]);
  expect(double.shape).toBe('cube');
});

test.each([
  ['green_concrete', '#495b24'],
  ['birch_stairs', '#c8b57c'],
  ['waxed_oxidized_cut_copper_slab', '#52a385'],
  ['polished_blackstone_brick_wall', '#2a2429'],
])('%s looks %s, whatever texture it borrows', async (name, color) => {
  const { commonestColor } = summarizeModel((await readModel(await schemRow([name]))).model);
  for (const start of [1, 3, 5]) {
    const [found, wanted] = [commonestColor, color].map((hex) => parseInt(hex.substr(start, 2), 16));
    expect(Math.abs(found - wanted)).toBeLessThan(9);
  }
});

test('every name in the built-in table gives a block that a world accepts', async () => {
  const lists = [...Object.values(MATERIALS), ...Object.values(FURNISHINGS), PLANTS, FLOWERS];
  const listed = lists.flatMap((list) => list.split(/\s+/).map((entry) => entry.split('=')[0]));
  const derived =
    `wall_torch[facing=east] oak_wall_sign red_bed potted_poppy oak_sapling tube_coral_fan deepslate_gold_ore
    waxed_exposed_copper_lantern zombie_wall_head red_candle_cake cherry_shelf grass grass_path sign`.split(
      /\s+/,
    );
  const names = await namesOf([...new Set([...listed, ...derived])]);
  expect(names.filter((name) => /^(unknown|air)/.test(name))).toEqual([]);
});

test('plants of different kinds differ in outline, and those of one kind share a texture', async () => {
  const kinds =
    'short_grass oak_sapling red_mushroom cobweb sugar_cane kelp wheat[age=7] tube_coral fire azalea';
  const states = await statesOf([...kinds.split(' '), 'cherry_sapling']);
  const outlineOf = ({ textures }) =>
    pixelsOf(textures[0])
      .data.filter((_, at) => at % 4 === 3)
      .join();
  expect(new Set(states.map(outlineOf)).size).toBe(10);
  expect(states[10].textures[0]).toBe(states[1].textures[0]);
});

test.each([
  ['piston[facing=down]', 3],
  ['dropper[facing=up]', 2],
  ['sticky_piston[facing=east]', 0],
  ['zombie_wall_head[facing=south]', 4],
])('%s shows its front on face %i alone', async (name, face) => {
  const [{ textures }] = await statesOf([name]);
  expect(textures.findIndex((texture) => textures.filter((other) => other === texture).length === 1)).toBe(
    face,
  );
});

test('barriers and lights are there, but unseen', async () => {
  const [barrier, light] = await statesOf(['barrier', 'light[level=9]']);
  expect([barrier.solid, light.solid, light.light]).toEqual([true, false, [9, 9, 9]]);
  for (const { textures, transparency } of [barrier, light])
    expect([transparency, textures[0].data[3]]).toEqual(['cutout', 0]);
});

test('only what is lit gives light', async () => {
  const names = ['furnace', 'redstone_lamp', 'campfire'].flatMap((name) => [
    `${name}[lit=false]`,
    `${name}[lit=true]`,
  ]);
  expect((await statesOf(names)).map(({ light }) => Math.max(...light))).toEqual([0, 13, 0, 15, 0, 15]);
});

test('tags of every type are passed over by their true lengths', async () => {
  const before = [
    true,
    new Int16(1),
    1,
    1n,
    new Float32(1),
    1.5,
    'text',
    ['a', 'b'],
    [1n, 2n],
    [{ a: [] }],
    Int8Array.of(1, 2, 3),
    Int32Array.of(1, 2, 3),
    BigInt64Array.of(1n, 2n, 3n),
  ];
  for (const tag of before) {
    const tags = { Before: tag, ...schemTags({ size: [1, 1, 1], palette: { stone: 0 }, cells: [0] }) };
    expect(voxelsOf((await readModel(await nbt(tags))).model)).toEqual({ '0,0,0': 'stone' });
  }
});

test('a flawed block costs only itself, and an empty result says why', async () => {
  const read = async (cells, options) =>
    readModel(await schem({ size: [2, 1, 1], palette: { air: 0, stone: 1 }, cells }), options);
  const flawed = await read([1, 5]);
  expect([flawed.model.voxelCount, flawed.warnings]).toEqual([1, [expect.stringContaining('left out: 1.')]]);
  expect((await read([0, 0])).warnings).toEqual(['It is empty, because it holds only air.']);
  expect((await read([1, 1], { blockTable: { stone: null } })).warnings[0]).toContain('the block table');
});

test('unknown names get a stand-in of their own and are listed', async () => {
  const names = [
    'create:cogwheel[axis=x]',
    'create:cogwheel[axis=y]',
    'constructor',
    'mod:slate_slab',
    'stone',
  ];
  const { model, unknownBlocks, warnings } = await readModel(await schemRow(names));
  expect(model.voxelCount).toBe(5);
  expect(unknownBlocks).toEqual([
    { name: 'create:cogwheel', count: 2 },
    { name: 'minecraft:constructor', count: 1 },
    { name: 'mod:slate_slab', count: 1 },
  ]);
  expect(warnings[0]).toContain('create:cogwheel, minecraft:constructor, mod:slate_slab');
  expect(model.palette.at(-2)).toMatchObject({
    name: 'unknown mod:slate_slab',
    shape: 'slab',
    textures: 'missing',
  });
});

test("a user's table extends and overrides ours", async () => {
  const blockTable = {
    'mod:beam': 'log',
    'mod:lamp': '#333333',
    'mod:lamp[lit=true]': { name: 'bulb', light: [9, 9, 9] },
    'minecraft:stone': 'bricks',
    barrier: null,
  };
  const names = [
    'mod:beam[axis=z]',
    'mod:lamp[lit=false]',
    'mod:lamp[color=red,lit=true]',
    'stone',
    'minecraft:barrier',
  ];
  expect(await namesOf(names, { blockTable })).toEqual(['log[axis=z]', '#333333', 'bulb', 'bricks', 'air']);
  await expect(namesOf(names, { blockTable: { a: 'marble' } })).rejects.toThrow('blockTable["a"] must be');
});

const palette = { stone: 0 };
const zipped = async (root) => gzipSync(await nbt(root));
const deepList = Buffer.concat([
  Buffer.from([10, 0, 0, 9, 0, 0]),
  Buffer.from('0900000001'.repeat(9000), 'hex'),
]);
test.each([
  [
    'a size that lies',
    () => schem({ size: [65_535, 65_535, 65_535], palette, cells: [0] }),
    /holds fewer blocks/,
  ],
  ['too much data', () => schem({ size: [1, 1, 1], palette, cells: [0, 0] }), /holds more blocks/],
  [
    'an index without a name',
    () => schem({ size: [1, 1, 1], palette, cells: [5] }),
    /index that the palette lacks/,
  ],
  ['a newer version', () => schem({ size: [1, 1, 1], palette, cells: [0], version: 4 }), /version 4/],
  ['a truncated file', async () => (await schemRow(['stone'])).subarray(0, 60), /truncated or damaged/],
  [
    'a wrong checksum',
    async () => (await schemRow(['stone'])).map((byte, index, all) => byte ^ (index === all.length - 6)),
    /damaged/,
  ],
  ['other NBT', () => zipped({ Inventory: [] }), /not a structure or a schematic. Its tags: "Inventory"/],
  ['a level.dat', () => zipped({ Data: { LevelName: 'Home' } }), /level\.dat/],
  ['other gzipped data', () => gzipSync('hello'), /holds no Minecraft build/],
  ['tags nested without end', () => gzipSync(deepList), /512 levels/],
  [
    'a gzip bomb',
    () => Buffer.concat(Array(80).fill(gzipSync(Buffer.alloc(2 ** 22)))),
    /inflates to more than 256 MiB/,
  ],
])('refuses %s', async (_, make, cause) => {
  const error = await readModel(await make(), { name: 'bad.schem' }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(FormatError);
  expect(error.message).toMatch(/^bad\.schem: /);
  expect(error.message).toMatch(cause);
});
