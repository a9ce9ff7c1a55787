import {
  type BlockDefinition,
  checkDefinition,
  type Orientation,
  type TextureSource,
  texturesByFace,
  type Transparency,
} from './block-definition.ts';
import { POSES, turnBox, turnFaces } from './block-poses.ts';
import { parseColor, type Rgba } from './color.ts';
import type { Box, ReadonlyVec3 } from '../base/space.ts';

/** The level of still fluid. Flowing fluid has the levels below it, down to 1. */
export const SOURCE_LEVEL = 8;

/**
 * What one block id stands for. A block that turns or flows has several states, with consecutive ids.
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
}

const LOWER_HALF: Box = { min: [0, 0, 0], max: [1, 0.5, 1] };
const NAMED_BOXES: Readonly<Record<string, readonly Box[]>> = {
  cube: [{ min: [0, 0, 0], max: [1, 1, 1] }],
  cross: [{ min: [0.2, 0, 0.2], max: [0.8, 0.8, 0.8] }],
  slab: [LOWER_HALF],
  stairs: [LOWER_HALF, { min: [0, 0.5, 0], max: [1, 1, 0.5] }],
  fluid: [],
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
};

/** How high a fluid's surface stands in its cell, in sixteenths, with none of it above. */
export function fluidHeight(level: number): number {
  return Math.max(1, level * 2 - 2);
}

function defaultTransparency({ shape }: BlockDefinition, alpha: number): Transparency {
  if (shape === 'fluid' || alpha < 255) return 'translucent';
  return shape === 'cross' ? 'cutout' : 'opaque';
}

function defaultOrientation({ shape }: BlockDefinition): Orientation {
  if (shape === 'slab') return 'half';
  return shape === 'stairs' ? 'facing' : 'none';
}

/** Checks a definition and expands it into its states, numbered from `baseId`. */
export function statesOf(definition: BlockDefinition, baseId: number): BlockState[] {
  checkDefinition(definition);
  const { name, shape = 'cube', light = [0, 0, 0] } = definition;
  const textures =
    definition.textures === undefined ? undefined : texturesByFace(`${name}.textures`, definition.textures);
  const color = parseColor(`${name}.color`, definition.color ?? (textures ? '#fff' : '#aaa'));
  const boxes = typeof shape === 'string' ? NAMED_BOXES[shape] : shape;
  const base: BlockState = {
    ...AIR_STATE,
    baseId,
    definition,
    shape: shape === 'cube' || shape === 'cross' || shape === 'fluid' ? shape : 'boxes',
    transparency: definition.transparency ?? defaultTransparency(definition, color[3]),
    orientation: definition.orientation ?? defaultOrientation(definition),
    solid: definition.solid ?? (shape !== 'cross' && shape !== 'fluid'),
    color,
    textures,
    light,
  };

  if (shape === 'fluid') {
    return Array.from({ length: SOURCE_LEVEL }, (_, index) => {
      const fluidLevel = SOURCE_LEVEL - index;
      return { ...base, id: baseId + index, name: index ? `${name}[level=${fluidLevel}]` : name, fluidLevel };
    });
  }
  return POSES[base.orientation].map((pose, index) => ({
    ...base,
    id: baseId + index,
    name: index ? `${name}[${pose.state}]` : name,
    boxes: boxes.map((box) => turnBox(box, pose)),
    textures: textures && turnFaces(textures, pose),
    textureTurns: pose.textureTurns,
  }));
}
