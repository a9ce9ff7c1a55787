// The kernel's twin of ../fluid-surface.ts, which explains the rule.
import { VOXELS } from '../kernel-memory';
import {
  COVERS_SHIFT,
  FAMILY_SHIFT,
  FULL_HEIGHT,
  HEIGHT_SHIFT,
  KIND_MASK,
  OPAQUE_CUBE,
  STILL_HEIGHT,
} from '../traits';
import { isEvenAcross, isEvenUp, lightFace } from './light';
import {
  appendRows,
  CELL_X,
  CELL_Y,
  CELL_Z,
  cellAt,
  EVEN_ACROSS,
  EVEN_UP,
  FACE_DROPS,
  FACE_LIGHT,
  LIGHT_OF_ROW,
  OPAQUE,
  OPEN,
  OPEN_FOURS,
  outward,
  PLANE,
  ROW_Y,
  ROW_Z,
  rowOf,
  ROWS,
  SMOOTHED,
  traitsAt,
} from './rows';

// @inline
function heightOf(traits: i32): i32 {
  return (traits >> HEIGHT_SHIFT) & 15;
}

function dropAtEdge(family: i32, first: i32): i32 {
  let height = 0;
  let sealed = true;
  for (let column = 0; column < 4; column++) {
    const cell = first + (column & 1) * CELL_X + (column >> 1) * CELL_Z;
    const here = traitsAt(cell);
    const above = traitsAt(cell + CELL_Y);
    if (here >>> FAMILY_SHIFT === family) {
      if (above >>> FAMILY_SHIFT === family) return 0;
      height = max(height, heightOf(here));
      sealed = sealed && heightOf(here) === STILL_HEIGHT && (above & KIND_MASK) === OPAQUE_CUBE;
    } else {
      sealed = sealed && (here & KIND_MASK) === OPAQUE_CUBE;
    }
  }
  return sealed ? 0 : FULL_HEIGHT - height;
}

// @inline
function hasOnlyAirAbove(cell: i32): bool {
  const first = VOXELS + cell + CELL_Y - CELL_X;
  return (load<u64>(first - CELL_Z) | load<u64>(first) | load<u64>(first + CELL_Z)) << 16 === 0;
}

/** The record's four `drop` fields for one face of a fluid cell. */
function fluidDrops(cell: i32, face: i32): i32 {
  if (face === 3) return 0;
  const own = traitsAt(cell);
  // The open sea, which is nearly all the fluid there is.
  if (heightOf(own) === STILL_HEIGHT && hasOnlyAirAbove(cell)) {
    return (FULL_HEIGHT - STILL_HEIGHT) * (face === 2 ? 0x1111 : 0x1100);
  }
  const outerSide = 1 - (face & 1);
  let drops = 0;
  for (let corner = face === 2 ? 0 : 2; corner < 4; corner++) {
    const x = face < 2 ? outerSide : corner & 1;
    const z = face < 2 ? corner & 1 : face === 2 ? corner >> 1 : outerSide;
    drops |= dropAtEdge(own >>> FAMILY_SHIFT, cell + (x - 1) * CELL_X + (z - 1) * CELL_Z) << (corner * 4);
  }
  return drops;
}

/**
 * Fills FACE_DROPS, FACE_LIGHT and the EVEN planes for a fluid's faces. Also takes out of OPEN the tops
 * that reach up to a block that covers them.
 */
export function shadeFluid(openEnd: i32, face: i32, lit: bool): void {
  const step = outward(face, CELL_X, CELL_Y, CELL_Z);
  const front = OPAQUE + outward(face, PLANE, ROW_Y, ROW_Z);
  let rowsEnd = ROWS;
  for (let at = OPEN_FOURS; at < openEnd; at += 4) {
    const entry = load<i32>(at);
    const faces = v128.load(rowOf(entry), OPEN);
    v128.store(rowOf(entry), faces, SMOOTHED);
    v128.store(rowOf(entry), faces, EVEN_ACROSS);
    v128.store(rowOf(entry), faces, EVEN_UP);
    rowsEnd = appendRows(rowsEnd, entry, faces);
  }
  for (let at = ROWS, to = 0; at < rowsEnd; at += 4) {
    const row = rowOf(load<i32>(at));
    store<i32>(row, to, LIGHT_OF_ROW);
    let evenAcross = 0;
    let evenUp = 0;
    for (let faces = load<i32>(row, OPEN); faces; faces &= faces - 1, to += 8) {
      const bit = faces & -faces;
      const cell = cellAt(row, ctz(faces));
      const other = traitsAt(cell + step);
      const drops = fluidDrops(cell, face);
      if (!drops && (other >> (COVERS_SHIFT + face)) & 1) {
        store<i32>(row, load<i32>(row, OPEN) ^ bit, OPEN);
        continue;
      }
      store<u16>(cell, drops, FACE_DROPS);
      let light: u64 = 0;
      if (lit) {
        // A surface under a roof takes the light of its own layer, and so may not match its neighbours.
        const roofed = (other & KIND_MASK) === OPAQUE_CUBE;
        light = lightFace(face >> 1, (roofed ? OPAQUE : front) + row, bit, cell, roofed ? 0 : step);
        store<u64>(to, light, FACE_LIGHT);
        if (roofed) continue;
      }
      if (isEvenAcross(drops, 4) && isEvenAcross(light, 16)) evenAcross |= bit;
      if (isEvenUp(drops, 4) && isEvenUp(light, 16)) evenUp |= bit;
    }
    store<i32>(row, evenAcross, EVEN_ACROSS);
    store<i32>(row, evenUp, EVEN_UP);
  }
}
