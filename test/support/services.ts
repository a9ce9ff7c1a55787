// Real PostgreSQL and Redis, each with a folder and a loopback port of its own.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { needDebianPackages } from './debian.ts';

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((closed) => server.close(closed));
  return port;
}

/** A program that can be stopped and started again. It is up once it has printed `ready`. */
function service(program, args, options, ready, stopSignal) {
  let child;
  return {
    start() {
      child = spawn(program, args, { ...options, env: { ...process.env, LC_ALL: 'C' } });
      let log = '';
      return new Promise((resolve, reject) => {
        const read = (text) => (log += text).includes(ready) && resolve();
        for (const output of [child.stdout, child.stderr]) output.on('data', read);
        child.on('error', reject).on('exit', () => reject(new Error(`${program} ended.\n${log}`)));
      });
    },
    async stop() {
      if (child.kill(stopSignal)) await once(child, 'close');
    },
  };
}

/** `stop` is a crash: PostgreSQL writes nothing more, and recovers from its log at the next `start`. */
export async function startPostgres() {
  needDebianPackages('postgresql');
  const version = Math.max(...readdirSync('/usr/lib/postgresql').map(Number));
  const program = (name) => `/usr/lib/postgresql/${version}/bin/${name}`;
  const folder = mkdtempSync(join(tmpdir(), 'chunkwright-postgres-'));
  const options = { cwd: folder };
  // It refuses to run as root.
  if (process.getuid() === 0) {
    [options.uid, options.gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'postgres'])));
    chownSync(folder, options.uid, options.gid);
  }
  const setup = ['-D', folder, '-U', 'test', '-A', 'trust', '-E', 'UTF8', '--no-locale', '--no-sync'];
  execFileSync(program('initdb'), setup, options);
  const port = await freePort();
  const args = ['-D', folder, '-h', '127.0.0.1', '-p', `${port}`, '-k', ''];
  const server = service(program('postgres'), args, options, 'ready to accept connections', 'SIGQUIT');
  await server.start();

  const urlOf = (name) => `postgres://test@127.0.0.1:${port}/${name}`;
  let count = 0;
  return {
    ...server,
    /** The URL of a new, empty database. */
    async createDatabase() {
      const name = `worlds_${++count}`;
      const client = new pg.Client(urlOf('postgres'));
      await client.connect();
      await client.query(`CREATE DATABASE ${name}`).finally(() => client.end());
      return urlOf(name);
    },
    remove: () => server.stop().then(() => rmSync(folder, { recursive: true, force: true })),
  };
}

/** It keeps nothing across a `stop`. */
export async function startRedis() {
  needDebianPackages('redis-server');
  const port = await freePort();
  const args = ['--bind', '127.0.0.1', '--port', `${port}`, '--save', ''];
  const server = service('redis-server', args, { cwd: tmpdir() }, 'Ready to accept connections', 'SIGKILL');
  await server.start();
  return { ...server, url: `redis://127.0.0.1:${port}` };
}
