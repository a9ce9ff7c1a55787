/*
 * A chunk as it looks from afar. Each column of cells follows the line of blocks at its centre, with every
 * run of ground or fluid rounded to whole cells, and at least one: a roof or a river stays. Caves are filled
 * in, since their faces could never be seen. Walls are looked for along the column's diagonal too.
 */
import { sourceBlock } from '../source-block.ts';
import type { Chunk } from './chunk.ts';
import { SEA_LEVEL } from './save-files.ts';
import { BULK, type States } from './states.ts';

/** Under this much rock, and below the sea, all is taken for solid. */
const CAVE_ROOF = 4;

export interface CoarseChunk {
  /** Columns along each side: 1 where a cell is as wide as the chunk, or wider. */
  readonly side: number;
  /** The height of its lowest layer, in cells. */
  readonly bottom: number;
  /** States, indexed x + side (z + side y). */
  readonly cells: Uint16Array;
}

export class Coarsener {
  readonly #states: States;
  readonly #water: number;
  readonly #snow: number;

  constructor(states: States) {
    this.#states = states;
    this.#water = states.of(sourceBlock('water'));
    this.#snow = states.of(sourceBlock('snow_block'));
  }

  coarsen(chunk: Chunk, step: number): CoarseChunk {
    const [side, width] = [Math.max(1, 16 / step), Math.min(step, 16)];
    const bottom = Math.floor(chunk.bottom / step) - 1;
    const line = new Uint16Array(Math.ceil(chunk.top / step) - bottom);
    const cells = new Uint16Array(side * side * line.length);
    for (let column = 0; column < side * side; column++) {
      const [x, z] = [(column % side) * width, Math.floor(column / side) * width];
      this.#followLine(chunk, x + width / 2, z + width / 2, step, line.fill(0), bottom);
      if (step < 16)
        for (let along = 0; along < step; along++)
          this.#addWalls(chunk, x + along, z + along, step, line, bottom);
      for (let y = 0; y < line.length; y++) cells[column + side * side * y] = line[y];
    }
    return { side, bottom, cells };
  }

  #followLine(chunk: Chunk, x: number, z: number, step: number, line: Uint16Array, bottom: number): void {
    const states = this.#states;
    for (let y = chunk.top - 1; y >= chunk.bottom;) {
      const surface = chunk.at(x, y, z);
      if (states.bulkOf(surface) < BULK.fluid) {
        y--;
        continue;
      }
      const isFluid = states.bulkOf(surface) === BULK.fluid;
      const top = y + 1;
      for (let rock = 0; y >= chunk.bottom; y--) {
        const bulk = states.bulkOf(chunk.at(x, y, z));
        if (isFluid ? bulk !== BULK.fluid : bulk <= BULK.fluid) break;
        if (bulk === BULK.rock && ++rock >= CAVE_ROOF && y < SEA_LEVEL) y = chunk.bottom;
      }
      const { name } = states.blocks[surface];
      const isSnowy =
        !name.endsWith('_leaves') && states.blocks[chunk.at(x, top, z)].name === 'minecraft:snow';
      let shown = isFluid
        ? name === 'minecraft:lava'
          ? states.of(sourceBlock(name))
          : this.#water
        : isSnowy
          ? this.#snow
          : surface;
      const high = Math.round(top / step) - 1;
      for (let cell = high, low = Math.min(Math.round((y + 1) / step), high); cell >= low; cell--) {
        const centre = chunk.at(x, cell * step + step / 2, z);
        if (!isFluid && cell < high && states.bulkOf(centre) > BULK.fluid) shown = centre;
        line[cell - bottom] ||= shown;
      }
    }
  }

  /** An empty cell takes a block of which this line has half a cell's height, above the ground. */
  #addWalls(chunk: Chunk, x: number, z: number, step: number, line: Uint16Array, bottom: number): void {
    for (let y = chunk.top - 1, count = 0; y >= chunk.bottom; y--) {
      const state = chunk.at(x, y, z);
      const bulk = this.#states.bulkOf(state);
      if (bulk === BULK.rock) return;
      if (bulk === BULK.built && ++count * 2 > step) line[Math.floor(y / step) - bottom] ||= state;
      if (y % step === 0) count = 0;
    }
  }
}
