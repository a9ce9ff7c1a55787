import { createFlatGenerator, createTerrainGenerator, defineGenerator } from 'chunkwright';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { blocks, streamRig } from './stream-rig.ts';

const STONE = blocks.id('stone');
const flat = createFlatGenerator({ height: 0 });

function listen(rig, name) {
  const seen = [];
  rig.events.on(name, ({ x, y, z }) => seen.push(`${x},${y},${z}`));
  return seen;
}

test('the same world comes out at every chunk size, with every mesher, in any load order', async () => {
  const generator = createTerrainGenerator({ seed: 5 });
  const centre = generator.spawn().position;
  const [first, ...others] = await Promise.all(
    [
      { chunkSize: 32, seed: 1 },
      { chunkSize: 16, seed: 2, mesher: 'culled' },
      { chunkSize: 8, seed: 3 },
    ].map(async (options) => (await streamRig(generator, { centre, ...options })).settle().picture()),
  );
  expect(first.count).toBeGreaterThan(5000);
  expect(others).toEqual([first, first]);
});

test('an edit remeshes the chunks that it touches in the next frame, and a still world nothing', async () => {
  const rig = (await streamRig(flat, { chunkSize: 8 })).settle();
  const meshed = listen(rig, 'chunkMeshed');
  rig.settle();
  expect(meshed).toEqual([]);
  rig.world.setBlock(3, -12, 3, 0);
  rig.step(0);
  expect(meshed.splice(0)).toEqual(['0,-16,0']);

  // The corner neighbour has a cave of its own, whose shade the edit changes.
  rig.world.setBlock(8, -8, 8, 0);
  rig.settle();
  meshed.length = 0;
  rig.world.setBlock(7, -9, 7, 0);
  rig.step(0);
  expect(meshed).toEqual(expect.arrayContaining(['0,-16,0', '8,-16,0', '0,-8,0', '0,-16,8', '8,-8,8']));
  expect(meshed.filter((key) => !/^[08],-(8|16),[08]$/.test(key))).toEqual([]);
});

test('an edit in the corner of a short view remeshes no more than it does in a long one', async () => {
  const [short, long] = await Promise.all(
    [16, 80].map(async (viewDistance) => {
      const rig = (await streamRig(flat, { chunkSize: 8, viewDistance, centre: [16, -16, 16] })).settle();
      rig.world.setBlock(30, -32, 31, 0);
      const meshed = listen(rig.settle(), 'chunkMeshed');
      rig.world.setBlock(31, -32, 31, blocks.id('bricks'));
      rig.step(0);
      return meshed.filter((key) => !/32$|^32|-40/.test(key));
    }),
  );
  expect([short, long]).toEqual([['24,-32,24'], ['24,-32,24']]);
});

test('a bulk edit remeshes each chunk once', async () => {
  const rig = (await streamRig(flat, { chunkSize: 16, viewDistance: 64 })).settle();
  const meshed = listen(rig, 'chunkMeshed');
  rig.world.fill({ min: [-50, -10, -50], max: [50, 20, 50] }, STONE);
  rig.settle();
  expect(meshed.length).toBeGreaterThan(30);
  expect(new Set(meshed).size).toBe(meshed.length);
});

test('chunks load nearest first, are freed behind you, and come back with their edits', async () => {
  const rig = await streamRig(flat, { viewDistance: 100, centre: [16, 1, 16] });
  const [loaded, meshed, unloaded] = ['chunkLoaded', 'chunkMeshed', 'chunkUnloaded'].map((name) =>
    listen(rig, name),
  );
  rig.settle();
  const distances = meshed.map((key) => Math.hypot(...key.split(',').map(Number)));
  expect(Math.max(...distances.slice(0, 4))).toBeLessThan(Math.min(...distances.slice(-4)));
  rig.world.setBlock(1, 2, 3, STONE);
  const [home, homeChunks] = [rig.settle().picture(), [...loaded]];

  rig.centre = [32 * 1024 + 16, 1, 16];
  rig.settle();
  expect(unloaded.sort()).toEqual(homeChunks.sort());
  expect([...rig.chunks].every(({ origin }) => origin[0] > 32_000)).toBe(true);
  rig.centre = [16, 1, 16];
  expect(rig.settle().picture()).toEqual(home);
});

test('a job from before a change of settings is never shown', async () => {
  const rig = await streamRig(flat);
  while (!rig.jobs.some(({ kind }) => kind === 'near')) rig.step(Number(rig.jobs[0]?.kind === 'pack'));
  rig.configure({ chunkSize: 8 });
  const earlier = new Set(rig.chunks);
  rig.settle(() =>
    expect([...rig.chunks].filter((chunk) => !earlier.has(chunk) && chunk.geometry.size !== 8)).toEqual([]),
  );
});

test.each([
  ['throws', () => JSON.parse('{'), /"bad" failed at \(.*SyntaxError/],
  ['gives an unknown id', (_, voxels) => void voxels.fill(60_000), /block id 60000/],
])('a generator that %s is reported once, and loading ends', async (_, generate, message) => {
  const { notices } = (await streamRig({ name: 'bad', skyHeight: 0, generate })).settle();
  expect(notices).toEqual([expect.stringMatching(message)]);
});

test('it is pending and not idle exactly until the picture is whole', async () => {
  const rig = await streamRig(flat, { viewDistance: 64 });
  const { streamer, world } = rig;
  const finish = () => {
    let mostPending = 0;
    do {
      rig.step(2);
      mostPending = Math.max(mostPending, streamer.pending);
      if (rig.jobs.length > 0) expect([streamer.isIdle, streamer.pending > 0]).toEqual([false, true]);
    } while (!streamer.isIdle);
    const shown = rig.picture();
    for (let frame = 0; frame < 5; frame++) rig.step();
    expect([streamer.pending, rig.jobs.length, rig.picture()]).toEqual([0, 0, shown]);
    return mostPending;
  };
  expect(streamer.isIdle).toBe(false);
  expect(finish()).toBeGreaterThan(8);

  // Too many sections to do at once, so they go out of date and wait for the workers.
  world.fill({ min: [-60, -40, -60], max: [60, 5, 60] }, STONE);
  expect(streamer.isIdle).toBe(false);
  streamer.updater.apply();
  expect([streamer.isIdle, streamer.pending > 16]).toEqual([false, true]);
  finish();

  rig.centre = [40, 0, 0];
  expect(finish()).toBeGreaterThan(0);
  rig.configure({ ambientOcclusion: false });
  expect(streamer.isIdle).toBe(false);
  finish();
});

test('leaving frees sections, but not those that are pinned or that shade what stays', async () => {
  const rig = await streamRig(flat, { centre: [16, 1, 16] });
  const { world } = rig;
  world.fill({ min: [0, 900, 0], max: [32, 901, 32] }, STONE);
  rig.settle();
  const release = await world.loadRegion({ min: [32, -8, 0], max: [40, 0, 8] });
  const loaded = () =>
    [
      [0, 900, 0],
      [32, -1, 0],
      [-1, -1, 0],
    ].map((point) => world.isLoaded(...point));

  rig.centre = [24, 1, 16];
  expect(rig.settle() && loaded()).toEqual([true, true, true]);
  rig.centre = [5000, 1, 16];
  expect(rig.settle() && loaded()).toEqual([false, true, false]);
  release();
  expect(loaded()).toEqual([false, false, false]);
});

test('no frame plans a whole view, and every frame keeps its budget', async () => {
  const rig = await streamRig(flat, { viewDistance: 4096, detailDistance: 64 });
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 0.1));
  onTestFinished(() => clock.mockRestore());
  const sizes = [];
  for (let frame = 0; frame < 10; frame++) {
    rig.step(0);
    sizes.push(rig.streamer.tree.size);
    expect(rig.streamer.budget.spent).toBeLessThan(6.5);
  }
  expect(sizes[0]).toBeLessThan(0.8 * sizes.at(-1));
});

describe('the far view', () => {
  const heightAt = (x, z) => 14 * Math.sin(x / 37) + 14 * Math.cos(z / 23);
  const hills = defineGenerator({
    name: 'hills',
    skyHeight: 32,
    uniformBlock: ({ origin: [, y], size, step }) => (y > 30 ? 0 : y + size * step < -30 ? STONE : undefined),
    block: (x, y, z) => (y < heightAt(x, z) ? STONE : 0),
  });
  const FAR = { viewDistance: 256, detailDistance: 64, ambientOcclusion: false };

  /**
   * Follows lines across the view. In a closed surface without doubles, each line enters and leaves the
   * ground in turn; faces that meet back to back count as leaving first.
   */
  function crossingsAlong(rig, axis, lines, start, end) {
    const crossings = lines.map(() => []);
    const across = [0, 1, 2].filter((other) => other !== axis);
    rig.forEachQuad(({ face, low, sides, step }) => {
      if (face >> 1 !== axis) return;
      const at = low[axis] + (face & 1 ? 0 : step);
      if (at <= start || at >= end) return;
      lines.forEach((line, index) => {
        const isHit = across.every(
          (other, place) => line[place] > low[other] && line[place] < low[other] + sides[other],
        );
        if (isHit) crossings[index].push(at + (face & 1) / 2);
      });
    });
    return crossings.map((line) =>
      line
        .sort((a, b) => a - b)
        .map((at) => (at % 1 ? 'in' : 'out'))
        .join(' '),
    );
  }
  const grid = (first, second) => first.flatMap((a) => second.map((b) => [a + 0.5, b + 0.5]));
  const range = (low, high, step) =>
    Array.from({ length: (high - low) / step }, (_, index) => low + index * step);

  test('is closed where levels meet, in every frame of a flight', async () => {
    const rig = (await streamRig(hills, { ...FAR, centre: [0, 20, 0] })).settle();
    expect(new Set([...rig.chunks].map(({ step }) => step))).toEqual(new Set([1, 2, 4]));
    let frames = 0;
    const check = () => {
      if (frames++ % 4) return;
      const upright = crossingsAlong(rig, 1, grid(range(-60, 160, 44), range(-100, 100, 50)), -30, 40);
      expect(upright.filter((line) => !/^(out in )*out$/.test(line))).toEqual([]);
      const level = crossingsAlong(rig, 0, grid(range(-16, 16, 4), [-70, 5, 90]), -90, 190);
      expect(level.filter((line) => /in in|out out/.test(line))).toEqual([]);
    };
    for (const x of [50, 100]) {
      rig.centre = [x, 20, 0];
      rig.settle(check);
    }
    expect(frames).toBeGreaterThan(20);
  });

  test('stays closed, and keeps up with a fast flight, when each plan takes several frames', async () => {
    const rig = (await streamRig(hills, { ...FAR, centre: [0, 20, 0] })).settle();
    let now = 0;
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 0.1));
    onTestFinished(() => clock.mockRestore());
    const plans = vi.spyOn(rig.streamer.tree, 'plan');
    const meshed = listen(rig, 'chunkMeshed');
    for (let x = 4; x <= 160; x += 4) {
      rig.centre = [x, 20, 0];
      rig.step();
      const upright = crossingsAlong(rig, 1, grid(range(0, 180, 36), [-50, 0, 50]), -30, 40);
      expect(upright.filter((line) => !/^(out in )*out$/.test(line))).toEqual([]);
    }
    expect(plans.mock.calls.length).toBeLessThan(20);
    expect(meshed.length).toBeGreaterThan(0);
    rig.settle();
    expect(plans.mock.lastCall[0]).toEqual([160, 20, 0]);
    expect(rig.streamer.tree.get(0, 6, 0, 0).isShown).toBe(true);
  });

  test('comes out the same after the view distance went up and down as when it is loaded afresh', async () => {
    const rig = (await streamRig(flat, FAR)).settle();
    const groundShown = () => {
      const areas = new Map();
      rig.forEachQuad(({ face, low, sides, step }) => {
        if (face === 2 && low[1] === -step) areas.set(step, (areas.get(step) ?? 0) + sides[0] * sides[2]);
      });
      return areas;
    };
    const nearGround = groundShown().get(1);
    for (const viewDistance of [2048, 40, 100, 1000, 256]) {
      rig.configure({ viewDistance });
      rig.settle();
      const area = [...groundShown().values()].reduce((sum, part) => sum + part);
      expect(area).toBeGreaterThan(Math.PI * viewDistance ** 2);
      const lines = crossingsAlong(rig, 1, grid(range(-24, 24, 8), [-20, 20]), -20, 20);
      expect(new Set(lines)).toEqual(new Set(['out']));
    }
    expect(groundShown().get(1)).toBe(nearGround);
  });

  test('shows the horizon before the middle distance, and a hollow tower from afar', async () => {
    const rig = await streamRig(flat, { ...FAR, viewDistance: 1024 });
    rig.world.fill({ min: [700, 0, 0], max: [730, 90, 30] }, STONE);
    rig.world.fill({ min: [701, 0, 1], max: [729, 90, 29] }, 0);
    const firstSeen = new Set();
    rig.settle(() => rig.chunks.forEach(({ step, faces }) => faces && step > 1 && firstSeen.add(step)));
    expect([...firstSeen][0]).toBe(16);
    const topOfView = () => {
      let top = 0;
      rig.forEachQuad(({ low, sides }) => (top = Math.max(top, low[1] + sides[1])));
      return top;
    };
    expect(Math.abs(topOfView() - 90)).toBeLessThan(16);
    rig.world.history.undo();
    rig.world.history.undo();
    rig.settle();
    expect(topOfView()).toBe(0);
  });
});
