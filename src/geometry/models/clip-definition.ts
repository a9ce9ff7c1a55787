import { checkBoolean, checkChoice, checkKeys, checkNumber, checkVec3, describe } from '../../base/check.ts';
import type { ReadonlyVec3 } from '../../base/space.ts';
import { CHANNELS, type Clip, type RigPart, type Track } from './rig.ts';

/** How one part moves in a clip. Each list holds keys, which count from the part's rest pose. */
export interface TrackDefinition {
  /** In radians, to the left. */
  readonly yaw?: readonly number[];
  /** Lifts the side that faces −z, so a leg that hangs down swings forward. */
  readonly pitch?: readonly number[];
  /** Lifts the side that faces +x. */
  readonly roll?: readonly number[];
  readonly position?: readonly ReadonlyVec3[];
  /** Factors. */
  readonly scale?: readonly (number | ReadonlyVec3)[];
  readonly visible?: readonly boolean[];
  /**
   * The second of each key. Default: evenly spread. A loop goes on from its last key to its first, unless the
   * last is at the clip's end: `{ yaw: [0, 2 * Math.PI], times: [0, seconds] }` spins.
   */
  readonly times?: readonly number[];
  /** Default: 'smooth', which never overshoots a key. */
  readonly ease?: 'smooth' | 'linear' | 'step';
}

/** A movement of a model's parts. */
export interface ClipDefinition {
  readonly seconds: number;
  /** One that does not loop holds its last pose. Default: true. */
  readonly loop?: boolean;
  /** The blocks a second that it was made for. It then plays faster and slower with its figure. */
  readonly speed?: number;
  /** By the name of the part. */
  readonly tracks: Readonly<Record<string, TrackDefinition>>;
}

export const LARGEST = 1e6;
/** In the order in which they apply. */
const KEYED = ['position', 'scale', 'visible', 'yaw', 'pitch', 'roll'] as const;

export const checkScale = (name: string, scale: unknown): number[] =>
  checkVec3(name, typeof scale === 'number' ? [scale, scale, scale] : scale, 0, LARGEST);

export function entriesOf<Value>(name: string, record: Readonly<Record<string, Value>>): [string, Value][] {
  if (typeof record === 'object' && record !== null && !Array.isArray(record)) return Object.entries(record);
  throw new TypeError(`${name} must be an object with names as keys, but is ${describe(record)}.`);
}

export function compileClips(
  clips: Readonly<Record<string, ClipDefinition>>,
  parts: readonly RigPart[],
): Map<string, Clip> {
  return new Map(
    entriesOf('clips', clips).map(([name, clip]) => [name, compileClip(`clips.${name}`, clip, parts)]),
  );
}

function compileClip(name: string, definition: ClipDefinition, parts: readonly RigPart[]): Clip {
  checkKeys(name, definition, ['seconds', 'loop', 'speed', 'tracks']);
  const seconds = checkNumber(`${name}.seconds`, definition.seconds, 0.001, LARGEST);
  const loop = checkBoolean(`${name}.loop`, definition.loop ?? true);
  const { speed } = definition;
  if (speed !== undefined) checkNumber(`${name}.speed`, speed, 0.001, LARGEST);
  const partNames = parts.map((part) => part.name);

  const tracks = entriesOf(`${name}.tracks`, definition.tracks).flatMap(([partName, track]) => {
    const part = partNames.indexOf(checkChoice(`A part in ${name}.tracks`, partName, partNames));
    const path = `${name}.tracks.${partName}`;
    checkKeys(path, track, [...KEYED, 'times', 'ease']);
    const ease = checkChoice(`${path}.ease`, track.ease ?? 'smooth', ['smooth', 'linear', 'step'] as const);
    return KEYED.filter((channel) => track[channel] !== undefined).map((channel): Track => {
      const keys = keysOf(`${path}.${channel}`, channel, track[channel]!, parts[part].rest);
      const times = timesOf(path, track.times, keys.length, seconds, loop);
      if (loop && times.at(-1)! - times[0] < seconds) {
        // One key more at either end carries it over the seam.
        times.push(times[0] + seconds);
        keys.push(keys[0]);
        if (times[0] > 0) {
          times.unshift(times.at(-2)! - seconds);
          keys.unshift(keys.at(-2)!);
        }
      }
      if (channel === 'visible' || ease !== 'smooth') {
        const interpolation = channel !== 'visible' && ease === 'linear' ? ease : 'step';
        return { part, channel, times, values: keys.flat(), interpolation };
      }
      return { part, channel, times, values: smoothKeys(keys, times, loop), interpolation: 'cubic' };
    });
  });
  return { seconds, loop, speed, tracks };
}

function keysOf(
  name: string,
  channel: (typeof KEYED)[number],
  list: readonly unknown[],
  rest: readonly number[],
): number[][] {
  if (!Array.isArray(list) || list.length === 0)
    throw new TypeError(`${name} must be a list of at least one key, but is ${describe(list)}.`);
  return Array.from(list, (key, index) => {
    const path = `${name}[${index}]`;
    if (channel === 'position')
      return checkVec3(path, key, -LARGEST, LARGEST).map((by, axis) => rest[axis] + by);
    if (channel === 'scale') return checkScale(path, key).map((by, axis) => rest[CHANNELS.scale + axis] * by);
    return [
      channel === 'visible' ? Number(checkBoolean(path, key)) : checkNumber(path, key, -LARGEST, LARGEST),
    ];
  });
}

function timesOf(
  name: string,
  given: readonly number[] | undefined,
  count: number,
  seconds: number,
  loop: boolean,
): number[] {
  const steps = loop ? count : Math.max(count - 1, 1);
  if (given === undefined) return Array.from({ length: count }, (_, key) => (key / steps) * seconds);
  if (!Array.isArray(given) || given.length !== count)
    throw new RangeError(
      `${name}.times must hold a time for each of ${count} keys, but is ${describe(given)}.`,
    );
  return Array.from(given, (time, key) =>
    checkNumber(`${name}.times[${key}]`, time, given[key - 1] ?? 0, seconds),
  );
}

/** Cubic keys. Each slope is the harmonic mean of those on its two sides, and flat where the curve turns. */
function smoothKeys(keys: readonly number[][], times: readonly number[], loop: boolean): number[] {
  // A loop that was extended at both ends has one stretch twice.
  const period = keys.length - (times[0] < 0 ? 2 : 1);
  return keys.flatMap((values, key) => {
    const slopes = values.map((_, index) => {
      const [before, after] = [key - 1, key].map((stretch) => {
        const from = loop ? (stretch + period) % period : stretch;
        const slope = (keys[from + 1]?.[index] - keys[from]?.[index]) / (times[from + 1] - times[from]);
        return Number.isFinite(slope) ? slope : 0;
      });
      return before * after > 0 ? (2 * before * after) / (before + after) : 0;
    });
    return [...slopes, ...values, ...slopes];
  });
}
