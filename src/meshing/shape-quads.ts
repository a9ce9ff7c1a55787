import type { BlockState } from '../blocks/block-state.ts';
import type { Box, ReadonlyVec3, Vec3 } from '../base/space.ts';
import { HEIGHT_AXIS, TWO_SIDED, U_SIGN, V_SIGN, WIDTH_AXIS } from './face-record.ts';
import { outlineOf, type Rectangle, SLIVER, subtract } from './rectangles.ts';

/** One quad of a block that is not a cube. */
export interface ShapeQuad {
  /** 0 to 5, or TWO_SIDED. */
  readonly face: number;
  /** Which of the block's six textures it shows. */
  readonly textureFace: number;
  /** Inside the cell, in the record's corner order. */
  readonly corners: readonly ReadonlyVec3[];
  /** Per corner, before the block's `textureTurns`. */
  readonly uvs: readonly (readonly [u: number, v: number])[];
}

/** A record's part is one byte, and 0 is taken. */
const MAX_PARTS = 255;
const FACES = [0, 1, 2, 3, 4, 5];
const CORNERS = [0, 1, 2, 3];

/** Makes each blade of a cross one block wide, so that its texels are square. */
const CROSS_INSET = (1 - Math.SQRT1_2) / 2;

const quadsByState = /* @__PURE__ */ new WeakMap<BlockState, readonly ShapeQuad[]>();

/** The quads of a cross or of boxes; other shapes have none. A record's part n is quad n − 1. */
export function shapeQuads(state: BlockState): readonly ShapeQuad[] {
  let quads = quadsByState.get(state);
  if (!quads) {
    if (state.shape === 'cross') quads = [blade(CROSS_INSET), blade(1 - CROSS_INSET)];
    else quads = state.shape === 'boxes' && !state.invisible ? surfaceOf(state.boxes) : [];
    quadsByState.set(state, quads);
  }
  return quads;
}

function blade(startZ: number): ShapeQuad {
  return {
    face: TWO_SIDED,
    textureFace: 4,
    corners: CORNERS.map((corner) =>
      corner & 1 ? [1 - CROSS_INSET, corner >> 1, 1 - startZ] : [CROSS_INSET, corner >> 1, startZ],
    ),
    uvs: CORNERS.map((corner) => [corner & 1, 1 - (corner >> 1)]),
  };
}

/** The outside of the boxes taken together, so that see-through shapes show no inner walls. */
function surfaceOf(boxes: readonly Box[]): ShapeQuad[] {
  const quadsWithout = (holes: typeof buriedParts): ShapeQuad[] =>
    FACES.flatMap((face) =>
      boxes.flatMap((box, index) =>
        subtract(outlineOf(box, face), holes(boxes, index, face)).map((piece) =>
          flatQuad(face, planeOf(box, face), piece),
        ),
      ),
    );
  const trimmed = quadsWithout(buriedParts);
  // Trimming can split a lattice into too many pieces. Six whole faces a box always fit.
  return trimmed.length <= MAX_PARTS ? trimmed : quadsWithout(() => []);
}

function planeOf(box: Box, face: number): number {
  return (face & 1 ? box.min : box.max)[face >> 1];
}

/** Where one box's face lies in or against another box, or repeats the face of an earlier one. */
function buriedParts(boxes: readonly Box[], index: number, face: number): Rectangle[] {
  const outward = face & 1 ? -1 : 1;
  const plane = planeOf(boxes[index], face);
  return boxes
    .filter((other, otherIndex) => {
      const start = (planeOf(other, face ^ 1) - plane) * outward;
      const end = (planeOf(other, face) - plane) * outward;
      return start < SLIVER && end > (otherIndex < index ? -SLIVER : SLIVER);
    })
    .map((other) => outlineOf(other, face));
}

function flatQuad(face: number, plane: number, { left, right, bottom, top }: Rectangle): ShapeQuad {
  const points = CORNERS.map((corner) => [corner & 1 ? right : left, corner & 2 ? top : bottom]);
  return {
    face,
    textureFace: face,
    corners: points.map(([across, up]) => {
      const corner: Vec3 = [plane, plane, plane];
      corner[WIDTH_AXIS[face]] = across;
      corner[HEIGHT_AXIS[face]] = up;
      return corner;
    }),
    uvs: points.map(([across, up]) => [
      U_SIGN[face] > 0 ? across : 1 - across,
      V_SIGN[face] > 0 ? up : 1 - up,
    ]),
  };
}
