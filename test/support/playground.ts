/** Flat ground with its top at y = 0, and frames only on change, so that ticks run at full rate. */
export const FLAT_PLAYGROUND = '/?generator=flat&viewDistance=24&animate=false';

export async function whenReady(page) {
  await page.waitForFunction(() => window.engine);
  await page.evaluate(() => engine.whenIdle());
  return page;
}

export const ticks = (page, count) =>
  page.evaluate(
    (left) =>
      new Promise((resolve) => {
        const stop = engine.on('tick', () => --left === 0 && resolve(stop()));
      }),
    count,
  );

/** Stands the player at the middle of the block above the origin. */
export async function stand(page, { yaw = 0, pitch = 0 } = {}) {
  await page.evaluate(
    (angles) => {
      engine.teleport(0.5, 1.62, 0.5);
      Object.assign(engine.camera, angles);
      return engine.whenIdle();
    },
    { yaw, pitch },
  );
}

export const cameraOf = (page) =>
  page.evaluate(() => {
    const { position, yaw, pitch, mode, distance } = engine.camera;
    return { position, yaw, pitch, mode, distance };
  });

export const blockAt = (page, cell) =>
  page.evaluate((cell) => engine.blocks.get(engine.world.getBlock(...cell)).name, cell);

/** The pixel at which a point of the world shows. */
export const pixelOf = (page, point) =>
  page.evaluate((point) => {
    const [x, y] = engine.camera.project(point);
    return [((x + 1) / 2) * innerWidth, ((1 - y) / 2) * innerHeight];
  }, point);

/**
 * Under pointer lock, the headless shell moves the mouse to the page's corner and back with every event.
 * This keeps the browser's motion from the page, until `moveLockedMouse` lets one through.
 */
export const steadyLockedMouse = (page) =>
  page.evaluate(() => {
    const filter = (event) => {
      if (!event.isTrusted || !document.pointerLockElement) return;
      if (window.awaitsMotion && event.movementX > 0)
        window.awaitsMotion = window.awaitsMotion(event.movementY);
      else event.stopImmediatePropagation();
    };
    addEventListener('mousemove', filter, { capture: true });
  });

/** Really moves the mouse rightwards to a pixel, and gives the downward motion that the page saw. */
export async function moveLockedMouse(page, x, y) {
  await page.evaluate(() => void (window.motion = new Promise((resolve) => (window.awaitsMotion = resolve))));
  await page.mouse.move(x, y);
  return page.evaluate(() => window.motion);
}

/** Drags files in from outside the browser. */
export async function drop(page, ...files) {
  const session = await page.context().newCDPSession(page);
  for (const type of ['dragEnter', 'dragOver', 'drop']) {
    await session.send('Input.dispatchDragEvent', {
      type,
      x: 200,
      y: 200,
      data: { items: [], files, dragOperationsMask: 1 },
    });
  }
}
