import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { connect, createServer as createTcpServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, vi } from 'vitest';
import { joinWorld } from '../../../src/net/index.ts';
import { createServer } from '../../../src/server/index.ts';
import { createFlatGenerator } from '../../../src/terrain/flat.ts';

export const HOME = { min: [-32, -32, -32], max: [32, 32, 32] };

export const until = (check) => vi.waitFor(check, { timeout: 20_000, interval: 5 });
export const nameAt = (world, x, y, z) => world.blocks.get(world.getBlock(x, y, z)).name;

/** All that a world has emitted under one name, from now on. */
export function heard(world, name) {
  const events = [];
  world.on(name, (event) => events.push(event));
  return events;
}

/** One server on loopback for a file's tests. Each test makes its own world, and its players leave after it. */
export function useServer(options = {}) {
  const data = mkdtempSync(join(tmpdir(), 'chunkwright-net-'));
  const [cleanups, log] = [[], []];
  let server;
  const start = async (port) =>
    (server = await createServer({ port, data, log: (line) => log.push(line), ...options }));
  beforeAll(() => start(0));
  afterEach(() => Promise.allSettled(cleanups.splice(0).map((cleanup) => cleanup())));
  afterAll(async () => {
    await server.close();
    rmSync(data, { recursive: true });
  });
  return {
    log,
    addWorld: (world) => server.addWorld({ generator: createFlatGenerator(), ...world }),
    async join(link, name = 'Guest', more = {}) {
      const world = await joinWorld(link, { name, ...more });
      cleanups.push(() => (world.sync.leave(), world.close()));
      return world;
    },
    async restart(meanwhile) {
      await server.close();
      await meanwhile?.();
      await start(server.port);
    },
    /** A relay in front of the server, which delays, holds back and cuts what passes. */
    async wire(link) {
      const wire = await createWire(server.port);
      cleanups.push(wire.close);
      return Object.assign(wire, { link: link.replace(`:${server.port}`, `:${wire.port}`) });
    },
  };
}

async function createWire(target) {
  const sockets = new Set();
  const held = { up: [], down: [] };
  const wire = {
    delay: () => 0,
    holds: { up: false, down: false },
    bytes: { up: 0, down: 0 },
    release() {
      wire.holds = { up: false, down: false };
      for (const pass of [...held.up.splice(0), ...held.down.splice(0)]) pass();
    },
    cut() {
      for (const socket of sockets) socket.destroy();
      wire.release();
    },
    close: () => (wire.cut(), listener.close()),
  };
  const relay = (from, to, way) => {
    let last = Promise.resolve();
    const inOrder = (work) => {
      const wait = wire.holds[way]
        ? new Promise((pass) => held[way].push(pass))
        : new Promise((pass) => setTimeout(pass, wire.delay()));
      last = last.then(() => wait).then(work);
    };
    sockets.add(from.setNoDelay());
    from.on('data', (chunk) => ((wire.bytes[way] += chunk.length), inOrder(() => to.write(chunk))));
    from.on('close', () => (sockets.delete(from), inOrder(() => to.destroy())));
    from.on('error', () => {});
  };
  const listener = createTcpServer((client) => {
    const upstream = connect(target, '127.0.0.1');
    relay(client, upstream, 'up');
    relay(upstream, client, 'down');
  });
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  return Object.assign(wire, { port: listener.address().port });
}
