import type { Pixels, TextureSource } from '../blocks/block-definition.ts';
import { type BlockState, statesOf } from '../blocks/block-state.ts';
import { describe } from '../base/check.ts';
import { formatColor, linearToSrgb, type Rgba, srgbToLinear } from '../blocks/color.ts';
import type { ReadonlyVec3, Vec3 } from '../base/space.ts';
import { builtInTexture } from '../blocks/textures/index.ts';
import type { ModelBlock } from '../voxels/voxel-model.ts';
import { listSome } from './reading.ts';

/** A block reduced to what a voxel editor keeps. */
export interface PlainLook {
  readonly color: Rgba;
  /** The light that it gives, from 0 to 15. */
  readonly glow: number;
}

const TOP_FACE = 2;

const LINEAR_LEVELS = /* @__PURE__ */ Float64Array.from({ length: 256 }, (_, byte) =>
  srgbToLinear(byte / 255),
);

export const toLinear = (byte: number): number => LINEAR_LEVELS[byte];
export const toByte = (linear: number): number => Math.round(linearToSrgb(Math.min(1, linear)) * 255);

/** The name says all about the block, so that equal blocks from different files are one block in a world. */
export function plainBlock({ color, glow }: PlainLook): ModelBlock {
  const hex = formatColor(color);
  const name = `${hex}${color[3] < 255 ? ' glass' : ''}${glow > 0 ? ` glow ${glow}` : ''}`;
  return { name, color: hex, ...(glow > 0 && { light: lightOf(color, glow) }) };
}

/** Light of a colour's hue, whose strongest channel is `glow`. */
export function lightOf([r, g, b]: Rgba, glow: number): ReadonlyVec3 {
  const strongest = Math.max(r, g, b);
  return [r, g, b].map((channel) => Math.round(glow * (strongest ? channel / strongest : 1))) as Vec3;
}

/** Undefined for a URL, since nothing here touches the network. */
export function pixelsOf(texture: TextureSource): Pixels | undefined {
  return typeof texture === 'string' ? builtInTexture(texture) : texture;
}

/** The mean of what is visible, in linear light, and the mean alpha; each from 0 to 1. */
export function meanColor({ data }: Pixels): number[] {
  const sums = [0, 0, 0];
  let cover = 0;
  for (let start = 0; start < data.length; start += 4) {
    for (let channel = 0; channel < 3; channel++) {
      sums[channel] += toLinear(data[start + channel]) * data[start + 3];
    }
    cover += data[start + 3];
  }
  return [...sums.map((sum) => (cover ? sum / cover : 1)), cover / 255 / (data.length / 4)];
}

export function firstStateOf({ state: _state, ...definition }: ModelBlock): BlockState {
  return statesOf(definition, 1)[0];
}

/** A textured block takes the mean colour of its top, or of its side where it lies any way up, like a log. */
export function plainLooksOf(blocks: readonly ModelBlock[]): PlainLook[] {
  const means = new Map<TextureSource | undefined, number[]>();
  return blocks.map((block) => {
    const { color, textures, transparency, orientation, light } = firstStateOf(block);
    const texture = textures?.[orientation === 'axis' ? 0 : TOP_FACE];
    if (!means.has(texture)) {
      const pixels = texture && pixelsOf(texture);
      means.set(texture, pixels ? meanColor(pixels) : [1, 1, 1, 1]);
    }
    const mean = means.get(texture)!;
    const [r, g, b] = [0, 1, 2].map((channel) => toByte(mean[channel] * toLinear(color[channel])));
    const isWindow = transparency === 'cutout' && mean[3] < 0.5 && block.shape !== 'cross';
    const alpha = transparency === 'translucent' || isWindow ? Math.round(mean[3] * color[3]) : 255;
    return { color: [r, g, b, alpha], glow: Math.max(...light) };
  });
}

/** A warning about textures that are URLs, if there are any. */
export function remoteTextureWarnings(blocks: readonly ModelBlock[]): string[] {
  const textures = new Set(blocks.flatMap((block) => firstStateOf(block).textures ?? []));
  const urls = [...textures].filter((texture) => !pixelsOf(texture)) as string[];
  if (urls.length === 0) return [];
  return [
    `Textures given as URLs are not fetched, so their blocks keep only their tint: ${listSome(urls.map(describe))}.`,
  ];
}
