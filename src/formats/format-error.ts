import { DamagedDataError } from '../base/bytes.ts';

/**
 * A file that cannot be read or written. The message names the file and the cause.
 *
 * @example
 * try {
 *   await readModel(file);
 * } catch (error) {
 *   if (error instanceof FormatError) alert(error.message);
 * }
 */
export class FormatError extends Error {
  override readonly name = 'FormatError';
}

/** Whether the file is at fault, and not the caller or this code. */
export function isFileFault(error: unknown): error is Error {
  return error instanceof FormatError || error instanceof DamagedDataError;
}

/** Puts the file's name in front of any fault of the file's from `work`. */
export async function namingFile<T>(name: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!isFileFault(error)) throw error;
    throw new FormatError(`${name}: ${error.message}`, { cause: error.cause });
  }
}

/** Blames the file for whatever `work` throws: for code that knows nothing of files, such as a library. */
export async function blamingFile<T>(lead: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    if (isFileFault(cause)) throw cause;
    throw new FormatError(`${lead} ${cause instanceof Error ? cause.message : cause}`, { cause });
  }
}
