import { type Kernel, tryKernel } from '../base/kernel.ts';
import { columnArea, type ColumnGrid, columnKey } from './column-grid.ts';
import { FLORA_COUNT, TREE_LEVELS } from './constants.ts';
import { canopyOf } from './flora.ts';
import type { VolumeRequest } from './generator.ts';
import { KERNEL_TEXT } from './kernel.generated.ts';
import { placeOres, type Roofs } from './ores.ts';
import type { Recipe } from './recipe.ts';
import { findTrees, plantTrees, type Tree } from './trees.ts';
import { useMemory } from './twin/lanes.ts';
import * as at from './twin/memory.ts';
import * as plainPasses from './twin/passes.ts';

/** The smooth land at a square of points, row by row. */
export type Land = Readonly<Record<'altitude' | 'heat' | 'moisture', Int32Array>>;

/** Limits of volumes that differ only in height, in cells: only stone lies below `stone`, and only air from `air` up. */
export interface Limits {
  stone: number;
  air: number;
}

/** The columns under such volumes, in the twin's memory. */
interface Stack extends Roofs, Limits {
  readonly address: number;
  readonly trees: readonly Tree[];
}

/** Runs the passes in twin/: as the SIMD kernel, or as plain TypeScript where WebAssembly is forbidden. */
class Twin {
  readonly #passes: typeof plainPasses;
  readonly #words: Int32Array;
  readonly #cells: Int16Array;
  readonly #voxels: Uint16Array;
  /** The oldest first. */
  readonly #stacks = new Map<string, Stack>();
  #recipe: Recipe | undefined;

  constructor() {
    const kernel = tryKernel<Kernel & typeof plainPasses>(KERNEL_TEXT);
    const buffer = kernel?.memory.buffer ?? new ArrayBuffer(at.MEMORY_BYTES);
    useMemory(buffer);
    this.#passes = kernel ?? plainPasses;
    this.#words = new Int32Array(buffer);
    this.#cells = new Int16Array(buffer);
    this.#voxels = new Uint16Array(buffer, at.VOXELS, at.MAX_TILE ** 3);
    for (let flora = 0; flora < FLORA_COUNT; flora++) this.#words[at.CANOPIES / 4 + flora] = canopyOf(flora);
  }

  load(recipe: Recipe): this {
    if (recipe === this.#recipe) return this;
    this.#recipe = recipe;
    this.#words.set(recipe.words, at.SEED / 4);
    this.#stacks.clear();
    return this;
  }

  /** Positions are in blocks, and `side` is at most `MAX_SIDE`. */
  sample(left: number, back: number, spacing: number, side: number): Land {
    this.#passes.sampleLand(left, back, spacing, side);
    const copy = (plane: number): Int32Array => this.#words.slice(plane / 4, plane / 4 + side * side);
    return { altitude: copy(at.ALTITUDE), heat: copy(at.HEAT), moisture: copy(at.MOISTURE) };
  }

  stack(tile: VolumeRequest): Stack {
    const key = columnKey(tile);
    const known = this.#stacks.get(key);
    if (known) return known;
    let address = at.STACKS + this.#stacks.size * at.STACK_BYTES;
    if (this.#stacks.size === at.STACK_COUNT) {
      const [[oldestKey, oldest]] = this.#stacks;
      this.#stacks.delete(oldestKey);
      address = oldest.address;
    }
    const stack = this.#describe(tile, address);
    this.#stacks.set(key, stack);
    return stack;
  }

  #describe(tile: VolumeRequest, address: number): Stack {
    const { level, margin, left, back, side } = columnArea(tile);
    this.#words.set([level, margin, left, back, side], (address + at.LEVEL) / 4);
    this.#passes.describeColumns(address);
    const word = (offset: number): number => this.#words[(address + offset) >> 2];
    const plane = (offset: number): Int16Array => this.#cells.subarray((address + offset) >> 1);
    const grid: ColumnGrid = {
      level,
      margin,
      left,
      back,
      side,
      heights: plane(at.HEIGHT),
      trees: plane(at.TREES),
      flora: plane(at.FLORA),
    };
    const trees = level < TREE_LEVELS ? findTrees(grid, this.#recipe!.seed) : [];
    let [stone, air] = [word(at.LOWEST_SOIL), word(at.HIGHEST_COVER)];
    for (const { y, top } of trees) {
      stone = Math.min(stone, y);
      air = Math.max(air, top);
    }
    return {
      level,
      margin,
      left,
      back,
      side,
      address,
      trees,
      stone,
      air,
      roofs: plane(at.ROOF),
      highestRoof: word(at.HIGHEST_ROOF),
    };
  }

  /** The tile's block ids, which the next call overwrites. */
  generate(tile: VolumeRequest, ids: Uint16Array): Uint16Array {
    const stack = this.stack(tile);
    const { size } = tile;
    const bottom = tile.origin[1] >> stack.level;
    const canvas = { voxels: this.#voxels, size, bottom, ids };
    this.#words.set(ids, at.IDS / 4);
    this.#passes.layGround(stack.address, bottom);
    if (stack.level === 0) {
      this.#passes.carveCaves(stack.address, bottom);
      placeOres(canvas, stack, this.#recipe!);
    }
    plantTrees(canvas, stack.trees, stack.margin);
    return this.#voxels.subarray(0, size ** 3);
  }
}

let shared: Twin | undefined;

/** The twin, ready for a recipe. One serves all the generators of a thread. */
export function twinFor(recipe: Recipe): Twin {
  return (shared ??= new Twin()).load(recipe);
}
