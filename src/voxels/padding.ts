import type { ReadonlyVec3 } from '../base/space.ts';
import type { CellPacker, CellsAt } from './packed-cells.ts';

/**
 * Unpacks the cube of `size` cells at `origin`, with one layer of padding, into `target`.
 * Returns false if `cellsAt` lacks one of the sections that this needs.
 */
export function unpackPadded(
  packer: CellPacker,
  cellsAt: CellsAt,
  [x, y, z]: ReadonlyVec3,
  size: number,
  target: Uint16Array,
): boolean {
  return packer.unpackCube(cellsAt, [x - 1, y - 1, z - 1], size + 2, target);
}

/** Copies the cube of `side` cells at (x, y, z) out of a larger one. */
export function copyCube(
  source: Uint16Array,
  sourceSide: number,
  [x, y, z]: ReadonlyVec3,
  side: number,
  target: Uint16Array,
): Uint16Array {
  for (let layer = 0, to = 0; layer < side; layer++) {
    for (let row = 0; row < side; row++) {
      const from = x + sourceSide * (z + row + sourceSide * (y + layer));
      for (let cell = 0; cell < side; cell++) target[to++] = source[from + cell];
    }
  }
  return target;
}
