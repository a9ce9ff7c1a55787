/* Shapes as boxes. Each faces north, which is −z, and lies in the lower half: its pose does the rest. */
import type { BlockDefinition } from '../../../blocks/block-definition.ts';
import type { Box } from '../../../base/space.ts';
import { type Properties, SIDES } from '../source-block.ts';

type Shape = (properties: Properties) => NonNullable<BlockDefinition['shape']>;

/** A box in sixteenths of a block. */
export function box(...[left, bottom, back, right, top, front]: number[]): Box {
  return { min: [left / 16, bottom / 16, back / 16], max: [right / 16, top / 16, front / 16] };
}

export const column = (inset: number, top: number, bottom = 0): Box =>
  box(inset, bottom, inset, 16 - inset, top, 16 - inset);
const fixed =
  (...boxes: Box[]): Shape =>
  () =>
    boxes;

/** A strip from one side towards the middle: `inset` from its left and right, and `reach` deep. */
export function arm(side: string, inset: number, reach: number, low = 0, high = 16): Box {
  const [near, far] = [inset, 16 - inset];
  if (side === 'north') return box(near, low, 0, far, high, reach);
  if (side === 'south') return box(near, low, 16 - reach, far, high, 16);
  return side === 'west' ? box(0, low, near, reach, high, far) : box(16 - reach, low, near, 16, high, far);
}

const panel = (side: string, thickness: number): Box => arm(side, 0, thickness);
const joinsOf = (properties: Properties): string[] =>
  SIDES.filter((side) => !['false', 'none'].includes(properties[side] ?? 'none'));
const tub = (floor: number, bottom: number): Box[] => [
  column(2, floor, bottom),
  ...SIDES.map((side) => arm(side, 0, 2, bottom)),
];

/** Two thin boards that cross, for a drawing with holes. */
const blades = (bottom: number): Box[] => [
  box(2, bottom, 7.99, 14, 15.5, 8.01),
  box(7.99, bottom, 2, 8.01, 15.5, 14),
];

/** A post with bars towards its neighbours. Each bar is a pair of heights. */
function joined(post: Box, inset: number, ...bars: number[][]): Shape {
  return (properties) => [
    post,
    ...joinsOf(properties).flatMap((side) =>
      bars.map(([low, high]) => arm(side, inset, post.min[0] * 16, low, high)),
    ),
  ];
}

const rail: Shape = ({ shape = 'north_south' }) => {
  const ends = SIDES.filter((side) => shape.includes(side));
  // A slope is four steps up towards its high end.
  if (shape.startsWith('ascending') && ends.length > 0)
    return [0, 1, 2, 3].map((step) => arm(ends[0], 2, 16 - 4 * step, 4 * step, 4 * step + 1));
  if (shape === 'north_south')
    return [2, 12]
      .map((x) => box(x, 0, 0, x + 2, 1, 16))
      .concat([2, 7, 12].map((z) => box(4, 0, z, 12, 0.5, z + 2)));
  if (shape === 'east_west')
    return [2, 12]
      .map((z) => box(0, 0, z, 16, 1, z + 2))
      .concat([2, 7, 12].map((x) => box(x, 0, 4, x + 2, 0.5, 12)));
  return [column(2, 1), ...ends.map((side) => arm(side, 2, 2, 0, 1))];
};

/** A film on the faces that its properties name. */
const cling: Shape = (properties) => {
  const films = joinsOf(properties).map((side) => panel(side, 0.5));
  if (properties.down === 'true') films.push(column(0, 0.5));
  return properties.up === 'true' || films.length === 0 ? [...films, column(0, 16, 15.5)] : films;
};

const flipped = ({ min, max }: Box): Box => ({
  min: [min[0], 1 - max[1], min[2]],
  max: [max[0], 1 - min[1], max[2]],
});
/** Lays an upright box over, so that its top points north. */
const laid = ({ min, max }: Box): Box => ({
  min: [min[0], min[2], 1 - max[1]],
  max: [max[0], max[2], 1 - min[1]],
});

/** Something that points up, down or north. */
function pointing(...upright: Box[]): Shape {
  return ({ facing }) => (facing === 'up' ? upright : upright.map(facing === 'down' ? flipped : laid));
}

/** Something that stands on the floor, hangs from the ceiling, or hangs on the wall behind it. */
function mounted(onFloor: readonly Box[], onWall = onFloor.map(laid)): Shape {
  return ({ face }) => (face === 'wall' ? onWall : face === 'ceiling' ? onFloor.map(flipped) : onFloor);
}

/** A board on a post, square to the nearest side. */
function board(...boxes: Box[]): (rotation?: string) => Box[] {
  const across = boxes.map(({ min, max }): Box => ({
    min: [min[2], min[1], min[0]],
    max: [max[2], max[1], max[0]],
  }));
  return (rotation = '0') => (Math.round(Number(rotation) / 4) & 1 ? across : boxes);
}

const head = mounted([column(4, 8)], [box(4, 4, 8, 12, 12, 16)]);
const signBoard = board(column(7, 8), box(0, 8, 7, 16, 16, 9));
const hangingBoard = board(
  box(1, 0, 7, 15, 10, 9),
  box(3, 10, 7.5, 4, 16, 8.5),
  box(12, 10, 7.5, 13, 16, 8.5),
);
const bannerCloth = board(box(1, 0, 7, 15, 16, 9));
const piston: Shape = (properties) =>
  properties.extended === 'true' ? pointing(column(0, 12), column(6, 16, 12))(properties) : 'cube';

/** The shape of each kind of block, by its name or the ending of its name. */
export const SHAPES: Readonly<Record<string, Shape>> = {
  shelf: fixed(panel('south', 3), box(0, 0, 11, 16, 4, 13), box(0, 12, 11, 16, 16, 13)),
  carpet: fixed(column(0, 1)),
  pad: fixed(column(0, 0.25)),
  litter: fixed(column(1, 0.5)),
  pressure_plate: fixed(column(1, 1)),
  diode: fixed(column(0, 2), box(7, 2, 2, 9, 7, 4), box(7, 2, 10, 9, 7, 12)),
  wire: joined(column(6, 0.5), 7, [0, 0.5]),
  rail,
  cling,
  snow: ({ layers }) => [column(0, 2 * Math.min(8, Math.max(1, Number(layers) || 1)))],
  farmland: fixed(column(0, 15)),
  dirt_path: fixed(column(0, 15)),
  bed: ({ part }) => [
    column(0, 9, 3),
    ...[0, 13].map((x) => (part === 'head' ? box(x, 0, 0, x + 3, 3, 3) : box(x, 0, 13, x + 3, 3, 16))),
    ...(part === 'head' ? [box(2, 9, 1, 14, 11, 7)] : []),
  ],
  cake: fixed(column(1, 8)),
  campfire: ({ lit }) => [
    ...[1, 11].flatMap((at) => [box(at, 0, 0, at + 4, 4, 16), box(0, 4, at, 16, 7, at + 4)]),
    ...(lit === 'false' ? [] : blades(1)),
  ],
  half: fixed(column(0, 8)),
  table: fixed(column(0, 12)),
  lump: fixed(column(4, 8)),
  egg: fixed(column(2, 11), column(4, 15, 11)),
  anvil: fixed(column(2, 4), box(6, 4, 4, 10, 10, 12), box(0, 10, 3, 16, 16, 13)),
  stand: fixed(column(2, 2), column(7, 14, 2)),
  lectern: fixed(column(0, 2), column(4, 12, 2), box(0, 12, 2, 16, 15, 15)),
  cauldron: ({ level }) => tub(level ? 14 : 4, 0),
  composter: fixed(...tub(2, 0)),
  hopper: fixed(...tub(11, 10), column(4, 10, 4), column(6, 4)),
  scaffolding: fixed(
    column(0, 16, 14),
    ...[0, 14].flatMap((x) => [0, 14].map((z) => box(x, 0, z, x + 2, 14, z + 2))),
  ),
  golem_statue: fixed(box(4, 0, 6, 12, 9, 10), column(4, 14, 9), column(7, 16, 14)),
  chorus: joined(column(4, 16), 4, [4, 12]),
  portal: ({ axis }) => [axis === 'z' ? box(6, 0, 0, 10, 16, 16) : box(0, 0, 6, 16, 16, 10)],
  piston,
  sticky_piston: piston,
  piston_head: pointing(column(0, 16, 12), column(6, 12)),
  lightning_rod: pointing(column(7, 12), column(6, 16, 12)),
  rod: pointing(column(6, 1), column(7, 16, 1)),
  chain: fixed(column(7, 16)),
  bell: fixed(column(4, 6, 4), column(5, 13, 6), column(7, 16, 13)),
  pot: fixed(column(5, 6)),
  potted: fixed(column(5, 6), ...blades(6)),
  candle: fixed(column(7, 6)),
  button: mounted([box(5, 0, 6, 11, 2, 10)]),
  lever: mounted([box(5, 0, 4, 11, 3, 12), column(7, 10, 3)]),
  hook: fixed(box(6, 1, 14, 10, 9, 16), box(7, 6, 10, 9, 8, 14)),
  pod: fixed(box(5, 4, 1, 11, 12, 7)),
  head,
  skull: head,
  sign: ({ face, rotation }) => (face === 'wall' ? [box(0, 4, 14, 16, 12, 16)] : signBoard(rotation)),
  hanging_sign: ({ rotation }) => hangingBoard(rotation),
  banner: ({ face, rotation }) => (face === 'wall' ? [box(1, 0, 14, 15, 16, 16)] : bannerCloth(rotation)),
  frame: pointing(column(2, 1)),
};

/** The kinds that one walks through. */
export const PASSABLE: ReadonlySet<string> = new Set(
  'litter pressure_plate wire rail cling portal button lever hook sign hanging_sign banner frame'.split(' '),
);
