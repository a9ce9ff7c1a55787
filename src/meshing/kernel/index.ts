// The greedy mesher's kernel, in AssemblyScript. It meshes cubes and fluids, and lists the cells of other shapes.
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
import { classify, HAS_UNKNOWN_BLOCK, spreadRows } from './classify';
import { compareNeighbours, findFaces, listExposedRows, listShapes } from './cull';
import { LIT, merge, SHADED, UNSHADED } from './merge';
import { fillAoTable, shadeCubes, shadeFluid } from './shade';

// As in ../face-record.ts.
const FACE_SHIFT = 25;
const FLUID_BIT = 1 << 28;
const FACE_GROUPS = 7;

memory.grow(((MEMORY_BYTES + 0xffff) >> 16) - memory.size());
fillAoTable();

function meshCubes(out: i32, openLength: i32, face: i32, ambientOcclusion: bool, lit: bool): i32 {
  if (lit) shadeCubes(openLength, face, ambientOcclusion, true);
  else if (ambientOcclusion) shadeCubes(openLength, face, true, false);
  return merge(out, openLength, face, face << FACE_SHIFT, lit ? LIT : ambientOcclusion ? SHADED : UNSHADED);
}

function meshFluid(out: i32, openLength: i32, face: i32, lit: bool): i32 {
  shadeFluid(openLength, face, lit);
  return merge(out, openLength, face, (face << FACE_SHIFT) | FLUID_BIT, lit ? LIT : SHADED);
}

function openFaces(size: i32, exposedLength: i32, kind: i32, face: i32, irregularKinds: i32): i32 {
  if (!irregularKinds)
    return kind === OPAQUE_CUBE ? findFaces(size, exposedLength, OPAQUE_CUBE, face, false) : 0;
  const present = kind === OPAQUE_CUBE || (irregularKinds >> kind) & 1;
  return present ? findFaces(size, exposedLength, kind, face, true) : 0;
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
  const irregularKinds = classify(size, firstIrregularId, blockCount);
  if (irregularKinds & HAS_UNKNOWN_BLOCK) return UNKNOWN_BLOCK;
  const exposedLength = listExposedRows(size, irregularKinds !== 0);
  compareNeighbours(exposedLength);
  if ((irregularKinds >> SHAPE) & 1) listShapes(size, exposedLength);
  else store<i32>(SHAPE_COUNT, 0);

  let out = RECORDS;
  let quadCount = 0;
  for (let transparency = 0; transparency < 3; transparency++) {
    const groupEnds = GROUP_ENDS + transparency * FACE_GROUPS * 4;
    for (let face = 0; face < 6; face++) {
      const cubeRows = openFaces(size, exposedLength, CUBE + transparency, face, irregularKinds);
      if (cubeRows) out = meshCubes(out, cubeRows, face, ambientOcclusion, lit);
      const fluidRows = openFaces(size, exposedLength, FLUID + transparency, face, irregularKinds);
      if (fluidRows) out = meshFluid(out, fluidRows, face, lit);
      quadCount = (out - RECORDS) >> (lit ? 4 : 3);
      store<i32>(groupEnds + face * 4, quadCount);
    }
    // The group of two-sided quads stays empty.
    store<i32>(groupEnds + 6 * 4, quadCount);
  }
  return quadCount;
}
