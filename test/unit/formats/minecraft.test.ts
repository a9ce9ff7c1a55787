// Litematica, MCEdit and structure files, and the way back out. nbtify writes the inputs and reads the outputs.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { addDefaultBlocks, VoxelModel } from 'chunkwright';
import { readModel, summarizeModel, writeLitematic, writeSchem } from 'chunkwright/formats';
import { read } from 'nbtify';
import { describe, expect, test } from 'vitest';
import { modelBlockOf, registerPalette } from '../../../src/voxels/voxel-model.ts';
import { modelOf, nbt, schemRow, voxelsOf } from '../../support/model-files.ts';
import { seededRandom } from '../../support/random.ts';
import { minecraftSamples } from '../../support/sample-files.ts';

const short = (text) => text.replace('minecraft:', '');

/** A model's cells as Minecraft's texts, in the order x, z, y, as another reader finds them in a Sponge file. */
async function exported(model) {
  const { data } = await read((await writeSchem(model)).data);
  const names = new Map(Object.entries(data.Palette).map(([name, index]) => [Number(index), short(name)]));
  const varints = Buffer.from(data.BlockData)
    .toString('latin1')
    .match(/[\x80-\xff]*[^\x80-\xff]/g);
  return varints.map((bytes) =>
    names.get([...bytes].reduceRight((sum, byte) => sum * 128 + (byte.charCodeAt(0) & 127), 0)),
  );
}
const cellsOf = async (file) => exported((await readModel(await file)).model);

describe('.litematic', () => {
  const xyz = ([x, y, z]) => ({ x, y, z });
  function region(position, size, names, indices) {
    const bits = BigInt(Math.max(2, (names.length - 1).toString(2).length));
    const stream = indices.reduceRight((sum, index) => (sum << bits) | BigInt(index), 0n);
    const length = Math.ceil((indices.length * Number(bits)) / 64);
    const BlockStates = BigInt64Array.from({ length }, (_, long) => stream >> BigInt(64 * long));
    const BlockStatePalette = names.map((name) => (name.Name ? name : { Name: name }));
    return { Position: xyz(position), Size: xyz(size), BlockStatePalette, BlockStates };
  }
  const file = async (Regions, Version = 6) => gzipSync(await nbt({ Version, Regions }));

  test('regions reach backwards and overlap, and air hides nothing', async () => {
    const a = region([5, 1, 0], [-2, -2, 1], ['air', 'stone'], [1, 0, 0, 1]);
    const b = region([4, 0, 0], [3, 1, 1], ['air', 'sand'], [0, 1, 1]);
    const result = await readModel(await file({ a, b, again: a }));
    expect(voxelsOf(result.model)).toEqual({
      '0,0,0': 'stone',
      '1,1,0': 'stone',
      '1,0,0': 'sand',
      '2,0,0': 'sand',
    });
    expect(result).toMatchObject({
      format: 'schem',
      dialect: 'litematic',
      sourceBlocks: [{ count: 2 }, { count: 2 }],
    });
  });

  test.each([2, 5, 33, 1100])('indices into %i entries run across longs, in and out', async (entries) => {
    const random = seededRandom(entries);
    const names = Array.from({ length: entries }, (_, index) => `mod:b${index}`);
    const indices = Array.from({ length: 11 * 13 * 9 }, () => random.int(entries));
    const { model } = await readModel(await file({ a: region([0, 0, 0], [11, 9, 13], names, indices) }));
    const expected = indices.map((index) => names[index]);
    expect(await exported(model)).toEqual(expected);

    const { data } = await read((await writeLitematic(model, { title: 'Hut' })).data);
    const palette = data.Regions.Hut.BlockStatePalette.map(({ Name }) => Name);
    const places = expected.map((name) => palette.indexOf(name));
    expect(data.Regions.Hut.BlockStates).toEqual(region([], [], palette, places).BlockStates);
    expect(Number(data.Metadata.TotalBlocks)).toBe(indices.length);
  });

  test('a file from before 1.13 has the names of its time', async () => {
    const names = [
      { Name: 'stone', Properties: { variant: 'smooth_granite' } },
      { Name: 'wool', Properties: { color: 'silver' } },
      { Name: 'wooden_slab', Properties: { variant: 'birch', half: 'top' } },
      { Name: 'torch', Properties: { facing: 'east' } },
      { Name: 'snow' },
    ];
    expect(await cellsOf(file({ a: region([0, 0, 0], [5, 1, 1], names, [0, 1, 2, 3, 4]) }, 4))).toEqual([
      'polished_granite',
      'light_gray_wool',
      'birch_slab[type=top,waterlogged=false]',
      'wall_torch[facing=east]',
      'snow_block',
    ]);
  });

  test('a size that lies is refused', async () => {
    await expect(
      readModel(await file({ a: region([0, 0, 0], [6e4, 6e4, 6e4], ['stone'], [0]) })),
    ).rejects.toThrow('holds fewer blocks');
  });
});

describe('MCEdit .schematic', () => {
  const file = ([Width, Height, Length], cells, more) =>
    nbt(
      {
        Width,
        Height,
        Length,
        Materials: 'Alpha',
        Blocks: Int8Array.from(cells, (cell) => cell[0] ?? cell),
        Data: Int8Array.from(cells, (cell) => cell[1] ?? 0),
        ...more,
      },
      'Schematic',
    );

  test('ids and data become blocks, and data that means nothing falls back', async () => {
    const cells = [[35, 14], [17, 6], [251, 3], [4, 9], [1, 15], [126, 9], [50, 3], 255];
    expect(await cellsOf(file([8, 1, 1], cells))).toEqual([
      'red_wool',
      'birch_log[axis=x]',
      'light_blue_concrete',
      'cobblestone',
      'stone',
      'spruce_slab[type=top,waterlogged=false]',
      'wall_torch[facing=south]',
      'structure_block',
    ]);
    expect(await cellsOf(file([1, 1, 1], [21], { Materials: 'Classic' }))).toEqual(['red_wool']);
  });

  test("high ids follow their writer's order, and take a mod's names", async () => {
    const more = { AddBlocks: Int8Array.of(1), SchematicaMapping: { 'mod:ore': 257 } };
    expect(await cellsOf(file([2, 1, 1], [1, 1], more))).toEqual(['stone', 'mod:ore']);
    expect(await cellsOf(file([2, 1, 1], [1, 1], { ...more, WEOffsetX: 0 }))).toEqual(['mod:ore', 'stone']);
  });

  test('stairs bend, and fences and panes link, by their neighbours', async () => {
    const [NORTH, WEST] = [
      [53, 3],
      [53, 1],
    ];
    const shapes = async (cells) =>
      (await cellsOf(file([1, 1, 2], cells))).map((cell) => /shape=(\w+)/.exec(cell)[1]);
    expect(await shapes([WEST, NORTH])).toEqual(['straight', 'outer_left']);
    expect(await shapes([NORTH, WEST])).toEqual(['inner_left', 'straight']);
    const row = await cellsOf(file([6, 1, 1], [1, 85, 85, 102, 102, 18]));
    expect(row.map((cell) => cell.match(/\w+(?==true)/g)?.join() ?? '')).toEqual([
      '',
      'east,west',
      'west',
      'east',
      'west',
      '',
    ]);
  });

  test('the halves of doors and plants share what they know', async () => {
    expect(
      await cellsOf(
        file(
          [2, 2, 1],
          [
            [64, 5],
            [175, 4],
            [64, 9],
            [175, 8],
          ],
        ),
      ),
    ).toEqual([
      'oak_door[facing=south,half=lower,hinge=right,open=true,powered=false]',
      'rose_bush[half=lower]',
      'oak_door[facing=south,half=upper,hinge=right,open=true,powered=false]',
      'rose_bush[half=upper]',
    ]);
  });

  test('an upper half may name any plant', async () => {
    expect(
      await cellsOf(
        file(
          [1, 2, 1],
          [
            [175, 1],
            [175, 10],
          ],
        ),
      ),
    ).toEqual(['lilac[half=lower]', 'lilac[half=upper]']);
  });
});

test('a structure lists some cells, and may offer several palettes', async () => {
  const palettes = ['oak', 'birch'].map((wood) => [
    { Name: `minecraft:${wood}_log`, Properties: { axis: 'z' } },
  ]);
  const blocks = [
    [1, 0, 2],
    [0, 1, 0],
    [7, 0, 0],
  ].map((pos) => ({ pos, state: 0 }));
  const { model, dialect, warnings } = await readModel(
    gzipSync(await nbt({ size: [2, 2, 3], palettes, blocks })),
  );
  expect([dialect, model.size, voxelsOf(model)]).toEqual([
    'nbt',
    [2, 2, 3],
    { '1,0,2': 'log', '0,1,0': 'log' },
  ]);
  expect(warnings.join()).toMatch(/Flawed blocks were left out: 1.*2 palettes/);
});

test('a Bedrock structure runs z, y, x, with its own names and a layer of water', async () => {
  const block_palette = [
    ['grass', {}],
    ['stone', { stone_type: 'andesite_smooth' }],
    ['stone_stairs', { weirdo_direction: 1, upside_down_bit: true }],
    ['double_stone_slab2', { stone_slab_type_2: 'prismarine_dark' }],
    ['log2', { new_log_type: 'dark_oak', pillar_axis: 'x' }],
    ['seaLantern', {}],
    ['water', { liquid_depth: 0 }],
  ].map(([name, states]) => ({ states, name: `minecraft:${name}` }));
  const block_indices = [
    [0, 1, 2, -1, 3, 4, 5, -1],
    [-1, -1, 6, -1, -1, -1, -1, -1],
  ];
  const root = {
    structure: { palette: { default: { block_palette } }, block_indices },
    size: [2, 2, 2],
    format_version: 1,
  };
  expect(await cellsOf(nbt(root, '', 'little'))).toEqual([
    'grass_block[snowy=false]',
    'dark_prismarine_slab[type=double,waterlogged=false]',
    'polished_andesite',
    'dark_oak_log[axis=x]',
    'cobblestone_stairs[facing=west,half=top,shape=straight,waterlogged=true]',
    'sea_lantern',
    'air',
    'air',
  ]);
});

describe('writing', () => {
  /** Each with what a quarter turn to the left makes of it. */
  const STATES = [
    ['coarse_dirt'],
    ['water[level=3]'],
    ['oak_leaves[distance=2,persistent=false,waterlogged=false]'],
    ['oak_slab[type=top,waterlogged=true]'],
    ['oak_log[axis=x]', 'oak_log[axis=z]'],
    ['nether_portal[axis=x]', 'nether_portal[axis=z]'],
    [
      'oak_stairs[facing=east,half=top,shape=inner_left,waterlogged=false]',
      'oak_stairs[facing=north,half=top,shape=inner_left,waterlogged=false]',
    ],
    [
      'iron_door[facing=north,half=upper,hinge=right,open=true,powered=false]',
      'iron_door[facing=west,half=upper,hinge=right,open=true,powered=false]',
    ],
    [
      'oak_fence[east=true,north=false,south=false,waterlogged=false,west=false]',
      'oak_fence[east=false,north=true,south=false,waterlogged=false,west=false]',
    ],
    ['rail[shape=south_east]', 'rail[shape=north_east]'],
    ['oak_sign[rotation=1]', 'oak_sign[rotation=13]'],
    ['observer[facing=up,powered=true]'],
    ['mod:gears/small[facing=south,speed=3]', 'mod:gears/small[facing=east,speed=3]'],
  ];

  test('imported blocks keep their names and states, also when they are turned', async () => {
    const { model } = await readModel(await schemRow(STATES.map(([state]) => state)));
    expect(await exported(model)).toEqual(STATES.map(([state]) => state));
    const blocks = addDefaultBlocks();
    const ids = registerPalette(model, blocks);
    const turned = modelOf(model.size, (x) =>
      modelBlockOf(blocks, blocks.turned(ids[model.get(x, 0, 0)], 1)),
    );
    expect(await exported(turned)).toEqual(STATES.map((pair) => pair.at(-1)));
  });

  test('blocks that version 0.1 imported keep their shapes', async () => {
    const blocks = [
      { name: 'minecraft:oak_fence/north_west', orientation: 'facing', state: 'facing=nx' },
      { name: 'minecraft:birch_slab/double', orientation: 'none' },
    ];
    expect(await exported(modelOf([2, 1, 1], (x) => blocks[x]))).toEqual([
      'oak_fence[south=true,west=true]',
      'birch_slab[type=double,waterlogged=false]',
    ]);
  });

  test('our own blocks become their counterparts or the nearest colour', async () => {
    const blocks = addDefaultBlocks();
    const row = [
      modelBlockOf(blocks, blocks.id('stone_stairs[facing=px]')),
      modelBlockOf(blocks, blocks.id('snowy_grass')),
      '#e06000',
      '#3030a080',
      { name: 'game:crate', color: '#0a0c10' },
    ];
    const model = modelOf([5, 1, 1], (x) => row[x]);
    expect(await exported(model)).toEqual([
      'stone_brick_stairs[facing=east,half=bottom,shape=straight,waterlogged=false]',
      'grass_block[snowy=true]',
      'orange_concrete',
      'blue_stained_glass',
      'black_concrete',
    ]);
    expect((await writeSchem(model)).warnings).toEqual([
      expect.stringContaining('"#e06000", "#3030a080", "game:crate"'),
    ]);
  });

  test('a box that would take too much memory is refused', async () => {
    await expect(writeSchem(new VoxelModel([2000, 2000, 2000]))).rejects.toThrow(
      'more than 134,217,728 cells',
    );
  });
});

for (const { file, path, size, voxels, centroid, commonestBlock } of minecraftSamples()) {
  test(`${file} has its published values`, async () => {
    const {
      model,
      sourceBlocks: [{ name, count }],
    } = await readModel(readFileSync(path));
    expect(summarizeModel(model)).toMatchObject({ size, voxels, centroid });
    expect([short(name), count]).toEqual(commonestBlock);
  });
}
