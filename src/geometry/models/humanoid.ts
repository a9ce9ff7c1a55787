import { checkKeys, checkNumber } from '../../base/check.ts';
import { type Color, parseColor } from '../../blocks/color.ts';
import type { ClipDefinition } from './clip-definition.ts';
import { Model, type PartDefinition } from './model.ts';

/** The size and colours of a humanoid. */
export interface HumanoidOptions {
  /** Default: 1.8. */
  readonly height?: number;
  readonly skin?: Color;
  readonly hat?: Color;
  readonly coat?: Color;
  readonly trousers?: Color;
}

const LEATHER = '#6b4428';

/**
 * The player's figure, with the parts `body`, `head`, `leftArm`, `rightArm`, `leftLeg` and `rightLeg`, and the
 * clips `walk`, `fly`, `swim`, `wave` and `hit`.
 *
 * @example
 * const guest = new Figure(engine, createHumanoid({ coat: '#3d8be8' }), { position: [0, 40, 0] });
 * guest.label = 'Guest';
 * guest.play('wave');
 */
export function createHumanoid(options: HumanoidOptions = {}): Model {
  checkKeys('A humanoid', options, ['height', 'skin', 'hat', 'coat', 'trousers']);
  const { height = 1.8, skin = '#f0bf94', hat = '#ffcf5c', coat = '#e8553d', trousers = '#31456b' } = options;
  for (const [name, color] of Object.entries({ skin, hat, coat, trousers })) parseColor(name, color);
  const arm = (side: number): PartDefinition => ({
    parent: 'body',
    position: [side * 0.35, 0.52, 0],
    boxes: [
      { size: [0.17, 0.48, 0.2], center: [0, -0.16, 0], color: coat },
      { size: [0.15, 0.13, 0.17], center: [0, -0.465, 0], color: skin },
    ],
  });
  const leg = (side: number): PartDefinition => ({
    parent: 'body',
    position: [side * 0.13, 0, 0],
    boxes: [
      { size: [0.23, 0.58, 0.25], center: [0, -0.29, 0], color: trousers },
      { size: [0.24, 0.12, 0.29], center: [0, -0.64, -0.015], color: LEATHER },
    ],
  });
  const limbs = (arms: number, legs: number, lift = 0): ClipDefinition['tracks'] => ({
    leftArm: { pitch: [lift - arms, lift + arms] },
    rightArm: { pitch: [lift + arms, lift - arms] },
    leftLeg: { pitch: [legs, -legs] },
    rightLeg: { pitch: [-legs, legs] },
  });
  return new Model({
    parts: {
      root: { scale: checkNumber('height', height, 0.001, 1e6) / 1.8 },
      body: {
        parent: 'root',
        position: [0, 0.7, 0],
        boxes: [
          { size: [0.52, 0.62, 0.3], center: [0, 0.31, 0], color: coat },
          { size: [0.38, 0.42, 0.18], center: [0, 0.34, 0.24], color: LEATHER },
        ],
      },
      head: {
        parent: 'body',
        position: [0, 0.62, 0],
        boxes: [
          { size: [0.46, 0.44, 0.44], center: [0, 0.22, 0], color: skin },
          { size: [0.52, 0.16, 0.52], center: [0, 0.4, 0], color: hat },
          { size: [0.5, 0.28, 0.16], center: [0, 0.2, 0.17], color: LEATHER },
          { size: [0.07, 0.1, 0.02], center: [-0.1, 0.21, -0.225], color: '#20242e' },
          { size: [0.07, 0.1, 0.02], center: [0.1, 0.21, -0.225], color: '#20242e' },
        ],
      },
      leftArm: arm(-1),
      rightArm: arm(1),
      leftLeg: leg(-1),
      rightLeg: leg(1),
    },
    // It has no `idle`, so that a player at rest asks for no frames.
    clips: {
      walk: { seconds: 0.68, speed: 4.3, tracks: limbs(0.65, 0.7) },
      fly: {
        seconds: 1,
        tracks: { leftArm: { roll: [-0.3] }, rightArm: { roll: [0.3] }, leftLeg: { pitch: [-0.25] } },
      },
      swim: { seconds: 1.2, tracks: { ...limbs(0.7, 0.35, 1.3), body: { pitch: [-0.35] } } },
      wave: { seconds: 0.6, tracks: { rightArm: { roll: [2.3, 2.9] } } },
      hit: { seconds: 0.35, loop: false, tracks: { rightArm: { pitch: [0, 2, 0.6, 0] } } },
    },
  });
}
