import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createFlatGenerator } from 'chunkwright';
import { readModel } from 'chunkwright/formats';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { json } from '../../support/command-line.ts';
import { packZip, stripOf } from '../../support/model-files.ts';
import { testWorld } from '../world/support.ts';

let folder;
beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), 'chunkwright-cli-'))));
afterEach(() => rmSync(folder, { recursive: true }));

async function exported(generator, build = () => {}) {
  const world = await testWorld({ generator, load: false });
  world.fill({ min: [-2, 0, 30], max: [3, 2, 34] }, world.blocks.id('bricks'));
  world.setBlock(0, 5, 31, world.blocks.add({ name: 'gem', color: '#123456' }));
  world.put([50, -1, 0], 'air');
  build(world);
  writeFileSync(join(folder, 'in'), await world.saves.export());
  return join(folder, 'in');
}

test('info and convert take what was built in a world', async () => {
  const [input, output] = [await exported(createFlatGenerator()), join(folder, 'out.vox')];
  expect(await json('info', input)).toMatchObject({
    format: 'chunkworld',
    name: 'Flat',
    generator: { name: 'flat', version: 1 },
    editedChunks: 5,
    origin: [-2, 0, 30],
    size: [5, 6, 4],
    voxels: 41,
    blocks: 2,
    commonestBlock: ['bricks', 40],
  });
  expect(await json('convert', input, output)).toMatchObject({ size: [5, 6, 4], voxels: 41, warnings: [] });
  const { model } = await readModel(readFileSync(output));
  expect(model.palette[model.get(2, 5, 1) - 1].color).toBe('#123456');
  expect(await json('info', 'test/fixtures/world-v1.chunkworld')).toMatchObject({
    format: 'chunkworld',
    warnings: [],
  });
});

test('a region comes with its terrain, or with a warning if that is unknown', async () => {
  const convert = async (generator) =>
    json(
      'convert',
      await exported(generator),
      join(folder, 'out.vox'),
      '--origin=-2,-3,30',
      '--size',
      '2,9,2',
    );
  expect(await convert(createFlatGenerator())).toMatchObject({ voxels: 20, warnings: [] });
  expect(await convert({ name: 'own', generate() {} })).toMatchObject({
    voxels: 8,
    warnings: [expect.stringContaining('terrain is missing')],
  });
});

test('a damaged, a sprawling and a half-asked world each name their cause', async () => {
  const input = await exported(createFlatGenerator(), (world) => world.put([1e6, 0, 0], 'lamp'));
  const error = async (...args) => (await json('convert', input, join(folder, 'out.vox'), ...args)).error;
  expect((await json('info', input)).size).toEqual([1_000_003, 6, 34]);
  expect(await error()).toMatch(/in: It is too large for one model.*--origin/);
  expect(await error('--size', '1,1,1')).toMatch('both --origin and --size');
  writeFileSync(input, readFileSync(input).subarray(0, -1));
  expect(await error()).toMatch(/in: It is truncated/);
});

test('a resource pack is described, put on a world, goes into its GLB, and comes off', async () => {
  const [zip, loose, world, glb] = ['a.bin', 'loose', 'out.chunkworld', 'out.glb'].map((name) =>
    join(folder, name),
  );
  const strip = stripOf([
    [0, 0, 255],
    [0, 255, 0],
  ]);
  writeFileSync(zip, packZip({ bricks: strip, dirt: 'no picture' }));
  mkdirSync(join(loose, 'assets/minecraft/textures/blocks'), { recursive: true });
  writeFileSync(join(loose, 'assets/minecraft/textures/blocks/brick.png'), strip);
  const facts = { format: 'resourcepack', textures: 1, animated: 1, sides: [2], builtInBlocks: 3 };
  const warnings = [expect.stringContaining('dirt.png')];
  expect(await json('info', zip)).toMatchObject({ ...facts, name: 'a.bin', warnings });
  expect(await json('info', loose)).toMatchObject({ ...facts, name: 'loose', warnings: [] });

  const colorOf = async (...options) => {
    await json('convert', world, glb, ...options);
    return (await json('info', glb, '--resolution=6')).commonestColor;
  };
  const input = await exported(createFlatGenerator());
  const before = await json('info', input);
  expect(await json('convert', input, world, '--pack', zip)).toMatchObject({ warnings });
  expect(await json('info', world)).toEqual({ ...before, resourcePack: 'a.bin' });
  expect(await colorOf()).toBe('#0000ff');
  expect(await colorOf('--pack=none')).not.toBe('#0000ff');
  await json('convert', world, world, '--pack=none');
  expect(await json('info', world)).toEqual(before);
  expect(await colorOf('--pack', loose)).toBe('#0000ff');

  expect((await json('convert', zip, glb)).error).toMatch('is a resource pack. Give it as --pack');
  expect((await json('convert', world, join(folder, 'a.vox'), '--pack', zip)).error).toMatch('needs a .glb');
  expect((await json('convert', world, glb, '--pack', world)).error).toMatch(`${world}: It is not a zip`);
  expect((await json('convert', world, glb, '--pack', `${zip}x`)).error).toMatch('no such file');
});
