/** A file that cannot be read or written. The message names the file and the cause. */
export class FormatError extends Error {
  override readonly name = 'FormatError';
}

/** Puts the file's name in front of any FormatError from `work`. */
export async function namingFile<T>(name: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    throw new FormatError(`${name}: ${error.message}`, { cause: error.cause });
  }
}

/** Blames the file for whatever `work` throws: for code that knows nothing of files, such as a library. */
export async function blamingFile<T>(lead: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    if (cause instanceof FormatError) throw cause;
    throw new FormatError(`${lead} ${cause instanceof Error ? cause.message : cause}`, { cause });
  }
}
