/*
 * A section's 16-bit values, packed twice over. A cell is an index into a palette, of 1, 2, 4, 8 or 16 bits,
 * and rows along x that are alike, as most in rock, air and water are, are kept once:
 *
 *   words   | 0 0 0 1 0 2 2 0 …            | row 0 | row 1 | row 2 | …
 *             for each z + 32 y, the number   32 indices each
 *             of its row, in 16 bits
 *
 * The SIMD kernel packs and unpacks whole sections. Where WebAssembly is forbidden, plain loops do.
 */
import { type Kernel, tryKernel } from '../base/kernel.ts';
import { indexInSection, type ReadonlyVec3, SECTION_VOLUME } from '../base/space.ts';
import { forEachPoint } from './grid-map.ts';
import { CELLS, LENGTHS, PALETTE, ROW_TABLE_WORDS, WORDS } from './kernel-memory.ts';
import { KERNEL_TEXT } from './kernel.generated.ts';

export interface PalettedCells {
  readonly palette: number[];
  /** An index has `1 << bitsLog` bits, and so a row as many words. */
  readonly bitsLog: number;
  readonly words: Int32Array<ArrayBuffer>;
  /** Grows with each change in place, so that a copy can be told to be out of date. */
  revision: number;
}

/** Plain data that a worker can receive. A uniform section is just its value. */
export type PackedCells = number | PalettedCells;

/** The exports of kernel/index.ts. */
interface PackingKernel extends Kernel {
  pack(first: number, side: number): number;
  unpackBox(
    bitsLog: number,
    from: number,
    width: number,
    height: number,
    depth: number,
    to: number,
    side: number,
  ): void;
}

/** The cells of a section, if they are known. It must not use the packer that calls it. */
export type CellsAt = (x: number, y: number, z: number) => PackedCells | undefined;

/**
 * Packs and unpacks sections, with scratch space of its own.
 *
 * @example
 * const packed = packer.pack(voxels);
 * cellAt(packed, indexInSection(x, y, z));
 */
export class CellPacker {
  readonly #kernel = tryKernel<PackingKernel>(KERNEL_TEXT);
  readonly #halves = new Uint16Array(this.#kernel?.memory.buffer ?? new ArrayBuffer());
  readonly #words = new Int32Array(this.#halves.buffer);

  get hasKernel(): boolean {
    return this.#kernel !== undefined;
  }

  /** With a `side` of 34, packs the section inside the padding. */
  pack(values: Uint16Array, side: 32 | 34 = 32): PackedCells {
    const first = side === 32 ? 0 : 1 + side + side * side;
    if (!this.#kernel)
      return packPlainly(
        (index) => values[first + (index & 31) + side * (((index >> 5) & 31) + side * (index >> 10))],
      );
    this.#halves.set(values.subarray(0, side ** 3), CELLS / 2);
    const bitsLog = this.#kernel.pack(first, side);
    const palette = Array<number>(this.#words[LENGTHS / 4]);
    for (let slot = 0; slot < palette.length; slot++) palette[slot] = this.#halves[PALETTE / 2 + slot];
    if (palette.length === 1) return palette[0];
    const words = this.#words.slice(WORDS / 4, WORDS / 4 + this.#words[LENGTHS / 4 + 1]);
    return { palette, bitsLog, words, revision: 0 };
  }

  unpack(cells: PackedCells, target: Uint16Array): Uint16Array {
    this.unpackCube(() => cells, [0, 0, 0], 32, target);
    return target;
  }

  /** Unpacks a cube of at most 34 cells a side from the sections that it meets. Returns false if one is missing. */
  unpackCube(
    cellsAt: CellsAt,
    [left, bottom, back]: ReadonlyVec3,
    side: number,
    target: Uint16Array,
  ): boolean {
    for (let y = bottom, height = 0; y < bottom + side; y += height) {
      height = Math.min(bottom + side - y, 32 - (y & 31));
      for (let z = back, depth = 0; z < back + side; z += depth) {
        depth = Math.min(back + side - z, 32 - (z & 31));
        for (let x = left, width = 0; x < left + side; x += width) {
          width = Math.min(left + side - x, 32 - (x & 31));
          const cells = cellsAt(x >> 5, y >> 5, z >> 5);
          if (cells === undefined) return false;
          const from = indexInSection(x, y, z);
          const to = x - left + side * (z - back + side * (y - bottom));
          if (this.#kernel) this.#kernel.unpackBox(this.#hand(cells), from, width, height, depth, to, side);
          else {
            forEachPoint([0, 0, 0], [width - 1, height - 1, depth - 1], (dx, dy, dz) => {
              target[to + dx + side * (dz + side * dy)] = cellAt(cells, from + indexInSection(dx, dy, dz));
            });
          }
        }
      }
    }
    if (this.#kernel) target.set(this.#halves.subarray(CELLS / 2, CELLS / 2 + side ** 3));
    return true;
  }

  /** Copies cells into the kernel, and returns the `bitsLog` that it needs with them. */
  #hand(cells: PackedCells): number {
    if (typeof cells === 'number') {
      this.#halves[PALETTE / 2] = cells;
      return -1;
    }
    for (let slot = 0; slot < cells.palette.length; slot++)
      this.#halves[PALETTE / 2 + slot] = cells.palette[slot];
    this.#words.set(cells.words, WORDS / 4);
    return cells.bitsLog;
  }
}

function packPlainly(valueAt: (index: number) => number): PackedCells {
  const slots = new Map<number, number>();
  for (let index = 0; index < SECTION_VOLUME; index++)
    if (!slots.has(valueAt(index))) slots.set(valueAt(index), slots.size);
  if (slots.size === 1) return valueAt(0);
  const cells = writableCells([...slots.keys()], slots.size);
  for (let index = 0; index < SECTION_VOLUME; index++) setSlot(cells, index, slots.get(valueAt(index))!);
  return cells;
}

/** Cells of the palette's first value that share no row, with room for `capacity` values. */
function writableCells(palette: number[], capacity: number): PalettedCells {
  let bitsLog = 0;
  while (capacity > 2 ** (1 << bitsLog)) bitsLog++;
  const words = new Int32Array(ROW_TABLE_WORDS + (1024 << bitsLog));
  for (let word = 0; word < ROW_TABLE_WORDS; word++) words[word] = (2 * word) | ((2 * word + 1) << 16);
  return { palette, bitsLog, words, revision: 0 };
}

function rowCountOf({ words, bitsLog }: PalettedCells): number {
  return (words.length - ROW_TABLE_WORDS) >> bitsLog;
}

/** Which of the distinct rows lies at z + 32 y. */
export function rowNumberAt({ words }: PalettedCells, row: number): number {
  return (words[row >> 1] >>> (row << 4)) & 0xffff;
}

function slotAt(cells: PalettedCells, index: number): number {
  const { words, bitsLog } = cells;
  const bit = ((rowNumberAt(cells, index >> 5) << 5) | (index & 31)) << bitsLog;
  return (words[ROW_TABLE_WORDS + (bit >> 5)] >>> bit) & ((1 << (1 << bitsLog)) - 1);
}

/** Only for cells that share no row, whose rows lie in order. */
function setSlot({ words, bitsLog }: PalettedCells, index: number, slot: number): void {
  const bit = index << bitsLog;
  const word = ROW_TABLE_WORDS + (bit >> 5);
  words[word] = (words[word] & ~(((1 << (1 << bitsLog)) - 1) << bit)) | (slot << bit);
}

export function cellAt(cells: PackedCells, index: number): number {
  return typeof cells === 'number' ? cells : cells.palette[slotAt(cells, index)];
}

/** Sets one cell in place, or in a copy when rows are shared or the palette is full; keep what it returns. */
export function withCell(cells: PackedCells, index: number, value: number): PackedCells {
  if (cellAt(cells, index) === value) return cells;
  let result = typeof cells === 'number' ? writableCells([cells], 2) : cells;
  if (rowCountOf(result) < 1024) result = withOwnRows(result);
  let slot = result.palette.indexOf(value);
  if (slot < 0) {
    if (result.palette.length === 2 ** (1 << result.bitsLog)) result = withRoom(result);
    slot = result.palette.push(value) - 1;
  }
  setSlot(result, index, slot);
  result.revision++;
  return result;
}

function withOwnRows(cells: PalettedCells): PalettedCells {
  const { palette, bitsLog, words } = cells;
  const own = writableCells([...palette], 2 ** (1 << bitsLog));
  for (let row = 0, to = ROW_TABLE_WORDS; row < 1024; row++) {
    const from = ROW_TABLE_WORDS + (rowNumberAt(cells, row) << bitsLog);
    for (let word = 0; word < 1 << bitsLog; word++) own.words[to++] = words[from + word];
  }
  return own;
}

/** Drops the values that edits have left unused, and widens only if that frees nothing. */
function withRoom(cells: PalettedCells): PalettedCells {
  const isUsed = new Uint8Array(cells.palette.length);
  for (let index = 0; index < SECTION_VOLUME; index++) isUsed[slotAt(cells, index)] = 1;
  const palette: number[] = [];
  const newSlots = cells.palette.map((value, slot) => (isUsed[slot] ? palette.push(value) - 1 : 0));
  const roomy = writableCells(palette, palette.length + 1);
  for (let index = 0; index < SECTION_VOLUME; index++) setSlot(roomy, index, newSlots[slotAt(cells, index)]);
  return roomy;
}

/** Whether any value that the cells may hold has a non-zero entry in `table`. */
export function mayHold(cells: PackedCells, table: ArrayLike<number>): boolean {
  if (typeof cells === 'number') return table[cells] !== 0;
  for (let slot = 0; slot < cells.palette.length; slot++) if (table[cells.palette[slot]] !== 0) return true;
  return false;
}

/** Returns a function that gives, for a distinct row, a bit for each cell with a non-zero entry in `table`. */
export function rowMatcher(
  { palette, bitsLog, words }: PalettedCells,
  table: ArrayLike<number>,
): (rowNumber: number) => number {
  const [bits, cellsInWord] = [1 << bitsLog, 32 >> bitsLog];
  const slotMask = (1 << bits) - 1;
  const matches = palette.map((value) => (table[value] === 0 ? 0 : 1));
  // Most words are all air or all rock, so one of each kind is remembered.
  let [noneWord, allWord] = [NaN, NaN];
  return (rowNumber) => {
    let found = 0;
    for (let at = 0; at < bits; at++) {
      const word = words[ROW_TABLE_WORDS + (rowNumber << bitsLog) + at];
      if (word === noneWord) continue;
      let cells = word === allWord ? -1 >>> (32 - cellsInWord) : 0;
      if (cells === 0) {
        for (let cell = 0; cell < cellsInWord; cell++)
          cells |= matches[(word >>> (cell << bitsLog)) & slotMask] << cell;
        if (cells === 0) noneWord = word;
        else if (cells >>> 0 === -1 >>> (32 - cellsInWord)) allWord = word;
      }
      found |= cells << (at * cellsInWord);
    }
    return found;
  };
}

export function packedBytes(cells: PackedCells): number {
  return typeof cells === 'number' ? 4 : cells.words.byteLength + 4 * cells.palette.length;
}
