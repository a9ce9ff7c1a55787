/*
 * Still fluid never changes. An open cell takes the strongest offer of its neighbours: level 7 from any
 * fluid above it, and one level less than fluid beside it that is still or rests on ground. Between two
 * fluids of one level, the name decides. So every level traces back to a source, and there is one resting
 * state, whatever the order of updates.
 *
 *      ≈ still      ≈ 7 6 5
 *      # ground     # # # 7
 *                       # 7 6 5 …
 *
 * A shape, such as a post or slab, is soaked through the faces that it leaves open: to the level of fluid
 * beside it, and to one less by a soaked shape. It passes none on to open cells, so a dam of slabs holds.
 *
 * Flow is a layer over the edits. It destroys nothing, so draining brings back what it covered, and
 * undoing an edit undoes its flood. Nor is there a queue to save: only cells beside an edit or a flow can
 * be out of rest, and those are looked at whenever their surroundings load.
 */
import { FACE_NORMALS, indexInSection } from '../base/space.ts';
import type { BlockRegistry } from '../blocks/block-registry.ts';
import { type BlockState, SOURCE_LEVEL } from '../blocks/block-state.ts';
import { wholeFaces } from '../blocks/covered-faces.ts';
import { cubeAt } from '../voxels/boxes.ts';
import { GridMap, type GridPoint } from '../voxels/grid-map.ts';
import { ABSENT, type SectionRuns, UNEDITED } from '../voxels/runs.ts';
import { cellEdit, type Edit, forEachCell } from './edit.ts';
import type { Sections } from './sections.ts';

/** Fluid advances by one block in this many ticks. */
const TICKS_PER_WAVE = 6;
export const MAX_WRITES_PER_TICK = 48;
const MAX_UPDATES_PER_TICK = 512;
const MAX_SCANNED_PER_TICK = 8192;
/** What looking at the palettes around a section counts for, in cells. */
const SECTION_CHECK_COST = 4;

const SIDES = [
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
] as const;
const UP = 2;
const SOAKING_FACES = [UP, 0, 1, 4, 5];

const isWet = ({ fluidLevel, soaked }: BlockState): boolean => fluidLevel > 0 || soaked !== undefined;

/** Whether fluid can flow through a cell that holds this. */
function isOpen({ shape, solid, fluidLevel, soaked }: BlockState): boolean {
  if (shape === 'fluid') return fluidLevel < SOURCE_LEVEL;
  return shape === 'empty' || (shape === 'cross' && !solid && !soaked);
}

/** Lets fluids fall, spread and drain. */
export class Fluids {
  readonly #blocks: BlockRegistry;
  readonly #sections: Sections;
  #wave = new GridMap<GridPoint>();
  #nextWave = new GridMap<GridPoint>();
  /** Cells to look at: those of a bulk edit, and all the edits of a section whose surroundings have loaded. */
  readonly #editsToScan = new Set<SectionRuns>();
  readonly #sectionsToScan = new GridMap<GridPoint>();
  #scan: Generator<number> | undefined;
  #ticksToWave = 0;

  constructor(blocks: BlockRegistry, sections: Sections) {
    this.#blocks = blocks;
    this.#sections = sections;
  }

  /** Whether nothing is left to flow in the loaded world. */
  get isSettled(): boolean {
    return (
      !this.#scan &&
      this.#wave.size + this.#nextWave.size + this.#editsToScan.size + this.#sectionsToScan.size === 0
    );
  }

  noteEdit({ kind, sections }: Edit): void {
    for (const part of sections) {
      if (kind !== 'region') forEachCell(part, this.#look);
      else if (this.#mayBeWet(part)) this.#editsToScan.add(part);
    }
  }

  noteLoad({ x, y, z }: GridPoint): void {
    for (const place of this.#sections.edits.placesWithin(
      cubeAt(32 * x - 32, 32 * y - 32, 32 * z - 32, 96),
    )) {
      if (!this.#sectionsToScan.get(place.x, place.y, place.z) && this.#mayBeWet(place))
        this.#sectionsToScan.add(place);
    }
  }

  /** Hands each change to `apply`, which must report it to `noteEdit`. */
  tick(apply: (edit: Edit) => void): void {
    for (let budget = MAX_SCANNED_PER_TICK; budget > 0;) {
      const { done, value } = (this.#scan ??= this.#scanAll()).next();
      if (done) this.#scan = undefined;
      budget -= done ? budget : value;
    }
    if (this.#ticksToWave > 0) this.#ticksToWave--;
    if (this.#wave.size === 0 && this.#nextWave.size > 0 && this.#ticksToWave === 0) {
      [this.#wave, this.#nextWave] = [this.#nextWave, this.#wave];
      this.#ticksToWave = TICKS_PER_WAVE;
    }
    let [updates, writes] = [0, 0];
    for (const cell of this.#wave) {
      this.#wave.delete(cell);
      const flow = this.#changeAt(cell.x, cell.y, cell.z);
      if (flow !== ABSENT) apply(cellEdit('flow', cell.x, cell.y, cell.z, flow));
      if (++updates === MAX_UPDATES_PER_TICK || (flow !== ABSENT && ++writes === MAX_WRITES_PER_TICK)) break;
    }
  }

  /** Forgets all work, for when another world takes this one's place. */
  reset(): void {
    for (const work of [this.#wave, this.#nextWave, this.#editsToScan, this.#sectionsToScan]) work.clear();
    this.#scan = undefined;
  }

  /** Yields the work done, in cells. */
  *#scanAll(): Generator<number> {
    for (const place of this.#sectionsToScan) {
      this.#sectionsToScan.delete(place);
      const { runs, flow } = this.#sections.edits.at(place.x, place.y, place.z);
      this.#editsToScan.add({ ...place, runs }).add({ ...place, runs: flow });
      yield SECTION_CHECK_COST;
    }
    for (const part of this.#editsToScan) {
      this.#editsToScan.delete(part);
      const [left, bottom, back] = [32 * part.x, 32 * part.y, 32 * part.z];
      for (let run = 0; run < part.runs.length; run += 3) {
        for (let index = part.runs[run], end = index + part.runs[run + 1]; index < end; index++) {
          this.#look(left + (index & 31), bottom + (index >> 10), back + ((index >> 5) & 31));
          if ((index & 31) === 31 || index === end - 1) yield Math.min(part.runs[run + 1], 32);
        }
      }
    }
  }

  /** Known by the palettes, so that dry sections are never read. */
  #mayBeWet({ x, y, z }: GridPoint): boolean {
    const hasFluid = ([dx, dy, dz]: readonly number[]): boolean => {
      const cells = this.#sections.loaded.get(x + dx, y + dy, z + dz)?.blocks ?? 0;
      return (typeof cells === 'number' ? [cells] : cells.palette).some((id) => isWet(this.#blocks.get(id)));
    };
    return (
      this.#sections.loaded.get(x, y, z) !== undefined && (hasFluid([0, 0, 0]) || FACE_NORMALS.some(hasFluid))
    );
  }

  /** Wakes the cells that a change of this one bears on. */
  readonly #look = (x: number, y: number, z: number): void => {
    if (!this.#sections.sectionOf(x, y, z)) return;
    const isUnderFluid = this.#levelAt(x, y + 1, z) > 0;
    const isNearFluid =
      isUnderFluid ||
      this.#levelAt(x, y, z) + (this.#levelAt(x, y - 1, z) % SOURCE_LEVEL) > 0 ||
      this.#levelAt(x - 1, y, z) +
        this.#levelAt(x + 1, y, z) +
        this.#levelAt(x, y, z - 1) +
        this.#levelAt(x, y, z + 1) >
        0;
    if (!isNearFluid) return;
    this.#wake(x, y, z);
    this.#wake(x, y - 1, z);
    for (const [dx, dz] of SIDES) {
      this.#wake(x + dx, y, z + dz);
      // The fluid above may have gained or lost its ground.
      if (isUnderFluid) this.#wake(x + dx, y + 1, z + dz);
    }
  };

  #wake(x: number, y: number, z: number): void {
    if (!this.#nextWave.get(x, y, z) && this.#changeAt(x, y, z) !== ABSENT) this.#nextWave.add({ x, y, z });
  }

  #stateAt(x: number, y: number, z: number): BlockState | undefined {
    return this.#sections.sectionOf(x, y, z) && this.#blocks.get(this.#sections.blockAt(x, y, z)!);
  }

  /** A soaked shape counts as flowing, since it too can drain. */
  #levelAt(x: number, y: number, z: number): number {
    const state = this.#stateAt(x, y, z);
    return state?.soaked ? 1 : (state?.fluidLevel ?? 0);
  }

  /** The flow that a cell should get; ABSENT if it is at rest, or something that decides it is not loaded. */
  #changeAt(x: number, y: number, z: number): number {
    const section = this.#sections.sectionOf(x, y, z);
    if (!section) return ABSENT;
    const dry = this.#blocks.get(this.#sections.dryBlockAt(section, indexInSection(x, y, z)));
    const inflow = isOpen(dry)
      ? this.#inflow(x, y, z)
      : dry.shape === 'boxes' && !dry.soaked
        ? this.#soak(x, y, z, dry)
        : 0;
    // Flowing fluid that was placed or generated needs a source too.
    const wanted = inflow || (isOpen(dry) && dry.fluidLevel > 0 ? 0 : dry.id);
    if (inflow === ABSENT || wanted === this.#sections.blockAt(x, y, z)) return ABSENT;
    return wanted === dry.id ? UNEDITED : wanted;
  }

  /** The id of the flowing fluid that the neighbours give a cell, 0 for none, or ABSENT if one is not loaded. */
  #inflow(x: number, y: number, z: number): number {
    const above = this.#stateAt(x, y + 1, z);
    if (!above) return ABSENT;
    if (above.fluidLevel > 0) return above.baseId + 1;

    let best: BlockState | undefined;
    for (const [dx, dz] of SIDES) {
      const side = this.#stateAt(x + dx, y, z + dz);
      if (!side) return ABSENT;
      const lead = side.fluidLevel - (best?.fluidLevel ?? 1);
      if (lead < 0 || (lead === 0 && (!best || side.definition.name >= best.definition.name))) continue;
      const spreads = this.#spreads(x + dx, y, z + dz, side);
      if (spreads === undefined) return ABSENT;
      if (spreads) best = side;
    }
    return best ? best.id + 1 : 0;
  }

  /** Whether a fluid is still or rests on ground; undefined if that is not loaded. */
  #spreads(x: number, y: number, z: number, { fluidLevel }: BlockState): boolean | undefined {
    if (fluidLevel === SOURCE_LEVEL) return true;
    const ground = this.#stateAt(x, y - 1, z);
    return ground && !(isOpen(ground) || ground.fluidLevel > 0);
  }

  /** As `#inflow`, for a shape. */
  #soak(x: number, y: number, z: number, dry: BlockState): number {
    let best: BlockState | undefined;
    let bestLevel = 0;
    for (const face of SOAKING_FACES) {
      const [dx, dy, dz] = FACE_NORMALS[face];
      const other = this.#stateAt(x + dx, y + dy, z + dz);
      if (!other) return ABSENT;
      if (!isWet(other) || ((wholeFaces(dry) >> face) | (wholeFaces(other) >> (face ^ 1))) & 1) continue;
      const spreads = face === UP || other.soaked || this.#spreads(x + dx, y, z + dz, other);
      if (spreads === undefined) return ABSENT;
      const fluid = other.soaked ? this.#blocks.get(other.soaked.fluidId) : other;
      const level =
        face === UP
          ? Math.max(fluid.fluidLevel, SOURCE_LEVEL - 1)
          : fluid.fluidLevel - Number(fluid !== other);
      const wins =
        level > bestLevel || (level === bestLevel && best && fluid.definition.name < best.definition.name);
      if (spreads && wins) [best, bestLevel] = [fluid, level];
    }
    return best ? this.#blocks.soaked(dry.id, best.baseId + SOURCE_LEVEL - bestLevel) : 0;
  }
}
