import { createTerrainGenerator, openWorld } from 'chunkwright';
import { JobRunner } from '../../src/engine/jobs/job-runner.ts';
import { spawnWorker } from '../../src/engine/jobs/spawn-worker.ts';
import { WorkerPool } from '../../src/engine/jobs/worker-pool.ts';
import { defaultSettings } from '../../src/engine/settings.ts';
import { Streamer } from '../../src/engine/streaming/streamer.ts';
import { ViewSections } from '../../src/engine/streaming/view-sections.ts';

const nothing = () => {};
const sink = {
  stats: { geometryBytes: 0 },
  addChunk: () => ({}),
  showChunk: nothing,
  removeChunk: nothing,
  takeDropped: nothing,
};

/** The milliseconds that the engine's streamer and workers take for a view around each place, with no GPU. */
export async function loadWithoutDrawing({ workers, places, view }) {
  const world = await openWorld({ generator: createTerrainGenerator(), store: false });
  const { blocks } = world;
  const runner = new JobRunner(blocks);
  const notify = (...notice) => console.error(...notice);
  const pool = new WorkerPool({ size: workers, blocks, runner, spawn: spawnWorker, notify });
  const store = new ViewSections(world.sections);
  const host = {
    blocks,
    runner,
    pool,
    store,
    notify,
    memoryBudget: Infinity,
    gpuTerrain: nothing,
    events: { emit: nothing },
  };
  const streamer = new Streamer(host, sink, { ...defaultSettings(true), ...view });
  const times = [];
  for (const place of places) {
    const started = performance.now();
    do {
      streamer.update(place);
      await new Promise((resolve) => setTimeout(resolve, 4));
    } while (!streamer.isIdle);
    times.push(performance.now() - started);
  }
  pool.dispose();
  return times;
}
