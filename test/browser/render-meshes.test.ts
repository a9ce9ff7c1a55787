import { beforeAll, expect, test } from 'vitest';
import { hueOf, useStage } from '../support/render-page.ts';

const { run } = useStage();

beforeAll(() =>
  run(async () => {
    window.Mesh = (await load('/src/geometry/mesh.ts')).Mesh;
    window.square = (attributes = {}, rest = {}) =>
      new Mesh({
        attributes: {
          position: [-1, -1, 0, 1, -1, 0, -1, 1, 0, 1, 1, 0],
          uv: [0, 1, 1, 1, 0, 0, 1, 0],
          ...attributes,
        },
        indices: [0, 1, 2, 3, 2, 1],
        ...rest,
      });
  }),
);

test('a triangle draws the same pixels under every attribute order and stream split', async () => {
  const { covered, differences } = await run(async () => {
    const attributes = {
      position: [-1, -1, 0, 1, -1, 0, 0, 1, 0],
      normal: [0, 0, 1, 1, 0, 0, 0, 1, 0],
      uv: [0, 1, 1, 1, 0, 0],
    };
    const formats = { position: 'float32x3', normal: 'snorm8x4', uv: 'float16x2' };
    const ordersOf = (names) =>
      names.length === 0
        ? [[]]
        : names.flatMap((name) =>
            ordersOf(names.filter((other) => other !== name)).map((rest) => [name, ...rest]),
          );
    // Bit n of `cuts` starts a new stream after attribute n.
    const layouts = ordersOf(Object.keys(formats)).flatMap((names) =>
      [0, 1, 2, 3].map((cuts) =>
        names.reduce(
          (streams, name, index) => {
            if ((cuts << 1) & (1 << index)) streams.push({});
            streams.at(-1)[name] = formats[name];
            return streams;
          },
          [{}],
        ),
      ),
    );
    stage.look([0, 0, 2], [0, 0, 0]);
    const empty = await stage.draw();
    const object = stage.scene.addMesh(new Mesh({ attributes, indices: [0, 1, 2] }), {
      texture: stage.paint('rg', 'bw'),
    });
    const reference = await stage.draw();
    const differences = [];
    for (const layout of layouts) {
      object.mesh = new Mesh({ layout, attributes, indices: [0, 1, 2] });
      differences.push(reference.differences(await stage.draw()));
    }
    return { covered: reference.differences(empty), differences };
  });
  // Two blocks wide and high, at 60 / (2 tan 35°) pixels a block.
  expect(covered).toBeCloseTo(2 * (30 / Math.tan((35 * Math.PI) / 180)) ** 2, -2);
  expect(differences).toEqual(Array(24).fill(0));
});

test('a mesh has its own transform and textures, and is changed in place', async () => {
  const result = await run(async () => {
    const { scene, renderer, paint } = stage;
    const far = 1e7;
    stage.look([far, 0, 3], [far, 0, 0]);
    const mesh = square(
      {},
      {
        subMeshes: [
          { start: 0, count: 3 },
          { start: 3, count: 3 },
        ],
      },
    );
    const object = scene.addMesh(mesh, { position: [far, 0, 0], texture: [paint('r'), paint('g')] });
    const seen = [];
    const record = async () => {
      const wasNeeded = renderer.needsFrame;
      const { colorOf } = await stage.draw();
      seen.push({
        wasNeeded,
        colors: [
          [-0.6, -0.6],
          [0.6, 0.6],
          [1.5, -1.7],
        ].map(([x, y]) => colorOf([far + x, y, 0])),
      });
    };
    await record();
    object.set({ rotation: [0, 0, 1, 0] });
    await record();
    object.set({ rotation: [0, 0, 0, 1], scale: [-2, 2, 1], texture: paint('mm', 'yy') });
    await record();
    mesh.setData({
      attributes: { position: [-3, -3, 0, 3, -3, 0, 0, 3, 0], color: Array(3).fill([1, 0, 0]).flat() },
      indices: [0, 1, 2],
    });
    await record();
    const bytes = renderer.stats.gpuBytes;
    object.remove();
    await stage.draw();
    return { seen, freed: bytes - renderer.stats.gpuBytes, isNeeded: renderer.needsFrame };
  });
  const sky = hueOf(result.seen[0].colors[2]);
  expect(result.seen.map(({ colors }) => colors.map(hueOf))).toEqual([
    ['r', 'g', sky],
    ['g', 'r', sky],
    ['rg', 'rb', 'rg'],
    ['r', 'r', 'r'],
  ]);
  expect(result.seen.every(({ wasNeeded }) => wasNeeded)).toBe(true);
  expect(result).toMatchObject({ freed: expect.toSatisfy((bytes) => bytes > 0), isNeeded: false });
});

test('a mesh without normals is lit like a block, is hidden by blocks, and has a back only when asked', async () => {
  const result = await run(async () => {
    const grey = stage.blocks.add({ name: 'grey', color: '#999' });
    stage.build((x, y, z) => (z === 4 && x < 8 ? grey : 0));
    const object = stage.scene.addMesh(square(), { position: [9.5, 8, 5], color: '#999' });
    stage.scene.addMesh(square(), { position: [6, 8, 3], color: '#f00' });
    stage.look([8, 8, 10], [8, 8, 0]);
    const { colorOf } = await stage.draw();
    const [block, mesh] = [colorOf([6.5, 8, 5]), colorOf([9.5, 8, 5])];
    const dark = (await stage.draw({ lightAt: () => 0 })).colorOf([9.5, 8, 5]);
    stage.look([9.5, 8, 0], [9.5, 8, 5]);
    const oneSided = await stage.draw();
    object.set({ doubleSided: true });
    return { block, mesh, dark, back: oneSided.differences(await stage.draw(), 20) };
  });
  expect(result.mesh).toEqual(result.block.map((part) => expect.closeTo(part, -1.35)));
  expect(hueOf(result.dark)).toBe('black');
  expect(result.back).toBeGreaterThan(1000);
});

test('a mesh that lies in the ground is drawn over it', async () => {
  const counts = await run(async () => {
    const ground = stage.blocks.add({ name: 'ground', color: '#00f' });
    stage.scene.addMesh(square(), {
      position: [16, 1, 16],
      rotation: [-1, 0, 0, 1],
      scale: 9,
      color: '#f00',
    });
    stage.look([3.3, 9.1, 36.7], [16, 1, 16]);
    const redPixels = async () => (await stage.draw()).count(([red, , blue]) => red > blue + 80);
    const alone = await redPixels();
    stage.build((x, y) => (y < 1 ? ground : 0), { size: 32 });
    return [alone, await redPixels()];
  });
  expect(counts[0]).toBeGreaterThan(1000);
  expect(counts[1]).toBe(counts[0]);
});

test('a colour with alpha blends, and outlines hide behind blocks unless they are on top', async () => {
  const result = await run(async () => {
    const { scene, blocks } = stage;
    const blue = blocks.add({ name: 'blue', color: '#00f' });
    stage.build((x, y, z) => (z === 4 ? blue : 0));
    stage.look([8, 8, 10], [8, 8, 0]);
    const wall = await stage.draw();
    const ghost = scene.addMesh(square(), { position: [8, 8, 6], color: '#ff000080' });
    const blended = (await stage.draw()).at(80, 60);
    ghost.remove();
    const pixelsOf = async (z, onTop) => {
      const outline = scene.addOutline([{ min: [7, 7, z], max: [9, 9, z + 1] }], { color: '#0f0', onTop });
      const picture = await stage.draw();
      outline.remove();
      return picture.differences(wall, 60);
    };
    return {
      blended,
      onFace: await pixelsOf(4, false),
      behind: await pixelsOf(1, false),
      onTop: await pixelsOf(1, true),
    };
  });
  expect(hueOf(result.blended)).toBe('rb');
  // Four edges of 34 pixels, two pixels wide.
  expect(result.onFace).toBeGreaterThan(250);
  expect(result.onFace).toBeLessThan(450);
  expect(result.behind).toBe(0);
  expect(result.onTop).toBeGreaterThan(150);
});
