import type { BlockStore, CellPatch, SectionPatch } from './block-store.ts';

/** The memory that undo and redo may use together. The oldest steps go first. */
export const HISTORY_BYTES = 32 * 2 ** 20;
/** A generous estimate of the objects around a patch's arrays. */
const PATCH_OVERHEAD = 512;

type Step = CellPatch | SectionPatch[];

function bytesOf(step: Step): number {
  if (!Array.isArray(step)) return PATCH_OVERHEAD;
  return step.reduce(
    (sum, { runs, blocks }) => sum + PATCH_OVERHEAD + runs.byteLength + (blocks?.byteLength ?? 0),
    0,
  );
}

/** Undo and redo. Each `setBlock`, `fill` and `stamp` is one step. */
export interface History {
  readonly canUndo: boolean;
  readonly canRedo: boolean;
  /** The memory in use, at most 32 MiB. */
  readonly bytes: number;
  /** Returns whether there was a step to undo. */
  undo(): boolean;
  redo(): boolean;
  clear(): void;
}

export class PatchHistory implements History {
  readonly #store: BlockStore;
  readonly #maxBytes: number;
  readonly #done: Step[] = [];
  readonly #undone: Step[] = [];
  #bytes = 0;

  constructor(store: BlockStore, maxBytes = HISTORY_BYTES) {
    this.#store = store;
    this.#maxBytes = maxBytes;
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

  /** Remembers the patch that undoes a new edit. */
  record(step: Step): void {
    while (this.#undone.length > 0) this.#bytes -= bytesOf(this.#undone.pop()!);
    this.#keep(this.#done, step);
  }

  undo(): boolean {
    return this.#replay(this.#done, this.#undone);
  }

  redo(): boolean {
    return this.#replay(this.#undone, this.#done);
  }

  clear(): void {
    this.#done.length = this.#undone.length = this.#bytes = 0;
  }

  #replay(from: Step[], to: Step[]): boolean {
    const step = from.pop();
    if (!step) return false;
    this.#bytes -= bytesOf(step);
    const store = this.#store;
    const inverse = Array.isArray(step)
      ? step.map((patch) => store.patchSection(patch))
      : store.patchCell(step);
    this.#keep(to, inverse);
    if (Array.isArray(inverse)) store.announceSections(inverse);
    else store.announceCell(inverse);
    return true;
  }

  #keep(steps: Step[], step: Step): void {
    steps.push(step);
    this.#bytes += bytesOf(step);
    if (this.#bytes <= this.#maxBytes) return;
    // Freeing an eighth at once keeps a long loop of edits from moving the whole list every time.
    for (const list of [this.#done, this.#undone]) {
      const spared = list === steps && bytesOf(step) <= this.#maxBytes ? 1 : 0;
      let dropped = 0;
      while (dropped < list.length - spared && this.#bytes > (this.#maxBytes * 7) / 8) {
        this.#bytes -= bytesOf(list[dropped++]);
      }
      list.splice(0, dropped);
    }
  }
}
