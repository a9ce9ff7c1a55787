import { gridRange, grownBox } from '../voxels/boxes.ts';
import { GridMap, type GridPoint } from '../voxels/grid-map.ts';
import { mayHold, type PackedCells } from '../voxels/packed-cells.ts';
import { type Box, indexInSection, type Vec3 } from '../base/space.ts';
import { TouchedCubes } from '../voxels/touched-cubes.ts';
import { IncrementalLight } from './incremental-light.ts';
import { FULL_SKY, LIGHT_REACH, type LightTables } from './light-tables.ts';
import type { LitSection, LitWorld } from './lit-world.ts';
import type { Surroundings } from './section-light.ts';
import { SkyColumn } from './sky-column.ts';

/** Beyond these, computing the sections anew in the workers is quicker than an update. */
const MAX_INCREMENTAL_EDITS = 256;
const MAX_INCREMENTAL_SKY_CELLS = 8192;

export interface WorldLightListener {
  /** The stored light of a cell may have changed. */
  changed(x: number, y: number, z: number): void;
  /** A section's light was dropped, and work based on its old surroundings is stale. */
  invalidated(section: LitSection): void;
}

/** Keeps the light of loaded sections true to the blocks: updated in place where it can be, otherwise dropped. */
export class WorldLight {
  readonly columns = new GridMap<SkyColumn>();

  readonly #store: LitWorld;
  readonly #tables: LightTables;
  readonly #skyHeight: number;
  readonly #listener: WorldLightListener;
  readonly #incremental: IncrementalLight;
  readonly #outdatedColumns = new Set<SkyColumn>();
  readonly #missed = new TouchedCubes(32, LIGHT_REACH);
  #editedCells: number[] = [];
  #editedRegions: Box[] = [];

  constructor(store: LitWorld, tables: LightTables, skyHeight: number, listener: WorldLightListener) {
    this.#store = store;
    this.#tables = tables;
    this.#skyHeight = skyHeight;
    this.#listener = listener;
    this.#incremental = new IncrementalLight(store, this.columns, tables, {
      changed: listener.changed,
      missed: (x, y, z) => this.#missed.touch(x, y, z),
    });
  }

  /** What a section's light is computed from. While some of it is missing, `load` is asked for that. */
  surroundings(
    { x, y, z }: GridPoint,
    load: (x: number, y: number, z: number) => LitSection | undefined,
  ): Surroundings | undefined {
    const blocks = Array<PackedCells>(27);
    let isComplete = true;
    const heights: Int32Array[] = [];
    for (let place = 0; place < 27; place++) {
      // Stack by stack, because a generator may remember the columns that a stack shares.
      const [stack, layer] = [(place / 3) | 0, place % 3];
      const section = load(x - 1 + (stack % 3), y - 1 + layer, z - 1 + ((stack / 3) | 0));
      if (section) blocks[stack + 9 * layer] = section.blocks;
      else isComplete = false;
    }
    for (let stack = 0; stack < 9; stack++) {
      const [sx, sz] = [x - 1 + (stack % 3), z - 1 + ((stack / 3) | 0)];
      const column = this.columns.get(sx, 0, sz) ?? this.columns.add(this.#newColumn(sx, sz));
      column.litRange[0] = Math.min(column.litRange[0], y);
      column.litRange[1] = Math.max(column.litRange[1], y);
      let isSurveyed = column.survey(y - 1, this.#store, this.#tables);
      while (!isSurveyed && load(sx, column.next, sz))
        isSurveyed = column.survey(y - 1, this.#store, this.#tables);
      isComplete &&= isSurveyed;
      heights.push(column.heights);
    }
    return isComplete ? { y, blocks, heights } : undefined;
  }

  /** The light of a section that lies in open sky or deep in rock, and so has no faces either. */
  plainLight({ x, y, z }: GridPoint, { blocks }: Surroundings): number | undefined {
    const { stops, emission } = this.#tables;
    const own = blocks[13];
    if (typeof own !== 'number') return undefined;
    if (own !== 0)
      return blocks.every((cells) => typeof cells === 'number' && stops[cells]) ? emission[own] : undefined;
    const isOpen = y * 32 > this.columns.get(x, 0, z)!.highest;
    return isOpen && !blocks.some((cells) => mayHold(cells, emission)) ? FULL_SKY : undefined;
  }

  blockChanged({ x, y, z, id, previous }: GridPoint & { id: number; previous: number }): void {
    this.#tables.update();
    const { stops, shades, covers, emission } = this.#tables;
    const isAlike = [stops, shades, covers, emission].every((table) => table[id] === table[previous]);
    if (isAlike && this.#store.sectionOf(x, y, z)) return;

    if (this.#editedCells.length < 3 * MAX_INCREMENTAL_EDITS) this.#editedCells.push(x, y, z);
    else this.#missed.touch(x, y, z);
    const column = this.columns.get(x >> 5, 0, z >> 5);
    if (column && y >= column.heights[indexInSection(x, 0, z)]) this.#outdatedColumns.add(column);
  }

  /** Takes the bounds of a change that lies within one section. */
  sectionChanged(bounds: Box): void {
    this.#editedRegions.push(bounds);
    const column = this.columns.get(bounds.min[0] >> 5, 0, bounds.min[2] >> 5);
    if (column) this.#outdatedColumns.add(column);
  }

  /** Brings the light up to date with the changes reported since the last call. */
  update(): void {
    this.#tables.update();
    const [cells, regions] = [this.#editedCells, this.#editedRegions];
    [this.#editedCells, this.#editedRegions] = [[], []];
    const isBulk = regions.length > 0 || !this.#missed.isEmpty;
    for (const column of this.#outdatedColumns) this.#resurvey(column, isBulk ? undefined : cells);
    this.#outdatedColumns.clear();

    for (const region of regions) this.#invalidateAround(region);
    if (isBulk)
      for (let at = 0; at < cells.length; at += 3)
        this.#missed.touch(cells[at], cells[at + 1], cells[at + 2]);
    else this.#incremental.update(cells);
    for (const { x, y, z } of this.#missed.take()) this.#invalidate(this.#store.sections.get(x, y, z));
  }

  forget(column: SkyColumn): void {
    this.columns.delete(column);
    this.#outdatedColumns.delete(column);
    this.#invalidateLitFrom(column);
  }

  #newColumn(x: number, z: number): SkyColumn {
    return new SkyColumn(x, z, this.#skyHeight, this.#store);
  }

  /** Adds the cells that gained or lost open sky to `cells`; without that list, invalidates around them. */
  #resurvey(before: SkyColumn, cells: number[] | undefined): void {
    this.columns.delete(before);
    const after = this.columns.add(this.#newColumn(before.x, before.z));
    after.litRange = before.litRange;
    const depth = Math.max(before.depth, before.next + 1);
    if (!after.survey(depth, this.#store, this.#tables)) return this.#invalidateLitFrom(after);

    const min: Vec3 = [Infinity, Infinity, Infinity];
    const max: Vec3 = [-Infinity, -Infinity, -Infinity];
    for (let line = 0; line < 1024; line++) {
      const low = Math.max(Math.min(before.heights[line], after.heights[line]) + 1, depth * 32);
      const high = Math.max(before.heights[line], after.heights[line]);
      if (low > high) continue;
      const x = after.x * 32 + (line & 31);
      const z = after.z * 32 + (line >> 5);
      if (cells && cells.length / 3 + high - low < MAX_INCREMENTAL_SKY_CELLS) {
        for (let y = low; y <= high; y++) cells.push(x, y, z);
      } else {
        [x, low, z].forEach((value, axis) => (min[axis] = Math.min(min[axis], value)));
        [x, high, z].forEach((value, axis) => (max[axis] = Math.max(max[axis], value + 1)));
      }
    }
    if (min[0] !== Infinity) this.#invalidateAround({ min, max });
  }

  #invalidateLitFrom({ x, z, litRange: [low, high] }: SkyColumn): void {
    for (const section of this.#store.sections.within([x - 1, low, z - 1], [x + 1, high, z + 1]))
      this.#invalidate(section);
  }

  #invalidateAround(region: Box): void {
    for (const section of this.#store.sections.within(...gridRange(grownBox(region, LIGHT_REACH)))) {
      this.#invalidate(section);
    }
  }

  #invalidate(section: LitSection | undefined): void {
    if (!section) return;
    section.light = undefined;
    this.#listener.invalidated(section);
  }
}
