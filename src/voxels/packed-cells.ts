import { SECTION_VOLUME } from '../base/space.ts';

/** Cells as indices into a palette, `1 << bitsLog` bits each. No index spans two words. */
export interface PalettedCells {
  readonly palette: number[];
  readonly bitsLog: number;
  readonly words: Int32Array<ArrayBuffer>;
}

/** A section's 16-bit values as plain data that a worker can receive. A uniform section is just its value. */
export type PackedCells = number | PalettedCells;

const NOT_IN_PALETTE = 0xffff;
/** For each width of field, a word with the lowest bit of every field set. */
const LOWEST_BITS = Int32Array.of(-1, 0x55555555, 0x11111111, 0x01010101, 0x00010001);

/** Packs and repacks sections, with scratch space of its own. */
export class CellPacker {
  readonly #slots = new Uint16Array(0x10000).fill(NOT_IN_PALETTE);
  readonly #pairs = new Int32Array(256);

  pack(values: Uint16Array): PackedCells {
    const slots = this.#slots;
    const palette: number[] = [];
    // Rows are mostly uniform, so comparing two cells at a time skips most look-ups.
    const twos = new Int32Array(values.buffer, values.byteOffset, SECTION_VOLUME / 2);
    for (let index = 0, previous = ~twos[0]; index < twos.length; index++) {
      const two = twos[index];
      if (two === previous) continue;
      previous = two;
      if (slots[two & 0xffff] === NOT_IN_PALETTE) slots[two & 0xffff] = palette.push(two & 0xffff) - 1;
      if (slots[two >>> 16] === NOT_IN_PALETTE) slots[two >>> 16] = palette.push(two >>> 16) - 1;
    }
    const packed = palette.length === 1 ? palette[0] : emptyCells(palette);
    if (typeof packed !== 'number') {
      const { words, bitsLog } = packed;
      const bits = 1 << bitsLog;
      for (let word = 0, index = 0; word < words.length; word++) {
        let content = 0;
        for (let shift = 0; shift < 32; shift += 2 * bits) {
          const two = twos[index++];
          content |= (slots[two & 0xffff] | (slots[two >>> 16] << bits)) << shift;
        }
        words[word] = content;
      }
    }
    for (const value of palette) slots[value] = NOT_IN_PALETTE;
    return packed;
  }

  /** Copies a box of cells, given by its first index and its sides, into a cube `side` cells wide. */
  copyBox(
    cells: PackedCells,
    from: number,
    width: number,
    height: number,
    depth: number,
    target: Uint16Array,
    to: number,
    side: number,
  ): void {
    const byBytes = typeof cells !== 'number' && cells.bitsLog === 2 && width >= 8 && (from & 7) === 0;
    if (byBytes) this.#tabulatePairs(cells.palette);
    for (let y = 0; y < height; y++) {
      for (let z = 0; z < depth; z++) {
        const source = from + (z << 5) + (y << 10);
        const row = to + side * (z + side * y);
        let x = 0;
        if (byBytes)
          for (; x + 8 <= width; x += 8) this.#copyEight(cells.words[(source + x) >> 3], target, row + x);
        if (typeof cells === 'number') for (; x < width; x++) target[row + x] = cells;
        else for (; x < width; x++) target[row + x] = palettedAt(cells, source + x);
      }
    }
  }

  unpack(cells: PackedCells, target: Uint16Array): Uint16Array {
    if (typeof cells === 'number') return target.fill(cells, 0, SECTION_VOLUME);
    this.copyBox(cells, 0, 32, 32, 32, target, 0, 32);
    return target;
  }

  // Most terrain has four bits a cell, where one look-up gives two cells.
  #tabulatePairs(palette: readonly number[]): void {
    for (let high = 0; high < palette.length; high++) {
      for (let low = 0; low < palette.length; low++)
        this.#pairs[low | (high << 4)] = palette[low] | (palette[high] << 16);
    }
  }

  #copyEight(word: number, target: Uint16Array, to: number): void {
    for (let shift = 0; shift < 32; shift += 8) {
      const pair = this.#pairs[(word >>> shift) & 255];
      target[to++] = pair;
      target[to++] = pair >>> 16;
    }
  }
}

function emptyCells(palette: number[]): PalettedCells {
  let bitsLog = 0;
  while (palette.length > 2 ** (1 << bitsLog)) bitsLog++;
  return { palette, bitsLog, words: new Int32Array(SECTION_VOLUME >> (5 - bitsLog)) };
}

function slotAt({ words, bitsLog }: PalettedCells, index: number): number {
  const bit = index << bitsLog;
  return (words[bit >> 5] >>> bit) & ((1 << (1 << bitsLog)) - 1);
}

function setSlot({ words, bitsLog }: PalettedCells, index: number, slot: number): void {
  const bit = index << bitsLog;
  words[bit >> 5] = (words[bit >> 5] & ~(((1 << (1 << bitsLog)) - 1) << bit)) | (slot << bit);
}

function palettedAt(cells: PalettedCells, index: number): number {
  return cells.palette[slotAt(cells, index)];
}

export function cellAt(cells: PackedCells, index: number): number {
  return typeof cells === 'number' ? cells : palettedAt(cells, index);
}

/** Sets one cell in place, or in a copy when the palette is full; keep what it returns. */
export function withCell(cells: PackedCells, index: number, value: number): PackedCells {
  if (cells === value) return cells;
  let result = typeof cells === 'number' ? emptyCells([cells]) : cells;
  let slot = result.palette.indexOf(value);
  if (slot < 0) {
    if (result.palette.length === 2 ** (1 << result.bitsLog)) result = withRoom(result);
    slot = result.palette.push(value) - 1;
  }
  setSlot(result, index, slot);
  return result;
}

/** Drops the values that edits have left unused, and widens only if that frees nothing. */
function withRoom(cells: PalettedCells): PalettedCells {
  const isUsed = new Uint8Array(cells.palette.length);
  for (let index = 0; index < SECTION_VOLUME; index++) isUsed[slotAt(cells, index)] = 1;
  const palette: number[] = [];
  const newSlots = cells.palette.map((value, slot) => (isUsed[slot] ? palette.push(value) - 1 : 0));
  const roomy = { ...emptyCells([...palette, 0]), palette };
  for (let index = 0; index < SECTION_VOLUME; index++) setSlot(roomy, index, newSlots[slotAt(cells, index)]);
  return roomy;
}

/** Whether any value that the cells may hold has a non-zero entry in `table`. */
export function mayHold(cells: PackedCells, table: ArrayLike<number>): boolean {
  if (typeof cells === 'number') return table[cells] !== 0;
  for (let slot = 0; slot < cells.palette.length; slot++) if (table[cells.palette[slot]] !== 0) return true;
  return false;
}

/** Visits the cells from `start` to `end`, both multiples of 32, that hold `value`. */
export function findCells(
  cells: PackedCells,
  value: number,
  start: number,
  end: number,
  visit: (index: number, value: number) => void,
): void {
  if (typeof cells === 'number') {
    if (cells === value) for (let index = start; index < end; index++) visit(index, value);
    return;
  }
  const { words, bitsLog, palette } = cells;
  const slot = palette.indexOf(value);
  if (slot < 0) return;
  // A whole word is tested at once: a field that equals the slot becomes zero, which sets its top bit.
  const bits = 1 << bitsLog;
  const lowBits = LOWEST_BITS[bitsLog];
  const belowTop = ~(lowBits << (bits - 1));
  const pattern = Math.imul(lowBits, slot);
  const lastWord = (end << bitsLog) >> 5;
  for (let word = (start << bitsLog) >> 5; word < lastWord; word++) {
    const difference = words[word] ^ pattern;
    for (
      let found = ~(((difference & belowTop) + belowTop) | difference | belowTop);
      found;
      found &= found - 1
    ) {
      visit(((word << 5) + 31 - Math.clz32(found & -found)) >> bitsLog, value);
    }
  }
}

export function packedBytes(cells: PackedCells): number {
  return typeof cells === 'number' ? 4 : cells.words.byteLength + 4 * cells.palette.length;
}
