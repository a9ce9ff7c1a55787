import type { BlockDefinition } from './block-definition.ts';
import { turnedPose } from './block-poses.ts';
import { AIR_STATE, type BlockState, statesOf } from './block-state.ts';
import { checkInteger, describe } from '../base/check.ts';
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

/** The kinds of block in a world. It only grows, so `count` tells its readers when to catch up. */
export class BlockRegistry {
  readonly #states: BlockState[] = [AIR_STATE];
  readonly #ids = new Map<string, number>([['air', 0]]);
  readonly #placeholders = new Set<number>();
  readonly #standIns = new Set<number>();
  readonly #events = new Emitter<{ takeOver: string }>();

  /** The number of ids in use, air included. */
  get count(): number {
    return this.#states.length;
  }

  /** Adds a block and returns its id. A block that turns or flows also takes the ids that follow. */
  add(definition: BlockDefinition): number {
    const states = statesOf(definition, this.count);
    const existing = this.#ids.get(definition.name);
    if (existing !== undefined && !this.isPlaceholder(existing)) {
      if (!this.isStandIn(existing)) {
        throw new Error(`There is already a block named ${describe(definition.name)}.`);
      }
      if (looksAlike(this.get(existing), states[0])) {
        this.#standIns.delete(existing);
        return existing;
      }
    }
    const id = this.#append(states);
    this.#events.emit('takeOver', definition.name);
    return id;
  }

  /** @internal Adds a block from a save. Its name stays free, for a program that adds its blocks later. */
  addStandIn(definition: BlockDefinition): number {
    const id = this.mirror(definition);
    this.#standIns.add(id);
    return id;
  }

  /** @internal Appends a block even if its name is taken, as a worker must to repeat a registry id for id. */
  mirror(definition: BlockDefinition): number {
    return this.#append(statesOf(definition, this.count));
  }

  /** @internal */
  isStandIn(id: number): boolean {
    return this.#standIns.has(id);
  }

  /** @internal Tells the names that `add` gives new ids, which a save may have used for a stand-in or placeholder. */
  onTakeOver(listener: (name: string) => void): () => void {
    return this.#events.on('takeOver', listener);
  }

  /** The id of a block or state, such as 'log' or 'log[axis=x]'. Throws if there is none. */
  id(name: string): number {
    const id = this.#ids.get(name);
    if (id === undefined) throw new RangeError(`There is no block named ${describe(name)}.`);
    return id;
  }

  has(name: string): boolean {
    return this.#ids.has(name);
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
    if (this.has(name)) return this.id(name);
    const [state] = statesOf({ name: 'placeholder', textures: 'missing' }, this.count);
    this.#append([{ ...state, name }]);
    this.#placeholders.add(state.id);
    return state.id;
  }

  isPlaceholder(id: number): boolean {
    return this.#placeholders.has(id);
  }

  /** The state of a block that suits how it was placed. */
  placed(id: number, { normal, direction, upperHalf = false }: Placement): number {
    const { baseId, orientation } = this.get(id);
    const top = normal[1] < 0 || (normal[1] === 0 && upperHalf);
    if (orientation === 'none') return id;
    if (orientation === 'axis') return baseId + (normal[0] ? 1 : normal[2] ? 2 : 0);
    if (orientation === 'half') return baseId + Number(top);
    const quarterTurns = Math.round(Math.atan2(-direction[0], -direction[2]) / (Math.PI / 2)) & 3;
    return baseId + quarterTurns + (top ? 4 : 0);
  }

  /** The state after quarter turns counter-clockwise, seen from above. */
  turned(id: number, quarterTurns: number): number {
    const { baseId, orientation } = this.get(id);
    return baseId + turnedPose(orientation, id - baseId, quarterTurns);
  }

  #append(states: readonly BlockState[]): number {
    if (this.count + states.length - 1 > MAX_BLOCK_ID) {
      throw new RangeError(
        `${describe(states[0].name)} does not fit: there are at most ${MAX_BLOCK_ID} block ids.`,
      );
    }
    for (const state of states) {
      this.#states.push(state);
      this.#ids.set(state.name, state.id);
    }
    return states[0].id;
  }
}

/** Whether two states differ in nothing but their ids and the spelling of their definitions. */
function looksAlike(first: BlockState, second: BlockState): boolean {
  const { id, baseId, definition } = first;
  return deepEqual(first, { ...second, id, baseId, definition });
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
