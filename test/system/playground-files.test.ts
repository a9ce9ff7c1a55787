import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { readModel, writeLitematic } from 'chunkwright/formats';
import { Document, NodeIO } from '@gltf-transform/core';
import { KHRDracoMeshCompression } from '@gltf-transform/extensions';
import draco from 'draco3dgltf';
import { afterAll, expect, test } from 'vitest';
import { picture, useBrowser } from '../support/browser.ts';
import {
  BOX_MTL,
  BOX_OBJ,
  packZip,
  png,
  QUARTERS_WEBP,
  schemRow,
  stripOf,
  vox,
  voxChunk,
  voxelsOf,
} from '../support/model-files.ts';
import { blockAt, drop, FLAT_PLAYGROUND, pixelOf, stand, whenReady } from '../support/playground.ts';

async function dracoTriangle() {
  const document = new Document();
  const list = (type, array) =>
    document.createAccessor('', document.getRoot().listBuffers()[0]).setType(type).setArray(array);
  document.createBuffer();
  document.createExtension(KHRDracoMeshCompression).setRequired(true);
  const primitive = document
    .createPrimitive()
    .setAttribute('POSITION', list('VEC3', Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0)))
    .setIndices(list('SCALAR', Uint16Array.of(0, 1, 2)));
  document.createNode().setMesh(document.createMesh().addPrimitive(primitive));
  return new NodeIO()
    .registerExtensions([KHRDracoMeshCompression])
    .registerDependencies({ 'draco3d.encoder': await draco.createEncoderModule() })
    .writeBinary(document);
}

const { open } = useBrowser();
const folder = mkdtempSync(join(tmpdir(), 'chunkwright-files-'));
afterAll(() => rmSync(folder, { recursive: true }));

function fileOf(name, content) {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

async function openPlayground() {
  const page = await whenReady(await open(FLAT_PLAYGROUND, { viewport: { width: 640, height: 480 } }));
  await stand(page, { pitch: -0.4 });
  return page;
}

const press = (page, name) => page.getByRole('button', { name, exact: true }).click();
const factsAre = (page, text) => page.locator('.model-card .facts', { hasText: text }).waitFor();
const previewBox = (page) =>
  page.evaluate(() => [...engine.scene.outlines].find(({ color }) => color === '#ffcf5c')?.boxes[0]);
const blocksAt = (page, ...cells) => Promise.all(cells.map((cell) => blockAt(page, cell)));

async function setField(page, label, value) {
  const field = page.locator('.model-card').getByLabel(label);
  await field.fill(String(value));
  await field.blur();
}

async function download(page, button) {
  const [file] = await Promise.all([page.waitForEvent('download'), press(page, button)]);
  return { name: file.suggestedFilename(), data: readFileSync(await file.path()) };
}

async function reload(page) {
  await page.evaluate(() => engine.flush());
  await page.reload();
  await whenReady(page);
}

test('a dropped model is previewed, moved, turned, stamped, undone and saved', async () => {
  const page = await openPlayground();
  const [RED, GREEN, BLUE] = [216, 226, 236];
  const bar = [RED, GREEN, BLUE].map((color, x) => [x, 0, 0, color]);
  const glowing = voxChunk('MATL', GREEN, { _type: '_emit', _emit: 0.2 });
  await drop(
    page,
    fileOf(
      '<b>Bär.TXT',
      vox.file(voxChunk('PACK', 2), vox.model([1, 1, 1], [[0, 0, 0, 1]]), vox.model([3, 1, 1], bar), glowing),
    ),
  );
  await factsAre(page, '1 × 1 × 1');
  expect(await page.locator('.model-card h2').textContent()).toBe('<b>Bär.TXT');
  await setField(page, 'Frame', 1);
  await factsAre(page, '3 × 1 × 1');

  await page.mouse.click(...(await pixelOf(page, [2.5, 0, -3.5])));
  for (const key of ['KeyR', 'ArrowUp', 'PageUp', 'PageDown']) await page.keyboard.press(key);
  expect(await previewBox(page)).toEqual({ min: [2, 0, -6], max: [3, 1, -3] });
  const cells = [
    [2, 0, -4],
    [2, 0, -5],
    [2, 0, -6],
  ];
  await page.evaluate(() => engine.whenIdle());
  const [r, g, b] = (await picture(page)).at(...(await pixelOf(page, [2.5, 0.5, -3])));
  expect(r, 'the red end is nearest').toBeGreaterThan(2 * Math.max(g, b));
  expect(await blocksAt(page, ...cells)).toEqual(['air', 'air', 'air']);

  const stamped = ['#ee0000', '#00ee00 glow 3', '#0000ee'];
  await page.keyboard.press('Enter');
  expect([await blocksAt(page, ...cells), await previewBox(page)]).toEqual([stamped, undefined]);
  await page.keyboard.press('Control+z');
  expect(await blocksAt(page, ...cells)).toEqual(['air', 'air', 'air']);
  await page.keyboard.press('Control+y');

  const { name, data } = await download(page, 'Export as meshopt GLB');
  const exported = Object.values(voxelsOf((await readModel(data, { resolution: 3 })).model));
  expect([name, exported]).toEqual([expect.stringMatching(/Bär\.glb$/), ['#ee0000', '#00ee00', '#0000ee']]);

  await reload(page);
  expect(await blocksAt(page, ...cells)).toEqual(stamped);
  expect(await page.evaluate(() => engine.blocks.get(engine.world.getBlock(2, 0, -5)).light)).toEqual([
    0, 3, 0,
  ]);
});

test('bad files change nothing, unknown names are listed, and a mesh finds its materials', async () => {
  const page = await openPlayground();
  await drop(page, fileOf('cut.vox', vox.file(vox.model([1, 1, 1], [])).subarray(0, 30)));
  await page.locator('.notice.error', { hasText: 'cut.vox: The file is truncated' }).click();
  expect(await page.evaluate(() => [engine.world.history.canUndo, player.tool])).toEqual([false, undefined]);

  await drop(page, fileOf('mill.schem', await schemRow(['stone', 'create:cogwheel'])));
  await page.getByText('Unknown blocks: 1').click();
  expect(await page.locator('.model-card li').allTextContents()).toEqual(['create:cogwheel × 1']);

  fileOf('box/materials/box.mtl', BOX_MTL);
  await drop(page, dirname(fileOf('box/box.obj', BOX_OBJ.replace('box.mtl', 'Materials\\box.mtl'))));
  await factsAre(page, '64 × 32 × 16');
  await setField(page, 'Resolution', 12);
  await factsAre(page, '12 × 6 × 3, 176 voxels');
  await page.getByLabel('Fill the inside').click();
  await factsAre(page, '12 × 6 × 3, 216 voxels');
  const { min } = await previewBox(page);
  await press(page, 'Stamp');
  expect(await blocksAt(page, min, [min[0] + 5, min[1] + 5, min[2] + 1])).toEqual(['#0000ff', '#ff0000']);
});

test('images become a block and terrain, which are saved, and a selection is exported', async () => {
  const page = await openPlayground();
  const plain = (width, height, color) => png(Array(height).fill(Array(width).fill(color)));
  await press(page, 'Panel (P)');
  await press(page, 'Files');
  const [picker] = await Promise.all([
    page.waitForEvent('filechooser'),
    press(page, 'Open a model or images…'),
  ]);
  await picker.setFiles([
    fileOf('crate_side.png', plain(3, 5, [0, 0, 255])),
    fileOf('crate_top.png', plain(300, 7, [255, 0, 255])),
  ]);
  await press(page, 'Make a block');
  await page.evaluate(() => engine.world.setBlock(-1, 0, -3, player.hotbar.block));

  await drop(page, fileOf('ramp.png', png([[0, 32_768, 65_535]], 16)));
  await press(page, 'Use as a heightmap');
  await factsAre(page, '3 × 64 × 1');
  await setField(page, 'Height', 3);
  await factsAre(page, '3 × 3 × 1, 6 voxels');
  await press(page, 'Close the model');
  expect(await previewBox(page)).toBe(undefined);
  await drop(page, join(folder, 'ramp.png'));
  await press(page, 'Use as a heightmap');
  await factsAre(page, '3 × 64 × 1');
  await press(page, 'Panel (P)');
  await page.mouse.click(...(await pixelOf(page, [3.5, 0, -5.5])));
  await page.keyboard.press('Enter');

  await reload(page);
  expect(await blocksAt(page, [2, 0, -6], [2, 1, -6], [4, 5, -6])).toEqual(['sand', 'air', 'stone']);
  const { at } = await picture(page);
  const [side, top] = [
    at(...(await pixelOf(page, [-0.5, 0.5, -2]))),
    at(...(await pixelOf(page, [-0.5, 1, -2.5]))),
  ];
  expect([side[2] > 2 * side[0], top[0] > 2 * top[1]]).toEqual([true, true]);

  await press(page, 'Panel (P)');
  for (const button of ['Tools', 'Selection', 'Select a region', 'Panel (P)']) await press(page, button);

  for (const point of [
    [-0.5, 0.5, -2],
    [0.5, 0, -2.5],
  ])
    await page.mouse.click(...(await pixelOf(page, point)));
  await press(page, 'Panel (P)');
  for (const button of ['Tools', 'Files']) await press(page, button);
  const { name, data } = await download(page, 'Export the selection as .vox');
  const { model } = await readModel(data);
  expect([name, model.size, model.voxelCount, voxelsOf(model)['0,1,0']]).toEqual([
    'selection.vox',
    [2, 2, 1],
    3,
    '#ff00ff',
  ]);

  for (const dialect of ['schem', 'litematic']) {
    const build = await readModel((await download(page, `Export the selection as .${dialect}`)).data);
    expect([build.dialect, build.model.size, build.model.voxelCount]).toEqual([dialect, [2, 2, 1], 3]);
  }

  await press(page, 'Try the sample model');
  await page.locator('.model-card h2', { hasText: 'lighthouse.vox' }).waitFor();
});

test('a Minecraft build goes in and out under its own names, and the decoders run in the worker', async () => {
  const page = await openPlayground();
  const door = 'minecraft:iron_door[facing=east,half=upper,hinge=right,open=true,powered=true]';
  const { model } = await readModel(await schemRow([door, 'coarse_dirt']));
  await drop(page, fileOf('hut.bin', (await writeLitematic(model)).data));
  await factsAre(page, '2 × 1 × 1, 2 voxels');
  const { name, data } = await download(page, 'Export as .schem');
  expect([name, gunzipSync(data).toString('latin1')]).toEqual(['hut.schem', expect.stringContaining(door)]);

  await drop(page, fileOf('packed.glb', await dracoTriangle()));
  await factsAre(page, '64 × 64 × 1');
  await drop(page, fileOf('quarters.webp', QUARTERS_WEBP));
  await press(page, 'Make a block');
  const corner = await page.evaluate(() =>
    Array.from(engine.blocks.get(player.hotbar.block).textures[0].data.subarray(0, 4)),
  );
  expect(corner).toEqual([255, 0, 0, 255]);
});

test('a dropped resource pack dresses the world, is there after a reload, and can be taken off', async () => {
  const page = await openPlayground();
  const groundIs = async (channel) => {
    await page.evaluate(() => engine.whenIdle());
    const color = (await picture(page, { style: 'body > :not(canvas) { opacity: 0 }' })).at(320, 400);
    expect(color.indexOf(Math.max(...color))).toBe(channel);
  };
  const files = { grass_block_top: stripOf([[255, 0, 0]]), dirt: Buffer.from('no picture') };
  await drop(page, fileOf('<b>Embers.bin', packZip(files, 'inner/')));
  await page.getByText('Flawed pictures were left out: 1.').waitFor();
  await groundIs(0);
  await reload(page);
  await groundIs(0);
  for (const button of ['Panel (P)', 'Files']) await press(page, button);
  await press(page, 'Take off <b>Embers.bin');
  await groundIs(1);
});
