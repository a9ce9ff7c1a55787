import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { VoxelModel } from 'chunkwright';
import { readModel, writeGlb, writeLitematic, writeSchem, writeVox } from 'chunkwright/formats';
import type { Report } from '../report.ts';
import { medianTimes } from '../timing.ts';

const MAX_GROWTH = 12;
const [WIDTH, HEIGHT] = [128, 64];
const COLORS = ['#4c8a32', '#7a5534', '#808080', '#d8cb9b'];

/** Rolling ground that repeats every 64 blocks along z, so that ten times the depth is ten times everything. */
function hills(depth: number): VoxelModel {
  const model = new VoxelModel([WIDTH, HEIGHT, depth]);
  for (const color of COLORS) model.addBlock({ name: color, color });
  for (let z = 0; z < depth; z++) {
    for (let x = 0; x < WIDTH; x++) {
      const top = 36 + 14 * Math.sin(x / 9) + 12 * Math.sin(((z % 64) * Math.PI) / 32 + x / 17);
      for (let y = 0; y < top; y++) model.set(x, y, z, 1 + ((y >> 2) % COLORS.length));
    }
  }
  return model;
}

async function filesOf(
  model: VoxelModel,
): Promise<{ model: VoxelModel } & Record<'vox' | 'schem' | 'litematic', Uint8Array>> {
  const [schem, litematic] = [await writeSchem(model), await writeLitematic(model)];
  return { model, vox: writeVox(model).data, schem: schem.data, litematic: litematic.data };
}

/** The yardstick: the least that any reader or writer has to do. */
function copyOf(model: VoxelModel): VoxelModel {
  const copy = new VoxelModel(model.size);
  for (const block of model.palette) copy.addBlock(block);
  model.forEach((x, y, z, value) => copy.set(x, y, z, value));
  return copy;
}

type Files = Awaited<ReturnType<typeof filesOf>>;
type Task = (files: Files, onProgress?: () => void) => unknown;

/** Each with the most time that it may take, in copies of the model, and the most memory, in bytes a voxel. */
const TASKS: Record<string, [Task, number, number]> = {
  'read .vox': [(files, onProgress) => readModel(files.vox, { onProgress }), 3.2, 4],
  'read .schem': [(files, onProgress) => readModel(files.schem, { onProgress }), 5, 6.3],
  'read .litematic': [(files, onProgress) => readModel(files.litematic, { onProgress }), 4.5, 4.9],
  'write .vox': [(files, onProgress) => writeVox(files.model, { onProgress }), 3, 5.3],
  'write .schem': [(files, onProgress) => writeSchem(files.model, { onProgress }), 3.9, 2.3],
  'write .litematic': [(files, onProgress) => writeLitematic(files.model, { onProgress }), 3.3, 0.9],
  'write GLB': [(files, onProgress) => writeGlb(files.model, { onProgress }), 14, 17],
};

/** The most live memory, in MiB, at a few moments of the work and with its result. */
async function peakMemory(task: Task, files: Files, collect: () => void): Promise<number> {
  const live = (): number => {
    // The second collection waits for the first to free its array buffers.
    collect();
    collect();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return heapUsed + arrayBuffers;
  };
  // Results are held only here, because a variable of this function could keep the first alive.
  const held: unknown[] = [];
  const runAndHold = async (onProgress: () => void): Promise<void> => {
    held.push(await task(files, onProgress));
    await setImmediate();
  };
  let reports = 0;
  await runAndHold(() => reports++);
  held.pop();
  await setImmediate();
  const stride = Math.ceil(reports / 4);
  const before = live();
  let peak = 0;
  await runAndHold(() => {
    if (--reports % stride <= 1) peak = Math.max(peak, live());
  });
  peak = Math.max(peak, live());
  held.pop();
  await setImmediate();
  // Either reading at rest may still count an earlier result, so the lower one is the baseline.
  return (peak - Math.min(before, live())) / 2 ** 20;
}

export async function run(report: Report): Promise<void> {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  const [small, large] = [await filesOf(hills(128)), await filesOf(hills(1280))];
  report.note(`Models of ${small.model.voxelCount} and ${large.model.voxelCount} voxels.\n`);

  const rows = [];
  for (const [name, [task]] of Object.entries(TASKS)) {
    const times = await medianTimes(
      { small: () => task(small), large: () => task(large), copy: () => copyOf(large.model) },
      { rounds: 3 },
    );
    rows.push({
      task: name,
      ms: times.small,
      'ms, 10×': times.large,
      copies: times.large / times.copy,
      MiB: await peakMemory(task, small, collect),
      'MiB, 10×': await peakMemory(task, large, collect),
    });
  }
  report.table(rows);
  for (const row of rows) {
    const [, copies, bytes] = TASKS[row.task];
    report.atMost(`${row.task}, time over a copy's`, row.copies, copies);
    report.atMost(
      `${row.task}, memory a voxel`,
      (row['MiB, 10×'] * 2 ** 20) / large.model.voxelCount,
      bytes,
      ' bytes',
    );
    report.atMost(`${row.task}, time for 10× the voxels`, row['ms, 10×'] / row.ms, MAX_GROWTH);
    report.atMost(`${row.task}, memory for 10× the voxels`, row['MiB, 10×'] / row.MiB, MAX_GROWTH);
  }
}
