import { Field, FIELD_COUNT, MAX_OCTAVES, ONE } from './constants.ts';
import type { TerrainParameters } from './parameters.ts';
import { hash } from './twin/noise.ts';

/** Finer octaves would alias on the lattice. */
const MIN_WAVELENGTH = 8;

/** The parameters in the whole numbers that the shader and its twin compute with. */
export interface Recipe {
  readonly seed: number;
  readonly seaLevel: number;
  /**
   * The start of `Batch` in shaders/terrain-batch.wgsl. Its octaves are `MAX_OCTAVES` slots a field, each
   * (frequency × cosine, frequency × sine, salt, amplitude or 0).
   */
  readonly words: Int32Array;
}

const HEAD_WORDS = 8;
export const RECIPE_WORDS = HEAD_WORDS + FIELD_COUNT * MAX_OCTAVES * 4;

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
  const words = new Int32Array(RECIPE_WORDS);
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
      words.set(slot.map(Math.round), HEAD_WORDS + (field * MAX_OCTAVES + index) * 4);
    }
  }
  const { seaLevel, height, vegetation, caves } = parameters;
  // In noise values: tunnels lie within the first of zero, and caverns above the second.
  const [tunnelWidth, cavernThreshold] = [caves * 460, 3800 - caves * 1500];
  words.set([seed, seaLevel, height, vegetation * 256, tunnelWidth, cavernThreshold].map(Math.round));
  return { seed, seaLevel, words };
}
