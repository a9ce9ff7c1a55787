// The greedy mesher's kernel, in AssemblyScript. It meshes cubes and fluids, and only lists other shapes.
import {
  GROUP_ENDS,
  LIGHT,
  MEMORY_BYTES,
  RECORDS,
  SHAPE_COUNT,
  UNKNOWN_BLOCK,
  VOXELS,
} from '../kernel-memory';
import { CUBE, FLUID, OPAQUE_CUBE, SHAPE } from '../traits';
import { classify, HAS_ONE_BLOCK, HAS_UNKNOWN_BLOCK, IRREGULAR_KINDS, spreadRows } from './classify';
import { closeHiddenFaces, fillStepTable, findExposedRows, listShapes, openFaces } from './cull';
import { merge, WITH_AO, WITH_DROPS, WITH_LIGHT } from './merge';
import { occlude } from './occlusion';
import { OPEN_ROWS } from './rows';
import { lightCubes, shadeFluid } from './shade';

// As in ../face-record.ts.
const FACE_SHIFT = 25;
const FLUID_BIT = 1 << 28;
const FACE_GROUPS = 7;

memory.grow(((MEMORY_BYTES + 0xffff) >> 16) - memory.size());
fillStepTable();

/** Writes the quads of the faces in OPEN from `out` on, and returns their end. */
function writeQuads(out: i32, foursEnd: i32, openEnd: i32, face: i32, shading: i32): i32 {
  const lit = (shading & WITH_LIGHT) !== 0;
  if (shading & WITH_AO) occlude(foursEnd, face);
  if (shading & WITH_DROPS) shadeFluid(openEnd, face, lit);
  else if (lit) lightCubes(openEnd, face);
  return merge(out, openEnd, face, (face << FACE_SHIFT) | (shading & WITH_DROPS ? FLUID_BIT : 0), shading);
}

/** Meshes the chunk in VOXELS, and returns the number of quads in RECORDS or UNKNOWN_BLOCK. */
export function mesh(
  size: i32,
  firstIrregularId: i32,
  blockCount: i32,
  ambientOcclusion: bool,
  lit: bool,
): i32 {
  if (size < 32) {
    spreadRows(VOXELS, size + 2);
    if (lit) spreadRows(LIGHT, size + 2);
  }
  const found = classify(size, firstIrregularId, blockCount);
  if (found & HAS_UNKNOWN_BLOCK) return UNKNOWN_BLOCK;
  const irregularKinds = found & IRREGULAR_KINDS;
  const foursEnd = findExposedRows(size, irregularKinds !== 0, (found & HAS_ONE_BLOCK) !== 0);
  if ((irregularKinds >> SHAPE) & 1) listShapes(size, foursEnd);
  else store<i32>(SHAPE_COUNT, 0);

  let out = RECORDS;
  let quadCount = 0;
  for (let transparency = 0; transparency < 3; transparency++) {
    const groupEnds = GROUP_ENDS + transparency * FACE_GROUPS * 4;
    for (let face = 0; face < 6; face++) {
      for (let kind = CUBE + transparency; kind < SHAPE; kind += FLUID - CUBE) {
        if (kind !== OPAQUE_CUBE && !((irregularKinds >> kind) & 1)) continue;
        // The constant gives opaque cubes a leaner loop of their own.
        let openEnd =
          kind === OPAQUE_CUBE
            ? openFaces(size, foursEnd, OPAQUE_CUBE, face)
            : openFaces(size, foursEnd, kind, face);
        if (irregularKinds) openEnd = closeHiddenFaces(openEnd, kind, face);
        if (openEnd === OPEN_ROWS) continue;
        const corners = kind >= FLUID ? WITH_DROPS : ambientOcclusion ? WITH_AO : 0;
        out = writeQuads(out, foursEnd, openEnd, face, corners | (lit ? WITH_LIGHT : 0));
      }
      quadCount = (out - RECORDS) >> (lit ? 4 : 3);
      store<i32>(groupEnds + face * 4, quadCount);
    }
    // The group of two-sided quads stays empty.
    store<i32>(groupEnds + 6 * 4, quadCount);
  }
  return quadCount;
}
