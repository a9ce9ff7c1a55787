/*
 * The twin computes in lanes: 32-bit integers side by side, one for each of `LANES` neighbouring places.
 * Here there is one lane, so the twin runs as plain TypeScript. In the kernel, ../kernel/lanes.ts takes the
 * place of this file, and the same source runs four lanes at a time in WebAssembly SIMD.
 *
 * Every operand may be `Lanes` or a single `Int`. Comparisons give masks, of all ones or all zeros.
 */

export type Int = number;
export type Lanes = number;
export const LANES = 1;

let words: Int32Array;
let cells: Int16Array;

export function useMemory(buffer: ArrayBuffer): void {
  [words, cells] = [new Int32Array(buffer), new Int16Array(buffer)];
}

/** The same value in every lane. */
export const all = (value: Int): Lanes => value;
/** `first`, `first + 1` and so on. */
export const countFrom = (first: Int): Lanes => first;
export const lowestLane = (a: Lanes): Int => a;
export const highestLane = (a: Lanes): Int => a;

export const add = (a: Lanes, b: Lanes): Lanes => (a + b) | 0;
export const sub = (a: Lanes, b: Lanes): Lanes => (a - b) | 0;
export const mul = (a: Lanes, b: Lanes): Lanes => Math.imul(a, b);
/** For an `a` that is not negative and has at most 24 significant bits. */
export const divide = (a: Lanes, b: Lanes): Lanes => (a / b) | 0;
export const abs = (a: Lanes): Lanes => Math.abs(a);
export const least = (a: Lanes, b: Lanes): Lanes => Math.min(a, b);
export const most = (a: Lanes, b: Lanes): Lanes => Math.max(a, b);

export const shl = (a: Lanes, bits: Int): Lanes => a << bits;
export const shr = (a: Lanes, bits: Int): Lanes => a >> bits;
export const shrUnsigned = (a: Lanes, bits: Int): Lanes => a >>> bits;
export const and = (a: Lanes, b: Lanes): Lanes => a & b;
export const andNot = (a: Lanes, b: Lanes): Lanes => a & ~b;
export const or = (a: Lanes, b: Lanes): Lanes => a | b;
export const xor = (a: Lanes, b: Lanes): Lanes => a ^ b;

export const equal = (a: Lanes, b: Lanes): Lanes => (a === b ? -1 : 0);
export const below = (a: Lanes, b: Lanes): Lanes => (a < b ? -1 : 0);
export const above = (a: Lanes, b: Lanes): Lanes => (a > b ? -1 : 0);
export const when = (mask: Lanes, then: Lanes, otherwise: Lanes): Lanes => (mask ? then : otherwise);

// Addresses are in bytes. Words have 32 bits, and cells 16.
export const intAt = (address: Int): Int => words[address >> 2];
export const setInt = (address: Int, value: Int): void => void (words[address >> 2] = value);
export const wordsAt = intAt;
export const setWords = setInt;
export const lookUp = (table: Int, index: Lanes): Lanes => words[(table >> 2) + index];
export const cellsAt = (address: Int): Lanes => cells[address >> 1];
export const setCells = (address: Int, value: Lanes): void => void (cells[address >> 1] = value);
/** May write a few cells more than it is asked to. */
export const fillCells = (start: Int, end: Int, value: Int): void =>
  void cells.fill(value, start >> 1, end >> 1);
