import type { BlockRegistry } from '../blocks/block-registry.ts';
import { checkInteger } from '../base/check.ts';

const SLOT_COUNT = 9;

/**
 * The blocks that a player has at hand.
 *
 * @example
 * player.hotbar.take(engine.blocks.id('glass'));
 */
export class Hotbar {
  readonly #blocks: BlockRegistry;
  readonly #slots = Array<number>(SLOT_COUNT).fill(0);
  #selected = 0;

  /** Without `ids`, it takes the registry's first blocks. */
  constructor(blocks: BlockRegistry, ids?: readonly number[]) {
    this.#blocks = blocks;
    const first =
      ids ??
      blocks
        .list()
        .slice(0, SLOT_COUNT)
        .map(({ id }) => id);
    checkInteger('The number of blocks in the hotbar', first.length, 0, SLOT_COUNT);
    first.forEach((id, slot) => this.set(slot, id));
  }

  /** Nine block ids; 0 is an empty slot. */
  get slots(): readonly number[] {
    return this.#slots;
  }

  get selected(): number {
    return this.#selected;
  }

  set selected(slot: number) {
    this.#selected = checkInteger('The slot', slot, 0, SLOT_COUNT - 1);
  }

  /** The id in the selected slot. */
  get block(): number {
    return this.#slots[this.#selected];
  }

  set(slot: number, id: number): void {
    this.#slots[checkInteger('The slot', slot, 0, SLOT_COUNT - 1)] = this.#blocks.get(id).baseId;
  }

  /** Selects the slot that holds a block, or else puts it into the selected one. */
  take(id: number): void {
    const slot = this.#slots.indexOf(this.#blocks.get(id).baseId);
    if (slot >= 0) this.#selected = slot;
    else this.set(this.#selected, id);
  }
}
