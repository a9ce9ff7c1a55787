/*
 * Runs one world for its guests, on two rhythms:
 *
 *    a turn, when messages wait:  each guest's actions ─► the records ─► one commit for all ─► confirmations
 *    a beat, 20 times a second:   ticks ─► poses and entities ─► one batch to each guest
 *
 * A turn leaves the blocks, the journal and the guests' numbers in step in the world's records before anything
 * else can run. So whenever those are written, and by whom, the store holds a state that once was.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import type { ReadonlyVec3 } from '../../base/space.ts';
import type { PlayerInfo } from '../../net/shared-types.ts';
import { CLOCK_MILLISECONDS } from '../../net/wire/limits.ts';
import { type Action, toClient, type ToClient } from '../../net/wire/messages.ts';
import { toReason } from '../../net/wire/text.ts';
import { blocksOf, encodePart } from '../../net/wire/parts.ts';
import { identityOf } from '../../terrain/built-in.ts';
import type { Edit } from '../../world/edit.ts';
import type { EditCause } from '../../world/world-types.ts';
import { Actors } from './actors.ts';
import { Ground, type Plot } from './ground.ts';
import { Guest, type Socket } from './guest.ts';
import { hear, hostedPlayer } from './hosted-player.ts';
import type { HostedWorld } from './hosted-world.ts';
import { Interest, type Parcel } from './interest.ts';
import { Referee, type Work } from './referee.ts';
import type { HostedPlayer, RoomEvent } from './room-types.ts';
import { type Session, Sessions } from './sessions.ts';

const BEAT_MILLISECONDS = 50;
const TICK = { seconds: 1 / 60 };
const MAX_TICKS_A_BEAT = 6;
/** Turns, and so commits, are at least this far apart. */
const TURN_MILLISECONDS = 25;
/** How long one guest's work goes on in a turn. */
const SLICE_MILLISECONDS = 10;
const RETRY_MILLISECONDS = 500;
/** How far a crash may set the time of day back. */
const KEEP_TIME_MILLISECONDS = 30_000;
const DRAIN_MILLISECONDS = 5000;
const NOT_SAVING = 'The server cannot save just now. Your edits wait until it can.';

/** Who asks to come in. */
export interface Ticket extends PlayerInfo {
  readonly session: string;
  readonly linkId: string;
  /** Where a client is that has lost its connection. */
  readonly position: ReadonlyVec3 | undefined;
}

interface Seat {
  readonly guest: Guest;
  readonly player: HostedPlayer;
  readonly interest: Interest;
  readonly plot: Plot;
  /** An action that is under way. */
  doing?: { readonly action: Action; readonly work: Work };
  /** The last of its actions that is known to be in the store. */
  durable: number;
}

export class Stage {
  readonly #world: HostedWorld;
  readonly #observe: (event: RoomEvent) => void;
  readonly #seats = new Map<string, Seat>();
  readonly #sessions: Sessions;
  readonly #referee: Referee;
  readonly #actors: Actors;
  readonly #ground: Ground;
  readonly #beating = setInterval(() => this.#guarded(() => this.#beat()), BEAT_MILLISECONDS);
  #beats = 0;
  #tickedTo = performance.now();
  #nextTurn: ReturnType<typeof setTimeout> | undefined;
  #turnedAt = -Infinity;
  #committing: Promise<void> | undefined;
  #problem: string | undefined;
  #isOver = false;

  constructor(world: HostedWorld, hasGame: boolean, observe: (event: RoomEvent) => void) {
    this.#world = world;
    this.#observe = observe;
    this.#sessions = new Sessions(world.saves.shown.world);
    this.#referee = new Referee(world, this.#sessions);
    this.#actors = new Actors(world, this.#fail);
    this.#ground = new Ground(world, hasGame, this.#fail);
    if (!world.entities.has('player')) world.entities.define('player', { body: { fixed: true } });
    world.outgoing.on('writing', ({ edit, origin, cause }) => this.#passOn(edit, origin, cause));
    world.outgoing.on('broadcast', (message) => this.#tellAll(message));
    world.outgoing.on('clock', () => this.#tellAll(this.#clock()));
  }

  /** Gives the guest, or why not. */
  enter(ticket: Ticket, socket: Socket, maxPlayers: number): Guest | string {
    const [world, { id, name, role, linkId }] = [this.#world, ticket];
    const removal = this.#sessions.removalOf(id, linkId);
    if (removal) return removal;
    const before = this.#seats.get(id)?.guest;
    if (before)
      this.dismiss(before, 'You have joined from somewhere else.', before.session.id !== ticket.session);
    if (this.#seats.size >= maxPlayers) return `The world is full: it takes ${maxPlayers} players.`;

    const session = this.#sessions.open({ id: ticket.session, player: id, name, linkId });
    const guest = new Guest({ id, name, role }, session, socket);
    const player = hostedPlayer(world, guest, ticket.position, (reason) => {
      this.#sessions.noteRemoval(session, reason);
      this.dismiss(guest, reason, true);
    });
    const [worldName, generator] = [
      toReason(world.saves.shown.world.header.name, 'World'),
      identityOf(world.generator),
    ];
    guest.send({
      kind: 'welcome',
      me: guest.info,
      worldName,
      generator,
      spawn: world.spawn,
      applied: session.seq,
    });
    for (const [seq, reason] of session.refusals) guest.send({ kind: 'refused', seq, reason });
    guest.send(this.#clock());
    const interest = new Interest(world, guest);
    this.#seats.set(id, { guest, player, interest, plot: this.#ground.newPlot(), durable: 0 });
    this.#actors.add(guest, player.entity);
    this.#observe({ kind: 'joined' });
    world.present.set(id, player);
    world.gameEvents.emit('join', player);
    this.#flush(guest);
    return guest;
  }

  /** Called when a guest has received something. */
  wake(guest: Guest): void {
    if (guest.hasMail) this.#turnSoon();
  }

  /** A client that is dismissed reconnects, unless this `isFinal`. */
  dismiss(guest: Guest, reason: string, isFinal: boolean): void {
    if (!this.#unseat(guest)) return;
    guest.send({ kind: 'goodbye', reason, isFinal });
    this.#flush(guest);
    guest.socket.close();
  }

  /** The connection has ended. A last word that came just before is still heard. */
  leave(guest: Guest): void {
    if (guest.hasMail && this.#seats.get(guest.info.id)?.guest === guest) this.#guarded(() => this.#turn());
    this.#unseat(guest);
  }

  /** Tells whether the guest was still here. */
  #unseat(guest: Guest): boolean {
    const seat = this.#seats.get(guest.info.id);
    if (seat?.guest !== guest) return false;
    const { player, plot } = seat;
    this.#seats.delete(player.id);
    this.#ground.clear(plot);
    this.#actors.remove(player.entity);
    this.#world.present.delete(player.id);
    this.#world.gameEvents.emit('leave', player);
    player.entity.remove();
    this.#observe({ kind: 'left' });
    return true;
  }

  /** Does what has been received, and confirms it if the store lets it. */
  async drain(): Promise<void> {
    this.#guarded(() => this.#turn());
    this.stop();
    await Promise.race([this.#committing, sleep(DRAIN_MILLISECONDS, undefined, { ref: false })]);
  }

  /** Nothing more is done. A commit that is under way goes on. */
  stop(): void {
    this.#isOver = true;
    clearInterval(this.#beating);
    clearTimeout(this.#nextTurn);
  }

  readonly #fail = (error: unknown): void =>
    this.#observe({ kind: 'failure', worldId: this.#world.id, error });

  /** A fault in one world must not end the process. */
  #guarded(work: () => void): void {
    try {
      if (!this.#isOver) work();
    } catch (error) {
      this.#fail(error);
    }
  }

  #turnSoon(): void {
    if (this.#nextTurn || this.#isOver) return;
    const wait = this.#turnedAt + TURN_MILLISECONDS - performance.now();
    this.#nextTurn = setTimeout(
      () => ((this.#nextTurn = undefined), this.#guarded(() => this.#turn())),
      wait,
    );
  }

  #turn(): void {
    const served: Seat[] = [];
    for (const seat of this.#seats.values()) {
      const { guest, interest } = seat;
      if (!guest.hasMail && !seat.doing && !interest.hasWork) continue;
      this.#turnSoon();
      if (!guest.time.spend(0)) continue;
      const started = performance.now();
      this.#guarded(() => this.#serve(seat, started + SLICE_MILLISECONDS));
      guest.time.spend(performance.now() - started);
      served.push(seat);
    }
    this.#world.sections.edits.commit();
    this.#referee.journal.commit();
    this.#sessions.commit();
    this.#turnedAt = performance.now();
    // What an action brings forth goes with its confirmation, or with the next beat.
    for (const seat of served) if (seat.durable === seat.guest.session.seq) this.#confirm(seat);
    if (this.#isCommitDue())
      this.#committing ??= this.#commit().finally(() => (this.#committing = undefined));
  }

  #serve(seat: Seat, until: number): void {
    const { guest, interest, player } = seat;
    const { watch } = guest;
    guest.watch = undefined;
    if (watch) interest.setWatch(watch);
    if (watch) this.#ground.follow(seat.plot, player.entity.position, watch);
    do {
      const message = seat.doing?.action ?? guest.next();
      if (!message || this.#seats.get(player.id) !== seat) break;
      if ('seq' in message) this.#act(seat, message);
      else hear(this.#world, guest, player, message);
    } while (performance.now() < until);
    interest.pump(Math.max(until, performance.now() + SLICE_MILLISECONDS / 2));
  }

  /** Does one step of an action. */
  #act(seat: Seat, action: Action): void {
    const { guest } = seat;
    const { work } = (seat.doing ??= { action, work: this.#referee.decide(guest, action) });
    let step: ReturnType<Work['next']>;
    try {
      step = work.next();
    } catch (error) {
      this.#fail(error);
      step = { done: true, value: 'The server could not do that.' };
    }
    if (!step.done) return;
    seat.doing = undefined;
    // A visitor can do nothing, so is not stored, and cannot crowd out those who are.
    if (guest.info.role === 'visitor') guest.session.seq = action.seq;
    else this.#sessions.noteDone(guest.session, action.seq, step.value);
    if (step.value !== undefined) guest.send({ kind: 'refused', seq: action.seq, reason: step.value });
    if (action.kind === 'edit' || action.kind === 'revert')
      this.#observe({ kind: step.value === undefined ? 'edit' : 'refused' });
  }

  #isCommitDue(): boolean {
    for (const { guest, durable } of this.#seats.values()) if (guest.session.seq > durable) return true;
    return false;
  }

  /** Writes until all is durable. What is done during one write goes into the next. */
  async #commit(): Promise<void> {
    do {
      const sent: [Seat, Session['seq']][] = [];
      for (const seat of this.#seats.values())
        if (seat.guest.session.seq > seat.durable) sent.push([seat, seat.guest.session.seq]);
      try {
        await this.#world.saves.shown.world.save(false);
        this.#setProblem(undefined);
        for (const [seat, seq] of sent) this.#confirm(Object.assign(seat, { durable: seq }));
      } catch {
        // The room has reported it.
        this.#setProblem(NOT_SAVING);
        if (this.#isOver) return;
        await sleep(RETRY_MILLISECONDS, undefined, { ref: false });
      }
    } while (this.#isCommitDue());
  }

  #confirm({ guest, interest, durable }: Seat): void {
    if (interest.hasCaughtUp) guest.confirm(durable);
    this.#flush(guest);
  }

  #setProblem(problem: string | undefined): void {
    if (problem === this.#problem) return;
    this.#problem = problem;
    this.#tellAll(this.#clock());
  }

  #beat(): void {
    const [world, now, beat] = [this.#world, performance.now(), ++this.#beats];
    for (const { guest, player, plot } of this.#seats.values()) {
      const [{ pose }, { entity }] = [guest, player];
      if (!pose) continue;
      guest.pose = undefined;
      entity.moveTo(pose.position);
      entity.yaw = pose.yaw;
      entity.pitch = pose.pitch;
      this.#actors.move(entity, pose.time);
      this.#ground.follow(plot, pose.position);
    }
    this.#tickedTo = Math.max(this.#tickedTo, now - MAX_TICKS_A_BEAT * 1000 * TICK.seconds);
    for (; this.#tickedTo < now; this.#tickedTo += 1000 * TICK.seconds) {
      world.tick();
      world.gameEvents.emit('tick', TICK);
    }
    if (beat % 2 === 0) this.#actors.tellOfEntities(this.#tickedTo);
    if (beat % (CLOCK_MILLISECONDS / BEAT_MILLISECONDS) === 0) {
      this.#tellAll(this.#clock());
      this.#actors.tellOfFarPlayers();
    }
    if (beat % (KEEP_TIME_MILLISECONDS / BEAT_MILLISECONDS) === 0) world.keepTime();
    for (const { guest, interest } of this.#seats.values()) {
      if (beat % (1000 / BEAT_MILLISECONDS) === 0) interest.refreshRough();
      if (interest.hasWork) this.#turnSoon();
      this.#flush(guest);
      if (!guest.isTooSlow(now)) continue;
      this.#observe({ kind: 'dropped' });
      this.dismiss(guest, 'Your connection is too slow for this world.', false);
    }
  }

  #passOn({ kind: editKind, sections }: Edit, origin: string, cause: EditCause): void {
    for (const part of sections) {
      let parcel: Parcel | undefined;
      const change = (): Parcel => {
        if (parcel) return parcel;
        const record = encodePart(part, this.#world.sections.edits.names);
        return (parcel = {
          bytes: toClient.encode({ kind: 'change', editKind, cause, origin, record }),
          blocks: blocksOf(record.body),
        });
      };
      for (const { interest, player } of this.#seats.values())
        interest.noteChange(part, player.id === origin, change);
    }
  }

  #clock(): ToClient {
    const { timeOfDay, dayLength } = this.#world.clock;
    return { kind: 'clock', timeOfDay, dayLength, problem: this.#problem };
  }

  #tellAll(message: ToClient): void {
    const bytes = toClient.encode(message);
    for (const { guest } of this.#seats.values()) guest.sendEncoded(bytes);
  }

  #flush(guest: Guest): void {
    const bytes = guest.flush();
    if (bytes > 0) this.#observe({ kind: 'sent', bytes });
  }
}
