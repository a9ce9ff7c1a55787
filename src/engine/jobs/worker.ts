import { BlockRegistry } from '../../blocks/block-registry.ts';
import { geometryTransferables } from '../../render/chunks/chunk-geometry.ts';
import { type JobMessage, type JobReply, type SentJob, zeroStageTimes } from './job.ts';
import { JobRunner } from './job-runner.ts';
import { type Copy, surroundingsFrom } from './kept-copies.ts';

/** A message costs the page more than most results in it, so results gather for this long. */
const REPLY_MILLISECONDS = 4;

const blocks = new BlockRegistry();
const runner = new JobRunner(blocks);
const copies: Copy[] = [];

/** Adds the result's buffers to `transfer`. */
function run(sent: SentJob, transfer: ArrayBuffer[]): JobReply['results'][number] {
  if (sent.kind === 'pack') {
    const result = runner.run('pack', sent);
    // Cloned and not transferred: the jobs that light it will most likely come here too.
    if (typeof result.blocks !== 'number') copies[sent.slot] = result.blocks;
    return result;
  }
  const result =
    sent.kind === 'far'
      ? runner.run('far', sent)
      : runner.run('near', { ...sent, surroundings: surroundingsFrom(sent.surroundings, copies) });
  for (const geometry of result.chunks) if (geometry) transfer.push(...geometryTransferables(geometry));
  return result;
}

self.addEventListener('message', ({ data: { jobs, newBlocks } }: MessageEvent<JobMessage>) => {
  for (const recipe of newBlocks) blocks.repeat(recipe);
  if (jobs.length === 0) copies.length = 0;
  for (let next = 0; next < jobs.length;) {
    const [results, transfer]: [JobReply['results'], ArrayBuffer[]] = [[], []];
    const due = performance.now() + REPLY_MILLISECONDS;
    runner.times = zeroStageTimes();
    do {
      try {
        results.push(run(jobs[next++], transfer));
      } catch (error) {
        results.push(String(error));
      }
    } while (next < jobs.length && performance.now() < due);
    self.postMessage({ results, times: runner.times } satisfies JobReply, { transfer });
  }
});
