import { isObject } from '../../base/bytes.ts';
import { type HeldWorld, PREVIEW_SLOT } from '../../storage/held-world.ts';
import { IndexedDbStore } from '../../storage/indexed-db-store.ts';
import { MemoryStore } from '../../storage/memory-store.ts';
import { messageOf, type WorldData } from '../../storage/world-data.ts';
import { decodeWorldFile, encodeWorldFile } from '../../storage/world-file.ts';
import { checkWorldId, checkWorldName, suffixedName } from '../../storage/world-header.ts';
import { WorldLibrary } from '../../storage/world-library.ts';
import { checkStore } from '../../storage/world-store.ts';
import { isBuiltIn } from '../../terrain/built-in.ts';
import type { TerrainGenerator } from '../../terrain/generator.ts';
import { checkKeys, describe } from '../../base/check.ts';
import { Emitter } from '../../base/emitter.ts';
import { blankWorld, type Choice, WorldChooser } from './world-chooser.ts';
import { checkedIdentityOf, GeneratorCatalog, makes } from './generator-catalog.ts';
import { worldInfo } from './world-info.ts';
import { SaveReporter } from './save-reporter.ts';
import { Saver } from './saver.ts';
import { Session } from './session.ts';
import type { SaveHost, SavesEvents, SavesOptions, SaveStatus, WorldInfo } from './save-types.ts';

export type {
  GeneratorSource,
  SaveHost,
  SavesEvents,
  SavesOptions,
  SaveStatus,
  ShownWorld,
  WorldInfo,
} from './save-types.ts';

/** An engine's saved worlds. */
export class Saves {
  readonly #events = new Emitter<SavesEvents>();
  readonly #library: WorldLibrary;
  readonly #catalog: GeneratorCatalog;
  readonly #chooser: WorldChooser;
  readonly #session: Session;
  readonly #saver: Saver;
  /** Changes of world run one at a time, in the order of the calls. */
  #queue: Promise<unknown> = Promise.resolve();
  #waitingTurns = 0;
  #generatorCalls = 0;
  /** A store that the program gave may be shared, so only this one is closed. */
  readonly #ownStore: IndexedDbStore | undefined;

  private constructor(host: SaveHost, { store: given, world, generator, generators }: SavesOptions) {
    const store = given ?? (this.#ownStore = new IndexedDbStore());
    if (world !== undefined) checkWorldId(world);
    const backing = store === false ? new MemoryStore() : checkStore(store);
    this.#catalog = new GeneratorCatalog(generators);
    if (generator !== undefined) this.#catalog.remember(generator);
    this.#library = new WorldLibrary(backing, (message) => host.notify('damaged', message));
    this.#chooser = new WorldChooser(this.#library, this.#catalog, host);
    this.#session = new Session(host, this.#library, this.#catalog, () => this.#saver.changed());
    const reporter = new SaveReporter(host, this.#events);
    this.#saver = new Saver(store && backing, this.#library, this.#session, reporter);
  }

  /** @internal */
  static async open(host: SaveHost, options: SavesOptions = {}): Promise<Saves> {
    const saves = new Saves(host, options);
    try {
      await saves.#saver.afterEarlierEngines();
      saves.#show(await saves.#chooser.atStart(options));
    } catch (error) {
      saves.#session.close();
      await saves.#ownStore?.close();
      throw error;
    }
    saves.#saver.watchPage();
    return saves;
  }

  get status(): SaveStatus {
    return this.#saver.status;
  }

  /** @internal Whether another world may be about to be shown. */
  get isSwitching(): boolean {
    return this.#waitingTurns > 0;
  }

  /** Why the status is 'failed'. */
  get error(): Error | undefined {
    return this.#saver.error;
  }

  /** Whether any world, open or not, has edits that are only in memory. */
  get hasUnsavedEdits(): boolean {
    return this.#saver.hasUnsavedEdits;
  }

  get current(): WorldInfo {
    this.#session.collectEdits();
    const { world } = this.#session;
    return worldInfo(world.id, world.header, world);
  }

  /** A JSON object that is kept with the current world. Change it freely. */
  get userData(): Record<string, unknown> {
    return this.#session.userData;
  }

  set userData(value: Record<string, unknown>) {
    if (!isObject(value)) throw new TypeError(`userData must be an object, but is ${describe(value)}.`);
    this.#session.userData = value;
  }

  /** Returns a function that removes the listener. */
  on<Name extends keyof SavesEvents>(name: Name, listener: (payload: SavesEvents[Name]) => void): () => void {
    return this.#events.on(name, listener);
  }

  /** Resolves when everything so far is durable, and rejects if it is not. */
  flush(): Promise<void> {
    return this.#saver.flush();
  }

  /** Asks the browser never to evict the worlds, which also happens at the first edit. Tells whether it agreed. */
  persist(): Promise<boolean> {
    return this.#saver.persist();
  }

  /** All worlds, the one edited last first. */
  async list(): Promise<WorldInfo[]> {
    this.#session.collectEdits();
    const headers = await this.#library.headers();
    headers.delete(PREVIEW_SLOT);
    const worlds = [...headers].map(([id, header]) => {
      const found =
        header instanceof Error || id === this.#session.world.id ? undefined : this.#catalog.find(header);
      const held = this.#library.held.find((world) => world.id === id);
      return worldInfo(id, header, held, found instanceof Error ? found : undefined);
    });
    return worlds.sort((a, b) => b.edited - a.edited);
  }

  /** @internal Goes to the world last opened on this terrain, or else to a preview. Of calls that overlap, the last wins. */
  async useGenerator(generator: TerrainGenerator): Promise<void> {
    const identity = checkedIdentityOf(generator);
    const call = ++this.#generatorCalls;
    await this.#inTurn(async () => {
      if (call !== this.#generatorCalls) return;
      const { world, generator: shown } = this.#session;
      const isSameTerrain = makes(shown, identity);
      if (generator === shown || (isSameTerrain && isBuiltIn(shown) && isBuiltIn(generator))) return;
      const choice = isSameTerrain
        ? { world: this.#library.use(world), generator }
        : await this.#chooser.forGenerator(generator);
      if (call === this.#generatorCalls) this.#show(choice);
      else this.#library.release(choice.world);
    });
  }

  async open(id: string): Promise<void> {
    checkWorldId(id);
    await this.#inTurn(async () => {
      const { world } = this.#session;
      this.#session.collectEdits();
      if (id !== world.id || (world.access !== 'owner' && !world.hasUnsavedEdits))
        this.#show(await this.#chooser.byId(id));
    });
  }

  /** Makes an empty world and opens it. By default it has the current terrain. */
  async create(options: { name?: string; generator?: TerrainGenerator } = {}): Promise<WorldInfo> {
    checkKeys('The options of create', options, ['name', 'generator']);
    const naming = options.name === undefined ? {} : { name: checkWorldName(options.name) };
    if (options.generator !== undefined) this.#catalog.remember(options.generator);
    const world = await this.#inTurn(async () => {
      const generator = options.generator ?? this.#session.generator;
      const { header, records } = blankWorld(generator, await this.#library.headers());
      const made = this.#library.add({ header: { ...header, ...naming }, records });
      this.#show({ world: made, generator });
      return made;
    });
    return this.#afterSaving(world);
  }

  /** Naming a preview makes it a world. */
  async rename(id: string, name: string): Promise<void> {
    const [checkedId, checkedName] = [checkWorldId(id), checkWorldName(name)];
    await this.#afterSaving(await this.#inTurn(() => this.#library.rename(checkedId, checkedName)));
  }

  /** Makes a copy, without opening it. */
  async duplicate(id: string, name?: string): Promise<WorldInfo> {
    const chosen = name === undefined ? undefined : checkWorldName(name);
    const { header, records } = await this.#read(id);
    const copy = { ...header, name: chosen ?? suffixedName(header.name, ' (copy)'), created: Date.now() };
    return this.#add({ header: copy, records });
  }

  /** Deleting the current world leads to another on the same terrain, or to a preview. */
  async delete(id: string): Promise<void> {
    checkWorldId(id);
    const leave = async (): Promise<void> => {
      const { world, generator } = this.#session;
      if (id === world.id) this.#show(await this.#chooser.forGenerator(generator, id));
    };
    await this.#inTurn(() => this.#library.delete(id, leave));
    // There may be room again for what could not be saved.
    await this.#saver.flush().catch(() => {});
    this.#events.emit('worlds', undefined);
  }

  /** A world as one file, with the edits that could not be saved too. By default the current one. */
  async export(id = this.#session.world.id): Promise<Uint8Array<ArrayBuffer>> {
    return encodeWorldFile(await this.#read(id));
  }

  /** Adds an exported world to the list, without opening it. A file that is refused changes nothing. */
  async import(file: Blob | Uint8Array | ArrayBuffer, fileName?: string): Promise<WorldInfo> {
    const name = fileName ?? (file as File | undefined)?.name;
    let data: WorldData;
    try {
      data = await decodeWorldFile(file);
      this.#catalog.require(data.header);
    } catch (cause) {
      throw new Error(`${name ? describe(name) : 'The file'} cannot be imported. ${messageOf(cause)}`, {
        cause,
      });
    }
    return this.#add(data);
  }

  /** @internal Starts the last save at once. Never rejects; `flush` tells how it went. */
  async dispose(): Promise<void> {
    await this.#saver.close(this.#queue);
    await this.#ownStore?.close();
  }

  #inTurn<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = this.#queue.then(() => (this.#saver.checkOpen(), task()));
    this.#waitingTurns++;
    this.#queue = result.catch(() => {}).then(() => this.#waitingTurns--);
    return result;
  }

  #show(choice: Choice): void {
    if (this.#saver.isClosed) return this.#library.release(choice.world);
    this.#session.show(choice);
    choice.world.setHeader({ opened: this.#chooser.nextOpened() });
    this.#saver.changed();
  }

  async #read(id: string): Promise<WorldData> {
    if (id === this.#session.world.id) this.#session.collectWhatCanBe();
    return this.#library.read(checkWorldId(id));
  }

  #add(data: WorldData): Promise<WorldInfo> {
    this.#saver.checkOpen();
    const world = this.#library.add(data);
    this.#library.release(world);
    return this.#afterSaving(world);
  }

  /** A failure is no reason to refuse: the world waits in memory, and the status tells. */
  async #afterSaving(world: HeldWorld): Promise<WorldInfo> {
    await this.#saver.flush().catch(() => {});
    this.#events.emit('worlds', undefined);
    return worldInfo(world.id, world.header, world);
  }
}
