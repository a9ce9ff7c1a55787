import { columnArea, columnKey } from '../../terrain/column-grid.ts';
import { MATERIAL_COUNT, TREE_RADIUS } from '../../terrain/constants.ts';
import type { VolumeRequest } from '../../terrain/generator.ts';
import { type Recipe, RECIPE_WORDS } from '../../terrain/recipe.ts';
import { latticeShift, squaresUnder } from '../../terrain/twin/biomes.ts';

export const MAX_BATCH = 64;
export const MAX_SIZE = 34;
export const WORKGROUP = 64;

/** Rows are whole words, and at step 1 they start on the cave lattice. */
const MAX_WIDTH = Math.ceil((MAX_SIZE + 3) / 4) * 4;

/** The room that each stack or volume has in the buffers between the passes. */
export const STACK_COLUMNS = (MAX_WIDTH + 2 * TREE_RADIUS) ** 2;
export const LATTICE_POINTS = ((MAX_WIDTH + TREE_RADIUS) / 2 + 3) ** 2;
export const CAVE_SIDE = MAX_WIDTH / 4 + 1;
export const CAVE_POINTS = CAVE_SIDE ** 3;
export const OUTPUT_BYTES = MAX_BATCH * MAX_WIDTH * MAX_SIZE ** 2;

// Where the members of `Batch` in shaders/terrain-batch.wgsl start, in words.
const STACKS = RECIPE_WORDS;
const VOLUMES = STACKS + MAX_BATCH * 8;
const IDS = VOLUMES + MAX_BATCH * 4;

/** The words of `Batch`, rounded up to its alignment. */
export function batchLength(): number {
  return IDS + Math.ceil(MATERIAL_COUNT / 4) * 4;
}

/** The rows that the shader writes for a request: their cells, and how many come before the wanted ones. */
function rowsOf({ origin, size, step }: VolumeRequest): { width: number; lead: number } {
  const lead = step === 1 ? origin[0] & 3 : 0;
  return { width: (lead + size + 3) & ~3, lead };
}

/** The shader writes bytes: the ids themselves if they fit, and otherwise materials. */
function fitsBytes(ids: Uint16Array): boolean {
  return ids.every((id) => id < 256);
}

/** Block ids, indexed as `generate` does. */
export type GpuVolume = Uint8Array | Uint16Array;

export interface Batch {
  readonly words: Int32Array<ArrayBuffer>;
  /** For each pass, the threads that its largest item needs, and the number of items. */
  readonly work: readonly (readonly [threads: number, items: number])[];
  readonly outputBytes: number;
}

export function packBatch(recipe: Recipe, ids: Uint16Array, requests: readonly VolumeRequest[]): Batch {
  const words = new Int32Array(batchLength());
  words.set(recipe.words);
  words.set(fitsBytes(ids) ? ids : ids.map((_, material) => material), IDS);

  const stacks = new Map<string, number>();
  let [points, columns, cavePoints, shafts, outputWords] = [0, 0, 0, 0, 0];
  requests.forEach((request, index) => {
    const { origin, size, step } = request;
    const { width, lead } = rowsOf(request);
    const widened: VolumeRequest = { origin: [origin[0] - lead, 0, origin[2]], size: width, step };
    const key = columnKey(widened);
    const area = columnArea(widened);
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
    words.set([stacks.get(key)!, origin[1] >> area.level, size, outputWords], VOLUMES + index * 4);
    const pointsAlong = (axis: number): number => (((origin[axis] & 3) + size - 1) >> 2) + 2;
    if (step === 1) cavePoints = Math.max(cavePoints, pointsAlong(0) * pointsAlong(1) * pointsAlong(2));
    shafts = Math.max(shafts, (width / 4) * size);
    outputWords += (width / 4) * size * size;
  });
  return {
    words,
    work: [
      [points, stacks.size],
      [columns, stacks.size],
      [cavePoints, requests.length],
      [shafts, requests.length],
    ],
    outputBytes: outputWords * 4,
  };
}

/** Finds each volume in the shader's output, and closes the gaps between its rows in place. */
export function unpackVolumes(
  output: Uint8Array,
  ids: Uint16Array,
  requests: readonly VolumeRequest[],
): GpuVolume[] {
  const holdsIds = fitsBytes(ids);
  let end = 0;
  return requests.map((request) => {
    const { size } = request;
    const { width, lead } = rowsOf(request);
    const start = end;
    end += width * size * size;
    for (let row = 0; row < size * size && width !== size; row++) {
      const from = start + row * width + lead;
      output.copyWithin(start + row * size, from, from + size);
    }
    const bytes = output.subarray(start, start + size ** 3);
    if (holdsIds) return bytes;
    const voxels = new Uint16Array(bytes.length);
    for (let index = 0; index < bytes.length; index++) voxels[index] = ids[bytes[index]];
    return voxels;
  });
}
