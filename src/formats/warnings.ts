import { FormatError } from './format-error.ts';
import { formatCount } from './limits.ts';

/** What a reader left out or changed. A flawed piece costs only itself, and each kind is told once. */
export class Warnings {
  readonly #sentences = new Set<string>();
  readonly #flaws = new Map<string, { count: number; cause: string }>();

  add(sentence: string): void {
    this.#sentences.add(sentence);
  }

  /** `pieces` is a plural, such as 'triangles'. Only the first cause is kept. */
  flaw(pieces: string, cause: string, count = 1): void {
    const flaw = this.#flaws.get(pieces);
    if (flaw) flaw.count += count;
    else this.#flaws.set(pieces, { count, cause });
  }

  /** The error for a file of which nothing is left: its first flaw, or else `fallback` and the warnings. */
  refusal(fallback: string): FormatError {
    const [first] = this.#flaws.values();
    return new FormatError(first?.cause ?? [fallback, ...this.#sentences].join(' '));
  }

  get hasFlaws(): boolean {
    return this.#flaws.size > 0;
  }

  list(): string[] {
    const flaws = [...this.#flaws].map(
      ([pieces, { count, cause }]) => `Flawed ${pieces} were left out: ${formatCount(count)}. ${cause}`,
    );
    return [...flaws, ...this.#sentences];
  }
}
