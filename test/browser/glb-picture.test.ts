import { expect, test } from 'vitest';
import { picture, useBrowser } from '../support/browser.ts';

const { open } = useBrowser();

const hue = (color) => color.map((part) => part / (color[0] + color[1] + color[2] + 1));
const distance = (first, second) =>
  Math.max(...first.map((part, channel) => Math.abs(part - second[channel])));

test("three.js's picture of an exported GLB looks like ours", async () => {
  const page = await open(undefined, { viewport: { width: 240, height: 180 } });
  await page.evaluate(async () => {
    const { createFlatGenerator, start } = await load('/test/support/engine-page.ts');
    await start({
      generator: createFlatGenerator({ height: -999 }),
      viewDistance: 32,
      timeOfDay: 0.5,
      dayLength: 0,
      ambientOcclusion: false,
    });
    window.view = { position: [4.2, 3.4, 4.8], target: [1.8, 0.8, 1], fov: engine.camera.fov };
    engine.teleport(...view.position);
    engine.camera.lookAt(view.target);
    await engine.whenIdle();
  });

  const sky = await picture(page);

  await page.evaluate(async () => {
    const { blocks, world } = engine;
    blocks.add({ name: 'violet', color: '#8a3fd0' });
    blocks.add({ name: 'orange', color: '#f08020' });
    world.fill({ min: [0, 0, 0], max: [4, 1, 2] }, blocks.id('grass'));
    const names = [
      'test',
      'log[axis=x]',
      'violet',
      'orange',
      'brick_stairs[facing=nx]',
      'air',
      'red_flower',
      'test',
    ];
    names.forEach((name, index) => world.setBlock(index % 4, 1, index >> 2, blocks.id(name)));
    await engine.whenIdle();
  });
  const ours = await picture(page);

  for (const compress of [false, true]) {
    await page.evaluate(
      async (options) => {
        const [{ writeGlb }, { showGlb }] = await Promise.all([
          load('/src/formats/index.ts'),
          load('/test/support/three-page.ts'),
        ]);
        const { data } = await writeGlb(engine.world.copy({ min: [0, 0, 0], max: [4, 2, 2] }), options);
        await showGlb(data, view);
      },
      { compress },
    );
    const theirs = await picture(page);

    const pixels = Array.from({ length: 240 * 180 }, (_, index) => [index % 240, Math.floor(index / 240)]);
    const inTheirs = (pixel) => theirs.at(...pixel).some((part) => part > 0);
    const inOurs = (pixel) => distance(ours.at(...pixel), sky.at(...pixel)) > 4;
    const either = pixels.filter((pixel) => inTheirs(pixel) || inOurs(pixel));
    const both = either.filter((pixel) => inTheirs(pixel) && inOurs(pixel));
    // The lighting differs, so colours are compared without their brightness.
    const alike = both.filter((pixel) => distance(hue(ours.at(...pixel)), hue(theirs.at(...pixel))) < 0.1);

    expect(both.length).toBeGreaterThan(4000);
    expect(both.length / either.length).toBeGreaterThan(0.95);
    expect(alike.length / both.length).toBeGreaterThan(0.9);
  }
});
