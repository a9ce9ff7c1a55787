import { expect, test } from 'vitest';
import { joinWorld, WorldAdmin } from '../../../src/net/index.ts';
import { heard, nameAt, until, useServer } from './support.ts';

const mesa = (version) => ({
  name: 'mesa',
  version,
  generate: ({ origin }, voxels, blocks) => void (origin[1] < 0 && voxels.fill(blocks.id('sand'))),
});

let hosted;
const server = useServer({
  limits: { players: 3 },
  game: {
    generators: [mesa(2)],
    setup(world) {
      hosted = world;
      world.entities.define('sheep', { data: { wool: 3 } });
      world.entities.define('coin', {
        body: { fixed: true },
        onTouch: (coin, other) => (coin.remove(), world.broadcast('found', other.label)),
      });
      world.on('join', (player) => player.send('hello', { isBack: player.isBack }));
      world.on('message', ({ player, type, data }) => type === 'go' && player.teleport(data));
      world.on('chat', ({ text, cancel }) => text.startsWith('/') && cancel());
    },
  },
});

test('players see each other come, move, talk and go, also from far away', async () => {
  const links = await server.addWorld({ name: 'Our place' });
  const ada = await server.join(links.owner, 'Ada');
  const [joins, leaves, chat] = ['join', 'leave', 'chat'].map((name) => heard(ada, name));
  const bob = await server.join(links.visitor, ' <b>Bob\u202e\n');
  expect([bob.name, bob.me.role, [...bob.players.values()].map(({ name }) => name)]).toEqual([
    'Our place',
    'visitor',
    ['Ada'],
  ]);
  await until(() => expect(joins).toMatchObject([{ id: bob.me.id, name: '<b>Bob', role: 'visitor' }]));
  const [seen] = joins;
  expect([seen.entity.type, seen.entity.label, Boolean(seen.entity.model)]).toEqual([
    'player',
    '<b>Bob',
    true,
  ]);

  bob.setPose({ position: [10.5, 3, -7.25], yaw: Math.PI / 2 });
  await until(() =>
    expect([seen.position, [...seen.entity.position], seen.yaw]).toEqual([
      [10.5, 3, -7.25],
      [10.5, 3, -7.25],
      Math.PI / 2,
    ]),
  );
  bob.send('go', [-1e9, 5, 1e9]);
  await until(() => expect(seen.position).toEqual([-1e9, 5, 1e9]));

  bob.say('/secret');
  bob.say('Bye\r\n<script>');
  await bob.close();
  await until(() => expect(leaves).toEqual([seen]));
  expect(chat).toEqual([{ from: bob.me, text: 'Bye <script>' }]);
  expect([ada.players.size, ada.entities.count]).toEqual([0, 0]);
});

test("the server's entities are mirrored while they are near, and touch players", async () => {
  const ada = await server.join((await server.addWorld()).builder, 'Ada');
  const messages = heard(ada, 'message');
  const sheep = hosted.entities.spawn('sheep', { position: [5.5, 3, 5.5] });
  hosted.entities.spawn('sheep', { position: [500, 0, 0] });
  hosted.entities.spawn('coin', { position: [20, 0, 0] });
  await until(() => expect(ada.entities.get(sheep.id)?.position[1]).toBe(0));
  expect([...ada.entities].map(({ type }) => type)).toEqual(['sheep', 'coin']);
  Object.assign(sheep, { label: 'Dolly', data: { wool: 0 } });
  ada.setPose({ position: [20, 0, 0] });
  await until(() => expect([...ada.entities]).toMatchObject([{ label: 'Dolly', data: { wool: 0 } }]));
  expect(messages).toEqual([
    { type: 'hello', data: { isBack: false } },
    { type: 'found', data: 'Ada' },
  ]);
  ada.setPose({ position: [490, 0, 0] });
  await until(() => expect([...ada.entities].map(({ position }) => position[0])).toEqual([500]));
});

test('the time of day is shared and kept, and a visitor cannot set it', async () => {
  const links = await server.addWorld();
  const [ada, visitor] = await Promise.all([server.join(links.builder), server.join(links.visitor)]);
  const messages = heard(ada, 'message');
  ada.setTime({ timeOfDay: 0.75, dayLength: 0 });
  await ada.flush();
  visitor.setTime({ timeOfDay: 0.1 });
  await expect(visitor.flush()).rejects.toThrow(/Visitors/);
  await until(() => expect(visitor.timeOfDay).toBe(0.75));
  await server.restart();
  expect((await server.join(links.visitor)).timeOfDay).toBe(0.75);
  await until(() => expect(messages.map(({ data }) => data.isBack)).toEqual([false, true]));
});

test('a client is told clearly why it cannot join, or stay', async () => {
  const links = await server.addWorld({ generator: mesa(2) });
  await expect(joinWorld(links.builder, { generator: mesa(1) })).rejects.toThrow(
    /needs version 2 of the generator "mesa"/,
  );
  await expect(joinWorld(links.builder.replace(/.{4}$/, 'aaaa'))).rejects.toThrow(
    /wrong, or has been revoked/,
  );
  await expect(joinWorld(links.builder, { name: ' ' })).rejects.toThrow(/name must be text/);
  await expect(joinWorld(links.builder, { signal: AbortSignal.abort() })).rejects.toThrow(/aborted/);

  const join = (link, more) => server.join(link, 'Guest', { generator: mesa(2), ...more });
  const first = await join(links.owner, { key: 'same' });
  const second = await join(links.owner, { key: 'same' });
  expect(second.me.id).toBe(first.me.id);
  await until(() =>
    expect([first.status, first.problem]).toEqual(['closed', 'You have joined from somewhere else.']),
  );
  await second.loadRegion({ min: [0, -1, 0], max: [1, 0, 1] });
  expect(nameAt(second, 0, -1, 0)).toBe('sand');

  const admin = new WorldAdmin(links.owner);
  const made = await admin.createLink('builder');
  const guest = await join(made.url);
  await join(links.visitor);
  await expect(join(links.visitor)).rejects.toThrow(/full/);
  await admin.revokeLink(made.id);
  await until(() => expect([guest.status, guest.problem]).toEqual(['closed', 'Your link has been revoked.']));
  expect(guest.setBlock(0, 0, 0, 1)).toBe(false);
  expect(second.status).toBe('connected');
});
