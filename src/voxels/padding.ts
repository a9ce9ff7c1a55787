import { forEachPoint } from './grid-map.ts';
import type { CellPacker, PackedCells } from './packed-cells.ts';
import { indexInSection, type ReadonlyVec3 } from '../base/space.ts';

/**
 * Unpacks the cube of `size` cells at `origin`, with one layer of padding, into `target`.
 * Returns false if `cellsAt` lacks one of the sections that this needs.
 */
export function unpackPadded(
  packer: CellPacker,
  cellsAt: (sectionX: number, sectionY: number, sectionZ: number) => PackedCells | undefined,
  origin: ReadonlyVec3,
  size: number,
  target: Uint16Array,
): boolean {
  const side = size + 2;
  const [left, bottom, back] = origin.map((low) => low - 1);
  let isComplete = true;
  const [low, high] = [-1, size].map((offset) => origin.map((part) => (part + offset) >> 5));
  forEachPoint(low, high, (sectionX, sectionY, sectionZ) => {
    const cells = cellsAt(sectionX, sectionY, sectionZ);
    if (cells === undefined) {
      isComplete = false;
      return;
    }
    const x = Math.max(left, sectionX * 32);
    const y = Math.max(bottom, sectionY * 32);
    const z = Math.max(back, sectionZ * 32);
    const width = Math.min(left + side, sectionX * 32 + 32) - x;
    const height = Math.min(bottom + side, sectionY * 32 + 32) - y;
    const depth = Math.min(back + side, sectionZ * 32 + 32) - z;
    const to = x - left + side * (z - back + side * (y - bottom));
    packer.copyBox(cells, indexInSection(x, y, z), width, height, depth, target, to, side);
  });
  return isComplete;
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
