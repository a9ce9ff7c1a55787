import type { BlockRegistry } from '../blocks/block-registry.ts';

/** The blocks that terrain is made of. Each key, in lower case, is a block's name. */
export const Material = {
  AIR: 0,
  STONE: 1,
  WATER: 2,
  DIRT: 3,
  GRASS: 4,
  FOREST_GRASS: 5,
  SNOWY_GRASS: 6,
  SNOW: 7,
  SAND: 8,
  GRAVEL: 9,
  SANDSTONE: 10,
  RED_SANDSTONE: 11,
  COBBLESTONE: 12,
  COAL_ORE: 13,
  IRON_ORE: 14,
  GOLD_ORE: 15,
  CRYSTAL_ORE: 16,
  LOG: 17,
  BIRCH_LOG: 18,
  PINE_LOG: 19,
  CACTUS: 20,
  LEAVES: 21,
  BIRCH_LEAVES: 22,
  PINE_LEAVES: 23,
  AUTUMN_LEAVES: 24,
  BLOSSOM_LEAVES: 25,
  TALL_GRASS: 26,
  RED_FLOWER: 27,
  YELLOW_FLOWER: 28,
  BLUE_FLOWER: 29,
  DRY_BUSH: 30,
} as const;

/** The block id of each material in a registry. */
export function materialIds(blocks: BlockRegistry): Uint16Array {
  return new Uint16Array(Object.keys(Material).map((key) => blockId(blocks, key.toLowerCase())));
}

export function blockId(blocks: BlockRegistry, name: string): number {
  if (blocks.has(name)) return blocks.id(name);
  throw new RangeError(
    `This generator needs a block named "${name}". Call addDefaultBlocks on the registry.`,
  );
}
