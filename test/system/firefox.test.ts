import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import puppeteer from 'puppeteer-core';
import { afterAll, beforeAll, expect, inject, test } from 'vitest';
import { BLANK_PAGE, useBrowser } from '../support/browser.ts';
import { needDebianPackages } from '../support/debian.ts';

const VIEWPORT = { width: 160, height: 120 };
const DRIVERS = '/usr/share/vulkan/icd.d';
/** Of 255. Two rasterizers differ along edges, and at this size the debug views are mostly edges. */
const MAX_MEAN_DIFFERENCE = { shaded: 3.5, debug: 7 };

const { open } = useBrowser();
let browser;
let firefox;
let chromium;

/** Opens the blank page in Firefox, which draws in software by lavapipe and keeps its profile between starts. */
async function startFirefox() {
  const driver = existsSync(DRIVERS) && readdirSync(DRIVERS).find((name) => name.startsWith('lvp_icd'));
  browser = await puppeteer.launch({
    browser: 'firefox',
    executablePath: process.env.FIREFOX_PATH ?? '/usr/bin/firefox-esr',
    userDataDir: join(inject('scratch'), 'firefox'),
    defaultViewport: VIEWPORT,
    env: { ...process.env, ...(driver && { VK_ICD_FILENAMES: join(DRIVERS, driver) }) },
    extraPrefsFirefox: {
      'dom.webgpu.enabled': true,
      'gfx.webgpu.ignore-blocklist': true,
      'network.dns.disabled': true,
    },
  });
  firefox = await browser.newPage();
  await firefox.goto(inject('serverUrl') + BLANK_PAGE);
}

const call = (page, name, argument) =>
  page.evaluate(
    async ([name, argument]) => (await load('/test/support/tour-page.ts'))[name](argument),
    [name, argument],
  );
const inBoth = (name, argument) => Promise.all([firefox, chromium].map((page) => call(page, name, argument)));

function meanDifference(first, second) {
  let sum = 0;
  for (let pixel = 0; pixel < first.width * first.height; pixel++) {
    for (let channel = 0; channel < 3; channel++) {
      sum += Math.abs(
        first.data[pixel * first.channels + channel] - second.data[pixel * second.channels + channel],
      );
    }
  }
  return sum / (3 * first.width * first.height);
}

beforeAll(async () => {
  if (!process.env.FIREFOX_PATH) needDebianPackages('firefox-esr', 'mesa-vulkan-drivers');
  await startFirefox();
  mkdirSync('test-results', { recursive: true });
  chromium = await open(BLANK_PAGE, { viewport: VIEWPORT, keep: true });
});
afterAll(() => browser?.close());

let built;

test("Firefox's terrain equals Chromium's", async () => {
  const [world, expectedWorld] = await inBoth('start');
  expect(world).toBe(expectedWorld);
  const [volumes, expected] = await inBoth('shaderTerrain');
  expect(volumes).toEqual(expected);
  expect(new Set(volumes).size).toBeGreaterThan(10);
  [built] = await inBoth('build');
  expect(built).not.toBe(world);
});

test(
  "every pipeline compiles in Firefox, and its pictures agree with Chromium's",
  { timeout: 400_000 },
  async () => {
    for (const look of await call(chromium, 'looks')) {
      await inBoth('show', look);
      const name = Object.values(look).join('-');
      const [ours, theirs] = await Promise.all(
        Object.entries({ firefox, chromium }).map(async ([which, page]) =>
          decode(await page.screenshot({ path: `test-results/${name}-${which}.png` })),
        ),
      );
      expect.soft(new Set(ours.data).size, name).toBeGreaterThan(8);
      expect
        .soft(meanDifference(ours, theirs), name)
        .toBeLessThan(MAX_MEAN_DIFFERENCE[look.view ? 'debug' : 'shaded']);
    }
    const [found, expected] = await inBoth('report');
    expect(found).toEqual({ errors: [], notices: [], pipelines: expected.pipelines });
    expect(found.pipelines.length).toBeGreaterThan(10);
  },
);

test('a saved world survives when Firefox is killed', async () => {
  await chromium.close();
  await new Promise((resolve) => browser.process().once('exit', resolve).kill('SIGKILL'));
  await startFirefox();
  expect(await call(firefox, 'start')).toBe(built);
});
