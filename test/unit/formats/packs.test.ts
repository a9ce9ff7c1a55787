import { WebIO } from '@gltf-transform/core';
import { addDefaultBlocks } from 'chunkwright';
import {
  FormatError,
  isResourcePack,
  openFolder,
  PACK_LIMITS,
  readModel,
  readResourcePack,
  writeGlb,
} from 'chunkwright/formats';
import { decode } from 'fast-png';
import { describe, expect, test } from 'vitest';
import { skinOf } from '../../../src/formats/packs/pack-skin.ts';
import { registerPalette } from '../../../src/voxels/voxel-model.ts';
import { packZip, png, schemRow, stripOf } from '../../support/model-files.ts';

const [RED, GREEN, BLUE, WHITE] = [
  [255, 0, 0, 255],
  [0, 255, 0, 255],
  [0, 0, 255, 255],
  [255, 255, 255, 255],
];
const plain = (color, side) => stripOf([color], side);
const read = (files, root) => readResourcePack(packZip(files, root));
/** The first pixel of each frame. */
const framesOf = ({ width, height, data }) =>
  Array.from({ length: height / width }, (_, frame) =>
    Array.from(data.subarray(frame * width ** 2 * 4).subarray(0, 4)),
  );

describe('reading', () => {
  test('a zip, the zip of its folder and its loose files are one pack', async () => {
    const files = {
      'pack.mcmeta': { pack: { description: [{ text: '§aSoft ', extra: ['stone'] }, '!'] } },
      stone: plain(RED),
      stone_n: plain(BLUE),
      'notes.txt': 'stray',
      'old/assets/minecraft/textures/block/stone.png': plain(GREEN),
      'assets/minecraft/textures/item/stick.png': plain(GREEN),
      'assets/create/textures/block/shaft.png': plain(BLUE, 4),
    };
    const entries = await openFolder(packZip(files, 'Soft/'));
    const loose = await Promise.all(entries.map(async ({ path, read }) => ({ path, file: await read() })));
    expect(isResourcePack(entries)).toBe(true);
    for (const data of [new File([packZip(files)], '§lSoft.zip'), packZip(files, 'Soft/'), loose]) {
      const { textures, ...rest } = await readResourcePack(data);
      expect(rest).toEqual({ name: 'Soft', description: 'Soft stone!', warnings: [] });
      expect([...textures].map(([name, texture]) => [name, texture.width, ...framesOf(texture)])).toEqual([
        ['stone', 2, RED],
        ['create:shaft', 4, BLUE],
      ]);
    }
  });

  test.each([
    [true, 'assets/minecraft/textures/blocks/dirt.png'],
    [true, 'manifest.json', 'textures/blocks/dirt.png'],
    [false, 'house.obj', 'textures/blocks/dirt.png'],
    [false, 'level.dat', 'datapacks/one/pack.mcmeta'],
  ])('%s: %s and %s are a pack', (expected, ...paths) => {
    expect(isResourcePack(paths.map((path) => ({ path })))).toBe(expected);
  });

  test("names from before 1.13 become today's", async () => {
    const names = {
      planks_big_oak: 'dark_oak_planks',
      log_birch_top: 'birch_log_top',
      wool_colored_silver: 'light_gray_wool',
      door_wood_upper: 'oak_door_top',
      grass_top: 'grass_block_top',
      wheat_stage_7: 'wheat_stage7',
    };
    const files = Object.keys(names).map((name) => [
      `assets/minecraft/textures/blocks/${name}.png`,
      plain(RED),
    ]);
    expect([...(await read(Object.fromEntries(files))).textures.keys()]).toEqual(Object.values(names));
  });

  test.each([
    ['no .mcmeta', undefined, [RED, GREEN, BLUE], 0.1],
    ['a frame time', { frametime: 5 }, [RED, GREEN, BLUE], 0.25],
    ['an order and times', { frametime: 2, frames: [2, { index: 0, time: 4 }, 7] }, [BLUE, RED, RED], 0.1],
    ['one frame', { frames: [1] }, [GREEN], undefined],
    [
      'blending',
      { frametime: 2, frames: [0, 1], interpolate: true },
      [RED, [128, 128, 0, 255], GREEN, [128, 128, 0, 255]],
      0.05,
    ],
  ])('a strip with %s plays as in Minecraft', async (_, animation, frames, frameSeconds) => {
    const mcmeta = animation && { 'magma.png.mcmeta': { animation } };
    const texture = (await read({ magma: stripOf([RED, GREEN, BLUE]), ...mcmeta })).textures.get('magma');
    expect([framesOf(texture), texture.frameSeconds]).toEqual([frames, frameSeconds]);
  });

  test('a .mcmeta may be written by hand', async () => {
    const text = '\ufeff// slow\r\n{ "animation": { /* ticks */ "frametime": "10", }, "note": "a // b" }';
    for (const encoding of ['utf8', 'utf16le']) {
      const pack = await read({ ice: stripOf([RED, BLUE]), 'ice.png.mcmeta': Buffer.from(text, encoding) });
      expect([pack.textures.get('ice').frameSeconds, pack.warnings]).toEqual([0.5, []]);
    }
  });

  test('large pictures and long animations are reduced, and last as long', async () => {
    const { textures, warnings } = await read({
      stone: plain(RED, 256),
      lava_still: stripOf(Array.from({ length: 128 }, (_, frame) => [frame, 0, 0, 255])),
    });
    expect([textures.get('stone').width, warnings]).toEqual([
      128,
      [expect.stringContaining('averaged down')],
    ]);
    expect(textures.get('lava_still').frameSeconds).toBeCloseTo(0.2);
    expect(framesOf(textures.get('lava_still')).map(([red]) => red / 2)).toEqual([...Array(64).keys()]);
  });

  test('a flawed picture or .mcmeta costs only itself', async () => {
    const vast = Buffer.from(plain(RED));
    vast.fill(0x7f, 16, 24);
    const { textures, warnings } = await read({
      stone: plain(RED),
      dirt: plain(RED).subarray(0, 40),
      sand: vast,
      ice: stripOf([RED, BLUE]),
      'ice.png.mcmeta': { animation: { frametime: -1 } },
    });
    expect([...textures.keys()]).toEqual(['stone', 'ice']);
    expect(warnings).toEqual([
      expect.stringMatching(/^Flawed pictures were left out: 2\. .*dirt\.png: /),
      expect.stringMatching(/^Flawed \.mcmeta files .*ice\.png\.mcmeta: Its frametime must be/),
    ]);
  });

  test.each([
    [{ 'pack.mcmeta': {}, 'assets/minecraft/sounds.json': {} }, 'no block textures'],
    [{ 'pack.mcmeta': {}, 'data/own/function/a.mcfunction': '' }, 'data pack'],
    [{ 'pack.txt': '', './terrain.png': plain(RED) }, 'before Minecraft 1.5'],
    [{ stone: Buffer.from('version https://git-lfs') }, 'stone.png: It is a Git LFS pointer'],
  ])('a pack of which nothing is left says why: %#', async (files, cause) => {
    const error = await readResourcePack(packZip(files), { name: 'odd.zip' }).catch((error) => error);
    expect([error.constructor, error.message]).toEqual([
      FormatError,
      expect.stringMatching(`^odd.zip: .*${cause}`),
    ]);
  });

  test('too many pictures are refused before any is read', async () => {
    const file = new Blob(['no picture']);
    const files = Array.from({ length: PACK_LIMITS.pictures + 1 }, (_, number) => ({
      path: `assets/minecraft/textures/block/b${number}.png`,
      file,
    }));
    await expect(readResourcePack(files)).rejects.toThrow('more than 8,192 block textures');
  });
});

/** A block, built in or of a schematic, before and after the pack. */
async function dressed(name, files) {
  const blocks = addDefaultBlocks();
  const id = name.includes(':')
    ? registerPalette((await readModel(await schemRow([name]))).model, blocks)[1]
    : blocks.id(name);
  return { own: blocks.get(id), worn: skinOf(await read(files))(blocks.get(id)) };
}

describe('dressing', () => {
  // East, west, up, down, south, north. A dash is a face that keeps our texture.
  test.each([
    ['planks', 'oak_planks', '000000'],
    ['plank_stairs[facing=px]', 'oak_planks', '000000'],
    ['log[axis=x]', 'oak_log oak_log_top', '110000'],
    ['grass', 'grass_block_side dirt', '00-100'],
    ['door[part=upper]', 'oak_door_bottom oak_door_top', '111111'],
    ['red_carpet', 'red_wool', '000000'],
    ['minecraft:cherry_log[axis=z]', 'cherry_log cherry_log_top', '000011'],
    ['minecraft:cherry_wood[axis=y]', 'cherry_log cherry_log_top', '000000'],
    ['minecraft:birch_fence[east=true]', 'birch_log birch_planks', '111111'],
    ['minecraft:deepslate_brick_wall', 'deepslate deepslate_bricks', '111111'],
    ['minecraft:waxed_cut_copper_slab[type=top]', 'cut_copper', '000000'],
    [
      'minecraft:furnace[facing=east,lit=true]',
      'furnace_side furnace_top furnace_front furnace_front_on',
      '301100',
    ],
    ['minecraft:barrel[facing=north]', 'barrel_side barrel_top barrel_bottom', '000021'],
    ['minecraft:carrots[age=4]', 'carrots_stage0 carrots_stage2 carrots_stage3', '111111'],
    ['minecraft:bamboo_block[axis=y]', 'bamboo_stage0', '------'],
    ['minecraft:barrier', 'barrier', '------'],
    ['create:shaft', 'create:shaft', '000000'],
  ])('%s wears %s', async (name, pictures, expected) => {
    const pathOf = (picture) => picture.replace(/(.+):(.+)/, 'assets/$1/textures/block/$2.png');
    const files = pictures
      .split(' ')
      .map((picture, number) => [pathOf(picture), plain([number, 255, 0, 255], 3)]);
    const { worn } = await dressed(name, Object.fromEntries(files));
    expect(worn.textures.map(({ width, data }) => (width === 3 ? data[0] : '-')).join('')).toBe(expected);
  });

  test("grey leaves get a tint, the pack's own if it has one, and green ones none", async () => {
    const colorOf = async (files) => framesOf((await dressed('leaves', files)).worn.textures[0])[0];
    const map = { 'assets/minecraft/textures/colormap/foliage.png': plain([200, 100, 0, 255]) };
    expect(await colorOf({ oak_leaves: plain(WHITE) })).toEqual([0x77, 0xab, 0x2f, 255]);
    expect(await colorOf({ oak_leaves: plain([128, 128, 128, 255]), ...map })).toEqual([100, 50, 0, 255]);
    expect(await colorOf({ oak_leaves: plain([40, 160, 30, 255]), ...map })).toEqual([40, 160, 30, 255]);
  });

  test('the side of grass is tinted only where its overlay lies', async () => {
    const clear = [0, 0, 0, 0];
    const { worn } = await dressed('grass', {
      grass_block_side: plain(RED),
      grass_block_side_overlay: png([
        [WHITE, WHITE],
        [clear, clear],
      ]),
    });
    expect([...worn.textures[0].data.subarray(4, 12)]).toEqual([0x91, 0xbd, 0x59, 255, ...RED]);
  });

  test('a block takes the pace of its animation, and no tint of ours', async () => {
    const { own, worn } = await dressed('minecraft:magma_block', { magma: stripOf([RED, BLUE]) });
    expect([worn.definition.frameSeconds, worn.color, worn.light]).toEqual([0.1, WHITE, own.light]);
    expect(own.color).not.toEqual(WHITE);
  });

  test("a GLB gets the pack's textures, and the first frame of an animated one", async () => {
    const { model } = await readModel(await schemRow(['stone', 'magma_block']));
    const pack = await read({ stone: plain(GREEN), magma: stripOf([RED, BLUE]) });
    const document = await new WebIO().readBinary((await writeGlb(model, { pack })).data);
    const images = document
      .getRoot()
      .listTextures()
      .map((texture) => framesOf(decode(texture.getImage())));
    expect(images.sort()).toEqual([[GREEN], [RED]]);
    await expect(writeGlb(model, { pack: 'pack.zip' })).rejects.toThrow('must come from readResourcePack');
  });
});
