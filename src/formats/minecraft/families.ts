/*
 * The kinds of Minecraft block that behave. Each is one block of ours with states, so that the world's rules
 * can open, join, turn and mirror it. A link says that some properties of theirs are some values of ours,
 * and is read in both directions:
 *
 *    half=upper ⇄ part=upper        north=tall ⇄ nz=true,nz_tall=true
 */
import type { StateValue } from '../../blocks/block-definition.ts';
import { FACINGS } from '../../blocks/block-poses.ts';
import type { Choices } from '../../blocks/state-values.ts';
import { parseProperties, type Properties, SIDES } from './source-block.ts';

type Link = readonly [theirs: Properties, ours: Properties];

export type Kind =
  | 'slab'
  | 'stairs'
  | 'door'
  | 'trapdoor'
  | 'gate'
  | 'fence'
  | 'pane'
  | 'bars'
  | 'wall'
  | 'ladder'
  | 'torch'
  | 'lantern'
  | 'chest'
  | 'plant';

export interface Family {
  readonly kind: Kind;
  /** Matches the end of a name that has its namespace. */
  readonly names: RegExp;
  /** A property of ours that all its blocks have. Those that version 0.1 imported lack it. */
  readonly mark: string;
  readonly links: readonly Link[];
  /** The properties that our own block of this kind lacks. Those in no link have the same name in Minecraft. */
  readonly states: Choices;
}

const NO_YES = [false, true];
const WET = { waterlogged: NO_YES };

const link = (theirs: string, ours: string): Link => [parseProperties(theirs), parseProperties(ours)];
const alike = (key: string, values: readonly StateValue[], ourKey = key): Link[] =>
  values.map((value) => link(`${key}=${value}`, `${ourKey}=${value}`));
const bySide = (links: (side: string, facing: string, opposite: string) => Link[]): Link[] =>
  SIDES.flatMap((side, turns) => links(side, FACINGS[turns], FACINGS[turns ^ 2]));

const FACING = bySide((side, facing) => [link(`facing=${side}`, `facing=${facing}`)]);
/** Ours face the wall that holds them, or away from their front. */
const BACKING = bySide((side, _, opposite) => [link(`facing=${side}`, `facing=${opposite}`)]);
const JOINS = bySide((side, facing) => alike(side, NO_YES, facing));
const HALF = alike('half', ['bottom', 'top']);
const PART = alike('half', ['lower', 'upper'], 'part');
const OPEN = alike('open', NO_YES);
const ON_WALL = BACKING.map(([theirs, ours]): Link => [
  { ...theirs, face: 'wall' },
  { ...ours, mount: 'wall' },
]);

const family = (kind: Kind, names: RegExp, mark: string, links: Link[], states: Choices = WET): Family => ({
  kind,
  names,
  mark,
  links,
  states,
});

const FAMILIES = [
  family('slab', /_slab$/, 'double', [
    link('type=bottom', 'half=bottom,double=false'),
    link('type=top', 'half=top,double=false'),
    link('type=double', 'double=true'),
  ]),
  family('stairs', /_stairs$/, 'corner', [
    ...FACING,
    ...HALF,
    link('shape=straight', 'corner=none'),
    ...alike('shape', ['inner_left', 'inner_right', 'outer_left', 'outer_right'], 'corner'),
  ]),
  family('door', /_door$/, 'part', [...FACING, ...PART, ...OPEN, ...alike('hinge', ['left', 'right'])], {
    powered: NO_YES,
  }),
  family('trapdoor', /_trapdoor$/, 'open', [...BACKING, ...HALF, ...OPEN], { powered: NO_YES, ...WET }),
  family('gate', /_fence_gate$/, 'open', [...FACING, ...OPEN], { in_wall: NO_YES, powered: NO_YES }),
  family('fence', /_fence$/, 'nz', JOINS),
  family('pane', /_pane$/, 'nz', JOINS),
  family('bars', /_bars$/, 'nz', JOINS),
  family(
    'wall',
    /_wall$/,
    'nz',
    bySide((side, facing) => [
      link(`${side}=none`, `${facing}=false`),
      link(`${side}=low`, `${facing}=true,${facing}_tall=false`),
      link(`${side}=tall`, `${facing}=true,${facing}_tall=true`),
    ]),
    { ...Object.fromEntries(FACINGS.map((side) => [`${side}_tall`, NO_YES])), up: [true, false], ...WET },
  ),
  family('ladder', /[:_]ladder$/, 'mount', BACKING),
  family('torch', /^minecraft:redstone_torch$/, 'mount', ON_WALL, { lit: [true, false] }),
  family('torch', /^minecraft:(\w+_)?torch$/, 'mount', ON_WALL, {}),
  family('lantern', /:(soul_|\w*copper_)?lantern$/, 'mount', [
    link('hanging=false', 'mount=floor'),
    link('hanging=true', 'mount=ceiling'),
  ]),
  family('chest', /^minecraft:ender_chest$/, 'open', BACKING),
  family('chest', /[:_]chest$/, 'open', BACKING, { type: ['single', 'left', 'right'], ...WET }),
  family(
    'plant',
    /^minecraft:(sunflower|lilac|rose_bush|peony|tall_grass|large_fern|pitcher_plant|tall_seagrass)$/,
    'part',
    PART,
    {},
  ),
];

export function familyOf(name: string): Family | undefined {
  return FAMILIES.find(({ names }) => names.test(name));
}

/** The properties that a family's links name, on Minecraft's side (0) or on ours (1). */
export function linkedKeys({ links }: Family, side: 0 | 1): Set<string> {
  return new Set(links.flatMap((pair) => Object.keys(pair[side])));
}

/** Follows the links from Minecraft's side (0) or from ours (1). */
export function translate({ links }: Family, given: Properties, from: 0 | 1): Properties {
  const matching = links.filter((pair) =>
    Object.entries(pair[from]).every(([key, value]) => given[key] === value),
  );
  return Object.assign({}, ...matching.map((pair) => pair[1 - from]));
}
