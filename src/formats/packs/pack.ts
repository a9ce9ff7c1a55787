import { describe } from '../../base/check.ts';
import type { Pixels } from '../../blocks/block-definition.ts';

const MIB = 2 ** 20;

/**
 * What a resource pack may hold. A picture beyond a limit costs only itself.
 *
 * @example
 * console.log(`Pictures are kept at up to ${PACK_LIMITS.side} pixels a side.`);
 */
export const PACK_LIMITS = {
  /** Block textures. A pack with more is refused. */
  pictures: 8192,
  /** One picture's file. */
  pictureBytes: 32 * MIB,
  /** No more pictures are read once those before them had this many pixels. */
  pixels: 2 ** 31,
  /** Larger pictures are averaged down to this, and animated ones to half of it. */
  side: 128,
  /** Longer animations skip frames. */
  frames: 64,
  /** All that is kept, and saved with a world. */
  keptBytes: 128 * MIB,
} as const;

/** A square, or with `frameSeconds` a strip of squares from the top down. */
export interface PackTexture extends Pixels {
  readonly frameSeconds?: number;
}

/** Plain data, which a worker can send. */
export interface ResourcePack {
  readonly name: string;
  readonly description: string;
  /** By today's names, such as 'oak_planks'. A mod's are like 'create:shaft', and tints like 'colormap/grass'. */
  readonly textures: ReadonlyMap<string, PackTexture>;
}

/** Starts the name of a texture that is only a tint: one pixel. */
export const COLOR_MAP = 'colormap/';

export function checkPack(pack: ResourcePack): ResourcePack {
  if (pack?.textures instanceof Map) return pack;
  throw new TypeError(`pack must come from readResourcePack, but is ${describe(pack)}.`);
}
