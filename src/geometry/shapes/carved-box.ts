import { type Box, FACE_NORMALS, type ReadonlyVec3, type Vec3 } from '../../base/space.ts';

export interface BoxFace {
  readonly box: Box;
  readonly face: number;
}

/** Planes that are closer than this share of the box's size differ only by rounding. */
const SAME_PLANE = 1e-6;

/**
 * The surface of a box with other boxes taken out of it. Space is cut along every plane that any of
 * them has, so faces meet edge to edge even where the holes overlap.
 */
export function carveBox(solid: Box, holes: readonly Box[]): BoxFace[] {
  const planes = [0, 1, 2].map((axis) => {
    const [low, high] = [solid.min[axis], solid.max[axis]];
    const gap = (high - low) * SAME_PLANE;
    const inner = holes
      .flatMap(({ min, max }) => [min[axis], max[axis]])
      .filter((plane) => plane > low + gap && plane < high - gap)
      .sort((a, b) => a - b);
    return [low, ...inner.filter((plane, index) => index === 0 || plane > inner[index - 1] + gap), high];
  });
  const cellBox = (cell: ReadonlyVec3): Box => ({
    min: cell.map((index, axis) => planes[axis][index]) as Vec3,
    max: cell.map((index, axis) => planes[axis][index + 1]) as Vec3,
  });
  const isFilled = (cell: ReadonlyVec3): boolean => {
    if (cell.some((index, axis) => index < 0 || index + 1 >= planes[axis].length)) return false;
    const middle = cell.map((index, axis) => (planes[axis][index] + planes[axis][index + 1]) / 2);
    return !holes.some(({ min, max }) => middle.every((part, axis) => part > min[axis] && part < max[axis]));
  };

  const faces: BoxFace[] = [];
  for (let y = 0; y + 1 < planes[1].length; y++) {
    for (let z = 0; z + 1 < planes[2].length; z++) {
      for (let x = 0; x + 1 < planes[0].length; x++) {
        if (!isFilled([x, y, z])) continue;
        FACE_NORMALS.forEach(([dx, dy, dz], face) => {
          if (!isFilled([x + dx, y + dy, z + dz])) faces.push({ box: cellBox([x, y, z]), face });
        });
      }
    }
  }
  return faces;
}
