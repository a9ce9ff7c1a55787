// Other browsers, phones and failing GPUs, laid over this one.
import { expect, test } from 'vitest';
import { BLANK_PAGE, differingShare, picture, useBrowser } from '../support/browser.ts';

const { open, allow } = useBrowser();
const MIB = 2 ** 20;

/** A page with `flat(options)`, which starts an engine that looks at flat ground, and the helpers of render-faults.ts. */
async function openPage(options) {
  const page = await open(BLANK_PAGE, { viewport: { width: 160, height: 120 }, ...options });
  await page.evaluate(async () => {
    const lib = await load('/test/support/engine-page.ts');
    Object.assign(window, await load('/test/support/render-faults.ts'), { lib });
    window.flat = (options) => lib.start({ generator: lib.createFlatGenerator(), ...options });
    window.messages = () => engine.notices.map(({ kind, message }) => `${kind}: ${message}`);
  });
  return page;
}

test('nothing is asked of the GPU that WebKit gets wrong, and no pipeline compiles in a frame', async () => {
  const page = await openPage();
  const found = await page.evaluate(async () => {
    const found = watchForWebKitFaults();
    const engine = await flat({ quality: 'medium', viewDistance: 16, chunkBorders: true });
    engine.world.setBlock(0, 1, -3, engine.blocks.id('red_glass'));
    engine.scene.addMesh(lib.createIcosphere(), { position: [0, 2, -4], color: '#ffffff80' });
    await engine.whenIdle();
    return found;
  });
  expect(found.faults).toEqual([]);
  expect(found.pipelines).toEqual(
    expect.arrayContaining(['packed translucent', 'packed opaque shadow', 'sky', 'compose', 'outline blend']),
  );
});

test('the first picture of the ground waits for three pipelines, and nextFrame for all that it shows', async () => {
  const page = await openPage();
  const result = await page.evaluate(async () => {
    const { pipelines } = watchForWebKitFaults();
    const engine = await lib.start({ seed: 2, animate: true });
    await new Promise((resolve) => engine.on('drawn', () => engine.stats.drawnQuads > 0 && resolve()));
    const first = pipelines.toSorted();
    await engine.nextFrame();
    const { drawCalls } = engine.stats;
    engine.scene.addMesh(lib.createIcosphere({ radius: 500 }), { position: engine.camera.position });
    await engine.nextFrame();
    return { first, added: engine.stats.drawCalls - drawCalls };
  });
  expect(result.first).toEqual(['cull', 'packed opaque', 'sky']);
  expect(result.added).toBeGreaterThan(0);
});

test('errors are told once, and nobody waits on a pipeline that failed', async () => {
  allow(/The GPU reported|did not compile/);
  const page = await openPage();
  const logged = [];
  page.on(
    'console',
    (message) => /GPU reported|not compile|While /.test(message.text()) && logged.push(message.text()),
  );
  const result = await page.evaluate(async () => {
    const engine = await flat();
    await engine.whenIdle();
    for (let count = 0; count < 3; count++) engine.device.createBuffer({ size: 4, usage: 0 });
    const create = GPUDevice.prototype.createRenderPipelineAsync;
    GPUDevice.prototype.createRenderPipelineAsync = function (descriptor) {
      if (descriptor.label === 'sky') descriptor.vertex.entryPoint = 'absent';
      return create.call(this, descriptor);
    };
    engine.configure({ view: 'normals' });
    const outcomes = [];
    const attempt = (promise) =>
      promise.then(() => 'drawn', String).then((outcome) => outcomes.push(outcome));
    await attempt(engine.whenIdle());
    await attempt(engine.nextFrame());
    engine.configure({ view: 'shaded' });
    await attempt(engine.whenIdle());
    return { outcomes, messages: messages() };
  });
  const failure = expect.stringMatching(/pipeline "sky" did not compile.*absent/s);
  expect(result.outcomes).toEqual([failure, failure, 'drawn']);
  expect(result.messages).toEqual([expect.stringMatching(/^graphics: The GPU reported.*usage/is), failure]);
  expect(logged).toHaveLength(2);
});

test.each([
  ['runs out of memory', 'refuseBuffers'],
  ["reaches the device's limit", 'limitBuffers'],
])('when the shared buffer %s, it is kept and the view shrinks', async (_, fault) => {
  allow(/no room for more face records/);
  const page = await openPage();
  const options = { mesher: 'culled', detailDistance: 512 };
  const { stats, messages } = await page.evaluate(
    async ([fault, options]) => {
      window[fault](2 ** 20);
      const engine = await flat({ ...options, viewDistance: 224 });
      await engine.whenIdle();
      return { stats: engine.stats, messages: messages() };
    },
    [fault, options],
  );
  expect(stats.viewDistance).toBeLessThan(224);
  expect(stats.bufferBytes).toBeLessThanOrEqual(MIB);
  expect(messages.filter((text) => !/^memory|no room for more/.test(text))).toEqual([]);
  expect(messages.at(-1)).toContain(`${stats.viewDistance} blocks`);

  const shrunk = await picture(page);
  await page.evaluate(
    async (options) => {
      engine.dispose();
      await (await flat(options)).whenIdle();
    },
    { ...options, viewDistance: stats.viewDistance },
  );
  expect(differingShare(shrunk, await picture(page), 0)).toBeLessThan(0.001);
});

test('the settings step down when render targets do not fit, and when the device is lost again and again', async () => {
  allow(/no room for the shadow maps/);
  const page = await openPage();
  const steps = await page.evaluate(async () => {
    refuseTextures(({ label, size }) => label === 'shadow maps' && size[0] > 1);
    const engine = await flat({ quality: 'medium', viewDistance: 64 });
    const steps = [];
    for (let loss = 0; loss < 3; loss++) {
      if (loss > 0) engine.device.destroy();
      await engine.whenIdle();
      steps.push([engine.settings.quality, engine.stats.viewDistance, engine.stats.drawnQuads > 0]);
    }
    return steps;
  });
  expect(steps).toEqual([
    ['low', 32, true],
    ['low', 32, true],
    ['low', 16, true],
  ]);
});

test('frames overlap in a browser that answers only every 100 ms', async () => {
  const page = await openPage({ viewport: { width: 16, height: 16 } });
  const mostUnderWay = await page.evaluate(async () => {
    const answers = delayAnswers(100);
    await (await flat({ animate: true, viewDistance: 16 })).whenIdle();
    const deadline = performance.now() + 30_000;
    while (answers.mostUnderWay < 3 && performance.now() < deadline) await new Promise(requestAnimationFrame);
    return answers.mostUnderWay;
  });
  expect(mostUnderWay).toBeGreaterThanOrEqual(3);
});

test('a slow GPU draws fewer pixels, and all of them again when it stands still', async () => {
  const page = await openPage();
  const result = await page.evaluate(async () => {
    const engine = await flat({ animate: true, targetFrameRate: 240 });
    delayAnswers(100);
    await new Promise((resolve) => engine.on('drawn', () => engine.canvas.width < 160 && resolve()));
    const eased = [engine.stats.resolution < 1, engine.canvas.clientWidth];
    engine.configure({ animate: false });
    await engine.nextFrame();
    return [eased, [engine.stats.resolution, engine.canvas.width]];
  });
  expect(result).toEqual([
    [true, 160],
    [1, 160],
  ]);
});

test.each([
  ['a phone', 393, 852, 3],
  ['a tablet', 1024, 1366, 2],
])('%s starts with at most 56 MiB on the GPU', async (_, width, height, deviceScaleFactor) => {
  const page = await openPage({
    viewport: { width, height },
    deviceScaleFactor,
    isMobile: true,
    hasTouch: true,
  });
  const { settings, stats, pixels } = await page.evaluate(async () => {
    poseAsHardware();
    const engine = await lib.start({ generator: { name: 'void', generate() {} }, viewDistance: 16 });
    await engine.whenIdle();
    return {
      settings: engine.defaultSettings,
      stats: engine.stats,
      pixels: engine.canvas.width * engine.canvas.height,
    };
  });
  expect(settings).toMatchObject({ quality: 'medium', viewDistance: 1024, targetFrameRate: 60 });
  expect(pixels / 1e6).toBeCloseTo(1, 1);
  expect(stats.gpuBytes).toBeLessThan(56 * MIB);
});

test('render targets take at most half of the memory budget, down to a least size', async () => {
  const page = await openPage({ viewport: { width: 800, height: 450 } });
  const { targetBytes, width } = await page.evaluate(async () => {
    const engine = await flat({ viewDistance: 16, memoryBudget: 5 * 2 ** 20 });
    await engine.whenIdle();
    return { targetBytes: engine.stats.targetBytes, width: engine.canvas.width };
  });
  expect(width).toBeLessThan(800);
  expect(targetBytes / (2.5 * MIB)).toBeCloseTo(1, 1);
});
