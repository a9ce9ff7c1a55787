import { checkChoice, checkKeys, checkNumber, checkVec3, describe } from '../../base/check.ts';
import { type Box, FACE_NORMALS, type ReadonlyVec3, type Vec3 } from '../../base/space.ts';
import { Mesh } from '../mesh.ts';
import { type BoxFace, carveBox } from './carved-box.ts';
import { checkLength, MAX_LENGTH, MIN_LENGTH, projectedUv, ShapeBuilder } from './shape-builder.ts';

const MAX_OPENINGS = 64;
const WALLS = ['front', 'back', 'left', 'right'] as const;
const [UP, DOWN] = [2, 3];

/**
 * A door or a window, measured from the wall's lower left corner as seen from outside. A wall or a house has
 * at most 64, and they may overlap.
 */
export interface Opening {
  readonly x: number;
  /** Default: 0, which makes a door. */
  readonly y?: number;
  readonly width: number;
  readonly height: number;
}

export interface HouseOpening extends Opening {
  /** The front faces +z, and the right faces +x. */
  readonly wall: (typeof WALLS)[number];
}

export interface WallOptions {
  /** Length, height and thickness. Default: [8, 4, 1]. */
  readonly size?: ReadonlyVec3;
  readonly openings?: readonly Opening[];
  /** The distance at which the texture repeats. Default: 1. */
  readonly textureSize?: number;
}

export interface HouseOptions {
  /** The outer width, the height of the walls, and the outer depth. Default: [9, 4, 7]. */
  readonly size?: ReadonlyVec3;
  /** Of the walls, the floor and the eaves. Default: 1, or less in a small house. */
  readonly thickness?: number;
  /** How far the ridge rises above the eaves; 0 gives a flat roof. Default: half the width. */
  readonly roofHeight?: number;
  /** How far the roof reaches beyond the walls. Default: the thickness. */
  readonly overhang?: number;
  /** Default: a door in front, and a window in each other wall. */
  readonly openings?: readonly HouseOpening[];
  /** The distance at which the textures repeat. Default: 1. */
  readonly textureSize?: number;
}

/**
 * A closed wall from the origin to `size`, facing +z.
 *
 * @example
 * const gate = createWall({ size: [8, 5, 1], openings: [{ x: 3, width: 2, height: 3 }] });
 */
export function createWall(options: WallOptions = {}): Mesh {
  checkKeys('createWall', options, ['size', 'openings', 'textureSize']);
  const size = checkVec3('size', options.size ?? [8, 4, 1], MIN_LENGTH, MAX_LENGTH);
  const textureSize = checkLength('textureSize', options.textureSize ?? 1);
  const holes = checkOpenings(options.openings ?? [], []).map((opening, index): Box => {
    const [left, bottom, right, top] = placeOpening(`openings[${index}]`, opening, 0, size[0], size[1]);
    return { min: [left, bottom, 0], max: [right, top, size[2]] };
  });
  const builder = new ShapeBuilder();
  for (const { box, face } of carveBox({ min: [0, 0, 0], max: size }, holes))
    builder.addBoxFace(box, face, textureSize);
  return new Mesh(builder.finish());
}

/**
 * A closed house whose walls run from the origin to `size`, with the sub-meshes walls, floor and roof.
 *
 * @example
 * const house = createHouse({ openings: [{ wall: 'front', x: 4, width: 1, height: 3 }] });
 * engine.scene.addMesh(house, { position: [0, 40, 0], texture: ['planks', 'cobblestone', 'bricks'] });
 */
export function createHouse(options: HouseOptions = {}): Mesh {
  checkKeys('createHouse', options, [
    'size',
    'thickness',
    'roofHeight',
    'overhang',
    'openings',
    'textureSize',
  ]);
  const size = checkVec3('size', options.size ?? [9, 4, 7], MIN_LENGTH, MAX_LENGTH);
  const [width, height, depth] = size;
  const thickness = checkLength('thickness', options.thickness ?? Math.min(1, width / 5, depth / 5));
  if (thickness * 2 >= Math.min(width, depth)) {
    throw new RangeError(
      `Walls with a thickness of ${thickness} leave no room in a house of ${width} × ${depth}.`,
    );
  }
  const roofHeight = checkNumber('roofHeight', options.roofHeight ?? width / 2, 0, MAX_LENGTH);
  const overhang = checkNumber('overhang', options.overhang ?? thickness, 0, MAX_LENGTH);
  const textureSize = checkLength('textureSize', options.textureSize ?? 1);
  const openings = checkOpenings(options.openings ?? defaultOpenings(size, thickness), ['wall']);

  const faces = carveBox({ min: [0, -thickness, 0], max: size }, [
    { min: [thickness, 0, thickness], max: [width - thickness, height, depth - thickness] },
    ...openings.map((opening, index) => holeInHouse(`openings[${index}]`, opening, size, thickness)),
  ]);
  const eaves: Box = {
    min: [-overhang, height, -overhang],
    max: [width + overhang, height + thickness, depth + overhang],
  };
  const isFloor = ({ box }: BoxFace): boolean => box.max[1] <= 0;

  const builder = new ShapeBuilder();
  for (const part of faces) if (!isFloor(part)) builder.addBoxFace(part.box, part.face, textureSize);
  if (roofHeight > 0) addGables(builder, eaves, roofHeight, textureSize);
  builder.endSubMesh('walls');
  for (const part of faces) if (isFloor(part)) builder.addBoxFace(part.box, part.face, textureSize);
  builder.endSubMesh('floor');
  for (const face of [0, 1, DOWN, 4, 5]) builder.addBoxFace(eaves, face, textureSize);
  if (roofHeight > 0) addSlopes(builder, eaves, roofHeight, textureSize);
  else builder.addBoxFace(eaves, UP, textureSize);
  builder.endSubMesh('roof');
  return new Mesh(builder.finish());
}

function defaultOpenings([width, height, depth]: ReadonlyVec3, thickness: number): HouseOpening[] {
  return WALLS.map((wall) => {
    const length = wall === 'front' || wall === 'back' ? width : depth;
    const span = Math.min(wall === 'front' ? 1 : 3, length - 2 * thickness);
    const unit = Math.min(1, height / 3);
    const y = wall === 'front' ? 0 : unit;
    return { wall, x: (length - span) / 2, y, width: span, height: 2 * unit - y };
  });
}

function checkOpenings<T>(openings: readonly T[], moreKeys: readonly string[]): readonly T[] {
  if (!Array.isArray(openings) || openings.length > MAX_OPENINGS) {
    throw new RangeError(`openings must be a list of at most ${MAX_OPENINGS}, but is ${describe(openings)}.`);
  }
  openings.forEach((opening, index) =>
    checkKeys(`openings[${index}]`, opening, ['x', 'y', 'width', 'height', ...moreKeys]),
  );
  return openings;
}

/** The left, bottom, right and top of an opening, which must lie between `start` and `end` and below `limit`. */
function placeOpening(name: string, opening: Opening, start: number, end: number, limit: number): number[] {
  const left = checkNumber(`${name}.x`, opening.x, -MAX_LENGTH, MAX_LENGTH);
  const bottom = checkNumber(`${name}.y`, opening.y ?? 0, 0, MAX_LENGTH);
  const right = left + checkLength(`${name}.width`, opening.width);
  const top = bottom + checkLength(`${name}.height`, opening.height);
  const rounding = (end + limit) * 1e-9;
  if (left >= start - rounding && right <= end + rounding && top <= limit + rounding)
    return [left, bottom, right, top];
  throw new RangeError(
    `${name} runs from x = ${left} to ${right} and up to y = ${top}, ` +
      `but the wall has room from x = ${start} to ${end} and up to y = ${limit}.`,
  );
}

function holeInHouse(
  name: string,
  opening: HouseOpening,
  [width, height, depth]: ReadonlyVec3,
  thickness: number,
): Box {
  const wall = checkChoice(`${name}.wall`, opening.wall, WALLS);
  const length = wall === 'front' || wall === 'back' ? width : depth;
  const [left, bottom, right, top] = placeOpening(name, opening, thickness, length - thickness, height);
  if (wall === 'front') return { min: [left, bottom, depth - thickness], max: [right, top, depth] };
  if (wall === 'back') return { min: [width - right, bottom, 0], max: [width - left, top, thickness] };
  if (wall === 'left') return { min: [0, bottom, left], max: [thickness, top, right] };
  return { min: [width - thickness, bottom, depth - right], max: [width, top, depth - left] };
}

function addGables(builder: ShapeBuilder, { min, max }: Box, rise: number, textureSize: number): void {
  for (const [face, z, from, to] of [
    [4, max[2], min[0], max[0]],
    [5, min[2], max[0], min[0]],
  ]) {
    const corners: Vec3[] = [
      [from, max[1], z],
      [to, max[1], z],
      [(from + to) / 2, max[1] + rise, z],
    ];
    builder.addFace(
      corners,
      FACE_NORMALS[face],
      corners.map((corner) => projectedUv(corner, face, textureSize)),
    );
  }
}

function addSlopes(builder: ShapeBuilder, { min, max }: Box, rise: number, textureSize: number): void {
  const [ridge, run] = [(min[0] + max[0]) / 2, (max[0] - min[0]) / 2];
  const slope = Math.hypot(run, rise);
  const [u, v] = [(max[2] - min[2]) / textureSize, slope / textureSize];
  for (const [side, x, from, to] of [
    [1, max[0], max[2], min[2]],
    [-1, min[0], min[2], max[2]],
  ]) {
    builder.addFace(
      [
        [x, max[1], from],
        [x, max[1], to],
        [ridge, max[1] + rise, to],
        [ridge, max[1] + rise, from],
      ],
      [(side * rise) / slope, run / slope, 0],
      [
        [0, v],
        [u, v],
        [u, 0],
        [0, 0],
      ],
    );
  }
}
