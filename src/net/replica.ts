/*
 * What a client shows of a section is the server's contents with its own unconfirmed edits on top:
 *
 *    shown  =  truth  +  part  +  part  + …
 *
 * Only a section with such parts has its truth kept apart, as a shadow. The server sends a client its own
 * edits as it sends anyone's, so confirming and refusing are the same step: the part is taken away, and
 * whatever then differs is written. No order of arrival can leave two clients with different blocks.
 */
import { EVERYWHERE } from '../base/space.ts';
import type { SectionContents } from '../storage/section-record.ts';
import { gridRange } from '../voxels/boxes.ts';
import { NO_DATA } from '../voxels/cell-data.ts';
import { GridMap, type GridPoint } from '../voxels/grid-map.ts';
import { cellsIn, mergeRuns, type Runs, type SectionRuns, UNEDITED } from '../voxels/runs.ts';
import { differences, type Edit, followedBy, partOf, type SectionEdit } from '../world/edit.ts';
import { contentsAfter, NOTHING } from '../world/edit-layer.ts';
import type { World } from '../world/world.ts';
import type { EditCause } from '../world/world-types.ts';
import type { ToClient } from './wire/messages.ts';
import { decodeContents, decodePart } from './wire/parts.ts';
import { likenessOf } from './wire/rough.ts';

/** The origin of what the server sends unasked, or takes back. */
const SERVER = 'server';
/** More cells than this are announced as a region. */
const MAX_SINGLE_CELLS = 256;
const WHOLE_SECTION = Uint16Array.of(0, 32 ** 3, 0);

interface Shadow extends GridPoint {
  truth: SectionContents;
  readonly parts: Set<SectionEdit>;
}

/** Why a section is to be shown anew. One that came whole is no event for each cell, and one that was forgotten none at all. */
interface News {
  readonly origin: string;
  readonly how: 'changed' | 'arrived' | 'forgotten';
}

const overwrite = (_: number, value: number): number => value;

/** Runs that replace all of `present` with `wanted`, and that cover the cells with these indices. */
function replacing(present: Runs, wanted: Runs, indices: number[]): Runs {
  const marked = Uint16Array.from(
    [...new Set(indices)].sort((a, b) => a - b).flatMap((index) => [index, 1, UNEDITED]),
  );
  return mergeRuns(
    mergeRuns(marked, present, () => UNEDITED),
    wanted,
    overwrite,
  );
}

/** Joins halves, since joining them in turn would copy the runs so far for each of a long loop's edits. */
function asOne(parts: readonly SectionEdit[], from = 0, to = parts.length): SectionEdit {
  const middle = (from + to) >> 1;
  return middle === from ? parts[from] : followedBy(asOne(parts, from, middle), asOne(parts, middle, to));
}

export class Replica {
  readonly #world: World;
  readonly #write: (edit: Edit, origin: string, cause: EditCause) => void;
  readonly #shadows = new GridMap<Shadow>();
  readonly #stale = new Map<Shadow, News>();
  readonly #rough = new GridMap<SectionRuns & { step: number }>();
  /** Sections from an earlier connection that this one has not vouched for. */
  readonly #doubted = new GridMap<GridPoint>();

  /** `write` changes the world without telling the server. */
  constructor(world: World, write: (edit: Edit, origin: string, cause: EditCause) => void) {
    this.#world = world;
    this.#write = write;
    world.sections.seenFromAfar = (region) => [
      ...world.sections.edits.within(region),
      ...this.#rough
        .within(...gridRange(region))
        .map((far) => ({ ...far, runs: likenessOf(far.runs, far.step) })),
    ];
  }

  /** Call it before an own edit is written. */
  predict({ sections }: Edit): void {
    for (const part of sections) this.#shadowOf(part).parts.add(part);
  }

  /** The server has confirmed an own edit, or refused it. */
  settle({ sections }: Edit): void {
    for (const part of sections) {
      const shadow = this.#shadowOf(part);
      shadow.parts.delete(part);
      if (!this.#stale.has(shadow)) this.#stale.set(shadow, { origin: SERVER, how: 'changed' });
    }
  }

  change({ editKind: kind, cause, origin, record }: ToClient<'change'>): void {
    const part = decodePart(record, this.#world.sections.edits.names);
    // The server sends a change alone only if this client has the section, or there was nothing in it.
    if (this.#doubted.get(part.x, part.y, part.z) ?? this.#rough.get(part.x, part.y, part.z))
      this.#forget(part);
    const shadow = this.#shadows.get(part.x, part.y, part.z);
    if (!shadow) return this.#write({ kind, sections: [part] }, origin, cause);
    shadow.truth = contentsAfter(shadow.truth, part, kind === 'flow');
    this.#stale.set(shadow, { origin, how: 'changed' });
  }

  replace({ step, record }: ToClient<'section'>): void {
    const { x, y, z, body } = record;
    const contents = step === 0 ? NOTHING : decodeContents(body, this.#world.sections.edits.names);
    this.#forget(record);
    if (step === 1) this.#setTruth(record, contents, 'arrived');
    else if (contents.runs.length > 0)
      this.#redrawFar(this.#rough.add({ x, y, z, runs: contents.runs, step }));
  }

  /** A new connection sends all that is watched again. Until then the old stays in the picture. */
  doubtAll(): void {
    const known = [...this.#world.sections.edits.placesWithin(EVERYWHERE), ...this.#rough, ...this.#shadows];
    for (const { x, y, z } of known) if (!this.#doubted.get(x, y, z)) this.#doubted.add({ x, y, z });
  }

  /** All that is near has been sent again, or with `isWhole` all, so what is still in doubt is gone. */
  endDoubt(isWhole: boolean): void {
    for (const place of this.#doubted) {
      if (!isWhole && this.#rough.get(place.x, place.y, place.z)) continue;
      this.#forget(place);
      this.#setTruth(place, NOTHING, 'arrived');
    }
  }

  /** Writes what has come to differ. A listener may edit in the meantime, so each layer is compared afresh. */
  show(): void {
    for (const [shadow, news] of this.#stale) {
      this.#stale.delete(shadow);
      for (const isFlow of [false, true]) this.#showLayer(shadow, isFlow, news);
      if (shadow.parts.size === 0) this.#shadows.delete(shadow);
    }
  }

  #showLayer({ x, y, z, truth, parts }: Shadow, isFlow: boolean, { origin, how }: News): void {
    const { sections, views } = this.#world;
    const present = sections.edits.at(x, y, z);
    if (isFlow && present.flow.length + truth.flow.length === 0) return;
    const wanted = parts.size === 0 ? truth : contentsAfter(truth, asOne([...parts]), false);
    const runs = isFlow
      ? replacing(present.flow, wanted.flow, [])
      : replacing(present.runs, wanted.runs, [...present.data.keys(), ...wanted.data.keys()]);
    const whole = { x, y, z, runs, data: isFlow ? NO_DATA : wanted.data };
    const part = partOf(whole, differences(whole, sections.edits.under(whole, isFlow)), true);
    if (part.runs.length === 0) return;

    const isFew = how === 'changed' && cellsIn(part.runs) <= MAX_SINGLE_CELLS;
    const edit: Edit = { kind: isFlow ? 'flow' : isFew ? 'cells' : 'region', sections: [part] };
    if (how !== 'forgotten') return this.#write(edit, origin, isFlow ? 'flow' : 'patch');
    sections.write(edit);
    for (const view of views) view.edited({ kind: 'region', sections: [part] }, []);
  }

  #forget(place: GridPoint): void {
    const [doubted, rough] = [
      this.#doubted.get(place.x, place.y, place.z),
      this.#rough.get(place.x, place.y, place.z),
    ];
    if (doubted) this.#doubted.delete(doubted);
    if (rough) this.#rough.delete(rough);
    if (rough) this.#redrawFar(rough);
    this.#setTruth(place, NOTHING, 'forgotten');
  }

  #setTruth(place: GridPoint, truth: SectionContents, how: News['how']): void {
    this.#stale.set(Object.assign(this.#shadowOf(place), { truth }), { origin: SERVER, how });
  }

  #redrawFar({ x, y, z }: GridPoint): void {
    const sections = [{ x, y, z, runs: WHOLE_SECTION, data: NO_DATA }];
    for (const view of this.#world.views) view.edited({ kind: 'region', sections }, []);
  }

  #shadowOf({ x, y, z }: GridPoint): Shadow {
    return (
      this.#shadows.get(x, y, z) ??
      this.#shadows.add({ x, y, z, truth: this.#world.sections.edits.at(x, y, z), parts: new Set() })
    );
  }
}
