import type { BlockRegistry } from '../blocks/block-registry.ts';
import type { SectionRuns } from '../voxels/runs.ts';
import type { VolumeRequest } from './generator.ts';

/**
 * Lays edits over a coarse volume. A cell takes the commonest placed block once it holds half a wall's
 * worth of them, so that hollow buildings stay visible; it is emptied when most of it was dug out.
 */
export function applyCoarseEdits(
  { origin, size, step }: VolumeRequest,
  voxels: Uint16Array,
  edits: readonly SectionRuns[],
  blocks: BlockRegistry,
): void {
  if (edits.length === 0) return;
  const placed = new Int32Array(voxels.length);
  const dug = new Int32Array(voxels.length);
  // A running majority vote needs just a candidate and its lead for each cell.
  const candidate = new Uint16Array(voxels.length);
  const lead = new Int32Array(voxels.length);
  const shift = Math.log2(step);

  for (const section of edits) {
    const { runs } = section;
    for (let run = 0; run < runs.length; run += 3) {
      const id = runs[run + 2];
      const { shape } = blocks.get(id);
      if (shape === 'cross') continue;
      for (let index = runs[run], end = index + runs[run + 1], count = 0; index < end; index += count) {
        count = Math.min(end - index, Math.min(step, 32) - (index & 31 & (step - 1)));
        const x = (section.x * 32 + (index & 31) - origin[0]) >> shift;
        const y = (section.y * 32 + (index >> 10) - origin[1]) >> shift;
        const z = (section.z * 32 + ((index >> 5) & 31) - origin[2]) >> shift;
        if (Math.min(x, y, z) < 0 || Math.max(x, y, z) >= size) continue;
        const cell = x + size * (z + size * y);
        if (id === 0) {
          dug[cell] += count;
          continue;
        }
        placed[cell] += count;
        lead[cell] += candidate[cell] === id ? count : -count;
        if (lead[cell] < 0) {
          candidate[cell] = id;
          lead[cell] = -lead[cell];
        }
      }
    }
  }

  for (let cell = 0; cell < voxels.length; cell++) {
    if (placed[cell] * 2 >= step * step) voxels[cell] = candidate[cell];
    else if (dug[cell] * 2 > step ** 3) voxels[cell] = 0;
  }
}
