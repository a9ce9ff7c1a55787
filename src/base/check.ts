import type { Vec3 } from './space.ts';

/** How a rejected value is quoted in a message. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (Array.isArray(value)) return `[${value.slice(0, 8).map(describe).join(', ')}]`;
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

export function checkNumber(name: string, value: unknown, min: number, max: number): number {
  if (typeof value === 'number' && value >= min && value <= max) return value;
  throw new RangeError(`${name} must be a number from ${min} to ${max}, but is ${describe(value)}.`);
}

export function checkInteger(name: string, value: unknown, min: number, max: number): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max) return value;
  throw new RangeError(`${name} must be a whole number from ${min} to ${max}, but is ${describe(value)}.`);
}

export function checkChoice<T>(name: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  throw new RangeError(
    `${name} must be one of ${choices.map(describe).join(', ')}, but is ${describe(value)}.`,
  );
}

export function checkBoolean(name: string, value: unknown): boolean {
  return checkChoice(name, value, [true, false]);
}

/** Returns a copy of three numbers, each passed by `check`. */
export function checkVec3(name: string, value: unknown, min: number, max: number, check = checkNumber): Vec3 {
  const list = value as ArrayLike<unknown> | undefined;
  if (typeof list !== 'object' || list?.length !== 3) {
    throw new TypeError(`${name} must be three numbers, but is ${describe(value)}.`);
  }
  return [0, 1, 2].map((axis) => check(`${name}[${axis}]`, list[axis], min, max)) as Vec3;
}

/** Rejects options that would otherwise be ignored, such as a misspelt one. */
export function checkKeys(name: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null) {
    throw new TypeError(`${name} must be an object, but is ${describe(options)}.`);
  }
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined) {
    throw new TypeError(`${name} has no option ${describe(unknown)}. It takes: ${known.join(', ')}.`);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message || error.name : String(error);
}
