import {
  addDefaultBlocks,
  createFlatGenerator,
  createTerrainGenerator,
  MemoryStore,
  openWorld,
} from 'chunkwright';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { builtInSounds } from '../../../src/sound/built-in.ts';
import { MAX_ANIMALS, Population } from '../../../src/wildlife/population.ts';
import { allSpecies } from '../../../src/wildlife/species.ts';
import { seededRandom } from '../../support/random.ts';
import { HOME, useServer } from '../net/support.ts';

const distance = (a, b) => Math.hypot(...a.map((part, axis) => part - b[axis]));

async function watch(generator, { position = [0, 1.6, 0], yaw = 0, store = false } = {}) {
  const world = await openWorld({ generator, store, blocks: addDefaultBlocks() });
  onTestFinished(() => world.close());
  const corner = (side) => position.map((part, axis) => Math.round(part) + side * (axis === 1 ? 24 : 60));
  await world.loadRegion({ min: corner(-1), max: corner(1) });
  const watcher = { position, yaw, isNight: false, isCalm: false };
  const stage = { resize: vi.fn(), call: vi.fn() };
  const population = new Population(world, watcher, stage, seededRandom(5));
  const run = (ticks, each = () => {}) => {
    for (let tick = 0; tick < ticks; tick++) {
      world.tick();
      population.tick();
      each();
    }
  };
  const all = (name) => population.animals.filter(({ type }) => type === `wildlife/${name}`);
  const kinds = () => [...new Set(population.animals.map(({ type }) => type.split('/')[1]))].sort().join(' ');
  return { world, watcher, stage, population, run, all, kinds };
}

const flat = (surface, options) => watch(createFlatGenerator({ surface }), options);

test.each([
  ['grass', 'bluebird butterfly rabbit sheep', 'firefly rabbit sheep'],
  ['forest_grass', 'bluebird butterfly deer fox rabbit', 'deer firefly fox rabbit'],
  ['sand', 'camel fennec', 'camel fennec'],
  ['snow', 'hare snow-fox', 'hare snow-fox'],
  ['planks', '', ''],
])('on %s, those live that belong there, by day and by night', async (surface, day, night) => {
  const { watcher, run, kinds } = await flat(surface);
  run(100);
  expect(kinds()).toBe(day);
  watcher.isNight = true;
  run(100);
  expect(kinds()).toBe(night);
});

test('fish stay under water, ducks on it and crabs beside it, and the fish go with the water', async () => {
  const { world, run, all } = await flat('sand');
  const lake = { min: [-12, -3, -30], max: [12, 0, -6] };
  world.fill(lake, world.blocks.id('water'));
  const isInLake = ({ position: [x, , z] }) => Math.abs(x) < 12 && z > -30 && z < -6;
  const heights = (name) => all(name).map(({ position }) => position[1]);
  run(200);
  const before = all('goldfish').map(({ position }) => [...position]);
  run(900, () => {
    if (Math.max(...heights('goldfish'), ...heights('perch')) > -0.4) throw new Error('A fish is out.');
  });
  for (const name of ['goldfish', 'perch', 'duck', 'crab', 'gull']) expect(all(name), name).not.toEqual([]);
  expect(before.filter((at, index) => distance(at, all('goldfish')[index].position) > 1)).not.toEqual([]);
  expect(all('duck').every(isInLake)).toBe(true);
  for (const height of heights('duck')) expect(height).toBeCloseTo(-0.3, 0);
  expect(all('crab').some(isInLake)).toBe(false);
  expect(Math.min(...heights('gull'))).toBeGreaterThan(4);
  world.fill(lake, 0);
  run(450);
  expect([...all('goldfish'), ...all('perch')]).toEqual([]);
});

test('a newcomer has animals in front within a second, and the world stays a preview', async () => {
  const generator = createTerrainGenerator();
  const { position, yaw } = generator.spawn();
  const { world, population, stage, run } = await watch(generator, {
    position,
    yaw,
    store: new MemoryStore(),
  });
  run(60);
  const ahead = [position[0] - 20 * Math.sin(yaw), position[1], position[2] - 20 * Math.cos(yaw)];
  expect(population.animals.filter((one) => distance(one.position, ahead) < 20).length).toBeGreaterThan(8);
  run(900, () => {
    if (population.animals.length > MAX_ANIMALS) throw new Error('There are too many.');
  });
  expect(stage.call).toHaveBeenCalled();
  await world.flush();
  expect(world.saves.current.isPreview).toBe(true);
  expect(world.notices).toEqual([]);
  population.clear();
  expect(world.entities.count).toBe(0);
});

test('they shrink away behind a walker and grow ahead, and a rabbit keeps its distance', async () => {
  const { world, watcher, population, stage, run, all } = await flat('grass');
  await world.loadRegion({ min: [0, -8, -64], max: [224, 24, 64] });
  run(100);
  const [rabbit] = all('rabbit');
  const [x, , z] = rabbit.position;
  watcher.position = [x + 1, 1.6, z];
  run(120);
  expect(distance(rabbit.position, watcher.position)).toBeGreaterThan(4);

  const first = population.animals;
  run(750, () => (watcher.position[0] += 0.2));
  expect(first.every(({ isRemoved }) => isRemoved)).toBe(true);
  expect(all('sheep')).not.toEqual([]);
  expect(world.entities.count).toBe(population.animals.length);
  const sizes = stage.resize.mock.calls.filter(([animal]) => animal === rabbit).map(([, size]) => size);
  expect([sizes[0], Math.max(...sizes), sizes.at(-1)]).toEqual([0, 1, 0]);
});

test('with reduced motion nothing flies, and the others stand still', async () => {
  const { watcher, population, run, kinds } = await flat('grass');
  run(300);
  watcher.isCalm = true;
  run(120);
  expect(kinds()).toBe('rabbit sheep');
  const { animals } = population;
  const poses = () => animals.map(({ position, clip }) => [...position, clip]);
  const before = poses();
  run(500);
  expect(poses()).toEqual(before);
  expect(animals.filter(({ clip }) => clip)).toEqual([]);
});

test('every clip and call that an animal uses exists', () => {
  for (const { name, members, heights, call } of allSpecies()) {
    for (const { clips } of members)
      expect(Object.keys(clips), name).toEqual(
        expect.arrayContaining(heights ? ['fly'] : ['walk', 'feed', 'look']),
      );
    if (call) expect([...builtInSounds().keys()]).toContain(call[0]);
  }
});

describe('in a shared world', () => {
  const server = useServer();

  test('even a visitor has animals, and nobody else sees them', async () => {
    const { visitor, builder } = await server.addWorld();
    const [world, other] = [await server.join(visitor), await server.join(builder)];
    await world.loadRegion(HOME);
    const watcher = { position: [0, 1.6, 0], yaw: 0, isNight: false, isCalm: false };
    const population = new Population(world, watcher, { resize() {}, call() {} }, seededRandom(5));
    for (let tick = 0; tick < 100; tick++) {
      world.tick();
      population.tick();
    }
    expect(population.animals.length).toBeGreaterThan(5);
    world.say('Look!');
    await new Promise((resolve) => other.on('chat', resolve));
    expect([...other.entities].map(({ type }) => type)).toEqual(['player']);
  });
});
