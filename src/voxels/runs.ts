import { SECTION_VOLUME } from '../base/space.ts';

/** Values for some cells of a section: (start, length, value) triples, in index order, never overlapping. */
export type Runs = Uint16Array<ArrayBuffer>;

/** The value of a cell that holds whatever the generator put there. */
export const UNEDITED = 0xffff;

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

  /** Appends `cells` from `start` to `end`, leaving out those that hold `skipped`. */
  addCells(cells: Uint16Array, start: number, end: number, skipped = -1): this {
    while (start < end) {
      const value = cells[start];
      let next = start + 1;
      while (next < end && cells[next] === value) next++;
      if (value !== skipped) this.add(start, next - start, value);
      start = next;
    }
    return this;
  }

  finish(): Runs {
    return Uint16Array.from(this.#triples);
  }
}

/** Every cell of a section that is not UNEDITED. */
export function encodeRuns(cells: Uint16Array): Runs {
  return new RunWriter().addCells(cells, 0, SECTION_VOLUME, UNEDITED).finish();
}

/** Writes the runs into `cells`, leaving out those that hold `skipped`. */
export function paintRuns(runs: Uint16Array, cells: Uint16Array, skipped = -1): Uint16Array {
  for (let run = 0; run < runs.length; run += 3) {
    if (runs[run + 2] !== skipped) cells.fill(runs[run + 2], runs[run], runs[run] + runs[run + 1]);
  }
  return cells;
}

/** What `cells` holds in the places that `runs` covers. */
export function runsUnder(runs: Uint16Array, cells: Uint16Array): Runs {
  const writer = new RunWriter();
  for (let run = 0; run < runs.length; run += 3) writer.addCells(cells, runs[run], runs[run] + runs[run + 1]);
  return writer.finish();
}

export function valueInRuns(runs: Uint16Array, index: number): number {
  let low = 0;
  let high = runs.length / 3;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (index < runs[middle * 3]) high = middle;
    else if (index >= runs[middle * 3] + runs[middle * 3 + 1]) low = middle + 1;
    else return runs[middle * 3 + 2];
  }
  return UNEDITED;
}
