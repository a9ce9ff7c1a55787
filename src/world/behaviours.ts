/*
 * Placing, breaking and using a block are worked out on a draft, and then become one plain edit.
 *
 *    break the ground ─► Draft: ground → air, door → air, its top → air, the fence lets go ─► one Edit
 *
 * So a listener that cancels it leaves no half of a door, and undoing or replaying it runs no rule again.
 * The rules read only a definition's data, which is why they hold in any program that has the block.
 */
import {
  type Box,
  FACE_NORMALS,
  indexInSection,
  type ReadonlyVec3,
  type Vec3,
  WORLD_LIMIT,
} from '../base/space.ts';
import type { StateValues } from '../blocks/block-definition.ts';
import { FACINGS } from '../blocks/block-poses.ts';
import type { BlockRegistry } from '../blocks/block-registry.ts';
import { type BlockState, isPlant } from '../blocks/block-state.ts';
import { wholeFaces } from '../blocks/covered-faces.ts';
import { choicesOf, turnsOf } from '../blocks/state-values.ts';
import { gridRange } from '../voxels/boxes.ts';
import { forEachPoint, GridMap, type GridPoint } from '../voxels/grid-map.ts';
import type { Edit } from './edit.ts';
import type { Sections } from './sections.ts';

const [UP, DOWN] = [2, 3];
/** The face that lies so many quarter turns from nz. */
const sideFace = (turns: number): number => [5, 1, 4, 0][turns & 3];

function beside([x, y, z]: ReadonlyVec3, face: number): Vec3 {
  const [dx, dy, dz] = FACE_NORMALS[face];
  return [x + dx, y + dy, z + dz];
}

/** Whether a block's face is whole, be it of stone or of glass. */
function isWhole(state: BlockState, face: number): boolean {
  return state.solid && (wholeFaces(state) & (1 << face)) !== 0;
}

/** Whether a block reaches the middle of a face of its cell, as a post does at its top. */
function reaches({ solid, boxes }: BlockState, face: number): boolean {
  const middle = FACE_NORMALS[face].map((part) => 0.5 + part / 2);
  return (
    solid && boxes.some(({ min, max }) => middle.every((at, axis) => min[axis] <= at && at <= max[axis]))
  );
}

/** The face by which a block hangs on to a neighbour. */
function mountFace({ properties: { mount, facing, part }, definition }: BlockState): number | undefined {
  if (definition.states?.mount || !mount || part === 'upper') return undefined;
  return mount === 'wall' ? sideFace(Math.max(turnsOf(facing), 0)) : mount === 'floor' ? DOWN : UP;
}

/** The face towards the other half of a tall block. */
function partnerFace({ definition, properties }: BlockState): number | undefined {
  return definition.tall ? (properties.part === 'upper' ? DOWN : UP) : undefined;
}

/** Whether its shape depends on its neighbours. */
export function isJoiner({ definition, orientation }: BlockState): boolean {
  return definition.shape === 'stairs'
    ? orientation === 'facing'
    : definition.joins === true && orientation === 'none';
}

/** Whether another slab of its kind would make a full block of it. */
export function takesSlab(present: BlockState, slab: BlockState): boolean {
  return present.baseId === slab.baseId && present.definition.shape === 'slab' && !present.properties.double;
}

interface Change extends GridPoint {
  readonly before: BlockState;
  after: BlockState;
  json: string | undefined;
}

/** Changes that are not yet made, over the loaded world without its flowing fluid. */
export class Draft {
  readonly #blocks: BlockRegistry;
  readonly #sections: Sections;
  readonly #changes = new GridMap<Change>();
  /** Those whose neighbours have yet to follow. */
  readonly #fresh: Vec3[] = [];
  readonly #planned: ((x: number, y: number, z: number) => number | undefined) | undefined;

  /** `planned` gives the blocks of a larger edit that is not yet made either. */
  constructor(
    blocks: BlockRegistry,
    sections: Sections,
    planned?: (x: number, y: number, z: number) => number | undefined,
  ) {
    this.#planned = planned;
    this.#blocks = blocks;
    this.#sections = sections;
  }

  /** Undefined where the world is not loaded. */
  at([x, y, z]: ReadonlyVec3): BlockState | undefined {
    const section = this.#sections.sectionOf(x, y, z);
    if (!section || Math.max(Math.abs(x), Math.abs(y), Math.abs(z)) > WORLD_LIMIT) return undefined;
    return (
      this.#changes.get(x, y, z)?.after ??
      this.#blocks.get(
        this.#planned?.(x, y, z) ?? this.#sections.dryBlockAt(section, indexInSection(x, y, z)),
      )
    );
  }

  /** False if the block has no room, or nothing to hold it. */
  place(
    cell: ReadonlyVec3,
    id: number,
    json: string | undefined,
    fits: (cell: Vec3, id: number) => boolean,
  ): boolean {
    const blocks = this.#blocks;
    const present = this.at(cell)!;
    let state = blocks.get(id);
    const isDoubled = takesSlab(present, state);
    if (isDoubled) state = blocks.get(blocks.with(state.baseId, { double: true }));
    if (state.definition.tall) state = this.#with(state, { part: 'lower' });
    if (state.definition.states?.hinge?.includes('right') && state.definition.upright) {
      const left = this.at(beside(cell, sideFace(turnsOf(state.properties.facing) + 1)));
      const isPair = left?.baseId === state.baseId && left.properties.facing === state.properties.facing;
      if (isPair && left.properties.hinge === 'left') state = this.#with(state, { hinge: 'right' });
    }
    const parts: [Vec3, BlockState][] = [[[...cell], this.#joined(cell, state)]];
    if (state.definition.tall) parts.push([beside(cell, UP), this.#with(state, { part: 'upper' })]);
    const isFree = (there?: BlockState): boolean =>
      !!there && (isDoubled || there.boxes.length === 0 || isPlant(there));
    if (!this.#isHeld(cell, state) || !parts.every(([at, part]) => isFree(this.at(at)) && fits(at, part.id)))
      return false;
    for (const [at, part] of parts) this.#set(at, part);
    if (json !== undefined) this.#changes.get(...cell)!.json = json;
    return true;
  }

  break(cell: ReadonlyVec3): void {
    this.#set(cell, this.#blocks.get(0));
  }

  /** Both halves of a tall block go to the next value. */
  toggle(cell: ReadonlyVec3, key: string): void {
    const state = this.at(cell)!;
    const values = choicesOf(state.definition)[key];
    const next = { [key]: values[(values.indexOf(state.properties[key]) + 1) % values.length] };
    const partner = partnerFace(state);
    for (const at of partner ? [cell, beside(cell, partner)] : [cell]) {
      if (this.at(at)?.baseId === state.baseId) this.#set(at, this.#with(this.at(at)!, next));
    }
  }

  /** Sections are known by their palettes, so that those without joiners are never read. */
  joinWithin({ min, max }: Box): void {
    forEachPoint(...gridRange({ min, max }), (...place) => {
      const cells = this.#sections.loaded.get(...place)?.blocks ?? 0;
      if (!(typeof cells === 'number' ? [cells] : cells.palette).some((id) => isJoiner(this.#blocks.get(id))))
        return;
      const low = min.map((first, axis) => Math.max(first, place[axis] * 32));
      const high = max.map((end, axis) => Math.min(end, place[axis] * 32 + 32) - 1);
      forEachPoint(low, high, (...cell) => this.#join(cell));
    });
  }

  /** The id that a loaded cell's neighbours leave it: joined to them, or air if it `mayFall` and nothing holds it. */
  settled(cell: ReadonlyVec3, mayFall: boolean): number {
    const state = this.at(cell)!;
    const face = partnerFace(state);
    const isHalved = face !== undefined && (this.at(beside(cell, face)) ?? state).baseId !== state.baseId;
    return mayFall && (isHalved || !this.#isHeld(cell, state)) ? 0 : this.#joined(cell, state).id;
  }

  #join(cell: ReadonlyVec3): void {
    const state = this.at(cell);
    const joined = state && this.#joined(cell, state);
    if (joined !== state) this.#set(cell, joined!);
  }

  /** Lets the neighbours of every change follow it, and theirs in turn. */
  spread(): void {
    for (let cell; (cell = this.#fresh.pop());) {
      for (let face = 0; face < 6; face++) {
        const next = beside(cell, face);
        const state = this.at(next);
        if (!state) continue;
        const falls = mountFace(state) === (face ^ 1) && !this.#isHeld(next, state);
        const isHalved = partnerFace(state) === (face ^ 1) && this.at(cell)!.baseId !== state.baseId;
        if (falls || isHalved) this.break(next);
        else if (face >> 1 !== 1) this.#join(next);
      }
    }
  }

  get changes(): Change[] {
    return [...this.#changes].filter(
      ({ before, after, x, y, z, json }) => before !== after || json !== this.#jsonAt(x, y, z),
    );
  }

  toEdit(kind: Edit['kind']): Edit {
    const parts = new GridMap<GridPoint & { runs: number[]; data: Map<number, string> }>();
    const indexOf = ({ x, y, z }: GridPoint): number => indexInSection(x, y, z);
    for (const change of this.changes.sort((a, b) => indexOf(a) - indexOf(b))) {
      const [x, y, z, index, { id }] = [
        change.x >> 5,
        change.y >> 5,
        change.z >> 5,
        indexOf(change),
        change.after,
      ];
      const { runs, data } = parts.get(x, y, z) ?? parts.add({ x, y, z, runs: [], data: new Map() });
      if (runs.at(-1) === id && runs.at(-3)! + runs.at(-2)! === index) runs[runs.length - 2]++;
      else runs.push(index, 1, id);
      if (change.json !== undefined) data.set(index, change.json);
    }
    return {
      kind,
      sections: [...parts].map(({ x, y, z, runs, data }) => ({
        x,
        y,
        z,
        runs: Uint16Array.from(runs),
        data,
      })),
    };
  }

  #jsonAt(x: number, y: number, z: number): string | undefined {
    return this.#sections.edits.at(x >> 5, y >> 5, z >> 5).data.get(indexInSection(x, y, z));
  }

  /** A block that only changes its state keeps its data. */
  #set([x, y, z]: ReadonlyVec3, after: BlockState): void {
    const before = this.at([x, y, z])!;
    const change =
      this.#changes.get(x, y, z) ??
      this.#changes.add({ x, y, z, before, after, json: this.#jsonAt(x, y, z) });
    if (after.baseId !== before.baseId) change.json = undefined;
    change.after = after;
    this.#fresh.push([x, y, z]);
  }

  #with(state: BlockState, changes: StateValues): BlockState {
    return this.#blocks.get(this.#blocks.with(state.id, changes));
  }

  #isHeld(cell: ReadonlyVec3, state: BlockState): boolean {
    const face = mountFace(state);
    if (face === undefined) return true;
    const holder = this.at(beside(cell, face));
    return !holder || (state.shape === 'cross' ? isWhole(holder, face ^ 1) : reaches(holder, face ^ 1));
  }

  #joined(cell: ReadonlyVec3, state: BlockState): BlockState {
    if (!isJoiner(state)) return state;
    if (state.definition.shape === 'stairs')
      return this.#with(state, { corner: this.#cornerOf(cell, state) });
    const sides = FACINGS.flatMap((side, turns) => {
      const other = this.at(beside(cell, sideFace(turns)));
      if (!other) return [];
      const isInLine = other.orientation === 'none' || (turnsOf(other.properties.facing) + turns) % 2 === 1;
      return [[side, other.definition.joins ? isInLine : isWhole(other, sideFace(turns + 2))]];
    });
    return this.#with(state, Object.fromEntries(sides));
  }

  /** Stairs turn with stairs that cross behind or before them, unless that would break a straight row. */
  #cornerOf(cell: ReadonlyVec3, { properties: { facing, half } }: BlockState): string {
    const ahead = turnsOf(facing);
    /** The quarter turns from these stairs to those that lie `turns` from their facing. */
    const bendAt = (turns: number): number | undefined => {
      const other = this.at(beside(cell, sideFace(ahead + turns)));
      const isStairs =
        other?.definition.shape === 'stairs' && isJoiner(other) && other.properties.half === half;
      return isStairs ? (turnsOf(other.properties.facing) - ahead) & 3 : undefined;
    };
    for (const [kind, turns] of [
      ['outer', 0],
      ['inner', 2],
    ] as const) {
      const bend = bendAt(turns) ?? 0;
      if (bend % 2 === 1 && bendAt(bend + 2 - turns) !== 0) return `${kind}_${bend === 1 ? 'left' : 'right'}`;
    }
    return 'none';
  }

  /** Calls the program's reactions to the changes, once they are made. */
  react(changes: readonly Change[], origin: string): void {
    const blocks = this.#blocks;
    for (const { x, y, z, before, after } of changes) {
      const event = { x, y, z, id: after.id, origin };
      const isOther = before.baseId !== after.baseId;
      if (isOther && partnerFace(before) !== DOWN)
        blocks.reactionsOf(before.id).onBreak?.({ ...event, id: before.id });
      if (isOther && partnerFace(after) !== DOWN) blocks.reactionsOf(after.id).onPlace?.(event);
    }
    this.#changes.clear();
    for (const { x, y, z, after } of changes) {
      for (let face = 0; face < 6; face++) {
        const next = beside([x, y, z], face);
        const id = this.at(next)?.id ?? 0;
        const neighbour = { x, y, z, id: after.id, origin };
        blocks.reactionsOf(id).onNeighbour?.({ x: next[0], y: next[1], z: next[2], id, origin, neighbour });
      }
    }
  }
}
