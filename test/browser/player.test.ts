import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { BLANK_PAGE, differingShare, picture, useBrowser } from '../support/browser.ts';
import {
  blockAt,
  cameraOf,
  moveLockedMouse,
  pixelOf,
  stand,
  steadyLockedMouse,
  ticks,
} from '../support/playground.ts';

const { open } = useBrowser();

/** Looking down at this pitch from `stand`, the player aims at the top of AHEAD. */
const AT_THE_GROUND = { pitch: -Math.atan2(1.62, 2) };
const AHEAD = [0, -1, -2];
const ABOVE_AHEAD = [0, 0, -2];
const MIDDLE = [160, 120];

/** Starting an engine is slow, so tests share one, and each gets a new player on untouched ground. */
function useGame(options) {
  let page;
  afterAll(() => page?.context().close());
  return async () => {
    page ??= await open(BLANK_PAGE, { keep: true, ...options });
    await page.evaluate(async () => {
      const { Engine, Player, createFlatGenerator } = await load('/src/index.ts');
      const settings = { store: false, viewDistance: 24, animate: false, workers: 1 };
      const generator = createFlatGenerator();
      window.engine ??= await Engine.create({
        canvas: document.querySelector('canvas'),
        generator,
        ...settings,
      });
      window.player?.dispose();
      await engine.setGenerator(generator);
      while (engine.world.history.undo());
      engine.camera.mode = 'first-person';
      const hotbar = ['bricks', 'log', 'stone_stairs', 'water'].map((name) => engine.blocks.id(name));
      window.player = new Player(engine, { hotbar });
    });
    await stand(page);
    return page;
  };
}

const newGame = useGame();
/** Under pointer lock the headless shell floods a page with motion, which must not hold up the other tests. */
const [newLockedGame, newHeldGame] = [useGame(), useGame()];

const whenLocked = (page, locked = true) =>
  page.waitForFunction((locked) => Boolean(document.pointerLockElement) === locked, locked);

async function holdUntil(page, key, condition) {
  await page.keyboard.down(key);
  await page.waitForFunction(condition);
  await page.keyboard.up(key);
  await page.waitForFunction(() => player.character.velocity.every((speed) => speed === 0));
}

async function drag(page, [x, y], [right, down]) {
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + right, y + down, { steps: 2 });
  await page.mouse.up();
}

test('keys walk, jump and fly, by their place on the keyboard', async () => {
  const page = await newGame();
  await page.evaluate(() =>
    engine.world.fill({ min: [-4, 0, -3], max: [4, 3, -2] }, engine.blocks.id('stone')),
  );
  await holdUntil(page, 'w', () => engine.camera.position[2] < -1.69);
  expect((await cameraOf(page)).position).toEqual([0.5, 1.62, -1.7].map((part) => expect.closeTo(part, 5)));

  // On a French keyboard, the key in the place of A is Q.
  await stand(page, { yaw: Math.PI / 2 });
  const session = await page.context().newCDPSession(page);
  await session.send('Input.dispatchKeyEvent', { type: 'keyDown', code: 'KeyA', key: 'q' });
  await page.waitForFunction(() => engine.camera.position[2] > 1);
  await session.send('Input.dispatchKeyEvent', { type: 'keyUp', code: 'KeyA', key: 'q' });
  expect((await cameraOf(page)).position[0]).toBeCloseTo(0.5, 5);

  // Both events arrive within one task, as they do between two slow frames.
  await stand(page);
  const peak = await page.evaluate(() => {
    for (const type of ['keydown', 'keyup'])
      document.body.dispatchEvent(new KeyboardEvent(type, { code: 'Space', bubbles: true }));
    let [highest, count] = [0, 0];
    return new Promise((resolve) =>
      engine.on('tick', () => {
        highest = Math.max(highest, player.character.position[1]);
        if (++count === 40) resolve(highest);
      }),
    );
  });
  expect(peak).toBeCloseTo(1.2, 1);

  await page.keyboard.press('f');
  await holdUntil(page, 'Space', () => engine.camera.position[1] > 4);
  expect((await cameraOf(page)).position[1]).toBeGreaterThan(4);
  await page.keyboard.press('f');
  await page.waitForFunction(() => player.character.onGround);

  const flyingAfterTaps = (code, ...times) =>
    page.evaluate(
      ([code, times]) =>
        times.map((timeStamp) => {
          for (const type of ['keydown', 'keyup'])
            dispatchEvent(
              Object.defineProperty(new KeyboardEvent(type, { code }), 'timeStamp', {
                value: timeStamp + 1e9,
              }),
            );
          return player.character.flying;
        }),
      [code, times],
    );
  expect(await flyingAfterTaps('Space', 0, 500, 700, 900, 1000)).toEqual([false, false, true, true, false]);
  await page.evaluate(() => player.input.bind('fly', 'Space'));
  expect(await flyingAfterTaps('KeyF', 2000)).toEqual([false]);
  expect(await flyingAfterTaps('Space', 3000, 3100)).toEqual([true, false]);
});

test('the locked mouse looks, breaks, places and picks', async () => {
  const page = await newLockedGame();
  onTestFinished(() => page.close());
  await steadyLockedMouse(page);
  await stand(page, AT_THE_GROUND);
  await page.evaluate(() => {
    const { canvas } = engine;
    canvas.requestPointerLock = (options) => {
      window.firstRequest = options;
      delete canvas.requestPointerLock;
      return Promise.reject(new DOMException('No raw motion here.', 'NotSupportedError'));
    };
  });
  await page.mouse.click(...MIDDLE);
  await whenLocked(page);
  expect(await page.evaluate(() => firstRequest)).toEqual({ unadjustedMovement: true });
  expect(await blockAt(page, AHEAD)).toBe('grass');

  const click = (button) => page.mouse.click(...MIDDLE, { button });
  await stand(page, AT_THE_GROUND);
  await page.keyboard.press('3');
  await click('right');
  expect(await blockAt(page, ABOVE_AHEAD)).toBe('stone_stairs');
  await click('left');
  await click('middle');
  expect(await page.evaluate(() => engine.blocks.get(player.hotbar.block).name)).toBe('grass');
  await click('left');
  expect([await blockAt(page, ABOVE_AHEAD), await blockAt(page, AHEAD)]).toEqual(['air', 'air']);

  // Against the far wall of that hole, a log lies along the line of sight.
  await page.keyboard.press('2');
  await click('right');
  expect(await blockAt(page, AHEAD)).toBe('log[axis=z]');

  await stand(page, { ...AT_THE_GROUND, yaw: Math.PI });
  await page.keyboard.press('4');
  await click('right');
  expect(await blockAt(page, [0, 0, 2])).toBe('water');
  await click('left');
  await page.waitForFunction(() => engine.world.copy({ min: [-8, 0, -6], max: [9, 1, 11] }).voxelCount === 0);
  expect(await blockAt(page, [0, -1, 2])).toBe('grass');

  await page.keyboard.press('1');
  await stand(page, { pitch: -1.5 });
  await click('right');
  expect(await blockAt(page, [0, 0, 0]), 'inside the player').toBe('air');

  await stand(page);
  const down = await moveLockedMouse(page, MIDDLE[0] + 25, 60);
  const { yaw, pitch } = await cameraOf(page);
  expect(yaw).toBeLessThan(-0.05);
  expect(pitch * -Math.sign(down)).toBeGreaterThan(0.1);
  const yawAfter = (...motions) =>
    page.evaluate((motions) => {
      engine.camera.yaw = 0;
      for (const movementX of motions)
        engine.canvas.dispatchEvent(new MouseEvent('mousemove', { movementX, bubbles: true }));
      return engine.camera.yaw;
    }, motions);
  const perPixel = (await yawAfter(10)) / 10;
  expect(await yawAfter(5, -900, 5), 'a recentred cursor').toBeCloseTo(10 * perPixel);
  expect(await yawAfter(5, 900, 5), 'a flick').toBeCloseTo(910 * perPixel);
  await page.evaluate(() => (player.input.sensitivity = 2));
  expect(await yawAfter(400)).toBeCloseTo(800 * perPixel);

  // For a while after Escape the browser refuses: that click edits nothing, and the lock follows by itself.
  await stand(page, AT_THE_GROUND);
  await page.evaluate(() => {
    const { canvas } = engine;
    canvas.requestPointerLock = () => {
      delete canvas.requestPointerLock;
      return Promise.reject(new DOMException('Too soon.', 'SecurityError'));
    };
    const stopped = performance.now();
    performance.now = () => stopped;
    document.exitPointerLock();
  });
  await whenLocked(page, false);
  await click('left');
  await whenLocked(page);
  await page.evaluate(() => delete performance.now);
  expect(await blockAt(page, AHEAD)).toBe('log[axis=z]');
});

test('a held button repeats although the lock is announced late, and stops when the lock is lost', async () => {
  const page = await newHeldGame();
  onTestFinished(() => page.close());
  await steadyLockedMouse(page);
  await page.mouse.click(...MIDDLE);
  await whenLocked(page);
  await page.evaluate(() => {
    window.repeats = 0;
    player.on('action', ({ isRepeat }) => (repeats += isRepeat));
  });
  await page.mouse.down();
  // The browser tells of the lock in its next frame, which on a slow page comes after the press.
  await page.evaluate(() => (document.dispatchEvent(new Event('pointerlockchange')), (repeats = 0)));
  await ticks(page, 40);
  expect(await page.evaluate(() => repeats)).toBeGreaterThan(0);

  await page.evaluate(async () => {
    const told = new Promise((resolve) => document.addEventListener('pointerlockchange', resolve));
    document.exitPointerLock();
    await told;
    repeats = 0;
  });
  await ticks(page, 40);
  expect(await page.evaluate(() => repeats)).toBe(0);
  await page.mouse.up();
});

test('without pointer lock, a drag looks and a click edits', async () => {
  const page = await newGame();
  await page.evaluate(() => {
    engine.canvas.requestPointerLock = () => Promise.reject(new Error('Not allowed.'));
  });
  onTestFinished(() => page.evaluate(() => delete engine.canvas.requestPointerLock));
  await drag(page, MIDDLE, [-60, 40]);
  expect(await cameraOf(page)).toMatchObject({ yaw: expect.closeTo(0.3), pitch: expect.closeTo(-0.2) });
  await stand(page, AT_THE_GROUND);
  await page.mouse.click(...MIDDLE);
  await page.mouse.click(...MIDDLE);
  expect([await blockAt(page, AHEAD), await blockAt(page, [0, -1, -3])]).toEqual(['air', 'grass']);
});

test('orbit and isometric cameras show the player, zoom, and edit under the cursor', async () => {
  const page = await newGame();
  for (const mode of ['orbit', 'isometric']) {
    await page.keyboard.press('v');
    await page.evaluate(() => engine.whenIdle());
    const [red, green] = (await picture(page)).at(...(await pixelOf(page, [0.5, 0.75, 0.5])));
    expect(red, `the avatar in ${mode}`).toBeGreaterThan(green * 1.2);

    await page.evaluate(() => (engine.camera.pitch = -0.9));
    for (const [wheel, cell] of [
      [-100, [2, -1, -1]],
      [700, [-6, -1, -4]],
    ]) {
      const { distance } = await cameraOf(page);
      await page.mouse.move(...MIDDLE);
      await page.mouse.wheel(0, wheel);
      await page.waitForFunction(
        ([from, sign]) => (engine.camera.distance - from) * sign > 0,
        [distance, wheel],
      );
      await page.mouse.click(...(await pixelOf(page, [cell[0] + 0.5, 0, cell[2] + 0.5])));
      expect(await blockAt(page, cell), `${mode} after a wheel of ${wheel}`).toBe('air');
      await page.evaluate(() => engine.world.history.undo());
    }
    expect((await cameraOf(page)).mode).toBe(mode);
  }
});

test('a reach holds in every camera, and a game can cancel actions or fire them at the sky', async () => {
  const page = await newGame();
  await page.evaluate(async () => {
    const { Player } = await load('/src/index.ts');
    player.dispose();
    engine.world.entities.define('hero');
    window.player = new Player(engine, { reach: 3, entity: 'hero' });
    window.actions = [];
    player.on('action', ({ kind, hit, entity, cancel }) => {
      actions.push([kind, hit?.block ?? null, entity?.entity.type ?? null]);
      if (window.forbids) cancel();
    });
  });
  const clickOn = async ([x, y, z], options) => {
    await ticks(page, 2);
    await page.mouse.click(...(await pixelOf(page, [x + 0.5, y + 1, z + 0.5])), options);
    return blockAt(page, [x, y, z]);
  };
  const [near, far] = [
    [1, -1, -1],
    [-3, -1, -4],
  ];
  for (const mode of ['isometric', 'orbit']) {
    await page.evaluate((mode) => (player.setCameraMode(mode), (engine.camera.pitch = -0.9)), mode);
    expect([await clickOn(far), await clickOn(near)], mode).toEqual(['grass', 'air']);
    await page.evaluate(() => engine.world.history.undo());
  }
  await page.evaluate(() => (window.forbids = true));
  expect(await clickOn(near)).toBe('grass');
  await page.evaluate(() => {
    window.forbids = false;
    engine.world.setBlock(1, -1, -1, engine.blocks.id('chest'));
  });
  expect(await clickOn(near, { button: 'right' })).toMatch(/chest.*open=true/);
  await page.evaluate(() => (engine.camera.pitch = 0.2));
  await page.mouse.click(MIDDLE[0], 10);
  expect((await page.evaluate(() => actions)).slice(-3)).toEqual([
    ['break', near, null],
    ['place', near, null],
    ['break', null, null],
  ]);
  expect(await page.evaluate(() => engine.world.entities.near(player.character.position, 0.1).length)).toBe(
    1,
  );
});

test('entities and an avatar of your own are drawn where they stand', async () => {
  const page = await newGame();
  await page.evaluate(async () => {
    const { createBox, Player, showEntities } = await load('/src/index.ts');
    const mesh = createBox({ size: [1, 1, 1] }).transform({ position: [0, 0.5, 0] });
    player.dispose();
    window.player = new Player(engine, { avatar: { mesh, color: '#00f' } });
    player.setCameraMode('orbit');
    engine.world.entities.define('crate', { model: { mesh, color: '#f00' }, saved: false });
    window.crate = engine.world.entities.spawn('crate', { position: [2.5, 1, -1.5] });
    window.hide = showEntities(engine);
  });
  await page.waitForFunction(() => crate.body.onGround);
  const strongestAt = async (point) => {
    await page.evaluate(() => engine.whenIdle());
    const color = [...(await picture(page)).at(...(await pixelOf(page, point)))].slice(0, 3);
    return ['red', 'green', 'blue'][color.indexOf(Math.max(...color))];
  };
  expect([await strongestAt([2.5, 0.5, -1.5]), await strongestAt([0.5, 0.5, 0.5])]).toEqual(['red', 'blue']);
  await page.evaluate(() => crate.remove());
  await ticks(page, 2);
  expect(await strongestAt([2.5, 0.5, -1.5])).toBe('green');
  await page.evaluate(() => hide());
});

test('it follows teleports and new worlds, leaves the view to a program, and cleans up', async () => {
  const page = await newGame();
  await page.evaluate(async () => {
    engine.teleport(10_000_000.5, 12, -10_000_000.5);
    Object.assign(engine.camera, { yaw: 7, pitch: -Math.PI / 2 });
    await engine.whenIdle();
  });
  await ticks(page, 5);
  expect(await cameraOf(page)).toMatchObject({
    position: [10_000_000.5, 12, -10_000_000.5],
    yaw: 7,
    pitch: -Math.PI / 2,
  });

  await page.evaluate(() => engine.teleport(10_000_000.5, -20, -10_000_000.5));
  await page.waitForFunction(() => Math.abs(engine.camera.position[1] - 1.62) < 1e-6);
  await page.evaluate(async () => {
    const { createFlatGenerator } = await load('/src/index.ts');
    await engine.setGenerator(createFlatGenerator({ height: 9 }));
  });
  await page.waitForFunction(
    () => player.character.onGround && Math.abs(player.character.position[1] - 9) < 1e-6,
  );

  await page.evaluate(() => ((engine.camera.pitch = -0.8), engine.whenIdle()));
  const outlined = await picture(page);
  await page.evaluate(() => (player.dispose(), engine.whenIdle()));
  expect(differingShare(outlined, await picture(page))).toBeGreaterThan(0.001);
  const before = await cameraOf(page);
  await page.keyboard.press('w');
  await page.keyboard.press('v');
  await drag(page, MIDDLE, [40, 0]);
  await ticks(page, 5);
  expect(await cameraOf(page)).toEqual(before);
  expect(await page.evaluate(() => engine.scene.outlines.size + engine.scene.meshes.size)).toBe(0);
});

test('water flows into a hole that is dug beside it, and drains when that is undone', async () => {
  const page = await newGame();
  const whenBottomIs = (name) =>
    page.waitForFunction((name) => engine.world.getBlock(7, -2, 9) === engine.blocks.id(name), name);
  await page.evaluate(() => {
    engine.world.setBlock(3, -1, 9, engine.blocks.id('water'));
    engine.world.fill({ min: [5, -2, 9], max: [8, 0, 10] }, 0);
    engine.world.setBlock(4, -1, 9, 0);
  });
  await whenBottomIs('water[level=5]');
  await page.evaluate(() => engine.world.history.undo());
  await whenBottomIs('air');
  expect(await blockAt(page, [4, -1, 9])).toBe('grass');
});

test('a gamepad moves, looks, edits and flies', async () => {
  const page = await newGame();
  onTestFinished(() => page.evaluate(() => delete navigator.getGamepads));
  await page.evaluate(() => {
    const buttons = Array.from({ length: 16 }, () => ({ pressed: false }));
    window.pad = { mapping: 'standard', axes: [0.1, -0.1, 0.1, 0], buttons };
    navigator.getGamepads = () => [null, pad];
    const frame = () =>
      new Promise((resolve) => {
        const stop = engine.on('frame', () => resolve(stop()));
      });
    window.tap = async (index) => {
      for (const pressed of [true, false]) {
        buttons[index].pressed = pressed;
        await frame();
      }
    };
  });
  await stand(page, AT_THE_GROUND);
  await ticks(page, 5);
  expect(await cameraOf(page), 'inside the dead zone').toMatchObject({ position: [0.5, 1.62, 0.5], yaw: 0 });

  await page.evaluate(() => tap(5).then(() => tap(6)));
  expect(await blockAt(page, ABOVE_AHEAD)).toBe('log');
  await page.evaluate(() => tap(7));
  expect(await blockAt(page, ABOVE_AHEAD)).toBe('air');

  await page.evaluate(() => (pad.axes = [1, -1, 0, 0]));
  await page.waitForFunction(() => engine.camera.position[0] > 1 && engine.camera.position[2] < 0);
  await page.evaluate(() => (pad.axes = [0, 0, 1, -1]));
  await page.waitForFunction(() => engine.camera.yaw < -0.2 && engine.camera.pitch > -0.4);
  await page.evaluate(() => tap(3).then(() => (pad.buttons[0].pressed = true)));
  await page.waitForFunction(() => engine.camera.position[1] > 4);
});

describe('on a phone', () => {
  const newPhoneGame = useGame({ viewport: { width: 280, height: 500 }, hasTouch: true });

  test('the stick walks while a second finger looks, taps edit, and two fingers zoom', async () => {
    const page = await newPhoneGame();
    const session = await page.context().newCDPSession(page);
    const touch = (type, ...points) =>
      session.send('Input.dispatchTouchEvent', {
        type,
        touchPoints: points.map(([x, y], id) => ({ x, y, id })),
      });

    await stand(page, { pitch: -0.7 });
    const pixel = await pixelOf(page, [1.5, 0, -3.5]);
    await touch('touchStart', pixel);
    await page.waitForTimeout(450);
    await touch('touchEnd');
    expect(await blockAt(page, [1, -1, -4]), 'under a resting thumb').toBe('grass');
    await page.touchscreen.tap(...pixel);
    expect([await blockAt(page, [1, -1, -4]), await blockAt(page, [1, -1, -5])]).toEqual(['air', 'grass']);
    await page.evaluate(() => engine.world.history.undo());
    await page.getByLabel('Tap to build').tap();
    await page.touchscreen.tap(...pixel);
    expect(await blockAt(page, [1, 0, -4])).toBe('bricks');

    // A step in the way is jumped without asking.
    await page.evaluate(() =>
      engine.world.fill({ min: [-20, 0, -40], max: [20, 1, -1] }, engine.blocks.id('stone')),
    );
    await touch('touchStart', [74, 424]);
    await touch('touchMove', [74, 370]);
    await page.waitForFunction(() => engine.camera.position[2] < -1.5 && player.character.onGround);
    await touch('touchStart', [74, 370], [200, 150]);
    await touch('touchMove', [74, 370], [150, 100]);
    await touch('touchEnd');
    await page.waitForFunction(() => player.character.velocity.every((speed) => speed === 0));
    expect(await cameraOf(page)).toMatchObject({ yaw: expect.closeTo(0.3), pitch: expect.closeTo(-0.4) });

    await page.getByLabel('Jump').tap();
    await page.waitForFunction(() => player.character.position[1] > 1.3);

    await page.evaluate(() => player.setCameraMode('isometric'));
    await touch('touchStart', [120, 150], [160, 150]);
    await touch('touchMove', [100, 150], [180, 150]);
    await touch('touchEnd');
    await page.waitForFunction(() => Math.abs(engine.camera.distance - 10) < 0.01);
  });

  test('with permission, the view follows the device in portrait and landscape', async () => {
    const page = await newPhoneGame();
    const hold = async (alpha, beta, gamma) => {
      await page.evaluate(
        (angles) => dispatchEvent(new DeviceOrientationEvent('deviceorientation', angles)),
        { alpha, beta, gamma },
      );
      const { yaw, pitch } = await cameraOf(page);
      return [yaw, pitch].map((angle) => Math.round((angle * 180) / Math.PI) + 0);
    };
    const enable = (answer) =>
      page.evaluate((answer) => {
        DeviceOrientationEvent.requestPermission = async () => answer;
        return player.useOrientation(true);
      }, answer);

    expect(await enable('denied')).toBe(false);
    expect(await hold(0, 60, 0)).toEqual([0, 0]);
    expect(await enable('granted')).toBe(true);
    expect(await hold(350, 60, 0)).toEqual([0, -30]);
    expect(await hold(20, 110, 0)).toEqual([30, 20]);

    const session = await page.context().newCDPSession(page);
    const screenOrientation = { type: 'landscapePrimary', angle: 90 };
    await session.send('Emulation.setDeviceMetricsOverride', {
      width: 500,
      height: 280,
      deviceScaleFactor: 1,
      mobile: true,
      screenOrientation,
    });
    await page.waitForFunction(() => screen.orientation.angle === 90);
    expect(await hold(110, 0, -50)).toEqual([30, -40]);
    expect(await hold(65, 0, 0)).toEqual([-15, -90]);

    await page.evaluate(() => engine.dispose());
    expect(await hold(0, 90, 0), 'after the engine is gone').toEqual([-15, -90]);
    expect(await page.locator('button').count()).toBe(0);
  });
});
