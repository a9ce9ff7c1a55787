/* Keeps one client connected to its world's room, at whichever process that is, until it is told to go. */
import type { Room } from '@colyseus/sdk';
import { concatBytes } from '../base/bytes.ts';
import { messageOf } from '../base/check.ts';
import type { ReadonlyVec3 } from '../base/space.ts';
import type { LinkParts } from './link.ts';
import { CLOCK_MILLISECONDS, PROTOCOL_VERSION, ROOM_NAME } from './wire/limits.ts';
import { toClient, type ToClient } from './wire/messages.ts';
import { toReason } from './wire/text.ts';
import { EARLIER_PIECE, LAST_PIECE, Pieces, sendInPieces } from './wire/pieces.ts';

const MAX_BATCH_BYTES = 256 * 2 ** 20;
const FIRST_RETRY_MILLISECONDS = 50;
const MAX_RETRY_MILLISECONDS = 1000;
const ATTEMPT_MILLISECONDS = 8000;
/** How long a first join waits for a server that says it is busy. */
const JOIN_PATIENCE_MILLISECONDS = 15_000;
/** Counted in seconds that the page was running, so that a stall here is not taken for one there. */
const SILENT_SECONDS = (2.5 * CLOCK_MILLISECONDS) / 1000;
const MAX_SERVERS = 16;

/** Who joins. The server tells players apart by `key`, and a player's connections by `session`. */
export interface Credentials {
  readonly name: string;
  readonly session: string;
  readonly key: string | undefined;
}

export interface Listener {
  /** Gets a batch whole, so that no half of a change is shown. If it throws, the connection ends for good. */
  received(messages: ToClient[]): void;
  /** Unless this `isFinal`, a new welcome follows sooner or later. */
  lost(reason: string, isFinal: boolean): void;
}

/** The server has answered that it will not, or with `isPassing` that it cannot just now. */
class Refusal extends Error {
  isPassing = false;
}

const sleep = (milliseconds: number): Promise<void> => new Promise((done) => setTimeout(done, milliseconds));

export class Connection {
  /** Where the player is, for the server to put them there again after a lost connection. */
  position: ReadonlyVec3 | undefined;

  readonly #link: LinkParts;
  readonly #credentials: Credentials;
  readonly #listener: Listener;
  readonly #closed = new AbortController();
  /** The link's server, and the other processes that it has named. */
  #servers: string[];
  #room: Room | undefined;
  #watchdog: ReturnType<typeof setInterval> | undefined;

  constructor(link: LinkParts, credentials: Credentials, listener: Listener) {
    this.#link = link;
    this.#credentials = credentials;
    this.#listener = listener;
    this.#servers = [link.server];
  }

  /** The first join gives up when there is no server, since the link is then more likely wrong than the server restarting. */
  async open(): Promise<void> {
    for (
      const deadline = performance.now() + JOIN_PATIENCE_MILLISECONDS;
      ;
      await sleep(MAX_RETRY_MILLISECONDS / 4)
    ) {
      try {
        return await this.#join(this.#link.server);
      } catch (cause) {
        if (!(cause instanceof Refusal))
          throw new Error(`The server at ${this.#link.server} cannot be reached. ${messageOf(cause)}`, {
            cause,
          });
        if (!cause.isPassing || performance.now() > deadline) throw new Error(cause.message, { cause });
      }
    }
  }

  send(messages: readonly Uint8Array[]): void {
    if (this.#room?.connection.isOpen) sendInPieces(this.#room, concatBytes(messages));
  }

  close(): void {
    this.#closed.abort();
    this.#hangUp();
  }

  #hangUp(): void {
    clearInterval(this.#watchdog);
    if (this.#room) hangUp(this.#room);
    this.#room = undefined;
  }

  #lose(reason: string, isFinal: boolean): void {
    if (this.#closed.signal.aborted) return;
    if (isFinal) this.close();
    else this.#hangUp();
    this.#listener.lost(reason, isFinal);
    if (!isFinal) void this.#rejoin();
  }

  async #rejoin(): Promise<void> {
    for (let attempt = 0; !this.#closed.signal.aborted; attempt++) {
      // Chance keeps a crowd from coming back all at once.
      await sleep(
        Math.min(FIRST_RETRY_MILLISECONDS * 2 ** attempt, MAX_RETRY_MILLISECONDS) * (0.5 + Math.random() / 2),
      );
      try {
        return await this.#join(this.#servers[0]);
      } catch (error) {
        if (error instanceof Refusal && !error.isPassing) return this.#lose(error.message, true);
        this.#servers.push(this.#servers.shift()!);
      }
    }
  }

  async #join(server: string): Promise<void> {
    const { Client } = await import('@colyseus/sdk');
    const attempt = new AbortController();
    const giveUp = (): void => attempt.abort(new Error('It does not answer.'));
    // With another process to try, a frozen one gets less time.
    const timer = setTimeout(giveUp, ATTEMPT_MILLISECONDS / Math.min(this.#servers.length, 4));
    this.#closed.signal.addEventListener('abort', giveUp);
    try {
      this.#closed.signal.throwIfAborted();
      const seat = await this.#reserveSeat(server, attempt.signal);
      const room = await new Promise<Room>((resolve, reject) => {
        attempt.signal.throwIfAborted();
        attempt.signal.addEventListener('abort', () => reject(attempt.signal.reason));
        new Client(server)
          .consumeSeatReservation(seat)
          .then((joined) => (attempt.signal.aborted ? hangUp(joined) : resolve(joined)), reject);
      });
      this.#listen(room);
    } finally {
      clearTimeout(timer);
      this.#closed.signal.removeEventListener('abort', giveUp);
    }
  }

  /** As Colyseus's `joinOrCreate` does, which would not tell of the other processes. */
  async #reserveSeat(server: string, signal: AbortSignal): Promise<never> {
    const { worldId: world, token } = this.#link;
    const response = await fetch(`${server}matchmake/joinOrCreate/${ROOM_NAME}`, {
      method: 'POST',
      headers: { 'Content-Type': 'application/json' },
      body: JSON.stringify({
        protocol: PROTOCOL_VERSION,
        world,
        token,
        position: this.position,
        ...this.#credentials,
      }),
      referrerPolicy: 'no-referrer',
      redirect: 'error',
      signal,
    });
    const answer = await response.json().catch(() => undefined);
    if (response.ok && typeof answer?.roomId === 'string') {
      const others = [answer.servers].flat().filter((other) => /^https?:\/\/.*\/$/.test(other));
      // If the room falls silent, its own process is the last to ask.
      const isRooms = (url: string): number => Number(url.endsWith(`//${answer.publicAddress}/`));
      this.#servers = [...new Set([server, ...others.slice(0, MAX_SERVERS), this.#link.server])].sort(
        (a, b) => isRooms(a) - isRooms(b),
      );
      return answer as never;
    }
    // A proxy's answer, or a body that was cut off, says nothing of the link.
    if (typeof answer?.error !== 'string')
      throw new Error(`It answers with status ${response.status}, and no world.`);
    const isPassing = response.status >= 500 || response.status === 429;
    throw Object.assign(new Refusal(toReason(answer.error, 'The server refuses.')), { isPassing });
  }

  #listen(room: Room): void {
    const pieces = new Pieces(MAX_BATCH_BYTES);
    let silence = 0;
    this.#room = room;
    // Colyseus would go back to the same room, which a restart or a failover has ended.
    room.reconnection.enabled = false;
    const lose = (reason: string, isFinal = false): void =>
      void (this.#room === room && this.#lose(reason, isFinal));
    for (const signal of [room.onDrop, room.onLeave]) signal(() => lose('The connection was lost.'));
    for (const type of [LAST_PIECE, EARLIER_PIECE]) {
      room.onMessage(type, (piece: Uint8Array) => {
        if (this.#room !== room) return;
        silence = 0;
        try {
          const [batch, messages] = [pieces.add(type, piece), [] as ToClient[]];
          if (!batch) return;
          toClient.decode(batch, (message) => messages.push(message));
          this.#listener.received(messages);
          const last = messages.at(-1);
          if (last?.kind === 'goodbye') lose(last.reason, last.isFinal);
        } catch (error) {
          lose(`The server sent something that this client cannot use. ${messageOf(error)}`, true);
        }
      });
    }
    this.#watchdog = setInterval(
      () => ++silence > SILENT_SECONDS && lose('The server does not answer.'),
      1000,
    );
    // The first batch, even an empty one, tells the server that this end is listening.
    this.send([]);
  }
}

function hangUp(room: Room): void {
  room.reconnection.enabled = false;
  room.connection.events.onclose = room.connection.events.onmessage = () => {};
  room.connection.close();
}
