type NumberArray = Float32Array<ArrayBuffer> | Float64Array<ArrayBuffer> | Uint32Array<ArrayBuffer>;

/** A typed array that doubles as it fills. */
export class GrowingArray<Values extends NumberArray> {
  readonly #type: new (length: number) => Values;
  #values: Values;
  #length = 0;

  constructor(type: new (length: number) => Values) {
    this.#type = type;
    this.#values = new type(64);
  }

  get length(): number {
    return this.#length;
  }

  at(index: number): number {
    return this.#values[index];
  }

  push(value: number): void {
    if (this.#length === this.#values.length) {
      const larger = new this.#type(this.#length * 2);
      larger.set(this.#values);
      this.#values = larger;
    }
    this.#values[this.#length++] = value;
  }

  /** A copy of exactly the values pushed. */
  toArray(): Values {
    return this.#values.slice(0, this.#length) as Values;
  }
}
