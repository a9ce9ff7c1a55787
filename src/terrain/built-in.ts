import { createFlatGenerator } from './flat.ts';
import type { GeneratorParameters, TerrainGenerator } from './generator.ts';
import { createIslandsGenerator } from './islands.ts';
import { createTerrainGenerator } from './terrain.ts';

export { isBuiltIn } from './built-in-mark.ts';

/** All that a generator's output depends on. */
export interface GeneratorIdentity {
  readonly name: string;
  readonly version: number;
  readonly parameters: GeneratorParameters;
}

export function identityOf({ name, version = 1, parameters }: TerrainGenerator): GeneratorIdentity {
  return { name, version, parameters: { ...parameters } };
}

/** Rebuilds a built-in generator. Another name or version gives nothing; bad parameters throw. */
export function builtInGenerator(identity: GeneratorIdentity): TerrainGenerator | undefined {
  const { name, version, parameters } = identity;
  if (version !== 1) return undefined;
  if (name === 'terrain') return createTerrainGenerator(parameters);
  if (name === 'islands') return createIslandsGenerator(parameters);
  return name === 'flat' ? createFlatGenerator(parameters) : undefined;
}
