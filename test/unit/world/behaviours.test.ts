import { addDefaultBlocks, BlockRegistry, MemoryStore, raycast } from 'chunkwright';
import { expect, test } from 'vitest';
import { seededRandom } from '../../support/random.ts';
import { around, cellsOf, generatorOf, record, testWorld } from './support.ts';

async function builder(options) {
  const world = await testWorld(options);
  return Object.assign(world, {
    place: (cell, name, rest) => world.placeBlock(...cell, world.blocks.id(name), rest),
    names: (box) => [...cellsOf(box)].map((cell) => world.nameAt(...cell)),
  });
}
const COLUMN = { min: [0, -1, 0], max: [1, 2, 1] };

test('a door takes two cells, opens as one, and goes with its floor in one step', async () => {
  const world = await builder();
  const used = record(world, 'blockUsed');
  world.place([0, 0, 0], 'door', { placement: { normal: [0, 1, 0], direction: [1, -1, 0] } });
  expect(world.useBlock(0, 1, 0, { origin: 'ada' })).toBe(true);
  const open = ['stone', 'door[facing=px,open=true]', 'door[facing=px,part=upper,open=true]'];
  expect(world.names(COLUMN)).toEqual(open);
  expect(used).toMatchObject([{ x: 0, y: 1, z: 0, origin: 'ada' }]);
  expect(raycast(world, [-2, 0.5, 0.5], [1, 0, 0], 9)).toBeUndefined();
  world.breakBlock(0, -1, 0);
  expect(world.names(COLUMN)).toEqual(['air', 'air', 'air']);
  world.history.undo();
  expect(world.names(COLUMN)).toEqual(open);
  world.place([0, 0, 1], 'door[facing=px]');
  expect(world.nameAt(0, 0, 1)).toBe('door[facing=px,hinge=right]');
});

test('what has no room or nothing to hold it is refused, and so is all of a cancelled door', async () => {
  const world = await builder();
  world.put([0, 1, 0], 'stone');
  world.put([3, 0, 0], 'plank_slab');
  const tries = [
    world.place([0, 0, 0], 'door'),
    world.place([0, 1, 0], 'bricks'),
    world.place([3, 1, 0], 'red_flower'),
    world.place([5, 0, 0], 'ladder'),
    world.place([5, 0, 0], 'door', { fits: ([, y]) => y < 1 }),
    world.useBlock(0, 1, 0),
    world.breakBlock(5, 5, 5),
  ];
  world.on('beforeEdit', ({ bounds, cancel }) => bounds.max[1] > 1 && cancel());
  expect([...tries, world.place([5, 0, 0], 'door')]).toEqual(Array(8).fill(false));
  expect(world.nameAt(5, 0, 0)).toBe('air');
  expect(() => world.place([500, 0, 0], 'stone')).toThrow(/not loaded/);
});

test('plants, torches, ladders and lanterns go with what holds them, and with nothing else', async () => {
  const world = await builder();
  world.put([0, 3, 0], 'stone');
  const on = (normal) => ({ placement: { normal, direction: [0, 0, -1] } });
  world.place([1, 3, 0], 'torch', on([1, 0, 0]));
  world.place([0, 3, -1], 'ladder', on([0, 0, -1]));
  world.place([0, 2, 0], 'lantern', on([0, -1, 0]));
  for (const y of [4, 5]) world.place([0, y, 0], 'cactus');
  world.put([-1, 3, 0], 'red_flower');
  const left = () => world.names(around(3, [0, 3, 0])).filter((name) => name !== 'air');
  const before = left();
  expect(before).toEqual(
    'lantern[mount=ceiling] ladder[facing=pz] red_flower stone torch[facing=nx,mount=wall] cactus cactus'.split(
      ' ',
    ),
  );
  world.breakBlock(0, 3, 0);
  expect(left()).toEqual(['red_flower']);
  world.history.undo();
  expect(left()).toEqual(before);
});

test('a slab on a slab is a cube, and a chest stays upright and keeps its data', async () => {
  const world = await builder();
  expect([0, 1, 2].map(() => world.place([0, 0, 0], 'plank_slab'))).toEqual([true, true, false]);
  expect(world.blocks.get(world.getBlock(0, 0, 0))).toMatchObject({
    name: 'plank_slab[double=true]',
    shape: 'cube',
  });
  const used = record(world, 'blockUsed');
  const placement = { normal: [1, 0, 0], direction: [-1, 0, 0], upperHalf: true };
  world.place([1, 0, 0], 'chest', { placement, data: ['rope'] });
  world.useBlock(1, 0, 0);
  expect([world.nameAt(1, 0, 0), used[0].data]).toEqual(['chest[facing=nx,open=true]', ['rope']]);
  world.breakBlock(1, 0, 0);
  expect(world.getData(1, 0, 0)).toBeUndefined();
});

test('fences join their like, whole faces and the ends of a gate; setBlock leaves them as they are', async () => {
  const world = await builder();
  world.put([0, 0, 0], 'fence');
  world.put([-1, 0, 0], 'glass');
  expect(world.nameAt(0, 0, 0)).toBe('fence');
  world.place([1, 0, 0], 'gate');
  world.place([0, 0, 1], 'gate');
  world.place([0, 0, -1], 'wall');
  expect([world.nameAt(0, 0, 0), world.nameAt(0, 0, -1)]).toEqual([
    'fence[nz=true,nx=true,px=true]',
    'wall[pz=true]',
  ]);
  world.breakBlock(-1, 0, 0);
  expect(world.nameAt(0, 0, 0)).toBe('fence[nz=true,px=true]');
});

test('a ring of stairs has no notch, whether it rises inwards or outwards', async () => {
  const world = await builder();
  for (const [y, sides] of [
    [0, 'pz nz px nx'],
    [2, 'nz pz nx px'],
  ]) {
    const [back, front, left, right] = sides.split(' ');
    const ring = [...cellsOf({ min: [0, y, 0], max: [4, y + 1, 4] })].filter(
      ([x, , z]) => x % 3 === 0 || z % 3 === 0,
    );
    for (const [x, , z] of ring)
      world.place(
        [x, y, z],
        `brick_stairs[facing=${z === 0 ? back : z === 3 ? front : x === 0 ? left : right}]`,
      );
    for (const [across, , along] of cellsOf({ min: [0, 0, 0], max: [8, 1, 8] })) {
      const hit = raycast(world, [across / 2 + 0.25, y + 1.5, along / 2 + 0.25], [0, -1, 0], 0.75);
      expect(hit !== undefined).toBe(Math.min(across, along, 7 - across, 7 - along) === (y === 0 ? 1 : 0));
    }
  }
});

test('joins depend on the neighbours alone, and a mirror that replays the patches runs no rule', async () => {
  const [world, mirror] = [await builder(), await builder()];
  const [sent, echoed] = [record(world, 'patch'), record(mirror, 'patch')];
  world.on('patch', ({ bytes }) => mirror.applyPatch(bytes));
  const random = seededRandom(1);
  const names = [
    'fence',
    'glass_pane',
    'stone',
    'gate',
    'door',
    'plank_stairs',
    'plank_stairs',
    'plank_stairs',
  ];
  const site = { min: [-3, 0, -3], max: [3, 2, 3] };
  for (let edit = 0; edit < 300; edit++) {
    const cell = [random.int(6) - 3, random.int(2), random.int(6) - 3];
    if (random() < 0.3) world.breakBlock(...cell);
    else world.placeBlock(...cell, world.blocks.turned(world.blocks.id(names[random.int(8)]), random.int(4)));
  }
  expect(world.joinBlocks(site)).toBe(false);
  expect([mirror.names(site), echoed.length]).toEqual([world.names(site), sent.length]);
  world.fill({ min: [-1, 5, 0], max: [2, 6, 1] }, world.blocks.id('fence'));
  expect([world.joinBlocks(around(9)), world.nameAt(0, 5, 0)]).toEqual([true, 'fence[nx=true,px=true]']);
});

test('reactions run once, in the step of their cause, and stay out of the definition', async () => {
  const blocks = addDefaultBlocks();
  const calls = [];
  const note =
    (what) =>
    ({ x, neighbour }) =>
      calls.push([what, x, neighbour?.x]);
  const bell = blocks.add({
    name: 'bell',
    onPlace: note('place'),
    onBreak: note('break'),
    onNeighbour: note('neighbour'),
    onUse: () => [5, 6].forEach((x) => world.put([x, 0, 0], 'lamp')),
  });
  const world = await builder({ blocks });
  world.place([0, 0, 0], 'bell');
  world.place([1, 0, 0], 'stone');
  expect([world.useBlock(0, 0, 0), world.nameAt(5, 0, 0)]).toEqual([true, 'lamp']);
  world.history.undo();
  expect(world.nameAt(5, 0, 0)).toBe('air');
  world.breakBlock(0, 0, 0);
  world.history.undo();
  expect(calls).toEqual([
    ['place', 0, undefined],
    ['neighbour', 0, 1],
    ['break', 0, undefined],
  ]);
  expect(structuredClone(blocks.get(bell).definition)).toEqual({ name: 'bell' });
});

test("a program's own states behave in a program that has only its save", async () => {
  const pixel = (red) => ({ width: 1, height: 1, data: Uint8Array.of(red, 0, 0, 255) });
  const blocks = addDefaultBlocks();
  blocks.add({
    name: 'stove',
    upright: true,
    textures: pixel(1),
    states: { heat: [0, 1, 2] },
    toggles: 'heat',
    variants: [{ when: { heat: 2 }, light: [9, 3, 0], textures: pixel(2) }],
  });
  const options = { store: new MemoryStore(), id: 'home' };
  const first = await builder({ ...options, blocks });
  first.place([0, 0, 0], 'stove[heat=1,facing=px]');
  await first.close();
  const second = await builder(options);
  second.useBlock(0, 0, 0);
  const { name, light, textures } = second.blocks.get(second.getBlock(0, 0, 0));
  expect([name, light, textures[0].data[0]]).toEqual(['stove[facing=px,heat=2]', [9, 3, 0], 2]);
});

test("a program's or a save's own 'lantern' comes before the built-in one, in that world alone", async () => {
  const own = { name: 'lantern', color: '#f00' };
  const store = new MemoryStore();
  const blocks = addDefaultBlocks();
  blocks.add(own);
  const first = await builder({ store, id: 'own', blocks });
  first.put([0, 0, 0], 'lantern');
  await first.close();

  const shared = addDefaultBlocks();
  const builtIn = shared.id('lantern');
  const second = await builder({ store, id: 'own', blocks: shared });
  expect(shared.get(second.getBlock(0, 0, 0))).toMatchObject({ name: 'lantern', color: [255, 0, 0, 255] });
  await second.close();
  await builder({ store, id: 'other', blocks: shared });
  expect(shared.id('lantern')).toBe(builtIn);
});

test('shapes stand in the sea and still read as themselves; slabs dam it, and dry when it goes', async () => {
  const generator = generatorOf((x, y) =>
    y < 0 ? 'stone' : y === 0 && x === 0 ? 'bricks' : y === 0 && x < 0 && 'water',
  );
  const options = { generator, store: new MemoryStore(), id: 'sea' };
  const first = await builder(options);
  const changes = record(first, 'blockChanged');
  first.put([-3, 0, 0], 'post');
  for (const x of [0, 1]) first.put([x, 0, 0], 'plank_slab');
  first.put([0, 0, 5], 'plank_stairs[facing=nx]');
  first.settle();
  expect([changes.length, first.put([-3, 0, 0], 'post')]).toEqual([4, false]);
  await first.close();

  const world = await builder({ ...options, blocks: addDefaultBlocks(new BlockRegistry()) });
  const levelAt = (x, z) => world.blocks.get(world.getFluid(x, 0, z)).fluidLevel;
  expect([levelAt(-3, 0), levelAt(0, 0), levelAt(1, 0), levelAt(2, 0), levelAt(0, 5)]).toEqual([
    8, 8, 7, 0, 0,
  ]);
  expect([world.nameAt(-3, 0, 0), world.copy({ min: [-3, 0, 0], max: [-2, 1, 1] }).palette[0].state]).toEqual(
    ['post', undefined],
  );
  world.put([-1, 0, 0], 'stone');
  world.settle();
  expect([levelAt(0, 0), levelAt(1, 0)]).toEqual([0, 0]);
});

test('a fill with the id that an engine meshes for a post in water gives dry posts', async () => {
  const world = await builder();
  const { blocks } = world;
  world.fill({ min: [0, 5, 0], max: [2, 6, 1] }, blocks.soaked(blocks.id('post'), blocks.id('water')));
  expect([world.getFluid(1, 5, 0), world.nameAt(1, 5, 0)]).toEqual([0, 'post']);
});

test('soaked shapes have one resting state, whatever the order of edits', async () => {
  const room = { min: [-3, 0, -2], max: [3, 3, 2] };
  const generator = generatorOf(
    (...cell) => cell.some((at, axis) => at < room.min[axis] || at >= room.max[axis]) && 'stone',
  );
  const [world, fresh] = [await builder({ generator }), await builder({ generator })];
  const random = seededRandom(2);
  const names =
    'air air air stone post post post plank_slab plank_slab[half=top] plank_stairs water lava'.split(' ');
  const placed = new Map();
  const cells = [...cellsOf(room)];
  const fluids = (of) => cells.map((cell) => of.blocks.get(of.getFluid(...cell)).name);
  for (let edit = 1; edit <= 400; edit++) {
    const [cell, name] = [cells[random.int(cells.length)], names[random.int(names.length)]];
    if (world.put(cell, name)) placed.set(cell, name);
    for (let ticks = random.int(9); ticks > 0; ticks--) world.tick();
    if (edit % 20 > 0) continue;
    fresh.fill(room, 0);
    for (const entry of placed) fresh.put(...entry);
    world.settle();
    fresh.settle();
    expect(fluids(world), `edit ${edit}`).toEqual(fluids(fresh));
  }
  expect(cells.some((cell) => world.nameAt(...cell) === 'post' && world.getFluid(...cell) > 0)).toBe(true);
});
