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
import { LIT, merge, SHADED, UNSHADED } from './merge';
import { OPEN_ROWS } from './rows';
import { fillAoTable, shadeCubes, shadeFluid } from './shade';

// As in ../face-record.ts.
const FACE_SHIFT = 25;
const FLUID_BIT = 1 << 28;
const FACE_GROUPS = 7;

memory.grow(((MEMORY_BYTES + 0xffff) >> 16) - memory.size());
fillAoTable();
fillStepTable();

/** Writes the quads of the faces in OPEN from `out` on, and returns their end. */
function writeQuads(out: i32, openEnd: i32, kind: i32, face: i32, ambientOcclusion: bool, lit: bool): i32 {
  const fluid = kind >= FLUID;
  if (fluid) shadeFluid(openEnd, face, lit);
  else if (lit) shadeCubes(openEnd, face, ambientOcclusion, true);
  else if (ambientOcclusion) shadeCubes(openEnd, face, true, false);
  const flags = (face << FACE_SHIFT) | (fluid ? FLUID_BIT : 0);
  return merge(out, openEnd, face, flags, lit ? LIT : fluid || ambientOcclusion ? SHADED : UNSHADED);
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
        let openEnd = openFaces(size, foursEnd, kind, face);
        if (irregularKinds) openEnd = closeHiddenFaces(openEnd, kind, face);
        if (openEnd > OPEN_ROWS) out = writeQuads(out, openEnd, kind, face, ambientOcclusion, lit);
      }
      quadCount = (out - RECORDS) >> (lit ? 4 : 3);
      store<i32>(groupEnds + face * 4, quadCount);
    }
    // The group of two-sided quads stays empty.
    store<i32>(groupEnds + 6 * 4, quadCount);
  }
  return quadCount;
}
