import { type Box, build, copyBlocks, openWorld, type Operation } from 'chunkwright';
import type { Report } from '../report.ts';

const REGION: Box = { min: [0, 0, 0], max: [100, 100, 100] };
const ROUNDS = 5;

/** The time that some work takes, and the longest that it keeps a timer waiting, in milliseconds. */
async function timed(work: () => Promise<unknown>): Promise<[total: number, stall: number]> {
  const started = performance.now();
  let [last, stall] = [started, 0];
  const look = (): void => {
    stall = Math.max(stall, performance.now() - last);
    last = performance.now();
  };
  const timer = setInterval(look);
  await work();
  clearInterval(timer);
  look();
  return [last - started, stall];
}

/** Tools on a million cells of the default terrain, which is loaded beforehand. */
export async function run(report: Report): Promise<void> {
  const world = await openWorld({ store: false });
  await world.loadRegion({ min: [-32, -32, -32], max: [160, 160, 128] });
  const model = await copyBlocks(world, REGION);
  const operations: Operation[] = [
    { tool: 'fill', region: REGION, block: 'bricks' },
    { tool: 'replace', region: REGION, from: ['stone'], block: 'glass' },
    { tool: 'hollow', region: REGION },
    { tool: 'paste', model, corner: [20, 40, 0], quarterTurns: 1, air: true },
    { tool: 'move', region: REGION, by: [20, 40, 0], flip: 'x' },
  ];
  const rows = [];
  for (const operation of operations) {
    const rounds = [];
    for (let round = 0; round < ROUNDS; round++) {
      rounds.push(await timed(() => build(world, operation)));
      world.history.undo();
    }
    const [total, stall] = [0, 1].map(
      (at) => rounds.map((times) => times[at]).sort((a, b) => a - b)[ROUNDS >> 1],
    );
    rows.push({ Tool: operation.tool, 'In all (ms)': total, 'Longest stall (ms)': stall });
  }
  await world.close();
  report.table(rows);
  report.atMost(
    'Longest stall ÷ time in all',
    Math.max(...rows.map((row) => row['Longest stall (ms)'] / row['In all (ms)'])),
    0.5,
  );
}
