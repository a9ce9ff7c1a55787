/*
 * A state is a block with a value for each of its properties. Its name lists those that are not the first:
 *
 *    door[facing=px,part=upper,open=true]
 *         └ orientation └ tall   └ its own `states`
 */
import { checkChoice, checkKeys } from '../base/check.ts';
import type { BlockDefinition, Mount, Orientation, StateValue, StateValues } from './block-definition.ts';
import { FACINGS } from './block-poses.ts';

/** The values that each property can have. */
export type Choices = Readonly<Record<string, readonly StateValue[]>>;

const AXES = ['y', 'x', 'z'];
const HALVES = ['bottom', 'top'];
const NO_YES = [false, true];
const POSE_CHOICES: Readonly<Record<Orientation, Choices>> = {
  none: {},
  axis: { axis: AXES },
  half: { half: HALVES },
  facing: { facing: FACINGS, half: HALVES },
};

export function orientationOf({ orientation, shape, upright }: BlockDefinition): Orientation {
  if (upright && shape !== 'fluid') return 'facing';
  return orientation ?? (shape === 'slab' ? 'half' : shape === 'stairs' ? 'facing' : 'none');
}

function poseChoicesOf(definition: BlockDefinition): Choices {
  if (definition.shape === 'fluid') return { level: [8, 7, 6, 5, 4, 3, 2, 1] };
  return definition.upright ? { facing: FACINGS } : POSE_CHOICES[orientationOf(definition)];
}

function mountsOf({ mounts, shape, solid }: BlockDefinition): readonly Mount[] {
  return mounts ?? (shape === 'cross' && !solid ? ['floor'] : []);
}

export function choicesOf(definition: BlockDefinition): Choices {
  const { name, shape, joins, tall, states } = definition;
  if (shape === 'fluid') return poseChoicesOf(definition);
  const [orientation, mounts] = [orientationOf(definition), mountsOf(definition)];
  const implied: Choices = {
    ...poseChoicesOf(definition),
    ...(shape === 'slab' && { double: NO_YES }),
    ...(shape === 'stairs' && { corner: ['none', 'inner_left', 'inner_right', 'outer_left', 'outer_right'] }),
    ...(joins && orientation === 'none' && Object.fromEntries(FACINGS.map((side) => [side, NO_YES]))),
    ...(mounts.length > 0 && { mount: mounts }),
    ...(tall && { part: ['lower', 'upper'] }),
  };
  // 'in' names the fluid that a shape stands in.
  const taken = Object.keys(states ?? {}).find((key) => key in implied || key === 'in');
  if (taken) throw new TypeError(`${name}.states.${taken} has the name of a built-in property.`);
  return { ...implied, ...states };
}

/** The ways that a block turns or flows, in the order of their ids. */
export function posesOf(definition: BlockDefinition): StateValues[] {
  return Object.entries(poseChoicesOf(definition)).reduce<StateValues[]>(
    (poses, [key, values]) => values.flatMap((value) => poses.map((pose) => ({ ...pose, [key]: value }))),
    [{}],
  );
}

/** The index in `POSES[orientation]`. */
export function poseOf({ axis, facing, half }: StateValues, orientation: Orientation): number {
  const [turns, top] = [turnsOf(facing), Number(half === 'top')];
  return {
    none: 0,
    axis: AXES.indexOf(axis as string),
    half: top,
    facing: turns + 4 * top,
  }[orientation];
}

/** The quarter turns from 'nz' to a side; −1 for any other value. */
export function turnsOf(side: StateValue | undefined): number {
  return (FACINGS as readonly unknown[]).indexOf(side);
}

/** A value for every property: the changed one, which may be given as text, else the present one, else the first. */
export function withValues(
  label: string,
  choices: Choices,
  present: StateValues,
  changes: StateValues,
): StateValues {
  checkKeys(label, changes, Object.keys(choices));
  return Object.fromEntries(
    Object.entries(choices).map(([key, values]) => {
      const words = values.map(String);
      const word = checkChoice(`${label}.${key}`, String(changes[key] ?? present[key] ?? values[0]), words);
      return [key, values[words.indexOf(word)]];
    }),
  );
}

/** The end of a state's name, such as '[axis=x]'; empty for the first state. */
export function formatValues(choices: Choices, values: StateValues): string {
  const parts = Object.keys(choices).flatMap((key) =>
    values[key] === choices[key][0] ? [] : `${key}=${values[key]}`,
  );
  return parts.length > 0 ? `[${parts}]` : '';
}

/** Reads 'facing=px,open=true'. Undefined if the block has no such state. */
export function parseValues(choices: Choices, text: string): StateValues | undefined {
  const pairs = text === '' ? [] : text.split(',').map((pair) => pair.split('='));
  const isValid = ([key, word, more]: string[]): boolean =>
    more === undefined && Object.hasOwn(choices, key) && choices[key].map(String).includes(word);
  return pairs.every(isValid) ? Object.fromEntries(pairs) : undefined;
}

/** Moves `facing`, and the properties that are named after the four sides (`nz`, or `nz_tall`), to other sides. */
function withSides(values: StateValues, move: (turns: number) => number): Record<string, StateValue> {
  const moved = { ...values };
  if (turnsOf(values.facing) >= 0) moved.facing = FACINGS[move(turnsOf(values.facing)) & 3];
  for (const key in values) {
    const [turns, ending] = [turnsOf(key.slice(0, 2)), key.slice(2)];
    if (turns >= 0 && FACINGS.every((side) => side + ending in values))
      moved[FACINGS[move(turns) & 3] + ending] = values[key];
  }
  return moved;
}

export function turnedValues(values: StateValues, quarterTurns: number): StateValues {
  const turned = withSides(values, (turns) => turns + quarterTurns);
  if (quarterTurns & 1 && 'axis' in values) turned.axis = swapped(values.axis, 'x', 'z');
  return turned;
}

export function mirroredValues(values: StateValues, axis: 'x' | 'y' | 'z'): StateValues {
  const mirrored = withSides(values, (turns) => (axis === 'y' ? turns : axis === 'x' ? -turns : 2 - turns));
  for (const [key, value] of Object.entries(mirrored)) {
    mirrored[key] =
      axis === 'y'
        ? swapped(swapped(swapped(value, 'bottom', 'top'), 'floor', 'ceiling'), 'lower', 'upper')
        : swapped(value, 'left', 'right');
  }
  return mirrored;
}

function swapped(value: StateValue, one: string, other: string): StateValue {
  return String(value).replace(new RegExp(`(${one}|${other})$`), (word) => (word === one ? other : one));
}
