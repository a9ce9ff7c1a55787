import type { ReadonlyVec3 } from '../../base/space.ts';
import type { BlockRegistry } from '../../blocks/block-registry.ts';
import type { Role } from '../../net/link.ts';
import type { PlayerInfo } from '../../net/shared-types.ts';
import type { WorldStore } from '../../storage/world-store.ts';
import type { TerrainGenerator } from '../../terrain/generator.ts';
import type { Json } from '../../voxels/cell-data.ts';
import type { Entity } from '../../world/entities/entity.ts';
import type { GeneratorSource } from '../../world/saving/choosing.ts';
import type { WorldEvents } from '../../world/world-types.ts';
import type { HostedWorld } from './hosted-world.ts';

/**
 * What a game adds to every world of a server.
 * @example
 * const game: Game = {
 *   setup(hosted) {
 *     hosted.on('join', (player) => hosted.say(`Welcome, ${player.name}.`));
 *     hosted.on('beforeEdit', ({ origin, bounds, cancel }) => {
 *       if (hosted.players.has(origin) && bounds.min[1] < 0) cancel('No digging here.');
 *     });
 *   },
 * };
 */
export interface Game {
  /** Makes a fresh registry for each world, since players add blocks to it. Default: the built-in blocks. */
  readonly blocks?: () => BlockRegistry;
  /** The terrain of new worlds. */
  readonly generator?: TerrainGenerator;
  /** More generators that worlds may have, as for `openWorld`. */
  readonly generators?: readonly GeneratorSource[];
  /** Called each time that a world is opened, before its first player is let in. */
  setup?(world: HostedWorld): unknown;
}

/** A player, as the server's game sees one. */
export interface HostedPlayer extends PlayerInfo {
  /** Of the type 'player'. It follows the player's pose, and the others see its `data`, `clip`, `label` and `tint`. */
  readonly entity: Entity;
  /** Whether this is the same page or bot again, after a lost connection. It is then where it was. */
  readonly isBack: boolean;
  /** Sends up to 64 KiB of JSON to this player. */
  send(type: string, data?: Json): void;
  /** Puts the player's feet at a point. */
  teleport(position: ReadonlyVec3): void;
  /** Sends the player away, who cannot come back by the same link with the same `key`. */
  remove(reason?: string): void;
}

/** What `on` of a hosted world tells. The origin of a player's edit is that player's id. */
export interface HostedWorldEvents extends WorldEvents {
  /** Also when a player is back after a lost connection. */
  join: HostedPlayer;
  leave: HostedPlayer;
  /** From `send`, by a player of any role. Check `data` before you trust it. */
  message: { readonly player: HostedPlayer; readonly type: string; readonly data: Json };
  /** Before a line is passed on. */
  chat: { readonly player: HostedPlayer; readonly text: string; cancel(): void };
  /** Sixty times a second. */
  tick: { readonly seconds: number };
  /** Before the world is saved and closed, as when its last player has left. */
  close: undefined;
}

/** What a link allows. */
export interface Access {
  readonly worldId: string;
  readonly role: Role;
  readonly linkId: string;
}

export type RoomEvent =
  | { readonly kind: 'opened' | 'closed' | 'joined' | 'left' | 'dropped' | 'edit' | 'refused' }
  | { readonly kind: 'commit'; readonly seconds: number }
  | { readonly kind: 'sent' | 'received'; readonly bytes: number }
  | { readonly kind: 'failure'; readonly worldId: string; readonly error: unknown };

export interface RoomOptions {
  readonly store: WorldStore;
  authorize(token: string): Promise<Access | undefined>;
  readonly game?: Game;
  readonly limits?: { readonly players?: number };
  observe?(event: RoomEvent): void;
}
