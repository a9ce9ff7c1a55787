// A jump to a view of 320 blocks at full detail, beside the first release; then where the time goes.
import { spawnSync } from 'node:child_process';
import type { Page } from 'playwright-core';
import { createTerrainGenerator, openWorld } from '../../src/index.ts';
import { type OpenPage, withBuiltPage } from '../built-page.ts';
import { RELEASED_COMMIT, releasedPage } from '../released-page.ts';
import type { Report } from '../report.ts';
import { timeStages } from '../stages.ts';
import { geometricMean, median } from '../timing.ts';

const SEEDS = [1, 2, 3];
const VIEW = { viewDistance: 320, detailDistance: 320 };
const PLACES = [4000, 8000, 12_000].map((x) => [x, 60, 0]);

/** Runs in the page. Warms an engine up on its spawn, and then times the jumps. */
async function jump({ options, places }) {
  // The page's `start` turns saving off; this puts the default back.
  const engine = await start({ ...options, store: undefined });
  await engine.whenIdle();
  const before = engine.stats.volumes;
  const jumps = [];
  for (const place of places) {
    const started = performance.now();
    engine.teleport(...place);
    await engine.whenIdle();
    const ms = performance.now() - started;
    const { quads, chunks, frameTime } = engine.stats;
    jumps.push({ ms, quads, chunks, frameTime });
  }
  const [all, shader] = ['all', 'shader'].map((key) => engine.stats.volumes?.[key] - before?.[key]);
  return { jumps, all, shader };
}

const meanOf = (jumps: object[], key: string) =>
  jumps.reduce((sum, each) => sum + each[key], 0) / jumps.length;

async function compareWithRelease(report: Report, open: OpenPage, released: string): Promise<void> {
  const rows = [];
  for (const seed of SEEDS) {
    const runs = [];
    for (const built of [released, undefined]) {
      const page = await open(built);
      await page.setViewportSize({ width: 320, height: 180 });
      runs.push(await page.evaluate(jump, { options: { ...VIEW, seed }, places: PLACES.slice(0, 1) }));
    }
    const [then, now] = runs;
    if (meanOf(then.jumps, 'quads') !== meanOf(now.jumps, 'quads'))
      throw new Error(`With seed ${seed}, the two do not show the same number of quads.`);
    rows.push({
      seed,
      chunks: Math.round(meanOf(now.jumps, 'chunks')),
      generated: Math.round(now.all / now.jumps.length),
      'by shader, %': (100 * now.shader) / now.all,
      'by twin, %': 100 - (100 * now.shader) / now.all,
      [RELEASED_COMMIT]: meanOf(then.jumps, 'ms'),
      now: meanOf(now.jumps, 'ms'),
      'its last frame': meanOf(now.jumps, 'frameTime'),
      'times as fast': meanOf(then.jumps, 'ms') / meanOf(now.jumps, 'ms'),
    });
  }
  report.note('From a teleport until idle, in ms.\n');
  report.table(rows);
  report.atLeast(
    `Loading against ${RELEASED_COMMIT}`,
    geometricMean(rows.map((row) => row['times as fast'])),
    4,
  );
  report.atLeast("The shader's least share", Math.min(...rows.map((row) => row['by shader, %'])), 1.5, '%');
}

/** Confines the browser's pages to its first cores. Returns false where there is no `taskset`. */
async function confine(page: Page, cores: number): Promise<boolean> {
  const session = await page.context().browser()!.newBrowserCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  const pages = processInfo.filter(({ type }) => type === 'renderer');
  return pages
    .map(({ id }) => spawnSync('taskset', ['-acp', `0-${cores - 1}`, `${id}`]))
    .some(({ status }) => status === 0);
}

async function measureScaling(report: Report, open: OpenPage): Promise<void> {
  const times = [[], []];
  for (let round = 0; round < 2; round++) {
    for (const workers of [1, 2]) {
      const page = await open();
      if (!(await confine(page, workers)) && round + workers === 1)
        report.note(
          'Without taskset, the run on one core has a second for its page, which lowers the ratio.',
        );
      const options = { workers, view: VIEW, places: [[0, 60, 0], ...PLACES] };
      const [, ...warm] = await page.evaluate((options) => loadWithoutDrawing(options), options);
      times[workers - 1].push(warm.reduce((sum, ms) => sum + ms) / warm.length);
    }
  }
  const [one, two] = times.map(median);
  report.row('\nWithout drawing, on one core', one, 'ms');
  report.row('On two', two, 'ms');
  report.atLeast('Two cores against one', one / two, 1.6);
}

async function measureWorldInNode(report: Report): Promise<void> {
  const rates = [];
  for (const seed of [0, ...SEEDS]) {
    const world = await openWorld({ generator: createTerrainGenerator({ seed }), store: false });
    const started = performance.now();
    await world.loadRegion({ min: [-256, -64, -256], max: [256, 128, 256] });
    const seconds = (performance.now() - started) / 1000;
    const sections = [...world.sections.loaded];
    const mixed = sections.filter(({ blocks }) => typeof blocks !== 'number');
    rates.push([sections.length / seconds, mixed.length / seconds]);
    await world.close();
  }
  const [all, mixed] = [0, 1].map((kind) => median(rates.slice(1).map((rate) => rate[kind])));
  report.row('A world in Node, 512 × 192 × 512 blocks on one thread', all, 'sections/s');
  report.row('Counting only those of more than one block', mixed, 'sections/s');
}

export async function run(report: Report): Promise<void> {
  report.note('Each stage on one thread, in µs for a section that has faces.\n');
  report.table(await timeStages());
  await measureWorldInNode(report);
  const released = releasedPage();
  await withBuiltPage(async (open) => {
    await measureScaling(report, open);
    await compareWithRelease(report, open, released);
  });
}
