/*
 * Objects are kept as the GPU reads them: one record each, in one table. Moving an object writes its record,
 * and a frame uploads the stretch that changed, so one that stands still is never sent again.
 *
 *   words  0–2   x axis    3  colour        Objects that can be drawn at once form a batch. The GPU lists
 *          4–6   y axis    7  batch         the visible records of each batch, and draws the mesh once
 *          8–10  z axis   11  radius        for each.
 *         12–14  origin   15  first joint
 *         16–18  cell     19  light, glow   The joints of a skin are records too, which are never drawn.
 *
 * The cell holds the object's middle, and the origin counts from it, so nothing is lost far from home.
 */
import type { TextureSource } from '../../blocks/block-definition.ts';
import type { Mesh } from '../../geometry/mesh.ts';
import type { MeshObject } from './mesh-object.ts';
import { RangeAllocator } from './range-allocator.ts';

/** `Placement` in shaders/placements.wgsl. */
export const RECORD_WORDS = 20;
export const COLOR = 3;
export const BATCH = 7;
/** Of a cube around the middle of the cell that holds the object; 0 if there is nothing to draw. */
export const RADIUS = 11;
export const ORIGIN = 12;
export const FIRST_JOINT = 15;
export const CELL = 16;
/** A cell's light in the low half, and the glow above it. */
export const LIGHT = 19;
/** The sign of that word: its light must be looked up. */
export const UNLIT = 1 << 31;
const MAX_RECORDS = 1e6;

/** What the objects of one draw have in common. */
export interface Look {
  readonly mesh: Mesh;
  readonly texture: TextureSource | readonly TextureSource[] | undefined;
  readonly doubleSided: boolean;
  readonly isMirrored: boolean;
  readonly isBlended: boolean;
  /** WGSL that bends the mesh. */
  readonly skinCode: string | undefined;
}

export interface Batch extends Look {
  readonly objects: Set<MeshObject>;
  /** Of the mesh, when the objects' bounds were worked out. */
  version: number;
}

/** Lists of the same textures count as the same. */
const isSame = (a: unknown, b: unknown): boolean =>
  a === b ||
  (Array.isArray(a) && Array.isArray(b) && a.length === b.length && a.every((item, at) => item === b[at]));

export class Placements {
  readonly ranges = new RangeAllocator(MAX_RECORDS);
  /** By the number that records name them with. */
  readonly batches: (Batch | undefined)[] = [];
  /** By record. */
  readonly owners: (MeshObject | undefined)[] = [];
  floats = new Float32Array(0);
  words = new Int32Array(0);
  /** The words that were written since the last frame. */
  changedStart = 0;
  changedEnd = 0;

  /** Returns the first of `count` records in a row. Give them back to `ranges`. */
  take(count: number): number {
    const first = this.ranges.allocate(count);
    if (first === undefined) throw new RangeError(`A scene holds at most ${MAX_RECORDS} objects and joints.`);
    const old = this.words;
    if (this.ranges.end * RECORD_WORDS > old.length) {
      (this.words = new Int32Array(Math.min(this.ranges.end * 2, MAX_RECORDS) * RECORD_WORDS)).set(old);
      this.floats = new Float32Array(this.words.buffer);
    }
    return first;
  }

  /** Notes a change of a record, and returns where its words start. */
  change(record: number): number {
    const at = record * RECORD_WORDS;
    if (at < this.changedStart) this.changedStart = at;
    if (at >= this.changedEnd) this.changedEnd = at + RECORD_WORDS;
    return at;
  }

  /** Moves an object into the batch of a look, or out of all. */
  regroup(object: MeshObject, from: Batch | undefined, look?: Look): Batch | undefined {
    const { batches } = this;
    const keys = Object.keys(look ?? {}) as (keyof Look)[];
    let to =
      look &&
      batches.find(
        (batch) => batch?.mesh === look.mesh && keys.every((key) => isSame(batch[key], look[key])),
      );
    from?.objects.delete(object);
    if (look && !to) {
      to = { ...look, objects: new Set(), version: look.mesh.version };
      batches[[...batches, undefined].indexOf(undefined)] = to;
    }
    to?.objects.add(object);
    if (from?.objects.size === 0) batches[batches.indexOf(from)] = undefined;
    this.words[this.change(object.record) + BATCH] = batches.indexOf(to);
    return to;
  }
}
