import type { MinecraftSave } from '../formats/minecraft/anvil/save-types.ts';
import type { Role } from '../net/link.ts';
import type { TerrainGenerator } from '../terrain/generator.ts';
import type { DatabaseOptions } from './database/database.ts';
import type { Game } from './room/index.ts';

/** A world to be made. */
export interface NewWorld {
  /** Up to 64 letters, digits, `-` and `_`. If there is a world with this id, it stays as it is. */
  readonly id?: string;
  /** Default: after its terrain. */
  readonly name?: string;
  /** Default: the game's, or else the default terrain. */
  readonly generator?: TerrainGenerator;
  /** A save to be its terrain instead. Its regions are copied into `terrainFolder`. */
  readonly minecraft?: MinecraftSave;
}

/** A link to one world for each role. They stay the same until they are revoked. */
export type WorldLinks = Readonly<Record<Role, string>>;

/** Everything is optional. */
export interface ServerOptions extends DatabaseOptions {
  /** The blocks, generator, entities, rules and messages of every world here. */
  readonly game?: Game;
  /** The first world, whose id is `home` unless it says otherwise. */
  readonly world?: NewWorld;
  /** The folder of the page that links open. Default: the playground. */
  readonly page?: string;
  /** A folder of files that generators make terrain from. Everyone with a link may read them. Default: `terrain` in the data folder. */
  readonly terrainFolder?: string;
  /** 0 takes any that is free. Default: 2567. */
  readonly port?: number;
  /** The address to listen on. Default: 127.0.0.1, which only this machine can reach. */
  readonly host?: string;
  /** A certificate chain and its key in PEM, to serve HTTPS. */
  readonly tls?: { readonly cert: string | Uint8Array; readonly key: string | Uint8Array };
  /** The page's address as players see it, if that is not where the server listens. Links begin with it. */
  readonly url?: string;
  /** The origins of other pages that may join, such as `https://example.org`. */
  readonly origins?: readonly string[];
  /** A URL such as `redis://host`. Processes with the same `postgres` and `redis` share their worlds. */
  readonly redis?: string;
  /** With `redis`: the URL by which players reach this process and no other. Default: where it listens. */
  readonly processUrl?: string;
  /** The most players in a world (256), and the most worlds that uploads may bring the server to (100). */
  readonly limits?: { readonly players?: number; readonly worlds?: number };
  /** Takes one line for each fault. No link is ever in it. Default: standard error. */
  readonly log?: (line: string) => void;
}

/** A server that is listening, with the links to its first world. */
export interface WorldServer extends WorldLinks {
  /** The page's address. */
  readonly url: string;
  readonly port: number;
  /** Makes a world unless its id is taken, and gives its links. Without an id it is always a new one. */
  addWorld(world?: NewWorld): Promise<WorldLinks>;
  /** Takes no more players, commits what it has, sends everyone away to reconnect, and stops. */
  close(): Promise<void>;
}
