// Draws the app's icons from public/icon.svg: `node scripts/run-ts.mjs scripts/make-icons.ts`.
import { readFileSync } from 'node:fs';
import { launchBrowser } from '../test/support/launch.ts';

const browser = await launchBrowser();
for (const size of [192, 512]) {
  const page = await browser.newPage({ viewport: { width: size, height: size } });
  // A launcher may cut away all but a circle of 80% of the width.
  await page.setContent(
    `<body style="margin: 0; padding: 17vw; background: #1d2a45">${readFileSync('public/icon.svg', 'utf8')}`,
  );
  await page.screenshot({ path: `public/icon-${size}.png` });
}
await browser.close();
