/* The ids and data values of Java up to 1.12, as today's blocks. */
import { parseSourceBlock, type Properties, type SourceBlock, sourceBlock } from '../source-block.ts';
import { onWall } from './old-names.ts';

export const FACES = ['down', 'up', 'north', 'south', 'west', 'east'];
export const HORIZONTALS = ['south', 'west', 'north', 'east'];
export const STAIR_FACINGS = ['east', 'west', 'south', 'north'];
export const DOOR_FACINGS = ['east', 'south', 'west', 'north'];
export const RAIL_SHAPES =
  `north_south east_west ascending_east ascending_west ascending_north ascending_south
  south_east south_west north_west north_east`.split(/\s+/);

const DYES =
  'white,orange,magenta,light_blue,yellow,lime,pink,gray,light_gray,cyan,purple,blue,brown,green,red,black';
const WOODS = 'oak,spruce,birch,jungle,acacia,dark_oak';
const STONE_SLABS =
  '{smooth_stone,sandstone,petrified_oak,cobblestone,brick,stone_brick,nether_brick,quartz}_slab';
const each = (words: string, ending: string): string =>
  words
    .split(',')
    .map((word) => word + ending)
    .join(' ');

/** The blocks in the order of their ids. Braces list what the data value chooses from, and * is a gap. */
const BLOCKS = `
  air {stone,granite,polished_granite,diorite,polished_diorite,andesite,polished_andesite} grass_block
  {dirt,coarse_dirt,podzol} cobblestone {${WOODS}}_planks {${WOODS}}_sapling bedrock water water lava lava {,red_}sand
  gravel gold_ore iron_ore coal_ore {oak,spruce,birch,jungle}_log {oak,spruce,birch,jungle}_leaves {,wet_}sponge glass
  lapis_ore lapis_block dispenser {,chiseled_,cut_}sandstone note_block red_bed powered_rail detector_rail sticky_piston
  cobweb {dead_bush,short_grass,fern} dead_bush piston piston_head {${DYES}}_wool moving_piston dandelion
  {poppy,blue_orchid,allium,azure_bluet,red_tulip,orange_tulip,white_tulip,pink_tulip,oxeye_daisy} brown_mushroom
  red_mushroom gold_block iron_block ${STONE_SLABS}[type=double] ${STONE_SLABS} bricks tnt bookshelf mossy_cobblestone
  obsidian torch fire spawner oak_stairs chest redstone_wire diamond_ore diamond_block crafting_table wheat farmland
  furnace furnace[lit=true] oak_sign oak_door ladder rail cobblestone_stairs oak_wall_sign lever stone_pressure_plate
  iron_door oak_pressure_plate redstone_ore redstone_ore[lit=true] redstone_torch[lit=false] redstone_torch stone_button
  snow ice snow_block cactus clay sugar_cane jukebox oak_fence carved_pumpkin netherrack soul_sand glowstone nether_portal
  jack_o_lantern cake repeater repeater[powered=true] {${DYES}}_stained_glass oak_trapdoor
  infested_{stone,cobblestone,stone_bricks,mossy_stone_bricks,cracked_stone_bricks,chiseled_stone_bricks}
  {,mossy_,cracked_,chiseled_}stone_bricks brown_mushroom_block red_mushroom_block iron_bars glass_pane melon pumpkin_stem
  melon_stem vine oak_fence_gate brick_stairs stone_brick_stairs mycelium lily_pad nether_bricks nether_brick_fence
  nether_brick_stairs nether_wart enchanting_table brewing_stand cauldron end_portal end_portal_frame end_stone dragon_egg
  redstone_lamp[lit=false] redstone_lamp[lit=true] {${WOODS}}_slab[type=double] {${WOODS}}_slab cocoa sandstone_stairs
  emerald_ore ender_chest tripwire_hook tripwire emerald_block spruce_stairs birch_stairs jungle_stairs command_block
  beacon {,mossy_}cobblestone_wall flower_pot carrots potatoes oak_button skeleton_skull anvil trapped_chest
  light_weighted_pressure_plate heavy_weighted_pressure_plate comparator comparator[powered=true] daylight_detector
  redstone_block nether_quartz_ore hopper
  {quartz_block,chiseled_quartz_block,quartz_pillar,quartz_pillar,quartz_pillar} quartz_stairs activator_rail dropper
  {${DYES}}_terracotta {${DYES}}_stained_glass_pane {acacia,dark_oak}_leaves {acacia,dark_oak}_log acacia_stairs
  dark_oak_stairs slime_block barrier iron_trapdoor {prismarine,prismarine_bricks,dark_prismarine} sea_lantern hay_block
  {${DYES}}_carpet terracotta coal_block packed_ice {sunflower,lilac,tall_grass,large_fern,rose_bush,peony} white_banner
  white_wall_banner daylight_detector[inverted=true] {,chiseled_,cut_}red_sandstone red_sandstone_stairs
  red_sandstone_slab[type=double] red_sandstone_slab
  ${['_fence_gate', '_fence'].map((kind) => each('spruce,birch,jungle,dark_oak,acacia', kind)).join(' ')}
  ${each('spruce,birch,jungle,acacia,dark_oak', '_door')} end_rod chorus_plant chorus_flower purpur_block purpur_pillar
  purpur_stairs purpur_slab[type=double] purpur_slab end_stone_bricks beetroots dirt_path end_gateway
  repeating_command_block chain_command_block frosted_ice magma_block nether_wart_block red_nether_bricks bone_block
  structure_void observer ${each(DYES, '_shulker_box')} ${each(DYES, '_glazed_terracotta')} {${DYES}}_concrete
  {${DYES}}_concrete_powder * * structure_block`
  .trim()
  .split(/\s+/);

/** Classic had its cloth where later versions have other blocks. */
const CLASSIC_CLOTH =
  'red orange yellow lime green cyan cyan light_blue blue purple purple magenta pink gray light_gray white'.split(
    ' ',
  );
const FIRST_CLOTH = 21;
const SEAMLESS_SLABS: Properties = {
  '43:8': 'stone',
  '43:9': 'sandstone',
  '43:15': 'quartz',
  '181:8': 'red_sandstone',
};

const flag = (data: number, bit: number): string => String((data & bit) !== 0);
const axis = (data: number): Properties => ({ axis: 'yxzy'[data >> 2] });
const wallFacing = (data: number): string => FACES[(data & 7) >= 2 && (data & 7) < 6 ? data & 7 : 2];

function attached(data: number, ceilings: readonly number[]): Properties {
  const side = STAIR_FACINGS[(data & 7) - 1];
  const face = side ? 'wall' : ceilings.includes(data & 7) ? 'ceiling' : 'floor';
  return {
    face,
    facing: side ?? (ceilings.length > 1 && data % 2 === 0 ? 'west' : 'north'),
    powered: flag(data, 8),
  };
}

/** What the data value means, by the ending of the name. The first match counts. */
const MEANINGS: readonly (readonly [RegExp, (data: number) => Properties])[] = [
  [/^(water|lava)$/, (data) => ({ level: String(data) })],
  [/_stairs$/, (data) => ({ facing: STAIR_FACINGS[data & 3], half: data & 4 ? 'top' : 'bottom' })],
  [/_slab$/, (data) => ({ type: data & 8 ? 'top' : 'bottom' })],
  [/_(log|wood)$|^(hay_block|bone_block|purpur_pillar)$/, axis],
  [/^quartz_pillar$/, (data) => ({ axis: 'yxz'[data - 2] })],
  [/_leaves$/, (data) => ({ persistent: flag(data, 4) })],
  [
    /_trapdoor$/,
    (data) => ({ facing: FACES[2 + (data & 3)], open: flag(data, 4), half: data & 8 ? 'top' : 'bottom' }),
  ],
  [
    /_door$/,
    (data) =>
      data & 8
        ? { half: 'upper', hinge: data & 1 ? 'right' : 'left' }
        : { half: 'lower', facing: DOOR_FACINGS[data & 3], open: flag(data, 4) },
  ],
  [/_fence_gate$/, (data) => ({ facing: HORIZONTALS[data & 3], open: flag(data, 4) })],
  [/_bed$/, (data) => ({ facing: HORIZONTALS[data & 3], part: data & 8 ? 'head' : 'foot' })],
  [/^rail$/, (data) => ({ shape: RAIL_SHAPES[data] ?? RAIL_SHAPES[0] })],
  [/_rail$/, (data) => ({ shape: RAIL_SHAPES[(data & 7) % 6], powered: flag(data, 8) })],
  [/piston$/, (data) => ({ facing: FACES[data & 7] ?? 'up' })],
  [/^piston_head$/, (data) => ({ facing: FACES[data & 7] ?? 'up', type: data & 8 ? 'sticky' : 'normal' })],
  [
    /^(dispenser|dropper|observer|end_rod)$|command_block$|shulker_box$/,
    (data) => ({ facing: FACES[data & 7] ?? 'up' }),
  ],
  [/^hopper$/, (data) => ({ facing: (data & 7) < 2 ? 'down' : wallFacing(data) })],
  [/wall_torch$/, (data) => ({ facing: STAIR_FACINGS[data - 1] })],
  [/chest$|^(furnace|ladder)$|wall_(sign|banner|skull)$/, (data) => ({ facing: wallFacing(data) })],
  [/_(sign|banner)$/, (data) => ({ rotation: String(data) })],
  [/^lever$/, (data) => attached(data, [0, 7])],
  [/_button$/, (data) => attached(data, [0])],
  [/^repeater$/, (data) => ({ facing: HORIZONTALS[data & 3], delay: String(1 + (data >> 2)) })],
  [/^comparator$/, (data) => ({ facing: HORIZONTALS[data & 3], mode: data & 4 ? 'subtract' : 'compare' })],
  [/^cocoa$/, (data) => ({ facing: HORIZONTALS[data & 3], age: String(Math.min(2, data >> 2)) })],
  [/^end_portal_frame$/, (data) => ({ facing: HORIZONTALS[data & 3], eye: flag(data, 4) })],
  [
    /anvil$|glazed_terracotta$|^(carved_pumpkin|jack_o_lantern|tripwire_hook)$/,
    (data) => ({ facing: HORIZONTALS[data & 3] }),
  ],
  [/^vine$/, (data) => Object.fromEntries(HORIZONTALS.map((side, bit) => [side, flag(data, 1 << bit)]))],
  [
    /^(sunflower|lilac|tall_grass|large_fern|rose_bush|peony)$/,
    (data) => ({ half: data & 8 ? 'upper' : 'lower' }),
  ],
  [/^(wheat|carrots|potatoes|melon_stem|pumpkin_stem)$/, (data) => ({ age: String(data & 7) })],
  [/^(nether_wart|beetroots)$/, (data) => ({ age: String(data & 3) })],
  [/^snow$/, (data) => ({ layers: String(1 + (data & 7)) })],
  [/^farmland$/, (data) => ({ moisture: String(data & 7) })],
  [/^cake$/, (data) => ({ bites: String(Math.min(6, data)) })],
  [/^cauldron$/, (data) => ({ level: String(data & 3) })],
  [/^redstone_wire$/, (data) => ({ power: String(data) })],
  [/^nether_portal$/, (data) => ({ axis: data === 2 ? 'z' : 'x' })],
];

/** The few blocks whose name depends on more than a list. */
function refine(name: string, data: number): string {
  if (name.endsWith('torch') && data >= 1 && data <= 4) return onWall(name);
  if (name.endsWith('skull') && (data & 7) >= 2) return onWall(name);
  if (name.endsWith('_log') && data >= 12) return name.replace(/log$/, 'wood');
  if (name.endsWith('mushroom_block') && (data === 10 || data === 15)) return 'mushroom_stem';
  return name === 'anvil' ? `${['', 'chipped_', 'damaged_'][data >> 2] ?? ''}anvil` : name;
}

/** Undefined for an id that Java never used. A data value that means nothing gives the id's first block. */
export function fromNumericId(id: number, data: number, isClassic = false): SourceBlock | undefined {
  if (isClassic && CLASSIC_CLOTH[id - FIRST_CLOTH])
    return sourceBlock(`${CLASSIC_CLOTH[id - FIRST_CLOTH]}_wool`);
  const entry = BLOCKS[id];
  if (!entry || entry === '*') return undefined;
  const seamless = SEAMLESS_SLABS[`${id}:${data}`];
  if (seamless) return sourceBlock(`smooth_${seamless}`);
  // These keep flags in their upper bits.
  const choice = /_(log|leaves)$/.test(entry)
    ? data & 3
    : /_slab|_sapling|sunflower/.test(entry)
      ? data & 7
      : data;
  const text = entry.replace(/\{(.*)\}/, (_, list: string) => list.split(',')[choice] ?? list.split(',')[0]);
  const listed = parseSourceBlock(text);
  const name = refine(text.split('[')[0], data);
  const extended = /^(sticky_)?piston$/.test(name) ? flag(data, 8) : undefined;
  const meaning = MEANINGS.find(([names]) => names.test(name))?.[1](data);
  return sourceBlock(name, { ...meaning, extended, ...listed.properties });
}
