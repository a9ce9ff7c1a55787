// Imported blocks in a world: they open, join and stand in water, and go back out as what they have become.
import { addDefaultBlocks, BlockRegistry, build, MemoryStore } from 'chunkwright';
import { readModel, writeSchem } from 'chunkwright/formats';
import { read } from 'nbtify';
import { expect, test } from 'vitest';
import { modelBlockOf } from '../../../src/voxels/voxel-model.ts';
import { modelOf, schem, schemRow } from '../../support/model-files.ts';
import { testWorld } from '../world/support.ts';

const rowOf = async (...names) => (await readModel(await schemRow(names))).model;
const stateAt = (world, ...cell) => world.blocks.get(world.getBlock(...cell));

/** What another reader finds in a written model of few blocks. */
async function written(model) {
  const { data } = await read((await writeSchem(model)).data);
  const names = Object.keys(data.Palette).map((name) => name.replace('minecraft:', ''));
  return [...data.BlockData].map((index) => names[index]);
}
const exported = (world, ...max) => written(world.copy({ min: [0, 0, 0], max }));

test.each(['oak', 'cherry', 'iron'])(
  'both halves of the %s door open, and it goes with its floor',
  async (wood) => {
    const halves = (open) =>
      ['lower', 'upper'].map(
        (half) => `${wood}_door[facing=east,half=${half},hinge=right,open=${open},powered=false]`,
      );
    const palette = Object.fromEntries(halves(false).map((name, index) => [name, index]));
    const world = await testWorld();
    world.stamp((await readModel(await schem({ size: [1, 2, 1], palette, cells: [0, 1] }))).model, [0, 0, 0]);
    expect(world.useBlock(0, 1, 0)).toBe(true);
    expect(await exported(world, 1, 2, 1)).toEqual(halves(true));
    world.breakBlock(0, -1, 0);
    expect(await exported(world, 1, 2, 1)).toEqual(['air', 'air']);
  },
);

test('gates and trapdoors open, fences and walls join ours, and stairs bend', async () => {
  const world = await testWorld();
  const row = [
    'birch_fence_gate[facing=south]',
    'spruce_trapdoor[facing=west,half=top]',
    'air',
    'birch_fence',
  ];
  world.stamp(
    await rowOf(...row, 'cave_air', 'brick_wall[east=tall]', 'tuff', 'tuff_stairs[facing=south]'),
    [0, 0, 0],
  );
  for (const x of [0, 1]) world.useBlock(x, 0, 0);
  world.placeBlock(4, 0, 0, world.blocks.id('fence'));
  world.placeBlock(7, 0, 1, world.blocks.id('plank_stairs[facing=px]'));
  expect(await exported(world, 8, 1, 1)).toEqual([
    'birch_fence_gate[facing=south,in_wall=false,open=true,powered=false]',
    'spruce_trapdoor[facing=west,half=top,open=true,powered=false,waterlogged=false]',
    'air',
    'birch_fence[east=true,north=false,south=false,waterlogged=false,west=false]',
    'oak_fence[east=true,north=false,south=false,waterlogged=false,west=true]',
    'brick_wall[east=tall,north=none,south=none,up=true,waterlogged=false,west=low]',
    'tuff',
    'tuff_stairs[facing=south,half=bottom,shape=outer_left,waterlogged=false]',
  ]);
});

test('ladders and vines are climbed, flames shine, and lava flows', async () => {
  const world = await testWorld();
  const lights = [
    'soul_wall_torch[facing=east]',
    'copper_lantern',
    'redstone_torch',
    'redstone_torch[lit=false]',
  ];
  world.stamp(
    await rowOf('ladder[waterlogged=true]', 'vine[north=true]', ...lights, 'lava[level=0]'),
    [0, 0, 0],
  );
  expect([0, 1].map((x) => stateAt(world, x, 0, 0).climbable)).toEqual([true, true]);
  expect([2, 3, 4, 5].map((x) => Math.max(...stateAt(world, x, 0, 0).light))).toEqual([10, 15, 7, 0]);
  world.settle();
  expect(world.nameAt(8, 0, 0)).toBe('lava[level=6]');
});

test('waterlogged blocks and kelp stand in water of their own, which stays in them', async () => {
  const world = await testWorld();
  const row = ['oak_slab[type=bottom,waterlogged=true]', 'kelp[age=3]', 'chain[axis=x,waterlogged=true]'];
  world.stamp(await rowOf(...row, 'air', 'oak_slab[type=bottom,waterlogged=false]'), [0, 0, 0]);
  world.settle();
  const water = world.blocks.id('water');
  expect([0, 1, 2, 3, 4].map((x) => world.getFluid(x, 0, 0))).toEqual([water, water, water, 0, 0]);
  world.put([1, 1, 0], 'water');
  world.settle();
  expect(await exported(world, 3, 1, 1)).toEqual(row);

  const worker = new BlockRegistry();
  world.blocks.recipesFrom(1).forEach((recipe, index) => worker.count === index + 1 && worker.repeat(recipe));
  expect(worker.get(world.getBlock(0, 0, 0)).soaked).toEqual(stateAt(world, 0, 0, 0).soaked);
  expect(worker.count).toBe(world.blocks.count);
});

test.each([
  ['rail[shape=south_east]', 'rail[shape=south_west]'],
  ['oak_sign[rotation=1]', 'oak_sign[rotation=15]'],
  ['furnace[facing=east,lit=true]', 'furnace[facing=west,lit=true]'],
  ['chest[facing=north,type=left,waterlogged=false]', 'chest[facing=north,type=right,waterlogged=false]'],
  [
    'mud_brick_wall[east=tall,north=low,south=none,up=true,waterlogged=false,west=low]',
    'mud_brick_wall[east=low,north=low,south=none,up=true,waterlogged=false,west=tall]',
  ],
])('a mirrored paste of %s is its mirror image', async (before, after) => {
  const world = await testWorld();
  const model = await rowOf(before);
  await build(world, { tool: 'paste', model, corner: [0, 0, 0], flip: 'x' });
  expect(await exported(world, 1, 1, 1)).toEqual([after]);
  world.stamp(await rowOf(after), [0, 5, 0]);
  const middles = [0, 5].map((y) =>
    [0, 2].map((axis) =>
      stateAt(world, 0, y, 0).boxes.reduce((sum, { min, max }) => sum + min[axis] + max[axis], 0),
    ),
  );
  expect(middles[0]).toEqual(middles[1]);
});

test("our own furnishings go out as their kin, and a game's own door does not", async () => {
  const blocks = addDefaultBlocks();
  const cases = {
    'door[facing=px,part=upper,open=true]':
      'oak_door[facing=east,half=upper,hinge=left,open=true,powered=false]',
    'torch[facing=px,mount=wall]': 'wall_torch[facing=west]',
    'torch[facing=px]': 'torch',
    'ladder[facing=pz]': 'ladder[facing=north,waterlogged=false]',
    'lantern[mount=ceiling]': 'lantern[hanging=true,waterlogged=false]',
    'wall[nz=true]': 'cobblestone_wall[east=none,north=low,south=none,up=true,waterlogged=false,west=none]',
    'chest[open=true]': 'chest[facing=south,type=single,waterlogged=false]',
    'plank_slab[double=true]': 'oak_slab[type=double,waterlogged=false]',
    'lava[level=6]': 'lava[level=2]',
    pink_glass: 'pink_stained_glass',
    cyan_carpet: 'cyan_carpet',
  };
  const row = Object.keys(cases).map((name) => modelBlockOf(blocks, blocks.id(name)));
  row.push({ name: 'gate', color: '#0a0c10' });
  expect(await written(modelOf([row.length, 1, 1], (x) => row[x]))).toEqual([
    ...Object.values(cases),
    'black_concrete',
  ]);
});

test('a fence that version 0.1 imported stays as it was, beside new ones and after them', async () => {
  const store = new MemoryStore();
  const shape = [{ min: [0.4, 0, 0.4], max: [0.6, 1, 0.6] }];
  const old = await testWorld({ store, id: 'old' });
  old.blocks.add({ name: 'minecraft:birch_fence', color: '#c8b57c', orientation: 'facing', shape });
  old.put([0, 0, 0], 'minecraft:birch_fence[facing=nx]');
  await old.close();

  const fence = await rowOf('birch_fence[east=true]');
  const joined = 'birch_fence[east=true,north=false,south=false,waterlogged=false,west=false]';
  for (const first of ['other', 'old']) {
    const world = await testWorld({ store, id: first });
    world.stamp(fence, [1, 0, 0]);
    await world.saves.open('old');
    await world.loadRegion({ min: [0, 0, 0], max: [2, 1, 1] });
    world.stamp(fence, [1, 0, 0]);
    expect(stateAt(world, 0, 0, 0)).toMatchObject({ definition: { shape }, properties: { facing: 'nx' } });
    expect(await exported(world, 2, 1, 1)).toEqual(['birch_fence', joined]);
    await world.close();
  }
});
