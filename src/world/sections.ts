import { messageOf } from '../base/check.ts';
import { Emitter } from '../base/emitter.ts';
import { type Box, indexInSection, SECTION_VOLUME, type Vec3 } from '../base/space.ts';
import type { BlockRegistry } from '../blocks/block-registry.ts';
import type { TerrainGenerator } from '../terrain/generator.ts';
import { generateChecked } from './generate.ts';
import { gridRange } from '../voxels/boxes.ts';
import { forEachPoint, GridMap, type GridPoint } from '../voxels/grid-map.ts';
import { cellAt, CellPacker, type PackedCells, withCell } from '../voxels/packed-cells.ts';
import { ABSENT, forEachInRuns, paintRuns, type SectionRuns, valueInRuns } from '../voxels/runs.ts';
import type { Edit } from './edit.ts';
import type { EditLayer } from './edit-layer.ts';

/** A faster way to make a section's terrain, which an engine lends. It gives nothing when it stops. */
export type SectionMaker = (place: GridPoint) => Promise<PackedCells | undefined>;

export interface Section extends GridPoint {
  /** As generated. It is kept so that undoing an edit never has to wait for the generator. */
  readonly terrain: PackedCells;
  /** With the edits and the flow; the same object until there are any. */
  blocks: PackedCells;
  holders: number;
}

interface Region {
  readonly box: Box;
  /** Replaced at each start, which tells an earlier load that it is void. */
  held: Section[];
  settle(error?: unknown): void;
}

/** How many sections a region orders at a time from a lent maker. */
const ORDERS_AT_ONCE = 96;
/** Generating on the world's own thread makes way for other work this often. */
const SLICE_MILLISECONDS = 25;

/** The loaded part of a world. A section stays for as long as a view or a region holds it. */
export class Sections {
  readonly events = new Emitter<{ loaded: Section; unloaded: Section }>();
  readonly loaded = new GridMap<Section>();
  generator: TerrainGenerator;
  edits: EditLayer;
  maker: SectionMaker | undefined;
  /** What the far view lays over its terrain. A shared world adds what it knows only roughly. */
  seenFromAfar = (region: Box): SectionRuns[] => this.edits.within(region);

  readonly #blocks: BlockRegistry;
  readonly #packer = new CellPacker();
  readonly #cells = new Uint16Array(SECTION_VOLUME);
  readonly #regions = new Set<Region>();
  #spare: Uint16Array | undefined;
  #regionsLoading = 0;

  constructor(blocks: BlockRegistry, generator: TerrainGenerator, edits: EditLayer) {
    this.#blocks = blocks;
    this.generator = generator;
    this.edits = edits;
  }

  get isLoading(): boolean {
    return this.#regionsLoading > 0;
  }

  sectionOf(x: number, y: number, z: number): Section | undefined {
    return this.loaded.get(x >> 5, y >> 5, z >> 5);
  }

  /** Undefined where the block is neither loaded nor edited. */
  blockAt(x: number, y: number, z: number): number | undefined {
    const section = this.sectionOf(x, y, z);
    const index = indexInSection(x, y, z);
    if (section) return cellAt(section.blocks, index);
    const { runs, flow } = this.edits.at(x >> 5, y >> 5, z >> 5);
    const id = firstPresent(valueInRuns(flow, index), valueInRuns(runs, index));
    return id === ABSENT ? undefined : id;
  }

  /** The block of a loaded cell without the fluid that has flowed over it. */
  dryBlockAt(section: Section, index: number): number {
    if (section.blocks === section.terrain && typeof section.terrain !== 'number')
      return cellAt(section.terrain, index);
    const { runs } = this.edits.at(section.x, section.y, section.z);
    return firstPresent(valueInRuns(runs, index), cellAt(section.terrain, index));
  }

  /** Holds a section, loading it from `terrain` if need be. The edits are applied only now, so none is missed. */
  hold({ x, y, z }: GridPoint, terrain: PackedCells): Section {
    const known = this.loaded.get(x, y, z);
    if (known) return (known.holders++, known);
    const section = this.loaded.add({ x, y, z, terrain, blocks: terrain, holders: 1 });
    this.#repaint(section);
    this.events.emit('loaded', section);
    return section;
  }

  release(section: Section): void {
    if (--section.holders !== 0) return;
    this.loaded.delete(section);
    this.events.emit('unloaded', section);
  }

  write({ kind, sections }: Edit): void {
    for (const part of sections) {
      this.edits.write(part, kind === 'flow');
      const section = this.loaded.get(part.x, part.y, part.z);
      if (!section) continue;
      if (kind === 'region' || section.blocks === section.terrain) {
        this.#repaint(section);
        continue;
      }
      const { flow } = this.edits.at(part.x, part.y, part.z);
      forEachInRuns(part.runs, (index) => {
        const id = firstPresent(valueInRuns(flow, index), this.dryBlockAt(section, index));
        section.blocks = withCell(section.blocks, index, id);
      });
    }
  }

  /** Resolves, when a region is loaded, to a function that lets it go. It outlives a change of world. */
  holdRegion(box: Box): Promise<() => void> {
    return new Promise((resolve, reject) => {
      const release = (): void => {
        if (!this.#regions.delete(region)) return;
        for (const section of region.held) this.release(section);
        region.held = [];
      };
      const region: Region = {
        box,
        held: [],
        settle: (error) => (error ? (release(), reject(error)) : resolve(release)),
      };
      this.#regions.add(region);
      void this.#load(region);
    });
  }

  /** Drops all sections, for another world's to take their place. */
  reset(generator: TerrainGenerator, edits: EditLayer): void {
    for (const section of this.loaded) this.release(Object.assign(section, { holders: 1 }));
    [this.generator, this.edits] = [generator, edits];
    for (const region of this.#regions) void this.#load(region);
  }

  /** Ends the loads under way, and lets all regions go. */
  close(reason: Error): void {
    for (const region of this.#regions) region.settle(reason);
  }

  #repaint(section: Section): void {
    const { runs, flow } = this.edits.at(section.x, section.y, section.z);
    if (runs.length + flow.length === 0) return void (section.blocks = section.terrain);
    section.blocks = this.#packer.pack(
      paintRuns(flow, paintRuns(runs, this.#packer.unpack(section.terrain, this.#cells))),
    );
  }

  async #load(region: Region): Promise<void> {
    const held: Section[] = (region.held = []);
    const places: GridPoint[] = [];
    forEachPoint(...gridRange(region.box), (x, y, z) => places.push({ x, y, z }));
    // Sections above each other share their columns, which a generator may remember.
    places.sort((a, b) => b.x - a.x || b.z - a.z);
    let pausedAt = performance.now();
    const loadInTurn = async (): Promise<void> => {
      for (let place; region.held === held && (place = places.pop());) {
        const terrain =
          this.loaded.get(place.x, place.y, place.z)?.terrain ?? (await (this.maker ?? this.#make)(place));
        if (terrain === undefined) places.push(place);
        else if (region.held === held) held.push(this.hold(place, terrain));
        if (this.maker || performance.now() - pausedAt < SLICE_MILLISECONDS) continue;
        await new Promise((resolve) => setTimeout(resolve));
        pausedAt = performance.now();
      }
    };
    this.#regionsLoading++;
    // After a reset, the views must have heard of it before they are asked for terrain.
    const failure = await Promise.resolve()
      .then(() => Promise.all(Array.from({ length: this.maker ? ORDERS_AT_ONCE : 1 }, loadInTurn)))
      .then(
        () => undefined,
        (error: Error) => error,
      );
    this.#regionsLoading--;
    if (region.held === held) region.settle(failure);
  }

  readonly #make = async ({ x, y, z }: GridPoint): Promise<PackedCells> => {
    const { generator } = this;
    const request = { origin: [x * 32, y * 32, z * 32] as Vec3, size: 32, step: 1 };
    try {
      const uniform = generator.uniformBlock?.(request, this.#blocks);
      if (uniform !== undefined) return this.#blocks.get(uniform).id;
      const voxels = this.#spare?.fill(0) ?? new Uint16Array(SECTION_VOLUME);
      this.#spare = undefined;
      await generateChecked(generator, request, voxels, this.#blocks);
      return this.#packer.pack((this.#spare = voxels));
    } catch (cause) {
      throw new Error(
        `The generator "${generator.name}" failed at (${request.origin.join(', ')}): ${messageOf(cause)}`,
        { cause },
      );
    }
  };
}

const firstPresent = (first: number, second: number): number => (first === ABSENT ? second : first);
