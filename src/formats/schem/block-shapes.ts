import type { BlockDefinition } from '../../blocks/block-definition.ts';
import type { Box } from '../../base/space.ts';

/** A block's Minecraft properties, such as { facing: 'north' }. */
export type Properties = Readonly<Record<string, string | undefined>>;

export interface ShapeChoice {
  readonly shape: NonNullable<BlockDefinition['shape']>;
  /** Tells the forms of one block apart, such as a fence's corner and its end. */
  readonly form?: string;
  /** Quarter turns from north, for a shape that turns. */
  readonly turns?: number;
  /** Whether it is mirrored into the upper half. */
  readonly top?: boolean;
}

/** In the order of quarter turns, like our own facings. */
const SIDES = ['north', 'west', 'south', 'east'];

/** A box in sixteenths of a block. Every shape here faces north, which is −z. */
function box(...[left, bottom, back, right, top, front]: number[]): Box {
  return { min: [left / 16, bottom / 16, back / 16], max: [right / 16, top / 16, front / 16] };
}

const column = (inset: number, height: number): Box => box(inset, 0, inset, 16 - inset, height, 16 - inset);
const southPanel = (thickness: number): Box => box(0, 0, 16 - thickness, 16, 16, 16);

export const turnsOf = ({ facing = 'north' }: Properties): number => Math.max(0, SIDES.indexOf(facing));
export const isTop = ({ half, type }: Properties): boolean => half === 'top' || type === 'top';

const STAIR_CORNERS = new Map([
  ['outer_left', [box(0, 8, 0, 8, 16, 8)]],
  ['outer_right', [box(8, 8, 0, 16, 16, 8)]],
  ['inner_left', [box(0, 8, 0, 16, 16, 8), box(0, 8, 8, 8, 16, 16)]],
  ['inner_right', [box(0, 8, 0, 16, 16, 8), box(8, 8, 8, 16, 16, 16)]],
]);

function stairs(properties: Properties): ShapeChoice {
  const steps = STAIR_CORNERS.get(properties.shape ?? '');
  const pose = { turns: turnsOf(properties), top: isTop(properties) };
  return steps
    ? { shape: [column(0, 8), ...steps], form: properties.shape, ...pose }
    : { shape: 'stairs', ...pose };
}

/** A post with arms towards its neighbours. The 16 ways to join are six forms, each turned. */
function joined(properties: Properties, post: Box, inset: number, bars: readonly number[][]): ShapeChoice {
  const joins = SIDES.map((side) => !['false', 'none'].includes(properties[side] ?? 'none'));
  const patterns = [0, 1, 2, 3].map((turns) =>
    SIDES.map((_, side) => Number(joins[(side + turns) & 3])).join(''),
  );
  const pattern = patterns.toSorted()[3];
  const [near, far, reach] = [inset, 16 - inset, post.min[0] * 16];
  const arms = bars.flatMap(([low, high]) =>
    [
      box(near, low, 0, far, high, reach),
      box(0, low, near, reach, high, far),
      box(near, low, 16 - reach, far, high, 16),
      box(16 - reach, low, near, 16, high, far),
    ].filter((_, side) => pattern[side] === '1'),
  );
  const form = SIDES.filter((_, side) => pattern[side] === '1').join('_');
  return { shape: [post, ...arms], form, turns: patterns.indexOf(pattern) };
}

function door(properties: Properties): ShapeChoice {
  const swing = properties.open === 'true' ? (properties.hinge === 'right' ? 1 : 3) : 0;
  return { shape: [southPanel(3)], turns: (turnsOf(properties) + swing) & 3 };
}

function trapdoor(properties: Properties): ShapeChoice {
  if (properties.open === 'true') return { shape: [southPanel(3)], form: 'open', turns: turnsOf(properties) };
  return { shape: [column(0, 3)], top: isTop(properties) };
}

/** Something small that stands on the floor, or hangs on the wall behind it. */
function mounted(onFloor: readonly Box[], onWall: Box): (properties: Properties) => ShapeChoice {
  return (properties) =>
    SIDES.includes(properties.facing ?? '') && (properties.face ?? 'wall') === 'wall'
      ? { shape: [onWall], form: 'wall', turns: turnsOf(properties) }
      : { shape: onFloor, top: properties.face === 'ceiling' };
}

const FENCE_RAILS = [6, 12].map((low) => [low, low + 3]);

/** The shape of each kind of block, by the ending of its name. */
export const SHAPES: Readonly<Record<string, (properties: Properties) => ShapeChoice>> = {
  slab: (properties) =>
    properties.type === 'double'
      ? { shape: 'cube', form: 'double' }
      : { shape: 'slab', top: isTop(properties) },
  stairs,
  fence: (properties) => joined(properties, column(6, 16), 7, FENCE_RAILS),
  wall: (properties) => joined(properties, column(4, 16), 5, [[0, 14]]),
  pane: (properties) => joined(properties, column(7, 16), 7, [[0, 16]]),
  fence_gate: (properties) => ({ shape: [box(0, 5, 7, 16, 15, 9)], turns: turnsOf(properties) }),
  door,
  trapdoor,
  ladder: (properties) => ({ shape: [southPanel(1)], turns: turnsOf(properties) }),
  carpet: () => ({ shape: [column(0, 1)] }),
  pressure_plate: () => ({ shape: [column(1, 1)] }),
  bed: () => ({ shape: [column(0, 9)] }),
  chest: () => ({ shape: [column(1, 14)] }),
  pole: () => ({ shape: [column(7, 16)] }),
  lantern: ({ hanging }) => ({ shape: [column(5, 8)], top: hanging === 'true' }),
  torch: mounted([column(7, 10)], box(7, 3, 13, 9, 13, 16)),
  candle: () => ({ shape: [column(7, 6)] }),
  button: mounted([column(6, 2)], box(5, 6, 14, 11, 10, 16)),
  sign: mounted([column(7, 8), box(0, 8, 7, 16, 16, 9)], box(0, 4, 14, 16, 12, 16)),
  banner: mounted([box(1, 0, 7, 15, 16, 9)], box(1, 0, 14, 15, 16, 16)),
};
