import { addDefaultBlocks } from 'chunkwright';
import { expect, test } from 'vitest';
import { StepHistory } from '../../../src/world/history.ts';
import { Saves } from '../../../src/world/saving/saves.ts';
import { World } from '../../../src/world/world.ts';
import { seededRandom } from '../../support/random.ts';
import { around, cellsOf, record, STONE_GROUND, testWorld } from './support.ts';

const [ADA, BOB] = [{ origin: 'ada' }, { origin: 'bob' }];
const row = (world, length = 3) => Array.from({ length }, (_, x) => world.nameAt(x, 0, 0)).join(' ');

async function worldWithHistoryOf(bytes) {
  const [blocks, wish] = [addDefaultBlocks(), { generator: STONE_GROUND }];
  const saves = new Saves(blocks, undefined, wish, false);
  await saves.start(wish);
  return new World(blocks, saves, (editor) => new StepHistory(editor, bytes));
}

test('a group is one step and one patch, also when it nests, overlaps itself or throws', async () => {
  const world = await testWorld();
  const { history } = world;
  world.put([0, 0, 0], 'sand', { data: 1 });
  const result = history.group(() => {
    world.put([0, 0, 0], 'snow', { ...ADA, data: 2 });
    history.group(() => world.fill({ min: [0, 0, 0], max: [40, 1, 1] }, 1));
    world.put([1, 0, 0], 'log', { data: 3 });
    return 'done';
  });
  expect(() => history.group(() => (world.put([2, 0, 0], 'ice'), JSON.parse('{')))).toThrow(SyntaxError);
  history.group(() => {});
  expect([result, row(world), history.undo(), row(world)]).toEqual([
    'done',
    'grass log ice',
    true,
    'grass log grass',
  ]);

  const [patches, regions] = [record(world, 'patch'), record(world, 'regionChanged')];
  history.undo(ADA);
  expect([row(world), world.getData(0, 0, 0), world.nameAt(39, 0, 0)]).toEqual(['sand air air', 1, 'air']);
  history.redo();
  expect([row(world), world.getData(0, 0, 0), world.getData(1, 0, 0)]).toEqual([
    'grass log grass',
    undefined,
    3,
  ]);
  expect(patches.map(({ origin, cause }) => `${origin} ${cause}`)).toEqual(['ada undo', 'ada redo']);
  expect(regions).toEqual(Array(2).fill({ min: [0, 0, 0], max: [40, 1, 1] }));
  expect(() => history.group(async () => {})).toThrow('must not be async');
  expect(() => history.group()).toThrow('must be a function');
});

test('an undo inside a group ends it, and what follows is a step of its own', async () => {
  const world = await testWorld();
  world.history.group(() => {
    world.put([0, 0, 0], 'sand');
    world.history.undo();
    world.put([1, 0, 0], 'snow');
    world.put([2, 0, 0], 'snow');
  });
  expect([row(world), world.history.undo(), row(world), world.history.canUndo]).toEqual([
    'air snow snow',
    true,
    'air air air',
    false,
  ]);
});

test("one origin's undo spares what others did since, and leaves them no ghost to bring back", async () => {
  const world = await testWorld();
  world.fill({ min: [0, 0, 0], max: [4, 1, 1] }, world.blocks.id('sand'), ADA);
  world.put([1, 0, 0], 'snow', BOB);
  world.put([2, 0, 0], 'ice', { ...BOB, undoable: false });
  world.setData(3, 0, 0, 'mine', { ...BOB, undoable: false });
  expect([world.history.undo({ origin: 'cy' }), world.history.undo(ADA), row(world, 4)]).toEqual([
    false,
    true,
    'air snow ice sand',
  ]);
  expect([world.history.undo(BOB), row(world, 4), world.history.canUndo]).toEqual([
    true,
    'air air ice sand',
    false,
  ]);
});

test('a new edit ends the redoing, but not for another origin that asks', async () => {
  const world = await testWorld();
  const { history } = world;
  world.fill({ min: [0, 0, 0], max: [2, 1, 1] }, world.blocks.id('sand'), ADA);
  world.put([2, 0, 0], 'snow', BOB);
  history.undo(BOB);
  history.undo(ADA);
  world.put([1, 0, 0], 'ice', BOB);
  expect([history.canRedo, history.redo(), history.redo(BOB)]).toEqual([false, false, false]);
  expect([history.redo(ADA), row(world)]).toEqual([true, 'sand ice air']);
  expect(history.bytes).toBe(2 * 524);
  history.clear();
  expect([history.bytes, history.canUndo]).toEqual([0, false]);
});

test.for([1, 2, 3])(
  'after undoing by origin, the world is as if those steps had never been (seed %i)',
  async (seed) => {
    const random = seededRandom(seed);
    const world = await testWorld({ load: seed > 1 && around(32) });
    const origins = ['ada', 'bob', 'cy'];
    let steps = [];
    for (let turn = 0; turn < 150; turn++) {
      const origin = origins[random.int(3)];
      if (random() < 0.45) {
        const index = steps.findLastIndex((step) => step.origin === origin);
        expect(world.history.undo({ origin })).toBe(index >= 0);
        steps = steps.filter((_, other) => other !== index);
      } else {
        const min = [0, 1, 2].map(() => random.int(4) - 3);
        const isFill = random() < 0.6;
        const box = { min, max: min.map((low) => low + 1 + (isFill ? random.int(3) : 0)) };
        const [id, data] = [4 + random.int(3), isFill ? undefined : turn];
        if (isFill) world.fill(box, id, { origin });
        else world.setBlock(...min, id, { origin, data });
        steps.push({ origin, cells: new Set([...cellsOf(box)].map(String)), holds: [id, data] });
      }
      const cells = [...cellsOf(around(3))];
      const untouched = (y) => [seed > 1 && y < 0 ? 3 : 0, undefined];
      expect(cells.map((cell) => [world.getBlock(...cell), world.getData(...cell)]).join()).toBe(
        cells
          .map((cell) => steps.findLast((step) => step.cells.has(String(cell)))?.holds ?? untouched(cell[1]))
          .join(),
      );
    }
  },
);

test('a listener that edits while it hears of an undo ends the redoing', async () => {
  const world = await testWorld();
  world.put([0, 0, 0], 'sand');
  const stop = world.on('blockChanged', () => (stop(), world.put([1, 0, 0], 'snow')));
  world.history.undo();
  expect([world.history.canRedo, world.history.undo(), row(world), world.history.canUndo]).toEqual([
    false,
    true,
    'air air air',
    false,
  ]);
});

test('history keeps to its bound by forgetting the oldest steps', async () => {
  const world = await worldWithHistoryOf(20_000);
  for (let x = -30; x < 30; x++) {
    world.setBlock(x, 0, 0, 1);
    expect(world.history.bytes).toBeLessThanOrEqual(20_000);
  }
  let steps = 0;
  while (world.history.undo()) steps++;
  expect(steps).toBeGreaterThan(((7 / 8) * 20_000) / 524 - 1);
  expect([world.getBlock(29 - steps, 0, 0), world.getBlock(30 - steps, 0, 0)]).toEqual([1, 0]);
});

test.for([
  ['a fill', (world) => world.fill({ min: [0, 0, 0], max: [32 * 50, 1, 1] }, 1)],
  ['data', (world) => world.setData(0, 0, 0, 'a'.repeat(10_000))],
  [
    'a group',
    (world) =>
      world.history.group(() => Array.from({ length: 50 }, (_, x) => world.setBlock(32 * x, 0, 0, 1))),
  ],
])('%s larger than the history empties it', async ([, edit]) => {
  const world = await worldWithHistoryOf(20_000);
  world.setBlock(0, 5, 0, 1);
  edit(world);
  expect([world.history.canUndo, world.history.bytes]).toEqual([false, 0]);
});

test('a step counts its runs and data, before and after, wherever it moves', async () => {
  const world = await testWorld();
  const { history } = world;
  history.group(() => [0, 2, 2].forEach((x, data) => world.put([x, 0, 0], 'sand', { data: 100 + data })));
  const bytes = 2 * (256 + 12) + 2 * (64 + 2 * 3);
  expect([history.bytes, (history.undo(), history.bytes), (history.redo(), history.bytes)]).toEqual([
    bytes,
    bytes,
    bytes,
  ]);
  history.undo();
  world.put([5, 0, 0], 'sand');
  expect(history.bytes).toBe(524);
});

test('a history may be exactly full, frees an eighth when it is over, and never the newest step', async () => {
  const world = await worldWithHistoryOf(16 * 524);
  const counts = Array.from(
    { length: 18 },
    (_, x) => (world.setBlock(x, 0, 0, 1), world.history.bytes / 524),
  );
  expect(counts.slice(14)).toEqual([15, 16, 14, 15]);
  world.fill({ min: [0, 1, 0], max: [16 * 32, 2, 1] }, 1);
  expect([world.history.bytes / 524, world.history.undo(), world.history.canUndo]).toEqual([16, true, false]);
  world.setBlock(0, 2, 0, 1, ADA);
  expect([world.history.bytes, world.history.redo({ origin: 'local' })]).toEqual([524, false]);
});

test('a group of single cells is undone as cells, and one that is cleared goes on as a new step', async () => {
  const world = await testWorld();
  const { history } = world;
  history.group(() => {
    world.put([0, 0, 0], 'sand');
    history.clear();
    history.group(() => world.put([1, 0, 0], 'snow'));
    world.put([2, 0, 0], 'snow');
  });
  const [cells, regions] = [record(world, 'blockChanged'), record(world, 'regionChanged')];
  history.undo();
  expect([row(world), cells.length, regions, history.canUndo]).toEqual(['sand air air', 2, [], false]);
  history.clear();
  for (const x of [1, 2]) world.put([x, 0, 0], 'ice');
  history.undo();
  expect(row(world)).toBe('sand ice air');
});

test('an undo that has nothing left to take back is a step without a patch', async () => {
  const world = await testWorld();
  world.put([0, 0, 0], 'sand', ADA);
  world.put([0, 0, 0], 'snow', { undoable: false });
  const [patches, proposals] = [record(world, 'patch'), record(world, 'beforeEdit')];
  expect([world.history.undo(ADA), patches, proposals, world.history.canUndo, row(world, 1)]).toEqual([
    true,
    [],
    [],
    false,
    'snow',
  ]);
});

test('a plain undo takes back the whole step, and a redo by origin spares nothing that it undid', async () => {
  const world = await testWorld();
  world.put([0, 0, 0], 'sand', ADA);
  world.put([0, 0, 0], 'snow', { undoable: false });
  world.history.undo();
  expect(row(world, 1)).toBe('air');

  world.put([1, 0, 0], 'ice', BOB);
  world.put([2, 0, 0], 'ice', BOB);
  world.history.undo(BOB);
  world.history.undo(BOB);
  world.history.redo(ADA);
  world.history.redo(BOB);
  expect(row(world)).toBe('snow ice air');
});

test('a listener may clear the history while it is asked about an undo', async () => {
  const world = await testWorld();
  world.put([0, 0, 0], 'sand');
  const stop = world.on('beforeEdit', () => (stop(), world.history.clear(), world.put([1, 0, 0], 'snow')));
  world.history.undo();
  expect([row(world), world.history.bytes, world.history.undo(), row(world)]).toEqual([
    'air snow air',
    2 * 524,
    true,
    'air air air',
  ]);
});
