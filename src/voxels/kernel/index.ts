// Packs and unpacks sections, in AssemblyScript. ../packed-cells.ts describes the format.
import { CELLS, LENGTHS, MEMORY_BYTES, PALETTE, ROW_TABLE_WORDS, SCRATCH, WORDS } from '../kernel-memory';

const ROW_BYTES = 64;
const PACKED_ROWS = WORDS + ROW_TABLE_WORDS * 4;

/** The distinct rows, 16 bits a cell. */
const ROWS = SCRATCH;
/** Each value's place in the palette plus one. `pack` leaves it clear. */
const SLOTS = ROWS + 1024 * ROW_BYTES;
/** A hash table of row numbers plus one, at most half full. */
const SEEN = SLOTS + 0x20000;
const SEEN_BITS = 11;

memory.grow(((MEMORY_BYTES + 0xffff) >> 16) - memory.size());

// @inline
function copyRow(to: i32, from: i32): void {
  v128.store(to, v128.load(from));
  v128.store(to, v128.load(from, 16), 16);
  v128.store(to, v128.load(from, 32), 32);
  v128.store(to, v128.load(from, 48), 48);
}

// @inline
function areRowsEqual(first: i32, second: i32): bool {
  const left = v128.or(
    v128.xor(v128.load(first), v128.load(second)),
    v128.xor(v128.load(first, 16), v128.load(second, 16)),
  );
  const right = v128.or(
    v128.xor(v128.load(first, 32), v128.load(second, 32)),
    v128.xor(v128.load(first, 48), v128.load(second, 48)),
  );
  return !v128.any_true(v128.or(left, right));
}

// @inline
function hashRow(row: i32): i32 {
  const odd = i32x4(0x2c1b3c6d, 0x297a2d39, 0x1b873593, 0x5bd1e995);
  let mixed = i32x4.mul(v128.load(row), odd);
  for (let at = 16; at < ROW_BYTES; at += 16)
    mixed = i32x4.mul(i32x4.add(v128.xor(mixed, i32x4.shr_u(mixed, 15)), v128.load(row + at)), odd);
  const sum = i64x2.extract_lane(mixed, 0) + i64x2.extract_lane(mixed, 1);
  return i32(sum + (sum >> 32)) >>> (32 - SEEN_BITS);
}

/** Fills the row table and ROWS, and returns the number of distinct rows. */
function findDistinctRows(first: i32, side: i32): i32 {
  memory.fill(SEEN, 0, 2 << SEEN_BITS);
  let count = 0;
  let number = -1;
  for (let row = 0; row < 1024; row++) {
    const cells = first + ((row >> 5) * side + (row & 31)) * side * 2;
    if (number < 0 || !areRowsEqual(cells, ROWS + number * ROW_BYTES)) {
      let hash = hashRow(cells);
      while ((number = i32(load<u16>(hash << 1, SEEN)) - 1) >= 0) {
        if (areRowsEqual(cells, ROWS + number * ROW_BYTES)) break;
        hash = (hash + 1) & ((1 << SEEN_BITS) - 1);
      }
      if (number < 0) {
        number = count++;
        store<u16>(hash << 1, count, SEEN);
        copyRow(ROWS + number * ROW_BYTES, cells);
      }
    }
    store<u16>(row << 1, number, WORDS);
  }
  return count;
}

/** Replaces the values in ROWS by their places in the palette, and returns its length. */
function fillPalette(bytes: i32): i32 {
  let length = 0;
  for (let at = 0; at < bytes; at += 16) {
    // Eight cells hold few values, so each value is looked up once and replaced in all its lanes.
    const values = v128.load(at, ROWS);
    let slots = i16x8.splat(0);
    for (let lanesLeft = 0xffff; lanesLeft !== 0;) {
      const value = i32(load<u16>(at + ctz(lanesLeft), ROWS));
      let slot = i32(load<u16>(value << 1, SLOTS));
      if (slot === 0) {
        store<u16>(length << 1, value, PALETTE);
        store<u16>(value << 1, (slot = ++length), SLOTS);
      }
      const lanes = i16x8.eq(values, i16x8.splat(i16(value)));
      slots = v128.or(slots, v128.and(lanes, i16x8.splat(i16(slot - 1))));
      lanesLeft &= ~i8x16.bitmask(lanes);
    }
    v128.store(at, slots, ROWS);
  }
  for (let slot = 0; slot < length; slot++) store<u16>(i32(load<u16>(slot << 1, PALETTE)) << 1, 0, SLOTS);
  return length;
}

/** Halves ROWS: each two bytes, which use their lowest `bits`, become one. */
function joinBytes(bytes: i32, bits: i32): void {
  const lowByte = i16x8.splat(255);
  for (let at = 0; at < bytes; at += 32) {
    const left = v128.load(at, ROWS);
    const right = v128.load(at, ROWS + 16);
    const joined = i8x16.narrow_i16x8_u(
      v128.and(v128.or(left, i16x8.shr_u(left, 8 - bits)), lowByte),
      v128.and(v128.or(right, i16x8.shr_u(right, 8 - bits)), lowByte),
    );
    v128.store(at >> 1, joined, ROWS);
  }
}

/** Packs the section that starts at the cell `first` of CELLS, a cube of `side` cells. Returns its `bitsLog`. */
export function pack(first: i32, side: i32): i32 {
  let bytes = findDistinctRows(CELLS + first * 2, side) * ROW_BYTES;
  const paletteLength = fillPalette(bytes);
  let bitsLog = 0;
  while (paletteLength > 1 << (1 << bitsLog)) bitsLog++;
  if (bitsLog < 4) {
    joinBytes(bytes, 8);
    bytes >>= 1;
    for (let bits = 1 << bitsLog; bits < 8; bits <<= 1, bytes >>= 1) joinBytes(bytes, bits);
  }
  memory.copy(PACKED_ROWS, ROWS, bytes);
  store<i32>(LENGTHS, paletteLength);
  store<i32>(LENGTHS + 4, ROW_TABLE_WORDS + (bytes >> 2));
  return bitsLog;
}

/** Most terrain has four bits a cell, where the palette fits a vector of low bytes and one of high bytes. */
// @inline
function decodeHalfRow(out: i32, nibbles: i32, lows: v128, highs: v128): void {
  const pairs = v128.load8x8_u(nibbles);
  const slots = v128.and(v128.or(pairs, i16x8.shl(pairs, 4)), i8x16.splat(15));
  const low = i8x16.swizzle(lows, slots);
  const high = i8x16.swizzle(highs, slots);
  v128.store(out, i8x16.shuffle(low, high, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23));
  v128.store(out, i8x16.shuffle(low, high, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31), 16);
}

/**
 * Unpacks a box of PALETTE and WORDS, given by its first index and its sides, to the cell `to` of CELLS,
 * which is a cube of `side` cells. A `bitsLog` below 0 stands for cells that all have the first value.
 */
export function unpackBox(
  bitsLog: i32,
  from: i32,
  width: i32,
  height: i32,
  depth: i32,
  to: i32,
  side: i32,
): void {
  const first = v128.load(PALETTE);
  const second = v128.load(PALETTE + 16);
  const lows = i8x16.shuffle(first, second, 0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30);
  const highs = i8x16.shuffle(first, second, 1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31);
  const mask = bitsLog < 0 ? 0 : (1 << (1 << bitsLog)) - 1;
  const shift = max(bitsLog, 0);
  for (let y = 0; y < height; y++) {
    for (let z = 0, previous = 0; z < depth; z++) {
      const out = CELLS + (to + side * (z + side * y)) * 2;
      const number = bitsLog < 0 ? 0 : i32(load<u16>(((from >> 5) + z + 32 * y) << 1, WORDS));
      const row = PACKED_ROWS + (number << (shift + 2));
      if (width === 32 && bitsLog === 2) {
        decodeHalfRow(out, row, lows, highs);
        decodeHalfRow(out + 32, row + 8, lows, highs);
      } else if (width === 32 && row === previous) copyRow(out, out - side * 2);
      else {
        for (let x = 0, bit = (from & 31) << shift; x < width; x++, bit += 1 << shift) {
          const slot = (load<i32>(row + (bit >> 3)) >> (bit & 7)) & mask;
          store<u16>(out + (x << 1), load<u16>(slot << 1, PALETTE));
        }
      }
      previous = row;
    }
  }
}
