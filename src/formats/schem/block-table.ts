import type { BlockDefinition } from '../../blocks/block-definition.ts';
import { POSES } from '../../blocks/block-poses.ts';
import { SOURCE_LEVEL } from '../../blocks/block-state.ts';
import { describe } from '../../base/check.ts';
import { parseColor } from '../../blocks/color.ts';
import { addDefaultBlocks } from '../../blocks/default-blocks.ts';
import type { ModelBlock } from '../../voxels/voxel-model.ts';
import { firstStateOf, plainBlock } from '../block-looks.ts';
import { FormatError } from '../format-error.ts';
import { findEntry, type Material, Materials, own } from './block-materials.ts';
import { BUILT_IN_NAMES, EMPTY_NAMES, FURNISHINGS, MATERIALS, PLANTS, WOODS } from './block-names.ts';
import { isTop, type Properties, type ShapeChoice, SHAPES, turnsOf } from './block-shapes.ts';

/**
 * Maps a schematic's names, with or without 'minecraft:' and a '[state]', to a built-in block's name,
 * a '#rrggbb' colour, a definition, or null for empty space.
 */
export type BlockTable = Readonly<Record<string, string | BlockDefinition | null>>;

export interface SourceBlock {
  /** With its namespace, and without its state. */
  readonly name: string;
  readonly properties: Properties;
}

interface Rule extends SourceBlock {
  readonly block: BlockDefinition | null;
}

const NAMESPACE = 'minecraft:';
const MAX_SOURCE_NAME = 200;

export function parseSourceBlock(text: string): SourceBlock {
  const [name, state = ''] = text.trim().split(/[[\]]/);
  if (name === '' || name.length > MAX_SOURCE_NAME) {
    throw new FormatError(`${describe(text)} is not a block name of 1 to ${MAX_SOURCE_NAME} characters.`);
  }
  const pairs = state.split(',').map((pair) => pair.split('=').map((part) => part.trim()));
  return {
    name: name.includes(':') ? name : NAMESPACE + name,
    properties: Object.fromEntries(pairs.filter((pair) => pair.length === 2)),
  };
}

/** Turns a schematic's block states into ours: by the user's table, then by the built-in one. */
export class BlockMapper {
  /** The names that got a stand-in. */
  readonly unknownNames = new Set<string>();
  readonly #builtIn = addDefaultBlocks();
  readonly #materials = new Materials();
  readonly #rules: readonly Rule[];

  constructor(table: BlockTable = {}) {
    if (typeof table !== 'object' || table === null || Array.isArray(table)) {
      throw new TypeError(`blockTable must be an object of block names, but is ${describe(table)}.`);
    }
    const detail = (rule: Rule): number => Object.keys(rule.properties).length;
    this.#rules = Object.entries(table)
      .map(([key, entry]) => ({ ...parseSourceBlock(key), block: this.#tableBlock(key, entry) }))
      .sort((a, b) => detail(b) - detail(a));
  }

  /** Undefined for empty space. */
  map({ name, properties }: SourceBlock): ModelBlock | undefined {
    const matches = (rule: Rule): boolean =>
      rule.name === name &&
      Object.entries(rule.properties).every(([key, value]) => properties[key] === value);
    const rule = this.#rules.find(matches);
    if (rule) return rule.block ? posed(rule.block, properties) : undefined;

    const plainName = name.startsWith(NAMESPACE) ? name.slice(NAMESPACE.length) : '';
    if (EMPTY_NAMES.includes(plainName)) return undefined;
    const known = plainName && this.#known(plainName, properties);
    if (known) return known;
    this.unknownNames.add(name);
    const kind = kindOf(name);
    return shaped(
      `unknown ${name}`,
      { textures: 'missing' },
      kind ? SHAPES[kind](properties) : undefined,
      properties,
    );
  }

  #tableBlock(key: string, entry: BlockTable[string]): BlockDefinition | null {
    const label = `blockTable[${describe(key)}]`;
    if (entry === null || entry === 'air') return null;
    if (typeof entry === 'object') return firstStateOf(entry).definition;
    if (this.#builtIn.has(entry)) return this.#builtIn.get(this.#builtIn.id(entry)).definition;
    if (String(entry).startsWith('#')) return plainBlock({ color: parseColor(label, entry), glow: 0 });
    throw new TypeError(
      `${label} must be a built-in block's name, '#rrggbb', a block definition or null, but is ${describe(entry)}.`,
    );
  }

  #known(name: string, properties: Properties): ModelBlock | undefined {
    const kind = kindOf(name);
    const choice = kind ? SHAPES[kind](properties) : undefined;
    const same = Object.keys(BUILT_IN_NAMES).find((ours) =>
      ` ${BUILT_IN_NAMES[ours]} `.includes(` ${name} `),
    );
    if (same && !choice?.form) return posed(this.#builtIn.get(this.#builtIn.id(same)).definition, properties);

    const fullName = NAMESPACE + name;
    const standing = name
      .replace(/(?<=^|_)wall_(?=torch|sign|hanging|banner|fan)/, '')
      .replace(/^potted_.+/, 'flower_pot');
    for (const [shape, list] of Object.entries(FURNISHINGS)) {
      const material = findEntry(list, standing);
      if (material) return shaped(fullName, material, SHAPES[shape](properties), properties);
    }
    const plant = findEntry(PLANTS, standing) ?? growingPlant(standing);
    if (plant) {
      const looks = this.#materials.patterned('tall_grass', plant.color as string);
      return { name: fullName, shape: 'cross', ...looks, ...(plant.light && { light: plant.light }) };
    }
    const whole = this.#materials.find(name);
    if (whole) return shaped(fullName, whole, undefined, properties);
    const part =
      kind && this.#materials.find(standing.slice(0, -kind.length - 1).replace(/^petrified_|_hanging$/, ''));
    return part ? shaped(fullName, part, choice, properties) : undefined;
  }
}

/** The key of SHAPES that a name ends with. */
function kindOf(name: string): string | undefined {
  return Object.keys(SHAPES).find((kind) => name.endsWith(`_${kind}`));
}

function growingPlant(name: string): Material | undefined {
  const leaves = own(WOODS, /^(.+)_(sapling|propagule)$/.exec(name)?.[1] ?? '')?.split(' ')[2];
  if (leaves) return { color: `#${leaves}` };
  const coral = /^(dead|tube|brain|bubble|fire|horn)_(\w+_)?coral(_fan)?$/.exec(name)?.[1];
  return coral ? findEntry(MATERIALS.sand, `${coral}_coral`) : undefined;
}

function shaped(
  name: string,
  material: Material,
  choice: ShapeChoice | undefined,
  properties: Properties,
): ModelBlock {
  if (!choice) return posed({ name, ...material }, properties);
  const { shape, form, turns, top } = choice;
  const orientation = turns !== undefined ? 'facing' : top !== undefined ? 'half' : 'none';
  const pose = turns !== undefined ? turns + (top ? 4 : 0) : Number(top ?? false);
  const block = { ...material, name: form ? `${name}/${form}` : name, shape, orientation } as const;
  return withState(block, POSES[orientation][pose].state);
}

/** Lays a block as the schematic's properties say, as far as it can turn or flow. */
function posed(block: BlockDefinition, properties: Properties): ModelBlock {
  if (block.shape === 'fluid') {
    // Minecraft counts down from the source, and adds 8 to fluid that falls.
    const depth = Number(properties.level ?? 0);
    return withState(block, depth > 0 ? `level=${SOURCE_LEVEL - (depth < SOURCE_LEVEL ? depth : 1)}` : '');
  }
  const { orientation } = firstStateOf(block);
  const top = Number(isTop(properties));
  const axis = Math.max(0, ['y', 'x', 'z'].indexOf(properties.axis ?? 'y'));
  const pose = { none: 0, axis, half: top, facing: turnsOf(properties) + 4 * top }[orientation];
  return withState(block, POSES[orientation][pose].state);
}

function withState(block: BlockDefinition, state: string): ModelBlock {
  return state ? { ...block, state } : block;
}
