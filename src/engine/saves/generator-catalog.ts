import { messageOf } from '../../storage/world-data.ts';
import { checkIdentity, identityKey, type WorldHeader } from '../../storage/world-header.ts';
import { RefusedError } from '../../storage/world-library.ts';
import { builtInGenerator, type GeneratorIdentity, identityOf, isBuiltIn } from '../../terrain/built-in.ts';
import type { TerrainGenerator } from '../../terrain/generator.ts';
import { describe } from '../../base/check.ts';
import type { GeneratorSource } from './save-types.ts';

export function checkedIdentityOf(generator: TerrainGenerator): GeneratorIdentity {
  if (typeof generator?.generate !== 'function') {
    throw new TypeError(`A generator must have a generate function, but is ${describe(generator)}.`);
  }
  return checkIdentity(identityOf(generator));
}

export function makes(generator: TerrainGenerator, identity: GeneratorIdentity): boolean {
  return identityKey(identityOf(generator)) === identityKey(identity);
}

export function describeGenerator({ name, version }: GeneratorIdentity): string {
  return `version ${version} of the generator ${describe(name)}`;
}

/** Finds the generator that made a saved world's terrain. */
export class GeneratorCatalog {
  readonly #own = new Map<string, TerrainGenerator>();
  readonly #builders: Exclude<GeneratorSource, TerrainGenerator>[] = [];

  constructor(sources: readonly GeneratorSource[] = []) {
    if (!Array.isArray(sources))
      throw new TypeError(`generators must be an array, but is ${describe(sources)}.`);
    for (const source of sources) {
      if (typeof source === 'function') this.#builders.push(source);
      else this.remember(source);
    }
  }

  remember(generator: TerrainGenerator): void {
    const key = identityKey(checkedIdentityOf(generator));
    if (!isBuiltIn(generator)) this.#own.set(key, generator);
  }

  /** Gives the refusal instead, rather than a generator that would put the edits on other ground. */
  find({ name, generator: identity }: WorldHeader): TerrainGenerator | RefusedError {
    const needs = `${describe(name)} needs ${describeGenerator(identity)}`;
    try {
      const built = (): TerrainGenerator | undefined =>
        this.#builders.map((build) => build(identity)).find((made) => made && makes(made, identity));
      const generator = this.#own.get(identityKey(identity)) ?? built() ?? builtInGenerator(identity);
      return generator ?? new RefusedError(`${needs} with its parameters, which this program does not have.`);
    } catch (cause) {
      return new RefusedError(`${needs}, which refuses its parameters. ${messageOf(cause)}`, { cause });
    }
  }

  require(header: WorldHeader): TerrainGenerator {
    const found = this.find(header);
    if (found instanceof Error) throw found;
    return found;
  }
}
