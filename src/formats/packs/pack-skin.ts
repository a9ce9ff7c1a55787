/* Dresses a block's state in a pack's pictures. Tints are painted in, since each face may need its own. */
import { type Pixels, type TextureSource, WHITE } from '../../blocks/block-definition.ts';
import type { BlockState } from '../../blocks/block-state.ts';
import { parseColor } from '../../blocks/color.ts';
import { meanColor, pixelsOf, toByte } from '../block-looks.ts';
import { own } from '../minecraft/source-block.ts';
import { sourceBlockOf } from '../minecraft/source-of.ts';
import { facesOf } from './face-rules.ts';
import { COLOR_MAP, type PackTexture, type ResourcePack } from './pack.ts';

type Rgb = readonly number[];

/** The pictures that Minecraft tints: with this colour, unless the pack has the colour map named after it. */
const TINTS: readonly (readonly [names: RegExp, color: string, map?: string])[] = [
  [
    /^(grass_block_(top|side_overlay)|(short_)?grass|fern|bush|sugar_cane|(tall_grass|large_fern)_.*)$/,
    '#91bd59',
    'grass',
  ],
  [/^birch_leaves$/, '#80a755'],
  [/^spruce_leaves$/, '#619961'],
  [/^((dark_)?oak|jungle|acacia|mangrove)_leaves$|^vine$/, '#77ab2f', 'foliage'],
  [/^(attached_)?(melon|pumpkin)_stem$/, '#a0b82c'],
  [/^lily_pad$/, '#208030'],
  [/^water_still$/, '#3f76e4'],
];
/** Built-in blocks that differ from their counterpart only in colour. */
const OWN_TINTS = { forest_grass: '#6aa850', autumn_leaves: '#f09030' };
/** Below this saturation a picture counts as grey, and so as meant to be tinted. */
const GREY = 0.3;
/** An opaque shape cannot wear a picture that covers less than this: it was drawn for another model. */
const LEAST_COVER = 0.4;

/**
 * Torches and lanterns are a small part of their pictures. In sixteenths: the part's left, top, right and
 * bottom, and then where our shape wants it. Its edges repeat beyond that.
 */
const CUTS: readonly (readonly [names: RegExp, side: number[], end: number[]])[] = [
  [/torch(_off)?$/, [7, 6, 9, 16, 7, 3, 9, 16], [7, 6, 9, 8, 7, 7, 9, 9]],
  [/^(soul_|\w*copper_)?lantern$/, [0, 2, 6, 9, 5, 7.5, 11, 16], [0, 9, 6, 15, 4.5, 4.5, 11.5, 11.5]],
];

function isGrey(pixels: Pixels): boolean {
  const color = meanColor(pixels).slice(0, 3).map(toByte);
  return Math.max(...color) - Math.min(...color) < GREY * Math.max(...color);
}

function tinted(texture: PackTexture, tint: Rgb): PackTexture {
  return {
    ...texture,
    data: Uint8Array.from(texture.data, (byte, at) => Math.round((byte * (tint[at & 3] ?? 255)) / 255)),
  };
}

/** Every frame anew at `side` pixels. `paint` gets a place from 0 to 1, and a way to look at the old frame. */
function repainted(
  texture: PackTexture,
  side: number,
  paint: (u: number, v: number, at: (u: number, v: number) => Rgb) => Rgb,
): PackTexture {
  const frames = texture.height / texture.width;
  const data = new Uint8Array(side * side * frames * 4);
  for (let pixel = 0; pixel < side * side * frames; pixel++) {
    const row = Math.floor(pixel / side);
    const at = (u: number, v: number): Rgb => texel(texture, u, v + Math.floor(row / side));
    data.set(paint(((pixel % side) + 0.5) / side, ((row % side) + 0.5) / side, at), pixel * 4);
  }
  return { ...texture, width: side, height: side * frames, data };
}

function texel({ width, data }: Pixels, u: number, v: number): Rgb {
  const start = 4 * (Math.floor(u * width) + width * Math.floor(v * width));
  return [...data.subarray(start, start + 4)];
}

function cutOut(texture: PackTexture, [left, top, right, bottom, ...to]: number[]): PackTexture {
  const place = (at: number, low: number, high: number, from: number, end: number): number =>
    (low + (high - low) * Math.min(Math.max((16 * at - from) / (end - from), 0.01), 0.99)) / 16;
  return repainted(texture, Math.max(texture.width, 32), (u, v, at) =>
    at(place(u, left, right, to[0], to[2]), place(v, top, bottom, to[1], to[3])),
  );
}

function overlaid(texture: PackTexture, overlay: Pixels): PackTexture {
  return repainted(texture, Math.max(texture.width, overlay.width), (u, v, at) => {
    const over = texel(overlay, u, v);
    return at(u, v).map((part, channel) =>
      channel < 3 ? part + ((over[channel] - part) * over[3]) / 255 : part,
    );
  });
}

/** The skin of a pack. Blocks that it has no picture for stay as they are. */
export function skinOf({ textures }: ResourcePack): (state: BlockState) => BlockState {
  // The renderer spends a layer on each object, so equal pictures must be one.
  const made = new Map<string, PackTexture>();
  const once = (key: string, make: () => PackTexture): PackTexture =>
    made.get(key) ?? made.set(key, make()).get(key)!;
  const ours = new Map<TextureSource, number>();
  const covers = new Map<Pixels, number>();
  const coverOf = (pixels: Pixels): number =>
    covers.get(pixels) ?? covers.set(pixels, meanColor(pixels)[3]).get(pixels)!;

  const colored = (name: string, ownTint: string | undefined): PackTexture => {
    const texture = textures.get(name)!;
    const [, color, map] = TINTS.find(([names]) => names.test(name)) ?? [];
    if (!color) return texture;
    return once(`${name} ${ownTint}`, () => {
      const mapped = !ownTint && textures.get(COLOR_MAP + map);
      const tint = mapped && !isGrey(mapped) ? mapped.data : parseColor('The tint', ownTint ?? color);
      return isGrey(texture) ? tinted(texture, [...tint].slice(0, 3)) : texture;
    });
  };
  const pictureOf = (name: string, isEnd: boolean, ownTint: string | undefined): PackTexture => {
    const cut = CUTS.find(([names]) => names.test(name));
    if (cut) return once(`${name} ${isEnd}`, () => cutOut(textures.get(name)!, cut[isEnd ? 2 : 1]));
    if (name !== 'grass_block_side' || !textures.has(`${name}_overlay`)) return colored(name, ownTint);
    return once(`${name} ${ownTint}`, () =>
      overlaid(textures.get(name)!, colored(`${name}_overlay`, ownTint)),
    );
  };
  /** A face that the pack leaves out keeps our texture, and needs our tint in it. */
  const kept = (source: TextureSource, color: Rgb): TextureSource => {
    const pixels = color.every((part) => part === 255) ? undefined : pixelsOf(source);
    if (!ours.has(source)) ours.set(source, ours.size);
    return pixels ? once(`${ours.get(source)} ${color}`, () => tinted(pixels, color)) : source;
  };

  const dress = (state: BlockState): BlockState => {
    const { definition, properties, shape, transparency } = state;
    const values = Object.entries(properties).map((pair) => pair.join('='));
    const source = state.invisible ? undefined : sourceBlockOf({ ...definition, state: values.join() });
    const names = source ? facesOf(source, (name) => textures.has(name)) : [];
    const ownTint = own(OWN_TINTS, definition.name);
    const faces = names.map((name, face) => (name ? pictureOf(name, face >> 1 === 1, ownTint) : undefined));
    const needsCover = shape === 'boxes' && transparency === 'opaque' && !definition.toggles;
    if (!faces.some(Boolean) || (needsCover && faces.some((face) => face && coverOf(face) < LEAST_COVER)))
      return state;
    const frameSeconds = faces.find((face) => face?.frameSeconds)?.frameSeconds;
    return {
      ...state,
      color: [255, 255, 255, 255],
      textures: faces.map((face, index) => face ?? kept(state.textures?.[index] ?? WHITE, state.color)),
      definition: frameSeconds ? { ...definition, frameSeconds } : definition,
    };
  };
  const dressed = new WeakMap<BlockState, BlockState>();
  return (state) => dressed.get(state) ?? dressed.set(state, dress(state)).get(state)!;
}
