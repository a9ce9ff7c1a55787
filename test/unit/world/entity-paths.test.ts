import { Character, findPath } from 'chunkwright';
import { expect, test } from 'vitest';
import { seededRandom } from '../../support/random.ts';
import { testWorld } from './support.ts';

const distance = (a, b) => Math.hypot(...a.map((part, axis) => part - b[axis]));

async function arena(body = {}) {
  const world = await testWorld();
  const lay = (min, max, name) => world.fill({ min, max }, world.blocks.id(name));
  world.entities.define('walker', { body, onArrive: (walker, reached) => (walker.data.reached = reached) });
  const run = (walker, limit = 3000) => {
    for (let tick = 0; tick < limit && walker.goal; tick++) world.tick();
    return walker.data.reached;
  };
  const walk = (position, goal, options) => {
    const walker = world.entities.spawn('walker', { position });
    walker.walkTo(goal, options);
    const reached = run(walker);
    walker.remove();
    return { reached, position: walker.position };
  };
  /** A closed passage along x from 0 to 8, one block wide. */
  const corridor = (height = 2) => {
    lay([-1, 0, -1], [10, height + 1, 2], 'stone');
    lay([0, 0, 0], [9, height, 1], 'air');
  };
  return Object.assign(world, { lay, run, walk, corridor });
}

test('a path starts wherever a character comes to rest', async () => {
  const world = await arena();
  world.put([0, 0, 0], 'stone_slab');
  world.put([0, 0, 3], 'stone_stairs');
  world.lay([-9, 0, 8], [0, 5, 9], 'stone');
  world.lay([8, -4, 8], [12, 0, 12], 'water');
  for (const [start, goal] of [
    [
      [0.5, 2, 0.5],
      [6, 0, 0],
    ],
    [
      [0.5, 2, 3.95],
      [6, 0, 0],
    ],
    [
      [0.2, 5, 8.5],
      [-5, 5, 8],
    ],
    [
      [10.5, -3, 10.5],
      [6, 0, 0],
    ],
  ]) {
    const character = new Character(world);
    character.moveTo(start);
    for (let tick = 0; tick < 240; tick++) character.step(1 / 60);
    const { status, cells } = findPath(world, character.position, goal);
    expect([start, status, cells?.at(-1)]).toEqual([start, 'found', goal]);
    expect(world.walk(character.position, goal).reached).toBe(true);
  }
});

test.each([
  ['red_carpet', true],
  ['door[facing=px]', true],
  ['door[facing=px]', false],
  ['stone_slab', false],
  ['lava', false],
])('a doorway with %s is open: %s', async (name, isOpen) => {
  const world = await arena();
  world.corridor();
  world.placeBlock(4, 0, 0, world.blocks.id(name));
  if (name.startsWith('door') && isOpen) world.useBlock(4, 0, 0);
  // Lava is sunk into the floor, so that it stays.
  if (name === 'lava')
    for (const [y, block] of [
      [0, 'air'],
      [-1, 'lava'],
    ])
      world.put([4, y, 0], block);
  const result = findPath(world, [0, 0, 0], [8, 0, 0], { nearest: true });
  const { reached, position } = world.walk([0.5, 0, 0.5], [8.5, 0, 0.5]);
  expect([result.status, reached]).toEqual([isOpen ? 'found' : 'no-path', isOpen]);
  expect(distance(position, (isOpen ? result : result.nearest).points.at(-1))).toBeLessThan(0.2);
  expect(position[0]).toBeGreaterThan(3);
});

test('a ladder leads up a cliff and down again', async () => {
  const world = await arena();
  world.corridor(12);
  world.lay([5, 0, 0], [9, 7, 1], 'stone');
  const ends = [
    [0.5, 0, 0.5],
    [8.5, 7, 0.5],
  ];
  expect(world.walk(...ends).reached).toBe(false);
  world.lay([4, 0, 0], [5, 7, 1], 'ladder[facing=px]');
  for (const [from, to] of [ends, ends.toReversed()]) {
    expect(findPath(world, from, to).cost).toBe(15);
    expect(distance(world.walk(from, to).position, to)).toBeLessThan(0.2);
  }
});

const CLUTTER = [
  'stone',
  'stone',
  'stone',
  'stone_slab',
  'stone_slab[half=top]',
  'stone_stairs',
  'stone_stairs[facing=px]',
  'fence',
  'red_carpet',
  'ice',
  'ladder',
  'trapdoor[open=true]',
  'door[open=true]',
  'glass_pane',
];

function clutter(world, random) {
  world.lay([-1, -4, -1], [11, 9, 11], 'stone');
  world.lay([0, 0, 0], [10, 9, 10], 'air');
  for (let x = 0; x < 10; x++) {
    for (let z = 0; z < 10; z++) {
      if (random() < 0.15) world.lay([x, -1 - random.int(3), z], [x + 1, 0, z + 1], 'water');
      else if (random() < 0.2) world.put([x, -1, z], 'ice');
      for (let y = 0; y < 4; y++)
        if (random() < 0.4 / (1 + y)) world.put([x, y, z], CLUTTER[random.int(CLUTTER.length)]);
    }
  }
  world.settle();
}

test.each([
  [{}, true],
  [{ width: 0.4, height: 0.7, walkSpeed: 2 }, false],
  [{ width: 0.9, height: 1.3, walkSpeed: 7 }, false],
])('a body of %o really walks every path that is found', async (body, isDefault) => {
  const world = await arena(body);
  const random = seededRandom(14);
  const failures = [];
  let found = 0;
  for (let round = 0; round < 5; round++) {
    clutter(world, random);
    for (let trip = 0; trip < 8; trip++) {
      const [from, to] = [0, 1].map(() => {
        const character = new Character(world, body);
        character.moveTo([1 + random() * 8, 5, 1 + random() * 8]);
        for (let tick = 0; tick < 200; tick++) character.step(1 / 60);
        return character.position;
      });
      const walker = world.entities.spawn('walker', { position: from });
      walker.walkTo(to);
      // The first search decides whether there is a path. It must be walked without a second one.
      const searches = new Set();
      for (let tick = 0; tick < 3000 && walker.goal; tick++, world.tick())
        if (walker.walk.search) searches.add(walker.walk.search);
      walker.remove();
      const isFound = [...searches][0]?.isFound;
      if (isFound) found++;
      const isThere = walker.data.reached && distance(walker.position, to) < 1.5;
      if (isFound && !(isThere && searches.size === 1))
        failures.push({ round, from, to, at: walker.position, searches: searches.size, isThere });
      if (isDefault && !isThere && findPath(world, from, to, { swims: true }).status === 'found')
        failures.push({ round, from, to, at: walker.position, by: 'findPath' });
    }
  }
  expect(failures.map((failure) => JSON.stringify(failure))).toEqual([]);
  expect(found).toBeGreaterThan(12);
});

test('hopeless searches share a budget, hold up no short walk, and end at the nearest place', async () => {
  const world = await arena({ pushes: false });
  world.lay([6, 0, 0], [7, 6, 1], 'stone');
  const hopeless = [0, 1, 2].map((z) => world.entities.spawn('walker', { position: [0.5, 0, z + 0.5] }));
  for (const walker of hopeless) walker.walkTo([6.5, 6, 0.5], { budget: 2000 });
  const visited = () => hopeless.reduce((sum, { walk }) => sum + (walk.search?.visited ?? 0), 0);
  for (let tick = 0; tick < 4; tick++) {
    const before = visited();
    world.tick();
    expect(visited() - before).toBeLessThanOrEqual(world.entities.pathBudget);
  }
  const quick = world.entities.spawn('walker', { position: [0.5, 0, 9.5] });
  quick.walkTo([5.5, 0, 9.5]);
  for (let tick = 0; tick < 6; tick++) world.tick();
  expect([quick.velocity[0] > 0, hopeless[2].walk.search.visited < 2000]).toEqual([true, true]);
  for (const walker of hopeless) {
    expect(world.run(walker)).toBe(false);
    expect(distance(walker.position, [6.5, 0, 0.5])).toBeCloseTo(1, 0);
  }
});

test('a chaser keeps its speed, and goes round a wall that is built in its way', async () => {
  const world = await arena();
  const chaser = world.entities.spawn('walker', { position: [-20.5, 0, 0.5] });
  for (let tick = 0; tick < 240; tick++, world.tick()) chaser.walkTo([tick / 30, 0, 0.5]);
  expect(chaser.position[0] + 20.5).toBeGreaterThan(0.85 * 4 * 4.6);
  chaser.walkTo([20.5, 0, 0.5]);
  for (let tick = 0; tick < 30; tick++) world.tick();
  world.lay([10, 0, -4], [11, 3, 4], 'stone');
  expect(world.run(chaser)).toBe(true);
  expect(distance(chaser.position, [20.5, 0, 0.5])).toBeLessThan(0.2);
  expect(Math.cos(chaser.yaw + Math.PI / 2)).toBeGreaterThan(0.5);
});

test('walkers that meet head-on pass each other, and a flyer goes straight', async () => {
  const world = await arena();
  world.entities.define('bird', { body: { flying: true, height: 0.4 } });
  const trips = [
    ['walker', [0.5, 0, 0.5], [9.5, 0, 0.5]],
    ['walker', [9.5, 0, 0.5], [0.5, 0, 0.5]],
    ['bird', [0, 5, 9], [12, 20, -3]],
  ];
  const movers = trips.map(([type, position]) => world.entities.spawn(type, { position }));
  movers.forEach((mover, index) => mover.walkTo(trips[index][2]));
  for (let tick = 0; tick < 240; tick++) world.tick();
  movers.forEach((mover, index) =>
    expect([mover.goal, distance(mover.position, trips[index][2]) < 0.3]).toEqual([undefined, true]),
  );
});
