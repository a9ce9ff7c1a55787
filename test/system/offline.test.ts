import { cpSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { beforeAll, expect, inject, test } from 'vitest';
import { writeServiceWorker } from '../../scripts/site/offline.ts';
import { useBrowser } from '../support/browser.ts';
import { PROJECT, run } from '../support/installed-app.ts';
import { serveFolder } from '../support/static-server.ts';

const QUERY = '?viewDistance=24&animate=false&quality=low';
const { open, allow } = useBrowser();
const built = join(inject('scratch'), 'site');

beforeAll(() => run(PROJECT, 'npx', '--no', '--', 'vite', 'build', '--outDir', built));

/** Puts the site under a sub-path of a host of its own, and visits it until it is stored. */
async function visit(name, options) {
  const folder = join(inject('scratch'), name, 'play');
  cpSync(built, folder, { recursive: true });
  const host = await serveFolder(join(folder, '..'));
  const page = await open(`${host.url}play/${QUERY}`, { viewport: { width: 96, height: 72 }, ...options });
  await expect.poll(() => workersOf(page), { timeout: 60_000 }).toEqual(['activated']);
  return { folder, host, page };
}

const workersOf = (page) =>
  page.evaluate(async () => {
    const { active, waiting, installing } = await navigator.serviceWorker.ready;
    return [active, waiting, installing].filter(Boolean).map(({ state }) => state);
  });

test('the playground can be installed, and starts offline with what was built', async () => {
  const { folder, host, page } = await visit('install');
  const session = await page.context().newCDPSession(page);
  const { errors, data } = await session.send('Page.getAppManifest');
  const { icons, display } = JSON.parse(data);
  expect([errors, display]).toEqual([[], 'standalone']);
  const sizes = icons
    .filter(({ type }) => type === 'image/png')
    .map(({ src, sizes }) => [sizes, decode(readFileSync(join(folder, src)))]);
  for (const [stated, { width, height }] of sizes) expect(`${width}x${height}`).toBe(stated);
  expect(sizes.map(([stated]) => stated)).toEqual(expect.arrayContaining(['192x192', '512x512']));

  await page.waitForFunction(() => window.engine);
  await page.evaluate(() => (engine.world.setBlock(3, 200, 3, engine.blocks.id('bricks')), engine.flush()));
  host.stop();
  await session.send('Network.clearBrowserCache');
  await page.goto(`${host.url}play/${QUERY}&hud=false`);
  await page.waitForFunction(() => window.engine);
  const found = await page.evaluate(async () => {
    await Promise.all([engine.whenIdle(), engine.loadRegion({ min: [3, 200, 3], max: [4, 201, 4] })]);
    const sample = await fetch('samples/lighthouse.vox');
    return [
      engine.blocks.get(engine.world.getBlock(3, 200, 3)).name,
      engine.stats.quads > 50,
      engine.notices,
      sample.ok,
    ];
  });
  expect(found).toEqual(['bricks', true, [], true]);
});

/** Replaces the site by a version with another title and another name for its main script. */
function publish(folder, title) {
  const index = join(folder, 'index.html');
  const entry = /assets\/([\w-]+\.js)/.exec(readFileSync(index, 'utf8'))[1];
  renameSync(join(folder, 'assets', entry), join(folder, 'assets', `${title}.js`));
  writeFileSync(
    index,
    readFileSync(index, 'utf8')
      .replace(entry, `${title}.js`)
      .replace(/<title>\w+/, `<title>${title}`),
  );
  writeServiceWorker(folder);
  return { removed: `assets/${entry}`, added: join(folder, `assets/${title}.js`) };
}

const update = (page) =>
  page.evaluate(async () => {
    const registration = await navigator.serviceWorker.ready;
    const { installing } = await registration.update();
    while (installing?.state === 'installing') await new Promise((next) => (installing.onstatechange = next));
  });

test('an update takes nothing from a running tab, and half an update is not used', async () => {
  allow(/Failed to load resource/);
  // The engine is not needed here, and a software adapter is slow to start.
  const { folder, host, page } = await visit('update', { init: () => delete Navigator.prototype.gpu });
  await page.reload();

  const { removed } = publish(folder, 'Second');
  await update(page);
  expect(await workersOf(page)).toEqual(['activated', 'installed']);
  expect(await page.evaluate(async (file) => (await fetch(file, { cache: 'no-store' })).ok, removed)).toBe(
    true,
  );
  await page.reload();
  expect(await page.title()).toBe('Second');

  rmSync(publish(folder, 'Third').added);
  await update(page);
  host.stop();
  await page.reload();
  expect(await page.title()).toBe('Second');
  await page.getByRole('alert').waitFor();

  const stored = () =>
    page.evaluate(
      async () =>
        (
          await Promise.all((await caches.keys()).map((cacheName) => caches.match('./', { cacheName })))
        ).filter(Boolean).length,
    );
  expect(await stored()).toBe(2);
  await expect
    .poll(
      async () => {
        await page.goto('about:blank');
        await page.waitForTimeout(500);
        await page.goto(`${host.url}play/`);
        return stored();
      },
      { timeout: 60_000 },
    )
    .toBe(1);
  expect(await page.title()).toBe('Second');
});
