/*
 * One quad is one record of two 32-bit words, or of four when it carries light.
 *
 *   word 0   x:5  y:5  z:5  width−1:5  height−1:5  face:3  fluid:1      (from the lowest bit)
 *   word 1   block:16  ao:2×4  part:8       or, with `fluid` set:   block:16  drop:4×4
 *   word 2   light of corner 0:16  corner 1:16
 *   word 3   light of corner 2:16  corner 3:16
 *
 * (x, y, z) is the lowest cell that the quad covers. Width and height run along WIDTH_AXIS and
 * HEIGHT_AXIS, and the corners are numbered along them:
 *
 *     height ↑  2 ── 3
 *               │    │
 *               0 ── 1  → width
 *
 * ao     3 is open and 0 is fully occluded.
 * part   0 is a whole cube face; n is quad n − 1 of the block's `shapeQuads`, always one cell wide.
 * drop   sixteenths of a block by which a fluid's corner is lowered.
 * light  sky:4 red:4 green:4 blue:4, from the highest bit. A record without it is in full sky light.
 */

/** The face number of quads that are seen from both sides, such as crossed plants. */
export const TWO_SIDED = 6;

/** Records are grouped by transparency (opaque, cutout, translucent), and within that by face. */
export const FACE_GROUPS = 7;
export const GROUP_COUNT = 3 * FACE_GROUPS;

export const WIDTH_AXIS = [2, 2, 0, 0, 0, 0] as const;
export const HEIGHT_AXIS = [1, 1, 2, 2, 1, 1] as const;

/** Whether corners 0, 1, 3, 2 run counter-clockwise seen from outside; on the other faces they run clockwise. */
export const CORNERS_RUN_COUNTER_CLOCKWISE = [false, true, false, true, true, false] as const;

/** A texture's u grows along ± the width axis and its v (0 at the top) along ± the height axis. */
export const U_SIGN = [-1, 1, 1, 1, 1, -1] as const;
export const V_SIGN = [-1, -1, 1, -1, -1, -1] as const;

export const FULL_SKY_LIGHT = 0xf000;
export const FLUID_BIT = 1 << 28;

/** What a mesher makes of one chunk. */
export interface ChunkMesh {
  readonly size: number;
  readonly quadCount: number;
  /** 8, or 16 when the chunk was meshed with light. */
  readonly bytesPerQuad: 8 | 16;
  /** The interleaved face records. The caller owns them. */
  readonly data: Uint32Array<ArrayBuffer>;
  /** For each of the 21 groups, the number of the quad after its last. */
  readonly groupEnds: readonly number[];
}

export function packPlace(
  x: number,
  y: number,
  z: number,
  width: number,
  height: number,
  face: number,
): number {
  return x | (y << 5) | (z << 10) | ((width - 1) << 15) | ((height - 1) << 20) | (face << 25);
}

export const cellOf = (place: number, axis: number): number => (place >>> (axis * 5)) & 31;
export const widthOf = (place: number): number => ((place >>> 15) & 31) + 1;
export const heightOf = (place: number): number => ((place >>> 20) & 31) + 1;
export const faceOf = (place: number): number => (place >>> 25) & 7;
export const isFluid = (place: number): boolean => (place & FLUID_BIT) !== 0;

export function packLook(block: number, cornerAo: number, part: number): number {
  return (block | (cornerAo << 16) | (part << 24)) >>> 0;
}

export const blockOf = (look: number): number => look & 0xffff;
export const aoOf = (look: number, corner: number): number => (look >>> (16 + corner * 2)) & 3;
export const partOf = (look: number): number => look >>> 24;
export const dropOf = (look: number, corner: number): number => (look >>> (16 + corner * 4)) & 15;

/** Whether to cut the quad from corner 0 to 3, not 1 to 2: the cut joins the brighter pair, so that shade stays even. */
export function cutsFromFirstCorner(look: number): boolean {
  return aoOf(look, 0) + aoOf(look, 3) >= aoOf(look, 1) + aoOf(look, 2);
}

/** The `ao` byte of a quad with four open corners. */
export const NO_OCCLUSION = 0xff;
