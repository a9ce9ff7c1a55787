import { expect, test } from 'vitest';
import { picture, useBrowser } from '../support/browser.ts';
import {
  blockAt,
  cameraOf,
  FLAT_PLAYGROUND,
  stand,
  steadyLockedMouse,
  ticks,
  whenReady,
} from '../support/playground.ts';

const { open } = useBrowser();

const DESKTOP = { viewport: { width: 780, height: 480 } };
const SMALL_TERRAIN = '/?seed=5&viewDistance=16&animate=false&generation=cpu';

const openPlayground = async (path, options) => whenReady(await open(path, options));
const row = (page, label) => page.locator('.tp-lblv', { has: page.getByText(label, { exact: true }) });
const unfold = (page, title) => page.getByRole('button', { name: title, exact: true }).click();
const heldBlock = (page) => page.evaluate(() => engine.blocks.get(player.hotbar.block).name);

/** Shortens what the page times in seconds. */
const speedUpClock = (page) =>
  page.evaluate(() => {
    const now = performance.now.bind(performance);
    const start = now();
    performance.now = () => start + (now() - start) * 10;
  });

test('a newcomer picks a block, builds, undoes, and finds it all again after a reload', async () => {
  const page = await openPlayground(FLAT_PLAYGROUND);
  await page.keyboard.press('4');
  await page.keyboard.press('e');
  await page.keyboard.type('lamp red');
  await page.keyboard.press('Enter');
  expect(await heldBlock(page)).toBe('red_lamp');
  const icon = page.locator('.slot[aria-label="Red lamp"][aria-pressed=true] canvas');
  const { at, width, height } = await picture(icon);
  const [red, , blue] = at(width / 2, height / 4);
  expect(red).toBeGreaterThan(blue + 20);

  await steadyLockedMouse(page);
  await page.mouse.click(160, 100);
  await page.waitForFunction(() => document.pointerLockElement);
  await stand(page, { pitch: -0.68 });
  await page.mouse.click(160, 100, { button: 'right' });
  const built = () => blockAt(page, [0, 0, -2]);
  expect(await built()).toBe('red_lamp');
  await page.keyboard.press('Control+z');
  expect(await built()).toBe('air');
  await page.keyboard.press('Control+Shift+z');
  expect(await built()).toBe('red_lamp');
  await page.evaluate(() => document.exitPointerLock());
  await page.getByLabel('Undo').click();
  expect(await built()).toBe('air');
  await page.getByLabel('Redo').click();

  await page.evaluate(async () => {
    engine.teleport(3.123456, 7, 2);
    await engine.whenIdle();
    await engine.flush();
  });
  const before = await cameraOf(page);
  await page.reload();
  await whenReady(page);
  await ticks(page, 5);
  expect([await cameraOf(page), await built(), await heldBlock(page)]).toEqual([
    before,
    'red_lamp',
    'red_lamp',
  ]);

  await page.keyboard.press('f');
  await page.evaluate(() => engine.nextFrame().then(() => engine.flush()));
  expect(await page.evaluate(() => engine.saves.playerData)).toMatchObject({ flying: true, slot: 3 });
});

test('a walker stays on top of land that a slider raises, and can go back to the build or bring it along', async () => {
  const page = await openPlayground(SMALL_TERRAIN, { ...DESKTOP, deviceScaleFactor: 0.4 });
  await page.waitForFunction(() => player.character.onGround);
  const [x, y, z] = (await cameraOf(page)).position;
  await page.evaluate(() => engine.world.setBlock(0, 300, 0, engine.blocks.id('lamp')));
  const built = () => blockAt(page, [0, 300, 0]);
  const seaOf = () => page.evaluate(() => engine.generator.parameters.seaLevel);
  const sea = await seaOf();
  // The whole terrain rises with the sea, caves and all.
  await unfold(page, 'Terrain');
  const seaLevel = row(page, 'Sea level').locator('input');
  const setSea = (level) => seaLevel.fill(String(level)).then(() => seaLevel.press('Enter'));
  await setSea(sea + 50);
  await page.waitForFunction(
    (y) => player.character.onGround && Math.abs(engine.camera.position[1] - y - 50) < 1e-6,
    y,
  );
  const raised = [x, expect.closeTo(y + 50, 5), z];
  expect((await cameraOf(page)).position).toEqual(raised);

  const choose = async (name, level) => {
    await page.getByRole('button', { name }).click();
    await page.waitForFunction(
      (level) => engine.generator.parameters.seaLevel === level && engine.saves.current.editedChunks > 0,
      level,
    );
  };
  expect([await built(), await page.locator('.offer').textContent()]).toEqual([
    'air',
    expect.stringMatching(/Your build is safe/),
  ]);
  await setSea(sea + 1);
  await choose('Go back', sea);
  expect(await built()).toBe('lamp');
  await setSea(sea + 2);
  await choose('Bring my build along', sea + 2);
  expect([await built(), await page.evaluate(async () => (await engine.saves.list()).length)]).toEqual([
    'lamp',
    2,
  ]);
});

test('the panel changes terrain and settings, and its link shows the same view elsewhere', async () => {
  const page = await openPlayground(SMALL_TERRAIN, DESKTOP);
  await page.waitForFunction(() => player.character.onGround);
  await unfold(page, 'Terrain');
  const before = await cameraOf(page);
  const seed = row(page, 'Seed').locator('input');
  await seed.pressSequentially('wd fv');
  await ticks(page, 5);
  expect(await cameraOf(page), 'after typing').toEqual(before);
  await seed.fill('77');
  await seed.press('Enter');
  await page.waitForFunction(() => engine.generator.parameters.seed === 77);
  await row(page, 'Persistence').locator('input').fill('0.57');
  await page.keyboard.press('Enter');
  await page.waitForFunction(() => engine.generator.parameters.persistence === 0.57);
  await unfold(page, 'Terrain');

  await unfold(page, 'Chunks');
  await row(page, 'Chunk size').locator('select').selectOption('16');
  await page.evaluate(() => engine.configure({ mesher: 'culled' }));
  expect(await row(page, 'Mesher').locator('select').inputValue()).toBe('Culled');
  await page.evaluate(() => {
    engine.teleport(100.25, 400, -3);
    Object.assign(engine.camera, { mode: 'orbit', yaw: 1, pitch: -0.5, distance: 9 });
  });
  await page.waitForURL(/distance=9/);

  const visitor = await openPlayground(page.url());
  const describe = () => [engine.generator.parameters, engine.settings];
  expect(await visitor.evaluate(describe)).toEqual(await page.evaluate(describe));
  expect(await visitor.evaluate(() => engine.settings.chunkSize)).toBe(16);
  expect(await cameraOf(visitor)).toEqual({
    ...(await cameraOf(page)),
    yaw: expect.closeTo(1, 3),
    pitch: expect.closeTo(-0.5, 3),
  });

  // The panel is written by hand, so a new setting could be missed.
  const labels = (await page.locator('.tp-lblv_l').allTextContents()).map((label) =>
    label.replaceAll(' ', '').toLowerCase(),
  );
  const names = (await page.evaluate(describe)).flatMap(Object.keys).map((name) => name.toLowerCase());
  expect(names.filter((name) => !labels.includes(name))).toEqual([]);
});

test('a bad value in the link gets a notice, as text, and its default', async () => {
  const page = await open(`${FLAT_PLAYGROUND}&chunkSize=<b>7</b>`);
  expect(await page.locator('.notice').first().textContent()).toMatch(
    /chunkSize must be one of 8, 16, 32.*"<b>7<\/b>"/,
  );
  expect(await page.evaluate(() => engine.settings.chunkSize)).toBe(32);
});

test.each([
  ['no WebGPU', () => delete Navigator.prototype.gpu, /no WebGPU.*Chrome/],
  [
    'plain HTTP',
    () => Object.defineProperty(window, 'isSecureContext', { value: !delete Navigator.prototype.gpu }),
    /needs HTTPS.*localhost/,
  ],
  [
    'no adapter',
    () => (GPU.prototype.requestAdapter = async () => null),
    /could not start.*adapter.*acceleration/,
  ],
])('with %s, the page says what is wrong and what to do', async (_, init, message) => {
  const page = await open('/', { init });
  expect(await page.getByRole('alert').textContent()).toMatch(message);
});

test('the benchmark reports percentiles, and leaves the world and the player as they were', async () => {
  const page = await openPlayground(`${FLAT_PLAYGROUND}&at=3,1.62,4&yaw=30&camera=orbit`);
  const state = async () => [
    await cameraOf(page),
    await page.evaluate(() => [engine.settings, engine.saves.current.isPreview, player.enabled]),
  ];
  const before = await state();
  await page.keyboard.press('p');
  await unfold(page, 'Figures');
  await page.getByText('Run benchmark').click();
  await page.getByRole('button', { name: 'Stop' }).click();
  expect(await state()).toEqual(before);

  await speedUpClock(page);
  await page.getByText('Run benchmark').click();
  const frameRow = page.getByRole('row', { name: /^Frame time/ });
  await frameRow.waitFor();
  const times = (await frameRow.getByRole('cell').allTextContents()).map(Number);
  expect(times).toEqual(times.toSorted((a, b) => a - b));
  expect([times.length, times[0] > 0]).toEqual([4, true]);
  expect(await page.getByRole('dialog').textContent()).toMatch(/GPU: |cannot time GPU passes/);
  expect(await state()).toEqual(before);
});

test('on a phone, every control is on screen and none covers another', async () => {
  const page = await openPlayground(FLAT_PLAYGROUND, { hasTouch: true, isMobile: true });
  for (const [width, height] of [
    [360, 640],
    [375, 550],
    [640, 320],
  ]) {
    await page.setViewportSize({ width, height });
    await page.evaluate(() => engine.whenIdle());
    const controls = page.locator(':is(button, .chip, .chunkwright-touch > div):visible');
    const boxes = await controls.evaluateAll((all) =>
      all.map((one) => ({ name: one.ariaLabel ?? one.textContent, ...one.getBoundingClientRect().toJSON() })),
    );
    expect(boxes.map(({ name }) => name)).toEqual(expect.arrayContaining(['Jump', 'Planks', 'Fly (F)']));
    const overlaps = (a, b) =>
      Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
      Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
    const misplaced = boxes.filter(
      (box) =>
        box.left < 0 ||
        box.top < 0 ||
        box.right > width ||
        box.bottom > height ||
        boxes.some((other) => other !== box && overlaps(box, other)),
    );
    expect(misplaced).toEqual([]);
  }
  await page.getByLabel('Planks', { exact: true }).tap();
  expect(await heldBlock(page)).toBe('planks');
});
