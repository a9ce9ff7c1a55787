import type { BlockTable } from './block-table.ts';
import { HEIGHT_AXIS, NO_OCCLUSION, WIDTH_AXIS } from './face-record.ts';
import { type PaddedChunk, strideOf } from './padded-chunk.ts';
import type { Rectangle } from './rectangles.ts';
import { KIND_MASK, OPAQUE_CUBE } from './traits.ts';

/** Moves the four channels of a light value into a byte each, so that they add up side by side. */
const spread = (light: number): number => (light & 0x0f0f) | ((light & 0xf0f0) << 12);

function brighter(light: number, glow: number): number {
  const red = Math.max(light & 0xf00, glow & 0xf00);
  return (light & 0xf000) | red | Math.max(light & 0xf0, glow & 0xf0) | Math.max(light & 0xf, glow & 0xf);
}

function average(sums: number, count: number): number {
  let light = 0;
  for (let byte = 0; byte < 4; byte++) {
    const level = Math.round(((sums >> (byte * 8)) & 0xff) / count);
    light |= level << ((byte & 1) * 8 + (byte >> 1) * 4);
  }
  return light;
}

/** The field at `shift` of four corner values, blended to a point between them. */
function blend(values: Uint16Array, shift: number, across: number, up: number): number {
  const low = ((values[0] >> shift) & 15) * (1 - across) + ((values[1] >> shift) & 15) * across;
  const high = ((values[2] >> shift) & 15) * (1 - across) + ((values[3] >> shift) & 15) * across;
  return Math.round(low * (1 - up) + high * up) << shift;
}

/** Works out the ambient occlusion and light at the corners of one quad at a time. */
export class CornerShader {
  /** The record's `ao` byte for the last quad. */
  ao = NO_OCCLUSION;
  /** The light at the last quad's corners. */
  readonly light = new Uint16Array(4);
  readonly #table: BlockTable;
  readonly #ambientOcclusion: boolean;
  readonly #wholeAo = new Uint16Array(4);
  readonly #wholeLight = new Uint16Array(4);

  constructor(table: BlockTable, ambientOcclusion: boolean) {
    this.#table = table;
    this.#ambientOcclusion = ambientOcclusion;
  }

  /** Shades a whole face of `block` from the 3 × 3 cells around `front`, the cell that it looks into. */
  shadeFace({ size, voxels, light }: PaddedChunk, block: number, face: number, front: number): void {
    this.ao = NO_OCCLUSION;
    if (!light && !this.#ambientOcclusion) return;
    const { traits, glow } = this.#table;
    const widthStride = strideOf(size, WIDTH_AXIS[face]);
    const heightStride = strideOf(size, HEIGHT_AXIS[face]);
    let ao = 0;
    for (let corner = 0; corner < 4; corner++) {
      const beside = front + (corner & 1 ? widthStride : -widthStride);
      const above = front + (corner & 2 ? heightStride : -heightStride);
      const diagonal = beside + above - front;
      const besideOpen = Number((traits[voxels[beside]] & KIND_MASK) !== OPAQUE_CUBE);
      const aboveOpen = Number((traits[voxels[above]] & KIND_MASK) !== OPAQUE_CUBE);
      // Nothing reaches the corner through the edge between two opaque blocks.
      const diagonalOpen =
        (besideOpen | aboveOpen) & Number((traits[voxels[diagonal]] & KIND_MASK) !== OPAQUE_CUBE);
      const open = besideOpen + aboveOpen + diagonalOpen;
      ao |= open << (corner * 2);
      if (!light) continue;
      const sums =
        spread(light[front]) +
        spread(light[beside] * besideOpen) +
        spread(light[above] * aboveOpen) +
        spread(light[diagonal] * diagonalOpen);
      this.light[corner] = brighter(average(sums, open + 1), glow[block]);
    }
    if (this.#ambientOcclusion) this.ao = ao;
  }

  /** Moves the last face's shade to the corners of a part of it. */
  narrowTo({ left, right, bottom, top }: Rectangle): void {
    for (let corner = 0; corner < 4; corner++) {
      this.#wholeAo[corner] = (this.ao >> (corner * 2)) & 3;
      this.#wholeLight[corner] = this.light[corner];
    }
    this.ao = 0;
    for (let corner = 0; corner < 4; corner++) {
      const across = corner & 1 ? right : left;
      const up = corner & 2 ? top : bottom;
      this.ao |= blend(this.#wholeAo, 0, across, up) << (corner * 2);
      let light = 0;
      for (let shift = 0; shift < 16; shift += 4) light |= blend(this.#wholeLight, shift, across, up);
      this.light[corner] = light;
    }
  }

  /** Gives a quad the light of its own cell, with no occlusion. */
  shadeEvenly({ light }: PaddedChunk, block: number, cell: number): void {
    this.ao = NO_OCCLUSION;
    if (!light) return;
    const level = brighter(light[cell], this.#table.glow[block]);
    for (let corner = 0; corner < 4; corner++) this.light[corner] = level;
  }
}
