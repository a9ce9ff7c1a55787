import { expect, test } from 'vitest';
import { BLANK_PAGE } from '../support/browser.ts';
import { hueOf, useStage } from '../support/render-page.ts';

const { run, open } = useStage();

test.each([
  ['low', 'first-person'],
  ['low', 'orbit'],
  ['low', 'isometric'],
  ['medium', 'first-person'],
])('occlusion culling keeps the picture, also right after a jump (%s, %s)', async (quality, mode) => {
  const differences = await run(
    async ([quality, mode]) => {
      const random = seededRandom(5);
      stage.landscape();
      Object.assign(stage.camera, { mode, distance: 14 });
      const differences = [];
      for (let pose = 0; pose < (quality === 'low' ? 8 : 3); pose++) {
        // Every other pose is inside the caves, which the last frame found hidden.
        stage.camera.position = [random() * 30 - 15, pose % 2 ? 8.5 : 27, random() * 30 - 15];
        Object.assign(stage.camera, { yaw: random() * 7, pitch: -random() });
        const culled = await stage.draw({ quality, viewDistance: 64 });
        differences.push(
          culled.differences(await stage.draw({ quality, viewDistance: 64, occlusionCulling: false })),
        );
      }
      return differences;
    },
    [quality, mode],
  );
  // Where two faces tie in depth to the last bit, the order of drawing decides.
  expect(differences.reduce((sum, count) => sum + count)).toBeLessThanOrEqual(2);
});

test.each(['low', 'medium'])(
  'a block just before a wall, and one behind a pinhole, survive the occlusion test at %s quality',
  async (quality) => {
    const colors = await run(async (quality) => {
      const { blocks } = stage;
      const stone = blocks.id('stone');
      const red = blocks.add({ name: `red ${quality}`, color: '#f00', light: [15, 15, 15] });
      const wall = (x, y, z) => (z === 15 && (x !== 3 || y !== 5) ? stone : 0);
      stage.build(wall, { from: [-1, -1, 0], to: [1, 1, 1] });
      // Without sky light they count as hidden, until the test finds otherwise.
      const dark = { light: () => 0, size: 8 };
      stage.build((x, y, z) => (x === -6 && y === 2 && z === 16 ? red : 0), {
        ...dark,
        from: [-1, 0, 2],
        to: [0, 1, 3],
      });
      stage.build((x, y, z) => (z === 12 ? red : 0), { ...dark, from: [0, 0, 1], to: [1, 1, 2] });
      stage.look([3.5, 5.5, 50], [0, 0, 16]);
      const { colorOf } = await stage.draw({ quality });
      return [colorOf([-5.5, 2.5, 17]), colorOf([3.5, 5.5, 16])];
    }, quality);
    expect(colors.map(hueOf)).toEqual(['r', 'r']);
  },
);

test('culling drops what is behind the camera, faces away, or lies under the ground', async () => {
  const quads = await run(async () => {
    const chunks = stage.landscape();
    stage.look([12, 34, -12], [13, 20, -13]);
    const drawn = async (occlusionCulling) => (await stage.draw({ occlusionCulling })).stats.drawnQuads;
    const [inView, unoccluded] = [await drawn(false), await drawn(true)];
    stage.look([0, 200, 0], [1, 0, 0]);
    const facing = await drawn(false);
    stage.look([0, 200, 0], [1, 400, 0]);
    return {
      all: chunks.reduce((sum, { quadCount }) => sum + quadCount, 0),
      facing,
      inView,
      unoccluded,
      away: await drawn(false),
    };
  });
  expect(quads.facing).toBeLessThan(quads.all * 0.7);
  expect(quads.inView).toBeLessThan(quads.facing * 0.7);
  expect(quads.unoccluded).toBeLessThan(quads.inView / 2);
  expect(quads.unoccluded).toBeGreaterThan(100);
  expect(quads.away).toBe(0);
});

test('more chunks add no draw call, and the buffer keeps its contents as it grows', async () => {
  const result = await run(async () => {
    const { renderer, blocks } = stage;
    stage.landscape();
    stage.look([0, 30, 20], [0, 20, 0]);
    const before = await stage.draw();
    const stone = blocks.id('stone');
    stage.build((x, y, z) => ((x + y + z) & 1 ? stone : 0), { from: [0, 0, 10], to: [4, 2, 13] });
    const after = await stage.draw();
    stage.clear();
    return {
      before: before.stats,
      after: after.stats,
      differences: before.differences(after),
      left: renderer.stats.geometryBytes,
    };
  });
  expect(result.after.bufferBytes).toBeGreaterThan(result.before.bufferBytes);
  expect(result.after.geometryBytes - result.before.geometryBytes).toBe(24 * 2048 * 6 * 8);
  expect(result.after.drawCalls).toBe(result.before.drawCalls);
  expect(result.differences).toBe(0);
  expect(result.left).toBe(0);
});

test.each(['packed', 'vertices'])('a face mask picks the faces that are drawn (%s)', async (format) => {
  const shown = await run(async (format) => {
    const ids = ['stone', 'red_glass'].map((name) => stage.blocks.id(name));
    stage.clear(format);
    const [chunk] = stage.build((x, y, z) => (y === 4 && z === 4 ? (ids[(x - 4) / 2] ?? 0) : 0));
    stage.look([9, 7, 9], [5.5, 4.5, 4.5]);
    const shown = [];
    for (const mask of [127, 0, 0b100, 0b10001]) {
      stage.renderer.showChunk(chunk, mask);
      const { colorOf } = await stage.draw({ view: 'normals' });
      const faces = [4, 6].flatMap((x) => [
        [x + 1, 4.5, 4.8],
        [x + 0.5, 5, 4.5],
        [x + 0.5, 4.5, 5],
      ]);
      shown.push(faces.map((point, index) => Number(colorOf(point)[index % 3] === 255)).join(''));
    }
    return shown;
  }, format);
  expect(shown).toEqual(['111111', '000000', '010010', '101101']);
});

test('passes are timed on request, and a still scene needs no frame', async () => {
  const result = await run(async () => {
    const { renderer } = stage;
    stage.landscape();
    stage.look([0, 30, 20], [0, 20, 0]);
    const wasNeeded = renderer.needsFrame;
    const timed = (await stage.draw({ measurePasses: true })).stats.passTimes;
    await stage.draw();
    const untimed = (await stage.draw()).stats.passTimes;
    return { wasNeeded, isNeeded: renderer.needsFrame, timed, untimed };
  });
  expect(result).toMatchObject({ wasNeeded: true, isNeeded: false, untimed: undefined });
  expect(Object.keys(result.timed)).toEqual(['culling', 'solid', 'depth pyramid', 'sky and translucent']);
  expect(result.timed.solid).toBeGreaterThan(0);
});

test('the canvas follows its shown size at high DPI, whatever its CSS, and a lost device rejects nothing', async () => {
  const page = await open(BLANK_PAGE, { deviceScaleFactor: 2, viewport: { width: 101, height: 60 } });
  const sizes = await page.evaluate(async () => {
    const { createStage } = await load('/test/support/render-stage.ts');
    const { canvas, renderer, camera, draw } = await createStage();
    const sizes = [];
    for (const style of ['', 'width: 50px', 'display: none', 'width: 20000px; height: 2px']) {
      Object.assign(canvas, { style, width: 40, height: 30 });
      const noticed = renderer.needsFrame;
      for (let frame = 0; frame < 3; frame++) await draw();
      sizes.push([noticed, canvas.width, canvas.height, canvas.clientWidth, renderer.needsFrame]);
    }
    Object.assign(canvas, { style: 'display: none', width: 0, height: 0 });
    const frame = {
      camera,
      seconds: 0,
      timeOfDay: 0.5,
      viewDistance: 64,
      skyExposure: 1,
      quality: 'low',
      maxPixels: Infinity,
      resolution: 1,
      view: 'shaded',
    };
    await renderer.render(frame);
    const pending = renderer.render(frame);
    renderer.device.destroy();
    await pending;
    await renderer.render(frame);
    renderer.dispose();
    return [...sizes, renderer.stats.gpuBytes];
  });
  expect(sizes).toEqual([
    [true, 80, 60, 40, false],
    [true, 100, 76, 50, false],
    [true, 40, 30, 0, false],
    [true, 8192, 1, 20_000, false],
    0,
  ]);
});

test('textures beyond the layer limit show as missing, with one notice', async () => {
  const notices = await run(async () => {
    const { blocks, renderer, paint } = stage;
    for (let index = 0; index < renderer.device.limits.maxTextureArrayLayers; index++) {
      blocks.add({ name: `block ${index}`, textures: paint('r') });
    }
    await stage.draw();
    return stage.notices;
  });
  expect(notices).toEqual([expect.stringMatching(/holds \d+ block textures/)]);
});
