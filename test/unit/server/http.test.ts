import { mkdirSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { createFlatGenerator, MemoryStore, openWorld } from 'chunkwright';
import { joinWorld, WorldAdmin } from 'chunkwright/net';
import { createServer } from 'chunkwright/server';
import { expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { MAX_UPLOAD_BYTES, readTerrainFile } from '../../../src/net/admin.ts';
import { isOriginAllowed, listeningUrl, pageUrl } from '../../../src/server/addresses.ts';
import { Monitor } from '../../../src/server/monitor.ts';
import { scratchFolder } from '../../support/database-suite.ts';
import { downloaded, metricsOf } from '../../support/servers.ts';

const PATIENCE = { timeout: 30_000 };

async function serve(options = {}) {
  const log = [];
  const server = await createServer({
    port: 0,
    data: scratchFolder(),
    game: { generator: createFlatGenerator() },
    log: (line) => log.push(line),
    ...options,
  });
  onTestFinished(() => server.close());
  return { ...server, log, admin: new WorldAdmin(server.owner) };
}

async function enter(link, name = 'Ann') {
  const world = await joinWorld(link, { name });
  onTestFinished(() => world.close().catch(() => {}));
  return world;
}

const tokenOf = (link) => link.split('#join=')[1];
const bearer = (link) => ({ authorization: `Bearer ${tokenOf(link)}` });

test('links and edits outlive a restart, and a revoked link does not come back', async () => {
  const data = scratchFolder();
  const first = await serve({ data });
  expect(first.owner).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/#join=home\.[\w-]{32}$/);
  const world = await enter(first.builder);
  world.setBlock(1, 2, 3, world.blocks.id('glass'));
  await world.flush();
  await world.close();
  await first.admin.revokeLink((await new WorldAdmin(first.visitor).describe()).linkId);
  await expect(createServer({ data })).rejects.toThrow('already runs a server');
  await first.close();

  const second = await serve({
    data,
    port: first.port,
    world: { generator: createFlatGenerator({ height: 9 }) },
  });
  expect([second.owner, second.builder]).toEqual([first.owner, first.builder]);
  expect(second.visitor).not.toBe(first.visitor);
  await expect(enter(first.visitor)).rejects.toThrow(/link/);
  expect((await downloaded(second.owner)).nameAt(1, 2, 3)).toBe('glass');
  expect([first.log, second.log]).toEqual([[], [expect.stringContaining('keeps its terrain')]]);
});

test('only an owner manages a world, and only their own', async () => {
  const { admin, builder, visitor, url, addWorld } = await serve();
  const invitation = await admin.createLink('builder', '<b>Ann</b>');
  expect(await admin.links()).toContainEqual({ ...invitation, role: 'builder', label: '<b>Ann</b>' });
  for (const other of [new WorldAdmin(builder), new WorldAdmin(visitor)]) {
    const calls = [
      other.links(),
      other.createLink('owner'),
      other.revokeLink(invitation.id),
      other.download(),
    ];
    for (const { reason } of await Promise.allSettled([...calls, other.upload(new Uint8Array(9))]))
      expect(reason.message).toBe("Only the world's owner can do that.");
  }
  await new WorldAdmin((await addWorld()).owner).revokeLink(invitation.id);
  expect(await new WorldAdmin(invitation.url).describe()).toMatchObject({
    role: 'builder',
    linkId: invitation.id,
  });
  expect((await fetch(`${url}api/links`)).status).toBe(401);
  await expect(admin.createLink('king')).rejects.toThrow('one of owner, builder, visitor');
  await expect(admin.createLink('visitor', 'two\nlines')).rejects.toThrow('one line');
  await expect(admin.revokeLink((await admin.describe()).linkId)).rejects.toThrow('only link for an owner');
});

test('revoking a link drops those who came by it, and nobody else', async () => {
  const { admin, builder, url } = await serve();
  const invitation = await admin.createLink('builder');
  const [guest, other] = [await enter(invitation.url), await enter(builder, 'Bo')];
  expect(await metricsOf(url)).toMatchObject({ chunkwright_players: 2, chunkwright_worlds_open: 1 });
  await admin.revokeLink(invitation.id);
  await vi.waitUntil(() => guest.status === 'closed' && other.players.size === 0, PATIENCE);
  expect(guest.problem).toMatch(/revoked/);
  other.setBlock(0, 5, 0, other.blocks.id('stone'));
  await other.flush();
  const metrics = await metricsOf(url);
  expect(metrics).toMatchObject({
    chunkwright_players: 1,
    chunkwright_edits_total: 1,
    chunkwright_failures_total: 0,
  });
  for (const name of ['sent_bytes_total', 'received_bytes_total', 'commit_seconds_count'])
    expect(metrics[`chunkwright_${name}`]).toBeGreaterThan(0);
});

test('a local world is uploaded, built on and downloaded', async () => {
  const { admin } = await serve({ limits: { worlds: 2 } });
  const local = await openWorld({
    store: new MemoryStore(),
    id: 'mine',
    generator: createFlatGenerator({ height: 3 }),
  });
  local.setBlock(-40, 7, 9, local.blocks.id('glass'));
  await local.saves.rename('mine', 'Castle');
  const file = await local.saves.export();
  await local.close();

  await expect(admin.upload(file.slice(0, -5))).rejects.toThrow('The file cannot be shared');
  const link = await admin.upload(file);
  expect(await new WorldAdmin(link).describe()).toMatchObject({ name: 'Castle', role: 'owner' });
  const world = await enter(link);
  world.setBlock(-40, 8, 9, world.blocks.id('stone'));
  await world.flush();
  const copy = await downloaded(link);
  expect([7, 8].map((y) => copy.nameAt(-40, y, 9))).toEqual(['glass', 'stone']);
  expect(copy.world.generator.parameters).toMatchObject({ height: 3 });
  await expect(admin.upload(file)).rejects.toThrow('limit of 2 worlds');
});

test('a world on a generator that the server lacks is refused', async () => {
  const { admin } = await serve();
  const local = await openWorld({
    store: new MemoryStore(),
    id: 'a',
    generator: { name: 'moon', version: 1, generate() {} },
  });
  await expect(admin.upload(await local.saves.export())).rejects.toThrow('generator "moon"');
  await local.close();
});

test('a request that is too large or malformed is refused at once, and is not logged', async () => {
  const { url, port, owner, log } = await serve();
  const headers = { ...bearer(owner), 'content-length': MAX_UPLOAD_BYTES + 1 };
  const unsent = await new Promise((resolve) =>
    request(`${url}api/worlds`, { method: 'POST', headers }, resolve).flushHeaders(),
  );
  expect(unsent.resume().statusCode).toBe(413);
  const post = async (body) =>
    (await fetch(`${url}api/links`, { method: 'POST', headers: bearer(owner), body })).status;
  expect([await post(`{${tokenOf(owner)}`), await post('[]'), await post(' '.repeat(5000))]).toEqual([
    400, 400, 413,
  ]);
  expect((await fetch(`${url}api/terrain/%E0`, { headers: bearer(owner) })).status).toBe(400);

  const socket = connect(port, '127.0.0.1');
  const upgrade = 'Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13';
  socket.end(
    `GET http://[x HTTP/1.1\r\nHost: x\r\n${upgrade}\r\nSec-WebSocket-Key: ${btoa('0123456789abcdef')}\r\n\r\n`,
  );
  expect((await socket.toArray()).join('')).toMatch(/^HTTP\/1.1 40[03]/);
  expect([await (await fetch(`${url}health`)).json(), log]).toEqual([{ status: 'ok' }, []]);
});

test("another site's page is refused, unless its origin is listed", async () => {
  const { url, owner } = await serve({ origins: ['https://friend.example'] });
  const answers = (origin) =>
    Promise.all([
      fetch(`${url}api/world`, { headers: { ...bearer(owner), origin } }).then(({ status, headers }) => [
        status,
        headers.get('access-control-allow-origin'),
      ]),
      new Promise((resolve) => {
        const socket = new WebSocket(url.replace('http', 'ws'), { origin });
        socket
          .on('open', () => (socket.close(), resolve('open')))
          .on('error', ({ message }) => resolve(message));
      }),
    ]);
  for (const origin of [url.slice(0, -1), 'https://friend.example'])
    expect(await answers(origin)).toEqual([[200, origin], 'open']);
  for (const origin of ['https://other.example', 'http://friend.example', 'http://127.0.0.1:1', 'null'])
    expect(await answers(origin)).toEqual([[403, null], expect.stringContaining('403')]);
});

test('addresses', () => {
  const named = { headers: { origin: 'https://a.example', host: 'a.example' } };
  expect(['0.0.0.0', '127.0.0.1'].map((host) => isOriginAllowed(named, host, []))).toEqual([true, false]);
  expect(listeningUrl('::1', 443, true)).toBe('https://[::1]/');
  expect(['/play', '/play/', '/a/game.html'].map((path) => pageUrl(`https://a.example${path}`))).toEqual(
    ['/play/', '/play/', '/a/game.html'].map((path) => `https://a.example${path}`),
  );
});

test("a game's page is served without referrers, and its terrain only to a link's holder", async () => {
  const folder = scratchFolder();
  const [page, terrainFolder] = [join(folder, 'page'), join(folder, 'terrain')];
  for (const inside of [page, terrainFolder]) mkdirSync(inside);
  writeFileSync(join(page, 'index.html'), 'My game');
  writeFileSync(join(terrainFolder, 'r.0.-1.bin'), 'hills');
  writeFileSync(join(folder, 'outside'), 'private');
  await expect(serve({ page, data: join(page, 'data') })).rejects.toThrow("lies in the page's folder");
  const { url, visitor } = await serve({ page, terrainFolder });
  const response = await fetch(url);
  expect([await response.text(), response.headers.get('referrer-policy')]).toEqual([
    'My game',
    'no-referrer',
  ]);
  expect(await (await readTerrainFile(visitor, 'r.0.-1.bin')).text()).toBe('hills');
  for (const name of ['r.9.9.bin', '../outside'])
    expect(await readTerrainFile(visitor, name)).toBeUndefined();
  expect((await fetch(`${url}api/terrain/r.0.-1.bin`)).status).toBe(401);
  expect((await fetch(`${url}..%2Foutside`)).status).toBe(404);
});

test('the log has no link, no control code and no repeats', () => {
  const lines = [];
  const monitor = new Monitor((line) => lines.push(line));
  for (const letter of 'ab') monitor.log(`Bad http://x/#join=home.${letter.repeat(32)}\n\x1b[2J`);
  expect(lines).toEqual(['Bad http://x/#join=[link] [2J']);
});

test.each([
  [{ host: '' }, 'The host is empty'],
  [{ port: 70_000 }, 'port must be'],
  [{ url: 'example.org' }, 'such as https://example.org'],
  [{ redis: 'redis://127.0.0.1' }, 'Redis needs PostgreSQL'],
  [{ data: undefined, postgres: 'secret' }, 'must begin with postgres://'],
  [{ tls: { cert: 'no', key: 'no' } }, 'The certificate cannot be used'],
  [{ world: { id: 'a.b' } }, '1 to 64 letters'],
  [{ page: 'no-such-folder' }, 'There is no folder'],
])('%j is refused with its cause', async (options, cause) => {
  await expect(serve(options)).rejects.toThrow(cause);
});
