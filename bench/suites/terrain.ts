import { launchBrowser, startServer } from '../../test/support/launch.ts';

const FLOOR_GATES = { 1: 85, 2: 90, 8: 60 };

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
  // In µs. A new generator each round, so that no round profits from the caches of the one before.
  const best = async (rounds, work) => {
    const times = [];
    for (let round = 0; round < rounds; round++) {
      const generator = createTerrainGenerator();
      generator.generate({ origin: [1e6, 0, 0], size: 1, step: 1 }, new Uint16Array(1), blocks);
      times.push(await time(() => work(generator)));
    }
    return Math.min(...times) * 1000;
  };

  let gpu;
  let spawn;
  const spawnTime = await time(() => (spawn = createTerrainGenerator().spawn()));
  const compileTime = await time(async () => (gpu = await GpuTerrain.create(device)));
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
    const [voxels, copy] = [0, 0].map(() => new Uint16Array(all[0].size ** 3).fill(1));
    let mixed;
    const shortcut = await best(15, (generator) => {
      mixed = all.filter((request) => generator.uniformBlock(request, blocks) === undefined);
    });
    const twin = await best(15, (generator) => {
      for (const request of mixed) generator.generate(request, voxels, blocks);
    });
    const floor = await best(5, () => {
      for (let round = 0; round < 10_000; round++) copy.set(voxels);
    });
    const shader = await best(4, async ({ parameters }) => {
      for (let first = 0; first < mixed.length; first += gpu.maxBatch) {
        await gpu.generate(parameters, blocks, mixed.slice(first, first + gpu.maxBatch), (volumes) => {
          for (const volume of volumes) voxels.set(volume);
        });
      }
    });
    rows.push({
      step,
      volumes: all.length,
      uniformBlock: shortcut / all.length,
      generated: mixed.length,
      floor: floor / 10_000,
      twin: twin / mixed.length,
      shader: shader / mixed.length,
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
      `µs a volume, at best, in 8 × 8 stacks around the spawn. The floor is one copy of the output.\n` +
        `The twin has one thread; the shader runs on ${adapter}, with read-back.\n`,
    );
    report.table(rows);
    report.row('Compiling the shader', compileTime, 'ms');
    report.row('Finding the spawn, cold', spawnTime, 'ms');
    for (const { step, twin, floor } of rows) {
      report.atMost(`The twin at step ${step}, against its floor`, twin / floor, FLOOR_GATES[step]);
    }
    report.atMost('uniformBlock at step 1, against one copy', rows[0].uniformBlock / rows[0].floor, 8.5);
  } finally {
    await Promise.all([browser.close(), server.close()]);
  }
}
