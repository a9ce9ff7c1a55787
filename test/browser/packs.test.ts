import { expect, test } from 'vitest';
import { BLANK_PAGE, useBrowser } from '../support/browser.ts';
import { packZip, schemRow, stripOf } from '../support/model-files.ts';

const browser = useBrowser();

test("a pack's textures are drawn, animated and tinted, on blocks that come later too, and come off", async () => {
  const zip = packZip({
    stone: stripOf(
      [
        [255, 0, 0],
        [0, 0, 255],
      ],
      64,
    ),
    oak_leaves: stripOf([[200, 200, 200]]),
    calcite: stripOf([[0, 0, 255]]),
  });
  const page = await browser.open(BLANK_PAGE, { viewport: { width: 96, height: 48 } });
  const seen = await page.evaluate(
    async (files) => {
      const [zip, schem] = files.map((bytes) => Uint8Array.from(bytes));
      const { openWorld, setResourcePack } = await load('/src/index.ts');
      const { readModel, readResourcePack } = await load('/src/formats/index.ts');
      const stage = await (await load('/test/support/render-stage.ts')).createStage();
      const { blocks } = stage;
      const world = await openWorld({ blocks, store: false });
      const place = (x, name) => stage.build((...cell) => (`${cell}` === `${x},4,4` ? blocks.id(name) : 0));
      const draw = (seconds) => stage.draw({ seconds });
      stage.look([4.5, 4.5, 7.5], [4.5, 4.5, 5]);
      place(3, 'stone');
      place(4, 'leaves');
      await draw(0);

      setResourcePack(world, await readResourcePack(zip));
      await draw(0);
      blocks.add((await readModel(schem)).model.palette[0]);
      place(5, 'minecraft:calcite');
      const pictures = [await draw(0.05), await draw(0.15)];
      setResourcePack(world, undefined);
      const bare = await draw(0);
      return [...pictures, bare].map(({ colorOf }) => [3.5, 4.5, 5.5].map((x) => colorOf([x, 4.5, 5])));
    },
    [[...zip], [...(await schemRow(['calcite']))]],
  );
  const hueOf = (color) => {
    const [, second, strongest] = color.toSorted((a, b) => a - b);
    return strongest > 1.25 * second ? 'rgb'[color.indexOf(strongest)] : 'grey';
  };
  expect(seen.slice(0, 2).map((colors) => colors.map(hueOf).join(''))).toEqual(['rgb', 'bgb']);
  expect([hueOf(seen[2][0]), hueOf(seen[2][2])]).toEqual(['grey', 'grey']);
});
