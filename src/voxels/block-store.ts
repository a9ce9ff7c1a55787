import { EditLayer, type SectionRuns } from './edit-layer.ts';
import { Emitter } from '../base/emitter.ts';
import { GridMap, type GridPoint } from './grid-map.ts';
import { cellAt, CellPacker, type PackedCells, withCell } from './packed-cells.ts';
import { paintRuns, type Runs, runsUnder, UNEDITED } from './runs.ts';
import { type Box, indexInSection, SECTION_VOLUME, type Vec3 } from '../base/space.ts';

export interface Section extends GridPoint {
  /** The generator's blocks with the edits applied. */
  blocks: PackedCells;
  /** Absent until it has been computed, and whenever it is out of date. */
  light: PackedCells | undefined;
}

export interface BlockChange {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly id: number;
  /** 0 where the block was neither loaded nor edited. */
  readonly previous: number;
}

/** One cell's entry in the edit layer, and the block that this gives, if known. */
export interface CellPatch extends GridPoint {
  readonly edit: number;
  readonly block: number | undefined;
}

/** The same for cells of one section. */
export interface SectionPatch extends SectionRuns {
  readonly blocks?: Runs;
}

export interface BlockStoreEvents {
  blockChanged: BlockChange;
  /** The bounds of a bulk edit within one section; `regionChanged` follows for the whole edit. */
  sectionChanged: Box;
  regionChanged: Box;
  /** A loaded section lost edits, and only its generator knows what lay under them. */
  sectionOutdated: Section;
}

/** The loaded sections and the edit layer, kept in step. Every write returns the patch that undoes it. */
export class BlockStore {
  readonly sections = new GridMap<Section>();
  readonly events = new Emitter<BlockStoreEvents>();
  readonly packer = new CellPacker();
  edits = new EditLayer();

  readonly #cells = new Uint16Array(SECTION_VOLUME);

  sectionOf(x: number, y: number, z: number): Section | undefined {
    return this.sections.get(x >> 5, y >> 5, z >> 5);
  }

  /** Undefined where the block is neither loaded nor edited. */
  blockAt(x: number, y: number, z: number): number | undefined {
    const section = this.sectionOf(x, y, z);
    if (section) return cellAt(section.blocks, indexInSection(x, y, z));
    const edit = this.edits.get(x, y, z);
    return edit === UNEDITED ? undefined : edit;
  }

  /** Takes a generated section. Edits are applied only now, so none made during generation is missed. */
  insert(x: number, y: number, z: number, generated: PackedCells): Section {
    const runs = this.edits.runsAt(x, y, z);
    const blocks = runs
      ? this.packer.pack(paintRuns(runs, this.packer.unpack(generated, this.#cells)))
      : generated;
    const section = this.sections.get(x, y, z) ?? this.sections.add({ x, y, z, blocks, light: undefined });
    section.blocks = blocks;
    return section;
  }

  patchCell({ x, y, z, edit, block }: CellPatch): CellPatch {
    const inverse = { x, y, z, edit: this.edits.get(x, y, z), block: this.blockAt(x, y, z) };
    this.edits.set(x, y, z, edit);
    const section = this.sectionOf(x, y, z);
    if (section && block === undefined) this.events.emit('sectionOutdated', section);
    else if (section) section.blocks = withCell(section.blocks, indexInSection(x, y, z), block!);
    return inverse;
  }

  /** Tells listeners of a cell's change, given the patch that undoes it. */
  announceCell({ x, y, z, block }: CellPatch): void {
    this.events.emit('blockChanged', { x, y, z, id: this.blockAt(x, y, z) ?? 0, previous: block ?? 0 });
  }

  patchSection(patch: SectionPatch): SectionPatch {
    const { x, y, z, runs, blocks = runs } = patch;
    const inverse = { x, y, z, runs: this.edits.paint(patch) };
    const section = this.sections.get(x, y, z);
    if (!section) return inverse;

    const cells = this.packer.unpack(section.blocks, this.#cells);
    const blocksBefore = runsUnder(runs, cells);
    section.blocks = this.packer.pack(paintRuns(blocks, cells, UNEDITED));
    if (blocks.some((value, place) => place % 3 === 2 && value === UNEDITED)) {
      this.events.emit('sectionOutdated', section);
    }
    return { ...inverse, blocks: blocksBefore };
  }

  announceSections(patches: readonly SectionPatch[]): void {
    if (patches.length === 0) return;
    const min: Vec3 = [Infinity, Infinity, Infinity];
    const max: Vec3 = [-Infinity, -Infinity, -Infinity];
    for (const patch of patches) {
      const bounds = boundsOf(patch);
      this.events.emit('sectionChanged', bounds);
      for (let axis = 0; axis < 3; axis++) {
        min[axis] = Math.min(min[axis], bounds.min[axis]);
        max[axis] = Math.max(max[axis], bounds.max[axis]);
      }
    }
    this.events.emit('regionChanged', { min, max });
  }
}

function boundsOf({ x, y, z, runs }: SectionRuns): Box {
  const low = [31, 31, 31];
  const high = [0, 0, 0];
  for (let run = 0; run < runs.length; run += 3) {
    const first = runs[run];
    const last = first + runs[run + 1] - 1;
    for (let axis = 0; axis < 3; axis++) {
      const shift = axis === 0 ? 0 : axis === 1 ? 10 : 5;
      const wraps = first >> (shift + 5) !== last >> (shift + 5);
      low[axis] = Math.min(low[axis], wraps ? 0 : (first >> shift) & 31);
      high[axis] = Math.max(high[axis], wraps ? 31 : (last >> shift) & 31);
    }
  }
  return {
    min: [x * 32 + low[0], y * 32 + low[1], z * 32 + low[2]],
    max: [x * 32 + high[0] + 1, y * 32 + high[1] + 1, z * 32 + high[2] + 1],
  };
}
