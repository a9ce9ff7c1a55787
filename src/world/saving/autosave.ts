import { messageOf } from '../../base/check.ts';

/** Edits wait this long, so that a burst of them is one write. */
const EDIT_DELAY = 200;
/** How often the player's place is saved while nothing is edited. */
const IDLE_DELAY = 2000;
const FIRST_RETRY_DELAY = 1000;
const MAX_RETRY_DELAY = 15_000;

/** Decides when to save: soon after an edit, now and then, when the page is hidden, and again after a failure. */
export class Autosave {
  /** Why the last save failed, until one succeeds. */
  error: Error | undefined;

  readonly #save: (isUrgent: boolean) => Promise<void>;
  readonly #onSettled: () => void;
  readonly #stopped = new AbortController();
  #timer: ReturnType<typeof setTimeout> | undefined;
  #due = Infinity;
  #retryDelay = FIRST_RETRY_DELAY;

  constructor(save: (isUrgent: boolean) => Promise<void>, onSettled: () => void) {
    this.#save = save;
    this.#onSettled = onSettled;
  }

  /** A hidden page may be frozen or killed without further warning. */
  watchPage(): void {
    if (typeof document === 'undefined') return;
    const saveAtOnce = (): void => void this.now(true).catch(() => {});
    document.addEventListener('visibilitychange', () => document.hidden && saveAtOnce(), this.#stopped);
    addEventListener('pagehide', saveAtOnce, this.#stopped);
  }

  soon(): void {
    if (!this.error) this.#within(EDIT_DELAY);
  }

  async now(isUrgent = false): Promise<void> {
    this.#cancelTimer();
    try {
      await this.#save(isUrgent);
      this.error = undefined;
      this.#retryDelay = FIRST_RETRY_DELAY;
      this.#within(IDLE_DELAY);
    } catch (cause) {
      this.#within(this.#retryDelay);
      this.#retryDelay = Math.min(this.#retryDelay * 2, MAX_RETRY_DELAY);
      const isFull = (cause as Error | undefined)?.name === 'QuotaExceededError';
      throw (this.error = new Error(`Saving failed. ${isFull ? 'The storage is full.' : messageOf(cause)}`, {
        cause,
      }));
    } finally {
      this.#onSettled();
    }
  }

  stop(): void {
    this.#stopped.abort();
    this.#cancelTimer();
  }

  /** Never puts a save off, so that a steady stream of edits cannot starve it. */
  #within(delay: number): void {
    const due = performance.now() + delay;
    if (due >= this.#due || this.#stopped.signal.aborted) return;
    clearTimeout(this.#timer);
    this.#due = due;
    this.#timer = setTimeout(() => this.now().catch(() => {}), delay);
    // Only an edit that waits keeps a Node script from ending.
    if (delay > EDIT_DELAY) this.#timer.unref?.();
  }

  #cancelTimer(): void {
    clearTimeout(this.#timer);
    this.#due = Infinity;
  }
}
