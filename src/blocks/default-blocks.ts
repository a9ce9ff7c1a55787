import type { BlockDefinition } from './block-definition.ts';
import { BlockRegistry } from './block-registry.ts';
import { furnishings } from './furnishings.ts';

const textured = (name: string, rest?: Partial<BlockDefinition>): BlockDefinition => ({
  name,
  textures: name,
  ...rest,
});
const covered = (name: string, top: string): BlockDefinition => ({
  name,
  textures: { top, side: `${name}_side`, bottom: 'dirt' },
});
const trunk = (name: string): BlockDefinition => ({
  name,
  orientation: 'axis',
  textures: { top: `${name}_top`, side: name, bottom: `${name}_top` },
});
const stainedGlass = (hue: string, color: string): BlockDefinition => ({
  name: `${hue}_glass`,
  textures: 'stained_glass',
  transparency: 'translucent',
  color,
});

// Programs may hold these ids, so new blocks go at the end.
const DEFAULT_BLOCKS: readonly BlockDefinition[] = [
  covered('grass', 'grass_top'),
  ...['dirt', 'stone', 'sand', 'snow', 'gravel', 'sandstone', 'cobblestone'].map((name) => textured(name)),
  ...['planks', 'bricks', 'stone_bricks'].map((name) => textured(name)),
  covered('forest_grass', 'forest_grass_top'),
  covered('snowy_grass', 'snow'),
  ...['coal_ore', 'iron_ore', 'gold_ore'].map((name) => textured(name)),
  textured('crystal_ore', { light: [5, 10, 12] }),
  textured('lamp', { light: [15, 13, 9] }),
  textured('red_lamp', { light: [15, 3, 2] }),
  textured('green_lamp', { light: [3, 15, 4] }),
  textured('blue_lamp', { light: [3, 7, 15] }),
  textured('glass', { transparency: 'cutout' }),
  stainedGlass('red', '#e5483f'),
  stainedGlass('green', '#4cc764'),
  stainedGlass('blue', '#4585ee'),
  stainedGlass('yellow', '#f5cd3d'),
  textured('ice', { transparency: 'translucent', slippery: true }),
  ...['leaves', 'birch_leaves', 'pine_leaves'].map((name) =>
    textured(name, { transparency: 'cutout', shade: true }),
  ),
  ...['tall_grass', 'red_flower', 'yellow_flower', 'blue_flower', 'dry_bush'].map((name) =>
    textured(name, { shape: 'cross' }),
  ),
  {
    name: 'cactus',
    mounts: ['floor'],
    textures: { top: 'cactus_top', side: 'cactus', bottom: 'cactus_top' },
    shape: [{ min: [0.125, 0, 0.125], max: [0.875, 1, 0.875] }],
  },
  {
    name: 'test',
    textures: { px: 'test_px', nx: 'test_nx', py: 'test_py', ny: 'test_ny', pz: 'test_pz', nz: 'test_nz' },
  },
  ...['log', 'birch_log', 'pine_log'].map(trunk),
  ...Object.entries({ plank: 'planks', stone: 'stone_bricks', brick: 'bricks' }).flatMap(
    ([material, textures]): BlockDefinition[] => [
      { name: `${material}_slab`, shape: 'slab', textures },
      { name: `${material}_stairs`, shape: 'stairs', textures },
    ],
  ),
  { name: 'post', textures: 'planks', shape: [{ min: [0.375, 0, 0.375], max: [0.625, 1, 0.625] }] },
  textured('water', { shape: 'fluid' }),
  textured('red_sandstone'),
  ...['autumn_leaves', 'blossom_leaves'].map((name) => textured(name, { transparency: 'cutout' })),
];

/** Programs and saves from before these existed may have their own blocks of the same names, which come first. */
const LATER_BLOCKS = /* @__PURE__ */ furnishings();

/**
 * Adds each built-in block whose name is still free; without an argument, to a new registry.
 *
 * @example
 * const registry = new BlockRegistry();
 * registry.add({ name: 'stone', color: '#aab' }); // takes the built-in stone's place
 * addDefaultBlocks(registry);
 */
export function addDefaultBlocks(blocks = new BlockRegistry()): BlockRegistry {
  const isFree = ({ name }: BlockDefinition): boolean =>
    !blocks.has(name) || blocks.isPlaceholder(blocks.id(name));
  for (const definition of DEFAULT_BLOCKS) if (isFree(definition)) blocks.add(definition);
  for (const definition of LATER_BLOCKS) if (isFree(definition)) blocks.addYielding(definition);
  return blocks;
}

/** Every program has these definitions, so a save need not carry them. */
export function isDefaultBlock(definition: BlockDefinition): boolean {
  return DEFAULT_BLOCKS.includes(definition) || LATER_BLOCKS.includes(definition);
}
