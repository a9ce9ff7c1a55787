import { type BlockState, SOURCE_LEVEL } from '../blocks/block-state.ts';
import type { BlockChange, BlockStore } from '../voxels/block-store.ts';
import { type Box, SECTION_SIZE, type Vec3 } from '../base/space.ts';
import type { World } from '../voxels/world.ts';

/** Fluid advances by one block in this many ticks. */
const TICKS_PER_WAVE = 6;
export const MAX_WRITES_PER_TICK = 48;
const MAX_UPDATES_PER_TICK = 512;
const MAX_SCANNED_PER_TICK = 32_768;
/** What looking at a section's palette counts for, in cells. */
const SECTION_CHECK_COST = 16;
const MAX_RETRIES_PER_TICK = 64;

const SIDES = [
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
] as const;

const keyOf = (x: number, y: number, z: number): string => `${x},${y},${z}`;

/** Whether fluid can enter or leave a cell that holds this. */
function isOpen({ shape, solid, fluidLevel }: BlockState): boolean {
  if (shape === 'fluid') return fluidLevel < SOURCE_LEVEL;
  return shape === 'empty' || (shape === 'cross' && !solid);
}

/** The stretches of [from, to) that each lie in one section. */
function* sectionSpans(from: number, to: number): Generator<[number, number]> {
  for (let start = from; start < to;) {
    const end = Math.min(to, (Math.floor(start / SECTION_SIZE) + 1) * SECTION_SIZE);
    yield [start, end];
    start = end;
  }
}

/**
 * Lets fluids fall, spread and drain after edits.
 *
 * Still fluid never changes. A cell under fluid gets level 7; any other gets one level less than its
 * highest neighbour that is still or rests on ground. Every level thus traces back to still fluid above or
 * beside it, so there is one resting state, and undoing an edit undoes its flood without any history.
 */
export class FluidFlow {
  readonly #world: World;
  readonly #store: BlockStore | undefined;
  readonly #unsubscribe: (() => void)[];
  #wave = new Map<string, Vec3>();
  #nextWave = new Map<string, Vec3>();
  /** Cells beside space that has not loaded. They do not count against `settled`. */
  readonly #waiting = new Map<string, Vec3>();
  /** Plants under flowing fluid, which come back when it drains. */
  readonly #drowned = new Map<string, number>();
  #scans: Generator<number>[] = [];
  #ticksToWave = 0;

  /** With the world's store, a bulk edit's dry sections are known by their palettes, and never read. */
  constructor(world: World, store?: BlockStore) {
    this.#world = world;
    this.#store = store;
    this.#unsubscribe = [
      world.on('blockChanged', (change) => this.#onBlockChanged(change)),
      world.on('regionChanged', (box) => this.#scans.push(this.#scan(box))),
    ];
  }

  /** Whether nothing is left to flow in the loaded world. */
  get settled(): boolean {
    return this.#wave.size + this.#nextWave.size + this.#scans.length === 0;
  }

  tick(): void {
    this.#advanceScans();
    this.#retryWaiting();
    if (this.#ticksToWave > 0) this.#ticksToWave--;
    if (this.#wave.size === 0 && this.#nextWave.size > 0 && this.#ticksToWave === 0) {
      [this.#wave, this.#nextWave] = [this.#nextWave, this.#wave];
      this.#ticksToWave = TICKS_PER_WAVE;
    }
    let [updates, writes] = [0, 0];
    for (const [key, cell] of this.#wave) {
      this.#wave.delete(key);
      if (this.#update(key, cell)) writes++;
      if (++updates === MAX_UPDATES_PER_TICK || writes === MAX_WRITES_PER_TICK) break;
    }
  }

  /** Forgets all work, for when another world takes this one's place. */
  reset(): void {
    for (const cells of [this.#wave, this.#nextWave, this.#waiting, this.#drowned]) cells.clear();
    this.#scans = [];
  }

  dispose(): void {
    for (const unsubscribe of this.#unsubscribe) unsubscribe();
    this.reset();
  }

  #at(x: number, y: number, z: number): BlockState {
    return this.#world.blocks.get(this.#world.getBlock(x, y, z));
  }

  #onBlockChanged({ x, y, z, previous }: BlockChange): void {
    const isFluid = this.#at(x, y, z).fluidLevel > 0;
    if (!isFluid) this.#drowned.delete(keyOf(x, y, z));
    const isWet =
      isFluid ||
      this.#world.blocks.get(previous).fluidLevel > 0 ||
      this.#at(x, y + 1, z).fluidLevel > 0 ||
      SIDES.some(([dx, dz]) => this.#at(x + dx, y, z + dz).fluidLevel > 0);
    if (!isWet) return;
    this.#wakeAround(x, y, z);
    // The fluid above may have gained or lost its ground.
    if (this.#at(x, y + 1, z).fluidLevel > 0) this.#wakeAround(x, y + 1, z);
  }

  #wakeAround(x: number, y: number, z: number): void {
    this.#wake(x, y, z);
    this.#wake(x, y - 1, z);
    for (const [dx, dz] of SIDES) this.#wake(x + dx, y, z + dz);
  }

  #wake(x: number, y: number, z: number): void {
    if (isOpen(this.#at(x, y, z))) this.#nextWave.set(keyOf(x, y, z), [x, y, z]);
  }

  /** Looks for fluid in and around a changed box, yielding the work done. */
  *#scan({ min, max }: Box): Generator<number> {
    for (const [y0, y1] of sectionSpans(min[1] - 1, max[1] + 1)) {
      for (const [z0, z1] of sectionSpans(min[2] - 1, max[2] + 1)) {
        for (const [x0, x1] of sectionSpans(min[0] - 1, max[0] + 1)) {
          yield SECTION_CHECK_COST;
          if (!this.#mayBeWet(x0, y0, z0)) continue;
          for (let y = y0; y < y1; y++) yield this.#scanLayer(x0, x1, y, z0, z1);
        }
      }
    }
  }

  #mayBeWet(x: number, y: number, z: number): boolean {
    const cells = this.#store?.sectionOf(x, y, z)?.blocks;
    if (cells === undefined) return this.#world.isLoaded(x, y, z);
    const ids = typeof cells === 'number' ? [cells] : cells.palette;
    return ids.some((id) => this.#world.blocks.get(id).fluidLevel > 0);
  }

  #scanLayer(x0: number, x1: number, y: number, z0: number, z1: number): number {
    let reads = (x1 - x0) * (z1 - z0);
    for (let z = z0; z < z1; z++) {
      for (let x = x0; x < x1; x++) {
        if (this.#at(x, y, z).fluidLevel === 0) continue;
        this.#wakeAround(x, y, z);
        reads += 6;
      }
    }
    return reads;
  }

  #advanceScans(): void {
    for (let budget = MAX_SCANNED_PER_TICK; budget > 0 && this.#scans.length > 0;) {
      const { done, value } = this.#scans[0].next();
      if (done) this.#scans.shift();
      else budget -= value;
    }
  }

  #retryWaiting(): void {
    let retries = Math.min(this.#waiting.size, MAX_RETRIES_PER_TICK);
    for (const [key, cell] of this.#waiting) {
      if (retries-- === 0) break;
      this.#waiting.delete(key);
      (this.#isKnown(...cell) ? this.#nextWave : this.#waiting).set(key, cell);
    }
  }

  /** Whether everything that decides this cell's level is loaded. */
  #isKnown(x: number, y: number, z: number): boolean {
    const world = this.#world;
    return (
      world.isLoaded(x, y, z) &&
      world.isLoaded(x, y + 1, z) &&
      SIDES.every(([dx, dz]) => world.isLoaded(x + dx, y, z + dz) && world.isLoaded(x + dx, y - 1, z + dz))
    );
  }

  /** Brings one cell up to date, and tells whether it changed. */
  #update(key: string, cell: Vec3): boolean {
    const [x, y, z] = cell;
    const state = this.#at(x, y, z);
    if (!isOpen(state)) return false;
    if (!this.#isKnown(x, y, z)) {
      this.#waiting.set(key, cell);
      return false;
    }
    const dryId = state.fluidLevel > 0 ? (this.#drowned.get(key) ?? 0) : state.id;
    const id = this.#inflow(x, y, z, state) || dryId;
    if (id === state.id) return false;
    if (state.shape === 'cross') this.#drowned.set(key, state.id);
    return this.#world.setBlock(x, y, z, id, { undoable: false });
  }

  /** The id of the flowing fluid that the neighbours give a cell, or 0. Fluids do not displace each other. */
  #inflow(x: number, y: number, z: number, present: BlockState): number {
    const feeds = ({ fluidLevel, baseId }: BlockState): boolean =>
      fluidLevel > 0 && (present.fluidLevel === 0 || baseId === present.baseId);
    const above = this.#at(x, y + 1, z);
    if (feeds(above)) return above.baseId + 1;

    let highest: BlockState | undefined;
    for (const [dx, dz] of SIDES) {
      const side = this.#at(x + dx, y, z + dz);
      if (!feeds(side) || side.fluidLevel <= (highest?.fluidLevel ?? 1)) continue;
      const ground = this.#at(x + dx, y - 1, z + dz);
      if (side.fluidLevel === SOURCE_LEVEL || !(isOpen(ground) || ground.fluidLevel > 0)) highest = side;
    }
    return highest ? highest.id + 1 : 0;
  }
}
