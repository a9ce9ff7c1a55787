import { createFlatGenerator, MemoryStore } from 'chunkwright';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { encodeJson } from '../../../src/base/bytes.ts';
import { decodeWorldFile, encodeWorldFile } from '../../../src/storage/world-file.ts';
import { seededRandom } from '../../support/random.ts';
import { around, record, testWorld } from './support.ts';

const distance = (a, b) => Math.hypot(...a.map((part, axis) => part - b[axis]));
const run = (world, ticks) => Array.from({ length: ticks }, () => world.tick());
const SMALL = { width: 0.2, height: 0.2 };

async function worldWith(types, options) {
  const world = await testWorld(options);
  for (const [name, type] of Object.entries(types)) world.entities.define(name, type);
  return Object.assign(world, {
    add: (type, position, rest) => world.entities.spawn(type, { position, ...rest }),
  });
}

test('a thrown ball flies a parabola, bounces by its share, and comes to rest', async () => {
  const impacts = [];
  const world = await worldWith({
    ball: { body: { ...SMALL, bounce: 0.5 }, onHitBlock: (_, impact) => impacts.push(impact) },
  });
  const ball = world.add('ball', [-20, 0, 0.5], { velocity: [10, 14, 0] });
  run(world, 30);
  expect(distance(ball.position, [-15, 14 * 0.5 - 14 * 0.25, 0.5])).toBeLessThan(0.15);
  run(world, 300);
  expect(impacts[0]).toEqual({ block: [-11, -1, 0], normal: [0, 1, 0], speed: expect.closeTo(14, 0) });
  expect(impacts[1].speed / impacts[0].speed).toBeCloseTo(0.5, 1);
  expect([ball.position[1], ball.velocity, ball.body.onGround]).toEqual([expect.closeTo(0), [0, 0, 0], true]);
});

test.each([50, 700, 4000])(
  'a bullet at %i blocks a second hits the first in a row, and nothing behind a pane',
  async (speed) => {
    const hits = [];
    const world = await worldWith({
      target: { body: { fixed: true } },
      bullet: {
        body: { ...SMALL, gravity: 0, pushes: false },
        onTouch: (bullet, other) => (hits.push(other), bullet.remove(), other.remove()),
        onHitBlock: (bullet, { block }) => (hits.push(block), bullet.remove()),
      },
    });
    world.put([12, 1, 0], 'glass_pane');
    const targets = [14, 9, 7].map((x) => world.add('target', [x, 0, 0.5]));
    for (let shot = 0; shot < 3; shot++) {
      world.add('bullet', [-20, 1.2, 0.5], { velocity: [speed, 0, 0] });
      run(world, 60);
    }
    expect(hits).toEqual([targets[2], targets[1], [12, 1, 0]]);
    expect([...world.entities]).toEqual([targets[0]]);
  },
);

test('bodies slide on ice, float or sink, and climb ladders', async () => {
  const world = await worldWith({ box: {}, anchor: { body: { buoyancy: -2 } } });
  const lay = (min, max, name) => world.fill({ min, max }, world.blocks.id(name));
  lay([0, -1, 4], [20, 0, 5], 'ice');
  lay([-9, -6, -9], [-3, 0, -3], 'water');
  lay([1, 0, 9], [2, 5, 10], 'stone');
  lay([0, 0, 9], [1, 5, 10], 'ladder[facing=px]');
  const sliders = [0.5, 4.5].map((z) => world.add('box', [0.5, 0, z], { velocity: [8, 0, 0] }));
  const [swimmer, anchor] = [world.add('box', [-7, -4, -7]), world.add('anchor', [-5, 0, -5])];
  const climber = world.add('box', [0.5, 0, 9.5]);
  climber.steer({ x: 1 });
  run(world, 61);
  expect([climber.position[1], climber.body.climbing]).toEqual([expect.closeTo(3, 0), true]);
  run(world, 300);
  // A speed v that dies at the rate g carries v / g far.
  expect(sliders.map(({ position }) => position[0] - 0.5)).toEqual([
    expect.closeTo(8 / 16, 0),
    expect.closeTo(8 / 1.6, 0),
  ]);
  expect([swimmer.position[1], anchor.position[1]]).toEqual([
    expect.closeTo(-0.125 - 1.08),
    expect.closeTo(-6),
  ]);
});

test('a heap spreads out without entering a wall, and the small give way to the large', async () => {
  const world = await worldWith({ sheep: {}, giant: { body: { width: 3, height: 6 } } });
  world.fill({ min: [1, 0, -9], max: [2, 3, 9] }, world.blocks.id('stone'));
  const heap = Array.from({ length: 12 }, () => world.add('sheep', [0.5, 0, 0.5]));
  const [giant, mouse] = [world.add('giant', [-20, 0, 0]), world.add('sheep', [-19.5, 0, 0])];
  run(world, 300);
  for (const sheep of heap) {
    expect(sheep.position[0]).toBeLessThan(0.701);
    expect(world.entities.near(sheep.position, 0.55)).toEqual([sheep]);
  }
  expect(distance(giant.position, [-20, 0, 0])).toBeLessThan(0.05);
  expect(distance(giant.position, mouse.position)).toBeGreaterThan(1.75);
});

test('near, raycast and touches agree with looking at every entity', async () => {
  const touches = [];
  const world = await worldWith({
    post: { body: { fixed: true, width: 2 }, onTouch: (...pair) => touches.push(pair) },
  });
  const random = seededRandom(3);
  const point = () => [random() * 40 - 20, 1 + random() * 6, random() * 40 - 20];
  const all = Array.from({ length: 150 }, () => world.add('post', point()));
  for (const post of all.splice(0, 30)) post.remove();
  for (const post of all.slice(0, 30)) post.position = point();
  // Some share a list with the others, since the grid of lists wraps.
  for (const post of all.slice(30, 50))
    post.position = point().map((at, axis) => (axis === 1 ? at : at - 512));
  const holds = ({ body: { box } }, at) =>
    at.every((part, axis) => part >= box.min[axis] && part <= box.max[axis]);
  for (let round = 0; round < 20; round++) {
    const [from, to, radius] = [point(), point(), [Infinity, 730, 127.5][round] ?? random() ** 2 * 50];
    const sorted = all.toSorted((a, b) => distance(a.position, from) - distance(b.position, from));
    const ids = (list) => list.map(({ id }) => id);
    expect(ids(world.entities.near(from, radius))).toEqual(
      ids(sorted.filter(({ position }) => distance(position, from) <= radius)),
    );
    const [way, length] = [to.map((part, axis) => part - from[axis]), distance(from, to)];
    let along = 0;
    const pointAlong = () => from.map((part, axis) => part + (way[axis] * along) / length);
    while (along < length && !all.some((post) => holds(post, pointAlong()))) along += 0.04;
    expect(Math.abs((world.entities.raycast(from, way, length)?.distance ?? length) - along)).toBeLessThan(
      0.041,
    );
  }
  world.tick();
  const meet = (a, b) =>
    a !== b &&
    !a.isAsleep &&
    [2, 1.8, 2].every((size, axis) => Math.abs(a.position[axis] - b.position[axis]) <= size);
  const names = (pairs) => pairs.map(([a, b]) => a.id + b.id).sort();
  expect(names(touches)).toEqual(names(all.flatMap((a) => all.filter((b) => meet(a, b)).map((b) => [a, b]))));
  expect(touches.length).toBeGreaterThan(20);

  const hidden = world.add('post', [28, 0, 28]);
  expect(world.entities.raycast([28, 9, 28], [0, -1, 0], 20).entity).toBe(hidden);
  world.put([28, 5, 28], 'stone');
  expect(world.entities.raycast([28.5, 9, 28.5], [0, -1, 0], 20)).toBeUndefined();
});

test('a rider turns with its mount, and falls when that goes', async () => {
  const world = await worldWith({ thing: {} });
  const [hat, rider, horse] = [0, 5, 9].map((x) => world.add('thing', [x, 0, 0]));
  hat.attachTo(rider, [0, 2, 0]);
  rider.attachTo(horse, [0, 1, 1]);
  expect(() => horse.attachTo(hat)).toThrow(/ring/);
  horse.steer({ x: 1 });
  run(world, 90);
  expect(distance(hat.position, [horse.position[0] - 1, 3, 0])).toBeLessThan(0.01);
  horse.remove();
  run(world, 60);
  expect([rider.parent, rider.position[1], hat.position[1]]).toEqual([
    undefined,
    expect.closeTo(0),
    expect.closeTo(2),
  ]);
});

test('a fault is reported once and stops nothing else, and a paused world stands still', async () => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => logged.mockRestore());
  const world = await worldWith({
    faulty: { onTick: () => JSON.parse('{') },
    clock: { data: { ticks: 0 }, onTick: ({ data }) => data.ticks++ },
  });
  const notices = record(world, 'notice');
  const [faulty, clock] = [world.add('faulty', [0, 9, 0]), world.add('clock', [5, 9, 0])];
  clock.velocity[0] = NaN;
  run(world, 10);
  expect(notices.map(({ message }) => message)).toEqual([
    expect.stringMatching(/"clock" failed: velocity\[0\]/),
    expect.stringMatching(/onTick of the entity type "faulty" failed/),
  ]);
  expect([logged.mock.calls.length, clock.data.ticks, faulty.position[1] < 9]).toEqual([2, 10, true]);
  world.put([9, 0, 9], 'water');
  world.paused = true;
  run(world, 60);
  expect([clock.data.ticks, world.nameAt(10, 0, 9), world.isSettled]).toEqual([10, 'air', true]);
  world.paused = false;
  world.tick();
  expect(clock.data.ticks).toBe(11);
});

test('bad arguments are named, and add nothing', async () => {
  const { entities, add } = await worldWith({ thing: {} });
  expect(() => entities.define('thing')).toThrow(/defined already/);
  expect(() => entities.define('a', { ontick() {} })).toThrow(/no option "ontick"/);
  expect(() => entities.define('a', { onTick: 3 })).toThrow(/onTick must be a function/);
  expect(() => entities.define('a', { body: { width: 0 } })).toThrow(/width must be/);
  expect(() => add('a', [0, 0, 0])).toThrow(/"a" is not defined/);
  expect(() => add('thing', [0, NaN, 0])).toThrow(/position\[1\]/);
  expect(() => add('thing', [0, 0, 0], { data: { when: new Date() } })).toThrow(
    /entity's data must be JSON, but "when"/,
  );
  expect(entities.count).toBe(0);
  expect(() => add('thing', [0, 0, 0]).walkTo([1, 2])).toThrow(/goal must be three numbers/);
});

describe('saving', () => {
  const open = (store, types = { cow: {} }, options = { id: 'farm' }) =>
    worldWith(types, { store, generator: createFlatGenerator(), load: around(8), ...options });
  const stateOf = (world) =>
    Object.fromEntries(
      [...world.entities].map(({ id, type, position, velocity, yaw, data, parent }) => [
        id,
        structuredClone({ type, position, velocity, yaw, data, parent: parent?.id }),
      ]),
    );

  test('what flush has covered comes back, also past a program that does not know the type', async () => {
    const store = new MemoryStore();
    const world = await open(store);
    const [cow, calf, gone] = [0, 2, 4].map((x) =>
      world.add('cow', [x, 9, 0], { data: { milk: x }, yaw: 1 }),
    );
    const far = world.add('cow', [-5e8, 9, 0]);
    calf.attachTo(cow, [0, 2, 0]);
    expect(world.saves.status).toBe('saving');
    await world.flush();
    gone.remove();
    run(world, 10);
    far.data.name = 'Zoë';
    expect([far.isAsleep, far.position[1], cow.position[1] < 9]).toEqual([true, 9, true]);
    await world.flush();
    const state = stateOf(world);
    // A second tab reads what is in the store, without the help of closing.
    expect(stateOf(await open(store))).toEqual(state);
    await world.close();

    const stranger = await open(store, { hen: {} });
    stranger.add('hen', [1, 0, 1]).remove();
    stranger.put([3, 3, 3], 'stone');
    run(stranger, 10);
    const copy = await stranger.saves.import(await stranger.saves.export());
    const sleeper = stranger.entities.get(cow.id);
    await stranger.saves.open(copy.id);
    expect([sleeper.isRemoved, stateOf(stranger)]).toEqual([true, state]);
    stranger.entities.define('cow');
    await stranger.loadRegion(around(8));
    run(stranger, 90);
    expect(stranger.entities.get(calf.id).position[1]).toBeCloseTo(2);
  });

  test('only the sections in which one changed are written', async () => {
    const store = new MemoryStore();
    const world = await open(store);
    const [cow] = [0, 100, 200].map((x) => world.add('cow', [x + 0.5, 0, 0.5]));
    await world.flush();
    const write = vi.spyOn(store, 'write');
    run(world, 10);
    await world.flush();
    expect(write).not.toHaveBeenCalled();
    cow.moveTo([40, 0, 0]);
    await world.flush();
    const written = [...write.mock.calls[0][1]].filter(([key]) => key.startsWith('entities'));
    expect(Object.fromEntries(written)).toEqual({
      'entities:0,0,0': undefined,
      'entities:1,0,0': expect.any(Uint8Array),
    });
  });

  test('entities that are not saved leave a preview a preview', async () => {
    const world = await open(new MemoryStore(), { cow: {}, moth: { saved: false } }, {});
    world.add('moth', [0, 3, 0], { data: { lamp: new Map() } });
    world.add('cow', [0, 3, 0], { saved: false }).walkTo([5, 0, 5]);
    run(world, 60);
    await world.flush();
    expect([world.saves.current.isPreview, await world.saves.list()]).toEqual([true, []]);
    world.add('cow', [0, 3, 0]);
    expect(world.saves.current.isPreview).toBe(false);
  });

  test('flush rejects over data that cannot be stored, and the rest is safe', async () => {
    const store = new MemoryStore();
    const world = await open(store);
    const [bad, good] = [0, 2].map((x) => world.add('cow', [x, 0, 0], { data: { milk: 1 } }));
    await world.flush();
    [bad.data.milk, good.data.milk] = [NaN, 2];
    await expect(world.flush()).rejects.toThrow(/a "cow" cannot be stored.*"milk" is NaN/);
    expect([...(await open(store)).entities].map(({ data }) => data.milk)).toEqual([1, 2]);
  });

  test('a file with a damaged record of entities is refused', async () => {
    const world = await open(new MemoryStore());
    world.add('cow', [0, 0, 0]);
    const data = await decodeWorldFile(await world.saves.export());
    data.records.set('entities:0,0,0', encodeJson({ entities: [{ id: 'a', type: 'cow', position: [0] }] }));
    await expect(world.saves.import(await encodeWorldFile(data))).rejects.toThrow(
      /damaged. position must be/,
    );
  });
});
