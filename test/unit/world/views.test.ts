import { afterEach, expect, test, vi } from 'vitest';
import { around, testWorld } from './support.ts';

afterEach(() => void vi.useRealTimers());

const viewOf = (makeSection, yaw = 0) => ({
  makeSection,
  snapshot: () => ({ camera: { yaw } }),
  edited: vi.fn(),
  replaced: vi.fn(),
});

test("the first view makes the world's sections, many at a time, and the world takes over when it stops", async () => {
  const world = await testWorld({ load: false });
  const orders = [];
  const [first, second] = [
    viewOf(() => new Promise((resolve) => orders.push(resolve))),
    viewOf(async () => 5),
  ];
  const [detachFirst, detachSecond] = [world.attach(first), world.attach(second)];
  const loading = world.loadRegion({ min: [0, -1, 0], max: [96, 0, 1] });
  await vi.waitFor(() => expect(orders).toHaveLength(3));
  expect(world.views[0]).toBe(first);
  orders[0](4);
  detachFirst();
  orders[1](undefined);
  await vi.waitFor(() => expect(world.isLoaded(32, -1, 0)).toBe(true));
  detachSecond();
  orders[2](undefined);
  await loading;
  expect([0, 32, 64].map((x) => world.getBlock(x, -1, 0))).toEqual([4, 5, 3]);
});

test('every view hears of an edit before the listeners, and the first has its camera saved', async () => {
  const world = await testWorld();
  const views = [viewOf(undefined, 1), viewOf(undefined, 2)];
  const [detachFirst] = views.map((view) => world.attach(view));
  let heard;
  world.on('blockChanged', () => (heard = views.map(({ edited }) => edited.mock.lastCall[1])));
  world.setBlock(0, -1, 0, 1);
  expect(heard).toEqual(Array(2).fill([{ x: 0, y: -1, z: 0, id: 1, previous: 3 }]));
  detachFirst();
  expect(world.saves.shown.state.camera).toEqual({ yaw: 1 });
  await world.saves.create();
  expect(views.map(({ replaced }) => replaced.mock.calls.length)).toEqual([0, 1]);
});

test('a long load makes way for other work, and a silent generator is given up', async () => {
  vi.useFakeTimers();
  const slow = await testWorld({
    generator: { name: 'slow', generate: () => void vi.advanceTimersByTime(10) },
    load: false,
  });
  const loading = slow.loadRegion(around(32));
  for (let turn = 0; turn < 100; turn++) await undefined;
  expect(slow.sections.loaded.size).toBe(3);
  await vi.advanceTimersByTimeAsync(100);
  await loading;

  const silent = await testWorld({
    generator: { name: 'silent', generate: () => new Promise(() => {}) },
    load: false,
  });
  const outcome = silent.loadRegion(around(1)).catch(({ message }) => message);
  await vi.advanceTimersByTimeAsync(29_000);
  expect(silent.isSettled).toBe(false);
  await vi.advanceTimersByTimeAsync(1000);
  expect(await outcome).toMatch('no answer in 30 seconds');
});

test('edits of many sections are all kept, though few stay decoded', async () => {
  const world = await testWorld({ load: false });
  const places = Array.from({ length: 600 }, (_, index) => 32 * index);
  for (const y of [0, 1]) for (const x of places) world.setBlock(x, y, 0, 1 + y);
  expect(new Set(places.map((x) => `${world.getBlock(x, 0, 0)} ${world.getBlock(x, 1, 0)}`))).toEqual(
    new Set(['1 2']),
  );
  expect(world.saves.current.editedChunks).toBe(600);
});
