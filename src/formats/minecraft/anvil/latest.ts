/** Keeps the values that were used last, up to a total weight. */
export class Latest<Value> {
  readonly #entries = new Map<string, Value>();
  readonly #capacity: number;
  readonly #weigh: (value: Value) => number;
  #weight = 0;

  constructor(capacity: number, weigh: (value: Value) => number = () => 1) {
    this.#capacity = capacity;
    this.#weigh = weigh;
  }

  get(key: string): Value | undefined {
    const value = this.#entries.get(key);
    if (this.#entries.delete(key)) this.#entries.set(key, value!);
    return value;
  }

  set(key: string, value: Value): Value {
    this.delete(key);
    this.#entries.set(key, value);
    this.#weight += this.#weigh(value);
    for (const oldest of this.#entries.keys()) {
      if (this.#weight <= this.#capacity) break;
      this.delete(oldest);
    }
    return value;
  }

  delete(key: string): void {
    const value = this.#entries.get(key);
    if (value !== undefined) this.#weight -= this.#weigh(value);
    this.#entries.delete(key);
  }
}

/** Loads a value once for all who ask while it is kept. A failure is not kept. */
export function loadOnce<Value>(
  kept: Latest<Promise<Value>>,
  key: string,
  load: () => Promise<Value>,
): Promise<Value> {
  const forget = (error: unknown): never => {
    kept.delete(key);
    throw error;
  };
  return kept.get(key) ?? kept.set(key, load().catch(forget));
}
