import type { ProgressListener } from '../formats/reading.ts';

/** A mistake in the command line itself, as opposed to a problem with a file. */
export class UsageError extends Error {}

export interface Option {
  /** What its value is called in the help; absent for a switch. */
  readonly value?: string;
  readonly help: string;
}

export type OptionValues = Readonly<Record<string, string | boolean | undefined>>;

export interface Outcome {
  /** What --json prints. */
  readonly facts: Readonly<Record<string, unknown>>;
  /** What a person reads instead. */
  readonly lines: readonly string[];
  readonly warnings: readonly string[];
}

export interface Command {
  readonly summary: string;
  readonly operands: readonly string[];
  readonly options: Readonly<Record<string, Option>>;
  /** `stage` starts a step of the work, and gives the listener for its progress. */
  run(
    operands: readonly string[],
    values: OptionValues,
    stage: (label: string) => ProgressListener,
  ): Promise<Outcome>;
}

/** An outcome's lines, as a table. Rows without a value are left out. */
export function labelled(rows: readonly (readonly (string | undefined)[])[]): string[] {
  return rows.flatMap(([label, value]) => (value === undefined ? [] : label!.padEnd(11) + value));
}

export function textOption(values: OptionValues, name: string): string | undefined {
  const text = values[name];
  return typeof text === 'string' ? text : undefined;
}

/** An option's value, if it is given. */
export function numberOption(
  values: OptionValues,
  name: string,
  min: number,
  max: number,
  whole = true,
): number | undefined {
  const text = values[name];
  if (typeof text !== 'string') return undefined;
  const value = text.trim() === '' ? NaN : Number(text);
  if (value >= min && value <= max && (!whole || Number.isInteger(value))) return value;
  throw new UsageError(
    `--${name} must be a ${whole ? 'whole ' : ''}number from ${min} to ${max}, but is "${text}".`,
  );
}

export function choiceOption<Choice extends string>(
  values: OptionValues,
  name: string,
  choices: readonly Choice[],
): Choice | undefined {
  const text = values[name];
  if (text === undefined || choices.includes(text as Choice)) return text as Choice | undefined;
  throw new UsageError(`--${name} must be one of ${choices.join(', ')}, but is "${text}".`);
}

export function wholeNumbers(
  values: OptionValues,
  name: string,
  counts: readonly number[],
  min: number,
  max: number,
): number[] | undefined {
  const text = values[name];
  if (typeof text !== 'string') return undefined;
  const parts = text.split(/[,x×]/);
  if (!counts.includes(parts.length)) {
    throw new UsageError(
      `--${name} must be ${counts.includes(1) ? 'one number, or ' : ''}three as in 64,32,64, but is "${text}".`,
    );
  }
  return parts.map((part) => numberOption({ [name]: part }, name, min, max)!);
}
