/*
 * A room runs one world for the players in it. Colyseus brings them there; the rest knows no socket.
 *
 *    world-room ─► Guest ─► Stage ─► Referee ─► HostedWorld ─► the store, with the Journal and Sessions
 *    (Colyseus)    limits   turns      rules        │
 *                    ▲                              ├─► Interest: sections and changes, for each guest
 *                    └──────── batches ─────────────┴─► Actors: players and entities
 */
export { MAX_FRAME_BYTES, ROOM_NAME } from '../../net/wire/limits.ts';
export type { HostedWorld } from './hosted-world.ts';
export type { Access, Game, HostedPlayer, HostedWorldEvents, RoomOptions } from './room-types.ts';
export { createWorldRoom } from './world-room.ts';
