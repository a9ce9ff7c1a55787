import { appendFileSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { chromium } from 'playwright-core';
import { expect, inject, onTestFinished, test } from 'vitest';
import { BLANK_PAGE } from '../support/browser.ts';
import { launchOptions } from '../support/launch.ts';
import { seededRandom } from '../support/random.ts';

const KILLS = 20;

async function launch(profile, withGpu) {
  const { executablePath, args } = await launchOptions();
  const withoutGpu = [
    ...args.filter((arg) => !/vulkan|gpu|angle/i.test(arg)),
    '--disable-gpu',
    '--disable-software-rasterizer',
  ];
  const context = await chromium.launchPersistentContext(profile, {
    executablePath,
    args: withGpu ? args : withoutGpu,
    viewport: { width: 64, height: 64 },
  });
  onTestFinished(() => context.close());
  const [page] = context.pages();
  page.setDefaultTimeout(120_000);
  await page.goto(new URL(BLANK_PAGE, inject('serverUrl')).href);
  return { context, page };
}

/** Returns a function that kills this browser's own processes, all at once and without warning. */
async function prepareKill(context) {
  const session = await context.browser().newBrowserCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  return () => {
    const closed = new Promise((resolve) => context.once('close', resolve));
    // The browser process does the writing, so it goes first.
    for (const { id } of processInfo.toSorted((a, b) => (b.type === 'browser') - (a.type === 'browser'))) {
      try {
        if (id > 1) process.kill(id, 'SIGKILL');
      } catch (error) {
        if (error.code !== 'ESRCH') throw error;
      }
    }
    return closed;
  };
}

/** The write-ahead logs of the profile's IndexedDB, where the browser keeps it in LevelDB. */
function logsIn(profile) {
  const folder = join(profile, 'Default/IndexedDB');
  const files = existsSync(folder) ? readdirSync(folder, { recursive: true }) : [];
  return files.filter((file) => file.endsWith('.log')).map((file) => join(folder, file));
}

/** A record's header without its content, as about one kill in fifteen leaves at the end of the log. */
const TORN_RECORD = Uint8Array.of(1, 2, 3, 4, 200, 0, 1);

test(
  'killed 20 times while editing, the world opens whole with every confirmed edit',
  { timeout: 400_000 },
  async () => {
    const profile = mkdtempSync(join(tmpdir(), 'chunkwright-profile-'));
    onTestFinished(() => rmSync(profile, { recursive: true, force: true, maxRetries: 5 }));
    const random = seededRandom(4);
    let confirmed = 0;

    for (let round = 0; round <= KILLS; round++) {
      // A software GPU is slow to start, so only the first and last rounds run the whole engine.
      const withEngine = round === 0 || round === KILLS;
      const oldLogs = logsIn(profile);
      if (round % 4 === 2) for (const log of oldLogs) appendFileSync(log, TORN_RECORD);
      const { context, page } = await launch(profile, withEngine);
      const found = await page.evaluate(async (isWhole) => {
        const { openWithoutGpu, stepsIn } = await load('/test/support/kill-page.ts');
        window.game = await (isWhole
          ? (await load('/test/support/saving-page.ts')).start()
          : openWithoutGpu());
        return { steps: stepsIn(game), notices: game.notices, worlds: (await game.saves.list()).length };
      }, withEngine);

      expect(found.steps[0], `round ${round}`).toBeGreaterThanOrEqual(confirmed);
      expect(new Set(found.steps).size, `round ${round}`).toBe(1);
      expect([found.notices, found.worlds]).toEqual([[], Math.min(round, 1)]);
      if (round === KILLS) break;

      await expect.poll(() => oldLogs.filter((log) => existsSync(log)), { timeout: 30_000 }).toEqual([]);
      const kill = await prepareKill(context);
      const isSaving = new Promise((resolve, reject) => {
        page.on('pageerror', reject);
        page.on('console', (message) => {
          const [, steps] = /^confirmed (\d+)$/.exec(message.text()) ?? [];
          if (steps) resolve((confirmed = Number(steps)));
        });
      });
      await page.evaluate(async (step) => {
        const { editForever } = await load('/test/support/kill-page.ts');
        // In a task of its own, or its garbage collections can take the promise that Playwright waits on.
        window.setTimeout(() => editForever(game, step));
      }, found.steps[0]);
      await isSaving;
      // Not a wait for anything: it moves the kill to another point of a write.
      await setTimeout(random.int(40));
      await kill();
    }
    expect(confirmed).toBeGreaterThanOrEqual(5 * KILLS);
  },
);
