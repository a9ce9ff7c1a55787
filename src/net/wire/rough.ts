/*
 * A far section travels roughly: for each coarse cell, only what the far view's vote would ask of it. That
 * is three grids of (32 / step)³ cells, one after the other in a section's runs:
 *
 *    walls: half a wall's worth of a block, or mostly air │ poles: a pole's worth │ lamps: the brightest
 *
 * The client turns each into just enough blocks to win the same vote, at this step and at coarser ones.
 */
import { indexInSection, SECTION_VOLUME } from '../../base/space.ts';
import type { BlockRegistry } from '../../blocks/block-registry.ts';
import { brightnessOf, isSlight } from '../../terrain/coarse-edits.ts';
import { encodeRuns, forEachInRuns, type Runs, UNEDITED } from '../../voxels/runs.ts';

const [WALLS, POLES, LAMPS] = [0, 1, 2];
/** Room for the finest grid, of 16³. */
const GRID = 4096;

let scratch: Uint16Array | undefined;
const blankCells = (): Uint16Array => (scratch ??= new Uint16Array(SECTION_VOLUME)).fill(UNEDITED);

/** How many lamps make one in a coarse cell. */
const lampsOf = (step: number): number => Math.ceil(step / 8);

export function roughen(runs: Runs, step: number, blocks: BlockRegistry): Runs {
  const [shift, side] = [Math.log2(step), 32 / step];
  const [placed, dug, lead, candidate, lamps] = Array.from({ length: 5 }, () => new Int32Array(side ** 3));
  const cells = blankCells();
  for (let run = 0; run < runs.length; run += 3) {
    const id = blocks.get(runs[run + 2]).soaked?.dryId ?? runs[run + 2];
    const [brightness, isTooSmall] = [brightnessOf(blocks.get(id)), isSlight(blocks.get(id))];
    for (let index = runs[run], end = index + runs[run + 1], count = 0; index < end; index += count) {
      count = Math.min(end - index, step - (index & (step - 1)));
      const cell =
        ((index & 31) >> shift) + side * ((((index >> 5) & 31) >> shift) + side * (index >> (10 + shift)));
      if (brightness > 0) {
        const lamp = cells[LAMPS * GRID + cell];
        if (lamp === UNEDITED || brightness > brightnessOf(blocks.get(lamp))) cells[LAMPS * GRID + cell] = id;
        lamps[cell] += count;
      }
      if (id === 0) dug[cell] += count;
      if (id === 0 || isTooSmall) continue;
      placed[cell] += count;
      lead[cell] += candidate[cell] === id ? count : -count;
      if (lead[cell] >= 0) continue;
      candidate[cell] = id;
      lead[cell] = -lead[cell];
    }
  }
  for (let cell = 0; cell < placed.length; cell++) {
    if (placed[cell] * 2 >= step * step) cells[WALLS * GRID + cell] = candidate[cell];
    else {
      if (dug[cell] * 2 > step ** 3) cells[WALLS * GRID + cell] = 0;
      if (placed[cell] >= step) cells[POLES * GRID + cell] = candidate[cell];
    }
    if (lamps[cell] < lampsOf(step)) cells[LAMPS * GRID + cell] = UNEDITED;
  }
  return encodeRuns(cells);
}

/** Runs that look, from afar, like those that the rough ones were made of. */
export function likenessOf(rough: Runs, step: number): Runs {
  const side = 32 / step;
  const cells = blankCells();
  forEachInRuns(rough, (index, id) => {
    const [grid, cell] = [Math.floor(index / GRID), index % GRID];
    if (grid > LAMPS || cell >= side ** 3) return;
    const corner = indexInSection(
      (cell % side) * step,
      Math.floor(cell / side ** 2) * step,
      (Math.floor(cell / side) % side) * step,
    );
    const fillRow = (layer: number, row: number, length: number): unknown =>
      cells.fill(id, corner + (layer << 10) + (row << 5), corner + (layer << 10) + (row << 5) + length);
    if (grid === LAMPS) return void fillRow(step - 1, 0, lampsOf(step));
    const [layers, rows] = [id === 0 ? step : 1, grid === WALLS ? step : 1];
    for (let layer = 0; layer < layers; layer++)
      for (let row = 0; row < rows; row++) fillRow(layer, row, step);
  });
  return encodeRuns(cells);
}
