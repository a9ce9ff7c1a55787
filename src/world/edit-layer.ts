import { type Box, sectionKey } from '../base/space.ts';
import type { SavedWorld } from '../storage/saved-world.ts';
import { decodeSection, encodeSection, type SectionContents, withIds } from '../storage/section-record.ts';
import { gridRange } from '../voxels/boxes.ts';
import { NO_DATA } from '../voxels/cell-data.ts';
import { GridMap, type GridPoint } from '../voxels/grid-map.ts';
import { ABSENT, mergeRuns, NO_RUNS, pickRuns, type SectionRuns, UNEDITED } from '../voxels/runs.ts';
import type { BlockNames } from './block-names.ts';
import { dataAfter, dataOf, type SectionEdit } from './edit.ts';

/** How many sections stay decoded. All others are only their saved records. */
const MAX_DECODED = 256;
export const NOTHING: SectionContents = { runs: NO_RUNS, flow: NO_RUNS, data: NO_DATA };

interface Decoded extends GridPoint {
  contents: SectionContents;
}

const replace = (_: number, value: number): number => (value === UNEDITED ? ABSENT : value);
const erase = (): number => ABSENT;
const orUnedited = (value: number): number => (value === ABSENT ? UNEDITED : value);

/** A block that is put into flowing fluid displaces it. */
export function contentsAfter(
  { runs, flow, data }: SectionContents,
  edit: SectionEdit,
  isFlow: boolean,
): SectionContents {
  if (isFlow) return { runs, flow: mergeRuns(flow, edit.runs, replace), data };
  return {
    runs: mergeRuns(runs, edit.runs, replace),
    flow: flow.length > 0 ? mergeRuns(flow, edit.runs, erase) : flow,
    data: dataAfter(data, edit),
  };
}

/** All that lies over a world's terrain: a window on its saved records, which decodes those in use. */
export class EditLayer {
  readonly names: BlockNames;
  readonly #saved: SavedWorld;
  readonly #decoded = new GridMap<Decoded>();
  readonly #changed = new Set<Decoded>();

  constructor(saved: SavedWorld, names: BlockNames) {
    this.#saved = saved;
    this.names = names;
  }

  /** Whether `commit` has work to do. */
  get hasChanges(): boolean {
    return this.#changed.size > 0;
  }

  at(x: number, y: number, z: number): SectionContents {
    return this.#section(x, y, z).contents;
  }

  /** What the cells of an edit hold now, which is the edit that would take it back. */
  under(edit: SectionRuns, isFlow = false): SectionEdit {
    const { x, y, z } = edit;
    const { runs, flow, data } = this.at(x, y, z);
    return {
      x,
      y,
      z,
      runs: pickRuns(isFlow ? flow : runs, edit.runs, orUnedited),
      data: isFlow ? NO_DATA : dataOf(data, edit.runs, true),
    };
  }

  write(edit: SectionEdit, isFlow: boolean): void {
    const section = this.#section(edit.x, edit.y, edit.z);
    section.contents = contentsAfter(section.contents, edit, isFlow);
    this.#changed.add(section);
  }

  /** The edited sections that overlap a region, whose bounds may be infinite. Nothing is decoded. */
  placesWithin(region: Box): GridPoint[] {
    this.commit();
    return [...this.#saved.records.sections.within(...gridRange(region))];
  }

  /** The same sections, with the blocks that show in them. */
  within(region: Box): SectionRuns[] {
    return this.placesWithin(region).map(({ x, y, z }) => {
      const { runs, flow } = this.at(x, y, z);
      return { x, y, z, runs: mergeRuns(runs, flow, replace) };
    });
  }

  /** Encodes the changed sections into the world's records, from where the next save takes them. */
  commit(): void {
    let isRevised = false;
    for (const { x, y, z, contents } of this.#changed) {
      const isEmpty = contents.runs.length + contents.flow.length + contents.data.size === 0;
      const body = isEmpty ? undefined : encodeSection(contents, (id) => this.names.nameOf(id));
      if (this.#saved.set(sectionKey(x, y, z), body)) isRevised = true;
    }
    if (this.hasChanges) this.#changed.clear();
    if (isRevised) this.#saved.revise();
  }

  #section(x: number, y: number, z: number): Decoded {
    const known = this.#decoded.get(x, y, z);
    if (known) return known;
    if (this.#decoded.size >= MAX_DECODED) {
      this.commit();
      this.#decoded.clear();
    }
    const body = this.#saved.records.sections.get({ x, y, z });
    const record = body && this.#saved.decode(sectionKey(x, y, z), decodeSection, body);
    return this.#decoded.add({
      x,
      y,
      z,
      contents: record ? withIds(record, (name) => this.names.idOf(name)) : NOTHING,
    });
  }
}
