import type { ReadonlyVec3 } from '../base/space.ts';
import { GridMap } from '../voxels/grid-map.ts';
import { type PathNode, PathQueue } from './path-queue.ts';

/**
 * The length of a step along 0 to 3 axes at once. They are rounded so that sums are exact: equally good
 * paths then tie, and the search follows one of them and not all.
 */
export const STEP_LENGTHS = [0, 1, 6074001000 / 2 ** 32, 7439101574 / 2 ** 32];

/** `over` is the highest that the feet get on the way. */
export type Visit = (x: number, y: number, z: number, cost: number, over: number) => void;

/** How a body gets about. Its place is a column, and the height of its feet. */
export interface Moves {
  forEachMove(x: number, y: number, z: number, visit: Visit): void;
  /** The cost of covering these distances with nothing in the way. */
  estimate(dx: number, dy: number, dz: number): number;
}

/** A* that can be run a little at a time. Give it its first places with `reach`. */
export class PathSearch {
  visited = 0;
  isFound = false;
  /** The goal once it is found, and until then the visited place that is nearest to it. */
  nearest: PathNode | undefined;
  readonly #moves: Moves;
  readonly #goal: ReadonlyVec3;
  readonly #slack: number;
  readonly #nodes = new GridMap<PathNode>();
  readonly #queue = new PathQueue();
  #current: PathNode | undefined;

  /** A place in the goal's column counts as the goal within `slack` of its height. */
  constructor(moves: Moves, goal: ReadonlyVec3, slack = 1e-4) {
    this.#moves = moves;
    this.#goal = goal;
    this.#slack = slack;
  }

  readonly reach: Visit = (x, y, z, stepCost, over) => {
    const goal = this.#goal;
    const previous = this.#current;
    const cost = (previous?.cost ?? 0) + stepCost;
    let node = this.#nodes.get(x, y, z);
    if (node && (node.cost <= cost || node.slot < 0)) return;
    if (!node) {
      const estimate = this.#moves.estimate(
        Math.abs(goal[0] - x),
        Math.abs(goal[1] - y),
        Math.abs(goal[2] - z),
      );
      node = this.#nodes.add({ x, y, z, estimate, cost, previous, over, slot: -1 });
    }
    node.cost = cost;
    node.previous = previous;
    node.over = over;
    this.#queue.offer(node);
  };

  /** Goes on until it has visited `limit` places in all. Tells whether it has ended before that. */
  runTo(limit: number): boolean {
    const goal = this.#goal;
    for (let node; (node = this.#queue.take());) {
      this.isFound = node.x === goal[0] && node.z === goal[2] && Math.abs(node.y - goal[1]) < this.#slack;
      if (this.isFound || node.estimate < (this.nearest?.estimate ?? Infinity)) this.nearest = node;
      if (this.isFound) break;
      if (this.visited >= limit) return (this.#queue.offer(node), false);
      this.visited++;
      this.#current = node;
      this.#moves.forEachMove(node.x, node.y, node.z, this.reach);
    }
    return true;
  }

  /** The places from the start to `nearest`. */
  path(): PathNode[] {
    const path = [];
    for (let node = this.nearest; node; node = node.previous) path.push(node);
    return path.reverse();
  }
}
