import { expect, test } from 'vitest';
import { picture, useBrowser } from '../support/browser.ts';

const browser = useBrowser();

async function start(page, options) {
  await page.evaluate(
    async (given) => void (await (await load('/test/support/saving-page.ts')).start(given)),
    options,
  );
  return page;
}

async function restart(page, options) {
  await page.reload();
  return start(page, options);
}

const flushError = (page) => page.evaluate(() => engine.flush().catch((error) => error.message));

test('a reload right after an edit brings back the edit, the player and the settings', async () => {
  const page = await start(await browser.open());
  await page.evaluate(async () => {
    await engine.flush();
    // Without timers, only the page's going away can cause the save.
    window.setTimeout = () => 0;
    await engine.flush();
    engine.configure({ chunkSize: 8, ambientOcclusion: false });
    engine.teleport(40.5, 7, -3);
    put(41, 2, -3, 'lamp');
  });
  await restart(page, { chunkSize: 16 });
  const found = await page.evaluate(async () => {
    await engine.whenIdle();
    const { chunkSize, ambientOcclusion } = engine.settings;
    return [at(41, 2, -3), at(41, -1, -3), engine.camera.position, chunkSize, ambientOcclusion, notices()];
  });
  expect(found).toEqual(['lamp', 'grass', [40.5, 7, -3], 16, false, []]);
});

test('edits are saved unasked and on hiding, and an engine made right after dispose has them', async () => {
  const page = await start(await browser.open());
  const found = await page.evaluate(async () => {
    let asked = 0;
    navigator.storage.persist = async () => ++asked > 0;
    const whenSaved = () =>
      new Promise((resolve) => engine.saves.on('status', (status) => status === 'saved' && resolve()));
    put(0, 1, 0, 'stone');
    const during = engine.saves.status;
    await whenSaved();

    const realTimeout = setTimeout;
    window.setTimeout = () => 0;
    await engine.flush();
    put(1, 1, 0, 'sand');
    Object.defineProperty(document, 'hidden', { value: true, configurable: true });
    document.dispatchEvent(new Event('visibilitychange'));
    await whenSaved();
    delete document.hidden;
    window.setTimeout = realTimeout;

    put(2, 1, 0, 'snow');
    engine.dispose();
    await (await load('/test/support/saving-page.ts')).start();
    return [during, asked, [0, 1, 2].map((x) => at(x, 1, 0)), notices()];
  });
  expect(found).toEqual(['saving', 1, ['stone', 'sand', 'snow'], []]);
});

test('when the storage is full, play goes on, the user is told, and saving resumes once there is room', async () => {
  const page = await browser.open();
  const session = await page.context().newCDPSession(page);
  const origin = new URL(page.url()).origin;
  await session.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 200_000 });
  await start(page);
  await page.evaluate(async () => {
    put(0, 1, 0, 'stone');
    await engine.flush();
    const data = new Uint8Array(512 * 512 * 4).map(() => Math.random() * 256);
    engine.blocks.add({ name: 'noise', textures: { width: 512, height: 512, data } });
    put(1, 1, 0, 'noise');
  });
  expect(await flushError(page)).toBe('Saving failed. The storage is full.');

  const during = await page.evaluate(async () => {
    put(2, 1, 0, 'sand');
    await engine.whenIdle();
    return [engine.saves.status, notices(), at(1, 1, 0), (await engine.saves.export()).length > 1e6];
  });
  expect(during).toEqual(['failed', [expect.stringMatching(/^storage: .*full.*exported/)], 'noise', true]);

  await session.send('Storage.overrideQuotaForOrigin', { origin });
  expect(await flushError(page)).toBeUndefined();
  await restart(page);
  expect(await page.evaluate(() => [0, 1, 2].map((x) => at(x, 1, 0)))).toEqual(['stone', 'noise', 'sand']);
});

test('without storage, play goes on, and the export opens elsewhere', async () => {
  const init = () => {
    indexedDB.open = () => {
      throw new DOMException('Access is denied.', 'SecurityError');
    };
  };
  const page = await start(await browser.open(undefined, { init }));
  await page.waitForFunction(() => engine.saves.status === 'failed');
  const { file, told } = await page.evaluate(async () => {
    put(0, 1, 0, 'bricks');
    await engine.whenIdle();
    return { file: [...(await engine.saves.export())], told: notices() };
  });
  expect(told).toEqual([expect.stringMatching(/^storage: .*Access is denied/)]);
  expect(await flushError(page)).toMatch('Access is denied');

  const other = await start(await browser.open());
  const found = await other.evaluate(async (bytes) => {
    const refusal = await engine.saves
      .import(new File([new Uint8Array(bytes.slice(0, -5))], 'cut.chunkworld'))
      .catch(String);
    await engine.saves.open((await engine.saves.import(new Uint8Array(bytes))).id);
    return [refusal, at(0, 1, 0), (await engine.saves.list()).length];
  }, file);
  expect(found).toEqual([expect.stringMatching(/"cut.chunkworld".*truncated/), 'bricks', 1]);
});

test('of two tabs the second is told, neither overwrites the other, and each reloads into its own', async () => {
  const first = await start(await browser.open());
  await first.evaluate(() => (put(0, 1, 0, 'stone'), engine.flush()));
  const second = await start(await browser.open(undefined, { context: first.context() }));
  expect(await second.evaluate(() => notices())).toEqual([expect.stringContaining('open in another tab')]);

  await first.evaluate(() => (put(1, 1, 0, 'sand'), engine.flush()));
  await second.evaluate(() => (put(1, 1, 0, 'snow'), engine.flush()));
  const look = () => [engine.saves.current.name, at(0, 1, 0), at(1, 1, 0), notices()];
  expect(await (await restart(second)).evaluate(look)).toEqual(['Flat (copy)', 'stone', 'snow', []]);
  await second.evaluate(() => engine.flush());
  expect(await (await restart(first)).evaluate(look)).toEqual(['Flat', 'stone', 'sand', []]);
});

test('damaged chunks are reported and set aside, and the rest opens', async () => {
  const page = await start(await browser.open(), { world: 'home' });
  const found = await page.evaluate(async () => {
    for (const x of [0, 32, 64]) put(x, 1, 0, 'bricks');
    await engine.flush();
    engine.dispose();

    const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const database = await result(indexedDB.open('chunkwright'));
    const records = () => database.transaction('records', 'readwrite').objectStore('records');
    const bytes = await result(records().get(['home', '1,0,0']));
    await result(records().put(bytes.with(8, bytes[8] ^ 1), ['home', '1,0,0']));
    await result(records().put('not even bytes', ['home', '2,0,0']));

    await (await load('/test/support/saving-page.ts')).start();
    await engine.flush();
    const keys = (await result(records().getAllKeys())).map(([, key]) => key.replace(/:\d+:/, ':'));
    return {
      blocks: [0, 32, 64].map((x) => at(x, 1, 0)),
      told: notices(),
      keys: keys.filter((key) => key.includes(',')),
    };
  });
  expect(found).toEqual({
    blocks: ['bricks', 'air', 'air'],
    told: [expect.stringMatching(/^damaged: .*\(32, 0, 0\).*\(64, 0, 0\)/)],
    keys: ['0,0,0', 'damaged:1,0,0', 'damaged:2,0,0'],
  });
});

test('a write that fails halfway stores nothing, and a cleared database is filled again', async () => {
  const page = await browser.open();
  const found = await page.evaluate(async () => {
    const { IndexedDbStore } = await load('/src/storage/indexed-db-store.ts');
    const store = new IndexedDbStore('halfway');
    const records = new Map(Object.entries({ header: Uint8Array.of(1), '0,0,0': () => 'cannot be cloned' }));
    const failure = await store.write('torn', records).catch((error) => error.name);

    const { openWithoutGpu } = await load('/test/support/kill-page.ts');
    const { saves, world } = await openWithoutGpu();
    world.setBlock(0, 0, 0, 3);
    await saves.flush();
    await new Promise((resolve) => (indexedDB.deleteDatabase('chunkwright').onsuccess = resolve));
    world.setBlock(99, 0, 0, 4);
    world.close();
    const next = await openWithoutGpu();
    return [
      failure,
      (await store.read('torn')).size,
      next.world.getBlock(0, 0, 0),
      next.world.getBlock(99, 0, 0),
    ];
  });
  expect(found).toEqual(['DataCloneError', 0, 3, 4]);
});

test('a saved custom block is drawn without its program, and gives way when the program adds it', async () => {
  const page = await start(await browser.open());
  await page.evaluate(() => {
    const textures = { width: 1, height: 1, data: Uint8Array.of(255, 0, 0, 255) };
    engine.world.fill({ min: [-4, 0, -3], max: [5, 5, -2] }, engine.blocks.add({ name: 'wall', textures }));
    return engine.flush();
  });
  const strongestChannel = async () => {
    await page.evaluate(() => engine.whenIdle());
    const color = (await picture(page)).at(160, 120);
    return color.indexOf(Math.max(...color));
  };
  await restart(page, { workers: 1 });
  expect(await strongestChannel()).toBe(0);
  const wall = await page.evaluate(() => engine.blocks.add({ name: 'wall', color: '#0f0' }));
  expect(await strongestChannel()).toBe(1);
  expect(await page.evaluate(() => engine.world.getBlock(0, 1, -3))).toBe(wall);
});
