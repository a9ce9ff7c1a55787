/*
 * The step from a Minecraft block to ours; source-of.ts has the way back. Nothing of the state is lost.
 *
 *   birch_trapdoor[facing=east,open=true]  ⇄  minecraft:birch_trapdoor[facing=nx,open=true]
 *      what behaves is one block with states (families.ts)
 *
 *   furnace[facing=east,lit=true]          ⇄  minecraft:furnace/lit=true[facing=px]
 *      of any other, what it can turn by becomes its pose, and the rest, turned to face north, its name
 *
 * So a block that was stamped, opened, turned and saved goes back out as what it now is. One that is exactly
 * a built-in block becomes that block.
 */
import type { BlockDefinition } from '../../blocks/block-definition.ts';
import { FACINGS } from '../../blocks/block-poses.ts';
import { SOURCE_LEVEL } from '../../blocks/block-state.ts';
import { describe } from '../../base/check.ts';
import { parseColor } from '../../blocks/color.ts';
import { choicesOf } from '../../blocks/state-values.ts';
import type { ModelBlock } from '../../voxels/voxel-model.ts';
import { firstStateOf, plainBlock } from '../block-looks.ts';
import type { BlockTable } from '../reading.ts';
import { type Family, familyOf, linkedKeys, translate } from './families.ts';
import { builtInBlock, builtInFor, vanillaFor } from './looks/built-in.ts';
import { familyLook } from './looks/family-looks.ts';
import type { Look } from './looks/materials.ts';
import { standInLook, vanillaLook } from './looks/vanilla-looks.ts';
import { withCurrentName } from './names/old-names.ts';
import {
  formatProperties,
  hasDirection,
  isEmpty,
  mirrored,
  own,
  parseSourceBlock,
  type Properties,
  SIDES,
  type SourceBlock,
  STAND_IN,
  turned,
  usualFor,
  vanillaName,
} from './source-block.ts';

/** Leaves room for the ending that a name gets where a world has another block of it. */
const MAX_NAME_LENGTH = 240;
const AXES = ['y', 'x', 'z'];
/** These have no dry form, and so no property that says that they stand in water. */
const ALWAYS_WET = /^minecraft:(kelp|kelp_plant|seagrass|tall_seagrass|bubble_column)$/;
const WET = { waterlogged: [true] };

interface Rule extends SourceBlock {
  readonly block: BlockDefinition | null;
}

/** Turns a schematic's blocks into ours: by the user's table, and then by what we know. */
export class BlockMapper {
  /** The names that got a stand-in. */
  readonly unknownNames = new Set<string>();
  readonly #rules: readonly Rule[];
  /** The definitions made so far, which the states of one block share. */
  readonly #made = new Map<string, BlockDefinition>();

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
    if (rule) return rule.block ? posed(rule.block, withWallAsProperty(current).properties) : undefined;
    if (isEmpty(current)) return undefined;
    if (/^minecraft:(water|lava)$/.test(current.name))
      return posed(builtInFor(vanillaName(current.name))!, current.properties);

    const member = withWallAsProperty(current);
    const family = familyOf(member.name);
    const block = family && belongs(member, family) ? this.#member(member, family) : this.#other(current);
    if (block.name.startsWith(STAND_IN)) this.unknownNames.add(source.name);
    return block;
  }

  #member({ name, properties }: SourceBlock, family: Family): ModelBlock {
    // A mod's door need not have all the properties of Minecraft's.
    const [theirs, ours] = [linkedKeys(family, 0), linkedKeys(family, 1)];
    const states = Object.fromEntries(
      Object.entries(family.states).filter(
        ([key]) => vanillaName(name) || ours.has(key) || key in properties,
      ),
    );
    const form = formatProperties(
      without(properties, (key) => theirs.has(key) || Object.hasOwn(states, key)),
    );
    const values = {
      ...without(properties, (key) => !Object.hasOwn(states, key)),
      ...translate(family, properties, 0),
    };
    const isUsual = Object.entries(states).every(
      ([key, [first]]) => (values[key] ?? `${first}`) === `${first}`,
    );
    const same = isUsual && form === '' && builtInFor(vanillaName(name));
    const define = (): BlockDefinition => {
      const { look, isKnown } = familyLook(
        family.kind,
        vanillaName(name),
        ALWAYS_WET.test(name) ? WET : states,
      );
      return { ...look, name: nameOf(name, form, isKnown) };
    };
    return withState(same || this.#once(`${name} ${form} ${Object.keys(states)}`, define), values);
  }

  #other(source: SourceBlock): ModelBlock {
    const { name } = source;
    const { pose, rest } = takePose(source);
    const usual = usualFor(name);
    const form = formatProperties(without(rest, (key) => own(usual, key) === rest[key]));
    const same = form === '' && builtInFor(vanillaName(name));
    const define = (): BlockDefinition => {
      const known = vanillaLook(vanillaName(name), rest);
      const look = known ?? standInLook(name, rest);
      const isWet = rest.waterlogged === 'true' || ALWAYS_WET.test(name);
      return {
        ...look,
        name: nameOf(name, form, known !== undefined),
        ...(pose.axis && { orientation: 'axis' }),
        ...(pose.facing && { orientation: 'facing', upright: true }),
        ...handed(name, rest, isWet ? WET : undefined),
      };
    };
    return withState(same || this.#once(`${name}/${form} ${Object.keys(pose)}`, define), pose);
  }

  #once(key: string, define: () => BlockDefinition): BlockDefinition {
    if (!this.#made.has(key)) this.#made.set(key, define());
    return this.#made.get(key)!;
  }

  #ruleFor({ name, properties }: SourceBlock): Rule | undefined {
    return this.#rules.find(
      (rule) =>
        rule.name === name &&
        Object.entries(rule.properties).every(([key, value]) => properties[key] === value),
    );
  }
}

function without(properties: Properties, isLeftOut: (key: string) => boolean): Properties {
  return Object.fromEntries(Object.entries(properties).filter(([key]) => !isLeftOut(key)));
}

function nameOf(name: string, form: string, isKnown: boolean): string {
  const stem = isKnown ? name : STAND_IN + name;
  return form && stem.length + form.length < MAX_NAME_LENGTH ? `${stem}/${form}` : stem;
}

/** A torch on a wall has a name of its own in Minecraft, but is the same block here. */
function withWallAsProperty(block: SourceBlock): SourceBlock {
  if (!/^minecraft:\w*wall_torch$/.test(block.name)) return block;
  return {
    name: block.name.replace('wall_', ''),
    properties: { facing: 'north', ...block.properties, face: 'wall' },
  };
}

/** A mod's block that only has the name of a door must not gain or lose properties. */
function belongs({ name, properties }: SourceBlock, family: Family): boolean {
  if (vanillaName(name) || Object.keys(properties).length === 0) return true;
  const values = translate(family, properties, 0);
  const back = translate(family, values, 1);
  return [...linkedKeys(family, 0)].every((key) => back[key] !== undefined && back[key] === properties[key]);
}

/** Parts properties into a pose of ours and the rest, which describes the block before it was turned. */
function takePose({ name, properties }: SourceBlock): { pose: Properties; rest: Properties } {
  const { axis, ...withoutAxis } = properties;
  // A portal's axis lies in its plane, and is never upright.
  if (AXES.includes(axis ?? '') && name !== 'minecraft:nether_portal')
    return { pose: { axis }, rest: withoutAxis };
  if (!hasDirection(properties)) return { pose: {}, rest: properties };

  const forms = [0, 1, 2, 3].map((turns) => formatProperties(turned(properties, -turns)));
  const facing = SIDES.indexOf(properties.facing ?? '');
  const turns = facing >= 0 ? facing : forms.indexOf(forms.toSorted()[0]);
  const rest = turned(properties, -turns);
  const faceless = { ...rest, facing: undefined };
  return { pose: { facing: FACINGS[turns] }, rest: facing >= 0 && !hasDirection(faceless) ? faceless : rest };
}

/** A bend of rail is not its own mirror image, so it gets a second state that is, and that mirrors swap to. */
function handed(name: string, rest: Properties, states: Look['states']): Look {
  const image = mirrored(rest);
  if (formatProperties(image) === formatProperties(rest)) return states ? { states } : {};
  const { shape } = vanillaLook(vanillaName(name), image) ?? standInLook(name, image);
  return {
    states: { ...states, hand: ['left', 'right'] },
    ...(shape && { variants: [{ when: { hand: 'right' }, shape }] }),
  };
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

/** Lays a given block as the properties say, as far as it has such states. */
function posed(block: BlockDefinition, properties: Properties): ModelBlock {
  if (block.shape === 'fluid') {
    // Minecraft counts down from the source, and adds 8 to fluid that falls.
    const depth = Number(properties.level ?? 0);
    return withState(block, { level: String(SOURCE_LEVEL - (depth < SOURCE_LEVEL ? depth : 1)) });
  }
  const family = familyOf(vanillaFor(block.name) ?? '');
  return withState(block, {
    axis: properties.axis,
    facing: FACINGS[SIDES.indexOf(properties.facing ?? '')],
    half: properties.type === 'top' ? 'top' : properties.half,
    ...(family && translate(family, properties, 0)),
  });
}

/** Values that the block cannot have are passed over. */
function withState(block: BlockDefinition, values: Properties): ModelBlock {
  const state = Object.entries(choicesOf(block))
    .filter(([key, choices]) => choices.findIndex((choice) => String(choice) === values[key]) > 0)
    .map(([key]) => `${key}=${values[key]}`)
    .join();
  return state ? { ...block, state } : block;
}
