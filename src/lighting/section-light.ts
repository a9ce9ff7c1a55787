/*
 * A section's light from scratch. It is a pure function of the blocks within 15 cells and of the sky heights,
 * so it is the same in whatever order sections load. `lightPlainly` says what it is, cell by cell, and runs
 * where WebAssembly is forbidden. kernel/index.ts gets the same from sets of bits.
 */
import { type Kernel, tryKernel } from '../base/kernel.ts';
import { indexInSection } from '../base/space.ts';
import { cellAt, type PackedCells } from '../voxels/packed-cells.ts';
import { CellQueue } from './cell-queue.ts';
import { COVERS_SHIFT, HEADER_WORDS, HEIGHTS, LIGHT, SECTIONS, STOPS_BIT } from './kernel-memory.ts';
import { KERNEL_TEXT } from './kernel.generated.ts';
import { type LightTables, SKY_SHIFT } from './light-tables.ts';

/** All that a section's light depends on. */
export interface Surroundings {
  /** The section's y coordinate. */
  readonly y: number;
  /** The blocks of the 3 × 3 × 3 sections around it, in index order. */
  readonly blocks: readonly PackedCells[];
  /** The sky heights of the 3 × 3 columns around it, in index order. */
  readonly heights: readonly Int32Array[];
}

/** The exports of kernel/index.ts. */
interface LightKernel extends Kernel {
  light(bottom: number): void;
}

const PADDED_CELLS = 34 ** 3;
const PAGE_BYTES = 0x10000;

/** Computes the light of one section and its padding. */
export class SectionLighter {
  readonly #tables: LightTables;
  readonly #kernel = tryKernel<LightKernel>(KERNEL_TEXT);

  constructor(tables: LightTables) {
    this.#tables = tables;
  }

  /** The light of the 34³ padded cells, valid until the next call. */
  compute(surroundings: Surroundings): Uint16Array {
    if (!this.#kernel) return lightPlainly(surroundings, this.#tables);
    const { y, blocks, heights } = surroundings;
    const { memory } = this.#kernel;
    const { stops, covers, emission } = this.#tables;
    // One word more, because the kernel reads a cell's bits with a whole word.
    let bytes = SECTIONS + 4;
    for (const cells of blocks)
      bytes +=
        4 * (HEADER_WORDS + (typeof cells === 'number' ? 1 : cells.palette.length + cells.words.length));
    if (bytes > memory.buffer.byteLength)
      memory.grow(Math.ceil((bytes - memory.buffer.byteLength) / PAGE_BYTES));

    const words = new Int32Array(memory.buffer);
    heights.forEach((column, place) => words.set(column, HEIGHTS / 4 + place * 1024));
    let end = SECTIONS / 4;
    for (const cells of blocks) {
      const isUniform = typeof cells === 'number';
      words[end++] = isUniform ? 1 : cells.palette.length;
      words[end++] = isUniform ? 0 : cells.bitsLog;
      words[end++] = isUniform ? 0 : cells.words.length;
      for (const id of isUniform ? [cells] : cells.palette)
        words[end++] = emission[id] | (stops[id] * STOPS_BIT) | (covers[id] << COVERS_SHIFT);
      if (isUniform) continue;
      words.set(cells.words, end);
      end += cells.words.length;
    }
    this.#kernel.light(y * 32);
    return new Uint16Array(memory.buffer, LIGHT, PADDED_CELLS);
  }
}

/** From a cell of the field to its neighbour across each face. */
const STEPS = [1, -1, 4096, -4096, 64, -64];

/** Floods a field of 64³ cells, with the section at 16 to 47. What runs over its edge is too dim to matter. */
function lightPlainly({ y: sectionY, blocks, heights }: Surroundings, tables: LightTables): Uint16Array {
  const ids = new Uint16Array(64 ** 3);
  const field = new Uint16Array(64 ** 3);
  const queue = new CellQueue();
  for (let cell = 0; cell < field.length; cell++) {
    const [x, y, z] = [(cell & 63) + 16, (cell >> 12) + 16, ((cell >> 6) & 63) + 16];
    const column = (x >> 5) + 3 * (z >> 5);
    const id = (ids[cell] = cellAt(blocks[column + 9 * (y >> 5)], indexInSection(x, y, z)));
    const isOpen = (sectionY - 1) * 32 + y > heights[column][indexInSection(x, 0, z)] && !tables.stops[id];
    field[cell] = tables.emission[id] | (isOpen ? 15 << SKY_SHIFT : 0);
    if (field[cell] !== 0) queue.push(cell);
  }
  while (!queue.isEmpty) {
    const cell = queue.shift();
    for (let face = 0; face < 6; face++) {
      const next = cell + STEPS[face];
      if (next < 0 || next >= field.length || field[next] === field[cell]) continue;
      if (!tables.passes(ids[cell], face, ids[next])) continue;
      const before = field[next];
      for (let one = 1; one <= 1 << SKY_SHIFT; one <<= 4) {
        const gain = (field[cell] & (15 * one)) - one - (before & (15 * one));
        if (gain > 0) field[next] += gain;
      }
      if (field[next] !== before) queue.push(next);
    }
  }
  const light = new Uint16Array(PADDED_CELLS);
  for (let row = 0; row < 34 * 34; row++) {
    const from = 15 + ((15 + (row % 34)) << 6) + ((15 + Math.floor(row / 34)) << 12);
    light.set(field.subarray(from, from + 34), row * 34);
  }
  return light;
}
