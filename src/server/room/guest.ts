/* One connection: what it has sent and is waiting for, and the limits that it must keep. */
import { concatBytes } from '../../base/bytes.ts';
import { messageOf } from '../../base/check.ts';
import type { PlayerInfo } from '../../net/shared-types.ts';
import { MAX_EDIT_BYTES, PIECE_BYTES, WINDOW_ACTIONS, WINDOW_BYTES } from '../../net/wire/limits.ts';
import { toClient, type ToClient, toServer, type ToServer } from '../../net/wire/messages.ts';
import { toReason } from '../../net/wire/text.ts';
import { Pieces } from '../../net/wire/pieces.ts';
import type { Session } from './sessions.ts';

/** The window, and the one edit by which a client may overstep it, with room for its other messages. */
const MAX_WAITING_BYTES = WINDOW_BYTES + MAX_EDIT_BYTES + 2 ** 20;
const MAX_VISITOR_BYTES = 16 * PIECE_BYTES;
const MAX_WAITING_MESSAGES = 2 * WINDOW_ACTIONS;
/** With this much unread, a client gets sections only when it has caught up. */
const BUSY_BYTES = 2 ** 18;
/** The echo of the largest edit, and all definitions of blocks. */
const MAX_UNREAD_BYTES = 40 * 2 ** 20;
const MAX_STUCK_MILLISECONDS = 30_000;
/** The share of the server's time that one player may take, and how many milliseconds may be saved up. */
const [TIME_SHARE, SAVED_TIME] = [0.2, 1000];
/** A byte counts as this many milliseconds, which holds a player to 1 MiB a second. */
const TIME_OF_A_BYTE = (1000 * TIME_SHARE) / 2 ** 20;

/** All that a guest needs of its transport. */
export interface Socket {
  /** How many bytes wait to be read. */
  readonly unread: number;
  send(batch: Uint8Array): void;
  close(): void;
}

/** Allows a steady rate, and a burst of what was not used. */
class Allowance {
  readonly #perMillisecond: number;
  readonly #burst: number;
  #left: number;
  #countedAt = performance.now();

  constructor(perSecond: number, burst: number) {
    this.#perMillisecond = perSecond / 1000;
    this.#left = this.#burst = burst;
  }

  /** May go into debt. Tells whether it has not. */
  spend(amount: number): boolean {
    const now = performance.now();
    this.#left = Math.min(this.#left + (now - this.#countedAt) * this.#perMillisecond, this.#burst) - amount;
    this.#countedAt = now;
    return this.#left >= 0;
  }
}

/** A cause to send a player away for good. */
export class Misconduct extends Error {}

export class Guest {
  readonly info: PlayerInfo;
  readonly session: Session;
  readonly socket: Socket;
  readonly time = new Allowance(1000 * TIME_SHARE, SAVED_TIME);
  readonly chat = new Allowance(1, 8);
  /** The latest, until the stage takes it. */
  pose: ToServer<'pose'> | undefined;
  watch: ToServer<'watch'> | undefined;

  readonly #pieces: Pieces;
  readonly #maxBytes: number;
  /** Pieces, and the messages that are not actions. The burst covers what piles up while the server stalls. */
  readonly #messages = new Allowance(400, 2000);
  readonly #bytes = new Allowance(2 ** 20, MAX_VISITOR_BYTES * 4);
  readonly #inbox: { message: ToServer; bytes: number }[] = [];
  readonly #unconfirmed: { seq: number; bytes: number }[] = [];
  #waitingBytes = 0;
  #lastSeq: number;
  #confirmed = 0;
  #outbox: Uint8Array[] = [];
  #outboxBytes = 0;
  #busySince = Infinity;

  constructor(info: PlayerInfo, session: Session, socket: Socket) {
    this.info = info;
    this.session = session;
    this.socket = socket;
    this.#lastSeq = session.seq;
    this.#maxBytes = info.role === 'visitor' ? MAX_VISITOR_BYTES : MAX_WAITING_BYTES;
    this.#pieces = new Pieces(this.#maxBytes);
  }

  get hasMail(): boolean {
    return this.#inbox.length > 0 || this.watch !== undefined;
  }

  /** Whether it has enough to read for now. */
  get isBusy(): boolean {
    return this.#outboxBytes + this.socket.unread > BUSY_BYTES;
  }

  /** Throws a Misconduct if the piece is malformed or breaks a limit. */
  receive(type: number, piece: Uint8Array): void {
    try {
      if (piece.length < PIECE_BYTES) this.#count(0);
      const batch = this.#pieces.add(type, piece);
      if (batch) toServer.decode(batch, this.#accept);
    } catch (error) {
      throw error instanceof Misconduct
        ? error
        : new Misconduct(toReason(`A message was malformed. ${messageOf(error)}`, ''));
    }
  }

  /** The oldest message that waits. Its size is charged to the player's time. */
  next(): ToServer | undefined {
    const { message, bytes = 0 } = this.#inbox.shift() ?? {};
    this.time.spend(bytes * TIME_OF_A_BYTE);
    if (message && !('seq' in message)) this.#waitingBytes -= bytes;
    return message;
  }

  confirm(seq: number): void {
    if (seq <= this.#confirmed) return;
    this.send({ kind: 'confirmed', seq: (this.#confirmed = seq) });
    while (this.#unconfirmed[0]?.seq <= seq) this.#waitingBytes -= this.#unconfirmed.shift()!.bytes;
  }

  send(message: ToClient): void {
    this.sendEncoded(toClient.encode(message));
  }

  sendEncoded(bytes: Uint8Array): void {
    this.#outbox.push(bytes);
    this.#outboxBytes += bytes.length;
  }

  /** Sends all that waits as one batch, and gives its size. */
  flush(): number {
    const [outbox, bytes] = [this.#outbox, this.#outboxBytes];
    if (bytes > 0) this.socket.send(outbox.length === 1 ? outbox[0] : concatBytes(outbox));
    outbox.length = this.#outboxBytes = 0;
    return bytes;
  }

  /** Whether it has fallen too far behind with reading, or has been behind for too long. */
  isTooSlow(now: number): boolean {
    const { unread } = this.socket;
    this.#busySince = unread > 4 * BUSY_BYTES ? Math.min(this.#busySince, now) : Infinity;
    return unread > MAX_UNREAD_BYTES || now - this.#busySince > MAX_STUCK_MILLISECONDS;
  }

  #count(bytes: number): void {
    if (!this.#messages.spend(1) || !this.#bytes.spend(bytes))
      throw new Misconduct('You sent messages too fast.');
  }

  readonly #accept = (message: ToServer, bytes: number): void => {
    if ('seq' in message) {
      if (message.seq <= this.#lastSeq) throw new RangeError('An action came twice, or out of turn.');
      this.#unconfirmed.push({ seq: (this.#lastSeq = message.seq), bytes });
    } else this.#count(bytes);
    if (message.kind === 'pose') return void (this.pose = message);
    if (message.kind === 'watch') return void (this.watch = message);
    this.#inbox.push({ message, bytes });
    this.#waitingBytes += bytes;
    if (
      Math.max(this.#inbox.length, this.#unconfirmed.length) > MAX_WAITING_MESSAGES ||
      this.#waitingBytes > this.#maxBytes
    )
      throw new Misconduct('You sent more than the server had room for.');
  };
}
