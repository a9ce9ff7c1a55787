/** A browser that takes longer than this to answer, time after time, asks its GPU only on a timer. */
const PROMPT_MILLISECONDS = 40;
const SLOW_ANSWERS = 3;
/** Firefox's timer of 100 ms, and three frames. A later answer means that the GPU itself is behind. */
const OVERDUE_MILLISECONDS = 150;
const MAX_UNDER_WAY = 32;

/**
 * Keeps few frames in the GPU's queue, since more would only add to the delay between a key press
 * and its effect. Firefox tells of finished work only every 100 ms, or at the next submission. So
 * where answers are slow even for an idle queue, as many frames may be under way as that time holds.
 */
export class FramePacer {
  readonly #queue: Pick<GPUQueue, 'submit' | 'onSubmittedWorkDone'>;
  readonly #least: number;
  #allowed: number;
  #underWay = 0;
  #slowAnswers = 0;

  constructor(queue: Pick<GPUQueue, 'submit' | 'onSubmittedWorkDone'>, frames: number) {
    this.#queue = queue;
    this.#least = this.#allowed = frames;
    void this.#probe();
  }

  /** Whether another frame may start. If not, it prods the browser to look at the GPU. */
  admit(): boolean {
    if (this.#underWay < this.#allowed) return true;
    this.#queue.submit([]);
    return false;
  }

  /** Call it after submitting a frame. Resolves to the milliseconds until the GPU had finished. */
  async follow(): Promise<number> {
    this.#underWay++;
    const time = await this.#timeAnswer();
    const isFull = this.#underWay-- >= this.#allowed - 1;
    if (time > OVERDUE_MILLISECONDS) this.#allowed = Math.max(this.#allowed - 1, this.#least);
    else if (isFull && this.#slowAnswers === SLOW_ANSWERS) {
      this.#allowed = Math.min(this.#allowed + 1, MAX_UNDER_WAY);
    }
    return time;
  }

  async #probe(): Promise<void> {
    // The first question may come just before the timer's tick.
    await this.#timeAnswer();
    while (this.#slowAnswers < SLOW_ANSWERS && (await this.#timeAnswer()) > PROMPT_MILLISECONDS) {
      this.#slowAnswers++;
    }
  }

  async #timeAnswer(): Promise<number> {
    const started = performance.now();
    await this.#queue.onSubmittedWorkDone().catch(() => {});
    return performance.now() - started;
  }
}
