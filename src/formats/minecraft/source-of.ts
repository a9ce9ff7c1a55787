/* The way back from block-mapper.ts: what a block of ours, in its present state, is in Minecraft. */
import { SOURCE_LEVEL } from '../../blocks/block-state.ts';
import { choicesOf, turnsOf } from '../../blocks/state-values.ts';
import type { ModelBlock } from '../../voxels/voxel-model.ts';
import { type Family, familyOf, linkedKeys, translate } from './families.ts';
import { vanillaFor } from './looks/built-in.ts';
import { onWall, withCurrentName } from './names/old-names.ts';
import {
  hasDirection,
  mirrored,
  own,
  parseProperties,
  type Properties,
  SIDES,
  type SourceBlock,
  sourceBlock,
  STAND_IN,
  turned,
  usualFor,
  vanillaName,
} from './source-block.ts';

/** Undefined for a block that has no counterpart in Minecraft. */
export function sourceBlockOf(block: ModelBlock): SourceBlock | undefined {
  // What follows a tilde only tells two blocks of one name apart.
  const ourName = block.name.replace(/~.*/, '');
  const kin = vanillaFor(ourName);
  const [, name, form = ''] =
    /^(minecraft:\w+|[a-z\d_.-]+:[\w./-]+?)(?:\/([^/]*=.*|(?<=^minecraft:\w+\/)\w+))?$/.exec(
      kin ?? ourName.replace(STAND_IN, ''),
    ) ?? [];
  // A game's own 'game:crate' is not a mod's block.
  if (!name || !(vanillaName(name) || ourName.startsWith(STAND_IN))) return undefined;

  const firsts = Object.entries(choicesOf(block)).map(([key, [first]]) => [key, String(first)]);
  const values: Properties = { ...Object.fromEntries(firsts), ...parseProperties(block.state ?? '') };
  if (block.shape === 'fluid')
    return sourceBlock(name, { level: String(SOURCE_LEVEL - Number(values.level)) });

  const named = form.includes('=') ? parseProperties(form) : shortForm(name, form);
  const family = familyOf(name);
  if (family && family.mark in values) return memberOf(family, name, named, values);
  // Nor is a game's own 'door', which may be a plain cube, one of ours.
  if (family && kin && ourName !== 'post') return undefined;
  return withCurrentName(sourceBlock(name, posedProperties(name, named, values)));
}

function memberOf(family: Family, name: string, named: Properties, values: Properties): SourceBlock {
  const usual = Object.entries(family.states).flatMap(([key, [first]]) =>
    vanillaName(name) || key in values ? [[key, values[key] ?? String(first)]] : [],
  );
  const linked = linkedKeys(family, 1);
  const { face, ...properties }: Properties = {
    ...Object.fromEntries(usual.filter(([key]) => !linked.has(key))),
    ...translate(family, { ...Object.fromEntries(usual), ...values }, 1),
  };
  return sourceBlock(face ? onWall(name) : name, { ...named, ...properties });
}

function posedProperties(
  name: string,
  named: Properties,
  { axis, facing, half, hand }: Properties,
): Properties {
  let properties: Properties = { ...usualFor(name), ...named, ...(axis && { axis }) };
  if (hand === 'right') properties = mirrored(properties);
  if (facing) {
    const isFaceless = hasDirection(properties) || /^minecraft:.*_(fence|wall|pane|bars)$/.test(name);
    properties = turned(isFaceless ? properties : { facing: 'north', ...properties }, turnsOf(facing));
  }
  const hasHalf = half && /_(slab|stairs|trapdoor)$/.test(name);
  return hasHalf ? { [name.endsWith('_slab') ? 'type' : 'half']: half, ...properties } : properties;
}

/** Worlds saved by version 0.1 name only a block's shape, as in 'minecraft:oak_fence/north_west'. */
function shortForm(name: string, form: string): Properties {
  if (/^(inner|outer)_/.test(form)) return { shape: form };
  const sides = SIDES.filter((side) => form.includes(side));
  const joins = sides.map((side) => [side, name.endsWith('_wall') ? 'low' : 'true']);
  return (
    own<Properties>({ double: { type: 'double' }, open: { open: 'true' } }, form) ?? Object.fromEntries(joins)
  );
}
