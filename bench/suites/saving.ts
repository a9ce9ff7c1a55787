import { launchBrowser, startServer } from '../../test/support/launch.ts';
import type { Report } from '../report.ts';
import { median } from '../timing.ts';

const [SMALL, LARGE] = [1000, 10_000];
const OPEN_ROUNDS = 3;

export async function run(report: Report): Promise<void> {
  const server = await startServer();
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage({ viewport: { width: 320, height: 240 } });
    /** Calls a function of saving-page.ts in a freshly loaded page. */
    const inPage = async (name: string, ...values: unknown[]) => {
      await page.goto(`${server.url}/test/support/blank.html`);
      return page.evaluate(
        `load('/bench/saving-page.ts').then((page) => page.${name}(...${JSON.stringify(values)}))`,
      );
    };

    const bytes = (await inPage('exportScatteredEdits', 1000)) as number;
    report.atMost('1,000 scattered edits, exported', bytes / 1000, 18, ' KB');

    for (const chunks of [SMALL, LARGE]) await inPage('build', chunks);
    const saves = (await inPage('timeSaves', SMALL, LARGE)) as Record<string, number>;
    report.table([
      { 'Edited chunks': SMALL, 'Changed chunks': 100, 'Flush (ms)': saves.fewOfSmall },
      { 'Edited chunks': LARGE, 'Changed chunks': 100, 'Flush (ms)': saves.fewOfLarge },
      { 'Edited chunks': LARGE, 'Changed chunks': 1000, 'Flush (ms)': saves.manyOfLarge },
    ]);
    report.atMost('The same change in a world ten times the size', saves.fewOfLarge / saves.fewOfSmall, 1.5);
    report.atMost('Ten times the change', saves.manyOfLarge / saves.fewOfLarge, 12);

    const [small, large]: number[][] = [[], []];
    for (let round = 0; round < OPEN_ROUNDS; round++) {
      small.push((await inPage('timeFirstFrame', SMALL)) as number);
      large.push((await inPage('timeFirstFrame', LARGE)) as number);
    }
    report.table([
      { 'Edited chunks': SMALL, 'First frame (ms)': median(small) },
      { 'Edited chunks': LARGE, 'First frame (ms)': median(large) },
    ]);
    report.atMost('First frame with ten times the edited chunks', median(large) / median(small), 1.5);
  } finally {
    await browser.close();
    await server.close();
  }
}
