import type { Edit } from '../world/edit.ts';
import { bytesOf, HISTORY_BYTES, type Recorder, runGroup, type UndoOptions } from '../world/history.ts';

/** An edit of this client's, by the number under which the server knows it. */
export interface Deed {
  readonly seq: number;
  readonly edit: Edit;
  readonly back: Edit;
}

/** What a shared history needs of its world. */
export interface Reverter {
  /** The number of the edit that is being written. */
  lastSeq(): number;
  /** Asks the server to take these back, and shows the likely result. Gives nothing if a listener cancels it. */
  revert(deeds: readonly Deed[], origin: string, cause: 'undo' | 'redo'): Deed[] | undefined;
}

interface Step {
  readonly origin: string;
  deeds: Deed[];
  bytes: number;
}

const sizeOf = ({ edit, back }: Deed): number =>
  [...edit.sections, ...back.sections].reduce((sum, part) => sum + bytesOf(part), 0);

/**
 * Remembers only which edits make a step. What lay under them, and who has built there since, only the server
 * knows for sure, so it does the undoing.
 */
export class SharedHistory implements Recorder {
  readonly #world: Reverter;
  #done: Step[] = [];
  #undone: Step[] = [];
  #bytes = 0;
  #group: { step?: Step } | undefined;

  constructor(world: Reverter) {
    this.#world = world;
  }

  get canUndo(): boolean {
    return this.#done.length > 0;
  }

  get canRedo(): boolean {
    return this.#undone.length > 0;
  }

  get bytes(): number {
    return this.#bytes;
  }

  record(edit: Edit, back: Edit, origin: string): void {
    if (edit.sections.length === 0) return;
    for (const step of this.#undone.splice(0)) this.#bytes -= step.bytes;
    const step = this.#group?.step ?? { origin, deeds: [], bytes: 0 };
    if (step !== this.#group?.step) this.#done.push(step);
    if (this.#group) this.#group.step = step;
    // A group that has outgrown the history is dropped whole, since half of it could not be undone.
    if (step === this.#done.at(-1)) this.#add(step, [{ seq: this.#world.lastSeq(), edit, back }]);
  }

  /** An edit that the server has refused is no step. */
  forget(seq: number): void {
    for (const steps of [this.#done, this.#undone]) {
      const index = steps.findLastIndex(({ deeds }) => deeds[0].seq <= seq && seq <= deeds.at(-1)!.seq);
      const at = steps[index]?.deeds.findIndex((deed) => deed.seq === seq) ?? -1;
      if (at < 0) continue;
      const size = sizeOf(steps[index].deeds.splice(at, 1)[0]);
      steps[index].bytes -= size;
      this.#bytes -= size;
      if (steps[index].deeds.length === 0) steps.splice(index, 1);
    }
  }

  group<Result>(work: () => Result): Result {
    const isOutermost = !this.#group;
    this.#group ??= {};
    try {
      return runGroup(work);
    } finally {
      if (isOutermost) this.#group = undefined;
    }
  }

  undo(options?: UndoOptions): boolean {
    return this.#replay(this.#done, this.#undone, 'undo', options?.origin);
  }

  redo(options?: UndoOptions): boolean {
    return this.#replay(this.#undone, this.#done, 'redo', options?.origin);
  }

  clear(): void {
    this.#done.length = this.#undone.length = this.#bytes = 0;
    this.#group &&= {};
  }

  #replay(from: Step[], to: Step[], cause: 'undo' | 'redo', origin: string | undefined): boolean {
    const step = from.findLast((other) => origin === undefined || other.origin === origin);
    const deeds = step && this.#world.revert(step.deeds.toReversed(), step.origin, cause);
    if (!deeds) return false;
    // A listener may have cleared the list in the meantime.
    if (from.includes(step)) this.#bytes -= from.splice(from.lastIndexOf(step), 1)[0].bytes;
    this.#group &&= {};
    to.push({ origin: step.origin, deeds: [], bytes: 0 });
    this.#add(to.at(-1)!, deeds);
    return true;
  }

  #add(step: Step, deeds: readonly Deed[]): void {
    for (const deed of deeds) {
      const size = sizeOf(deed);
      step.deeds.push(deed);
      step.bytes += size;
      this.#bytes += size;
    }
    for (const steps of [this.#done, this.#undone])
      while (this.#bytes > HISTORY_BYTES && steps.length > 0) this.#bytes -= steps.shift()!.bytes;
  }
}
