/*
 * From a Minecraft block to the names of its pictures, without models. Most follow from its name:
 *
 *    birch_stairs → birch_planks        barrel → barrel_top, barrel_side, barrel_bottom
 */
import { pairsOf } from '../minecraft/names/old-names.ts';
import { NAMESPACE, own, type Properties, type SourceBlock } from '../minecraft/source-block.ts';

type Has = (name: string) => boolean;

/** In the order of our faces. */
const FACES = ['east', 'west', 'up', 'down', 'south', 'north'];

/**
 * 'side,top,bottom,front' for blocks whose pictures have other names. '|' parts the choices; '%' is the usual.
 * Those with 'none' are drawn for models that are unlike our shapes.
 */
const LISTED = pairsOf(`
  water=water_still lava=lava_still fire=fire_0 soul_fire=soul_fire_0 short_grass=short_grass|grass
  grass_block=%,%,dirt podzol=%,%,dirt mycelium=%,%,dirt farmland=dirt,farmland,dirt
  dirt_path=dirt_path_side|grass_path_side,dirt_path_top|grass_path_top,dirt crimson_nylium=%,crimson_nylium,netherrack
  warped_nylium=%,warped_nylium,netherrack bookshelf=%,oak_planks crafting_table=%,%,oak_planks ladder=oak_planks
  carved_pumpkin=pumpkin_side,pumpkin_top,%,carved_pumpkin jack_o_lantern=pumpkin_side,pumpkin_top,%,jack_o_lantern
  dispenser=furnace_side,furnace_top,%,dispenser_front dropper=furnace_side,furnace_top,%,dropper_front
  piston=piston_side,piston_side,piston_side,piston_top sticky_piston=piston_side,piston_side,piston_side,piston_top_sticky
  piston_head=piston_top smooth_sandstone=sandstone_top smooth_red_sandstone=red_sandstone_top
  smooth_quartz=quartz_block_bottom|quartz_block_top cut_sandstone=%,sandstone_top chiseled_sandstone=%,sandstone_top
  cut_red_sandstone=%,red_sandstone_top chiseled_red_sandstone=%,red_sandstone_top frosted_ice=frosted_ice_0
  chipped_anvil=anvil,chipped_anvil_top damaged_anvil=anvil,damaged_anvil_top light_weighted=gold_block
  heavy_weighted=iron_block suspicious_sand=suspicious_sand_0 suspicious_gravel=suspicious_gravel_0
  repeater=smooth_stone,repeater comparator=smooth_stone,comparator bamboo_sapling=bamboo_stage0 sea_pickle=none
  turtle_egg=none conduit=none
  rail=none powered_rail=none detector_rail=none activator_rail=none campfire=none soul_campfire=none
  big_dripleaf=big_dripleaf_top azalea=azalea_plant flowering_azalea=azalea_plant command_block=command_block_side
  chain_command_block=chain_command_block_side repeating_command_block=repeating_command_block_side`);

const PART = /_(slab|stairs|wall|fence|fence_gate|button|pressure_plate|(wall_)?(hanging_)?sign|pane|shelf)$/;
const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/^(waxed|infested|petrified)_/, ''],
  [/^(water|lava|powder_snow)_cauldron$/, 'cauldron'],
  [/moss_carpet$/, 'moss_block'],
  [/_(carpet|bed|(wall_)?banner)$/, '_wool'],
  [/wall_(?=torch|fan)/, ''],
];
/** These have four pictures for their eight ages. */
const ROOT_STAGES = [0, 0, 1, 1, 2, 2, 2, 3];

/** What a block may be made of, the likeliest first. */
function stemsOf(name: string): string[] {
  const whole = SPELLINGS.reduce((text, [from, to]) => text.replace(from, to), name);
  const material = whole.replace(PART, '');
  if (material !== whole) return [`${material}_planks`, material, `${material}s`, `${material}_block`];
  return [whole, whole.replace(/_block$/, ''), whole.replace(/_wood$/, '_log').replace(/_hyphae$/, '_stem')];
}

/** The endings of a picture that covers all faces in this state. */
function stateEndings(stem: string, properties: Properties): string[] {
  const { half, age, lit, berries, thickness, vertical_direction: direction } = properties;
  if (thickness) return [`_${direction}_${thickness}`];
  if (berries) return berries === 'true' ? ['_lit'] : [];
  if (half === 'upper' || half === 'lower') return [half === 'upper' ? '_top' : '_bottom'];
  if (lit) return lit === 'true' ? ['_on', '_lit'] : ['_off'];
  if (age === undefined || stem === 'bamboo') return [];
  const given = Math.min(Number(age) || 0, 7);
  const stage = /^(carrots|potatoes)$/.test(stem) ? ROOT_STAGES[given] : given;
  return Array.from({ length: stage + 1 }, (_, less) => `_stage${stage - less}`);
}

function picturesOf(stem: string, properties: Properties, has: Has): (string | undefined)[] {
  const first = (...endings: string[]): string | undefined =>
    endings.map((ending) => stem + ending).find(has);
  if (own(LISTED, stem) === 'none') return [];
  const all = first(...stateEndings(stem, properties));
  if (all) return [all, all, all];
  const isSnowy = stem === 'grass_block' && properties.snowy === 'true';
  if (isSnowy) return ['grass_block_snow', 'snow', 'dirt'].map((name) => (has(name) ? name : undefined));

  const usual = [
    first('_side', '', '_side0', '_side1', '_sides', '_outside'),
    first('_top', '_end'),
    first('_bottom'),
    first(...(properties.lit === 'true' ? ['_front_on'] : []), '_front'),
  ];
  const listed = own(LISTED, stem)?.split(',') ?? [];
  const [side, top, bottom, front] = usual.map((name, place) =>
    (listed[place] ?? '%') === '%' ? name : listed[place].split('|').find(has),
  );
  // A pack may patch one face of a block. Ours then stay on the others, unless one picture is all it has.
  const isCovered = listed.length > 1 || (side !== stem && listed.length === 0) || /_(log|stem)$/.test(stem);
  const end = top ?? (isCovered ? undefined : side);
  return [side, end, bottom ?? (listed[2] && listed[2] !== '%' ? undefined : end), front];
}

/** A picture for each face as the block lies in the world, where the pack `has` one. */
export function facesOf({ name, properties }: SourceBlock, has: Has): (string | undefined)[] {
  const [side, top, bottom, front] =
    stemsOf(name.replace(NAMESPACE, ''))
      .map((stem) => picturesOf(stem, properties, has))
      .find((pictures) => pictures.some(Boolean)) ?? [];
  if (/_(wood|hyphae)$/.test(name)) return FACES.map(() => side);

  const { axis = 'y', facing = 'north' } = properties;
  const topFace = name.endsWith(':barrel')
    ? FACES.indexOf(properties.facing ?? 'up')
    : 2 * 'xyz'.indexOf(axis);
  const isTurned = topFace >= 0 && !name.endsWith('_portal');
  return FACES.map((face, index) => {
    if (front && face === facing) return front;
    const upper = isTurned ? topFace : 2;
    return index === upper ? top : index === (upper ^ 1) ? bottom : side;
  });
}
