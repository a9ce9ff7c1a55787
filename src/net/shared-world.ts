/*
 * A shared world is a World whose edits also go to a server, which decides. Terrain never travels.
 *
 *    an edit ─► shown at once ─► Actions ─────► the server ─► its database
 *                    ▲           (until durable)     │
 *                 Replica ◄── sections, changes ─────┤  of what the Watch asks for
 *                  Others ◄── players, entities ─────┘
 *
 * This file is what a program calls. `Sync` holds those parts, and turns batches of messages into their work.
 */
import { checkChoice } from '../base/check.ts';
import type { Box } from '../base/space.ts';
import type { BlockRegistry } from '../blocks/block-registry.ts';
import type { Engine } from '../engine/engine.ts';
import type { Spawn } from '../terrain/generator.ts';
import { checkRegion } from '../voxels/boxes.ts';
import { encodeCellData, type Json } from '../voxels/cell-data.ts';
import { boundsOf, type Edit } from '../world/edit.ts';
import type { Saves } from '../world/saving/saves.ts';
import { MAX_REGION_SECTIONS, type View, World } from '../world/world.ts';
import { type EditCause, WORLD_EVENTS, type WorldEvents } from '../world/world-types.ts';
import type { Connection } from './connection.ts';
import { followEngine } from './follow-engine.ts';
import { type Deed, SharedHistory } from './shared-history.ts';
import type {
  ConnectionStatus,
  Editor,
  Peer,
  PlayerInfo,
  PoseOptions,
  SharedWorldEvents,
} from './shared-types.ts';
import { Sync } from './sync.ts';
import type { TimeOptions } from './wire/clock.ts';
import { MAX_CHAT, MAX_MESSAGE_TYPE, MAX_REASON, VISITORS_ONLY_LOOK } from './wire/limits.ts';
import type { ToClient } from './wire/messages.ts';
import { stillAsLeft } from './wire/parts.ts';
import { checkLine } from './wire/text.ts';

const OWN_EVENTS = ['join', 'leave', 'chat', 'message', 'refused', 'status'] as const;
const CLOSE_PATIENCE_MILLISECONDS = 10_000;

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
  /** Where a new player's eyes are. */
  readonly spawn: Spawn;

  /** @internal */
  readonly sync: Sync;

  #followed: { engine: Engine; stop(): void } | undefined;

  /** @internal */
  constructor(blocks: BlockRegistry, saves: Saves, connection: Connection, welcome: ToClient<'welcome'>) {
    const history = new SharedHistory({
      lastSeq: () => this.sync.actions.lastSeq,
      revert: (...step) => this.#revert(...step),
    });
    super(blocks, saves, () => history);
    this.name = welcome.worldName;
    this.me = welcome.me;
    this.spawn = {
      position: welcome.spawn.position,
      yaw: welcome.spawn.yaw ?? 0,
      pitch: welcome.spawn.pitch ?? 0,
    };
    this.fluids = undefined;
    const sync = (this.sync = new Sync(this, connection, welcome, {
      write: (...change) => super.write(...change),
      forget: (seq) => history.forget(seq),
    }));
    const own = saves.shown.world;
    sync.events.on('status', () => this.#followFirstView());
    this.events.on('worldChanged', () => {
      if (saves.shown.world !== own) sync.lost('Another world was opened in its place.', true);
    });
    this.events.on('blockUsed', ({ x, y, z }) => {
      if (this.me.role !== 'visitor' && sync.status !== 'closed') sync.ask({ kind: 'use', cell: [x, y, z] });
    });
  }

  /** The others who are here, by their ids. */
  get players(): ReadonlyMap<string, Peer> {
    return this.sync.others.players;
  }

  get status(): ConnectionStatus {
    return this.sync.status;
  }

  /** Why it is not connected, or why the server is confirming nothing. */
  get problem(): string | undefined {
    return this.sync.problem;
  }

  /** How many edits and requests are not yet durable on the server. */
  get unconfirmed(): number {
    return this.sync.actions.count;
  }

  get timeOfDay(): number {
    return this.sync.clock.timeOfDay;
  }

  /** Also whether the edits of all that is in view have come. The server's fluids may still be flowing. */
  override get isSettled(): boolean {
    return super.isSettled && (this.sync.watch.isWhole || this.status !== 'connected');
  }

  /** Sets everyone's clock, as `engine.configure` does. A visitor may not. */
  setTime(time: TimeOptions): void {
    this.sync.setTime(time);
  }

  /** Tells the others where this player is. An engine does that by itself, with its camera. */
  setPose(pose: PoseOptions): void {
    this.sync.setPose(pose);
  }

  /** Sends up to 500 characters to everyone. */
  say(text: string): void {
    this.sync.post({ kind: 'chat', text: checkLine('text', text, MAX_CHAT) });
  }

  /** Sends up to 64 KiB of JSON to the game on the server. Unlike an edit, it is lost if the connection drops under it. */
  send(type: string, data: Json = null): void {
    encodeCellData(data, 'A message');
    this.sync.post({ kind: 'message', type: checkLine('type', type, MAX_MESSAGE_TYPE), data });
  }

  /** For an owner: sends a player away. Their link still lets them in as someone else, until it is revoked. */
  async remove(playerId: string, reason?: string): Promise<void> {
    const checked = reason === undefined ? reason : checkLine('reason', reason, MAX_REASON);
    await this.sync.request({ kind: 'remove', player: checkLine('playerId', playerId, 64), reason: checked });
  }

  /** For an owner: takes back a player's edits, except where others have built since. */
  async rollBack(playerId: string): Promise<void> {
    await this.sync.request({ kind: 'rollBack', player: checkLine('playerId', playerId, 64) });
  }

  /** For an owner: those whose edits can be rolled back, here or not, the latest first. */
  async editors(): Promise<Editor[]> {
    for (;;) {
      // The answer is lost if the connection drops before it comes.
      const answer = await this.sync.request({ kind: 'listEditors' });
      if (answer) return answer as Editor[];
    }
  }

  /** Resolves when the region is loaded and its edits have come. At most 512 regions are held at a time. */
  override async loadRegion(region: Box): Promise<() => void> {
    const unwatch = this.sync.watch.hold(checkRegion('region', region, MAX_REGION_SECTIONS));
    const [loading, watching] = await Promise.allSettled([super.loadRegion(region), this.sync.caughtUp()]);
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
    return this.sync.flush();
  }

  /** Leaves. It waits up to 10 s for unconfirmed edits, and rejects if there still are any. */
  override async close(): Promise<void> {
    const timer = setTimeout(() => this.sync.leave(), CLOSE_PATIENCE_MILLISECONDS);
    await this.flush().catch(() => {});
    clearTimeout(timer);
    this.sync.leave();
    await super.close();
    await this.flush();
  }

  /** Returns a function that removes the listener. Chat and messages that came before the first are told to it. */
  override on<Name extends keyof SharedWorldEvents>(
    name: Name,
    listener: (event: SharedWorldEvents[Name]) => void,
  ): () => void {
    checkChoice('The event', name, [...WORLD_EVENTS, ...OWN_EVENTS]);
    if (!WORLD_EVENTS.includes(name as keyof WorldEvents)) return this.sync.on(name, listener);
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
      this.status === 'closed' ? this.problem : this.me.role === 'visitor' ? VISITORS_ONLY_LOOK : undefined;
    if (reason !== undefined) this.sync.events.emit('refused', { reason });
    return reason ?? super.refusalOf(edit, origin, cause);
  }

  /** @internal */
  override write(edit: Edit, origin: string, cause: EditCause, applied?: (back: Edit) => void): void {
    this.sync.watch.touch(boundsOf(edit.sections));
    this.sync.ask({ kind: 'edit' }, edit);
    super.write(edit, origin, cause, applied);
  }

  #revert(deeds: readonly Deed[], origin: string, cause: 'undo' | 'redo'): Deed[] | undefined {
    this.saves.checkOpen();
    const isCancelled = ({ back }: Deed): boolean =>
      back.sections.length > 0 && this.refusalOf(back, origin, cause) !== undefined;
    if (this.status === 'closed' || deeds.some(isCancelled)) return undefined;
    return deeds.map(({ seq: target, edit: done, back }) => {
      const { edits } = this.sections;
      const parts = back.sections.map((part, at) => stillAsLeft(part, done.sections[at], edits));
      const edit = { kind: done.kind, sections: parts.filter(({ runs }) => runs.length > 0) };
      const opposite = { kind: done.kind, sections: edit.sections.map((part) => edits.under(part)) };
      if (done.sections.length > 0) this.sync.watch.touch(boundsOf(done.sections));
      const { seq } = this.sync.ask({ kind: 'revert', target, cause }, edit);
      if (edit.sections.length > 0) super.write(edit, origin, cause);
      return { seq, edit, back: opposite };
    });
  }

  #followFirstView(): void {
    const engine = this.status === 'closed' ? undefined : (this.views[0]?.engine as Engine | undefined);
    if (engine === this.#followed?.engine) return;
    this.#followed?.stop();
    this.#followed = engine && { engine, stop: followEngine(engine, this.sync) };
  }
}
