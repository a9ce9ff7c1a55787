/** Streaming starts nothing more in a frame once it has taken this long. What has begun cannot be stopped. */
const USUAL_MILLISECONDS = 3;
/** While a view loads from nothing, there is no steady picture to protect. */
const HURRIED_MILLISECONDS = 5.5;

/** Work that can be put down at each `yield`. */
export type Steps<Result = void> = Generator<void, Result, void>;

/** Streaming's share of each frame, and the tasks that wait for it. */
export class FrameBudget {
  readonly #tasks: (() => void)[] = [];
  readonly #wake: () => void;
  #limit = USUAL_MILLISECONDS;
  #spent = 0;
  #sliceStart = 0;

  /** `wake` is called when there is something new to do. */
  constructor(wake: () => void) {
    this.#wake = wake;
  }

  /** Milliseconds used since `renew`. */
  get spent(): number {
    return this.#spent;
  }

  get isEmpty(): boolean {
    return this.#tasks.length === 0;
  }

  /** Whether less than this share of the budget is used. Only meaningful inside `slice`. */
  hasTime(share = 1): boolean {
    const used = this.#spent + performance.now() - this.#sliceStart;
    return used < share * this.#limit;
  }

  add(task: () => void): void {
    this.#tasks.push(task);
    this.#wake();
  }

  renew(isHurried: boolean): void {
    this.#limit = isHurried ? HURRIED_MILLISECONDS : USUAL_MILLISECONDS;
    this.#spent = 0;
  }

  /** Runs `work` and charges its time to the budget. */
  slice(work: () => void): void {
    this.#sliceStart = performance.now();
    work();
    this.#spent += performance.now() - this.#sliceStart;
  }

  runTasks(count: number): void {
    while (count-- > 0 && this.#tasks.length > 0 && this.hasTime()) this.#tasks.shift()!();
  }

  /** Takes at least one step. Returns the steps if some are left. */
  advance(steps: Steps, share = 1): Steps | undefined {
    do if (steps.next().done) return undefined;
    while (this.hasTime(share));
    return steps;
  }
}
