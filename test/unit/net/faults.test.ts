import { Client } from '@colyseus/sdk';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { parseLink } from '../../../src/net/link.ts';
import { MAX_FRAME_BYTES, PIECE_BYTES, PROTOCOL_VERSION } from '../../../src/net/wire/limits.ts';
import { toClient, toServer } from '../../../src/net/wire/messages.ts';
import { SqlStore } from '../../../src/server/database/sql-store.ts';
import { heard, nameAt, until, useServer } from './support.ts';

let hosted;
let proposals = [];
const server = useServer({
  game: {
    setup(world) {
      [hosted, proposals] = [world, []];
      world.on('beforeEdit', ({ bounds, cancel }) => {
        proposals.push(bounds.min[0]);
        if (bounds.min[0] === 13) cancel('Not at 13.');
      });
    },
  },
});
afterEach(() => vi.restoreAllMocks());

describe('nothing is lost or done twice', () => {
  test('when the connection drops before the confirmation, or before the edit', async () => {
    const links = await server.addWorld();
    const wire = await server.wire(links.builder);
    const [ada, bob] = [await server.join(wire.link), await server.join(links.builder)];
    const statuses = heard(ada, 'status');
    wire.holds.down = true;
    ada.setBlock(1, 20, 0, ada.blocks.id('bricks'));
    ada.setBlock(13, 20, 0, ada.blocks.id('bricks'));
    await until(() => expect(nameAt(bob, 1, 20, 0)).toBe('bricks'));
    bob.setBlock(1, 20, 0, bob.blocks.id('glass'));
    await bob.flush();
    wire.holds.up = true;
    ada.setBlock(2, 20, 0, ada.blocks.id('log'));
    const flushed = ada.flush();
    wire.cut();
    await expect(flushed).rejects.toThrow('Not at 13.');
    expect([1, 13, 2].map((x) => nameAt(ada, x, 20, 0))).toEqual(['glass', 'air', 'log']);
    expect(proposals).toEqual([1, 13, 1, 2]);
    expect(statuses.map(({ status }) => status)).toEqual(['reconnecting', 'connected']);
  });

  test('over a restart, and what was undone in the meantime is gone', async () => {
    const links = await server.addWorld();
    const wire = await server.wire(links.builder);
    const [ada, bob] = [await server.join(wire.link), await server.join(links.builder)];
    bob.setBlock(40, 20, 0, bob.blocks.id('glass'));
    await until(() => expect(nameAt(ada, 40, 20, 0)).toBe('glass'));
    wire.holds.down = true;
    ada.setBlock(1, 20, 0, ada.blocks.id('bricks'));
    await until(() => expect(nameAt(bob, 1, 20, 0)).toBe('bricks'));
    await server.restart(() => ada.setBlock(2, 20, 0, ada.blocks.id('log')));
    bob.history.undo();
    await bob.flush();
    wire.cut();
    await ada.flush();
    expect([1, 2, 40].map((x) => nameAt(ada, x, 20, 0))).toEqual(['bricks', 'log', 'air']);
    expect(proposals).toEqual([40, 2]);
  });

  test('while the database fails, and the server is stopped before it is back', async () => {
    const links = await server.addWorld();
    const ada = await server.join(links.builder);
    ada.setBlock(1, 20, 0, ada.blocks.id('bricks'));
    await ada.flush();
    const failing = vi.spyOn(SqlStore.prototype, 'write').mockRejectedValue(new Error('The disk is full.'));
    ada.setBlock(2, 20, 0, ada.blocks.id('log'));
    await until(() => expect(ada.problem).toMatch(/cannot save/));
    expect([ada.status, ada.unconfirmed]).toEqual(['connected', 1]);
    await server.restart(() => (expect(ada.unconfirmed).toBe(1), failing.mockRestore()));
    await ada.flush();
    const late = await server.join(links.visitor);
    expect([1, 2].map((x) => nameAt(late, x, 20, 0))).toEqual(['bricks', 'log']);
    expect([proposals, ada.problem]).toEqual([[2], undefined]);
  });
});

test('a world that cannot be read at first is waited for, and not taken for an empty one', async () => {
  const links = await server.addWorld();
  const ada = await server.join(links.builder);
  ada.setBlock(1, 20, 0, ada.blocks.id('bricks'));
  await ada.close();
  await server.restart();
  const failure = new Error('The database is away.');
  vi.spyOn(SqlStore.prototype, 'read').mockRejectedValueOnce(failure).mockRejectedValueOnce(failure);
  const late = await server.join(links.builder);
  expect([late.generator.name, nameAt(late, 1, 20, 0)]).toEqual(['flat', 'bricks']);
  expect(server.log.join()).toContain(failure.message);
});

/** Colyseus's own client, with none of our client's manners. */
async function rawClient(link, changes) {
  const { server: url, worldId: world, token } = parseLink(link);
  const request = {
    world,
    token,
    name: 'Raw',
    session: crypto.randomUUID(),
    protocol: PROTOCOL_VERSION,
    ...changes,
  };
  const room = await new Client(url).joinOrCreate('world', request);
  const [messages, batch] = [
    [],
    (...sent) => room.sendBytes(0, Buffer.concat(sent.map((message) => toServer.encode(message)))),
  ];
  room.reconnection.enabled = false;
  room.onMessage(0, (bytes) => toClient.decode(bytes, (message) => messages.push(message)));
  room.onMessage(1, () => {});
  const closed = new Promise((resolve) => room.onLeave(resolve));
  batch();
  await until(() => expect(messages[0]?.kind).toBe('welcome'));
  return { room, messages, batch, closed };
}

const POSE = { kind: 'pose', actor: 0, time: 0, position: [0, 0, 0], yaw: 0, pitch: 0 };
const use = (seq) => ({ kind: 'use', seq, cell: [0, 0, 0] });
const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));

describe('a client that misbehaves', () => {
  test.each([
    ['an unknown message', /malformed/, ({ room }) => room.sendBytes(0, Uint8Array.of(99, 0))],
    [
      'a field out of range',
      /malformed.*text/,
      ({ batch }) => batch({ kind: 'chat', text: 'a'.repeat(501) }),
    ],
    ["another of Colyseus's messages", /malformed/, ({ room }) => room.send('chat', { a: 1 })],
    ['an action twice', /twice/, ({ batch }) => batch(use(1), use(1))],
    ['a flood of poses', /too fast/, ({ batch }) => batch(...times(3000, () => POSE))],
    [
      'a flood of actions',
      /more than/,
      ({ batch }) => batch(...times(5000, (at) => ({ kind: 'edit', seq: at + 1, patch: new Uint8Array() }))),
    ],
    [
      'a batch without end',
      /is over/,
      ({ room }) => times(20, () => room.sendBytes(1, new Uint8Array(PIECE_BYTES))),
    ],
  ])('is dropped with a reason for %s, and the others play on', async (_, reason, misbehave) => {
    const links = await server.addWorld();
    const [ada, raw] = await Promise.all([server.join(links.builder), rawClient(links.visitor)]);
    misbehave(raw);
    await raw.closed;
    expect(raw.messages.at(-1)).toEqual({
      kind: 'goodbye',
      reason: expect.stringMatching(reason),
      isFinal: true,
    });
    ada.setBlock(0, 20, 0, 1);
    await ada.flush();
    await until(() => expect(ada.players.size).toBe(0));
  });

  test('is closed for a frame that is too large, and refused what its role or version does not allow', async () => {
    const links = await server.addWorld();
    await expect(rawClient(links.owner, { protocol: 0 })).rejects.toThrow(
      /version 0 of the protocol.*version 1/,
    );
    await expect(rawClient(links.owner, { world: 'home' })).rejects.toThrow(/wrong/);
    const raw = await rawClient(links.visitor);
    raw.batch(
      { kind: 'edit', seq: 1, patch: new Uint8Array() },
      { kind: 'rollBack', seq: 2, player: 'x' },
      ...times(9, () => ({ kind: 'chat', text: 'Hi' })),
    );
    const reasons = () => raw.messages.flatMap(({ reason }) => reason ?? []).join();
    await until(() => expect(reasons()).toMatch(/^Visitors.*owner.*chatting too fast/));
    raw.room.sendBytes(0, new Uint8Array(MAX_FRAME_BYTES));
    expect(await raw.closed).toBe(1009);
  });

  test('by not reading is dropped before it fills the memory', async () => {
    const links = await server.addWorld();
    const raw = await rawClient(links.visitor);
    const [slow] = hosted.players.values();
    const ada = await server.join(links.builder);
    raw.room.connection.transport.ws.pause();
    for (let count = 0; count < 900; count++) slow.send('bulk', 'a'.repeat(60_000));
    await until(() => expect(ada.players.size).toBe(0));
    const batches = [];
    raw.room.onMessageHandlers.events = {};
    for (const type of [0, 1]) raw.room.onMessage(type, (bytes) => (batches[0] = bytes));
    raw.room.connection.transport.ws.resume();
    await raw.closed;
    expect(Buffer.from(batches[0]).toString()).toMatch(/too slow/);
  });

  test('cannot make the server load more than 1,024 sections, and a far edit loads none', async () => {
    const links = await server.addWorld();
    const raw = await rawClient(links.visitor);
    const loaded = [{ low: [1000, -1e6, 0], high: [1e6, 1e6, 1e6] }];
    raw.batch({
      kind: 'watch',
      id: 1,
      center: [0, 0, 0],
      detail: 4,
      reach: 4,
      isViewed: false,
      loaded,
      others: [],
    });
    await until(() => expect(hosted.sections.loaded.size).toBe(1024));
    const ada = await server.join(links.builder);
    ada.fill({ min: [-9000, 0, 0], max: [-8900, 100, 100] }, 1);
    await ada.flush();
    expect(hosted.sections.loaded.size).toBe(1024);
    await Promise.all([raw.room.leave(), ada.close()]);
    await until(() => expect(hosted.sections.loaded.size).toBe(0));
  });
});
