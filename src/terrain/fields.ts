import { hash, noise2, ONE } from './noise.ts';
import type { TerrainParameters } from './parameters.ts';

/** The 2D noise fields. Those before `CRAGS` are sampled on the lattice, the rest in every column. */
export const Field = {
  WARP_X: 0,
  WARP_Z: 1,
  CONTINENT: 2,
  UPLIFT: 3,
  RIDGES: 4,
  HILLS: 5,
  RIVERS: 6,
  HEAT: 7,
  MOISTURE: 8,
  SPURS: 9,
  CRAGS: 10,
  PATCHES: 11,
  GROVES: 12,
} as const;

export const FIELD_COUNT = 13;
export const MAX_OCTAVES = 8;

/** Finer octaves would alias on the lattice. */
const MIN_WAVELENGTH = 8;

/** The parameters in the whole numbers that the shader and its twin compute with. */
export interface Recipe {
  readonly seed: number;
  readonly seaLevel: number;
  readonly height: number;
  /** In 256ths. */
  readonly vegetation: number;
  /** In noise values: tunnels lie within the first of zero, and caverns above the second. */
  readonly tunnelWidth: number;
  readonly cavernThreshold: number;
  /** `MAX_OCTAVES` slots a field, each (frequency × cosine, frequency × sine, salt, amplitude or 0). */
  readonly octaves: Int32Array;
}

type Spectrum = readonly [wavelength: number, octaves: number, persistence?: number, lacunarity?: number];

function spectra({ scale, octaves, persistence, lacunarity }: TerrainParameters): Record<number, Spectrum> {
  return {
    [Field.WARP_X]: [scale * 0.55, 2],
    [Field.WARP_Z]: [scale * 0.55, 2],
    [Field.CONTINENT]: [scale * 4, 5, 0.5],
    [Field.UPLIFT]: [scale * 2.4, 2, 0.35],
    [Field.RIDGES]: [scale * 1.15, octaves, persistence, lacunarity],
    [Field.HILLS]: [scale * 0.55, octaves, persistence * 0.8, lacunarity],
    [Field.RIVERS]: [scale * 2.6, 4, 0.42],
    [Field.HEAT]: [scale * 3, 2, 0.35],
    [Field.MOISTURE]: [scale * 0.9, 3, 0.55],
    [Field.SPURS]: [scale * 0.27, Math.min(octaves, 2), persistence * 0.8, lacunarity],
    [Field.CRAGS]: [9, 1],
    [Field.PATCHES]: [26, 1],
    [Field.GROVES]: [130, 1],
  };
}

/** Uses only + − × ÷ and square roots, which every JavaScript engine rounds alike; not so cos or pow. */
export function recipeOf(parameters: TerrainParameters): Recipe {
  // The salt was chosen for the view from the spawn of the default seed.
  const seed = hash(parameters.seed, 0, 0, 0x14d8fee8);
  const octaves = new Int32Array(FIELD_COUNT * MAX_OCTAVES * 4);
  const table = spectra(parameters);
  let [cosine, sine] = [0.96, 0.28];
  for (let field = 0; field < FIELD_COUNT; field++) {
    const [longest, count, persistence = 0.5, lacunarity = 2.1] = table[field];
    const layers: { wavelength: number; amplitude: number }[] = [];
    let [wavelength, amplitude] = [longest, 1];
    while (layers.length < count && wavelength >= MIN_WAVELENGTH) {
      layers.push({ wavelength, amplitude });
      wavelength /= lacunarity;
      amplitude *= persistence;
    }
    // Ridges keep their range whatever the number of octaves, and other fields their spread.
    const total =
      field === Field.RIDGES
        ? layers.reduce((sum, layer) => sum + layer.amplitude, 0)
        : Math.sqrt(layers.reduce((sum, layer) => sum + layer.amplitude * layer.amplitude, 0));
    for (let index = 0; index < MAX_OCTAVES; index++) {
      // Each octave is turned against the last, so that their grids never line up.
      [cosine, sine] = [cosine * 0.8 - sine * 0.6, cosine * 0.6 + sine * 0.8];
      if (index >= layers.length) continue;
      const frequency = 65536 / layers[index].wavelength;
      const strength = (layers[index].amplitude / total) * ONE;
      const slot = [frequency * cosine, frequency * sine, hash(field, index, 0, seed), strength];
      octaves.set(slot.map(Math.round), (field * MAX_OCTAVES + index) * 4);
    }
  }
  const { seaLevel, height, vegetation, caves } = parameters;
  return {
    seed,
    seaLevel,
    height,
    vegetation: Math.round(vegetation * 256),
    tunnelWidth: Math.round(caves * 460),
    cavernThreshold: Math.round(3800 - caves * 1500),
    octaves,
  };
}

/** One octave at a block, moved by a warp in 16ths of a block. */
function octaveAt(
  octaves: Int32Array,
  at: number,
  x: number,
  z: number,
  warpX: number,
  warpZ: number,
): number {
  const cosine = octaves[at];
  const sine = octaves[at + 1];
  const salt = octaves[at + 2];
  const u = Math.imul(x, cosine) + Math.imul(z, sine) + ((warpX * cosine + warpZ * sine) >> 4) + salt;
  const v = Math.imul(z, cosine) - Math.imul(x, sine) + ((warpZ * cosine - warpX * sine) >> 4) + (salt >> 11);
  return noise2(u | 0, v | 0, salt);
}

/** A field that has a single octave. */
export function plainField({ octaves }: Recipe, field: number, x: number, z: number): number {
  return octaveAt(octaves, field * MAX_OCTAVES * 4, x, z, 0, 0);
}

/** Writes every lattice field at a block. Ridges run from 0 to `ONE`; the others lie around 0. */
export function sampleFields({ octaves }: Recipe, x: number, z: number, values: Int32Array): void {
  values[Field.WARP_X] = values[Field.WARP_Z] = 0;
  for (let field = 0; field < Field.CRAGS; field++) {
    const warpX = values[Field.WARP_X] >> 4;
    const warpZ = values[Field.WARP_Z] >> 4;
    let sum = 0;
    let weight = ONE;
    for (let slot = field * MAX_OCTAVES; slot < (field + 1) * MAX_OCTAVES; slot++) {
      const amplitude = octaves[slot * 4 + 3];
      if (amplitude === 0) break;
      let value = octaveAt(octaves, slot * 4, x, z, warpX, warpZ);
      if (field === Field.RIDGES) {
        // Folding makes crests. Each octave is damped by the last, which leaves the valleys smooth.
        const crest = Math.max(ONE - ((Math.abs(value) * 3) >> 1), 0);
        value = (((crest * crest) >> 12) * weight) >> 12;
        weight = Math.min(value * 2, ONE);
      }
      sum += (value * amplitude) >> 12;
    }
    values[field] = sum;
  }
}
