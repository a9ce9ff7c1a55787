/* A client's side of the conversation: what it sends and when, and what it does with each message. */
import { Emitter } from '../base/emitter.ts';
import type { ReadonlyVec3 } from '../base/space.ts';
import type { Edit } from '../world/edit.ts';
import { makes } from '../world/saving/choosing.ts';
import type { World } from '../world/world.ts';
import type { EditCause } from '../world/world-types.ts';
import { Actions, type Pending, type Request } from './actions.ts';
import type { Connection, Listener } from './connection.ts';
import { Others } from './others.ts';
import { Replica } from './replica.ts';
import type { ConnectionStatus, PoseOptions, SharedWorldEvents } from './shared-types.ts';
import { POSE_MILLISECONDS } from './track.ts';
import { Watch } from './watch.ts';
import { DayClock, type TimeOptions } from './wire/clock.ts';
import { checkClock, checkPose, type ToClient, toServer, type ToServer } from './wire/messages.ts';
import { isSelfContained } from './wire/parts.ts';
import { eyesOf, feetOf } from './wire/stature.ts';

/** Batches are this far apart, at least. */
const BATCH_MILLISECONDS = 10;
/** How many lines of chat and game messages wait for a connection, or for their first listener. */
const MAX_WAITING = 256;

/** What only the world itself can do. */
export interface Inside {
  /** Changes the blocks without telling the server. */
  write(edit: Edit, origin: string, cause: EditCause): void;
  /** Takes a refused edit out of the history. */
  forget(seq: number): void;
}

export class Sync implements Listener {
  readonly events = new Emitter<SharedWorldEvents>();
  readonly teleports = new Emitter<{ teleport: ReadonlyVec3 }>();
  readonly watch = new Watch();
  readonly clock = new DayClock();
  readonly actions: Actions;
  readonly others: Others;
  status: ConnectionStatus = 'reconnecting';
  problem: string | undefined;

  readonly #world: World;
  readonly #connection: Connection;
  readonly #replica: Replica;
  readonly #isVisitor: boolean;
  readonly #heartbeat = setInterval(() => (this.others.advance(), this.#sendSoon()), POSE_MILLISECONDS);
  /** Chat and game messages that are still to be sent. */
  readonly #outbox: Uint8Array[] = [];
  /** A game greets a player before the page has had the time to listen. */
  readonly #unheard = new Map<keyof SharedWorldEvents, never[]>([
    ['chat', []],
    ['message', []],
  ]);
  #pose: Required<PoseOptions> = { position: [NaN, NaN, NaN], yaw: 0, pitch: 0 };
  #poseTime = 0;
  #poseSentAt = -Infinity;
  #isPoseNew = true;
  #sentAt = -Infinity;
  #isSendDue = false;
  #lastTimeSeq = 0;

  constructor(world: World, connection: Connection, { me, spawn }: ToClient<'welcome'>, inside: Inside) {
    this.#world = world;
    this.#connection = connection;
    this.#isVisitor = me.role === 'visitor';
    this.#replica = new Replica(world, inside.write);
    this.others = new Others(world, (event, player) => this.events.emit(event, player));
    this.actions = new Actions(world, ({ seq, edit, refusal }) => {
      if (edit) this.#replica.settle(edit);
      if (refusal === undefined) return;
      inside.forget(seq);
      // Once the blocks are back.
      queueMicrotask(() => this.events.emit('refused', { reason: refusal }));
    });
    this.#place({ ...spawn, position: feetOf(spawn.position) });
  }

  on<Name extends keyof SharedWorldEvents>(
    name: Name,
    listener: (event: SharedWorldEvents[Name]) => void,
  ): () => void {
    const unsubscribe = this.events.on(name, listener);
    queueMicrotask(() => {
      const unheard = this.#unheard.get(name) ?? [];
      this.#unheard.delete(name);
      for (const event of unheard) this.events.emit(name, event);
    });
    return unsubscribe;
  }

  /** `edit` is what the caller is about to show of it. */
  ask(request: Request, edit?: Edit): Pending {
    this.#checkOpen();
    if (edit) this.#replica.predict(edit);
    const action = this.actions.add(request, edit);
    this.#sendSoon();
    return action;
  }

  /** Resolves to the server's answer, once the request is durable. */
  async request(request: Request): Promise<unknown> {
    const action = this.ask(request);
    await this.actions.settled(action.seq);
    return action.answer;
  }

  post(message: ToServer): void {
    this.#checkOpen();
    if (this.#outbox.push(toServer.encode(message)) > MAX_WAITING && this.status !== 'connected')
      this.#outbox.shift();
    this.#sendSoon();
  }

  setTime(time: TimeOptions): void {
    const clock = checkClock('time', time);
    this.#lastTimeSeq = this.ask({ kind: 'setTime', clock }).seq;
    if (!this.#isVisitor) this.clock.set(clock);
  }

  setPose(pose: PoseOptions): void {
    const last = this.#pose;
    const { position, yaw = last.yaw, pitch = last.pitch } = checkPose('pose', pose);
    const isInPlace = position.every((part, axis) => part === last.position[axis]);
    if (isInPlace && yaw === last.yaw && pitch === last.pitch) return;
    [this.#pose, this.#poseTime, this.#isPoseNew] = [{ position, yaw, pitch }, performance.now(), true];
    this.#connection.position = position;
    this.watch.follow(position);
    this.#sendSoon();
  }

  /** Resolves when all that is watched exactly has come. */
  async caughtUp(): Promise<void> {
    this.#checkOpen();
    this.#sendSoon();
    return this.watch.answered();
  }

  flush(): Promise<void> {
    const settled = this.actions.settled();
    if (this.status === 'closed') this.#failWaits();
    return settled;
  }

  leave(): void {
    this.#send();
    this.lost('The world has been closed.', true);
  }

  received(messages: readonly ToClient[]): void {
    for (const message of messages) if (this.status !== 'closed') this.#take(message);
    this.#replica.show();
    this.actions.endWaits();
    this.#sendSoon();
  }

  lost(reason: string, isFinal: boolean): void {
    if (this.status === 'closed') return;
    this.#setStatus(isFinal ? 'closed' : 'reconnecting', reason);
    this.others.clear();
    if (!isFinal) return;
    this.#connection.close();
    clearInterval(this.#heartbeat);
    this.#failWaits();
    this.watch.fail(new Error(reason));
  }

  #take(message: ToClient): unknown {
    switch (message.kind) {
      case 'welcome':
        if (!makes(this.#world.generator, message.generator))
          return this.lost("The server's world now has other terrain. Join it again.", true);
        this.actions.restart(message.applied);
        this.#replica.doubtAll();
        this.watch.restart();
        this.#isPoseNew = true;
        return this.#setStatus('connected', undefined);
      case 'clock':
        if (!this.actions.get(this.#lastTimeSeq)) this.clock.set(message);
        return this.#setStatus('connected', message.problem);
      case 'block':
        // Any other shows as a placeholder, whatever the server has let through.
        if (isSelfContained(message.name, message.definition))
          this.#world.sections.edits.names.learn(message.name, message.definition.slice());
        return;
      case 'section':
        return this.#replica.replace(message);
      case 'change':
        return this.#replica.change(message);
      case 'watched':
        this.#replica.endDoubt(message.isWhole);
        return this.watch.answer(message.id, message.isWhole);
      case 'confirmed':
        return this.actions.confirm(message.seq);
      case 'refused':
        if (message.seq === undefined) return this.events.emit('refused', { reason: message.reason });
        return this.actions.refuse(message.seq, message.reason);
      case 'editors':
        return Object.assign(this.actions.get(message.seq) ?? {}, { answer: message.editors });
      case 'actor':
        return this.others.describe(message);
      case 'pose':
        return this.others.pose(message);
      case 'gone':
        return this.others.remove(message.actor);
      case 'teleport':
        this.#place(message);
        return this.teleports.emit('teleport', message.position);
      case 'chat':
        return this.#tell('chat', { from: message.from, text: message.text });
      case 'message':
        return this.#tell('message', { type: message.type, data: message.data });
    }
  }

  #tell<Name extends 'chat' | 'message'>(name: Name, event: SharedWorldEvents[Name]): void {
    const unheard = this.#unheard.get(name);
    if (!unheard) this.events.emit(name, event);
    else if (unheard.push(event as never) > MAX_WAITING) unheard.shift();
  }

  /** An engine that comes later begins there too. */
  #place(pose: PoseOptions): void {
    this.setPose(pose);
    this.#world.saves.shown.state.camera = { ...this.#pose, position: eyesOf(pose.position) };
  }

  get #isPoseDue(): boolean {
    // A little early, so that a program's own ten poses a second all go at once.
    return this.#isPoseNew && performance.now() - this.#poseSentAt >= 0.9 * POSE_MILLISECONDS;
  }

  #sendSoon(): void {
    const hasNews = this.#isPoseDue || this.watch.isDue || this.actions.isDue || this.#outbox.length > 0;
    if (this.#isSendDue || !hasNews || this.status !== 'connected') return;
    this.#isSendDue = true;
    const wait = this.#sentAt + BATCH_MILLISECONDS - performance.now();
    if (wait > 0) setTimeout(() => this.#send(), wait);
    else queueMicrotask(() => this.#send());
  }

  #send(): void {
    this.#isSendDue = false;
    if (this.status !== 'connected') return;
    const first: Uint8Array[] = [];
    if (this.#isPoseDue) {
      first.push(toServer.encode({ kind: 'pose', actor: 0, time: this.#poseTime, ...this.#pose }));
      [this.#isPoseNew, this.#poseSentAt] = [false, performance.now()];
    }
    if (this.watch.isDue) first.push(toServer.encode(this.watch.take()));
    const messages = [...first, ...this.actions.take(), ...this.#outbox.splice(0)];
    if (messages.length > 0) this.#connection.send(messages);
    this.#sentAt = performance.now();
    // An edit that was too large to send has been refused.
    this.#replica.show();
    this.actions.endWaits();
  }

  #setStatus(status: ConnectionStatus, problem: string | undefined): void {
    if (status === this.status && problem === this.problem) return;
    [this.status, this.problem] = [status, problem];
    this.events.emit('status', { status, problem });
  }

  #checkOpen(): void {
    if (this.status === 'closed') throw new Error(this.problem);
  }

  #failWaits(): void {
    this.actions.endWaits(
      new Error(`The server has not confirmed ${this.actions.count} of your edits. ${this.problem}`),
    );
  }
}
