import { checkBoolean, checkChoice, checkInteger, checkVec3, describe } from '../base/check.ts';
import { type Box, type ReadonlyVec3, type Vec3, WORLD_LIMIT } from '../base/space.ts';
import { SOURCE_LEVEL } from '../blocks/block-state.ts';
import { checkRegion } from '../voxels/boxes.ts';
import { registerPalette, VoxelModel } from '../voxels/voxel-model.ts';
import { MAX_REGION_SECTIONS } from '../world/world.ts';
import { type BlockChoice, type BlockMask, byId, idOf, inStateOf, matcherOf } from './choices.ts';
import { AXES, type Cells, KEEP, type Layer, sizeOf } from './layer.ts';

const MAX_COPIES = 1024;

/**
 * How blocks are laid down: first mirrored, and then turned. Their states follow.
 * @example
 * await build(world, { tool: 'paste', model, corner: [0, 40, 0], flip: 'x', quarterTurns: 1 });
 */
export interface Turning {
  /** The axis along which the order of the blocks is reversed. */
  readonly flip?: 'x' | 'y' | 'z';
  /** Counter-clockwise, seen from above. */
  readonly quarterTurns?: number;
}

/**
 * A tool that works on a box.
 * @example
 * const region: Box = { min: [0, 40, 0], max: [9, 44, 7] };
 * await build(world, { tool: 'walls', region, block: 'bricks' });
 * await build(world, { tool: 'stack', region, direction: [0, 1, 0], count: 3 });
 */
export type RegionOperation =
  /** Walls are the four upright sides. */
  | { readonly tool: 'fill' | 'walls'; readonly region: Box; readonly block: BlockChoice }
  /** The new block takes the state of the old, where it has such a state. */
  | { readonly tool: 'replace'; readonly region: Box; readonly from: BlockMask; readonly block: BlockChoice }
  /** Hollowing clears each cube that has cubes of the region on all six sides. */
  | { readonly tool: 'hollow' | 'delete'; readonly region: Box }
  /** It turns about its middle, and then moves `by` so many blocks. It leaves air behind. */
  | ({
      readonly tool: 'move';
      readonly region: Box;
      readonly by?: ReadonlyVec3;
      readonly air?: boolean;
    } & Turning)
  /** Repeats the region up to 1,024 times. `direction` is the step from copy to copy, in sizes of the region. */
  | {
      readonly tool: 'stack';
      readonly region: Box;
      readonly direction: ReadonlyVec3;
      readonly count?: number;
      readonly air?: boolean;
    }
  /** `corner` is the low one after turning. With `air`, empty cells clear what they land on. */
  | ({
      readonly tool: 'paste';
      readonly model: VoxelModel;
      readonly corner: ReadonlyVec3;
      readonly air?: boolean;
    } & Turning);

export const REGION_TOOLS = {
  fill: ['region', 'block'],
  walls: ['region', 'block'],
  replace: ['region', 'from', 'block'],
  hollow: ['region'],
  delete: ['region'],
  move: ['region', 'by', 'air', 'flip', 'quarterTurns'],
  stack: ['region', 'direction', 'count', 'air'],
  paste: ['model', 'corner', 'air', 'flip', 'quarterTurns'],
};

export const checkCell = (name: string, cell: unknown): Vec3 =>
  checkVec3(name, cell, -WORLD_LIMIT, WORLD_LIMIT, checkInteger);

const turnsOf = ({ quarterTurns = 0 }: Turning): number =>
  checkInteger('quarterTurns', quarterTurns, -1e9, 1e9) & 3;

const turnedSize = ([x, y, z]: ReadonlyVec3, turns: number): Vec3 => (turns & 1 ? [z, y, x] : [x, y, z]);

/** Lays down the box `from` of some cells. Each cell of the layer asks where it came from. */
export function copyLayer(
  cells: Cells,
  from: Box,
  corner: ReadonlyVec3,
  how: Turning & { air?: boolean } = {},
): Layer {
  const { blocks } = cells;
  const turns = turnsOf(how);
  const flip = how.flip === undefined ? undefined : checkChoice('flip', how.flip, AXES);
  const empty = checkBoolean('air', how.air ?? false) ? 0 : KEEP;
  const size = sizeOf(from);
  const [width, height, depth] = turnedSize(size, turns);
  const laid = byId((id) => {
    // Fluid that has flowed there is left behind, and flows again from its source.
    if (id === 0 || blocks.get(id).fluidLevel % SOURCE_LEVEL > 0) return empty;
    return blocks.turned(flip ? blocks.mirrored(id, flip) : id, turns);
  });

  const source: Vec3 = [0, 0, 0];
  const trace = (x: number, y: number, z: number): void => {
    const across = turns < 2 ? x - corner[0] : width - 1 - (x - corner[0]);
    const along = turns % 3 === 0 ? z - corner[2] : depth - 1 - (z - corner[2]);
    source[0] = turns & 1 ? along : across;
    source[1] = y - corner[1];
    source[2] = turns & 1 ? across : along;
    for (let axis = 0; axis < 3; axis++)
      source[axis] = AXES[axis] === flip ? from.max[axis] - 1 - source[axis] : from.min[axis] + source[axis];
  };
  return {
    bounds: { min: corner, max: [corner[0] + width, corner[1] + height, corner[2] + depth] },
    blockAt: (x, y, z) => (trace(x, y, z), laid(cells.getBlock(source[0], source[1], source[2]))),
    dataAt: (x, y, z) => (trace(x, y, z), cells.getData(source[0], source[1], source[2])),
  };
}

function pasteLayer({ blocks }: Cells, paste: RegionOperation & { tool: 'paste' }): Layer {
  const { model } = paste;
  if (!(model instanceof VoxelModel))
    throw new TypeError(`model must be a VoxelModel, but is ${describe(model)}.`);
  const ids = registerPalette(model, blocks);
  const cells: Cells = {
    blocks,
    getBlock: (x, y, z) => ids[model.get(x, y, z)],
    getData: (x, y, z) => model.getData(x, y, z),
  };
  return copyLayer(cells, { min: [0, 0, 0], max: model.size }, checkCell('corner', paste.corner), paste);
}

function hollowLayer(cells: Cells, bounds: Box): Layer {
  const isCube = byId((id) => cells.blocks.get(id).shape === 'cube');
  const at = (x: number, y: number, z: number): boolean => isCube(cells.getBlock(x, y, z));
  const { min, max } = bounds;
  return {
    bounds,
    blockAt(x, y, z, present) {
      const isInner =
        x > min[0] && y > min[1] && z > min[2] && x < max[0] - 1 && y < max[1] - 1 && z < max[2] - 1;
      if (!isInner || !isCube(present)) return KEEP;
      const isBuried =
        at(x - 1, y, z) &&
        at(x + 1, y, z) &&
        at(x, y - 1, z) &&
        at(x, y + 1, z) &&
        at(x, y, z - 1) &&
        at(x, y, z + 1);
      return isBuried ? 0 : KEEP;
    },
  };
}

export function regionLayers(cells: Cells, operation: RegionOperation): Layer[] {
  if (operation.tool === 'paste') return [pasteLayer(cells, operation)];
  const { blocks } = cells;
  const bounds = checkRegion('region', operation.region, MAX_REGION_SECTIONS);
  const { min, max } = bounds;
  const size = sizeOf(bounds);
  const cleared: Layer = { bounds, blockAt: () => 0 };
  switch (operation.tool) {
    case 'delete':
      return [cleared];
    case 'hollow':
      return [hollowLayer(cells, bounds)];
    case 'fill': {
      const id = idOf(blocks, operation.block);
      return [{ bounds, blockAt: () => id }];
    }
    case 'walls': {
      const id = idOf(blocks, operation.block);
      const isSide = (x: number, z: number): boolean =>
        x === min[0] || z === min[2] || x === max[0] - 1 || z === max[2] - 1;
      return [{ bounds, blockAt: (x, _y, z) => (isSide(x, z) ? id : KEEP) }];
    }
    case 'replace': {
      const matches = matcherOf(blocks, 'from', operation.from);
      const replacement = inStateOf(blocks, idOf(blocks, operation.block));
      return [{ bounds, blockAt: (_x, _y, _z, present) => (matches(present) ? replacement(present) : KEEP) }];
    }
    case 'move': {
      const by = checkCell('by', operation.by ?? [0, 0, 0]);
      const turned = turnedSize(size, turnsOf(operation));
      // Rounding towards zero brings it back to its place after two turns.
      const corner = min.map((low, axis) => low + by[axis] + Math.trunc((size[axis] - turned[axis]) / 2));
      return [cleared, copyLayer(cells, bounds, corner as Vec3, operation)];
    }
    case 'stack': {
      const direction = checkVec3('direction', operation.direction, -64, 64, checkInteger);
      if (direction.every((part) => part === 0)) throw new RangeError('direction must not be [0, 0, 0].');
      return Array.from({ length: checkInteger('count', operation.count ?? 1, 1, MAX_COPIES) }, (_, copy) => {
        const corner = min.map((low, axis) => low + (copy + 1) * direction[axis] * size[axis]) as Vec3;
        return { ...copyLayer(cells, bounds, corner, operation), reads: bounds };
      });
    }
  }
}
