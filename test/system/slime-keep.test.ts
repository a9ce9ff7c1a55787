import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect, inject, onTestFinished, test } from 'vitest';
import { picture, useBrowser } from '../support/browser.ts';
import { createApp, packedLibrary, PROJECT, run } from '../support/installed-app.ts';
import { steadyLockedMouse } from '../support/playground.ts';
import { aimOf, directionTo, tutorialSteps } from '../support/slime-keep.ts';
import { serveFolder } from '../support/static-server.ts';

const { open } = useBrowser();
const VIEWPORT = { width: 128, height: 96 };
/** What the tutorial installs beside the package. */
const PACKAGES = ['@colyseus', 'express', 'libsql', 'prom-client'];

async function openGame(url, options) {
  const page = await open(url, { viewport: VIEWPORT, ...options });
  await page.waitForFunction(() => window.game?.engine);
  await page.evaluate(() => {
    window.engine = game.engine;
    engine.configure({ viewDistance: 32, animate: false });
    return engine.whenIdle();
  });
  return page;
}

async function takeMouse(page) {
  await steadyLockedMouse(page);
  await page.mouse.click(64, 48);
  await page.waitForFunction(() => document.pointerLockElement);
}

const hudShows = (page, text) => page.locator('pre', { hasText: text }).waitFor();
const seesEntity = (page, type) =>
  page.waitForFunction((type) => engine.world.entities.near([0, 0, 0], 99, type).length > 0, type);

test('Slime Keep is won with keyboard and mouse, and its score outlasts a reload', async () => {
  const page = await openGame('/examples/slime-keep/');
  await hudShows(page, 'Best 0');
  await takeMouse(page);
  // The keys and the button are held down for real. Only the aim is set, since it cannot wait for a test.
  await page.addScriptTag({ content: `${aimOf}\n${directionTo}` });
  await page.evaluate(() =>
    engine.on('tick', () => {
      const { world, camera } = engine;
      const { position } = game.player.character;
      const eyes = position.with(1, position[1] + 1.62);
      const [x, y, z] = window.directionTo(window.aimOf(world, eyes), eyes);
      Object.assign(camera, { yaw: Math.atan2(-x, -z), pitch: Math.asin(y) });
      world.paused = world.entities.near(eyes, 99, 'keep')[0].data.note.includes('treasure');
    }),
  );
  // The engine's clock runs four times as fast from here on.
  await page.evaluate(() => {
    const [now, start] = [performance.now.bind(performance), performance.now()];
    performance.now = () => start + 4 * (now() - start);
  });
  for (const key of ['KeyW', 'Space']) await page.keyboard.down(key);
  await page.mouse.down();
  await hudShows(page, 'The treasure is yours!');
  const best = /Best (\d+)/.exec(await page.textContent('pre'))[1];
  expect(Number(best)).toBeGreaterThan(10 * 50);

  await page.evaluate(() => engine.flush());
  await page.reload();
  await hudShows(page, 'Click to start');
  expect(await page.textContent('pre')).toContain(`Best ${best}\n`);
});

test('each step of the tutorial runs, in a new folder with the installed package', async () => {
  const app = join(inject('scratch'), 'tutorial');
  await createApp(app, await packedLibrary(), {});
  const steps = tutorialSteps();
  const write = (number) => {
    for (const [name, text] of Object.entries(steps[number - 1])) {
      mkdirSync(dirname(join(app, name)), { recursive: true });
      writeFileSync(join(app, name), text);
    }
  };
  const build = (...root) =>
    run(app, 'node', join(PROJECT, 'node_modules/vite/bin/vite.js'), 'build', ...root);
  const check = async (number, expectations) => {
    write(number);
    await build();
    const page = await openGame((await serveFolder(join(app, 'dist'))).url);
    await expectations(page);
    await page.close();
  };

  await check(1, async (page) =>
    expect(await page.evaluate(() => engine.stats.drawnQuads)).toBeGreaterThan(50),
  );
  await check(2, async (page) => {
    const [r, g, b] = (await picture(page)).at(64, 44);
    expect(Math.max(r, g, b) - Math.min(r, g, b), 'a grey wall').toBeLessThan(40);
  });
  await check(3, async (page) => {
    await seesEntity(page, 'slime');
    await takeMouse(page);
    await page.evaluate(() =>
      engine.on('tick', () => {
        const [slime] = engine.world.entities.near([0, 0, 0], 99, 'slime');
        if (slime) engine.camera.lookAt(slime.position.with(1, slime.position[1] + 0.6));
      }),
    );
    await page.mouse.down();
    await page.waitForFunction(() => engine.world.entities.near([0, 0, 0], 99, 'slime').length === 0);
  });
  write(4);
  expect((await run(app, 'node', 'try.js')).trim().split(/\s+/).join(' ')).toBe(
    'start hurt hurt hurt hurt hurt lose',
  );
  await check(5, (page) => hudShows(page, 'Click to start'));

  write(6);
  for (const name of PACKAGES)
    symlinkSync(join(PROJECT, 'node_modules', name), join(app, 'node_modules', name), 'junction');
  await build('together');
  const env = { ...process.env, PORT: '0' };
  const server = spawn('node', ['together/server.js'], {
    cwd: app,
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  onTestFinished(() => void server.kill());
  const [line] = await Promise.race([once(createInterface(server.stdout), 'line'), once(server, 'exit')]);
  const link = /http:\S+/.exec(line)[0];
  const [ada, bob] = [
    await openGame(link, { init: "window.prompt = () => 'Ada'" }),
    await openGame(link, { init: "window.prompt = () => 'Bob'" }),
  ];
  await Promise.all([ada, bob].map((page) => seesEntity(page, 'player')));
  await takeMouse(bob);
  await bob.mouse.down();
  await hudShows(ada, '♥');
  await Promise.all(['spark', 'slime'].map((type) => seesEntity(ada, type)));
  expect(steps).toHaveLength(6);
});
