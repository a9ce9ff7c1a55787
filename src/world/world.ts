/*
 * The world is the centre, and everything else a subscriber. It has no DOM and no GPU.
 *
 *    setBlock · placeBlock · fill · stamp · setData · undo · fluids · applyPatch
 *                        │  #apply(edit, origin): the one way in, which a listener may cancel
 *                        ▼
 *        terrain ─►   Sections ─► EditLayer ─► SavedWorld ─► a store
 *                        │  announced once each, and in order
 *          ┌─────────────┼──────────────┬────────────┐
 *       history        fluids        patches       engines
 */
import { checkChoice, checkInteger, checkNumber, checkVec3, describe } from '../base/check.ts';
import { Emitter } from '../base/emitter.ts';
import { type Box, indexInSection, type ReadonlyVec3, WORLD_LIMIT } from '../base/space.ts';
import type { BlockRegistry } from '../blocks/block-registry.ts';
import type { TerrainGenerator } from '../terrain/generator.ts';
import type { BlockSource } from '../voxels/block-source.ts';
import { checkRegion } from '../voxels/boxes.ts';
import { decodeCellData, encodeCellData, type Json } from '../voxels/cell-data.ts';
import { pickRuns, UNEDITED } from '../voxels/runs.ts';
import { registerPalette, VoxelModel } from '../voxels/voxel-model.ts';
import { Draft } from './behaviours.ts';
import { copyRegion, fillRuns, stampRuns } from './bulk-edits.ts';
import { boundsOf, cellEdit, differences, type Edit, forEachCell } from './edit.ts';
import { Entities } from './entities/entities.ts';
import { LoadedBlocks } from './entities/loaded-blocks.ts';
import { Fluids } from './fluids.ts';
import { type Editor, type History, type Recorder, StepHistory } from './history.ts';
import { decodePatch, encodePatches, MAX_ORIGIN_LENGTH } from './patch.ts';
import type { Notice } from './saving/news.ts';
import type { Saves, ViewState } from './saving/saves.ts';
import { type SectionMaker, Sections } from './sections.ts';
import {
  type BlockChange,
  type EditCause,
  type EditOptions,
  type PlaceOptions,
  type SetBlockOptions,
  type StampOptions,
  WORLD_EVENTS,
  type WorldEvents,
} from './world-types.ts';

export const MAX_FILL_SECTIONS = 16_384;
export const MAX_REGION_SECTIONS = 4096;

/** An engine, as its world sees it. */
export interface View {
  /** The `Engine` itself, for a shared world to follow its camera and set its clock. */
  readonly engine?: unknown;
  readonly makeSection: SectionMaker;
  /** What is saved of it. */
  snapshot(): ViewState;
  /** Hears of an edit before any listener does. `cells` is empty for a region. */
  edited(edit: Edit, cells: readonly BlockChange[]): void;
  /** Another world has taken the place of this one. */
  replaced(): void;
}

function cellOf(name: string, coordinate: number): number {
  return Math.floor(checkNumber(name, coordinate, -WORLD_LIMIT, WORLD_LIMIT)) | 0;
}

// Reading is allowed a little further out than writing, for rays and bodies that reach over the edge.
function cellToRead(name: string, coordinate: number): number {
  return Math.floor(checkNumber(name, coordinate, -2.1 * WORLD_LIMIT, 2.1 * WORLD_LIMIT)) | 0;
}

function checkOrigin(origin: unknown): string {
  if (typeof origin === 'string' && origin.length <= MAX_ORIGIN_LENGTH) return origin;
  throw new TypeError(
    `origin must be text of at most ${MAX_ORIGIN_LENGTH} characters, but is ${describe(origin)}.`,
  );
}

/**
 * Endless terrain with edits over it, in Node, a worker or a page. Edits may go anywhere within ±10⁹,
 * loaded or not, and are kept for good. Get one from `openWorld`, or as `engine.world`.
 * @example
 * const { blocks } = world;
 * world.setBlock(0, 40, 0, blocks.id('lamp'));
 * world.fill({ min: [0, 50, 0], max: [100, 150, 100] }, blocks.id('bricks'));
 * world.history.undo();
 * await world.flush();
 */
export class World implements BlockSource {
  readonly blocks: BlockRegistry;
  /** Its store's list of worlds. Opening another one there changes what this object holds. */
  readonly saves: Saves;
  readonly entities: Entities;
  /** While true, `tick` does nothing: entities and fluids stand still. Edits and saving go on. */
  paused = false;
  /** @internal */
  readonly sections: Sections;

  /** @internal */
  readonly events = new Emitter<WorldEvents>();
  /** @internal The first ticks the world, lends it its workers, and has its camera saved. */
  views: readonly View[] = [];
  /** @internal Absent where a server lets the fluids flow. */
  fluids: Fluids | undefined;

  readonly #history: Recorder;
  /** Changes whose listeners have not all been called. */
  readonly #announcements: (() => void)[] = [];
  /** The blocks that the stream of patches has defined. */
  readonly #defined = new Set<number>();
  #sequence = 0;

  /** @internal */
  constructor(
    blocks: BlockRegistry,
    saves: Saves,
    makeHistory = (editor: Editor): Recorder => new StepHistory(editor),
  ) {
    this.blocks = blocks;
    this.saves = saves;
    this.sections = new Sections(blocks, saves.shown.generator, saves.shown.edits);
    this.fluids = new Fluids(blocks, this.sections);
    this.entities = new Entities(new LoadedBlocks(blocks, this.sections), saves);
    this.#history = makeHistory({
      under: (part) => this.sections.edits.under(part),
      apply: (...change) => this.#apply(...change),
    });
    this.sections.events.on('loaded', (section) => this.fluids?.noteLoad(section));
    saves.news.events.on('shown', () => this.#replace());
    saves.news.events.on('notice', (notice) => this.events.emit('notice', notice));
  }

  get history(): History {
    return this.#history;
  }

  get generator(): TerrainGenerator {
    return this.sections.generator;
  }

  /** The last 32 things that the user should be told, also those from before anyone could listen. */
  get notices(): readonly Notice[] {
    return this.saves.news.notices;
  }

  /** Whether the loaded fluids are at rest or paused, and no region or other world is on its way. */
  get isSettled(): boolean {
    return (
      this.saves.isClosed ||
      ((this.paused || this.fluids?.isSettled !== false) &&
        !this.sections.isLoading &&
        !this.saves.isSwitching)
    );
  }

  /** The id of the block that holds a point; 0 where it is neither loaded nor edited. */
  getBlock(x: number, y: number, z: number): number {
    return this.#dry(this.sections.blockAt(cellToRead('x', x), cellToRead('y', y), cellToRead('z', z)));
  }

  /** The id of the fluid in a cell, also of that around a post or slab; 0 if there is none. */
  getFluid(x: number, y: number, z: number): number {
    const id = this.sections.blockAt(cellToRead('x', x), cellToRead('y', y), cellToRead('z', z)) ?? 0;
    const { fluidLevel, soaked } = this.blocks.get(id);
    return fluidLevel > 0 ? id : (soaked?.fluidId ?? 0);
  }

  isLoaded(x: number, y: number, z: number): boolean {
    return this.sections.sectionOf(cellToRead('x', x), cellToRead('y', y), cellToRead('z', z)) !== undefined;
  }

  /** A copy of the JSON that a cell carries, loaded or not. */
  getData(x: number, y: number, z: number): Json | undefined {
    [x, y, z] = [cellToRead('x', x), cellToRead('y', y), cellToRead('z', z)];
    return decodeCellData(this.sections.edits.at(x >> 5, y >> 5, z >> 5).data.get(indexInSection(x, y, z)));
  }

  /** Sets one cell to exactly this state. Returns false if it was there already, or a listener cancelled the edit. */
  setBlock(x: number, y: number, z: number, id: number, options?: SetBlockOptions): boolean {
    [x, y, z] = [cellOf('x', x), cellOf('y', y), cellOf('z', z)];
    const json = options?.data === undefined ? undefined : encodeCellData(options.data);
    const present = this.sections.blockAt(x, y, z);
    if (this.blocks.get(id).id === (present && this.#dry(present)) && json === undefined) return false;
    return this.#edit(cellEdit('cells', x, y, z, this.#dry(id), json), options);
  }

  /**
   * Places a block as a player does: a door gets its upper half, fences join, and a slab doubles a slab. The
   * cell must be loaded. Returns false if it is taken, nothing holds the block, or a listener cancelled it.
   * @example
   * world.placeBlock(3, 40, 3, world.blocks.id('door[facing=px]'));
   * world.useBlock(3, 41, 3); // opens both halves
   * world.breakBlock(3, 39, 3); // the door goes with its floor
   */
  placeBlock(x: number, y: number, z: number, id: number, options: PlaceOptions = {}): boolean {
    const { placement, data, fits = () => true } = options;
    const state = placement ? this.blocks.placed(id, placement) : this.#dry(id);
    const json = data === undefined ? undefined : encodeCellData(data);
    return this.#act([x, y, z], options, (draft, cell) => draft.place(cell, state, json, fits));
  }

  /** Takes away a loaded block, and all that it held. Returns false if there is none, or it was cancelled. */
  breakBlock(x: number, y: number, z: number, options?: EditOptions): boolean {
    return this.#act([x, y, z], options, (draft, cell) => draft.break(cell));
  }

  /** Opens a door, or calls a block's `onUse`, and emits `blockUsed`. Returns false if it has no use, or it was cancelled. */
  useBlock(x: number, y: number, z: number, options?: EditOptions): boolean {
    [x, y, z] = [cellOf('x', x), cellOf('y', y), cellOf('z', z)];
    const {
      id,
      definition: { toggles },
    } = this.blocks.get(this.getBlock(x, y, z));
    const reactions = this.blocks.reactionsOf(id);
    return this.#history.group(() => {
      const isUsed = toggles
        ? this.#act([x, y, z], options, (draft, cell) => draft.toggle(cell, toggles))
        : reactions.onUse;
      if (!isUsed) return false;
      const event = { x, y, z, id: this.getBlock(x, y, z), origin: checkOrigin(options?.origin ?? 'local') };
      reactions.onUse?.(event);
      this.#announce(() => this.events.emit('blockUsed', { ...event, data: this.getData(x, y, z) }));
      return true;
    });
  }

  /** Joins the fences, walls, panes and stairs in the loaded part of a region, as after a `fill`. False if none changed. */
  joinBlocks(region: Box, options?: EditOptions): boolean {
    const draft = new Draft(this.blocks, this.sections);
    draft.joinWithin(checkRegion('region', region, MAX_REGION_SECTIONS));
    const edit = draft.toEdit('region');
    return edit.sections.length > 0 && this.#edit(edit, options);
  }

  /**
   * Gives a cell up to 64 KiB of JSON, or with `undefined` takes it away. The data is saved, undone and
   * copied with the block, and goes when that is replaced.
   * @example
   * world.setData(3, 40, 3, { items: ['map', 'rope'] });
   */
  setData(x: number, y: number, z: number, data: Json | undefined, options?: EditOptions): boolean {
    [x, y, z] = [cellOf('x', x), cellOf('y', y), cellOf('z', z)];
    const json = data === undefined ? undefined : encodeCellData(data);
    const present = this.sections.edits.under(cellEdit('cells', x, y, z, UNEDITED).sections[0]);
    if (present.data.get(indexInSection(x, y, z)) === json) return false;
    return this.#edit(cellEdit('cells', x, y, z, present.runs[2], json), options);
  }

  /** Fills a region that overlaps at most 16,384 sections of 32³. Returns false if it is empty or was cancelled. */
  fill(region: Box, id: number, options?: EditOptions): boolean {
    const box = checkRegion('region', region, MAX_FILL_SECTIONS);
    const sections = fillRuns(box, this.#dry(this.blocks.get(id).id));
    return sections.length > 0 && this.#edit({ kind: 'region', sections }, options);
  }

  /** Puts down a model's filled voxels with its low corner at `corner`, adding the blocks that it needs. */
  stamp(model: VoxelModel, corner: ReadonlyVec3, options: StampOptions = {}): boolean {
    if (!(model instanceof VoxelModel))
      throw new TypeError(`model must be a VoxelModel, but is ${describe(model)}.`);
    const low = checkVec3(
      'origin',
      corner,
      -WORLD_LIMIT,
      WORLD_LIMIT - Math.max(...model.size),
      checkInteger,
    );
    const turns = checkInteger('quarterTurns', options.quarterTurns ?? 0, -1e9, 1e9) & 3;
    const ids = registerPalette(model, this.blocks).map((id) => this.blocks.turned(id, turns));
    const sections = stampRuns(model, ids, low, turns);
    return sections.length > 0 && this.#edit({ kind: 'region', sections }, options);
  }

  /** The blocks and data of a loaded region, which overlaps at most 4,096 sections. */
  copy(region: Box): VoxelModel {
    return copyRegion(checkRegion('region', region, MAX_REGION_SECTIONS), this.sections, this.blocks);
  }

  /**
   * Replays a patch of another world. One that is damaged, or over 64 MiB or 16,384 sections, throws and
   * changes nothing. It keeps its own origin and is no step of the history, unless the options say so.
   * Returns false if it was cancelled or made no difference, so two worlds can mirror each other.
   * @example
   * const mirror = await openWorld({ generator: world.generator, store: false });
   * world.on('patch', ({ bytes }) => mirror.applyPatch(bytes));
   */
  applyPatch(bytes: Uint8Array, options?: EditOptions): boolean {
    this.saves.checkOpen();
    const { edits } = this.sections;
    const { edit, origin } = decodePatch(bytes, this.blocks, edits.names);
    const isFlow = edit.kind === 'flow';
    const isNews = edit.sections.some(
      (part) =>
        differences(part, edits.under(part, isFlow)).length > 0 ||
        (!isFlow && pickRuns(edits.at(part.x, part.y, part.z).flow, part.runs, (id) => id).length > 0),
    );
    const undoable = !isFlow && options?.undoable === true;
    return isNews && this.#edit(edit, { origin: options?.origin ?? origin, undoable }, 'patch');
  }

  /**
   * Loads a region of at most 4,096 sections, and keeps it until the function that this resolves to is called.
   * @example
   * const release = await world.loadRegion({ min: [0, 0, 0], max: [64, 128, 64] });
   * console.log(world.blocks.get(world.getBlock(5, 20, 5)).name);
   * release();
   */
  async loadRegion(region: Box): Promise<() => void> {
    this.saves.checkOpen();
    return this.sections.holdRegion(checkRegion('region', region, MAX_REGION_SECTIONS));
  }

  /** Advances the world by 1/60 s. It has no timer of its own; the first engine that shows it calls this. */
  tick(): void {
    if (this.paused || this.saves.isClosed) return;
    if (this.fluids?.isSettled === false) this.fluids.tick(this.#flow);
    this.entities.tick();
  }

  /** Goes to the world last built on this generator's terrain, or to a fresh one. What was built stays saved. */
  setGenerator(generator: TerrainGenerator): Promise<void> {
    return this.saves.useGenerator(generator);
  }

  /** Resolves when all edits, saved entities and `saves.userData` are durable, and rejects if they are not. */
  flush(): Promise<void> {
    return this.saves.flush();
  }

  /** Saves, and gives up the world's lock. If that save fails it rejects, and `saves.export()` still works. */
  close(): Promise<void> {
    this.sections.close(new Error('The world has been closed.'));
    return this.saves.close();
  }

  /** Returns a function that removes the listener. */
  on<Name extends keyof WorldEvents>(name: Name, listener: (event: WorldEvents[Name]) => void): () => void {
    checkChoice('The event', name, WORLD_EVENTS);
    // A new listener has heard no definitions.
    if (name === 'patch') this.#defined.clear();
    return this.events.on(name, listener);
  }

  /** @internal Returns a function that detaches the view. */
  attach(view: View): () => void {
    const setViews = (views: readonly View[]): void => {
      this.views = views;
      this.sections.maker = views[0]?.makeSection;
      this.saves.watch(views[0]);
    };
    setViews([...this.views, view]);
    return () => setViews(this.views.filter((other) => other !== view));
  }

  readonly #flow = (edit: Edit): void => void this.#apply(edit, 'fluid', 'flow');

  /** That a shape stands in fluid is the flow's business, and does not change what block it is. */
  #dry(id = 0): number {
    return this.blocks.get(id).soaked?.dryId ?? id;
  }

  #act(
    [x, y, z]: ReadonlyVec3,
    options: EditOptions | undefined,
    plan: (draft: Draft, cell: ReadonlyVec3) => unknown,
  ): boolean {
    const cell = [cellOf('x', x), cellOf('y', y), cellOf('z', z)] as const;
    const draft = new Draft(this.blocks, this.sections);
    if (!draft.at(cell))
      throw new Error(`The block at ${describe(cell)} is not loaded. Await loadRegion first.`);
    plan(draft, cell);
    draft.spread();
    const { changes } = draft;
    return this.#history.group(() => {
      if (changes.length === 0 || !this.#edit(draft.toEdit('cells'), options)) return false;
      draft.react(changes, options?.origin ?? 'local');
      return true;
    });
  }

  #edit(edit: Edit, options: EditOptions | undefined, cause: EditCause = 'edit'): boolean {
    const origin = checkOrigin(options?.origin ?? 'local');
    return this.#apply(
      edit,
      origin,
      cause,
      options?.undoable === false ? undefined : (back) => this.#history.record(edit, back, origin),
    );
  }

  /** The one way in. `applied` gets the edit's opposite, before any listener runs. */
  #apply(edit: Edit, origin: string, cause: EditCause, applied?: (back: Edit) => void): boolean {
    this.saves.checkOpen();
    if (edit.sections.length === 0) return (applied?.(edit), true);
    if (this.refusalOf(edit, origin, cause) !== undefined) return false;
    this.write(edit, origin, cause, applied);
    return true;
  }

  /** @internal Makes an edit that nobody has refused, and announces it. The two ends of a shared world extend this. */
  write(edit: Edit, origin: string, cause: EditCause, applied?: (back: Edit) => void): void {
    const { sections } = this;
    const back = applied && {
      kind: edit.kind,
      sections: edit.sections.map((part) => sections.edits.under(part)),
    };
    const cells: { -readonly [Key in keyof BlockChange]: number }[] = [];
    for (const part of edit.kind === 'region' ? [] : edit.sections) {
      forEachCell(part, (x, y, z) =>
        cells.push({ x, y, z, id: 0, previous: sections.blockAt(x, y, z) ?? 0 }),
      );
    }
    sections.write(edit);
    for (const cell of cells) cell.id = sections.blockAt(cell.x, cell.y, cell.z) ?? 0;

    if (back) applied(back);
    this.fluids?.noteEdit(edit);
    this.saves.noteEdit();
    for (const view of this.views) view.edited(edit, cells);
    this.#announce(() => {
      this.#emitPatches(edit, origin, cause);
      for (const cell of cells) {
        const [id, previous] = [this.#dry(cell.id), this.#dry(cell.previous)];
        if (edit.kind !== 'flow' || id !== previous)
          this.events.emit('blockChanged', { ...cell, id, previous });
      }
      if (edit.kind === 'region') this.events.emit('regionChanged', boundsOf(edit.sections));
    });
  }

  /** @internal The reason that a listener gives for cancelling an edit, which may be empty; nothing if none does. */
  refusalOf({ sections }: Edit, origin: string, cause: EditCause): string | undefined {
    if (!this.events.has('beforeEdit')) return undefined;
    let refusal: string | undefined;
    this.events.emit('beforeEdit', {
      origin,
      cause,
      bounds: boundsOf(sections),
      cancel: (reason = '') => void (refusal = reason),
      forEach(visit) {
        for (const part of sections)
          forEachCell(part, (x, y, z, id) => visit(x, y, z, id === UNEDITED ? undefined : id));
      },
    });
    return refusal;
  }

  /** A change that a listener makes is announced after the one that the listener is hearing of. */
  #announce(announcement: () => void): void {
    const queue = this.#announcements;
    if (queue.push(announcement) > 1) return;
    try {
      for (let index = 0; index < queue.length; index++) queue[index]();
    } finally {
      queue.length = 0;
    }
  }

  #emitPatches(edit: Edit, origin: string, cause: EditCause): void {
    if (!this.events.has('patch')) return void this.#sequence++;
    for (const bytes of encodePatches(edit, origin, this.blocks, this.sections.edits.names, this.#defined)) {
      this.events.emit('patch', { sequence: ++this.#sequence, origin, cause, bytes });
    }
  }

  #replace(): void {
    const { generator, edits } = this.saves.shown;
    this.sections.reset(generator, edits);
    this.#history.clear();
    this.fluids?.reset();
    this.entities.reload();
    this.#defined.clear();
    for (const view of this.views) view.replaced();
    this.events.emit('worldChanged', { generator });
  }
}
