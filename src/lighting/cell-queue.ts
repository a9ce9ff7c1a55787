/** A first-in, first-out queue of integers that grows as needed and is reused. */
export class CellQueue {
  #items = new Int32Array(1 << 12);
  #head = 0;
  #tail = 0;

  get isEmpty(): boolean {
    return this.#head === this.#tail;
  }

  push(item: number): void {
    if (this.#tail === this.#items.length) this.#makeRoom();
    this.#items[this.#tail++] = item;
  }

  shift(): number {
    return this.#items[this.#head++];
  }

  #makeRoom(): void {
    const waiting = this.#items.subarray(this.#head, this.#tail);
    if (waiting.length * 2 > this.#items.length) this.#items = new Int32Array(this.#items.length * 2);
    this.#items.set(waiting);
    this.#head = 0;
    this.#tail = waiting.length;
  }
}
