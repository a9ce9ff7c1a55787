import { geometryTransferables } from '../../render/chunks/chunk-geometry.ts';
import { BlockRegistry } from '../../blocks/block-registry.ts';
import {
  bufferOf,
  type JobKind,
  type JobMessage,
  type JobReply,
  type JobResults,
  zeroStageTimes,
} from './job.ts';
import { JobRunner } from './job-runner.ts';

const blocks = new BlockRegistry();
const starting = JobRunner.create(blocks);
// Raised as an error event, so that the pool replaces this worker.
starting.catch(reportError);

function buffersOf(result: JobResults[JobKind]): ArrayBuffer[] {
  const cells = 'blocks' in result ? result.blocks : 'light' in result ? result.light : 0;
  const geometries = 'chunks' in result ? [...result.chunks, result.caps] : [];
  return [
    ...(typeof cells === 'number' ? [] : [cells.words.buffer]),
    ...geometries.flatMap((geometry) => (geometry ? geometryTransferables(geometry) : [])),
  ];
}

function answer(runner: JobRunner, { kind, job }: JobMessage['jobs'][number]): void {
  try {
    runner.times = zeroStageTimes();
    const [result, spent] = [runner.run(kind, job), bufferOf(job)];
    const transfer = [...buffersOf(result), ...(spent ? [spent] : [])];
    self.postMessage({ result, times: runner.times, spent } satisfies JobReply, { transfer });
  } catch (error) {
    self.postMessage({ error: String(error) } satisfies JobReply);
  }
}

self.addEventListener('message', async ({ data: { jobs, newBlocks } }: MessageEvent<JobMessage>) => {
  const runner = await starting;
  for (const block of newBlocks) {
    if (typeof block === 'string') blocks.idOrPlaceholder(block);
    else blocks.mirror(block);
  }
  for (const job of jobs) answer(runner, job);
});
