/* Patterns that no built-in texture has. They are grey, so that one layer of the GPU's serves every colour. */
import type { Pixels } from '../../../blocks/block-definition.ts';
import { cellAt, clouds, grain, inset, random, SIDE } from '../../../blocks/textures/paint.ts';
import { own } from '../source-block.ts';

/** The brightness of a pixel, counted from the top left. False is a hole. */
type Drawing = (x: number, y: number) => number | false;

const MIDDLE = (SIDE - 1) / 2;
const across = (x: number): number => Math.abs(x - MIDDLE);
/** Below 1 inside an ellipse around the upright middle line. */
const oval = (x: number, y: number, centre: number, width: number, height: number): number =>
  Math.hypot(across(x) / width, (y - centre) / height);
const leafy = (x: number, y: number): number => 0.9 + cellAt(x, y, 8, 8, 3).tint * 0.35;
const ragged = (x: number, y: number): number => 1 + clouds(x, y, 8, 8, 5) * 0.6;

/** A bevelled plate of this many pixels. */
function plates(side: number): Drawing {
  return (x, y) => {
    const [left, top] = [x % side, y % side];
    if (left === side - 1 || top === side - 1) return 0.66;
    return left === 0 || top === 0 ? 1 : left === side - 2 || top === side - 2 ? 0.84 : 0.93;
  };
}

/** Tapers of [x, half its foot, height], lit from the left. */
function spikes(...list: number[][]): Drawing {
  return (x, y) => {
    const spike = list.find(([at, foot, height]) => Math.abs(x - at) < foot * (1 - (SIDE - 1 - y) / height));
    return spike ? (x < spike[0] ? 1 : 0.8) : false;
  };
}

function faceBelow(top: number): Drawing {
  return (x, y) => {
    const isEye = across(x) > 2 && across(x) < 6 && Math.abs(y - top - 7) < 2;
    return isEye || (across(x) < 4 && Math.abs(y - top - 11.5) < 1) ? 0.2 : 0.95;
  };
}

const spike = spikes([MIDDLE, 7, 32]);
const tongues = spikes([16, 9, 31], [6, 6, 22], [26, 6, 26]);

const DRAWINGS: Readonly<Record<string, Drawing>> = {
  plate: plates(32),
  tiles: plates(16),
  carving: (x, y) => (inset(x, y) % 5 === 3 ? 0.68 : inset(x, y) % 5 === 4 ? 1 : 0.93),
  glaze: (x, y) => ((Math.abs(x - MIDDLE) + Math.abs(y - MIDDLE)) % 10 < 4 ? 0.72 : 1),
  ribs: (x, y) => [0.72, 0.9, 0.97, 1, 1, 0.97, 0.93, 0.85][x & 7] + clouds(x, y, 16, 2, 7) * 0.08,
  bale: (x, y) => (y % 16 > 6 && y % 16 < 10 ? 0.55 : 0.92 + clouds(x, y, 32, 3, 8) * 0.3),
  cage: (x, y) => ((x + 1) % 8 < 2 || (y + 1) % 8 < 2) && (x % 8 === 0 || y % 8 === 0 ? 0.8 : 1),
  face: faceBelow(16),
  wall_face: faceBelow(8),

  sapling: (x, y) => (oval(x, y, 12, 9, 10) < ragged(x, y) ? leafy(x, y) : across(x) < 1.5 && y > 16 && 0.45),
  shrub: (x, y) => oval(x, y, 20, 14, 14) < ragged(x, y) && leafy(x, y),
  mushroom: (x, y) =>
    y < 24 && oval(x, y, 23, 7, 7) < 1
      ? random(x >> 1, y >> 1, 4) < 0.2
        ? 1
        : 0.86
      : across(x) < 2 && y > 23 && 1,
  web: (x, y) => {
    const [wide, high] = [across(x), Math.abs(y - MIDDLE)];
    const ring = Math.max(wide, high) + 0.4 * Math.min(wide, high);
    return (wide === high || x === 15 || y === 15 || (ring % 5 < 1 && ring < 17)) && 1;
  },
  canes: (x, y) => x % 10 > 3 && x % 10 < 7 && ((y + x - (x % 10)) % 8 === 0 ? 0.7 : x % 10 === 6 ? 0.86 : 1),
  strands: (x, y) => {
    const sway = 2.5 * Math.sin((y * Math.PI) / 8 + (x >> 4) * 2);
    return Math.abs((x & 15) - 7.5 - sway) < 1.6 + (y % 8 < 3 ? 2 : 0) && leafy(x, y);
  },
  ears: (x, y) => {
    const top = 3 + 7 * random(x >> 2, 0, 6);
    if (y > top && y < top + 9) return x % 4 < 3 && ((x + y) % 2 ? 1 : 0.85);
    return y > top && x % 4 === 1 && 0.85;
  },
  coral: (x, y) => {
    const twig = (Math.atan2(across(x), 33 - y) * 6 + 0.5 + clouds(x, y, 4, 4, 9)) % 2;
    return oval(x, y, 31, 17, 25) < ragged(x, y) && (twig < 1.1 || y > 26) && leafy(x, y);
  },
  shards: spikes([MIDDLE, 5, 26], [7, 4, 16], [24, 4, 19]),
  flames: (x, y) => tongues(x + clouds(x, y, 4, 6, 1) * 7, y) && 0.8 + y / 150,
  spike,
  icicle: (x, y) => spike(x, SIDE - 1 - y),
  pad: (x, y) =>
    oval(x, y, MIDDLE, 14, 14) < 1 && (y < MIDDLE || across(x) > (y - MIDDLE) / 4) && leafy(x, y),
  petals: (x, y) => cellAt(x, y, 4, 4, 2).distance < 2.6 && leafy(x, y),
};

export const isDrawing = (name: string): boolean => Object.hasOwn(DRAWINGS, name);

export function draw(name: string): Pixels | undefined {
  const drawing = own(DRAWINGS, name);
  if (!drawing) return undefined;
  const data = new Uint8ClampedArray(SIDE * SIDE * 4);
  for (let pixel = 0; pixel < SIDE * SIDE; pixel++) {
    const [x, y] = [pixel % SIDE, Math.floor(pixel / SIDE)];
    const shade = drawing(x, y);
    data.fill(255 * ((shade || 1) + grain(x, y, 0.04)), pixel * 4, pixel * 4 + 3);
    data[pixel * 4 + 3] = shade ? 255 : 0;
  }
  return { width: SIDE, height: SIDE, data };
}

/** The drawing of a plant, by its name. Any other is a tuft of grass. */
export const PLANT_DRAWINGS: readonly (readonly [RegExp, string])[] = [
  [/^bamboo_sapling$|^sugar_cane$/, 'canes'],
  [/_(sapling|propagule)$|dripleaf$/, 'sapling'],
  [/azalea$|_bush$/, 'shrub'],
  [/_(mushroom|fungus)$|^nether_wart$/, 'mushroom'],
  [/^cobweb$/, 'web'],
  [/^kelp|_vines|hanging|dripleaf_stem$/, 'strands'],
  [/^wheat$/, 'ears'],
  [/coral/, 'coral'],
  [/amethyst|^sea_pickle$/, 'shards'],
  [/fire$/, 'flames'],
];

/** The drawing of a worked material, by the block's name. */
export const MATERIAL_DRAWINGS: readonly (readonly [RegExp, string])[] = [
  [/spawner$|_grate$|^vault$/, 'cage'],
  [
    /^chiseled_|_chiseled_|^(target|lodestone|sea_lantern|beacon|jigsaw)$|_bulb$|(command|structure)_block$/,
    'carving',
  ],
  [/_pillar$|basalt$(?<!smooth_basalt)|^(pumpkin|melon|bone_block)$|^(carved|jack)_/, 'ribs'],
  [/^(hay|dried_kelp)_block$/, 'bale'],
  [/(^|_)cut_|_tiles?$|^(purpur|dark_prismarine|honeycomb)/, 'tiles'],
  [/^polished_(?!.*brick)|^smooth_stone$|(?<!raw_)copper(_block)?$|froglight$|shulker_box$/, 'plate'],
  [/^(iron|gold|diamond|emerald|lapis|redstone|netherite|slime|honey)_block$/, 'plate'],
];
