import type { ReadonlyVec3 } from '../base/space.ts';
import type { ClipDefinition } from '../geometry/models/clip-definition.ts';
import { type BoxDefinition, Model, type PartDefinition } from '../geometry/models/model.ts';

/** Animals are drawn in sixteenths of a block. */
export const UNIT = 1 / 16;
export const INK = '#1d1b22';
export const WHITE = '#fbf8f0';

export const box = (color: string, size: ReadonlyVec3, center: ReadonlyVec3): BoxDefinition => ({
  color,
  size,
  center,
});

/** A box and its mirror image. */
export const pair = (color: string, size: ReadonlyVec3, [x, y, z]: ReadonlyVec3): BoxDefinition[] => [
  box(color, size, [-x, y, z]),
  box(color, size, [x, y, z]),
];

/** Two eyes with a glint. They stand on the head's front corners, so that they show from the side too. */
export const eyes = (size: number, [x, y, z]: ReadonlyVec3): BoxDefinition[] => [
  ...pair(INK, [size, size * 1.2, size], [x - size / 2 + 0.08, y, z + size / 2 - 0.08]),
  ...pair(
    WHITE,
    [size * 0.4, size * 0.4, size * 0.4],
    [x - size * 0.2 + 0.14, y + size * 0.3, z + size * 0.2 - 0.14],
  ),
];

/** The parts `leftNAME` and `rightNAME`, from the right one. */
export function sides(name: string, right: PartDefinition): Record<string, PartDefinition> {
  const flip = ([x, y, z]: ReadonlyVec3 = [0, 0, 0]): ReadonlyVec3 => [-x, y, z];
  const left = {
    ...right,
    position: flip(right.position),
    roll: -(right.roll ?? 0),
    yaw: -(right.yaw ?? 0),
    boxes: right.boxes!.map((one) => ({ ...one, center: flip(one.center) })),
  };
  return { [`left${name}`]: left, [`right${name}`]: right };
}

/** Tracks that roll both of `sides` alike. */
export const flap = (name: string, roll: number[]): ClipDefinition['tracks'] => ({
  [`left${name}`]: { roll: roll.map((angle) => -angle) },
  [`right${name}`]: { roll },
});

/** What tells one four-legged animal from another. Positions count from the middle of the belly. */
export interface Build {
  readonly scale?: number;
  readonly leg: { size: ReadonlyVec3; x: number; z: number; color: string; foot: string };
  readonly body: BoxDefinition[];
  readonly head: PartDefinition;
  /** The right one, on the head. */
  readonly ear: PartDefinition;
  readonly tail: PartDefinition;
  /** How far the head goes down to feed, in radians. */
  readonly stoop: number;
  /** Whether it bounds even when it is in no hurry. */
  readonly hops?: boolean;
}

/** A model with the clips `walk`, `run`, `feed` and `look`. */
export function quadruped({ scale = 1, leg, body, head, ear, tail, stoop, hops }: Build): Model {
  const [width, height, depth] = leg.size;
  const limb = (z: number): PartDefinition => ({
    parent: 'body',
    position: [leg.x, 0, z],
    boxes: [
      box(leg.color, [width, height, depth], [0, 1 - height / 2, 0]),
      box(leg.foot, [width + 0.2, 1.2, depth + 0.4], [0, 0.6 - height, -0.1]),
    ],
  });
  const legs = (
    leftFore: number,
    rightFore: number,
    leftHind: number,
    rightHind: number,
  ): ClipDefinition['tracks'] =>
    Object.fromEntries(
      Object.entries({ leftFore, rightFore, leftHind, rightHind }).map(([name, swing]) => [
        name,
        { pitch: [swing, -swing] },
      ]),
    );
  const rise = (...heights: number[]): ReadonlyVec3[] => heights.map((y) => [0, y, 0]);
  const bound = (speed: number, leap: number): ClipDefinition => ({
    seconds: 0.42,
    speed,
    tracks: {
      ...legs(0.9, 0.7, -0.8, -0.9),
      body: { position: rise(leap, leap / 3, 0, leap / 2), pitch: [0, -0.18, 0, 0.22] },
      tail: { pitch: [-0.3, 0.1] },
      leftEar: { pitch: [0.2, 0.6] },
      rightEar: { pitch: [0.2, 0.6] },
    },
  });
  const stroll: ClipDefinition = {
    seconds: 0.75,
    speed: 0.16 * height * scale,
    tracks: {
      ...legs(0.5, -0.5, -0.5, 0.5),
      body: { roll: [0.03, -0.03] },
      head: { pitch: [0.05, -0.05, 0.05, -0.05] },
      tail: { yaw: [0.25, -0.25] },
    },
  };
  return new Model({
    parts: {
      root: { scale: scale * UNIT },
      body: { parent: 'root', position: [0, height, 0], boxes: body },
      head: { parent: 'body', ...head },
      tail: { parent: 'body', ...tail },
      ...sides('Ear', { parent: 'head', ...ear }),
      ...sides('Fore', limb(-leg.z)),
      ...sides('Hind', limb(leg.z)),
    },
    clips: {
      walk: hops ? bound(1.6, 3.5) : stroll,
      run: bound(4.5, hops ? 5 : 2),
      feed: {
        seconds: 1.6,
        tracks: {
          head: { pitch: [0, 0.12, 0, 0.12, 0, 0.2].map((nod) => nod - stoop) },
          tail: { yaw: [0, 0.5, -0.5, 0.4, 0, 0, 0, 0] },
        },
      },
      look: {
        seconds: 6,
        tracks: {
          head: { yaw: [0, 0, 0.6, 0.6, 0, -0.5, -0.5], roll: [0, 0.2, 0, 0, 0, 0, -0.15] },
          rightEar: { roll: [0, -0.5, 0, -0.5, 0], times: [1, 1.1, 1.2, 1.3, 1.4] },
          tail: { yaw: [0.2, -0.2, 0.2, -0.2] },
        },
      },
    },
  });
}
