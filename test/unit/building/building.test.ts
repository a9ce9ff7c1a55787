import { build, BUILD_LIMITS, copyBlocks, createFlatGenerator, planBuild, VoxelModel } from 'chunkwright';
import { expect, test } from 'vitest';
import { seededRandom } from '../../support/random.ts';
import { around, cellsOf, generatorOf, record, testWorld } from '../world/support.ts';

const ALL = around(13);
const KINDS = ['air', 'air', 'stone', 'stone', 'stone', 'glass', 'log[axis=x]', 'chest', 'chest[facing=px]'];

/** Each cell's name and data, by its place. */
const snapshot = (world, box = ALL) =>
  new Map([...cellsOf(box)].map((cell) => [cell.join(), [world.nameAt(...cell), world.getData(...cell)]]));
const differences = (first, second) =>
  [...first].flatMap(([place, cell]) =>
    JSON.stringify(cell) === JSON.stringify(second.get(place))
      ? []
      : [{ place, is: cell, ought: second.get(place) }],
  );
const distance = (a, b) => Math.hypot(...a.map((part, axis) => part - b[axis]));
const contains = ({ min, max }, cell) => cell.every((part, axis) => part >= min[axis] && part < max[axis]);

async function jumble(seed) {
  const random = seededRandom(seed);
  const world = await testWorld();
  for (const cell of cellsOf(around(4))) {
    const name = KINDS[random.int(KINDS.length)];
    world.put(cell, name, { data: name !== 'air' && random() < 0.2 ? { from: cell.join() } : undefined });
  }
  return world;
}

/** `paint(put, before)` does the same by hand. It must be one patch, and one step to undo. */
async function expectSame(world, operation, paint) {
  const before = snapshot(world);
  const expected = new Map(before);
  paint(
    (cell, name, data = undefined) => expected.set(cell.join(), [name, data]),
    (cell) => before.get(cell.join()),
  );
  const changes = differences(before, expected).length;
  expect(changes, 'an operation that does something').toBeGreaterThan(0);
  expect(await build(world, operation)).toBe(changes);
  expect(differences(snapshot(world), expected), JSON.stringify(operation)).toEqual([]);
  world.history.undo();
  expect(differences(snapshot(world), before)).toEqual([]);
}

/** For tools that choose a name for each cell. A block that stays keeps its data. */
const each = (choose) => (put, before) => {
  for (const cell of cellsOf(ALL)) {
    const name = choose(cell, before(cell)[0], (other) => before(other)[0]);
    if (name && name !== before(cell)[0]) put(cell, name);
  }
};

const region = { min: [-3, -2, -1], max: [2, 2, 3] };

test('fill, walls, replace, hollow and delete change the cells that their rules name', async () => {
  const world = await jumble(1);
  const inside = (rule) => each((cell, ...rest) => contains(region, cell) && rule(cell, ...rest));
  await expectSame(
    world,
    { tool: 'fill', region, block: 'stone' },
    inside(() => 'stone'),
  );
  await expectSame(
    world,
    { tool: 'delete', region },
    inside(() => 'air'),
  );
  await expectSame(
    world,
    { tool: 'walls', region, block: '#F80' },
    inside(([x, , z]) => (x === -3 || x === 1 || z === -1 || z === 2) && '#ff8800'),
  );
  await expectSame(
    world,
    { tool: 'replace', region, from: ['chest', 'log'], block: 'gate' },
    inside((_, name) =>
      name.startsWith('log') ? 'gate' : name.startsWith('chest') && name.replace('chest', 'gate'),
    ),
  );
  const deep = { min: [-6, -9, -6], max: [6, 0, 6] };
  const sides = [0, 1, 2].flatMap((axis) =>
    [-1, 1].map((step) => (cell) => cell.with(axis, cell[axis] + step)),
  );
  await expectSame(
    world,
    { tool: 'hollow', region: deep },
    each(
      (cell, _, at) =>
        [cell, ...sides.map((side) => side(cell))].every(
          (one) => contains(deep, one) && /stone|glass|log/.test(at(one)),
        ) && 'air',
    ),
  );
});

const FACINGS = ['chest', 'chest[facing=nx]', 'chest[facing=pz]', 'chest[facing=px]'];

/** The region's cells from its low corner, mirrored, and then turned a quarter at a time. */
function carried(before, flip, quarterTurns) {
  let size = region.max.map((high, axis) => high - region.min[axis]);
  let cells = [...cellsOf(region)].map((cell) => [
    cell.map((part, axis) => part - region.min[axis]),
    ...before(cell),
  ]);
  const renamed = (name, facing) =>
    FACINGS.includes(name) ? FACINGS[facing(FACINGS.indexOf(name)) & 3] : name;
  if (flip) {
    const axis = 'xyz'.indexOf(flip);
    cells = cells.map(([cell, name, data]) => [
      cell.with(axis, size[axis] - 1 - cell[axis]),
      renamed(name, (facing) => (flip === 'x' ? 4 : 2) - facing),
      data,
    ]);
  }
  for (let turn = 0; turn < quarterTurns; turn++) {
    cells = cells.map(([[x, y, z], name, data]) => [
      [z, y, size[0] - 1 - x],
      renamed(name, (facing) => facing + 1).replace(
        /axis=(.)/,
        (_, axis) => `axis=${axis === 'x' ? 'z' : 'x'}`,
      ),
      data,
    ]);
    size = size.toReversed();
  }
  return cells;
}

test.each([
  [undefined, 0, true],
  [undefined, 1, false],
  ['x', 2, true],
  ['z', 3, false],
  ['x', 1, false],
])('paste and move keep states and data: flip %s, %i turns, air %s', async (flip, quarterTurns, air) => {
  const world = await jumble(quarterTurns + 2);
  const lay = (put, before, corner) => {
    for (const [cell, name, data] of carried(before, flip, quarterTurns))
      if (air || name !== 'air')
        put(
          cell.map((part, axis) => part + corner[axis]),
          name,
          data,
        );
  };
  const [model, corner] = [await copyBlocks(world, region), [-2, -1, 0]];
  await expectSame(world, { tool: 'paste', model, corner, flip, quarterTurns, air }, (put, before) =>
    lay(put, before, corner),
  );
  await expectSame(world, { tool: 'move', region, by: [1, 1, 1], flip, quarterTurns, air }, (put, before) => {
    for (const cell of cellsOf(region)) put(cell, 'air');
    lay(put, before, corner);
  });
});

test('a stack repeats a region, and a turn goes about its middle', async () => {
  const world = await jumble(7);
  await expectSame(world, { tool: 'stack', region, direction: [1, 0, -1], count: 2 }, (put, before) => {
    for (const [x, y, z] of cellsOf(region)) {
      for (const copy of [1, 2])
        if (before([x, y, z])[0] !== 'air') put([x + 5 * copy, y, z - 4 * copy], ...before([x, y, z]));
    }
  });
  const { destination } = await planBuild(world, {
    tool: 'move',
    region: { min: [0, 0, 0], max: [7, 1, 3] },
    quarterTurns: 1,
  });
  expect(destination).toEqual({ min: [2, 0, -2], max: [5, 1, 5] });
});

test('brushes fill their shapes, within a mask and beyond a mirror', async () => {
  const world = await jumble(8);
  const [center, radius, block] = [[2, 1, -1], 3, 'bricks'];
  const shapes = {
    sphere: (cell) => distance(cell, center) < 3.5,
    box: (cell) => cell.every((part, axis) => Math.abs(part - center[axis]) <= 3),
    cylinder: ([x, y, z]) => y >= 1 && y < 8 && distance([x, 1, z], center) < 3.5,
  };
  for (const [tool, covers] of Object.entries(shapes))
    await expectSame(
      world,
      { tool, center, radius, block },
      each((cell) => covers(cell) && block),
    );
  await expectSame(
    world,
    { tool: 'paint', center, radius, block },
    each((cell, name) => shapes.sphere(cell) && /stone|glass|log/.test(name) && block),
  );
  await expectSame(
    world,
    {
      tool: 'sphere',
      center,
      radius,
      block: FACINGS[3],
      mask: ['air', 'log'],
      mirror: { axis: 'x', at: 0.5 },
    },
    each(
      ([x, y, z], name) =>
        /^(air|log)/.test(name) &&
        (shapes.sphere([x, y, z]) ? FACINGS[3] : shapes.sphere([-x, y, z]) && FACINGS[1]),
    ),
  );
  const path = Array.from({ length: 22 }, (_, step) => [
    step - 11,
    Math.round(step / 3),
    Math.round(5 - (step * 2) / 7),
  ]);
  for (const width of [0, 1]) {
    await expectSame(
      world,
      { tool: 'line', from: path[0], to: path[21], radius: width, block },
      each((cell) => path.some((point) => distance(cell, point) < width + 0.5) && block),
    );
  }
});

test('the ground is raised, lowered and smoothed with its turf, plants and water', async () => {
  const cover = (x, z) => (x === 1 && z === 0 ? 'tall_grass' : x < -1 ? 'water' : 'air');
  const layerAt = (x, y, z, top) =>
    y < top
      ? 'dirt'
      : y === top
        ? 'grass'
        : y === top + 1 && x >= -1
          ? cover(x, z)
          : x < -1 && y <= 1
            ? 'water'
            : 'air';
  const world = await testWorld({ load: ALL, generator: generatorOf((x, y, z) => layerAt(x, y, z, 0)) });
  const bell = (x, z) => Math.round(3 * Math.cos((Math.min(1, Math.hypot(x, z) / 5.5) * Math.PI) / 2) ** 2);
  const brush = { center: [0, 0, 0], radius: 5, strength: 3 };
  await expectSame(
    world,
    { tool: 'raise', ...brush },
    each(([x, y, z]) => layerAt(x, y, z, bell(x, z))),
  );
  await expectSame(
    world,
    { tool: 'lower', ...brush },
    each(([x, y, z]) => layerAt(x, y, z, -bell(x, z))),
  );

  expect(await build(world, { tool: 'smooth', ...brush })).toBe(0);
  const flat = snapshot(world);
  await build(world, { tool: 'raise', center: [3, 0, 1], radius: 0, strength: 3 });
  await build(world, { tool: 'lower', center: [0, 0, -3], radius: 0, strength: 2 });
  expect([world.nameAt(3, 3, 1), world.nameAt(0, -2, -3)]).toEqual(['grass', 'grass']);
  await build(world, { tool: 'smooth', ...brush });
  expect(differences(snapshot(world), flat)).toEqual([]);
});

test('neighbours follow as they would by hand, but a paste keeps its states', async () => {
  const [world, byHand] = [await testWorld(), await testWorld()];
  const ring = { min: [0, 0, 0], max: [4, 1, 3] };
  const ground = { min: [-1, -1, 4], max: [2, 0, 5] };
  for (const one of [world, byHand]) {
    for (const [x, z, name] of [
      [-1, 1, 'fence'],
      [0, 4, 'door'],
      [1, 4, 'tall_grass'],
      [2, 4, 'torch'],
    ])
      expect(one.placeBlock(x, 0, z, one.blocks.id(name))).toBe(true);
  }
  await build(world, { tool: 'walls', region: ring, block: 'fence' });
  await build(world, { tool: 'delete', region: ground });
  for (const [x, y, z] of cellsOf(ring))
    if (z !== 1 || x % 3 === 0) byHand.placeBlock(x, y, z, byHand.blocks.id('fence'));
  for (const cell of cellsOf(ground)) byHand.breakBlock(...cell);
  expect(differences(snapshot(world, around(6)), snapshot(byHand, around(6)))).toEqual([]);
  expect([world.nameAt(0, 1, 4), world.nameAt(2, 0, 4)]).toEqual(['air', 'torch']);

  const post = await copyBlocks(world, { min: [0, 0, 1], max: [1, 1, 2] });
  await build(world, { tool: 'paste', model: post, corner: [9, 5, 9] });
  expect([world.nameAt(9, 5, 9), world.nameAt(9, 5, 9).match(/true/g).length]).toEqual([
    world.nameAt(0, 0, 1),
    3,
  ]);

  world.put([0, 9, 0], 'fence', { data: 'post' });
  const single = { min: [0, 9, 0], max: [1, 10, 1] };
  const model = await copyBlocks(world, single);
  await build(world, { tool: 'stack', region: single, direction: [1, 0, 0], count: 3 });
  await build(world, { tool: 'paste', model, corner: [4, 9, 0] });
  const rail = [0, 1, 2, 3, 4].map((x) => [
    world.nameAt(x, 9, 0).match(/true/g)?.length,
    world.getData(x, 9, 0),
  ]);
  expect(rail).toEqual([1, 2, 2, 2, 1].map((arms) => [arms, 'post']));
});

test('a million blocks far from what is loaded tell their progress, can be cancelled, and are one edit', async () => {
  const world = await testWorld({ load: false });
  const patches = record(world, 'patch');
  const million = { min: [5000, -50, 0], max: [5100, 50, 100] };
  const fill = { tool: 'fill', region: million, block: 'bricks' };
  const stop = new AbortController();
  await expect(build(world, fill, { signal: stop.signal, onProgress: () => stop.abort() })).rejects.toThrow(
    /abort/,
  );
  expect([patches.length, world.history.canUndo]).toEqual([0, false]);

  const progress = [];
  let pauses = 0;
  const timer = setInterval(() => pauses++);
  const count = await build(world, fill, { origin: 'ada', onProgress: (share) => progress.push(share) });
  clearInterval(timer);
  expect([count, progress.at(-1), progress.length > 1, pauses > 0]).toEqual([1e6, 1, true, true]);
  expect(progress).toEqual(progress.toSorted((a, b) => a - b));
  expect(patches.map(({ origin }) => origin)).toEqual(['ada']);
  expect([world.nameAt(5099, 49, 99), world.isLoaded(5000, 0, 0)]).toEqual(['bricks', false]);
});

test('what is refused changes nothing, and says why', async () => {
  const world = await testWorld();
  world.put([0, 0, 0], 'bricks');
  const plan = await planBuild(world, { tool: 'delete', region });
  const patches = record(world, 'patch');
  const letters = new VoxelModel([210, 1, 1]);
  for (let x = 0; x < 210; x++) {
    letters.set(x, 0, 0, letters.addBlock({ name: 'stone' }));
    letters.setData(x, 0, 0, 'a'.repeat(BUILD_LIMITS.undoBytes / 400));
  }
  for (const [operation, message] of [
    [{ tool: 'delete', region: around(129) }, /covers 17,173,512 blocks, and the limit is 16,777,216/],
    [{ tool: 'move', region, by: [70_000, 0, 0] }, /spans 70,005 blocks/],
    [{ tool: 'delete', region: { min: [0, 0, 0], max: [3000, 1, 3000] } }, /at most 4096 sections/],
    [{ tool: 'paste', model: letters, corner: [0, 5, 0] }, /too intricate to be undone/],
    [{ tool: 'sphere', center: [1e9, 0, 0], radius: 2, block: 'stone' }, /The region.max\[0\] must be/],
    [{ tool: 'sphere', center: [0, 0, 0], radius: NaN, block: 'stone' }, /radius must be/],
    [{ tool: 'fill', region, block: 'cheese' }, /no block named "cheese"/],
    [{ tool: 'fill', region, blocks: 'stone' }, /has no option "blocks"/],
    [{ tool: 'delete', region, mirror: { axis: 'x', at: 0.3 } }, /multiple of 0.5/],
    [{ tool: 'melt' }, /tool must be one of/],
  ])
    await expect(build(world, operation)).rejects.toThrow(message);

  // Were a move two edits, refusing its second would lose the blocks.
  const stop = world.on('beforeEdit', ({ bounds, cancel }) => bounds.max[0] > 10 && cancel());
  expect(await build(world, { tool: 'move', region, by: [20, 0, 0] })).toBe(0);
  stop();
  expect([patches.length, world.nameAt(0, 0, 0)]).toEqual([0, 'bricks']);
  await world.setGenerator(createFlatGenerator());
  expect(() => plan.apply()).toThrow(/Another world/);
});
