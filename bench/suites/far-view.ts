import { memoryOf, withBuiltPage } from '../built-page.ts';
import type { Report } from '../report.ts';

// The first rows use the defaults of a hardware adapter.
const DISTANCES = [512, 1024, 2048, 4096, 8192];

export async function run(report: Report): Promise<void> {
  await withBuiltPage(async (open) => {
    const rows = [];
    for (const viewDistance of DISTANCES) {
      const page = await open();
      const { stats, seconds } = await page.evaluate(async (viewDistance) => {
        const engine = await start({ viewDistance, animate: false, quality: 'high', detailDistance: 256 });
        await engine.whenIdle();
        return { stats: engine.stats, seconds: performance.now() / 1000 };
      }, viewDistance);
      const { heap, gpu } = await memoryOf(page);
      rows.push({
        distance: stats.viewDistance,
        chunks: stats.chunks,
        quads: stats.quads,
        'geometry MiB': stats.geometryBytes / 2 ** 20,
        'heaps MiB': heap,
        'GPU MiB': gpu,
        'bytes/voxel': stats.voxelBytes / stats.loadedVoxels,
        'draw calls': stats.drawCalls,
        'load s': seconds,
      });
    }
    report.table(rows);
    const target = rows.find(({ distance }) => distance === 4096);
    report.atMost('Geometry at 4,096', target['geometry MiB'], 64, ' MiB');
    report.atMost('All memory at 4,096', target['heaps MiB'] + target['GPU MiB'], 512, ' MiB');
    report.atMost('Blocks and light for each loaded voxel', target['bytes/voxel'], 0.5, ' bytes');
    const added = rows.slice(1).map((row, index) => row['geometry MiB'] - rows[index]['geometry MiB']);
    report.atMost('Geometry added by the last doubling against the first', added.at(-1) / added[0], 1.5);

    const page = await open();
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
    report.atMost('The share of them that occlusion culling leaves', culled / without, 0.5);
  });
}
