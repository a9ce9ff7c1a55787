type Moment = 'idle' | 'frame';

/** Promises that wait on the engine, and that must end even if the engine does. */
export class Waiters {
  readonly #rejections = new Set<(error: Error) => void>();
  readonly #queues: Record<Moment, ((error?: Error) => void)[]> = { idle: [], frame: [] };
  #error: Error | undefined;

  get isEmpty(): boolean {
    return this.#rejections.size === 0;
  }

  has(moment: Moment): boolean {
    return this.#queues[moment].length > 0;
  }

  wait(moment: Moment): Promise<void> {
    return this.guard(
      new Promise((resolve, reject) =>
        this.#queues[moment].push((error) => (error ? reject(error) : resolve())),
      ),
    );
  }

  /** Takes those who wait now. The returned function resolves them, puts them back if given false, or rejects them. */
  take(moment: Moment): (outcome: boolean | Error) => void {
    const taken = this.#queues[moment].splice(0);
    return (outcome) => {
      if (outcome) for (const end of taken) end(outcome === true ? undefined : outcome);
      else this.#queues[moment].push(...taken);
    };
  }

  /** The same result, unless `fail` comes first. */
  guard<Result>(promise: Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (this.#error) return reject(this.#error);
      this.#rejections.add(reject);
      promise.then(resolve, reject).finally(() => this.#rejections.delete(reject));
    });
  }

  /** Rejects all who wait, now and later. */
  fail(error: Error): void {
    this.#error = error;
    for (const reject of this.#rejections) reject(error);
    this.#rejections.clear();
  }
}
