/* The names of textures from before Java's 1.13, most of which Bedrock's packs still have. */
import { pairsOf } from '../minecraft/names/old-names.ts';
import { own } from '../minecraft/source-block.ts';

const NAMES = pairsOf(`
  grass_top=grass_block_top grass_side=grass_block_side grass_side_overlay=grass_block_side_overlay
  grass_side_snowed=grass_block_snow tallgrass=short_grass deadbush=dead_bush brick=bricks stonebrick=stone_bricks
  stonebrick_carved=chiseled_stone_bricks cobblestone_mossy=mossy_cobblestone nether_brick=nether_bricks
  red_nether_brick=red_nether_bricks end_bricks=end_stone_bricks hardened_clay=terracotta ice_packed=packed_ice
  sponge_wet=wet_sponge web=cobweb reeds=sugar_cane waterlily=lily_pad portal=nether_portal mob_spawner=spawner
  noteblock=note_block slime=slime_block quartz_ore=nether_quartz_ore trapdoor=oak_trapdoor torch_on=torch
  redstone_torch_on=redstone_torch redstone_lamp_off=redstone_lamp furnace_front_off=furnace_front
  pumpkin_face_off=carved_pumpkin pumpkin_face_on=jack_o_lantern farmland_dry=farmland farmland_wet=farmland_moist
  flower_rose=poppy flower_houstonia=azure_bluet prismarine_rough=prismarine prismarine_dark=dark_prismarine
  stone_slab_top=smooth_stone quartz_block_lines=quartz_pillar quartz_block_lines_top=quartz_pillar_top
  quartz_block_chiseled=chiseled_quartz_block quartz_block_chiseled_top=chiseled_quartz_block_top
  mushroom_block_skin_stem=mushroom_stem piston_top_normal=piston_top anvil_base=anvil anvil_top_damaged_0=anvil_top
  fire_layer_0=fire_0 repeater_off=repeater comparator_off=comparator pumpkin_stem_disconnected=pumpkin_stem
  melon_stem_disconnected=melon_stem endframe_top=end_portal_frame_top endframe_side=end_portal_frame_side`);

/** All that match apply, in their order. */
const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/big_oak|roofed_oak/, 'dark_oak'],
  [/silver/, 'light_gray'],
  [/^door_wood_/, 'door_oak_'],
  [/^log_(.+?)(_top)?$/, '$1_log$2'],
  [/^(planks|leaves|sapling|concrete_powder|concrete|glazed_terracotta)_(.+)/, '$2_$1'],
  [/^wool_colored_(.+)/, '$1_wool'],
  [/^hardened_clay_stained_(.+)/, '$1_terracotta'],
  [/^glass_(?!pane)(.+)/, '$1_stained_glass'],
  [/^door_(.+)_upper$/, '$1_door_top'],
  [/^door_(.+)_lower$/, '$1_door_bottom'],
  [/^stone_(granite|diorite|andesite)_smooth$/, 'polished_$1'],
  [/^stone_(granite|diorite|andesite)$/, '$1'],
  [/^stonebrick_(.+)/, '$1_stone_bricks'],
  [/^(.*sandstone)_normal$/, '$1'],
  [/^(.*sandstone)_carved$/, 'chiseled_$1'],
  [/^(.*sandstone)_smooth$/, 'cut_$1'],
  [/^flower_tulip_(.+)/, '$1_tulip'],
  [/^flower_(?!pot)|^dirt_(?=podzol)/, ''],
  [/^mushroom_block_skin_(.+)/, '$1_mushroom_block'],
  [/^mushroom_(red|brown)$/, '$1_mushroom'],
  [/^double_plant_grass/, 'tall_grass'],
  [/^double_plant_fern/, 'large_fern'],
  [/^double_plant_rose/, 'rose_bush'],
  [/^double_plant_syringa/, 'lilac'],
  [/^double_plant_paeonia/, 'peony'],
  [/^double_plant_/, ''],
  [/_stage_/, '_stage'],
  [/_front_horizontal$/, '_front'],
];

export function currentTextureName(name: string): string {
  return own(NAMES, name) ?? SPELLINGS.reduce((text, [from, to]) => text.replace(from, to), name);
}
