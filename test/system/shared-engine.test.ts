import { expect, inject, test } from 'vitest';
import { picture, useBrowser } from '../support/browser.ts';
import { nameAt, until, useServer } from '../unit/net/support.ts';

const browser = useBrowser();
const server = useServer({ origins: [new URL(inject('serverUrl')).origin] });

test("an engine shows a shared world's edits, near and far, its players and its time, and is followed", async () => {
  const links = await server.addWorld();
  const bot = await server.join(links.builder, 'Bob');
  const red = bot.blocks.add({ name: 'red', color: '#ff0000' });
  bot.fill({ min: [-200, 0, -420], max: [-100, 200, -400] }, red);
  bot.setPose({ position: [2, 0, -4], yaw: Math.PI });
  bot.setTime({ timeOfDay: 0.5, dayLength: 0 });
  await bot.flush();

  const page = await browser.openEnginePage();
  await page.evaluate(async (link) => {
    const { joinWorld } = await load('/src/net/index.ts');
    const world = await joinWorld(link, { name: 'Ada' });
    const canvas = document.querySelector('canvas');
    window.engine = await lib.Engine.create({
      canvas,
      world,
      viewDistance: 768,
      detailDistance: 64,
      animate: false,
    });
    lib.showEntities(engine);
    engine.teleport(0.5, 1.62, 0.5);
    Object.assign(engine.camera, { yaw: 0, pitch: 0 });
    await engine.whenIdle();
  }, links.builder);
  const reds = async (left, right) => {
    await page.evaluate(() => engine.whenIdle());
    const { at } = await picture(page);
    const row = Array.from({ length: right - left }, (_, x) => at(left + x, 100));
    return row.filter(([r, g, b]) => r > g + 30 && r > b + 30).length;
  };
  expect(await page.evaluate(() => [engine.world.getBlock(-150, 10, -410), engine.timeOfDay])).toEqual([
    0, 0.5,
  ]);
  expect(await reds(80, 115)).toBeGreaterThan(30);
  expect(
    await page.evaluate(() => Boolean(lib.figureOf(engine, [...engine.world.players.values()][0].entity))),
  ).toBe(true);

  expect(await reds(150, 170)).toBe(0);
  bot.fill({ min: [-1, 0, -10], max: [2, 6, -9] }, red);
  bot.history.undo();
  bot.history.redo();
  await page.waitForFunction(() => engine.world.getBlock(0, 3, -10) > 0);
  await bot.flush();
  expect(await reds(150, 170)).toBe(20);

  await page.evaluate(() => {
    engine.world.setBlock(3, 0, 3, engine.blocks.id('glass'));
    engine.configure({ timeOfDay: 0.25 });
    engine.teleport(4.5, 11.62, 4.5);
    return engine.flush();
  });
  const [ada] = bot.players.values();
  await until(() =>
    expect([nameAt(bot, 3, 0, 3), bot.timeOfDay, ada.position]).toEqual(['glass', 0.25, [4.5, 10, 4.5]]),
  );
});
