import { sectionKey } from '../base/space.ts';

export interface GridPoint {
  readonly x: number;
  readonly y: number;
  readonly z: number;
}

// Wraps every 1,024 steps, so that the key is a small integer and a look-up allocates nothing.
const shortKey = (x: number, y: number, z: number): number =>
  (x & 1023) | ((z & 1023) << 10) | ((y & 1023) << 20);

/** Items found by their own integer coordinates. */
export class GridMap<Item extends GridPoint> {
  readonly #items = new Map<number, Item>();
  /** The few whose short key was taken by an item 1,024 steps away. */
  readonly #others = new Map<string, Item>();

  get size(): number {
    return this.#items.size + this.#others.size;
  }

  get(x: number, y: number, z: number): Item | undefined {
    const item = this.#items.get(shortKey(x, y, z));
    if (item !== undefined && item.x === x && item.y === y && item.z === z) return item;
    return this.#others.size > 0 ? this.#others.get(sectionKey(x, y, z)) : undefined;
  }

  /** Adds an item whose place is free. */
  add(item: Item): Item {
    const key = shortKey(item.x, item.y, item.z);
    if (this.#items.has(key)) this.#others.set(sectionKey(item.x, item.y, item.z), item);
    else this.#items.set(key, item);
    return item;
  }

  delete(item: Item): void {
    const { x, y, z } = item;
    if (this.#items.get(shortKey(x, y, z)) === item) this.#items.delete(shortKey(x, y, z));
    else if (this.get(x, y, z) === item) this.#others.delete(sectionKey(x, y, z));
  }

  clear(): void {
    this.#items.clear();
    this.#others.clear();
  }

  /** The items from `low` to `high`, both included. The bounds may be infinite. */
  within(low: readonly number[], high: readonly number[]): Item[] {
    const places = (high[0] - low[0] + 1) * (high[1] - low[1] + 1) * (high[2] - low[2] + 1);
    const found: Item[] = [];
    if (places > this.size) {
      for (const item of this) if (liesWithin(item, low, high)) found.push(item);
      return found;
    }
    forEachPoint(low, high, (x, y, z) => {
      const item = this.get(x, y, z);
      if (item) found.push(item);
    });
    return found;
  }

  [Symbol.iterator](): Iterator<Item> {
    return this.#others.size > 0 ? this.#all() : this.#items.values();
  }

  *#all(): Generator<Item> {
    yield* this.#items.values();
    yield* this.#others.values();
  }
}

export function liesWithin({ x, y, z }: GridPoint, low: readonly number[], high: readonly number[]): boolean {
  return x >= low[0] && x <= high[0] && y >= low[1] && y <= high[1] && z >= low[2] && z <= high[2];
}

/** Visits the points from `low` to `high`, both included, in index order. */
export function forEachPoint(
  low: readonly number[],
  high: readonly number[],
  visit: (x: number, y: number, z: number) => void,
): void {
  for (let y = low[1]; y <= high[1]; y++) {
    for (let z = low[2]; z <= high[2]; z++) for (let x = low[0]; x <= high[0]; x++) visit(x, y, z);
  }
}
