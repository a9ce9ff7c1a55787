import { type Camera, SETTINGS, type Settings, type TerrainGenerator, type Vec3 } from 'chunkwright';
import { CAMERA_NAMES, GENERATORS } from './options.ts';

export interface View {
  readonly position?: Vec3;
  /** In radians. */
  readonly yaw?: number;
  readonly pitch?: number;
  readonly mode?: Camera['mode'];
  readonly distance?: number;
  readonly flying?: boolean;
}

/** What the query of the page's URL says. Whatever it leaves out is absent. */
export interface Link {
  readonly generator?: TerrainGenerator;
  readonly settings: Partial<Settings>;
  readonly view: View;
  readonly hud?: boolean;
}

type Range = { readonly min: number; readonly max: number; readonly step?: number };
type Rule = Range | { readonly choices: readonly unknown[] };

const DEGREES = 180 / Math.PI;
const COORDINATE: Range = { min: -999_999_000, max: 999_999_000 };
const BOOLEAN = { choices: [true, false] };
const MAX_QUOTED = 40;

function parseValue(text: string, rule: Rule): unknown {
  if ('choices' in rule) {
    const spelt = rule.choices.includes(true) && /^[01]$/.test(text) ? String(text === '1') : text;
    return rule.choices.find((choice) => String(choice) === spelt);
  }
  const value = text.trim() === '' ? NaN : Number(text);
  const fits = value >= rule.min && value <= rule.max && (rule.step !== 1 || Number.isInteger(value));
  return fits ? value : undefined;
}

function describeRule(rule: Rule): string {
  if ('choices' in rule) return `one of ${rule.choices.join(', ')}`;
  return `a ${rule.step === 1 ? 'whole ' : ''}number from ${rule.min} to ${rule.max}`;
}

/** Reads a query. A bad value is left out, and gets a line in `problems`. */
export function parseLink(search: string): Link & { problems: string[] } {
  const query = new URLSearchParams(search);
  const problems: string[] = [];
  const reject = (name: string, wanted: string): undefined => {
    const text = query.get(name)!;
    const quoted = text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text;
    problems.push(`The link's ${name} must be ${wanted}, but is "${quoted}". Using the default.`);
  };
  const read = <Value>(name: string, rule: Rule): Value | undefined =>
    query.has(name)
      ? ((parseValue(query.get(name)!, rule) as Value) ?? reject(name, describeRule(rule)))
      : undefined;
  const readAll = <Value>(rules: Readonly<Record<string, Rule>>): Record<string, Value> => {
    const entries = Object.entries(rules).map(([name, rule]) => [name, read(name, rule)]);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  };
  const readAngle = (name: string, limit: number): number | undefined => {
    const degrees = read<number>(name, { min: -limit, max: limit });
    return degrees === undefined ? undefined : degrees / DEGREES;
  };
  const readPosition = (): Vec3 | undefined => {
    const parts = query
      .get('at')
      ?.split(',')
      .map((part) => parseValue(part, COORDINATE));
    if (!parts || (parts.length === 3 && !parts.includes(undefined))) return parts as Vec3 | undefined;
    return reject('at', `x,y,z, each ${describeRule(COORDINATE)}`);
  };

  const kind = GENERATORS[read<string>('generator', { choices: Object.keys(GENERATORS) }) ?? 'terrain'];
  const namesTerrain = ['generator', ...Object.keys(kind.parameters)].some((name) => query.has(name));
  return {
    generator: namesTerrain ? kind.create(readAll(kind.parameters)) : undefined,
    settings: readAll(SETTINGS) as Partial<Settings>,
    view: {
      position: readPosition(),
      yaw: readAngle('yaw', 360),
      pitch: readAngle('pitch', 90),
      mode: read('camera', { choices: Object.keys(CAMERA_NAMES) }),
      distance: read('distance', { min: 0.01, max: 100_000 }),
      flying: read('fly', BOOLEAN),
    },
    hud: read('hud', BOOLEAN),
    problems,
  };
}

const rounded = (value: number, digits: number): number => Number(value.toFixed(digits));

function terrainEntries({ name, parameters = {} }: TerrainGenerator): [string, unknown][] {
  if (!Object.hasOwn(GENERATORS, name)) return [];
  const ranges = GENERATORS[name].parameters;
  // A link can only name terrain that it can make again.
  const { parameters: reachable = {} } = GENERATORS[name].create({});
  if (Object.keys(parameters).some((key) => !ranges[key] && parameters[key] !== reachable[key])) return [];
  // The seed is always there, since a link without any terrain opens the visitor's last world.
  const given = Object.keys(ranges).filter(
    (key) => key === 'seed' || parameters[key] !== ranges[key].default,
  );
  return [
    ['generator', name === 'terrain' ? undefined : name],
    ...given.map((key): [string, unknown] => [key, parameters[key]]),
  ];
}

/** The query that `parseLink` reads back, with its "?". */
export function formatLink({ generator, settings, view, hud }: Link): string {
  const { position, yaw, pitch, mode = 'first-person', distance, flying } = view;
  const degrees = (angle?: number): number | undefined => angle && rounded((angle * DEGREES) % 360, 2);
  const entries: [string, unknown][] = [
    ...(generator ? terrainEntries(generator) : []),
    ...Object.entries(settings),
    ['at', position?.map((part) => rounded(part, 3))],
    ['yaw', degrees(yaw)],
    ['pitch', degrees(pitch)],
    ['camera', mode === 'first-person' ? undefined : mode],
    ['distance', mode === 'first-person' ? undefined : distance && rounded(distance, 2)],
    ['fly', flying || undefined],
    ['hud', hud],
  ];
  // Every value is a number or a plain word, so nothing needs escaping and commas stay readable.
  return `?${entries.flatMap(([name, value]) => (value === undefined ? [] : [`${name}=${value}`])).join('&')}`;
}
