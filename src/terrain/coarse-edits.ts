import type { BlockRegistry } from '../blocks/block-registry.ts';
import type { BlockState } from '../blocks/block-state.ts';
import type { SectionRuns } from '../voxels/runs.ts';
import type { VolumeRequest } from './generator.ts';

const FULL_SKY = 0xf000;
/** Beyond this step, a cell needs several lamps to look like one. */
const STEP_OF_ONE_LAMP = 8;

export const brightnessOf = ({ light }: BlockState): number => light[0] + light[1] + light[2];

/** Plants, torches, fences and carpets would be far too large as a coarse cell. */
export function isSlight({ shape, boxes, invisible }: BlockState): boolean {
  const volumes = boxes.map(({ min, max }) => (max[0] - min[0]) * (max[1] - min[1]) * (max[2] - min[2]));
  return (
    invisible || shape === 'cross' || (shape === 'boxes' && volumes.reduce((sum, part) => sum + part) < 0.25)
  );
}

/**
 * Lays edits over a coarse volume. A cell takes the commonest placed block once it holds half a wall's
 * worth of them, so that hollow buildings stay visible, and in the open once it holds a pole's worth. It is
 * emptied when most of it was dug out. Returns the volume's light, if any of the edits shines.
 */
export function applyCoarseEdits(
  { origin, size, step }: VolumeRequest,
  voxels: Uint16Array,
  edits: readonly SectionRuns[],
  blocks: BlockRegistry,
): Uint16Array | undefined {
  if (edits.length === 0) return undefined;
  const placed = new Int32Array(voxels.length);
  const dug = new Int32Array(voxels.length);
  // A running majority vote needs just a candidate and its lead for each cell.
  const candidate = new Uint16Array(voxels.length);
  const lead = new Int32Array(voxels.length);
  const lamps = new Map<number, { brightest: BlockState; count: number }>();
  const slight: boolean[] = [];
  const shift = Math.log2(step);

  for (const section of edits) {
    const { runs } = section;
    for (let run = 0; run < runs.length; run += 3) {
      const id = blocks.get(runs[run + 2]).soaked?.dryId ?? runs[run + 2];
      const state = blocks.get(id);
      const shines = brightnessOf(state) > 0;
      if ((slight[id] ??= isSlight(state)) && !shines) continue;
      for (let index = runs[run], end = index + runs[run + 1], count = 0; index < end; index += count) {
        count = Math.min(end - index, Math.min(step, 32) - (index & 31 & (step - 1)));
        const x = (section.x * 32 + (index & 31) - origin[0]) >> shift;
        const y = (section.y * 32 + (index >> 10) - origin[1]) >> shift;
        const z = (section.z * 32 + ((index >> 5) & 31) - origin[2]) >> shift;
        if (Math.min(x, y, z) < 0 || Math.max(x, y, z) >= size) continue;
        const cell = x + size * (z + size * y);
        if (shines) {
          const lamp = lamps.get(cell) ?? lamps.set(cell, { brightest: state, count: 0 }).get(cell)!;
          if (brightnessOf(state) > brightnessOf(lamp.brightest)) lamp.brightest = state;
          lamp.count += count;
        }
        if (id === 0) dug[cell] += count;
        if (id === 0 || slight[id]) continue;
        placed[cell] += count;
        lead[cell] += candidate[cell] === id ? count : -count;
        if (lead[cell] < 0) {
          candidate[cell] = id;
          lead[cell] = -lead[cell];
        }
      }
    }
  }

  const isOpen = (id: number): boolean => !blocks.get(id).solid;
  for (let cell = 0; cell < voxels.length; cell++) {
    const isPole = placed[cell] >= step && isOpen(voxels[cell]) && !isOpen(candidate[cell]);
    if (isPole || placed[cell] * 2 >= step * step) voxels[cell] = candidate[cell];
    else if (dug[cell] * 2 > step ** 3) voxels[cell] = 0;
  }
  if (lamps.size === 0) return undefined;

  const light = new Uint16Array(voxels.length).fill(FULL_SKY);
  for (const [cell, { brightest, count }] of lamps) {
    // A torch stands in an empty cell, but would leave a hole in a wall.
    const shows = brightest.shape === 'cube' ? count * STEP_OF_ONE_LAMP >= step : voxels[cell] === 0;
    if (shows) voxels[cell] = brightest.id;
    shineAround(light, size, cell, brightest, step);
  }
  return light;
}

/** Lights a cell and the 26 around it. Walls are ignored: from afar, light in a house shows at its windows. */
function shineAround(light: Uint16Array, size: number, cell: number, lamp: BlockState, step: number): void {
  const [x, y, z] = [cell % size, Math.floor(cell / size ** 2), Math.floor(cell / size) % size];
  for (let around = 0; around < 27; around++) {
    const dx = (around % 3) - 1;
    const dy = Math.floor(around / 9) - 1;
    const dz = (Math.floor(around / 3) % 3) - 1;
    if (Math.min(x + dx, y + dy, z + dz) < 0 || Math.max(x + dx, y + dy, z + dz) >= size) continue;
    const at = cell + dx + size * (dz + size * dy);
    const loss = ((Math.abs(dx) + Math.abs(dy) + Math.abs(dz)) * Math.min(step, 4)) >> 1;
    for (let channel = 0, shift = 8; channel < 3; channel++, shift -= 4) {
      const gain = lamp.light[channel] - loss - ((light[at] >> shift) & 15);
      if (gain > 0) light[at] += gain << shift;
    }
  }
}
