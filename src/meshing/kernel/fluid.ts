// The kernel's twin of ../fluid-surface.ts, which explains the rule.
import { FAMILY_SHIFT, FULL_HEIGHT, HEIGHT_SHIFT, KIND_MASK, OPAQUE_CUBE, STILL_HEIGHT } from '../traits';
import { VOXELS } from '../kernel-memory';
import { CELL_X, CELL_Y, CELL_Z, traitsAt } from './rows';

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
export function fluidDrops(cell: i32, face: i32): i32 {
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
