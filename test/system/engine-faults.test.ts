import { expect, test } from 'vitest';
import { differingShare, picture, useBrowser } from '../support/browser.ts';

const { openEnginePage } = useBrowser();

test('a device lost during generation or during play is replaced, with the same picture and edits', async () => {
  const page = await openEnginePage();
  const play = (losesDevice) =>
    page.evaluate(async (losesDevice) => {
      window.engine?.dispose();
      const engine = await lib.start({ seed: 2 });
      // Until the terrain shader has compiled, the workers stand in for it.
      const { position } = engine.camera;
      engine.teleport(0, 2000, 0);
      await engine.whenIdle();
      engine.teleport(...position);
      const [x, y, z] = engine.camera.position.map((part, axis) =>
        Math.floor(part + engine.camera.forward()[axis] * 5),
      );
      engine.world.fill({ min: [x, y, z], max: [x + 1, y + 3, z + 1] }, engine.blocks.id('bricks'));
      const { mapAsync } = GPUBuffer.prototype;
      GPUBuffer.prototype.mapAsync = function (...parts) {
        const mapping = mapAsync.apply(this, parts);
        if (losesDevice && /terrain/i.test(this.label)) {
          GPUBuffer.prototype.mapAsync = mapAsync;
          engine.device.destroy();
        }
        return mapping;
      };
      await engine.whenIdle();
      return engine.notices.map(({ kind }) => kind);
    }, losesDevice);
  expect(await play(false)).toEqual([]);
  const expected = await picture(page);
  expect(await play(true)).toEqual(['device']);
  expect(differingShare(await picture(page), expected)).toBe(0);

  const isNew = await page.evaluate(async () => {
    const { device } = engine;
    device.destroy();
    await engine.whenIdle();
    return engine.device !== device;
  });
  expect(isNew).toBe(true);
  expect(differingShare(await picture(page), expected)).toBe(0);
});

test('if no new device can be had, whenIdle says so and the edits can still be exported', async () => {
  const page = await openEnginePage();
  const result = await page.evaluate(async () => {
    const engine = await lib.start({ generator: lib.createFlatGenerator() });
    engine.world.setBlock(0, 5, 0, 1);
    navigator.gpu.requestAdapter = async () => null;
    const wait = setTimeout;
    window.setTimeout = (task, milliseconds) => wait(task, milliseconds / 20);
    engine.device.destroy();
    const message = await engine.whenIdle().catch((error) => error.message);
    return { message, isWorld: lib.isWorldFile(await engine.saves.export()) };
  });
  expect(result).toEqual({ message: expect.stringMatching(/lost and no new one/), isWorld: true });
});

test('jobs of a worker that crashes or goes silent are done again, and without workers too', async () => {
  const page = await openEnginePage();
  const [expected, ...others] = await page.evaluate(async () => {
    const workers = lib.watchWorkers();
    const run = async (sabotage) => {
      const engine = await lib.start({ seed: 2, workers: 2, generation: 'cpu' });
      await new Promise((resolve) => engine.on('chunkLoaded', resolve));
      sabotage([...workers]);
      await engine.whenIdle();
      const result = {
        quads: engine.stats.quads,
        sum: lib.checksum(engine),
        notices: engine.notices.map(({ message }) => message).join(),
      };
      engine.dispose();
      return result;
    };
    const crash = (worker) => worker.dispatchEvent(new ErrorEvent('error', { message: 'out of memory' }));
    return [
      await run(() => {}),
      await run(([first, second]) => [crash(first), second.terminate()]),
      await run((all) => {
        window.Worker = function () {
          throw new Error('forbidden');
        };
        all.forEach(crash);
      }),
    ];
  });
  expect(expected.notices).toBe('');
  expect(others).toEqual([
    { ...expected, notices: expect.stringMatching(/out of memory.*stopped answering/) },
    { ...expected, notices: expect.stringMatching(/could not be started \(Error: forbidden/) },
  ]);
});

test("a user's generator is tried again after a fault, and reported if it goes on failing", async () => {
  const page = await openEnginePage();
  const result = await page.evaluate(async () => {
    const tried = new Set();
    const engine = await lib.start({
      generator: {
        name: 'shaky',
        skyHeight: 0,
        async generate({ origin }, voxels, blocks) {
          if (origin[0] < 0) throw new Error('no land in the west');
          if (!tried.has(`${origin}`)) throw new Error(`first try ${tried.add(`${origin}`).size}`);
          if (origin[1] < 0) voxels.fill(blocks.id('sand'));
        },
      },
    });
    await engine.whenIdle();
    const names = [5, -5].map((x) => engine.blocks.get(engine.world.getBlock(x, -1, 5)).name);
    return { names, notices: engine.notices };
  });
  expect(result).toEqual({
    names: ['sand', 'air'],
    notices: [{ kind: 'generator', message: expect.stringMatching(/"shaky" failed.*no land in the west/) }],
  });
});

test('a view that exceeds the memory budget shrinks, with a notice, until it fits', async () => {
  const page = await openEnginePage();
  const { stats, notices } = await page.evaluate(async () => {
    const options = {
      generator: lib.createFlatGenerator(),
      mesher: 'culled',
      viewDistance: 288,
      detailDistance: 512,
    };
    const engine = await lib.start({ ...options, memoryBudget: 3 * 2 ** 20 });
    await engine.whenIdle();
    return { stats: engine.stats, notices: engine.notices };
  });
  expect(stats.viewDistance).toBeLessThan(288);
  expect(stats.viewDistance).toBeGreaterThan(32);
  expect(stats.targetBytes + stats.geometryBytes + stats.voxelBytes).toBeLessThanOrEqual(3 * 2 ** 20);
  expect(notices.at(-1)).toEqual({
    kind: 'memory',
    message: expect.stringContaining(`${stats.viewDistance} blocks`),
  });
});

test('twenty engines, disposed at any stage, leave no worker, listener, device or object behind', async () => {
  const page = await openEnginePage();
  const session = await page.context().newCDPSession(page);
  const cycle = (count) =>
    page.evaluate(async (count) => {
      window.workers ??= lib.watchWorkers();
      window.traces = [];
      for (let index = 0; index < count; index++) {
        const engine = await lib.start({
          generator: lib.createFlatGenerator(),
          store: undefined,
          viewDistance: 16,
        });
        engine.world.setBlock(index, 3, 0, 1);
        const idle = engine.whenIdle().catch(() => {});
        if (index % 5 === 0) await idle;
        else if (index % 5 === 1) await new Promise(requestAnimationFrame);
        const { device } = engine;
        engine.dispose();
        await Promise.all([idle, device.lost, engine.world.close()]);
        traces.push(
          new WeakRef(engine),
          new WeakRef(engine.world),
          new WeakRef(engine.saves),
          new WeakRef(engine.camera),
        );
      }
      window.engine = undefined;
    }, count);
  const census = async () => {
    await session.send('HeapProfiler.collectGarbage');
    const { jsEventListeners } = await session.send('Memory.getDOMCounters');
    const alive = await page.evaluate(() => traces.filter((trace) => trace.deref()).length);
    return { jsEventListeners, alive, workers: await page.evaluate(() => workers.size) };
  };
  await cycle(1);
  await expect.poll(async () => (await census()).alive, { timeout: 20_000 }).toBe(0);
  const before = await census();
  await cycle(20);
  const growth = async () => {
    const after = await census();
    return { ...after, jsEventListeners: Math.max(after.jsEventListeners - before.jsEventListeners, 0) };
  };
  await expect.poll(growth, { timeout: 20_000 }).toEqual({ jsEventListeners: 0, alive: 0, workers: 0 });
});

test('two engines share a page, and one outlives the other', async () => {
  const page = await openEnginePage();
  await page.evaluate(async () => {
    const left = document.querySelector('canvas');
    Object.assign(left.style, { width: '50vw', float: 'left' });
    const canvases = [left, document.body.appendChild(left.cloneNode())];
    window.engines = await Promise.all(
      canvases.map((canvas, index) =>
        lib.start({
          canvas,
          store: undefined,
          generator: lib.createFlatGenerator({ surface: index ? 'bricks' : 'grass' }),
        }),
      ),
    );
    for (const { camera } of engines) camera.pitch = -1.5;
    await Promise.all(engines.map((engine) => engine.whenIdle()));
  });
  const isGreen = ([red, green]) => green > red;
  const both = await picture(page);
  expect([isGreen(both.at(80, 120)), isGreen(both.at(240, 120))]).toEqual([true, false]);
  await page.evaluate(async () => {
    engines[0].dispose();
    engines[1].world.fill({ min: [-9, -1, -9], max: [9, 0, 9] }, engines[1].blocks.id('grass'));
    await engines[1].whenIdle();
  });
  expect(isGreen((await picture(page)).at(240, 120))).toBe(true);
});
