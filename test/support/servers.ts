import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { MemoryStore, openWorld } from 'chunkwright';
import { WorldAdmin } from 'chunkwright/net';
import { onTestFinished } from 'vitest';

/** The metrics that have no labels, by name. */
export async function metricsOf(url) {
  const text = await (await fetch(`${url}metrics`)).text();
  return Object.fromEntries(
    [...text.matchAll(/^(\w+) (\S+)$/gm)].map(([, name, value]) => [name, Number(value)]),
  );
}

/** A shared world as its database has it. */
export async function downloaded(ownerLink) {
  const world = await openWorld({ store: new MemoryStore() });
  onTestFinished(() => world.close());
  await world.saves.open((await world.saves.import(await new WorldAdmin(ownerLink).download())).id);
  return { world, nameAt: (x, y, z) => world.blocks.get(world.sections.blockAt(x, y, z) ?? 0).name };
}

/** Runs a program until the test ends. `ready` gives the first line that it prints, as JSON. */
export function spawnServer(program, args, options) {
  const child = spawn(program, args, options);
  const ended = once(child, 'close').then(([code, signal]) => code ?? signal);
  const server = { child, ended, log: '', stop: (signal) => (child.kill(signal), ended) };
  child.stderr.on('data', (text) => (server.log += text));
  server.ready = Promise.race([
    once(createInterface(child.stdout), 'line').then(([line]) => JSON.parse(line)),
    ended.then((end) => Promise.reject(new Error(`The server ended with ${end}.\n${server.log}`))),
  ]);
  server.ready.catch(() => {});
  onTestFinished(() => server.stop('SIGKILL'));
  return server;
}
