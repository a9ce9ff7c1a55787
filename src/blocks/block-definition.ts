/*
 * What a block is. A user writes one definition, and the registry expands it into a state, with an id, for
 * each way that the block can turn, flow or be. Cells hold ids; saves hold names, so ids may differ between runs.
 *
 *    { name: 'log', orientation: 'axis' } ─► statesOf ─► log, log[axis=x], log[axis=z]
 *                                                          └─► boxes, textures and light, already turned
 */
import {
  checkBoolean,
  checkChoice,
  checkInteger,
  checkKeys,
  checkNumber,
  checkVec3,
  describe,
} from '../base/check.ts';
import { type Color, parseColor } from './color.ts';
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

const MOUNTS = ['floor', 'wall', 'ceiling'] as const;
export type Mount = (typeof MOUNTS)[number];

export type StateValue = string | number | boolean;
/** What tells the states of one block apart, such as `{ facing: 'px', open: true }`. */
export type StateValues = Readonly<Record<string, StateValue>>;

const VARIANT_KEYS = ['shape', 'textures', 'color', 'light', 'solid', 'climbable', 'invisible'] as const;

/**
 * How a block differs in the states that match `when`. It is described unturned, like the block.
 *
 * @example
 * const lit: BlockVariant = { when: { lit: true }, light: [15, 9, 3], textures: 'lamp' };
 */
export interface BlockVariant extends Pick<BlockDefinition, (typeof VARIANT_KEYS)[number]> {
  readonly when: StateValues;
  /** Boxes to add to the shape. */
  readonly add?: readonly Box[];
}

export const MAX_VARIANTS = 64;
const MAX_PROPERTIES = 8;
const MAX_VALUES = 64;
export const MAX_BOXES = 32;
export const MAX_TEXTURE_SIDE = 8192;
/** The texture of whatever has none. */
export const WHITE: Pixels = {
  width: 1,
  height: 1,
  data: /* @__PURE__ */ new Uint8Array([255, 255, 255, 255]),
};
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
  /** Whether it faces one of four ways and never flips, as a chest does. Its pz face looks at whoever placed it. */
  readonly upright?: boolean;
  /** The red, green and blue light that it gives, each from 0 to 15. */
  readonly light?: ReadonlyVec3;
  /** Whether it stops movement. Default: true, except for crosses and fluids. */
  readonly solid?: boolean;
  /** Whether it dims the sky light below it, as leaves do. Opaque cubes always do. Default: whether it is opaque. */
  readonly shade?: boolean;
  /**
   * Up to 8 properties of its own, each with up to 64 values. A new block has the first. Where `waterlogged`
   * is true, a shape stands in still water.
   */
  readonly states?: Readonly<Record<string, readonly StateValue[]>>;
  /** Up to 64. All that match a state apply, in their order. */
  readonly variants?: readonly BlockVariant[];
  /** The property that goes to its next value when the block is used. */
  readonly toggles?: string;
  /** What it can be fixed to, and goes with. It gets the property `mount`. Default: 'floor' for plants. */
  readonly mounts?: readonly Mount[];
  /**
   * Whether it joins its like and whole faces beside it, in the properties `nz`, `nx`, `pz` and `px`.
   * A block that turns has none of them, and is joined at its left and right, as a gate is.
   */
  readonly joins?: boolean;
  /** Whether it takes two cells, with the property `part`: 'lower' or 'upper'. */
  readonly tall?: boolean;
  readonly climbable?: boolean;
  /** How much of their grip feet lose on it, from 0 to 1. True is 0.9, as on ice. */
  readonly slippery?: boolean | number;
  /** Whether it is left undrawn. It can still be solid, give light and be aimed at. */
  readonly invisible?: boolean;
  /** Animates the textures, each of which is a strip of square frames from the top down. */
  readonly frameSeconds?: number;
}

const FLAGS = ['solid', 'shade', 'upright', 'joins', 'tall', 'climbable', 'invisible'] as const;
/** The fields that a block's first state does not show. */
export const BEHAVIOUR_KEYS = [
  'states',
  'variants',
  'toggles',
  'mounts',
  'upright',
  'joins',
  'tall',
  'frameSeconds',
] as const;
const DEFINITION_KEYS = [
  'name',
  'transparency',
  'orientation',
  'shade',
  'slippery',
  ...VARIANT_KEYS,
  ...BEHAVIOUR_KEYS,
];

/** Checks all that needs no list of the block's states, but for its colour and textures, which are checked as they are read. */
export function checkDefinition(definition: BlockDefinition): void {
  checkKeys('A block definition', definition, DEFINITION_KEYS);
  const {
    name,
    transparency,
    shape,
    orientation,
    states = {},
    variants = [],
    mounts = [],
    slippery,
    frameSeconds,
  } = definition;
  if (typeof name !== 'string' || name === '' || name.length > MAX_NAME_LENGTH || name.includes('[')) {
    throw new TypeError(
      `A block's name must be 1 to ${MAX_NAME_LENGTH} characters without "[", but is ${describe(name)}.`,
    );
  }
  if (transparency !== undefined) checkChoice(`${name}.transparency`, transparency, TRANSPARENCIES);
  const orientations = shape === 'fluid' ? ['none'] : definition.upright ? ['facing'] : ORIENTATIONS;
  if (orientation !== undefined) checkChoice(`${name}.orientation`, orientation, orientations);
  if (typeof slippery !== 'boolean') checkNumber(`${name}.slippery`, slippery ?? 0, 0, 1);
  if (frameSeconds !== undefined) checkNumber(`${name}.frameSeconds`, frameSeconds, 0.01, 3600);
  checkLook(name, definition, SHAPES);
  for (const mount of checkList(`${name}.mounts`, mounts, 0, 3)) checkChoice(`${name}.mounts`, mount, MOUNTS);

  const hasStates = shape !== 'fluid';
  if (!hasStates && (definition.tall || definition.joins || mounts.length > 0))
    throw new TypeError(`${name} is a fluid, so it cannot be tall, join or be mounted.`);
  for (const [key, values] of checkList(
    `${name}.states`,
    Object.entries(states ?? 0),
    0,
    hasStates ? MAX_PROPERTIES : 0,
  )) {
    const words = checkList(`${name}.states.${key}`, values, 1, MAX_VALUES).map(String);
    if (
      !/^[a-z]\w{0,15}$/i.test(key) ||
      words.some((word, at) => !/^[\w.-]{1,16}$/.test(word) || words.indexOf(word) < at)
    ) {
      throw new TypeError(
        `${name}.states.${key}: a property and its values must be different words of at most 16 letters.`,
      );
    }
  }
  checkList(`${name}.variants`, variants, 0, hasStates ? MAX_VARIANTS : 0).forEach((variant, index) => {
    const label = `${name}.variants[${index}]`;
    checkKeys(label, variant, ['when', 'add', ...VARIANT_KEYS]);
    checkLook(label, variant, SHAPES.slice(0, -1));
    if (variant.add !== undefined) checkBoxes(`${label}.add`, variant.add);
    if (variant.color !== undefined) parseColor(`${label}.color`, variant.color);
    if (variant.textures !== undefined) texturesByFace(`${label}.textures`, variant.textures);
  });
}

function checkList<Item>(name: string, list: readonly Item[], min: number, max: number): readonly Item[] {
  if (!Array.isArray(list)) throw new TypeError(`${name} must be an array, but is ${describe(list)}.`);
  checkInteger(`${name}.length`, list.length, min, max);
  return list;
}

function checkLook(name: string, look: Partial<BlockDefinition>, shapes: readonly string[]): void {
  const { light, shape } = look;
  if (light !== undefined) checkVec3(`${name}.light`, light, 0, 15, checkInteger);
  for (const flag of FLAGS) if (look[flag] !== undefined) checkBoolean(`${name}.${flag}`, look[flag]);
  if (Array.isArray(shape)) checkBoxes(`${name}.shape`, shape);
  else if (shape !== undefined) checkChoice(`${name}.shape`, shape, shapes);
}

function checkBoxes(name: string, boxes: readonly Box[]): void {
  checkList(name, boxes, 1, MAX_BOXES).forEach((box, index) => {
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
