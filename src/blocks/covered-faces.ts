import type { Box } from '../base/space.ts';
import type { BlockState } from './block-state.ts';

/** Turning a box rounds its sides, so lengths closer than this count as equal. */
const SLIVER = 1e-9;

const known = /* @__PURE__ */ new WeakMap<BlockState, number>();

/** A bit for each face of its cell that a block closes wholly with opaque boxes: one for a slab, two for stairs. */
export function coveredFaces(state: BlockState): number {
  return state.transparency === 'opaque' ? wholeFaces(state) : 0;
}

/** The same for glass as for stone: the faces that hold a torch, or keep water out. */
export function wholeFaces(state: BlockState): number {
  if (!known.has(state)) known.set(state, state.shape === 'cross' ? 0 : facesClosedBy(state.boxes));
  return known.get(state)!;
}

function facesClosedBy(boxes: readonly Box[]): number {
  let faces = 0;
  for (let face = 0; face < 6; face++) {
    const axis = face >> 1;
    const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
    const touching = boxes.filter(({ min, max }) => (face & 1 ? min[axis] === 0 : max[axis] === 1));
    // A gap's lowest corner lies on the cell's edge or on the upper edge of a box, along both axes.
    const starts = (along: number): number[] =>
      [0, ...touching.map(({ max }) => max[along])].map((at) => at + SLIVER).filter((at) => at < 1);
    const isCovered = (a: number, b: number): boolean =>
      touching.some(({ min, max }) => min[u] < a && a < max[u] && min[v] < b && b < max[v]);
    if (starts(u).every((a) => starts(v).every((b) => isCovered(a, b)))) faces |= 1 << face;
  }
  return faces;
}
