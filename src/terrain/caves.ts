import { Column, COLUMN_LENGTH, columnAt, type ColumnGrid } from './column-grid.ts';
import type { Recipe } from './fields.ts';
import type { Canvas } from './layers.ts';
import { noise3 } from './noise.ts';

/** Caves and ores end this far below sea level. */
export const CAVE_DEPTH = 64;

/**
 * Three noises on a lattice of 4 blocks. Tunnels follow the lines where the first two are both zero, and
 * caverns open where the third is high. They are sheared and stretched, so that no axis shows.
 */
function caveNoise(kind: number, x: number, y: number, z: number, seed: number): number {
  const salt = (seed + Math.imul(kind + 1, 0x3c6ef372)) | 0;
  const cosine = 1100 - kind * 310;
  const sine = 330 + kind * 290;
  const u = Math.imul(x, cosine) + Math.imul(z, sine) + y * 170 + salt;
  const v = Math.imul(z, cosine) - Math.imul(x, sine) - y * 130 + (salt >> 7);
  const height =
    Math.imul(y, 1600 + kind * 210) + Math.imul(x, 140) + Math.imul(z, kind * 150 - 110) + (salt >> 13);
  return noise3(u | 0, height | 0, v | 0, salt);
}

/** A column's own roof, lowered under any water beside it, so that the sea never meets a cave. */
function roofAt({ columns, side }: ColumnGrid, at: number, seaLevel: number): number {
  const height = at + Column.HEIGHT;
  const lowest = Math.min(
    columns[height - COLUMN_LENGTH],
    columns[height + COLUMN_LENGTH],
    columns[height - side * COLUMN_LENGTH],
    columns[height + side * COLUMN_LENGTH],
  );
  const roof = columns[at + Column.ROOF];
  return lowest < seaLevel ? Math.min(roof, lowest - 2) : roof;
}

/** Hollows out a volume at step 1; `carve` in shaders/terrain-fill.wgsl is its twin. */
export class CaveCarver {
  readonly #recipe: Recipe;

  /** The three noises at the eight corners of one lattice cube, by x + 2z + 4y. */
  readonly #corners = new Int32Array(24);

  constructor(recipe: Recipe) {
    this.#recipe = recipe;
  }

  carve(canvas: Canvas, grid: ColumnGrid): void {
    const { seaLevel, seed, tunnelWidth } = this.#recipe;
    const { size, bottom } = canvas;
    let highestRoof = -Infinity;
    for (let at = Column.ROOF; at < grid.columns.length; at += COLUMN_LENGTH) {
      highestRoof = Math.max(highestRoof, grid.columns[at]);
    }
    const low = Math.max(bottom, seaLevel - CAVE_DEPTH);
    const high = Math.min(bottom + size, highestRoof);
    if (low >= high || tunnelWidth === 0) return;

    const [firstX, firstY, firstZ] = [
      (grid.left + grid.margin) >> 2,
      low >> 2,
      (grid.back + grid.margin) >> 2,
    ];
    const width = ((grid.left + grid.margin + size - 1) >> 2) - firstX + 2;
    const depth = ((grid.back + grid.margin + size - 1) >> 2) - firstZ + 2;
    const layers = ((high - 1) >> 2) - firstY + 2;
    const lattice = new Int32Array(width * depth * layers * 3);
    for (let y = 0, at = 0; y < layers; y++) {
      for (let z = 0; z < depth; z++) {
        for (let x = 0; x < width; x++) {
          for (let kind = 0; kind < 3; kind++) {
            lattice[at++] = caveNoise(kind, (firstX + x) << 2, (firstY + y) << 2, (firstZ + z) << 2, seed);
          }
        }
      }
    }
    for (let y = 0; y < layers - 1; y++) {
      for (let z = 0; z < depth - 1; z++) {
        for (let x = 0; x < width - 1; x++) {
          if (!this.#loadCube(lattice, (x + width * (z + depth * y)) * 3, width * 3, width * depth * 3))
            continue;
          this.#carveCube(canvas, grid, (firstX + x) << 2, (firstY + y) << 2, (firstZ + z) << 2);
        }
      }
    }
  }

  /** Fetches a cube's corners, and tells whether any cave can pass between them. Most cubes have none. */
  #loadCube(lattice: Int32Array, first: number, row: number, layer: number): boolean {
    const { tunnelWidth, cavernThreshold } = this.#recipe;
    let tunnel = true;
    let highest = 0;
    for (let kind = 0; kind < 3; kind++) {
      let lowest = 0x7fff;
      highest = -0x7fff;
      for (let corner = 0; corner < 8; corner++) {
        const value =
          lattice[first + kind + (corner & 1) * 3 + ((corner >> 1) & 1) * row + (corner >> 2) * layer];
        this.#corners[kind * 8 + corner] = value;
        lowest = Math.min(lowest, value);
        highest = Math.max(highest, value);
      }
      if (kind < 2 && (lowest >= tunnelWidth || highest <= -tunnelWidth)) tunnel = false;
    }
    return tunnel || highest > cavernThreshold;
  }

  #carveCube(
    { voxels, size, bottom }: Canvas,
    grid: ColumnGrid,
    cubeX: number,
    cubeY: number,
    cubeZ: number,
  ): void {
    const { seaLevel, tunnelWidth, cavernThreshold } = this.#recipe;
    const floor = seaLevel - CAVE_DEPTH;
    for (let place = 0; place < 16; place++) {
      const u = place & 3;
      const v = place >> 2;
      const x = cubeX + u - grid.left - grid.margin;
      const z = cubeZ + v - grid.back - grid.margin;
      if (x < 0 || x >= size || z < 0 || z >= size) continue;
      const roof = roofAt(grid, columnAt(grid, x, z), seaLevel);
      const firstBelow = this.#across(0, u, v);
      const firstAbove = this.#across(4, u, v);
      const secondBelow = this.#across(8, u, v);
      const secondAbove = this.#across(12, u, v);
      const cavernBelow = this.#across(16, u, v);
      const cavernAbove = this.#across(20, u, v);
      const end = Math.min(cubeY + 4, bottom + size, roof);
      for (let y = Math.max(cubeY, bottom, floor); y < end; y++) {
        const up = y & 3;
        const first = (firstBelow * (4 - up) + firstAbove * up) >> 6;
        const second = (secondBelow * (4 - up) + secondAbove * up) >> 6;
        const cavern = (cavernBelow * (4 - up) + cavernAbove * up) >> 6;
        // Caves narrow towards their limits, and are not cut off flat.
        const room = Math.min(roof - y, (y - floor + 1) * 2);
        const width = (tunnelWidth * Math.min(room, 4)) >> 2;
        if (
          first * first + second * second < width * width ||
          cavern > cavernThreshold + Math.max(16 - room, 0) * 160
        ) {
          voxels[x + size * (z + size * (y - bottom))] = 0;
        }
      }
    }
  }

  /** Blends four corners at one height, in 16ths. */
  #across(first: number, u: number, v: number): number {
    const corners = this.#corners;
    const back = corners[first] * (4 - u) + corners[first + 1] * u;
    const front = corners[first + 2] * (4 - u) + corners[first + 3] * u;
    return back * (4 - v) + front * v;
  }
}
