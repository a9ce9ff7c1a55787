import { type CellPacker, type PackedCells, rowNumberAt, slotInRow } from './packed-cells.ts';
import { indexInSection, type ReadonlyVec3, SECTION_VOLUME } from '../base/space.ts';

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
  const [left, bottom, back] = [origin[0] - 1, origin[1] - 1, origin[2] - 1];
  // A whole section goes through the kernel, and first, because that overwrites the padding.
  const whole = size === 32 ? cellsAt(origin[0] >> 5, origin[1] >> 5, origin[2] >> 5) : undefined;
  if (whole !== undefined) packer.unpack(whole, target, side);

  for (let y = bottom, height = 0; y < bottom + side; y += height) {
    height = Math.min(bottom + side - y, 32 - (y & 31));
    for (let z = back, depth = 0; z < back + side; z += depth) {
      depth = Math.min(back + side - z, 32 - (z & 31));
      for (let x = left, width = 0; x < left + side; x += width) {
        width = Math.min(left + side - x, 32 - (x & 31));
        const cells = cellsAt(x >> 5, y >> 5, z >> 5);
        if (cells === undefined) return false;
        const to = x - left + side * (z - back + side * (y - bottom));
        if (cells !== whole || (typeof cells !== 'number' && width * height * depth < SECTION_VOLUME))
          copyBox(cells, indexInSection(x, y, z), width, height, depth, target, to, side);
      }
    }
  }
  return true;
}

/** Copies a box of cells, given by its first index and its sides, into a cube `side` cells wide. */
function copyBox(
  cells: PackedCells,
  from: number,
  width: number,
  height: number,
  depth: number,
  target: Uint16Array,
  to: number,
  side: number,
): void {
  for (let y = 0; y < height; y++) {
    for (let z = 0; z < depth; z++) {
      const row = to + side * (z + side * y);
      if (typeof cells === 'number') for (let x = 0; x < width; x++) target[row + x] = cells;
      else {
        const number = rowNumberAt(cells, (from >> 5) + z + (y << 5));
        for (let x = 0; x < width; x++)
          target[row + x] = cells.palette[slotInRow(cells, number, (from & 31) + x)];
      }
    }
  }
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
