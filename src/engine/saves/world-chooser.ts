import { type HeldWorld, PREVIEW_SLOT } from '../../storage/held-world.ts';
import type { WorldData } from '../../storage/world-data.ts';
import {
  blankHeader,
  freshId,
  identityKey,
  previewIdOf,
  type WorldHeader,
} from '../../storage/world-header.ts';
import { RefusedError, type WorldLibrary } from '../../storage/world-library.ts';
import { identityOf } from '../../terrain/built-in.ts';
import type { TerrainGenerator } from '../../terrain/generator.ts';
import { createTerrainGenerator } from '../../terrain/terrain.ts';
import { describe } from '../../base/check.ts';
import { describeGenerator, type GeneratorCatalog, makes } from './generator-catalog.ts';
import { worldsOfThisTab } from './tab-memory.ts';
import type { SaveHost, SavesOptions } from './save-types.ts';

/** A world that is held, and the generator of its terrain. */
export interface Choice {
  readonly world: HeldWorld;
  readonly generator: TerrainGenerator;
}

type WorldHeaders = Map<string, WorldHeader | Error>;
type Entry = readonly [id: string, header: WorldHeader];

/** Decides which world a request means, and takes hold of it. */
export class WorldChooser {
  readonly #library: WorldLibrary;
  readonly #catalog: GeneratorCatalog;
  readonly #host: SaveHost;
  #lastOpened = 0;

  constructor(library: WorldLibrary, catalog: GeneratorCatalog, host: SaveHost) {
    this.#library = library;
    this.#catalog = catalog;
    this.#host = host;
  }

  /** A time of opening that is later than all others, even if the clock was set back. */
  nextOpened(): number {
    return (this.#lastOpened = Math.max(Date.now(), this.#lastOpened + 1));
  }

  async atStart({ world: id, generator }: SavesOptions): Promise<Choice> {
    const headers = await this.#library.headers();
    const entries = withoutStalePreview(this.#newestFirst(headers));
    if (id !== undefined) return this.#openOrMake(id, generator, headers);

    const suitable = entries.filter(([, header]) => !generator || makes(generator, header.generator));
    const known = worldsOfThisTab();
    const own = suitable.filter(([id, header]) =>
      known.includes(id === PREVIEW_SLOT ? previewIdOf(header.generator) : id),
    );
    const candidates = own.length > 0 ? own : suitable.slice(0, 1);
    for (const [index, [id, header]] of candidates.entries()) {
      const found = generator ?? this.#catalog.find(header);
      if (found instanceof Error) {
        if (id !== PREVIEW_SLOT) this.#host.notify('generator', found.message);
        continue;
      }
      const choice = await (id === PREVIEW_SLOT
        ? this.#resumePreview(found, headers)
        : this.#hold(id, found, headers));
      if (choice.world.access !== 'guest' || index === candidates.length - 1) return choice;
      this.#library.release(choice.world);
    }
    if (generator) this.#reportOtherVersion(generator, entries);
    return this.#forGenerator(generator ?? createTerrainGenerator(), headers);
  }

  /** The world opened last among those on this terrain, or else a preview. */
  async forGenerator(generator: TerrainGenerator, except?: string): Promise<Choice> {
    const headers = await this.#library.headers();
    if (except !== undefined) headers.set(except, new RefusedError());
    return this.#forGenerator(generator, headers);
  }

  async byId(id: string): Promise<Choice> {
    return this.#withGenerator(await this.#library.acquire(id));
  }

  async #forGenerator(
    generator: TerrainGenerator,
    headers: WorldHeaders,
    records?: WorldData['records'],
  ): Promise<Choice> {
    const match = this.#newestFirst(headers).find(
      ([id, header]) => id !== PREVIEW_SLOT && makes(generator, header.generator),
    );
    const previewId = previewIdOf(identityOf(generator));
    return this.#hold(
      match?.[0] ?? (headers.has(previewId) ? freshId() : previewId),
      generator,
      headers,
      records,
    );
  }

  async #resumePreview(generator: TerrainGenerator, headers: WorldHeaders): Promise<Choice> {
    const slot = await this.#library.read(PREVIEW_SLOT).catch(() => undefined);
    const isSame = slot && makes(generator, slot.header.generator);
    return this.#forGenerator(generator, headers, isSame ? slot.records : undefined);
  }

  async #openOrMake(id: string, given: TerrainGenerator | undefined, headers: WorldHeaders): Promise<Choice> {
    const blank = blankWorld(given ?? createTerrainGenerator(), headers);
    const choice = this.#withGenerator(await this.#library.acquire(id, blank), given);
    if (choice.world.isPreview && choice.world.access === 'owner') choice.world.revise();
    return choice;
  }

  async #hold(
    id: string,
    generator: TerrainGenerator,
    headers: WorldHeaders,
    records?: WorldData['records'],
  ): Promise<Choice> {
    return this.#withGenerator(
      await this.#library.acquire(id, blankWorld(generator, headers, records)),
      generator,
    );
  }

  #withGenerator(world: HeldWorld, given?: TerrainGenerator): Choice {
    const { header } = world;
    const generator = given ?? this.#catalog.find(header);
    if (!(generator instanceof Error) && (!given || makes(given, header.generator)))
      return { world, generator };
    this.#library.release(world);
    if (generator instanceof Error) throw generator;
    throw new RefusedError(
      `${describe(header.name)} was built on ${describeGenerator(header.generator)} with the parameters ` +
        `${JSON.stringify(header.generator.parameters)}, and cannot be opened on other terrain.`,
    );
  }

  /** After an update of the generator, a build would otherwise seem to have vanished. */
  #reportOtherVersion(generator: TerrainGenerator, entries: readonly Entry[]): void {
    const identity = identityOf(generator);
    const [, older] =
      entries.find(
        ([id, header]) =>
          id !== PREVIEW_SLOT &&
          identityKey({ ...header.generator, version: identity.version }) === identityKey(identity),
      ) ?? [];
    if (!older) return;
    const made = `${describe(older.name)} was built on ${describeGenerator(older.generator)}`;
    this.#host.notify(
      'generator',
      `${made}, not version ${identity.version}. It is kept, but was not opened.`,
    );
  }

  #newestFirst(headers: WorldHeaders): Entry[] {
    const entries = [...headers].filter(
      (entry): entry is [string, WorldHeader] => !(entry[1] instanceof Error),
    );
    entries.sort(([, a], [, b]) => b.opened - a.opened || b.edited - a.edited);
    this.#lastOpened = Math.max(this.#lastOpened, entries[0]?.[1].opened ?? 0);
    return entries;
  }
}

/** The last preview counts only until there is a world on its terrain. */
function withoutStalePreview(entries: readonly Entry[]): Entry[] {
  const terrains = entries.map(([, header]) => identityKey(header.generator));
  const isAlone = (terrain: string): boolean => terrains.indexOf(terrain) === terrains.lastIndexOf(terrain);
  return entries.filter(([id], index) => id !== PREVIEW_SLOT || isAlone(terrains[index]));
}

export function blankWorld(
  generator: TerrainGenerator,
  headers: WorldHeaders,
  records: WorldData['records'] = new Map(),
): WorldData {
  const taken = [...headers].flatMap(([id, { name }]) => (id === PREVIEW_SLOT ? [] : [name]));
  return { header: blankHeader(identityOf(generator), taken), records };
}
