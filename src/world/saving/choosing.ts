import { encodeJson } from '../../base/bytes.ts';
import { describe, messageOf } from '../../base/check.ts';
import { fingerprint } from '../../storage/checksum.ts';
import { Records, type WorldData } from '../../storage/records.ts';
import { PREVIEW_SLOT, type SavedWorld } from '../../storage/saved-world.ts';
import { decodeSection, encodeSection } from '../../storage/section-record.ts';
import { blankHeader, suffixedName, type WorldHeader } from '../../storage/world-header.ts';
import { type Headers, inOtherTab, RefusedError, type WorldLibrary } from '../../storage/world-library.ts';
import {
  builtInGenerator,
  checkIdentity,
  type GeneratorIdentity,
  identityKey,
  identityOf,
  isBuiltIn,
} from '../../terrain/built-in.ts';
import type { TerrainGenerator } from '../../terrain/generator.ts';
import { createTerrainGenerator } from '../../terrain/terrain.ts';
import { NO_RUNS } from '../../voxels/runs.ts';

/** A generator, or a function that rebuilds one from what a save knows of it. */
export type GeneratorSource = TerrainGenerator | ((saved: GeneratorIdentity) => TerrainGenerator | undefined);

/** Which world to open. */
export interface Wish {
  /** The world's id. It is made if it does not exist. Default: the world opened last. */
  readonly id?: string;
  /** Default: that of the saved world, or else the default terrain. */
  readonly generator?: TerrainGenerator;
  /** The program's own generators, with which their worlds can be opened again. */
  readonly generators?: readonly GeneratorSource[];
  /**
   * Carries the edits onto `generator` if the world with the given id was built on other terrain, or,
   * without an id, on another version of it. The world as it was stays in the list. Default: false.
   */
  readonly carry?: boolean;
}

/** A world that the library holds, and the generator of its terrain. */
export interface Choice {
  readonly world: SavedWorld;
  readonly generator: TerrainGenerator;
}

type Entry = readonly [id: string, header: WorldHeader];

const TAB_KEY = 'chunkwright worlds';
/** A page may have several worlds open. */
const MAX_TAB_WORLDS = 8;

/** The worlds that this tab had open, so that a reload does not come back in another tab's. `change` replaces them. */
export function worldsOfThisTab(change?: (ids: string[]) => string[]): string[] {
  try {
    const ids = [...JSON.parse(sessionStorage.getItem(TAB_KEY) ?? '[]')];
    if (change) sessionStorage.setItem(TAB_KEY, JSON.stringify(change(ids).slice(-MAX_TAB_WORLDS)));
    return ids;
  } catch {
    return [];
  }
}

export function checkedIdentityOf(generator: TerrainGenerator): GeneratorIdentity {
  if (typeof generator?.generate === 'function') return checkIdentity(identityOf(generator));
  throw new TypeError(`A generator must have a generate function, but is ${describe(generator)}.`);
}

export const makes = (generator: TerrainGenerator, identity: GeneratorIdentity): boolean =>
  identityKey(identityOf(generator)) === identityKey(identity);

const describeGenerator = ({ name, version }: GeneratorIdentity): string =>
  `version ${version} of the generator ${describe(name)}`;

/** Two tabs that preview one terrain meet at this id's lock. */
const previewIdOf = (identity: GeneratorIdentity): string => fingerprint(encodeJson(identityKey(identity)));

export function blankWorld(
  generator: TerrainGenerator,
  headers: Headers,
  records = new Records(),
): WorldData {
  const taken = [...headers].flatMap(([id, { name }]) => (id === PREVIEW_SLOT ? [] : [name]));
  return { header: blankHeader(identityOf(generator), taken), records };
}

/** The records that change on other terrain: fluid must find its way anew there. */
export function* withoutFlow({ sections }: Records): Generator<[key: string, body: Uint8Array | undefined]> {
  for (const { x, y, z, body } of sections.copy()) {
    try {
      const { names, runs, flow, data } = decodeSection(body);
      const dry = runs.length + data.size > 0 ? { runs, flow: NO_RUNS, data } : undefined;
      if (flow.length > 0) yield [`${x},${y},${z}`, dry && encodeSection(dry, (index) => names[index])];
    } catch {
      // Damage is dealt with where the record is used.
    }
  }
}

/** Decides which world a request means, and which generator made its terrain. */
export class WorldChooser {
  readonly #library: WorldLibrary;
  readonly #own = new Map<string, TerrainGenerator>();
  readonly #builders: Exclude<GeneratorSource, TerrainGenerator>[] = [];
  #lastOpened = 0;

  constructor(library: WorldLibrary, { generator, generators = [] }: Wish) {
    if (!Array.isArray(generators))
      throw new TypeError(`generators must be an array, but is ${describe(generators)}.`);
    this.#library = library;
    for (const source of generators) {
      if (typeof source === 'function') this.#builders.push(source);
      else this.remember(source);
    }
    if (generator !== undefined) this.remember(generator);
  }

  remember(generator: TerrainGenerator): void {
    const key = identityKey(checkedIdentityOf(generator));
    if (!isBuiltIn(generator)) this.#own.set(key, generator);
  }

  /** Gives the refusal instead, rather than a generator that would put the edits on other ground. */
  generatorOf({ name, generator: identity }: WorldHeader): TerrainGenerator | RefusedError {
    const needs = `${describe(name)} needs ${describeGenerator(identity)}`;
    try {
      const built = (): TerrainGenerator | undefined =>
        this.#builders.map((build) => build(identity)).find((made) => made && makes(made, identity));
      const generator = this.#own.get(identityKey(identity)) ?? built() ?? builtInGenerator(identity);
      return generator ?? new RefusedError(`${needs} with its parameters, which this program does not have.`);
    } catch (cause) {
      return new RefusedError(`${needs}, which refuses its parameters. ${messageOf(cause)}`, { cause });
    }
  }

  /** A time of opening that is later than all others, even if the clock was set back. */
  nextOpened(): number {
    return (this.#lastOpened = Math.max(Date.now(), this.#lastOpened + 1));
  }

  /** `warn` is told why a world was passed over. */
  async atStart({ id, generator, carry }: Wish, warn: (message: string) => void): Promise<Choice> {
    const headers = await this.#library.headers();
    const all = this.#newestFirst(headers);
    if (id !== undefined) {
      // An empty world must not pass for one that is known to exist.
      const blank = headers.has(id) ? undefined : blankWorld(generator ?? createTerrainGenerator(), headers);
      const world = await this.#library.acquire(id, blank);
      if (world.isPreview && world.access === 'owner') world.revise();
      if (carry && generator && !makes(generator, world.header.generator))
        await this.#carryInPlace(world, generator);
      return this.#withGenerator(world, generator);
    }

    // The last preview counts only until there is a world on its terrain.
    const terrains = all.flatMap(([id, header]) =>
      id === PREVIEW_SLOT ? [] : [identityKey(header.generator)],
    );
    const suitable = all.filter(
      ([id, header]) =>
        (id !== PREVIEW_SLOT || !terrains.includes(identityKey(header.generator))) &&
        (!generator || makes(generator, header.generator)),
    );
    const older =
      generator && !terrains.includes(identityKey(identityOf(generator))) && otherVersion(generator, all);
    if (older && carry) {
      const world = await this.#library.acquire(older[0]);
      await this.#carryInPlace(world, generator);
      return { world, generator };
    }

    const known = worldsOfThisTab();
    const own = suitable.filter(([id, header]) =>
      known.includes(id === PREVIEW_SLOT ? previewIdOf(header.generator) : id),
    );
    const candidates = own.length > 0 ? own : suitable.slice(0, 1);
    for (const [index, [id, header]] of candidates.entries()) {
      const found = generator ?? this.generatorOf(header);
      if (found instanceof Error) {
        if (id !== PREVIEW_SLOT) warn(found.message);
        continue;
      }
      const slot = id === PREVIEW_SLOT ? await this.#library.read(id).catch(() => undefined) : undefined;
      const records = slot && makes(found, slot.header.generator) ? slot.records : undefined;
      const choice = await this.#hold(found, headers, id === PREVIEW_SLOT ? undefined : id, records);
      if (choice.world.access !== 'guest' || index === candidates.length - 1) return choice;
    }
    if (older) {
      const made = `${describe(older[1].name)} was built on ${describeGenerator(older[1].generator)}`;
      warn(`${made}, not version ${identityOf(generator).version}. It is kept, but was not opened.`);
    }
    return this.#hold(generator ?? createTerrainGenerator(), headers);
  }

  /** The world opened last among those on this terrain, or else a preview. */
  async forGenerator(generator: TerrainGenerator, except?: string): Promise<Choice> {
    const headers = await this.#library.headers();
    if (except !== undefined) headers.set(except, new RefusedError());
    return this.#hold(generator, headers);
  }

  async byId(id: string): Promise<Choice> {
    return this.#withGenerator(await this.#library.acquire(id));
  }

  async #hold(
    generator: TerrainGenerator,
    headers: Headers,
    id?: string,
    records?: Records,
  ): Promise<Choice> {
    const previewId = previewIdOf(identityOf(generator));
    id ??= this.#newestFirst(headers).find(
      ([id, header]) => id !== PREVIEW_SLOT && makes(generator, header.generator),
    )?.[0];
    id ??= headers.has(previewId) ? crypto.randomUUID() : previewId;
    return this.#withGenerator(
      await this.#library.acquire(id, blankWorld(generator, headers, records)),
      generator,
    );
  }

  #withGenerator(world: SavedWorld, given?: TerrainGenerator): Choice {
    const { header } = world;
    const generator = given ?? this.generatorOf(header);
    if (generator instanceof Error) throw generator;
    if (makes(generator, header.generator)) return { world, generator };
    throw new RefusedError(
      `${describe(header.name)} was built on ${describeGenerator(header.generator)} with the parameters ` +
        `${JSON.stringify(header.generator.parameters)}, and cannot be opened on other terrain without the option carry.`,
    );
  }

  /** The id goes with the edits, so that the program finds them again. What was there is saved first, as a copy. */
  async #carryInPlace(world: SavedWorld, generator: TerrainGenerator): Promise<void> {
    if (world.access !== 'owner') throw inOtherTab();
    const { header, records } = world;
    const name = suffixedName(header.name, ' (on its old terrain)');
    await this.#library.add({ header: { ...header, name }, records: records.copy() }).save(false);
    for (const [key, body] of withoutFlow(records)) world.set(key, body);
    world.revise({ generator: identityOf(generator) });
  }

  #newestFirst(headers: Headers): Entry[] {
    const entries = [...headers].filter(
      (entry): entry is [string, WorldHeader] => !(entry[1] instanceof Error),
    );
    entries.sort(([, a], [, b]) => b.opened - a.opened || b.edited - a.edited);
    this.#lastOpened = Math.max(this.#lastOpened, entries[0]?.[1].opened ?? 0);
    return entries;
  }
}

function otherVersion(generator: TerrainGenerator, entries: readonly Entry[]): Entry | undefined {
  const { version } = identityOf(generator);
  return entries.find(
    ([id, header]) => id !== PREVIEW_SLOT && makes(generator, { ...header.generator, version }),
  );
}
