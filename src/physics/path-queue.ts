export interface PathNode {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  /** The least that the rest of the way can cost. */
  readonly estimate: number;
  /** Of the cheapest known way here. */
  cost: number;
  previous: PathNode | undefined;
  /** The highest that the feet get on the move here. */
  over: number;
  /** Its place in the queue, or −1. */
  slot: number;
}

/** Of two equally promising nodes, the one nearer the goal goes first. */
function precedes(a: PathNode, b: PathNode): boolean {
  const difference = a.cost + a.estimate - (b.cost + b.estimate);
  return difference < 0 || (difference === 0 && a.estimate < b.estimate);
}

/** A binary heap in which a node can move forward. */
export class PathQueue {
  readonly #heap: PathNode[] = [];

  /** Adds a node, or moves it after its cost has fallen. */
  offer(node: PathNode): void {
    let slot = node.slot < 0 ? this.#heap.length : node.slot;
    while (slot > 0 && precedes(node, this.#heap[(slot - 1) >> 1])) {
      this.#put(this.#heap[(slot - 1) >> 1], slot);
      slot = (slot - 1) >> 1;
    }
    this.#put(node, slot);
  }

  take(): PathNode | undefined {
    const heap = this.#heap;
    const first = heap[0];
    const last = heap.pop();
    if (!last) return undefined;
    first.slot = -1;
    if (last === first) return first;
    let slot = 0;
    for (let child = 1; child < heap.length; child = slot * 2 + 1) {
      if (child + 1 < heap.length && precedes(heap[child + 1], heap[child])) child++;
      if (!precedes(heap[child], last)) break;
      this.#put(heap[child], slot);
      slot = child;
    }
    this.#put(last, slot);
    return first;
  }

  #put(node: PathNode, slot: number): void {
    this.#heap[slot] = node;
    node.slot = slot;
  }
}
