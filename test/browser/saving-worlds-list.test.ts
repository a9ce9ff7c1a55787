import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { useBrowser } from '../support/browser.ts';

const browser = useBrowser();
const NAME = '<img src=x> Castle';

test('the list of worlds creates, renames, duplicates, exports, deletes, imports and opens', async () => {
  const page = await browser.open('/?generator=flat&viewDistance=32&animate=false&dayLength=0', {
    viewport: { width: 380, height: 560 },
    reducedMotion: 'reduce',
  });
  const chip = page.locator('.save-indicator');
  const row = (name) => page.getByRole('listitem').filter({ has: page.getByText(name, { exact: true }) });
  const press = (name, within = page.getByRole('dialog')) =>
    within.getByRole('button', { name, exact: true }).click();
  const names = () => page.evaluate(async () => (await engine.saves.list()).map(({ name }) => name).sort());
  const built = () => page.evaluate(() => engine.blocks.get(engine.world.getBlock(3, 5, 3)).name);
  const whenClosed = () => page.getByRole('dialog').waitFor({ state: 'detached' });

  await chip.getByText('No edits yet').click();
  await press('New world');
  await page.getByLabel('Name').fill('Hut');
  await page.getByLabel('Terrain', { exact: true }).and(page.locator('select')).selectOption('This terrain');
  await press('Create');
  await whenClosed();
  await page.evaluate(() => engine.world.setBlock(3, 5, 3, engine.blocks.id('bricks')));
  await chip.getByText('Saved', { exact: true }).click();

  await press('Rename', row('Hut'));
  await page.getByLabel('Name').fill(NAME);
  await page.keyboard.press('Enter');
  await press('Duplicate', row(NAME));
  await row(`${NAME} (copy)`).waitFor();
  const [download] = await Promise.all([page.waitForEvent('download'), press('Export', row(NAME))]);
  const buffer = readFileSync(await download.path());
  expect(download.suggestedFilename()).toMatch(/Castle\.chunkworld$/);

  await press('Delete', row(NAME));
  await page.keyboard.press('Escape');
  expect(await names()).toEqual([NAME, `${NAME} (copy)`]);
  await press('Delete', row(NAME));
  await press('Delete for good');
  await row(NAME).waitFor({ state: 'detached' });
  await page.evaluate(() => engine.world.setBlock(3, 5, 3, engine.blocks.id('glass')));

  const choose = (name, bytes) =>
    page
      .locator('.worlds [type=file]')
      .setInputFiles({ name, mimeType: 'application/octet-stream', buffer: bytes });
  await choose('cut.chunkworld', buffer.subarray(0, -1));
  await page
    .getByRole('alert')
    .getByText(/"cut.chunkworld".*truncated/)
    .waitFor();
  expect(await names()).toEqual([`${NAME} (copy)`]);
  await choose('whole.chunkworld', buffer);
  await whenClosed();
  expect(await built()).toBe('bricks');

  await chip.click();
  await press('Open', row(`${NAME} (copy)`));
  await whenClosed();
  expect(await built()).toBe('glass');

  await page.evaluate(() => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException('', 'QuotaExceededError');
    };
    engine.world.setBlock(3, 6, 3, 1);
  });
  await chip.getByText('Saving failed').click();
  await page.getByRole('dialog').getByText('The storage is full').waitFor();
  await row(`${NAME} (copy)`).getByText('Not saved').waitFor();
});
