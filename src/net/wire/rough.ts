/*
 * A far section travels roughly: for each coarse cell, only what the far view's vote would ask of it. That
 * is three grids of (32 / step)³ cells, one after the other in a section's runs:
 *
 *    walls: half a wall's worth of a block, or mostly air │ poles: a pole's worth │ lamps: the brightest
 *
 * The client turns each into just enough blocks to win the same vote, at this step and at coarser ones.
 */
import { indexInSection } from '../../base/space.ts';
import type { BlockRegistry } from '../../blocks/block-registry.ts';
import { brightnessOf, isSlight } from '../../terrain/coarse-edits.ts';
import { forEachInRuns, type Runs, RunWriter } from '../../voxels/runs.ts';

const [WALLS, POLES, LAMPS] = [0, 1, 2];
/** Room for the finest grid, of 16³. */
const GRID = 4096;

/** How many lamps make one in a coarse cell. */
const lampsOf = (step: number): number => Math.ceil(step / 8);

export function roughen(runs: Runs, step: number, blocks: BlockRegistry): Runs {
  const [shift, side] = [Math.log2(step), 32 / step];
  const [placed, dug, lead, candidate, lamps, brightest] = Array.from(
    { length: 6 },
    () => new Int32Array(side ** 3),
  );
  for (let run = 0; run < runs.length; run += 3) {
    const id = blocks.get(runs[run + 2]).soaked?.dryId ?? runs[run + 2];
    const [brightness, isTooSmall] = [brightnessOf(blocks.get(id)), isSlight(blocks.get(id))];
    for (let index = runs[run], end = index + runs[run + 1], count = 0; index < end; index += count) {
      count = Math.min(end - index, step - (index & (step - 1)));
      const cell =
        ((index & 31) >> shift) + side * ((((index >> 5) & 31) >> shift) + side * (index >> (10 + shift)));
      if (brightness > 0) lamps[cell] += count;
      if (brightness > 0 && brightness > brightnessOf(blocks.get(brightest[cell]))) brightest[cell] = id;
      if (id === 0) dug[cell] += count;
      if (id === 0 || isTooSmall) continue;
      placed[cell] += count;
      lead[cell] += candidate[cell] === id ? count : -count;
      if (lead[cell] >= 0) continue;
      candidate[cell] = id;
      lead[cell] = -lead[cell];
    }
  }
  const writer = new RunWriter();
  const isWall = (cell: number): boolean => placed[cell] * 2 >= step * step;
  placed.forEach((_, cell) => {
    if (isWall(cell) || dug[cell] * 2 > step ** 3)
      writer.add(WALLS * GRID + cell, 1, isWall(cell) ? candidate[cell] : 0);
  });
  placed.forEach(
    (count, cell) => count >= step && !isWall(cell) && writer.add(POLES * GRID + cell, 1, candidate[cell]),
  );
  lamps.forEach(
    (count, cell) => count >= lampsOf(step) && writer.add(LAMPS * GRID + cell, 1, brightest[cell]),
  );
  return writer.finish();
}

/** Runs that look, from afar, like those that the rough ones were made of. They are in no order, and only fit to be counted. */
export function likenessOf(rough: Runs, step: number): Runs {
  const side = 32 / step;
  const writer = new RunWriter();
  forEachInRuns(rough, (index, id) => {
    const [grid, cell] = [Math.floor(index / GRID), index % GRID];
    if (grid > LAMPS || cell >= side ** 3) return;
    const corner =
      step * indexInSection(cell % side, Math.floor(cell / side ** 2), Math.floor(cell / side) % side);
    const [layers, rows] = [id === 0 ? step : 1, grid === WALLS ? step : 1];
    for (let layer = 0; layer < layers; layer++)
      for (let row = 0; row < rows; row++)
        writer.add(corner + indexInSection(0, layer, row), grid === LAMPS ? lampsOf(step) : step, id);
  });
  return writer.finish();
}
