const sizeClassOf = (size: number): number => 31 - Math.clz32(size);
/** How many free ranges of the request's own size class are tried, before a larger one is cut. */
const FIT_ATTEMPTS = 16;

/** Hands out ranges of a space in constant time. Free neighbours merge. */
export class RangeAllocator {
  readonly #taken = new Map<number, number>();
  readonly #freeSizes = new Map<number, number>();
  readonly #freeStartsByEnd = new Map<number, number>();
  readonly #freeByClass = Array.from({ length: 32 }, () => new Set<number>());
  readonly #capacity: number;
  #end = 0;
  #used = 0;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  get capacity(): number {
    return this.#capacity;
  }

  /** Nothing is taken from here on. Gaps below it are used first, which keeps it low. */
  get end(): number {
    return this.#end;
  }

  get used(): number {
    return this.#used;
  }

  /** The start of a range of at least one unit, or undefined if there is no room. */
  allocate(size: number): number | undefined {
    let start = this.#findGap(size);
    if (start !== undefined) {
      const spare = this.#removeGap(start) - size;
      if (spare > 0) this.#addGap(start + size, spare);
    } else if (this.#end + size <= this.#capacity) {
      start = this.#end;
      this.#end += size;
    } else return undefined;
    this.#taken.set(start, size);
    this.#used += size;
    return start;
  }

  free(start: number): void {
    const size = this.#taken.get(start);
    if (size === undefined) throw new RangeError(`No allocated range starts at ${start}.`);
    this.#taken.delete(start);
    this.#used -= size;
    const end = start + size + (this.#freeSizes.has(start + size) ? this.#removeGap(start + size) : 0);
    const before = this.#freeStartsByEnd.get(start);
    if (before !== undefined) this.#removeGap(before);
    const first = before ?? start;
    if (end === this.#end) this.#end = first;
    else this.#addGap(first, end - first);
  }

  /** Throws unless taken ranges and gaps tile the space exactly, with no two gaps side by side. */
  checkInvariants(): void {
    let [at, used, ranges, gaps, afterGap] = [0, 0, 0, 0, false];
    while (at < this.#end) {
      const [taken, gap] = [this.#taken.get(at), this.#freeSizes.get(at)];
      if (!taken === !gap) throw new Error(`Unit ${at} starts no range, or two.`);
      if (gap) {
        const isIndexed =
          this.#freeStartsByEnd.get(at + gap) === at && this.#freeByClass[sizeClassOf(gap)].has(at);
        if (afterGap || !isIndexed) throw new Error(`The gap at ${at} is not merged or not indexed.`);
        gaps++;
      } else ranges++;
      used += taken ?? 0;
      at += taken ?? gap!;
      afterGap = !taken;
    }
    const indexed = this.#freeByClass.reduce((sum, starts) => sum + starts.size, 0);
    const gapsAgree = [this.#freeSizes.size, this.#freeStartsByEnd.size, indexed].every(
      (size) => size === gaps,
    );
    if (at !== this.#end || at > this.#capacity || afterGap) throw new Error('The end is misplaced.');
    if (used !== this.#used || ranges !== this.#taken.size || !gapsAgree)
      throw new Error('A range has leaked.');
  }

  #findGap(size: number): number | undefined {
    for (let sizeClass = sizeClassOf(size); sizeClass < 32; sizeClass++) {
      let attempts = 0;
      for (const start of this.#freeByClass[sizeClass]) {
        if (this.#freeSizes.get(start)! >= size) return start;
        if (++attempts === FIT_ATTEMPTS) break;
      }
    }
    return undefined;
  }

  #addGap(start: number, size: number): void {
    this.#freeSizes.set(start, size);
    this.#freeStartsByEnd.set(start + size, start);
    this.#freeByClass[sizeClassOf(size)].add(start);
  }

  #removeGap(start: number): number {
    const size = this.#freeSizes.get(start)!;
    this.#freeSizes.delete(start);
    this.#freeStartsByEnd.delete(start + size);
    this.#freeByClass[sizeClassOf(size)].delete(start);
    return size;
  }
}
