// `npm run soak`: flies 10,000 blocks while editing and changing parameters, then looks for leaks and lost edits.
import { memoryOf, withBuiltPage } from './built-page.ts';
import { Report } from './report.ts';

const LEGS = 100;
const LEG_BLOCKS = 100;
const WARM_UP_LEGS = 20;
const MAX_MINUTES = 20;

/** Runs in the page. Flies some legs eastwards, then returns to the start so that memory is always measured on one view. */
async function fly({ firstLeg, lastLeg, legBlocks }) {
  const settings = [
    { chunkSize: 16, mesher: 'culled' },
    { chunkSize: 8, mesher: 'greedy', ambientOcclusion: false },
    { chunkSize: 32, ambientOcclusion: true, viewDistance: 256 },
    { viewDistance: 64, generation: 'cpu' },
    { generation: 'gpu' },
  ];
  const { world, blocks, generator } = engine;
  for (let leg = firstLeg; leg < lastLeg; leg++) {
    engine.configure(settings[leg % settings.length]);
    for (let step = 0; step < 10; step++) {
      const x = leg * legBlocks + (step * legBlocks) / 10;
      engine.teleport(x, 70, 0);
      const [y, z, id] = [40 + ((x * 7) % 50), (x % 23) - 11, blocks.id(step % 3 ? 'bricks' : 'lamp')];
      if (step === 0) world.fill({ min: [x, y, z], max: [x + 8, y + 8, z + 8] }, id);
      else world.setBlock(x, y, z, id);
      edits.push([x, y, z, blocks.get(id).name]);
      await engine.nextFrame();
    }
    await engine.whenIdle();
    if (leg % 5 === 4) {
      await engine.setGenerator(createTerrainGenerator({ ...generator.parameters, height: 60 + leg }));
      await engine.nextFrame();
      await engine.setGenerator(generator);
    }
  }
  engine.teleport(0, 70, 0);
  await engine.whenIdle();
  await engine.flush();
}

/** Runs in the page. Counts the edits that a new engine does not find in the save. */
async function countLostEdits() {
  engine.dispose();
  await start({ store: undefined, viewDistance: 16 });
  let lost = 0;
  for (const [x, y, z, name] of edits) {
    await engine.whenLoaded({ min: [x, y, z], max: [x + 1, y + 1, z + 1] });
    if (engine.blocks.get(engine.world.getBlock(x, y, z)).name !== name) lost++;
  }
  return { lost, made: edits.length };
}

setTimeout(() => {
  throw new Error(`The soak did not finish in ${MAX_MINUTES} minutes.`);
}, MAX_MINUTES * 60_000).unref();

const report = new Report();
await withBuiltPage(async (open) => {
  const page = await open();
  await page.setViewportSize({ width: 320, height: 180 });
  await page.evaluate(async () => {
    window.edits = [];
    await start({ store: undefined, viewDistance: 64, detailDistance: 64 });
  });
  const rows = [];
  for (let firstLeg = 0; firstLeg < LEGS; firstLeg += WARM_UP_LEGS) {
    const lastLeg = firstLeg + WARM_UP_LEGS;
    await page.evaluate(fly, { firstLeg, lastLeg, legBlocks: LEG_BLOCKS });
    const { heap, gpu } = await memoryOf(page);
    rows.push({ blocks: lastLeg * LEG_BLOCKS, 'heaps MiB': heap, 'GPU MiB': gpu });
    report.row('Flown', lastLeg * LEG_BLOCKS, 'blocks');
  }
  report.table(rows);
  for (const column of ['heaps MiB', 'GPU MiB']) {
    report.atMost(`${column} at the end against after warm-up`, rows.at(-1)[column] / rows[0][column], 1.1);
  }
  const { lost, made } = await page.evaluate(countLostEdits);
  report.atMost(`Edits lost, of ${made}`, lost, 0, '');
});
if (report.missed.length > 0) process.exitCode = 1;
