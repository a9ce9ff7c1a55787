import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client } from '@colyseus/sdk';
import { joinWorld, type SharedWorld } from 'chunkwright/net';
import { bundleProgram } from '../../test/support/bundle.ts';
import type { Report } from '../report.ts';
import type { Calls } from '../server/measured-process.ts';

const BOTS = 200;
const POSES_A_SECOND = 10;
const WARM_UP_SECONDS = 5;
const SECONDS = 8;
/** Each second of play is 437,800 messages from the plain relay, which takes it far longer. */
const RELAY_SECONDS = 1;
/** Blocks between neighbours on a grid. */
const SPACING = { spread: 256, crowded: 4 };
const WORLDS = 40;
/** Above all terrain, so that every edit changes a block. */
const HEIGHT = 300;

type Ask = <Name extends keyof Calls>(
  name: Name,
  ...args: Parameters<Calls[Name]>
) => Promise<Awaited<ReturnType<Calls[Name]>>>;

async function withProcess<Result>(
  file: string,
  use: (ask: Ask, data: string) => Promise<Result>,
): Promise<Result> {
  const data = mkdtempSync(join(tmpdir(), 'chunkwright-bench-'));
  const child = fork(file, { execArgv: ['--expose-gc'] });
  const exit = once(child, 'exit');
  const ask: Ask = async (...call) => {
    child.send(call);
    const ended = exit.then(() => Promise.reject(new Error('The server has ended.')));
    return (await Promise.race([once(child, 'message'), ended]))[0];
  };
  try {
    return await use(ask, data);
  } finally {
    child.kill('SIGKILL');
    await exit;
    rmSync(data, { recursive: true });
  }
}

/** Gives each bot ten turns a second, evenly staggered. A late turn is made up for, so the work is always the same. */
async function play(
  bots: number,
  from: number,
  seconds: number,
  act: (bot: number, turn: number) => void,
): Promise<void> {
  const began = performance.now();
  for (let step = 0; step < seconds * POSES_A_SECOND * bots; step++) {
    const early = began + (1000 * step) / (POSES_A_SECOND * bots) - performance.now();
    if (early > 0 || step % bots === 0) await sleep(Math.max(early, 0));
    act(step % bots, from * POSES_A_SECOND + Math.floor(step / bots));
  }
}

const isEditTurn = (bot: number, turn: number): boolean => (bot + turn) % POSES_A_SECOND === 0;

async function joinAll(links: readonly string[]): Promise<SharedWorld[]> {
  const worlds: SharedWorld[] = [];
  for (const link of links) worlds.push(await joinWorld(link, { name: `Bot ${worlds.length}` }));
  return worlds;
}

const metric = async (link: string, name: string): Promise<number> =>
  Number(
    new RegExp(`^chunkwright_${name} (.*)`, 'm').exec(
      await (await fetch(new URL('metrics', link))).text(),
    )![1],
  );

/** Each bot walks a circle at 4 blocks a second, and places a block near it. */
async function measureOurs(ask: Ask, data: string, count: number, spacing: number) {
  const link = await ask('serve', data);
  const worlds = await joinAll(Array(count).fill(link));
  const side = Math.ceil(Math.sqrt(count));
  const confirmations: Promise<number>[] = [];
  const act = (bot: number, turn: number): void => {
    const [world, x, z] = [worlds[bot], (bot % side) * spacing, Math.floor(bot / side) * spacing];
    const yaw = bot + turn / 20;
    world.setPose({ position: [x + 8 * Math.cos(yaw), HEIGHT, z + 8 * Math.sin(yaw)], yaw });
    if (!isEditTurn(bot, turn)) return;
    const began = performance.now();
    world.setBlock(x, HEIGHT + Math.floor(turn / POSES_A_SECOND), z, world.blocks.id('stone'));
    confirmations.push(world.flush().then(() => performance.now() - began));
  };
  await play(count, 0, WARM_UP_SECONDS, act);
  await Promise.all(confirmations.splice(0));
  const [received, before, began] = [
    await metric(link, 'received_bytes_total'),
    await ask('usage'),
    performance.now(),
  ];
  await play(count, WARM_UP_SECONDS, SECONDS, act);
  const times = (await Promise.all(confirmations)).sort((a, b) => a - b);
  const [after, took] = [await ask('usage'), (performance.now() - began) / 1000];

  const [edits, players] = [await metric(link, 'edits_total'), await metric(link, 'players')];
  if (edits !== count * (WARM_UP_SECONDS + SECONDS) || players !== count)
    throw new Error(`The server has had ${edits} edits from ${players} players.`);
  const result = {
    milliseconds: (after.milliseconds - before.milliseconds) / SECONDS,
    mostKilobytes: Math.max(...before.sent.map((bytes, index) => after.sent[index] - bytes)) / 1000 / SECONDS,
    median: times[times.length >> 1],
    p99: times[Math.floor(0.99 * times.length)],
    pace: SECONDS / took,
    messageBytes:
      ((await metric(link, 'received_bytes_total')) - received) / (count * SECONDS * (POSES_A_SECOND + 1)),
    memory: await ask('memory'),
  };
  await Promise.all(worlds.map((world) => world.close()));
  return result;
}

/** Processor time for a second of play, until every bot has had every message. */
async function measureRelay(ask: Ask, isBatching: boolean, messageBytes: number): Promise<number> {
  const client = new Client(await ask('relay', isBatching));
  const message = new Uint8Array(Math.round(messageBytes));
  let [due, arrived] = [0, 0];
  const rooms: Awaited<ReturnType<typeof client.joinOrCreate>>[] = [];
  while (rooms.length < BOTS) {
    rooms.push(await client.joinOrCreate('relay'));
    rooms.at(-1)!.onMessage(0, (bytes: Uint8Array) => (arrived += bytes.length));
  }
  async function relay(seconds: number): Promise<number> {
    await play(BOTS, 0, seconds, (bot, turn) => {
      for (let count = isEditTurn(bot, turn) ? 2 : 1; count > 0; count--) {
        rooms[bot].sendBytes(0, message);
        due += message.length * (isBatching ? BOTS : BOTS - 1);
      }
    });
    for (const deadline = performance.now() + 60_000; arrived < due; await sleep(5))
      if (performance.now() > deadline) throw new Error('The relay has lost messages.');
    return (await ask('usage')).milliseconds;
  }
  const seconds = isBatching ? SECONDS : RELAY_SECONDS;
  const before = await relay(isBatching ? WARM_UP_SECONDS : 0.3);
  const after = await relay(seconds);
  await Promise.all(rooms.map((room) => room.leave()));
  return (after - before) / seconds;
}

/** What a world adds, with one player who has made one edit. */
async function measureWorlds(ask: Ask, data: string): Promise<{ bytes: number; milliseconds: number }> {
  await ask('serve', data);
  const worlds: SharedWorld[] = [];
  async function add(): Promise<number> {
    for (let count = 0; count < WORLDS; count++) {
      const [world] = await joinAll([await ask('addWorld')]);
      world.setBlock(0, HEIGHT, 0, world.blocks.id('stone'));
      await world.flush();
      worlds.push(world);
    }
    return (await ask('memory')).held;
  }
  const [some, more] = [await add(), await add()];
  const before = await ask('usage');
  await sleep(2000);
  const milliseconds = ((await ask('usage')).milliseconds - before.milliseconds) / 2 / worlds.length;
  await Promise.all(worlds.map((world) => world.close()));
  return { bytes: (more - some) / WORLDS, milliseconds };
}

export async function run(report: Report): Promise<void> {
  const { file, remove } = await bundleProgram('bench/server/measured-process.ts');
  const ours = (count: number, spacing: number) =>
    withProcess(file, (ask, data) => measureOurs(ask, data, count, spacing));
  const [few, spread, crowded] = [
    await ours(BOTS / 10, SPACING.spread),
    await ours(BOTS, SPACING.spread),
    await ours(BOTS, SPACING.crowded),
  ];
  const scenes = {
    [`${BOTS / 10} spread out`]: few,
    [`${BOTS} spread out`]: spread,
    [`${BOTS} in a crowd`]: crowded,
  };
  report.table(
    Object.entries(scenes).map(([Bots, { milliseconds, mostKilobytes, median, p99, pace, memory }]) => ({
      Bots,
      'Processor ms a second': milliseconds,
      'Most KB/s to one': mostKilobytes,
      'Confirm, median ms': median,
      '99th percentile': p99,
      'Resident MiB': memory.resident / 2 ** 20,
      "Bots' pace": pace,
    })),
  );
  const relayOf = (isBatching: boolean) =>
    withProcess(file, (ask) => measureRelay(ask, isBatching, crowded.messageBytes));
  const [relay, batching] = [await relayOf(false), await relayOf(true)];
  const world = await withProcess(file, measureWorlds);
  remove();

  report.row('A bare room that relays each message', relay, 'ms a second');
  report.row('A bare room that relays in batches', batching, 'ms a second');
  report.row('The crowd beside the batching room', crowded.milliseconds / batching, '×');
  report.row('Memory for each player', (spread.memory.held - few.memory.held) / (0.9 * BOTS) / 1024, 'KiB');
  report.row('Memory for each world, with one player', world.bytes / 1024, 'KiB');
  report.row('Processor time for each idle world', world.milliseconds, 'ms a second');
  report.atMost('Processor time beside the bare room, in a crowd', crowded.milliseconds / relay, 2);
  report.atMost('Processor time beside the bare room, spread out', spread.milliseconds / relay, 2);
  report.atMost('Processor time for ten times the players', spread.milliseconds / few.milliseconds, 12);
  report.atMost('The most that one receives, spread out', spread.mostKilobytes, 20, ' KB/s');
}
