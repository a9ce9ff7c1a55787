import { expect, test } from 'vitest';
import { differingShare, picture, useBrowser } from '../support/browser.ts';
import { whenReady } from '../support/playground.ts';

const { open } = useBrowser();
const MEADOW = '/?generator=flat&viewDistance=32&dayLength=0&hud=false';

test('the playground has animals at once, saves none, and remembers their switch', async () => {
  const page = await whenReady(await open(MEADOW));
  await page.waitForFunction(() =>
    wildlife.animals.some(({ type, clip }) => type === 'wildlife/sheep' && clip),
  );
  await page.evaluate(async () => {
    const [x, , z] = engine.camera.position;
    const sheep = wildlife.animals.find(({ type }) => type === 'wildlife/sheep');
    engine.configure({ reducedMotion: true });
    sheep.stop();
    sheep.moveTo([x, 0, z - 2.5]);
    engine.camera.lookAt([x, 0.6, z - 2.5]);
    await new Promise((resolve) =>
      engine.on('tick', () => wildlife.animals.some(({ body }) => body.flying) || resolve()),
    );
    await engine.flush();
    await engine.whenIdle();
  });
  expect(await page.evaluate(() => engine.saves.current.isPreview)).toBe(true);
  const middle = { clip: { x: 140, y: 100, width: 40, height: 40 } };
  const withSheep = await picture(page, middle);

  await page.evaluate(() => {
    const label = [...document.querySelectorAll('.tp-lblv')].find(
      (row) => row.textContent.trim() === 'Wildlife',
    );
    label.querySelector('input').click();
    return engine.whenIdle();
  });
  expect(await page.evaluate(() => engine.world.entities.count)).toBe(0);
  expect(differingShare(withSheep, await picture(page, middle), 60)).toBeGreaterThan(0.2);
  await page.reload();
  await whenReady(page);
  expect(await page.evaluate(() => [wildlife.enabled, wildlife.animals.length])).toEqual([false, 0]);
});
