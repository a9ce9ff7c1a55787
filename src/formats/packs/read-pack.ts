import type { Pixels } from '../../blocks/block-definition.ts';
import type { FolderEntry } from '../folder.ts';
import { FormatError, isFileFault, namingFile } from '../format-error.ts';
import { decodeImage } from '../image/decode-image.ts';
import { toPixels } from '../image/raster.ts';
import { checkByteLimit, checkLimit, formatCount } from '../limits.ts';
import type { ProgressListener } from '../reading.ts';
import { Warnings } from '../warnings.ts';
import { type Animation, parseAnimation, toTexture } from './animation.ts';
import { parseMcmeta, plainText } from './mcmeta.ts';
import { currentTextureName } from './old-names.ts';
import { COLOR_MAP, PACK_LIMITS, type PackTexture, type ResourcePack } from './pack.ts';

const PICTURE = /^(|.*?\/)(?:assets\/([\w.-]{1,64})\/)?textures\/(blocks?|colormap)\/([\w.-]{1,128})\.png$/i;
/** No block of ours shows these, and they are often a pack's largest. */
const UNUSED = /_flow$|^(destroy_stage|debug)/;
/** Normal, specular, emissive and height maps for shaders lie beside the picture that they belong to. */
const MAP_ENDING = /_(n|s|e|mer|normal|heightmap)$/;
const MAX_TEXT = 200;
const MAX_MCMETA_BYTES = 2 ** 20;
/** Still pictures get smaller until they leave this share of what is kept to the animated ones. */
const ANIMATED_SHARE = 3 / 8;

export async function readPack(
  entries: readonly FolderEntry[],
  givenName?: string,
  onProgress?: ProgressListener,
): Promise<ResourcePack & { readonly warnings: string[] }> {
  const { root, pictures } = findPictures(entries);
  const label = givenName ?? (root.split('/')[0] || 'Resource pack');
  return namingFile(label, async () => {
    checkLimit(pictures.size, PACK_LIMITS.pictures, 'block textures');
    const reader = new PackReader(entries, pictures.size);
    for (const [done, [key, entry]] of [...pictures].entries()) {
      await reader.addPicture(key, entry);
      onProgress?.((done + 1) / pictures.size);
    }
    const { textures, warnings } = reader;
    if ([...textures.keys()].every((key) => key.startsWith(COLOR_MAP)))
      throw pictures.size > textures.size ? warnings.refusal('') : new FormatError(whyEmpty(entries));

    const description = await reader.mcmeta(`${root}pack.mcmeta`, ({ pack }) =>
      plainText((pack as { description?: unknown } | undefined)?.description),
    );
    const name = plainText(label.replace(/^.*[/\\](?=.)/, '').replace(/\.(zip|mcpack|jar)$|[/\\]$/i, ''));
    return {
      name: name.slice(0, MAX_TEXT),
      description: description?.trim().slice(0, MAX_TEXT) ?? '',
      textures,
      warnings: [...warnings.list(), ...reader.shrinking()],
    };
  });
}

/** Takes a pack's pictures one by one, and keeps count of what they cost. */
class PackReader {
  readonly textures = new Map<string, PackTexture>();
  readonly warnings = new Warnings();
  readonly #byPath: ReadonlyMap<string, FolderEntry>;
  readonly #spent = { pixels: 0, bytes: 0, shrunk: 0 };
  #side: number = PACK_LIMITS.side;

  constructor(entries: readonly FolderEntry[], pictures: number) {
    this.#byPath = new Map(entries.map((entry) => [entry.path.toLowerCase(), entry]));
    while (pictures * this.#side ** 2 * 4 > PACK_LIMITS.keptBytes * (1 - ANIMATED_SHARE)) this.#side /= 2;
  }

  /** A flawed .mcmeta costs only what it says. */
  mcmeta<T>(path: string, parse: (json: Record<string, unknown>) => T): Promise<T | undefined> {
    return this.#tolerating('.mcmeta files', async () => {
      const bytes = await this.#byPath.get(path.toLowerCase())?.read(MAX_MCMETA_BYTES);
      return bytes && namingFile(path, () => parseMcmeta(bytes).then(parse));
    });
  }

  async addPicture(key: string, { path, read }: FolderEntry): Promise<void> {
    const animation = await this.mcmeta(`${path}.mcmeta`, parseAnimation);
    await this.#tolerating('pictures', async () => {
      const bytes = await read(PACK_LIMITS.pictureBytes);
      this.textures.set(key, await namingFile(path, () => this.#convert(key, bytes, animation)));
    });
  }

  shrinking(): string[] {
    const count = formatCount(this.#spent.shrunk);
    const size = `${this.#side} pixels a side, or ${this.#side / 2} if animated`;
    return this.#spent.shrunk > 0 ? [`Large pictures were averaged down to ${size}: ${count}.`] : [];
  }

  async #convert(key: string, bytes: Uint8Array, animation?: Animation): Promise<PackTexture> {
    const spent = this.#spent;
    checkLimit(spent.pixels, PACK_LIMITS.pixels, 'pixels of other pictures before it');
    const raster = await decodeImage(bytes);
    spent.pixels += raster.width * raster.height;
    if (key.startsWith(COLOR_MAP)) return plainsColor(toPixels(raster, 256));
    const texture = toTexture(raster, animation, this.#side, PACK_LIMITS.frames);
    checkByteLimit(spent.bytes + texture.data.length, PACK_LIMITS.keptBytes, 'With it, the pack would hold');
    spent.bytes += texture.data.length;
    if (texture.width < Math.min(animation?.width ?? raster.width, animation?.height ?? raster.height))
      spent.shrunk++;
    return texture;
  }

  async #tolerating<T>(pieces: string, work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      if (!isFileFault(error)) throw error;
      return void this.warnings.flaw(pieces, error.message);
    }
  }
}

/** Of the outermost pack: people zip the folder around it, and overlays and old copies lie further in. */
function findPictures(entries: readonly FolderEntry[]): { root: string; pictures: Map<string, FolderEntry> } {
  const found = entries.flatMap((entry) => {
    const [, root, namespace = 'minecraft', folder, name] = PICTURE.exec(entry.path) ?? [];
    if (!name) return [];
    return { entry, root, place: [namespace, folder, name].map((part) => part.toLowerCase()) };
  });
  const [outermost = ''] = found.map(({ root }) => root).sort((a, b) => a.length - b.length);
  const pictures = new Map<string, FolderEntry>();
  for (const { entry, root, place } of found) {
    const key = root === outermost && keyOf(place);
    // A pack for many versions has both folders.
    if (key && (place[1] === 'block' || !pictures.has(key))) pictures.set(key, entry);
  }
  for (const key of pictures.keys()) if (MAP_ENDING.test(key)) pictures.delete(key);
  return { root: outermost, pictures };
}

function keyOf([namespace, folder, name]: string[]): string | false {
  const isVanilla = namespace === 'minecraft';
  if (folder === 'colormap') return isVanilla && /^(grass|foliage)$/.test(name) && COLOR_MAP + name;
  if (UNUSED.test(name)) return false;
  if (!isVanilla) return `${namespace}:${name}`;
  return folder === 'blocks' ? currentTextureName(name) : name;
}

function whyEmpty(entries: readonly FolderEntry[]): string {
  const has = (pattern: RegExp): boolean => entries.some(({ path }) => pattern.test(path));
  if (has(/(^|\/)terrain\.png$/))
    return 'It is a pack from before Minecraft 1.5, with one terrain.png, which is not read.';
  if (has(/(^|\/)data\//) && !has(/(^|\/)assets\//)) return 'It is a data pack, which has no textures.';
  if (has(/\.zip$/i)) return 'It has no block textures, but holds another zip. Unpack it, and use that one.';
  return 'It has no block textures: no PNG in assets/minecraft/textures/block, or blocks.';
}

/** A colour map goes by warmth and rain. We have no biomes of Minecraft's, so all is tinted as its plains are. */
function plainsColor({ width, height, data }: Pixels): Pixels {
  const start = 4 * (Math.floor(0.2 * width) + width * Math.floor(0.68 * height));
  return { width: 1, height: 1, data: data.slice(start, start + 4) };
}
