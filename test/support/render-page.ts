import { beforeAll, beforeEach } from 'vitest';
import { BLANK_PAGE, useBrowser } from './browser.ts';

/** Gives a test file one page with an empty `stage` (see render-stage.ts), and returns a way to run code in it. */
export function useStage() {
  const browser = useBrowser();
  let page;
  beforeAll(async () => {
    page = await browser.open(BLANK_PAGE, { keep: true, viewport: { width: 160, height: 120 } });
    await page.evaluate(async () => {
      window.stage = await (await load('/test/support/render-stage.ts')).createStage();
      window.seededRandom = (await load('/test/support/random.ts')).seededRandom;
    });
  });
  beforeEach(() => page.evaluate(() => stage.clear()));
  return { ...browser, run: (code, argument) => page.evaluate(code, argument) };
}

/** Which of red, green and blue are strong in a colour, such as 'rg' for yellow. */
export function hueOf(color) {
  const strongest = Math.max(...color);
  return strongest < 50 ? 'black' : [...'rgb'].filter((_, part) => color[part] > strongest * 0.6).join('');
}
