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
