import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { createFlatGenerator, MemoryStore, openWorld, type World } from 'chunkwright';
import { seededRandom } from '../../test/support/random.ts';
import type { Report } from '../report.ts';

const SECTIONS = 100_000;

async function liveBytes(): Promise<number> {
  setFlagsFromString('--expose-gc');
  for (let round = 0; round < 6; round++) await setImmediate(runInNewContext('gc')());
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** One edit in each section, which is the worst case. */
function* scatteredCells(): Generator<[number, number, number]> {
  const random = seededRandom(1);
  const far = (): number => random.int(2_000_000) - 1_000_000;
  for (let edit = 0; edit < SECTIONS; edit++) yield [far(), random.int(256), far()];
}

async function timed<Result>(work: () => Result | Promise<Result>): Promise<[Result, number]> {
  const started = performance.now();
  return [await work(), performance.now() - started];
}

async function build(store: MemoryStore | false): Promise<World> {
  const world = await openWorld({ store, id: 'home', generator: createFlatGenerator() });
  for (const cell of scatteredCells()) world.setBlock(...cell, 3, { undoable: false });
  await world.flush().catch(() => {});
  return world;
}

export async function run(report: Report): Promise<void> {
  const store = new MemoryStore();
  const [built, building] = await timed(() => build(store));
  await built.close();
  const stored = await store
    .read('home')
    .then((records) => [...records.values()].reduce((sum, { length }) => sum + length, 0));

  // What the first opening lets go of, or compiles, is not the world's.
  await (await openWorld({ store, id: 'home' })).close();
  const empty = await liveBytes();
  const [opened, opening] = await timed(() => openWorld({ store, id: 'home' }));
  const afterOpening = await liveBytes();
  const [, reading] = await timed(() => {
    for (const cell of scatteredCells())
      if (opened.getBlock(...cell) !== 3) throw new Error('An edit was lost.');
  });
  const afterReading = await liveBytes();
  const unsaved = await build(false);
  const afterEditing = await liveBytes();
  // Used here, so that none is collected between two readings.
  await Promise.all([built.close(), opened.close(), unsaved.close()]);

  const rows = [
    ['opening', opening, afterOpening - empty],
    ['reading every edit', reading, afterReading - empty],
    ['editing and saving', building, afterEditing - afterReading],
  ] as const;
  report.row('Stored bytes a section, without keys', stored / SECTIONS);
  report.table(
    rows.map(([task, time, bytes]) => ({
      After: task,
      'µs a section': (1000 * time) / SECTIONS,
      'Bytes a section': bytes / SECTIONS,
    })),
  );
  for (const [task, , bytes] of rows)
    report.atMost(`Memory ÷ stored bytes, after ${task}`, bytes / stored, 2);
}
