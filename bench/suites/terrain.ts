import { launchBrowser, startServer } from '../../test/support/launch.ts';

/** Runs in the page: generates the land around the spawn with the shader and with its twin. */
async function measure() {
  const { GpuTerrain } = await load('/src/render/terrain/gpu-terrain.ts');
  const { createTerrainGenerator } = await load('/src/terrain/index.ts');
  const { addDefaultBlocks } = await load('/src/blocks/default-blocks.ts');
  const blocks = addDefaultBlocks();
  const adapter = await navigator.gpu.requestAdapter();
  const device = await adapter.requestDevice();

  const time = async (work) => {
    const start = performance.now();
    await work();
    return performance.now() - start;
  };
  // A new generator each round, so that no round profits from the caches of the one before.
  const best = async (work) => {
    const times = [];
    for (let round = 0; round < 5; round++) {
      const generator = createTerrainGenerator();
      generator.generate({ origin: [1e6, 0, 0], size: 1, step: 1 }, new Uint16Array(1), blocks);
      times.push(await time(() => work(generator)));
    }
    return Math.min(...times);
  };

  let gpu;
  let spawn;
  const compileTime = await time(async () => (gpu = await GpuTerrain.create(device)));
  const spawnTime = await time(() => (spawn = createTerrainGenerator().spawn()));
  const rows = [];
  for (const step of [1, 2, 8]) {
    const all = [];
    const [span, padding] = [32 * step, step > 1 ? 1 : 0];
    for (let stack = 0; stack < 64; stack++) {
      const x = Math.floor(spawn.position[0] / span) + (stack % 8) - 4;
      const z = Math.floor(spawn.position[2] / span) + (stack >> 3) - 4;
      for (let y = Math.floor(-96 / span); y * span < 256; y++) {
        all.push({ origin: [x, y, z].map((at) => at * span - padding * step), size: 32 + 2 * padding, step });
      }
    }
    let mixed;
    const shortcut = await best((generator) => {
      mixed = all.filter((request) => generator.uniformBlock(request, blocks) === undefined);
    });
    const twin = await best((generator) => {
      for (const request of mixed) generator.generate(request, new Uint16Array(request.size ** 3), blocks);
    });
    const shader = await best(async ({ parameters }) => {
      for (let first = 0; first < mixed.length; first += gpu.maxBatch) {
        await gpu.generate(parameters, blocks, mixed.slice(first, first + gpu.maxBatch), (volumes) =>
          volumes.map((volume) => volume.slice()),
        );
      }
    });
    rows.push({
      step,
      volumes: all.length,
      'uniformBlock, µs each': (shortcut / all.length) * 1000,
      generated: mixed.length,
      'twin, ms each': twin / mixed.length,
      'shader, ms each': shader / mixed.length,
      'twin ÷ shader': twin / shader,
    });
  }
  return { rows, compileTime, spawnTime, adapter: `${adapter.info.vendor} ${adapter.info.architecture}` };
}

export async function run(report) {
  const [server, browser] = await Promise.all([startServer(), launchBrowser()]);
  try {
    const page = await browser.newPage();
    await page.goto(`${server.url}/test/support/blank.html`);
    const { rows, compileTime, spawnTime, adapter } = await page.evaluate(measure);
    report.heading('Terrain: the compute shader beside its twin');
    report.note(
      `8 × 8 stacks around the spawn, best of 5. The twin has one thread; the shader runs on ${adapter}, with readback.\n`,
    );
    report.table(rows);
    report.row('Compiling the shader', compileTime, 'ms');
    report.row('Finding the spawn, cold', spawnTime, 'ms');
  } finally {
    await Promise.all([browser.close(), server.close()]);
  }
}
