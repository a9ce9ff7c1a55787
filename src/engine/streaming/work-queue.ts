/** What streaming may take of the main thread in each frame. */
const BUDGET_MILLISECONDS = 4;
/** No task is started this close to the end of the budget, because it could not be stopped. */
const RESERVE_MILLISECONDS = 1.5;

/** Main-thread tasks that wait for their share of a frame. */
export class WorkQueue {
  readonly #tasks: (() => void)[] = [];
  readonly #wake: () => void;
  readonly #watchers = new Set<() => void>();
  #isDropped = false;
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

  /** Only meaningful inside `slice`. */
  get hasTime(): boolean {
    return this.#spent + performance.now() - this.#sliceStart < BUDGET_MILLISECONDS - RESERVE_MILLISECONDS;
  }

  get isEmpty(): boolean {
    return this.#tasks.length === 0;
  }

  add(task: () => void): void {
    this.#tasks.push(task);
    this.#wake();
  }

  /** Resolves when the tasks added so far have run, or have been dropped. */
  whenDone(): Promise<void> {
    return new Promise((resolve) => {
      if (this.#isDropped) return resolve();
      this.#watchers.add(resolve);
      this.add(() => this.#watchers.delete(resolve) && resolve());
    });
  }

  /** Nothing will be run any more. */
  drop(): void {
    this.#isDropped = true;
    for (const resolve of this.#watchers) resolve();
  }

  renew(): void {
    this.#spent = 0;
  }

  /** Runs `work` and charges its time to the budget. */
  slice(work: () => void): void {
    this.#sliceStart = performance.now();
    work();
    this.#spent += performance.now() - this.#sliceStart;
  }

  runTasks(): void {
    while (this.#tasks.length > 0 && this.hasTime) this.#tasks.shift()!();
  }
}
