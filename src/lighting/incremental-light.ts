import type { GridMap } from '../voxels/grid-map.ts';
import { cellAt, withCell } from '../voxels/packed-cells.ts';
import { FACE_NORMALS, indexInSection } from '../base/space.ts';
import { CellQueue } from './cell-queue.ts';
import { type LightTables, SKY_SHIFT } from './light-tables.ts';
import type { LitSection, LitWorld } from './lit-world.ts';
import type { SkyColumn } from './sky-column.ts';

export interface LightListener {
  /** The light of this cell may have changed. */
  changed(x: number, y: number, z: number): void;
  /** The update needed this cell, whose light is not known. Light within reach of it may now be wrong. */
  missed(x: number, y: number, z: number): void;
}

/**
 * Updates stored light after edits, one channel at a time: first the light that may have come through the
 * changed cells is taken away, then the light around the gap floods back in.
 */
export class IncrementalLight {
  readonly #store: LitWorld;
  readonly #columns: GridMap<SkyColumn>;
  readonly #tables: LightTables;
  readonly #listener: LightListener;
  /** (x, y, z, former level) of darkened cells. */
  readonly #darkened = new CellQueue();
  /** (x, y, z) of cells that pass their light on. */
  readonly #shining = new CellQueue();
  #shift = 0;

  constructor(store: LitWorld, columns: GridMap<SkyColumn>, tables: LightTables, listener: LightListener) {
    this.#store = store;
    this.#columns = columns;
    this.#tables = tables;
    this.#listener = listener;
  }

  /** `cells` lists the (x, y, z) of every cell whose block, or whose openness to the sky, has changed. */
  update(cells: readonly number[]): void {
    for (this.#shift = 0; this.#shift <= SKY_SHIFT; this.#shift += 4) {
      for (let at = 0; at < cells.length; at += 3) {
        const section = this.#litSection(cells[at], cells[at + 1], cells[at + 2]);
        if (section) this.#darken(section, cells[at], cells[at + 1], cells[at + 2]);
      }
      this.#spreadDarkness();
      this.#spreadLight();
    }
  }

  #spreadDarkness(): void {
    const queue = this.#darkened;
    while (!queue.isEmpty) {
      const fromX = queue.shift();
      const fromY = queue.shift();
      const fromZ = queue.shift();
      const former = queue.shift();
      for (let face = 0; face < 6; face++) {
        const x = fromX + FACE_NORMALS[face][0];
        const y = fromY + FACE_NORMALS[face][1];
        const z = fromZ + FACE_NORMALS[face][2];
        const section = this.#litSection(x, y, z);
        if (!section) continue;
        const level = this.#level(section, x, y, z);
        if (level === 0) continue;
        if (level < former && level > this.#source(section, x, y, z)) this.#darken(section, x, y, z);
        else this.#shine(x, y, z);
      }
    }
  }

  #spreadLight(): void {
    const queue = this.#shining;
    while (!queue.isEmpty) {
      const fromX = queue.shift();
      const fromY = queue.shift();
      const fromZ = queue.shift();
      const from = this.#store.sectionOf(fromX, fromY, fromZ)!;
      const level = this.#level(from, fromX, fromY, fromZ) - 1;
      const fromId = cellAt(from.blocks, indexInSection(fromX, fromY, fromZ));
      for (let face = 0; face < 6 && level > 0; face++) {
        const x = fromX + FACE_NORMALS[face][0];
        const y = fromY + FACE_NORMALS[face][1];
        const z = fromZ + FACE_NORMALS[face][2];
        const section = this.#litSection(x, y, z);
        if (!section || this.#level(section, x, y, z) >= level) continue;
        if (!this.#tables.passes(fromId, face, cellAt(section.blocks, indexInSection(x, y, z)))) continue;
        this.#setLevel(section, x, y, z, level);
        this.#shine(x, y, z);
      }
    }
  }

  /** Leaves a cell with only the light that it gives itself. */
  #darken(section: LitSection, x: number, y: number, z: number): void {
    const queue = this.#darkened;
    queue.push(x);
    queue.push(y);
    queue.push(z);
    queue.push(this.#level(section, x, y, z));
    const source = this.#source(section, x, y, z);
    this.#setLevel(section, x, y, z, source);
    if (source > 0) this.#shine(x, y, z);
  }

  #shine(x: number, y: number, z: number): void {
    this.#shining.push(x);
    this.#shining.push(y);
    this.#shining.push(z);
  }

  #litSection(x: number, y: number, z: number): LitSection | undefined {
    const section = this.#store.sectionOf(x, y, z);
    if (section?.light !== undefined) return section;
    this.#listener.missed(x, y, z);
    return undefined;
  }

  #source(section: LitSection, x: number, y: number, z: number): number {
    const id = cellAt(section.blocks, indexInSection(x, y, z));
    if (this.#shift !== SKY_SHIFT) return (this.#tables.emission[id] >> this.#shift) & 15;
    const { heights } = this.#columns.get(section.x, 0, section.z)!;
    return y > heights[indexInSection(x, 0, z)] && !this.#tables.stops[id] ? 15 : 0;
  }

  #level(section: LitSection, x: number, y: number, z: number): number {
    return (cellAt(section.light!, indexInSection(x, y, z)) >> this.#shift) & 15;
  }

  #setLevel(section: LitSection, x: number, y: number, z: number, level: number): void {
    const index = indexInSection(x, y, z);
    const before = cellAt(section.light!, index);
    const after = (before & ~(15 << this.#shift)) | (level << this.#shift);
    if (after === before) return;
    section.light = withCell(section.light!, index, after);
    this.#listener.changed(x, y, z);
  }
}
