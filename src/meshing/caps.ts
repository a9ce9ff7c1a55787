import type { BlockRegistry } from '../blocks/block-registry.ts';
import { isOpaqueCube } from './block-table.ts';
import { type ChunkMesh, HEIGHT_AXIS, NO_OCCLUSION, packLook, packPlace, WIDTH_AXIS } from './face-record.ts';
import { checkChunk, type PaddedChunk, paddedIndex, strideOf } from './padded-chunk.ts';
import { RecordGroups } from './record-groups.ts';

// Both serve chunk after chunk.
let sharedRecords: RecordGroups | undefined;
const sharedSide = /* @__PURE__ */ new Uint16Array(32 * 32);

/**
 * The outward faces of a chunk's border that only its padding hides, merged and unlit. They close
 * the cut where the real neighbour is drawn at another level of detail, and so has another outline.
 */
export function meshCaps(chunk: PaddedChunk, blocks: BlockRegistry): ChunkMesh {
  checkChunk(chunk);
  const records = (sharedRecords ??= new RecordGroups());
  records.start(false);
  for (let face = 0; face < 6; face++) mergeSide(buriedSide(chunk, blocks, face), chunk.size, face, records);
  return records.finish(chunk.size);
}

const layerOf = (size: number, face: number): number => (face & 1 ? 0 : size - 1);

/** Row by row, the ids of the opaque cubes on one side that have an opaque cube outside them; else 0. */
function buriedSide({ size, voxels }: PaddedChunk, blocks: BlockRegistry, face: number): Uint16Array {
  const depthStride = strideOf(size, face >> 1);
  const widthStride = strideOf(size, WIDTH_AXIS[face]);
  const heightStride = strideOf(size, HEIGHT_AXIS[face]);
  const first = paddedIndex(size, 0, 0, 0) + layerOf(size, face) * depthStride;
  const outward = face & 1 ? -depthStride : depthStride;
  const side = sharedSide;
  // Most of a side is one block, which is looked up only once.
  let opaque = -1;
  for (let up = 0, at = 0; up < size; up++) {
    for (let cell = first + up * heightStride, end = at + size; at < end; at++, cell += widthStride) {
      const block = voxels[cell];
      const outside = voxels[cell + outward];
      if (block !== opaque && block !== 0 && isOpaqueCube(blocks.get(block))) opaque = block;
      const isBuried = block === opaque && (outside === block || isOpaqueCube(blocks.get(outside)));
      side[at] = isBuried ? block : 0;
    }
  }
  return side;
}

function runLength(side: Uint16Array, start: number, block: number, limit: number): number {
  let length = 0;
  while (length < limit && side[start + length] === block) length++;
  return length;
}

function mergeSide(side: Uint16Array, size: number, face: number, records: RecordGroups): void {
  const layer = layerOf(size, face) << ((face >> 1) * 5);
  for (let start = 0; start < size * size; start++) {
    const block = side[start];
    if (block === 0) continue;
    const across = start % size;
    const up = (start - across) / size;
    const width = runLength(side, start, block, size - across);
    let height = 1;
    for (let next = start + size; up + height < size; next += size, height++) {
      if (runLength(side, next, block, width) < width) break;
      for (let at = next; at < next + width; at++) side[at] = 0;
    }
    const cell = layer | (across << (WIDTH_AXIS[face] * 5)) | (up << (HEIGHT_AXIS[face] * 5));
    records.add(face, cell | packPlace(0, 0, 0, width, height, face), packLook(block, NO_OCCLUSION, 0));
    start += width - 1;
  }
}
