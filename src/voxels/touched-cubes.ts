import { forEachPoint, GridMap, type GridPoint } from './grid-map.ts';

/** Collects the cubes of a grid that lie within `margin` blocks of some cells. `side` is a power of two. */
export class TouchedCubes {
  readonly #shift: number;
  readonly #margin: number;
  readonly #cubes = new GridMap<GridPoint>();
  readonly #low = [NaN, NaN, NaN];
  readonly #high = [NaN, NaN, NaN];

  constructor(side: number, margin: number) {
    this.#shift = Math.log2(side);
    this.#margin = margin;
  }

  get isEmpty(): boolean {
    return this.#cubes.size === 0;
  }

  touch(x: number, y: number, z: number): void {
    // Cells come in clusters, so most of them touch the same cubes as the one before.
    if (this.#moveTo(0, x) + this.#moveTo(1, y) + this.#moveTo(2, z) > 0)
      forEachPoint(this.#low, this.#high, this.#add);
  }

  /** The cubes' grid coordinates. Empties the collection. */
  take(): GridPoint[] {
    const cubes = [...this.#cubes];
    this.#cubes.clear();
    this.#low[0] = NaN;
    return cubes;
  }

  #moveTo(axis: number, coordinate: number): number {
    const low = (coordinate - this.#margin) >> this.#shift;
    const high = (coordinate + this.#margin) >> this.#shift;
    if (low === this.#low[axis] && high === this.#high[axis]) return 0;
    this.#low[axis] = low;
    this.#high[axis] = high;
    return 1;
  }

  readonly #add = (x: number, y: number, z: number): void => {
    if (!this.#cubes.get(x, y, z)) this.#cubes.add({ x, y, z });
  };
}
