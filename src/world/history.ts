import { describe } from '../base/check.ts';
import { GridMap } from '../voxels/grid-map.ts';
import { differences, type Edit, followedBy, partOf, type SectionEdit } from './edit.ts';

/** The memory that undo and redo may use together. The oldest steps go first. */
export const HISTORY_BYTES = 32 * 2 ** 20;
/** A generous estimate of the objects around a section's arrays. */
const SECTION_OVERHEAD = 512;

export interface UndoOptions {
  /** Takes only this origin's steps, and spares the cells that have been changed since. */
  readonly origin?: string;
}

/**
 * Undo and redo. Each edit is one step, unless it is in a `group`. The steps take at most 32 MiB, which
 * is about 60,000 single edits: the oldest go first, and a larger step empties the history.
 * @example
 * world.history.group(() => {
 *   world.setBlock(0, 40, 0, world.blocks.id('log'), { origin: 'ada' });
 *   world.setBlock(0, 41, 0, world.blocks.id('leaves'), { origin: 'ada' });
 * });
 * world.history.undo({ origin: 'ada' });
 */
export interface History {
  readonly canUndo: boolean;
  readonly canRedo: boolean;
  /** The memory in use. */
  readonly bytes: number;
  /** Returns whether a step was undone: false if there is none, or a listener cancelled it. */
  undo(options?: UndoOptions): boolean;
  redo(options?: UndoOptions): boolean;
  /** Makes one step of all edits during `work`, under the origin of the first. `work` must not be async. */
  group<Result>(work: () => Result): Result;
  clear(): void;
}

/** A history as its world sees it. */
export interface Recorder extends History {
  /** Remembers a new edit, and its opposite. */
  record(edit: Edit, back: Edit, origin: string): void;
}

/** What a history needs of its world. */
export interface Editor {
  /** What the cells of an edit hold now. */
  under(edit: SectionEdit): SectionEdit;
  /** Calls `applied` with the edit's opposite, before anyone hears of the change. */
  apply(edit: Edit, origin: string, cause: 'undo' | 'redo', applied: (back: Edit) => void): boolean;
}

/** Both edits cover the same cells, in the same order of sections. */
interface Step {
  readonly origin: string;
  kind: Edit['kind'];
  readonly before: SectionEdit[];
  readonly after: SectionEdit[];
  /** How many edits had been recorded when it was made. */
  readonly age: number;
  bytes: number;
}

export function bytesOf({ runs, data }: SectionEdit): number {
  let bytes = SECTION_OVERHEAD / 2 + runs.byteLength;
  for (const json of data.values()) bytes += 64 + 2 * json.length;
  return bytes;
}

export function runGroup<Result>(work: () => Result): Result {
  if (typeof work !== 'function') throw new TypeError(`work must be a function, but is ${describe(work)}.`);
  const result = work();
  if (result instanceof Promise)
    throw new TypeError('A group ends when its function returns, so that must not be async.');
  return result;
}

export class StepHistory implements Recorder {
  readonly #editor: Editor;
  readonly #maxBytes: number;
  #done: Step[] = [];
  #undone: Step[] = [];
  #bytes = 0;
  #recorded = 0;
  /** Inside a group: its step once it has one, and where each section lies in that. */
  #group: { step?: Step; readonly places: GridMap<SectionEdit & { at: number }> } | undefined;

  constructor(editor: Editor, maxBytes = HISTORY_BYTES) {
    this.#editor = editor;
    this.#maxBytes = maxBytes;
  }

  get canUndo(): boolean {
    return this.#done.length > 0;
  }

  /** A new edit ends the redoing, except for other origins that ask for their own steps. */
  get canRedo(): boolean {
    return this.#undone.at(-1)?.age === this.#recorded;
  }

  get bytes(): number {
    return this.#bytes;
  }

  record(edit: Edit, back: Edit, origin: string): void {
    this.#recorded++;
    if (this.#undone.length > 0) {
      for (const step of this.#undone) if (step.origin === origin) this.#bytes -= step.bytes;
      this.#undone = this.#undone.filter((step) => step.origin !== origin);
    }
    const group = this.#group;
    if (!group) return this.#keep(this.#done, edit, back, origin);
    if (!group.step)
      this.#done.push(
        (group.step = this.#step({ ...edit, sections: [] }, { ...edit, sections: [] }, origin)),
      );
    const { step, places } = group;
    // A group that has outgrown the history is dropped whole, since half of it could not be undone.
    if (step !== this.#done.at(-1)) return;
    if (edit.kind === 'region') step.kind = 'region';
    edit.sections.forEach((part, index) => {
      const { at } = places.get(part.x, part.y, part.z) ?? places.add({ ...part, at: step.after.length });
      const isNew = at === step.after.length;
      this.#set(
        step,
        step.before,
        at,
        isNew ? back.sections[index] : followedBy(back.sections[index], step.before[at]),
      );
      this.#set(step, step.after, at, isNew ? part : followedBy(step.after[at], part));
    });
    this.#trim(step);
  }

  group<Result>(work: () => Result): Result {
    const isOutermost = !this.#group;
    this.#group ??= { places: new GridMap() };
    try {
      return runGroup(work);
    } finally {
      if (isOutermost) this.#group = undefined;
    }
  }

  undo(options?: UndoOptions): boolean {
    return this.#replay('undo', options?.origin);
  }

  redo(options?: UndoOptions): boolean {
    return (options?.origin !== undefined || this.canRedo) && this.#replay('redo', options?.origin);
  }

  clear(): void {
    [this.#done, this.#undone, this.#bytes] = [[], [], 0];
    this.#restartGroup();
  }

  #restartGroup(): void {
    this.#group &&= { places: new GridMap() };
  }

  #replay(cause: 'undo' | 'redo', origin: string | undefined): boolean {
    const lists = (): Step[][] =>
      cause === 'undo' ? [this.#done, this.#undone] : [this.#undone, this.#done];
    const index = lists()[0].findLastIndex((step) => origin === undefined || step.origin === origin);
    if (index < 0) return false;
    const step = lists()[0][index];
    const later = cause === 'undo' ? this.#done.slice(index + 1) : [];
    const { sections, handOver } =
      origin === undefined ? { sections: step.before } : this.#stillOwn(step, later);
    const edit = { kind: step.kind, sections };
    return this.#editor.apply(edit, step.origin, cause, (back) => {
      const [from, to] = lists();
      handOver?.();
      // A listener that was asked about it may have moved it.
      if (from.lastIndexOf(step) >= 0) this.#bytes -= from.splice(from.lastIndexOf(step), 1)[0].bytes;
      this.#restartGroup();
      this.#keep(to, edit, back, step.origin);
    });
  }

  /**
   * Takes back only the cells of a step that nobody has changed since. A later step that has takes over
   * what lay under them, so that undoing it does not bring this step's blocks back.
   */
  #stillOwn(step: Step, later: readonly Step[]): { sections: SectionEdit[]; handOver?(): void } {
    const parts = new GridMap<SectionEdit & { own: SectionEdit; after: SectionEdit }>();
    step.before.forEach((own, at) => parts.add({ ...own, own, after: step.after[at] }));
    const heirs: [Step, number, SectionEdit][] = [];
    for (const heir of later) {
      heir.before.forEach((before, at) => {
        const part = parts.get(before.x, before.y, before.z);
        if (!part) return;
        const asLeft = partOf(part.own, differences(part.after, before), false);
        heirs.push([heir, at, followedBy(before, partOf(asLeft, before.runs, true))]);
        part.own = partOf(part.own, before.runs, false);
      });
    }
    return {
      sections: [...parts]
        .map(({ own, after }) => partOf(own, differences(after, this.#editor.under(after)), false))
        .filter(({ runs }) => runs.length > 0),
      handOver: () => heirs.forEach(([heir, at, before]) => this.#set(heir, heir.before, at, before)),
    };
  }

  #step(edit: Edit, back: Edit, origin: string): Step {
    const step: Step = { origin, kind: edit.kind, before: [], after: [], age: this.#recorded, bytes: 0 };
    back.sections.forEach((part, at) => this.#set(step, step.before, at, part));
    edit.sections.forEach((part, at) => this.#set(step, step.after, at, part));
    return step;
  }

  #set(step: Step, parts: SectionEdit[], at: number, part: SectionEdit): void {
    const growth = bytesOf(part) - (at < parts.length ? bytesOf(parts[at]) : 0);
    parts[at] = part;
    step.bytes += growth;
    this.#bytes += growth;
  }

  #keep(steps: Step[], edit: Edit, back: Edit, origin: string): void {
    steps.push(this.#step(edit, back, origin));
    this.#trim(steps.at(-1)!);
  }

  #trim(newest: Step): void {
    if (this.#bytes <= this.#maxBytes) return;
    if (newest.bytes > this.#maxBytes) return void ([this.#done, this.#undone, this.#bytes] = [[], [], 0]);
    // Freeing an eighth at once keeps a long loop of edits from moving the whole list every time.
    for (const list of [this.#done, this.#undone]) {
      let dropped = 0;
      while (dropped < list.length && list[dropped] !== newest && this.#bytes > (this.#maxBytes * 7) / 8) {
        this.#bytes -= list[dropped++].bytes;
      }
      list.splice(0, dropped);
    }
  }
}
