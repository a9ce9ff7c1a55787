import type { ReadonlyVec3 } from '../base/space.ts';
import type { Json } from '../voxels/cell-data.ts';
import type { Entity } from '../world/entities/entity.ts';
import type { WorldEvents } from '../world/world-types.ts';
import type { Role } from './link.ts';

/** Who a player is. The `id` is the origin of their edits; names need not be unique. */
export interface PlayerInfo {
  readonly id: string;
  readonly name: string;
  readonly role: Role;
}

/** Another player. The pose is that of 200 ms ago, or of up to 2 s ago for one over 128 blocks away. */
export interface Peer extends PlayerInfo {
  /** Of the avatar's coat, as in '#3d8be8'. */
  readonly color: string;
  /** The middle of the soles. */
  readonly position: ReadonlyVec3;
  readonly yaw: number;
  readonly pitch: number;
  /** Of the type 'player', with an avatar and a name tag. */
  readonly entity: Entity;
}

/** Someone whose edits can be rolled back. */
export interface Editor {
  readonly id: string;
  readonly name: string;
  readonly edits: number;
}

/** What `setPose` takes. */
export interface PoseOptions {
  /** The middle of the soles. */
  readonly position: ReadonlyVec3;
  readonly yaw?: number;
  readonly pitch?: number;
}

/** 'closed' is for good. */
export type ConnectionStatus = 'connected' | 'reconnecting' | 'closed';

/** What `on` of a shared world tells. */
export interface SharedWorldEvents extends WorldEvents {
  /** Also for those who are there after a reconnection, since all `leave` when the connection is lost. */
  join: Peer;
  leave: Peer;
  /** Your own lines come back too. The server's have no `from`. Show them as text, never as HTML. */
  chat: { readonly from: PlayerInfo | undefined; readonly text: string };
  /** From the game on the server. */
  message: { readonly type: string; readonly data: Json };
  /** An edit has been rolled back, or something else was not done. */
  refused: { readonly reason: string };
  status: { readonly status: ConnectionStatus; readonly problem: string | undefined };
}
