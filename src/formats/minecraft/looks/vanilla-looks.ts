/* What a vanilla block looks like: a material, found by the start of its name, in a shape, found by the end. */
import type { TextureSource } from '../../../blocks/block-definition.ts';
import { parseColor } from '../../../blocks/color.ts';
import { lightOf } from '../../block-looks.ts';
import { own, type Properties } from '../source-block.ts';
import { builtInBlock, builtInLike, lookOf } from './built-in.ts';
import { FLOWERS, FURNISHINGS, LIT_LEVELS, MATERIALS, PLANTS, WOODS } from './colors.ts';
import { PLANT_DRAWINGS } from './drawings.ts';
import { markingOf } from './markings.ts';
import { covered, findEntry, findMaterial, flower, type Look, patterned, sprouting } from './materials.ts';
import { column, PASSABLE, SHAPES } from './shapes.ts';

const INVISIBLE: Look = {
  textures: { width: 1, height: 1, data: new Uint8Array(4) },
  transparency: 'cutout',
  invisible: true,
};
const BODILESS = ['end_portal', 'end_gateway', 'powder_snow'];
const CLIMBABLE = /^(vine|(cave|weeping|twisting)_vines(_plant)?)$/;
const SLIPPERY = /^(packed|blue)_ice$/;
const LOGS = '#5a3e22';
const HOLED_PATTERNS = { cling: 'leaves', pad: 'pad', litter: 'petals' };
const FLAME = '#ffc56e';
/** Words that change neither a block's material nor its shape, which its properties tell. */
const PLACEMENTS = /(?<=^|_)wall_(?=sign|hanging|banner|fan|head|skull)|^(waxed|attached|petrified)_/g;

/** `name` has no namespace, and `properties` are turned to face north. Undefined for an unknown name. */
export function vanillaLook(name: string, properties: Properties): Look | undefined {
  // Our names leave out a facing to the north, so a wall is told to the shapes as a property.
  const isOnWall = /(^|_)wall_./.test(name);
  const plain = unlitLook(
    name.replace(PLACEMENTS, ''),
    isOnWall ? { ...properties, face: 'wall' } : properties,
  );
  if (!plain) return undefined;
  const look: Look = {
    ...plain,
    ...(CLIMBABLE.test(name) && { climbable: true }),
    ...(SLIPPERY.test(name) && { slippery: true }),
  };
  if (BODILESS.includes(name)) return { ...look, solid: false };
  const { light: _light, ...dark } = look;
  if (properties.lit === 'false') return name === 'redstone_lamp' ? { ...dark, color: '#7a5c48' } : dark;
  const level = LIT_LEVELS.find(([names]) => names.test(name))?.[1];
  const isLit = level && (properties.lit ?? properties.berries) === 'true';
  return isLit ? { ...look, light: lightOf(parseColor('The colour', FLAME), level) } : look;
}

/** Magenta, in the shape that the name suggests. */
export function standInLook(name: string, properties: Properties): Look {
  return shaped({ textures: 'missing' }, kindOf(name), properties);
}

function unlitLook(name: string, properties: Properties): Look | undefined {
  if (name === 'barrier') return INVISIBLE;
  if (name === 'moving_piston') return { ...INVISIBLE, solid: false };
  if (name === 'light') {
    const level = Number(properties.level ?? 15) & 15;
    return { ...INVISIBLE, solid: false, light: [level, level, level] };
  }
  if (name === 'bubble_column') return { ...INVISIBLE, shape: [column(7, 16)], solid: false };

  if (name === 'grass_block' && properties.snowy === 'true') return lookOf(builtInBlock('snowy_grass')!);

  const kind = kindOf(name);
  const twin = builtInLike(name);
  if (twin) return lookOf(twin);
  const listed = name.replace(/^potted_.+/, 'potted_plant').replace(/.*candle_cake$/, 'cake');
  for (const [shape, list] of Object.entries(FURNISHINGS)) {
    const entry = findEntry(list, listed);
    if (entry) return shaped(furnishing(shape, entry, properties), shape, properties);
  }
  const petals = findEntry(FLOWERS, name);
  if (petals) return flower(petals.color);
  const plant = findEntry(PLANTS, name) ?? growingPlant(name);
  // Many of these hang, or stand on each other or on farmland, so none needs a floor.
  if (plant)
    return {
      ...plant,
      ...patterned(plantPattern(name, properties), plant.color),
      shape: 'cross',
      mounts: [],
    };

  const cover = /^(podzol|mycelium|dirt_path)$/.test(name) && findEntry(MATERIALS.dirt, name);
  const whole = cover ? covered(cover.color) : findMaterial(name, markingOf(name, properties));
  if (whole) return shaped(whole, own(SHAPES, name) ? name : undefined, properties);
  const part = kind && findMaterial(name.slice(0, -kind.length - 1));
  if (!part) return undefined;
  const { light: _light, orientation: _orientation, ...material } = part;
  return shaped(material, kind, properties);
}

function furnishing(
  shape: string,
  entry: NonNullable<ReturnType<typeof findEntry>>,
  { face }: Properties,
): Look {
  const { color, ...glow } = entry;
  if (shape === 'potted')
    return sprouting('sapling', color, findEntry(FURNISHINGS.pot, 'flower_pot')!.color, 6);
  if (shape === 'campfire') return { ...glow, ...sprouting('flames', color, LOGS, 7) };
  if (glow.light || color.length > 7) return entry;
  const pattern = own(HOLED_PATTERNS, shape);
  if (pattern) return { ...patterned(pattern, color), transparency: 'cutout' };
  if (shape !== 'head') return patterned('snow', color);
  const [nz, side] = [face ? 'wall_face' : 'face', 'plate'].map(
    (name) => patterned(name, color).textures as TextureSource,
  );
  return { color, textures: { px: side, nx: side, py: side, ny: side, pz: side, nz } };
}

function plantPattern(name: string, { age, vertical_direction: direction }: Properties): string {
  if (name === 'pointed_dripstone') return direction === 'down' ? 'icicle' : 'spike';
  const isYoung = name === 'wheat' && Number(age) < 5;
  return (!isYoung && PLANT_DRAWINGS.find(([names]) => names.test(name))?.[1]) || 'tall_grass';
}

/** The longest key of SHAPES that a name ends with. */
function kindOf(name: string): string | undefined {
  return Object.keys(SHAPES)
    .filter((kind) => name.endsWith(`_${kind}`))
    .sort((a, b) => b.length - a.length)[0];
}

function growingPlant(name: string): { color: string } | undefined {
  const leaves = own(WOODS, /^(.+)_(sapling|propagule)$/.exec(name)?.[1] ?? '')?.split(' ')[2];
  if (leaves) return { color: `#${leaves}` };
  const coral = /^(dead|tube|brain|bubble|fire|horn)_(\w+_)?coral(_fan)?$/.exec(name)?.[1];
  return coral ? findEntry(MATERIALS.sand, `${coral}_coral`) : undefined;
}

function shaped(material: Look, kind: string | undefined, properties: Properties): Look {
  if (!kind) return material;
  return {
    ...material,
    shape: SHAPES[kind](properties),
    ...(PASSABLE.has(kind) && { solid: false }),
  };
}
