import { beforeAll, beforeEach, expect, test } from 'vitest';
import { BLANK_PAGE, picture, useBrowser } from '../support/browser.ts';

const { open } = useBrowser();
const [WIDTH, HEIGHT] = [200, 150];
let page;

// A black floor and a black wall, against which all that is bright is a particle or a drop.
beforeAll(async () => {
  page = await open(BLANK_PAGE, { keep: true, viewport: { width: WIDTH, height: HEIGHT } });
  await page.evaluate(async () => {
    window.lib = await load('/test/support/engine-page.ts');
    const generator = lib.createFlatGenerator();
    const { world, blocks } = await lib.start({ generator, viewDistance: 64, timeOfDay: 0.5, dayLength: 0 });
    blocks.add({ name: 'black', color: '#000' });
    blocks.add({ name: 'black_slab', color: '#000', shape: 'slab' });
    blocks.add({ name: 'green', color: '#0f0' });
    window.fill = (min, max, name) => world.fill({ min, max }, blocks.id(name));
    /** Lets the particles' clock run for at least so long, and returns how long it was. */
    window.runFor = async (least) => {
      world.paused = true;
      await engine.nextFrame();
      world.paused = false;
      let time = 0;
      await new Promise((resolve) => {
        const stop = engine.on('frame', ({ seconds }) => {
          world.paused = (time += seconds) >= least;
          if (world.paused) resolve(stop());
        });
      });
      await engine.nextFrame();
      return time;
    };
    window.framesWhileWaiting = async () => {
      await engine.whenIdle();
      const { frames } = engine.stats;
      for (let frame = 0; frame < 10; frame++) await new Promise(requestAnimationFrame);
      return engine.stats.frames - frames;
    };
  });
});

beforeEach(() =>
  page.evaluate(async () => {
    window.effect?.dispose();
    engine.world.paused = false;
    engine.configure({ animate: false, reducedMotion: false });
    fill([-32, -1, -22], [32, 30, 8], 'black');
    fill([-32, 0, -20], [32, 30, 8], 'air');
    engine.teleport(0, 2, 0);
    Object.assign(engine.camera, { yaw: 0, pitch: 0 });
    await engine.whenIdle();
  }),
);

async function pixelsWhere(isWanted) {
  const { at } = await picture(page);
  const all = Array.from({ length: WIDTH * HEIGHT }, (_, index) => [
    index % WIDTH,
    Math.floor(index / WIDTH),
  ]);
  return all.filter(([x, y]) => isWanted(at(x, y), x, y, at));
}

const green = () => pixelsWhere(([red, green]) => green > red + 40);

async function expectGreenAt(point) {
  const [x, y] = await page.evaluate((point) => engine.camera.project(point), point);
  const pixels = await green();
  const [meanX, meanY] = [0, 1].map(
    (axis) => pixels.reduce((sum, pixel) => sum + pixel[axis] + 0.5, 0) / pixels.length,
  );
  expect(Math.hypot(meanX - ((1 + x) * WIDTH) / 2, meanY - ((1 - y) * HEIGHT) / 2)).toBeLessThan(1.5);
}

test('a particle flies on a parabola, and comes to rest on a slab', async () => {
  const time = await page.evaluate(() => {
    fill([-2, 0, -8], [4, 1, -4], 'black_slab');
    window.effect = new lib.Particles(engine);
    effect.define('ball', { count: 1, color: '#0f0', size: 0.3, speed: 0, gravity: 10, seconds: 60 });
    effect.emit('ball', [-2, 2, -6], { velocity: [2, 4, 0] });
    return runFor(0.4);
  });
  await expectGreenAt([-2 + 2 * time, 2 + 4 * time - 5 * time ** 2, -6]);
  await page.evaluate(() => {
    effect.dispose();
    window.effect = new lib.Particles(engine);
    const fall = { count: 1, color: '#0f0', size: 0.3, spread: 0, speed: 0, gravity: 200, seconds: 60 };
    effect.emit('break', [1, 4, -6], fall);
    return runFor(0.7);
  });
  await expectGreenAt([1, 0.6, -6]);
});

test('a broken block bursts in its own colour, unless the engine stands still', async () => {
  const breakBlock = (animate) =>
    page.evaluate(async (animate) => {
      window.effect?.dispose();
      window.effect = new lib.Particles(engine);
      engine.configure({ animate });
      engine.world.paused = false;
      for (const name of ['green', 'air']) engine.world.setBlock(0, 2, -4, engine.blocks.id(name));
      await runFor(0.01);
    }, animate);
  await breakBlock(false);
  expect(await green()).toEqual([]);
  await breakBlock(true);
  expect((await green()).length).toBeGreaterThan(100);
});

test('particles take the light of their place, or glow', async () => {
  const brightness = async (glow) => {
    await page.evaluate(async (glow) => {
      await engine.whenIdle();
      effect.dispose();
      window.effect = new lib.Particles(engine);
      effect.define('speck', { count: 1, size: 1, speed: 0, seconds: 60, glow });
      effect.emit('speck', [0, 2, -4]);
      await runFor(0);
    }, glow);
    return (await picture(page)).at(WIDTH / 2, HEIGHT / 2);
  };
  const inDaylight = await brightness(0);
  await page.evaluate(() => fill([-6, 0, -8], [6, 6, 3], 'black') && fill([-5, 0, -7], [5, 5, 2], 'air'));
  const [inTheDark, glowing] = [await brightness(0), await brightness(1)];
  await page.evaluate(() => fill([0, 0, -3], [1, 1, -2], 'blue_lamp'));
  const [red, , blue] = await brightness(0);
  expect(Math.max(...inTheDark)).toBeLessThan(60);
  expect(Math.min(...inDaylight)).toBeGreaterThan(90);
  expect(Math.min(...glowing)).toBeGreaterThan(200);
  expect(blue).toBeGreaterThan(red + 40);
});

test('more particles than there is room for take one draw, and then a still engine idles again', async () => {
  const seen = await page.evaluate(async () => {
    effect.dispose();
    await engine.nextFrame();
    const before = engine.stats;
    const [particles, weather] = [new lib.Particles(engine), new lib.Weather(engine)];
    const unused = await framesWhileWaiting();
    for (let burst = 0; burst < 5; burst++)
      particles.emit('spark', [0, 2, 6], { count: 4096, seconds: 0.3, speed: 0 });
    engine.world.paused = true;
    await engine.nextFrame();
    const draws = engine.stats.drawCalls - before.drawCalls;
    await runFor(0.3);
    engine.world.paused = false;
    const afterwards = await framesWhileWaiting();
    weather.mode = 'storm';
    const inStillRain = await framesWhileWaiting();
    for (const effect of [particles, weather]) effect.dispose();
    await engine.nextFrame();
    return { unused, draws, afterwards, inStillRain, leaked: engine.stats.gpuBytes - before.gpuBytes };
  });
  expect(seen).toEqual({ unused: 0, draws: 1, afterwards: 0, inStillRain: 0, leaked: 0 });
});

/** Drops stand out from the pixels beside them. Counts those left and right of the middle, below the horizon. */
async function dropsBelowHorizon() {
  const drops = await pixelsWhere(
    ([red], x, y, at) =>
      y > HEIGHT / 2 && x > 2 && x < WIDTH - 3 && red > Math.max(at(x - 2, y)[0], at(x + 2, y)[0]) + 12,
  );
  return [drops.filter(([x]) => x < WIDTH / 2).length, drops.filter(([x]) => x >= WIDTH / 2).length];
}

test.each(['storm', 'snow'])('nothing of a %s falls under a roof, until it is taken away', async (mode) => {
  await page.evaluate((mode) => {
    // Out of sight, and light passes through it. The camera looks along its edge.
    fill([-32, 29, -20], [0, 30, 8], 'glass');
    window.effect = new lib.Weather(engine, { mode });
    return engine.whenIdle();
  }, mode);
  const [sheltered, beside] = await dropsBelowHorizon();
  expect(sheltered).toBe(0);
  expect(beside).toBeGreaterThan(30);
  await page.evaluate(() => fill([-32, 29, -20], [0, 30, 8], 'air') && engine.whenIdle());
  expect((await dropsBelowHorizon())[0]).toBeGreaterThan(30);
});

test('rain greys the sky, is heard above ground, falls as snow on snow, and is thinner with reduced motion', async () => {
  const blueness = async () => {
    await page.evaluate(
      () => Object.assign(engine.camera, { yaw: Math.PI, pitch: 1.4 }) && engine.whenIdle(),
    );
    const count = (await pixelsWhere(([red, , blue]) => blue > red + 80)).length;
    await page.evaluate(() => Object.assign(engine.camera, { yaw: 0, pitch: 0 }) && engine.whenIdle());
    return count;
  };
  expect(await blueness()).toBeGreaterThan(3000);
  const state = () => page.evaluate(() => engine.whenIdle().then(() => [effect.current, sounds.rain]));
  await page.evaluate(() => {
    window.sounds = new lib.Sounds(engine);
    window.effect = new lib.Weather(engine, { mode: 'rain', sounds });
  });
  expect(await state()).toEqual(['rain', 0.6]);
  expect(await blueness()).toBe(0);
  await page.evaluate(() => engine.teleport(0, -45, 0));
  expect(await state()).toEqual(['rain', 0]);
  await page.evaluate(() => engine.teleport(0, 2, 0));
  await state();
  const [lively] = await dropsBelowHorizon();
  await page.evaluate(() => engine.configure({ reducedMotion: true }));
  await state();
  expect((await dropsBelowHorizon())[0]).toBeLessThan(lively / 2);
  await page.evaluate(() => fill([-32, -1, -32], [64, 0, 32], 'snow'));
  expect(await state()).toEqual(['snow', 0]);
});

test("reduced motion follows the system's wish", async () => {
  const defaults = [];
  for (const reducedMotion of ['reduce', 'no-preference']) {
    await page.emulateMedia({ reducedMotion });
    defaults.push(await page.evaluate(() => engine.defaultSettings.reducedMotion));
  }
  expect(defaults).toEqual([true, false]);
});

test('bad arguments are named', async () => {
  const messages = await page.evaluate(() => {
    const particles = (window.effect = new lib.Particles(engine));
    return [
      () => new lib.Particles({}),
      () => new lib.Weather(engine, { mode: 'hail' }),
      () => new lib.Weather(engine, { sounds: true }),
      () => particles.emit('sparkle', [0, 0, 0]),
      () => particles.emit('spark', [0, NaN, 0]),
      () => particles.emit('spark', [0, 0, 0], { count: 1e9 }),
      () => particles.emit('spark', [0, 0, 0], { seconds: NaN }),
      () => particles.emit('break', [0, 0, 0], { block: 'cheese' }),
      () => particles.define('mine', { colour: '#fff' }),
    ].map((attempt) => {
      try {
        return attempt();
      } catch (error) {
        return error.message;
      }
    });
  });
  const causes = [
    'engine',
    'mode.*hail',
    'sounds',
    'sparkle.*spark',
    'position\\[1\\]',
    'count.*4096',
    'seconds',
    'cheese',
    'colour',
  ];
  expect(messages).toEqual(causes.map((cause) => expect.stringMatching(cause)));
});
