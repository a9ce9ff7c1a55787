import { cellAt, findCells, type PackedCells } from '../voxels/packed-cells.ts';
import { CellQueue } from './cell-queue.ts';
import { FULL_SKY, type LightTables } from './light-tables.ts';

/** All that a section's light depends on. */
export interface Surroundings {
  /** The section's y coordinate. */
  readonly y: number;
  /** The blocks of the 3 × 3 × 3 sections around it, in index order. */
  readonly blocks: readonly PackedCells[];
  /** The sky heights of the 3 × 3 columns around it, in index order. */
  readonly heights: readonly Int32Array[];
}

/*
 * Light is flooded in a field of 64³ cells with the section in the middle, at 16 to 47. No source outside
 * it can reach the padded section, so the result is exact, and the same in whatever order sections load.
 *
 * In the field each channel has a byte of its own, so that all four are compared and dimmed at once.
 * Bit 4 of each byte is a guard: it survives a subtraction only where nothing was borrowed.
 */
const MARGIN = 16;
const GUARDS = 0x10101010;
const ONES = 0x01010101;
const LEVELS = 0x0f0f0f0f;
const SKY = 0x0f000000;
/** Brighter than any light, so that an opaque cell is looked up only once. */
const STOPPED = 0x2f0f0f0f;

const spread = (light: number): number => (light & 15) | ((light & 0xf0) << 4) | ((light & 0xf00) << 8);
const gather = (cell: number): number =>
  (cell & 15) | ((cell >> 4) & 0xf0) | ((cell >> 8) & 0xf00) | ((cell >> 12) & 0xf000);
const outshines = (first: number, second: number): boolean =>
  (((first | GUARDS) - second) & GUARDS) === GUARDS;
const dimmed = (cell: number): number => cell - (((cell + LEVELS) & GUARDS) >> 4);

function brighter(first: number, second: number): number {
  const firstWins = ((first | GUARDS) - second) & GUARDS;
  const mask = firstWins - (firstWins >> 4);
  return (first & mask) | (second & ~mask);
}

/** Computes the light of one section and its padding from scratch. */
export class SectionLighter {
  readonly #tables: LightTables;
  readonly #field = new Int32Array(64 ** 3);
  /** The highest shading cell of each line, in field coordinates. */
  readonly #heights = new Int8Array(64 * 64);
  /** Steps from a field coordinate to the padded section. */
  readonly #away = Uint8Array.from({ length: 64 }, (_, at) => Math.max(MARGIN - 1 - at, 0, at - MARGIN - 32));
  readonly #queue = new CellQueue();
  #blocks: readonly PackedCells[] = [];

  constructor(tables: LightTables) {
    this.#tables = tables;
  }

  /** Fills `light` for the 34³ padded `voxels`. */
  compute(surroundings: Surroundings, voxels: Uint16Array, light: Uint16Array): void {
    this.#blocks = surroundings.blocks;
    this.#field.fill(0);
    this.#copyHeights(surroundings);
    this.#seedSky();
    this.#flood();
    surroundings.blocks.forEach((blocks, place) => this.#seedEmitters(blocks, place));
    this.#flood();
    this.#write(voxels, light);
  }

  #copyHeights({ y, heights }: Surroundings): void {
    const bottom = y * 32 - MARGIN;
    for (let z = 0; z < 64; z++) {
      for (let x = 0; x < 64; x++) {
        const column = heights[((x + MARGIN) >> 5) + 3 * ((z + MARGIN) >> 5)];
        const height = column[((x + MARGIN) & 31) | (((z + MARGIN) & 31) << 5)] - bottom;
        this.#heights[x | (z << 6)] = Math.min(Math.max(height, -1), 63);
      }
    }
  }

  /** Open sky is implied by the heights. It enters the shade from the side, or down through leaves. */
  #seedSky(): void {
    const heights = this.#heights;
    const underSky = dimmed(SKY);
    for (let z = 1; z < 63; z++) {
      for (let x = 1; x < 63; x++) {
        const line = x | (z << 6);
        const top = heights[line];
        if (top < 0) continue;
        const lowestBeside = Math.min(
          heights[line - 1],
          heights[line + 1],
          heights[line - 64],
          heights[line + 64],
        );
        for (let y = Math.min(lowestBeside + 1, top); y <= Math.min(top, 62); y++)
          this.#offer(x, y, z, underSky);
      }
    }
  }

  #seedEmitters(blocks: PackedCells, place: number): void {
    const { emission } = this.#tables;
    const left = (place % 3) * 32 - MARGIN;
    const back = (Math.floor(place / 3) % 3) * 32 - MARGIN;
    const bottom = Math.floor(place / 9) * 32 - MARGIN;
    const seed = (index: number, id: number): void => {
      const x = left + (index & 31);
      const y = bottom + (index >> 10);
      const z = back + ((index >> 5) & 31);
      if (Math.min(x, y, z) < 1 || Math.max(x, y, z) > 62) return;
      const cell = x | (z << 6) | (y << 12);
      const present = this.#field[cell];
      this.#field[cell] = brighter(present === STOPPED ? 0 : present, spread(emission[id]));
      this.#queue.push(cell);
    };
    for (const id of typeof blocks === 'number' ? [blocks] : blocks.palette) {
      if (emission[id])
        findCells(blocks, id, Math.max(-bottom, 0) << 10, Math.min(64 - bottom, 32) << 10, seed);
    }
  }

  #flood(): void {
    const queue = this.#queue;
    while (!queue.isEmpty) {
      const cell = queue.shift();
      const light = dimmed(this.#field[cell]);
      if (light === 0) continue;
      const x = cell & 63;
      const z = (cell >> 6) & 63;
      const y = cell >> 12;
      this.#offer(x - 1, y, z, light);
      this.#offer(x + 1, y, z, light);
      this.#offer(x, y, z - 1, light);
      this.#offer(x, y, z + 1, light);
      this.#offer(x, y - 1, z, light);
      this.#offer(x, y + 1, z, light);
    }
  }

  #offer(x: number, y: number, z: number, light: number): void {
    const cell = x | (z << 6) | (y << 12);
    const present = this.#field[cell];
    if (outshines(y > this.#heights[cell & 4095] ? present | SKY : present, light)) return;
    // Light too dim to reach the section is dropped, which also keeps the flood off the field's edge.
    const away = this.#away;
    const distance = away[x] + away[y] + away[z];
    if (distance >= 15 || outshines(distance * ONES, light)) return;

    const section = this.#blocks[((x + MARGIN) >> 5) + 3 * (((z + MARGIN) >> 5) + 3 * ((y + MARGIN) >> 5))];
    const id = cellAt(
      section,
      ((x + MARGIN) & 31) | (((z + MARGIN) & 31) << 5) | (((y + MARGIN) & 31) << 10),
    );
    if (this.#tables.stops[id] === 0) {
      this.#field[cell] = brighter(present, light);
      this.#queue.push(cell);
    } else if (present === 0) this.#field[cell] = STOPPED;
  }

  #write(voxels: Uint16Array, light: Uint16Array): void {
    const { stops, emission } = this.#tables;
    const field = this.#field;
    const heights = this.#heights;
    for (let y = MARGIN - 1, index = 0; y <= MARGIN + 32; y++) {
      for (let z = MARGIN - 1; z <= MARGIN + 32; z++) {
        for (let line = (MARGIN - 1) | (z << 6), end = line + 34; line < end; line++, index++) {
          const id = voxels[index];
          if (stops[id]) light[index] = emission[id];
          else light[index] = gather(field[line | (y << 12)]) | (y > heights[line] ? FULL_SKY : 0);
        }
      }
    }
  }
}
