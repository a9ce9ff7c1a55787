// Everything at once, against plain maps: edits, undos, loads, ticks, store failures, second tabs and reopenings.
import { addDefaultBlocks, BlockRegistry } from 'chunkwright';
import { expect, test } from 'vitest';
import { seededRandom } from '../../support/random.ts';
import { TestStore } from '../storage/helpers.ts';
import { around, cellsOf, testWorld } from './support.ts';

/** It straddles eight sections. Water is put only in its middle, so the flood stays in them. */
const AREA = around(3);
const CELLS = [...cellsOf(AREA)];
const NAMES = ['air', 'sand', 'log[axis=x]', 'red_flower', 'water', 'stone'];
const groundAt = ([, y]) => (y < 0 ? 'stone' : 'air');

/** A world, and what it should hold: a list of maps to step through, from cells to [name, data]. */
async function openTab(store, id, contents, random) {
  const blocks = new BlockRegistry();
  for (let count = random.int(4); count > 0; count--) blocks.add({ name: `shift ${count}` });
  const world = await testWorld({ store, id, blocks: addDefaultBlocks(blocks), load: false });
  return { world, states: [contents], position: 0, releases: [], userData: { ...world.saves.userData } };
}

const contentsOf = (tab) => tab.states[tab.position];

/** Where flowing water may lie, it stands for what it covers. */
function expectContents(world, contents) {
  const wrong = CELLS.filter((cell) => {
    const [name, data] = contents.get(String(cell)) ?? [];
    const wanted = name ?? (world.isLoaded(...cell) ? groundAt(cell) : 'air');
    const isFlooded = world.nameAt(...cell).startsWith('water[') && ['air', 'red_flower'].includes(wanted);
    return (world.nameAt(...cell) !== wanted && !isFlooded) || world.getData(...cell) !== data;
  });
  expect(wrong).toEqual([]);
}

function edit(tab, random) {
  const { world } = tab;
  const next = new Map(contentsOf(tab));
  const editOnce = () => {
    const [min, name, kind] = [
      CELLS[random.int(CELLS.length)],
      NAMES[random.int(NAMES.length)],
      random.int(4),
    ];
    if (kind === 0) {
      const box = { min, max: min.map((low) => Math.min(low + 1 + random.int(3), 3)) };
      for (const cell of cellsOf(box)) next.set(String(cell), [name]);
      return world.fill(box, world.blocks.id(name));
    }
    const data = kind === 1 ? undefined : random.int(1e9);
    const isMade = kind === 3 ? world.setData(...min, data) : world.put(min, name, { data });
    if (isMade) next.set(String(min), [kind === 3 ? next.get(String(min))?.[0] : name, data]);
    return isMade;
  };
  const made =
    random() < 0.2 ? world.history.group(() => [editOnce(), editOnce(), editOnce()]) : [editOnce()];
  if (made.includes(true)) tab.states = [...tab.states.slice(0, ++tab.position), next];
}

async function restingBlocks(world) {
  await world.loadRegion(around(32));
  world.settle();
  return [...cellsOf({ min: [-11, -3, -11], max: [11, 3, 11] })].map((cell) => world.nameAt(...cell)).join();
}

test.for(Array.from({ length: 12 }, (_, seed) => seed))(
  'nothing is lost, and nothing comes back (seed %i)',
  async (seed) => {
    const random = seededRandom(seed);
    const store = new TestStore();
    store.delay = async () => {
      for (let turns = random.int(8); turns > 0; turns--) await undefined;
    };
    /** What each world in the store must hold, as of its last confirmed save. */
    const durable = new Map([['home', { contents: new Map(), userData: {} }]]);
    const flushes = [];
    let tabs = [await openTab(store, 'home', new Map(), random)];
    await tabs[0].world.flush();
    const mirror = await testWorld({ load: seed % 2 === 0 && around(32), blocks: addDefaultBlocks() });
    const follow = ({ world }) => world.on('patch', ({ bytes }) => mirror.applyPatch(bytes));
    follow(tabs[0]);

    async function confirm(tab, finish) {
      store.failing = [];
      await finish();
      const { id, isGuest } = tab.world.saves.current;
      if (!isGuest) durable.set(id, { contents: contentsOf(tab), userData: { ...tab.userData } });
      return id;
    }

    for (let step = 0; step < 150; step++) {
      const tab = tabs[random.int(tabs.length)];
      const { world } = tab;
      const choice = random.int(30);
      if (choice < 10) edit(tab, random);
      else if (choice < 13) expect(world.history.undo()).toBe(tab.position > 0 && tab.position-- > 0);
      else if (choice < 15)
        expect(world.history.redo()).toBe(tab.position < tab.states.length - 1 && ++tab.position > 0);
      else if (choice < 18)
        tab.releases.push(await world.loadRegion(around(1, CELLS[random.int(CELLS.length)])));
      else if (choice < 19) tab.releases.splice(0).forEach((release) => release());
      else if (choice < 22) for (let ticks = random.int(15); ticks > 0; ticks--) world.tick();
      else if (choice < 23) world.saves.userData.step = tab.userData.step = step;
      else if (choice < 25)
        store.failing = random() < 0.6 ? ['write', 'headers', 'read'].slice(0, 1 + random.int(3)) : [];
      else if (choice < 28) flushes.push(world.flush().catch(() => {}));
      else if (tabs.length === 1 && choice === 28) {
        const id = await confirm(tab, () => world.flush());
        tabs.push(await openTab(store, id, contentsOf(tab), random));
      } else {
        // The second tab goes first, so that the first keeps its id and its mirror.
        for (const other of tabs.toReversed()) await confirm(other, () => other.world.close());
        expect(tabs[0].world.saves.current.id).toBe('home');
        tabs = [await openTab(store, 'home', contentsOf(tabs[0]), random)];
        expect(tabs[0].userData).toEqual(durable.get('home').userData);
        follow(tabs[0]);
      }
      for (let turns = random.int(10); turns > 0; turns--) await undefined;
      for (const other of tabs) expectContents(other.world, contentsOf(other));
      expectContents(mirror, contentsOf(tabs[0]));
    }

    const resting = await restingBlocks(tabs[0].world);
    await mirror.loadRegion(around(32));
    expect(
      [...cellsOf({ min: [-11, -3, -11], max: [11, 3, 11] })].map((cell) => mirror.nameAt(...cell)).join(),
    ).toBe(resting);
    for (const tab of tabs.toReversed()) await confirm(tab, () => tab.world.close());
    await Promise.all(flushes);

    expect([...(await store.headers()).keys()].sort()).toEqual([...durable.keys()].sort());
    for (const [id, { contents, userData }] of durable) {
      const [saved, fresh] = [await testWorld({ store, id }), await testWorld()];
      for (const [key, [name]] of contents) if (name) fresh.put(key.split(',').map(Number), name);
      expectContents(saved, contents);
      expect([saved.saves.userData, saved.notices]).toEqual([userData, []]);
      expect(await restingBlocks(saved)).toBe(await restingBlocks(fresh));
    }
  },
);
