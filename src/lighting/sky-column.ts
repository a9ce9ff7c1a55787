import type { GridPoint } from '../voxels/grid-map.ts';
import { mayHold, type PackedCells, rowMatcher, rowNumberAt } from '../voxels/packed-cells.ts';
import type { LightTables } from './light-tables.ts';
import type { LitSection, LitWorld } from './lit-world.ts';

/** The height of a line of cells in which nothing shades. */
export const OPEN_TO_SKY = -(2 ** 30);
/** Blocks more than this many sections under the generator's sky height shade nothing, which bounds a survey. */
export const MAX_SURVEY_SECTIONS = 64;

interface Surveyed extends Pick<LitWorld, 'editedWithin'> {
  readonly sections: { get(x: number, y: number, z: number): Omit<LitSection, 'light'> | undefined };
}

const ALL_OPEN = new Int32Array(1024).fill(OPEN_TO_SKY);

/**
 * The highest shading block in each of 32 × 32 lines of cells; everything above it is in full sky light.
 * The world has no floor, so sections are surveyed from the top down, only as far as is needed.
 */
export class SkyColumn implements GridPoint {
  readonly x: number;
  readonly y = 0;
  readonly z: number;
  /** Indexed x + 32 z. Replaced and never changed in place, because workers keep copies. */
  heights: Int32Array = ALL_OPEN;
  highest = OPEN_TO_SKY;
  /** The lowest section that has been asked for. */
  depth = Infinity;
  /** The lowest and the highest section that may have light from these heights. */
  litRange = [Infinity, -Infinity];

  /** The sections to survey, from the top. */
  readonly #levels: number[];
  #surveyed = 0;
  #hasOpenLines = true;
  /** For each z, a bit for each line that is still open. */
  readonly #open = Array<number>(32).fill(-1);

  constructor(x: number, z: number, skyHeight: number, store: Surveyed) {
    this.x = x;
    this.z = z;
    const top = Math.ceil(skyHeight / 32) - 1;
    const built = store.editedWithin({
      min: [x * 32, top * 32 + 32, z * 32],
      max: [x * 32 + 32, Infinity, z * 32 + 32],
    });
    this.#levels = built.map(({ y }) => y).sort((a, b) => b - a);
    for (let level = 0; level < MAX_SURVEY_SECTIONS; level++) this.#levels.push(top - level);
  }

  /** The section that the survey needs next. The heights are right for all sections above it. */
  get next(): number {
    return this.#hasOpenLines ? (this.#levels[this.#surveyed] ?? -Infinity) : -Infinity;
  }

  /** Whether a new survey would read this section again. */
  restsOn(sectionY: number): boolean {
    const level = this.#levels.indexOf(sectionY);
    return level >= 0 && level <= this.#surveyed;
  }

  /** Goes on down to a section; returns false if it must wait for `next` to load. */
  survey(depth: number, store: Surveyed, tables: Pick<LightTables, 'shades'>): boolean {
    this.depth = Math.min(this.depth, depth);
    while (this.next >= depth) {
      const section = store.sections.get(this.x, this.next, this.z);
      if (!section) return false;
      if (mayHold(section.blocks, tables.shades)) this.#scan(section.blocks, section.y * 32, tables.shades);
      this.#surveyed++;
    }
    return true;
  }

  #scan(blocks: PackedCells, bottom: number, shades: Uint8Array): void {
    const heights = (this.heights = this.heights.slice());
    const isUniform = typeof blocks === 'number';
    const shadingIn = isUniform ? () => -1 : rowMatcher(blocks, shades);
    for (let z = 0; z < 32; z++) {
      let open = this.#open[z];
      for (let y = 31, above = -1; y >= 0 && open !== 0; y--) {
        const row = isUniform ? 0 : rowNumberAt(blocks, z + 32 * y);
        // A row like the one above it closes no more lines.
        if (row === above) continue;
        above = row;
        const closed = open & shadingIn(row);
        if (closed === 0) continue;
        open &= ~closed;
        this.highest = Math.max(this.highest, bottom + y);
        for (let left = closed; left !== 0; left &= (left - 1) | 0)
          heights[31 - Math.clz32(left & -left) + 32 * z] = bottom + y;
      }
      this.#open[z] = open;
    }
    this.#hasOpenLines = this.#open.some((lines) => lines !== 0);
  }
}
