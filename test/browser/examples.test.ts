import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { picture, useBrowser } from '../support/browser.ts';

const { open } = useBrowser();

/** For each example, colours that must show in its picture. */
const COLORS = {
  'minimal-world': { land: ([, g, b]) => g > b + 20, sky: ([r, , b]) => b > 180 && b > r + 15 },
  'custom-blocks': {
    face: (color) => Math.min(...color) > 110 && Math.max(...color) - Math.min(...color) < 45,
    pips: ([r, g]) => r > 2 * g + 20,
  },
  'custom-generator': {
    orange: ([r, g, b]) => r > g + 60 && g > b,
    sand: ([r, g, b]) => r < g + 50 && g > b + 40,
  },
  'three-mesher': {
    green: ([r, g, b]) => g > r + 30 && g > b + 30,
    blue: ([r, g, b]) => b > g + 30 && b > r + 60,
  },
};

test.each(readdirSync('examples').filter((file) => file.endsWith('.js')))(
  '%s shows what it should',
  async (file) => {
    const name = file.replace('.js', '');
    const page = await open(`/examples/?${name}`, { viewport: { width: 160, height: 120 } });
    await page.waitForFunction(() => window.example);
    await page.evaluate(async () => {
      const { engine } = await window.example;
      engine?.configure({ animate: false, viewDistance: 32 });
      await engine?.whenIdle();
    });
    const { width, height, at } = await picture(page);
    const pixels = Array.from({ length: width * height }, (_, index) => at(index % width, index / width));
    for (const [label, matches] of Object.entries(COLORS[name])) {
      expect(pixels.filter(matches).length / pixels.length, label).toBeGreaterThan(0.002);
    }
  },
);
