import { checkKeys, checkNumber } from '../../base/check.ts';
import type { ReadonlyVec3 } from '../../base/space.ts';
import { type Color, parseColor } from '../../blocks/color.ts';
import type { ClipDefinition } from './clip-definition.ts';
import { type BoxDefinition, Model, type PartDefinition } from './model.ts';

/** The size and colours of a humanoid. */
export interface HumanoidOptions {
  /** Default: 1.8. */
  readonly height?: number;
  readonly skin?: Color;
  readonly hair?: Color;
  readonly hat?: Color;
  readonly coat?: Color;
  readonly trousers?: Color;
}

const [LEATHER, DARK_LEATHER, CREAM, BRASS] = ['#7a4f2e', '#46301f', '#f4ead2', '#e0b04a'];
const SIDES = [-1, 1];

const box = (color: Color, size: ReadonlyVec3, center: ReadonlyVec3): BoxDefinition => ({
  color,
  size,
  center,
});
const shaded = (color: Color): Color =>
  parseColor('color', color).map((byte, part) => (byte / 255) * (part < 3 ? 0.78 : 1));

/** Limbs that swing against each other. The arms are lifted by `lift`. */
const stride = (arms: number, legs: number, lift = 0): ClipDefinition['tracks'] => ({
  leftArm: { pitch: [lift - arms, lift + arms] },
  rightArm: { pitch: [lift + arms, lift - arms] },
  leftLeg: { pitch: [legs, -legs] },
  rightLeg: { pitch: [-legs, legs] },
});

/** The body sinks as the legs spread, twice in a cycle. */
const bounce = (depth: number): ReadonlyVec3[] => [-depth, 0.01, -depth, 0.01].map((y) => [0, y, 0]);

// There is no `idle`, so that a player at rest asks for no frames.
const clips = (): Record<string, ClipDefinition> => ({
  walk: {
    seconds: 0.68,
    speed: 4.3,
    tracks: {
      ...stride(0.65, 0.65),
      body: { position: bounce(0.06), yaw: [-0.06, 0.06] },
      head: { yaw: [0.06, -0.06] },
    },
  },
  run: {
    seconds: 0.54,
    speed: 6.5,
    tracks: {
      ...stride(1, 0.9, 0.2),
      body: { position: bounce(0.1), pitch: [-0.2] },
      head: { pitch: [0.15] },
    },
  },
  fly: {
    seconds: 1,
    tracks: {
      leftArm: { roll: [-0.35] },
      rightArm: { roll: [0.35] },
      leftLeg: { pitch: [-0.35] },
      rightLeg: { pitch: [-0.1] },
    },
  },
  swim: {
    seconds: 1.2,
    tracks: { ...stride(0.7, 0.35, 1.5), body: { pitch: [-0.5] }, head: { pitch: [0.4] } },
  },
  wave: { seconds: 0.6, tracks: { rightArm: { roll: [2.1, 2.7] }, head: { roll: [0.08] } } },
  hit: {
    seconds: 0.35,
    loop: false,
    tracks: { rightArm: { pitch: [0, 2.2, 0.6, 0] }, body: { yaw: [0, -0.15, 0.2, 0] } },
  },
});

/**
 * The player's figure, a wanderer with the parts `body`, `head`, `leftArm`, `rightArm`, `leftLeg` and `rightLeg`,
 * and the clips `walk`, `run`, `fly`, `swim`, `wave` and `hit`.
 *
 * @example
 * const guest = new Figure(engine, createHumanoid({ coat: '#3d8be8' }), { position: [0, 40, 0] });
 * guest.label = 'Guest';
 * guest.play('wave');
 */
export function createHumanoid(options: HumanoidOptions = {}): Model {
  checkKeys('A humanoid', options, ['height', 'skin', 'hair', 'hat', 'coat', 'trousers']);
  const { height = 1.8, skin = '#f7bd8a', hair = '#5b3722', hat = '#ffcf5c' } = options;
  const { coat = '#e8553d', trousers = '#31456b' } = options;
  for (const [name, color] of Object.entries({ skin, hair, hat, coat, trousers })) parseColor(name, color);
  const arm = (side: number): PartDefinition => ({
    parent: 'body',
    position: [side * 0.345, 0.52, 0],
    roll: side * 0.05,
    boxes: [
      box(coat, [0.17, 0.42, 0.2], [0, -0.13, 0]),
      box(shaded(coat), [0.19, 0.07, 0.22], [0, -0.37, 0]),
      box(skin, [0.15, 0.13, 0.17], [0, -0.47, 0]),
    ],
  });
  const leg = (side: number): PartDefinition => ({
    parent: 'body',
    position: [side * 0.125, 0, 0],
    boxes: [
      box(trousers, [0.21, 0.48, 0.23], [0, -0.2, 0]),
      box(LEATHER, [0.23, 0.16, 0.25], [0, -0.5, 0]),
      box(DARK_LEATHER, [0.24, 0.11, 0.32], [0, -0.625, -0.03]),
    ],
  });
  const body = [
    box(coat, [0.52, 0.66, 0.3], [0, 0.27, 0]),
    box(DARK_LEATHER, [0.54, 0.07, 0.32], [0, 0.11, 0]),
    box(BRASS, [0.1, 0.09, 0.02], [0, 0.11, -0.165]),
    // A scarf, and a pack with its straps and a blanket.
    box(CREAM, [0.4, 0.08, 0.36], [0, 0.6, 0]),
    box(CREAM, [0.09, 0.2, 0.03], [0.05, 0.46, -0.16]),
    box(LEATHER, [0.36, 0.3, 0.16], [0, 0.33, 0.23]),
    box(BRASS, [0.06, 0.07, 0.02], [0, 0.37, 0.315]),
    box(hat, [0.44, 0.11, 0.13], [0, 0.535, 0.24]),
    ...SIDES.map((side) => box(LEATHER, [0.055, 0.47, 0.32], [side * 0.19, 0.38, 0])),
  ];
  const head = [
    box(skin, [0.44, 0.38, 0.42], [0, 0.19, 0]),
    box(hair, [0.47, 0.27, 0.24], [0, 0.225, 0.11]),
    box(hair, [0.46, 0.06, 0.22], [0, 0.33, -0.11]),
    box(shaded(skin), [0.1, 0.02, 0.02], [0, 0.075, -0.205]),
    ...SIDES.flatMap((side) => [
      box('#fff', [0.1, 0.1, 0.02], [side * 0.11, 0.19, -0.205]),
      box('#20242e', [0.06, 0.1, 0.02], [side * 0.088, 0.19, -0.21]),
    ]),
    box(hat, [0.62, 0.03, 0.62], [0, 0.375, 0]),
    box(shaded(coat), [0.44, 0.04, 0.44], [0, 0.41, 0]),
    box(hat, [0.42, 0.07, 0.42], [0, 0.465, 0]),
  ];
  return new Model({
    parts: {
      root: { scale: checkNumber('height', height, 0.001, 1e6) / 1.8 },
      body: { parent: 'root', position: [0, 0.68, 0], boxes: body },
      head: { parent: 'body', position: [0, 0.62, 0], boxes: head },
      leftArm: arm(-1),
      rightArm: arm(1),
      leftLeg: leg(-1),
      rightLeg: leg(1),
    },
    clips: clips(),
  });
}
