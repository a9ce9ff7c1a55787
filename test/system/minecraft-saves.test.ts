import { mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openWorld } from 'chunkwright';
import { openMinecraftSave } from 'chunkwright/formats';
import { afterAll, describe, expect, test } from 'vitest';
import { sourceBlockOf } from '../../src/formats/minecraft/source-of.ts';
import { modelBlockOf } from '../../src/voxels/voxel-model.ts';
import { picture, useBrowser } from '../support/browser.ts';
import { meadowSave, writeFolder, zipped } from '../support/minecraft-saves.ts';
import { blockAt, drop, FLAT_PLAYGROUND, steadyLockedMouse, whenReady } from '../support/playground.ts';
import { seededRandom } from '../support/random.ts';

const require = createRequire(import.meta.url);
const folder = mkdtempSync(join(tmpdir(), 'chunkwright-saves-'));
afterAll(() => rmSync(folder, { recursive: true }));

test.each(['1.12.2', '1.13.2', '1.15.2', '1.16.5', '1.18.2', '1.21.1'])(
  'reads what prismarine-provider-anvil wrote for %s',
  async (version) => {
    const [Column, { blocksByName }] = [
      require('prismarine-chunk')(version),
      require('minecraft-data')(version),
    ];
    const names =
      'stone gold_block obsidian bookshelf clay netherrack end_stone bedrock sponge iron_block diamond_block lapis_block emerald_block coal_block glowstone soul_sand packed_ice mossy_cobblestone prismarine sea_lantern'.split(
        ' ',
      );
    const random = seededRandom(16);
    const [column, written] = [new Column(), new Map()];
    const bottom = column.minY ?? 0;
    // A section of five bits, and one of four.
    for (let cell = 0; cell < 8192; cell++) {
      const [x, y, z] = [cell & 15, bottom + (cell >> 8), (cell >> 4) & 15];
      const name = names[Math.floor(random() * (cell < 4096 ? names.length : 12))];
      column.setBlockStateId({ x, y, z }, blocksByName[name].defaultState);
      written.set([x - 48, y, z + 528], `minecraft:${name}`);
    }
    const regions = join(folder, version);
    mkdirSync(regions);
    const anvil = new (require('prismarine-provider-anvil').Anvil(version))(regions);
    await anvil.save(-3, 33, column);
    await anvil.close();

    const save = await openMinecraftSave(regions);
    expect(await save.survey()).toMatchObject({ voxels: 8192, warnings: [] });
    const world = await openWorld({ generator: save.generator, store: false });
    await world.loadRegion({ min: [-48, bottom, 528], max: [-32, bottom + 32, 544] });
    const nameAt = (cell) => sourceBlockOf(modelBlockOf(world.blocks, world.getBlock(...cell))).name;
    expect([...written].filter(([cell, name]) => nameAt(cell) !== name)).toEqual([]);
  },
);

describe('in the playground', async () => {
  const { open } = useBrowser();
  const MEADOW = await meadowSave();
  const openPlayground = async () =>
    whenReady(await open(`${FLAT_PLAYGROUND}&timeOfDay=0.5`, { viewport: { width: 400, height: 300 } }));
  const notice = (page, text) => page.locator('.notice', { hasText: text }).waitFor();
  const copies = (page) =>
    page.evaluate(async () => {
      const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
      const database = await done(indexedDB.open('chunkwright/minecraft'));
      return done(database.transaction('files').objectStore('files').count()).finally(() => database.close());
    });

  test('drop a save, walk, build, and find it all after a reload without the original', async () => {
    const save = writeFolder(folder, MEADOW);
    const page = await openPlayground();
    const readers = [];
    page.on('worker', (worker) => readers.push(worker.evaluate(() => self.name).catch(() => '')));
    await drop(page, save);
    await notice(page, /“Meadow” and a copy of its land are kept/);
    await whenReady(page);
    expect(await page.evaluate(() => engine.camera.position)).toEqual([3.5, expect.closeTo(9.62), 4.5]);
    expect(await Promise.all(readers)).toContain('Chunkwright save reader');

    // Northwards over the edge of a region, until the post is in the way.
    await page.keyboard.down('KeyW');
    await page.waitForFunction(() => engine.camera.position[2] < -3.6);
    await page.keyboard.up('KeyW');
    await page.evaluate(() => (engine.teleport(3.5, 9.62, -0.5), engine.whenIdle()));
    const [red, green, blue] = (await picture(page)).at(215, 120);
    expect(Math.min(red, green)).toBeGreaterThan(1.4 * blue);
    await steadyLockedMouse(page);
    await page.mouse.click(200, 150);
    await page.waitForFunction(() => document.pointerLockElement);
    await page.evaluate(() => (Object.assign(engine.camera, { yaw: 0, pitch: 0 }), engine.nextFrame()));
    await page.mouse.click(200, 150, { button: 'right' });
    await expect.poll(() => blockAt(page, [3, 9, -4]), { timeout: 60_000 }).toBe('grass');

    await page.evaluate(() => engine.flush());
    for (const [path, content] of Object.entries(MEADOW))
      expect(readFileSync(join(folder, path)).equals(content)).toBe(true);
    renameSync(save, `${save} moved`);
    await page.reload();
    await whenReady(page);
    expect(
      await Promise.all(
        [
          [3, 9, -4],
          [3, 9, -5],
          [-3, 0, 3],
        ].map((cell) => blockAt(page, cell)),
      ),
    ).toEqual(['grass', 'minecraft:gold_block', 'minecraft:tuff']);
    expect(await page.evaluate(() => engine.notices)).toEqual([]);
    const exported = await page.evaluate(async () => [...(await engine.saves.export())]);
    writeFileSync(join(folder, 'meadow.chunkworld'), Buffer.from(exported));

    expect(await copies(page)).toBe(5);
    await page.evaluate(async () => {
      const { id } = engine.saves.current;
      await engine.setGenerator({ name: 'void', generate() {} });
      await engine.saves.delete(id);
    });
    await expect.poll(() => copies(page), { timeout: 60_000 }).toBe(0);

    await page.reload();
    await page.waitForFunction(() => window.engine);
    // The export lacks the land, says so, and is whole again with a zip of the save.
    await drop(page, join(folder, 'meadow.chunkworld'));
    await notice(page, /Drop the save here again/);
    writeFileSync(join(folder, 'meadow.zip'), zipped(MEADOW));
    await drop(page, join(folder, 'meadow.zip'));
    await notice(page, /copy of its land/);
    await whenReady(page);
    expect(
      await Promise.all(
        [
          [3, 9, -4],
          [3, 9, -5],
        ].map((cell) => blockAt(page, cell)),
      ),
    ).toEqual(['grass', 'minecraft:gold_block']);
  });
});
