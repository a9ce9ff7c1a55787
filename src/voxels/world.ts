import type { BlockRegistry } from '../blocks/block-registry.ts';
import type { BlockSource } from './block-source.ts';
import type { BlockChange, BlockStore } from './block-store.ts';
import { checkRegion, gridRange } from './boxes.ts';
import { fillRuns, stampRuns } from './bulk-edits.ts';
import { checkChoice, checkInteger, checkNumber, checkVec3, describe } from '../base/check.ts';
import type { SectionRuns } from './edit-layer.ts';
import { forEachPoint } from './grid-map.ts';
import { type History, PatchHistory } from './history.ts';
import { cellAt } from './packed-cells.ts';
import { type Box, indexInSection, type ReadonlyVec3, type Vec3, WORLD_LIMIT } from '../base/space.ts';
import { modelBlockOf, registerPalette, VoxelModel } from './voxel-model.ts';

export const MAX_FILL_SECTIONS = 16_384;
export const MAX_COPY_SECTIONS = 4096;

export interface EditOptions {
  /** Whether the edit becomes a step of `history`. Default: true. */
  readonly undoable?: boolean;
}

export interface StampOptions extends EditOptions {
  /** Counter-clockwise, seen from above. Default: 0. */
  readonly quarterTurns?: number;
}

export interface WorldEvents {
  /** One block changed, by `setBlock` or its undoing. */
  blockChanged: BlockChange;
  /** A bulk edit or its undoing changed blocks inside these bounds. */
  regionChanged: Box;
}

/** Reads and edits blocks. Edits may go anywhere, loaded or not, and are kept for good. */
export interface World extends BlockSource {
  readonly history: History;
  /** The id of the block that holds a point; 0 where it is neither loaded nor edited. */
  getBlock(x: number, y: number, z: number): number;
  /** Returns false if the block was there already. */
  setBlock(x: number, y: number, z: number, id: number, options?: EditOptions): boolean;
  fill(region: Box, id: number, options?: EditOptions): void;
  /** Puts down a model's filled voxels with its low corner at `origin`, adding the blocks that it needs. */
  stamp(model: VoxelModel, origin: ReadonlyVec3, options?: StampOptions): void;
  /** The blocks of a loaded region, as a model. */
  copy(region: Box): VoxelModel;
  /** Returns a function that removes the listener. */
  on<Name extends keyof WorldEvents>(name: Name, listener: (event: WorldEvents[Name]) => void): () => void;
}

function cellOf(name: string, coordinate: number): number {
  return Math.floor(checkNumber(name, coordinate, -WORLD_LIMIT, WORLD_LIMIT)) | 0;
}

// Reading is allowed a little further out than writing, for rays and bodies that reach over the edge.
function cellToRead(name: string, coordinate: number): number {
  return Math.floor(checkNumber(name, coordinate, -2.1 * WORLD_LIMIT, 2.1 * WORLD_LIMIT)) | 0;
}

export class StoredWorld implements World {
  readonly blocks: BlockRegistry;
  readonly history: PatchHistory;
  readonly #store: BlockStore;

  constructor(blocks: BlockRegistry, store: BlockStore, historyBytes?: number) {
    this.blocks = blocks;
    this.history = new PatchHistory(store, historyBytes);
    this.#store = store;
  }

  getBlock(x: number, y: number, z: number): number {
    return this.#store.blockAt(cellToRead('x', x), cellToRead('y', y), cellToRead('z', z)) ?? 0;
  }

  isLoaded(x: number, y: number, z: number): boolean {
    return this.#store.sectionOf(cellToRead('x', x), cellToRead('y', y), cellToRead('z', z)) !== undefined;
  }

  setBlock(x: number, y: number, z: number, id: number, options?: EditOptions): boolean {
    const patch = {
      x: cellOf('x', x),
      y: cellOf('y', y),
      z: cellOf('z', z),
      edit: this.blocks.get(id).id,
      block: id,
    };
    if (this.#store.blockAt(patch.x, patch.y, patch.z) === id) return false;
    const inverse = this.#store.patchCell(patch);
    if (options?.undoable !== false) this.history.record(inverse);
    this.#store.announceCell(inverse);
    return true;
  }

  fill(region: Box, id: number, options?: EditOptions): void {
    this.#paint(fillRuns(checkRegion('region', region, MAX_FILL_SECTIONS), this.blocks.get(id).id), options);
  }

  stamp(model: VoxelModel, origin: ReadonlyVec3, options: StampOptions = {}): void {
    if (!(model instanceof VoxelModel))
      throw new TypeError(`model must be a VoxelModel, but is ${describe(model)}.`);
    const corner = checkVec3(
      'origin',
      origin,
      -WORLD_LIMIT,
      WORLD_LIMIT - Math.max(...model.size),
      checkInteger,
    );
    const turns = checkInteger('quarterTurns', options.quarterTurns ?? 0, -1e9, 1e9) & 3;
    const ids = registerPalette(model, this.blocks).map((id) => this.blocks.turned(id, turns));
    this.#paint(stampRuns(model, ids, corner, turns), options);
  }

  copy(region: Box): VoxelModel {
    const { min, max } = checkRegion('region', region, MAX_COPY_SECTIONS);
    const model = new VoxelModel(max.map((high, axis) => high - min[axis]) as Vec3);
    const values = new Uint16Array(this.blocks.count);
    forEachPoint(...gridRange(region), (...place) => {
      const section = this.#store.sections.get(...place);
      if (!section) {
        const corner = describe(place.map((part) => part * 32));
        throw new Error(`The region is not loaded near ${corner}. Await engine.loadRegion(region) first.`);
      }
      if (section.blocks === 0) return;
      const low = min.map((first, axis) => Math.max(first, place[axis] * 32));
      const high = max.map((end, axis) => Math.min(end, place[axis] * 32 + 32) - 1);
      forEachPoint(low, high, (x, y, z) => {
        const id = cellAt(section.blocks, indexInSection(x, y, z));
        if (id === 0) return;
        values[id] ||= model.addBlock(modelBlockOf(this.blocks, id));
        model.set(x - min[0], y - min[1], z - min[2], values[id]);
      });
    });
    return model;
  }

  on<Name extends keyof WorldEvents>(name: Name, listener: (event: WorldEvents[Name]) => void): () => void {
    checkChoice('The event', name, ['blockChanged', 'regionChanged']);
    return this.#store.events.on(name, listener as (event: unknown) => void);
  }

  #paint(sections: readonly SectionRuns[], options?: EditOptions): void {
    const inverse = sections.map((section) => this.#store.patchSection(section));
    if (inverse.length > 0 && options?.undoable !== false) this.history.record(inverse);
    this.#store.announceSections(inverse);
  }
}
