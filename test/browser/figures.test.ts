import { beforeAll, beforeEach, expect, test } from 'vitest';
import { BLANK_PAGE, picture, useBrowser } from '../support/browser.ts';
import { hueOf } from '../support/render-page.ts';

const { open, allow } = useBrowser();
const [WIDTH, HEIGHT] = [160, 120];
let page;
const run = (code, argument) => page.evaluate(code, argument);

beforeAll(async () => {
  page = await open(BLANK_PAGE, { keep: true, viewport: { width: WIDTH, height: HEIGHT } });
  await run(async () => {
    window.lib = await load('/test/support/engine-page.ts');
    await lib.start({ generator: lib.createFlatGenerator(), quality: 'medium', timeOfDay: 0.45 });
    window.cube = lib.createBox({ size: [1, 1, 1] });
    // A red post, and a blue arm that points to +x, or up when it is lifted.
    window.signal = new lib.Model({
      parts: {
        post: { boxes: [{ size: [0.5, 2, 0.5], center: [0, 1, 0], color: '#f00' }] },
        arm: {
          parent: 'post',
          position: [0, 2, 0],
          boxes: [{ size: [1, 0.5, 0.5], center: [1, 0, 0], color: '#00f' }],
        },
      },
      clips: {
        lift: { seconds: 1, tracks: { arm: { roll: [Math.PI / 2] } } },
        walk: { seconds: 1, tracks: { arm: { roll: [Math.PI] } } },
      },
    });
  });
});

beforeEach(() =>
  run(() => {
    for (const object of engine.scene.meshes) object.remove();
    engine.teleport(0, 2, 7);
    engine.camera.lookAt([0, 2, 0]);
  }),
);

const pixelOf = async (point) => {
  const [x, y] = await run((point) => engine.camera.project(point), point);
  return [((1 + x) * WIDTH) / 2, ((1 - y) * HEIGHT) / 2];
};

async function colorsAt(...points) {
  await run(() => engine.nextFrame().then(() => engine.whenIdle()));
  const { at } = await picture(page);
  return Promise.all(points.map(async (point) => at(...(await pixelOf(point)))));
}

/** 'r', 'g' or 'b' for what is of a pure colour, and '-' for the sky and the ground. */
const thingsAt = async (...points) =>
  (await colorsAt(...points))
    .map((color) => (color.toSorted((a, b) => b - a)[1] < Math.max(...color) * 0.4 ? hueOf(color) : '-'))
    .join('');

test('objects of one mesh share its buffers and draws, in their own places and colours and with their shadows', async () => {
  const ground = [];
  for (let x = -4; x <= 4; x++) for (let z = -4; z <= 0; z++) ground.push([x, 0, z]);
  const sunlit = await colorsAt(...ground);
  const [few, many] = await run(async () => {
    const add = async (count, options) => {
      for (let index = 0; index < count; index++) engine.scene.addMesh(cube, options(index));
      await engine.nextFrame();
      return { ...engine.stats };
    };
    const colors = ['#f00', '#0f0', '#00f'];
    return [
      await add(3, (index) => ({ position: [index * 3 - 3, 3, 0], color: colors[index] })),
      // Most lie out of sight. The last hundred are a roof just above the picture.
      await add(2000, (index) => ({
        position: index < 1900 ? [index, 3, 5000] : [(index % 10) - 4.5, 9, Math.floor(index / 10) - 196],
      })),
    ];
  });
  expect(many.drawCalls).toBe(few.drawCalls);
  // A copy of the mesh would take 840 bytes.
  expect((many.gpuBytes - few.gpuBytes) / 2000).toBeLessThan(300);
  expect(await thingsAt([-3, 3, 0], [-1.5, 3, 0], [0, 3, 0], [3, 3, 0])).toBe('r-gb');
  const shaded = (await colorsAt(...ground)).filter(([, green], index) => green < sunlit[index][1] * 0.85);
  expect(shaded.length).toBeGreaterThan(10);
});

test('the GPU draws only the objects that are in view and visible', async () => {
  const counts = await run(async () => {
    const { device } = engine;
    const places = [
      [0, 2, 0],
      [2, 2, -9],
      [0, 2, 20],
      [90, 2, 0],
      [0, 2, -5000],
    ];
    for (const position of places) engine.scene.addMesh(cube, { position });
    engine.scene.addMesh(cube, { position: [1, 2, 0], visible: false });
    await engine.nextFrame();

    // The last indirect draw of a frame's meshes is the camera's. A shader copies its count out.
    const { drawIndexedIndirect } = GPURenderPassEncoder.prototype;
    let draw;
    GPURenderPassEncoder.prototype.drawIndexedIndirect = function (buffer, offset) {
      if (buffer.label === 'objects') draw = { buffer, word: offset / 4 + 1 };
      drawIndexedIndirect.call(this, buffer, offset);
    };
    const count = async () => {
      await engine.nextFrame();
      const { STORAGE, COPY_SRC, COPY_DST, MAP_READ } = GPUBufferUsage;
      const [copy, mapped] = [STORAGE | COPY_SRC, COPY_DST | MAP_READ].map((usage) =>
        device.createBuffer({ size: 4, usage }),
      );
      const code = `@group(0) @binding(0) var<storage> words: array<u32>;
        @group(0) @binding(1) var<storage, read_write> copy: u32;
        @compute @workgroup_size(1) fn main() { copy = words[${draw.word}]; }`;
      const pipeline = device.createComputePipeline({
        layout: 'auto',
        compute: { module: device.createShaderModule({ code }) },
      });
      const entries = [draw.buffer, copy].map((buffer, binding) => ({ binding, resource: { buffer } }));
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
      pass.dispatchWorkgroups(1);
      pass.end();
      encoder.copyBufferToBuffer(copy, 0, mapped, 0, 4);
      device.queue.submit([encoder.finish()]);
      await mapped.mapAsync(GPUMapMode.READ);
      return new Uint32Array(mapped.getMappedRange())[0];
    };
    const ahead = await count();
    engine.camera.lookAt([0, 2, 20]);
    const behind = await count();
    GPURenderPassEncoder.prototype.drawIndexedIndirect = drawIndexedIndirect;
    return [ahead, behind];
  });
  expect(counts).toEqual([2, 1]);
});

test('figures of one model take the same draws in any number, each in its own pose and with what it holds', async () => {
  const draws = await run(async () => {
    const add = async (places) => {
      const figures = places.map((position) => new lib.Figure(engine, signal, { position }));
      await engine.nextFrame();
      return [figures, engine.stats.drawCalls];
    };
    const [[left, right], few] = await add([
      [-3, 0, 0],
      [2, 0, 0],
    ]);
    const [, many] = await add(Array.from({ length: 100 }, (_, index) => [index, 0, 12]));
    Object.assign(window, { left, right });
    engine.scene.addMesh(cube, { parent: left.part('arm'), position: [2, 0, 0], scale: 0.5, color: '#0f0' });
    return [few, many];
  });
  expect(draws[1]).toBe(draws[0]);
  const seen = () =>
    thingsAt([-3, 1, 0], [-2, 2, 0], [-1, 2, 0], [-3, 3, 0], [-3, 4, 0], [3, 2, 0], [1, 2, 0]);
  expect(await seen()).toBe('rbg--b-');
  await run(() => (left.play('lift', { fade: 0 }), right.set({ yaw: Math.PI })));
  expect(await seen()).toBe('r--bg-b');
  await run(() => left.set({ visible: false }));
  expect(await seen()).toBe('------b');
});

test('an entity is drawn between its ticks, walks by itself, and has its clip and its tint', async () => {
  const frames = await run(async () => {
    window.hide = lib.showEntities(engine);
    engine.world.entities.define('signal', { model: signal, body: { flying: true }, saved: false });
    window.entity = engine.world.entities.spawn('signal', { position: [0, 0, 0] });
    const arm = lib.figureOf(engine, entity).part('arm');
    const frames = [];
    const stops = [
      engine.on('tick', () => (entity.velocity[0] = 2)),
      engine.on('frame', ({ blend }) => {
        const [x, tip] = [
          [0, 0, 0],
          [1, 0, 0],
        ].map((point) => arm.pointAt(point)[0]);
        const [from, to] = [entity.previous[0], entity.position[0]];
        frames.push({ miss: Math.abs(x - from - (to - from) * blend), lag: to - x, reach: tip - x });
      }),
    ];
    while (frames.length < 300 && !(frames.length > 5 && frames.at(-1).reach < -0.99))
      await new Promise(requestAnimationFrame);
    for (const stop of stops) stop();
    return frames;
  });
  expect(Math.max(...frames.map(({ miss }) => miss))).toBeLessThan(1e-5);
  expect(Math.max(...frames.map(({ lag }) => lag))).toBeGreaterThan(1e-3);
  expect(frames.at(-1).reach).toBeCloseTo(-1, 1);

  await run(async () => {
    entity.remove();
    window.entity = Object.assign(engine.world.entities.spawn('signal', { position: [0, 0, 0] }), {
      clip: 'lift',
      tint: '#0ff',
    });
    const arm = lib.figureOf(engine, entity).part('arm');
    while (arm.pointAt([1, 0, 0])[1] < 2.99) await new Promise(requestAnimationFrame);
  });
  const [post, arm] = await colorsAt([0, 1, 0], [0, 3, 0]);
  expect([post, arm].map(hueOf)).toEqual(['black', 'b']);

  allow(/"signal" cannot be shown as it is: The clip must be one of "lift", "walk", but is "dance"/);
  const complaint = page.waitForEvent('console', (message) => message.type() === 'error');
  await run(() => (entity.clip = 'dance'));
  await complaint;
  expect(await run(() => (hide(), entity.remove(), engine.scene.meshes.size))).toBe(0);
});

test('a name tag is text over its figure, and hides behind walls', async () => {
  const name = '<img src=x>';
  await run((name) => {
    window.named = new lib.Figure(engine, signal, { position: [1, 0, 0] });
    named.label = name;
  }, name);
  const tag = page.locator('.chunkwright-tag');
  await tag.waitFor();
  expect([await tag.textContent(), await page.locator('img').count()]).toEqual([name, 0]);
  const { x, y, width, height } = await tag.boundingBox();
  const over = await pixelOf([1, 2.45, 0]);
  expect([x + width / 2, y + height]).toEqual(over.map((part) => expect.closeTo(part, -0.5)));

  await run(() => engine.world.fill({ min: [0, 0, 3], max: [2, 4, 4] }, engine.blocks.id('stone')));
  await tag.waitFor({ state: 'hidden' });
  await run(() => engine.world.history.undo());
  await tag.waitFor();
  await run(() => named.remove());
  expect(await tag.count()).toBe(0);
});

test('an object has the light of its place: dark at the wall of a dark room, and red by a red lamp', async () => {
  const [atWall, inFloor, outside] = [
    [-2.5, 1.5, 1],
    [2, 0.2, 2],
    [0, 1.5, -1.5],
  ];
  await run(
    ([atWall, inFloor, outside]) => {
      for (const position of [atWall, outside]) engine.scene.addMesh(cube, { position });
      engine.scene.addMesh(cube, { position: inFloor.with(1, -0.1) });
      window.inner = engine.scene.addMesh(cube, { position: [0, 3, -1.5] });
    },
    [atWall, inFloor, outside],
  );
  const brightness = async (...points) => (await colorsAt(...points)).map((color) => Math.max(...color));
  expect(Math.min(...(await brightness(atWall, inFloor, outside)))).toBeGreaterThan(120);

  // They stand still while the room is built around them. One then moves in.
  await run(() => {
    engine.world.fill({ min: [-4, -1, -1], max: [4, 5, 9] }, engine.blocks.id('stone'));
    engine.world.fill({ min: [-3, 0, 0], max: [3, 4, 8] }, 0);
  });
  expect(Math.max(...(await brightness(atWall, inFloor)))).toBeLessThan(60);
  await run(() => inner.set({ position: [0, 3, 2] }));
  expect((await brightness([0, 3, 2]))[0]).toBeLessThan(60);
  await run(() => inner.set({ glow: 1 }));
  expect((await brightness([0, 3, 2]))[0]).toBeGreaterThan(200);
  await run(() => engine.world.setBlock(0, 0, 1, engine.blocks.id('red_lamp')));
  expect((await colorsAt(atWall, inFloor)).map(hueOf)).toEqual(['r', 'r']);
  await run(() => [1, 2, 3].forEach(() => engine.world.history.undo()));
});

test('objects and figures come back after the device is lost', async () => {
  allow(/device/);
  await run(async () => {
    new lib.Figure(engine, signal).play('lift', { fade: 0 });
    for (const x of [-3, 3]) engine.scene.addMesh(cube, { position: [x, 3, 0], color: '#0f0' });
    await engine.nextFrame();
    engine.configure({ quality: 'low' });
    const { device } = engine;
    device.destroy();
    while (engine.device === device) await new Promise((resolve) => setTimeout(resolve, 20));
  });
  expect(await thingsAt([0, 1, 0], [0, 3, 0], [1, 2, 0], [-3, 3, 0], [3, 3, 0])).toBe('rb-gg');
});
