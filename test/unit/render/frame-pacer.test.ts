import { afterEach, expect, test, vi } from 'vitest';
import { FramePacer } from '../../../src/render/gpu/frame-pacer.ts';

afterEach(() => vi.useRealTimers());

/** Five seconds at 60 Hz, with a GPU that takes `cost` ms a frame, and a browser that looks at it every `poll` ms. */
async function play(cost, poll) {
  vi.useFakeTimers();
  let [busyUntil, frames, longestWait] = [0, 0, 0];
  const queue = {
    submit() {},
    onSubmittedWorkDone() {
      const now = performance.now();
      const answeredAt = (Math.floor(Math.max(busyUntil, now) / poll) + 1) * poll;
      return new Promise((resolve) => setTimeout(resolve, Math.ceil(answeredAt - now)));
    },
  };
  const pacer = new FramePacer(queue, 2);
  for (let refresh = -120; refresh < 300; refresh++) {
    await vi.advanceTimersByTimeAsync(1000 / 60);
    if (!pacer.admit()) continue;
    busyUntil = Math.max(busyUntil, performance.now()) + cost;
    void pacer.follow();
    if (refresh < 0) continue;
    frames++;
    longestWait = Math.max(longestWait, busyUntil - performance.now());
  }
  return { rate: frames / 5, longestWait };
}

test('a fast GPU draws every frame, even if the browser answers only every 100 ms', async () => {
  expect((await play(5, 1)).rate).toBe(60);
  expect((await play(5, 100)).rate).toBe(60);
});

test.each([25, 80])('a GPU that takes %i ms is kept busy, and its queue short', async (cost) => {
  const prompt = await play(cost, 1);
  expect(prompt.longestWait).toBeLessThanOrEqual(2 * cost + 1);
  const late = await play(cost, 100);
  expect(late.longestWait).toBeLessThan(150 + 2 * cost);
  expect(Math.min(prompt.rate, late.rate)).toBeGreaterThan((0.8 * 1000) / cost);
});
