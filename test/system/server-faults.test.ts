import { execFileSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { joinWorld, WorldAdmin } from 'chunkwright/net';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { bundleProgram } from '../support/bundle.ts';
import { scratchFolder } from '../support/database-suite.ts';
import { seededRandom } from '../support/random.ts';
import { downloaded, metricsOf, spawnServer } from '../support/servers.ts';
import { freePort, startPostgres, startRedis } from '../support/services.ts';

const KILLS = 100;
const EDIT_MILLISECONDS = 50;
const FAILOVER_MILLISECONDS = 10_000;
const HEIGHT = 10;

let program;
beforeAll(async () => (program = await bundleProgram('test/support/tally-server.ts')).remove);

const until = (check) => vi.waitUntil(check, { timeout: 60_000, interval: 10 });
const health = async ({ url }) => (await (await fetch(`${url}health`)).json()).status;
const prepare = () => spawnServer(process.execPath, [program.file]);

async function start(options, server = prepare()) {
  server.child.stdin.write(JSON.stringify({ port: 0, ...options }));
  return Object.assign(server, await server.ready);
}

/** Players who each put one stone after another in new places, whatever becomes of the server. */
async function startBuilders(links) {
  const cellOf = (bot, edit) => [Math.floor(edit / 32), HEIGHT, 32 * bot + (edit % 32)];
  const worlds = await Promise.all(links.map((link, index) => joinWorld(link, { name: `Bot ${index}` })));
  const bots = worlds.map((world) => ({ world, made: 0, confirmed: 0 }));
  const timer = setInterval(() => {
    for (const [index, bot] of bots.entries()) {
      if (!bot.world.setBlock(...cellOf(index, bot.made), bot.world.blocks.id('stone'))) continue;
      const count = ++bot.made;
      bot.world.flush().then(
        () => (bot.confirmed = Math.max(bot.confirmed, count)),
        (error) => (bot.error ??= error),
      );
    }
  }, EDIT_MILLISECONDS);
  onTestFinished(() => {
    clearInterval(timer);
    for (const world of worlds) world.close().catch(() => {});
  });

  const crew = {
    bots,
    confirmed: () => bots.map(({ confirmed }) => confirmed),
    /** Until `some` or `every` bot has had an edit confirmed that it has yet to make. */
    async progress(which = 'every') {
      const made = bots.map((bot) => bot.made);
      await until(() => bots[which]((bot, index) => bot.error || bot.confirmed > made[index]));
      expect(bots.map(({ error }) => error).filter(Boolean)).toEqual([]);
    },
    /** The database has each of the first `counts` edits exactly once. */
    async expectStored(owner, counts = crew.confirmed()) {
      const { nameAt } = await downloaded(owner);
      const wrong = counts.flatMap((count, bot) =>
        Array.from({ length: count }, (_, edit) => cellOf(bot, edit))
          .map(([x, y, z]) => `bot ${bot} at ${x},${z}: ${[0, 1, 2].map((up) => nameAt(x, y + up, z))}`)
          .filter((line) => !line.endsWith(': air,glass,air')),
      );
      expect(wrong.slice(0, 10)).toEqual([]);
    },
    async finish(owner) {
      await crew.progress();
      clearInterval(timer);
      await Promise.all(worlds.map((world) => world.flush()));
      await crew.expectStored(
        owner,
        bots.map(({ made }) => made),
      );
    },
  };
  await crew.progress();
  return crew;
}

test(`${KILLS} kills under load lose no edit, and apply none twice`, { timeout: 600_000 }, async () => {
  const options = { data: scratchFolder(), port: await freePort() };
  let server = await start(options);
  const crew = await startBuilders(Array(6).fill(server.builder));
  const random = seededRandom(15);
  for (let kill = 0; kill < KILLS; kill++) {
    const next = prepare();
    await crew.progress('some');
    await setTimeout(random.int(60));
    expect([server.log, await server.stop('SIGKILL')]).toEqual(['', 'SIGKILL']);
    server = await start(options, next);
  }
  await crew.finish(server.owner);
});

test('SIGTERM confirms what it has, leaves one file, and the players go on after a restart', async () => {
  const options = { data: scratchFolder(), port: await freePort() };
  const [server, next] = [await start(options), prepare()];
  const crew = await startBuilders([server.builder, server.owner]);
  expect([await server.stop('SIGTERM'), server.log]).toEqual([0, '']);
  for (const name of readdirSync(options.data).filter((file) => file.endsWith('-wal')))
    expect(statSync(join(options.data, name)).size).toBe(0);
  await until(() => crew.bots.every(({ world }) => world.status === 'reconnecting'));
  await crew.finish((await start(options, next)).owner);
});

test('on a full disk nothing is confirmed, and nothing is lost when there is room again', async () => {
  const options = { data: scratchFolder(), port: await freePort() };
  const [server, next] = [await start(options), prepare()];
  const crew = await startBuilders(Array(3).fill(server.builder));
  const limit = ({ child }, bytes) => execFileSync('prlimit', [`--pid=${child.pid}`, `--fsize=${bytes}:`]);

  async function fill() {
    // In the middle of a page, so that the last write is torn.
    limit(server, statSync(join(options.data, 'worlds.sqlite-wal')).size + 50_001);
    await until(async () => (await health(server)) === 'the database takes no writes');
    limit(server, 1000);
    await until(() => crew.bots.every(({ world, made, confirmed }) => world.problem && made > confirmed + 5));
    await crew.expectStored(server.owner);
  }
  await fill();
  expect((await metricsOf(server.url)).chunkwright_failures_total).toBeGreaterThan(0);
  expect(server.log).toMatch(/World home: .*disk/);
  limit(server, 'unlimited');
  await crew.progress();
  expect(await health(server)).toBe('ok');

  await fill();
  await server.stop('SIGKILL');
  await crew.finish((await start(options, next)).owner);
});

describe('with PostgreSQL', () => {
  let postgres;
  beforeAll(async () => (postgres = await startPostgres()).remove);

  test('a crash of the database loses nothing', async () => {
    const server = await start({ postgres: await postgres.createDatabase() });
    const crew = await startBuilders(Array(3).fill(server.builder));
    await postgres.stop();
    await until(() => crew.bots.every(({ world }) => world.problem));
    const confirmed = crew.confirmed();
    expect(await health(server)).toMatch(/^the database/);
    await expect(new WorldAdmin(server.owner).links()).rejects.toThrow('Try again');
    expect(crew.confirmed()).toEqual(confirmed);
    await postgres.start();
    await crew.finish(server.owner);
    expect(await health(server)).toBe('ok');
  });

  async function startCluster(size) {
    const redis = await startRedis();
    onTestFinished(redis.stop);
    const options = { postgres: await postgres.createDatabase(), redis: redis.url };
    const servers = await Promise.all(Array.from({ length: size }, () => start(options)));
    /** Takes the process that runs the world out of `servers`. */
    async function takeOwner() {
      const open = await Promise.all(
        servers.map(async ({ url }) => (await metricsOf(url)).chunkwright_worlds_open),
      );
      expect(open.filter(Boolean)).toEqual([1]);
      return servers.splice(open.indexOf(1), 1)[0];
    }
    return { redis, servers, takeOwner };
  }

  test('players carry on within 10 s when the owner is killed, and when it drains', async () => {
    const { servers, takeOwner } = await startCluster(3);
    expect(new Set(servers.map(({ owner }) => new URL(owner).hash)).size).toBe(1);
    const crew = await startBuilders([...servers, ...servers].map(({ builder }) => builder));
    await until(() => crew.bots.every(({ world }) => world.players.size === 5));
    for (const signal of ['SIGKILL', 'SIGTERM']) {
      const [owner, began] = [await takeOwner(), performance.now()];
      await owner.stop(signal);
      await crew.progress();
      console.log(`After ${signal}, all had carried on in ${Math.round(performance.now() - began)} ms.`);
      expect(performance.now() - began).toBeLessThan(FAILOVER_MILLISECONDS);
    }
    await crew.finish(servers[0].owner);
  });

  test('an owner that freezes is replaced, and spoils nothing when it wakes', async () => {
    const { servers, takeOwner } = await startCluster(2);
    const crew = await startBuilders(servers.map(({ builder }) => builder));
    const [stale, began] = [await takeOwner(), performance.now()];
    stale.child.kill('SIGSTOP');
    await crew.progress();
    console.log(`After SIGSTOP, all had carried on in ${Math.round(performance.now() - began)} ms.`);
    stale.child.kill('SIGCONT');
    await until(async () => (await metricsOf(stale.url)).chunkwright_worlds_open === 0);
    expect(stale.log).toContain('another process has taken it over');
    await crew.finish(stale.owner);
  });

  test('after Redis has lost everything, a running world is found again and its links can be revoked', async () => {
    const { redis, servers, takeOwner } = await startCluster(2);
    const crew = await startBuilders([servers[0].builder]);
    const [owner, other] = [await takeOwner(), servers[0]];
    await redis.stop();
    await until(async () => (await health(other)) === 'Redis does not answer');
    await crew.progress();
    await redis.start();
    await until(async () => (await health(other)) === 'ok' && (await health(owner)) === 'ok');

    const admin = new WorldAdmin(other.owner);
    const invitation = await admin.createLink('visitor');
    const guest = await joinWorld(invitation.url, { name: 'Guest' });
    await until(() => guest.players.size === 1);
    await admin.revokeLink(invitation.id);
    await until(() => guest.status === 'closed');
    await crew.finish(owner.owner);
  });
});
