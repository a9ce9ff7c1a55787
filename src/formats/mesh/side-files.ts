import type { Pixels } from '../../blocks/block-definition.ts';
import { describe } from '../../base/check.ts';
import { isFileFault, namingFile } from '../format-error.ts';
import { decodeImage } from '../image/decode-image.ts';
import { toPixels } from '../image/raster.ts';
import { bytesOf } from '../input.ts';
import type { ReadOptions } from '../reading.ts';
import type { Warnings } from '../warnings.ts';

/** Finer than any grid that a texture is sampled onto. */
const MAX_TEXTURE_SIDE = 2048;
/** The most parts of another machine's path that are tried. */
const LONGEST_TAIL = 4;
/** Where exporters and download sites put the images that a file names without a folder. */
const TEXTURE_FOLDERS = ['textures/', 'texture/', 'images/', 'maps/'];

const partsOf = (reference: string): string[] => reference.normalize().split(/[\\/]/);
const isAbsolute = (parts: readonly string[]): boolean =>
  parts[0] === '' || parts.some((part) => part.includes(':'));

/** A path from the model's folder, without '..'. Undefined for one that leads out of it. */
function pathInside(folder: string, reference: string): string | undefined {
  if (isAbsolute(partsOf(reference))) return undefined;
  const path: string[] = [];
  for (const part of partsOf(folder + reference)) {
    if (part === '..' && path.pop() === undefined) return undefined;
    if (!/^\.{0,2}$/.test(part)) path.push(part);
  }
  return path.join('/');
}

/**
 * The paths to try for a name in a file that lies in `folder`: the name itself, and then ever shorter
 * tails of it. All stay inside the model's folder, so a file can ask for nothing but what came with it.
 */
function candidatePaths(reference: string, folder: string, guesses: readonly string[]): string[] {
  const parts = partsOf(reference);
  const tail = parts.slice(parts.findLastIndex((part) => /^\.*$|:/.test(part)) + 1).slice(-LONGEST_TAIL);
  const names = [
    reference,
    ...tail.map((_, start) => tail.slice(start).join('/')),
    ...tail.slice(-1).flatMap((name) => guesses.map((guess) => guess + name)),
  ];
  const paths = names.flatMap((name) => [folder, ''].map((base) => pathInside(base, name) ?? ''));
  return [...new Set(paths)].filter((path) => !/^\.*$|\0/.test(path));
}

/** Why a name was not found, to follow it in a sentence. */
export function absence(reference: string, folder = ''): string {
  const climbsOut = !isAbsolute(partsOf(reference)) && pathInside(folder, reference) === undefined;
  return climbsOut
    ? "lies outside the model's folder, where nothing is read (copy it beside the model)"
    : 'did not come with the model';
}

/** Finds what a mesh file refers to, and warns of what it cannot use. */
export class SideFiles {
  readonly #supply: ReadOptions['sideFile'];
  readonly #warnings: Warnings;
  readonly #textures = new Map<string, Pixels | undefined>();

  constructor(supply: ReadOptions['sideFile'], warnings: Warnings) {
    this.#supply = supply;
    this.#warnings = warnings;
  }

  /** Gives the file's content, and its folder with a closing slash. */
  async find(
    reference: string,
    folder = '',
    kind: 'texture' | 'other' = 'other',
  ): Promise<{ data: Uint8Array; folder: string } | undefined> {
    for (const path of candidatePaths(reference, folder, kind === 'texture' ? TEXTURE_FOLDERS : [])) {
      const data = await this.#supply?.(path);
      if (data)
        return { data: await namingFile(path, () => bytesOf(data)), folder: path.replace(/[^/]*$/, '') };
    }
    return undefined;
  }

  /** A texture that is missing or unreadable costs only its colours, so it is a warning. */
  async texture(
    name: string,
    folder = '',
    load = async (): Promise<Uint8Array | undefined> => (await this.find(name, folder, 'texture'))?.data,
  ): Promise<Pixels | undefined> {
    const key = `${folder}\0${name}`;
    if (this.#textures.has(key)) return this.#textures.get(key);
    let pixels: Pixels | undefined;
    try {
      const data = await load();
      if (data) pixels = toPixels(await namingFile(name, () => decodeImage(data)), MAX_TEXTURE_SIDE);
      else
        this.#warnings.add(
          `The texture ${describe(name)} ${absence(name, folder)}, so its colours are missing.`,
        );
    } catch (error) {
      if (!isFileFault(error)) throw error;
      this.#warnings.add(`A texture's colours are missing. ${error.message}`);
    }
    this.#textures.set(key, pixels);
    return pixels;
  }
}
