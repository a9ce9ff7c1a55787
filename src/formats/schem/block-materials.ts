import type { BlockDefinition, Pixels, TextureSource } from '../../blocks/block-definition.ts';
import { formatColor, parseColor, type Rgba } from '../../blocks/color.ts';
import { builtInTexture } from '../../blocks/textures/index.ts';
import { lightOf, meanColor, toByte, toLinear } from '../block-looks.ts';
import { DYES, MATERIALS, ORES, WOODS } from './block-names.ts';

/** A block without its name and shape. */
export type Material = Omit<BlockDefinition, 'name'>;

interface Pattern {
  readonly pixels: Pixels;
  readonly mean: number[];
}

/** Words in front of a material's name that say how it was worked. */
const FINISHES = /(?<=^|_)(waxed|infested|polished|smooth|chiseled|cracked|cut|cobbled)_/g;
const DYED = /^(.+?)(?:_(wool|concrete|concrete_powder|(?:glazed_)?terracotta|stained_glass|shulker_box))?$/;
const WOODEN = /^(stripped_)?(.+?)(?:_(planks|log|wood|stem|hyphae|leaves))?$/;
const STAINED_GLASS_ALPHA = '90';

const colorOf = (hex: string): Rgba => parseColor('The colour', `#${hex}`);
const brightness = (r: number, g: number, b: number): number => 0.21 * r + 0.72 * g + 0.07 * b;

export function own<T>(table: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(table, key) ? table[key] : undefined;
}

/** Finds 'name=colour*level' in a list of them. */
export function findEntry(list: string, name: string): Material | undefined {
  const start = ` ${list}`.indexOf(` ${name}=`);
  if (start < 0) return undefined;
  const [, hex, level] = /=(\w+)(?:\*(\d+))?/.exec(list.slice(start))!;
  return { color: `#${hex}`, ...(level && { light: lightOf(colorOf(hex), Number(level)) }) };
}

/** Gives materials the pattern of a built-in texture in their own colour. */
export class Materials {
  readonly #patterns = new Map<string, Pattern>();
  readonly #paintings = new Map<string, Pixels>();

  /** The material of a whole block, or of the start of a name such as 'birch' in 'birch_stairs'. */
  find(name: string): Material | undefined {
    return this.#wooden(name) ?? this.#dyed(name) ?? this.#ore(name) ?? this.#mineral(name);
  }

  /** A tint costs no texture layer, but can only darken; lighter colours get pixels of their own. */
  patterned(pattern: string, color: string): Material {
    const { mean } = this.#pattern(pattern);
    const [r, g, b] = parseColor('The colour', color).map((byte, channel) => toLinear(byte) / mean[channel]);
    if (Math.max(r, g, b) > 1.1) return { textures: this.#painted(pattern, color) };
    return { textures: pattern, color: formatColor([toByte(r), toByte(g), toByte(b), 255]) };
  }

  #pattern(name: string): Pattern {
    if (!this.#patterns.has(name)) {
      const pixels = builtInTexture(name)!;
      this.#patterns.set(name, { pixels, mean: meanColor(pixels) });
    }
    return this.#patterns.get(name)!;
  }

  #painted(pattern: string, color: string): TextureSource {
    return this.#painting(`${pattern} ${color}`, pattern, (data, [meanR, meanG, meanB]) => {
      const target = parseColor('The colour', color).map(toLinear);
      for (let start = 0; start < data.length; start += 4) {
        const level = brightness(toLinear(data[start]), toLinear(data[start + 1]), toLinear(data[start + 2]));
        const shade = level / brightness(meanR, meanG, meanB);
        for (let channel = 0; channel < 3; channel++) data[start + channel] = toByte(target[channel] * shade);
      }
    });
  }

  #painting(key: string, pattern: string, paint: (data: Uint8Array, mean: number[]) => void): Pixels {
    if (!this.#paintings.has(key)) {
      const { pixels: original, mean } = this.#pattern(pattern);
      const data = Uint8Array.from(original.data);
      paint(data, mean);
      this.#paintings.set(key, { width: original.width, height: original.height, data });
    }
    return this.#paintings.get(key)!;
  }

  #wooden(name: string): Material | undefined {
    const [, stripped, wood, part = 'planks'] = WOODEN.exec(name) ?? [];
    const isAzalea = /^(flowering_)?azalea_leaves$/.test(name);
    const colors = own(WOODS, isAzalea ? 'oak' : wood)?.split(' ');
    if (!colors) return undefined;
    const [planks, bark, leaves] = colors.map((hex) => `#${hex}`);
    if (part === 'leaves') return { ...this.patterned('leaves', leaves), transparency: 'cutout' };
    if (part === 'planks') return wood === 'oak' ? { textures: 'planks' } : this.patterned('planks', planks);
    return { ...this.patterned('log', stripped ? planks : bark), orientation: 'axis' };
  }

  #dyed(name: string): Material | undefined {
    if (name === 'glass') return { textures: 'glass', transparency: 'cutout' };
    if (name === 'tinted_glass') return { color: '#2c2630c8' };
    const [, dye, kind = 'wool'] = DYED.exec(name) ?? [];
    const [bright, concrete, terracotta] = own(DYES, dye)?.split(' ') ?? [];
    if (!bright) return undefined;
    if (kind === 'stained_glass') return { color: `#${bright}${STAINED_GLASS_ALPHA}` };
    if (kind === 'concrete') return { color: `#${concrete}` };
    return this.patterned('snow', `#${kind === 'terracotta' ? terracotta : bright}`);
  }

  /** Specks of colour on rock. */
  #ore(name: string): Material | undefined {
    const [, rock, mineral] = /^(?:(deepslate|nether)_)?(.+)_ore$/.exec(name) ?? [];
    const speck = own(ORES, mineral);
    if (!speck) return undefined;
    const shade = rock === 'nether' ? [0.8, 0.32, 0.32] : Array(3).fill(rock ? 0.62 : 1);
    const textures = this.#painting(name, 'stone', (data) => {
      const side = Math.sqrt(data.length / 4);
      for (let pixel = 0; pixel < side * side; pixel++) {
        const [column, row] = [pixel % side, pixel / side].map((place) => Math.floor((place * 8) / side));
        const isSpeck = (column * column * 3 + row * 5 + column * row) % 7 === 1;
        const rockColor = shade.map((factor, channel) => data[pixel * 4 + channel] * factor);
        data.set(isSpeck ? colorOf(speck) : rockColor, pixel * 4);
      }
    });
    return { textures };
  }

  #mineral(name: string): Material | undefined {
    const stem = name
      .replace(FINISHES, '')
      .replace(/_(block|pillar|bulb|grate)$/, '')
      .replace(/^dead_.+_coral$/, 'dead_coral')
      .replace(/(brick|tile)s$/, '$1');
    for (const candidate of [stem, stem.replace(/_(brick|tile)$/, '')]) {
      for (const [ownPattern, list] of Object.entries(MATERIALS)) {
        const entry = findEntry(list, candidate);
        if (!entry) continue;
        const pattern = candidate !== stem ? 'stone_bricks' : (finishPattern(name) ?? ownPattern);
        return {
          ...(entry.light && { light: entry.light }),
          ...this.patterned(pattern, entry.color as string),
        };
      }
    }
    return undefined;
  }
}

function finishPattern(name: string): string | undefined {
  if (name.startsWith('cobbled_')) return 'cobblestone';
  return /^(polished|smooth)_/.test(name) ? 'snow' : undefined;
}
