import { createRequire } from 'node:module';
import { peerDependencies } from '../../package.json';
import { StartError } from './start-error.ts';

const PEERS = {
  server: ['@colyseus/core', '@colyseus/ws-transport', 'express', 'prom-client'],
  sqlite: ['libsql'],
  postgres: ['pg'],
  redis: ['@colyseus/redis-driver', '@colyseus/redis-presence', 'ioredis'],
} as const;

function isMissing(name: string): boolean {
  try {
    createRequire(import.meta.url).resolve(name);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'MODULE_NOT_FOUND';
  }
}

/** The server's packages are optional peers. Throws the one line that installs all that these parts lack. */
export function needPeers(...parts: (keyof typeof PEERS)[]): void {
  const missing = parts.flatMap((part) => PEERS[part]).filter(isMissing);
  if (missing.length === 0) return;
  // "0.18" and "5" mean what the caret does, and need no quotes in any shell.
  const wanted = missing.map((name) => `${name}@${/(0\.)?\d+/.exec(peerDependencies[name])![0]}`);
  throw new StartError(
    `The server's packages are missing. Install them with: npm install ${wanted.join(' ')}`,
  );
}
