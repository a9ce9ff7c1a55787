/*
 * What a block is. A user writes one definition, and the registry expands it into a state, with an id, for
 * each way that the block can turn or flow. Cells hold ids; saves hold names, so ids may differ between runs.
 *
 *    { name: 'log', orientation: 'axis' } ─► statesOf ─► log, log[axis=x], log[axis=z]
 *                                                          └─► boxes, textures and light, already turned
 */
import { checkBoolean, checkChoice, checkInteger, checkKeys, checkVec3, describe } from '../base/check.ts';
import type { Color } from './color.ts';
import { type Box, FACE_NAMES, type FaceName, type ReadonlyVec3 } from '../base/space.ts';

/** sRGB pixels with alpha, row by row from the top. `ImageData` is one. */
export interface Pixels {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array | Uint8ClampedArray;
}

/** The name of a built-in texture, the URL of an image, or pixels. */
export type TextureSource = string | Pixels;

/**
 * One texture for all faces, three, or one for each of the six.
 *
 * @example
 * const stump: BlockTextures = { top: 'planks', bottom: 'planks', side: '/bark.png' };
 */
export type BlockTextures =
  | TextureSource
  | Readonly<Record<'top' | 'bottom' | 'side', TextureSource>>
  | Readonly<Record<FaceName, TextureSource>>;

export const TRANSPARENCIES = ['opaque', 'cutout', 'translucent'] as const;
export type Transparency = (typeof TRANSPARENCIES)[number];

const SHAPES = ['cube', 'cross', 'slab', 'stairs', 'fluid'] as const;
const ORIENTATIONS = ['none', 'axis', 'half', 'facing'] as const;
export type Orientation = (typeof ORIENTATIONS)[number];

export const MAX_BOXES = 32;
export const MAX_TEXTURE_SIDE = 8192;
const MAX_NAME_LENGTH = 256;

/**
 * A kind of block. Only its name is required.
 *
 * @example
 * const lantern: BlockDefinition = {
 *   name: 'lantern',
 *   color: '#fc6',
 *   light: [15, 12, 6],
 *   shape: [{ min: [0.25, 0, 0.25], max: [0.75, 0.5, 0.75] }],
 * };
 * blocks.add(lantern);
 */
export interface BlockDefinition {
  /** Saves refer to the block by this name. It may not contain "[". */
  readonly name: string;
  /** The colour of a block without textures, or a tint over them. */
  readonly color?: Color;
  readonly textures?: BlockTextures;
  /** Default: 'translucent' for fluids and see-through colours, 'cutout' for crosses, else 'opaque'. */
  readonly transparency?: Transparency;
  /** A named shape, or up to 32 boxes inside the unit cube. Default: 'cube'. */
  readonly shape?: (typeof SHAPES)[number] | readonly Box[];
  /**
   * How the block turns when placed: along an `axis` like a log, into the upper or lower `half`, or
   * `facing` one of four ways in either half. Default: 'half' for slabs, 'facing' for stairs, else 'none'.
   */
  readonly orientation?: Orientation;
  /** The red, green and blue light that it gives, each from 0 to 15. */
  readonly light?: ReadonlyVec3;
  /** Whether it stops movement. Default: true, except for crosses and fluids. */
  readonly solid?: boolean;
  /** Whether it dims the sky light below it, as leaves do. Opaque cubes always do. Default: whether it is opaque. */
  readonly shade?: boolean;
}

const DEFINITION_KEYS = [
  'name',
  'color',
  'textures',
  'transparency',
  'shape',
  'orientation',
  'light',
  'solid',
  'shade',
];

/** Checks everything but the colour and textures, which are checked as they are read. */
export function checkDefinition(definition: BlockDefinition): void {
  checkKeys('A block definition', definition, DEFINITION_KEYS);
  const { name, transparency, shape, orientation, light, solid, shade } = definition;
  if (typeof name !== 'string' || name === '' || name.length > MAX_NAME_LENGTH || name.includes('[')) {
    throw new TypeError(
      `A block's name must be 1 to ${MAX_NAME_LENGTH} characters without "[", but is ${describe(name)}.`,
    );
  }
  if (transparency !== undefined) checkChoice(`${name}.transparency`, transparency, TRANSPARENCIES);
  if (orientation !== undefined) {
    checkChoice(`${name}.orientation`, orientation, shape === 'fluid' ? ['none'] : ORIENTATIONS);
  }
  if (light !== undefined) checkVec3(`${name}.light`, light, 0, 15, checkInteger);
  if (solid !== undefined) checkBoolean(`${name}.solid`, solid);
  if (shade !== undefined) checkBoolean(`${name}.shade`, shade);
  if (Array.isArray(shape)) checkBoxes(`${name}.shape`, shape);
  else if (shape !== undefined) checkChoice(`${name}.shape`, shape, SHAPES);
}

function checkBoxes(name: string, boxes: readonly Box[]): void {
  checkInteger(`${name}.length`, boxes.length, 1, MAX_BOXES);
  boxes.forEach((box, index) => {
    const min = checkVec3(`${name}[${index}].min`, box?.min, 0, 1);
    const max = checkVec3(`${name}[${index}].max`, box?.max, 0, 1);
    if (min.some((low, axis) => low >= max[axis])) {
      throw new RangeError(`${name}[${index}].min must be below max on every axis.`);
    }
  });
}

export function checkTexture(name: string, source: unknown): TextureSource {
  if (typeof source === 'string' && source !== '') return source;
  const pixels = source as Pixels | undefined;
  if (!ArrayBuffer.isView(pixels?.data)) {
    throw new TypeError(
      `${name} must be a texture name, a URL or { width, height, data }, but is ${describe(source)}.`,
    );
  }
  const width = checkInteger(`${name}.width`, pixels.width, 1, MAX_TEXTURE_SIDE);
  const height = checkInteger(`${name}.height`, pixels.height, 1, MAX_TEXTURE_SIDE);
  if (pixels.data.byteLength !== width * height * 4) {
    throw new RangeError(
      `${name}.data must hold ${width * height * 4} bytes, but holds ${pixels.data.byteLength}.`,
    );
  }
  return pixels;
}

/** The six textures in face order, from any of the three ways to give them. */
export function texturesByFace(name: string, textures: BlockTextures): TextureSource[] {
  if (typeof textures !== 'object' || textures === null || 'width' in textures) {
    return Array<TextureSource>(6).fill(checkTexture(name, textures));
  }
  const byPlace = 'top' in textures || 'bottom' in textures || 'side' in textures;
  const keys = byPlace ? ['side', 'side', 'top', 'bottom', 'side', 'side'] : FACE_NAMES;
  checkKeys(name, textures, [...new Set(keys)]);
  return keys.map((key) => checkTexture(`${name}.${key}`, (textures as Record<string, unknown>)[key]));
}
