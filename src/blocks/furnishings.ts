/* The built-in blocks that behave. Each is drawn facing nz: whoever placed it looks at its pz side. */
import type { Box } from '../base/space.ts';
import type { BlockDefinition, BlockVariant } from './block-definition.ts';
import { FACINGS, POSES, turnBox } from './block-poses.ts';

/** Boxes in sixteenths, each as its low corner and then its high one. */
const boxes = (...corners: number[][]): Box[] =>
  corners.map(([left, bottom, back, right, top, front]) => ({
    min: [left / 16, bottom / 16, back / 16],
    max: [right / 16, top / 16, front / 16],
  }));
const flipped = ([left, bottom, back, right, top, front]: number[]): number[] => [
  16 - right,
  bottom,
  back,
  16 - left,
  top,
  front,
];
/** With their mirror images on the right. */
const paired = (...corners: number[][]): number[][] => [...corners, ...corners.map(flipped)];
const swung = ([left, bottom, back, right, top, front]: number[]): number[] => [
  16 - front,
  bottom,
  16 - right,
  16 - back,
  top,
  16 - left,
];

const OPENS = { states: { open: [false, true] }, toggles: 'open' };

/** A post, with an arm towards each neighbour. */
function joining(
  name: string,
  post: number[][],
  arm: number[][],
  rest: Partial<BlockDefinition>,
): BlockDefinition {
  const variants = FACINGS.map((side, turns) => ({
    when: { [side]: true },
    add: boxes(...arm).map((box) => turnBox(box, POSES.facing[turns])),
  }));
  return { name, joins: true, shade: false, shape: boxes(...post), variants, ...rest };
}

/**
 * The leaf with its hinge on the left: a frame around sunken panels, or around a window. Its knob
 * stays within 3/16 of the edge, so that a body in the middle of the doorway passes it.
 */
const STILES = paired([0, 0, 13.5, 3, 16, 15.5]);
const DOOR_PARTS = {
  lower: [
    ...STILES,
    [3, 0, 13.5, 13, 3, 15.5],
    [3, 13, 13.5, 13, 16, 15.5],
    [3, 3, 14, 13, 13, 15],
    [12.5, 13.5, 13, 14.5, 15.5, 16],
  ],
  upper: [
    ...STILES,
    [3, 0, 13.5, 13, 3, 15.5],
    [3, 13, 13.5, 13, 16, 15.5],
    [7.5, 3, 14, 8.5, 13, 15],
    [3, 7.5, 14, 13, 8.5, 15],
  ],
};

function doorVariants(): BlockVariant[] {
  return Object.entries(DOOR_PARTS).flatMap(([part, closed]) =>
    [false, true].flatMap((open) => {
      const leaf = open ? closed.map(swung) : closed;
      return [
        { when: { part, open, hinge: 'left' }, shape: boxes(...leaf) },
        { when: { part, open, hinge: 'right' }, shape: boxes(...leaf.map(flipped)) },
      ];
    }),
  );
}

const GATE_POSTS = paired([0, 4, 7, 2, 16, 9]);
const TORCH = [
  [7, 0, 7, 9, 8, 9],
  [6.5, 8, 6.5, 9.5, 12, 9.5],
  [7.25, 12, 7.25, 8.75, 14, 8.75],
];
const LANTERN = [
  [4.5, 0, 4.5, 11.5, 1, 11.5],
  [5, 1, 5, 11, 8, 11],
  [4.5, 8, 4.5, 11.5, 9, 11.5],
  [6, 9, 6, 10, 10.5, 10],
];
const sided = (side: string, top: string): BlockDefinition['textures'] => ({ side, top, bottom: top });
const chestFaces = (py: string, pz: string): BlockDefinition['textures'] => ({
  px: 'chest',
  nx: 'chest',
  nz: 'chest',
  ny: 'trapdoor',
  py,
  pz,
});

const COLORS = {
  white: '#f1f0ea',
  light_gray: '#b4b6b5',
  gray: '#6b7075',
  black: '#2a2c33',
  brown: '#855636',
  red: '#c93c36',
  orange: '#ee8a2e',
  yellow: '#f5cd3d',
  lime: '#93cc3f',
  green: '#47873c',
  cyan: '#27a0a3',
  light_blue: '#6fbbea',
  blue: '#3a5cc0',
  purple: '#8248bd',
  magenta: '#c950b5',
  pink: '#f2a0b9',
};
const inEveryColor = (kind: string, rest: Partial<BlockDefinition>): BlockDefinition[] =>
  Object.entries(COLORS).map(([hue, color]) => ({ name: `${hue}_${kind}`, color, ...rest }));

export function furnishings(): BlockDefinition[] {
  return [
    {
      name: 'door',
      upright: true,
      tall: true,
      mounts: ['floor'],
      shade: false,
      textures: sided('door', 'timber'),
      states: { hinge: ['left', 'right'], ...OPENS.states },
      toggles: 'open',
      variants: [...doorVariants(), { when: { part: 'upper' }, textures: sided('door_top', 'timber') }],
    },
    {
      name: 'trapdoor',
      orientation: 'facing',
      textures: 'trapdoor',
      shape: boxes([0, 0, 0, 16, 2.5, 16]),
      ...OPENS,
      variants: [{ when: { open: true }, shape: boxes([0, 0, 0, 16, 16, 2.5]) }],
    },
    {
      name: 'gate',
      upright: true,
      joins: true,
      shade: false,
      textures: 'timber',
      shape: boxes(
        ...GATE_POSTS,
        [2, 6, 7.25, 14, 8.5, 8.75],
        [2, 12, 7.25, 14, 14.5, 8.75],
        ...paired([3.5, 4, 7, 5.5, 15, 9]),
        [7, 4, 7, 9, 16, 9],
      ),
      ...OPENS,
      variants: [
        {
          when: { open: true },
          solid: false,
          shape: boxes(
            ...GATE_POSTS,
            ...paired([0.25, 6, 0, 1.75, 8.5, 7], [0.25, 12, 0, 1.75, 14.5, 7], [0, 4, 2, 2, 15, 4]),
          ),
        },
      ],
    },
    joining(
      'fence',
      [[6, 0, 6, 10, 16, 10]],
      [
        [7.25, 6, 0, 8.75, 8.5, 6],
        [7.25, 12, 0, 8.75, 14.5, 6],
      ],
      { textures: 'timber' },
    ),
    joining('wall', [[4, 0, 4, 12, 16, 12]], [[5, 0, 0, 11, 13, 4]], { textures: 'cobblestone' }),
    joining('glass_pane', [[7.5, 0, 7.5, 8.5, 16, 8.5]], [[7.5, 0, 0, 8.5, 16, 7.5]], {
      textures: 'pane',
      transparency: 'cutout',
    }),
    {
      name: 'ladder',
      upright: true,
      mounts: ['wall'],
      climbable: true,
      solid: false,
      shade: false,
      textures: 'timber',
      shape: boxes(
        ...paired([2, 0, 0, 4, 16, 2]),
        ...[1, 5, 9, 13].map((y) => [1, y, 0.5, 15, y + 1.5, 2.5]),
      ),
    },
    {
      name: 'torch',
      upright: true,
      mounts: ['floor', 'wall'],
      solid: false,
      shade: false,
      light: [14, 11, 6],
      frameSeconds: 0.1,
      textures: { side: 'torch', top: 'flame', bottom: 'iron' },
      shape: boxes(...TORCH),
      variants: [
        {
          when: { mount: 'wall' },
          shape: boxes(
            [7, 1, 2, 9, 8, 4],
            [6.5, 8, 1.5, 9.5, 12, 4.5],
            [7.25, 12, 2.25, 8.75, 14, 3.75],
            [6.5, 3, 0, 9.5, 4.5, 4.5],
          ),
        },
      ],
    },
    {
      name: 'lantern',
      mounts: ['floor', 'ceiling'],
      shade: false,
      light: [15, 12, 7],
      textures: sided('lantern', 'iron'),
      shape: boxes(...LANTERN),
      variants: [{ when: { mount: 'ceiling' }, add: boxes([7.5, 10.5, 7.5, 8.5, 16, 8.5]) }],
    },
    {
      name: 'chest',
      upright: true,
      textures: chestFaces('chest_top', 'chest_front'),
      shape: boxes([1, 0, 2, 15, 12, 14], [1, 12, 3.5, 15, 13.5, 12.5], [7, 6.5, 14, 9, 10.5, 15]),
      ...OPENS,
      variants: [
        {
          when: { open: true },
          textures: chestFaces('chest_inside', 'chest'),
          shape: boxes(
            [1, 0, 2, 15, 4, 14],
            ...paired([1, 4, 2, 2.5, 9, 14]),
            [1, 4, 2, 15, 9, 3.5],
            [1, 4, 12.5, 15, 9, 14],
            [1, 8, 0, 15, 16, 2],
          ),
        },
      ],
    },
    {
      name: 'lava',
      shape: 'fluid',
      transparency: 'opaque',
      textures: 'lava',
      light: [15, 8, 2],
      frameSeconds: 0.16,
    },
    ...inEveryColor('concrete', { textures: 'concrete' }),
    ...inEveryColor('glass', { textures: 'stained_glass', transparency: 'translucent' }),
    ...inEveryColor('carpet', { textures: 'carpet', mounts: ['floor'], shape: boxes([0, 0, 0, 16, 1, 16]) }),
  ];
}
