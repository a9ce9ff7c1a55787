/*
 * Every tool is a few layers, each of which says what it wants in the cells of a box. They are worked out
 * in slices of time against the unchanged world, into one model of the cells that differ. Only the last
 * step edits, and it is one stamp:
 *
 *    Operation ─► layers ─► limits ─► load ─► lay, settle ─► BuildPlan ─► world.stamp
 *                                           progress, cancel   a preview
 *
 * So a tool that is refused or cancelled has changed nothing, a move may overlap itself, and a listener or a
 * server sees one edit to allow or refuse.
 */
import { checkKeys } from '../base/check.ts';
import { type Box, type ReadonlyVec3, type Vec3, WORLD_LIMIT } from '../base/space.ts';
import { checkRegion, gridRange, grownBox } from '../voxels/boxes.ts';
import { forEachPoint } from '../voxels/grid-map.ts';
import { modelBlockOf, VoxelModel } from '../voxels/voxel-model.ts';
import { HISTORY_BYTES } from '../world/history.ts';
import { MAX_REGION_SECTIONS, type World } from '../world/world.ts';
import type { EditOptions } from '../world/world-types.ts';
import { Changes } from './changes.ts';
import { byId } from './choices.ts';
import { boxAround, KEEP, type Layer, sizeOf, volumeOf } from './layer.ts';
import { layersOf, type Operation } from './operation.ts';
import { copyLayer } from './regions.ts';

/**
 * What one operation may take. Past any of these it throws a RangeError, and changes nothing.
 * @example
 * console.log(`Select at most ${BUILD_LIMITS.cells} blocks.`);
 */
export const BUILD_LIMITS = {
  /** The cells that it looks at, which is 256³. A move looks at two boxes. */
  cells: 16_777_216,
  /** The sections of 32³ that its boxes overlap together. */
  sections: MAX_REGION_SECTIONS,
  /** How far apart its ends may be. */
  span: 65_000,
  /** The memory that undoing it may need: about 12 bytes for each run of equal blocks, and the cells' data. */
  undoBytes: (HISTORY_BYTES * 3) / 4,
} as const;

const SLICE_MILLISECONDS = 8;
const CELLS_PER_LOOK_AT_CLOCK = 256;

/**
 * How to follow and stop a long operation. `origin` and `undoable` are as for any edit.
 * @example
 * await build(world, operation, { signal: AbortSignal.timeout(5000), onProgress: console.log });
 */
export interface BuildOptions extends EditOptions {
  /** Aborting rejects the promise with the signal's reason, and nothing has changed. */
  readonly signal?: AbortSignal;
  /** Gets the share that is done, from 0 to 1. */
  readonly onProgress?: (fraction: number) => void;
}

/**
 * What an operation would change in the world as it was.
 * @example
 * const plan = await planBuild(world, { tool: 'hollow', region: { min: [0, 0, 0], max: [40, 40, 40] } });
 * if (plan.count < 50_000) plan.apply();
 */
export interface BuildPlan {
  /** How many cells change. */
  readonly count: number;
  /** The box that the tool works in. Blocks beside it may follow: a fence joins, a plant goes with its ground. */
  readonly bounds: Box;
  /** The cells that change, with its low corner at `corner`. One that is cleared holds the block 'air'. */
  readonly model: VoxelModel;
  readonly corner: ReadonlyVec3;
  /** Where the last of it is laid down, which after a move or a paste is the blocks' new place. */
  readonly destination: Box;
  /** Makes the changes as one step of the history. Returns false if there are none, or a listener cancelled them. */
  apply(): boolean;
}

const formatted = (count: number): string => count.toLocaleString('en-US');

function checkLimit(what: string, amount: number, limit: number): void {
  if (amount > limit)
    throw new RangeError(
      `That is too large: it ${what.replace('#', formatted(amount))}, and the limit is ${formatted(limit)}.`,
    );
}

/** A box with the cells that may follow a change in it: those beside it, and the top of a door that stands on it. */
function withNeighbours(box: Box, reach = 1): Box {
  const { min, max } = grownBox(box, reach);
  return {
    min: min.map((low) => Math.max(low, -WORLD_LIMIT)) as Vec3,
    max: max.map((high, axis) => Math.min(high + Number(axis === 1), WORLD_LIMIT)) as Vec3,
  };
}

/** Checks the limits that are known from the start, and gives the boxes to load. */
function regionsOf(layers: readonly Layer[]): Box[] {
  const boxes = layers.map(({ bounds }) => checkRegion('The region', bounds, BUILD_LIMITS.sections));
  checkLimit('covers # blocks', volumeOf(...boxes), BUILD_LIMITS.cells);
  checkLimit('spans # blocks', Math.max(...sizeOf(boxAround(boxes))), BUILD_LIMITS.span);
  const reads = new Set(layers.flatMap((layer) => layer.reads ?? []));
  const regions = [...boxes.map((box) => withNeighbours(box, 2)), ...reads];
  const sections = new Set<string>();
  for (const region of regions) {
    forEachPoint(...gridRange(region), (...place) => sections.add(place.join()));
    checkLimit('overlaps at least # sections of 32³ blocks', sections.size, BUILD_LIMITS.sections);
  }
  return regions;
}

/** Work on each row along x of a box. */
type Pass = readonly [box: Box, visitRow: (y: number, z: number) => void];

/** Makes the passes in turn, from the bottom up, with the regions loaded. It makes way for other work meanwhile. */
async function scan(
  world: World,
  regions: readonly Box[],
  passes: readonly Pass[],
  options: BuildOptions,
): Promise<void> {
  const { signal, onProgress } = options;
  signal?.throwIfAborted();
  const checkSameWorld = watchWorld(world);
  const total = volumeOf(...passes.map(([box]) => box));
  const loads = regions.map((region) => world.loadRegion(region));
  const aborted = new Promise((resolve) => signal?.addEventListener('abort', resolve, { once: true }));
  try {
    await Promise.race([Promise.all(loads), aborted]);
    let [done, lookedAt, resumedAt] = [0, 0, performance.now()];
    for (const [{ min, max }, visitRow] of passes) {
      for (let y = min[1]; y < max[1]; y++) {
        for (let z = min[2]; z < max[2]; z++) {
          if (done - lookedAt >= CELLS_PER_LOOK_AT_CLOCK) {
            lookedAt = done;
            if (performance.now() - resumedAt > SLICE_MILLISECONDS) {
              onProgress?.(done / total);
              await new Promise((resolve) => setTimeout(resolve));
              checkSameWorld();
              resumedAt = performance.now();
            }
          }
          signal?.throwIfAborted();
          visitRow(y, z);
          done += max[0] - min[0];
        }
      }
    }
    onProgress?.(1);
    signal?.throwIfAborted();
    checkSameWorld();
  } finally {
    for (const load of loads)
      void load.then(
        (release) => release(),
        () => {},
      );
  }
}

const switches = new WeakMap<World, { count: number }>();

/** Returns a function that throws once the object holds another world than now. */
function watchWorld(world: World): () => void {
  const counter = switches.get(world) ?? { count: 0 };
  if (!switches.has(world)) world.on('worldChanged', () => counter.count++);
  switches.set(world, counter);
  const { count } = counter;
  return () => {
    if (counter.count !== count) throw new Error('Another world was opened in the meantime.');
  };
}

/**
 * Works out what an operation would change, loading what it needs, and changes nothing. Use it for a preview.
 * @example
 * const { count, bounds } = await planBuild(world, { tool: 'sphere', center: [0, 60, 0], radius: 9, block: 'glass' });
 * engine.scene.addOutline([bounds]);
 */
export async function planBuild(
  world: World,
  operation: Operation,
  options: BuildOptions = {},
): Promise<BuildPlan> {
  checkKeys('The options of a build', options, ['signal', 'onProgress', 'origin', 'undoable']);
  const layers = layersOf(world, operation);
  const regions = regionsOf(layers);
  const checkSameWorld = watchWorld(world);
  const bounds = boxAround(layers.map((layer) => layer.bounds));
  const box = withNeighbours(bounds);
  const changes = new Changes(world, box);
  const { model } = changes;
  const { origin, undoable } = options;
  const checkUndo = (): void => {
    if (undoable === false || changes.undoBytes <= BUILD_LIMITS.undoBytes) return;
    throw new RangeError(
      `That is too intricate to be undone in one step of ${BUILD_LIMITS.undoBytes / 2 ** 20} MiB. Do it in parts.`,
    );
  };
  const keepsStates = operation.tool === 'paste' || operation.tool === 'move';
  const laying = layers.map((layer): Pass => [
    layer.bounds,
    (y, z) => (changes.addRow(layer, y, z), checkUndo()),
  ]);
  const settling = layers
    .map((layer) => withNeighbours(layer.bounds))
    .map((around): Pass => [around, (y, z) => (changes.settleRow(around, y, z, keepsStates), checkUndo())]);
  await scan(world, regions, [...laying, ...settling], options);

  return {
    count: model.voxelCount,
    bounds,
    model,
    corner: box.min,
    destination: layers.at(-1)!.bounds,
    apply() {
      checkSameWorld();
      return world.stamp(model, box.min, { origin, undoable });
    },
  };
}

/**
 * Does an operation as one step of the history, anywhere in the world, and resolves to how many blocks
 * changed. The thread stays free for other work meanwhile. Await each before starting the next.
 * @example
 * const region: Box = { min: [0, 60, 0], max: [100, 160, 100] };
 * await build(world, { tool: 'fill', region, block: 'bricks' });
 * await build(world, { tool: 'hollow', region });
 */
export async function build(world: World, operation: Operation, options?: BuildOptions): Promise<number> {
  const plan = await planBuild(world, operation, options);
  return plan.apply() ? plan.count : 0;
}

/**
 * Like `world.copy`, but it loads the region, and leaves the thread free. To cut, delete afterwards.
 * @example
 * const tower = await copyBlocks(world, { min: [0, 40, 0], max: [8, 70, 8] });
 * await build(world, { tool: 'paste', model: tower, corner: [30, 40, 0], quarterTurns: 1 });
 */
export async function copyBlocks(
  world: World,
  region: Box,
  options: Pick<BuildOptions, 'signal' | 'onProgress'> = {},
): Promise<VoxelModel> {
  checkKeys('The options of a copy', options, ['signal', 'onProgress']);
  const box = checkRegion('region', region, BUILD_LIMITS.sections);
  const { min, max } = box;
  const layer = copyLayer(world, box, min);
  const regions = regionsOf([layer]);
  const model = new VoxelModel(sizeOf(box));
  const valueOf = byId((id) => model.addBlock(modelBlockOf(world.blocks, id)));
  const copyRow = (y: number, z: number): void => {
    for (let x = min[0]; x < max[0]; x++) {
      const id = layer.blockAt(x, y, z, 0);
      if (id === KEEP) continue;
      model.set(x - min[0], y - min[1], z - min[2], valueOf(id));
      const data = world.getData(x, y, z);
      if (data !== undefined) model.setData(x - min[0], y - min[1], z - min[2], data);
    }
  };
  await scan(world, regions, [[box, copyRow]], options);
  return model;
}
