// What was released keeps working. The fixtures are never made again: change the code instead.
import { expect, test } from 'vitest';
import saved from '../fixtures/release-0.1/indexed-db.json';
import report from '../fixtures/release-0.1/report.json';
import { BLANK_PAGE, useBrowser } from '../support/browser.ts';

const browser = useBrowser();
const SMALL = { viewport: { width: 96, height: 72 } };

test('a program written against 0.1 does what it did then', async () => {
  const page = await browser.open(BLANK_PAGE, SMALL);
  const found = await page.evaluate(async () =>
    (await load('/test/fixtures/release-0.1/program.ts')).run(document.querySelector('canvas')),
  );
  expect(found).toEqual(report);
});

function restoreDatabase({ name, version, stores }) {
  const opening = indexedDB.open(name, version);
  opening.onupgradeneeded = () => {
    for (const [storeName, entries] of Object.entries(stores)) {
      const store = opening.result.createObjectStore(storeName);
      const bytesOf = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
      for (const [key, text] of entries) store.put(bytesOf(text), key);
    }
  };
  return new Promise((resolve) => (opening.onsuccess = () => resolve(opening.result.close())));
}

async function describeWorld({ id, blocks: cells }) {
  await engine.saves.open(id);
  await engine.whenIdle();
  const blocks = [];
  for (const [x, y, z] of cells) {
    await engine.loadRegion({ min: [x, y, z], max: [x + 1, y + 1, z + 1] });
    blocks.push([x, y, z, engine.blocks.get(engine.world.getBlock(x, y, z)).name]);
  }
  const { current, userData } = engine.saves;
  const { name, editedChunks } = current;
  const position = [...engine.camera.position];
  // In 0.1 a saved block of the program's own came after 89 built-in ids, and there are more of those now.
  const getBlock = (...cell) => {
    const state = engine.blocks.get(engine.world.getBlock(...cell));
    return state.name === 'totem[axis=z]' ? 89 + 2 : state.id;
  };
  const checksum = lib.checksum({ world: { getBlock }, camera: engine.camera });
  return { id, name, editedChunks, userData, position, checksum, blocks };
}

test('the worlds that 0.1 left in IndexedDB and in a file open whole', async () => {
  const page = await browser.open(BLANK_PAGE, SMALL);
  await page.evaluate(restoreDatabase, saved.database);
  const preview = await page.evaluate(async () => {
    window.lib = await load('/test/support/engine-page.ts');
    const { generator, camera } = await lib.start({ store: undefined, viewDistance: 24 });
    return { generator: generator.name, position: [...camera.position] };
  });
  expect(preview).toEqual(saved.preview);
  for (const world of saved.worlds) expect(await page.evaluate(describeWorld, world)).toEqual(world);

  const id = await page.evaluate(async () => {
    const file = await fetch('/test/fixtures/release-0.1/keep.chunkworld');
    return (await engine.saves.import(await file.blob())).id;
  });
  expect(await page.evaluate(describeWorld, { ...saved.worlds[0], id })).toEqual({ ...saved.worlds[0], id });
  expect(await page.evaluate(() => engine.notices)).toEqual([]);
});
