export interface GridPoint {
  readonly x: number;
  readonly y: number;
  readonly z: number;
}

// Wraps every 1,024 steps, so that the key is a small integer and a look-up allocates nothing.
const bucketKey = (x: number, y: number, z: number): number =>
  (x & 1023) | ((z & 1023) << 10) | ((y & 1023) << 20);

/** Items found by their own integer coordinates. */
export class GridMap<Item extends GridPoint> {
  readonly #buckets = new Map<number, Item[]>();
  readonly #items = new Set<Item>();

  get size(): number {
    return this.#items.size;
  }

  get(x: number, y: number, z: number): Item | undefined {
    const bucket = this.#buckets.get(bucketKey(x, y, z));
    if (!bucket) return undefined;
    for (let index = 0; index < bucket.length; index++) {
      const item = bucket[index];
      if (item.x === x && item.y === y && item.z === z) return item;
    }
    return undefined;
  }

  /** Adds an item whose place is free. */
  add(item: Item): Item {
    const key = bucketKey(item.x, item.y, item.z);
    const bucket = this.#buckets.get(key);
    if (bucket) bucket.push(item);
    else this.#buckets.set(key, [item]);
    this.#items.add(item);
    return item;
  }

  delete(item: Item): void {
    if (!this.#items.delete(item)) return;
    const key = bucketKey(item.x, item.y, item.z);
    const bucket = this.#buckets.get(key)!;
    if (bucket.length === 1) this.#buckets.delete(key);
    else bucket.splice(bucket.indexOf(item), 1);
  }

  clear(): void {
    this.#buckets.clear();
    this.#items.clear();
  }

  /** The items from `low` to `high`, both included. The bounds may be infinite. */
  within(low: readonly number[], high: readonly number[]): Item[] {
    const places = (high[0] - low[0] + 1) * (high[1] - low[1] + 1) * (high[2] - low[2] + 1);
    const found: Item[] = [];
    if (places > this.size) {
      for (const item of this.#items) if (liesWithin(item, low, high)) found.push(item);
      return found;
    }
    forEachPoint(low, high, (x, y, z) => {
      const item = this.get(x, y, z);
      if (item) found.push(item);
    });
    return found;
  }

  [Symbol.iterator](): Iterator<Item> {
    return this.#items.values();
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
