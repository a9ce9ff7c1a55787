import type { Pixels } from '../../blocks/block-definition.ts';
import { describe } from '../../base/check.ts';
import { isFileFault, namingFile } from '../format-error.ts';
import { readImage } from '../image/read-image.ts';
import { bytesOf } from '../input.ts';
import type { ReadOptions } from '../reading.ts';

/** Finer than any grid that a texture is sampled onto. */
const MAX_TEXTURE_SIDE = 2048;

/**
 * The paths to try for a name in a file. A URL, an absolute path or one that climbs out of the model's
 * folder keeps only its last part, so a file can ask for nothing but what came with it.
 */
function candidatePaths(reference: string): string[] {
  const parts = reference.normalize().split(/[\\/]/);
  const isInside = parts[0] !== '' && !parts.some((part) => part === '..' || part.includes(':'));
  const paths = [
    isInside ? parts.filter((part) => part !== '.' && part !== '').join('/') : '',
    parts.at(-1)!,
  ];
  return [...new Set(paths)].filter((path) => !/^\.*$|[:\0]/.test(path));
}

/** Finds what a mesh file refers to, and collects warnings about what it cannot use. */
export class SideFiles {
  readonly warnings = new Set<string>();
  readonly #supply: ReadOptions['sideFile'];
  readonly #textures = new Map<string, Pixels | undefined>();

  constructor(supply: ReadOptions['sideFile']) {
    this.#supply = supply;
  }

  async find(reference: string): Promise<Uint8Array | undefined> {
    for (const path of candidatePaths(reference)) {
      const data = await this.#supply?.(path);
      if (data) return namingFile(path, () => bytesOf(data));
    }
    return undefined;
  }

  /** A texture that is missing or unreadable costs only its colours, so it is a warning. */
  async texture(
    name: string,
    load = (): Promise<Uint8Array | undefined> => this.find(name),
  ): Promise<Pixels | undefined> {
    if (!this.#textures.has(name)) this.#textures.set(name, await this.#decode(name, await load()));
    return this.#textures.get(name);
  }

  async #decode(name: string, data: Uint8Array | undefined): Promise<Pixels | undefined> {
    try {
      if (data) return await readImage(data, { name, maxSide: MAX_TEXTURE_SIDE });
      this.warnings.add(
        `The texture ${describe(name)} did not come with the model, so its colours are missing.`,
      );
    } catch (error) {
      if (!isFileFault(error)) throw error;
      this.warnings.add(`A texture's colours are missing. ${error.message}`);
    }
    return undefined;
  }
}
