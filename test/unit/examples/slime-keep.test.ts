import { readdirSync, readFileSync } from 'node:fs';
import { Character, MemoryStore, openWorld } from 'chunkwright';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { generator, START } from '../../../examples/slime-keep/level.js';
import { setUp } from '../../../examples/slime-keep/rules.js';
import { game } from '../../../examples/slime-keep/together/game.js';
import { seededRandom } from '../../support/random.ts';
import { aimOf, directionTo, tutorialSteps } from '../../support/slime-keep.ts';
import { heard, nameAt, until, useServer } from '../net/support.ts';

const FOLDER = 'examples/slime-keep';
const FIELD = { min: [-32, -16, -32], max: [32, 32, 32] };
const FEET = START.with(1, START[1] - 1.62);
const AT_DOOR = [0.5, 1, 5];
const NORTH = [0, 0, -1];
const read = (file) => readFileSync(`${FOLDER}/${file}`, 'utf8');
const stateOf = (world) => world.entities.near(START, 99, 'keep')[0]?.data;

test('the game has at most 200 lines, and stands on the public API', () => {
  const texts = readdirSync(FOLDER)
    .filter((file) => file.includes('.'))
    .map(read);
  const lines = texts.join('').trimEnd().split('\n');
  expect(lines.length).toBeGreaterThan(100);
  expect(lines.length).toBeLessThanOrEqual(200);
  expect(lines.filter((line) => line.length > 110 || line.includes('prettier-ignore'))).toEqual([]);
  for (const [, from] of texts.join('').matchAll(/from '(.*)'/g))
    expect(from).toMatch(/^(chunkwright|\.\/\w+\.js)$/);
});

test('the tutorial ends with the very files of the example', () => {
  const files = readdirSync(FOLDER, { recursive: true })
    .map((file) => file.replaceAll('\\', '/'))
    .filter((file) => /\.(js|html)$/.test(file) && !file.includes('dist/'));
  const { 'try.js': _trial, ...written } = Object.assign({}, ...tutorialSteps());
  expect(written).toEqual(Object.fromEntries(files.map((file) => [file, read(file)])));
});

describe('alone', () => {
  beforeEach(() => void vi.spyOn(Math, 'random').mockImplementation(seededRandom(1)));
  afterEach(() => void vi.restoreAllMocks());

  async function begin(store = false) {
    const world = await openWorld({ id: 'keep', generator, store });
    onTestFinished(() => world.close());
    await world.loadRegion(FIELD);
    const events = [];
    const click = setUp(world, (event) => events.push(event));
    const player = world.entities.spawn('player', { position: FEET, saved: false });
    world.tick();
    return { world, events, player, click: (direction) => click(player, direction), state: stateOf(world) };
  }

  test('a good player wins, and the best score is kept', async () => {
    const store = new MemoryStore();
    const { world, events, player, click, state } = await begin(store);
    const body = new Character(world);
    body.moveTo(FEET);
    for (let tick = 0; tick < 6000 && !events.includes('win'); tick++) {
      const eyes = body.position.with(1, body.position[1] + 1.62);
      const direction = directionTo(aimOf(world, eyes), eyes);
      const [x, , z] = direction;
      body.step(1 / 60, { x: x / Math.hypot(x, z), z: z / Math.hypot(x, z), rise: 1 });
      player.moveTo(body.position);
      if (tick % 12 === 0) click(direction);
      world.tick();
    }
    expect(events).toEqual(expect.arrayContaining(['start', 'throw', 'pop', 'gem', 'win']));
    expect(nameAt(world, 0, 1, -2)).toContain('open=true');
    expect(state.score).toBeGreaterThan(10 * 50);
    await world.close();
    const again = await begin(store);
    expect(again.state).toMatchObject({ best: state.score, hearts: 0, gems: 0 });
    expect([nameAt(again.world, 0, 1, 3), nameAt(again.world, 0, 1, -2)]).toEqual(['door', 'chest']);
  });

  test('the door is locked without gems, and one who does nothing is caught', async () => {
    const { world, events, player, click, state } = await begin();
    const run = (ticks) => Array.from({ length: ticks }, () => world.tick());
    click(NORTH);
    player.moveTo(AT_DOOR);
    run(10);
    click(NORTH);
    expect([events, nameAt(world, 0, 1, 3)]).toEqual([['start', 'locked'], 'door']);
    run(1500);
    expect(events.slice(2).join(' ')).toBe('hurt hurt hurt hurt hurt lose');
    expect([...world.entities].map(({ type }) => type)).toEqual(['keep', 'player']);
    click(NORTH);
    expect(state.hearts).toBe(5);
  });
});

describe('together', () => {
  let hosted;
  const server = useServer({ game: { ...game, setup: (world) => game.setup((hosted = world)) } });

  test('two share the gems and the win, and the server decides', async () => {
    const { builder } = await server.addWorld({ generator });
    const [ada, bob] = [await server.join(builder, 'Ada'), await server.join(builder, 'Bob')];
    await Promise.all([hosted, ada, bob].map((world) => world.loadRegion(FIELD)));
    const [messages, refusals] = [heard(bob, 'message'), heard(bob, 'refused')];
    const clickUntil = (player, direction, check) => until(() => (player.send('click', direction), check()));
    const hasHeard = (event) => () => expect(messages.map(({ type }) => type)).toContain(event);
    // Only the slimes of this test take part.
    const spawn = hosted.entities.spawn.bind(hosted.entities);
    hosted.entities.spawn = (type, options) => type !== 'slime' && spawn(type, options);
    ada.setPose({ position: AT_DOOR });
    bob.setPose({ position: [0.5, 12, 0.5] });
    await until(() => expect([...bob.players.values()].map(({ position }) => position)).toEqual([AT_DOOR]));

    await clickUntil(ada, NORTH, hasHeard('locked'));
    bob.useBlock(0, 1, 3);
    await until(() => expect(refusals).toEqual([{ reason: 'Fight fair.' }]));
    expect([hosted, bob].map((world) => nameAt(world, 0, 1, 3))).toEqual(['door', 'door']);
    for (const cheat of [[0, 99, 0], [0, '1', 0], 'up', null]) bob.send('click', cheat);
    bob.say('Done.');
    const chat = heard(ada, 'chat');
    await until(() => expect(chat).toHaveLength(1));
    expect(hosted.players.get(bob.me.id).entity.data).toEqual({});

    spawn('slimeling', { position: [0.5, 6, 0.5] }).attachTo(hosted.entities.near(START, 99, 'keep')[0]);
    await clickUntil(bob, [0, -1, 0], hasHeard('pop'));
    for (const { entity } of hosted.players.values())
      for (let count = 0; count < 5; count++) spawn('gem', { position: entity.position });
    for (const player of [ada, bob]) await until(() => expect(stateOf(player).gems).toBe(10));
    await clickUntil(ada, NORTH, () => expect(nameAt(bob, 0, 1, 3)).toContain('open=true'));
    bob.setPose({ position: [0.5, 1, 0] });
    await clickUntil(bob, directionTo([0.5, 1.4, -1.5], [0.5, 2.62, 0]), hasHeard('win'));
    for (const player of [ada, bob]) await until(() => expect(stateOf(player)).toEqual(stateOf(hosted)));
    expect(stateOf(ada).best).toBeGreaterThan(1500);
    expect(server.log).toEqual([]);
  });
});
