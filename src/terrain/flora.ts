import { Material } from './materials.ts';
import * as shapes from './tree-shapes.ts';
import { Part, type Shape, TREE_HEIGHT, TREE_RADIUS } from './tree-shapes.ts';

/** Which mix of trees grows in a place. */
export const Flora = {
  MEADOW: 0,
  OAKS: 1,
  BIRCHES: 2,
  AUTUMN: 3,
  BLOSSOM: 4,
  PINES: 5,
  CACTI: 6,
  PALMS: 7,
} as const;

/** Trees are stamped at steps 1, 2 and 4. Coarser forests are only a leaf-coloured top. */
export const TREE_LEVELS = 3;
export const VARIANTS = 4;
export const MIX_LENGTH = 8;

export const STAMP_SIDE = 2 * TREE_RADIUS + 1;
/** A stamp is three numbers, then a wood and a leaf mask for each column, with a bit for each height. */
export const Stamp = { WOOD: 0, LEAF: 1, HEIGHT: 2, MASKS: 3 } as const;
export const STAMP_LENGTH = Stamp.MASKS + STAMP_SIDE * STAMP_SIDE * 2;

const SPECIES = {
  oak: [shapes.oak, Material.LOG, Material.LEAVES],
  greatOak: [shapes.greatOak, Material.LOG, Material.LEAVES],
  birch: [shapes.birch, Material.BIRCH_LOG, Material.BIRCH_LEAVES],
  maple: [shapes.oak, Material.LOG, Material.AUTUMN_LEAVES],
  aspen: [shapes.birch, Material.BIRCH_LOG, Material.AUTUMN_LEAVES],
  cherry: [shapes.blossom, Material.LOG, Material.BLOSSOM_LEAVES],
  pine: [shapes.pine, Material.PINE_LOG, Material.PINE_LEAVES],
  palm: [shapes.palm, Material.LOG, Material.LEAVES],
  bush: [shapes.bush, Material.LOG, Material.LEAVES],
  boulder: [shapes.boulder, Material.COBBLESTONE, Material.AIR],
  cactus: [shapes.cactus, Material.CACTUS, Material.AIR],
} as const;

/** By `Flora`. The first of each gives the far forest its colour. */
const MIXES: readonly (readonly (keyof typeof SPECIES)[])[] = [
  ['oak', 'oak', 'greatOak', 'greatOak', 'bush', 'bush', 'bush', 'boulder'],
  ['oak', 'oak', 'oak', 'oak', 'greatOak', 'greatOak', 'greatOak', 'bush'],
  ['birch'],
  ['maple', 'maple', 'aspen', 'birch'],
  ['cherry'],
  ['pine'],
  ['cactus'],
  ['palm'],
];

/** Shrinks a shape to cells of `step` blocks, with the trunk in the middle of one. */
function coarsened(shape: Shape, step: number): Shape {
  return (x, y, z) => {
    let filled = 0;
    let leaves = 0;
    for (let index = 0; index < step * step * step; index++) {
      const part = shape(
        x * step + (index % step) - (step >> 1),
        y * step + (Math.floor(index / step) % step),
        z * step + Math.floor(index / (step * step)) - (step >> 1),
      );
      if (part !== Part.NONE) filled++;
      if (part === Part.LEAF) leaves++;
    }
    if (filled * 4 < step * step * step) return Part.NONE;
    return leaves > 0 ? Part.LEAF : Part.WOOD;
  };
}

function writeStamp(stamp: Int32Array, shape: Shape, level: number): void {
  const radius = TREE_RADIUS >> level;
  for (let z = -radius; z <= radius; z++) {
    for (let x = -radius; x <= radius; x++) {
      for (let y = 0; y < TREE_HEIGHT >> level; y++) {
        const part = shape(x, y, z);
        if (part === Part.NONE) continue;
        stamp[maskIndex(x, z) + (part === Part.LEAF ? 1 : 0)] |= 1 << y;
        stamp[Stamp.HEIGHT] = Math.max(stamp[Stamp.HEIGHT], y + 1);
      }
    }
  }
}

function shapeOf(stamp: Int32Array): Shape {
  return (x, y, z) => {
    if (Math.abs(x) > TREE_RADIUS || Math.abs(z) > TREE_RADIUS) return Part.NONE;
    const masks = maskIndex(x, z);
    return ((stamp[masks] >> y) & 1) * Part.WOOD + ((stamp[masks + 1] >> y) & 1) * Part.LEAF;
  };
}

export function maskIndex(x: number, z: number): number {
  return Stamp.MASKS + (x + TREE_RADIUS + (z + TREE_RADIUS) * STAMP_SIDE) * 2;
}

/**
 * All trees in one table, which the shader reads too. It opens with `MIX_LENGTH` entries for each flora,
 * each the place of a species' stamps: `TREE_LEVELS` for each variant.
 */
export function buildFloraTable(): Int32Array<ArrayBuffer> {
  const names = Object.keys(SPECIES);
  const startOf = (name: string): number =>
    MIXES.length * MIX_LENGTH + names.indexOf(name) * VARIANTS * TREE_LEVELS * STAMP_LENGTH;
  const table = new Int32Array(
    MIXES.length * MIX_LENGTH + names.length * VARIANTS * TREE_LEVELS * STAMP_LENGTH,
  );
  MIXES.forEach((mix, flora) => {
    for (let pick = 0; pick < MIX_LENGTH; pick++)
      table[flora * MIX_LENGTH + pick] = startOf(mix[pick % mix.length]);
  });
  for (const [name, [grow, wood, leaf]] of Object.entries(SPECIES)) {
    for (let variant = 0; variant < VARIANTS; variant++) {
      const full = table.subarray(startOf(name) + variant * TREE_LEVELS * STAMP_LENGTH);
      for (let level = 0; level < TREE_LEVELS; level++) {
        const stamp = full.subarray(level * STAMP_LENGTH);
        stamp.set([wood, leaf]);
        writeStamp(stamp, level === 0 ? grow(variant) : coarsened(shapeOf(full), 1 << level), level);
      }
    }
  }
  return table;
}

/** Where in the table the stamp starts for a tree with these random bits. */
export function stampOf(table: Int32Array, flora: number, bits: number, level: number): number {
  const species = table[flora * MIX_LENGTH + ((bits >> 8) & (MIX_LENGTH - 1))];
  return species + (((bits >> 11) & (VARIANTS - 1)) * TREE_LEVELS + level) * STAMP_LENGTH;
}

/** The material that stands for a whole forest from afar. */
export function canopyOf(table: Int32Array, flora: number): number {
  return table[table[flora * MIX_LENGTH] + Stamp.LEAF];
}
