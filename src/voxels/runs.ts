import { SECTION_VOLUME } from '../base/space.ts';
import type { GridPoint } from './grid-map.ts';

/** Values for some cells of a section: (start, length, value) triples, in index order, never overlapping. */
export type Runs = Uint16Array<ArrayBuffer>;

/** The runs of one section, with its coordinates. */
export interface SectionRuns extends GridPoint {
  readonly runs: Runs;
}

/** The value of a cell that holds whatever lies under the runs. */
export const UNEDITED = 0xffff;
/** Stands for the value of a cell that is in no run. */
export const ABSENT = -1;
export const NO_RUNS: Runs = /* @__PURE__ */ new Uint16Array(0);

export class RunWriter {
  readonly #triples: number[] = [];

  /** Appends cells that lie after all the earlier ones. */
  add(start: number, length: number, value: number): void {
    const triples = this.#triples;
    const last = triples.length - 3;
    if (last >= 0 && triples[last + 2] === value && triples[last] + triples[last + 1] === start) {
      triples[last + 1] += length;
    } else triples.push(start, length, value);
  }

  finish(): Runs {
    return new Uint16Array(this.#triples);
  }
}

/** Every cell of a section that is not UNEDITED. */
export function encodeRuns(cells: Uint16Array): Runs {
  const writer = new RunWriter();
  for (let start = 0, end = 1; start < SECTION_VOLUME; start = end++) {
    while (end < SECTION_VOLUME && cells[end] === cells[start]) end++;
    if (cells[start] !== UNEDITED) writer.add(start, end - start, cells[start]);
  }
  return writer.finish();
}

export function paintRuns(runs: Uint16Array, cells: Uint16Array): Uint16Array {
  for (let run = 0; run < runs.length; run += 3)
    cells.fill(runs[run + 2], runs[run], runs[run] + runs[run + 1]);
  return cells;
}

export function cellsIn(runs: Uint16Array): number {
  let cells = 0;
  for (let run = 1; run < runs.length; run += 3) cells += runs[run];
  return cells;
}

export function forEachInRuns(runs: Uint16Array, visit: (index: number, value: number) => void): void {
  for (let run = 0; run < runs.length; run += 3) {
    for (let index = runs[run]; index < runs[run] + runs[run + 1]; index++) visit(index, runs[run + 2]);
  }
}

/** Where in the array the first run lies that ends after a cell. */
function runAfter(runs: Uint16Array, index: number): number {
  let low = 0;
  let high = runs.length / 3;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (index >= runs[middle * 3] + runs[middle * 3 + 1]) low = middle + 1;
    else high = middle;
  }
  return low * 3;
}

/** The value of a cell, or ABSENT. */
export function valueInRuns(runs: Uint16Array, index: number): number {
  const run = runAfter(runs, index);
  return run < runs.length && runs[run] <= index ? runs[run + 2] : ABSENT;
}

/** Gives each cell of `over` the value that `pick` makes of its two, and leaves out the cells outside it. */
export function pickRuns(under: Runs, over: Runs, pick: (under: number, over: number) => number): Runs {
  return sweep(under, over, runAfter(under, over[0]), under.length, pick, false);
}

/** The same, but the other cells of `under` stay. Only the runs near `over` are visited. */
export function mergeRuns(under: Runs, over: Runs, pick: (under: number, over: number) => number): Runs {
  if (over.length === 0) return under;
  const from = runAfter(under, over[0] - 1);
  const to = Math.min(runAfter(under, over[over.length - 3] + over[over.length - 2]) + 3, under.length);
  const middle = sweep(under, over, from, to, pick, true);
  if (to - from === under.length) return middle;
  const merged = new Uint16Array(from + middle.length + under.length - to);
  merged.set(under.subarray(0, from));
  merged.set(middle, from);
  merged.set(under.subarray(to), from + middle.length);
  return merged;
}

function sweep(
  under: Runs,
  over: Runs,
  low: number,
  lowEnd: number,
  pick: (under: number, over: number) => number,
  keepsUnder: boolean,
): Runs {
  const writer = new RunWriter();
  for (let cell = 0, high = 0; high < over.length || (keepsUnder && low < lowEnd);) {
    const lowStart = low < lowEnd ? under[low] : SECTION_VOLUME;
    const highStart = high < over.length ? over[high] : SECTION_VOLUME;
    const isUnder = lowStart <= cell;
    const isOver = highStart <= cell;
    const lowEdge = isUnder ? lowStart + under[low + 1] : lowStart;
    const highEdge = isOver ? highStart + over[high + 1] : highStart;
    const end = Math.min(lowEdge, highEdge);
    const below = isUnder ? under[low + 2] : ABSENT;
    const value = isOver ? pick(below, over[high + 2]) : keepsUnder ? below : ABSENT;
    if (value !== ABSENT) writer.add(cell, end - cell, value);
    if (isUnder && end === lowEdge) low += 3;
    if (isOver && end === highEdge) high += 3;
    cell = end;
  }
  return writer.finish();
}
