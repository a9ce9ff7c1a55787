import type { ReadonlyVec3 } from '../../../base/space.ts';
import { checkLimit } from '../../limits.ts';
import { MAX_PALETTE_ENTRIES } from '../nbt.ts';
import { formatSourceBlock, type SourceBlock, sourceBlock } from '../source-block.ts';
import type { Schematic } from './layout.ts';
import { isDependent, Neighbours, STEPS } from './neighbours.ts';

/** Every cell of a box, in the order x, z, y. It starts as air. */
export class BlockGrid {
  readonly cells: Uint16Array;
  readonly #size: ReadonlyVec3;
  readonly #palette: SourceBlock[] = [];
  readonly #entries = new Map<string, number>();

  constructor(size: ReadonlyVec3) {
    this.#size = size;
    this.cells = new Uint16Array(size[0] * size[1] * size[2]);
    this.entryOf(sourceBlock('air'));
  }

  entryOf(block: SourceBlock): number {
    const text = formatSourceBlock(block);
    if (!this.#entries.has(text)) {
      checkLimit(this.#palette.length + 1, MAX_PALETTE_ENTRIES, 'different blocks');
      this.#entries.set(text, this.#palette.push(block) - 1);
    }
    return this.#entries.get(text)!;
  }

  /** Completes each block from its neighbours. */
  toSchematic(entities: number): Schematic {
    const { cells } = this;
    const [size, palette] = [this.#size, this.#palette];
    const [width, height, length] = size;
    const forEachCell: Schematic['forEachCell'] = (visit) => {
      for (let y = 0, cell = 0; y < height && cell < cells.length; y++) {
        for (let z = 0; z < length; z++) for (let x = 0; x < width; x++) visit(x, y, z, cells[cell++]);
      }
    };
    const [neighbours, dependent] = [new Neighbours(), palette.map(isDependent)];
    forEachCell((x, y, z, index) => {
      if (!dependent[index]) return;
      const completed = neighbours.complete(palette[index], (side) => this.#beside([x, y, z], side));
      cells[x + width * (z + length * y)] = this.entryOf(completed);
    });
    return { size, palette, declared: dependent.length, entities, forEachCell };
  }

  #beside(cell: ReadonlyVec3, side: string): SourceBlock {
    const [width, , length] = this.#size;
    const place = cell.map((start, axis) => start + STEPS[side][axis]);
    const isInside = place.every((value, axis) => value >= 0 && value < this.#size[axis]);
    return this.#palette[isInside ? this.cells[place[0] + width * (place[2] + length * place[1])] : 0];
  }
}
