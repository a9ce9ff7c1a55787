import { expect, test } from 'vitest';
import { useBrowser } from '../support/browser.ts';
import { blockAt, FLAT_PLAYGROUND, pixelOf, whenReady } from '../support/playground.ts';

const { open } = useBrowser();

const SMALL_PICTURE = { deviceScaleFactor: 0.3, reducedMotion: 'reduce' };
const press = (page, name) => page.getByRole('button', { name, exact: true }).click();
const whenHinted = (page, text) => page.locator('.tool-hint', { hasText: text }).waitFor();
const clickAt = async (page, point) => page.mouse.click(...(await pixelOf(page, point)));
const whenBlockIs = (page, cell, name) =>
  page.waitForFunction(
    ([cell, name]) => engine.blocks.get(engine.world.getBlock(...cell)).name === name,
    [cell, name],
  );

async function keys(page, ...names) {
  for (const name of names) await page.keyboard.press(name);
}

test('a build is walled, cut, pasted, moved and brushed, each with a preview and one undo step', async () => {
  const page = await open(`${FLAT_PLAYGROUND}&at=0.5,12,8&pitch=-65`, {
    viewport: { width: 720, height: 540 },
    ...SMALL_PICTURE,
  });
  await whenReady(page);
  await keys(page, 'x', '5');
  await clickAt(page, [-3.5, 0, -1.5]);
  await clickAt(page, [-0.5, 0, 0.5]);
  await keys(page, 'PageUp', 'PageUp', 'Shift+PageUp');
  await press(page, 'Walls');
  await whenHinted(page, '20 blocks change');
  expect([await blockAt(page, [-4, 0, -2]), await page.evaluate(() => engine.scene.meshes.size)]).toEqual([
    'air',
    1,
  ]);
  await keys(page, 'Enter');
  await whenHinted(page, '4 × 2 × 3 blocks');
  await page.evaluate(() =>
    engine.world.setBlock(-4, 1, -2, engine.blocks.id('chest'), { data: { gold: 3 } }),
  );

  await keys(page, 'Control+x', 'Control+v');
  await whenHinted(page, 'Click to paste');
  await keys(page, 'r');
  await clickAt(page, [4.5, 0, 0.5]);
  await whenHinted(page, '3 × 2 × 4 blocks');
  const chestAt = async (cell) => [
    await blockAt(page, cell),
    await page.evaluate((cell) => engine.world.getData(...cell), cell),
  ];
  expect([await blockAt(page, [-4, 0, -2]), await chestAt([3, 1, 1])]).toEqual([
    'air',
    ['chest[facing=nx]', { gold: 3 }],
  ]);

  await keys(page, 'm', 'ArrowUp', 'Enter');
  await whenBlockIs(page, [5, 1, 0], 'chest[facing=px]');
  await keys(page, 'Control+z');
  expect(await chestAt([3, 1, 1])).toEqual(['chest[facing=nx]', { gold: 3 }]);

  await keys(page, 'b', '[', '3');
  await page.mouse.move(...(await pixelOf(page, [-4.5, 0, 0.5])));
  await whenHinted(page, 'Sphere, radius 1, planks. 19 blocks change');
  await clickAt(page, [-4.5, 0, 0.5]);
  await whenBlockIs(page, [-5, 1, 0], 'planks');
  await keys(page, 'Control+z');
  expect([await blockAt(page, [-5, -1, 0]), await blockAt(page, [3, 0, 1])]).toEqual(['grass', 'bricks']);

  await keys(page, 'x', 'p');
  for (const folder of ['Tools', 'Selection']) await press(page, folder);
  const size = page.locator('.tp-lblv:visible', { hasText: 'Size' }).locator('input');
  const resize = async (side) => {
    for (const field of await size.all()) await field.fill(String(side)).then(() => field.blur());
  };
  const historyBytes = () => page.evaluate(() => engine.world.history.bytes);
  const before = await historyBytes();
  await resize(300);
  await press(page, 'Fill with the block in hand');
  await page.locator('.notice', { hasText: /Nothing was changed.*27,000,000 blocks/ }).waitFor();
  await resize(250);
  await press(page, 'Fill with the block in hand');
  await page.locator('.job').getByLabel('Cancel').dispatchEvent('click');
  await page.locator('.notice', { hasText: 'Cancelled' }).waitFor();
  expect(await historyBytes()).toBe(before);
});

test('keys are bound by keyboard alone, named as on this keyboard, and kept', async () => {
  const init = () => (navigator.keyboard.getLayoutMap = async () => new Map([['KeyW', 'z']]));
  const page = await whenReady(await open(FLAT_PLAYGROUND, { init }));
  await keys(page, 'h');
  expect(await page.locator('dialog dt').first().innerText()).toMatch(/^Z\s*A\s*S\s*D$/);
  await keys(page, 'Enter', 'Enter', 'e');
  expect(await page.locator('dialog .note').innerText()).toBe('All blocks had that key, and is now on Z.');
  await page.reload();
  await whenReady(page);
  await keys(page, 'w', 'ArrowDown', 'ArrowRight', '#', '0', 'a', 'f', 'Enter');
  expect(
    await page.evaluate(() => [
      engine.blocks.get(player.hotbar.block).color,
      player.input.keys.get('forward'),
    ]),
  ).toEqual([[0, 170, 255, 255], ['KeyE']]);
});

test('on a phone held sideways a scroll leaves a slider alone, and no part of the page covers another', async () => {
  const page = await open(FLAT_PLAYGROUND, {
    viewport: { width: 852, height: 393 },
    hasTouch: true,
    isMobile: true,
    ...SMALL_PICTURE,
  });
  await whenReady(page);
  const session = await page.context().newCDPSession(page);
  async function swipe([x, y], [right, down]) {
    for (let step = 0; step <= 4; step++) {
      const touchPoints = [{ x: x + (right * step) / 4, y: y + (down * step) / 4 }];
      await session.send('Input.dispatchTouchEvent', {
        type: step ? 'touchMove' : 'touchStart',
        touchPoints,
      });
    }
    await session.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
  }
  const slider = page.locator('.tp-lblv', { hasText: 'Sensitivity' }).locator('.tp-sldv_t');
  const nearItsEnd = () =>
    slider.boundingBox().then(({ x, y, width, height }) => [x + width - 8, y + height / 2]);
  const sensitivity = () => page.evaluate(() => player.input.sensitivity);
  for (const name of ['Panel (P)', 'Controls']) await press(page, name);
  await slider.hover();
  await swipe(await nearItsEnd(), [-24, 2]);
  const slid = await sensitivity();
  expect(slid).toBeGreaterThan(1.5);
  await swipe(await nearItsEnd(), [2, -60]);
  await page.waitForFunction(() => document.querySelector('.panel').scrollTop > 0);
  expect(await sensitivity()).toBe(slid);

  for (const name of ['Files', 'Try the sample model']) await press(page, name);
  await whenHinted(page, 'Tap where');
  for (const name of ['Panel (P)', 'Export the selection as .vox']) await press(page, name);
  const boxes = await page
    .locator(':is(.model-card, .panel, .notice, .tool-hint, .toolbar, .chip):visible')
    .evaluateAll((all) =>
      all.map((one) => ({ name: one.className, ...one.getBoundingClientRect().toJSON() })),
    );
  const overlaps = (a, b) =>
    a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  expect(boxes.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['notice warning', 'model-card', 'panel']),
  );
  expect(boxes.filter((box) => box.bottom > 393 || boxes.some((other) => overlaps(box, other)))).toEqual([]);
});
