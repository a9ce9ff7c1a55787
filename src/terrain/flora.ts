import {
  FLORA_COUNT,
  Material,
  MIX_LENGTH,
  Stamp,
  STAMP_LENGTH,
  STAMP_SIDE,
  TREE_HEIGHT,
  TREE_LEVELS,
  TREE_RADIUS,
  VARIANTS,
} from './constants.ts';
import * as shapes from './tree-shapes.ts';
import { Part } from './tree-shapes.ts';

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

const NAMES = Object.keys(SPECIES) as (keyof typeof SPECIES)[];
const FIRST_STAMP = FLORA_COUNT * MIX_LENGTH;
const TREE_LENGTH = TREE_LEVELS * STAMP_LENGTH;

let table: Int32Array<ArrayBuffer> | undefined;

/**
 * All trees in one table, which the shader reads too. It opens with `MIX_LENGTH` entries for each flora,
 * each the place of a species' stamps: `TREE_LEVELS` for each variant. `stampOf` draws them as they are needed.
 */
export function floraTable(): Int32Array<ArrayBuffer> {
  if (table) return table;
  table = new Int32Array(FIRST_STAMP + NAMES.length * VARIANTS * TREE_LENGTH);
  for (let entry = 0; entry < FIRST_STAMP; entry++) {
    const mix = MIXES[Math.floor(entry / MIX_LENGTH)];
    table[entry] = FIRST_STAMP + NAMES.indexOf(mix[entry % mix.length]) * VARIANTS * TREE_LENGTH;
  }
  return table;
}

/** The table with every stamp drawn. */
export function fullFloraTable(): Int32Array<ArrayBuffer> {
  for (let first = FIRST_STAMP; first < floraTable().length; first += TREE_LENGTH) drawTree(first);
  return floraTable();
}

export function maskIndex(x: number, z: number): number {
  return Stamp.MASKS + (x + TREE_RADIUS + (z + TREE_RADIUS) * STAMP_SIDE) * 2;
}

/** Draws the stamps of one variant of a species. Every cell has the trunk's line in its middle. */
function drawTree(first: number): void {
  const stamps = floraTable().subarray(first);
  if (stamps[Stamp.HEIGHT] > 0) return;
  const tree = (first - FIRST_STAMP) / TREE_LENGTH;
  const [grow, wood, leaf] = SPECIES[NAMES[Math.floor(tree / VARIANTS)]];
  const shape = grow(tree % VARIANTS);
  const filled = new Uint8Array(TREE_LENGTH * TREE_HEIGHT);
  const leafy = new Int32Array(TREE_LENGTH);
  for (let z = -TREE_RADIUS; z <= TREE_RADIUS; z++) {
    for (let x = -TREE_RADIUS; x <= TREE_RADIUS; x++) {
      for (let y = 0; y < TREE_HEIGHT; y++) {
        const part = shape(x, y, z);
        for (let level = 0; level < TREE_LEVELS && part !== Part.NONE; level++) {
          const half = (1 << level) >> 1;
          const stamp = level * STAMP_LENGTH;
          const masks = stamp + maskIndex((x + half) >> level, (z + half) >> level);
          const up = y >> level;
          // A cell needs a quarter of its blocks, and is wood unless one of them is a leaf.
          if (part === Part.LEAF) leafy[masks] |= 1 << up;
          if (++filled[masks * TREE_HEIGHT + up] * 4 < 1 << (3 * level)) continue;
          const cells = stamps[masks] | stamps[masks + 1] | (1 << up);
          stamps[masks] = cells & ~leafy[masks];
          stamps[masks + 1] = cells & leafy[masks];
          stamps[stamp + Stamp.HEIGHT] = Math.max(stamps[stamp + Stamp.HEIGHT], up + 1);
        }
      }
    }
  }
  for (let level = 0; level < TREE_LEVELS; level++) stamps.set([wood, leaf], level * STAMP_LENGTH);
}

/** Where in the table the stamp starts for a tree with these random bits. */
export function stampOf(flora: number, bits: number, level: number): number {
  const stamps = floraTable();
  const first =
    stamps[flora * MIX_LENGTH + ((bits >> 8) & (MIX_LENGTH - 1))] +
    ((bits >> 11) & (VARIANTS - 1)) * TREE_LENGTH;
  if (stamps[first + Stamp.HEIGHT] === 0) drawTree(first);
  return first + level * STAMP_LENGTH;
}

/** The material that stands for a whole forest from afar. */
export function canopyOf(flora: number): Material {
  return SPECIES[MIXES[flora][0]][2];
}
