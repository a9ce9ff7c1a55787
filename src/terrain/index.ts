export { defineGenerator, type GeneratorDefinition } from './define-generator.ts';
export { createFlatGenerator, type FlatOptions } from './flat.ts';
export type { GeneratorParameters, Spawn, TerrainGenerator, VolumeRequest } from './generator.ts';
export { createIslandsGenerator } from './islands.ts';
export { type ParameterRange, TERRAIN_PARAMETERS, type TerrainParameters } from './parameters.ts';
export { createTerrainGenerator } from './terrain.ts';
