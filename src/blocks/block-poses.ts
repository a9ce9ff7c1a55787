import type { Orientation } from './block-definition.ts';
import { type Box, FACE_NORMALS, type ReadonlyVec3, type Vec3 } from '../base/space.ts';

/** One way that a block can lie. The first pose of every orientation leaves it as defined. */
export interface Pose {
  /** The suffix of the state's name, such as 'axis=x'; empty for the first pose. */
  readonly state: string;
  readonly turn: (direction: ReadonlyVec3) => Vec3;
  /** Per face, the quarter turns that keep its texture's grain along the block. */
  readonly textureTurns: readonly number[];
}

/** In the order of quarter turns counter-clockwise, seen from above. Stairs climb towards their facing. */
export const FACINGS = ['nz', 'nx', 'pz', 'px'] as const;

const UPRIGHT = [0, 0, 0, 0, 0, 0];

function facingPose(quarterTurns: number, top: boolean): Pose {
  const parts = [quarterTurns > 0 && `facing=${FACINGS[quarterTurns]}`, top && 'half=top'];
  return {
    state: parts.filter(Boolean).join(','),
    textureTurns: UPRIGHT,
    turn: ([x, y, z]) => {
      for (let turn = 0; turn < quarterTurns; turn++) [x, z] = [z, -x];
      return [x, top ? -y : y, z];
    },
  };
}

export const POSES: Readonly<Record<Orientation, readonly Pose[]>> = {
  none: [facingPose(0, false)],
  axis: [
    facingPose(0, false),
    { state: 'axis=x', turn: ([x, y, z]) => [y, -x, z], textureTurns: [0, 0, 1, 1, 1, 1] },
    { state: 'axis=z', turn: ([x, y, z]) => [x, -z, y], textureTurns: [1, 1, 0, 0, 0, 0] },
  ],
  half: [facingPose(0, false), facingPose(0, true)],
  facing: [false, true].flatMap((top) => FACINGS.map((_, quarterTurns) => facingPose(quarterTurns, top))),
};

/** The index of the pose that `pose` becomes after quarter turns about the vertical axis. */
export function turnedPose(orientation: Orientation, pose: number, quarterTurns: number): number {
  if (orientation === 'facing') return (pose & 4) | ((pose + quarterTurns) & 3);
  if (orientation === 'axis' && pose > 0 && quarterTurns & 1) return 3 - pose;
  return pose;
}

export function turnBox({ min, max }: Box, pose: Pose): Box {
  const [a, b] = [min, max].map(([x, y, z]) => pose.turn([x - 0.5, y - 0.5, z - 0.5]));
  const corner = (pick: typeof Math.min): Vec3 => a.map((value, axis) => pick(value, b[axis]) + 0.5) as Vec3;
  return { min: corner(Math.min), max: corner(Math.max) };
}

/** Moves one value per face to the face where the pose puts it. */
export function turnFaces<T>(values: readonly T[], pose: Pose): T[] {
  const turned = [...values];
  FACE_NORMALS.forEach((normal, face) => {
    const direction = pose.turn(normal);
    turned[FACE_NORMALS.findIndex((other) => other.every((part, axis) => part === direction[axis]))] =
      values[face];
  });
  return turned;
}
