import { checkChoice } from '../../base/check.ts';
import { Emitter } from '../../base/emitter.ts';
import type { BlockRegistry } from '../../blocks/block-registry.ts';
import { spawnOf, usablePose } from '../../engine/placing.ts';
import { usableSettings } from '../../engine/settings.ts';
import { DayClock, type TimeOptions } from '../../net/wire/clock.ts';
import { MAX_CHAT, MAX_MESSAGE_TYPE } from '../../net/wire/limits.ts';
import { checkClock, checkPose, type ToClient } from '../../net/wire/messages.ts';
import { checkLine } from '../../net/wire/text.ts';
import type { Spawn } from '../../terrain/generator.ts';
import { encodeCellData, type Json } from '../../voxels/cell-data.ts';
import type { Edit } from '../../world/edit.ts';
import type { Saves } from '../../world/saving/saves.ts';
import { World } from '../../world/world.ts';
import { type EditCause, WORLD_EVENTS, type WorldEvents } from '../../world/world-types.ts';
import type { HostedPlayer, HostedWorldEvents } from './room-types.ts';

const OWN_EVENTS = ['join', 'leave', 'message', 'chat', 'tick', 'close'] as const;

export function gameMessage(type: string, data: Json = null): ToClient {
  encodeCellData(data, 'A message');
  return { kind: 'message', type: checkLine('type', type, MAX_MESSAGE_TYPE), data };
}

/**
 * The world that a server runs, as a game's `setup` gets it. The server ticks it, saves it, and passes on
 * every change of its blocks and entities.
 * @example
 * const game: Game = {
 *   setup(hosted) {
 *     hosted.entities.define('coin', {
 *       body: { fixed: true },
 *       onTouch(coin, other) {
 *         const finder = [...hosted.players.values()].find(({ entity }) => entity === other);
 *         if (!finder) return;
 *         coin.remove();
 *         hosted.broadcast('found', { by: finder.name });
 *       },
 *     });
 *   },
 * };
 */
export class HostedWorld extends World {
  /** @internal */
  readonly gameEvents = new Emitter<HostedWorldEvents>();
  /** @internal What is to reach the players. `writing` comes before the edit is made. */
  readonly outgoing = new Emitter<{
    writing: { edit: Edit; origin: string; cause: EditCause };
    broadcast: ToClient;
    clock: undefined;
  }>();
  /** @internal */
  readonly clock = new DayClock();
  /** @internal */
  readonly present = new Map<string, HostedPlayer>();

  #spawn: Spawn;

  /** @internal A world that was uploaded begins where and when its maker left it. */
  constructor(blocks: BlockRegistry, saves: Saves) {
    super(blocks, saves);
    const { camera, settings } = saves.shown.state;
    const { position, yaw, pitch } = usablePose(camera) ?? spawnOf(this.generator, blocks);
    this.#spawn = { position, yaw, pitch };
    this.clock.set(usableSettings(settings));
  }

  /** The world's id on this server. */
  get id(): string {
    return this.saves.shown.world.id;
  }

  /** Those who are connected, by their ids. */
  get players(): ReadonlyMap<string, HostedPlayer> {
    return this.present;
  }

  /** Where the eyes of a player who joins are put. */
  get spawn(): Spawn {
    return this.#spawn;
  }

  set spawn(spawn: Spawn) {
    const { position, yaw = 0, pitch = 0 } = checkPose('spawn', spawn);
    this.#spawn = { position, yaw, pitch };
  }

  /** It runs while the world has players. */
  get timeOfDay(): number {
    return this.clock.timeOfDay;
  }

  setTime(time: TimeOptions): void {
    this.clock.set(checkClock('time', time));
    this.keepTime();
    this.outgoing.emit('clock', undefined);
  }

  /** Sends a line of chat from nobody to everyone. */
  say(text: string): void {
    this.outgoing.emit('broadcast', {
      kind: 'chat',
      from: undefined,
      text: checkLine('text', text, MAX_CHAT),
    });
  }

  /** Sends up to 64 KiB of JSON to every player. */
  broadcast(type: string, data?: Json): void {
    this.outgoing.emit('broadcast', gameMessage(type, data));
  }

  /** The players have this terrain, so this rejects. */
  override async setGenerator(): Promise<void> {
    throw new Error("A shared world's terrain cannot be changed.");
  }

  /** Resolves when all edits and saved entities are durable. */
  override async flush(): Promise<void> {
    // A listener may call this in the middle of a turn, when the records are not in step.
    await Promise.resolve();
    return super.flush();
  }

  /** Returns a function that removes the listener. */
  override on<Name extends keyof HostedWorldEvents>(
    name: Name,
    listener: (event: HostedWorldEvents[Name]) => void,
  ): () => void {
    checkChoice('The event', name, [...WORLD_EVENTS, ...OWN_EVENTS]);
    if (!WORLD_EVENTS.includes(name as keyof WorldEvents)) return this.gameEvents.on(name, listener);
    return super.on(name as keyof WorldEvents, listener as (event: unknown) => void);
  }

  /** @internal Before it is made, because a listener's own edits come after it. */
  override write(edit: Edit, origin: string, cause: EditCause, applied?: (back: Edit) => void): void {
    this.outgoing.emit('writing', { edit, origin, cause });
    super.write(edit, origin, cause, applied);
  }

  /** @internal Puts the clock where the next save finds it. */
  keepTime(): void {
    const { state } = this.saves.shown;
    state.settings = { ...state.settings, timeOfDay: this.timeOfDay, dayLength: this.clock.dayLength };
  }
}
