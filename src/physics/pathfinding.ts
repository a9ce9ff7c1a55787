import type { BlockSource } from '../voxels/block-source.ts';
import { checkBoolean, checkChoice, checkInteger, checkKeys, checkVec3, describe } from '../base/check.ts';
import { type ReadonlyVec3, type Vec3, WORLD_LIMIT } from '../base/space.ts';
import type { BlockRegistry } from '../blocks/block-registry.ts';
import { AIR_STATE } from '../blocks/block-state.ts';
import { VoxelModel } from '../voxels/voxel-model.ts';
import { fluidAt } from './character.ts';
import { UNIT_CUBE } from './collision.ts';
import { flight } from './flight.ts';
import { Gait, type GaitOptions } from './gait.ts';
import type { PathNode } from './path-queue.ts';
import { PathSearch } from './path-search.ts';

const MAX_BUDGET = 2_000_000;
const MAX_REACH = 256;
/** A walker has the build of a default `Character`, which is this much short of two blocks. */
const HEADROOM = 0.2;
/** A carpet adds nothing to a step or a drop. */
const SLACK = 0.125;

/** `height`, `maxStep` and `maxDrop` are at most 256. */
export interface PathOptions {
  /** Default: 'walk'. */
  readonly mode?: 'walk' | 'fly';
  /** The whole blocks of room that it needs. Default: 2 for a walker and 1 for a flyer. */
  readonly height?: number;
  /** The blocks that a walker climbs in one move. Default: 1. */
  readonly maxStep?: number;
  /** The blocks that a walker drops in one move. Default: 3. */
  readonly maxDrop?: number;
  /** Default: true. */
  readonly diagonals?: boolean;
  /** Whether fluids count as air. Default: false, which keeps out of them. */
  readonly throughFluids?: boolean;
  /** Whether a walker swims, at twice the cost. Default: only if it starts in a fluid. */
  readonly swims?: boolean;
  /** Whether a search that fails gives the way to the nearest place, as `nearest`. Default: false. */
  readonly nearest?: boolean;
  /**
   * The most places that the search may visit, up to 2,000,000. After 'budget-spent' there may still be a
   * path. Default: 100,000.
   */
  readonly budget?: number;
}

export interface Path {
  /** The cells that hold the feet, from the start to the end. */
  readonly cells: Vec3[];
  /** A line for the feet that passes through no block, with a bend at each climb and drop. */
  readonly points: Vec3[];
  /** The length of that line, in which swimming counts twice. */
  readonly cost: number;
}

export type PathResult = { readonly visited: number } & (
  | ({ readonly status: 'found' } & Path)
  | {
      readonly status: 'no-path';
      /** 'not-loaded' means that there may be a way through blocks that have not loaded. */
      readonly reason: 'start-blocked' | 'goal-blocked' | 'unreachable' | 'not-loaded';
      readonly nearest?: Path;
    }
  | { readonly status: 'budget-spent'; readonly nearest?: Path }
);

/**
 * A shortest path by A*, between the cells that hold the feet. The search is synchronous; an entity's `walkTo`
 * spreads it over ticks. A walker meets the blocks' true shapes, as a `Character` does, and climbs ladders. For a
 * flyer, and in a model, every solid block fills its cell. A diagonal move needs all the cells beside it
 * free. In a model, a walker stands only on voxels, and a flyer may pass round the outside.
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
  const common = ['mode', 'height', 'diagonals', 'throughFluids', 'budget', 'nearest'];
  checkKeys(
    flies ? "A flyer's path" : 'findPath',
    options,
    flies ? common : [...common, 'maxStep', 'maxDrop', 'swims'],
  );
  const height = checkInteger('height', options.height ?? (flies ? 1 : 2), 1, MAX_REACH);
  const diagonals = checkBoolean('diagonals', options.diagonals ?? true);
  const body: GaitOptions = {
    width: 0.6,
    height: height - HEADROOM,
    maxStep: checkInteger('maxStep', options.maxStep ?? 1, 0, MAX_REACH) + SLACK,
    maxDrop: checkInteger('maxDrop', options.maxDrop ?? 3, 0, MAX_REACH) + SLACK,
    diagonals,
    swims: checkBoolean('swims', options.swims ?? false),
    haste: 1,
  };
  const budget = checkInteger('budget', options.budget ?? 100_000, 1, MAX_BUDGET);
  const wantsNearest = checkBoolean('nearest', options.nearest ?? false);
  const throughFluids = checkBoolean('throughFluids', options.throughFluids ?? false);
  const ends = [
    checkVec3('from', from, -WORLD_LIMIT, WORLD_LIMIT),
    checkVec3('to', to, -WORLD_LIMIT, WORLD_LIMIT),
  ];
  const world = scene instanceof VoxelModel ? modelAsWorld(scene, height) : scene;
  if (typeof world?.getBlock !== 'function')
    throw new TypeError(`findPath searches a world or a VoxelModel, but got ${describe(scene)}.`);

  let metUnloaded = false;
  const isFluid = (id: number): boolean => world.blocks.get(id).fluidLevel > 0;
  // A fluid that is kept out of is like space that has not loaded: neither entered nor stood on.
  const source: BlockSource = {
    blocks: world.blocks,
    getBlock: (x, y, z) => world.getBlock(Math.floor(x), Math.floor(y), Math.floor(z)),
    getFluid: (x, y, z) => (body.swims ? fluidAt(world, Math.floor(x), y, Math.floor(z)).id : 0),
    isLoaded(x, y, z) {
      [x, y, z] = [Math.floor(x), Math.floor(y), Math.floor(z)];
      if (world.isLoaded(x, y, z)) return body.swims || throughFluids || !isFluid(world.getBlock(x, y, z));
      metUnloaded ||= world === scene;
      return false;
    },
  };
  const moves = flies ? flight(source, height, diagonals) : new Gait(source, body);
  const [start, goal] = ends.map((point) => {
    const cell = point.map(Math.floor) as Vec3;
    return moves instanceof Gait ? moves.footing(point) : moves.fits(...cell) ? cell : undefined;
  });
  const noPath = (reason: 'start-blocked' | 'goal-blocked' | 'unreachable') =>
    ({ status: 'no-path', reason: metUnloaded ? 'not-loaded' : reason, visited: 0 }) as const;
  if (!start) {
    const isWet = !flies && options.swims === undefined && fluidAt(world, ...cellOf(ends[0])).fluidLevel > 0;
    return isWet ? findPath(scene, from, to, { ...options, swims: true }) : noPath('start-blocked');
  }
  if (!goal && !wantsNearest) return noPath('goal-blocked');

  const search = new PathSearch(moves, goal ?? cellOf(ends[1]));
  search.reach(...start, 0, start[1]);
  const hasEnded = search.runTo(budget);
  const { visited } = search;
  if (search.isFound) return { status: 'found', ...pathOf(search.path(), flies), visited };
  const rest = { visited, ...(wantsNearest && { nearest: pathOf(search.path(), flies) }) };
  return hasEnded
    ? { ...noPath(goal ? 'unreachable' : 'goal-blocked'), ...rest }
    : { status: 'budget-spent', ...rest };
}

const cellOf = (point: ReadonlyVec3): Vec3 => point.map(Math.floor) as Vec3;

/** Just enough air around the model counts as loaded to get round it, so that a hopeless search ends. */
function modelAsWorld(model: VoxelModel, height: number): BlockSource {
  const [width, top, depth] = model.size;
  const states = model.palette.map(({ shape, solid = shape !== 'cross' && shape !== 'fluid' }, index) => ({
    ...AIR_STATE,
    id: index + 1,
    solid,
    boxes: UNIT_CUBE,
    fluidLevel: shape === 'fluid' && !solid ? 8 : 0,
  }));
  return {
    blocks: { get: (id) => states[id - 1] ?? AIR_STATE } as BlockRegistry,
    getBlock: (x, y, z) => model.get(x, y, z),
    isLoaded: (x, y, z) =>
      x >= -1 && z >= -1 && y >= -height && x < width + 1 && z < depth + 1 && y < top + height,
  };
}

function pathOf(nodes: PathNode[], flies: boolean): Path {
  const points: Vec3[] = [];
  for (const { x, y, z, over, previous } of nodes) {
    if (previous && !flies && (previous.x !== x || previous.z !== z)) {
      if (over > previous.y + 1e-5) points.push([previous.x + 0.5, over, previous.z + 0.5]);
      if (Math.abs(over - y) > 1e-5) points.push([x + 0.5, over, z + 0.5]);
    }
    points.push([x + 0.5, y, z + 0.5]);
  }
  return { cells: nodes.map(({ x, y, z }) => [x, Math.floor(y), z]), points, cost: nodes.at(-1)!.cost };
}
