/* Bedrock's names and states, of any version, as Java's. States that Java lacks are dropped. */
import {
  NAMESPACE,
  own,
  parseSourceBlock,
  type Properties,
  SIDES,
  type SourceBlock,
  sourceBlock,
  turnedSide,
  vanillaName,
} from '../source-block.ts';
import { onWall, pairsOf, withFlatName } from './old-names.ts';
import { DOOR_FACINGS, FACES, HORIZONTALS, RAIL_SHAPES, STAIR_FACINGS } from './numeric-ids.ts';

/** Blocks of the Education edition, and those that Bedrock has dropped, become the nearest that Java has. */
const NAMES = pairsOf(`
  piston_arm_collision=piston_head sticky_piston_arm_collision=piston_head[type=sticky] moving_block=moving_piston
  invisible_bedrock=barrier trip_wire=tripwire frame=item_frame glow_frame=glow_item_frame beetroot=beetroots
  undyed_shulker_box=shulker_box prismarine_bricks_stairs=prismarine_brick_stairs end_brick_stairs=end_stone_brick_stairs
  normal_stone_stairs=stone_stairs normal_stone_slab=stone_slab stonecutter_block=stonecutter light_block=light
  lit_smoker=smoker[lit=true] lit_blast_furnace=blast_furnace[lit=true] dirt_with_roots=rooted_dirt
  lit_deepslate_redstone_ore=deepslate_redstone_ore[lit=true] azalea_leaves_flowered=flowering_azalea_leaves
  small_dripleaf_block=small_dripleaf waxed_copper=waxed_copper_block frog_spawn=frogspawn frog_egg=frogspawn
  cave_vines_body_with_berries=cave_vines_plant[berries=true] cave_vines_head_with_berries=cave_vines[berries=true]
  mangrove_propagule_hanging=mangrove_propagule[hanging=true] redstone_lamp=redstone_lamp[lit=false]
  deprecated_anvil=damaged_anvil deprecated_purpur_block_1=purpur_block deprecated_purpur_block_2=purpur_block
  glowingobsidian=crying_obsidian netherreactor=lodestone info_update=dirt info_update2=dirt reserved6=dirt unknown=dirt
  client_request_placeholder_block=barrier mysterious_frame=reinforced_deepslate mysterious_frame_slot=reinforced_deepslate
  allow=oak_planks deny=smooth_stone border_block=red_nether_brick_wall chalkboard=black_wall_banner camera=observer
  chemical_heat=magma_block chemistry_table=crafting_table compound_creator=crafting_table lab_table=crafting_table
  material_reducer=crafting_table element_constructor=crafting_table underwater_tnt=tnt underwater_torch=torch`);

const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/^hard_(?=.*glass)/, ''],
  [/^element_\d+$/, 'white_concrete'],
  [/^colored_torch_.*/, 'torch'],
  [/^light_block_\d+$/, 'light_block'],
  [/^darkoak_/, 'dark_oak_'],
  [/_standing_sign$/, '_sign'],
  [/stone_block_slab/, 'stone_slab'],
  [/_double_slab$/, '_slab'],
  [/double_cut_copper/, 'cut_copper'],
];

const CORALS = pairsOf('blue=tube pink=brain purple=bubble red=fire yellow=horn');
/** States that only go by another name in Java: flags, and then numbers and words. */
const FLAGS = pairsOf(`open_bit=open persistent_bit=persistent in_wall_bit=in_wall end_portal_eye_bit=eye
  button_pressed_bit=powered rail_data_bit=powered occupied_bit=occupied wall_post_bit=up lit=lit conditional_bit=conditional`);
const VALUES =
  pairsOf(`liquid_depth=level block_light_level=level composter_fill_level=level bite_counter=bites
  moisturized_amount=moisture honey_level=honey_level respawn_anchor_charge=charges ground_sign_direction=rotation`);
/** Java counts these from 1. */
const COUNTS = pairsOf('height=layers candles=candles cluster_count=pickles repeater_delay=delay');
/** The faces of a vine, and of lichen, from the lowest bit. */
const FACE_BITS = {
  vine_direction_bits: HORIZONTALS,
  multi_face_direction_bits: ['down', 'up', ...HORIZONTALS],
};

function javaName(bedrockName: string, states: Properties): SourceBlock {
  const snakeCase = bedrockName.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  const name = SPELLINGS.reduce((text, [from, to]) => text.replace(from, to), snakeCase);
  const listed = own(NAMES, name);
  if (listed) return parseSourceBlock(listed);
  const hanging = /^coral_fan_hang(\d?)$/.exec(name);
  if (name.startsWith('coral')) {
    const pair = 2 * (Number(hanging?.[1] || 1) - 1) + Number(states.coral_hang_type_bit ?? 0);
    const kind = (hanging ? Object.values(CORALS)[pair] : own(CORALS, states.coral_color ?? '')) ?? 'horn';
    const dead = states.dead_bit === '1' || name.endsWith('_dead') ? 'dead_' : '';
    return sourceBlock(`${dead}${kind}_${name.replace(/_dead$/, '').replace(/fan_hang\d?/, 'wall_fan')}`);
  }
  if (name === 'seagrass' && states.sea_grass_type?.startsWith('double'))
    return sourceBlock('tall_seagrass', { half: states.sea_grass_type === 'double_top' ? 'upper' : 'lower' });
  if (name === 'cauldron' && Number(states.fill_level) > 0) {
    const liquid = states.cauldron_liquid ?? 'water';
    const level = String(Math.max(1, Number(states.fill_level) >> 1));
    return sourceBlock(`${liquid}_cauldron`, liquid === 'lava' ? {} : { level });
  }
  if (/^1[05]$/.test(states.huge_mushroom_bits ?? '')) return sourceBlock('mushroom_stem');
  if (states.big_dripleaf_head === '0') return sourceBlock('big_dripleaf_stem');
  const flat = withFlatName(sourceBlock(name, states));
  const added = Object.entries(flat.properties).filter(([key]) => !Object.hasOwn(states, key));
  return sourceBlock(
    (states.stripped_bit === '1' ? 'stripped_' : '') + vanillaName(flat.name),
    Object.fromEntries(added),
  );
}

/** Each kind of block numbers its directions in its own way. */
function facingOf(name: string, states: Properties): string | undefined {
  const {
    direction,
    facing_direction: face,
    torch_facing_direction: torch,
    'minecraft:cardinal_direction': cardinal,
  } = states;
  if (name.endsWith('_door')) return cardinal ? turnedSide(cardinal, 1) : DOOR_FACINGS[Number(direction)];
  if (name.endsWith('_trapdoor')) return STAIR_FACINGS[Number(direction)];
  if (torch) return SIDES.includes(torch) ? turnedSide(torch, 2) : undefined;
  if (/piston|end_rod/.test(name) && face) return turnedSide(FACES[Number(face)] ?? 'up', 2);
  if (/^(bell|decorated_pot)$/.test(name) && direction)
    return turnedSide(HORIZONTALS[Number(direction) & 3], 2);
  return (
    cardinal ??
    states['minecraft:facing_direction'] ??
    states['minecraft:block_face'] ??
    states.lever_direction?.replace(/^(up|down)_(north|east).*/, '$1') ??
    STAIR_FACINGS[Number(states.weirdo_direction)] ??
    ['west', 'east', 'north', 'south'][Number(states.coral_direction)] ??
    HORIZONTALS[Number(direction)] ??
    FACES[Number(face)]
  );
}

/** `states` holds each value as text, and a flag as '0' or '1'. */
export function fromBedrock(block: SourceBlock): SourceBlock {
  if (!block.name.startsWith(NAMESPACE)) return block;
  const [original, states] = [vanillaName(block.name), block.properties];
  const java = javaName(original, states);
  let name = vanillaName(java.name);
  const properties: Record<string, string | undefined> = {
    ...java.properties,
    facing: facingOf(name, states),
  };
  const choose = (key: string, set: string, unset: string): string | undefined =>
    states[key] && (states[key] === '1' ? set : unset);

  for (const [key, value = ''] of Object.entries(states)) {
    if (own(FLAGS, key)) properties[FLAGS[key]] = String(value === '1');
    if (own(VALUES, key)) properties[VALUES[key]] = value;
    if (own(COUNTS, key)) properties[COUNTS[key]] = String(Number(value) + 1);
    if (key.startsWith('wall_connection_type_'))
      properties[key.split('_')[3]] = value.replace('short', 'low');
    own(FACE_BITS, key)?.forEach(
      (side, bit) => (properties[side] = String((Number(value) >> bit) % 2 === 1)),
    );
  }
  properties.half ??=
    choose('upside_down_bit', 'top', 'bottom') ?? choose('upper_block_bit', 'upper', 'lower');
  if (name.endsWith('carpet')) properties.half = undefined;
  properties.hinge = choose('door_hinge_bit', 'right', 'left');
  properties.part = choose('head_piece_bit', 'head', 'foot');
  properties.lit ??= choose('extinguished', 'false', 'true');
  properties.shape = RAIL_SHAPES[Number(states.rail_direction)];
  // Bedrock also gives an axis to plain quartz and purpur.
  if (!/^(.*quartz|.*(quartz|purpur)_block)$/.test(name))
    properties.axis = states.pillar_axis ?? states.portal_axis?.replace('unknown', 'x');
  if (name.endsWith('lantern')) properties.hanging = choose('hanging', 'true', 'false');
  if (/^(wheat|carrots|potatoes|melon_stem|pumpkin_stem)$/.test(name)) properties.age = states.growth;
  if (/^light_block_\d/.test(original)) properties.level = original.split('_')[2];
  if (name.endsWith('_slab')) {
    properties.type = original.includes('double')
      ? 'double'
      : (states['minecraft:vertical_half'] ?? choose('top_slot_bit', 'top', 'bottom'));
  }

  const isSideways = SIDES.includes(properties.facing ?? '');
  if (/(lever|button)$/.test(name)) {
    properties.face = isSideways ? 'wall' : properties.facing === 'down' ? 'ceiling' : 'floor';
    if (!isSideways) properties.facing = states.lever_direction?.includes('east') ? 'east' : 'north';
    [properties.powered, properties.open] = [properties.powered ?? properties.open, undefined];
  } else if (/(torch|skull|(?<!piston)_head|hanging_sign)$/.test(name)) {
    if (isSideways && states.hanging !== '1') [name, properties.rotation] = [onWall(name), undefined];
    else properties.facing = undefined;
  } else if (/^(pumpkin|jigsaw|\w+_stem)$/.test(name) && name !== 'big_dripleaf_stem')
    properties.facing = undefined;
  return sourceBlock(name, properties);
}
