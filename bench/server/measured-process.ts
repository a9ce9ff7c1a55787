// The server under test, in a process of its own: ours, or a bare Colyseus room that relays what it gets.
import { subscribe } from 'node:diagnostics_channel';
import { once } from 'node:events';
import { createServer as createListener } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import { type Client, Room, Server } from '@colyseus/core';
import { WebSocketTransport } from '@colyseus/ws-transport';
import { createServer, type WorldServer } from 'chunkwright/server';

export interface Usage {
  /** Processor time of all threads. */
  readonly milliseconds: number;
  /** What has been written to each socket. */
  readonly sent: readonly number[];
}

const BATCH_MILLISECONDS = 50;

class Relay extends Room {
  override onCreate(): void {
    this.onMessageBytes(0, (except: Client, bytes: Uint8Array) => this.broadcastBytes(0, bytes, { except }));
  }
}

/** The least that any server can do: the same bytes for everyone, a few times a second. */
class BatchingRelay extends Room {
  override onCreate(): void {
    const waiting: Uint8Array[] = [];
    this.onMessageBytes(0, (_: Client, bytes: Uint8Array) => waiting.push(bytes));
    setInterval(
      () => waiting.length > 0 && this.broadcastBytes(0, Buffer.concat(waiting.splice(0)), {}),
      BATCH_MILLISECONDS,
    );
  }
}

const sockets: Socket[] = [];
subscribe('net.server.socket', (message) => sockets.push((message as { socket: Socket }).socket));
let server: WorldServer;

const calls = {
  serve: async (data: string) => (server = await createServer({ port: 0, data })).builder,
  addWorld: async () => (await server.addWorld()).builder,
  async relay(isBatching: boolean) {
    const listener = createListener();
    const colyseus = new Server({ transport: new WebSocketTransport({ server: listener }), greet: false });
    colyseus.define('relay', isBatching ? BatchingRelay : Relay);
    await colyseus.listen(0, '127.0.0.1');
    return `http://127.0.0.1:${(listener.address() as AddressInfo).port}`;
  },
  usage(): Usage {
    const { user, system } = process.cpuUsage();
    return { milliseconds: (user + system) / 1000, sent: sockets.map(({ bytesWritten }) => bytesWritten) };
  },
  memory() {
    for (let round = 0; round < 3; round++) gc!();
    const { heapUsed, external, rss } = process.memoryUsage();
    return { held: heapUsed + external, resident: rss };
  },
};
export type Calls = typeof calls;

process.on('message', async ([name, argument]: [keyof Calls, never]) =>
  process.send!(await calls[name](argument)),
);
await once(process, 'disconnect');
process.exit();
