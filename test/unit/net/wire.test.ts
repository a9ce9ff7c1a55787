import { expect, test } from 'vitest';
import { concatBytes, encodeJson } from '../../../src/base/bytes.ts';
import { SharedWorld } from '../../../src/net/shared-world.ts';
import { Track } from '../../../src/net/track.ts';
import { toClient, toServer } from '../../../src/net/wire/messages.ts';
import { encodePart } from '../../../src/net/wire/parts.ts';
import { Journal } from '../../../src/server/room/journal.ts';
import { Misconduct } from '../../../src/server/room/guest.ts';
import { HostedWorld } from '../../../src/server/room/hosted-world.ts';
import { Stage } from '../../../src/server/room/stage.ts';
import { encodeBlock } from '../../../src/storage/block-record.ts';
import { seal, unseal } from '../../../src/storage/checksum.ts';
import { identityOf } from '../../../src/terrain/built-in.ts';
import { createFlatGenerator } from '../../../src/terrain/flat.ts';
import { cellEdit } from '../../../src/world/edit.ts';
import { openWorld } from '../../../src/world/open-world.ts';
import { seededRandom } from '../../support/random.ts';

const generator = createFlatGenerator();
const blank = () => openWorld({ generator, store: false });

const source = await blank();
const paint = { name: 'paint', color: '#123456' };
let patch;
source.on('patch', ({ bytes }) => (patch = bytes));
source.setBlock(1, 2, 3, source.blocks.add(paint), { data: { a: [1] } });
const record = encodePart(
  cellEdit('cells', 1, 2, 3, source.blocks.id('paint'), '{"a":1}').sections[0],
  source.sections.edits.names,
);

const me = { id: 'me', name: 'Ada', role: 'owner' };
const box = { low: [-1, -1, -1], high: [0, 0, 0] };
const pose = {
  kind: 'pose',
  actor: 1,
  time: 2 ** 32 - 1,
  position: [-1e9, 0.5, 1e9],
  yaw: Math.PI / 2,
  pitch: -Math.PI / 4,
};
const welcome = {
  kind: 'welcome',
  me,
  worldName: 'Home',
  generator: identityOf(generator),
  spawn: { position: [0, 1, 2] },
  applied: 0,
};
const TO_SERVER = [
  pose,
  {
    kind: 'watch',
    id: 1,
    center: [0, 0, 0],
    detail: 4,
    reach: 40,
    isViewed: false,
    loaded: [box],
    others: [box],
  },
  { kind: 'chat', text: 'Grüß dich' },
  { kind: 'message', type: 'go', data: [1, { a: null }] },
  { kind: 'edit', seq: 1, patch },
  { kind: 'revert', seq: 2, target: 1, cause: 'undo' },
  { kind: 'use', seq: 3, cell: [1, 2, 3] },
  { kind: 'setTime', seq: 4, clock: { timeOfDay: 0.5, dayLength: 60 } },
  { kind: 'remove', seq: 5, player: 'x', reason: 'Why' },
  { kind: 'rollBack', seq: 6, player: 'ü'.repeat(64) },
  { kind: 'listEditors', seq: 7 },
];
const TO_CLIENT = [
  welcome,
  { kind: 'clock', timeOfDay: 0.5, dayLength: 60, problem: 'Why' },
  { kind: 'block', name: 'paint', definition: encodeBlock(paint) },
  { kind: 'section', step: 1, record },
  { kind: 'section', step: 8, record: { ...record, x: 9 } },
  { kind: 'change', editKind: 'cells', cause: 'edit', origin: 'x', record },
  { kind: 'watched', id: 1, isWhole: true },
  { kind: 'refused', seq: 1, reason: 'Why' },
  { kind: 'confirmed', seq: 2 },
  { kind: 'editors', seq: 3, editors: [{ id: 'x', name: 'Eve', edits: 2 }] },
  { kind: 'actor', actor: 1, id: 'x', type: 'player', player: me, data: {}, label: 'Ada', isFlying: false },
  pose,
  { kind: 'gone', actor: 2 },
  { kind: 'teleport', position: [1, 2, 3] },
  { kind: 'chat', from: me, text: 'Hi' },
  { kind: 'message', type: 'go', data: 1 },
  { kind: 'goodbye', reason: 'Why', isFinal: true },
];

function decoded(direction, batch) {
  const messages = [];
  direction.decode(batch, (message) => messages.push(message));
  return messages;
}

function damaged(bytes, random) {
  const copy = Uint8Array.from(bytes);
  const at = random.int(copy.length);
  if (random() < 0.1) return copy.subarray(0, at);
  copy[at] = [random.int(256), copy[at] + 1, copy[at] - 1, 255, 0][random.int(5)];
  return copy;
}

const ODD = [
  null,
  -1,
  0.5,
  2 ** 32,
  1e300,
  '',
  'a'.repeat(600),
  '\u0000',
  [],
  [1, 2],
  {},
  true,
  '__proto__',
  [1e9, -1e9, 1e9],
];

/** One message with a damaged byte, an odd field, or a damaged patch under a right checksum. */
function mutated(direction, message, random) {
  const keys = Object.keys(message).filter((key) => key !== 'kind');
  if (message.patch && random() < 0.7)
    return direction.encode({ ...message, patch: seal('patch', damaged(unseal('patch', patch), random)) });
  const isJson = Buffer.from(direction.encode(message)).includes(encodeJson(keys[0]));
  if (!isJson || random() < 0.5) return damaged(direction.encode(message), random);
  return direction.encode({ ...message, [keys[random.int(keys.length)]]: ODD[random.int(ODD.length)] });
}

test('every message comes back as it was sent', () => {
  for (const [direction, messages] of [
    [toServer, TO_SERVER],
    [toClient, TO_CLIENT],
  ])
    expect(decoded(direction, concatBytes(messages.map((message) => direction.encode(message))))).toEqual(
      messages,
    );
});

test('a server that is sent damaged messages drops or refuses them, and nothing else fails', async () => {
  const [random, { blocks, saves }] = [seededRandom(1), await blank()];
  const [failures, outcomes] = [[], { dropped: 0, edit: 0, refused: 0 }];
  const world = new HostedWorld(blocks, saves);
  const stage = new Stage(world, false, ({ kind, error }) =>
    kind === 'failure' ? failures.push(error) : outcomes[kind]++,
  );
  const socket = { unread: 0, send: (batch) => decoded(toClient, batch), close() {} };
  for (let round = 0; round < 1500; round++) {
    const guest = stage.enter({ ...me, session: `${round}`, linkId: 'link' }, socket, 1);
    const victim = random() < 0.3 ? TO_SERVER[4] : TO_SERVER[random.int(TO_SERVER.length)];
    try {
      guest.receive(0, mutated(toServer, victim, random));
    } catch (error) {
      expect(error).toBeInstanceOf(Misconduct);
      outcomes.dropped++;
    }
    stage.leave(guest);
  }
  stage.stop();
  expect(failures).toEqual([]);
  expect(Math.min(outcomes.dropped, outcomes.edit, outcomes.refused)).toBeGreaterThan(20);
  expect(new Journal(world).standing().length).toBeGreaterThan(20);
  await world.close();
});

test('a client that is sent damaged messages throws or carries on, and its world stays whole', async () => {
  const [random, { blocks, saves }] = [seededRandom(2), await blank()];
  const world = new SharedWorld(blocks, saves, { send() {}, close() {} }, welcome);
  const outcomes = { thrown: 0, taken: 0 };
  for (let round = 0; round < 3000; round++) {
    try {
      const messages = decoded(
        toClient,
        mutated(toClient, TO_CLIENT[1 + random.int(TO_CLIENT.length - 1)], random),
      );
      world.sync.received(messages.filter(({ kind }) => kind !== 'welcome'));
      outcomes.taken++;
    } catch (error) {
      expect(error.message).not.toMatch(/Cannot read prop|is not a function|is not iterable/);
      outcomes.thrown++;
    }
    world.sync.others.advance();
  }
  expect(Math.min(outcomes.thrown, outcomes.taken)).toBeGreaterThan(300);
  world.sync.received(decoded(toClient, concatBytes(TO_CLIENT.map((message) => toClient.encode(message)))));
  expect([blocks.get(world.getBlock(1, 2, 3)).name, world.getData(1, 2, 3)]).toEqual(['paint', { a: 1 }]);

  world.sync.received([
    { kind: 'block', name: 'spy', definition: encodeBlock({ name: 'spy', textures: '/pixel.png' }) },
  ]);
  expect(blocks.has('spy')).toBe(false);
  await world.close();
});

test('a full journal forgets its oldest edits, in memory and in the records', async () => {
  const world = await blank();
  const journal = new Journal(world, 200_000);
  for (let seq = 1; seq <= 3000; seq++) {
    const edit = cellEdit('cells', seq, 0, 0, 1);
    world.write(edit, 'x', 'edit', (back) =>
      journal.add({ cause: 'edit', player: 'x', session: 's', seq, target: 0 }, edit.sections, back.sections),
    );
    journal.commit();
  }
  const kept = new Journal(world).standing();
  expect(kept.map(({ seq }) => seq)).toEqual(journal.standing().map(({ seq }) => seq));
  expect([kept[0].seq, kept.length > 200, kept.length < 700]).toEqual([3000, true, true]);
  expect(journal.reversalOf(journal.standing().at(-1)).sections.length).toBe(1);
});

test('poses that arrive late and unevenly are played back at an even speed', () => {
  const [random, track, speed] = [seededRandom(3), new Track(), 0.005];
  let arrival = 0;
  const poses = Array.from({ length: 100 }, (_, at) => {
    const time = 100 * at + random.int(16);
    arrival = Math.max(arrival, 70_000 + time + 200 + random.int(80));
    return { arrival, time, position: [speed * time, 0, 0], yaw: 0, pitch: 0 };
  });
  const steps = [];
  for (let now = 70_000, before = 0; now < 79_000; now += 16) {
    while (poses[0].arrival <= now) track.add(poses.shift(), now);
    track.advance(now);
    if (now > 71_000) steps.push((track.position[0] - before) / (16 * speed));
    before = track.position[0];
  }
  expect(Math.min(...steps)).toBeGreaterThan(0.85);
  expect(Math.max(...steps)).toBeLessThan(1.15);
});
