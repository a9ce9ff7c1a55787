import type { BlockSource } from '../voxels/block-source.ts';
import { checkBoolean, checkChoice, checkInteger, checkKeys, checkVec3 } from '../base/check.ts';
import { GridMap } from '../voxels/grid-map.ts';
import { type ReadonlyVec3, type Vec3, WORLD_LIMIT } from '../base/space.ts';
import type { VoxelModel } from '../voxels/voxel-model.ts';
import { type CellReader, cellReader, NOT_LOADED } from './path-grid.ts';
import { type Body, flyerMoves, type Moves, walkerMoves } from './path-moves.ts';
import { type PathNode, PathQueue } from './path-queue.ts';

const MAX_BUDGET = 2_000_000;
const MAX_REACH = 256;

/** `height`, `maxStep` and `maxDrop` are at most 256. */
export interface PathOptions {
  /** Default: 'walk'. */
  readonly mode?: 'walk' | 'fly';
  /** In blocks. The body is one block wide. Default: 2 for a walker and 1 for a flyer. */
  readonly height?: number;
  /** The blocks that a walker climbs in one move. Default: 1. */
  readonly maxStep?: number;
  /** The blocks that a walker drops in one move. Default: 3. */
  readonly maxDrop?: number;
  /** Default: true. */
  readonly diagonals?: boolean;
  /** Whether fluids count as air. Default: false, which keeps out of them. */
  readonly throughFluids?: boolean;
  /**
   * The most places that the search may visit, up to 2,000,000. After 'budget-spent' there may still be a
   * path. Default: 100,000.
   */
  readonly budget?: number;
}

export type PathResult = { readonly visited: number } & (
  | {
      readonly status: 'found';
      /** The cells that hold the feet, from the start to the goal. */
      readonly cells: Vec3[];
      /** A line for the feet that passes through no block, with a bend at each climb and drop. */
      readonly points: Vec3[];
      /** The length of that line. */
      readonly cost: number;
    }
  | {
      readonly status: 'no-path';
      /** 'not-loaded' means that there may be a way through blocks that have not loaded. */
      readonly reason: 'start-blocked' | 'goal-blocked' | 'unreachable' | 'not-loaded';
    }
  | { readonly status: 'budget-spent' }
);

/**
 * A shortest path by A*, between the cells that hold the feet. The search is synchronous. Every solid block
 * fills its whole cell, slabs too, and a diagonal move needs all the cells beside it free. In a model, a
 * walker stands only on voxels, and a flyer may pass round the outside.
 *
 * @example
 * const result = findPath(world, [0, 40, 0], [30, 44, 12], { maxDrop: 5 });
 * if (result.status === 'found') console.log(result.cost, result.points);
 */
export function findPath(
  scene: BlockSource | VoxelModel,
  from: ReadonlyVec3,
  to: ReadonlyVec3,
  options: PathOptions = {},
): PathResult {
  const flies = checkChoice('mode', options?.mode ?? 'walk', ['walk', 'fly']) === 'fly';
  const body = checkBody(options, flies);
  const budget = checkInteger('budget', options.budget ?? 100_000, 1, MAX_BUDGET);
  const start = checkVec3('from', from, -WORLD_LIMIT, WORLD_LIMIT).map(Math.floor) as Vec3;
  const goal = checkVec3('to', to, -WORLD_LIMIT, WORLD_LIMIT).map(Math.floor) as Vec3;
  const read = cellReader(scene, body.height, checkBoolean('throughFluids', options.throughFluids ?? false));

  let metUnloaded = false;
  const cellAt: CellReader = (x, y, z) => {
    const kind = read(x, y, z);
    metUnloaded ||= kind === NOT_LOADED;
    return kind;
  };
  const moves = (flies ? flyerMoves : walkerMoves)(cellAt, body);
  let result: PathResult;
  if (!moves.fits(...start)) result = { status: 'no-path', reason: 'start-blocked', visited: 0 };
  else if (!moves.fits(...goal)) result = { status: 'no-path', reason: 'goal-blocked', visited: 0 };
  else result = search(moves, start, goal, budget);
  return result.status === 'no-path' && metUnloaded ? { ...result, reason: 'not-loaded' } : result;
}

function checkBody(options: PathOptions, flies: boolean): Body {
  const common = ['mode', 'height', 'diagonals', 'throughFluids', 'budget'];
  checkKeys(
    flies ? "A flyer's path" : 'findPath',
    options,
    flies ? common : [...common, 'maxStep', 'maxDrop'],
  );
  return {
    height: checkInteger('height', options.height ?? (flies ? 1 : 2), 1, MAX_REACH),
    maxStep: checkInteger('maxStep', options.maxStep ?? 1, 0, MAX_REACH),
    maxDrop: checkInteger('maxDrop', options.maxDrop ?? 3, 0, MAX_REACH),
    diagonals: checkBoolean('diagonals', options.diagonals ?? true),
  };
}

function search(moves: Moves, start: Vec3, goal: Vec3, budget: number): PathResult {
  const nodes = new GridMap<PathNode>();
  const queue = new PathQueue();
  let current: PathNode | undefined;

  const reach = (x: number, y: number, z: number, stepCost: number): void => {
    const cost = (current?.cost ?? 0) + stepCost;
    let node = nodes.get(x, y, z);
    if (node && node.cost <= cost) return;
    if (!node) {
      const estimate = moves.estimate(Math.abs(goal[0] - x), Math.abs(goal[1] - y), Math.abs(goal[2] - z));
      node = nodes.add({ x, y, z, estimate, cost, previous: current, slot: -1 });
    }
    node.cost = cost;
    node.previous = current;
    queue.offer(node);
  };

  reach(...start, 0);
  let visited = 0;
  while ((current = queue.take())) {
    if (current.estimate === 0) return foundPath(moves, current, visited);
    if (visited === budget) return { status: 'budget-spent', visited };
    visited++;
    moves.forEachMove(current.x, current.y, current.z, reach);
  }
  return { status: 'no-path', reason: 'unreachable', visited };
}

function foundPath(moves: Moves, last: PathNode, visited: number): PathResult {
  const cells: Vec3[] = [];
  for (let node: PathNode | undefined = last; node; node = node.previous)
    cells.push([node.x, node.y, node.z]);
  cells.reverse();
  const points = cells
    .flatMap((cell, index) => {
      const bend = index > 0 && moves.bend(cells[index - 1], cell);
      return bend ? [bend, cell] : [cell];
    })
    .map(([x, y, z]): Vec3 => [x + 0.5, y, z + 0.5]);
  return { status: 'found', cells, points, cost: last.cost, visited };
}
