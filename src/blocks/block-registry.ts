import { BEHAVIOUR_KEYS, type BlockDefinition, type StateValues } from './block-definition.ts';
import { FACINGS } from './block-poses.ts';
import { AIR_STATE, type BlockState, stateOf, statesOf } from './block-state.ts';
import { type BlockReactions, splitReactions } from './reactions.ts';
import {
  choicesOf,
  formatValues,
  mirroredValues,
  parseValues,
  turnedValues,
  withValues,
} from './state-values.ts';
import { checkChoice, checkInteger, describe } from '../base/check.ts';
import { Emitter } from '../base/emitter.ts';
import type { ReadonlyVec3 } from '../base/space.ts';

/** The highest 16-bit value is kept back, to mark a cell without an edit. */
export const MAX_BLOCK_ID = 0xfffe;

/** How a block was put down. */
export interface Placement {
  /** The normal of the face that it was placed against. */
  readonly normal: ReadonlyVec3;
  /** Where the player was looking. */
  readonly direction: ReadonlyVec3;
  /** Whether that face was hit in the upper half of its cell. */
  readonly upperHalf?: boolean;
}

/** How another registry makes the same ids: a block, a placeholder's name, or a later state of an id. */
export type BlockRecipe = BlockDefinition | string | [id: number, valuesOrFluid: StateValues | number];

/**
 * The kinds of block in a world. It only grows, so `count` tells its readers when to catch up. The ways that
 * a block turns or flows get their ids when it is added, and its other states when they are first asked for.
 *
 * @example
 * const door = blocks.id('door');
 * blocks.with(blocks.turned(door, 1), { open: true }) === blocks.id('door[facing=nx,open=true]');
 */
export class BlockRegistry {
  /**
   * Gives the state to draw in place of each, with other `textures`, `color` or `definition.frameSeconds`.
   * Setting it redraws all blocks, and changes no save. Resource packs work by it.
   * @example
   * blocks.skin = (state) => ({ ...state, textures: undefined, color: [220, 220, 220, 255] });
   */
  skin = (state: BlockState): BlockState => state;

  readonly #states: BlockState[] = [AIR_STATE];
  /** Of blocks and placeholders. */
  readonly #ids = new Map<string, number>([['air', 0]]);
  /** Of states, by their block's id and the end of their name. */
  readonly #stateIds = new Map<string, number>([['0', 0]]);
  readonly #reactions = new Map<number, BlockReactions>();
  readonly #placeholders = new Set<number>();
  readonly #standIns = new Set<number>();
  readonly #yielding = new Set<number>();
  readonly #events = new Emitter<{ takeOver: string }>();

  /** The number of ids in use, air included. */
  get count(): number {
    return this.#states.length;
  }

  /** Adds a block and returns its id. A block that turns or flows also takes the ids that follow. */
  add(block: BlockDefinition & BlockReactions): number {
    const [definition, reactions] = splitReactions(block);
    const states = statesOf(definition, this.count);
    const existing = this.#ids.get(definition.name);
    if (existing !== undefined && !this.isPlaceholder(existing) && !this.yields(existing)) {
      if (!this.isStandIn(existing)) {
        throw new Error(`There is already a block named ${describe(definition.name)}.`);
      }
      if (looksAlike(this.get(existing), states[0])) {
        this.#standIns.delete(existing);
        this.#reactions.set(existing, reactions);
        return existing;
      }
    }
    const id = this.#append(states);
    this.#reactions.set(id, reactions);
    this.#events.emit('takeOver', definition.name);
    return id;
  }

  /** @internal Adds a block from a save or a model. Its name stays free, for a program that adds its blocks later. */
  addStandIn(definition: BlockDefinition): number {
    const id = this.#append(statesOf(definition, this.count));
    this.#standIns.add(id);
    return id;
  }

  /** @internal Adds a built-in block that gives up its name to a program's or a save's own. */
  addYielding(definition: BlockDefinition): void {
    this.#yielding.add(this.add(definition));
  }

  /** @internal */
  yields(id: number): boolean {
    return this.#yielding.has(id);
  }

  /** @internal Gives built-in blocks back the names that they gave up to another save. */
  reclaimNames(): void {
    for (const id of this.#yielding) {
      const { name } = this.get(id);
      if (this.isStandIn(this.id(name))) this.#ids.set(name, id);
    }
  }

  /** @internal What a worker needs to repeat the ids from `firstId` on. It draws nothing, so textures stay behind. */
  recipesFrom(firstId: number): BlockRecipe[] {
    return this.#states.slice(firstId).map(({ id, baseId, name, definition, properties, soaked }) => {
      if (id === baseId) return this.isPlaceholder(id) ? name : { ...definition, textures: undefined };
      return soaked && soaked.dryId !== id ? [soaked.dryId, soaked.fluidId] : [baseId, properties];
    });
  }

  /** @internal Appends a block even if its name is taken. */
  repeat(recipe: BlockRecipe): void {
    if (typeof recipe === 'string') this.#addPlaceholder(recipe);
    else if (!Array.isArray(recipe)) this.#append(statesOf(recipe, this.count));
    else if (typeof recipe[1] === 'number') this.soaked(recipe[0], recipe[1]);
    else this.with(recipe[0], recipe[1]);
  }

  /** @internal */
  isStandIn(id: number): boolean {
    return this.#standIns.has(id);
  }

  /** @internal Tells the names that `add` gives new ids, which a save may have used for a stand-in or placeholder. */
  onTakeOver(listener: (name: string) => void): () => void {
    return this.#events.on('takeOver', listener);
  }

  /** @internal */
  reactionsOf(id: number): BlockReactions {
    return this.#reactions.get(this.get(id).baseId) ?? {};
  }

  /** The id of a block or state, such as 'log' or 'log[axis=x]'. Throws if there is none. */
  id(name: string): number {
    const id = this.#finder(name)?.() ?? this.#ids.get(name);
    if (id === undefined) throw new RangeError(`There is no block named ${describe(name)}.`);
    return id;
  }

  has(name: string): boolean {
    return this.#ids.has(name) || this.#finder(name) !== undefined;
  }

  get(id: number): BlockState {
    const state = typeof id === 'number' ? this.#states[id] : undefined;
    return state ?? this.#states[checkInteger('The block id', id, 0, this.count - 1)];
  }

  /** The first state of every block but air, in the order of their ids. */
  list(): BlockState[] {
    return this.#states.filter(
      (state) => state.id === state.baseId && state.id !== 0 && this.#ids.get(state.name) === state.id,
    );
  }

  /** The id for a name from a save. An unknown name gets a placeholder block, so that it is not lost. */
  idOrPlaceholder(name: string): number {
    return this.has(name) ? this.id(name) : this.#addPlaceholder(name);
  }

  isPlaceholder(id: number): boolean {
    return this.#placeholders.has(id);
  }

  /** The state of the same block with some properties changed. Throws if it has no such property or value. */
  with(id: number, changes: StateValues): number {
    const { baseId, definition, properties } = this.get(id);
    const choices = choicesOf(definition);
    const values = withValues(definition.name, choices, properties, changes);
    return (
      this.#stateIds.get(baseId + formatValues(choices, values)) ??
      this.#append([stateOf(definition, values, baseId, this.count)])
    );
  }

  /** @internal The id of a dry shape while it stands in a fluid. */
  soaked(dryId: number, fluidId: number): number {
    const key = `${dryId} in ${fluidId}`;
    if (!this.#stateIds.has(key)) {
      const dry = this.get(dryId);
      const name = `${dry.id === dry.baseId ? `${dry.name}[` : `${dry.name.slice(0, -1)},`}in=${this.get(fluidId).name}]`;
      this.#stateIds.set(key, this.#append([{ ...dry, id: this.count, name, soaked: { dryId, fluidId } }]));
    }
    return this.#stateIds.get(key)!;
  }

  /** The state of a block that suits how it was placed. */
  placed(id: number, { normal, direction, upperHalf = false }: Placement): number {
    const { orientation, definition } = this.get(id);
    const wanted = normal[1] > 0 ? 'floor' : normal[1] < 0 ? 'ceiling' : 'wall';
    const mount = definition.mounts?.includes(wanted) ? wanted : undefined;
    const [x, , z] = mount === 'wall' ? normal : direction.map((part) => -part);
    const facing = FACINGS[Math.round(Math.atan2(x, z) / (Math.PI / 2)) & 3];
    const half = normal[1] < 0 || (normal[1] === 0 && upperHalf) ? 'top' : 'bottom';
    const axis = normal[0] ? 'x' : normal[2] ? 'z' : 'y';
    const pose: Record<string, StateValues> = {
      none: {},
      axis: { axis },
      half: { half },
      facing: definition.upright ? { facing } : { facing, half },
    };
    return this.with(id, { ...pose[orientation], ...(mount && { mount }) });
  }

  /** The state after quarter turns counter-clockwise, seen from above. */
  turned(id: number, quarterTurns: number): number {
    return this.#nearest(id, turnedValues(this.get(id).properties, quarterTurns));
  }

  /** The state in a mirror that reverses one axis. What cannot hang upside down stays upright. */
  mirrored(id: number, axis: 'x' | 'y' | 'z'): number {
    return this.#nearest(
      id,
      mirroredValues(this.get(id).properties, checkChoice('axis', axis, ['x', 'y', 'z'] as const)),
    );
  }

  /** Takes those of the values that the block can have. */
  #nearest(id: number, values: StateValues): number {
    const choices = choicesOf(this.get(id).definition);
    const possible = Object.entries(values).filter(([key, value]) =>
      choices[key].map(String).includes(String(value)),
    );
    return this.with(id, Object.fromEntries(possible));
  }

  /** If a name with brackets is a state's, a function that gives its id. So asking uses up no id. */
  #finder(name: string): (() => number) | undefined {
    if (typeof name !== 'string' || !name.endsWith(']')) return undefined;
    const [, block, text, fluid] =
      /^([^[]+)\[([^[]*?)(?:(?:,|(?<=\[))in=([^[]+(?:\[level=\d])?))?]$/.exec(name) ?? [];
    const baseId = this.#ids.get(block);
    if (baseId === undefined || this.isPlaceholder(baseId) || !(text || fluid)) return undefined;
    const values = parseValues(choicesOf(this.get(baseId).definition), text);
    if (!values || (fluid && !(this.has(fluid) && this.get(this.id(fluid)).fluidLevel > 0))) return undefined;
    return () => (fluid ? this.soaked(this.with(baseId, values), this.id(fluid)) : this.with(baseId, values));
  }

  #addPlaceholder(name: string): number {
    const [state] = statesOf({ name: 'placeholder', textures: 'missing' }, this.count);
    this.#placeholders.add(this.#append([{ ...state, name }]));
    return state.id;
  }

  #append(states: readonly BlockState[]): number {
    if (this.count + states.length - 1 > MAX_BLOCK_ID) {
      throw new RangeError(
        `${describe(states[0].name)} does not fit: there are at most ${MAX_BLOCK_ID} block ids.`,
      );
    }
    for (const state of states) {
      const { id, baseId, name, definition, properties, shape } = state;
      const fluidId = this.#ids.get('water') ?? 0;
      const isWet = properties.waterlogged === true && shape !== 'cube' && this.get(fluidId).fluidLevel;
      this.#states.push(isWet ? { soaked: { dryId: id, fluidId }, ...state } : state);
      if (id === baseId) this.#ids.set(name, id);
      this.#stateIds.set(baseId + (id === baseId ? '' : name.slice(definition.name.length)), id);
    }
    return states[0].id;
  }
}

/** Whether two blocks differ in nothing but their ids and the spelling of their definitions. */
function looksAlike(first: BlockState, second: BlockState): boolean {
  const { id, baseId, definition } = first;
  return (
    deepEqual(first, { ...second, id, baseId, definition }) &&
    BEHAVIOUR_KEYS.every((key) => deepEqual(definition[key], second.definition[key]))
  );
}

function deepEqual(first: unknown, second: unknown): boolean {
  if (first === second) return true;
  if (typeof first !== 'object' || typeof second !== 'object' || !first || !second) return false;
  if (ArrayBuffer.isView(first)) {
    const [a, b] = [first, second] as Uint8Array[];
    return a.length === b.length && a.every((byte, index) => byte === b[index]);
  }
  const keys = Object.keys({ ...first, ...second });
  return keys.every((key) => deepEqual(Reflect.get(first, key), Reflect.get(second, key)));
}
