/* Materials borrow the pattern of a built-in texture or of a drawing, in their own colour. */
import type { BlockDefinition, Pixels, TextureSource } from '../../../blocks/block-definition.ts';
import { formatColor, parseColor, type Rgba } from '../../../blocks/color.ts';
import { builtInTexture } from '../../../blocks/textures/index.ts';
import type { ReadonlyVec3 } from '../../../base/space.ts';
import { lightOf, meanColor, toByte, toLinear } from '../../block-looks.ts';
import { own } from '../source-block.ts';
import { DYES, MATERIALS, ORES, WOODS } from './colors.ts';
import { draw, isDrawing, MATERIAL_DRAWINGS } from './drawings.ts';
import type { Marking } from './markings.ts';

/** A block without its name. */
export type Look = Omit<BlockDefinition, 'name'>;

/** Words in front of a material's name that say how it was worked. */
const FINISHES = /(?<=^|_)(infested|polished|smooth|chiseled|cracked|cut|cobbled)_/g;
const DYED = /^(.+?)(?:_(wool|concrete|concrete_powder|(?:glazed_)?terracotta|stained_glass|shulker_box))?$/;
const DYED_PATTERNS = {
  wool: 'carpet',
  concrete_powder: 'sand',
  glazed_terracotta: 'glaze',
  shulker_box: 'plate',
};
const WOODEN = /^(stripped_)?(.+?)(?:_(planks|log|wood|stem|hyphae|leaves|block))?$/;
/** The mean brightnesses of a pattern's grey copies. Tints share them, since a device may hold only 256 textures. */
const GREYS = [0.25, 0.5, 0.85];
const BOOK_COLORS = ['8e2f28', '2f4f86', 'b08a34', '3f6e3a', '5c3a6a', 'c9bfa4', '2f6a6e'];

const colorOf = (hex: string): Rgba => parseColor('The colour', `#${hex.replace('#', '')}`);
const brightness = (r: number, g: number, b: number): number => 0.21 * r + 0.72 * g + 0.07 * b;
const paintings = new Map<string, { pixels: Pixels; mean: number[] }>();

/** A built-in texture in which `paint` gives some pixels a new colour. Each key is painted once. */
function painting(
  key: string,
  pattern: string,
  paint?: (rgb: number[], x: number, y: number) => readonly number[] | undefined,
): { pixels: Pixels; mean: number[] } {
  if (!paintings.has(key)) {
    const {
      width,
      height,
      data: original,
    } = paint ? painting(pattern, pattern).pixels : (draw(pattern) ?? builtInTexture(pattern)!);
    const data = Uint8Array.from(original);
    for (let pixel = 0; paint && pixel < width * height; pixel++) {
      const rgb = paint(
        [...data.subarray(pixel * 4, pixel * 4 + 3)],
        pixel % width,
        Math.floor(pixel / width),
      );
      if (rgb) data.set(rgb.slice(0, 3), pixel * 4);
    }
    paintings.set(key, { pixels: { width, height, data }, mean: meanColor({ width, height, data }) });
  }
  return paintings.get(key)!;
}

const meanOf = (pattern: string): number[] => painting(pattern, pattern).mean.slice(0, 3);

function grey(pattern: string, level: number): Pixels {
  const [r, g, b] = meanOf(pattern);
  return painting(`${pattern} ${level}`, pattern, (rgb) =>
    Array(3).fill(
      toByte(
        (level * brightness(toLinear(rgb[0]), toLinear(rgb[1]), toLinear(rgb[2]))) / brightness(r, g, b),
      ),
    ),
  ).pixels;
}

/** A tint can only darken, so a colour that the pattern cannot reach tints a lighter, grey copy of it. */
export function patterned(pattern: string, color: string, ends?: string): Look {
  const wanted = colorOf(color).slice(0, 3).map(toLinear);
  const isReached =
    isDrawing(pattern) || meanOf(pattern).every((mean, channel) => wanted[channel] <= 1.1 * mean);
  const level = GREYS.find((mean) => mean >= Math.max(...wanted)) ?? GREYS.at(-1)!;
  const textureOf = (name: string): TextureSource =>
    isDrawing(name) ? painting(name, name).pixels : isReached ? name : grey(name, level);
  const [r, g, b] = meanOf(pattern).map((mean, channel) =>
    toByte(wanted[channel] / (isReached ? mean : level)),
  );
  const side = textureOf(pattern);
  return {
    textures: ends ? { side, top: textureOf(ends), bottom: textureOf(ends) } : side,
    color: formatColor([r, g, b, 255]),
  };
}

/** Grey copies of any patterns, and the one tint that gives them all this colour. */
export function greyed(color: string): { color: string; textureOf: (pattern: string) => Pixels } {
  const wanted = colorOf(color).slice(0, 3).map(toLinear);
  const level = Math.max(...wanted) > GREYS[0] ? GREYS[1] : GREYS[0];
  const [r, g, b] = wanted.map((part) => toByte(part / Math.max(level, ...wanted)));
  return { color: formatColor([r, g, b, 255]), textureOf: (pattern) => grey(pattern, level) };
}

/** A texture of our torch or lantern, with a flame of another colour. */
export function burning(pattern: string, color: string): TextureSource {
  if (pattern === 'iron') return pattern;
  const flame = colorOf(color);
  return painting(`${pattern} burning ${color}`, pattern, ([r, g, b]) =>
    r > 205 ? flame.map((part) => part * (0.7 + g / 850) * (1 - b / 400) + b * 0.6) : undefined,
  ).pixels;
}

/** What a tint would make of a pattern's pixel. */
function tinting(pattern: string, color: string): (rgb: readonly number[]) => number[] {
  const [wanted, mean] = [colorOf(color).map(toLinear), meanOf(pattern)];
  return (rgb) => rgb.map((part, channel) => toByte((toLinear(part) * wanted[channel]) / mean[channel]));
}

/** For a block whose faces differ in colour, which one tint cannot give. */
const recolored = (pattern: string, color: string): Pixels =>
  painting(`${pattern} ${color}`, pattern, tinting(pattern, color)).pixels;

/** Dirt under a cover of this colour. */
export function covered(color: string): Look {
  const tint = tinting('dirt', color);
  const side = painting(`dirt under ${color}`, 'dirt', (rgb, x, y) =>
    y < 7 + ((x * x) % 3) ? tint(rgb) : undefined,
  );
  return { textures: { side: side.pixels, top: recolored('dirt', color), bottom: 'dirt' } };
}

/** A drawing that grows from a base, which is `height` sixteenths high: a plant from its pot, or flames from logs. */
export function sprouting(drawing: string, color: string, base: string, height: number): Look {
  const [tint, top] = [tinting(drawing, color), recolored('snow', base)];
  const { pixels } = painting(`${drawing} ${color} on ${base}`, drawing, tint);
  const start = pixels.data.length * (1 - height / 16);
  pixels.data.set(top.data.subarray(start), start);
  return { textures: { side: pixels, top, bottom: top }, transparency: 'cutout' };
}

/** A tint would colour the marks too, so these faces get pixels of their own. */
function marked(pattern: string, color: string, marking: Marking): Look {
  const tint = tinting(pattern, color);
  const face = (rectangles: Marking['rectangles']): Pixels =>
    painting(`${pattern} ${color} ${marking.color + rectangles}`, pattern, (rgb, x, y) =>
      rectangles.some(
        ([left, top, right, bottom]) => x >= 2 * left && x < 2 * right && y >= 2 * top && y < 2 * bottom,
      )
        ? colorOf(marking.color)
        : tint(rgb),
    ).pixels;
  const [plain, mark] = [recolored(pattern, color), face(marking.rectangles)];
  const on = (...faces: Marking['faces'][]): Pixels => (faces.includes(marking.faces) ? mark : plain);
  const side = on('sides');
  return {
    color: '#ffffff',
    textures: { px: side, nx: side, pz: side, nz: on('sides', 'front'), py: on('top'), ny: on('bottom') },
  };
}

/** Our red flower, with other petals. */
export function flower(color: string): Look {
  const petal = colorOf(color);
  const { pixels } = painting(`flower ${color}`, 'red_flower', ([r, g]) =>
    r > 1.3 * g && r > 100 ? petal.map((part) => Math.min(255, (part * r) / 230)) : undefined,
  );
  return { textures: pixels, shape: 'cross' };
}

/** Finds 'name=colour*level' in a list of them. */
export function findEntry(list: string, name: string): { color: string; light?: ReadonlyVec3 } | undefined {
  const start = /^\w+$/.test(name) ? ` ${list}`.indexOf(` ${name}=`) : -1;
  if (start < 0) return undefined;
  const [, hex, level] = /=(\w+)(?:\*(\d+))?/.exec(list.slice(start))!;
  return { color: `#${hex}`, ...(level && { light: lightOf(colorOf(hex), Number(level)) }) };
}

/** The material of a whole block, or of the start of a name such as 'birch' in 'birch_stairs'. */
export function findMaterial(name: string, marking?: Marking): Look | undefined {
  if (name.endsWith('bookshelf')) return bookshelf();
  return wooden(name) ?? dyed(name) ?? ore(name) ?? mineral(name, marking);
}

function bookshelf(): Look {
  const { pixels } = painting('bookshelf', 'planks', (_, x, y) => {
    if (x < 1 || x > 30 || y % 16 < 2 || y % 16 > 13) return undefined;
    const book = Math.floor((x - 1) / 3) * 3 + (y >> 4) * 5;
    if (y % 16 < 2 + (book % 4)) return colorOf('2a1c10');
    return colorOf(BOOK_COLORS[book % BOOK_COLORS.length]).map((part) => (x % 3 === 0 ? part * 0.7 : part));
  });
  return { textures: { side: pixels, top: 'planks', bottom: 'planks' } };
}

function wooden(name: string): Look | undefined {
  const [, stripped, wood, part = 'planks'] = WOODEN.exec(name) ?? [];
  const isAzalea = /^(flowering_)?azalea_leaves$/.test(name);
  const colors = own(WOODS, isAzalea ? 'oak' : wood)?.split(' ');
  if (!colors) return undefined;
  const [planks, bark, leaves] = colors;
  if (part === 'leaves') return { ...patterned('leaves', leaves), transparency: 'cutout', shade: true };
  if (part === 'planks') return wood === 'oak' ? { textures: 'planks' } : patterned('planks', planks);
  const ends = part === 'wood' || part === 'hyphae' ? undefined : 'log_top';
  if (name === 'birch_wood') return { textures: 'birch_log', orientation: 'axis' };
  if (stripped || !ends) return { ...patterned('log', stripped ? planks : bark, ends), orientation: 'axis' };
  const top = recolored(ends, planks);
  return { textures: { side: recolored('log', bark), top, bottom: top }, orientation: 'axis' };
}

function dyed(name: string): Look | undefined {
  if (name === 'glass') return { textures: 'glass', transparency: 'cutout' };
  if (name === 'tinted_glass') return { color: '#2c2630c8' };
  const [, dye, kind = 'wool'] = DYED.exec(name) ?? [];
  const [bright, concrete, terracotta] = own(DYES, dye)?.split(' ') ?? [];
  if (!bright) return undefined;
  if (kind === 'stained_glass')
    return { textures: 'stained_glass', transparency: 'translucent', color: `#${bright}` };
  if (kind === 'concrete') return { color: `#${concrete}` };
  return patterned(own(DYED_PATTERNS, kind) ?? 'snow', kind === 'terracotta' ? terracotta : bright);
}

/** Our gold ore, with other nuggets. */
function ore(name: string): Look | undefined {
  const [, rock, metal] = /^(?:(deepslate|nether)_)?(.+)_ore$/.exec(name) ?? [];
  const speck = own(ORES, metal);
  if (!speck) return undefined;
  const shade = rock === 'nether' ? [0.8, 0.32, 0.32] : Array(3).fill(rock ? 0.62 : 1);
  const { pixels } = painting(`ore ${name}`, 'gold_ore', (rgb) =>
    rgb[0] > rgb[2] + 30
      ? colorOf(speck).map((part) => Math.min(255, (part * (rgb[1] + 70)) / 260))
      : rgb.map((part, channel) => part * shade[channel]),
  );
  return { textures: pixels };
}

function mineral(name: string, marking?: Marking): Look | undefined {
  const stem = name
    .replace(FINISHES, '')
    .replace(/_(block|pillar|bulb|grate)$/, '')
    .replace(/^dead_.+_coral$/, 'dead_coral')
    .replace(/(brick|tile)s$/, '$1');
  for (const candidate of [stem, stem.replace(/_(brick|tile)$/, '')]) {
    for (const [ownPattern, list] of Object.entries(MATERIALS)) {
      const entry = findEntry(list, candidate);
      if (!entry) continue;
      const pattern = finishPattern(name) ?? (candidate !== stem ? 'stone_bricks' : ownPattern);
      return {
        ...entry,
        ...(marking ? marked(pattern, entry.color, marking) : patterned(pattern, entry.color)),
        ...(pattern === 'cage' && { transparency: 'cutout' }),
      };
    }
  }
  return undefined;
}

function finishPattern(name: string): string | undefined {
  if (name.startsWith('cobbled_')) return 'cobblestone';
  const drawing = MATERIAL_DRAWINGS.find(([names]) => names.test(name))?.[1];
  return drawing ?? (name.startsWith('smooth_') ? 'snow' : undefined);
}
