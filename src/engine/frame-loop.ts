export const TICK_SECONDS = 1 / 60;
/** After a longer pause the simulation resumes where it was, instead of racing to catch up. */
const MAX_FRAME_SECONDS = 0.25;
/** A hidden page gets no animation frames, but loading should finish there too. */
const HIDDEN_FRAME_MILLISECONDS = 100;

export interface FrameLoopSteps {
  tick(): void;
  /** `blend` is how far the clock is into the next tick, from 0 to 1. */
  frame(seconds: number, blend: number): void;
  /** Whether frames are needed even while the page is hidden. */
  isBusy(): boolean;
}

/** Runs fixed ticks, and then a frame, for each animation frame of the page. */
export class FrameLoop {
  readonly #steps: FrameLoopSteps;
  readonly #timer = setInterval(() => this.#runIfStalled(), HIDDEN_FRAME_MILLISECONDS);
  #request = requestAnimationFrame(() => this.#run());
  #previous = performance.now();
  #unticked = 0;
  #isStopped = false;

  constructor(steps: FrameLoopSteps) {
    this.#steps = steps;
  }

  stop(): void {
    this.#isStopped = true;
    cancelAnimationFrame(this.#request);
    clearInterval(this.#timer);
  }

  #runIfStalled(): void {
    if (performance.now() - this.#previous >= HIDDEN_FRAME_MILLISECONDS && this.#steps.isBusy()) this.#run();
  }

  #run(): void {
    cancelAnimationFrame(this.#request);
    this.#request = requestAnimationFrame(() => this.#run());
    const now = performance.now();
    const seconds = Math.min((now - this.#previous) / 1000, MAX_FRAME_SECONDS);
    this.#previous = now;
    for (
      this.#unticked += seconds;
      this.#unticked >= TICK_SECONDS && !this.#isStopped;
      this.#unticked -= TICK_SECONDS
    ) {
      this.#steps.tick();
    }
    if (!this.#isStopped) this.#steps.frame(seconds, this.#unticked / TICK_SECONDS);
  }
}
