import type { ProgressListener } from '../formats/reading.ts';

export interface Output {
  readonly isTTY?: boolean;
  write(text: string): unknown;
}

/** Work that is over sooner than this shows no progress. */
const QUIET_MILLISECONDS = 500;
const CLEAR_LINE = '\r\x1b[K';

/** Shows progress on one line of a terminal, or as a line for every tenth in a log. */
export class Progress {
  readonly #output: Output;
  readonly #now: () => number;
  readonly #start: number;
  #shown = '';

  constructor(output: Output, now = (): number => performance.now()) {
    this.#output = output;
    this.#now = now;
    this.#start = now();
  }

  stage(label: string): ProgressListener {
    const step = this.#output.isTTY ? 1 : 10;
    return (fraction) => {
      const text = `${label}: ${Math.floor((fraction * 100) / step) * step}%`;
      if (text === this.#shown || this.#now() - this.#start < QUIET_MILLISECONDS) return;
      this.#shown = text;
      this.#output.write(this.#output.isTTY ? CLEAR_LINE + text : `${text}\n`);
    };
  }

  clear(): void {
    if (this.#shown && this.#output.isTTY) this.#output.write(CLEAR_LINE);
  }
}
