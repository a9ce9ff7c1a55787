import { geometryTransferables } from '../../render/chunk-geometry.ts';
import { BlockRegistry } from '../../voxels/block-registry.ts';
import { type JobKind, type JobMessage, type JobReply, type JobResults, zeroStageTimes } from './job.ts';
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

self.addEventListener('message', async ({ data: { kind, job, newBlocks } }: MessageEvent<JobMessage>) => {
  const runner = await starting;
  try {
    for (const block of newBlocks) {
      if (typeof block === 'string') blocks.idOrPlaceholder(block);
      else blocks.mirror(block);
    }
    runner.times = zeroStageTimes();
    const result = runner.run(kind, job);
    self.postMessage({ result, times: runner.times } satisfies JobReply, { transfer: buffersOf(result) });
  } catch (error) {
    self.postMessage({ error: String(error) } satisfies JobReply);
  }
});
