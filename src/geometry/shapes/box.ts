import { checkKeys, checkVec3, describe } from '../../base/check.ts';
import { type Box, FACE_NAMES, type ReadonlyVec3, type Vec3 } from '../../base/space.ts';
import { Mesh } from '../mesh.ts';
import { checkLength, MAX_LENGTH, MIN_LENGTH, ShapeBuilder } from './shape-builder.ts';

export interface BoxOptions {
  /** Width, height and depth. Default: [1, 1, 1]. */
  readonly size?: ReadonlyVec3;
  /** Repeats the textures at this distance. Without it, each covers its face once. */
  readonly textureSize?: number;
}

/**
 * A box around the origin, with 24 vertices and a sub-mesh for each face: px, nx, py, ny, pz, nz.
 *
 * @example
 * engine.scene.addMesh(createBox({ size: [2, 1, 2] }), { position: [0, 40, 0], texture: 'planks' });
 */
export function createBox(options: BoxOptions = {}): Mesh {
  checkKeys('createBox', options, ['size', 'textureSize']);
  const size = checkVec3('size', options.size ?? [1, 1, 1], MIN_LENGTH, MAX_LENGTH);
  if (options.textureSize !== undefined) checkLength('textureSize', options.textureSize);
  const corner = (share: number): Vec3 => size.map((side) => side * share) as Vec3;
  return boxMesh({ min: corner(-0.5), max: corner(0.5) }, options.textureSize);
}

export interface BoxOverlap {
  readonly box: Box;
  readonly volume: number;
  /** Bits 0, 1 and 2 of a corner's index say whether it is at the high end of x, y and z. */
  readonly corners: readonly Vec3[];
  readonly mesh: Mesh;
}

/**
 * What two axis-aligned boxes share, or undefined if they only touch or lie apart.
 *
 * @example
 * overlapBoxes({ min: [0, 0, 0], max: [2, 2, 2] }, { min: [1, 1, 0], max: [3, 3, 2] })?.volume; // 2
 */
export function overlapBoxes(first: Box, second: Box): BoxOverlap | undefined {
  const [a, b] = [checkBox('The first box', first), checkBox('The second box', second)];
  const min = a.min.map((low, axis) => Math.max(low, b.min[axis])) as Vec3;
  const max = a.max.map((high, axis) => Math.min(high, b.max[axis])) as Vec3;
  if (min.some((low, axis) => low >= max[axis])) return undefined;
  return {
    box: { min, max },
    volume: min.reduce((product, low, axis) => product * (max[axis] - low), 1),
    corners: Array.from(
      { length: 8 },
      (_, bits) => min.map((low, axis) => ((bits >> axis) & 1 ? max[axis] : low)) as Vec3,
    ),
    mesh: boxMesh({ min, max }),
  };
}

function checkBox(name: string, box: Box): Box {
  const min = checkVec3(`${name}'s min`, box?.min, -MAX_LENGTH, MAX_LENGTH);
  const max = checkVec3(`${name}'s max`, box?.max, -MAX_LENGTH, MAX_LENGTH);
  if (min.every((low, axis) => low <= max[axis])) return { min, max };
  throw new RangeError(
    `${name}'s min must not be above its max, but ${describe(min)} is above ${describe(max)}.`,
  );
}

function boxMesh(box: Box, textureSize?: number): Mesh {
  const builder = new ShapeBuilder();
  FACE_NAMES.forEach((name, face) => {
    builder.addBoxFace(box, face, textureSize);
    builder.endSubMesh(name);
  });
  return new Mesh(builder.finish());
}
