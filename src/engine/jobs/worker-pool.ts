import type { BlockDefinition } from '../../blocks/block-definition.ts';
import type { BlockRegistry } from '../../blocks/block-registry.ts';
import { BufferPool } from './buffer-pool.ts';
import {
  bufferOf,
  type JobKind,
  type JobMessage,
  type JobReply,
  type JobResults,
  type Jobs,
  type StageTimes,
} from './job.ts';
import type { JobRunner } from './job-runner.ts';

/** Enough to keep a worker busy while the main thread draws a frame. */
const JOBS_PER_WORKER = 24;
/** A worker that was killed from outside sends no event, so this many silent seconds count as death. */
const MAX_SILENT_SECONDS = 8;
const DEATHS_PER_WORKER = 3;

/** A job's result, the error that it threw, or 'lost' if its worker died and it should be tried again. */
export type Outcome<Kind extends JobKind> = JobResults[Kind] | Error | 'lost';

export interface PoolOptions {
  readonly size: number;
  readonly blocks: BlockRegistry;
  /** Does the jobs when there are no workers, and collects the times of all. */
  readonly runner: JobRunner;
  readonly spawn: () => Worker;
  readonly notify: (message: string) => void;
}

interface Slot {
  readonly worker: Worker;
  readonly waiting: ((outcome: Outcome<JobKind>) => void)[];
  readonly unsent: JobMessage['jobs'][number][];
  blockCount: number;
  silentSeconds: number;
}

/** Hands jobs to workers and replaces those that die. If they keep dying, the main thread takes over. */
export class WorkerPool {
  readonly buffers = new BufferPool();

  readonly #options: PoolOptions;
  readonly #slots = new Set<Slot>();
  readonly #watchdog = setInterval(() => {
    this.#checkSilence();
    this.buffers.trim();
  }, 1000);
  #deaths = 0;

  constructor(options: PoolOptions) {
    this.#options = options;
    for (let count = 0; count < options.size; count++) this.#spawn();
  }

  /** How many jobs are worth having under way. */
  get capacity(): number {
    return Math.max(this.#slots.size, 1) * JOBS_PER_WORKER;
  }

  /** The job goes out at the next `send`. Without a worker, the job is done and answered before this returns. */
  run<Kind extends JobKind>(kind: Kind, job: Jobs[Kind], answer: (outcome: Outcome<Kind>) => void): void {
    let slot: Slot | undefined;
    for (const other of this.#slots) if (!slot || other.waiting.length < slot.waiting.length) slot = other;
    if (!slot) return answer(this.runHere(kind, job));

    slot.unsent.push({ kind, job });
    slot.waiting.push(answer as Slot['waiting'][number]);
  }

  /** Sends the jobs that have gathered, in one message for each worker. */
  send(): void {
    const { blocks } = this.#options;
    for (const slot of this.#slots) {
      if (slot.unsent.length === 0) continue;
      const message: JobMessage = {
        jobs: slot.unsent.splice(0),
        newBlocks: blocksFrom(slot.blockCount, blocks),
      };
      slot.worker.postMessage(
        message,
        message.jobs.flatMap(({ job }) => bufferOf(job) ?? []),
      );
      slot.blockCount = blocks.count;
    }
  }

  runHere<Kind extends JobKind>(kind: Kind, job: Jobs[Kind]): Outcome<Kind> {
    try {
      return this.#options.runner.run(kind, job);
    } catch (error) {
      return error instanceof Error ? error : new Error(String(error));
    }
  }

  dispose(): void {
    clearInterval(this.#watchdog);
    for (const { worker } of this.#slots) stop(worker);
    this.#slots.clear();
    this.buffers.clear();
  }

  #spawn(): void {
    try {
      const slot: Slot = {
        worker: this.#options.spawn(),
        waiting: [],
        unsent: [],
        blockCount: 1,
        silentSeconds: 0,
      };
      slot.worker.onmessage = ({ data }: MessageEvent<JobReply>) => this.#receive(slot, data);
      slot.worker.onmessageerror = () => this.#bury(slot, 'its answer could not be read');
      slot.worker.onerror = (event) => {
        event.preventDefault();
        this.#bury(
          slot,
          event.message || 'it could not be loaded: allow worker-src blob:, or check workerUrl',
        );
      };
      this.#slots.add(slot);
    } catch (error) {
      this.#options.notify(`A worker could not be started (${error}), so loading is slower.`);
    }
  }

  #receive(slot: Slot, reply: JobReply): void {
    slot.silentSeconds = 0;
    if ('times' in reply) {
      if (reply.spent) this.buffers.give(reply.spent);
      const { times } = this.#options.runner;
      for (const stage of Object.keys(times) as (keyof StageTimes)[]) times[stage] += reply.times[stage];
    }
    slot.waiting.shift()?.('error' in reply ? new Error(reply.error) : reply.result);
  }

  // Counts the timer's calls and not the clock, which also runs while the whole page is frozen.
  #checkSilence(): void {
    for (const slot of this.#slots) {
      if (slot.waiting.length > 0 && ++slot.silentSeconds > MAX_SILENT_SECONDS)
        this.#bury(slot, 'it stopped answering');
    }
  }

  #bury(slot: Slot, cause: string): void {
    if (!this.#slots.delete(slot)) return;
    stop(slot.worker);
    const isReplaced = ++this.#deaths <= DEATHS_PER_WORKER * this.#options.size;
    this.#options.notify(
      `A worker died (${cause}). ${isReplaced ? 'It was replaced.' : 'Loading goes on without it.'}`,
    );
    if (isReplaced) this.#spawn();
    for (const answer of slot.waiting) answer('lost');
  }
}

function stop(worker: Worker): void {
  worker.onmessage = worker.onmessageerror = worker.onerror = null;
  worker.terminate();
}

function blocksFrom(firstId: number, blocks: BlockRegistry): (BlockDefinition | string)[] {
  const added: (BlockDefinition | string)[] = [];
  for (let id = firstId; id < blocks.count; id++) {
    const { baseId, name, definition } = blocks.get(id);
    // Workers draw nothing, so textures stay behind.
    if (id === baseId) added.push(blocks.isPlaceholder(id) ? name : { ...definition, textures: undefined });
  }
  return added;
}
