import { readFileSync } from 'node:fs';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { BLANK_PAGE, picture, useBrowser } from '../support/browser.ts';

const browser = useBrowser();

async function openPage(options) {
  const page = await browser.open(BLANK_PAGE, { viewport: { width: 128, height: 48 }, ...options });
  await page.evaluate(async () => {
    window.lib = await load('/test/support/engine-page.ts');
    window.open = (options) => lib.openWorld({ generator: lib.createFlatGenerator(), ...options });
  });
  return page;
}

test('two engines show one world, which ticks once and outlives them', async () => {
  const page = await openPage();
  const refusal = await page.evaluate(async () => {
    window.world = await open({ store: false });
    const left = document.querySelector('canvas');
    left.style.cssText = 'float: left; width: 64px; height: 48px';
    const options = { world, viewDistance: 16, animate: false, workers: 1 };
    window.engines = [];
    for (const canvas of [left, document.body.appendChild(left.cloneNode())])
      engines.push(await lib.Engine.create({ canvas, ...options }));
    await Promise.all(engines.map((engine) => engine.whenIdle()));
    world.fill({ min: [-4, 0, -3], max: [5, 5, -2] }, world.blocks.add({ name: 'wall', color: '#f00' }));
    await Promise.all(engines.map((engine) => engine.whenIdle()));
    return lib.Engine.create({ canvas: left, world, seed: 1 }).catch(String);
  });
  expect(refusal).toMatch('has its own seed');
  const isRed = ([red, green]) => red > 2 * green + 30;
  const { at } = await picture(page);
  expect([isRed(at(32, 24)), isRed(at(96, 24))]).toEqual([true, true]);

  const found = await page.evaluate(async () => {
    const ticks = { world: 0, engine: 0 };
    const tick = world.tick.bind(world);
    world.tick = () => (ticks.world++, tick());
    engines[0].on('tick', () => ticks.engine++);
    world.setBlock(0, 0, 4, world.blocks.id('water'));
    await engines[1].whenIdle();
    const wasTickedOnce = ticks.world === ticks.engine && ticks.world > 30;

    // Its workers go in the middle of a load that they were lent for.
    const loading = world.loadRegion({ min: [9000, -64, 0], max: [9200, 0, 200] });
    await undefined;
    engines[0].dispose();
    await loading;
    world.history.undo();
    world.history.undo();
    await engines[1].whenIdle();
    const name = (...cell) => world.blocks.get(world.getBlock(...cell)).name;
    return [wasTickedOnce, name(9199, -1, 199), name(1, 0, 4), name(0, -1, 0)];
  });
  expect(found).toEqual([true, 'grass', 'air', 'grass']);
  expect(isRed((await picture(page)).at(96, 24))).toBe(false);
  expect(
    await page.evaluate(() => (engines[1].dispose(), [world.isLoaded(0, 0, 0), world.setBlock(0, 0, 0, 1)])),
  ).toEqual([false, true]);
});

test('a worker loads, floods and saves a world, which the page then opens', async () => {
  const page = await openPage();
  const found = await page.evaluate(async () => {
    const source = `
      import { createFlatGenerator, openWorld } from '${location.origin}/src/index.ts';
      const world = await openWorld({ id: 'home', generator: createFlatGenerator() });
      await world.loadRegion({ min: [-9, -9, -9], max: [9, 9, 9] });
      world.setBlock(0, 0, 0, world.blocks.id('water'));
      while (!world.isSettled) world.tick();
      postMessage(await world.close());`;
    const worker = new Worker(URL.createObjectURL(new Blob([source], { type: 'text/javascript' })), {
      type: 'module',
    });
    await new Promise((resolve, reject) => ((worker.onmessage = resolve), (worker.onerror = reject)));
    const world = await open({ id: 'home' });
    return world.blocks.get(world.getBlock(3, 0, 0)).name;
  });
  expect(found).toBe('water[level=5]');
});

test.for(['stolen', 'dropped in the back/forward cache'])(
  'a page whose lock was %s overwrites nothing, even as it closes',
  async (loss) => {
    const page = await openPage();
    const found = await page.evaluate(async (isStolen) => {
      const place = (world, x) => (world.setBlock(x, 5, 0, 1), world.flush());
      const first = await open({ id: 'home' });
      await place(first, 0);
      if (isStolen) await navigator.locks.request('chunkwright/home', { steal: true }, () => {});
      else {
        dispatchEvent(new PageTransitionEvent('pageshow', { persisted: true }));
        navigator.locks.request = async (_name, _options, use) => use({});
      }
      const second = await open({ id: 'home' });
      await place(second, 1);
      await second.close();
      first.setBlock(2, 5, 0, 1);
      await first.close();
      const worlds = [await open({ id: 'home' }), await open({ id: first.saves.current.id })];
      return worlds.map((world) => [0, 1, 2].map((x) => world.getBlock(x, 5, 0)).join(''));
    }, loss === 'stolen');
    expect(found).toEqual(['110', '101']);
  },
);

test("the user is told once when the browser has erased the worlds, by Chromium's report or without it", async () => {
  const page = await openPage();
  const told = await page.evaluate(async () => {
    const visit = async (options) => {
      const world = await open(options);
      await world.close();
      return world.notices.map(({ kind }) => kind).join();
    };
    const visits = [await visit({ id: 'home' })];
    await new Promise((resolve) => (indexedDB.deleteDatabase('chunkwright').onsuccess = resolve));
    visits.push(await visit(), await visit());
    Object.defineProperty(IDBVersionChangeEvent.prototype, 'dataLoss', { value: 'total' });
    return [...visits, await visit()];
  });
  expect(told).toEqual(['', 'damaged', '', 'damaged']);
});

test('the playground keeps second copies in a folder, and exports and imports all worlds as one zip', async () => {
  const init =
    'window.showDirectoryPicker = () => navigator.storage.getDirectory(); window.load = (path) => import(path);';
  const page = await browser.open('/?generator=flat&viewDistance=16&animate=false', {
    init,
    reducedMotion: 'reduce',
    viewport: { width: 380, height: 560 },
  });
  const press = (name) => page.getByRole('dialog').getByRole('button', { name, exact: true }).click();
  /** Each file in the folder, with the block that it holds. */
  const copies = () =>
    page
      .evaluate(async () => {
        const [lib, found] = [await load('/src/index.ts'), []];
        for await (const [name, handle] of await showDirectoryPicker()) {
          const world = await lib.openWorld({ store: false });
          await world.saves.open((await world.saves.import(await handle.getFile())).id);
          found.push(`${name.replace(/ \S+$/, '')} ${world.getBlock(0, 5, 0)}`);
        }
        return found.sort();
      })
      .catch(String);
  await page.locator('.save-indicator').waitFor();
  await page.evaluate(async () => {
    await engine.saves.create({ name: 'Hut' });
    await engine.saves.create({ name: 'a/b' });
    engine.world.setBlock(0, 5, 0, 2);
  });
  await page.locator('.save-indicator').click();
  await page.getByText('Safari does after seven days').waitFor();
  await press('Choose a folder…');
  await page.getByText('Second copies are kept').waitFor();
  expect(await copies()).toEqual(['Hut 0', 'a_b 2']);

  const [download] = await Promise.all([page.waitForEvent('download'), press('Export all')]);
  const buffer = readFileSync(await download.path());
  expect(
    Object.keys(unzipSync(buffer))
      .map((name) => name.slice(0, 3))
      .sort(),
  ).toEqual(['Hut', 'a_b']);

  await page.evaluate(async () => {
    engine.world.setBlock(0, 5, 0, 3);
    await engine.saves.rename(engine.saves.current.id, 'Tower');
    await engine.saves.delete((await engine.saves.list()).find(({ name }) => name === 'Hut').id);
    Object.defineProperty(document, 'hidden', { value: true, configurable: true });
    document.dispatchEvent(new Event('visibilitychange'));
    delete document.hidden;
  });
  await expect.poll(copies, { timeout: 60_000 }).toEqual(['Hut 0', 'Tower 3']);

  await page
    .locator('.worlds [type=file]')
    .setInputFiles({ name: 'all.zip', mimeType: 'application/zip', buffer });
  await page.getByText('Imported 2 worlds').waitFor();
  expect(await page.evaluate(async () => (await engine.saves.list()).map(({ name }) => name).sort())).toEqual(
    ['Hut', 'Tower', 'a/b'],
  );
});
