import { columnArea, columnKey } from '../../terrain/column-grid.ts';
import { MATERIAL_COUNT, TREE_RADIUS } from '../../terrain/constants.ts';
import type { VolumeRequest } from '../../terrain/generator.ts';
import { type Recipe, RECIPE_WORDS } from '../../terrain/recipe.ts';
import { latticeShift, squaresUnder } from '../../terrain/twin/biomes.ts';

export const MAX_BATCH = 64;
export const MAX_SIZE = 34;
export const WORKGROUP = 64;

/** The room that each stack or volume has in the buffers between the passes. */
export const STACK_COLUMNS = (MAX_SIZE + 2 * TREE_RADIUS) ** 2;
export const LATTICE_POINTS = ((MAX_SIZE + TREE_RADIUS) / 2 + 3) ** 2;
export const CAVE_SIDE = Math.ceil((MAX_SIZE - 1) / 4) + 2;
export const CAVE_POINTS = CAVE_SIDE ** 3;

// Where the members of `Batch` in shaders/terrain-batch.wgsl start, in words.
const STACKS = RECIPE_WORDS;
const VOLUMES = STACKS + MAX_BATCH * 8;
const IDS = VOLUMES + MAX_BATCH * 4;

/** The words of `Batch`, rounded up to its alignment. */
export function batchLength(): number {
  return IDS + Math.ceil(MATERIAL_COUNT / 4) * 4;
}

/** Voxels are written in pairs, so an odd size is generated one larger and cropped. */
function evenSize(size: number): number {
  return size + (size & 1);
}

export interface Batch {
  readonly words: Int32Array<ArrayBuffer>;
  /** For each pass, the threads that its largest item needs, and the number of items. */
  readonly work: readonly (readonly [threads: number, items: number])[];
  readonly outputBytes: number;
}

export function packBatch(recipe: Recipe, ids: Uint16Array, requests: readonly VolumeRequest[]): Batch {
  const words = new Int32Array(batchLength());
  words.set(recipe.words);
  words.set(ids, IDS);

  const stacks = new Map<string, number>();
  let [points, columns, cavePoints, pairs, outputWords] = [0, 0, 0, 0, 0];
  requests.forEach((given, index) => {
    const request = { ...given, size: evenSize(given.size) };
    const key = columnKey(request);
    const area = columnArea(request);
    if (!stacks.has(key)) {
      const shift = latticeShift(area.level);
      const latticeSide = squaresUnder(area.left, area.back, area.side, shift) + 2;
      const stack = [
        area.left,
        area.back,
        (area.left >> shift) - 1,
        (area.back >> shift) - 1,
        area.side,
        latticeSide,
        area.level,
        area.margin,
      ];
      words.set(stack, STACKS + stacks.size * 8);
      stacks.set(key, stacks.size);
      points = Math.max(points, latticeSide ** 2);
      columns = Math.max(columns, area.side ** 2);
    }
    words.set(
      [stacks.get(key)!, request.origin[1] >> area.level, request.size, outputWords],
      VOLUMES + index * 4,
    );
    if (area.level === 0) cavePoints = CAVE_POINTS;
    pairs = Math.max(pairs, request.size ** 2 / 2);
    outputWords += request.size ** 3 / 2;
  });
  return {
    words,
    work: [
      [points, stacks.size],
      [columns, stacks.size],
      [cavePoints, requests.length],
      [pairs, requests.length],
    ],
    outputBytes: outputWords * 4,
  };
}

/** Finds each volume in the shader's output. */
export function unpackVolumes(output: Uint16Array, requests: readonly VolumeRequest[]): Uint16Array[] {
  let end = 0;
  return requests.map(({ size }) => {
    const side = evenSize(size);
    const start = end;
    end += side ** 3;
    if (side === size) return output.subarray(start, end);
    const voxels = new Uint16Array(size ** 3);
    for (let row = 0; row < size * size; row++) {
      const from = start + ((row % size) + Math.floor(row / size) * side) * side;
      voxels.set(output.subarray(from, from + size), row * size);
    }
    return voxels;
  });
}
