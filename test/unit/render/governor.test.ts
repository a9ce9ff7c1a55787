import { expect, test } from 'vitest';
import { Governor } from '../../../src/engine/governor.ts';
import { defaultSettings } from '../../../src/engine/settings.ts';
import { seededRandom } from '../../support/random.ts';

const DESKTOP = defaultSettings(false);
const outline = ({ resolution, quality, viewDistance }) => `${resolution} ${quality} ${viewDistance}`;

/** A GPU that takes `top` milliseconds at the default settings: most for pixels, the rest for the view. */
const gpuOf =
  (top) =>
  ({ resolution, quality, viewDistance }) =>
    top *
    (0.7 * resolution ** 2 + (0.3 * viewDistance) / 4096) *
    { high: 1, medium: 0.7, low: 0.35 }[quality];

/** Frames end on a refresh of the display. Returns the changes, and the frame rate of the last ten seconds. */
function play(governor, seconds, cost, { refresh = 1000 / 60, answersLate = false, hitchEvery = 0 } = {}) {
  const random = seededRandom(3);
  const changes = [];
  let [now, finished, frames, lateFrames] = [0, 0, 0, 0];
  while (now < seconds * 1000) {
    const isHitch = ++frames % hitchEvery === 0;
    const gpuTime = cost(governor.eased) * (0.9 + 0.2 * random()) + (isHitch ? 400 : 0);
    finished = Math.max(finished, now - refresh) + gpuTime;
    const interval = Math.max(Math.ceil((finished - now) / refresh), 1) * refresh;
    now += interval;
    if (now > (seconds - 10) * 1000) lateFrames++;
    if (governor.record(interval, answersLate ? Math.max(gpuTime, 100) : gpuTime))
      changes.push(outline(governor.eased));
  }
  return { changes, rate: lateFrames / 10 };
}

test('a slow GPU loses resolution, then quality, then view, and gets them back in the opposite order', () => {
  const governor = new Governor(DESKTOP, {});
  const down = play(governor, 25, gpuOf(135));
  expect(down.changes).toEqual([
    '0.85 high 4096',
    '0.72 high 4096',
    '0.6 high 4096',
    '0.6 medium 4096',
    '0.6 low 4096',
    '0.6 low 2048',
  ]);
  expect(down.rate).toBeGreaterThan(52);
  const up = play(governor, 25, gpuOf(8));
  expect(up.changes).toEqual([...down.changes.slice(0, -1).reverse(), '1 high 4096']);
});

test.each([false, true])(
  'any steady GPU settles at its frame rate (answers come late: %s)',
  (answersLate) => {
    for (let top = 5; top < 150; top *= 1.13) {
      const governor = new Governor(DESKTOP, {});
      play(governor, 60, gpuOf(top), { answersLate });
      const { changes, rate } = play(governor, 600, gpuOf(top), { answersLate });
      expect(changes.length, `${top} ms`).toBeLessThanOrEqual(4);
      expect(rate, `${top} ms`).toBeGreaterThan(48);
      // It gives up no more than it has to.
      if (top < 16) expect(changes).toEqual([]);
      else expect(gpuOf(top)(governor.eased), `${top} ms`).toBeGreaterThan(9);
    }
  },
);

test('hitches, and a display that saves power at 30 Hz, change nothing', () => {
  expect(play(new Governor(DESKTOP, {}), 60, gpuOf(12), { hitchEvery: 45 }).changes).toEqual([]);
  expect(play(new Governor(DESKTOP, {}), 60, gpuOf(12), { refresh: 1000 / 30 }).changes).toEqual([]);
});

test('what brings nothing is given back, and not tried again', () => {
  const governor = new Governor(DESKTOP, {});
  const conditions = { refresh: 1000 / 30, answersLate: true };
  expect(play(governor, 15, gpuOf(12), conditions).changes.at(-1)).toBe('1 high 4096');
  expect(play(governor, 600, gpuOf(12), conditions).changes).toEqual([]);
});

test.each([
  [{ maxPixels: 4e6 }, { resolution: 1, quality: 'low', viewDistance: 512 }],
  [{ quality: 'high' }, { resolution: 0.6, quality: 'high', viewDistance: 512 }],
  [{ viewDistance: 4096 }, { resolution: 0.6, quality: 'low', viewDistance: 4096, detailDistance: 256 }],
  [{ detailDistance: 256 }, { viewDistance: 512, detailDistance: 256 }],
  ...[{ animate: false }, { measurePasses: true }, { targetFrameRate: 0 }].map((choice) => [
    choice,
    { resolution: 1, quality: 'high', viewDistance: 4096 },
  ]),
])('the choice %o wins, at once and for good', (choice, expected) => {
  const governor = new Governor(DESKTOP, {});
  play(governor, 30, gpuOf(400));
  governor.configure({ ...DESKTOP, ...choice }, choice);
  expect(governor.eased).toMatchObject(choice);
  play(governor, 30, gpuOf(400));
  expect(governor.eased).toMatchObject(expected);
});

test('a change of another setting keeps what was found', () => {
  const governor = new Governor(DESKTOP, {});
  play(governor, 20, gpuOf(28));
  governor.configure({ ...DESKTOP, timeOfDay: 0.9 }, { timeOfDay: 0.9 });
  expect(governor.eased).toMatchObject({ resolution: 0.72, timeOfDay: 0.9 });
});
