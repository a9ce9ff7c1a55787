import type { Surroundings } from '../../lighting/section-light.ts';
import { packedBytes, type PackedCells } from '../../voxels/packed-cells.ts';
import type { BufferPool } from './buffer-pool.ts';

/*
 * Surroundings in one buffer, which is transferred far more quickly than its 36 arrays are cloned:
 * y, the nine columns' heights, and for each section either (UNIFORM, id) or
 * (bitsLog, palette length, words' length, palette, words).
 */
const UNIFORM = -1;

export function flattenSurroundings({ y, blocks, heights }: Surroundings, buffers: BufferPool): Int32Array {
  const bytes = blocks.reduce<number>((sum, cells) => sum + 12 + packedBytes(cells), 4 + 9 * 4096);
  const flat = new Int32Array(buffers.take(bytes));
  let end = 0;
  const write = (values: ArrayLike<number>): void => {
    flat.set(values, end);
    end += values.length;
  };
  write([y]);
  heights.forEach(write);
  for (const cells of blocks) {
    if (typeof cells === 'number') write([UNIFORM, cells]);
    else {
      write([cells.bitsLog, cells.palette.length, cells.words.length, ...cells.palette]);
      write(cells.words);
    }
  }
  return flat;
}

export function readSurroundings(flat: Int32Array): Surroundings {
  let end = 0;
  const read = (count: number): Int32Array<ArrayBuffer> =>
    flat.subarray(end, (end += count)) as Int32Array<ArrayBuffer>;
  const [y] = read(1);
  const heights = Array.from({ length: 9 }, () => read(1024));
  const blocks = Array.from({ length: 27 }, (): PackedCells => {
    const [bitsLog, count] = read(2);
    if (bitsLog === UNIFORM) return count;
    const [length] = read(1);
    return { palette: [...read(count)], bitsLog, words: read(length), revision: 0 };
  });
  return { y, blocks, heights };
}
