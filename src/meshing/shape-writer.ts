import { TRANSPARENCIES } from '../blocks/block-definition.ts';
import type { BlockState } from '../blocks/block-state.ts';
import type { BlockTable } from './block-table.ts';
import type { CornerShader } from './corner-shader.ts';
import { cellOf, FACE_GROUPS, faceOf, FLUID_BIT, packLook, packPlace, TWO_SIDED } from './face-record.ts';
import { fluidDrops } from './fluid-surface.ts';
import { type PaddedChunk, paddedIndex, strideOf } from './padded-chunk.ts';
import type { RecordGroups } from './record-groups.ts';
import { isCovered, outlineOf, type Rectangle } from './rectangles.ts';
import { shapeQuads } from './shape-quads.ts';
import { COVERS_SHIFT, FAMILY_SHIFT, FLUID, KIND_MASK, OPAQUE_CUBE, SHAPE } from './traits.ts';

interface Part {
  readonly face: number;
  readonly group: number;
  readonly outline: Rectangle;
  /** Whether it lies on the cell's boundary, where a neighbour can hide it. */
  readonly outer: boolean;
  /** The answers so far, by the neighbour's id. */
  readonly hiddenBy: Map<number, boolean>;
}

function partsOf(state: BlockState): Part[] {
  return shapeQuads(state).map(({ face, textureFace, corners }) => ({
    face,
    group: TRANSPARENCIES.indexOf(state.transparency) * FACE_GROUPS + face,
    outline: outlineOf({ min: corners[0], max: corners[3] }, textureFace),
    outer: face !== TWO_SIDED && corners[0][face >> 1] === 1 - (face & 1),
    hiddenBy: new Map(),
  }));
}

/** Writes the records of crosses and boxes, and of the fluid that they stand in. They never merge, so all three meshers share this. */
export class ShapeWriter {
  readonly #table: BlockTable;
  readonly #shader: CornerShader;
  readonly #records: RecordGroups;
  readonly #parts: Part[][] = [];

  constructor(table: BlockTable, shader: CornerShader, records: RecordGroups) {
    this.#table = table;
    this.#shader = shader;
    this.#records = records;
  }

  /** `place` is a record's first word, of which only the cell is read. */
  write(chunk: PaddedChunk, place: number, cull: boolean): void {
    const { size, voxels } = chunk;
    const shader = this.#shader;
    const cell = paddedIndex(size, cellOf(place, 0), cellOf(place, 1), cellOf(place, 2));
    const block = voxels[cell];
    const parts = (this.#parts[block] ??= partsOf(this.#table.blocks.get(block)));
    for (let index = 0; index < parts.length; index++) {
      const part = parts[index];
      const { face } = part;
      if (face === TWO_SIDED) {
        shader.shadeEvenly(chunk, block, cell);
      } else {
        const front = part.outer ? cell + strideOf(size, face >> 1) * (face & 1 ? -1 : 1) : cell;
        if (cull && part.outer && this.#isHidden(part, block, voxels[front])) continue;
        shader.shadeFace(chunk, block, face, front);
        shader.narrowTo(part.outline);
      }
      const look = packLook(block, shader.ao, index + 1);
      this.#records.add(part.group, place | packPlace(0, 0, 0, 1, 1, face), look, shader.light);
    }
    const traits = this.#table.traits[block];
    if (traits >>> FAMILY_SHIFT === 0) return;
    const { fluidId } = this.#table.blocks.get(block).soaked!;
    for (let face = 0; face < 6; face++) {
      const isClosed = (traits >> (COVERS_SHIFT + (face ^ 1))) & 1;
      if (!isClosed) this.writeFace(chunk, cell, fluidId, place | packPlace(0, 0, 0, 1, 1, face), cull);
    }
  }

  /** One whole face of the cube or fluid that fills a cell. */
  writeFace(chunk: PaddedChunk, cell: number, block: number, place: number, cull: boolean): void {
    const { traits } = this.#table;
    const shader = this.#shader;
    const face = faceOf(place);
    const front = cell + strideOf(chunk.size, face >> 1) * (face & 1 ? -1 : 1);
    const own = traits[block];
    const other = traits[chunk.voxels[front]];
    if (cull && own >>> FAMILY_SHIFT === other >>> FAMILY_SHIFT) return;
    const covered = cull && ((other >> (COVERS_SHIFT + face)) & 1) === 1;
    const kind = own & KIND_MASK;

    if (kind < FLUID) {
      if (covered) return;
      shader.shadeFace(chunk, block, face, front);
      this.#records.add(kind * FACE_GROUPS + face, place, packLook(block, shader.ao, 0), shader.light);
      return;
    }
    const drops = fluidDrops(chunk, traits, cell, face);
    // A lowered surface shows below a block that covers its cell.
    if (covered && (face !== 2 || drops === 0)) return;
    shader.shadeFace(chunk, block, face, (other & KIND_MASK) === OPAQUE_CUBE ? cell : front);
    this.#records.add(
      (kind - FLUID) * FACE_GROUPS + face,
      place | FLUID_BIT,
      block | (drops << 16),
      shader.light,
    );
  }

  #isHidden(part: Part, block: number, neighbour: number): boolean {
    const { traits, blocks } = this.#table;
    if ((traits[neighbour] >> (COVERS_SHIFT + part.face)) & 1) return true;
    if ((traits[neighbour] & KIND_MASK) !== SHAPE) return false;
    let hidden = part.hiddenBy.get(neighbour);
    if (hidden === undefined) {
      const { shape, transparency, baseId, boxes } = blocks.get(neighbour);
      const canHide = shape === 'boxes' && (transparency === 'opaque' || baseId === blocks.get(block).baseId);
      hidden = canHide && isCovered(part.outline, part.face, boxes);
      part.hiddenBy.set(neighbour, hidden);
    }
    return hidden;
  }
}
