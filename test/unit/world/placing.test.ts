// The rules of placing and breaking, each against a statement of the rule that shares no code with it.
import { addDefaultBlocks } from 'chunkwright';
import { expect, test, vi } from 'vitest';
import { Draft, isJoiner } from '../../../src/world/behaviours.ts';
import { seededRandom } from '../../support/random.ts';
import { around, cellsOf, generatorOf, record, testWorld } from './support.ts';

const STEPS = { nz: [0, 0, -1], nx: [-1, 0, 0], pz: [0, 0, 1], px: [1, 0, 0] };
const LEFT = { nz: 'nx', nx: 'pz', pz: 'px', px: 'nz' };
const SIDES = Object.keys(STEPS);
const opposite = (side) => LEFT[LEFT[side]];
const towards = (cell, side) => cell.map((at, axis) => at + STEPS[side][axis]);
const UP = [0, 1, 0];

async function builder(...definitions) {
  const blocks = addDefaultBlocks();
  for (const definition of definitions) blocks.add(definition);
  const world = await testWorld({ blocks });
  return Object.assign(world, {
    place: (cell, name, options) => world.placeBlock(...cell, blocks.id(name), options),
    stateAt: (cell) => blocks.get(world.getBlock(...cell)),
  });
}

test('every corner and link is what its neighbours call for', async () => {
  const world = await builder({ name: 'ramp', shape: 'stairs', orientation: 'none' });
  const [random, site] = [seededRandom(4), [...cellsOf({ min: [-3, 0, -3], max: [3, 1, 3] })]];
  const stairs = () =>
    `plank_stairs[facing=${SIDES[random.int(4)]},half=${random() < 0.8 ? 'bottom' : 'top'}]`;
  const others = [
    'fence',
    'wall',
    'stone',
    'plank_slab',
    'gate',
    'gate[facing=px]',
    'ramp',
    'chest',
    'water',
  ];
  const seen = new Set();

  function cornerOf(cell, { facing, half }) {
    const facingAt = (side) => {
      const { definition, properties } = world.stateAt(towards(cell, side));
      return definition.name === 'plank_stairs' && properties.half === half ? properties.facing : undefined;
    };
    const crosses = (other) => other === LEFT[facing] || other === opposite(LEFT[facing]);
    const [ahead, behind] = [facingAt(facing), facingAt(opposite(facing))];
    const hand = (other) => (other === LEFT[facing] ? 'left' : 'right');
    if (crosses(ahead) && facingAt(opposite(ahead)) !== facing) return `outer_${hand(ahead)}`;
    return crosses(behind) && facingAt(behind) !== facing ? `inner_${hand(behind)}` : 'none';
  }
  /** Undefined for stairs, whose whole faces are the shape's business. */
  function links(cell, side) {
    const { definition, properties } = world.stateAt(towards(cell, side));
    if (definition.shape === 'stairs') return undefined;
    if (definition.name === 'gate') return properties.facing[1] !== side[1];
    return ['fence', 'wall', 'stone'].includes(definition.name) || properties.double === true;
  }

  for (let edit = 0; edit < 400; edit++) {
    const cell = site[random.int(site.length)];
    world.breakBlock(...cell);
    if (random() < 0.9) world.place(cell, random() < 0.6 ? stairs() : others[random.int(others.length)]);
    for (const at of [cell, ...SIDES.map((side) => towards(cell, side))]) {
      const { definition, properties } = world.stateAt(at);
      if (definition.name === 'plank_stairs') {
        expect(properties.corner, `edit ${edit}`).toBe(cornerOf(at, properties));
        seen.add(properties.corner);
      } else if (['fence', 'wall'].includes(definition.name)) {
        for (const side of SIDES) expect(properties[side]).toBe(links(at, side) ?? properties[side]);
      }
    }
  }
  expect(seen.size).toBe(5);
  const joins = (name) => isJoiner(world.blocks.get(world.blocks.id(name)));
  expect(['fence', 'plank_stairs', 'gate', 'ramp', 'stone', 'trapdoor'].filter(joins)).toEqual([
    'fence',
    'plank_stairs',
  ]);
});

test.for(SIDES)(
  'a fence joins the back of stairs that face %s, and nothing that is not solid',
  async (side) => {
    const world = await builder({ name: 'mist', solid: false });
    const linked = () => SIDES.filter((other) => world.stateAt([0, 0, 0]).properties[other]);
    world.place([0, 0, 0], 'fence');
    for (const other of SIDES) world.place(towards([0, 0, 0], other), `plank_stairs[facing=${side}]`);
    expect(linked()).toEqual([opposite(side)]);
    world.breakBlock(...STEPS[opposite(side)]);
    world.place(STEPS[opposite(side)], 'mist');
    expect(linked()).toEqual([]);
  },
);

test('at the edge of what is loaded, links stay as given and nothing falls', async () => {
  const world = await builder();
  world.place([31, 0, 0], 'fence[px=true,nx=true]');
  expect([world.nameAt(31, 0, 0), world.place([31, 0, 5], 'ladder[facing=px]')]).toEqual([
    'fence[px=true]',
    true,
  ]);
  world.put([0, 30, 0], 'stone');
  expect(world.place([0, 31, 0], 'door')).toBe(false);
  world.put([0, 31, 0], 'door');
  expect([world.useBlock(0, 31, 0), world.getBlock(0, 32, 0)]).toEqual([true, 0]);

  for (const sign of [1, -1]) {
    for (const axis of [0, 1, 2]) {
      const edge = [0, 0, 0].with(axis, sign * 1e9);

      world.sections.hold({ x: edge[0] >> 5, y: edge[1] >> 5, z: edge[2] >> 5 }, 0);
      const beyond = edge.with(axis, sign * (1e9 + 1));
      world.sections.hold({ x: beyond[0] >> 5, y: beyond[1] >> 5, z: beyond[2] >> 5 }, 0);
      const draft = new Draft(world.blocks, world.sections);
      expect([draft.at(edge) !== undefined, draft.at(beyond)]).toEqual([true, undefined]);
    }
  }
});

test.for([
  ['stone', 'red_flower torch lantern door'],
  ['glass', 'red_flower torch lantern door'],
  ['fence', 'torch lantern door'],
  ['plank_slab[half=top]', 'red_flower torch lantern door'],
  ['plank_slab', ''],
  ['ladder', ''],
  ['trapdoor[open=true]', ''],
  ['trapdoor[open=true,facing=pz]', ''],
  ['mist', ''],
  ['water', ''],
])('on %s stand: %s', async ([ground, expected]) => {
  const world = await builder({ name: 'mist', solid: false });
  const stands = (name, x) => (world.put([2 * x, 5, 0], ground), world.place([2 * x, 6, 0], name));
  expect(['red_flower', 'torch', 'lantern', 'door'].filter(stands).join(' ')).toBe(expected);
});

test.for(SIDES)('a ladder that faces %s hangs on that wall alone', async (side) => {
  const world = await builder();
  for (const other of SIDES) world.put(towards([0, 5, 0], other), 'stone');
  world.place([0, 5, 0], `ladder[facing=${side}]`);
  for (const other of SIDES) if (other !== side) world.breakBlock(...towards([0, 5, 0], other));
  expect(world.stateAt([0, 5, 0]).definition.name).toBe('ladder');
  world.breakBlock(...towards([0, 5, 0], side));
  expect(world.nameAt(0, 5, 0)).toBe('air');
});

test("a block with a state of its own called 'mount' needs nothing to hold it, and a wall block without a facing hangs at -z", async () => {
  const world = await builder(
    { name: 'rider', states: { mount: ['floor', 'horse'] } },
    { name: 'knob', mounts: ['wall'] },
  );
  expect([
    world.place([0, 5, 0], 'rider'),
    world.place([0, 5, 1], 'knob'),
    world.place([0, 5, -1], 'knob'),
  ]).toEqual([true, true, false]);
});

test('a block takes the place of air, fluid or a plant, and a slab doubles only its own kind', async () => {
  const world = await builder({ name: 'tile', shape: 'slab' });
  const present = ['air', 'water', 'red_flower', 'torch', 'plank_slab', 'tile', 'tile[double=true]'];
  const results = present.map(
    (name, x) => (world.put([x, 0, 0], name), world.place([x, 0, 0], 'tile[half=top]')),
  );
  expect(results).toEqual([true, true, true, false, false, true, false]);
  expect([world.nameAt(0, 0, 0), world.nameAt(5, 0, 0)]).toEqual(['tile[half=top]', 'tile[double=true]']);
  world.put([9, 0, 0], 'bricks');
  expect(world.place([9, 0, 0], 'bricks')).toBe(false);
});

test('`fits` is asked about each cell with the state that it would get', async () => {
  const world = await builder();
  const fits = vi.fn(() => true);
  world.place([1, 0, 2], 'door[part=upper]', { fits, data: 'key' });
  expect(fits.mock.calls.map(([cell, id]) => [cell, world.blocks.get(id).name])).toEqual([
    [[1, 0, 2], 'door'],
    [[1, 1, 2], 'door[part=upper]'],
  ]);
  expect([world.getData(1, 0, 2), world.getData(1, 1, 2)]).toEqual(['key', undefined]);
});

test.for(SIDES)('a door facing %s pairs only with a like door on its left', async (side) => {
  const states = { hinge: ['left', 'right'] };
  const world = await builder(
    { name: 'shutter', upright: true, states },
    { name: 'lid', states },
    { name: 'flap', upright: true, states: { hinge: ['left'] } },
  );
  let height = 0;
  const hingeBeside = (other, where = LEFT[side], name = `door[facing=${side}]`) => {
    const cell = [0, (height += 3), 0];
    world.put([0, height - 1, 0], 'stone');
    world.put(towards(cell, where), other);
    world.place(cell, name);
    return world.stateAt(cell).properties.hinge;
  };
  expect([
    hingeBeside(`door[facing=${side}]`),
    hingeBeside(`door[facing=${side}]`, opposite(LEFT[side])),
    hingeBeside(`door[facing=${opposite(side)}]`),
    hingeBeside(`door[facing=${side},hinge=right]`),
    hingeBeside(`shutter[facing=${side}]`),
    hingeBeside('lid', 'nx', 'lid'),
    hingeBeside(`flap[facing=${side}]`, LEFT[side], `flap[facing=${side}]`),
  ]).toEqual(['right', 'left', 'left', 'left', 'left', 'left', 'left']);
});

test('either half takes the other along, but no stranger, and a lone half opens alone', async () => {
  const world = await builder();
  for (const y of [0, 1]) {
    world.place([0, 0, 0], 'door');
    world.breakBlock(0, y, 0);
    expect([world.nameAt(0, 0, 0), world.nameAt(0, 1, 0)]).toEqual(['air', 'air']);
  }
  world.put([0, 0, 0], 'door');
  world.put([0, 1, 0], 'trapdoor');
  world.place([1, 0, 0], 'stone');
  expect([world.useBlock(0, 0, 0), world.nameAt(0, 0, 0), world.nameAt(0, 1, 0)]).toEqual([
    true,
    'door[open=true]',
    'trapdoor',
  ]);
  world.useBlock(0, 0, 0);
  expect(world.nameAt(0, 0, 0)).toBe('door');
});

test('a draft tells what its planned neighbours would leave of a cell', async () => {
  const world = await builder();
  const settled = (cells, at, mayFall) => {
    const planned = (...cell) => (cells[cell.join()] ? world.blocks.id(cells[cell.join()]) : undefined);
    return world.blocks.get(new Draft(world.blocks, world.sections, planned).settled(at, mayFall)).name;
  };
  const door = { '0,0,0': 'door', '0,1,0': 'door[part=upper]' };
  const cases = [
    [door, [0, 0, 0]],
    [door, UP],
    [{ ...door, '0,1,0': 'stone' }, [0, 0, 0]],
    [{ ...door, '0,0,0': 'stone' }, UP],
    [{ ...door, '0,-1,0': 'air' }, [0, 0, 0]],
    [{ '0,31,0': 'door', '0,30,0': 'stone' }, [0, 31, 0]],
    [{ '0,1,0': 'fence', '1,1,0': 'stone' }, UP],
  ];
  expect(cases.map((given) => settled(...given, true))).toEqual([
    'door',
    'door[part=upper]',
    'air',
    'air',
    'air',
    'door',
    'fence[px=true]',
  ]);
  expect(cases.map((given) => settled(...given, false))).not.toContain('air');
});

test('joinBlocks touches exactly its region, across sections, and is one step', async () => {
  const world = await testWorld({
    generator: generatorOf((x, y, z) => (x < 0 && y < 0 && z < 0 ? 'fence' : 'air')),
  });
  world.fill({ min: [-3, -3, -3], max: [3, 3, 3] }, world.blocks.id('fence'));
  const [region, regions] = [{ min: [-2, -1, -2], max: [1, 2, 2] }, record(world, 'regionChanged')];
  expect(world.joinBlocks(region)).toBe(true);
  const joined = () => [...cellsOf(around(4))].filter((cell) => world.nameAt(...cell).includes('['));
  expect([joined(), regions]).toEqual([[...cellsOf(region)], [region]]);
  world.history.undo();
  expect([joined(), world.joinBlocks(around(4, [100, 0, 0]))]).toEqual([[], false]);
  expect(() => world.joinBlocks(around(300))).toThrow(/^region .*at most 4096 sections/);
});

test('joinBlocks reads no section without joiners, and finds those of a uniform one', async () => {
  const generator = {
    name: 'fences',
    generate() {},
    uniformBlock: ({ origin }, blocks) => (origin[1] < 0 ? blocks.id('fence') : 0),
  };
  const world = await testWorld({ generator });
  world.put([1, 1, 1], 'stone');
  const reads = vi.spyOn(world.sections, 'dryBlockAt');
  expect([world.joinBlocks({ min: [-2, 0, 0], max: [2, 2, 2] }), reads.mock.calls]).toEqual([false, []]);
  world.joinBlocks({ min: [1, -2, 1], max: [2, -1, 2] });
  expect(world.nameAt(1, -2, 1)).toBe('fence[nz=true,nx=true,pz=true,px=true]');
});

test('reactions tell who did what where, once for a tall block, and not for a change of state', async () => {
  const calls = [];
  const reactions = Object.fromEntries(
    ['onPlace', 'onBreak', 'onUse'].map((name) => [name, (event) => calls.push([name, event])]),
  );
  const heard = [];
  const world = await builder(
    { name: 'totem', tall: true, states: { lit: [false, true] }, toggles: 'lit', ...reactions },
    { name: 'ear', onNeighbour: (event) => heard.push(event) },
  );
  const [totem, lit, ear] = ['totem', 'totem[lit=true]', 'ear'].map((name) => world.blocks.id(name));
  const at = { x: 1, y: 0, z: 2 };
  world.put([1, 0, 3], 'ear');
  world.place([1, 0, 2], 'totem', { origin: 'ada' });
  world.useBlock(1, 0, 2);
  world.breakBlock(1, 1, 2);
  expect(calls).toEqual([
    ['onPlace', { ...at, id: totem, origin: 'ada' }],
    ['onUse', { ...at, id: lit, origin: 'local' }],
    ['onBreak', { ...at, id: lit, origin: 'local' }],
  ]);
  const beside = (id, origin) => ({ x: 1, y: 0, z: 3, id: ear, origin, neighbour: { ...at, id, origin } });
  expect(heard).toEqual([beside(totem, 'ada'), beside(lit, 'local'), beside(0, 'local')]);
});

test('a neighbour that a reaction has removed hears nothing', async () => {
  const onNeighbour = vi.fn();
  const world = await builder(
    { name: 'ear', onNeighbour, joins: true },
    { name: 'bomb', onPlace: () => world.put([1, 0, 0], 'air') },
  );
  world.put([1, 0, 0], 'ear');
  world.place([0, 0, 0], 'bomb');
  expect([world.nameAt(1, 0, 0), onNeighbour.mock.calls]).toEqual(['air', []]);
});

test('what falls together comes as single cells in one patch, each with its own block and data', async () => {
  const world = await builder();
  for (const x of [-1, 0, 1, 3]) world.put([x, 0, 0], 'fence', { data: x });
  const [patches, changes] = [record(world, 'patch'), record(world, 'blockChanged')];
  world.place([2, 0, 0], 'wall');
  expect([-1, 0, 1, 2, 3].map((x) => [world.nameAt(x, 0, 0), world.getData(x, 0, 0)])).toEqual([
    ['fence[px=true]', -1],
    ['fence[nx=true,px=true]', 0],
    ['fence[nx=true,px=true]', 1],
    ['wall[nx=true,px=true]', undefined],
    ['fence[nx=true]', 3],
  ]);
  expect([patches.length, changes.map(({ x }) => x).sort()]).toEqual([1, [-1, 0, 1, 2, 3]]);
  world.setData(5, 0, 0, 'in the air');
  expect([world.place([5, 0, 0], 'air', { data: 'new' }), world.getData(5, 0, 0)]).toEqual([true, 'new']);
});
