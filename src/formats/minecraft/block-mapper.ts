/*
 * The one step between a Minecraft block and ours, in both directions. Nothing of the state is lost:
 *
 *   minecraft:birch_trapdoor[facing=east,half=top,open=true]
 *      ⇅   what a block of ours can turn by becomes its pose, and the rest, turned to face north, its name
 *   minecraft:birch_trapdoor/open=true [facing=px,half=top]
 *
 * So a block that was stamped, turned and saved goes back out as itself. One that is exactly a built-in
 * block becomes that block.
 */
import type { BlockDefinition, Orientation } from '../../blocks/block-definition.ts';
import { POSES } from '../../blocks/block-poses.ts';
import { SOURCE_LEVEL } from '../../blocks/block-state.ts';
import { describe } from '../../base/check.ts';
import { parseColor } from '../../blocks/color.ts';
import type { ModelBlock } from '../../voxels/voxel-model.ts';
import { firstStateOf, plainBlock } from '../block-looks.ts';
import type { BlockTable } from '../reading.ts';
import { builtInBlock, builtInFor, vanillaFor } from './looks/built-in.ts';
import { standInLook, vanillaLook } from './looks/vanilla-looks.ts';
import { withCurrentName } from './names/old-names.ts';
import {
  formatProperties,
  isEmpty,
  own,
  parseProperties,
  parseSourceBlock,
  type Properties,
  SIDES,
  type SourceBlock,
  sourceBlock,
  turned,
  vanillaName,
} from './source-block.ts';

const STAND_IN = 'unknown ';
const MAX_NAME_LENGTH = 256;
const AXES = ['y', 'x', 'z'];
/** Blocks whose upper form is the mirror image of their lower one. */
const MIRRORED = /_(slab|stairs|trapdoor)$/;
/** Values so usual that our names leave them out. */
const USUAL: readonly (readonly [RegExp, Properties])[] = [
  [/^minecraft:.*_stairs$/, { shape: 'straight', waterlogged: 'false' }],
  [/^minecraft:.*_slab$/, { waterlogged: 'false' }],
  // Leaves that are not persistent decay in Minecraft.
  [/^minecraft:.*_leaves$/, { distance: '7', persistent: 'true', waterlogged: 'false' }],
  [/^minecraft:(grass_block|podzol|mycelium)$/, { snowy: 'false' }],
  [/^minecraft:cactus$/, { age: '0' }],
];

const usualFor = (name: string): Properties => USUAL.find(([names]) => names.test(name))?.[1] ?? {};
const halfKey = (name: string): string => (name.endsWith('_slab') ? 'type' : 'half');
const hasDirection = (properties: Properties): boolean =>
  formatProperties(turned(properties, 1)) !== formatProperties(properties);

interface Rule extends SourceBlock {
  readonly block: BlockDefinition | null;
}

/** Turns a schematic's blocks into ours: by the user's table, and then by what we know. */
export class BlockMapper {
  /** The names that got a stand-in. */
  readonly unknownNames = new Set<string>();
  readonly #rules: readonly Rule[];

  constructor(table: BlockTable = {}) {
    if (typeof table !== 'object' || table === null || Array.isArray(table)) {
      throw new TypeError(`blockTable must be an object of block names, but is ${describe(table)}.`);
    }
    const detail = (rule: Rule): number => Object.keys(rule.properties).length;
    this.#rules = Object.entries(table)
      .map(([key, entry]) => ({ ...parseSourceBlock(key), block: tableBlock(key, entry) }))
      .sort((a, b) => detail(b) - detail(a));
  }

  /** Undefined for empty space. */
  map(source: SourceBlock): ModelBlock | undefined {
    const current = withCurrentName(source);
    const rule = this.#ruleFor(source) ?? this.#ruleFor(current);
    if (rule) return rule.block ? posed(rule.block, source.properties) : undefined;
    if (isEmpty(current)) return undefined;

    const { name, properties } = current;
    if (name === 'minecraft:water') return posed(builtInBlock('water')!, properties);
    const { orientation, pose, rest } = takePose(current);
    const usual = usualFor(name);
    const form = formatProperties(
      Object.fromEntries(Object.entries(rest).filter(([key, value]) => own(usual, key) !== value)),
    );
    const same = form === '' && builtInFor(vanillaName(name));
    if (same) return posed(same, properties);

    const look = vanillaLook(vanillaName(name), rest);
    if (!look) this.unknownNames.add(source.name);
    const stem = look ? name : STAND_IN + name;
    const block = {
      ...(look ?? standInLook(name, rest)),
      name: form && stem.length + form.length < MAX_NAME_LENGTH ? `${stem}/${form}` : stem,
      ...(orientation !== 'none' && { orientation }),
    };
    return withState(block, POSES[orientation][pose].state);
  }

  #ruleFor({ name, properties }: SourceBlock): Rule | undefined {
    return this.#rules.find(
      (rule) =>
        rule.name === name &&
        Object.entries(rule.properties).every(([key, value]) => properties[key] === value),
    );
  }
}

/** Parts properties into a pose of ours and the rest, which describes the block before it was turned. */
function takePose({ name, properties }: SourceBlock): {
  orientation: Orientation;
  pose: number;
  rest: Properties;
} {
  const { axis, ...withoutAxis } = properties;
  // A portal's axis lies in its plane, and is never upright.
  if (AXES.includes(axis ?? '') && name !== 'minecraft:nether_portal')
    return { orientation: 'axis', pose: AXES.indexOf(axis!), rest: withoutAxis };

  const half = properties[halfKey(name)] ?? 'bottom';
  const isMirrored = MIRRORED.test(name) && (half === 'top' || half === 'bottom');
  const top = Number(isMirrored && half === 'top');
  const upright = isMirrored ? { ...properties, [halfKey(name)]: undefined } : properties;
  if (!hasDirection(upright)) {
    const orientation = !isMirrored ? 'none' : name.endsWith('_slab') ? 'half' : 'facing';
    return { orientation, pose: orientation === 'facing' ? 4 * top : top, rest: upright };
  }
  const forms = [0, 1, 2, 3].map((turns) => formatProperties(turned(upright, -turns)));
  const facing = SIDES.indexOf(upright.facing ?? '');
  const turns = facing >= 0 ? facing : forms.indexOf(forms.toSorted()[0]);
  const rest = turned(upright, -turns);
  const faceless = { ...rest, facing: undefined };
  return {
    orientation: 'facing',
    pose: turns + 4 * top,
    rest: facing >= 0 && !hasDirection(faceless) ? faceless : rest,
  };
}

/** The way back. Undefined for a block that has no counterpart in Minecraft. */
export function sourceBlockOf(block: ModelBlock): SourceBlock | undefined {
  const text = vanillaFor(block.name) ?? block.name.replace(STAND_IN, '');
  const [, name, form = ''] =
    /^(minecraft:\w+|[a-z\d_.-]+:[\w./-]+?)(?:\/([^/]*=.*|(?<=^minecraft:\w+\/)\w+))?$/.exec(text) ?? [];
  // A game's own 'game:crate' is not a mod's block.
  if (!name || !(vanillaName(name) || block.name.startsWith(STAND_IN))) return undefined;
  if (name === 'minecraft:water') {
    const level = Number(parseProperties(block.state ?? '').level ?? SOURCE_LEVEL);
    return sourceBlock(name, { level: String(SOURCE_LEVEL - level) });
  }

  const { orientation } = firstStateOf(block);
  const pose = Math.max(
    0,
    POSES[orientation].findIndex(({ state }) => state === (block.state ?? '')),
  );
  let properties = {
    ...usualFor(name),
    ...(form.includes('=') ? parseProperties(form) : shortForm(name, form)),
  };
  if (orientation === 'axis') properties = { ...properties, axis: AXES[pose] };
  if (orientation === 'facing') {
    const isFaceless = hasDirection(properties) || /_(fence|wall|pane|bars)$/.test(name);
    properties = turned(isFaceless ? properties : { facing: 'north', ...properties }, pose & 3);
  }
  if (MIRRORED.test(name) && orientation !== 'none') {
    properties = {
      [halfKey(name)]: (orientation === 'half' ? pose : pose & 4) ? 'top' : 'bottom',
      ...properties,
    };
  }
  return withCurrentName(sourceBlock(name, properties));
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

function tableBlock(key: string, entry: BlockTable[string]): BlockDefinition | null {
  const label = `blockTable[${describe(key)}]`;
  if (entry === null || entry === 'air') return null;
  if (typeof entry === 'object') return firstStateOf(entry).definition;
  const builtIn = builtInBlock(entry);
  if (builtIn) return builtIn;
  if (String(entry).startsWith('#')) return plainBlock({ color: parseColor(label, entry), glow: 0 });
  throw new TypeError(
    `${label} must be a built-in block's name, '#rrggbb', a block definition or null, but is ${describe(entry)}.`,
  );
}

/** Lays a given block as the properties say, as far as it can turn or flow. */
function posed(block: BlockDefinition, properties: Properties): ModelBlock {
  if (block.shape === 'fluid') {
    // Minecraft counts down from the source, and adds 8 to fluid that falls.
    const depth = Number(properties.level ?? 0);
    return withState(block, depth > 0 ? `level=${SOURCE_LEVEL - (depth < SOURCE_LEVEL ? depth : 1)}` : '');
  }
  const { orientation } = firstStateOf(block);
  const top = Number(properties.half === 'top' || properties.type === 'top');
  const axis = Math.max(0, AXES.indexOf(properties.axis ?? ''));
  const turns = Math.max(0, SIDES.indexOf(properties.facing ?? ''));
  return withState(
    block,
    POSES[orientation][{ none: 0, axis, half: top, facing: turns + 4 * top }[orientation]].state,
  );
}

function withState(block: BlockDefinition, state: string): ModelBlock {
  return state ? { ...block, state } : block;
}
