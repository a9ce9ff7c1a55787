import { messageOf } from '../base/check.ts';

/** A server, a backup or a restore cannot go ahead, for a reason that its operator can mend. */
export class StartError extends Error {}

/** Reports a failure of `start` as a sentence about `what`. */
export async function starting<Result>(what: string, start: () => Promise<Result>): Promise<Result> {
  try {
    return await start();
  } catch (cause) {
    if (cause instanceof StartError) throw cause;
    // A name with several addresses fails once for each.
    const first = cause instanceof AggregateError ? cause.errors[0] : cause;
    throw new StartError(`${what}: ${messageOf(first)}`, { cause });
  }
}
