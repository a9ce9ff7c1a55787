import { beforeAll, expect, test } from 'vitest';
import { TERRAIN_PARAMETERS } from '../../src/terrain/index.ts';
import { Material } from '../../src/terrain/constants.ts';
import { useBrowser } from '../support/browser.ts';
import { seededRandom } from '../support/random.ts';

const browser = useBrowser();
let page;

beforeAll(async () => {
  page = await browser.open(undefined, { keep: true });
  await page.evaluate(async () => {
    const { GpuTerrain } = await load('/src/render/terrain/gpu-terrain.ts');
    const { createTerrainGenerator } = await load('/src/terrain/index.ts');
    const { BlockRegistry } = await load('/src/blocks/block-registry.ts');
    const { addDefaultBlocks } = await load('/src/blocks/default-blocks.ts');

    // Ids that are not the default ones show that the shader uses the registry, whether they fit a byte or not.
    const [blocks, wideBlocks] = [130, 300].map((fillers) => {
      const registry = new BlockRegistry();
      for (let filler = 0; filler < fillers; filler++) registry.add({ name: `filler ${filler}` });
      return addDefaultBlocks(registry);
    });
    const registries = [blocks, wideBlocks];
    const device = await (await navigator.gpu.requestAdapter()).requestDevice();
    const gpu = await GpuTerrain.create(device);

    /** Moves each request by its `lift` cells from the ground, and lists where shader and twin differ. */
    async function compare({ parameters, places }, batch) {
      const blocks = registries[batch % 2];
      const twin = createTerrainGenerator(parameters);
      const generate = (request) => {
        const voxels = new Uint16Array(request.size ** 3);
        twin.generate(request, voxels, blocks);
        return voxels;
      };
      const requests = places.map(({ x, z, size, step, lift }) => {
        let y = Math.ceil(twin.skyHeight / step / 8) * step * 8;
        while (twin.uniformBlock({ origin: [x, y, z], size: 2, step }, blocks) === 0) y -= step;
        return { origin: [x, y + lift * step, z], size, step };
      });
      const volumes = await gpu.generate(twin.parameters, blocks, requests, (all) =>
        all.map((volume) => volume.slice()),
      );
      const seen = new Set();
      const differences = requests.flatMap((request, index) => {
        const expected = generate(request);
        for (const id of new Set(expected)) seen.add(blocks.get(id).name);
        const at = expected.findIndex((id, cell) => id !== volumes[index][cell]);
        const isSame = at < 0 && volumes[index].length === expected.length;
        return isSame ? [] : [{ parameters, request, at, twin: expected[at], shader: volumes[index][at] }];
      });
      return { differences, seen: [...seen] };
    }
    Object.assign(window, { compare, gpu, device, blocks, defaults: createTerrainGenerator().parameters });
  });
});

function randomPlaces(random, count, center, steps) {
  return Array.from({ length: count }, () => {
    const step = steps[random.int(steps.length)];
    const size = [32, 34, 1 + random.int(34)][random.int(3)];
    const [x, z] = center.map((at) => Math.floor((at + random.int(6000) - 3000) / step) * step);
    const depth = step === 1 && random() < 0.3 ? random.int(100) : 0;
    return { x, z, size, step, lift: -random.int(size) - depth };
  });
}

/** Runs the batches at the same time. */
async function compareAll(batches) {
  const results = await page.evaluate((all) => Promise.all(all.map(compare)), batches);
  expect(results.flatMap((result) => result.differences).slice(0, 3)).toEqual([]);
  return new Set(results.flatMap((result) => result.seen));
}

test('the shader equals its twin in every material of the default terrain', async () => {
  const random = seededRandom(1);
  const batches = Array.from({ length: 5 }, () => ({
    parameters: {},
    places: randomPlaces(random, 64, [0, 0], [1]),
  }));
  const materials = Object.values(Material)
    .filter((name) => typeof name === 'string')
    .map((name) => name.toLowerCase());
  expect(await compareAll(batches)).toEqual(new Set(materials));
});

test('they are equal for random and extreme parameters, at every step, out to the edge of the world', async () => {
  const random = seededRandom(Number(process.env.SEED ?? 2));
  const centers = [
    [0, 0],
    [-1e7, 1e7],
    [1e7, -1e7],
    [-1e9, -1e9],
    [1e9, 1e9],
  ];
  const batches = Array.from({ length: 20 }, (_, index) => {
    const parameters = Object.fromEntries(
      Object.entries(TERRAIN_PARAMETERS).map(([name, { min, max, step }]) => {
        const value = min + (index < 6 ? random.int(2) : random()) * (max - min);
        return [name, step === 1 ? Math.round(value) : value];
      }),
    );
    const steps = [1, 1, 1, 1, 2, 2, 4, 4, 8, 16, 32, 64, 128, 256];
    return { parameters, places: randomPlaces(random, 24, centers[index % centers.length], steps) };
  });
  expect((await compareAll(batches)).size).toBeGreaterThan(20);
});

test('volumes above each other share their columns and still come out right', async () => {
  const places = [8, -24, -56, -88].flatMap((lift) =>
    [-33, 63].map((x) => ({ x, z: -1, size: 34, step: 1, lift })),
  );
  expect(await compareAll([{ parameters: { seed: 9 }, places }])).toContain('crystal_ore');
});

test('a batch is read back at a byte a cell, and its buffers are freed at rest and made again', async () => {
  const generate = () =>
    page.evaluate(() =>
      gpu.generate(defaults, blocks, [{ origin: [0, 0, 0], size: 32, step: 1 }], ([volume]) => ({
        bytes: volume.byteLength,
        sum: volume.reduce((sum, id) => sum + id, 0),
        isHeld: gpu.byteLength > 0,
      })),
    );
  const first = await generate();
  expect(first).toMatchObject({ bytes: 32 ** 3, isHeld: true });
  await page.waitForFunction(() => gpu.byteLength === 0);
  expect(await generate()).toEqual(first);
});

test('bad requests are refused by name, and a lost device rejects', async () => {
  const messages = await page.evaluate(async () => {
    const request = { origin: [0, 0, 0], size: 32, step: 1 };
    const attempt = (requests) =>
      gpu
        .generate(defaults, blocks, requests, (all) => all)
        .then(
          () => 'done',
          (error) => error.message,
        );
    const refusals = [await attempt([{ ...request, size: 35 }]), await attempt(Array(65).fill(request))];
    device.destroy();
    await device.lost;
    return [...refusals, await attempt([request])];
  });
  expect(messages[0]).toBe('size must be a whole number from 1 to 34, but is 35.');
  expect(messages[1]).toBe('The number of requests must be a whole number from 0 to 64, but is 65.');
  expect(messages[2]).not.toBe('done');
});
