// The numbers that the terrain shader and its twin share. Every export becomes a constant of the shader.

/** The blocks that terrain is made of. Each name, in lower case, is a block's name. */
export enum Material {
  AIR,
  STONE,
  WATER,
  DIRT,
  GRASS,
  FOREST_GRASS,
  SNOWY_GRASS,
  SNOW,
  SAND,
  GRAVEL,
  SANDSTONE,
  RED_SANDSTONE,
  COBBLESTONE,
  COAL_ORE,
  IRON_ORE,
  GOLD_ORE,
  CRYSTAL_ORE,
  LOG,
  BIRCH_LOG,
  PINE_LOG,
  CACTUS,
  LEAVES,
  BIRCH_LEAVES,
  PINE_LEAVES,
  AUTUMN_LEAVES,
  BLOSSOM_LEAVES,
  TALL_GRASS,
  RED_FLOWER,
  YELLOW_FLOWER,
  BLUE_FLOWER,
  DRY_BUSH,
}
export const MATERIAL_COUNT = Material.DRY_BUSH + 1;

/** The 2D noise fields. Those before `CRAGS` are sampled on the lattice, the rest in every column. */
export enum Field {
  WARP_X,
  WARP_Z,
  CONTINENT,
  UPLIFT,
  RIDGES,
  HILLS,
  RIVERS,
  HEAT,
  MOISTURE,
  SPURS,
  CRAGS,
  PATCHES,
  GROVES,
}
export const FIELD_COUNT = Field.GROVES + 1;
export const MAX_OCTAVES = 8;
/** Noise values and shares are in 4096ths. */
export const ONE = 4096;
export const PRIME_X = 0x2c1b3c6d;
export const PRIME_Y = 0x297a2d39;
export const PRIME_Z = 0x68e31da5;

/** Altitudes are in 64ths of a block above the sea. */
export const BLOCK = 64;
export const SEA_DEPTH = 28;
export const DESERT_HEAT = 1250;
/** Land is shaped for this `height`, then scaled. */
export const NOMINAL_HEIGHT = 192;
export const SUMMIT = 180 * BLOCK;
export const HEADROOM = 30 * BLOCK;
export const RIVER_BED = -4 * BLOCK;
/** The most that crags add to or take from the smooth land, in blocks. */
export const CRAG_HEIGHT = 7;

export const MAX_SOIL_DEPTH = 32;
/** Far snow lies this deep, or the rock under it would show at every step of a slope. */
export const FAR_SNOW_CELLS = 3;
/** Bit n is set where sandstone at height n, modulo 32, is red. */
export const RED_STRATA = 0x1cf0_e6dc;

/** Caves and ores end this far below sea level. */
export const CAVE_DEPTH = 64;
/** A vein is some of the cells of a 3³ cube, by y + 3x + 9z: never its corners, and always its centre. */
export const VEIN_CELLS = 0b010_111_010_111_111_111_010_111_010;
export const VEIN_CENTER = 1 << 13;

/** Which mix of trees grows in a place. */
export enum Flora {
  MEADOW,
  OAKS,
  BIRCHES,
  AUTUMN,
  BLOSSOM,
  PINES,
  CACTI,
  PALMS,
}
export const FLORA_COUNT = Flora.PALMS + 1;
export const MIX_LENGTH = 8;
export const VARIANTS = 4;
/** Each square of this many blocks has one site where a tree may stand. */
export const SITE_SPACING = 6;
/** Every tree fits within this many blocks of its trunk, and below this height. */
export const TREE_RADIUS = 4;
export const TREE_HEIGHT = 16;
/** Trees are stamped at steps 1, 2 and 4. Coarser forests are only a leaf-coloured top. */
export const TREE_LEVELS = 3;
/** With more trees than this, a place counts as forest from afar. */
export const FOREST_TREES = 110;
/** How far the leaf-coloured top of a distant forest stands above its ground. */
export const CANOPY_HEIGHT = 6;

/** A stamp is three numbers, then a wood and a leaf mask for each column, with a bit for each height. */
export enum Stamp {
  WOOD,
  LEAF,
  HEIGHT,
  MASKS,
}
export const STAMP_SIDE = 2 * TREE_RADIUS + 1;
export const STAMP_LENGTH = Stamp.MASKS + STAMP_SIDE * STAMP_SIDE * 2;
