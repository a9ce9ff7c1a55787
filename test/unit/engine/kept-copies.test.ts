import { expect, test } from 'vitest';
import { CopyLedger, surroundingsFrom } from '../../../src/engine/jobs/kept-copies.ts';
import { cellAt, withCell } from '../../../src/voxels/packed-cells.ts';
import { seededRandom } from '../../support/random.ts';

test('a worker sees the surroundings that the page meant, and gets most of them only once', () => {
  const random = seededRandom(1);
  const sections = Array.from({ length: 3000 }, (_, id) => (id % 5 ? withCell(0, 0, id) : id));
  const columns = Array.from({ length: 3000 }, (_, id) => Int32Array.of(id));
  const ledger = new CopyLedger();
  const outline = ({ blocks, heights }) =>
    [blocks.map((cells) => cellAt(cells, 0) + cellAt(cells, 1) / 2), heights].join();
  let [copies, sent] = [[], 0];
  for (let job = 0; job < 2500; job++) {
    // Mostly neighbours, and now and then one that is about to leave the ring.
    const pick = (list) =>
      list[Math.max(job - (random() < 0.02 ? 300 + random.int(200) : random.int(30)), 0)];
    const surroundings = {
      y: job,
      blocks: Array.from({ length: 27 }, () => pick(sections)),
      heights: Array.from({ length: 9 }, () => pick(columns)),
    };
    if (random() < 0.1)
      withCell(
        surroundings.blocks[0],
        1,
        cellAt(surroundings.blocks[0], 1) ? 0 : cellAt(surroundings.blocks[0], 0),
      );
    if (job === 2000) {
      ledger.clear();
      copies = [];
    }
    const message = structuredClone(ledger.describe(surroundings));
    sent += message.newCopies.length;
    expect(outline(surroundingsFrom(message, copies))).toBe(outline(surroundings));
  }
  expect(sent / 2500).toBeLessThan(3);
});

test('the new copies of a job never overwrite one that it needs', () => {
  const fresh = () => Array.from({ length: 9 }, (_, id) => Int32Array.of(id));
  for (let between = 980; between < 1030; between++) {
    const [ledger, copies, blocks] = [new CopyLedger(), [], Array(27).fill(withCell(0, 0, 7))];
    surroundingsFrom(ledger.describe({ y: 0, blocks, heights: fresh() }), copies);
    for (let turn = 0; turn < between; turn++) ledger.reserve();
    const seen = surroundingsFrom(ledger.describe({ y: 0, blocks, heights: fresh() }), copies);
    expect(seen.blocks[0]).toBe(blocks[0]);
  }
});
