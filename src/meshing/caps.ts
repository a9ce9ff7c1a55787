import type { BlockRegistry } from '../blocks/block-registry.ts';
import { isOpaqueCube } from './block-table.ts';
import { type ChunkMesh, HEIGHT_AXIS, NO_OCCLUSION, packLook, packPlace, WIDTH_AXIS } from './face-record.ts';
import { checkChunk, type PaddedChunk, paddedIndex, strideOf } from './padded-chunk.ts';
import { RecordGroups } from './record-groups.ts';

/**
 * The outward faces of a chunk's border that only its padding hides, merged and unlit. They close
 * the cut where the real neighbour is drawn at another level of detail, and so has another outline.
 */
export function meshCaps(chunk: PaddedChunk, blocks: BlockRegistry): ChunkMesh {
  checkChunk(chunk);
  const records = new RecordGroups();
  for (let face = 0; face < 6; face++) mergeSide(buriedSide(chunk, blocks, face), chunk.size, face, records);
  return records.finish(chunk.size);
}

const layerOf = (size: number, face: number): number => (face & 1 ? 0 : size - 1);

/** Row by row, the ids of the opaque cubes on one side that have an opaque cube outside them; else 0. */
function buriedSide({ size, voxels }: PaddedChunk, blocks: BlockRegistry, face: number): Uint16Array {
  const [depthStride, widthStride, heightStride] = [face >> 1, WIDTH_AXIS[face], HEIGHT_AXIS[face]].map(
    (axis) => strideOf(size, axis),
  );
  const first = paddedIndex(size, 0, 0, 0) + layerOf(size, face) * depthStride;
  const outward = face & 1 ? -depthStride : depthStride;
  const side = new Uint16Array(size * size);
  // Most of a side is one block, which is looked up only once.
  let opaque = -1;
  const isOpaque = (id: number): boolean => {
    if (id !== opaque && id !== 0 && isOpaqueCube(blocks.get(id))) opaque = id;
    return id === opaque;
  };
  for (let up = 0; up < size; up++) {
    for (let across = 0; across < size; across++) {
      const cell = first + across * widthStride + up * heightStride;
      if (isOpaque(voxels[cell]) && isOpaque(voxels[cell + outward])) {
        side[across + up * size] = voxels[cell];
      }
    }
  }
  return side;
}

function mergeSide(side: Uint16Array, size: number, face: number, records: RecordGroups): void {
  const runLength = (start: number, block: number, limit: number): number => {
    let length = 0;
    while (length < limit && side[start + length] === block) length++;
    return length;
  };
  const cell = Array<number>(3).fill(layerOf(size, face));
  for (let start = 0; start < side.length; start++) {
    const block = side[start];
    if (block === 0) continue;
    const across = (cell[WIDTH_AXIS[face]] = start % size);
    const up = (cell[HEIGHT_AXIS[face]] = Math.floor(start / size));
    const width = runLength(start, block, size - across);
    let height = 1;
    while (up + height < size && runLength(start + height * size, block, width) === width) height++;
    for (let row = 0; row < height; row++) side.fill(0, start + row * size, start + row * size + width);
    records.add(
      face,
      packPlace(cell[0], cell[1], cell[2], width, height, face),
      packLook(block, NO_OCCLUSION, 0),
    );
  }
}
