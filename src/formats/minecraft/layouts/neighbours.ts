/*
 * Old saves, and MCEdit's and Bedrock's files, leave out what the game works out from a block's neighbours: the
 * corners of stairs, the links of fences, panes, walls and wires, and what one half of a door or plant knows
 * of the other.
 */
import type { ReadonlyVec3 } from '../../../base/space.ts';
import { BlockMapper } from '../block-mapper.ts';
import { familyOf } from '../families.ts';
import { type Properties, SIDES, type SourceBlock, sourceBlock, turnedSide } from '../source-block.ts';

type Around = (side: string) => SourceBlock;

export const STEPS: Readonly<Record<string, ReadonlyVec3>> = {
  north: [0, 0, -1],
  west: [-1, 0, 0],
  south: [0, 0, 1],
  east: [1, 0, 0],
  up: [0, 1, 0],
  down: [0, -1, 0],
};
const DEPENDENT =
  /^minecraft:(\w+_(stairs|fence|pane|bars|wall|door)|redstone_wire|sunflower|lilac|tall_grass|large_fern|rose_bush|peony)$/;
const TALL_PLANT = /:(sunflower|lilac|tall_grass|large_fern|rose_bush|peony)$/;
const THIN = /_(pane|bars|wall)$/;
const WIRED = /:(redstone_(wire|torch|wall_torch|block)|lever|comparator|\w+_(button|pressure_plate))$/;
/** Whole blocks that nothing links to. */
const ALOOF = /(leaves|barrier|pumpkin|jack_o_lantern|melon|shulker_box)$/;

export const isDependent = ({ name }: SourceBlock): boolean => DEPENDENT.test(name);

export class Neighbours {
  readonly #mapper = new BlockMapper();
  readonly #wholes = new Map<SourceBlock, boolean>();

  /** Gives a dependent block what it lacks. */
  complete(block: SourceBlock, around: Around): SourceBlock {
    const { name, properties } = block;
    const adding = (added: Properties): SourceBlock => sourceBlock(name, { ...properties, ...added });
    if (name.endsWith('_stairs')) return adding({ shape: stairCorner(properties, around) });
    if (name.endsWith('_door')) {
      const isUpper = properties.half === 'upper';
      const other = around(isUpper ? 'down' : 'up');
      if (other.name !== name) return block;
      const { facing, open, hinge, powered = properties.powered } = other.properties;
      return adding(isUpper ? { facing, open } : { hinge, powered });
    }
    if (TALL_PLANT.test(name)) {
      // An old upper half does not say which plant it is.
      const below = around('down').name;
      return properties.half === 'upper' && TALL_PLANT.test(below) ? sourceBlock(below, properties) : block;
    }
    if (properties.north) return block;

    const isWall = name.endsWith('_wall');
    const [linked, free] = isWall
      ? ['low', 'none']
      : name.endsWith('_wire')
        ? ['side', 'none']
        : ['true', 'false'];
    const links = SIDES.map((side) => this.#links(name, side, around(side)));
    const isStraight = links[0] === links[2] && links[1] === links[3] && links[0] !== links[1];
    const up = isWall ? String(!isStraight || around('up').name !== 'minecraft:air') : undefined;
    return adding({
      ...Object.fromEntries(SIDES.map((side, turn) => [side, links[turn] ? linked : free])),
      up,
    });
  }

  #links(name: string, side: string, other: SourceBlock): boolean {
    const { facing = '' } = other.properties;
    const isInLine = facing === side || facing === turnedSide(side, 2);
    if (name.endsWith('_wire'))
      return WIRED.test(other.name) || (other.name.endsWith(':repeater') && isInLine);
    if (other.name.endsWith('_fence_gate')) return !isInLine && /_(fence|wall)$/.test(name);
    if (other.name.endsWith('_stairs')) return facing === turnedSide(side, 2);
    if (other.name.endsWith('_fence'))
      return name.endsWith('_fence') && name.includes('nether') === other.name.includes('nether');
    return THIN.test(other.name) ? THIN.test(name) : this.#isWhole(other);
  }

  #isWhole(block: SourceBlock): boolean {
    if (!this.#wholes.has(block)) {
      const ours = ALOOF.test(block.name) ? undefined : this.#mapper.map(block);
      const isCube = ours !== undefined && (ours.shape ?? 'cube') === 'cube' && !familyOf(block.name);
      this.#wholes.set(block, (isCube && ours.solid !== false) || block.properties.type === 'double');
    }
    return this.#wholes.get(block)!;
  }
}

/** Stairs bend where others cross their high or their low end, unless a straight run goes on at that side. */
function stairCorner({ facing = '', half }: Properties, around: Around): string {
  if (!SIDES.includes(facing)) return 'straight';
  const facingAt = (side: string): string | undefined => {
    const { name, properties } = around(side);
    return name.endsWith('_stairs') && properties.half === half ? properties.facing : undefined;
  };
  const [left, back, right] = [1, 2, 3].map((turns) => turnedSide(facing, turns));
  if (facingAt(facing) === left && facingAt(right) !== facing) return 'outer_left';
  if (facingAt(facing) === right && facingAt(left) !== facing) return 'outer_right';
  if (facingAt(back) === left && facingAt(left) !== facing) return 'inner_left';
  if (facingAt(back) === right && facingAt(right) !== facing) return 'inner_right';
  return 'straight';
}
