import type { BlockRegistry } from '../blocks/block-registry.ts';
import {
  Biomes,
  CANOPY_HEIGHT,
  CRAG_HEIGHT,
  FAR_SNOW_CELLS,
  groundCells,
  MAX_SOIL_DEPTH,
  seaCells,
} from './biomes.ts';
import { CAVE_DEPTH, CaveCarver } from './caves.ts';
import {
  Column,
  COLUMN_LENGTH,
  type ColumnArea,
  columnArea,
  type ColumnGrid,
  columnKey,
} from './column-grid.ts';
import type { Recipe } from './fields.ts';
import { buildFloraTable, Stamp, stampOf, TREE_LEVELS } from './flora.ts';
import type { VolumeRequest } from './generator.ts';
import { BLOCK, Land, type Lattice, sampleLattice, SEA_DEPTH } from './landform.ts';
import { layGround } from './layers.ts';
import { blockId, materialIds } from './materials.ts';
import { placeOres } from './ores.ts';
import { Recent } from './recent.ts';
import { TREE_HEIGHT } from './tree-shapes.ts';
import { forEachSite, hasTree, plantTrees } from './trees.ts';
import { levelOf } from './volume.ts';

const WIDE_STEP = 8;

/** Nothing but air lies at or above this height, at step 1. */
export function skyHeightOf({ seaLevel, height }: Pick<Recipe, 'seaLevel' | 'height'>): number {
  return seaLevel + height + CRAG_HEIGHT + TREE_HEIGHT;
}

/** Limits of a stack of volumes, in cells: only stone lies below `stone`, and only air from `air` up. */
interface Limits {
  readonly stone: number;
  readonly air: number;
}

/** The default terrain on the CPU: the twin of the compute shader, block for block. */
export class Landscape {
  readonly recipe: Recipe;
  readonly #flora = buildFloraTable();
  readonly #biomes: Biomes;
  readonly #caves: CaveCarver;
  readonly #grids = new Recent<ColumnGrid>(24);
  readonly #limits = new Recent<Limits>(4096);

  constructor(recipe: Recipe) {
    this.recipe = recipe;
    this.#biomes = new Biomes(recipe, this.#flora);
    this.#caves = new CaveCarver(recipe);
  }

  generate(request: VolumeRequest, voxels: Uint16Array, blocks: BlockRegistry): void {
    const grid = this.#columns(request);
    const canvas = {
      voxels,
      size: request.size,
      bottom: request.origin[1] >> grid.level,
      ids: materialIds(blocks),
    };
    layGround(canvas, grid, seaCells(this.recipe.seaLevel, grid.level));
    if (grid.level === 0) {
      this.#caves.carve(canvas, grid);
      placeOres(canvas, grid, this.recipe);
    }
    if (grid.level < TREE_LEVELS) plantTrees(canvas, grid, this.#flora, this.recipe.seed);
  }

  #columns(request: VolumeRequest): ColumnGrid {
    return this.#grids.get(columnKey(request), () => {
      const area = columnArea(request);
      const { left, back, side } = area;
      const lattice = sampleLattice(this.recipe, area);
      const columns = new Int16Array(side * side * COLUMN_LENGTH);
      for (let z = 0; z < side; z++) {
        for (let x = 0; x < side; x++) {
          this.#biomes.describe(lattice, left + x, back + z, columns, (x + z * side) * COLUMN_LENGTH);
        }
      }
      return { ...area, columns };
    });
  }

  uniformBlock(request: VolumeRequest, blocks: BlockRegistry): number | undefined {
    const { origin, size, step } = request;
    const { seaLevel } = this.recipe;
    const bottom = origin[1] >> levelOf(step);
    // Whole bands are settled without looking at the land.
    if (origin[1] >= skyHeightOf(this.recipe) + 2 * (step - 1)) return 0;
    if ((bottom + size) * step <= seaLevel - CAVE_DEPTH - FAR_SNOW_CELLS * (step - 1))
      return blockId(blocks, 'stone');
    // Below the sea's surface, near rock has caves, and a wide volume nearly always meets a sea bed.
    const mayMeetSeaBed = step >= WIDE_STEP && (bottom + size) * step > seaLevel - SEA_DEPTH;
    if (origin[1] < seaLevel && (step === 1 || mayMeetSeaBed)) return undefined;

    const limits = this.#limits.get(columnKey(request), () => this.#measure(request));
    if (bottom >= limits.air) return 0;
    return step > 1 && bottom + size <= limits.stone ? blockId(blocks, 'stone') : undefined;
  }

  /** Needs only the lattice, whose range holds every column, and the few columns where trees may stand. */
  #measure(request: VolumeRequest): Limits {
    const { seaLevel } = this.recipe;
    const area = columnArea(request);
    const { level } = area;
    const lattice = sampleLattice(this.recipe, area);
    let [lowest, highest, roughest] = [Infinity, -Infinity, 0];
    for (let at = 0; at < lattice.points.length; at += 4) {
      lowest = Math.min(lowest, lattice.points[at + Land.ALTITUDE]);
      highest = Math.max(highest, lattice.points[at + Land.ALTITUDE]);
      roughest = Math.max(roughest, lattice.points[at + Land.ROUGHNESS]);
    }
    const crags = ((roughest * CRAG_HEIGHT * BLOCK) >> 12) + 1;
    const floor = seaLevel + ((lowest - crags + BLOCK / 2) >> 6);
    const summit = seaLevel + ((highest + crags + BLOCK / 2) >> 6);
    const soilDepth = Math.min(Math.max(summit - seaLevel, 4), MAX_SOIL_DEPTH);
    const stone = groundCells(floor, seaLevel, level) - Math.max(soilDepth >> level, FAR_SNOW_CELLS);

    if (summit < seaLevel) return { stone, air: seaCells(seaLevel, level) };
    if (level >= TREE_LEVELS) return { stone, air: groundCells(summit + CANOPY_HEIGHT, seaLevel, level) };
    const plants = groundCells(summit, seaLevel, level) + (level === 0 ? 1 : 0);
    return { stone, air: Math.max(plants, this.#treetops(lattice, area)) };
  }

  #treetops(lattice: Lattice, area: ColumnArea): number {
    const column = new Int16Array(COLUMN_LENGTH);
    let highest = -Infinity;
    forEachSite(area, this.recipe.seed, (cellX, cellZ, bits) => {
      this.#biomes.describe(lattice, cellX, cellZ, column, 0);
      if (!hasTree(column, 0, bits)) return;
      const stamp = stampOf(this.#flora, column[Column.FLORA], bits, area.level);
      highest = Math.max(highest, column[Column.HEIGHT] + this.#flora[stamp + Stamp.HEIGHT]);
    });
    return highest;
  }
}
