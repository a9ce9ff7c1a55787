import { unseal } from '../../storage/checksum.ts';
import { SERVER_PREFIX } from '../../storage/records.ts';
import type { WorldStore } from '../../storage/world-store.ts';
import { registryOf } from '../../world/open-world.ts';
import { Saves } from '../../world/saving/saves.ts';
import { HostedWorld } from './hosted-world.ts';
import type { Game } from './room-types.ts';

/** Another process has the world, or the database is away: worth another try. */
export class BusyError extends Error {}

/**
 * Opens a stored world as its only writer. The server's own records join the world's in memory, so that each
 * is written in the same transaction as the blocks that it speaks of.
 */
export async function openHosted(id: string, game: Game, store: WorldStore): Promise<HostedWorld> {
  let own: [key: string, sealed: Uint8Array][] = [];
  let failure: unknown;
  const watched = <Result>(work: Promise<Result>): Promise<Result> =>
    work.catch((error) => Promise.reject((failure = error)));
  const reading: WorldStore = {
    ...store,
    // A room has no use for the list of worlds. An empty one would let a world that cannot be read pass for new.
    headers: () => Promise.reject(new Error('A room lists no worlds.')),
    lock: (name, patience) => watched(store.lock(name, patience)),
    async read(name) {
      const records = await watched(store.read(name));
      own = [...records].filter(([key]) => key.startsWith(SERVER_PREFIX));
      if (records.size === 0) throw (failure = new Error('The world is not in the database.'));
      return records;
    },
  };
  const blocks = registryOf({ blocks: game.blocks?.(), generator: game.generator });
  const wish = { id, generators: [...(game.generator ? [game.generator] : []), ...(game.generators ?? [])] };
  const saves = new Saves(blocks, reading, wish, false);
  await saves.start(wish);
  const { access, isStored, records } = saves.shown.world;
  if (access !== 'owner' || !isStored) {
    await saves.close().catch(() => {});
    throw new BusyError('The world cannot be opened just now.', { cause: failure });
  }
  for (const [key, sealed] of own.splice(0)) records.set(key, unseal(key, sealed)?.slice());
  return new HostedWorld(blocks, saves);
}
