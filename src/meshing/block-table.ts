import { TRANSPARENCIES } from '../blocks/block-definition.ts';
import { BlockRegistry, MAX_BLOCK_ID } from '../blocks/block-registry.ts';
import { type BlockState, fluidHeight } from '../blocks/block-state.ts';
import { coveredFaces } from '../blocks/covered-faces.ts';
import { describe } from '../base/check.ts';
import { COVERS_SHIFT, CUBE, EMPTY, FAMILY_SHIFT, FLUID, HEIGHT_SHIFT, SHAPE } from './traits.ts';

export const TABLE_LENGTH = MAX_BLOCK_ID + 1;

/** A registry as flat arrays by block id. */
export class BlockTable {
  readonly blocks: BlockRegistry;
  /** Laid out as in traits.ts. */
  readonly traits: Uint32Array;
  /** The light that each block gives, in the layout of a record's light. */
  readonly glow: Uint16Array;
  count = 0;
  /** Every id from 1 to below this one is an opaque cube. */
  firstIrregularId = 1;

  /** The arrays are given when they must lie in the kernel's memory. */
  constructor(
    blocks: BlockRegistry,
    traits: Uint32Array = new Uint32Array(TABLE_LENGTH),
    glow: Uint16Array = new Uint16Array(TABLE_LENGTH),
  ) {
    this.blocks = blocks;
    this.traits = traits;
    this.glow = glow;
  }

  /** Takes in the blocks that were registered since the last call. */
  catchUp(): void {
    for (; this.count < this.blocks.count; this.count++) {
      const state = this.blocks.get(this.count);
      const [red, green, blue] = state.light;
      this.traits[state.id] = traitsOf(state, this.blocks);
      this.glow[state.id] = (red << 8) | (green << 4) | blue;
      if (state.id === this.firstIrregularId && isOpaqueCube(state)) this.firstIrregularId++;
    }
  }
}

export function checkRegistry(blocks: unknown): void {
  if (blocks instanceof BlockRegistry) return;
  throw new TypeError(`blocks must be a BlockRegistry, but is ${describe(blocks)}.`);
}

export function isOpaqueCube({ shape, transparency }: BlockState): boolean {
  return shape === 'cube' && transparency === 'opaque';
}

function kindOf({ shape, transparency }: BlockState): number {
  if (shape === 'cube') return CUBE + TRANSPARENCIES.indexOf(transparency);
  if (shape === 'fluid') return FLUID + TRANSPARENCIES.indexOf(transparency);
  return shape === 'empty' ? EMPTY : SHAPE;
}

const oppositeFaces = (faces: number): number => ((faces & 0b010101) << 1) | ((faces >> 1) & 0b010101);

function traitsOf(state: BlockState, blocks: BlockRegistry): number {
  const filling = state.soaked ? blocks.get(state.soaked.fluidId) : state;
  const height = filling.shape === 'fluid' ? fluidHeight(filling.fluidLevel) : 0;
  const family = kindOf(filling) === SHAPE ? 0 : filling.baseId;
  return (
    kindOf(state) |
    ((isOpaqueCube(state) ? 0b111111 : oppositeFaces(coveredFaces(state))) << COVERS_SHIFT) |
    (height << HEIGHT_SHIFT) |
    (family << FAMILY_SHIFT)
  );
}
