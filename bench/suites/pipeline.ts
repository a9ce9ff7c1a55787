import type { Page } from 'playwright-core';
import { withBuiltPage } from '../built-page.ts';
import type { Report } from '../report.ts';
import { median } from '../timing.ts';

const ROUNDS = 3;
const SMALL = { viewDistance: 112, detailDistance: 512 };
/** Ten times the chunks of SMALL. */
const LARGE = { viewDistance: 400, detailDistance: 512 };

/** Loads a view on a fresh page, with times in ms. */
function load(page: Page, options: object) {
  return page.evaluate(async (options) => {
    const scripts = performance.now();
    const engine = await start({ animate: false, ...options });
    const created = performance.now();
    await engine.whenIdle();
    const { stageTimes, meshedChunks: chunks, frameTime } = engine.stats;
    const loading = performance.now() - created - frameTime;
    return { scripts, create: created - scripts, loading, frameTime, chunks, ...stageTimes };
  }, options);
}

function stillFrameTime(page: Page): Promise<number[]> {
  return page.evaluate(async () => {
    // Facing the sky keeps the software adapter from taking the main thread's core.
    engine.camera.pitch = 1.5;
    const times = [];
    for (let frame = 0; frame < 60; frame++) {
      await engine.nextFrame();
      times.push(engine.stats.mainThreadTime);
    }
    return times.slice(20);
  });
}

function editTimes(page: Page, name: string): Promise<{ work: number; picture: number; frames: number }[]> {
  return page.evaluate(async (name) => {
    const results = [];
    const [x, y, z] = engine.camera.position.map(Math.floor);
    for (let count = 0; count < 21; count++) {
      const { frames, stageTimes } = engine.stats;
      const started = performance.now();
      engine.world.setBlock(x + 2, y, z, count % 2 ? 0 : engine.blocks.id(name));
      await engine.nextFrame();
      const picture = performance.now() - started;
      const after = engine.stats;
      const work = Object.keys(stageTimes).reduce(
        (sum, stage) => sum + after.stageTimes[stage] - stageTimes[stage],
        0,
      );
      if (after.pending > 0 || work === 0) throw new Error('The edit was not finished in the next picture.');
      results.push({ work, picture, frames: after.frames - frames });
    }
    return results;
  }, name);
}

function fillTime(page: Page): Promise<number> {
  return page.evaluate(async () => {
    const min = engine.camera.position.map((part, axis) => Math.floor(part) - (axis === 1 ? 104 : 50));
    const started = performance.now();
    engine.world.fill({ min, max: min.map((low) => low + 100) }, engine.blocks.id('bricks'));
    return performance.now() - started;
  });
}

const medians = (rows: object[], keys: string[]) =>
  Object.fromEntries(keys.map((key) => [key, median(rows.map((row) => row[key]))]));

export async function run(report: Report): Promise<void> {
  const cases = {
    small: SMALL,
    'small, twin alone': { ...SMALL, generation: 'cpu' },
    large: LARGE,
  };
  await withBuiltPage(async (open) => {
    const runs = Object.fromEntries(Object.keys(cases).map((name) => [name, []]));
    for (let round = 0; round < ROUNDS; round++) {
      for (const [name, options] of Object.entries(cases)) {
        const page = await open();
        const times = await load(page, options);
        const still = median(await stillFrameTime(page));
        runs[name].push({ ...times, still, 'chunks/s': (1000 * times.chunks) / times.loading });
      }
    }
    const columns = [
      'chunks',
      'scripts',
      'create',
      'loading',
      'chunks/s',
      'generation',
      'padding',
      'light',
      'meshing',
      'upload',
      'still',
    ];
    const rows = Object.entries(runs).map(([name, results]) => ({
      case: name,
      ...medians(results, columns),
    }));
    report.note('From page load to a full view, in ms. The stages are added up over all threads.\n');
    report.table(rows);

    const [small, large] = [rows[0], rows[2]];
    report.atLeast('Chunks in the large view against the small', large.chunks / small.chunks, 10);
    report.atMost('Main-thread time of a still frame, large against small', large.still / small.still, 1.45);
    report.atMost('Load time per chunk, large against small', small['chunks/s'] / large['chunks/s'], 0.26);

    const page = await open();
    await load(page, SMALL);
    const edits = [];
    for (const block of ['stone', 'lamp']) {
      edits.push({ block, ...medians(await editTimes(page, block), ['work', 'picture', 'frames']) });
    }
    report.note('\nFrom an edit to its picture, in ms: relighting and remeshing, and all told.\n');
    report.table(edits);
    report.row('Main-thread time of filling a million blocks', await fillTime(page), 'ms');
  });
}
