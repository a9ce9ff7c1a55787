import { checkInteger, checkVec3, describe } from '../base/check.ts';
import { type Box, type ReadonlyVec3, SECTION_SIZE, type Vec3, WORLD_LIMIT } from '../base/space.ts';

export function cubeAt(x: number, y: number, z: number, side = 1): Box {
  return { min: [x, y, z], max: [x + side, y + side, z + side] };
}

export function grownBox({ min, max }: Box, margin: number): Box {
  return {
    min: [min[0] - margin, min[1] - margin, min[2] - margin],
    max: [max[0] + margin, max[1] + margin, max[2] + margin],
  };
}

/** The first and last of the grid cubes, `side` blocks wide, that a region overlaps. */
export function gridRange({ min, max }: Box, side = SECTION_SIZE): [low: Vec3, high: Vec3] {
  return [
    min.map((low) => Math.floor(low / side)) as Vec3,
    max.map((high) => Math.ceil(high / side) - 1) as Vec3,
  ];
}

/** The low corners of the chunks of a section whose own is `origin`, in index order. */
export function chunkCorners(size: number, origin: ReadonlyVec3 = [0, 0, 0]): Vec3[] {
  if (size === SECTION_SIZE) return [[origin[0], origin[1], origin[2]]];
  const count = SECTION_SIZE / size;
  return Array.from({ length: count ** 3 }, (_, index) => [
    origin[0] + (index % count) * size,
    origin[1] + Math.floor(index / count ** 2) * size,
    origin[2] + (Math.floor(index / count) % count) * size,
  ]);
}

/** The distance from a point to the nearest part of a cube in a grid of cubes `side` blocks wide. */
export function distanceToCube(point: ReadonlyVec3, x: number, y: number, z: number, side: number): number {
  const dx = Math.max(x * side - point[0], 0, point[0] - (x + 1) * side);
  const dy = Math.max(y * side - point[1], 0, point[1] - (y + 1) * side);
  const dz = Math.max(z * side - point[2], 0, point[2] - (z + 1) * side);
  return Math.sqrt(dx * dx + dy * dy + dz * dz);
}

/** Returns a copy of a region of blocks that overlaps at most `maxSections` sections. */
export function checkRegion(name: string, region: Box, maxSections: number): Box {
  if (typeof region !== 'object' || region === null) {
    throw new TypeError(`${name} must be { min, max }, but is ${describe(region)}.`);
  }
  const min = checkVec3(`${name}.min`, region.min, -WORLD_LIMIT, WORLD_LIMIT, checkInteger);
  const max = checkVec3(`${name}.max`, region.max, -WORLD_LIMIT, WORLD_LIMIT, checkInteger);
  if (min.some((low, axis) => low > max[axis])) {
    throw new RangeError(
      `${name}.min must not be above max, but ${describe(min)} is above ${describe(max)}.`,
    );
  }
  const [low, high] = gridRange({ min, max });
  const sections = low.reduce((product, first, axis) => product * (high[axis] - first + 1), 1);
  if (sections > maxSections) {
    throw new RangeError(
      `${name} may overlap at most ${maxSections} sections of 32³ blocks, but overlaps ${sections}.`,
    );
  }
  return { min, max };
}
