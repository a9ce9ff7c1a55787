/*
 * A shared world is a World whose edits also go to a server, which decides. Terrain never travels.
 *
 *    an edit ─► shown at once ─► Actions ─────► the server ─► its database
 *                    ▲           (until durable)     │
 *                 Replica ◄── sections, changes ─────┤  of what the Watch asks for
 *                  Others ◄── players, entities ─────┘
 */
import { checkChoice } from '../base/check.ts';
import { Emitter } from '../base/emitter.ts';
import { type Box, type ReadonlyVec3, WORLD_LIMIT } from '../base/space.ts';
import type { BlockRegistry } from '../blocks/block-registry.ts';
import type { Engine } from '../engine/engine.ts';
import { checkRegion } from '../voxels/boxes.ts';
import { encodeCellData, type Json } from '../voxels/cell-data.ts';
import { boundsOf, type Edit } from '../world/edit.ts';
import { makes } from '../world/saving/choosing.ts';
import type { Saves } from '../world/saving/saves.ts';
import { MAX_REGION_SECTIONS, type View, World } from '../world/world.ts';
import { type EditCause, WORLD_EVENTS, type WorldEvents } from '../world/world-types.ts';
import { Actions, type Pending, type Request } from './actions.ts';
import type { Connection } from './connection.ts';
import { EYE_HEIGHT, followEngine } from './follow-engine.ts';
import { Others } from './others.ts';
import { Replica } from './replica.ts';
import { type Deed, SharedHistory } from './shared-history.ts';
import type {
  ConnectionStatus,
  Editor,
  Peer,
  PlayerInfo,
  PoseOptions,
  SharedWorldEvents,
} from './shared-types.ts';
import { POSE_MILLISECONDS } from './track.ts';
import { Watch } from './watch.ts';
import { DayClock, type TimeOptions } from './wire/clock.ts';
import { MAX_CHAT, MAX_MESSAGE_TYPE, MAX_REASON, VISITORS_ONLY_LOOK } from './wire/limits.ts';
import { checkClock, checkLine, checkPose, type ToClient, toServer, type ToServer } from './wire/messages.ts';
import { isSelfContained, stillAsLeft } from './wire/parts.ts';

const OWN_EVENTS = ['join', 'leave', 'chat', 'message', 'refused', 'status'] as const;
/** Batches are this far apart, at least. */
const BATCH_MILLISECONDS = 10;
const CLOSE_PATIENCE_MILLISECONDS = 10_000;
/** How many lines of chat and game messages wait for a connection, or for the first listeners. */
const MAX_WAITING = 256;

const inWorld = (part: number): number => Math.max(-WORLD_LIMIT, Math.min(part, WORLD_LIMIT)) || 0;

/**
 * A world that a server keeps, from `joinWorld`. Its edits show at once, and are rolled back if the server
 * refuses them. It knows the edits near its player, in its loaded regions, and where it has lately edited.
 * @example
 * const shared = await joinWorld(location.href, { name: 'Ada' });
 * shared.on('refused', ({ reason }) => console.log(reason));
 * shared.on('chat', ({ from, text }) => console.log(from?.name, text));
 * shared.setBlock(0, 40, 0, shared.blocks.id('lamp'));
 * await shared.flush();
 */
export class SharedWorld extends World {
  /** The world's name on the server. */
  readonly name: string;
  readonly me: PlayerInfo;

  readonly #connection: Connection;
  readonly #events = new Emitter<SharedWorldEvents>();
  readonly #actions = new Actions(this, (action) => this.#settled(action));
  readonly #replica = new Replica(this, (...change) => super.write(...change));
  readonly #others = new Others(this, (event, player) => this.#events.emit(event, player));
  readonly #watch = new Watch();
  readonly #clock = new DayClock();
  readonly #heartbeat = setInterval(() => (this.#others.advance(), this.#sendSoon()), POSE_MILLISECONDS);
  #status: ConnectionStatus = 'reconnecting';
  #problem: string | undefined;
  /** Chat and game messages that are still to be sent. */
  #outbox: Uint8Array[] = [];
  /** What came before `joinWorld` resolved, when nobody could listen. */
  #early: (() => void)[] | undefined = [];
  #pose: Required<PoseOptions>;
  #poseTime = 0;
  #poseSentAt = -Infinity;
  #isPoseNew = true;
  #sentAt = -Infinity;
  #isSendDue = false;
  #lastSeq = 0;
  #lastTimeSeq = 0;
  #followed: { engine: Engine; stop(): void } | undefined;

  /** @internal */
  constructor(blocks: BlockRegistry, saves: Saves, connection: Connection, welcome: ToClient<'welcome'>) {
    super(
      blocks,
      saves,
      () => new SharedHistory({ lastSeq: () => this.#lastSeq, revert: (...step) => this.#revert(...step) }),
    );
    const {
      position: [x, y, z],
      yaw = 0,
      pitch = 0,
    } = welcome.spawn;
    this.name = welcome.worldName;
    this.me = welcome.me;
    this.fluids = undefined;
    this.#connection = connection;
    this.#pose = { position: [x, inWorld(y - EYE_HEIGHT), z], yaw, pitch };
    this.#watch.follow(this.#pose.position);
    const own = saves.shown.world;
    saves.shown.state.camera = { position: [x, y, z], yaw, pitch };
    this.events.on(
      'worldChanged',
      () => saves.shown.world !== own && this.lost('Another world was opened in its place.', true),
    );
    this.events.on(
      'blockUsed',
      (used) => this.me.role !== 'visitor' && this.#ask({ kind: 'use', cell: [used.x, used.y, used.z] }),
    );
  }

  /** The others who are here, by their ids. */
  get players(): ReadonlyMap<string, Peer> {
    return this.#others.players;
  }

  get status(): ConnectionStatus {
    return this.#status;
  }

  /** Why it is not connected, or why the server is confirming nothing. */
  get problem(): string | undefined {
    return this.#problem;
  }

  /** How many edits and requests are not yet durable on the server. */
  get unconfirmed(): number {
    return this.#actions.count;
  }

  get timeOfDay(): number {
    return this.#clock.timeOfDay;
  }

  /** Also whether the edits of all that is in view have come. The server's fluids may still be flowing. */
  override get isSettled(): boolean {
    return super.isSettled && (this.#watch.isWhole || this.#status !== 'connected');
  }

  /** Sets everyone's clock, as `engine.configure` does. A visitor may not. */
  setTime(time: TimeOptions): void {
    const clock = checkClock('time', time);
    this.#lastTimeSeq = this.#ask({ kind: 'setTime', clock }).seq;
    if (this.me.role !== 'visitor') this.#clock.set(clock);
  }

  /** Tells the others where this player is. An engine does that by itself, with its camera. */
  setPose(pose: PoseOptions): void {
    const last = this.#pose;
    const { position, yaw = last.yaw, pitch = last.pitch } = checkPose('pose', pose);
    if (
      yaw === last.yaw &&
      pitch === last.pitch &&
      position.every((part, axis) => part === last.position[axis])
    )
      return;
    [this.#pose, this.#poseTime, this.#isPoseNew] = [{ position, yaw, pitch }, performance.now(), true];
    this.#watch.follow(position);
    this.#sendSoon();
  }

  /** Sends up to 500 characters to everyone. */
  say(text: string): void {
    this.#post({ kind: 'chat', text: checkLine('text', text, MAX_CHAT) });
  }

  /** Sends up to 64 KiB of JSON to the game on the server. Unlike an edit, it is lost if the connection drops under it. */
  send(type: string, data: Json = null): void {
    encodeCellData(data, 'A message');
    this.#post({ kind: 'message', type: checkLine('type', type, MAX_MESSAGE_TYPE), data });
  }

  /** For an owner: sends a player away. Their link still lets them in as someone else, until it is revoked. */
  async remove(playerId: string, reason?: string): Promise<void> {
    const checked = reason === undefined ? reason : checkLine('reason', reason, MAX_REASON);
    await this.#request({ kind: 'remove', player: checkLine('playerId', playerId, 64), reason: checked });
  }

  /** For an owner: takes back a player's edits, except where others have built since. */
  async rollBack(playerId: string): Promise<void> {
    await this.#request({ kind: 'rollBack', player: checkLine('playerId', playerId, 64) });
  }

  /** For an owner: those whose edits can be rolled back, here or not, the latest first. */
  async editors(): Promise<Editor[]> {
    for (;;) {
      // The answer is lost if the connection drops before it comes.
      const answer = await this.#request({ kind: 'listEditors' });
      if (answer) return answer as Editor[];
    }
  }

  /** Resolves when the region is loaded and its edits have come. At most 512 regions are held at a time. */
  override async loadRegion(region: Box): Promise<() => void> {
    this.#checkOpen();
    const unwatch = this.#watch.hold(checkRegion('region', region, MAX_REGION_SECTIONS));
    this.#sendSoon();
    const [loading, watching] = await Promise.allSettled([super.loadRegion(region), this.#watch.answered()]);
    const release = (): void => (unwatch(), loading.status === 'fulfilled' ? loading.value() : undefined);
    const failed = [loading, watching].find((result) => result.status === 'rejected');
    if (!failed) return release;
    release();
    throw failed.reason;
  }

  /** The server's terrain cannot be changed from here, so this rejects. */
  override async setGenerator(): Promise<void> {
    throw new Error("A shared world's terrain cannot be changed.");
  }

  /**
   * Resolves when all edits so far are durable on the server, however often the connection drops until then.
   * Rejects if one that it waits for is refused, or the connection ends for good.
   */
  override flush(): Promise<void> {
    const settled = this.#actions.settled();
    if (this.#status === 'closed') this.#actions.endWaits(this.#failure());
    return settled;
  }

  /** Leaves. It waits up to 10 s for unconfirmed edits, and rejects if there still are any. */
  override async close(): Promise<void> {
    const leave = (): void => this.lost('The world has been closed.', true);
    const timer = setTimeout(leave, CLOSE_PATIENCE_MILLISECONDS);
    await this.flush().catch(() => {});
    clearTimeout(timer);
    this.#send();
    leave();
    await super.close();
    if (this.unconfirmed > 0) throw this.#failure();
  }

  /** Returns a function that removes the listener. */
  override on<Name extends keyof SharedWorldEvents>(
    name: Name,
    listener: (event: SharedWorldEvents[Name]) => void,
  ): () => void {
    checkChoice('The event', name, [...WORLD_EVENTS, ...OWN_EVENTS]);
    if (!WORLD_EVENTS.includes(name as keyof WorldEvents)) return this.#events.on(name, listener);
    return super.on(name as keyof WorldEvents, listener as (event: unknown) => void);
  }

  /** @internal */
  override attach(view: View): () => void {
    const detach = super.attach(view);
    this.#followFirstView();
    return () => (detach(), this.#followFirstView());
  }

  /** @internal */
  override refusalOf(edit: Edit, origin: string, cause: EditCause): string | undefined {
    if (edit.kind === 'flow') return "Only the server's fluids flow.";
    const reason =
      this.#status === 'closed' ? this.#problem : this.me.role === 'visitor' ? VISITORS_ONLY_LOOK : undefined;
    if (reason !== undefined) this.#events.emit('refused', { reason });
    return reason ?? super.refusalOf(edit, origin, cause);
  }

  /** @internal */
  override write(edit: Edit, origin: string, cause: EditCause, applied?: (back: Edit) => void): void {
    this.#watch.touch(boundsOf(edit.sections));
    this.#lastSeq = this.#ask({ kind: 'edit' }, edit).seq;
    super.write(edit, origin, cause, applied);
  }

  /** @internal Resolves when what is near has come. */
  async arrive(): Promise<void> {
    this.#checkOpen();
    await this.#watch.answered();
    // A timer, so that the program has added its listeners.
    setTimeout(() => {
      const early = this.#early!;
      this.#early = undefined;
      for (const tell of early) tell();
    });
  }

  /** @internal */
  received(messages: readonly ToClient[]): void {
    let watched: number | undefined;
    for (const message of messages) {
      if (this.#status === 'closed') return;
      if (message.kind === 'watched') watched = message.id;
      this.#take(message);
    }
    this.#replica.show();
    if (watched !== undefined) this.#watch.answer(watched);
    this.#actions.endWaits();
    this.#sendSoon();
  }

  /** @internal */
  lost(reason: string, isFinal: boolean): void {
    if (this.#status === 'closed') return;
    this.#setStatus(isFinal ? 'closed' : 'reconnecting', reason);
    this.#others.clear();
    if (!isFinal) return;
    this.#connection.close();
    clearInterval(this.#heartbeat);
    this.#followFirstView();
    this.#actions.endWaits(this.#failure());
    this.#watch.fail(new Error(reason));
  }

  #take(message: ToClient): unknown {
    switch (message.kind) {
      case 'welcome':
        if (!makes(this.generator, message.generator))
          return this.lost("The server's world now has other terrain. Join it again.", true);
        this.#actions.restart(message.applied);
        this.#replica.doubtAll();
        this.#watch.restart();
        this.#isPoseNew = true;
        return this.#setStatus('connected', undefined);
      case 'clock':
        if (!this.#actions.get(this.#lastTimeSeq)) this.#clock.set(message);
        return this.#setStatus('connected', message.problem);
      case 'block':
        // Such a block shows as a placeholder, whatever the server has let through.
        if (!isSelfContained(message.name, message.definition)) return;
        return this.sections.edits.names.learn(message.name, message.definition.slice());
      case 'section':
        return this.#replica.replace(message);
      case 'change':
        return this.#replica.change(message);
      case 'watched':
        return this.#replica.endDoubt();
      case 'confirmed':
        return this.#actions.confirm(message.seq);
      case 'refused':
        if (message.seq === undefined) return this.#events.emit('refused', { reason: message.reason });
        return this.#actions.refuse(message.seq, message.reason);
      case 'editors':
        return Object.assign(this.#actions.get(message.seq) ?? {}, { answer: message.editors });
      case 'actor':
        return this.#others.describe(message);
      case 'pose':
        return this.#others.pose(message);
      case 'gone':
        return this.#others.remove(message.actor);
      case 'teleport':
        return this.#teleport(message.position);
      case 'chat':
        return this.#tell(() => this.#events.emit('chat', { from: message.from, text: message.text }));
      case 'message':
        return this.#tell(() => this.#events.emit('message', { type: message.type, data: message.data }));
    }
  }

  #tell(tell: () => void): void {
    if (!this.#early) tell();
    else if (this.#early.length < MAX_WAITING) this.#early.push(tell);
  }

  #teleport([x, y, z]: ReadonlyVec3): void {
    const eyes = [x, inWorld(y + EYE_HEIGHT), z] as const;
    this.setPose({ position: [x, y, z] });
    if (this.#followed) this.#followed.engine.teleport(...eyes);
    else this.saves.shown.state.camera = { ...this.#pose, position: eyes };
  }

  #settled({ seq, edit, refusal }: Pending): void {
    if (edit) this.#replica.settle(edit);
    if (refusal === undefined) return;
    (this.history as SharedHistory).forget(seq);
    // Once the blocks are back.
    queueMicrotask(() => this.#events.emit('refused', { reason: refusal }));
  }

  #revert(deeds: readonly Deed[], origin: string, cause: 'undo' | 'redo'): Deed[] | undefined {
    this.saves.checkOpen();
    const asked = deeds.filter(({ back }) => back.sections.length > 0);
    if (
      this.#status === 'closed' ||
      asked.some(({ back }) => this.refusalOf(back, origin, cause) !== undefined)
    )
      return undefined;
    return deeds.map(({ seq: target, edit: done, back }) => {
      const { edits } = this.sections;
      const parts = back.sections.map((part, at) => stillAsLeft(part, done.sections[at], edits));
      const edit = { kind: done.kind, sections: parts.filter(({ runs }) => runs.length > 0) };
      const opposite = { kind: done.kind, sections: edit.sections.map((part) => edits.under(part)) };
      if (done.sections.length > 0) this.#watch.touch(boundsOf(done.sections));
      const { seq } = this.#ask({ kind: 'revert', target, cause }, edit);
      if (edit.sections.length > 0) super.write(edit, origin, cause);
      return { seq, edit, back: opposite };
    });
  }

  #ask(request: Request, edit?: Edit): Pending {
    this.#checkOpen();
    if (edit) this.#replica.predict(edit);
    const action = this.#actions.add(request, edit);
    this.#sendSoon();
    return action;
  }

  async #request(request: Request): Promise<unknown> {
    const action = this.#ask(request);
    await this.#actions.settled(action.seq);
    return action.answer;
  }

  #post(message: ToServer): void {
    this.#checkOpen();
    if (this.#outbox.push(toServer.encode(message)) > MAX_WAITING && this.#status !== 'connected')
      this.#outbox.shift();
    this.#sendSoon();
  }

  get #isPoseDue(): boolean {
    // A little early, so that a program's own ten poses a second all go at once.
    return this.#isPoseNew && performance.now() - this.#poseSentAt >= 0.9 * POSE_MILLISECONDS;
  }

  #sendSoon(): void {
    const hasNews = this.#isPoseDue || this.#watch.isDue || this.#actions.isDue || this.#outbox.length > 0;
    if (this.#isSendDue || !hasNews || this.#status !== 'connected') return;
    this.#isSendDue = true;
    const wait = this.#sentAt + BATCH_MILLISECONDS - performance.now();
    if (wait > 0) setTimeout(() => this.#send(), wait);
    else queueMicrotask(() => this.#send());
  }

  #send(): void {
    this.#isSendDue = false;
    if (this.#status !== 'connected') return;
    const first: ToServer[] = this.#watch.isDue ? [this.#watch.take()] : [];
    if (this.#isPoseDue) {
      first.unshift({ kind: 'pose', actor: 0, time: this.#poseTime, ...this.#pose });
      [this.#isPoseNew, this.#poseSentAt] = [false, performance.now()];
    }
    const messages = [
      ...first.map((message) => toServer.encode(message)),
      ...this.#actions.take(),
      ...this.#outbox.splice(0),
    ];
    if (messages.length > 0) this.#connection.send(messages);
    this.#sentAt = performance.now();
    // An edit that was too large to send has been refused.
    this.#replica.show();
    this.#actions.endWaits();
  }

  #followFirstView(): void {
    const engine = this.#status === 'closed' ? undefined : (this.views[0]?.engine as Engine | undefined);
    if (engine === this.#followed?.engine) return;
    this.#followed?.stop();
    const viewChanged = (): void => (this.#watch.setView(engine?.settings), this.#sendSoon());
    const frame = ({ position: [x, y, z], yaw, pitch }: PoseOptions): void => {
      this.setPose({ position: [inWorld(x), inWorld(y), inWorld(z)], yaw, pitch });
      this.#others.advance();
    };
    const setTime = (time: TimeOptions): void => this.setTime(time);
    this.#followed = engine && {
      engine,
      stop: followEngine(engine, { clock: this.#clock, frame, viewChanged, setTime }),
    };
    viewChanged();
  }

  #setStatus(status: ConnectionStatus, problem: string | undefined): void {
    if (status === this.#status && problem === this.#problem) return;
    [this.#status, this.#problem] = [status, problem];
    this.#events.emit('status', { status, problem });
  }

  #checkOpen(): void {
    if (this.#status === 'closed') throw new Error(this.#problem);
  }

  #failure(): Error {
    return new Error(`The server has not confirmed ${this.unconfirmed} of your edits. ${this.#problem}`);
  }
}
