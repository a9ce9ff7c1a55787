/* The one file of a room that knows Colyseus: who may come in, and what of a socket's traffic is ours. */
import { createHash } from 'node:crypto';
import { type Client, ClientState, CloseCode, Protocol, Room, ServerError } from '@colyseus/core';
import { describe, messageOf } from '../../base/check.ts';
import { optional, point } from '../../net/wire/codecs.ts';
import { MAX_KEY, MAX_NAME, PROTOCOL_VERSION } from '../../net/wire/limits.ts';
import { toClient } from '../../net/wire/messages.ts';
import { checkLine } from '../../net/wire/text.ts';
import { EARLIER_PIECE, LAST_PIECE, sendInPieces } from '../../net/wire/pieces.ts';
import type { WorldStore } from '../../storage/world-store.ts';
import { type Guest, Misconduct, type Socket } from './guest.ts';
import type { HostedWorld } from './hosted-world.ts';
import { BusyError, openHosted } from './open-hosted.ts';
import type { RoomOptions } from './room-types.ts';
import { Stage, type Ticket } from './stage.ts';

const DEFAULT_MAX_PLAYERS = 256;
/** How long a socket may be open before its first batch. */
const GREETING_MILLISECONDS = 10_000;
const REVOKED = 'That link is wrong, or has been revoked.';

/** The `ws` socket under a client. */
type RawSocket = Client['ref'] & { readonly bufferedAmount: number; pingCount: number };

/** Others may know an id, but only its owner the secret that gives it. */
const idOf = (...secrets: string[]): string =>
  createHash('sha256').update(JSON.stringify(secrets)).digest('base64url').slice(0, 12);

async function ticketOf(request: Record<string, unknown>, { authorize }: RoomOptions): Promise<Ticket> {
  const { protocol, token, world } = request;
  if (protocol !== PROTOCOL_VERSION) {
    const advice =
      typeof protocol === 'number' && protocol > PROTOCOL_VERSION
        ? 'The server must be updated.'
        : 'Reload the page, or update Chunkwright.';
    const version = typeof protocol === 'number' ? protocol : 'unknown';
    throw new ServerError(
      426,
      `This client speaks version ${version} of the protocol, and the server version ${PROTOCOL_VERSION}. ${advice}`,
    );
  }
  const access = typeof token === 'string' ? await authorize(token) : undefined;
  if (!access || access.worldId !== world) throw new ServerError(401, REVOKED);
  try {
    const session = checkLine('session', request.session, MAX_KEY);
    const key = request.key === undefined ? session : checkLine('key', request.key, MAX_KEY);
    const name = checkLine('name', request.name, MAX_NAME);
    return {
      id: idOf(access.worldId, key),
      session: idOf(access.worldId, key, session),
      name,
      role: access.role,
      linkId: access.linkId,
      position: optional(point)('position', request.position),
    };
  } catch {
    throw new ServerError(400, `The request to join is malformed. A name has 1 to ${MAX_NAME} characters.`);
  }
}

/** Makes the class to `define` as `ROOM_NAME`, filtered by `world`. */
export function createWorldRoom(options: RoomOptions): typeof Room {
  const { store, game = {}, observe = () => {} } = options;
  const maxPlayers = options.limits?.players ?? DEFAULT_MAX_PLAYERS;

  return class WorldRoom extends Room {
    #world!: HostedWorld;
    #stage!: Stage;
    readonly #guests = new Map<Client, Guest>();
    /** A seat may have been reserved just before its link was revoked. */
    readonly #revoked = new Set<string>();
    #isLost = false;
    #isEnding = false;

    static override onAuth(_: string, request: Record<string, unknown>): Promise<Ticket> {
      return ticketOf(request, options);
    }

    override async onCreate({ world: worldId }: { world: string }): Promise<void> {
      try {
        this.#world = await openHosted(worldId, game, this.#guardedStore(worldId));
        await game.setup?.(this.#world);
        this.#stage = new Stage(this.#world, game.setup !== undefined, observe);
      } catch (error) {
        await this.#world?.close().catch(() => {});
        const isBusy = error instanceof BusyError;
        if (!isBusy || error.cause)
          observe({ kind: 'failure', worldId, error: isBusy ? error.cause : error });
        if (isBusy) throw new ServerError(503, error.message);
        throw new ServerError(
          409,
          `The server cannot open the world ${describe(worldId)}. Its log tells why.`,
        );
      }
      for (const type of [LAST_PIECE, EARLIER_PIECE])
        this.onMessageBytes(type, (client: Client, piece: Uint8Array) => this.#receive(client, type, piece));
      observe({ kind: 'opened' });
    }

    override onJoin(client: Client): void {
      const socket = client.ref as RawSocket;
      this.clock.setTimeout(
        () => this.#guests.has(client) || this.kickClient(client.sessionId),
        GREETING_MILLISECONDS,
      );
      // This runs before Colyseus's listener, which then never decodes what a client of ours would not send.
      socket.prependListener('message', (frame: Uint8Array) => {
        // A large edit can hold up the answer to a ping for longer than the transport waits.
        socket.pingCount = 0;
        const isOurs =
          client.state === ClientState.JOINING
            ? frame[0] === Protocol.JOIN_ROOM
            : frame[0] === Protocol.LEAVE_ROOM ||
              (frame[0] === Protocol.ROOM_DATA_BYTES && frame[1] <= EARLIER_PIECE);
        if (!isOurs && client.state !== ClientState.LEAVING) this.#drop(client, 'A message was malformed.');
      });
    }

    override onLeave(client: Client): void {
      const guest = this.#guests.get(client);
      this.#guests.delete(client);
      if (guest) this.#stage.leave(guest);
    }

    override async onBeforeShutdown(): Promise<void> {
      this.#isEnding = true;
      await this.#stage.drain();
      this.#end('The server is restarting.');
    }

    override async onDispose(): Promise<void> {
      // Colyseus also disposes of a room that could not be created.
      if (!this.#stage) return;
      this.#stage.stop();
      this.#world.gameEvents.emit('close', undefined);
      this.#world.keepTime();
      await this.#world.close().catch(() => {});
      observe({ kind: 'closed' });
    }

    dropLink(linkId: string): void {
      this.#revoked.add(linkId);
      for (const [client, { session }] of this.#guests)
        if (session.linkId === linkId) this.#drop(client, 'Your link has been revoked.');
    }

    /** Another process may own the world by now, so nothing more is written. */
    lose(): void {
      if (this.#isLost || !this.#stage) return;
      this.#isLost = this.#isEnding = true;
      this.#stage.stop();
      this.#end('The world is moving to another process.');
    }

    #end(reason: string): void {
      for (const guest of this.#guests.values()) this.#stage.dismiss(guest, reason, false);
      Promise.resolve()
        .then(() => this.disconnect(CloseCode.SERVER_SHUTDOWN))
        .catch(() => {});
    }

    #receive(client: Client, type: number, piece: Uint8Array = new Uint8Array(0)): void {
      if (this.#isEnding) return;
      observe({ kind: 'received', bytes: piece.length });
      try {
        const guest = this.#guests.get(client) ?? this.#admit(client);
        guest?.receive(type, piece);
        if (guest) this.#stage.wake(guest);
      } catch (error) {
        if (!(error instanceof Misconduct)) observe({ kind: 'failure', worldId: this.#world.id, error });
        this.#drop(
          client,
          error instanceof Misconduct ? messageOf(error) : 'The server has failed to serve you.',
        );
      }
    }

    #admit(client: Client): Guest | undefined {
      const ticket = client.auth as Ticket;
      const entered = this.#revoked.has(ticket.linkId)
        ? REVOKED
        : this.#stage.enter(ticket, this.#socketOf(client), maxPlayers);
      if (typeof entered === 'string') return void this.#drop(client, entered);
      // The game may have removed the player at once.
      return client.state === ClientState.LEAVING ? undefined : this.#guests.set(client, entered).get(client);
    }

    #drop(client: Client, reason: string): void {
      const [guest, socket] = [this.#guests.get(client), this.#socketOf(client)];
      observe({ kind: 'dropped' });
      if (guest) return this.#stage.dismiss(guest, reason, true);
      socket.send(toClient.encode({ kind: 'goodbye', reason, isFinal: true }));
      socket.close();
    }

    #socketOf(client: Client): Socket {
      return {
        get unread() {
          return (client.ref as RawSocket).bufferedAmount;
        },
        send: (batch) => sendInPieces(client, batch),
        close: () => this.kickClient(client.sessionId),
      };
    }

    /** Sees every write, also those that the world makes unasked. */
    #guardedStore(worldId: string): WorldStore {
      return {
        headers: () => store.headers(),
        read: (id) => store.read(id),
        delete: (id) => store.delete(id),
        lock: (name, patience) => store.lock(name, patience),
        write: async (id, records) => {
          if (this.#isLost || id !== worldId) throw new Error('This process does not own the world.');
          const started = performance.now();
          try {
            const existed = await store.write(id, records);
            observe({ kind: 'commit', seconds: (performance.now() - started) / 1000 });
            return existed;
          } catch (error) {
            observe({ kind: 'failure', worldId, error });
            if ((error as Error | undefined)?.name === 'LostLockError') this.lose();
            throw error;
          }
        },
      };
    }
  } as typeof Room;
}
