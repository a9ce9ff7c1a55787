import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { json } from '../../support/command-line.ts';
import { meadowSave, regionsOf, writeFolder, zipped } from '../../support/minecraft-saves.ts';
import { minecraftSamples } from '../../support/sample-files.ts';

const folder = mkdtempSync(join(tmpdir(), 'chunkwright-saves-'));
afterAll(() => rmSync(folder, { recursive: true }));
const path = (name) => join(folder, name);
const MEADOW = await meadowSave();
const world = writeFolder(folder, MEADOW);

test('info reports a folder, a zip and a region', async () => {
  writeFileSync(path('zip'), zipped(MEADOW));
  for (const save of [world, path('zip')]) {
    expect(await json('info', save)).toMatchObject({
      format: 'mca',
      name: 'Meadow',
      spawn: [3, 8, 4],
      size: [64, 16, 64],
      voxels: 64 * 64 * 8 + 8,
      commonestBlock: ['minecraft:tuff', 64 * 64 * 7],
      unknownBlocks: [],
    });
  }
  const odd = await regionsOf([[-33, 1]], (x, y) => (y === 0 ? 'cheese' : 'air'), { folder: 'odd' });
  writeFolder(folder, odd);
  expect(await json('info', path('odd/r.-2.0.mca'))).toMatchObject({
    bounds: { min: [-528, 0, 16] },
    unknownBlocks: [{ name: 'minecraft:cheese', count: 256 }],
  });
  writeFileSync(path('cut'), zipped(MEADOW).subarray(0, 500));
  expect((await json('info', path('cut'))).error).toMatch(/cut off/);
});

test('convert takes all of a save or a part, and leaves it as it was', async () => {
  expect(await json('convert', world, path('all.schem'))).toMatchObject({
    size: [64, 16, 64],
    voxels: 64 * 64 * 8 + 8,
  });
  await json('convert', world, path('post.schem'), '--origin', '2,8,-6', '--size', '3,20,3');
  expect(await json('info', path('post.schem'))).toMatchObject({
    commonestBlock: ['minecraft:gold_block', 8],
    centroid: [1.5, 4, 1.5],
  });
  expect(
    (await json('convert', world, path('x.vox'), '--origin', '0,0,0', '--size', '4096,99,4096')).error,
  ).toMatch(/Choose a part/);
  for (const [name, content] of Object.entries(MEADOW))
    expect(readFileSync(path(name)).equals(content)).toBe(true);
});

test.for(minecraftSamples('bounds'))('the real region $file has its expected values', async (sample) => {
  const { voxels, bounds, commonestBlock } = sample.finishedChunksOnly ?? sample;
  expect(await json('info', sample.path)).toMatchObject({
    voxels,
    bounds,
    commonestBlock: [`minecraft:${commonestBlock[0]}`, commonestBlock[1]],
    unknownBlocks: [],
  });
});
