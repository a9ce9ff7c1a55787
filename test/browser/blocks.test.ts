import { expect, test } from 'vitest';
import { BLANK_PAGE, useBrowser } from '../support/browser.ts';

const { open } = useBrowser();

test('roofs of slabs and stairs keep a lamp in and the day out, and workers mesh states made on demand', async () => {
  const page = await open(BLANK_PAGE);
  const seen = await page.evaluate(async () => {
    const { start, chunkToMesh, createFlatGenerator } = await load('/test/support/engine-page.ts');
    const engine = await start({ generator: createFlatGenerator(), viewDistance: 24, workers: 1 });
    const { world, blocks } = engine;
    await engine.whenIdle();
    world.fill({ min: [4, 0, 4], max: [9, 3, 9] }, blocks.id('bricks'));
    world.fill({ min: [5, 0, 5], max: [8, 3, 8] }, 0);
    world.setBlock(6, 2, 6, blocks.id('red_lamp'));
    world.setBlock(6, 6, 6, blocks.id('bricks'));
    const seen = {};
    for (const roof of ['stone_slab', 'stone_stairs[corner=outer_left]', 'trapdoor', 'fence[px=true]']) {
      world.fill({ min: [4, 3, 4], max: [9, 4, 9] }, blocks.id(roof));
      await engine.whenIdle();
      const mesh = chunkToMesh(await engine.inspectChunk(6, 6, 6), blocks);
      const [positions, light] = ['position', 'light'].map((name) => mesh.getAttribute(name));
      const isLit = (channel, isWhere) =>
        light.some(
          (level, at) => at % 4 === channel && level > 0 && isWhere(...positions.slice(3 * (at >> 2))),
        );
      seen[roof] = [
        isLit(0, (_, y) => y >= 6),
        isLit(3, (x, y, z) => y === 2 && x > 5 && x < 8 && z > 5 && z < 8),
      ];
    }
    return seen;
  });
  expect(Object.values(seen)).toEqual([
    [false, false],
    [false, false],
    [false, false],
    [true, true],
  ]);
});
