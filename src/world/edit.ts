import { type Box, indexInSection, type Vec3 } from '../base/space.ts';
import { type CellData, NO_DATA } from '../voxels/cell-data.ts';
import {
  ABSENT,
  forEachInRuns,
  mergeRuns,
  pickRuns,
  type Runs,
  type SectionRuns,
  UNEDITED,
  valueInRuns,
} from '../voxels/runs.ts';

/** Gives each cell of its runs a block, or with UNEDITED the terrain's, and its data or none. */
export interface SectionEdit extends SectionRuns {
  readonly data: CellData;
}

export const EDIT_KINDS = ['cells', 'region', 'flow'] as const;

/**
 * A change to a world, as plain data that does not depend on what is loaded. `cells` are announced one
 * by one and a `region` by its bounds. `flow` is fluid, which lies over the other edits and spares them.
 */
export interface Edit {
  readonly kind: (typeof EDIT_KINDS)[number];
  /** At most one for each section. */
  readonly sections: readonly SectionEdit[];
}

export function cellEdit(
  kind: Edit['kind'],
  x: number,
  y: number,
  z: number,
  value: number,
  json?: string,
): Edit {
  const index = indexInSection(x, y, z);
  const data = json === undefined ? NO_DATA : new Map([[index, json]]);
  return {
    kind,
    sections: [{ x: x >> 5, y: y >> 5, z: z >> 5, runs: Uint16Array.of(index, 1, value), data }],
  };
}

export function forEachCell(
  { x, y, z, runs }: SectionRuns,
  visit: (x: number, y: number, z: number, value: number) => void,
): void {
  forEachInRuns(runs, (index, value) =>
    visit(x * 32 + (index & 31), y * 32 + (index >> 10), z * 32 + ((index >> 5) & 31), value),
  );
}

/** The data of the cells that are in `runs`, or of those that are not. */
export function dataOf(data: CellData, runs: Runs, isInside: boolean): CellData {
  if (data.size === 0) return data;
  return new Map([...data].filter(([index]) => (valueInRuns(runs, index) !== ABSENT) === isInside));
}

/** The data that is left after an edit. */
export function dataAfter(data: CellData, edit: SectionEdit): CellData {
  const kept = dataOf(data, edit.runs, false);
  return edit.data.size === 0 ? kept : new Map([...kept, ...edit.data]);
}

/** One edit that does what two do in turn. */
export function followedBy(first: SectionEdit, second: SectionEdit): SectionEdit {
  return {
    ...first,
    runs: mergeRuns(first.runs, second.runs, (_, value) => value),
    data: dataAfter(first.data, second),
  };
}

/** The part of an edit that lies inside `mask`, or outside it. */
export function partOf(edit: SectionEdit, mask: Runs, isInside: boolean): SectionEdit {
  const runs = pickRuns(mask, edit.runs, (masked, value) =>
    (masked !== ABSENT) === isInside ? value : ABSENT,
  );
  return { ...edit, runs, data: dataOf(edit.data, mask, isInside) };
}

/** The cells to which two edits of the same cells give different blocks or data. */
export function differences(first: SectionEdit, second: SectionEdit): Runs {
  let runs = pickRuns(first.runs, second.runs, (one, other) => (one === other ? ABSENT : UNEDITED));
  for (const index of [...first.data.keys(), ...second.data.keys()]) {
    if (first.data.get(index) !== second.data.get(index))
      runs = mergeRuns(runs, Uint16Array.of(index, 1, 0), () => UNEDITED);
  }
  return runs;
}

/** The smallest box around the cells of some sections. */
export function boundsOf(sections: readonly SectionRuns[]): Box {
  const min: Vec3 = [Infinity, Infinity, Infinity];
  const max: Vec3 = [-Infinity, -Infinity, -Infinity];
  for (const { x, y, z, runs } of sections) {
    for (let axis = 0; axis < 3; axis++) {
      const shift = axis === 0 ? 0 : axis === 1 ? 10 : 5;
      const corner = 32 * (axis === 0 ? x : axis === 1 ? y : z);
      for (let run = 0; run < runs.length; run += 3) {
        const first = runs[run] >> shift;
        const last = (runs[run] + runs[run + 1] - 1) >> shift;
        const wraps = first >> 5 !== last >> 5;
        min[axis] = Math.min(min[axis], corner + (wraps ? 0 : first & 31));
        max[axis] = Math.max(max[axis], corner + (wraps ? 31 : last & 31) + 1);
      }
    }
  }
  return { min, max };
}
