import { createNoise2D, type NoiseFunction2D } from 'simplex-noise';
import type { BlockRegistry } from '../blocks/block-registry.ts';
import { type Canvas, columnArea, columnAt, type ColumnGrid } from './column-grid.ts';
import { FOREST_TREES, Material, ONE, TREE_LEVELS } from './constants.ts';
import { canopyOf } from './flora.ts';
import type { VolumeRequest } from './generator.ts';
import { HILL_HEIGHT, type Island, islandsNear, ROOT_DEPTH, TIERS } from './island-layout.ts';
import { materialIds } from './materials.ts';
import { findTrees, plantTrees } from './trees.ts';
import { cellsBelow, meadowPlant } from './twin/biomes.ts';
import { clamp, hash } from './twin/noise.ts';

/** A pond fills the part of an island that lies further inland than this. */
const POND_SHORE = 0.56;

/** The blocks of the floating islands: simplex noise gives each its outline, hills and hanging roots. */
export class Archipelago {
  readonly #seed: number;
  readonly #noise: NoiseFunction2D;

  constructor(seed: number) {
    let draws = 0;
    this.#seed = seed;
    this.#noise = createNoise2D(() => (hash(draws++, 2, 0, seed) >>> 0) / 2 ** 32);
  }

  /** By tier. Islands smaller than a cell are left out. */
  islands({ origin, size, step }: VolumeRequest): Island[][] {
    // Rounding to cells can move an island's blocks by up to two cells.
    const slack = 2 * (step - 1);
    const corner = origin.map((low) => low - slack);
    return TIERS.map(({ radius }, tier) =>
      radius[1] * 2 < step ? [] : islandsNear(tier, corner, size * step + 2 * slack, this.#seed),
    );
  }

  generate(request: VolumeRequest, voxels: Uint16Array, blocks: BlockRegistry): void {
    const area = columnArea(request);
    const { level, left, back, side } = area;
    const canvas = {
      voxels,
      size: request.size,
      bottom: request.origin[1] >> level,
      ids: materialIds(blocks),
    };
    for (const islands of this.islands(request)) {
      if (islands.length === 0) continue;
      const plane = (): Int16Array => new Int16Array(side * side);
      const grid = { ...area, heights: plane(), trees: plane(), flora: plane() };
      for (const island of islands) {
        const { x, z, radius } = island;
        const [right, front] = [
          Math.min((x + radius) >> level, left + side - 1),
          Math.min((z + radius) >> level, back + side - 1),
        ];
        for (let cellZ = Math.max((z - radius) >> level, back); cellZ <= front; cellZ++) {
          for (let cellX = Math.max((x - radius) >> level, left); cellX <= right; cellX++) {
            this.#buildColumn(canvas, grid, island, cellX, cellZ);
          }
        }
      }
      if (level < TREE_LEVELS) plantTrees(canvas, findTrees(grid, this.#seed), area.margin);
    }
  }

  /** Draws one column of an island, and notes in the grid what may grow on it. */
  #buildColumn(
    { voxels, size, bottom, ids }: Canvas,
    grid: ColumnGrid,
    island: Island,
    cellX: number,
    cellZ: number,
  ): void {
    const { level, margin } = grid;
    const { radius } = island;
    const noise = this.#noise;
    const step = 1 << level;
    const x = cellX * step + (step >> 1);
    const z = cellZ * step + (step >> 1);
    const u = (x - island.x) / radius;
    const v = (z - island.z) / radius;
    // Each island reads its own part of the noise, at its own scale.
    const noiseU = u + (island.x % 251);
    const noiseV = v + (island.z % 241);
    const outline = 0.8 + 0.14 * noise(noiseU * 0.9, noiseV * 0.9) + 0.06 * noise(noiseU * 2.6, noiseV * 2.6);
    const inland = 1 - Math.sqrt(u * u + v * v) / outline;
    if (inland <= 0) return;

    const hill = (0.5 + 0.5 * noise(noiseV * 1.2, noiseU * 1.2)) * radius * HILL_HEIGHT;
    const rise = island.hasPond ? Math.min(inland, Math.max(POND_SHORE - inland, 0)) * 1.4 : inland;
    const basin = island.hasPond ? clamp((inland - POND_SHORE) * 22, 0, 5) : 0;
    const surface = island.y + Math.floor(Math.min(inland * 14, 3) + hill * rise - basin);
    const spikes = 1 - Math.abs(noise(x / 21, z / 21));
    const depth = Math.sqrt(inland) * 0.25 + inland * (0.35 + 0.4 * spikes * spikes);
    const height = cellsBelow(surface, level);
    const root = Math.min(cellsBelow(island.y - Math.ceil(depth * radius * ROOT_DEPTH), level), height - 1);
    const water = basin > 0 ? cellsBelow(island.y + 2, level) : height;

    const woods = noise(x / 47, z / 47);
    const trees = basin > 0 || inland * radius < 2 ? 0 : woods > 0.1 || radius < 12 ? 170 : 14;
    const volumeX = cellX - grid.left - margin;
    const volumeZ = cellZ - grid.back - margin;
    const at = columnAt(grid, volumeX, volumeZ);
    grid.heights[at] = height;
    grid.trees[at] = trees;
    grid.flora[at] = island.flora;
    if (Math.min(volumeX, volumeZ) < 0 || Math.max(volumeX, volumeZ) >= size) return;

    let top: number = basin > 0 ? Material.SAND : Material.GRASS;
    if (level >= TREE_LEVELS && trees > FOREST_TREES) top = canopyOf(island.flora);
    const soil = height - 1 - ((2 + Math.floor(spikes * 3)) >> level);
    const bits = hash(x, 0, z, this.#seed);
    const glows = level === 0 && inland > 0.3 && spikes > 0.9 && (bits & 0x700) === 0;
    const plant =
      level > 0 || basin > 0
        ? Material.AIR
        : meadowPlant(bits & 255, (woods * ONE) >> 1, Math.floor(u * ONE));
    for (let y = Math.max(root, bottom); y <= Math.max(height, water - 1) && y < bottom + size; y++) {
      let material = y < water ? Material.WATER : plant;
      if (y < soil) material = glows && y < root + 2 ? Material.CRYSTAL_ORE : Material.STONE;
      else if (y < height) material = y === height - 1 ? top : Material.DIRT;
      if (material !== Material.AIR) voxels[volumeX + size * (volumeZ + size * (y - bottom))] = ids[material];
    }
  }
}
