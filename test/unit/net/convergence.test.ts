import { afterAll, expect, test, vi } from 'vitest';
import { Journal } from '../../../src/server/room/journal.ts';
import { seededRandom } from '../../support/random.ts';
import { heard, nameAt, until, useServer } from './support.ts';

// The cells lie across the borders of four sections.
const CELLS = [30, 31, 32, 33].flatMap((x) => [31, 32, 33].map((z) => [x, 20, z]));
const NAMES = ['bricks', 'glass', 'log', 'sand'];
const FORBIDDEN = 'sand';

let hosted;
const server = useServer({
  game: {
    setup: (world) =>
      (hosted = world).on('beforeEdit', ({ forEach, cancel }) =>
        forEach((x, y, z, id) => id === world.blocks.id(FORBIDDEN) && cancel('No sand.')),
      ),
  },
});

/** The rules of a shared world on a plain map. A cell is `{ name, data }`, or absent. */
class Model {
  cells = new Map();
  log = [];

  get contents() {
    return CELLS.map((cell) => this.cells.get(`${cell}`)).map((cell) => [cell?.name ?? 'air', cell?.data]);
  }

  edit(player, changes, cause = 'edit') {
    const before = new Map([...changes.keys()].map((key) => [key, this.cells.get(key)]));
    for (const [key, value] of changes) this.cells.set(key, value);
    return this.log[this.log.push({ player, after: changes, before, stands: cause !== 'undo' }) - 1];
  }

  revert(entry, cause) {
    const later = this.log.slice(this.log.indexOf(entry) + 1);
    const isOwn = ([key]) =>
      JSON.stringify(this.cells.get(key)) === JSON.stringify(entry.after.get(key)) &&
      !later.some((other) => other.stands && other.player !== entry.player && other.after.has(key));
    const changes = new Map([...entry.before].filter(isOwn));
    entry.stands = false;
    return this.edit(entry.player, changes, cause);
  }
}

const { add } = Journal.prototype;
afterAll(() => vi.restoreAllMocks());

const contentsOf = (world) => CELLS.map((cell) => [nameAt(world, ...cell), world.getData(...cell)]);

test.each([1, 2, 3])(
  'with delays, drops, refusals and undo, all end as a plain map does (seed %i)',
  async (seed) => {
    const random = seededRandom(seed);
    const turns = [];
    vi.spyOn(Journal.prototype, 'add').mockImplementation(function (heading, ...edits) {
      turns.push({ ...heading, contents: contentsOf(hosted) });
      add.call(this, heading, ...edits);
    });
    const links = await server.addWorld();
    const players = await Promise.all(
      [0, 1, 2].map(async (number) => {
        const wire = await server.wire(links.builder);
        const world = await server.join(wire.link, `Player ${number}`);
        const pace = seededRandom(10 * seed + number);
        wire.delay = () => pace.int(30);
        return {
          wire,
          world,
          deeds: new Map(),
          done: [],
          undone: [],
          refusals: heard(world, 'refused'),
          forbidden: 0,
        };
      }),
    );

    for (let step = 0; step < 150; step++) {
      const player = players[random.int(3)];
      const { world, wire, deeds, done, undone } = player;
      const [choice, name, [x, y, z]] = [random(), NAMES[random.int(4)], CELLS[random.int(CELLS.length)]];
      const note = (deed) => (deeds.set(world.sync.actions.lastSeq, deed), deed);
      const edited = (cells, value) => {
        if (name === FORBIDDEN) return player.forbidden++;
        done.push(note({ changes: new Map(cells.map((cell) => [`${cell}`, value])) }));
      };
      // Whether a refused edit is still a step depends on when the refusal comes, so it is made none.
      const options = { undoable: name !== FORBIDDEN };
      if (choice < 0.35) {
        world.setBlock(x, y, z, world.blocks.id(name), { ...options, data: step });
        edited([[x, y, z]], { name, data: step });
      } else if (choice < 0.6) {
        world.fill({ min: [30, y, 31], max: [x + 1, y + 1, z + 1] }, world.blocks.id(name), options);
        edited(
          CELLS.filter((cell) => cell[0] <= x && cell[2] <= z),
          { name },
        );
      } else if (choice < 0.9) {
        const [cause, from, to] = choice < 0.8 ? ['undo', done, undone] : ['redo', undone, done];
        expect(world.history[cause]()).toBe(from.length > 0);
        if (from.length > 0) to.push(note({ target: from.pop(), cause }));
      } else if (choice < 0.94) wire.cut();
      else world.setPose({ position: [random.int(2) * 5000, 0, 0] });
      if (choice < 0.6 && name !== FORBIDDEN) undone.length = 0;
      if (random() < 0.5) await new Promise((resolve) => setTimeout(resolve, random.int(12)));
    }
    await Promise.allSettled(players.map(({ world }) => world.flush()));

    // The order in which the server did the actions is all that the model takes from it.
    const model = new Model();
    for (const { player: id, seq, contents } of turns) {
      const deed = players.find(({ world }) => world.me.id === id).deeds.get(seq);
      expect(deed.entry, 'An action was done twice.').toBeUndefined();
      deed.entry = deed.changes ? model.edit(id, deed.changes) : model.revert(deed.target.entry, deed.cause);
      expect(contents).toEqual(model.contents);
    }
    const expected = model.contents;
    for (const { world, deeds, refusals, forbidden } of players) {
      expect(
        [...deeds.values()].filter(({ entry }) => !entry),
        'Actions were lost.',
      ).toEqual([]);
      expect(refusals.length).toBe(forbidden);
      await world.loadRegion({ min: [30, 20, 31], max: [34, 21, 34] });
      await until(() => expect(contentsOf(world)).toEqual(expected));
    }
    expect(contentsOf(await server.join(links.visitor))).toEqual(expected);
  },
);
