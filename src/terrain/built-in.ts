import { isObject } from '../base/bytes.ts';
import { describe } from '../base/check.ts';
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

/** Refuses what would not come back the same from JSON, since such a world could never be found again. */
export function checkIdentity(identity: unknown): GeneratorIdentity {
  const { name, version, parameters } = isObject(identity) ? identity : ({} as Record<string, unknown>);
  if (typeof name !== 'string' || !Number.isFinite(version) || !isObject(parameters)) {
    throw new TypeError('A generator needs a name, a numeric version and an object of parameters.');
  }
  for (const [key, value] of Object.entries(parameters)) {
    if (typeof value !== 'string' && typeof value !== 'boolean' && !Number.isFinite(value)) {
      throw new TypeError(
        `The generator's parameter ${describe(key)} must be a finite number, a string or a boolean, but is ${describe(value)}.`,
      );
    }
  }
  return { name, version, parameters } as GeneratorIdentity;
}

/** Equal for two generators exactly when they make the same terrain. */
export function identityKey({ name, version, parameters }: GeneratorIdentity): string {
  return JSON.stringify([name, version, Object.entries(parameters).sort(([a], [b]) => (a < b ? -1 : 1))]);
}

/** Rebuilds a built-in generator. Another name or version gives nothing; bad parameters throw. */
export function builtInGenerator(identity: GeneratorIdentity): TerrainGenerator | undefined {
  const { name, version, parameters } = identity;
  if (version !== 1) return undefined;
  if (name === 'terrain') return createTerrainGenerator(parameters);
  if (name === 'islands') return createIslandsGenerator(parameters);
  return name === 'flat' ? createFlatGenerator(parameters) : undefined;
}
