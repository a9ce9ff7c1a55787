import type { BlockRegistry } from '../blocks/block-registry.ts';
import { BlockTable } from './block-table.ts';
import { CornerShader } from './corner-shader.ts';
import { type ChunkMesh, FACE_GROUPS, FLUID_BIT, packLook, packPlace } from './face-record.ts';
import { fluidDrops } from './fluid-surface.ts';
import { checkBlockIds, checkChunk, type PaddedChunk, paddedIndex, strideOf } from './padded-chunk.ts';
import { RecordGroups } from './record-groups.ts';
import { ShapeWriter } from './shape-writer.ts';
import { COVERS_SHIFT, FAMILY_SHIFT, FLUID, KIND_MASK, OPAQUE_CUBE, SHAPE } from './traits.ts';

/** One quad per face, cell by cell: the `culled` mesher, or without culling the `naive` one. */
export class PlainMesher {
  readonly #table: BlockTable;
  readonly #shader: CornerShader;
  readonly #records = new RecordGroups();
  readonly #shapes: ShapeWriter;
  readonly #cull: boolean;

  constructor(
    blocks: BlockRegistry,
    { ambientOcclusion, cull }: { ambientOcclusion: boolean; cull: boolean },
  ) {
    this.#table = new BlockTable(blocks);
    this.#shader = new CornerShader(this.#table, ambientOcclusion);
    this.#shapes = new ShapeWriter(this.#table, this.#shader, this.#records);
    this.#cull = cull;
  }

  mesh(chunk: PaddedChunk): ChunkMesh {
    checkChunk(chunk);
    this.#table.catchUp();
    checkBlockIds(chunk, this.#table.count);
    const { size, voxels, light } = chunk;
    this.#records.start(light !== undefined);
    for (let y = 0; y < size; y++) {
      for (let z = 0; z < size; z++) {
        for (let x = 0, cell = paddedIndex(size, 0, y, z); x < size; x++, cell++) {
          if (voxels[cell] === 0) continue;
          if ((this.#table.traits[voxels[cell]] & KIND_MASK) === SHAPE) {
            this.#shapes.write(chunk, packPlace(x, y, z, 1, 1, 0), this.#cull);
          } else {
            for (let face = 0; face < 6; face++)
              this.#writeFace(chunk, cell, face, packPlace(x, y, z, 1, 1, face));
          }
        }
      }
    }
    return this.#records.finish(size);
  }

  #writeFace(chunk: PaddedChunk, cell: number, face: number, place: number): void {
    const { traits } = this.#table;
    const shader = this.#shader;
    const block = chunk.voxels[cell];
    const front = cell + strideOf(chunk.size, face >> 1) * (face & 1 ? -1 : 1);
    const own = traits[block];
    const other = traits[chunk.voxels[front]];
    if (this.#cull && own >>> FAMILY_SHIFT === other >>> FAMILY_SHIFT) return;
    const covered = this.#cull && ((other >> (COVERS_SHIFT + face)) & 1) === 1;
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
}
