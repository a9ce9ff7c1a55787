import { expect, test } from 'vitest';
import { picture, useBrowser } from '../support/browser.ts';
import { blockAt, FLAT_PLAYGROUND, pixelOf, whenReady } from '../support/playground.ts';

const { open } = useBrowser();

const press = (page, name) => page.getByRole('button', { name, exact: true }).click();
const row = (page, label) =>
  page.locator('.tp-lblv:visible', { has: page.getByText(label, { exact: true }) });
const hint = (page) => page.locator('.tool-hint').innerText();

const area = async (page) => Number(await row(page, 'Area').locator('input').inputValue());

/** In first person it turns towards the point first, so that no part of the HUD is in the way. */
async function clickAt(page, point) {
  await page.evaluate((point) => {
    const { camera } = engine;
    if (camera.mode !== 'first-person') return;
    camera.lookAt(point);
    camera.yaw -= 0.2;
  }, point);
  // Handles follow the camera in the next frame, and until then one of them could take the click.
  await page.evaluate(() => new Promise((resolve) => engine.on('frame', () => resolve())));
  await page.mouse.click(...(await pixelOf(page, point)));
}

async function type(page, label, value) {
  await row(page, label).locator('input').fill(String(value));
  await page.keyboard.press('Enter');
}

/** Hovers above flat ground and looks down on it. */
async function openTools() {
  const page = await open(FLAT_PLAYGROUND, {
    viewport: { width: 900, height: 560 },
    deviceScaleFactor: 0.4,
    reducedMotion: 'reduce',
  });
  await whenReady(page);
  await page.evaluate(() => {
    engine.teleport(0.5, 10, 9);
    Object.assign(engine.camera, { yaw: 0, pitch: -1 });
  });
  await press(page, 'Tools');
  return whenReady(page);
}

/** How many blocks of each kind there are between two heights, near the origin. */
const census = (page, low, high) =>
  page.evaluate(
    ([low, high]) => {
      const model = engine.world.copy({ min: [-12, low, -12], max: [12, high, 12] });
      const counts = {};
      model.forEach((_x, _y, _z, value) => {
        const { name } = model.palette[value - 1];
        counts[name] = (counts[name] ?? 0) + 1;
      });
      return counts;
    },
    [low, high],
  );

async function colorAt(page, point) {
  await whenReady(page);
  const [x, y] = await pixelOf(page, point);
  return (await picture(page, { scale: 'css' })).at(x, y);
}

async function middleOf(page, label) {
  const { x, y, width, height } = await page.getByLabel(label).boundingBox();
  return [x + width / 2, y + height / 2];
}

test('a shape follows its parameters, is stamped where it shows, and can be inspected', async () => {
  const page = await openTools();
  await press(page, 'Shapes');
  await row(page, 'Shape').locator('select').selectOption('Box');
  await type(page, 'Width', 2);
  await type(page, 'Height', 3);
  await clickAt(page, [-3.5, 0, 0.5]);
  const [red, green] = await colorAt(page, [-4, 3, 0.5]);
  expect(red).toBeGreaterThan(green);
  await page.keyboard.press('r');
  await page.keyboard.press('Enter');
  expect(await census(page, 0, 8)).toEqual({ bricks: 2 * 3 * 5 });
  expect([await blockAt(page, [-6, 0, -1]), await blockAt(page, [-2, 2, 0])]).toEqual(['bricks', 'bricks']);
  expect(await page.evaluate(() => engine.scene.meshes.size)).toBe(0);
  await page.keyboard.press('Control+z');
  expect(await census(page, 0, 8)).toEqual({});

  await row(page, 'Shape').locator('select').selectOption('Tile grid');
  await clickAt(page, [7.5, 0, 4.5]);
  await clickAt(page, [5.5, 0, 6.5]);
  await page.keyboard.press('Enter');
  expect([await blockAt(page, [5, -1, 6]), (await census(page, -1, 0))['#e5483f']]).toEqual(['#e5483f', 1]);

  await row(page, 'Shape').locator('select').selectOption('Box');
  await press(page, 'Inspector');
  await press(page, 'Inspect the shape');
  const dialog = page.getByRole('dialog');
  expect(await dialog.innerText()).toMatch(
    /24 vertices · 12 triangles · 16-bit indices · 840 bytes · 2 × 3 × 5/,
  );
  expect(await dialog.locator('tbody tr').count()).toBe(24);
  await page.getByRole('tab', { name: 'Triangles' }).click();
  await press(page, 'Subdivide');
  expect(await dialog.locator('tbody tr').count()).toBe(48);
  await page.getByRole('tab', { name: 'Bytes' }).click();
  await press(page, 'Compact');
  expect(await dialog.innerText()).toMatch(/Stream 0: 16 bytes a vertex.*snorm8x4 at 8/s);
  await press(page, 'Compress');
  await dialog.getByText(/decoded to 54 vertices/).waitFor();
  await press(page, 'Flip winding');
  await press(page, 'Validate');
  await dialog.getByText(/disagrees with its normal/).waitFor();
});

test("a polygon's points are dragged, added and removed, and its texture follows", async () => {
  const page = await openTools();
  await press(page, 'Polygon');
  await press(page, 'Edit a polygon');
  await page.evaluate(() => {
    engine.teleport(0.5, 1.62, 9);
    Object.assign(engine.camera, { pitch: -1.2, distance: 24 });
  });

  // By way of another place, because a handle covers the second at first.
  await clickAt(page, [0.5, 0, -6.5]);
  await clickAt(page, [-5.5, 0, 0.5]);
  const drag = async (label, [x, y]) => {
    await whenReady(page);
    await page.mouse.move(...(await middleOf(page, label)));
    await page.mouse.down();
    await page.mouse.move(...(await pixelOf(page, [x - 6, 0, -y])));
    await page.mouse.up();
  };
  const isPaved = async ([x, y]) => {
    const [red, green] = await colorAt(page, [x - 6, 0, -y]);
    return red > green;
  };

  expect([await area(page), await isPaved([3.5, 3.8])]).toEqual([60, false]);
  await drag('Add after point 3 of ring 1', [5, 5]);
  expect([await area(page), await isPaved([3.5, 3.8])]).toEqual([70, true]);
  await drag('Move point 6 of ring 1', [-3, 5]);
  expect(await area(page)).toBe(67);
  await page.mouse.click(...(await middleOf(page, 'Move point 3 of ring 1')), { button: 'right' });
  expect(await area(page)).toBe(63);
  await drag('Move point 2 of ring 1', [5, -4]);

  await type(page, 'Extrude', 2);
  await press(page, 'Stamp');
  const { bricks, stone_bricks } = await census(page, 0, 8);
  expect(bricks + stone_bricks).toBe(8 * 9 * 2);
  expect([
    await page.locator('.polygon-handles').count(),
    await page.evaluate(() => engine.camera.mode),
  ]).toEqual([0, 'first-person']);
});

test('a selection is filled, a marker walks round it, and its chunk is inspected', async () => {
  const page = await openTools();
  await press(page, 'Selection');
  await press(page, 'Select a region');
  await clickAt(page, [-3.5, 0, -2.5]);
  await clickAt(page, [-3.5, 0, 3.5]);
  await page.keyboard.press('PageUp');
  await page.keyboard.press('PageUp');
  expect(await hint(page)).toMatch(/1 × 3 × 7 blocks/);
  await page.keyboard.press('2');
  await page.keyboard.press('Enter');
  expect(Object.values(await census(page, 0, 8))).toEqual([14]);

  await press(page, 'Path');
  await press(page, 'Find a path');
  await clickAt(page, [-8.5, 0, 0.5]);
  await clickAt(page, [-0.5, 0, 0.5]);
  // Four diagonals to the wall's end, two steps past it, and two diagonals and two steps back.
  expect(await hint(page)).toContain(`A path of ${(6 * Math.SQRT2 + 4).toFixed(1)} blocks`);
  await page.waitForFunction(() =>
    [...engine.scene.meshes].some(({ settings }) => String(settings.position) === '-0.5,0,0.5'),
  );
  await type(page, 'Step up', 2);
  expect(await hint(page)).toContain('A path of 12.0 blocks');
  await row(page, 'Budget').locator('select').selectOption('10 places');
  expect(await hint(page)).toContain('Budget spent');

  await press(page, 'Selection');
  await press(page, 'Clear its blocks');
  expect([await census(page, 0, 8), await blockAt(page, [-4, -1, 0])]).toEqual([{}, 'air']);
  await press(page, 'Inspector');
  await press(page, 'Inspect a chunk');
  await whenReady(page);
  await clickAt(page, [-6.5, 0, 1.5]);
  const { quadCount } = await page.evaluate(() => engine.inspectChunk(-7, -1, 1));
  expect(await page.getByRole('dialog').innerText()).toMatch(
    `${quadCount * 4} vertices · ${quadCount * 2} triangles`,
  );
  await page.getByRole('tab', { name: 'UV map' }).click();
  const map = await picture(page.getByRole('img', { name: 'The triangles in UV space' }));
  const across = Array.from({ length: map.width }, (_, x) => map.at(x, map.height / 2)[0]);
  expect(Math.max(...across)).toBeGreaterThan(Math.min(...across) + 30);
});

test('on a phone a finger drags a point, and taps remove it and stamp the rest', async () => {
  const page = await whenReady(
    await open(FLAT_PLAYGROUND, {
      viewport: { width: 360, height: 720 },
      deviceScaleFactor: 0.4,
      hasTouch: true,
      isMobile: true,
    }),
  );
  const tap = (name) => page.getByRole('button', { name, exact: true }).tap();
  for (const name of ['Panel (P)', 'Tools', 'Polygon', 'Edit a polygon']) await tap(name);
  expect(await page.locator('.panel').isHidden()).toBe(true);
  await whenReady(page);

  const label = 'Move point 1 of ring 1';
  const [x, y] = await middleOf(page, label);
  const device = await page.context().newCDPSession(page);
  const touch = (type, ...touchPoints) => device.send('Input.dispatchTouchEvent', { type, touchPoints });
  await touch('touchStart', { x, y });
  await touch('touchMove', { x: x - 40, y });
  await touch('touchEnd');
  await expect
    .poll(async () => Math.abs((await middleOf(page, label))[0] - (x - 40)), { timeout: 60_000 })
    .toBeLessThan(5);
  await tap('Remove point');
  await page.waitForFunction(() => document.querySelectorAll('.polygon-handles .point').length === 4);
  await tap('Stamp');
  await page.getByText(/^Stamped/).waitFor();
  expect((await census(page, -1, 0)).bricks).toBeGreaterThan(45);
});
