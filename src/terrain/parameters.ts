import { checkInteger, checkKeys, checkNumber } from '../base/check.ts';

/** What shapes the default terrain. A type, because an interface would not fit `GeneratorParameters`. */
export type TerrainParameters = {
  readonly seed: number;
  /** The width of hills, mountains, seas and biomes, in blocks. */
  readonly scale: number;
  /** How many layers of ever finer noise make the hills and ridges. */
  readonly octaves: number;
  /** How strong each layer is against the one before. */
  readonly persistence: number;
  /** How much finer each layer is than the one before. */
  readonly lacunarity: number;
  /** The most that the land rises above the sea, in blocks. */
  readonly height: number;
  /** Water fills open ground below this height. */
  readonly seaLevel: number;
  /** How thickly trees and plants grow; 0 leaves the land bare. */
  readonly vegetation: number;
  /** How wide caves are; 0 leaves the ground solid. */
  readonly caves: number;
};

export interface ParameterRange {
  readonly min: number;
  readonly max: number;
  /** A step of 1 means whole numbers only; any other is a hint for sliders. */
  readonly step: number;
  readonly default: number;
}

export const TERRAIN_PARAMETERS: Readonly<Record<keyof TerrainParameters, ParameterRange>> = {
  seed: { min: 0, max: 0xffffffff, step: 1, default: 1 },
  scale: { min: 32, max: 1024, step: 1, default: 256 },
  octaves: { min: 1, max: 8, step: 1, default: 5 },
  persistence: { min: 0.1, max: 0.9, step: 0.01, default: 0.5 },
  lacunarity: { min: 1.5, max: 3, step: 0.01, default: 2 },
  height: { min: 8, max: 512, step: 1, default: 192 },
  seaLevel: { min: -128, max: 256, step: 1, default: 32 },
  vegetation: { min: 0, max: 1, step: 0.01, default: 1 },
  caves: { min: 0, max: 1.5, step: 0.01, default: 1 },
};

/** Checks the given parameters against their ranges, and fills in the rest. */
export function resolveParameters<Name extends string>(
  generator: string,
  given: Partial<Record<Name, number>>,
  ranges: Readonly<Record<Name, ParameterRange>>,
): Readonly<Record<Name, number>> {
  const names = Object.keys(ranges) as Name[];
  checkKeys(`The ${generator} generator`, given, names);
  const resolved = {} as Record<Name, number>;
  for (const name of names) {
    const { min, max, step, default: fallback } = ranges[name];
    const check = step === 1 ? checkInteger : checkNumber;
    resolved[name] = check(name, given[name] === undefined ? fallback : given[name], min, max);
  }
  return Object.freeze(resolved);
}
