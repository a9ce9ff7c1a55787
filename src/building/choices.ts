import { describe } from '../base/check.ts';
import type { BlockRegistry } from '../blocks/block-registry.ts';
import type { BlockState } from '../blocks/block-state.ts';
import { type Color, formatColor, parseColor } from '../blocks/color.ts';

/**
 * A block's id, or its name with any state. A name such as '#ff8800' is a block of that colour.
 * @example
 * const choices: BlockChoice[] = [0, 'planks', 'log[axis=x]', '#ff8800'];
 */
export type BlockChoice = number | string;

/**
 * Which blocks a tool may change: a list, whose entries stand for all their states, or a test.
 * @example
 * const masks: BlockMask[] = [['air', 'water'], ({ solid }) => solid];
 */
export type BlockMask = readonly BlockChoice[] | ((state: BlockState) => boolean);

/**
 * The id of a plain block of any colour, which is added if need be. With alpha it is see-through.
 * @example
 * player.hotbar.take(colorBlock(blocks, '#ff8800'));
 */
export function colorBlock(blocks: BlockRegistry, color: Color): number {
  const name = formatColor(parseColor('color', color));
  return blocks.has(name) ? blocks.id(name) : blocks.add({ name, color: name });
}

export function idOf(blocks: BlockRegistry, choice: BlockChoice): number {
  if (typeof choice === 'number') return blocks.get(choice).id;
  if (typeof choice !== 'string')
    throw new TypeError(`A block must be an id or a name, but is ${describe(choice)}.`);
  return choice.startsWith('#') && !blocks.has(choice) ? colorBlock(blocks, choice) : blocks.id(choice);
}

/** Asks once for each id, since a tool asks for each cell. */
export function byId<Answer>(ask: (id: number) => Answer): (id: number) => Answer {
  const answers: Answer[] = [];
  return (id) => (answers[id] ??= ask(id));
}

export function matcherOf(blocks: BlockRegistry, name: string, mask: BlockMask): (id: number) => boolean {
  if (typeof mask === 'function') return byId((id) => Boolean(mask(blocks.get(id))));
  if (!Array.isArray(mask))
    throw new TypeError(`${name} must be a list of blocks or a function, but is ${describe(mask)}.`);
  const kinds = new Set(mask.map((choice) => blocks.get(idOf(blocks, choice)).baseId));
  return byId((id) => kinds.has(blocks.get(id).baseId));
}

/** For the id of a block that `id` replaces, `id` in the same state, if it has one: a roof keeps its slope. */
export function inStateOf(blocks: BlockRegistry, id: number): (replaced: number) => number {
  const { name, baseId } = blocks.get(id);
  return byId((replaced) => {
    const alike = name + blocks.get(replaced).name.replace(/^[^[]*/, '');
    return id === baseId && blocks.has(alike) ? blocks.id(alike) : id;
  });
}
