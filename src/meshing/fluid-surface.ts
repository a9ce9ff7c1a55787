import { type PaddedChunk, strideOf } from './padded-chunk.ts';
import { FAMILY_SHIFT, FULL_HEIGHT, HEIGHT_SHIFT, KIND_MASK, OPAQUE_CUBE, STILL_HEIGHT } from './traits.ts';

/**
 * How far a fluid lies below the top of its cell at one upright edge. The four cells around the edge,
 * of which `first` is the lowest, all get the same answer, so the surface has no gaps.
 */
function dropAtEdge(
  { size, voxels }: PaddedChunk,
  traits: Uint32Array,
  family: number,
  first: number,
): number {
  let height = 0;
  let sealed = true;
  for (let column = 0; column < 4; column++) {
    const cell = first + (column & 1) + (column >> 1) * strideOf(size, 2);
    const here = traits[voxels[cell]];
    const above = traits[voxels[cell + strideOf(size, 1)]];
    if (here >>> FAMILY_SHIFT === family) {
      if (above >>> FAMILY_SHIFT === family) return 0;
      const level = (here >> HEIGHT_SHIFT) & 15;
      height = Math.max(height, level);
      sealed &&= level === STILL_HEIGHT && (above & KIND_MASK) === OPAQUE_CUBE;
    } else {
      sealed &&= (here & KIND_MASK) === OPAQUE_CUBE;
    }
  }
  // Still fluid reaches up to a closed ceiling, or every flooded cave would have a surface under its roof.
  return sealed ? 0 : FULL_HEIGHT - height;
}

/** The record's four `drop` fields for one face of a fluid cell. */
export function fluidDrops(chunk: PaddedChunk, traits: Uint32Array, cell: number, face: number): number {
  if (face === 3) return 0;
  const family = traits[chunk.voxels[cell]] >>> FAMILY_SHIFT;
  const outerSide = 1 - (face & 1);
  let drops = 0;
  for (let corner = face === 2 ? 0 : 2; corner < 4; corner++) {
    const x = face < 2 ? outerSide : corner & 1;
    const z = face < 2 ? corner & 1 : face === 2 ? corner >> 1 : outerSide;
    drops |=
      dropAtEdge(chunk, traits, family, cell + x - 1 + (z - 1) * strideOf(chunk.size, 2)) << (corner * 4);
  }
  return drops;
}
