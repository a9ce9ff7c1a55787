import { gridRange } from './boxes.ts';
import { GridMap, type GridPoint, liesWithin } from './grid-map.ts';
import { encodeRuns, paintRuns, type Runs, runsUnder, UNEDITED, valueInRuns } from './runs.ts';
import { type Box, indexInSection, SECTION_VOLUME, sectionKey } from '../base/space.ts';

interface EditedSection extends GridPoint {
  readonly key: string;
  runs: Runs;
  /** Single edits not yet merged into `runs`, because merging costs a pass over the section. */
  recent: Map<number, number> | undefined;
}

/** The edited sections in 8 × 8 columns, so that a search by region need not visit them all. */
interface District extends GridPoint {
  readonly sections: EditedSection[];
}

/** The edits of one section, with its coordinates. */
export interface SectionRuns extends GridPoint {
  readonly runs: Runs;
}

const DISTRICT_SHIFT = 3;
const MAX_RECENT = 2048;

/** All of a world's edits, laid over what its generator makes. Sections are named by `sectionKey`. */
export class EditLayer {
  /** Called after every edit, but not by `load`. */
  onChange: (() => void) | undefined;

  readonly #byKey = new Map<string, EditedSection>();
  readonly #byPlace = new GridMap<EditedSection>();
  readonly #districts = new GridMap<District>();
  readonly #dirty = new Set<string>();
  readonly #cells = new Uint16Array(SECTION_VOLUME);

  /** Every section that has or had edits. */
  keys(): string[] {
    return [...this.#byKey.keys()];
  }

  /** A section's edits. The array is never changed afterwards. */
  runs(key: string): Runs {
    const section = this.#byKey.get(key);
    return section ? this.#merged(section) : new Uint16Array(0);
  }

  /** Takes a section's edits from a save. */
  load(key: string, runs: Uint16Array): void {
    const [x, y, z] = key.split(',').map(Number);
    Object.assign(this.#sectionAt(x, y, z), { runs, recent: undefined });
  }

  /** The sections that changed since the last call. */
  takeDirty(): string[] {
    const keys = [...this.#dirty];
    this.#dirty.clear();
    return keys;
  }

  markDirty(keys: Iterable<string>): void {
    for (const key of keys) this.#dirty.add(key);
  }

  /** The id that was put at a block, or UNEDITED. */
  get(x: number, y: number, z: number): number {
    const section = this.#byPlace.get(x >> 5, y >> 5, z >> 5);
    if (!section) return UNEDITED;
    const index = indexInSection(x, y, z);
    return section.recent?.get(index) ?? valueInRuns(section.runs, index);
  }

  set(x: number, y: number, z: number, value: number): void {
    const section = this.#sectionAt(x >> 5, y >> 5, z >> 5);
    (section.recent ??= new Map()).set(indexInSection(x, y, z), value);
    if (section.recent.size >= MAX_RECENT) this.#merged(section);
    this.#changed(section);
  }

  /** Writes runs into a section, and returns the runs that would take that back. */
  paint({ x, y, z, runs }: SectionRuns): Runs {
    const section = this.#sectionAt(x, y, z);
    const cells = this.#expand(section);
    const before = runsUnder(runs, cells);
    section.runs = encodeRuns(paintRuns(runs, cells));
    this.#changed(section);
    return before;
  }

  /** The edits of the section at these section coordinates, if it has any. */
  runsAt(x: number, y: number, z: number): Runs | undefined {
    const section = this.#byPlace.get(x, y, z);
    return section && this.#merged(section).length > 0 ? section.runs : undefined;
  }

  /** The edits of every section that overlaps a region, whose bounds may be infinite in y. */
  within(region: Box): SectionRuns[] {
    const [low, high] = gridRange(region);
    const [first, last] = [low, high].map(([x, , z]) => [x >> DISTRICT_SHIFT, 0, z >> DISTRICT_SHIFT]);
    return this.#districts
      .within(first, last)
      .flatMap(({ sections }) => sections.filter((section) => liesWithin(section, low, high)))
      .map((section) => ({ x: section.x, y: section.y, z: section.z, runs: this.#merged(section) }))
      .filter(({ runs }) => runs.length > 0);
  }

  #changed(section: EditedSection): void {
    this.#dirty.add(section.key);
    this.onChange?.();
  }

  #sectionAt(x: number, y: number, z: number): EditedSection {
    const existing = this.#byPlace.get(x, y, z);
    if (existing) return existing;
    const section = this.#byPlace.add({
      x,
      y,
      z,
      key: sectionKey(x, y, z),
      runs: new Uint16Array(0),
      recent: undefined,
    });
    this.#byKey.set(section.key, section);
    const place = { x: x >> DISTRICT_SHIFT, y: 0, z: z >> DISTRICT_SHIFT };
    const district =
      this.#districts.get(place.x, 0, place.z) ?? this.#districts.add({ ...place, sections: [] });
    district.sections.push(section);
    return section;
  }

  #merged(section: EditedSection): Runs {
    if (section.recent) section.runs = encodeRuns(this.#expand(section));
    return section.runs;
  }

  /** Moves the recent edits into the returned cells, from which the caller makes the new runs. */
  #expand(section: EditedSection): Uint16Array {
    const cells = paintRuns(section.runs, this.#cells.fill(UNEDITED));
    section.recent?.forEach((value, index) => (cells[index] = value));
    section.recent = undefined;
    return cells;
  }
}
