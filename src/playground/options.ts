import {
  type Camera,
  createFlatGenerator,
  createIslandsGenerator,
  createTerrainGenerator,
  type ParameterRange,
  TERRAIN_PARAMETERS,
  type TerrainGenerator,
} from 'chunkwright';

export interface GeneratorKind {
  readonly label: string;
  readonly parameters: Readonly<Record<string, ParameterRange>>;
  create(parameters: Record<string, number>): TerrainGenerator;
}

/** By the generators' own names. */
export const GENERATORS: Readonly<Record<string, GeneratorKind>> = {
  terrain: { label: 'Continents', parameters: TERRAIN_PARAMETERS, create: createTerrainGenerator },
  islands: {
    label: 'Floating islands',
    parameters: { seed: TERRAIN_PARAMETERS.seed },
    create: createIslandsGenerator,
  },
  flat: { label: 'Flat', parameters: {}, create: () => createFlatGenerator() },
};

export const CAMERA_NAMES: Readonly<Record<Camera['mode'], string>> = {
  'first-person': 'First person',
  orbit: 'Orbit',
  isometric: 'Isometric',
};
