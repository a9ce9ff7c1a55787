/*
 * A server is a page, a database and a Colyseus room for each world that has players, behind one port.
 *
 *   HTTP ─► web-app ─► links, uploads, health      socket ─► room ─► World ─► SqlStore ─► SQLite or PostgreSQL
 *
 * Nothing here imports a peer package before `createServer` has seen that it is installed.
 */
export type { Role } from '../net/link.ts';
export { createServer } from './create-server.ts';
export { backUp, type BackupSummary, restore } from './database/backup.ts';
export type { DatabaseOptions } from './database/database.ts';
export type { NewWorld, ServerOptions, WorldLinks, WorldServer } from './server-types.ts';
export type { Game, HostedPlayer, HostedWorld, HostedWorldEvents } from './room/index.ts';
