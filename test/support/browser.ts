import { decode } from 'fast-png';
import { afterAll, afterEach, beforeAll, expect, inject } from 'vitest';
import { launchBrowser } from './launch.ts';

/** A page with one full-size canvas and `load(path)`, which imports any module of the project. */
export const BLANK_PAGE = '/test/support/blank.html';

/**
 * Gives a test file one browser. Any console error, uncaught exception or WebGPU warning fails the
 * test, unless it matches a pattern that the test passed to `allow`.
 */
export function useBrowser() {
  let browser;
  let problems = [];
  let allowed = [];
  let contexts = [];

  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterEach(async () => {
    const unexpected = problems.filter((text) => !allowed.some((pattern) => pattern.test(text)));
    await Promise.all(contexts.map((context) => context.close()));
    [problems, allowed, contexts] = [[], [], []];
    expect(unexpected).toEqual([]);
  });
  afterAll(() => browser?.close());

  /** Opens a page with storage of its own. Pass `context` for a second tab, or `keep` to outlive the test. */
  async function open(path = BLANK_PAGE, { context, keep, init, ...options } = {}) {
    if (!context) {
      context = await browser.newContext({ viewport: { width: 320, height: 240 }, ...options });
      if (!keep) contexts.push(context);
    }
    const page = await context.newPage();
    page.setDefaultTimeout(120_000);
    page.on('pageerror', (error) => problems.push(String(error.stack ?? error)));
    page.on('console', (message) => {
      const isGpuWarning = message.type() === 'warning' && /While |WGSL|Invalid /.test(message.text());
      if (message.type() === 'error' || isGpuWarning) problems.push(message.text());
    });
    if (init) await page.addInitScript(init);
    await page.goto(new URL(path, inject('serverUrl')).href);
    return page;
  }

  /** A blank page with engine-page.ts as `lib`. */
  async function openEnginePage() {
    const page = await open();
    await page.evaluate(async () => (window.lib = await load('/test/support/engine-page.ts')));
    return page;
  }

  return { open, openEnginePage, allow: (pattern) => allowed.push(pattern) };
}

/** A screenshot, with `at(x, y)` giving [r, g, b]. */
export async function picture(page, options) {
  const { width, height, channels, data } = decode(await page.screenshot(options));
  const at = (x, y) => {
    const start = (Math.floor(y) * width + Math.floor(x)) * channels;
    return [...data.subarray(start, start + 3)];
  };
  return { width, height, at };
}

/** The share of pixels in which a channel differs by more than `tolerance`. */
export function differingShare(first, second, tolerance = 8) {
  let differing = 0;
  for (let y = 0; y < first.height; y++) {
    for (let x = 0; x < first.width; x++) {
      const other = second.at(x, y);
      if (first.at(x, y).some((value, channel) => Math.abs(value - other[channel]) > tolerance)) differing++;
    }
  }
  return differing / (first.width * first.height);
}
