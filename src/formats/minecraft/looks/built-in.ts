/* Our built-in blocks and their counterparts in Minecraft. */
import type { BlockDefinition } from '../../../blocks/block-definition.ts';
import type { BlockRegistry } from '../../../blocks/block-registry.ts';
import { addDefaultBlocks } from '../../../blocks/default-blocks.ts';
import { NAMESPACE, own } from '../source-block.ts';
import { DYES } from './colors.ts';

/** The first name is the same block. The others only borrow its look, and keep their own names. */
const COUNTERPARTS: Readonly<Record<string, string>> = {
  grass: 'grass_block',
  dirt: 'dirt coarse_dirt rooted_dirt',
  stone: 'stone infested_stone',
  sand: 'sand suspicious_sand',
  snow: 'snow_block powder_snow',
  gravel: 'gravel suspicious_gravel',
  sandstone: 'sandstone',
  cobblestone: 'cobblestone',
  planks: 'oak_planks',
  bricks: 'bricks',
  stone_bricks: 'stone_bricks',
  coal_ore: 'coal_ore',
  iron_ore: 'iron_ore',
  gold_ore: 'gold_ore',
  lamp: 'glowstone redstone_lamp',
  glass: 'glass',
  ice: 'ice frosted_ice',
  leaves: 'oak_leaves',
  birch_leaves: 'birch_leaves',
  pine_leaves: 'spruce_leaves',
  tall_grass: 'short_grass tall_grass fern large_fern bush',
  red_flower: 'poppy red_tulip rose_bush',
  yellow_flower: 'dandelion sunflower',
  blue_flower: 'cornflower blue_orchid',
  dry_bush: 'dead_bush',
  cactus: 'cactus',
  log: 'oak_log',
  birch_log: 'birch_log',
  pine_log: 'spruce_log',
  plank_slab: 'oak_slab',
  plank_stairs: 'oak_stairs',
  stone_slab: 'stone_brick_slab',
  stone_stairs: 'stone_brick_stairs',
  brick_slab: 'brick_slab',
  brick_stairs: 'brick_stairs',
  water: 'water',
  lava: 'lava',
  door: 'oak_door',
  trapdoor: 'oak_trapdoor',
  gate: 'oak_fence_gate',
  fence: 'oak_fence',
  wall: 'cobblestone_wall',
  glass_pane: 'glass_pane',
  ladder: 'ladder',
  torch: 'torch',
  lantern: 'lantern',
  chest: 'chest',
};

/** What the other built-in blocks are written as. */
const NEAREST: Readonly<Record<string, string>> = {
  forest_grass: 'grass_block',
  snowy_grass: 'grass_block/snowy=true',
  crystal_ore: 'diamond_ore',
  red_lamp: 'shroomlight',
  green_lamp: 'verdant_froglight',
  blue_lamp: 'sea_lantern',
  green_glass: 'lime_stained_glass',
  post: 'oak_fence',
  red_sandstone: 'red_sandstone',
  autumn_leaves: 'acacia_leaves',
  blossom_leaves: 'cherry_leaves',
};

let registry: BlockRegistry | undefined;

export function builtInBlock(name: string): BlockDefinition | undefined {
  registry ??= addDefaultBlocks();
  return registry.has(name) ? registry.get(registry.id(name)).definition : undefined;
}

export function lookOf({ name: _name, ...look }: BlockDefinition): Omit<BlockDefinition, 'name'> {
  return look;
}

const LOOKALIKES = new Map(
  Object.entries(COUNTERPARTS).flatMap(([ours, names]) => names.split(' ').map((name) => [name, ours])),
);

/** The built-in block that a vanilla block looks like. */
export function builtInLike(name: string): BlockDefinition | undefined {
  return LOOKALIKES.has(name) ? builtInBlock(LOOKALIKES.get(name)!) : undefined;
}

/** The built-in block that a vanilla block is. */
export function builtInFor(name: string): BlockDefinition | undefined {
  const twin = builtInLike(name);
  return twin && COUNTERPARTS[twin.name].split(' ')[0] === name ? twin : undefined;
}

export function vanillaFor(builtInName: string): string | undefined {
  const [, dye = ''] = /^(\w+)_(?:concrete|glass|carpet)$/.exec(builtInName) ?? [];
  const name =
    own(COUNTERPARTS, builtInName)?.split(' ')[0] ??
    own(NEAREST, builtInName) ??
    (own(DYES, dye) && builtInName.replace(/_glass$/, '_stained_glass'));
  return name && NAMESPACE + name;
}
