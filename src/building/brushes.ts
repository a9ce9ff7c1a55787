import { checkInteger } from '../base/check.ts';
import type { Box, ReadonlyVec3, Vec3 } from '../base/space.ts';
import { SOURCE_LEVEL } from '../blocks/block-state.ts';
import { cubeAt, grownBox } from '../voxels/boxes.ts';
import { type BlockChoice, byId, idOf, inStateOf } from './choices.ts';
import { boxAround, type Cells, KEEP, type Layer } from './layer.ts';
import { checkCell } from './regions.ts';

const MAX_RADIUS = 127;
const MAX_STRENGTH = 32;
const MAX_LINE = 4096;
/** A line is cut into layers of about this length, so that a slanting one does not visit all of its box. */
const LINE_PIECE = 16;
/** Smoothing takes the mean height of the columns up to this far away. */
const SMOOTH_REACH = 2;

/**
 * A tool that works around a cell. Its radius, up to 127, counts the cells beside that one: 0 is one cell.
 * @example
 * await build(world, { tool: 'sphere', center: [0, 60, 0], radius: 5, block: 'leaves', mask: ['air'] });
 * await build(world, { tool: 'raise', center: [20, 40, 0], radius: 12, strength: 4 });
 */
export type BrushOperation = { readonly radius: number } &
  /** Paint changes, within a sphere, the blocks that have the shape of `block`, and keeps their states. */
  (
    | {
        readonly tool: 'sphere' | 'box' | 'paint';
        readonly center: ReadonlyVec3;
        readonly block: BlockChoice;
      }
    /** It stands on `center`. By default it is as high as it is wide. */
    | {
        readonly tool: 'cylinder';
        readonly center: ReadonlyVec3;
        readonly height?: number;
        readonly block: BlockChoice;
      }
    | {
        readonly tool: 'line';
        readonly from: ReadonlyVec3;
        readonly to: ReadonlyVec3;
        readonly block: BlockChoice;
      }
    /** These move the ground that is nearest to `center` by up to `strength` blocks (1 to 32, by default 2). */
    | {
        readonly tool: 'raise' | 'lower' | 'smooth';
        readonly center: ReadonlyVec3;
        readonly strength?: number;
      }
  );

export const BRUSHES = {
  sphere: ['center', 'radius', 'block'],
  box: ['center', 'radius', 'block'],
  cylinder: ['center', 'radius', 'height', 'block'],
  line: ['from', 'to', 'radius', 'block'],
  paint: ['center', 'radius', 'block'],
  raise: ['center', 'radius', 'strength'],
  lower: ['center', 'radius', 'strength'],
  smooth: ['center', 'radius', 'strength'],
};

/** Half a cell more than the radius leaves no single block sticking out at the poles. */
const isWithin = (radius: number, x: number, y: number, z: number): boolean =>
  x * x + y * y + z * z < (radius + 0.5) ** 2;

/** A ball at each of the cells that lie nearest to the line, one for each step along its longest axis. */
function lineLayers(from: Vec3, to: Vec3, radius: number, id: number): Layer[] {
  const steps = Math.max(...to.map((end, axis) => Math.abs(end - from[axis])));
  checkInteger("The line's length", steps, 0, MAX_LINE);
  const path = Array.from(
    { length: steps + 1 },
    (_, step) =>
      from.map((start, axis) => start + Math.round(((to[axis] - start) * step) / (steps || 1))) as Vec3,
  );
  const layers: Layer[] = [];
  while (path.length > 0) {
    const piece = path.splice(0, LINE_PIECE + radius);
    layers.push({
      bounds: grownBox(boxAround(piece.map((cell) => cubeAt(...cell))), radius),
      blockAt(x, y, z) {
        for (const cell of piece) if (isWithin(radius, x - cell[0], y - cell[1], z - cell[2])) return id;
        return KEEP;
      },
    });
  }
  return layers;
}

/** Moves each column's top block, and the plant on it. What lay under the top fills in, or the water above. */
function groundLayer(
  cells: Cells,
  tool: string,
  [midX, midY, midZ]: Vec3,
  radius: number,
  strength: number,
): Layer {
  const { blocks } = cells;
  const isGround = byId((id) => {
    const { shape, solid, transparency } = blocks.get(id);
    return shape === 'cube' && solid && transparency === 'opaque';
  });
  const search = Math.max(radius, 4);
  const reach = search + strength + 2;
  const bounds: Box = {
    min: [midX - radius, midY - reach, midZ - radius],
    max: [midX + radius + 1, midY + reach + 1, midZ + radius + 1],
  };

  /** Each column is worked out once, when it is first asked for. NaN stands for no ground. */
  const byColumn = (work: (x: number, z: number) => number): typeof work => {
    const margin = radius + SMOOTH_REACH;
    const known: number[] = Array((2 * margin + 1) ** 2);
    return (x, z) => (known[x - midX + margin + (z - midZ + margin) * (2 * margin + 1)] ??= work(x, z));
  };
  const isTop = (x: number, y: number, z: number): boolean =>
    isGround(cells.getBlock(x, y, z)) && !isGround(cells.getBlock(x, y + 1, z));
  const topOf = byColumn((x, z) => {
    for (let away = 0; away <= search; away++) {
      if (isTop(x, midY + away, z)) return midY + away;
      if (isTop(x, midY - away, z)) return midY - away;
    }
    return NaN;
  });
  const towardsMean = (x: number, z: number): number => {
    let [sum, count] = [0, 0];
    for (let row = z - SMOOTH_REACH; row <= z + SMOOTH_REACH; row++) {
      for (let column = x - SMOOTH_REACH; column <= x + SMOOTH_REACH; column++) {
        if (Number.isNaN(topOf(column, row))) continue;
        sum += topOf(column, row);
        count++;
      }
    }
    return Math.max(-strength, Math.min(strength, Math.round(sum / count - topOf(x, z))));
  };
  const goalOf = byColumn((x, z) => {
    const top = topOf(x, z);
    const share = Math.hypot(x - midX, z - midZ) / (radius + 0.5);
    if (share >= 1 || Number.isNaN(top)) return top;
    const bell = Math.round((strength * (1 + Math.cos(share * Math.PI))) / 2);
    const change = tool === 'smooth' ? towardsMean(x, z) : tool === 'raise' ? bell : -bell;
    // The ground stops at what is built on it, and at the roof of a cave.
    const step = Math.sign(change);
    let goal = top;
    for (; goal !== top + change; goal += step) {
      const next = cells.getBlock(x, goal + step, z);
      if (step > 0 ? blocks.get(next).solid : !isGround(next)) break;
    }
    return goal;
  });

  return {
    bounds,
    reads: grownBox(bounds, SMOOTH_REACH),
    blockAt(x, y, z, present) {
      const top = topOf(x, z);
      const goal = goalOf(x, z);
      if (goal === top || !(y >= Math.min(top, goal) && y <= Math.max(top, goal) + 1)) return KEEP;
      if (y === goal) return cells.getBlock(x, top, z);
      if (y < goal) return cells.getBlock(x, isGround(cells.getBlock(x, top - 1, z)) ? top - 1 : top, z);
      const cover = blocks.get(cells.getBlock(x, top + 1, z));
      const isPlant = cover.shape === 'cross';
      if (y === goal + 1 && isPlant && (y <= top || present === 0)) return cover.id;
      if (y <= top) return cover.fluidLevel === SOURCE_LEVEL ? cover.id : 0;
      return y === top + 1 && isPlant ? 0 : KEEP;
    },
  };
}

export function brushLayers(cells: Cells, brush: BrushOperation): Layer[] {
  const { blocks } = cells;
  const radius = checkInteger('radius', brush.radius, 0, MAX_RADIUS);
  if (brush.tool === 'line')
    return lineLayers(
      checkCell('from', brush.from),
      checkCell('to', brush.to),
      radius,
      idOf(blocks, brush.block),
    );
  const center = checkCell('center', brush.center);
  const [midX, midY, midZ] = center;
  const bounds = grownBox(cubeAt(...center), radius);
  const isInBall = (x: number, y: number, z: number): boolean =>
    isWithin(radius, x - midX, y - midY, z - midZ);
  switch (brush.tool) {
    case 'box': {
      const id = idOf(blocks, brush.block);
      return [{ bounds, blockAt: () => id }];
    }
    case 'sphere': {
      const id = idOf(blocks, brush.block);
      return [{ bounds, blockAt: (x, y, z) => (isInBall(x, y, z) ? id : KEEP) }];
    }
    case 'cylinder': {
      const id = idOf(blocks, brush.block);
      const height = checkInteger('height', brush.height ?? 2 * radius + 1, 1, MAX_LINE);
      const { min, max } = bounds;
      return [
        {
          bounds: { min: [min[0], midY, min[2]], max: [max[0], midY + height, max[2]] },
          blockAt: (x, _y, z) => (isInBall(x, midY, z) ? id : KEEP),
        },
      ];
    }
    case 'paint': {
      const id = idOf(blocks, brush.block);
      const shapeOf = (block: number): string => JSON.stringify(blocks.get(block).definition.shape ?? 'cube');
      const takesPaint = byId((present) => present !== 0 && shapeOf(present) === shapeOf(id));
      const painted = inStateOf(blocks, id);
      return [
        {
          bounds,
          blockAt: (x, y, z, present) => (takesPaint(present) && isInBall(x, y, z) ? painted(present) : KEEP),
        },
      ];
    }
    default:
      return [
        groundLayer(
          cells,
          brush.tool,
          center,
          radius,
          checkInteger('strength', brush.strength ?? 2, 1, MAX_STRENGTH),
        ),
      ];
  }
}
