import type { ColumnArea } from './column-grid.ts';
import { Field, FIELD_COUNT, type Recipe, sampleFields } from './fields.ts';
import { mix, ONE, ramp } from './noise.ts';

/** Altitudes are in 64ths of a block above the sea. */
export const BLOCK = 64;
export const SEA_DEPTH = 28;
export const DESERT_HEAT = 1250;

/** Land is shaped for this `height`, then scaled. */
export const NOMINAL_HEIGHT = 192;
export const SUMMIT = 180 * BLOCK;
export const HEADROOM = 30 * BLOCK;
export const RIVER_BED = -4 * BLOCK;

/** The four numbers at a lattice point, in this order. */
export const Land = { ALTITUDE: 0, ROUGHNESS: 1, HEAT: 2, MOISTURE: 3 } as const;

/** Combines the fields at one place into its `Land` numbers; `shapeLand` in the shader is its twin. */
export function shapeLand(recipe: Recipe, fields: Int32Array, land: Int32Array, at: number): void {
  const coast = fields[Field.CONTINENT] + 850;
  const uplift = fields[Field.UPLIFT];
  const hills = fields[Field.HILLS];
  const inland = ramp(coast, -100, 1200);
  const mountains = (ramp(uplift, -1500, 2700) * ramp(coast, -1100, 1600)) >> 12;
  const desert = (ramp(fields[Field.HEAT], DESERT_HEAT, DESERT_HEAT + 500) * inland) >> 12;

  const shelf = mix(-SEA_DEPTH * BLOCK, 0, ramp(coast, -1800, 300));
  const plain = mix(0, 3 * BLOCK, ramp(coast, -100, 700)) + mix(0, 9 * BLOCK, ramp(coast, 0, 3000));
  const hilliness = mix(3 * BLOCK, mix(9 * BLOCK, 24 * BLOCK, ramp(uplift, -2200, 400)), inland);
  const mesas = (ramp(hills, 700, 1100) * 15 + ramp(hills, 1900, 2300) * 12) >> 6;
  const peaks = mix(0, mix(46 * BLOCK, 245 * BLOCK, fields[Field.RIDGES]), mountains);
  let altitude = shelf + plain + mix(0, hilliness, hills + 500) + mix(0, mesas, desert) + peaks;

  const bank = ramp(Math.abs(fields[Field.RIVERS]), 0, 300 + Math.max(altitude >> 2, 0));
  if (altitude > RIVER_BED) altitude = mix(RIVER_BED, altitude, bank);

  // Summits near their limit without ever being cut flat by it.
  const excess = Math.max(altitude - (SUMMIT - HEADROOM), 0);
  altitude += (((excess * HEADROOM) / (excess + HEADROOM)) | 0) - excess;

  // Spurs and gullies break up all high ground. At their highest they lift a summit to `NOMINAL_HEIGHT`.
  const ruggedness = ramp(altitude, 14 * BLOCK, 110 * BLOCK);
  altitude += mix(0, mix(0, 35 * BLOCK, ruggedness), 1400 - Math.abs(fields[Field.SPURS]));
  const roughness = ramp(altitude, 4 * BLOCK, 64 * BLOCK);
  if (altitude > 0) altitude = ((altitude * recipe.height) / NOMINAL_HEIGHT) | 0;
  land[at + Land.ALTITUDE] = Math.max(altitude, -SEA_DEPTH * BLOCK);
  land[at + Land.ROUGHNESS] = Math.min(((roughness * recipe.height) / NOMINAL_HEIGHT) | 0, ONE);
  land[at + Land.HEAT] = fields[Field.HEAT] - (mountains >> 2);
  land[at + Land.MOISTURE] = fields[Field.MOISTURE] + ((ONE - bank) >> 3);
}

/** The lattice points that some columns need. They are 2^`shift` cells apart. */
export interface LatticeArea {
  readonly level: number;
  readonly shift: number;
  /** The first point, in lattice coordinates, and the number of points each way. */
  readonly left: number;
  readonly back: number;
  readonly side: number;
}

/**
 * The land, sampled every few cells. Columns are a B-spline through these points, which is smooth, spares
 * most of the noise, and never leaves the points' range.
 */
export interface Lattice extends LatticeArea {
  readonly points: Int32Array;
}

export function latticeArea({ level, left, back, side }: ColumnArea): LatticeArea {
  const shift = level === 0 ? 2 : 1;
  const span = (first: number): number => ((first + side - 1) >> shift) - (first >> shift) + 3;
  return {
    level,
    shift,
    left: (left >> shift) - 1,
    back: (back >> shift) - 1,
    side: Math.max(span(left), span(back)),
  };
}

export function sampleLattice(recipe: Recipe, columns: ColumnArea): Lattice {
  const { level, shift, left, back, side } = latticeArea(columns);
  const spacing = 1 << (level + shift);
  const points = new Int32Array(side * side * 4);
  const fields = new Int32Array(FIELD_COUNT);
  for (let z = 0; z < side; z++) {
    for (let x = 0; x < side; x++) {
      sampleFields(
        recipe,
        (left + x) * spacing + (spacing >> 1),
        (back + z) * spacing + (spacing >> 1),
        fields,
      );
      shapeLand(recipe, fields, points, (x + z * side) * 4);
    }
  }
  return { level, shift, left, back, side, points };
}
