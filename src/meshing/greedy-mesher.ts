import { type Kernel, startKernel } from '../base/kernel.ts';
import type { BlockRegistry } from '../blocks/block-registry.ts';
import { BlockTable, TABLE_LENGTH } from './block-table.ts';
import { CornerShader } from './corner-shader.ts';
import { type ChunkMesh, GROUP_COUNT } from './face-record.ts';
import {
  GLOW,
  GROUP_ENDS,
  LIGHT,
  LIGHT_END,
  LIGHT_START,
  RECORDS,
  SHAPE_COUNT,
  SHAPE_PLACES,
  TRAITS,
  VOXELS,
} from './kernel-memory.ts';
import { KERNEL_TEXT } from './kernel.generated.ts';
import { checkBlockIds, checkChunk, type PaddedChunk } from './padded-chunk.ts';
import { RecordGroups } from './record-groups.ts';
import { ShapeWriter } from './shape-writer.ts';

/** The exports of kernel/index.ts. */
interface MesherKernel extends Kernel {
  survey(size: number, firstIrregularId: number, blockCount: number): number;
  mesh(size: number, ambientOcclusion: number, lit: number): number;
}

function startMesherKernel(): MesherKernel {
  try {
    return startKernel(KERNEL_TEXT);
  } catch (cause) {
    throw new Error(
      `The greedy mesher could not start (${String(cause)}). It needs WebAssembly with SIMD, and ` +
        `'wasm-unsafe-eval' under a content security policy. The 'culled' mesher needs neither.`,
      { cause },
    );
  }
}

/** Merges faces that look alike into rectangles, in the WebAssembly kernel. */
export class GreedyMesher {
  readonly #kernel = startMesherKernel();
  readonly #cells: Uint16Array;
  readonly #words: Uint32Array<ArrayBuffer>;
  readonly #table: BlockTable;
  readonly #ambientOcclusion: boolean;
  readonly #shapeRecords = new RecordGroups();
  readonly #shapes: ShapeWriter;

  constructor(blocks: BlockRegistry, ambientOcclusion: boolean) {
    // The kernel takes all its memory as it starts, so these views stay valid.
    const { buffer } = this.#kernel.memory;
    this.#cells = new Uint16Array(buffer);
    this.#words = new Uint32Array(buffer);
    this.#table = new BlockTable(
      blocks,
      new Uint32Array(buffer, TRAITS, TABLE_LENGTH),
      new Uint16Array(buffer, GLOW, TABLE_LENGTH),
    );
    this.#ambientOcclusion = ambientOcclusion;
    this.#shapes = new ShapeWriter(
      this.#table,
      new CornerShader(this.#table, ambientOcclusion),
      this.#shapeRecords,
    );
  }

  mesh(chunk: PaddedChunk): ChunkMesh {
    checkChunk(chunk);
    const { size, voxels, light } = chunk;
    const table = this.#table;
    const words = this.#words;
    table.catchUp();
    this.#cells.set(voxels, VOXELS / 2);
    if (!this.#kernel.survey(size, table.firstIrregularId, table.count)) checkBlockIds(chunk, table.count);
    if (light) {
      const start = words[LIGHT_START / 4];
      this.#cells.set(light.subarray(start, words[LIGHT_END / 4]), LIGHT / 2 + start);
    }
    const quadCount = this.#kernel.mesh(size, Number(this.#ambientOcclusion), light ? 1 : 0);

    const bytesPerQuad = light ? 16 : 8;
    const records = words.subarray(RECORDS / 4, (RECORDS + quadCount * bytesPerQuad) / 4);
    const groupEnds = Array<number>(GROUP_COUNT);
    for (let group = 0; group < GROUP_COUNT; group++) groupEnds[group] = words[GROUP_ENDS / 4 + group];
    const shapeCount = words[SHAPE_COUNT / 4];
    if (shapeCount === 0) return { size, quadCount, bytesPerQuad, data: new Uint32Array(records), groupEnds };

    this.#shapeRecords.start(light !== undefined);
    for (let shape = 0; shape < shapeCount; shape++)
      this.#shapes.write(chunk, words[SHAPE_PLACES / 4 + shape], true);
    return this.#shapeRecords.finish(size, { data: records, groupEnds });
  }
}
