/*
 * A section's light needs 27 sections and 9 columns of sky heights, nearly all of which the job before
 * needed too. So a worker keeps copies in a ring of slots, and the page knows what is in them:
 *
 *   page                                             worker
 *   CopyLedger: cells → slot   ── slots, and the ──►  copies[slot]
 *                                 cells that are new
 *
 * Jobs are done in the order in which they are sent, so both sides see the same ring.
 */
import type { Surroundings } from '../../lighting/section-light.ts';
import type { PalettedCells } from '../../voxels/packed-cells.ts';

/** Sky heights never change in place. */
export type Copy = PalettedCells | Int32Array;

/** Surroundings in which each of the blocks, and then the heights, is a uniform section's id or `~slot`. */
export interface SurroundingsBySlot {
  readonly y: number;
  readonly parts: readonly number[];
  readonly newCopies: readonly (readonly [slot: number, copy: Copy])[];
}

const SLOTS = 1024;
const PARTS = 27 + 9;

const revisionOf = (copy: Copy): number => ('revision' in copy ? copy.revision : 0);

/** What one worker has copies of. */
export class CopyLedger {
  // Not a WeakMap, whose thousands of entries would add milliseconds to each full collection.
  readonly #entries = new Map<Copy, { turn: number; revision: number }>();
  readonly #ring: (Copy | undefined)[] = Array(SLOTS);
  /** Counts the slots handed out. The slot of a turn is `turn % SLOTS`. */
  #turns = 0;

  /** A turn for cells that the worker will make itself. */
  reserve(): number {
    return this.#turns++;
  }

  /** Notes what went into the slot of a turn. */
  enter(copy: Copy, turn: number): void {
    if (turn < this.#turns - SLOTS) return;
    const former = this.#ring[slotOf(turn)];
    // It may have been sent again since, into another slot.
    if (former && slotOf(this.#entries.get(former)?.turn ?? turn) === slotOf(turn))
      this.#entries.delete(former);
    this.#ring[slotOf(turn)] = copy;
    this.#entries.set(copy, { turn, revision: revisionOf(copy) });
  }

  /** Call when the worker has been told to drop its copies. */
  clear(): void {
    this.#entries.clear();
    this.#ring.fill(undefined);
  }

  describe({ y, blocks, heights }: Surroundings): SurroundingsBySlot {
    const newCopies: [number, Copy][] = [];
    // This job's own new copies must not overwrite one that it counts on.
    const oldestTurn = this.#turns - SLOTS + PARTS;
    const parts = [...blocks, ...heights].map((part) => {
      if (typeof part === 'number') return part;
      const entry = this.#entries.get(part);
      if (entry && entry.turn >= oldestTurn && entry.revision === revisionOf(part))
        return ~slotOf(entry.turn);
      const turn = this.reserve();
      this.enter(part, turn);
      newCopies.push([slotOf(turn), part]);
      return ~slotOf(turn);
    });
    return { y, parts, newCopies };
  }
}

export const slotOf = (turn: number): number => turn % SLOTS;

/** The worker's side: takes in the new copies, and puts the surroundings together. */
export function surroundingsFrom({ y, parts, newCopies }: SurroundingsBySlot, copies: Copy[]): Surroundings {
  for (const [slot, copy] of newCopies) copies[slot] = copy;
  const found = parts.map((part) => (part < 0 ? copies[~part] : part));
  return { y, blocks: found.slice(0, 27) as PalettedCells[], heights: found.slice(27) as Int32Array[] };
}
