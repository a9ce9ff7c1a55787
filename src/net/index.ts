export { isWorldLink, type Role } from './link.ts';
export { type LinkTarget, WorldAdmin, type WorldLink } from './admin.ts';
export { type JoinOptions, joinWorld } from './join-world.ts';
export type {
  ConnectionStatus,
  Editor,
  Peer,
  PlayerInfo,
  PoseOptions,
  SharedWorldEvents,
} from './shared-types.ts';
export type { SharedWorld } from './shared-world.ts';
export type { TimeOptions } from './wire/clock.ts';
