import { expect, test } from 'vitest';
import { amplitudeAt, brightness, peak, rms } from '../support/audio.ts';
import { useBrowser } from '../support/browser.ts';
import { FLAT_PLAYGROUND, ticks } from '../support/playground.ts';

const { open } = useBrowser();
const RATE = 16_000;
let page;

/** The driver's own calls count as gestures, so the page reports by itself on the time before the first. */
function watchForSound() {
  window.contexts = [];
  window.AudioContext = class extends AudioContext {
    constructor() {
      super();
      contexts.push(this);
    }
  };
  const timer = setInterval(async () => {
    if (!window.sounds) return;
    clearInterval(timer);
    dispatchEvent(new KeyboardEvent('keydown'));
    const [once, loop] = [sounds.play('win'), sounds.play('water', { loop: true })];
    await engine.whenIdle();
    console.log(JSON.stringify({ contexts: contexts.length, once: once.isOver, loop: loop.isOver }));
  }, 20);
}
const report = async () =>
  JSON.parse((await page.waitForEvent('console', (message) => message.text().startsWith('{'))).text());

/** Renders what `act(sounds)` does in the page, through the real audio graph. */
async function render(act, { seconds = 0.5, ambience = false, argument } = {}) {
  const context = await page.evaluateHandle(
    ([length, rate]) => new OfflineAudioContext(2, length, rate),
    [seconds * RATE, RATE],
  );
  const own = await context.evaluateHandle(
    ({ destination }, ambience) => new sounds.constructor(engine, { destination, ambience }),
    ambience,
  );
  await own.evaluate((sounds) => sounds.define('beep', { pitch: 1000, seconds: 0.4, volume: 0.2 }));
  await own.evaluate(act, argument);
  // The surroundings are surveyed every 20 ticks.
  await ticks(page, ambience ? 21 : 1);
  return context.evaluate(async (context, sounds) => {
    await engine.nextFrame();
    const buffer = await context.startRendering();
    sounds.dispose();
    return [0, 1].map((channel) => [...buffer.getChannelData(channel)]);
  }, own);
}
const level = ([left, right]) => Math.hypot(rms(left), rms(right));

test('the playground is silent until a gesture, and remembers its mute', async () => {
  page = await open(FLAT_PLAYGROUND, { keep: true, init: watchForSound });
  expect(await report()).toEqual({ contexts: 0, once: true, loop: false });
  await page.keyboard.press('KeyW');
  await page.waitForFunction(() => contexts[0]?.state === 'running' && sounds.isAudible);
  await page.keyboard.press('KeyN');
  await page.waitForFunction(() => contexts[0].state === 'suspended');

  await page.reload();
  expect((await report()).contexts).toBe(0);
  await page.getByRole('button', { name: 'Mute (N)', pressed: true }).click();
  await page.waitForFunction(() => contexts[0]?.state === 'running');
  await page.keyboard.press('KeyN');
});

test('a sound comes from its side, fades with distance, and obeys pitch, volume and mute', async () => {
  await page.evaluate(() => {
    player.enabled = false;
    engine.teleport(900_000_000.5, 1.5, 0.5);
    // Facing −x, the right ear is towards −z.
    engine.camera.yaw = Math.PI / 2;
  });
  const from = (offset) =>
    render(
      (sounds, offset) =>
        sounds.play('beep', { position: engine.camera.position.map((part, axis) => part + offset[axis]) }),
      { argument: offset },
    );
  const [plain, right, left, ahead] = await Promise.all(
    [
      [0, 0, 0],
      [0, 0, -4],
      [0, 0, 4],
      [-16, 0, 0],
    ].map(from),
  );
  expect(peak(plain[0]) / (0.2 * Math.SQRT1_2)).toBeCloseTo(1, 1);
  expect(rms(right[1])).toBeGreaterThan(5 * rms(right[0]));
  expect(rms(left[0])).toBeCloseTo(rms(right[1]), 5);
  expect(rms(ahead[0])).toBeCloseTo(rms(ahead[1]), 5);
  expect(level(ahead) / level(plain)).toBeCloseTo(1 / 8, 2);
  expect(level(await from([33, 0, 0]))).toBe(0);

  const [high] = await render((sounds) => ((sounds.volume = 0.5), sounds.play('beep', { pitch: 1.5 })));
  expect(amplitudeAt(high, RATE, 1500)).toBeGreaterThan(50 * amplitudeAt(high, RATE, 1000));
  expect(peak(high) / peak(plain[0])).toBeCloseTo(0.5, 1);
  expect(level(await render((sounds) => (sounds.play('beep'), (sounds.muted = true))))).toBe(0);
  const [din] = await render((sounds) =>
    Array.from({ length: 500 }, () => sounds.play('explode', { volume: 4 })),
  );
  expect(peak(din)).toBeLessThanOrEqual(1);
});

test("a game's own file plays, follows its place, and a bad one is named", async () => {
  const [left, right] = await render(async (sounds) => {
    const header = [
      0x46464952, 8036, 0x45564157, 0x20746d66, 16, 0x10001, 8000, 8000, 0x80001, 0x61746164, 8000,
    ];
    const wave = Uint8Array.from({ length: 8000 }, (_, index) => 128 + 40 * Math.sin((index * Math.PI) / 10));
    await sounds.load('hum', URL.createObjectURL(new Blob([new Uint32Array(header), wave])));
    const position = engine.camera.position.with(2, -4);
    sounds.play('hum', { position });
    position[2] = 4;
  });
  expect(amplitudeAt(left, RATE, 400)).toBeGreaterThan(0.05);
  expect(rms(left)).toBeGreaterThan(3 * rms(right));
  await expect(page.evaluate(() => sounds.load('junk', new Blob(['no'])))).rejects.toThrow(
    /"junk" cannot be loaded/,
  );
  await expect(page.evaluate(() => sounds.play('boom'))).rejects.toThrow(/no sound "boom". There are: open/);
});

test('the world is heard: a broken block, wind, rain under a roof, and all dull under water', async () => {
  await page.evaluate(() => (engine.teleport(0.5, 1.5, 0.5), engine.whenIdle()));
  const broken = await render(() => engine.world.breakBlock(0, -1, 4));
  expect(rms(broken[0])).toBeGreaterThan(Math.max(0.01, 2 * rms(broken[1])));

  const weather = (rain) =>
    render((sounds, rain) => (sounds.rain = rain), { seconds: 1, ambience: true, argument: rain });
  const [wind, rain] = await Promise.all([0, 1].map(weather));
  expect(level(wind)).toBeGreaterThan(0.005);
  expect(brightness(rain[0], RATE)).toBeGreaterThan(2 * brightness(wind[0], RATE));
  const fill = (min, max, name) =>
    page.evaluate(
      ([min, max, name]) => engine.world.fill({ min, max }, engine.blocks.id(name)),
      [min, max, name],
    );
  await fill([-6, 4, -6], [6, 5, 6], 'planks');
  expect(level(await weather(1))).toBeLessThan(level(rain) / 4);

  await fill([-2, -6, -2], [2, -1, 2], 'water');
  await page.evaluate(() => engine.teleport(0.5, -3, 0.5));
  await ticks(page, 1);
  const [wet] = await render((sounds) => {
    for (const pitch of [300, 3000])
      sounds.define(`${pitch}`, { pitch, seconds: 0.2, delay: 0.3, volume: 0.1 });
    for (const name of ['300', '3000']) sounds.play(name);
  });
  expect(amplitudeAt(wet, RATE, 300)).toBeGreaterThan(10 * amplitudeAt(wet, RATE, 3000));
  await page.context().close();
});
