import type { BlockRegistry } from '../../blocks/block-registry.ts';
import type { GridPoint } from '../../voxels/grid-map.ts';
import type { JobKind, JobMessage, JobReply, JobResults, Jobs, SentJob, StageTimes } from './job.ts';
import type { JobRunner } from './job-runner.ts';
import { CopyLedger, slotOf } from './kept-copies.ts';

/** Enough to keep a worker busy while the main thread draws a frame. */
const JOBS_PER_WORKER = 96;
/** Jobs for one patch of ground go to one worker, unless it has this many more waiting than another. */
const MAX_IMBALANCE = 12;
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
  readonly ledger: CopyLedger;
  readonly waiting: { answer: (outcome: Outcome<JobKind>) => void; turn: number; generates: boolean }[];
  readonly unsent: SentJob[];
  blockCount: number;
  /** Since it last answered, and since it last got a job. */
  silentSeconds: number;
  restedSeconds: number;
}

/** Hands jobs to workers and replaces those that die. If they keep dying, the main thread takes over. */
export class WorkerPool {
  readonly #options: PoolOptions;
  readonly #slots = new Set<Slot>();
  readonly #watchdog = setInterval(() => this.#watch(), 1000);
  /** Of the latest volumes that workers generated, the older ones counting less. */
  readonly #generated = { milliseconds: 0, volumes: 0 };
  #deaths = 0;

  constructor(options: PoolOptions) {
    this.#options = options;
    for (let count = 0; count < options.size; count++) this.#spawn();
  }

  /** The workers that are alive. */
  get size(): number {
    return this.#slots.size;
  }

  /** How many jobs are worth having under way. */
  get capacity(): number {
    return Math.max(this.#slots.size, 1) * JOBS_PER_WORKER;
  }

  get isIdle(): boolean {
    return [...this.#slots].every(({ waiting }) => waiting.length === 0);
  }

  /** The milliseconds in which the workers together generate a volume, once they have been seen to. */
  get generationPace(): number | undefined {
    const { milliseconds, volumes } = this.#generated;
    return volumes > 0 ? milliseconds / volumes / Math.max(this.#slots.size, 1) : undefined;
  }

  /**
   * The job for the section or node at `place` goes out at the next `send`, which must come before any edit.
   * Without a worker, it is done and answered before this returns.
   */
  run<Kind extends JobKind>(
    kind: Kind,
    job: Jobs[Kind],
    place: GridPoint,
    answer: (outcome: Outcome<Kind>) => void,
  ): void {
    const sent = { kind, ...job } as { [Name in JobKind]: { kind: Name } & Jobs[Name] }[JobKind];
    const generates = 'volume' in sent && typeof sent.volume === 'object' && 'name' in sent.volume;
    const slot = this.#slotFor(place);
    if (!slot) {
      const { times } = this.#options.runner;
      const before = times.generation;
      const outcome = this.runHere(kind, job);
      this.#notePace(times.generation - before, Number(generates));
      return answer(outcome);
    }
    const turn = sent.kind === 'pack' ? slot.ledger.reserve() : 0;
    if (sent.kind === 'near')
      slot.unsent.push({ ...sent, surroundings: slot.ledger.describe(sent.surroundings) });
    else slot.unsent.push(sent.kind === 'pack' ? { ...sent, slot: slotOf(turn) } : sent);
    slot.waiting.push({ answer: answer as (outcome: Outcome<JobKind>) => void, turn, generates });
    slot.restedSeconds = 0;
  }

  /** Sends the jobs that have gathered, in one message for each worker. */
  send(): void {
    for (const slot of this.#slots) if (slot.unsent.length > 0) this.#post(slot);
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
  }

  /** Neighbours share sections, and sections above each other their columns, so they go to one worker. */
  #slotFor({ x, z }: GridPoint): Slot | undefined {
    const slots = [...this.#slots];
    let chosen = slots[(((x >> 2) + 3 * (z >> 2)) >>> 0) % slots.length];
    for (const other of slots)
      if (other.waiting.length + MAX_IMBALANCE < chosen.waiting.length) chosen = other;
    return chosen;
  }

  #post(slot: Slot): void {
    const { blocks } = this.#options;
    const message: JobMessage = {
      jobs: slot.unsent.splice(0),
      newBlocks: blocks.recipesFrom(slot.blockCount),
    };
    const volumes = message.jobs.flatMap((job) =>
      'volume' in job && ArrayBuffer.isView(job.volume) ? [job.volume.buffer] : [],
    );
    slot.worker.postMessage(message, volumes);
    slot.blockCount = blocks.count;
  }

  #notePace(milliseconds: number, volumes: number): void {
    const kept = 0.99 ** volumes;
    this.#generated.milliseconds = this.#generated.milliseconds * kept + milliseconds;
    this.#generated.volumes = this.#generated.volumes * kept + volumes;
  }

  #spawn(): void {
    try {
      const slot: Slot = {
        worker: this.#options.spawn(),
        ledger: new CopyLedger(),
        waiting: [],
        unsent: [],
        blockCount: 1,
        silentSeconds: 0,
        restedSeconds: Infinity,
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
    const { times } = this.#options.runner;
    const jobs = slot.waiting.splice(0, reply.results.length);
    slot.silentSeconds = 0;
    for (const stage of Object.keys(times) as (keyof StageTimes)[]) times[stage] += reply.times[stage];
    this.#notePace(reply.times.generation, jobs.filter(({ generates }) => generates).length);
    reply.results.forEach((result, index) => {
      const { answer, turn } = jobs[index];
      if (typeof result === 'string') return answer(new Error(result));
      if ('blocks' in result && typeof result.blocks !== 'number') slot.ledger.enter(result.blocks, turn);
      answer(result);
    });
  }

  // Counts the timer's calls and not the clock, which also runs while the whole page is frozen.
  #watch(): void {
    for (const slot of this.#slots) {
      if (slot.waiting.length > 0) {
        if (++slot.silentSeconds > MAX_SILENT_SECONDS) this.#bury(slot, 'it stopped answering');
      } else if (++slot.restedSeconds === 2) {
        slot.ledger.clear();
        this.#post(slot);
      }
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
    for (const { answer } of slot.waiting) answer('lost');
  }
}

function stop(worker: Worker): void {
  worker.onmessage = worker.onmessageerror = worker.onerror = null;
  worker.terminate();
}
