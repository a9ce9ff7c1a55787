import type { Page } from 'playwright-core';
import { poseAsHardware } from '../../test/support/render-faults.ts';
import { memoryOf, type OpenPage, withBuiltPage } from '../built-page.ts';
import { releasedPage } from '../released-page.ts';
import type { Report } from '../report.ts';
import { median } from '../timing.ts';

const MIB = 2 ** 20;
const DISTANCES = [512, 1024, 4096, 8192, 16_384];
const DESKTOP = { quality: 'high', detailDistance: 256 };
const HANDHELDS = {
  phone: { width: 393, height: 852, deviceScaleFactor: 3, mobile: true },
  tablet: { width: 1024, height: 1366, deviceScaleFactor: 2, mobile: true },
};
const STARTS = 3;

async function measure(page: Page, options: object) {
  const seconds = await page.evaluate(async (options) => {
    await (await start({ animate: false, ...options })).whenIdle();
    return performance.now() / 1000;
  }, options);
  const { heap, gpu } = await memoryOf(page);
  const stats = await page.evaluate(() => engine.stats);
  return {
    distance: stats.viewDistance,
    chunks: stats.chunks,
    quads: stats.quads,
    'geometry MiB': stats.geometryBytes / MIB,
    'buffer MiB': stats.bufferBytes / MIB,
    'targets MiB': stats.targetBytes / MIB,
    'GPU MiB': gpu,
    'heaps MiB': heap,
    'all MiB': gpu + heap,
    'bytes/voxel': stats.voxelBytes / stats.loadedVoxels,
    'load s': seconds,
  };
}

async function measureDistances(report: Report, open: OpenPage): Promise<void> {
  const rows = [];
  for (const viewDistance of DISTANCES) rows.push(await measure(await open(), { ...DESKTOP, viewDistance }));
  report.table(rows);
  const farthest = rows.find(({ distance }) => distance === 16_384);
  const geometry = rows.map((row) => row['geometry MiB']);
  report.atMost('GPU memory at 16,384', farthest['GPU MiB'], 88, ' MiB');
  report.atMost('All memory at 16,384', farthest['all MiB'], 128, ' MiB');
  report.atMost('Geometry at 16,384', farthest['geometry MiB'], 34, ' MiB');
  report.atMost(
    'The shared buffer for each quad',
    (farthest['buffer MiB'] * MIB) / farthest.quads,
    12,
    ' bytes',
  );
  report.atMost('Blocks and light for each loaded voxel', farthest['bytes/voxel'], 0.1, ' bytes');
  const growth = (geometry[4] - geometry[3]) / (geometry[1] - geometry[0]);
  report.atMost('Geometry added by the last doubling against the first', growth, 1.3);
}

async function measureHandhelds(report: Report, open: OpenPage): Promise<void> {
  const rows = [];
  for (const [device, metrics] of Object.entries(HANDHELDS)) {
    const page = await open();
    const session = await page.context().newCDPSession(page);
    await page.setViewportSize(metrics);
    await session.send('Emulation.setDeviceMetricsOverride', metrics);
    await session.send('Emulation.setTouchEmulationEnabled', { enabled: true });
    await page.evaluate(poseAsHardware);
    rows.push({ device, ...(await measure(page, {})) });
  }
  report.table(rows);
  for (const row of rows) report.atMost(`All memory of a ${row.device}`, row['all MiB'], 105, ' MiB');
}

/** In ms since the page began to load, less the wait for an adapter and a device. */
function firstGround(page: Page): Promise<number> {
  return page.evaluate(async () => {
    // Asked for beforehand and alone, so that no work of the engine's is taken for the adapter's.
    const asked = performance.now();
    (await (await navigator.gpu.requestAdapter()).requestDevice()).destroy();
    const adapterTime = performance.now() - asked;
    const engine = await start({});
    await new Promise((resolve) => engine.on('drawn', () => engine.stats.drawnQuads > 0 && resolve(0)));
    return performance.now() - adapterTime;
  });
}

async function measureStart(report: Report, open: OpenPage): Promise<void> {
  const released = releasedPage();
  const [before, now] = [[], []] as number[][];
  for (let round = 0; round < STARTS; round++) {
    before.push(await firstGround(await open(released)));
    now.push(await firstGround(await open()));
  }
  report.row('From page load to the first picture of the ground, in the first release', median(before), 'ms');
  report.row('The same now', median(now), 'ms');
  report.atMost('The one against the other', median(now) / median(before), 0.5);
}

async function measureCulling(report: Report, page: Page): Promise<void> {
  const [without, culled] = await page.evaluate(async () => {
    const engine = await start({ viewDistance: 256, animate: false });
    const drawn = [];
    for (const occlusionCulling of [false, true]) {
      engine.configure({ occlusionCulling });
      await engine.whenIdle();
      await engine.nextFrame();
      drawn.push(engine.stats.drawnQuads);
    }
    return drawn;
  });
  report.row('Quads at the spawn after frustum and direction culling', without);
  report.atMost('The share of them that occlusion culling leaves', culled / without, 0.42);
}

export async function run(report: Report): Promise<void> {
  await withBuiltPage(async (open) => {
    await measureStart(report, open);
    await measureDistances(report, open);
    await measureHandhelds(report, open);
    await measureCulling(report, await open());
  });
}
