import { checkKeys } from '../base/check.ts';
import type { BlockRegistry } from '../blocks/block-registry.ts';
import { blankHeader } from '../storage/world-header.ts';
import { WorldLibrary } from '../storage/world-library.ts';
import { MemoryStore } from '../storage/memory-store.ts';
import type { TerrainGenerator } from '../terrain/generator.ts';
import { registryOf } from '../world/open-world.ts';
import { type GeneratorSource, WorldChooser } from '../world/saving/choosing.ts';
import { Saves } from '../world/saving/saves.ts';
import { Connection, type Listener } from './connection.ts';
import { hostedTerrain } from './hosted-terrain.ts';
import { parseLink } from './link.ts';
import { SharedWorld } from './shared-world.ts';
import { MAX_KEY, MAX_NAME } from './wire/limits.ts';
import type { ToClient } from './wire/messages.ts';
import { checkLine } from './wire/text.ts';

/** What `joinWorld` takes. */
export interface JoinOptions {
  /** What the others see, in up to 32 characters. Default: 'Guest'. */
  readonly name?: string;
  /** Default: the built-in blocks. Those that the world uses and this lacks come from the server. */
  readonly blocks?: BlockRegistry;
  /** The game's own generator, if the world has it. A built-in one is known without it. */
  readonly generator?: TerrainGenerator;
  /** More generators, or functions that build one, as for `openWorld`. */
  readonly generators?: readonly GeneratorSource[];
  /**
   * A secret of up to 100 characters that nobody can guess. Who joins with the same one again has the same id,
   * and takes the place of an earlier connection. Without it, each join is a new player.
   */
  readonly key?: string;
  /** Gives up joining. */
  readonly signal?: AbortSignal;
}

/**
 * Joins the world of a link, in a page or in Node. It resolves once the edits around the spawn have come, and
 * from then on reconnects by itself. `close` it to leave.
 * @example
 * const shared = await joinWorld(location.href, { name: 'Ada' });
 * showEntities(await Engine.create({ canvas, world: shared }));
 */
export async function joinWorld(link: string | URL, options: JoinOptions = {}): Promise<SharedWorld> {
  checkKeys('The options of joinWorld', options, [
    'name',
    'blocks',
    'generator',
    'generators',
    'key',
    'signal',
  ]);
  const { name = 'Guest', key, signal } = options;
  const [parts, blocks] = [parseLink(link), registryOf(options)];
  const credentials = {
    name: checkLine('name', name, MAX_NAME),
    key: key === undefined ? key : checkLine('key', key, MAX_KEY),
    session: crypto.randomUUID(),
  };
  signal?.throwIfAborted();

  // What the connection tells before the world exists is told to the world afterwards.
  const early: ((world: Listener) => void)[] = [];
  let world: SharedWorld | undefined;
  const hosted = hostedTerrain(link, () => world !== undefined && world.status !== 'closed');
  const generators = [...(options.generators ?? []), hosted];
  const chooser = new WorldChooser(new WorldLibrary(new MemoryStore()), { ...options, generators });
  let greet!: (welcome: ToClient<'welcome'>) => void;
  let fail!: (error: unknown) => void;
  const welcomed = new Promise<ToClient<'welcome'>>((resolve) => (greet = resolve));
  const failed = new Promise<never>((_, reject) => (fail = reject));
  const connection = new Connection(parts, credentials, {
    received(messages) {
      if (world) return world.sync.received(messages);
      early.push((late) => late.received(messages));
      if (messages[0]?.kind === 'welcome') greet(messages[0]);
    },
    lost(reason, isFinal) {
      if (isFinal) fail(new Error(reason));
      if (world) world.sync.lost(reason, isFinal);
      else early.push((late) => late.lost(reason, isFinal));
    },
  });
  const abort = (): void => fail(signal!.reason);
  signal?.addEventListener('abort', abort);
  connection.open().catch(fail);

  try {
    const welcome = await Promise.race([failed, welcomed]);
    const generator = chooser.generatorOf({ ...blankHeader(welcome.generator), name: welcome.worldName });
    if (generator instanceof Error) throw generator;
    const wish = { id: `shared ${parts.worldId}`, generator };
    const saves = new Saves(blocks, undefined, wish, false);
    await saves.start(wish);
    saves.shown.world.setHeader({ name: welcome.worldName });
    world = new SharedWorld(blocks, saves, connection, welcome);
    for (const tell of early.splice(0)) tell(world.sync);
    await Promise.race([failed, world.sync.caughtUp()]);
    return world;
  } catch (error) {
    connection.close();
    await world?.close();
    throw error;
  } finally {
    signal?.removeEventListener('abort', abort);
  }
}
