import type { Page } from 'playwright-core';
import { percentile } from '../../src/playground/benchmark.ts';
import { withBuiltPage } from '../built-page.ts';
import type { Report } from '../report.ts';

/** For the 95th percentile. */
const BUDGET_MILLISECONDS = 4;
const WORST_MILLISECONDS = 8;
const PERCENTILES = { median: 50, '95th': 95, '99th': 99, worst: 100 };
// The defaults of a hardware adapter.
const OPTIONS = { viewDistance: 4096, detailDistance: 256, animate: false };

/** Runs in the page. */
async function load(options) {
  markStreaming();
  await (await start(options)).whenIdle();
}

/** Runs in the page. Flies at a sprint, as it would at 60 frames a second. */
async function fly() {
  const [x, y, z] = engine.camera.position;
  // Streaming is the same in every direction, and facing the sky spares a software adapter minutes.
  engine.camera.pitch = 1.5;
  for (let frame = 0; frame < 600; frame++) {
    engine.teleport(x + 0.8 * frame, y + 60, z);
    await new Promise((resolve) => {
      const stop = engine.on('frame', () => resolve(stop()));
    });
  }
}

/**
 * What streaming took in each frame of `phase`, in ms. The clock also runs while the workers or a software
 * adapter have the main thread's core; the thread's processor time does not.
 */
async function trace(page: Page, phase: () => Promise<void>): Promise<Record<string, number[]>> {
  const browser = page.context().browser()!;
  await browser.startTracing(page, { categories: ['blink.user_timing'] });
  await page.evaluate(() => performance.mark('start'));
  await phase();
  await page.evaluate(() => performance.mark('done'));
  const { traceEvents } = JSON.parse(String(await browser.stopTracing()));
  const frames = [];
  for (const { name, ts, tts } of traceEvents.sort((first, second) => first.ts - second.ts)) {
    if (name === 'start') frames.length = 0;
    if (name === 'done') break;
    if (name === 'frame') frames.push({ clock: 0, processor: 0 });
    const sign = name === 'end' ? 1 : name === 'begin' ? -1 : 0;
    if (sign === 0 || frames.length === 0) continue;
    if (tts === undefined) throw new Error('This browser does not trace the processor time of threads.');
    frames.at(-1).clock += sign * ts;
    frames.at(-1).processor += sign * tts;
  }
  // Frames with nothing to do would flatter the percentiles.
  const working = frames.filter(({ processor }) => processor > 200);
  const times = (key: string) => working.map((frame) => frame[key] / 1000);
  return { processor: times('processor'), clock: times('clock') };
}

export async function run(report: Report): Promise<void> {
  await withBuiltPage(async (open) => {
    const page = await open();
    await page.setViewportSize({ width: 320, height: 180 });
    const phases = {
      loading: await trace(page, () => page.evaluate(load, OPTIONS)),
      flying: await trace(page, () => page.evaluate(fly)),
    };
    const rows = Object.entries(phases).flatMap(([phase, measures]) =>
      Object.entries(measures).map(([time, frames]) => {
        const times = Object.entries(PERCENTILES).map(([name, percent]) => [
          name,
          percentile(frames, percent),
        ]);
        return { phase, time, frames: frames.length, ...Object.fromEntries(times) };
      }),
    );
    report.note('Streaming on the main thread, in ms a frame.\n');
    report.table(rows);
    for (const row of rows.filter(({ time }) => time === 'processor')) {
      report.atMost(
        `Processor time while ${row.phase}, 95th percentile`,
        row['95th'],
        BUDGET_MILLISECONDS,
        ' ms',
      );
      report.atMost(`Processor time while ${row.phase}, worst frame`, row.worst, WORST_MILLISECONDS, ' ms');
    }
  });
}
