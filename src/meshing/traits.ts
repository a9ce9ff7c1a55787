/*
 * What meshers need to know of a block id, in one word. The kernel compiles this file too.
 *
 *   kind:3  covers:6  fluidHeight:4  unused:3  family:16      (from the lowest bit)
 *
 * kind     CUBE or FLUID plus the transparency (0 to 2), SHAPE or EMPTY.
 * covers   bit f is set if the block hides all of face f of the neighbour that looks at it.
 * family   the id of the first state of the cube or fluid that fills the cell; 0 for a dry shape.
 */

export const CUBE = 0;
export const FLUID = 3;
export const SHAPE = 6;
export const EMPTY = 7;
export const KIND_MASK = 7;

/** The only kind that casts ambient occlusion and holds no light. */
export const OPAQUE_CUBE = CUBE;

export const COVERS_SHIFT = 3;
export const HEIGHT_SHIFT = 9;
export const FAMILY_SHIFT = 16;

/** Heights of fluid, in sixteenths of a block. */
export const FULL_HEIGHT = 16;
export const STILL_HEIGHT = 14;
