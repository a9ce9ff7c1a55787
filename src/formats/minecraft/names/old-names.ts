/*
 * Names from before Java's 1.13, most of which Bedrock shares. Then one name stood for a family, and a
 * property chose the member: planks[variant=birch] in Java, and planks[wood_type=birch] in Bedrock.
 */
import {
  own,
  parseSourceBlock,
  type Properties,
  SIDES,
  type SourceBlock,
  sourceBlock,
  vanillaName,
} from '../source-block.ts';

/** The first data version with today's kind of names. */
export const FLATTENING = 1451;

/** Reads 'old=new' pairs. */
export function pairsOf(text: string): Readonly<Record<string, string>> {
  return Object.fromEntries(
    text
      .trim()
      .split(/\s+/)
      .map((pair) => pair.split(/=(.*)/, 2)),
  );
}

/** Names that no block has today. */
const RETIRED = pairsOf(`
  flowing_water=water flowing_lava=lava noteblock=note_block golden_rail=powered_rail web=cobweb deadbush=dead_bush
  piston_extension=moving_piston yellow_flower=dandelion brick_block=bricks mob_spawner=spawner sign=oak_sign
  standing_sign=oak_sign wall_sign=oak_wall_sign wooden_door=oak_door wooden_pressure_plate=oak_pressure_plate
  wooden_button=oak_button trapdoor=oak_trapdoor fence_gate=oak_fence_gate snow_layer=snow reeds=sugar_cane
  portal=nether_portal lit_pumpkin=jack_o_lantern lit_furnace=furnace[lit=true] lit_redstone_ore=redstone_ore[lit=true]
  lit_redstone_lamp=redstone_lamp[lit=true] unlit_redstone_torch=redstone_torch[lit=false] melon_block=melon
  unpowered_repeater=repeater powered_repeater=repeater[powered=true] unpowered_comparator=comparator
  powered_comparator=comparator[powered=true] daylight_detector_inverted=daylight_detector[inverted=true]
  waterlily=lily_pad nether_brick=nether_bricks red_nether_brick=red_nether_bricks end_bricks=end_stone_bricks
  skull=skeleton_skull quartz_ore=nether_quartz_ore slime=slime_block magma=magma_block hardened_clay=terracotta
  standing_banner=white_banner wall_banner=white_wall_banner grass_path=dirt_path grass=short_grass
  silver_glazed_terracotta=light_gray_glazed_terracotta silver_shulker_box=light_gray_shulker_box
  purpur_double_slab=purpur_slab[type=double]`);

/** Names that have since passed to another block. */
const REUSED = pairsOf('grass=grass_block snow=snow_block stone_stairs=cobblestone_stairs');

/** A family's name, with % for the member, and then its usual member. */
const RETIRED_FAMILIES = pairsOf(`
  planks=%_planks,oak sapling=%_sapling,oak log=%_log,oak log2=%_log,acacia wood=%_wood,oak leaves=%_leaves,oak
  leaves2=%_leaves,acacia fence=%_fence,oak wooden_slab=%_slab,oak wool=%_wool,white carpet=%_carpet,white bed=%_bed,red
  stained_glass=%_stained_glass,white stained_glass_pane=%_stained_glass_pane,white concrete=%_concrete,white
  stained_hardened_clay=%_terracotta,white concrete_powder=%_concrete_powder,white tallgrass=%,short_grass
  red_flower=%,poppy double_plant=%,sunflower stonebrick=%_stone_bricks, monster_egg=infested_%,stone
  stone_slab2=%_slab,red_sandstone stone_slab3=%_slab,end_stone_brick stone_slab4=%_slab,mossy_stone_brick`);
const REUSED_FAMILIES = pairsOf(`
  stone=%,stone dirt=%,dirt sand=%,sand sandstone=%_sandstone, red_sandstone=%_red_sandstone, sponge=%_sponge,
  stone_slab=%_slab,smooth_stone cobblestone_wall=%_wall,cobblestone prismarine=%,prismarine quartz_block=%,quartz_block
  purpur_block=%,purpur_block anvil=%_anvil, shulker_box=%_shulker_box,`);

/** Members whose word is not the one in today's name: for one family, or for all. An empty word is the usual member. */
const MEMBERS = pairsOf(`
  silver=light_gray default= normal= dry= undamaged= slightly_damaged=chipped very_damaged=damaged heiroglyphs=chiseled
  granite_smooth=polished_granite diorite_smooth=polished_diorite andesite_smooth=polished_andesite
  smooth_granite=polished_granite smooth_diorite=polished_diorite smooth_andesite=polished_andesite
  coarse=coarse_dirt sand.red=red_sand orchid=blue_orchid houstonia=azure_bluet oxeye=oxeye_daisy tulip_red=red_tulip
  tulip_orange=orange_tulip tulip_white=white_tulip tulip_pink=pink_tulip syringa=lilac rose=rose_bush paeonia=peony
  double_rose=rose_bush double_grass=tall_grass double_fern=large_fern double_plant.grass=tall_grass
  double_plant.fern=large_fern tallgrass.tall= tallgrass.tall_grass= tallgrass.snow=fern stonebrick=
  mossy_stonebrick=mossy cracked_stonebrick=cracked chiseled_stonebrick=chiseled stonebrick.smooth=
  sandstone.sandstone= red_sandstone.red_sandstone= chiseled_sandstone=chiseled chiseled_red_sandstone=chiseled
  sandstone.smooth_sandstone=cut red_sandstone.smooth_red_sandstone=cut stone_slab.stone= wood=petrified_oak
  wood_old=petrified_oak prismarine_rough=prismarine prismarine_dark=dark_prismarine prismarine.dark=dark_prismarine
  prismarine.bricks=prismarine_bricks end_brick=end_stone_brick monster_egg.stone_brick=stone_bricks
  mossy_brick=mossy_stone_bricks cracked_brick=cracked_stone_bricks chiseled_brick=chiseled_stone_bricks
  monster_egg.mossy_stone_brick=mossy_stone_bricks cracked_stone_brick=cracked_stone_bricks
  chiseled_stone_brick=chiseled_stone_bricks quartz_block.chiseled=chiseled_quartz_block quartz_block.lines=quartz_pillar
  lines_x=quartz_pillar lines_y=quartz_pillar lines_z=quartz_pillar quartz_block.smooth=smooth_quartz
  purpur_block.lines=purpur_pillar purpur_block.chiseled= purpur_block.smooth= anvil.0= anvil.1=chipped anvil.2=damaged
  anvil.broken=damaged`);
const MEMBER_KEY = /^(variant|color|type|damage|\w+_type(_\d)?)$/;

/** Torches, signs and the like have had a name of their own on a wall since 1.13. */
export function onWall(name: string): string {
  return name.includes('wall_')
    ? name
    : name.replace(/(torch|hanging_sign|(?<!hanging_)sign|banner|skull|head|fan)$/, 'wall_$1');
}

function renamed(
  { name, properties }: SourceBlock,
  names: Readonly<Record<string, string>>,
  families: Readonly<Record<string, string>>,
): SourceBlock | undefined {
  const short = vanillaName(name);
  const target = own(names, short);
  if (target) {
    const next = parseSourceBlock(target);
    return sourceBlock(next.name, { ...properties, ...next.properties });
  }
  const family = short.replace(/^double_(?=.*_slab)/, '');
  const [pattern, usual] = own(families, family)?.split(',') ?? [];
  if (!pattern) return undefined;
  const key = Object.keys(properties).find((candidate) => MEMBER_KEY.test(candidate));
  const word = properties[key ?? ''] ?? '';
  const member = (own(MEMBERS, `${family}.${word}`) ?? own(MEMBERS, word) ?? word) || usual;
  const rest = {
    ...properties,
    ...(key && { [key]: undefined }),
    ...(family !== short && { type: 'double' }),
  };
  return sourceBlock(pattern.replace('%', () => member).replace(/^_/, ''), rest);
}

/** For a block that is known to be from Bedrock or from before 1.13. Its other properties stay as they are. */
export function withFlatName(block: SourceBlock): SourceBlock {
  return renamed(block, REUSED, REUSED_FAMILIES) ?? renamed(block, RETIRED, RETIRED_FAMILIES) ?? block;
}

/** A Java block from before 1.13, in today's terms. */
export function fromOldJava(block: SourceBlock): SourceBlock {
  const { name, properties } = withFlatName(block);
  const {
    half,
    facing,
    type,
    check_decay: _check,
    decayable,
    seamless: _seamless,
    wet,
    ...rest
  } = properties;
  if (!vanillaName(name)) return block;
  if (name.endsWith('_slab')) return sourceBlock(name, { type: type ?? half });
  if (name.endsWith('_leaves')) return sourceBlock(name, { persistent: String(decayable !== 'true') });
  if (wet === 'true') return sourceBlock('wet_sponge');
  if (/(torch|skull)$/.test(name)) {
    const { lit } = rest;
    return SIDES.includes(facing ?? '')
      ? sourceBlock(onWall(name), { facing, lit })
      : sourceBlock(name, { lit });
  }
  if (/(lever|button)$/.test(name) && !SIDES.includes(facing ?? '')) {
    return sourceBlock(name, {
      ...rest,
      face: facing?.startsWith('up') ? 'floor' : 'ceiling',
      facing: 'north',
    });
  }
  const face = /(lever|button)$/.test(name) ? 'wall' : undefined;
  return sourceBlock(name === 'minecraft:pumpkin' ? 'carved_pumpkin' : name, {
    ...rest,
    half,
    facing,
    type,
    face,
  });
}

/** For a block of any age: renames it only where its name cannot mean a block of today. */
export function withCurrentName(block: SourceBlock): SourceBlock {
  const { name, properties } = block;
  if (name === 'minecraft:grass' && properties.snowy) return sourceBlock('grass_block', properties);
  if (name === 'minecraft:cauldron' && properties.level) {
    return properties.level === '0' ? sourceBlock(name) : sourceBlock('water_cauldron', properties);
  }
  if (vanillaName(name).endsWith('_wall')) {
    const heights: Properties = { true: 'low', false: 'none' };
    const sides = SIDES.map((side) => [side, own(heights, properties[side] ?? '') ?? properties[side]]);
    return sourceBlock(name, { ...properties, ...Object.fromEntries(sides) });
  }
  return renamed(block, RETIRED, RETIRED_FAMILIES) ?? block;
}
