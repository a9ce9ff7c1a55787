/* A block as Minecraft has it: a name and properties, such as minecraft:oak_stairs[facing=east,half=top]. */
import { describe } from '../../base/check.ts';
import { FormatError } from '../format-error.ts';

export type Properties = Readonly<Record<string, string | undefined>>;

export interface SourceBlock {
  /** With its namespace, and without its state. */
  readonly name: string;
  readonly properties: Properties;
}

export const NAMESPACE = 'minecraft:';
/** Starts our name for a block that we do not know. */
export const STAND_IN = 'unknown ';
/** In the order of quarter turns, like our own facings. */
export const SIDES = ['north', 'west', 'south', 'east'];
const MAX_NAME = 200;
const EMPTY = /^minecraft:(air|cave_air|void_air|structure_void)$/;

export const isEmpty = ({ name }: SourceBlock): boolean => EMPTY.test(name);

/** The name without 'minecraft:'; empty for a mod's block. */
export const vanillaName = (name: string): string =>
  name.startsWith(NAMESPACE) ? name.slice(NAMESPACE.length) : '';

/** Looks up a name from a file, which may well be 'constructor'. */
export function own<T>(table: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(table, key) ? table[key] : undefined;
}

/** Drops properties that could not stand in a block's text. */
export function sourceBlock(name: string, properties: Properties = {}): SourceBlock {
  if (name === '' || name.length > MAX_NAME || /[[\]]/.test(name)) {
    throw new FormatError(`${describe(name)} is not a block name of 1 to ${MAX_NAME} characters.`);
  }
  const usable = Object.entries(properties).filter((pair) =>
    pair.every((part) => /^[^[\],=/]+$/.test(part ?? '')),
  );
  return { name: name.includes(':') ? name : NAMESPACE + name, properties: Object.fromEntries(usable) };
}

export function parseProperties(text: string): Properties {
  const pairs = text.split(',').map((pair) => pair.split('=').map((part) => part.trim()));
  return Object.fromEntries(pairs.filter((pair) => pair.length === 2));
}

export function parseSourceBlock(text: string): SourceBlock {
  const [name, state = ''] = text.trim().split(/[[\]]/);
  return sourceBlock(name, parseProperties(state));
}

export function formatProperties(properties: Properties): string {
  const keys = Object.keys(properties).filter((key) => properties[key] !== undefined);
  return keys
    .sort()
    .map((key) => `${key}=${properties[key]}`)
    .join(',');
}

export function formatSourceBlock({ name, properties }: SourceBlock): string {
  const state = formatProperties(properties);
  return state ? `${name}[${state}]` : name;
}

export function turnedSide(side: string, quarterTurns: number): string {
  return SIDES.includes(side) ? SIDES[(SIDES.indexOf(side) + quarterTurns) & 3] : side;
}

/** The properties after quarter turns counter-clockwise, seen from above. */
export function turned(properties: Properties, quarterTurns: number): Properties {
  const turnValue = (key: string, value: string): string => {
    if (key === 'rotation' && /^(\d|1[0-5])$/.test(value))
      return String((Number(value) - 4 * quarterTurns) & 15);
    if (key === 'axis') return quarterTurns & 1 ? (own({ x: 'z', z: 'x' }, value) ?? value) : value;
    const words = value.split('_').map((word) => turnedSide(word, quarterTurns));
    // A rail names its two ends in a fixed order.
    const order = ['north', 'south', 'east', 'west'];
    if (words.every((word) => order.includes(word)))
      words.sort((a, b) => order.indexOf(a) - order.indexOf(b));
    return words.join('_');
  };
  return Object.fromEntries(
    Object.entries(properties).map(([key, value]) => [
      turnedSide(key, quarterTurns),
      value && turnValue(key, value),
    ]),
  );
}

/** The properties in a mirror that swaps east and west. */
export function mirrored(properties: Properties): Properties {
  const opposites = { east: 'west', west: 'east', left: 'right', right: 'left' };
  const flip = (words: string): string =>
    words
      .split('_')
      .map((word) => own(opposites, word) ?? word)
      .join('_');
  const flipped = Object.entries(properties).map(([key, value]) => [
    SIDES.includes(key) ? flip(key) : key,
    key === 'rotation' && /^(\d|1[0-5])$/.test(value ?? '')
      ? String(-Number(value) & 15)
      : value && flip(value),
  ]);
  return turned(Object.fromEntries(flipped), 0);
}

export function hasDirection(properties: Properties): boolean {
  return formatProperties(turned(properties, 1)) !== formatProperties(properties);
}

/** Values so usual that our names leave them out. */
const USUAL: readonly (readonly [RegExp, Properties])[] = [
  [/^minecraft:.*_stairs$/, { shape: 'straight', waterlogged: 'false' }],
  [/^minecraft:.*_slab$/, { waterlogged: 'false' }],
  // Leaves that are not persistent decay in Minecraft.
  [/^minecraft:.*_leaves$/, { distance: '7', persistent: 'true', waterlogged: 'false' }],
  [/^minecraft:(grass_block|podzol|mycelium)$/, { snowy: 'false' }],
  [/^minecraft:cactus$/, { age: '0' }],
];

export const usualFor = (name: string): Properties => USUAL.find(([names]) => names.test(name))?.[1] ?? {};
