export const TICK_SECONDS = 1 / 60;
/** After a longer pause the simulation resumes where it was, instead of racing to catch up. */
const MAX_FRAME_SECONDS = 0.25;
/** A hidden page gets no animation frames, but loading should finish there too. */
const HIDDEN_FRAME_MILLISECONDS = 100;
/** Nor does a page whose GPU is slow over a picture. Its main thread is free meanwhile, a frame's time at once. */
const SPARE_MILLISECONDS = 17;

export interface FrameLoopSteps {
  tick(): void;
  /** `blend` is how far the clock is into the next tick, from 0 to 1. */
  frame(seconds: number, blend: number): void;
  /** Called in place of each frame that the page leaves out. */
  spare(): void;
  /** Whether frames are needed even while the page is hidden. */
  isBusy(): boolean;
}

/** Runs fixed ticks, and then a frame, for each animation frame of the page. */
export class FrameLoop {
  readonly #steps: FrameLoopSteps;
  readonly #timer = setInterval(() => this.#runIfStalled(), SPARE_MILLISECONDS);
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
    const stalled = performance.now() - this.#previous;
    if (stalled < 1.5 * SPARE_MILLISECONDS || !this.#steps.isBusy()) return;
    if (stalled >= HIDDEN_FRAME_MILLISECONDS) this.#run();
    else this.#steps.spare();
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
