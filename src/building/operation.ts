import { checkChoice, checkKeys, checkNumber } from '../base/check.ts';
import { type Box, type Vec3, WORLD_LIMIT } from '../base/space.ts';
import { BRUSHES, brushLayers, type BrushOperation } from './brushes.ts';
import { type BlockMask, byId, matcherOf } from './choices.ts';
import { AXES, type Cells, KEEP, type Layer } from './layer.ts';
import { REGION_TOOLS, regionLayers, type RegionOperation } from './regions.ts';

/**
 * A plane across an axis. At a whole number it lies between cells, and at a half it goes through their middles.
 * @example
 * await build(world, { tool: 'box', center: [6, 40, 0], radius: 1, block: 'stone', mirror: { axis: 'x', at: 0.5 } });
 */
export interface MirrorPlane {
  readonly axis: 'x' | 'y' | 'z';
  readonly at: number;
}

/**
 * A tool and where it works. Any tool takes a `mask`, and a `mirror` beyond which it works a second time.
 * @example
 * const pond: Operation = { tool: 'sphere', center: [0, 40, 0], radius: 4, block: 'water', mask: ['dirt', 'grass'] };
 */
export type Operation = (RegionOperation | BrushOperation) & {
  readonly mask?: BlockMask;
  readonly mirror?: MirrorPlane;
};

const isBrush = (operation: RegionOperation | BrushOperation): operation is BrushOperation =>
  Object.hasOwn(BRUSHES, operation.tool);

/** The layers that a tool makes of the world's mirror image, reflected back. So any tool can be mirrored. */
function reflected(cells: Cells, plane: MirrorPlane, layersOn: (cells: Cells) => Layer[]): Layer[] {
  checkKeys('mirror', plane, ['axis', 'at']);
  const axis = checkChoice('mirror.axis', plane.axis, AXES);
  const twice = 2 * checkNumber('mirror.at', plane.at, -WORLD_LIMIT, WORLD_LIMIT);
  if (!Number.isInteger(twice))
    throw new RangeError(`mirror.at must be a multiple of 0.5, but is ${plane.at}.`);
  const [flipX, flipY, flipZ] = AXES.map(
    (name) => (cell: number) => (name === axis ? twice - 1 - cell : cell),
  );
  const flipId = byId((id) => cells.blocks.mirrored(id, axis));
  const flipBox = ({ min, max }: Box): Box => {
    const index = AXES.indexOf(axis);
    return {
      min: min.with(index, twice - max[index]) as Vec3,
      max: max.with(index, twice - min[index]) as Vec3,
    };
  };
  const image: Cells = {
    blocks: cells.blocks,
    getBlock: (x, y, z) => flipId(cells.getBlock(flipX(x), flipY(y), flipZ(z))),
    getData: (x, y, z) => cells.getData(flipX(x), flipY(y), flipZ(z)),
  };
  return layersOn(image).map(({ bounds, reads, blockAt, dataAt }) => ({
    bounds: flipBox(bounds),
    reads: reads && flipBox(reads),
    blockAt(x, y, z, present) {
      const id = blockAt(flipX(x), flipY(y), flipZ(z), flipId(present));
      return id === KEEP ? KEEP : flipId(id);
    },
    dataAt: dataAt && ((x, y, z) => dataAt(flipX(x), flipY(y), flipZ(z))),
  }));
}

/** Checks an operation, and gives its layers. A later one lies over an earlier one. */
export function layersOf(cells: Cells, operation: Operation): Layer[] {
  const options = { ...REGION_TOOLS, ...BRUSHES };
  const tool = checkChoice('tool', operation?.tool, Object.keys(options) as Operation['tool'][]);
  checkKeys(`The tool "${tool}"`, operation, ['tool', ...options[tool], 'mask', 'mirror']);
  const { mask, mirror } = operation;
  const layersOn = (source: Cells): Layer[] =>
    isBrush(operation) ? brushLayers(source, operation) : regionLayers(source, operation);
  const layers = [...(mirror === undefined ? [] : reflected(cells, mirror, layersOn)), ...layersOn(cells)];
  if (mask === undefined) return layers;
  const allows = matcherOf(cells.blocks, 'mask', mask);
  return layers.map((layer) => ({
    ...layer,
    blockAt: (x, y, z, present) => (allows(present) ? layer.blockAt(x, y, z, present) : KEEP),
  }));
}
