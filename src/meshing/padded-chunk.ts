import { checkChoice, describe } from '../base/check.ts';
import { CHUNK_SIZES } from '../base/space.ts';

/** A chunk with one layer of its neighbours all round, indexed x + P * (z + P * y) where P = size + 2. */
export interface PaddedChunk {
  /** 8, 16 or 32. */
  readonly size: number;
  /** Block ids. */
  readonly voxels: Uint16Array;
  /** Per cell sky:4 red:4 green:4 blue:4, from the highest bit. With it, records carry smoothed light. */
  readonly light?: Uint16Array | undefined;
}

export function checkChunk(chunk: PaddedChunk): void {
  if (typeof chunk !== 'object' || chunk === null) {
    throw new TypeError(`A chunk must be { size, voxels }, but is ${describe(chunk)}.`);
  }
  checkChoice('size', chunk.size, CHUNK_SIZES);
  checkCells('voxels', chunk.voxels, chunk.size);
  if (chunk.light !== undefined) checkCells('light', chunk.light, chunk.size);
}

function checkCells(name: string, cells: unknown, size: number): void {
  if (!(cells instanceof Uint16Array)) {
    const found = ArrayBuffer.isView(cells) ? `of the type ${cells.constructor.name}` : describe(cells);
    throw new TypeError(`${name} must be a Uint16Array, but is ${found}.`);
  }
  const side = size + 2;
  if (cells.length !== side * side * side) {
    throw new RangeError(
      `${name} must hold ${side}³ = ${side ** 3} cells for size ${size} and its padding, but holds ${cells.length}.`,
    );
  }
}

export function checkBlockIds({ size, voxels }: PaddedChunk, blockCount: number): void {
  for (let index = 0; index < voxels.length; index++) {
    if (voxels[index] < blockCount) continue;
    const side = size + 2;
    const cell = [index % side, Math.floor(index / side ** 2), Math.floor(index / side) % side];
    throw new RangeError(
      `voxels[${index}], the cell (${cell.map((padded) => padded - 1).join(', ')}), holds the unknown block id ` +
        `${voxels[index]}. The registry's ids run from 0 to ${blockCount - 1}.`,
    );
  }
}

/** The index of a cell, whose coordinates run from −1 to `size`. */
export function paddedIndex(size: number, x: number, y: number, z: number): number {
  return x + 1 + (size + 2) * (z + 1 + (size + 2) * (y + 1));
}

/** How far apart neighbours along an axis lie. */
export function strideOf(size: number, axis: number): number {
  if (axis === 0) return 1;
  return axis === 1 ? (size + 2) * (size + 2) : size + 2;
}
