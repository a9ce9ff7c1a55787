import {
  type BlockDefinition,
  checkDefinition,
  MAX_BOXES,
  type BlockVariant,
  type Orientation,
  type StateValues,
  type TextureSource,
  texturesByFace,
  type Transparency,
} from './block-definition.ts';
import { POSES, turnBox, turnFaces } from './block-poses.ts';
import {
  choicesOf,
  formatValues,
  orientationOf,
  poseOf,
  posesOf,
  turnsOf,
  withValues,
} from './state-values.ts';
import { parseColor, type Rgba } from './color.ts';
import { checkChoice } from '../base/check.ts';
import type { Box, ReadonlyVec3, Vec3 } from '../base/space.ts';

/** The level of still fluid. Flowing fluid has the levels below it, down to 1. */
export const SOURCE_LEVEL = 8;

/**
 * What one block id stands for. A block that turns, flows or has `states` has several.
 *
 * @example
 * const { name, solid } = blocks.get(world.getBlock(0, 40, 0));
 */
export interface BlockState {
  readonly id: number;
  /** The id of the block's first state, which `add` returned. */
  readonly baseId: number;
  /** The block's name, with the state after it unless it is the first: 'log[axis=x]'. */
  readonly name: string;
  readonly definition: BlockDefinition;
  readonly shape: 'empty' | 'cube' | 'cross' | 'boxes' | 'fluid';
  /** What can be picked and, if `solid`, collided with; already turned, inside the unit cube. */
  readonly boxes: readonly Box[];
  readonly transparency: Transparency;
  readonly orientation: Orientation;
  readonly solid: boolean;
  /** Multiplies the textures; white for a textured block without a tint. */
  readonly color: Rgba;
  /** One per face in the order px, nx, py, ny, pz, nz; absent for a plain colour. */
  readonly textures: readonly TextureSource[] | undefined;
  /** Per face, 1 where the texture lies on its side: (u, v) becomes (v, −u). */
  readonly textureTurns: readonly number[];
  readonly light: ReadonlyVec3;
  /** 8 for still fluid, 1 to 7 for flowing fluid, otherwise 0. */
  readonly fluidLevel: number;
  /** The value of each of the block's properties, such as `{ facing: 'nz', open: false }`. */
  readonly properties: StateValues;
  readonly climbable: boolean;
  /** From 0 to 1. */
  readonly slippery: number;
  readonly invisible: boolean;
  /**
   * @internal Set for a shape that stands in fluid. A `waterlogged` state is its own `dryId`. All other such
   * ids lie only in the flow layer, and in meshers' chunks.
   */
  readonly soaked?: { readonly dryId: number; readonly fluidId: number };
}

const LOWER_HALF: Box = { min: [0, 0, 0], max: [1, 0.5, 1] };
const NAMED_BOXES: Readonly<Record<string, readonly Box[]>> = {
  cube: [{ min: [0, 0, 0], max: [1, 1, 1] }],
  cross: [{ min: [0.2, 0, 0.2], max: [0.8, 0.8, 0.8] }],
  slab: [LOWER_HALF],
  stairs: [LOWER_HALF, { min: [0, 0.5, 0], max: [1, 1, 0.5] }],
  fluid: [],
};

const quarter = (x: number, z: number): Box => ({ min: [x, 0.5, z], max: [x + 0.5, 1, z + 0.5] });
const NAMED_VARIANTS: Readonly<Record<string, readonly BlockVariant[]>> = {
  slab: [{ when: { double: true }, shape: 'cube' }],
  stairs: [
    { when: { corner: 'inner_left' }, add: [quarter(0, 0.5)] },
    { when: { corner: 'inner_right' }, add: [quarter(0.5, 0.5)] },
    { when: { corner: 'outer_left' }, shape: [LOWER_HALF, quarter(0, 0)] },
    { when: { corner: 'outer_right' }, shape: [LOWER_HALF, quarter(0.5, 0)] },
  ],
};

export const AIR_STATE: BlockState = {
  id: 0,
  baseId: 0,
  name: 'air',
  definition: { name: 'air' },
  shape: 'empty',
  boxes: [],
  transparency: 'cutout',
  orientation: 'none',
  solid: false,
  color: [0, 0, 0, 0],
  textures: undefined,
  textureTurns: [0, 0, 0, 0, 0, 0],
  light: [0, 0, 0],
  fluidLevel: 0,
  properties: {},
  climbable: false,
  slippery: 0,
  invisible: false,
};

/** How high a fluid's surface stands in its cell, in sixteenths, with none of it above. */
export function fluidHeight(level: number): number {
  return Math.max(1, level * 2 - 2);
}

function defaultTransparency({ shape }: BlockDefinition, alpha: number): Transparency {
  if (shape === 'fluid' || alpha < 255) return 'translucent';
  return shape === 'cross' ? 'cutout' : 'opaque';
}

/** Whether it is a plant, which fluids cover and blocks replace. */
export function isPlant({ shape, solid }: BlockState): boolean {
  return shape === 'cross' && !solid;
}

/** What a ray hits. The gaps of a ladder, fence or door count too, or they would be hard to aim at. */
export function aimedBoxes({ boxes, climbable, definition }: BlockState): readonly Box[] {
  if (boxes.length < 2 || !(climbable || definition.joins || definition.toggles)) return boxes;
  const corner = (end: 'min' | 'max'): Vec3 =>
    [0, 1, 2].map((axis) => Math[end](...boxes.map((box) => box[end][axis]))) as Vec3;
  return [{ min: corner('min'), max: corner('max') }];
}

/** Checks a definition, and gives a state for each way that it turns or flows, numbered from `baseId`. */
export function statesOf(definition: BlockDefinition, baseId: number): BlockState[] {
  checkDefinition(definition);
  const { name, toggles, variants = [] } = definition;
  const choices = choicesOf(definition);
  if (toggles !== undefined) checkChoice(`${name}.toggles`, toggles, Object.keys(choices));
  variants.forEach(({ when }, index) => withValues(`${name}.variants[${index}].when`, choices, {}, when));
  return posesOf(definition).map((pose, index) =>
    stateOf(definition, withValues(name, choices, {}, pose), baseId, baseId + index),
  );
}

/** One state of a checked definition. `properties` has a value for each. */
export function stateOf(
  definition: BlockDefinition,
  properties: StateValues,
  baseId: number,
  id: number,
): BlockState {
  const { name, slippery = 0, variants = [] } = definition;
  let look = definition;
  for (const { when, add, ...changes } of [
    ...(NAMED_VARIANTS[String(definition.shape)] ?? []),
    ...variants,
  ]) {
    if (Object.keys(when).some((key) => String(when[key]) !== String(properties[key]))) continue;
    look = { ...look, ...changes };
    if (add) look = { ...look, shape: [...boxesOf(look), ...add].slice(0, MAX_BOXES) };
  }
  const { shape = 'cube', light = [0, 0, 0], climbable = false } = look;
  const invisible = look.invisible === true && shape !== 'fluid';
  const textures =
    look.textures === undefined ? undefined : texturesByFace(`${name}.textures`, look.textures);
  const color = parseColor(`${name}.color`, look.color ?? (textures ? '#fff' : '#aaa'));
  const orientation = orientationOf(definition);
  const pose = POSES[orientation][poseOf(properties, orientation)];
  const isSideways = definition.upright && turnsOf(properties.facing) % 2 === 1;
  return {
    id,
    baseId,
    name: name + formatValues(choicesOf(definition), properties),
    definition,
    shape: !invisible && (shape === 'cube' || shape === 'cross' || shape === 'fluid') ? shape : 'boxes',
    boxes: boxesOf(look).map((box) => turnBox(box, pose)),
    transparency: invisible ? 'cutout' : (definition.transparency ?? defaultTransparency(look, color[3])),
    orientation,
    solid: look.solid ?? (shape !== 'cross' && shape !== 'fluid'),
    color,
    textures: textures && turnFaces(textures, pose),
    textureTurns: isSideways ? [0, 0, 1, 1, 0, 0] : pose.textureTurns,
    light,
    fluidLevel: shape === 'fluid' ? Number(properties.level) : 0,
    properties,
    climbable,
    slippery: slippery === true ? 0.9 : Number(slippery),
    invisible,
  };
}

function boxesOf({ shape = 'cube' }: BlockDefinition): readonly Box[] {
  return typeof shape === 'string' ? NAMED_BOXES[shape] : shape;
}
