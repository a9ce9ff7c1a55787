import { messageOf } from '../base/check.ts';
import type { Edit } from '../world/edit.ts';
import { encodePatches } from '../world/patch.ts';
import type { World } from '../world/world.ts';
import { MAX_EDIT_BYTES, WINDOW_ACTIONS, WINDOW_BYTES } from './wire/limits.ts';
import { type Action, toServer } from './wire/messages.ts';

type Unnumbered<Message> = Message extends unknown ? Omit<Message, 'seq' | 'patch'> : never;
export type Request = Unnumbered<Action>;

/** Something that this client has asked the server to do. */
export interface Pending {
  readonly seq: number;
  readonly request: Request;
  /** What it shows here until it is settled. */
  readonly edit: Edit | undefined;
  refusal?: string;
  answer?: unknown;
}

interface Waiter {
  readonly first: number;
  readonly last: number;
  refusal?: string;
  readonly end: (error?: Error) => void;
}

/**
 * Numbers a client's actions, and keeps each until it is durable. The server stores the number of the last one
 * with the blocks, and tells it to every new connection, so each action is done exactly once.
 */
export class Actions {
  readonly #world: World;
  readonly #settled: (action: Pending) => void;
  /** In the order of their numbers. */
  readonly #pending = new Map<number, Pending>();
  readonly #waiters = new Set<Waiter>();
  /** The blocks that this connection has defined. */
  readonly #defined = new Set<number>();
  #lastSeq = 0;
  #lastSent = 0;
  /** What this connection has sent and the server has not confirmed, refused or not. */
  #window: { seq: number; bytes: number }[] = [];
  #windowBytes = 0;

  constructor(world: World, settled: (action: Pending) => void) {
    this.#world = world;
    this.#settled = settled;
  }

  get lastSeq(): number {
    return this.#lastSeq;
  }

  get count(): number {
    return this.#pending.size;
  }

  /** Whether one waits to be sent, and the window has room for it. */
  get isDue(): boolean {
    return (
      this.#lastSent < this.#lastSeq &&
      this.#window.length < WINDOW_ACTIONS &&
      this.#windowBytes < WINDOW_BYTES
    );
  }

  get(seq: number): Pending | undefined {
    return this.#pending.get(seq);
  }

  add(request: Request, edit?: Edit): Pending {
    const action = { seq: ++this.#lastSeq, request, edit };
    this.#pending.set(action.seq, action);
    return action;
  }

  /** Begins a connection to a server that has done all up to `applied`. */
  restart(applied: number): void {
    [this.#lastSent, this.#window, this.#windowBytes] = [Math.min(applied, this.#lastSeq), [], 0];
    this.#defined.clear();
  }

  /** Encodes as many as the window has room for. */
  take(): Uint8Array[] {
    const messages: Uint8Array[] = [];
    while (this.isDue) {
      const action = this.#pending.get(++this.#lastSent);
      if (!action) continue;
      try {
        const message = this.#encode(action);
        messages.push(message);
        this.#window.push({ seq: action.seq, bytes: message.length });
        this.#windowBytes += message.length;
      } catch (error) {
        this.refuse(action.seq, messageOf(error));
      }
    }
    return messages;
  }

  refuse(seq: number, reason: string): void {
    const action = this.#pending.get(seq);
    if (!action) return;
    action.refusal = reason;
    for (const waiter of this.#waiters)
      if (seq >= waiter.first && seq <= waiter.last) waiter.refusal ??= reason;
    // The refused edit may have held definitions that the server has not kept.
    this.#defined.clear();
    this.#settle(action);
  }

  confirm(seq: number): void {
    while (this.#window[0]?.seq <= seq) this.#windowBytes -= this.#window.shift()!.bytes;
    for (const action of this.#pending.values()) {
      if (action.seq > seq) break;
      this.#settle(action);
    }
  }

  /** Resolves when all so far are settled, and rejects if one of them from `first` on is refused. */
  settled(first = 0): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#waiters.add({ first, last: this.#lastSeq, end: (error) => (error ? reject(error) : resolve()) });
      this.endWaits();
    });
  }

  /** Ends the waits that are over, or with a `failure` all. */
  endWaits(failure?: Error): void {
    const oldest = this.#pending.keys().next().value ?? Infinity;
    for (const waiter of this.#waiters) {
      const isOver = waiter.last < oldest;
      if (!isOver && !failure) continue;
      this.#waiters.delete(waiter);
      if (waiter.refusal !== undefined) waiter.end(new Error(`The server refused. ${waiter.refusal}`));
      else waiter.end(isOver ? undefined : failure);
    }
  }

  #settle(action: Pending): void {
    this.#pending.delete(action.seq);
    this.#settled(action);
  }

  #encode({ seq, request, edit }: Pending): Uint8Array {
    if (request.kind !== 'edit') return toServer.encode({ ...request, seq });
    const { blocks, sections } = this.#world;
    const [patch, more] = encodePatches(edit!, '', blocks, sections.edits.names, this.#defined);
    if (!more && patch.length <= MAX_EDIT_BYTES) return toServer.encode({ kind: 'edit', seq, patch });
    throw new RangeError(
      `One edit may take ${MAX_EDIT_BYTES / 2 ** 20} MiB and 16,384 sections. Make it in parts.`,
    );
  }
}
