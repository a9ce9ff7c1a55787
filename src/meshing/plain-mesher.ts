import type { BlockRegistry } from '../blocks/block-registry.ts';
import { BlockTable } from './block-table.ts';
import { CornerShader } from './corner-shader.ts';
import { type ChunkMesh, packPlace } from './face-record.ts';
import { checkBlockIds, checkChunk, type PaddedChunk, paddedIndex } from './padded-chunk.ts';
import { RecordGroups } from './record-groups.ts';
import { ShapeWriter } from './shape-writer.ts';
import { KIND_MASK, SHAPE } from './traits.ts';

/** One quad per face, cell by cell: the `culled` mesher, or without culling the `naive` one. */
export class PlainMesher {
  readonly #table: BlockTable;
  readonly #records = new RecordGroups();
  readonly #shapes: ShapeWriter;
  readonly #cull: boolean;

  constructor(
    blocks: BlockRegistry,
    { ambientOcclusion, cull }: { ambientOcclusion: boolean; cull: boolean },
  ) {
    this.#table = new BlockTable(blocks);
    this.#shapes = new ShapeWriter(
      this.#table,
      new CornerShader(this.#table, ambientOcclusion),
      this.#records,
    );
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
              this.#shapes.writeFace(chunk, cell, voxels[cell], packPlace(x, y, z, 1, 1, face), this.#cull);
          }
        }
      }
    }
    return this.#records.finish(size);
  }
}
