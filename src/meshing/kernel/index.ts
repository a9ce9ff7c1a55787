// The greedy mesher's kernel, in AssemblyScript. It meshes cubes and fluids, and only lists other shapes.
import {
  GROUP_ENDS,
  LIGHT,
  LIGHT_END,
  LIGHT_START,
  MEMORY_BYTES,
  RECORDS,
  SHAPE_COUNT,
  VOXELS,
} from '../kernel-memory';
import { CUBE, FLUID, OPAQUE_CUBE, SHAPE } from '../traits';
import { classify, HAS_ONE_BLOCK, HAS_UNKNOWN_BLOCK, IRREGULAR_KINDS, spreadRows } from './classify';
import { closeHiddenFaces, findExposedRows, listKind, listShapes, openFaces } from './cull';
import { shadeFluid } from './fluid';
import { join, WITH_AO, WITH_DROPS, WITH_LIGHT } from './joins';
import { classifyLight, fillWeightTable, lightCubes } from './light';
import { merge } from './merge';
import { EXPOSED_FOURS, fillStepTable, OPEN_FOURS, ROW_Y, rowOf } from './rows';

// As in ../face-record.ts.
const FACE_GROUPS = 7;

memory.grow(((MEMORY_BYTES + 0xffff) >> 16) - memory.size());
fillStepTable();
fillWeightTable();

// What `survey` leaves for `mesh`.
let irregularKinds = 0;
let foursEnd = EXPOSED_FOURS;
let lowLayer = 0;
let highLayer = 0;

/** Finds the surfaces in VOXELS, and which part of LIGHT they need. Returns false if an id is unknown. */
export function survey(size: i32, firstIrregularId: i32, blockCount: i32): bool {
  const side = size + 2;
  if (size < 32) spreadRows(VOXELS, side);
  const found = classify(size, firstIrregularId, blockCount);
  if (found & HAS_UNKNOWN_BLOCK) return false;
  irregularKinds = found & IRREGULAR_KINDS;
  foursEnd = findExposedRows(size, irregularKinds !== 0, (found & HAS_ONE_BLOCK) !== 0);
  for (let kind = OPAQUE_CUBE + 1; kind < SHAPE; kind++) {
    if ((irregularKinds >> kind) & 1) listKind(foursEnd, kind);
  }
  if ((irregularKinds >> SHAPE) & 1) listShapes(size, foursEnd);
  else store<i32>(SHAPE_COUNT, 0);

  const isEmpty = foursEnd === EXPOSED_FOURS;
  lowLayer = isEmpty ? 0 : rowOf(load<i32>(EXPOSED_FOURS)) / ROW_Y - 1;
  highLayer = isEmpty ? 0 : rowOf(load<i32>(foursEnd - 4)) / ROW_Y + 2;
  store<i32>(LIGHT_START, lowLayer * side * side);
  store<i32>(LIGHT_END, highLayer * side * side);
  return true;
}

/** Meshes the chunk that was surveyed last, and returns the number of quads in RECORDS. */
export function mesh(size: i32, ambientOcclusion: bool, lit: bool): i32 {
  if (lit) {
    if (size < 32) spreadRows(LIGHT, size + 2);
    classifyLight(lowLayer, highLayer, size + 2);
  }
  let out = RECORDS;
  let quadCount = 0;
  for (let transparency = 0; transparency < 3; transparency++) {
    const groupEnds = GROUP_ENDS + transparency * FACE_GROUPS * 4;
    for (let face = 0; face < 6; face++) {
      for (let kind = CUBE + transparency; kind < SHAPE; kind += FLUID - CUBE) {
        if (kind !== OPAQUE_CUBE && !((irregularKinds >> kind) & 1)) continue;
        const openEnd = openFaces(size, foursEnd, kind, face);
        if (openEnd === OPEN_FOURS) continue;
        if (irregularKinds) closeHiddenFaces(openEnd, kind, face);
        if (kind >= FLUID) shadeFluid(openEnd, face, lit);
        else if (lit) lightCubes(openEnd, face);
        const corners = kind >= FLUID ? WITH_DROPS : ambientOcclusion ? WITH_AO : 0;
        const shading = corners | (lit ? WITH_LIGHT : 0);
        const joinedEnd = join(openEnd, face, shading);
        out = merge(out, openEnd, joinedEnd, face, shading);
      }
      quadCount = (out - RECORDS) >> (lit ? 4 : 3);
      store<i32>(groupEnds + face * 4, quadCount);
    }
    // The group of two-sided quads stays empty.
    store<i32>(groupEnds + 6 * 4, quadCount);
  }
  return quadCount;
}
