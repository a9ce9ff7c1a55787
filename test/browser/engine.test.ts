import { expect, test } from 'vitest';
import { differingShare, picture, useBrowser } from '../support/browser.ts';

const { openEnginePage } = useBrowser();

test('the compute shader makes the world that the workers would, also 10 million blocks out', async () => {
  const page = await openEnginePage();
  const [gpu, cpu] = await page.evaluate(async () => {
    const { beginComputePass } = GPUCommandEncoder.prototype;
    let passes = 0;
    GPUCommandEncoder.prototype.beginComputePass = function (descriptor) {
      if (/terrain/i.test(descriptor.label)) passes++;
      return beginComputePass.call(this, descriptor);
    };
    const results = [];
    for (const generation of ['gpu', 'cpu']) {
      passes = 0;
      const engine = await lib.start({ seed: 3, generation });
      await engine.whenIdle();
      engine.teleport(1e7, 40, -1e7);
      await engine.whenIdle();
      results.push({ usedShader: passes > 0, sum: lib.checksum(engine), quads: engine.stats.quads });
      engine.dispose();
    }
    return results;
  });
  expect(gpu.quads).toBeGreaterThan(1000);
  expect([gpu.usedShader, cpu.usedShader]).toEqual([true, false]);
  expect([gpu.sum, gpu.quads]).toEqual([cpu.sum, cpu.quads]);
});

test('an edit is in the next picture, even of a block added just now, and a still world draws nothing', async () => {
  const page = await openEnginePage();
  const result = await page.evaluate(async () => {
    const engine = await lib.start({ generator: lib.createFlatGenerator(), timeOfDay: 0.5 });
    engine.teleport(0.5, 1.5, 0.5);
    Object.assign(engine.camera, { yaw: 0, pitch: 0 });
    await engine.whenIdle();
    const frame = () => new Promise(requestAnimationFrame);
    const before = engine.stats;
    for (let count = 0; count < 10; count++) await frame();
    const after = engine.stats;

    const log = [];
    engine.on('chunkMeshed', ({ x, y, z }) => log.push(`${x},${y},${z}`));
    engine.world.setBlock(0, 1, -2, engine.blocks.add({ name: 'signal', color: '#ff00ff' }));
    await frame();
    await frame();
    const meshed = [...log];
    await engine.nextFrame();
    return { meshed, idleWork: [after.frames - before.frames, after.meshedChunks - before.meshedChunks] };
  });
  expect(result.idleWork).toEqual([0, 0]);
  expect(result.meshed).toContain('0,0,-32');
  const [red, green, blue] = (await picture(page)).at(160, 120);
  expect(Math.min(red, blue) - green).toBeGreaterThan(80);
});

test('after a storm of changes only the last generator and settings are in the picture', async () => {
  const page = await openEnginePage();
  const settle = (storm) =>
    page.evaluate(async (storm) => {
      window.engine?.dispose();
      const engine = await lib.start({ seed: storm ? 1 : 6, chunkSize: storm ? 32 : 16 });
      for (let seed = 2; storm && seed <= 6; seed++) {
        await new Promise(requestAnimationFrame);
        await new Promise(requestAnimationFrame);
        void engine.setGenerator(lib.createTerrainGenerator({ seed }));
        engine.configure({ chunkSize: seed % 2 ? 8 : 16, mesher: seed % 2 ? 'naive' : 'greedy' });
      }
      await engine.whenIdle();
      const { chunks, quads } = engine.stats;
      return { chunks, quads, sum: lib.checksum(engine) };
    }, storm);
  const calm = await settle(false);
  const expected = await picture(page);
  expect(await settle(true)).toEqual(calm);
  expect(differingShare(await picture(page), expected)).toBe(0);
});

test('game authors get ticks, regions far away, bulk edits, rays and flowing water', async () => {
  const page = await openEnginePage();
  const result = await page.evaluate(async () => {
    const engine = await lib.start({ generator: lib.createFlatGenerator() });
    const { world, blocks } = engine;
    const far = { min: [5000, -4, 5000], max: [5100, 96, 5100] };
    const wasLoaded = world.isLoaded(5000, -1, 5000);
    const release = await engine.loadRegion(far);
    engine.teleport(20, 3, 0);
    await engine.whenIdle();
    const ground = blocks.get(world.getBlock(5099, -1, 5099)).name;
    world.fill(far, blocks.id('bricks'));
    const hit = engine.raycast([5050.5, 100, 5050.5], [0, -1, 0], 20);
    release();
    engine.teleport(0, 3, 0);
    await engine.whenIdle();

    world.setBlock(2, -1, 2, blocks.id('water'));
    world.setBlock(3, -1, 2, 0);
    await new Promise((resolve) => engine.on('tick', () => world.getBlock(3, -1, 2) && resolve()));
    return {
      wasLoaded,
      ground,
      hit: hit.block,
      isStillLoaded: world.isLoaded(5000, -1, 5000),
      flowed: blocks.get(world.getBlock(3, -1, 2)).definition.name,
      inspected: engine.inspectChunk(2, -1, 2).quadCount > 5,
    };
  });
  expect(result).toEqual({
    wasLoaded: false,
    ground: 'grass',
    hit: [5050, 95, 5050],
    isStillLoaded: false,
    flowed: 'water',
    inspected: true,
  });
});

test('a bad argument throws an error that names it and its range, and changes nothing', async () => {
  const page = await openEnginePage();
  const messages = await page.evaluate(async () => {
    const engine = await lib.start({ generator: lib.createFlatGenerator() });
    const attempts = [
      () => lib.start({ chunkSize: 24 }),
      () => lib.start({ canvas: null }),
      () => lib.start({ veiwDistance: 64 }),
      () => engine.configure({ mesher: 'naive', viewDistance: 1e9 }),
      () => engine.teleport(0, NaN, 0),
      () => engine.on('chunkloaded', () => {}),
      () => engine.loadRegion({ min: [0, 0, 0], max: [1e5, 1e5, 1] }),
    ];
    const results = await Promise.allSettled(attempts.map(async (attempt) => attempt()));
    return [...results.map(({ reason }) => reason?.message), engine.settings.mesher];
  });
  expect(messages).toEqual([
    'chunkSize must be one of 8, 16, 32, but is 24.',
    'canvas must be a <canvas> element, but is null.',
    expect.stringContaining('no option "veiwDistance"'),
    'viewDistance must be a number from 16 to 16384, but is 1000000000.',
    expect.stringMatching(/^y must be a number from -1000000000/),
    expect.stringContaining('"chunkLoaded"'),
    expect.stringContaining('at most 4096 sections'),
    'greedy',
  ]);
});
