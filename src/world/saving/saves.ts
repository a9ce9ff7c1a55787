import { isObject } from '../../base/bytes.ts';
import { checkKeys, describe, messageOf } from '../../base/check.ts';
import type { BlockRegistry } from '../../blocks/block-registry.ts';
import { IndexedDbStore } from '../../storage/indexed-db-store.ts';
import type { WorldData } from '../../storage/records.ts';
import { PREVIEW_SLOT, type SavedWorld } from '../../storage/saved-world.ts';
import { decodeWorldFile, encodeWorldFile } from '../../storage/world-file.ts';
import { checkWorldId, checkWorldName, suffixedName, type WorldState } from '../../storage/world-header.ts';
import { inOtherTab, WorldLibrary } from '../../storage/world-library.ts';
import type { Unlock, WorldStore } from '../../storage/world-store.ts';
import { identityOf, isBuiltIn } from '../../terrain/built-in.ts';
import type { TerrainGenerator } from '../../terrain/generator.ts';
import { Autosave } from './autosave.ts';
import {
  blankWorld,
  checkedIdentityOf,
  type Choice,
  makes,
  type Wish,
  withoutFlow,
  WorldChooser,
} from './choosing.ts';
import { SaveNews, type SavesEvents, type SaveStatus, worldInfo, type WorldInfo } from './news.ts';
import { OpenSave } from './open-save.ts';

export type ViewState = Pick<WorldState, 'camera' | 'settings'>;

/** Held while a world writes its last edits, so that one opened right after waits for them. */
const CLOSING_LOCK = '(closing)';
const CLOSING_PATIENCE = 30_000;

/** Stands in for `store: false`. The library then keeps every edited world in memory. */
const NO_STORE: WorldStore = {
  headers: async () => new Map(),
  read: async () => new Map(),
  write: async () => true,
  delete: async () => {},
  lock: async () => () => {},
};

/**
 * The worlds in a store, one of which is open. Edits are saved within a second, unasked.
 * @example
 * const { saves } = world;
 * saves.on('status', (status) => console.log(status));
 * saves.userData.score = 7;
 * await saves.create({ name: 'Second home' });
 * const names = (await saves.list()).map(({ name }) => name);
 */
export class Saves {
  /** @internal */
  readonly news = new SaveNews();
  /** @internal It is replaced in one synchronous step, so every edit belongs to the world it was made in. */
  shown!: OpenSave;

  readonly #blocks: BlockRegistry;
  readonly #programNames: Set<string>;
  readonly #store: WorldStore;
  readonly #ownsStore: boolean;
  readonly #library: WorldLibrary;
  readonly #chooser: WorldChooser;
  readonly #autosave = new Autosave(
    (isUrgent) => this.#save(isUrgent),
    () => this.#report(),
  );
  #view: { snapshot(): ViewState } | undefined;
  #stopWatchingBlocks: (() => void) | undefined;
  #stopWatchingTerrain: (() => void) | undefined;
  /** Changes of world run one at a time, in the order of the calls. */
  #queue: Promise<unknown> = Promise.resolve();
  #waitingTurns = 0;
  #generatorCalls = 0;
  #isReportDue = false;
  #persistence: Promise<boolean> | undefined;
  #closing: Promise<void> | undefined;

  /** @internal A store that the program gave may be shared, so only one that this `ownsStore` is closed. */
  constructor(blocks: BlockRegistry, store: WorldStore | undefined, wish: Wish, ownsStore: boolean) {
    this.#blocks = blocks;
    this.#programNames = new Set(
      blocks.list().flatMap(({ id, name }) => (blocks.isStandIn(id) ? [] : [name])),
    );
    this.#store = store ?? NO_STORE;
    this.#ownsStore = ownsStore;
    this.#library = new WorldLibrary(this.#store);
    this.#chooser = new WorldChooser(this.#library, wish);
  }

  /** @internal */
  async start(wish: Wish): Promise<void> {
    try {
      (await this.#lockForClosing())?.();
      await this.#inTurn(async () =>
        this.#show(await this.#chooser.atStart(wish, (text) => this.news.notify('generator', text))),
      );
    } catch (error) {
      await this.#letGo();
      throw error;
    }
    this.#stopWatchingBlocks = this.#blocks.onTakeOver((name) => this.#blockTakenOver(name));
    this.#autosave.watchPage();
    // The status must not say 'saved' of a world that may be missing its edits.
    if (this.shown.world.access === 'unread') await this.#autosave.now().catch(() => {});
  }

  get status(): SaveStatus {
    if (this.#store === NO_STORE) return 'off';
    if (this.error) return 'failed';
    return this.hasUnsavedEdits ? 'saving' : 'saved';
  }

  /** Why the status is 'failed'. */
  get error(): Error | undefined {
    return this.#autosave.error;
  }

  /** Whether any world, open or not, has edits that are only in memory. */
  get hasUnsavedEdits(): boolean {
    const { edits, entities } = this.shown;
    return (
      edits.hasChanges ||
      entities?.hasChanges ||
      [...this.#library.held].some((world) => world.hasUnsavedEdits)
    );
  }

  get current(): WorldInfo {
    const { world, edits, entities } = this.shown;
    edits.commit();
    if (entities?.hasChanges) entities.commit();
    return worldInfo(world.id, world.header, world);
  }

  /**
   * A JSON object of up to 16 MiB that is kept with the current world. Change it freely, and read it again
   * on `worldChanged`. A change counts as an edit: it makes a preview a world, and a second tab's a copy.
   */
  get userData(): Record<string, unknown> {
    return this.shown.state.userData;
  }

  set userData(value: Record<string, unknown>) {
    if (!isObject(value)) throw new TypeError(`userData must be an object, but is ${describe(value)}.`);
    this.shown.state.userData = value;
  }

  /** The same for conveniences such as the chosen tool. Like the camera it is no edit, so a second tab's is not kept. */
  get playerData(): Record<string, unknown> {
    return this.shown.state.playerData;
  }

  /** @internal Whether another world may be about to be shown. */
  get isSwitching(): boolean {
    return this.#waitingTurns > 0;
  }

  /** @internal */
  get isClosed(): boolean {
    return this.#closing !== undefined;
  }

  /** Returns a function that removes the listener. */
  on<Name extends keyof SavesEvents>(name: Name, listener: (payload: SavesEvents[Name]) => void): () => void {
    return this.news.events.on(name, listener as (payload: unknown) => void);
  }

  /** Resolves when all edits and `userData` are durable, and rejects if they are not. */
  async flush(): Promise<void> {
    if (this.#store === NO_STORE)
      throw new Error('Nothing is saved, because the world has no store (store: false).');
    if (!this.#closing) return this.#autosave.now();
    await this.#closing;
    if (this.shown.commit() || this.hasUnsavedEdits) this.checkOpen();
  }

  /** Asks the browser never to evict the worlds, which also happens at the first edit. Tells whether it agreed. */
  persist(): Promise<boolean> {
    const ask = async (): Promise<boolean> => (await this.#store.persist?.()) ?? false;
    return (this.#persistence ??= ask().catch(() => false));
  }

  /** All worlds, the one edited last first. */
  async list(): Promise<WorldInfo[]> {
    this.#commit();
    const headers = await this.#library.headers();
    headers.delete(PREVIEW_SLOT);
    const worlds = [...headers].map(([id, header]) => {
      const found =
        header instanceof Error || id === this.shown.world.id ? undefined : this.#chooser.generatorOf(header);
      return worldInfo(id, header, this.#library.find(id), found instanceof Error ? found : undefined);
    });
    return worlds.sort((a, b) => b.edited - a.edited);
  }

  /** @internal Goes to the world last opened on this terrain, or else to a preview. Of calls that overlap, the last wins. */
  async useGenerator(generator: TerrainGenerator): Promise<void> {
    const identity = checkedIdentityOf(generator);
    const call = ++this.#generatorCalls;
    await this.#inTurn(async () => {
      const { world, generator: shown } = this.shown;
      const isSameTerrain = makes(shown, identity);
      if (call !== this.#generatorCalls || generator === shown) return;
      if (isSameTerrain && isBuiltIn(shown) && isBuiltIn(generator)) return;
      const choice = isSameTerrain ? { world, generator } : await this.#chooser.forGenerator(generator);
      if (call === this.#generatorCalls) this.#show(choice);
    });
  }

  /** Opens a world, and puts the player where they were in it. The settings stay as they are. */
  async open(id: string): Promise<void> {
    checkWorldId(id);
    await this.#inTurn(async () => {
      const { world } = this.shown;
      if (id !== world.id || (world.access !== 'owner' && !world.hasUnsavedEdits))
        this.#show(await this.#chooser.byId(id));
    });
  }

  /** Makes an empty world and opens it. By default it has the current terrain. */
  async create(options: { name?: string; generator?: TerrainGenerator } = {}): Promise<WorldInfo> {
    checkKeys('The options of create', options, ['name', 'generator']);
    const naming = options.name === undefined ? {} : { name: checkWorldName(options.name) };
    if (options.generator !== undefined) this.#chooser.remember(options.generator);
    return this.#changeList(async () => {
      const generator = options.generator ?? this.shown.generator;
      const { header, records } = blankWorld(generator, await this.#library.headers());
      const world = this.#library.add({ header: { ...header, ...naming }, records });
      this.#show({ world, generator });
      return world;
    });
  }

  /** Names have 1 to 100 characters. Naming a preview makes it a world. */
  async rename(id: string, name: string): Promise<void> {
    const [checkedId, checkedName] = [checkWorldId(id), checkWorldName(name)];
    await this.#changeList(async () => {
      const world = this.#library.find(checkedId) ?? (await this.#library.acquire(checkedId));
      await world.tryToOwn().catch(() => {});
      if (world.access === 'guest' && !world.hasUnsavedEdits) throw inOtherTab();
      world.revise({ name: checkedName, edited: world.header.edited });
      return world;
    });
  }

  /** Makes a copy, without opening it. */
  duplicate(id: string, name?: string): Promise<WorldInfo> {
    return this.#copy(id, name);
  }

  /**
   * Makes a copy with the same edits over other terrain, without opening it. The original stays as it is,
   * and its generator need not be known.
   * @example
   * const copy = await world.saves.carry(world.saves.current.id, createTerrainGenerator({ seed: 8 }));
   * await world.saves.open(copy.id);
   */
  async carry(id: string, generator: TerrainGenerator, name?: string): Promise<WorldInfo> {
    this.#chooser.remember(generator);
    return this.#copy(id, name, generator);
  }

  /** Deleting the current world leads to another on the same terrain, or to a preview. */
  async delete(id: string): Promise<void> {
    checkWorldId(id);
    const leave = async (): Promise<void> => {
      const { world, generator } = this.shown;
      if (id === world.id) this.#show(await this.#chooser.forGenerator(generator, id));
    };
    // There may then be room again for what could not be saved.
    await this.#changeList(() => this.#library.delete(id, leave).then(() => this.shown.world));
  }

  /** A world as one file, with the edits that could not be saved too. By default the current one. */
  async export(id = this.shown.world.id): Promise<Uint8Array<ArrayBuffer>> {
    return encodeWorldFile(await this.#read(id));
  }

  /** Adds an exported world to the list, without opening it. A file that is refused changes nothing. */
  async import(file: Blob | Uint8Array | ArrayBuffer, fileName?: string): Promise<WorldInfo> {
    const name = fileName ?? (file as File | undefined)?.name;
    let data: WorldData;
    try {
      data = await decodeWorldFile(file);
      const generator = this.#chooser.generatorOf(data.header);
      if (generator instanceof Error) throw generator;
    } catch (cause) {
      throw new Error(`${name ? describe(name) : 'The file'} cannot be imported. ${messageOf(cause)}`, {
        cause,
      });
    }
    return this.#changeList(async () => this.#library.add(data));
  }

  /** @internal Saves the camera and settings of this view from now on. */
  watch(view: { snapshot(): ViewState } | undefined): void {
    Object.assign(this.shown.state, this.#view?.snapshot());
    this.#view = view;
  }

  /** @internal */
  noteEdit(): void {
    if (this.#isReportDue) return;
    this.#isReportDue = true;
    // Once for a whole burst of edits.
    queueMicrotask(() => {
      this.#isReportDue = false;
      if (this.hasUnsavedEdits) this.#autosave.soon();
      this.#report();
    });
  }

  /** @internal */
  checkOpen(): void {
    if (this.isClosed) throw new Error('The world has been closed, or its engine disposed.');
  }

  /** @internal Starts the last save at once. */
  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  async #close(): Promise<void> {
    const locking = this.#lockForClosing();
    this.#autosave.stop();
    this.#stopWatchingBlocks?.();
    this.#stopWatchingTerrain?.();
    await Promise.allSettled([this.#autosave.now(true), this.#queue]);
    // This has nothing to write, unless the first try failed.
    await this.#autosave.now().catch(() => {});
    await this.#letGo();
    (await locking)?.();
    if (this.error) throw this.error;
  }

  async #letGo(): Promise<void> {
    await Promise.all([...this.#library.held].map((world) => world.close()));
    if (this.#ownsStore && this.#store instanceof IndexedDbStore) await this.#store.close();
  }

  #lockForClosing(): Promise<Unlock | undefined> {
    return this.#store.lock(CLOSING_LOCK, CLOSING_PATIENCE).catch(() => undefined);
  }

  #commit(): Error | undefined {
    Object.assign(this.shown.state, this.#view?.snapshot());
    return this.shown.commit();
  }

  async #save(isUrgent: boolean): Promise<void> {
    const stateError = this.#commit();
    // Some browsers ask the user, which makes sense only once there is something to keep.
    if (this.hasUnsavedEdits) void this.persist();
    // One world that fails does not hold up the others.
    const worlds = [...this.#library.held].filter((world) => world === this.shown.world || world.isBusy);
    const results = await Promise.allSettled(worlds.map((world) => world.save(isUrgent)));
    this.#tidy();
    for (const result of results) if (result.status === 'rejected') throw result.reason;
    if (stateError) throw stateError;
  }

  #tidy(): void {
    if (this.isSwitching) return;
    this.#library.tidy(
      (world) => world === this.shown?.world || (this.#store === NO_STORE && !world.isPreview),
    );
  }

  #inTurn<Result>(task: () => Promise<Result>): Promise<Result> {
    this.#waitingTurns++;
    const result = this.#queue
      .then(() => (this.checkOpen(), this.shown && this.#commit(), task()))
      .finally(() => (this.#waitingTurns--, this.#tidy()));
    this.#queue = result.catch(() => {});
    return result;
  }

  /** A failure to save is no reason to refuse: the world waits in memory, and the status tells. */
  async #changeList(change: () => Promise<SavedWorld>): Promise<WorldInfo> {
    const world = await this.#inTurn(change);
    await this.flush().catch(() => {});
    this.news.events.emit('worlds', undefined);
    return worldInfo(world.id, world.header, world);
  }

  #show(choice: Choice): void {
    if (this.isClosed) return;
    const previous: OpenSave | undefined = this.shown;
    const isSame = previous?.world === choice.world;
    const stateError = previous && this.#commit();
    if (stateError && !isSame) throw stateError;
    this.shown = new OpenSave(choice, this.#blocks, this.#programNames, isSame ? previous.state : undefined);
    if (previous && !previous.world.isPreview) this.#chooser.remember(previous.generator);
    this.#stopWatchingTerrain?.();
    this.#stopWatchingTerrain = choice.generator.onWarning?.((text) => this.news.notify('generator', text));
    choice.world.setHeader({ opened: this.#chooser.nextOpened() });
    this.news.events.emit('shown', undefined);
    this.#autosave.soon();
    this.#report();
  }

  /** If the save had to stand in for a block that the program has now defined, its edits get the new ids. */
  #blockTakenOver(name: string): void {
    const { shown } = this;
    this.#programNames.add(name);
    // A program adds its blocks one after another, and once is enough for all of them.
    if (shown.edits.names.uses(name)) queueMicrotask(() => shown === this.shown && this.#show(shown));
  }

  async #read(id: string): Promise<WorldData> {
    this.#commit();
    return this.#library.read(checkWorldId(id));
  }

  async #copy(id: string, name: string | undefined, generator?: TerrainGenerator): Promise<WorldInfo> {
    const chosen = name === undefined ? undefined : checkWorldName(name);
    const { header, records } = await this.#read(id);
    if (generator) for (const [key, body] of withoutFlow(records)) records.set(key, body);
    const copy = {
      ...header,
      ...(generator && { generator: identityOf(generator), sections: records.sections.size }),
      name: chosen ?? suffixedName(header.name, ' (copy)'),
      created: Date.now(),
    };
    return this.#changeList(async () => this.#library.add({ header: copy, records }));
  }

  #report(): void {
    this.news.report(this.status, this.error, this.shown.world, this.#store.takeLoss?.());
  }
}
